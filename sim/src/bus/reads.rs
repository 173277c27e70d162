//! Answers the core's DMA reads: in order within an ID, and interleaved between IDs.

use super::{Burst, DECODE_ERROR, OKAY, Offer, Throttle};
use crate::Memory;
use crate::rtl::Pins;
use std::collections::VecDeque;

struct Beat {
    due: u64,
    address: u64,
    last: bool,
}

pub struct Reads {
    latency: u64,
    request: Offer<Burst>,
    throttles: [Throttle; 2],
    beats: [VecDeque<Beat>; 2],
    offering: bool,
    /// When the latest descriptor entered the core.
    pub descriptor_cycle: u64,
}

impl Reads {
    pub fn new(latency: u64, random: &mut Option<fastrand::Rng>) -> Self {
        Self {
            latency,
            request: Offer::new("AR"),
            throttles: std::array::from_fn(|_| Throttle::new(random)),
            beats: Default::default(),
            offering: false,
            descriptor_cycle: 0,
        }
    }

    pub fn step(&mut self, pins: &mut Pins, now: u64, memory: &mut dyn Memory, hang: bool) {
        if !hang && !self.offering && self.throttles[1].is_open() {
            let is_due = |&id: &usize| self.beats[id].front().is_some_and(|beat| beat.due <= now);
            let id = [now as usize % 2, !now as usize % 2].into_iter().find(is_due);
            if let Some((id, beat)) = id.and_then(|id| Some((id, self.beats[id].pop_front()?))) {
                let word = memory.read(beat.address);
                pins.m_axi_rresp_i = if word.is_some() { OKAY } else { DECODE_ERROR };
                pins.m_axi_rdata_i = word.unwrap_or([u64::MAX; 8]);
                (pins.m_axi_rid_i, pins.m_axi_rlast_i) = (id as u8, beat.last.into());
                self.offering = true;
            }
        }
        pins.m_axi_rvalid_i = self.offering.into();
        if self.offering && pins.m_axi_rid_i == 0 {
            self.descriptor_cycle = now;
        }
        self.offering &= pins.m_axi_rready_o == 0;

        pins.m_axi_arready_i = self.throttles[0].is_open().into();
        let burst = Burst {
            id: pins.m_axi_arid_o,
            address: pins.m_axi_araddr_o,
            length: pins.m_axi_arlen_o,
            size: pins.m_axi_arsize_o,
            kind: pins.m_axi_arburst_o,
        };
        if self.request.transfer(pins.m_axi_arvalid_o, pins.m_axi_arready_i, burst).is_some() {
            let due = now + self.throttles[1].delay(self.latency);
            let beat = |(address, word)| Beat { due, address, last: word == burst.length };
            self.beats[usize::from(burst.id)]
                .extend(burst.checked().addresses().zip(0..).map(beat));
        }
    }
}

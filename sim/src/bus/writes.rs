//! Takes the core's DMA writes. A burst reaches memory only as it is acknowledged, so writes of
//! different IDs overtake each other as AXI allows.

use super::{Burst, DECODE_ERROR, OKAY, Offer, Throttle};
use crate::Memory;
use crate::rtl::Pins;
use nrgrid_abi::Word;
use std::collections::VecDeque;

pub struct Writes {
    latency: u64,
    address: Offer<Burst>,
    data: Offer<(Word, u64, u8)>,
    throttles: [Throttle; 3],
    bursts: VecDeque<Burst>,
    /// Data may come before its address.
    words: VecDeque<(Word, bool)>,
    /// By ID: when each burst lands, and its words.
    landing: [VecDeque<(u64, Burst, Vec<Word>)>; 2],
    offering: bool,
}

impl Writes {
    pub fn new(latency: u64, random: &mut Option<fastrand::Rng>) -> Self {
        Self {
            latency,
            address: Offer::new("AW"),
            data: Offer::new("W"),
            throttles: std::array::from_fn(|_| Throttle::new(random)),
            bursts: VecDeque::new(),
            words: VecDeque::new(),
            landing: Default::default(),
            offering: false,
        }
    }

    pub fn step(&mut self, pins: &mut Pins, now: u64, memory: &mut dyn Memory) {
        self.respond(pins, now, memory);

        pins.m_axi_awready_i = self.throttles[0].is_open().into();
        let burst = Burst {
            id: pins.m_axi_awid_o,
            address: pins.m_axi_awaddr_o,
            length: pins.m_axi_awlen_o,
            size: pins.m_axi_awsize_o,
            kind: pins.m_axi_awburst_o,
        };
        let burst = self.address.transfer(pins.m_axi_awvalid_o, pins.m_axi_awready_i, burst);
        self.bursts.extend(burst.map(Burst::checked));

        pins.m_axi_wready_i = self.throttles[1].is_open().into();
        let beat = (pins.m_axi_wdata_o, pins.m_axi_wstrb_o, pins.m_axi_wlast_o);
        if let Some((word, strobes, last)) =
            self.data.transfer(pins.m_axi_wvalid_o, pins.m_axi_wready_i, beat)
        {
            assert_eq!(strobes, u64::MAX, "a write is of whole words");
            self.words.push_back((word, last == 1));
        }

        if let Some(&burst) = self.bursts.front().filter(|b| self.words.len() > b.length.into()) {
            let checked = |((word, last), index): ((Word, bool), u8)| {
                assert_eq!(last, index == burst.length, "WLAST is misplaced in {burst:x?}");
                word
            };
            let words =
                self.words.drain(..=usize::from(burst.length)).zip(0..).map(checked).collect();
            let due = now + self.throttles[2].delay(self.latency);
            self.landing[usize::from(burst.id)].push_back((due, burst, words));
            self.bursts.pop_front();
        }
    }

    fn respond(&mut self, pins: &mut Pins, now: u64, memory: &mut dyn Memory) {
        if !self.offering && self.throttles[2].is_open() {
            let is_due = |&id: &usize| self.landing[id].front().is_some_and(|first| first.0 <= now);
            let id = [now as usize % 2, !now as usize % 2].into_iter().find(is_due);
            if let Some((_, burst, words)) = id.and_then(|id| self.landing[id].pop_front()) {
                let written = burst.addresses().zip(words).all(|(at, word)| memory.write(at, word));
                pins.m_axi_bresp_i = if written { OKAY } else { DECODE_ERROR };
                (pins.m_axi_bid_i, self.offering) = (burst.id, true);
            }
        }
        pins.m_axi_bvalid_i = self.offering.into();
        self.offering &= pins.m_axi_bready_o == 0;
    }
}

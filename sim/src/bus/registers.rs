//! The AXI4-Lite master. It makes one access at a time, in order.

use super::{OKAY, Offer, Throttle};
use crate::rtl::Pins;
use std::collections::VecDeque;

#[derive(Clone, Copy, Debug)]
pub enum Access {
    Read(u16),
    /// An offset, a value and its byte strobes.
    Write(u16, u32, u8),
}

/// The state of a channel that the master drives.
#[derive(Clone, Copy, Default, PartialEq)]
enum Phase {
    #[default]
    Due,
    Offered,
    Done,
}

impl Phase {
    /// Whether the channel is valid in this cycle.
    fn drive(&mut self, wanted: bool, throttle: &mut Throttle, ready: u8) -> u8 {
        let valid =
            wanted && (*self == Self::Offered || (*self == Self::Due && throttle.is_open()));
        if valid {
            *self = if ready == 1 { Self::Done } else { Self::Offered };
        }
        valid.into()
    }
}

pub struct Registers {
    pub accesses: VecDeque<Access>,
    /// The latest access's data, if it was a read, and whether it was accepted.
    pub answer: (u32, bool),
    phases: [Phase; 3],
    throttle: Throttle,
    read_response: Offer<(u32, u8)>,
    write_response: Offer<(u32, u8)>,
}

impl Registers {
    pub fn new(random: &mut Option<fastrand::Rng>) -> Self {
        Self {
            accesses: VecDeque::new(),
            answer: (0, false),
            phases: Default::default(),
            throttle: Throttle::new(random),
            read_response: Offer::new("the register port's R"),
            write_response: Offer::new("the register port's B"),
        }
    }

    pub fn step(&mut self, pins: &mut Pins) {
        let (reading, writing) = match self.accesses.front() {
            Some(&Access::Read(offset)) => {
                pins.s_axil_araddr_i = offset;
                (true, false)
            }
            Some(&Access::Write(offset, value, strobes)) => {
                (pins.s_axil_awaddr_i, pins.s_axil_wdata_i) = (offset, value);
                pins.s_axil_wstrb_i = strobes;
                (false, true)
            }
            None => (false, false),
        };
        let ([read, address, data], throttle) = (&mut self.phases, &mut self.throttle);
        assert!(pins.s_axil_rvalid_o == 0 || *read == Phase::Done, "R came before AR");
        assert!(pins.s_axil_bvalid_o == 0 || [*address, *data] == [Phase::Done; 2], "B came early");
        pins.s_axil_arvalid_i = read.drive(reading, throttle, pins.s_axil_arready_o);
        pins.s_axil_awvalid_i = address.drive(writing, throttle, pins.s_axil_awready_o);
        pins.s_axil_wvalid_i = data.drive(writing, throttle, pins.s_axil_wready_o);

        let ready = throttle.is_open().into();
        (pins.s_axil_rready_i, pins.s_axil_bready_i) = (ready, ready);
        let read = (pins.s_axil_rdata_o, pins.s_axil_rresp_o);
        let read = self.read_response.transfer(pins.s_axil_rvalid_o, ready, read);
        let written =
            self.write_response.transfer(pins.s_axil_bvalid_o, ready, (0, pins.s_axil_bresp_o));
        if let Some((data, response)) = read.or(written) {
            self.answer = (data, response == OKAY);
            self.accesses.pop_front();
            self.phases = Default::default();
        }
    }
}

//! The engine that the options name.

use crate::Failure;
use crate::args::{EngineName, EngineOptions};
use nrgrid::{Device, Engine};
use nrgrid_driver::Transport;
use nrgrid_vfio::VfioCard;
use std::sync::Arc;
use std::time::Duration;

/// What the commands need of the simulator.
pub trait Simulator {
    /// Clock cycles so far.
    fn cycles(&self) -> u64;
    /// From the latest descriptor entering the core to the latest beat leaving the inline port.
    fn latency(&self) -> u64;
    /// Lets cycles pass.
    fn run(&self, cycles: u64);
}

type Card = (Arc<dyn Transport>, Option<Arc<dyn Simulator>>);

impl EngineOptions {
    pub fn device_options(&self) -> nrgrid::Options {
        let mut options = nrgrid::Options::default();
        (options.deadline, options.failover) =
            (Duration::from_millis(self.deadline_ms), self.failover);
        options
    }

    /// `None` for a software engine.
    pub fn card(&self) -> Result<Option<Card>, Failure> {
        let needs = |option: &str, engine: &str| {
            Err(Failure::Input(format!("--{option} needs --engine {engine}")))
        };
        match self.name {
            name if name != EngineName::Vfio && self.address.is_some() => needs("address", "vfio"),
            EngineName::Sim => self.simulator().map(Some),
            _ if self.waveform.is_some() => needs("waveform", "sim"),
            _ if self.firmware.is_some() => needs("firmware", "sim"),
            EngineName::Vfio => {
                let card = VfioCard::open(self.address.as_deref()).map_err(nrgrid::Error::from)?;
                Ok(Some((Arc::new(card), None)))
            }
            EngineName::Model | EngineName::Cpu => Ok(None),
        }
    }

    pub fn open(&self) -> Result<(Device, Option<Arc<dyn Simulator>>), Failure> {
        let software = if self.name == EngineName::Model { Engine::Model } else { Engine::Cpu };
        Ok(match self.card()? {
            Some((transport, simulator)) => {
                (Device::from_transport(transport, &self.device_options())?, simulator)
            }
            None => (Device::open_with(software, &self.device_options())?, None),
        })
    }

    #[cfg(feature = "sim")]
    fn simulator(&self) -> Result<Card, Failure> {
        let (waveform, firmware) = (self.waveform.as_deref(), self.firmware.as_deref());
        let power_on = nrgrid_sim::PowerOn { waveform, firmware, corrupt_mcs_entry: None };
        let card = nrgrid_sim::SimCard::new(nrgrid_sim::Buses::default(), power_on);
        let card = Arc::new(card.map_err(|error| Failure::Input(error.to_string()))?);
        Ok((card.clone(), Some(card)))
    }

    #[cfg(not(feature = "sim"))]
    fn simulator(&self) -> Result<Card, Failure> {
        Err(Failure::Input(
            "this build has no sim engine; `scripts/run` builds one that has".into(),
        ))
    }
}

#[cfg(feature = "sim")]
impl Simulator for nrgrid_sim::SimCard {
    fn cycles(&self) -> u64 {
        self.board().cycles()
    }

    fn latency(&self) -> u64 {
        self.board().latency()
    }

    fn run(&self, cycles: u64) {
        self.board().run(cycles);
    }
}

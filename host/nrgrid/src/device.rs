//! Devices, and the UEs that are configured on them.

use crate::{Error, Queue};
use nrgrid_config::{UeConfig, derived};
use nrgrid_driver::{Binding, Card, Transport};
use nrgrid_grant::Identities;
use std::fmt;
use std::sync::Arc;

/// What computes the results. All engines give the same ones.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
#[non_exhaustive]
pub enum Engine {
    /// The reference model. It is slow, and allocates for each grant.
    Model,
    /// The RTL under Verilator, through the card's driver. It needs the `sim` feature.
    Sim,
}

/// An open engine. Clones share it.
#[derive(Clone)]
pub struct Device(Arc<Option<Card>>);

impl Device {
    /// Opens an engine.
    pub fn open(engine: Engine) -> Result<Self, Error> {
        match engine {
            Engine::Model => Ok(Self(Arc::new(None))),
            #[cfg(feature = "sim")]
            Engine::Sim => {
                let card = nrgrid_sim::SimCard::new(nrgrid_sim::Buses::default(), None);
                Self::from_transport(Arc::new(card.expect("only a waveform can fail")))
            }
            #[cfg(not(feature = "sim"))]
            Engine::Sim => Err(Error::NotBuilt("sim")),
        }
    }

    #[doc(hidden)]
    pub fn from_transport(transport: Arc<dyn Transport>) -> Result<Self, Error> {
        Ok(Self(Arc::new(Some(Card::open(transport)?))))
    }

    /// Validates a configuration and loads it. To reconfigure a UE, configure it again and drop
    /// the old handle: grants in flight finish under the configuration that they were submitted
    /// with. UEs that differ only in their RNTIs share their room on a card.
    pub fn configure(&self, config: &UeConfig) -> Result<Ue, Error> {
        config.validate()?;
        let mut bwps = Vec::new();
        for bwp in &config.bwps {
            let Some(card) = &*self.0 else { break };
            let profile = nrgrid_pack::profile(config, bwp)?;
            bwps.push(LoadedBwp {
                id: bwp.id,
                binding: card.bind(&nrgrid_pack::cell(config, bwp), &profile)?,
                default_search_space: derived::default_search_space(bwp),
                max_occasions: derived::max_occasions(bwp),
            });
        }
        let (device, identities) = (self.clone(), Identities::of(config));
        Ok(Ue(Arc::new(UeState { device, config: config.clone(), identities, bwps })))
    }

    /// Takes a queue. A card has few; dropping one gives it back.
    pub fn queue(&self) -> Result<Queue, Error> {
        let rings = self.0.as_ref().as_ref().map(Card::queue).transpose()?;
        Ok(Queue::new(self.clone(), rings))
    }

    pub(crate) fn owns(&self, ue: &Ue) -> bool {
        Arc::ptr_eq(&self.0, &ue.0.device.0)
    }
}

impl fmt::Debug for Device {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        f.debug_struct("Device").finish_non_exhaustive()
    }
}

/// One UE's configuration on a device. It never changes. Clones share it.
#[derive(Clone)]
pub struct Ue(pub(crate) Arc<UeState>);

pub(crate) struct UeState {
    device: Device,
    config: UeConfig,
    pub identities: Identities,
    /// Empty on a software engine.
    bwps: Vec<LoadedBwp>,
}

pub(crate) struct LoadedBwp {
    id: u8,
    pub binding: Binding,
    pub default_search_space: u8,
    pub max_occasions: u8,
}

impl Ue {
    /// The configuration.
    pub fn config(&self) -> &UeConfig {
        &self.0.config
    }

    pub(crate) fn loaded(&self, id: Option<u8>) -> Option<&LoadedBwp> {
        let id = id.unwrap_or(self.0.config.first_active_bwp);
        self.0.bwps.iter().find(|bwp| bwp.id == id)
    }
}

impl fmt::Debug for Ue {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        f.debug_struct("Ue").field("c_rnti", &self.0.config.c_rnti).finish_non_exhaustive()
    }
}

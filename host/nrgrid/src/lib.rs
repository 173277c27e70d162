//! For every downlink grant of a 5G NR cell: which resource elements carry data, and the grant's
//! symbols, RBs, MCS, TBS and RV, as TS 38.214 defines them.
//!
//! # Threads
//!
//! A [`Device`] and its [`Ue`]s may be shared by any threads. A [`Queue`] belongs to one thread at
//! a time, and its calls do not block. [`Device::configure`] does block, and stalls no queue.
//!
//! # Example
//!
//! ```
//! use nrgrid::config::{Bwp, Carrier, Cell, Coreset, Crb, Scs, SearchSpace, UeConfig};
//! use nrgrid::{DciFormat, Device, Engine, Grant, Request};
//!
//! let mut bwp = Bwp::new(0, Scs::Khz15, Crb(0), 52);
//! bwp.coresets.push(Coreset::new(1, 0xff, 2));
//! bwp.search_spaces.push(SearchSpace::ue_specific(1, 1));
//! let config = UeConfig::new(Cell::new(1, Carrier::new(Scs::Khz15, Crb(0), 52)), bwp);
//!
//! let device = Device::open(Engine::Model)?;
//! let (ue, mut queue) = (device.configure(&config)?, device.queue()?);
//!
//! let mut grant = Grant::new(DciFormat::Dl1_1, 0, 1);
//! grant.fdra = grant.fdra_for(&config, 0, 52).unwrap();
//! (grant.block.mcs, grant.antenna_ports) = (4, 3);
//! assert_eq!(queue.submit(&[Request::new(&ue, grant, 7)])?, 1);
//!
//! while queue.in_flight() > 0 {
//!     queue.poll(16, |completion| {
//!         let occasion = completion.result.unwrap();
//!         // 12 symbols, less 3 of DM-RS.
//!         assert_eq!((completion.tag, occasion.data_res), (7, 52 * 9 * 12));
//!     })?;
//! }
//! # Ok::<(), nrgrid::Error>(())
//! ```

mod device;
mod mask;
mod queue;
mod software;

pub use device::{Device, Engine, Ue};
pub use mask::Mask;
pub use nrgrid_driver::DeviceError;
pub use nrgrid_grant::{
    ActiveSets, Codeword, DciFormat, Grant, InitialTransmission, MacCeTracker, Occasion, Pdcch,
    PrbSet, Refusal, RntiType, SemiPersistentSet, TransportBlock, Warning, Warnings,
};
pub use queue::{Completion, Queue, Request};

/// A UE's configuration as typed values.
pub mod config {
    pub use nrgrid_config::types::*;
}

/// The same configuration from RRC messages.
pub mod rrc {
    pub use nrgrid_rrc::{Assumptions, Configuration, RrcError, RrcState};
}

/// Why a call failed. An invalid grant is not one of these: it completes with a [`Refusal`].
#[derive(Debug, thiserror::Error)]
#[non_exhaustive]
pub enum Error {
    /// The configuration is invalid.
    #[error(transparent)]
    Config(#[from] config::ConfigError),
    /// The card failed, or has no room.
    #[error(transparent)]
    Device(#[from] DeviceError),
    /// The engine needs the Cargo feature that is named.
    #[error("this build lacks the engine: build it with the `{0}` feature")]
    NotBuilt(&'static str),
    /// A request names a [`Ue`] of another [`Device`].
    #[error("the UE was configured on another device")]
    ForeignUe,
}

//! For every grant of a 5G NR cell: which resource elements carry data, and the grant's
//! symbols, RBs, MCS, TBS and RV, as TS 38.214 defines them.
//!
//! # Threads
//!
//! A [`Device`] and its [`Ue`]s may be shared by any threads. A [`Queue`] belongs to one thread at
//! a time. [`Queue::submit`] and [`Queue::poll`] neither allocate nor wait for a lock, even while a
//! card is reset: a thread of its own does that. [`Device::configure`] does both, and stalls no queue.
//! No call blocks without a deadline.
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
//! let device = Device::open(Engine::Cpu)?;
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
//!     });
//! }
//! # Ok::<(), nrgrid::Error>(())
//! ```

mod context;
mod device;
mod direct;
mod engines;
mod loaded;
mod mask;
mod queue;
mod request;
mod state;
mod ue;

pub use device::{Device, Engine, Options, cards};
pub use direct::Direct;
pub use mask::{Mask, Section};
pub use nrgrid_driver::{Counters, DeviceError, Event, Health};
pub use nrgrid_grant::{
    ActiveSets, CodeBlockGroups, Codeword, Comb, CrbSet, DciFormat, DmrsSequence, Grant, Hops,
    InitialTransmission, Interleaver, Ldpc, Occasion, Pdcch, PrbSet, Refusal, Reservation,
    ReservationError, RntiType, SemiPersistentSet, Spread, TransportBlock, Uci, UciBits, UciUse,
    Warning, Warnings,
};
pub use nrgrid_pack::Reservations;
pub use nrgrid_shapes::{Extension, Fronthaul, GridLayout, OranSection, Rows, ShapeError};
pub use nrgrid_vfio::{CardInfo, Obstacle};
pub use queue::Queue;
pub use request::{AllocationRequest, Completion, Request};
pub use ue::Ue;

/// One PDSCH or PUSCH as an L1 knows it, without RRC or a DCI.
///
/// ```
/// use nrgrid::allocation::{Allocation, Block};
/// use nrgrid::config::{Crb, Scs};
/// use nrgrid::{Device, Engine, Reservation, Reservations};
///
/// let (mut direct, mut slot) = (Device::open(Engine::Cpu)?.direct(), Reservations::new());
/// slot.push(Reservation::Ssb { start: Crb(10), rbs: 20, symbols: 0xf00 })?;
/// let pdsch = Allocation::new(Scs::Khz30, Crb(0), 51, Block::new(2, 616, 4224));
///
/// let occasion = direct.place(&slot, &pdsch).result?;
/// assert_eq!(occasion.data_res, (51 * 13 - 20 * 4) * 12);
/// assert_eq!(occasion.codeword.ldpc.unwrap().zc, 208);
/// # Ok::<(), Box<dyn std::error::Error>>(())
/// ```
pub mod allocation {
    pub use nrgrid_grant::allocation::*;
}

/// FAPI's messages (SCF 222.10.02) as allocations. Nothing is copied or allocated.
///
/// ```
/// use nrgrid::fapi::{self, Cell, Tti};
/// use nrgrid::{Device, Engine, Reservations};
/// # let bytes = include_bytes!("../../cli/example/fapi.bin");
///
/// let (mut direct, mut slot) = (Device::open(Engine::Cpu)?.direct(), Reservations::new());
/// let (mut cell, mut res) = (Cell::default(), Vec::new());
/// for message in fapi::messages(bytes) {
///     let message = message?;
///     cell.configure(&message)?;
///     let Some(tti) = Tti::new(&message)? else { continue };
///     tti.reserve(&cell, &mut slot)?;
///     for pdu in tti.pdus(&cell) {
///         res.push(direct.place(&slot, &pdu?.allocation).result?.data_res);
///     }
/// }
/// assert_eq!(res, [3230, 2899, 1440]);
/// # Ok::<(), Box<dyn std::error::Error>>(())
/// ```
pub mod fapi {
    pub use nrgrid_fapi::*;
}

/// What spans grants, and so runs on the host: MAC CEs, beams, CSI triggers, SPS, power, and the
/// rules between grants.
///
/// ```
/// use nrgrid::procedures::{Checker, MacCeTracker, Rule};
/// use nrgrid::{DciFormat, Grant};
/// # let mut state = nrgrid::rrc::RrcState::default();
/// # state.apply(include_bytes!("../../cli/example/rrc.json"))?;
/// # let ue = state.configuration(&Default::default())?.ue;
///
/// let (mut tracker, mut checker) = (MacCeTracker::default(), Checker::default());
/// let mut grant = Grant::new(DciFormat::Dl1_1, 0, 1);
/// grant.fdra = grant.fdra_for(&ue, 0, 10).unwrap();
/// tracker.prepare(&ue, &mut grant);
/// assert_eq!(checker.grant(&ue, &tracker, &grant, 0), []);
///
/// // The same symbols cannot have a second PDSCH.
/// let findings = checker.grant(&ue, &tracker, &grant, 1);
/// assert_eq!((findings[0].rule, &findings[0].grants[..]), (Rule::Overlap, &[0, 1][..]));
/// # Ok::<(), nrgrid::rrc::RrcError>(())
/// ```
pub mod procedures {
    pub use nrgrid_procedures::*;
}

/// A DCI's payload: its fields and size from the configuration, and its bits to and from a grant.
///
/// ```
/// use nrgrid::dci::{Field, Fields, Layout};
/// use nrgrid::{DciFormat, Grant};
/// # let mut state = nrgrid::rrc::RrcState::default();
/// # state.apply(include_bytes!("../../cli/example/rrc.json"))?;
/// # let ue = state.configuration(&Default::default())?.ue;
///
/// let mut grant = Grant::new(DciFormat::Dl1_1, 0, 1);
/// let layout = Layout::new(&ue, &grant)?;
/// (grant.fdra, grant.block.mcs, grant.harq) = (103, 16, 5);
/// let (mut others, mut payload) = (Fields::default(), [0; 18]);
/// others.set(Field::Tpc, 1);
/// let bits = layout.pack(&grant, &others, &mut payload)?;
///
/// let mut received = Grant::new(DciFormat::Dl1_1, 0, 1);
/// let fields = layout.unpack(&payload, Some(bits), &mut received)?;
/// assert_eq!((received.block.mcs, received.harq, fields.get(Field::Tpc)), (16, 5, Some(1)));
/// # Ok::<(), Box<dyn std::error::Error>>(())
/// ```
pub mod dci {
    pub use nrgrid_dci::{DciError, Field, Fields, Layout, Span, set_stored_fields};
}

/// A UE's configuration as typed values.
pub mod config {
    pub use nrgrid_config::types::*;
}

/// The same configuration from RRC messages.
///
/// ```
/// use nrgrid::rrc::{Assumptions, RrcState};
///
/// let mut state = RrcState::default();
/// assert_eq!(state.apply(include_bytes!("../../cli/example/rrc.json"))?, "CellGroupConfig");
/// let ue = state.configuration(&Assumptions::default())?.ue;
/// assert_eq!(ue.bwp(None).unwrap().size, 52);
/// # Ok::<(), nrgrid::rrc::RrcError>(())
/// ```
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
    /// `NRGRID_SIMD` names an instruction set that is unknown, or that this processor lacks.
    #[error(
        "NRGRID_SIMD is {0:?}: it must be portable, or avx2 or avx512 on a processor with that"
    )]
    Simd(String),
    /// A request names a [`Ue`] of another [`Device`].
    #[error("the UE was configured on another device")]
    ForeignUe,
}

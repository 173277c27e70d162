//! A UE's downlink configuration as typed values, and its validation. Internal: the `nrgrid`
//! crate exports the types.

mod bwp;
mod cell;
mod control;
pub mod derived;
mod reserved;
mod ue;
mod validate;

/// The types that make up a configuration.
pub mod types {
    pub use crate::bwp::{Bwp, Dmrs, Pdsch, Ptrs, ResourceAllocation, Sps, TimeAllocation};
    pub use crate::cell::{Carrier, Cell, Crb, Prb, Ssb, Tdd, TddPattern, TddSlot, Type0Pdcch};
    pub use crate::control::{Coreset, Interleaving, SearchSpace};
    pub use crate::reserved::{
        BitmapPattern, CsiRs, Density, GroupMember, LteCrs, Mbsfn, NzpSet, PatternKind,
        Periodicity, RateMatchPattern, ZpSet,
    };
    pub use crate::ue::{Release, UeConfig};
    pub use crate::validate::ConfigError;
    pub use nrgrid_tables::codes::McsTable;
    pub use nrgrid_tables::csi_rs::Cdm;
    pub use nrgrid_tables::numerology::Scs;
    pub use nrgrid_tables::ssb::SsbCase;
    pub use nrgrid_tables::tdra::MappingType;
}
pub use types::*;

//! A UE's configuration as typed values, and its validation. Internal: the `nrgrid` crate exports
//! the types.

mod area;
mod beams;
mod bwp;
mod cell;
mod configured;
mod control;
mod dci;
mod default_spaces;
pub mod derived;
mod fault;
mod group;
mod limited_buffer;
mod pdsch;
mod pusch;
mod reserved;
mod sounding;
mod ue;
mod units;
mod uplink;
mod validate;
mod variant;
pub mod view;

/// The types that make up a configuration.
pub mod types {
    pub use crate::beams::{
        Csi, CsiResource, CsiSet, Qcl, QclType, ReferenceSignal, TciState, TriggeredReport,
        UnifiedTci,
    };
    pub use crate::bwp::{Bwp, NonCellDefiningSsb};
    pub use crate::cell::{Carrier, Cell, Ssb, Tdd, TddPattern, TddSlot, Type0Pdcch};
    pub use crate::configured::{ConfiguredGrant, RvSequence, StoredGrant};
    pub use crate::control::{Coreset, Interleaving, SearchSpace};
    pub use crate::dci::{
        AckCodebook, Coherence, Dci0_2, DciConfig, DownlinkDci, DownlinkFormat, FormatOptions,
        SrsResource, Transmission, UplinkDci, UplinkFormat,
    };
    pub use crate::fault::{ConfigError, Fault};
    pub use crate::group::{Broadcast, BroadcastPdsch, GroupRnti, Multicast};
    pub use crate::pdsch::{Dci1_2, Dmrs, Pdsch, Ptrs, ResourceAllocation, Sps, TimeAllocation};
    pub use crate::pusch::{
        BetaOffsets, CompactPusch, Hopping, PrecodedPtrs, Pusch, UciOnPusch, UplinkAllocation,
        UplinkDmrs,
    };
    pub use crate::reserved::{
        BitmapPattern, CsiRs, Density, GroupMember, LteCrs, Mbsfn, NzpSet, PatternKind,
        Periodicity, RateMatchPattern, ZpSet,
    };
    pub use crate::sounding::Sounding;
    pub use crate::ue::{Capabilities, Release, UeConfig};
    pub use crate::units::{Crb, Prb};
    pub use crate::uplink::{Uplink, UplinkBwp};
    pub use nrgrid_tables::codes::McsTable;
    pub use nrgrid_tables::csi_rs::Cdm;
    pub use nrgrid_tables::numerology::Scs;
    pub use nrgrid_tables::ssb::SsbCase;
    pub use nrgrid_tables::tdra::MappingType;
}
pub use default_spaces::DefaultSpaces;
pub use fault::Dependants;
pub use types::*;
pub use variant::Variant;

//! Every type of the releases, at its path.

pub use nrgrid::config::{
    AckCodebook, BetaOffsets, BitmapPattern, Broadcast, BroadcastPdsch, Bwp, Capabilities, Carrier,
    Cdm, Cell, Coherence, CompactPusch, ConfigError, ConfiguredGrant, Coreset, Crb, Csi,
    CsiResource, CsiRs, CsiSet, Dci0_2, Dci1_2, DciConfig, Density, Dmrs, DownlinkDci,
    DownlinkFormat, Fault, FormatOptions, GroupMember, GroupRnti, Hopping, Interleaving, LteCrs,
    MappingType, Mbsfn, McsTable, Multicast, NonCellDefiningSsb, NzpSet, PatternKind, Pdsch,
    Periodicity, Prb, PrecodedPtrs, Ptrs, Pusch, Qcl, QclType, RateMatchPattern, ReferenceSignal,
    Release, ResourceAllocation, RvSequence, Scs, SearchSpace, Sounding, Sps, SrsResource, Ssb,
    SsbCase, StoredGrant, TciState, Tdd, TddPattern, TddSlot, TimeAllocation, Transmission,
    TriggeredReport, Type0Pdcch, UciOnPusch, UeConfig, UnifiedTci, Uplink, UplinkAllocation,
    UplinkBwp, UplinkDci, UplinkDmrs, UplinkFormat, ZpSet,
};
pub use nrgrid::procedures::{
    Beam, BeamRule, Checker, CsiRsPower, CsiTrigger, Finding, MacCe, MacCeTracker, Part, Power,
    Rule, TriggeredCsiIm, TriggeredCsiRs,
};
pub use nrgrid::rrc::{Assumptions, Configuration, RrcError, RrcState};
pub use nrgrid::{
    ActiveSets, AllocationRequest, CardInfo, CodeBlockGroups, Codeword, Comb, Completion, Counters,
    CrbSet, DciFormat, Device, DeviceError, Direct, DmrsSequence, Engine, Error, Event, Extension,
    Fronthaul, Grant, GridLayout, Health, Hops, InitialTransmission, Interleaver, Ldpc, Mask,
    Obstacle, Occasion, Options, OranSection, Pdcch, PrbSet, Queue, Refusal, Request, Reservation,
    ReservationError, Reservations, RntiType, Rows, Section, SemiPersistentSet, ShapeError, Spread,
    TransportBlock, Uci, UciBits, UciUse, Ue, Warning, Warnings, allocation, dci, fapi,
};
pub use std::fmt::{Debug, Display};
pub use std::hash::Hash;
pub use std::ops::Range;
pub use std::time::Duration;

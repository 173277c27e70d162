//! CORESETs and search spaces, other than number 0.

use crate::Periodicity;

/// A `ControlResourceSet`.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
#[non_exhaustive]
pub struct Coreset {
    /// `controlResourceSetId`: 1 to 15.
    pub id: u8,
    /// `frequencyDomainResources`: bit i is the i-th group of 6 RBs.
    pub groups: u64,
    /// `rb-Offset`.
    pub rb_offset: Option<u8>,
    /// `duration`.
    pub symbols: u8,
    /// `cce-REG-MappingType`; `None` is non-interleaved.
    pub interleaving: Option<Interleaving>,
    /// Whether `precoderGranularity` is `allContiguousRBs`.
    pub wideband_dmrs: bool,
    /// `coresetPoolIndex`.
    pub pool: u8,
}

impl Coreset {
    /// A non-interleaved CORESET.
    pub fn new(id: u8, groups: u64, symbols: u8) -> Self {
        let interleaving = None;
        Self { id, groups, rb_offset: None, symbols, interleaving, wideband_dmrs: false, pool: 0 }
    }
}

/// An interleaved CCE-to-REG mapping.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
#[non_exhaustive]
pub struct Interleaving {
    /// `reg-BundleSize`.
    pub bundle_size: u8,
    /// `interleaverSize`.
    pub rows: u8,
    /// `shiftIndex`; `None` is the physical cell id.
    pub shift: Option<u16>,
}

impl Interleaving {
    /// A mapping shifted by the physical cell id.
    pub fn new(bundle_size: u8, rows: u8) -> Self {
        Self { bundle_size, rows, shift: None }
    }
}

/// A `SearchSpace`.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
#[non_exhaustive]
pub struct SearchSpace {
    /// `searchSpaceId`: 1 to 39.
    pub id: u8,
    /// `controlResourceSetId`.
    pub coreset: u8,
    /// Whether it is a common search space.
    pub common: bool,
    /// Whether it monitors DCI 1_0.
    pub monitors_1_0: bool,
    /// Whether it monitors DCI 1_1.
    pub monitors_1_1: bool,
    /// `monitoringSlotPeriodicityAndOffset`.
    pub periodicity: Periodicity,
    /// `duration`, in slots.
    pub duration: u16,
    /// `monitoringSlotsWithinSlotGroup`, repeated to 8 slots: bit i is slot i.
    pub slots_in_group: u8,
    /// `monitoringSymbolsWithinSlot`: bit l is symbol l.
    pub first_symbols: u16,
    /// `nrofCandidates` of aggregation levels 1, 2, 4, 8 and 16.
    pub candidates: [u8; 5],
}

impl SearchSpace {
    /// A common search space for DCI 1_0, at symbol 0 of every slot.
    pub fn common(id: u8, coreset: u8) -> Self {
        Self {
            id,
            coreset,
            common: true,
            monitors_1_0: true,
            monitors_1_1: false,
            periodicity: Periodicity::new(1, 0),
            duration: 1,
            slots_in_group: u8::MAX,
            first_symbols: 1,
            candidates: [0, 0, 4, 2, 1],
        }
    }

    /// A UE-specific search space for DCI 1_1, at symbol 0 of every slot.
    pub fn ue_specific(id: u8, coreset: u8) -> Self {
        Self { common: false, monitors_1_0: false, monitors_1_1: true, ..Self::common(id, coreset) }
    }
}

//! `PUSCH-Config`.

use crate::{Dmrs, MappingType, McsTable, ResourceAllocation};

/// A `PUSCH-TimeDomainResourceAllocation`. An invalid row is an error of the grant that uses it.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
#[non_exhaustive]
pub struct UplinkAllocation {
    /// `k2`. `None` is the numerology's default.
    pub k2: Option<u8>,
    /// `mappingType`.
    pub mapping: MappingType,
    /// `startSymbolAndLength`.
    pub sliv: u8,
    /// `numberOfRepetitions`.
    pub repetitions: Option<u8>,
    /// `numberOfSlotsTBoMS`: the transport block takes 1, 2, 4 or 8 slots.
    pub block_slots: u8,
}

impl UplinkAllocation {
    /// A row without repetitions of its own.
    pub fn new(k2: Option<u8>, mapping: MappingType, sliv: u8) -> Self {
        Self { k2, mapping, sliv, repetitions: None, block_slots: 1 }
    }
}

/// `frequencyHopping`.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
#[non_exhaustive]
pub enum Hopping {
    /// In the middle of each slot.
    IntraSlot,
    /// In every second `hop_interval`.
    InterSlot,
}

/// A `PUSCH-Config`. Its default is what applies when there is none.
#[derive(Clone, Debug, PartialEq, Eq)]
#[non_exhaustive]
pub struct Pusch {
    /// `dmrs-UplinkForPUSCH-MappingTypeA`.
    pub dmrs_a: UplinkDmrs,
    /// `dmrs-UplinkForPUSCH-MappingTypeB`.
    pub dmrs_b: UplinkDmrs,
    /// `frequencyHopping`.
    pub hopping: Option<Hopping>,
    /// `frequencyHoppingOffsetLists`.
    pub hop_offsets: Vec<u16>,
    /// The slots between hops of `InterSlot`: 1, or with DM-RS bundling N_FH, up to 32.
    pub hop_interval: u8,
    /// `resourceAllocation`.
    pub allocation: ResourceAllocation,
    /// Whether `rbg-Size` is `config2`.
    pub rbg_config2: bool,
    /// `pusch-TimeDomainAllocationList`; may be empty.
    pub time_allocations: Vec<UplinkAllocation>,
    /// `pusch-TimeDomainAllocationListDCI-0-1`; may be empty.
    pub time_allocations_0_1: Vec<UplinkAllocation>,
    /// `pusch-TimeDomainAllocationListForMultiPUSCH`: the rows of DCI 0_1, of 1 to 8 PUSCHs each.
    pub multi_allocations: Vec<Vec<UplinkAllocation>>,
    /// `pusch-AggregationFactor`: 1, 2, 4 or 8.
    pub aggregation: u8,
    /// `availableSlotCounting`.
    pub counts_available_slots: bool,
    /// `mcs-Table` and `mcs-TableTransformPrecoder`: each `Qam64`, `Qam256` or `Qam64LowSe`.
    pub mcs_tables: [McsTable; 2],
    /// `transformPrecoder`. `None` is `msg3-transformPrecoder`.
    pub transform_precoding: Option<bool>,
    /// `tp-pi2BPSK`.
    pub pi2_bpsk: bool,
    /// `maxRank`, or the cell's `maxMIMO-Layers`.
    pub max_layers: Option<u8>,
    /// Whether an MCS table of DCI 0_2 is `qam256`, which raises TBS_LBRM.
    pub qam256_in_0_2: bool,
    /// `dataScramblingIdentityPUSCH`.
    pub scrambling_id: Option<u16>,
    /// `uci-OnPUSCH`.
    pub uci: UciOnPusch,
    /// The fields that DCI 0_2 has of its own. Without them, that format is refused.
    pub dci_0_2: Option<CompactPusch>,
}

impl Default for Pusch {
    fn default() -> Self {
        Self {
            dmrs_a: UplinkDmrs::default(),
            dmrs_b: UplinkDmrs::default(),
            hopping: None,
            hop_offsets: Vec::new(),
            hop_interval: 1,
            allocation: ResourceAllocation::Type1,
            rbg_config2: false,
            time_allocations: Vec::new(),
            time_allocations_0_1: Vec::new(),
            multi_allocations: Vec::new(),
            aggregation: 1,
            counts_available_slots: false,
            mcs_tables: [McsTable::Qam64; 2],
            transform_precoding: None,
            pi2_bpsk: false,
            max_layers: None,
            qam256_in_0_2: false,
            scrambling_id: None,
            uci: UciOnPusch::default(),
            dci_0_2: None,
        }
    }
}

/// The fields of `PUSCH-Config` whose names end in `DCI-0-2`. Its default has them all absent.
#[derive(Clone, Debug, PartialEq, Eq)]
#[non_exhaustive]
pub struct CompactPusch {
    /// `dmrs-UplinkForPUSCH-MappingTypeA-DCI-0-2`.
    pub dmrs_a: UplinkDmrs,
    /// `dmrs-UplinkForPUSCH-MappingTypeB-DCI-0-2`.
    pub dmrs_b: UplinkDmrs,
    /// `frequencyHoppingDCI-0-2`.
    pub hopping: Option<Hopping>,
    /// `frequencyHoppingOffsetListsDCI-0-2`.
    pub hop_offsets: Vec<u16>,
    /// `resourceAllocationDCI-0-2`.
    pub allocation: ResourceAllocation,
    /// `resourceAllocationType1GranularityDCI-0-2`: 1, 2, 4, 8 or 16 RBs.
    pub granularity: u8,
    /// `pusch-TimeDomainAllocationListDCI-0-2`; may be empty.
    pub time_allocations: Vec<UplinkAllocation>,
    /// `mcs-TableDCI-0-2` and `mcs-TableTransformPrecoderDCI-0-2`.
    pub mcs_tables: [McsTable; 2],
    /// `numberOfBitsForRV-DCI-0-2`: 0 to 2.
    pub rv_bits: u8,
    /// `antennaPortsFieldPresenceDCI-0-2`.
    pub has_antenna_ports: bool,
    /// `maxRankDCI-0-2`.
    pub max_layers: Option<u8>,
    /// The first of `uci-OnPUSCH-ListDCI-0-2`.
    pub uci: UciOnPusch,
}

impl Default for CompactPusch {
    fn default() -> Self {
        Self {
            dmrs_a: UplinkDmrs::default(),
            dmrs_b: UplinkDmrs::default(),
            hopping: None,
            hop_offsets: Vec::new(),
            allocation: ResourceAllocation::Type1,
            granularity: 1,
            time_allocations: Vec::new(),
            mcs_tables: [McsTable::Qam64; 2],
            rv_bits: 2,
            has_antenna_ports: false,
            max_layers: None,
            uci: UciOnPusch::default(),
        }
    }
}

/// A `DMRS-UplinkConfig`. Its default is the IE with every field absent.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq)]
#[non_exhaustive]
pub struct UplinkDmrs {
    /// The fields that the downlink has too. Its PT-RS is `transformPrecoderDisabled`.
    pub dmrs: Dmrs,
    /// Whether that PT-RS has `maxNrofPorts` 2.
    pub two_ptrs_ports: bool,
    /// The PT-RS's `transformPrecoderEnabled`.
    pub precoded_ptrs: Option<PrecodedPtrs>,
    /// `dmrs-UplinkTransformPrecoding`.
    pub pi2_bpsk_dmrs: bool,
    /// Its `pi2BPSK-ScramblingID0` and `pi2BPSK-ScramblingID1`.
    pub pi2_bpsk_scrambling_ids: [Option<u16>; 2],
    /// `nPUSCH-Identity`.
    pub pusch_identity: Option<u16>,
}

/// PT-RS with transform precoding.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
#[non_exhaustive]
pub struct PrecodedPtrs {
    /// `sampleDensity`: five thresholds in RBs.
    pub sample_density: [u16; 5],
    /// Whether `timeDensityTransformPrecoding` is `d2`.
    pub every_second_symbol: bool,
}

impl PrecodedPtrs {
    /// PT-RS in every symbol.
    pub fn new(sample_density: [u16; 5]) -> Self {
        Self { sample_density, every_second_symbol: false }
    }
}

/// A `UCI-OnPUSCH`. Its default is what applies when there is none.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
#[non_exhaustive]
pub struct UciOnPusch {
    /// Whether `betaOffsets` is `dynamic`.
    pub dynamic: bool,
    /// Its entries. With `semiStatic` only the first is read.
    pub beta_offsets: [BetaOffsets; 4],
    /// `scaling`: 0 to 3 for 0.5, 0.65, 0.8 and 1.
    pub scaling: u8,
}

impl Default for UciOnPusch {
    fn default() -> Self {
        Self { dynamic: false, beta_offsets: Default::default(), scaling: 3 }
    }
}

/// A `BetaOffsets`: indices into the tables of TS 38.213 9.3. Its default has every field absent.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
#[non_exhaustive]
pub struct BetaOffsets {
    /// For up to 2, up to 11, and more HARQ-ACK bits.
    pub ack: [u8; 3],
    /// For up to 11, and more bits of CSI part 1.
    pub csi1: [u8; 2],
    /// The same for CSI part 2.
    pub csi2: [u8; 2],
}

impl Default for BetaOffsets {
    fn default() -> Self {
        Self { ack: [11; 3], csi1: [13; 2], csi2: [13; 2] }
    }
}

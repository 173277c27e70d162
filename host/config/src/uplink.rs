//! The uplink: its BWPs and their PUSCH configuration.

use crate::{Carrier, Crb, Dmrs, MappingType, McsTable, ResourceAllocation, Scs};

/// `UplinkConfigCommon` and `UplinkConfig`.
#[derive(Clone, Debug, PartialEq, Eq)]
#[non_exhaustive]
pub struct Uplink {
    /// `scs-SpecificCarrierList`.
    pub carriers: Vec<Carrier>,
    /// The BWPs. Id 0, the initial one, has to be among them.
    pub bwps: Vec<UplinkBwp>,
    /// `firstActiveUplinkBWP-Id`.
    pub first_active_bwp: u8,
    /// `xOverhead`, in REs: 0, 6, 12 or 18.
    pub x_overhead: u8,
}

impl Uplink {
    /// An uplink with one carrier and only the initial BWP.
    pub fn new(carrier: Carrier, initial_bwp: UplinkBwp) -> Self {
        Self {
            carriers: vec![carrier],
            bwps: vec![initial_bwp],
            first_active_bwp: 0,
            x_overhead: 0,
        }
    }

    /// The BWP with this id; with `None`, the first active one.
    pub fn bwp(&self, id: Option<u8>) -> Option<&UplinkBwp> {
        self.bwps.iter().find(|bwp| bwp.id == id.unwrap_or(self.first_active_bwp))
    }
}

/// An uplink BWP: its common and dedicated parts together.
#[derive(Clone, Debug, PartialEq, Eq)]
#[non_exhaustive]
pub struct UplinkBwp {
    /// `bwp-Id`: 0 to 4.
    pub id: u8,
    /// `subcarrierSpacing`.
    pub scs: Scs,
    /// `cyclicPrefix`.
    pub extended_cp: bool,
    /// The first RB.
    pub start: Crb,
    /// The number of RBs.
    pub size: u16,
    /// `msg3-transformPrecoder`, which DCI 0_0 follows too.
    pub msg3_transform_precoding: bool,
    /// The `pusch-TimeDomainAllocationList` of `PUSCH-ConfigCommon`; may be empty.
    pub common_time_allocations: Vec<UplinkAllocation>,
    /// `PUSCH-Config`.
    pub pusch: Pusch,
    /// The `mcs-Table` and `mcs-TableTransformPrecoder` of `configuredGrantConfig`, which
    /// retransmissions with the CS-RNTI use.
    pub configured_grant_mcs_tables: [McsTable; 2],
}

impl UplinkBwp {
    /// A BWP with the default PUSCH configuration.
    pub fn new(id: u8, scs: Scs, start: Crb, size: u16) -> Self {
        Self {
            id,
            scs,
            extended_cp: false,
            start,
            size,
            msg3_transform_precoding: false,
            common_time_allocations: Vec::new(),
            pusch: Pusch::default(),
            configured_grant_mcs_tables: [McsTable::Qam64; 2],
        }
    }
}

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
}

impl UplinkAllocation {
    /// A row without repetitions of its own.
    pub fn new(k2: Option<u8>, mapping: MappingType, sliv: u8) -> Self {
        Self { k2, mapping, sliv, repetitions: None }
    }
}

/// `frequencyHopping`.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
#[non_exhaustive]
pub enum Hopping {
    /// In the middle of each slot.
    IntraSlot,
    /// In the odd slots.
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
    /// `resourceAllocation`.
    pub allocation: ResourceAllocation,
    /// Whether `rbg-Size` is `config2`.
    pub rbg_config2: bool,
    /// `pusch-TimeDomainAllocationList`; may be empty.
    pub time_allocations: Vec<UplinkAllocation>,
    /// `pusch-TimeDomainAllocationListDCI-0-1`; may be empty.
    pub time_allocations_0_1: Vec<UplinkAllocation>,
    /// `pusch-AggregationFactor`: 1, 2, 4 or 8.
    pub aggregation: u8,
    /// `mcs-Table` and `mcs-TableTransformPrecoder`: each `Qam64`, `Qam256` or `Qam64LowSe`.
    pub mcs_tables: [McsTable; 2],
    /// `transformPrecoder`. `None` is `msg3-transformPrecoder`.
    pub transform_precoding: Option<bool>,
    /// `tp-pi2BPSK`.
    pub pi2_bpsk: bool,
    /// `maxRank`, or the cell's `maxMIMO-Layers`.
    pub max_layers: Option<u8>,
}

impl Default for Pusch {
    fn default() -> Self {
        Self {
            dmrs_a: UplinkDmrs::default(),
            dmrs_b: UplinkDmrs::default(),
            hopping: None,
            hop_offsets: Vec::new(),
            allocation: ResourceAllocation::Type1,
            rbg_config2: false,
            time_allocations: Vec::new(),
            time_allocations_0_1: Vec::new(),
            aggregation: 1,
            mcs_tables: [McsTable::Qam64; 2],
            transform_precoding: None,
            pi2_bpsk: false,
            max_layers: None,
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

//! `ConfiguredGrantConfig`.

use crate::{BetaOffsets, Hopping, McsTable, ResourceAllocation, UplinkDmrs};

/// A `ConfiguredGrantConfig`.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
#[non_exhaustive]
pub struct ConfiguredGrant {
    /// `configuredGrantConfigIndex`: 0 to 11; 0 for `configuredGrantConfig`.
    pub index: u8,
    /// The periodicity, in symbols.
    pub period_symbols: u32,
    /// `cg-DMRS-Configuration`.
    pub dmrs: UplinkDmrs,
    /// `frequencyHopping`.
    pub hopping: Option<Hopping>,
    /// `resourceAllocation`.
    pub allocation: ResourceAllocation,
    /// Whether `rbg-Size` is `config2`.
    pub rbg_config2: bool,
    /// `mcs-Table` and `mcs-TableTransformPrecoder`.
    pub mcs_tables: [McsTable; 2],
    /// `transformPrecoder`. `None` is `msg3-transformPrecoder`.
    pub transform_precoding: Option<bool>,
    /// Those of `uci-OnPUSCH`; if it is `dynamic`, the first.
    pub beta_offsets: BetaOffsets,
    /// `repK`: 1, 2, 4, 8, 12, 16, 24 or 32.
    pub repetitions: u8,
    /// `repK-RV`.
    pub rv_sequence: RvSequence,
    /// `nrofHARQ-Processes`.
    pub harq_processes: u8,
    /// `harq-ProcID-Offset2`.
    pub harq_offset: u8,
    /// `rrc-ConfiguredUplinkGrant`. Without it, the grant is of type 2.
    pub type_1: Option<StoredGrant>,
}

impl ConfiguredGrant {
    /// One of type 2, with one HARQ process, no repetition, and every optional field absent.
    pub fn new(index: u8, period_symbols: u32) -> Self {
        Self {
            index,
            period_symbols,
            dmrs: UplinkDmrs::default(),
            hopping: None,
            allocation: ResourceAllocation::Type1,
            rbg_config2: false,
            mcs_tables: [McsTable::Qam64; 2],
            transform_precoding: None,
            beta_offsets: BetaOffsets::default(),
            repetitions: 1,
            rv_sequence: RvSequence::Zeros,
            harq_processes: 1,
            harq_offset: 0,
            type_1: None,
        }
    }
}

/// `repK-RV`.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
#[non_exhaustive]
pub enum RvSequence {
    /// 0, 2, 3, 1.
    All,
    /// 0, 3, 0, 3.
    ZeroAndThree,
    /// 0, 0, 0, 0, which an absent field means too.
    Zeros,
}

/// An `rrc-ConfiguredUplinkGrant`: what a configured grant of type 1 has in place of a DCI.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq)]
#[non_exhaustive]
pub struct StoredGrant {
    /// `timeReferenceSFN`: 0 or 512.
    pub reference_sfn: u16,
    /// `timeDomainOffset`, in slots.
    pub offset: u16,
    /// `timeDomainAllocation`.
    pub tdra: u8,
    /// `frequencyDomainAllocation`: 18 bits.
    pub fdra: u32,
    /// `antennaPort`.
    pub antenna_ports: u8,
    /// `dmrs-SeqInitialization`.
    pub dmrs_init: bool,
    /// `precodingAndNumberOfLayers`.
    pub precoding: u8,
    /// `srs-ResourceIndicator`.
    pub sri: u8,
    /// `mcsAndTBS`.
    pub mcs: u8,
    /// `frequencyHoppingOffset`.
    pub hop_offset: Option<u16>,
}

//! The uplink and its BWPs.

use crate::{Carrier, ConfiguredGrant, Crb, McsTable, Pusch, Scs, UplinkAllocation};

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
    /// The `maxMIMO-Layers` of `PUSCH-ServingCellConfig`.
    pub max_layers: Option<u8>,
    /// Its `maxCodeBlockGroupsPerTransportBlock`: 2, 4, 6 or 8.
    pub code_block_groups: Option<u8>,
    /// Whether its `rateMatching` is `limitedBufferRM`.
    pub limited_buffer: bool,
    /// Its `nrofHARQ-ProcessesForPUSCH`: 16 or 32.
    pub harq_processes: u8,
}

impl Uplink {
    /// An uplink with one carrier and only the initial BWP.
    pub fn new(carrier: Carrier, initial_bwp: UplinkBwp) -> Self {
        Self {
            carriers: vec![carrier],
            bwps: vec![initial_bwp],
            first_active_bwp: 0,
            x_overhead: 0,
            max_layers: None,
            code_block_groups: None,
            limited_buffer: false,
            harq_processes: 16,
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
    /// The `mcs-Table` and `mcs-TableTransformPrecoder` of a retransmission with the CS-RNTI, if
    /// none of `configured_grants` has its HARQ process.
    pub configured_grant_mcs_tables: [McsTable; 2],
    /// `numberOfMsg3-RepetitionsList`.
    pub msg3_repetitions: [u8; 4],
    /// `mcs-Msg3-Repetitions`.
    pub msg3_mcs: [u8; 8],
    /// `configuredGrantConfig` and `configuredGrantConfigToAddModList`.
    pub configured_grants: Vec<ConfiguredGrant>,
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
            msg3_repetitions: [1, 2, 3, 4],
            msg3_mcs: [0, 1, 2, 3, 4, 5, 6, 7],
            configured_grants: Vec::new(),
        }
    }
}

//! A grant: raw DCI fields, and where the DCI was sent.

use crate::active_sets::ActiveSets;
use crate::uci::UciBits;
use nrgrid_config::{McsTable, Scs};
use nrgrid_tables::codes::{DciFormat, RntiType};

/// One DCI, or one occasion of SPS or of a configured grant. Fields hold the DCI's raw values
/// (TS 38.212 7.3.1). Any value may be submitted: an invalid one is answered with a [`Refusal`](crate::Refusal).
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
#[non_exhaustive]
pub struct Grant {
    /// The frame of the PDCCH; with `sps`, of the first PDSCH or PUSCH.
    pub sfn: u16,
    /// Its slot within the frame, in its own numerology.
    pub slot: u16,
    /// The DCI format.
    pub format: DciFormat,
    /// The kind of RNTI that scrambles the CRC.
    pub rnti_type: RntiType,
    /// The RNTI. `None` takes it from the configuration.
    pub rnti: Option<u16>,
    /// The id of the BWP that is scheduled, downlink or uplink. `None` is the first active one.
    pub bwp: Option<u8>,
    /// The search space's id. `None` is the one that RRC names for the kind of RNTI, or else the
    /// BWP's first UE-specific one, or else its first.
    pub search_space: Option<u8>,
    /// The scheduling PDCCH. With `None`, no PDCCH is taken out of the mask.
    pub pdcch: Option<Pdcch>,
    /// The PDCCH's first symbol. `None` is the first one that the search space monitors.
    pub pdcch_symbol: Option<u8>,
    /// The PDCCH's numerology, where the DCI switches from a BWP with another one. The search
    /// space is then taken to be UE-specific, and no PDCCH is taken out of the mask.
    pub pdcch_scs: Option<Scs>,
    /// The frequency domain resource assignment, with the `dynamicSwitch` and hopping bits.
    pub fdra: u32,
    /// Whether DCI 1_0 or 0_0 in a UE-specific search space was sized like that of a common one, so that
    /// its RIV is scaled (TS 38.212 7.3.1.0 step 4A).
    pub scaled_riv: bool,
    /// The time domain resource assignment.
    pub tdra: u8,
    /// The VRB-to-PRB mapping bit.
    pub vrb_interleaved: bool,
    /// The rate matching indicator.
    pub rate_match: u8,
    /// The ZP CSI-RS trigger.
    pub zp_trigger: u8,
    /// The antenna ports field.
    pub antenna_ports: u8,
    /// The TB scaling field.
    pub tb_scaling: u8,
    /// The system information indicator.
    pub si_indicator: bool,
    /// The new data indicator of transport block 1.
    pub ndi: bool,
    /// Of a DCI for several PDSCHs or PUSCHs: that field's bits above its lowest, which is `ndi`. They
    /// change no result of a queue.
    pub earlier_ndis: u8,
    /// Transport block 1.
    pub block: TransportBlock,
    /// Transport block 2. `None` disables it.
    pub second_block: Option<TransportBlock>,
    /// Whether this is an occasion of SPS or of a configured grant, without a PDCCH. The fields
    /// are then the activating DCI's.
    pub sps: bool,
    /// With the CS-RNTI or a G-CS-RNTI, the index of the SPS configuration or configured grant.
    pub sps_index: u8,
    /// An occasion of a configured grant: its first symbol, where a period shorter than a slot has
    /// moved it from S.
    pub start_symbol: Option<u8>,
    /// Uplink: the frequency hopping flag.
    pub hopping: bool,
    /// With DCI 0_0 and the TC-RNTI: the fields are those of a RAR UL grant (TS 38.213 8.2), which has
    /// no search space or RV. `slot` is the uplink's slot in which the response's PDSCH ends.
    pub rar: bool,
    /// With the same: the UE has asked for repetitions, so the MCS field gives their number too.
    pub msg3_repeated: bool,
    /// Uplink: the layers, which the DU knows from the precoding field or the SRI.
    pub layers: u8,
    /// Uplink: the layer whose DM-RS port PT-RS port 0 is associated with, from 0.
    pub ptrs_layer: u8,
    /// Uplink: the same for PT-RS port 1, if that is sent.
    pub second_ptrs_layer: Option<u8>,
    /// Uplink: the UL-SCH indicator is 0, so the PUSCH carries CSI alone.
    pub csi_only: bool,
    /// Uplink: the CSI request.
    pub csi_request: u8,
    /// Uplink: the UCI that is multiplexed on each occasion.
    pub uci: UciBits,
    /// Uplink: the beta_offset indicator.
    pub beta_offset: u8,
    /// The DM-RS sequence initialization bit.
    pub dmrs_init: bool,
    /// The CBG transmission information. `None` sends every code block.
    pub cbgti: Option<u16>,
    /// The transmission configuration indication. It changes no result of a queue.
    pub tci: u8,
    /// The HARQ process number. An uplink retransmission with the CS-RNTI takes the MCS table of
    /// the configured grant that has it; no other result depends on it.
    pub harq: u8,
    /// Slots from the last PDSCH to its HARQ-ACK. Only the checker reads it.
    pub k1: Option<u8>,
    /// With the RA-RNTI: the CORESET of the PDCCH order for contention-free access that it answers.
    /// It changes only the beam.
    pub order_coreset: Option<u8>,
    /// With the SI-RNTI: the UE reads it of its own accord, and not after paging. Only the checker
    /// reads it.
    pub autonomous_si: bool,
    /// What MAC CEs have activated. `MacCeTracker::prepare` fills it in.
    pub active_sets: ActiveSets,
}

impl Grant {
    /// A C-RNTI grant with one layer, and every other field 0.
    #[inline]
    pub fn new(format: DciFormat, sfn: u16, slot: u16) -> Self {
        Self {
            sfn,
            slot,
            format,
            rnti_type: RntiType::C,
            rnti: None,
            bwp: None,
            search_space: None,
            pdcch: None,
            pdcch_symbol: None,
            pdcch_scs: None,
            fdra: 0,
            scaled_riv: false,
            tdra: 0,
            vrb_interleaved: false,
            rate_match: 0,
            zp_trigger: 0,
            antenna_ports: 0,
            tb_scaling: 0,
            si_indicator: false,
            ndi: false,
            earlier_ndis: 0,
            block: TransportBlock::default(),
            second_block: None,
            sps: false,
            sps_index: 0,
            start_symbol: None,
            hopping: false,
            rar: false,
            msg3_repeated: false,
            layers: 1,
            ptrs_layer: 0,
            second_ptrs_layer: None,
            csi_only: false,
            csi_request: 0,
            uci: UciBits::default(),
            beta_offset: 0,
            dmrs_init: false,
            cbgti: None,
            tci: 0,
            harq: 0,
            k1: None,
            order_coreset: None,
            autonomous_si: false,
            active_sets: ActiveSets::default(),
        }
    }

    /// Whether it is the activation or an occasion of a configured grant.
    #[doc(hidden)]
    pub fn is_configured(&self) -> bool {
        self.format.is_uplink() && self.rnti_type == RntiType::Cs && (self.sps || !self.ndi)
    }

    /// The NDI field, which has a bit for each of several PDSCHs or PUSCHs.
    #[doc(hidden)]
    pub fn ndis(&self) -> u8 {
        self.earlier_ndis << 1 | u8::from(self.ndi)
    }

    /// Sets that field.
    #[doc(hidden)]
    pub fn set_ndis(&mut self, field: u8) {
        (self.earlier_ndis, self.ndi) = (field >> 1, field & 1 == 1);
    }

    /// Whether it schedules Msg3.
    #[doc(hidden)]
    pub fn is_msg3(&self) -> bool {
        self.format.is_uplink() && self.rnti_type == RntiType::Tc
    }

    /// Whether it is a RAR UL grant.
    #[doc(hidden)]
    pub fn is_rar(&self) -> bool {
        self.rar && self.is_msg3()
    }

    /// The index of the CSI trigger state that `csi_request` selects, if there is one.
    #[doc(hidden)]
    #[inline]
    pub fn trigger_state(&self) -> Option<u8> {
        let direct = self.csi_request.checked_sub(1)?;
        Some(self.active_sets.subselected_state().unwrap_or(direct))
    }
}

/// The PDCCH that carries a DCI.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
#[non_exhaustive]
pub struct Pdcch {
    /// Its first CCE.
    pub cce: u8,
    /// Its number of CCEs.
    pub aggregation_level: u8,
}

impl Pdcch {
    /// A PDCCH of `aggregation_level` CCEs.
    pub fn new(cce: u8, aggregation_level: u8) -> Self {
        Self { cce, aggregation_level }
    }
}

/// The DCI fields of one transport block.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq)]
#[non_exhaustive]
pub struct TransportBlock {
    /// The MCS index.
    pub mcs: u8,
    /// The redundancy version. Of several PDSCHs or PUSCHs, each has one bit, and the last the lowest.
    pub rv: u8,
    /// The first transmission, whose base graph a retransmission keeps (TS 38.212 7.2.2). A reserved
    /// MCS needs it.
    pub initial: Option<InitialTransmission>,
}

impl TransportBlock {
    /// A block whose MCS is not reserved.
    pub fn new(mcs: u8, rv: u8) -> Self {
        Self { mcs, rv, initial: None }
    }
}

/// What a retransmission inherits, from the DU's HARQ state.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
#[non_exhaustive]
pub struct InitialTransmission {
    /// The transport block size, in bits.
    pub tbs: u32,
    /// The MCS index.
    pub mcs: u8,
    /// The table of that index. `None` is the retransmission's.
    pub mcs_table: Option<McsTable>,
}

impl InitialTransmission {
    /// A first transmission of `tbs` bits.
    pub fn new(tbs: u32, mcs: u8) -> Self {
        Self { tbs, mcs, mcs_table: None }
    }
}

//! Grants.

use crate::device::NrgridUe;
use crate::status::{Fault, argument, given, guard};
use crate::tracker::NrgridTracker;
use nrgrid::config::{McsTable, Scs, UeConfig};
use nrgrid::procedures::MacCeTracker;
use nrgrid::{DciFormat, Grant, InitialTransmission, Pdcch, RntiType, TransportBlock, UciBits};

/// The DCI fields of a transport block.
#[repr(C)]
pub struct NrgridBlock {
    /// The MCS index.
    pub mcs: u8,
    /// The redundancy version. Of several PDSCHs or PUSCHs, each has one bit, and the last the lowest.
    pub rv: u8,
    /// Of a retransmission: the first transmission's. A reserved MCS needs it.
    pub initial_mcs: u8,
    /// The first transmission's size in bits; 0 if this is the first.
    pub initial_tbs: u32,
}

/// A grant: raw DCI fields, as docs/grants.md describes them. Start from all zeros.
#[repr(C)]
pub struct NrgridGrant {
    /// The UE.
    pub ue: *const NrgridUe,
    /// Its MAC CEs; with null, none has come.
    pub tracker: *mut NrgridTracker,
    /// Returned in each completion.
    pub tag: u64,
    /// The frequency domain resource assignment; see `nrgrid_set_rbs`.
    pub fdra: u32,
    /// Transport blocks 1 and 2.
    pub blocks: [NrgridBlock; 2],
    /// The PDCCH's frame; with `sps`, the first PDSCH's.
    pub sfn: u16,
    /// Its slot within the frame.
    pub slot: u16,
    /// 0 is the configuration's.
    pub rnti: u16,
    /// The PDCCH's spacing, where the DCI switches from a BWP with another; otherwise 0.
    pub pdcch_scs_khz: u16,
    /// One of NRGRID_DCI_*.
    pub format: u8,
    /// One of NRGRID_RNTI_*.
    pub rnti_type: u8,
    /// Otherwise the first active BWP is scheduled.
    pub has_bwp: bool,
    /// The BWP's id.
    pub bwp: u8,
    /// Otherwise it is the one that RRC names for this RNTI type, or else the first UE-specific one.
    pub has_search_space: bool,
    /// The search space's id.
    pub search_space: u8,
    /// The PDCCH's CCEs. With 0, no PDCCH is taken out of the mask.
    pub aggregation_level: u8,
    /// Its first CCE.
    pub cce: u8,
    /// Otherwise it is the first one that is monitored.
    pub has_pdcch_symbol: bool,
    /// The PDCCH's first symbol.
    pub pdcch_symbol: u8,
    /// A fallback DCI in a UE-specific search space has the size of the common one.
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
    /// The new data indicator.
    pub ndi: bool,
    /// `blocks[1]` is given.
    pub has_second_block: bool,
    /// An occasion of SPS or of a configured grant, without a PDCCH.
    pub sps: bool,
    /// The index of the SPS configuration or configured grant.
    pub sps_index: u8,
    /// Uplink: the frequency hopping flag.
    pub hopping: bool,
    /// Uplink: the layers; 0 is 1.
    pub layers: u8,
    /// Uplink: the layer of each PT-RS port.
    pub ptrs_layers: [u8; 2],
    /// Uplink: the second PT-RS port is sent.
    pub has_second_ptrs: bool,
    /// Uplink: the UL-SCH indicator is 0.
    pub csi_only: bool,
    /// Uplink: the CSI request.
    pub csi_request: u8,
    /// Completions have the numbers alone.
    pub omit_mask: bool,
    /// A card also sends the result on its inline port.
    pub send_inline: bool,
    /// It is not read, as a program may leave padding as it is.
    pub padding: [u8; 5],
    /// Otherwise an occasion of a configured grant starts at S.
    pub has_start_symbol: bool,
    /// Its first symbol, where a period shorter than a slot has moved it.
    pub start_symbol: u8,
    /// Of a DCI for several PDSCHs or PUSCHs: the NDI field's bits above its lowest, which is `ndi`.
    pub earlier_ndis: u8,
    /// Must be 0.
    pub reserved: [u8; 5],
    /// The transmission configuration indication. It changes only the beam.
    pub tci: u8,
    /// The HARQ process number, for the checker.
    pub harq: u8,
    /// Otherwise the checker leaves out the rules for HARQ-ACK.
    pub has_k1: bool,
    /// Slots from the last PDSCH to its HARQ-ACK.
    pub k1: u8,
    /// With the RA-RNTI: it answers a PDCCH order for contention-free access.
    pub has_order_coreset: bool,
    /// That order's CORESET.
    pub order_coreset: u8,
    /// With the SI-RNTI: the UE reads it of its own accord, and not after paging.
    pub autonomous_si: bool,
    /// With `send_inline`: the port has the mask as rows in mapping order, for a mapper.
    pub inline_rows: bool,
    /// By transport block: the table of `initial_mcs`, as a codeword's `mcs_table` numbers it; 0 is
    /// this grant's.
    pub initial_mcs_tables: [u8; 2],
    /// Uplink: the bits of HARQ-ACK, CSI part 1 and CSI part 2, before any CRC.
    pub uci_bits: [u16; 3],
    /// The CBG transmission information.
    pub cbgti: u16,
    /// Otherwise every code block is sent.
    pub has_cbgti: bool,
    /// Uplink: the beta_offset indicator.
    pub beta_offset: u8,
    /// The DM-RS sequence initialization bit.
    pub dmrs_init: bool,
    /// With DCI 0_0 and the TC-RNTI: the fields are those of a RAR UL grant, and `slot` is the
    /// uplink's slot in which the response's PDSCH ends.
    pub rar: bool,
    /// With the same: the UE has asked for repetitions, so the MCS field gives their number too.
    pub msg3_repeated: bool,
}

impl NrgridBlock {
    fn convert(&self, initial_table: u8) -> Result<TransportBlock, Fault> {
        let mut block = TransportBlock::new(self.mcs, self.rv);
        let mut first = InitialTransmission::new(self.initial_tbs, self.initial_mcs);
        first.mcs_table = McsTable::from_code(initial_table);
        if first.mcs_table.is_none() && initial_table != 0 {
            return Err(argument("initial_mcs_tables names no MCS table"));
        }
        block.initial = (self.initial_tbs > 0).then_some(first);
        Ok(block)
    }
}

impl NrgridGrant {
    pub(crate) unsafe fn convert(&self) -> Result<(&NrgridUe, Grant), Fault> {
        let (ue, mut grant) = unsafe { self.fields() }?;
        if let Some(tracker) = unsafe { self.tracker.as_mut() } {
            tracker.0.prepare(ue.0.config(), &mut grant);
        }
        Ok((ue, grant))
    }

    /// Gives `work` the converted grant and its tracker, or one that has seen nothing.
    pub(crate) unsafe fn with_tracker<T>(
        grant: *const Self,
        work: impl FnOnce(&UeConfig, &MacCeTracker, &Grant) -> Result<T, Fault>,
    ) -> Result<T, Fault> {
        let own = given(unsafe { grant.as_ref() }, "grant")?;
        let ((ue, grant), blank) = (unsafe { own.convert() }?, MacCeTracker::default());
        work(ue.0.config(), unsafe { own.tracker.as_ref() }.map_or(&blank, |own| &own.0), &grant)
    }

    /// The grant without the MAC CEs, whose tracker stays where it is.
    pub(crate) unsafe fn fields(&self) -> Result<(&NrgridUe, Grant), Fault> {
        let codes = DciFormat::from_code(self.format)
            .zip(RntiType::from_code(self.rnti_type))
            .filter(|_| self.reserved == [0; 5]);
        let (format, rnti_type) = codes
            .ok_or_else(|| argument("format or rnti_type is unknown, or `reserved` is not 0"))?;
        let spacing = |khz: u16| {
            Scs::from_khz(khz.into())
                .ok_or_else(|| argument("pdcch_scs_khz is no subcarrier spacing"))
        };
        let mut grant = Grant::new(format, self.sfn, self.slot);
        grant.pdcch_scs =
            (self.pdcch_scs_khz > 0).then(|| spacing(self.pdcch_scs_khz)).transpose()?;
        (grant.rnti_type, grant.rnti) = (rnti_type, (self.rnti > 0).then_some(self.rnti));
        grant.bwp = self.has_bwp.then_some(self.bwp);
        grant.search_space = self.has_search_space.then_some(self.search_space);
        grant.pdcch =
            (self.aggregation_level > 0).then(|| Pdcch::new(self.cce, self.aggregation_level));
        grant.pdcch_symbol = self.has_pdcch_symbol.then_some(self.pdcch_symbol);
        (grant.fdra, grant.scaled_riv, grant.tdra) = (self.fdra, self.scaled_riv, self.tdra);
        (grant.vrb_interleaved, grant.hopping) = (self.vrb_interleaved, self.hopping);
        (grant.rate_match, grant.zp_trigger) = (self.rate_match, self.zp_trigger);
        (grant.antenna_ports, grant.layers) = (self.antenna_ports, self.layers.max(1));
        (grant.tb_scaling, grant.si_indicator) = (self.tb_scaling, self.si_indicator);
        (grant.ndi, grant.sps, grant.sps_index) = (self.ndi, self.sps, self.sps_index);
        (grant.csi_only, grant.csi_request) = (self.csi_only, self.csi_request);
        grant.block = self.blocks[0].convert(self.initial_mcs_tables[0])?;
        grant.second_block = self
            .has_second_block
            .then(|| self.blocks[1].convert(self.initial_mcs_tables[1]))
            .transpose()?;
        let [ack, csi1, csi2] = self.uci_bits;
        (grant.uci, grant.beta_offset) = (UciBits::new(ack, csi1, csi2), self.beta_offset);
        (grant.cbgti, grant.dmrs_init) = (self.has_cbgti.then_some(self.cbgti), self.dmrs_init);
        (grant.rar, grant.msg3_repeated) = (self.rar, self.msg3_repeated);
        (grant.tci, grant.harq, grant.k1) = (self.tci, self.harq, self.has_k1.then_some(self.k1));
        grant.order_coreset = self.has_order_coreset.then_some(self.order_coreset);
        (grant.autonomous_si, grant.earlier_ndis) = (self.autonomous_si, self.earlier_ndis);
        grant.start_symbol = self.has_start_symbol.then_some(self.start_symbol);
        grant.ptrs_layer = self.ptrs_layers[0];
        grant.second_ptrs_layer = self.has_second_ptrs.then_some(self.ptrs_layers[1]);
        Ok((given(unsafe { self.ue.as_ref() }, "a grant's ue")?, grant))
    }
}

/// Sets `fdra` to `count` VRBs from `start`, once the grant's other fields are set. It fails if the
/// field cannot say that. It allocates, so a DU that has the raw field gives that instead.
#[unsafe(no_mangle)]
pub unsafe extern "C" fn nrgrid_set_rbs(grant: *mut NrgridGrant, start: u16, count: u16) -> i32 {
    guard(|| {
        let own = given(unsafe { grant.as_mut() }, "grant")?;
        let (ue, grant) = unsafe { own.convert() }?;
        let fdra = grant.fdra_for(ue.0.config(), start, count);
        own.fdra = fdra
            .ok_or_else(|| argument("the grant's frequency-domain field cannot say these RBs"))?;
        Ok(0)
    })
}

/// Tells the grant's tracker that the UE acknowledges it, at the end of the slot that its `k1` gives.
/// With unified TCI states, its `tci` is then indicated.
#[unsafe(no_mangle)]
pub unsafe extern "C" fn nrgrid_acknowledge(grant: *const NrgridGrant) -> i32 {
    guard(|| {
        let own = given(unsafe { grant.as_ref() }, "grant")?;
        let (ue, grant) = unsafe { own.convert() }?;
        given(unsafe { own.tracker.as_mut() }, "its tracker")?.0.acknowledge(ue.0.config(), &grant);
        Ok(0)
    })
}

//! What the host submits: the words of the descriptor ring.

use crate::context::Identity;
use crate::layout::{Bitmap, Field, layouts};
use nrgrid_tables::codes;
use nrgrid_tables::codes::{DciFormat, McsTable, Refusal, RntiType};

/// The most words of rules in one slot.
pub const SLOT_WORDS: usize = 128;

codes! {
    /// What a word of the descriptor ring is, if its format field has no `DciFormat`.
    RingWord: 4 bits {
        /// An `Extension`.
        Extension = 13 "extension",
        /// A `Placement`.
        Placement = 14 "placement",
        /// A `SlotWord`.
        Slot = 15 "slot",
    }
}

layouts! {
    /// One grant. A field that is wider than the DCI's can hold an invalid value, which the card
    /// refuses; the driver saturates what does not fit. Reserved bits have to be 0.
    Descriptor: 512 bits {
        /// Returned in every result of the grant.
        tag: u32,
        /// The DCI format.
        format: u8 => DciFormat,
        /// Write the mask to the record slot.
        return_mask: bool,
        /// Send the result on the inline port.
        send_inline: bool,
        /// There, give the mask as `RowWord`s.
        inline_rows: bool,
        /// The word before it in the ring is its `Extension`.
        extended: bool,
        /// The cell context's id.
        cell_id: u8,
        /// The profile's id.
        profile_id: u16 = 12,
        /// The kind of RNTI.
        rnti_type: u8 => RntiType,
        /// The RNTI that scrambles the DCI; 0 if unknown.
        rnti: u16,
        /// The C-RNTI, for the PDCCH candidate hash; 0 if unknown.
        c_rnti: u16,
        /// The frame of the PDCCH; with `sps`, of the first occasion.
        sfn: u16 = 11,
        /// Its slot within the frame.
        slot: u16 = 10,
        /// The search space's id.
        search_space: u8 = 6,
        /// `cce` and `aggregation_level` are given.
        has_pdcch: bool,
        /// The PDCCH's first CCE.
        cce: u8,
        /// Its number of CCEs.
        aggregation_level: u8 = 5,
        /// `pdcch_symbol` is given.
        has_pdcch_symbol: bool,
        /// The PDCCH's first symbol.
        pdcch_symbol: u8 = 4,
        /// Frequency domain resource assignment.
        fdra: u32 = 21,
        /// DCI 1_0 in a UE-specific search space has the size of the common one.
        scaled_riv: bool,
        /// Time domain resource assignment.
        tdra: u8 = 7,
        /// VRB-to-PRB mapping.
        vrb_interleaved: bool,
        /// Rate matching indicator.
        rate_match: u8 = 3,
        /// ZP CSI-RS trigger.
        zp_trigger: u8 = 3,
        /// Antenna ports.
        antenna_ports: u8,
        /// TB scaling.
        tb_scaling: u8 = 3,
        /// System information indicator.
        si_indicator: bool,
        /// New data indicator.
        ndi: bool,
        /// `blocks[1]` is given.
        has_second_block: bool,
        /// Transport blocks 1 and 2.
        blocks: [BlockFields; 2],
        /// An occasion of SPS or of a configured grant, without a PDCCH.
        sps: bool,
        /// The SPS configuration's index.
        sps_index: u8 = 4,
        /// The semi-persistent ZP CSI-RS sets that are active in `slot`, a bit for each id.
        zp_sets: u16,
        /// The same for NZP CSI-RS.
        nzp_sets: u64,
        /// Sets whose state flips in a later slot.
        set_changes: [SetFlip; 8],
        /// There were more changes than fit.
        too_many_changes: bool,
        /// `pdcch_mu` is given.
        has_pdcch_mu: bool,
        /// The numerology of the PDCCH.
        pdcch_mu: u8 = 3,
        /// The aggregation factor of a G-RNTI or the MCCH-RNTI.
        group_aggregation: u8 = 4,
        /// Frequency hopping flag.
        hopping: bool,
        /// The layers of a PUSCH; otherwise 1.
        layers: u8 = 3,
        /// The layer of each PT-RS port of a PUSCH.
        ptrs_layers: [u8; 2] = 3,
        /// The second PT-RS port is sent.
        has_second_ptrs: bool,
        /// The UL-SCH indicator is 0.
        csi_only: bool,
        /// The index of the CSI trigger state; 128 or more if there is none.
        trigger_state: u8,
        /// DM-RS sequence initialization.
        dmrs_init: bool,
        /// The fields are those of a RAR UL grant.
        rar: bool,
        /// The UE has asked for repetitions of Msg3.
        msg3_repeated: bool,
    }

    /// What few grants have. It goes before the descriptor that it extends, and has no completion.
    Extension: 512 bits {
        /// Not read.
        unused: u32,
        /// `extension`, in the place of a descriptor's format.
        kind: u8 => RingWord,
        /// The bits of HARQ-ACK, CSI part 1 and CSI part 2.
        uci_bits: [u16; 3] = 11,
        /// Beta_offset indicator.
        beta_offset: u8 = 3,
        /// `cbgti` is given.
        has_cbgti: bool,
        /// CBG transmission information.
        cbgti: u16,
        /// `k_offset` is given.
        has_k_offset: bool,
        /// K_offset in ms after a Differential Koffset MAC CE. Only a PUSCH other than Msg3 reads it.
        k_offset: u16 = 10,
        /// `start_symbol` is given.
        has_start_symbol: bool,
        /// The first symbol of an occasion of a configured grant.
        start_symbol: u8 = 4,
        /// By transport block: an RV field whose value is above 3, or else 0.
        wide_rvs: [u8; 2] = 8,
        /// From here on, only of a `Placement`: the indices of the three parts' beta offsets.
        beta_offsets: [u8; 3] = 5,
        /// `scaling`.
        scaling: u8 = 2,
        /// The allocated RBs of both hops: bit n is PRB n.
        prbs: Bitmap,
        /// The symbols in which it avoids the SSB.
        ssb_symbols: u16 = 14,
        /// The SSB's first CRB.
        ssb_first_crb: u16 = 12,
        /// The CRB after its last.
        ssb_end_crb: u16 = 12,
        /// How many of its queue's latest `SlotWord`s it reads.
        slot_words: u8,
        /// Bit g: their rules of group g apply.
        avoids: u32,
    }

    /// An allocation, in the place of a descriptor. It names no context, and always has an
    /// `Extension`. The driver checks its values; the card only keeps a bad one within its record.
    Placement: 512 bits {
        /// Returned in its result.
        tag: u32,
        /// `placement`, in the place of a descriptor's format.
        kind: u8 => RingWord,
        /// Write the mask to the record slot.
        return_mask: bool,
        /// Send the result on the inline port.
        send_inline: bool,
        /// There, give the mask as `RowWord`s.
        inline_rows: bool,
        /// It must be 1.
        extended: bool,
        /// 0, or the refusal with which it completes in its turn.
        refusal: u8 => Refusal,
        /// Those that its completion starts with.
        warnings: u16,
        /// Its place among the repetitions.
        occasion: u8 = 5,
        /// The slots of its transport block, as a power of two.
        block_slots_log2: u8 = 2,
        /// It is a PUSCH.
        uplink: bool,
        /// It has transform precoding.
        precoded: bool,
        /// It is not sent.
        omitted: bool,
        /// The slot has 12 symbols.
        extended_cp: bool,
        /// Its frame.
        sfn: u16 = 10,
        /// Its slot within the frame.
        slot: u16 = 10,
        /// The CRB of PRB 0.
        first_crb: u16 = 12,
        /// Mapping type B rather than A.
        type_b: bool,
        /// S.
        start_symbol: u8 = 4,
        /// L.
        symbols: u8 = 4,
        /// The lowest allocated PRB.
        first_prb: u16 = 9,
        /// The highest.
        last_prb: u16 = 9,
        /// Their number, in each hop.
        rbs: u16 = 9,
        /// The VRB bundle size if the mapping is interleaved; else 0.
        bundle_size: u8 = 3,
        /// The PRB of VRB 0.
        interleaver_prb: u16 = 9,
        /// The number of VRBs.
        interleaver_size: u16 = 9,
        /// The RBs that the first bundle lacks.
        interleaver_missing: u8 = 2,
        /// It hops after half of its symbols.
        hops_in_slot: bool,
        /// The first PRB of each hop; without hopping, `first_prb`.
        hop_prbs: [u16; 2] = 9,
        /// Bit l: symbol l has DM-RS.
        dmrs_symbols: u16 = 14,
        /// Bit p: DM-RS port p is used.
        dmrs_ports: u32 = 24,
        /// The CDM groups without data.
        cdm_groups: u8 = 2,
        /// Their subcarriers.
        dmrs_taken: u16 = 12,
        /// Those of its own ports' groups.
        dmrs_own: u16 = 12,
        /// L_PT-RS; 0 without PT-RS.
        ptrs_every: u8 = 3,
        /// Its subcarriers, without transform precoding.
        ptrs_subcarriers: u16 = 12,
        /// K_PT-RS is 4 rather than 2.
        ptrs_every_fourth: bool,
        /// With transform precoding, its row of TS 38.211 Table 6.4.1.2.2.2-1, from 0.
        ptrs_pattern: u8 = 3,
        /// `epre-Ratio`.
        ptrs_epre_ratio: u8 = 2,
        /// n_RNTI; 0 if unknown.
        rnti: u16,
        /// The scrambler's n_ID.
        scrambling: Identity,
        /// The DM-RS's identity.
        dmrs: Identity,
        /// That of the other n_SCID, if CDM group 1 takes it.
        other: Identity,
        /// n_SCID.
        n_scid: bool,
        /// The DM-RS is a low-PAPR sequence of type 1.
        low_papr: bool,
        /// The MCS table.
        mcs_table: u8 => McsTable,
        /// TBS_LBRM in bytes; 0 if the buffer is not limited.
        lbrm_bytes: u32 = 18,
        /// By codeword. One that is not in use has no layers.
        blocks: [PlacedBlock; 2],
    }

    /// A transport block of a `Placement`.
    PlacedBlock: 56 bits {
        /// Modulation order.
        qm: u8 = 4,
        /// Target code rate × 2048.
        rate: u16 = 11,
        /// Layers.
        layers: u8 = 3,
        /// Redundancy version.
        rv: u8 = 2,
        /// Its size in bits; 0 with CSI alone.
        tbs: u32 = 21,
        /// The base graph is given.
        keeps_graph: bool,
        /// That is number 2.
        graph_2: bool,
        /// Its effective code rate is not judged.
        reserved_mcs: bool,
        /// The number of code block groups; 0 if every block is sent.
        groups: u8 = 4,
        /// Bit m: group m is sent.
        groups_sent: u8,
    }

    /// Six rules of what is reserved in a slot, for the `Placement`s that follow in its queue. It has
    /// no completion.
    SlotWord: 512 bits {
        /// Its place among the words of its slot, below 128. Word 0 begins a new slot.
        index: u32,
        /// `slot`, in the place of a descriptor's format.
        kind: u8 => RingWord,
        /// The rules. One that is not in use is 0.
        rules: [SlotRule; 6],
    }

    /// Reserved REs: a product of subcarriers, symbols and a run of CRBs.
    SlotRule: 58 bits {
        /// Bit k is subcarrier k.
        subcarriers: u16 = 12,
        /// Bit l is symbol l.
        symbols: u16 = 14,
        /// The first CRB.
        first_crb: u16 = 12,
        /// The last CRB.
        last_crb: u16 = 12,
        /// Bit 0: on even CRBs. Bit 1: on odd ones.
        parities: u8 = 2,
        /// It is NZP CSI-RS.
        nzp: bool,
        /// Its group.
        group: u8 = 5,
    }

    /// The DCI fields of a transport block, and what a retransmission inherits.
    BlockFields: 40 bits {
        /// Modulation and coding scheme.
        mcs: u8 = 6,
        /// Redundancy version.
        rv: u8 = 3,
        /// The first transmission's size in bits; 0 if not given.
        initial_tbs: u32 = 22,
        /// The first transmission's MCS.
        initial_mcs: u8 = 6,
        /// That MCS's table; 0 if it is this grant's.
        initial_table: u8 => McsTable,
    }

    /// A semi-persistent set that turns on or off.
    SetFlip: 15 bits {
        /// When, in slots after the descriptor's; 0 is an unused entry.
        slots: u8,
        /// NZP rather than ZP.
        nzp: bool,
        /// The set's id.
        set_id: u8 = 6,
    }
}

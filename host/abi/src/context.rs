//! Contexts: a configuration as the card stores it.
//!
//! A cell context holds one cell's timing in one numerology. A profile holds one channel of one
//! BWP as a UE sees it. Each is a run of sections, and each section has its pages of the
//! [pool](crate::pool) beside the one stage that reads it.

use crate::MAX_BEATS;
use crate::layout::{Bitmap, Field, layouts};
use crate::section::sections;
use nrgrid_tables::codes;
use nrgrid_tables::codes::{Channel, McsTable};

pub use crate::section::{Section, SectionInfo};

sections! {
    /// The sections of a cell context. Their shares let every cell fill them.
    CELL_SECTIONS {
        /// The numerology, and where the maps below lie in time.
        0 CELL_HEADER: [CellHeader; 1] => 16 "cell headers",
        /// By slot of the burst's half frame: the symbols that an SSB overlaps.
        1 CELL_SSB: [SlotSymbols; 320] => 160 "SSBs",
        /// By slot of its window: the first symbols of the occasions of search space 0.
        11 CELL_TYPE0: [SlotSymbols; 160] => 80 "search space 0",
        /// By slot of the TDD period: the link directions.
        16 CELL_TDD: [SlotFormat; 1280] => 320 "TDD patterns",
    }
}

sections! {
    /// The sections of a profile.
    PROFILE_SECTIONS {
        /// The BWP and the channel's parameters. DCI 1_2 and 0_0 take the second entry.
        0 PROFILE_HEADER: [ProfileHeader; 2] => 32 "profile headers",
        /// By search space id: what a DCI that is found there implies.
        2 PROFILE_DIRECTORY: [SpaceEntry; 40] => 16 "search space ids",
        /// Time-domain lists: the common one, from row 16 the dedicated one, and from row 32 that
        /// of DCI 1_2, 0_1 or 0_2.
        5 PROFILE_TDRA: [TdraRow; 96] => 32 "time-domain lists",
        /// When each search space but number 0 is monitored, four to a word.
        11 PROFILE_MONITORING: [MonitoringWord; 4] => 32 "search spaces",
        /// The CORESETs. Entry 0 is CORESET 0.
        15 PROFILE_CORESETS: [CoresetEntry; 7] => 32 "CORESETs",
        /// When each rate-match pattern applies, six to a word.
        22 PROFILE_PATTERNS: [PatternWord; 2] => 16 "rate-match patterns",
        /// By mask beat: the RBs of every pattern.
        24 PROFILE_PLANES: [PatternPlanes; MAX_BEATS] => 16 "the RBs of rate-match patterns",
        /// By subframe of 32 frames: the LTE carriers in an MBSFN subframe.
        36 PROFILE_MBSFN: [MbsfnEntry; 320] => 4 "MBSFN subframes",
        /// By CSI trigger state: its list of slot offsets.
        41 PROFILE_TRIGGERS: [TriggerEntry; 128] => 10 "CSI trigger states",
        /// Those lists, by time-domain row: 16 entries each, or 64 if a time-domain list is longer.
        42 PROFILE_REPORTS: [ReportEntry; 256] => 10 "CSI report offsets",
        /// By header and mapping type: what scrambling and coding take.
        46 PROFILE_CODING: [CodingEntry; 4] => 16 "scrambling identities",
        /// By beta_offset indicator: the beta offsets of a PUSCH.
        47 PROFILE_BETAS: [BetaEntry; 4] => 10 "beta offsets",
        /// The list for several PDSCHs or PUSCHs, with 8 entries for each row.
        48 PROFILE_SEVERAL: [TdraRow; 512] => 2 "rows of several PDSCHs or PUSCHs",
        /// By search space id: its link, if it has one.
        80 PROFILE_PARTNERS: [PartnerEntry; 40] => 2 "linked search space ids",
        /// The linked search spaces, in pairs.
        83 PROFILE_LINKS: [LinkEntry; 16] => 2 "linked search spaces",
        /// CSI-RS and LTE CRS as rules, six to a word.
        87 PROFILE_RULES: [RuleWord; 48] => 64 "CSI-RS and LTE CRS",
    }
}

/// A slot's number times `hop_reciprocal`, less this many bits, is its interval.
pub const HOP_SHIFT: u32 = 15;
/// Words in a cell context.
pub const CELL_WORDS: usize = CELL_TDD.0.end_word();
/// Words in the largest profile.
pub const PROFILE_WORDS: usize = PROFILE_RULES.0.end_word();

codes! {
    /// How the frequency-domain field is read, unless the DCI is a fallback one.
    Allocation: 2 bits {
        /// An RBG bitmap.
        Type0 = 0 "type0",
        /// A RIV.
        Type1 = 1 "type1",
        /// Either, by the top bit.
        Dynamic = 2 "dynamic",
    }
}

codes! {
    /// How a PUSCH hops.
    HopMode: 2 bits {
        /// It does not.
        Off = 0 "off",
        /// In the middle of each slot.
        IntraSlot = 1 "intra_slot",
        /// In every second interval of slots.
        InterSlot = 2 "inter_slot",
    }
}

codes! {
    /// The redundancy versions of the repetitions.
    RvOrder: 2 bits {
        /// 0, 2, 3, 1.
        All = 0 "all",
        /// 0, 3, 0, 3.
        ZeroAndThree = 1 "zero_and_three",
        /// 0, 0, 0, 0.
        Zeros = 2 "zeros",
    }
}

codes! {
    /// When a rule applies.
    Gate: 3 bits {
        /// Never: the entry is unused.
        Never = 0 "never",
        /// In the slots of its period and offset.
        Periodic = 1 "periodic",
        /// In those slots, while one of the ZP sets in `sets` is active.
        ZpSets = 2 "zp_sets",
        /// In those slots, while one of the NZP sets in `sets` is active; bit i is set
        /// 16 × `selector` + i.
        NzpSets = 3 "nzp_sets",
        /// When the bit of `sets` that the ZP CSI-RS trigger numbers is set; DCI 1_2 counts from
        /// bit 4.
        Trigger = 4 "trigger",
        /// When the bit of `sets` that the scheduling CORESET's pool numbers is set. In an MBSFN
        /// subframe of LTE carrier `selector` only symbols 0 and 1 remain.
        LteCrs = 5 "lte_crs",
    }
}

layouts! {
    /// A period of 2^`log2` slots, or five times that. Every period of NR is one of these.
    Period: 5 bits {
        /// The power of two: at most 12.
        log2: u8 = 4,
        /// Five times as long.
        times_five: bool,
    }

    /// A run of slots that repeats.
    Window: 29 bits {
        /// How often.
        period: Period,
        /// Its first slot, below the period.
        offset: u16 = 15,
        /// Its length; 0 if it does not exist.
        slots: u16 = 9,
    }

    /// Where one word of a context lies.
    PageEntry: 32 bits {
        /// A page of the word's section.
        page: u16 = 15,
        /// The card does not have the page, so its content follows the list.
        is_new: bool,
    }

    /// The head of a cell context.
    CellHeader: 512 bits {
        /// The numerology µ.
        mu: u8 = 3,
        /// The extended cyclic prefix.
        extended_cp: bool,
        /// `dmrs-TypeA-Position` is 3.
        dmrs_position_3: bool,
        /// The SS/PBCH block and CORESET multiplexing pattern; 1 without CORESET 0.
        multiplexing: u8 = 2,
        /// The SSB is of case F or G.
        ssb_case_f_or_g: bool,
        /// The first CRB that the SSB overlaps.
        ssb_first_crb: u16 = 12,
        /// The CRB after its last.
        ssb_end_crb: u16 = 12,
        /// The half frame of the burst.
        ssb: Window,
        /// The slots of search space 0.
        type0: Window,
        /// The TDD period; 1 slot in FDD.
        tdd_period: Period,
        /// The cell is TDD.
        unpaired: bool,
    }

    /// Symbols of one slot.
    SlotSymbols: 16 bits {
        /// Bit l is symbol l.
        symbols: u16 = 14,
    }

    /// The directions of one slot.
    SlotFormat: 8 bits {
        /// The first uplink symbol; the slot's length if it has none.
        first_uplink: u8 = 4,
        /// The downlink symbols at its start; 0 in FDD.
        downlink_symbols: u8 = 4,
    }

    /// The head of a profile.
    ProfileHeader: 512 bits {
        /// The DCI formats that it serves.
        channel: u8 => Channel,
        /// The first CRB of the BWP, or of the common frequency resource.
        bwp_start: u16 = 12,
        /// Its size.
        bwp_size: u16 = 9,
        /// The RIV that is sized for the initial BWP. A common search space does not scale it.
        initial_riv: RivParameters,
        /// The RIV that is sized for this BWP.
        own_riv: RivParameters,
        /// The numerology of the downlink BWP.
        pdcch_mu: u8 = 3,
        /// Another cell has PDCCHs for it.
        cross_carrier: bool,
        /// That cell's numerology.
        scheduling_mu: u8 = 3,
        /// The fallback formats, DCI 4_2 and the UE-specific search spaces that exist stay in this cell.
        schedules_itself: bool,
        /// Release 15's type B lengths apply.
        release_15: bool,
        /// The UE has `additionalDMRS-DL-Alt`.
        dmrs_alternative: bool,
        /// The symbols that any configured LTE carrier has CRS in.
        crs_symbols: u16 = 14,
        /// `xOverhead`, in REs.
        x_overhead: u8 = 5,
        /// `resourceAllocation`.
        allocation: u8 => Allocation,
        /// `rbg-Size` is `config2`.
        rbg_config2: bool,
        /// `vrb-ToPRB-Interleaver`: 2, 4, or 0 if absent.
        interleaver: u8 = 3,
        /// The aggregation factor, or `repK`.
        aggregation: u8 = 6,
        /// `mcs-Table`.
        mcs_table: u8 => McsTable,
        /// Two codewords are configured.
        two_codewords: bool,
        /// An MCS-C-RNTI is configured.
        has_mcs_c_rnti: bool,
        /// A CS-RNTI is configured.
        has_cs_rnti: bool,
        /// Bit i: pattern group i + 1 is configured.
        groups: u8 = 2,
        /// Bit i: aperiodic ZP CSI-RS set i is configured.
        zp_triggers: u8 = 4,
        /// Rows in the common time-domain list.
        common_rows: u8 = 5,
        /// Rows in the dedicated one.
        dedicated_rows: u8 = 7,
        /// The dedicated list is that of the format, from row 32.
        own_list: bool,
        /// Rows in the list for several PDSCHs or PUSCHs, which a fallback DCI does not take.
        several_rows: u8 = 7,
        /// S counts from the PDCCH, for mapping type B with K0 0.
        start_from_pdcch: bool,
        /// The width of the RV field.
        rv_bits: u8 = 2,
        /// The DCI has an antenna-port field, unless it is a fallback one.
        has_antenna_ports: bool,
        /// Words of rules in use.
        rule_words: u8 = 6,
        /// DM-RS for mapping types A and B.
        dmrs: [DmrsParameters; 2],
        /// By `sps-ConfigIndex`.
        sps: [SpsParameters; 8],
        /// What only a PUSCH has.
        uplink: UplinkParameters,
    }

    /// What a RIV counts.
    RivParameters: 19 bits {
        /// How many units there are.
        width: u16 = 9,
        /// The RBs in each.
        step: u8 = 5,
        /// The width of the field.
        bits: u8 = 5,
    }

    /// The parameters of a PUSCH.
    UplinkParameters: 156 bits {
        /// Transform precoding is enabled.
        precoded: bool,
        /// `tp-pi2BPSK`.
        pi2_bpsk: bool,
        /// The MCS table of `configuredGrantConfig`.
        cs_mcs_table: u8 => McsTable,
        /// `frequencyHopping`.
        hop_mode: u8 => HopMode,
        /// How many hop offsets there are.
        hops: u8 = 3,
        /// The offsets, modulo the BWP's size.
        hop_offsets: [u16; 4] = 9,
        /// The PRB that Msg3 counts its RBs from.
        msg3_origin: u16 = 9,
        /// 2^15 over the slots between inter-slot hops, rounded up; 0 for every slot.
        hop_reciprocal: u16 = 15,
        /// `availableSlotCounting`.
        counts_available_slots: bool,
        /// K_offset in ms: the UE's own, and that of Msg3.
        k_offsets: [u16; 2] = 10,
        /// `numberOfMsg3-RepetitionsList`, each by its place among the values that there are.
        msg3_repetitions: [u8; 4] = 3,
        /// `mcs-Msg3-Repetitions`.
        msg3_mcs: [u8; 8] = 5,
        /// In the profile of a configured grant, its period in slots, from 1 and at most 511;
        /// otherwise 0.
        period_slots: u16 = 9,
        /// That grant's `repK-RV`.
        rv_sequence: u8 => RvOrder,
        /// That grant is of type 1.
        type_1: bool,
        /// It is the profile of DCI 0_2.
        compact: bool,
    }

    /// A DM-RS configuration, with its PT-RS.
    DmrsParameters: 75 bits {
        /// Configuration type 2.
        type2: bool,
        /// `dmrs-TypeEnh`.
        enhanced: bool,
        /// `dmrs-AdditionalPosition`: 0 to 3.
        additional: u8 = 2,
        /// `maxLength` is 2.
        max_length_2: bool,
        /// PT-RS is configured.
        has_ptrs: bool,
        /// `timeDensity` is given.
        has_time_density: bool,
        /// `frequencyDensity` is given.
        has_frequency_density: bool,
        /// `timeDensity`.
        time_density: [u8; 3] = 5,
        /// `frequencyDensity`; with transform precoding, `sampleDensity`.
        rb_thresholds: [u16; 5] = 9,
        /// `resourceElementOffset`.
        re_offset: u8 = 2,
        /// `epre-Ratio`.
        epre_ratio: u8 = 2,
        /// There may be two PT-RS ports.
        two_ptrs_ports: bool,
        /// `dmrs-UplinkTransformPrecoding`.
        pi2_bpsk_dmrs: bool,
        /// With transform precoding, PT-RS is in every second symbol.
        every_second_symbol: bool,
    }

    /// An identity that may not be known.
    Identity: 17 bits {
        /// Its value.
        value: u16,
        /// It is known.
        known: bool,
    }

    /// The identities and limits of coding. An identity that is not configured is the cell's.
    CodingEntry: 128 bits {
        /// The physical cell id.
        pci: Identity,
        /// By the CORESET's pool: the scrambler's.
        scrambling: [Identity; 2],
        /// By n_SCID: the DM-RS's; with transform precoding, those of π/2-BPSK.
        dmrs: [Identity; 2],
        /// `nPUSCH-Identity`.
        pusch: Identity,
        /// Each CDM group has its own sequence.
        sequence_per_group: bool,
        /// TBS_LBRM in bytes; 0 if the buffer is not limited.
        lbrm_bytes: u32 = 18,
        /// The code block groups that this header's DCI counts, or 0.
        groups: u8 = 4,
        /// The DCI has a beta_offset indicator, unless it is a fallback one.
        dynamic_betas: bool,
        /// `scaling`.
        scaling: u8 = 2,
    }

    /// A `BetaOffsets`.
    BetaEntry: 64 bits {
        /// For up to 2, up to 11, and more HARQ-ACK bits.
        ack: [u8; 3] = 5,
        /// For up to 11, and more bits of CSI part 1.
        csi1: [u8; 2] = 5,
        /// The same for CSI part 2.
        csi2: [u8; 2] = 5,
    }

    /// An `SPS-Config`.
    SpsParameters: 6 bits {
        /// It exists.
        present: bool,
        /// Its `mcs-Table` is `qam64LowSE`.
        low_se: bool,
        /// Its own aggregation factor, or 0.
        aggregation: u8 = 4,
    }

    /// A search space, as a scheduling DCI sees it.
    SpaceEntry: 32 bits {
        /// It exists.
        present: bool,
        /// It is a common one.
        common: bool,
        /// It is the Type0-PDCCH common search space.
        type0: bool,
        /// It is the Type0A one.
        type0a: bool,
        /// A bit for each downlink `DciFormat` that it monitors; for an uplink profile, bits 0 to 2
        /// are 0_0 to 0_2.
        formats: u8 = 6,
        /// Its CORESET's entry.
        coreset: u8 = 3,
        /// That CORESET's first PRB; of two linked ones, that with the lower id.
        coreset_first_prb: u16 = 9,
        /// Its id modulo 3.
        hash_row: u8 = 2,
        /// Its pool.
        pool: bool,
        /// The first symbol that the search space monitors.
        first_symbol: u8 = 4,
        /// Its candidates of aggregation level 16; 3 stands for more too.
        level_16_candidates: u8 = 2,
        /// It is linked, or a linked one's candidate may be taken for one of its own.
        meets_link: bool,
    }

    /// The monitoring occasions of a linked search space. The n-th of one repeats the n-th of the other.
    PartnerEntry: 32 bits {
        /// Their first symbols; 0 if it is not linked.
        first_symbols: u16 = 14,
        /// Those of the other search space.
        linked_symbols: u16 = 14,
        /// Its entry among the linked search spaces.
        entry: u8 = 4,
    }

    /// Where and when a linked search space has its candidates.
    LinkEntry: 128 bits {
        /// Its CORESET's entry.
        coreset: u8 = 3,
        /// That CORESET's id modulo 3.
        hash_row: u8 = 2,
        /// Its CCEs.
        cces: u8,
        /// It has one symbol, and is not interleaved.
        narrow: bool,
        /// The search space is a common one.
        common: bool,
        /// The period.
        period: Period,
        /// The offset.
        offset: u16 = 15,
        /// Slots from the offset; 0 is an unused entry.
        duration: u16 = 15,
        /// Bit i: monitored in the i-th of every 8 of those slots.
        slots_in_group: u8,
        /// The first symbols of its occasions.
        first_symbols: u16 = 14,
        /// Its candidates of aggregation levels 1, 2, 4, 8 and 16.
        candidates: [u8; 5] = 4,
    }

    /// A row of a time-domain list.
    TdraRow: 32 bits {
        /// K0 or K2.
        k0: u8,
        /// Mapping type B.
        type_b: bool,
        /// The SLIV.
        sliv: u8 = 7,
        /// `numberOfRepetitions` or `repetitionNumber`, or 0.
        repetitions: u8 = 6,
        /// `numberOfSlotsTBoMS`, as a power of two.
        block_slots_log2: u8 = 2,
        /// In the list for several PDSCHs or PUSCHs: how many its row has, less 1.
        last_part: u8 = 3,
    }

    /// A CSI trigger state.
    TriggerEntry: 4 bits {
        /// The number of its list, from 1; 0 if it has none.
        list: u8 = 4,
    }

    /// K2 of a PUSCH with CSI alone.
    ReportEntry: 8 bits {
        /// The largest slot offset among the reports, plus 1; 0 if one of them has none.
        k2_plus_one: u8,
    }

    /// When one search space is monitored.
    Monitoring: 128 bits {
        /// Its CORESET's entry.
        coreset: u8 = 3,
        /// It is a common one.
        common: bool,
        /// The period.
        period: Period,
        /// The offset.
        offset: u16 = 15,
        /// Slots from the offset; 0 is an unused entry.
        duration: u16 = 15,
        /// Bit i: monitored in the i-th of every 8 of those slots.
        slots_in_group: u8,
        /// The first symbols of its occasions.
        first_symbols: u16 = 14,
        /// Its candidates of aggregation level 16; 3 stands for more too.
        level_16_candidates: u8 = 2,
    }

    /// Search spaces that are evaluated together.
    MonitoringWord: 512 bits {
        /// The search spaces.
        spaces: [Monitoring; 4],
    }

    /// A CORESET. Its RBs, in order, form `rows` rows of `row_rbs` each; a non-interleaved one is
    /// one row.
    CoresetEntry: 512 bits {
        /// Its RBs: bit n is PRB n.
        prbs: Bitmap,
        /// How many there are.
        rbs: u16 = 9,
        /// Its duration.
        symbols: u8 = 2,
        /// Its CCEs.
        cces: u8,
        /// R, the interleaver size.
        rows: u8 = 3,
        /// RBs in a row.
        row_rbs: u16 = 9,
        /// REG bundles in a CCE.
        bundles_per_cce: u8 = 2,
        /// RBs in a REG bundle.
        rbs_per_bundle: u8 = 3,
        /// The interleaver's cyclic shift, in RBs.
        shift_rbs: u16 = 9,
        /// The shift is a physical cell id that is not known.
        shift_unknown: bool,
        /// `precoderGranularity` is `allContiguousRBs`.
        wideband_dmrs: bool,
    }

    /// When one rate-match pattern applies.
    Pattern: 85 bits {
        /// Its symbols in the even and the odd slots.
        symbols: [u16; 2] = 14,
        /// A unit is two slots.
        two_slots: bool,
        /// The length of `present`, in slots.
        period: Period,
        /// Bit i: present in unit i.
        present: u64 = 40,
        /// Bit i: in group i + 1. The second entry is for DCI 1_2.
        groups: [u8; 2] = 2,
        /// Its symbols are those that `coreset` is monitored in.
        follows_coreset: bool,
        /// A CORESET's entry.
        coreset: u8 = 3,
    }

    /// Patterns that are evaluated together.
    PatternWord: 512 bits {
        /// The patterns.
        patterns: [Pattern; 6],
    }

    /// The three RBs of one mask beat.
    PatternPlanes: 64 bits {
        /// By pattern: bit i is the beat's RB i.
        rbs: [u8; 12] = 3,
    }

    /// One subframe.
    MbsfnEntry: 8 bits {
        /// Bit c: it is an MBSFN subframe of LTE carrier c.
        carriers: u8,
    }

    /// REs that are not available: subcarriers × symbols × a run of PRBs.
    Rule: 85 bits {
        /// Bit k is subcarrier k.
        subcarriers: u16 = 12,
        /// Bit l is symbol l.
        symbols: u16 = 14,
        /// The first PRB.
        first_prb: u16 = 9,
        /// The last PRB.
        last_prb: u16 = 9,
        /// Bit 0: on even PRBs. Bit 1: on odd ones.
        parities: u8 = 2,
        /// It is NZP CSI-RS.
        nzp: bool,
        /// When it applies.
        gate: u8 => Gate,
        /// The period.
        period: Period,
        /// The offset.
        offset: u16 = 10,
        /// See `Gate`.
        sets: u16,
        /// See `Gate`.
        selector: u8 = 3,
    }

    /// Rules that are evaluated together.
    RuleWord: 512 bits {
        /// The rules.
        rules: [Rule; 6],
    }
}

impl Period {
    /// The period of `slots`, which has to be a power of two or five times one.
    pub fn of(slots: u32) -> Self {
        let log2 = slots.trailing_zeros();
        assert!(matches!(slots >> log2, 1 | 5), "validation let a period of {slots} through");
        Self { log2: log2 as u8, times_five: slots >> log2 == 5 }
    }
}

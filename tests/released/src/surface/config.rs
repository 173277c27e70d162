//! What `nrgrid::config` had in the releases.

use super::names::*;

const _: () = {
    implements!(AckCodebook: Clone + Copy + Debug + Default + Eq + PartialEq + Send + Sync);
    const _: &[AckCodebook] =
        &[AckCodebook::SemiStatic, AckCodebook::Dynamic, AckCodebook::EnhancedDynamic];
};

const _: () = {
    implements!(BetaOffsets: Clone + Copy + Debug + Default + Eq + PartialEq + Send + Sync);
    fields!(BetaOffsets { ack: [u8; 3], csi1: [u8; 2], csi2: [u8; 2] });
};

const _: () = {
    implements!(BitmapPattern: Clone + Debug + Eq + PartialEq + Send + Sync);
    fields!(BitmapPattern { rbs: Vec<u16>, symbols: u32, two_slots: bool, units: Vec<bool> });
    fn new(rbs: impl IntoIterator<Item = u16>, symbols: u16) -> BitmapPattern {
        BitmapPattern::new(rbs, symbols)
    }
};

const _: () = {
    implements!(Broadcast: Clone + Debug + Default + Eq + PartialEq + Send + Sync);
    fields!(Broadcast {
        location: Option<(Crb, u16)>,
        mcch: BroadcastPdsch,
        mtch: Option<BroadcastPdsch>,
        sessions: Vec<GroupRnti>,
    });
};

const _: () = {
    implements!(BroadcastPdsch: Clone + Debug + Default + Eq + PartialEq + Send + Sync);
    fields!(BroadcastPdsch {
        time_allocations: Vec<TimeAllocation>,
        patterns: Vec<RateMatchPattern>,
        lte_crs: Option<LteCrs>,
        mcs_table: McsTable,
        x_overhead: u8,
        scrambling_id: Option<u16>,
        dmrs_scrambling_id: Option<u16>,
        identities_differ: bool,
    });
};

const _: () = {
    implements!(Bwp: Clone + Debug + Eq + PartialEq + Send + Sync);
    fields!(Bwp {
        id: u8,
        scs: Scs,
        extended_cp: bool,
        start: Crb,
        size: u16,
        coresets: Vec<Coreset>,
        search_spaces: Vec<SearchSpace>,
        sib1_search_space: Option<u8>,
        other_si_search_space: Option<u8>,
        paging_search_space: Option<u8>,
        ra_search_space: Option<u8>,
        common_time_allocations: Vec<TimeAllocation>,
        pdsch: Pdsch,
        sps: Vec<Sps>,
        nzp_sets: Vec<NzpSet>,
        multicast: Option<Multicast>,
        ssb: Option<NonCellDefiningSsb>,
        unified_tci: Option<UnifiedTci>,
    });
    fn new(id: u8, scs: Scs, start: Crb, size: u16) -> Bwp {
        Bwp::new(id, scs, start, size)
    }
    fn symbols_per_slot(own: &Bwp) -> u8 {
        Bwp::symbols_per_slot(own)
    }
};

const _: () = {
    implements!(Capabilities: Clone + Copy + Debug + Default + Eq + PartialEq + Send + Sync);
    fields!(Capabilities {
        additional_dmrs_dl_alt: bool,
        qcl_symbols: u16,
        beam_switch_symbols: u16,
        fdm_with_groups: bool,
        downlink_layers: Option<u8>,
        uplink_layers: Option<u8>,
        redcap: bool,
        simultaneous_rx_tx: bool,
        srs_switching_us: u16,
        csi_on_inactive_bwp: bool,
    });
};

const _: () = {
    implements!(Carrier: Clone + Copy + Debug + Eq + PartialEq + Send + Sync);
    fields!(Carrier { scs: Scs, start: Crb, size: u16 });
    fn new(scs: Scs, start: Crb, size: u16) -> Carrier {
        Carrier::new(scs, start, size)
    }
};

const _: () = {
    implements!(Cdm: Clone + Copy + Debug + Eq + Hash + PartialEq + Send + Sync);
    const _: &[Cdm] = &[Cdm::None, Cdm::Fd2, Cdm::Fd2Td2, Cdm::Fd2Td4];
};

const _: () = {
    implements!(Cell: Clone + Debug + Eq + PartialEq + Send + Sync);
    fields!(Cell {
        pci: Option<u16>,
        band: u16,
        carriers: Vec<Carrier>,
        ssb: Option<Ssb>,
        dmrs_type_a_position: u8,
        type0_pdcch: Option<Type0Pdcch>,
        tdd: Option<Tdd>,
        patterns: Vec<RateMatchPattern>,
        lte_crs: Option<LteCrs>,
        ssb_power_dbm: Option<i8>,
        k_offset: u16,
        k_mac: u16,
    });
    fn new(band: u16, carrier: Carrier) -> Cell {
        Cell::new(band, carrier)
    }
    fn is_unpaired(own: &Cell) -> bool {
        Cell::is_unpaired(own)
    }
};

const _: () = {
    implements!(Coherence: Clone + Copy + Debug + Default + Eq + PartialEq + Send + Sync);
    const _: &[Coherence] = &[Coherence::None, Coherence::Partial, Coherence::Full];
};

const _: () = {
    implements!(CompactPusch: Clone + Debug + Default + Eq + PartialEq + Send + Sync);
    fields!(CompactPusch {
        dmrs_a: UplinkDmrs,
        dmrs_b: UplinkDmrs,
        hopping: Option<Hopping>,
        hop_offsets: Vec<u16>,
        allocation: ResourceAllocation,
        granularity: u8,
        time_allocations: Vec<UplinkAllocation>,
        mcs_tables: [McsTable; 2],
        rv_bits: u8,
        has_antenna_ports: bool,
        max_layers: Option<u8>,
        uci: UciOnPusch,
    });
};

const _: () = {
    implements!(ConfigError: Clone + Debug + Display + Eq + PartialEq + Send + Sync + std::error::Error);
    fields!(ConfigError { path: String, value: String, rule: String });
};

const _: () = {
    implements!(ConfiguredGrant: Clone + Copy + Debug + Eq + PartialEq + Send + Sync);
    fields!(ConfiguredGrant {
        index: u8,
        period_symbols: u32,
        dmrs: UplinkDmrs,
        hopping: Option<Hopping>,
        allocation: ResourceAllocation,
        rbg_config2: bool,
        mcs_tables: [McsTable; 2],
        transform_precoding: Option<bool>,
        beta_offsets: BetaOffsets,
        repetitions: u8,
        rv_sequence: RvSequence,
        harq_processes: u8,
        harq_offset: u8,
        type_1: Option<StoredGrant>,
    });
    fn new(index: u8, period_symbols: u32) -> ConfiguredGrant {
        ConfiguredGrant::new(index, period_symbols)
    }
};

const _: () = {
    implements!(Coreset: Clone + Debug + Default + Eq + PartialEq + Send + Sync);
    fields!(Coreset {
        id: u8,
        groups: u64,
        rb_offset: Option<u8>,
        symbols: u8,
        interleaving: Option<Interleaving>,
        wideband_dmrs: bool,
        pool: u8,
        tci_states: Vec<u8>,
        tci_in_dci: bool,
        tci_in_dci_1_2: bool,
    });
    fn new(id: u8, groups: u64, symbols: u8) -> Coreset {
        Coreset::new(id, groups, symbols)
    }
};

const _: () = {
    implements!(Crb: Clone + Copy + Debug + Default + Eq + Hash + Ord + PartialEq + PartialOrd + Send + Sync);
    fields!(Crb { 0: u16 });
    fn build(own: Crb) -> Crb {
        Crb(own.0)
    }
};

const _: () = {
    implements!(Csi: Clone + Debug + Default + Eq + PartialEq + Send + Sync);
    fields!(Csi {
        resources: Vec<CsiResource>,
        sets: Vec<CsiSet>,
        request_bits: u8,
        has_beam_switch_r16: bool,
        trigger_states: Vec<Vec<TriggeredReport>>,
    });
};

const _: () = {
    implements!(CsiResource: Clone + Copy + Debug + Eq + PartialEq + Send + Sync);
    fields!(CsiResource {
        id: u8,
        first_symbol: u8,
        pdsch_offset_db: i8,
        sss_offset_db: Option<i8>,
        tci_state: Option<u8>,
    });
    fn new(id: u8, first_symbol: u8) -> CsiResource {
        CsiResource::new(id, first_symbol)
    }
};

const _: () = {
    implements!(CsiRs: Clone + Copy + Debug + Eq + PartialEq + Send + Sync);
    fields!(CsiRs {
        id: u8,
        row: u8,
        frequency_bits: u16,
        first_symbol: u8,
        second_symbol: Option<u8>,
        density: Density,
        start: Crb,
        rbs: u16,
        periodicity: Option<Periodicity>,
    });
    fn new(id: u8, row: u8, frequency_bits: u16, first_symbol: u8) -> CsiRs {
        CsiRs::new(id, row, frequency_bits, first_symbol)
    }
    fn row_for(ports: u8, cdm: Cdm, bitmap_bits: u8, bits_set: u8) -> Option<u8> {
        CsiRs::row_for(ports, cdm, bitmap_bits, bits_set)
    }
};

const _: () = {
    implements!(CsiSet: Clone + Debug + Default + Eq + PartialEq + Send + Sync);
    fields!(CsiSet {
        id: u8,
        resources: Vec<u8>,
        tracking: bool,
        repetition: Option<bool>,
        aperiodic: bool,
        bwp: Option<u8>,
        triggering_offset: u8,
    });
    fn new(id: u8, resources: Vec<u8>) -> CsiSet {
        CsiSet::new(id, resources)
    }
};

const _: () = {
    implements!(Dci0_2: Clone + Debug + Default + Eq + PartialEq + Send + Sync);
    fields!(Dci0_2 {
        format: UplinkFormat,
        allocation: Option<ResourceAllocation>,
        granularity: Option<u8>,
        time_allocations: u8,
        hopping: bool,
        rv_bits: Option<u8>,
        has_dai: bool,
        has_antenna_ports: bool,
        dmrs: [Dmrs; 2],
        csi_request_bits: u8,
    });
};

const _: () = {
    implements!(Dci1_2: Clone + Debug + Default + Eq + PartialEq + Send + Sync);
    fields!(Dci1_2 {
        dmrs_a: Dmrs,
        dmrs_b: Dmrs,
        interleaver: Option<u8>,
        allocation: ResourceAllocation,
        granularity: u8,
        time_allocations: Vec<TimeAllocation>,
        start_from_pdcch: bool,
        mcs_table: McsTable,
        rv_bits: u8,
        has_antenna_ports: bool,
        groups: [Vec<GroupMember>; 2],
        aperiodic_zp: Vec<ZpSet>,
    });
};

const _: () = {
    implements!(DciConfig: Clone + Debug + Default + Eq + PartialEq + Send + Sync);
    fields!(DciConfig {
        fault: Option<ConfigError>,
        unread_uplink: bool,
        supplementary_uplink: bool,
        codebook: AckCodebook,
        priority_codebook: Option<AckCodebook>,
        multicast_codebooks: Vec<AckCodebook>,
        fdmed_multicast: bool,
        total_dai: bool,
        two_sub_codebooks: bool,
        nfi_total_dai: bool,
        ul_total_dai: bool,
        dormancy_groups: u8,
        srs_offsets: u8,
        carrier_indicator: u8,
        scheduling_bwp: Option<Box<Bwp>>,
        downlink: Vec<DownlinkDci>,
        uplink: Vec<UplinkDci>,
    });
};

const _: () = {
    implements!(Density: Clone + Copy + Debug + Eq + PartialEq + Send + Sync);
    const _: &[Density] = &[Density::Even, Density::Odd, Density::One, Density::Three];
};

const _: () = {
    implements!(Dmrs: Clone + Copy + Debug + Default + Eq + PartialEq + Send + Sync);
    fields!(Dmrs {
        type2: bool,
        enhanced: bool,
        additional_position: u8,
        max_length_2: bool,
        ptrs: Option<Ptrs>,
        scrambling_ids: [Option<u16>; 2],
        sequence_per_group: bool,
    });
};

const _: () = {
    implements!(DownlinkDci: Clone + Debug + Default + Eq + PartialEq + Send + Sync);
    fields!(DownlinkDci {
        bwp: u8,
        dci_1_1: DownlinkFormat,
        dci_1_2: DownlinkFormat,
        dci_4_2: DownlinkFormat,
        tci_bits_1_2: Vec<(u8, u8)>,
        dai_bits_1_2: u8,
        k1_4_1: Vec<i8>,
        size_4_2: Option<u8>,
        feedback_by_dci: Vec<u16>,
        group_common_sizes: Vec<u8>,
        skipping_durations: u8,
        search_space_groups: u8,
    });
};

const _: () = {
    implements!(DownlinkFormat: Clone + Debug + Default + Eq + PartialEq + Send + Sync);
    fields!(DownlinkFormat {
        options: FormatOptions,
        dynamic_bundling: bool,
        pucch_resource_bits: Option<u8>,
        k1: Vec<Vec<i8>>,
        subslots: bool,
        one_shot: bool,
        type3_codebooks: u8,
        ack_retransmission: bool,
        flush_indicator: bool,
        pucch_cell: bool,
    });
};

const _: () = {
    implements!(Fault: Clone + Debug + Eq + PartialEq + Send + Sync);
    fields!(Fault { error: ConfigError, is_unknown: bool });
};

const _: () = {
    implements!(FormatOptions: Clone + Debug + Default + Eq + PartialEq + Send + Sync);
    fields!(FormatOptions {
        carrier_bits: u8,
        harq_bits: Option<u8>,
        priority: bool,
        second_tpc: bool,
        code_block_groups: u8,
        minimum_offset: bool,
        srs_request_bits: u8,
        dmrs_sequence: bool,
    });
};

const _: () = {
    implements!(GroupMember: Clone + Copy + Debug + Eq + PartialEq + Send + Sync);
    const _: fn(u8) -> GroupMember = GroupMember::Cell;
    const _: fn(u8) -> GroupMember = GroupMember::Bwp;
};

const _: () = {
    implements!(GroupRnti: Clone + Copy + Debug + Eq + PartialEq + Send + Sync);
    fields!(GroupRnti { rnti: u16, aggregation: u8 });
    fn new(rnti: u16, aggregation: u8) -> GroupRnti {
        GroupRnti::new(rnti, aggregation)
    }
};

const _: () = {
    implements!(Hopping: Clone + Copy + Debug + Eq + PartialEq + Send + Sync);
    const _: &[Hopping] = &[Hopping::IntraSlot, Hopping::InterSlot];
};

const _: () = {
    implements!(Interleaving: Clone + Copy + Debug + Eq + PartialEq + Send + Sync);
    fields!(Interleaving { bundle_size: u8, rows: u8, shift: Option<u16> });
    fn new(bundle_size: u8, rows: u8) -> Interleaving {
        Interleaving::new(bundle_size, rows)
    }
};

const _: () = {
    implements!(LteCrs: Clone + Debug + Eq + PartialEq + Send + Sync);
    fields!(LteCrs { centre: u16, rbs: u8, ports: u8, v_shift: u8, mbsfn: Vec<Mbsfn> });
    fn new(centre: u16, rbs: u8, ports: u8, v_shift: u8) -> LteCrs {
        LteCrs::new(centre, rbs, ports, v_shift)
    }
};

const _: () = {
    implements!(MappingType: Clone + Copy + Debug + Default + Eq + Hash + PartialEq + Send + Sync);
    const _: &[MappingType] = &[MappingType::A, MappingType::B];
    fn closed(own: MappingType) {
        let (MappingType::A | MappingType::B) = own;
    }
};

const _: () = {
    implements!(Mbsfn: Clone + Debug + Eq + PartialEq + Send + Sync);
    fields!(Mbsfn { period: u8, offset: u8, allocation1: Vec<bool>, allocation2: Vec<bool> });
    fn new(period: u8, offset: u8, allocation1: Vec<bool>) -> Mbsfn {
        Mbsfn::new(period, offset, allocation1)
    }
};

const _: () = {
    implements!(McsTable: Clone + Copy + Debug + Display + Eq + Hash + Ord + PartialEq + PartialOrd + Send + Sync);
    const _: &[McsTable] = &[
        McsTable::Qam64,
        McsTable::Qam256,
        McsTable::Qam64LowSe,
        McsTable::Qam1024,
        McsTable::PrecodedQam64,
        McsTable::PrecodedQam64LowSe,
    ];
    const _: &[McsTable] = McsTable::ALL;
    const fn name(own: McsTable) -> &'static str {
        McsTable::name(own)
    }
    fn meaning(own: McsTable) -> &'static str {
        McsTable::meaning(own)
    }
};

const _: () = {
    implements!(Multicast: Clone + Debug + Eq + PartialEq + Send + Sync);
    fields!(Multicast { start: Crb, size: u16, pdsch: Pdsch, x_overhead: u8, sps: Vec<Sps> });
    fn new(start: Crb, size: u16) -> Multicast {
        Multicast::new(start, size)
    }
};

const _: () = {
    implements!(NonCellDefiningSsb: Clone + Copy + Debug + Eq + PartialEq + Send + Sync);
    fields!(NonCellDefiningSsb { offset_khz: u32, period_ms: Option<u16>, time_offset_ms: u16 });
    fn new(offset_khz: u32) -> NonCellDefiningSsb {
        NonCellDefiningSsb::new(offset_khz)
    }
};

const _: () = {
    implements!(NzpSet: Clone + Debug + Eq + PartialEq + Send + Sync);
    fields!(NzpSet { id: u8, semi_persistent: bool, resources: Vec<CsiRs> });
    fn new(id: u8, resources: Vec<CsiRs>) -> NzpSet {
        NzpSet::new(id, resources)
    }
};

const _: () = {
    implements!(PatternKind: Clone + Debug + Eq + PartialEq + Send + Sync);
    const _: fn(BitmapPattern) -> PatternKind = PatternKind::Bitmaps;
    const _: fn(u8) -> PatternKind = PatternKind::Coreset;
};

const _: () = {
    implements!(Pdsch: Clone + Debug + Default + Eq + PartialEq + Send + Sync);
    fields!(Pdsch {
        dmrs_a: Dmrs,
        dmrs_b: Dmrs,
        interleaver: Option<u8>,
        allocation: ResourceAllocation,
        rbg_config2: bool,
        time_allocations: Vec<TimeAllocation>,
        multi_allocations: Vec<Vec<TimeAllocation>>,
        aggregation: u8,
        mcs_table: McsTable,
        two_codewords: bool,
        patterns: Vec<RateMatchPattern>,
        groups: [Vec<GroupMember>; 2],
        zp_resources: Vec<CsiRs>,
        periodic_zp: Vec<u8>,
        semi_persistent_zp: Vec<ZpSet>,
        aperiodic_zp: Vec<ZpSet>,
        dci_1_2: Dci1_2,
        tci_states: Vec<TciState>,
        max_layers: Option<u8>,
        scrambling_ids: [Option<u16>; 2],
    });
};

const _: () = {
    implements!(Periodicity: Clone + Copy + Debug + Eq + PartialEq + Send + Sync);
    fields!(Periodicity { period: u16, offset: u16 });
    fn new(period: u16, offset: u16) -> Periodicity {
        Periodicity::new(period, offset)
    }
};

const _: () = {
    implements!(Prb: Clone + Copy + Debug + Default + Eq + Hash + Ord + PartialEq + PartialOrd + Send + Sync);
    fields!(Prb { 0: u16 });
    fn build(own: Prb) -> Prb {
        Prb(own.0)
    }
};

const _: () = {
    implements!(PrecodedPtrs: Clone + Copy + Debug + Eq + PartialEq + Send + Sync);
    fields!(PrecodedPtrs { sample_density: [u16; 5], every_second_symbol: bool });
    fn new(sample_density: [u16; 5]) -> PrecodedPtrs {
        PrecodedPtrs::new(sample_density)
    }
};

const _: () = {
    implements!(Ptrs: Clone + Copy + Debug + Default + Eq + PartialEq + Send + Sync);
    fields!(Ptrs {
        frequency_density: Option<[u16; 2]>,
        time_density: Option<[u8; 3]>,
        re_offset: u8,
        epre_ratio: u8,
    });
};

const _: () = {
    implements!(Pusch: Clone + Debug + Default + Eq + PartialEq + Send + Sync);
    fields!(Pusch {
        dmrs_a: UplinkDmrs,
        dmrs_b: UplinkDmrs,
        hopping: Option<Hopping>,
        hop_offsets: Vec<u16>,
        hop_interval: u8,
        allocation: ResourceAllocation,
        rbg_config2: bool,
        time_allocations: Vec<UplinkAllocation>,
        time_allocations_0_1: Vec<UplinkAllocation>,
        multi_allocations: Vec<Vec<UplinkAllocation>>,
        aggregation: u8,
        counts_available_slots: bool,
        mcs_tables: [McsTable; 2],
        transform_precoding: Option<bool>,
        pi2_bpsk: bool,
        max_layers: Option<u8>,
        qam256_in_0_2: bool,
        scrambling_id: Option<u16>,
        uci: UciOnPusch,
        dci_0_2: Option<CompactPusch>,
    });
};

const _: () = {
    implements!(Qcl: Clone + Copy + Debug + Eq + PartialEq + Send + Sync);
    fields!(Qcl { kind: QclType, source: ReferenceSignal, other_cell: Option<u8> });
    fn new(kind: QclType, source: ReferenceSignal) -> Qcl {
        Qcl::new(kind, source)
    }
};

const _: () = {
    implements!(QclType: Clone + Copy + Debug + Eq + PartialEq + Send + Sync);
    const _: &[QclType] = &[QclType::A, QclType::B, QclType::C, QclType::D];
};

const _: () = {
    implements!(RateMatchPattern: Clone + Debug + Eq + PartialEq + Send + Sync);
    fields!(RateMatchPattern { id: u8, scs: Option<Scs>, kind: PatternKind });
    fn new(id: u8, kind: PatternKind) -> RateMatchPattern {
        RateMatchPattern::new(id, kind)
    }
};

const _: () = {
    implements!(ReferenceSignal: Clone + Copy + Debug + Eq + PartialEq + Send + Sync);
    const _: fn(u8) -> ReferenceSignal = ReferenceSignal::Ssb;
    const _: fn(u8) -> ReferenceSignal = ReferenceSignal::CsiRs;
};

const _: () = {
    implements!(Release: Clone + Copy + Debug + Default + Eq + Ord + PartialEq + PartialOrd + Send + Sync);
    const _: &[Release] = &[Release::R15, Release::R16, Release::R17];
};

const _: () = {
    implements!(ResourceAllocation: Clone + Copy + Debug + Eq + PartialEq + Send + Sync);
    const _: &[ResourceAllocation] =
        &[ResourceAllocation::Type0, ResourceAllocation::Type1, ResourceAllocation::DynamicSwitch];
};

const _: () = {
    implements!(RvSequence: Clone + Copy + Debug + Eq + PartialEq + Send + Sync);
    const _: &[RvSequence] = &[RvSequence::All, RvSequence::ZeroAndThree, RvSequence::Zeros];
};

const _: () = {
    implements!(Scs: Clone + Copy + Debug + Eq + Hash + Ord + PartialEq + PartialOrd + Send + Sync);
    const _: &[Scs] =
        &[Scs::Khz15, Scs::Khz30, Scs::Khz60, Scs::Khz120, Scs::Khz240, Scs::Khz480, Scs::Khz960];
    fn from_khz(khz: u32) -> Option<Scs> {
        Scs::from_khz(khz)
    }
    const fn mu(own: Scs) -> u32 {
        Scs::mu(own)
    }
    const fn khz(own: Scs) -> u32 {
        Scs::khz(own)
    }
    const fn slots_per_frame(own: Scs) -> u32 {
        Scs::slots_per_frame(own)
    }
};

const _: () = {
    implements!(SearchSpace: Clone + Debug + Eq + PartialEq + Send + Sync);
    fields!(SearchSpace {
        id: u8,
        coreset: u8,
        common: bool,
        formats: Vec<DciFormat>,
        periodicity: Periodicity,
        duration: u16,
        slots_in_group: u8,
        first_symbols: u16,
        candidates: [u8; 5],
        link: Option<u8>,
    });
    fn common(id: u8, coreset: u8) -> SearchSpace {
        SearchSpace::common(id, coreset)
    }
    fn ue_specific(id: u8, coreset: u8) -> SearchSpace {
        SearchSpace::ue_specific(id, coreset)
    }
    fn monitors(own: &SearchSpace, format: DciFormat) -> bool {
        SearchSpace::monitors(own, format)
    }
};

const _: () = {
    implements!(Sounding: Clone + Copy + Debug + Eq + PartialEq + Send + Sync);
    fields!(Sounding {
        cell: u8,
        scs: Scs,
        extended_cp: bool,
        periodicity: Periodicity,
        start_position: u8,
        symbols: u8,
    });
    fn new(cell: u8, scs: Scs, periodicity: Periodicity) -> Sounding {
        Sounding::new(cell, scs, periodicity)
    }
};

const _: () = {
    implements!(Sps: Clone + Copy + Debug + Eq + PartialEq + Send + Sync);
    fields!(Sps {
        index: u8,
        period_slots: u32,
        low_se: bool,
        aggregation: Option<u8>,
        harq_processes: u8,
        harq_offset: u8,
    });
    fn new(index: u8, period_slots: u32) -> Sps {
        Sps::new(index, period_slots)
    }
};

const _: () = {
    implements!(SrsResource: Clone + Copy + Debug + Eq + PartialEq + Send + Sync);
    fields!(SrsResource { ports: u8, ptrs_port: u8 });
    fn new(ports: u8) -> SrsResource {
        SrsResource::new(ports)
    }
};

const _: () = {
    implements!(Ssb: Clone + Copy + Debug + Eq + PartialEq + Send + Sync);
    fields!(Ssb {
        case: SsbCase,
        offset_khz: u32,
        positions: u64,
        period_ms: u16,
        half_frame: u8,
        sfn_offset: u16,
    });
    fn new(case: SsbCase, offset_khz: u32, positions: u64) -> Ssb {
        Ssb::new(case, offset_khz, positions)
    }
};

const _: () = {
    implements!(SsbCase: Clone + Copy + Debug + Eq + Hash + PartialEq + Send + Sync);
    const _: &[SsbCase] =
        &[SsbCase::A, SsbCase::B, SsbCase::C, SsbCase::D, SsbCase::E, SsbCase::F, SsbCase::G];
    fn from_letter(letter: char) -> Option<SsbCase> {
        SsbCase::from_letter(letter)
    }
    const fn scs(own: SsbCase) -> Scs {
        SsbCase::scs(own)
    }
};

const _: () = {
    implements!(StoredGrant: Clone + Copy + Debug + Default + Eq + PartialEq + Send + Sync);
    fields!(StoredGrant {
        reference_sfn: u16,
        offset: u16,
        tdra: u8,
        fdra: u32,
        antenna_ports: u8,
        dmrs_init: bool,
        precoding: u8,
        sri: u8,
        mcs: u8,
        hop_offset: Option<u16>,
    });
};

const _: () = {
    implements!(TciState: Clone + Debug + Eq + PartialEq + Send + Sync);
    fields!(TciState { id: u8, qcl: Vec<Qcl> });
    fn new(id: u8, qcl: Vec<Qcl>) -> TciState {
        TciState::new(id, qcl)
    }
};

const _: () = {
    implements!(Tdd: Clone + Copy + Debug + Eq + PartialEq + Send + Sync);
    fields!(Tdd { scs: Scs, pattern1: TddPattern, pattern2: Option<TddPattern> });
    fn new(scs: Scs, pattern1: TddPattern) -> Tdd {
        Tdd::new(scs, pattern1)
    }
};

const _: () = {
    implements!(TddPattern: Clone + Copy + Debug + Eq + PartialEq + Send + Sync);
    fields!(TddPattern {
        period_us: u16,
        downlink_slots: u16,
        downlink_symbols: u8,
        uplink_slots: u16,
        uplink_symbols: u8,
    });
    fn new(period_us: u16, downlink: (u16, u8), uplink: (u16, u8)) -> TddPattern {
        TddPattern::new(period_us, downlink, uplink)
    }
};

const _: () = {
    implements!(TddSlot: Clone + Copy + Debug + Eq + PartialEq + Send + Sync);
    fields!(TddSlot { index: u16, downlink_symbols: u8, uplink_symbols: u8 });
    fn new(index: u16, downlink_symbols: u8, uplink_symbols: u8) -> TddSlot {
        TddSlot::new(index, downlink_symbols, uplink_symbols)
    }
};

const _: () = {
    implements!(TimeAllocation: Clone + Copy + Debug + Eq + PartialEq + Send + Sync);
    fields!(TimeAllocation { k0: u8, mapping: MappingType, sliv: u8, repetitions: Option<u8> });
    fn new(k0: u8, mapping: MappingType, sliv: u8) -> TimeAllocation {
        TimeAllocation::new(k0, mapping, sliv)
    }
    fn from_symbols(k0: u8, mapping: MappingType, start: u8, length: u8) -> Option<TimeAllocation> {
        TimeAllocation::from_symbols(k0, mapping, start, length)
    }
};

const _: () = {
    implements!(Transmission: Clone + Copy + Debug + Default + Eq + PartialEq + Send + Sync);
    const _: &[Transmission] =
        &[Transmission::OnePort, Transmission::Codebook, Transmission::NonCodebook];
};

const _: () = {
    implements!(TriggeredReport: Clone + Debug + Default + Eq + PartialEq + Send + Sync);
    fields!(TriggeredReport {
        id: u8,
        slot_offsets: Vec<u8>,
        slot_offsets_0_2: Option<Vec<u8>>,
        channel_set: Option<u8>,
        interference_set: Option<u8>,
        im_set: Option<u8>,
        bwp: Option<u8>,
        tci_states: Vec<u8>,
    });
    fn new(id: u8, slot_offsets: Vec<u8>) -> TriggeredReport {
        TriggeredReport::new(id, slot_offsets)
    }
};

const _: () = {
    implements!(Type0Pdcch: Clone + Copy + Debug + Eq + PartialEq + Send + Sync);
    fields!(Type0Pdcch { coreset: u8, search_space: Option<u8> });
    fn new(coreset: u8, search_space: Option<u8>) -> Type0Pdcch {
        Type0Pdcch::new(coreset, search_space)
    }
};

const _: () = {
    implements!(UciOnPusch: Clone + Copy + Debug + Default + Eq + PartialEq + Send + Sync);
    fields!(UciOnPusch { dynamic: bool, beta_offsets: [BetaOffsets; 4], scaling: u8 });
};

const _: () = {
    implements!(UeConfig: Clone + Debug + Eq + PartialEq + Send + Sync);
    fields!(UeConfig {
        cell: Cell,
        bwps: Vec<Bwp>,
        first_active_bwp: u8,
        c_rnti: Option<u16>,
        cs_rnti: Option<u16>,
        mcs_c_rnti: Option<u16>,
        x_overhead: u8,
        patterns: Vec<RateMatchPattern>,
        lte_crs: Vec<LteCrs>,
        lte_crs_list2: Vec<LteCrs>,
        has_crs_list4: bool,
        crs_per_coreset_pool: bool,
        tdd_slots: Vec<TddSlot>,
        release: Release,
        capabilities: Capabilities,
        uplink: Option<Uplink>,
        scheduling_scs: Option<Scs>,
        schedules_itself: bool,
        default_beam_across_carriers: bool,
        soundings: Vec<Sounding>,
        processing_type_2: bool,
        other_pucch_scs: Option<Scs>,
        differential_k_offset: u8,
        g_rntis: Vec<GroupRnti>,
        g_cs_rntis: Vec<u16>,
        broadcast: Option<Broadcast>,
        csi: Csi,
        dci: DciConfig,
        harq_processes: u8,
        max_layers: Option<u8>,
        code_block_groups: Option<u8>,
        faults: Vec<Fault>,
    });
    fn new(cell: Cell, initial_bwp: Bwp) -> UeConfig {
        UeConfig::new(cell, initial_bwp)
    }
    fn pucch_scs(own: &UeConfig, id: Option<u8>) -> Option<Scs> {
        UeConfig::pucch_scs(own, id)
    }
    fn bwp(own: &UeConfig, id: Option<u8>) -> Option<&Bwp> {
        UeConfig::bwp(own, id)
    }
    fn validate(own: &UeConfig) -> Result<Vec<ConfigError>, ConfigError> {
        UeConfig::validate(own)
    }
};

const _: () = {
    implements!(UnifiedTci: Clone + Debug + Default + Eq + PartialEq + Send + Sync);
    fields!(UnifiedTci { application_symbols: u16, coresets: Vec<u8> });
};

const _: () = {
    implements!(Uplink: Clone + Debug + Eq + PartialEq + Send + Sync);
    fields!(Uplink {
        carriers: Vec<Carrier>,
        bwps: Vec<UplinkBwp>,
        first_active_bwp: u8,
        x_overhead: u8,
        max_layers: Option<u8>,
        code_block_groups: Option<u8>,
        limited_buffer: bool,
        harq_processes: u8,
    });
    fn new(carrier: Carrier, initial_bwp: UplinkBwp) -> Uplink {
        Uplink::new(carrier, initial_bwp)
    }
    fn bwp(own: &Uplink, id: Option<u8>) -> Option<&UplinkBwp> {
        Uplink::bwp(own, id)
    }
};

const _: () = {
    implements!(UplinkAllocation: Clone + Copy + Debug + Eq + PartialEq + Send + Sync);
    fields!(UplinkAllocation {
        k2: Option<u8>,
        mapping: MappingType,
        sliv: u8,
        repetitions: Option<u8>,
        block_slots: u8,
    });
    fn new(k2: Option<u8>, mapping: MappingType, sliv: u8) -> UplinkAllocation {
        UplinkAllocation::new(k2, mapping, sliv)
    }
};

const _: () = {
    implements!(UplinkBwp: Clone + Debug + Eq + PartialEq + Send + Sync);
    fields!(UplinkBwp {
        id: u8,
        scs: Scs,
        extended_cp: bool,
        start: Crb,
        size: u16,
        msg3_transform_precoding: bool,
        common_time_allocations: Vec<UplinkAllocation>,
        pusch: Pusch,
        configured_grant_mcs_tables: [McsTable; 2],
        msg3_repetitions: [u8; 4],
        msg3_mcs: [u8; 8],
        configured_grants: Vec<ConfiguredGrant>,
    });
    fn new(id: u8, scs: Scs, start: Crb, size: u16) -> UplinkBwp {
        UplinkBwp::new(id, scs, start, size)
    }
    fn configured_grant(own: &UplinkBwp, index: u8) -> Option<&ConfiguredGrant> {
        UplinkBwp::configured_grant(own, index)
    }
};

const _: () = {
    implements!(UplinkDci: Clone + Debug + Default + Eq + PartialEq + Send + Sync);
    fields!(UplinkDci {
        bwp: u8,
        transmission: Transmission,
        full_power_mode_1: bool,
        dci_0_1: UplinkFormat,
        dci_0_2: Dci0_2,
    });
};

const _: () = {
    implements!(UplinkDmrs: Clone + Copy + Debug + Default + Eq + PartialEq + Send + Sync);
    fields!(UplinkDmrs {
        dmrs: Dmrs,
        two_ptrs_ports: bool,
        precoded_ptrs: Option<PrecodedPtrs>,
        pi2_bpsk_dmrs: bool,
        pi2_bpsk_scrambling_ids: [Option<u16>; 2],
        pusch_identity: Option<u16>,
    });
};

const _: () = {
    implements!(UplinkFormat: Clone + Debug + Default + Eq + PartialEq + Send + Sync);
    fields!(UplinkFormat {
        options: FormatOptions,
        srs: Vec<SrsResource>,
        coherence: Coherence,
        max_layers: Option<u8>,
        beta_offsets: u8,
        open_loop_bits: u8,
        invalid_symbols: bool,
    });
};

const _: () = {
    implements!(ZpSet: Clone + Debug + Eq + PartialEq + Send + Sync);
    fields!(ZpSet { id: u8, resources: Vec<u8> });
    fn new(id: u8, resources: Vec<u8>) -> ZpSet {
        ZpSet::new(id, resources)
    }
};

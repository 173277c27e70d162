//! What `nrgrid` had in the releases.

use super::names::*;

const _: () = {
    implements!(ActiveSets: Clone + Copy + Debug + Default + Eq + PartialEq + Send + Sync);
};

const _: () = {
    implements!(AllocationRequest: Clone + Copy + Debug + Send + Sync);
    fields!(AllocationRequest {
        allocation: allocation::Allocation,
        tag: u64,
        return_mask: bool,
        send_inline: bool,
        inline_rows: bool,
    });
    fn new(allocation: allocation::Allocation, tag: u64) -> AllocationRequest {
        AllocationRequest::new(allocation, tag)
    }
};

const _: () = {
    implements!(CardInfo: Clone + Debug + Eq + PartialEq + Send + Sync);
    fields!(CardInfo {
        address: String,
        driver: Option<String>,
        iommu_group: Option<u32>,
        numa_node: Option<u32>,
        obstacles: Vec<Obstacle>,
    });
};

const _: () = {
    implements!(CodeBlockGroups: Clone + Copy + Debug + Eq + PartialEq + Send + Sync);
    fields!(CodeBlockGroups { count: u8, sent: u8 });
    fn new(count: u8, sent: u8) -> CodeBlockGroups {
        CodeBlockGroups::new(count, sent)
    }
    fn blocks(own: &CodeBlockGroups, group: u8, code_blocks: u16) -> Range<u16> {
        CodeBlockGroups::blocks(own, group, code_blocks)
    }
};

const _: () = {
    implements!(Codeword: Clone + Copy + Debug + Default + Eq + PartialEq + Send + Sync);
    fields!(Codeword {
        mcs_table: McsTable,
        qm: u8,
        rate_x2048: u16,
        layers: u8,
        tbs: u32,
        g: u32,
        rv: u8,
        base_graph: u8,
        code_blocks: u16,
        ldpc: Option<Ldpc>,
        c_init: Option<u32>,
    });
    fn block_bits(own: &Codeword) -> impl Iterator<Item = u32> {
        Codeword::block_bits(own)
    }
};

const _: () = {
    implements!(Comb: Clone + Copy + Debug + Default + Eq + PartialEq + Send + Sync);
    fields!(Comb { symbol: u8, step: u16, count: u16 });
};

const _: () = {
    implements!(Completion<'static>: Clone + Copy + Debug + Send + Sync);
    fields!(Completion<'static> {
        tag: u64,
        last: bool,
        result: Result<&'static Occasion, Refusal>,
        mask: Option<Mask<'static>>,
        rows: Option<Rows<'static>>,
    });
};

const _: () = {
    implements!(Counters: Clone + Copy + Debug + Default + Eq + PartialEq + Send + Sync);
    fields!(Counters {
        submitted: u64,
        completed: u64,
        refused: u64,
        full: u64,
        interrupts: u64,
        missed_interrupts: u64,
        restarts: u64,
        failed_over: bool,
        stood_in: u64,
    });
};

const _: () = {
    implements!(CrbSet: Clone + Copy + Debug + Default + Eq + PartialEq + Send + Sync);
    fn new(first: Crb, words: [u64; 5]) -> CrbSet {
        CrbSet::new(first, words)
    }
    fn from_offsets(first: Crb, offsets: impl IntoIterator<Item = u16>) -> Option<CrbSet> {
        CrbSet::from_offsets(first, offsets)
    }
    fn words(own: &CrbSet) -> (Crb, [u64; 5]) {
        CrbSet::words(own)
    }
    fn count(own: &CrbSet) -> u16 {
        CrbSet::count(own)
    }
    fn iter(own: &CrbSet) -> impl Iterator<Item = Crb> + '_ {
        CrbSet::iter(own)
    }
};

const _: () = {
    implements!(DciFormat: Clone + Copy + Debug + Display + Eq + Hash + Ord + PartialEq + PartialOrd + Send + Sync);
    const _: &[DciFormat] = &[
        DciFormat::Dl1_0,
        DciFormat::Dl1_1,
        DciFormat::Dl1_2,
        DciFormat::Dl4_0,
        DciFormat::Dl4_1,
        DciFormat::Dl4_2,
        DciFormat::Ul0_0,
        DciFormat::Ul0_1,
        DciFormat::Ul0_2,
    ];
    const _: &[DciFormat] = DciFormat::ALL;
    const fn name(own: DciFormat) -> &'static str {
        DciFormat::name(own)
    }
    fn meaning(own: DciFormat) -> &'static str {
        DciFormat::meaning(own)
    }
    const fn is_uplink(own: DciFormat) -> bool {
        DciFormat::is_uplink(own)
    }
};

const _: () = {
    implements!(Device: Clone + Debug + Send + Sync);
    fn open(engine: Engine) -> Result<Device, Error> {
        Device::open(engine)
    }
    fn open_with(engine: Engine, options: &Options) -> Result<Device, Error> {
        Device::open_with(engine, options)
    }
    fn configure(own: &Device, config: &UeConfig) -> Result<Ue, Error> {
        Device::configure(own, config)
    }
    fn queue(own: &Device) -> Result<Queue, Error> {
        Device::queue(own)
    }
    fn direct(own: &Device) -> Direct {
        Device::direct(own)
    }
    fn reset(own: &Device) -> Result<(), Error> {
        Device::reset(own)
    }
    fn health(own: &Device) -> Option<Health> {
        Device::health(own)
    }
    fn clear_health(own: &Device) -> Result<(), Error> {
        Device::clear_health(own)
    }
};

const _: () = {
    implements!(DeviceError: Debug + Display + Send + Sync + std::error::Error);
    const _: fn(u32) -> DeviceError = DeviceError::WrongIdentity;
    const _: fn(u16) -> DeviceError = DeviceError::WrongVersion;
    const _: fn(std::io::Error) -> DeviceError = DeviceError::Memory;
    const _: fn(&'static str) -> DeviceError = DeviceError::Exhausted;
    const _: fn(&'static str) -> DeviceError = DeviceError::Bus;
    const _: fn(&'static str) -> DeviceError = DeviceError::Timeout;
    const _: fn(&'static str) -> DeviceError = DeviceError::Corrupt;
    const _: fn(&'static str) -> DeviceError = DeviceError::Missing;
    const _: fn(String) -> DeviceError = DeviceError::Unavailable;
    const _: fn(u32) -> DeviceError = DeviceError::SelfTest;
    const _: fn(std::io::Error) -> DeviceError = DeviceError::Reset;
    const _: &[DeviceError] = &[DeviceError::Lost];
};

const _: () = {
    implements!(Direct: Debug + Send + Sync);
    fn resolve(
        own: &mut Direct,
        ue: &Ue,
        grant: &Grant,
        each: impl FnMut(&Completion<'_>),
    ) -> Result<usize, Error> {
        Direct::resolve(own, ue, grant, each)
    }
    fn place<'own>(
        own: &'own mut Direct,
        slot: &Reservations,
        allocation: &allocation::Allocation,
    ) -> Completion<'own> {
        Direct::place(own, slot, allocation)
    }
};

const _: () = {
    implements!(DmrsSequence: Clone + Copy + Debug + Default + Eq + PartialEq + Send + Sync);
    fields!(DmrsSequence {
        identity: u16,
        n_scid: bool,
        other_identity: Option<u16>,
        c_init: Option<u32>,
    });
};

const _: () = {
    implements!(Engine: Clone + Copy + Debug + Eq + PartialEq + Send + Sync);
    const _: &[Engine] = &[Engine::Model, Engine::Cpu, Engine::Sim, Engine::Vfio];
};

const _: () = {
    implements!(Error: Debug + Display + From<ConfigError> + From<DeviceError> + Send + Sync + std::error::Error);
    const _: fn(ConfigError) -> Error = Error::Config;
    const _: fn(DeviceError) -> Error = Error::Device;
    const _: fn(&'static str) -> Error = Error::NotBuilt;
    const _: fn(String) -> Error = Error::Simd;
    const _: &[Error] = &[Error::ForeignUe];
};

const _: () = {
    implements!(Event: Clone + Debug + Eq + PartialEq + Send + Sync);
    fields!(Event { cycle: u64, message: String });
};

const _: () = {
    implements!(Extension<'static>: Clone + Copy + Debug + Eq + PartialEq + Send + Sync);
    fn groups(size_code: u8, mask: u32) -> Extension<'static> {
        Extension::Groups { size_code, mask }
    }
    const _: fn(&'static [[u8; 2]]) -> Extension<'static> = Extension::Ranges;
};

const _: () = {
    implements!(Fronthaul: Clone + Copy + Debug + Eq + PartialEq + Send + Sync);
    fields!(Fronthaul {
        first_crb: Crb,
        every_other_prb: bool,
        extension_6: bool,
        extension_12_ranges: u8,
    });
    fn new(first_crb: Crb) -> Fronthaul {
        Fronthaul::new(first_crb)
    }
};

const _: () = {
    implements!(Grant: Clone + Copy + Debug + Eq + PartialEq + Send + Sync);
    fields!(Grant {
        sfn: u16,
        slot: u16,
        format: DciFormat,
        rnti_type: RntiType,
        rnti: Option<u16>,
        bwp: Option<u8>,
        search_space: Option<u8>,
        pdcch: Option<Pdcch>,
        pdcch_symbol: Option<u8>,
        pdcch_scs: Option<Scs>,
        fdra: u32,
        scaled_riv: bool,
        tdra: u8,
        vrb_interleaved: bool,
        rate_match: u8,
        zp_trigger: u8,
        antenna_ports: u8,
        tb_scaling: u8,
        si_indicator: bool,
        ndi: bool,
        earlier_ndis: u8,
        block: TransportBlock,
        second_block: Option<TransportBlock>,
        sps: bool,
        sps_index: u8,
        start_symbol: Option<u8>,
        hopping: bool,
        rar: bool,
        msg3_repeated: bool,
        layers: u8,
        ptrs_layer: u8,
        second_ptrs_layer: Option<u8>,
        csi_only: bool,
        csi_request: u8,
        uci: UciBits,
        beta_offset: u8,
        dmrs_init: bool,
        cbgti: Option<u16>,
        tci: u8,
        harq: u8,
        k1: Option<u8>,
        order_coreset: Option<u8>,
        autonomous_si: bool,
        active_sets: ActiveSets,
    });
    fn fdra_for(own: &Grant, ue: &UeConfig, start: u16, count: u16) -> Option<u32> {
        Grant::fdra_for(own, ue, start, count)
    }
    fn fdra_with_hop(own: &Grant, ue: &UeConfig, start: u16, count: u16, hop: u8) -> Option<u32> {
        Grant::fdra_with_hop(own, ue, start, count, hop)
    }
    fn new(format: DciFormat, sfn: u16, slot: u16) -> Grant {
        Grant::new(format, sfn, slot)
    }
};

const _: () = {
    implements!(GridLayout: Clone + Copy + Debug + Eq + PartialEq + Send + Sync);
    fields!(GridLayout { first_crb: Crb, stride: usize });
    fn new(first_crb: Crb, stride: usize) -> GridLayout {
        GridLayout::new(first_crb, stride)
    }
};

const _: () = {
    implements!(Health: Clone + Debug + Eq + PartialEq + Send + Sync);
    fields!(Health {
        self_test_passed: bool,
        self_test_grants: u32,
        heartbeat: u32,
        completed: Vec<u32>,
        hung_queues: Vec<u8>,
        hangs: u32,
        bus_errors: u32,
        inline_stalls: u32,
        log: Vec<Event>,
    });
};

const _: () = {
    implements!(Hops: Clone + Copy + Debug + Default + Eq + PartialEq + Send + Sync);
    fields!(Hops { second_symbol: u8, first_prbs: [Prb; 2], rbs: u16 });
};

const _: () = {
    implements!(InitialTransmission: Clone + Copy + Debug + Eq + PartialEq + Send + Sync);
    fields!(InitialTransmission { tbs: u32, mcs: u8, mcs_table: Option<McsTable> });
    fn new(tbs: u32, mcs: u8) -> InitialTransmission {
        InitialTransmission::new(tbs, mcs)
    }
};

const _: () = {
    implements!(Interleaver: Clone + Copy + Debug + Eq + PartialEq + Send + Sync);
    fields!(Interleaver { first_prb: Prb, size: u16, bundle_size: u8, missing: u8 });
    fn new(first_prb: Prb, size: u16, bundle_size: u8, aligned_to: Crb) -> Interleaver {
        Interleaver::new(first_prb, size, bundle_size, aligned_to)
    }
    fn prb(own: &Interleaver, vrb: u16) -> Prb {
        Interleaver::prb(own, vrb)
    }
};

const _: () = {
    implements!(Ldpc: Clone + Copy + Debug + Default + Eq + PartialEq + Send + Sync);
    fields!(Ldpc {
        tb_crc: u8,
        zc: u16,
        k: u16,
        filler: u16,
        n_cb: u16,
        k0: u16,
        e_low: u32,
        e_high: u32,
        blocks_low: u16,
        blocks_sent: u16,
        groups: Option<CodeBlockGroups>,
    });
};

const _: () = {
    implements!(Mask<'static>: Clone + Copy + Debug + Send + Sync);
    fn interleaved<'a>(own: Mask<'a>, interleaver: Option<Interleaver>) -> Mask<'a> {
        Mask::interleaved(own, interleaver)
    }
    fn subcarriers<'a>(own: &Mask<'a>, prb: Prb, symbol: u8) -> u16 {
        Mask::subcarriers(own, prb, symbol)
    }
    fn words<'a>(own: &Mask<'a>) -> (Prb, &'a [[u64; 8]]) {
        Mask::words(own)
    }
    fn from_words<'a>(first: Prb, words: &'a [[u64; 8]]) -> Mask<'a> {
        Mask::from_words(first, words)
    }
    fn indices<'a>(own: Mask<'a>) -> impl Iterator<Item = (u8, u16)> {
        Mask::indices(own)
    }
    fn sections<'a>(own: Mask<'a>) -> impl Iterator<Item = Section> {
        Mask::sections(own)
    }
};

const _: () = {
    implements!(Obstacle: Clone + Debug + Eq + PartialEq + Send + Sync);
    fields!(Obstacle { problem: String, remedy: String });
};

const _: () = {
    implements!(Occasion: Clone + Copy + Debug + Default + Eq + PartialEq + Send + Sync);
    fields!(Occasion {
        index: u8,
        sfn: u16,
        slot: u16,
        omitted: bool,
        warnings: Warnings,
        mapping_type: MappingType,
        start_symbol: u8,
        symbols: u8,
        prbs: PrbSet,
        first_crb: Crb,
        dmrs_symbols: u16,
        dmrs_ports: u16,
        ptrs_symbols: u16,
        dmrs_epre_ratio: i16,
        ptrs_epre_ratio: Option<i16>,
        hops: Option<Hops>,
        transform_precoding: bool,
        data_res: u32,
        codeword: Codeword,
        second_codeword: Option<Codeword>,
        extended_cp: bool,
        interleaver: Option<Interleaver>,
        dmrs_sequence: Option<DmrsSequence>,
        uci: Option<Uci>,
        dmrs_ports_above_15: u8,
    });
    fn codewords(own: &Occasion) -> impl Iterator<Item = &Codeword> {
        Occasion::codewords(own)
    }
    fn dmrs_port_mask(own: &Occasion) -> u32 {
        Occasion::dmrs_port_mask(own)
    }
    fn mapping_order(own: &Occasion) -> impl Iterator<Item = Prb> {
        Occasion::mapping_order(own)
    }
    fn dmrs_c_init(own: &Occasion, symbol: u8, cdm_group: u8) -> Option<u32> {
        Occasion::dmrs_c_init(own, symbol, cdm_group)
    }
};

const _: () = {
    implements!(Options: Clone + Debug + Default + Eq + PartialEq + Send + Sync);
    fields!(Options {
        address: Option<String>,
        deadline: Duration,
        failover: bool,
        simd: Option<String>,
    });
};

const _: () = {
    implements!(OranSection<'static>: Clone + Copy + Debug + Eq + PartialEq + Send + Sync);
    fields!(OranSection<'static> {
        first_prb: u16,
        prbs: u8,
        every_other_prb: bool,
        re_mask: u16,
        symbols: u16,
        extension: Option<Extension<'static>>,
    });
    fn first_symbol<'a>(own: &OranSection<'a>) -> u8 {
        OranSection::first_symbol(own)
    }
    fn symbol_count<'a>(own: &OranSection<'a>) -> u8 {
        OranSection::symbol_count(own)
    }
};

const _: () = {
    implements!(Pdcch: Clone + Copy + Debug + Eq + PartialEq + Send + Sync);
    fields!(Pdcch { cce: u8, aggregation_level: u8 });
    fn new(cce: u8, aggregation_level: u8) -> Pdcch {
        Pdcch::new(cce, aggregation_level)
    }
};

const _: () = {
    implements!(PrbSet: Clone + Copy + Debug + Default + Eq + PartialEq + Send + Sync);
    fn span(own: &PrbSet) -> Range<u16> {
        PrbSet::span(own)
    }
    fn contains(own: &PrbSet, prb: Prb) -> bool {
        PrbSet::contains(own, prb)
    }
    fn count(own: &PrbSet) -> u16 {
        PrbSet::count(own)
    }
    fn iter(own: &PrbSet) -> impl Iterator<Item = Prb> + '_ {
        PrbSet::iter(own)
    }
    fn words(own: &PrbSet) -> [u64; 5] {
        PrbSet::words(own)
    }
    fn from_words(words: [u64; 5]) -> PrbSet {
        PrbSet::from_words(words)
    }
    fn from_prbs(prbs: impl IntoIterator<Item = Prb>) -> Option<PrbSet> {
        PrbSet::from_prbs(prbs)
    }
};

const _: () = {
    implements!(Queue: Debug + Send + Sync);
    fn deliver_rows(own: &mut Queue) {
        Queue::deliver_rows(own)
    }
    fn submit(own: &mut Queue, requests: &[Request<'_>]) -> Result<usize, Error> {
        Queue::submit(own, requests)
    }
    fn submit_allocations(
        own: &mut Queue,
        slot: &Reservations,
        requests: &[AllocationRequest],
    ) -> Result<usize, Error> {
        Queue::submit_allocations(own, slot, requests)
    }
    fn poll(own: &mut Queue, limit: usize, each: impl FnMut(&Completion<'_>)) -> usize {
        Queue::poll(own, limit, each)
    }
    fn wait(own: &mut Queue, timeout: Duration) -> bool {
        Queue::wait(own, timeout)
    }
    fn in_flight(own: &Queue) -> usize {
        Queue::in_flight(own)
    }
    fn counters(own: &Queue) -> Counters {
        Queue::counters(own)
    }
};

const _: () = {
    implements!(Refusal: Clone + Copy + Debug + Display + Eq + Hash + Ord + PartialEq + PartialOrd + Send + Sync + std::error::Error);
    const _: &[Refusal] = &[
        Refusal::BusError,
        Refusal::MalformedDescriptor,
        Refusal::UnknownBwp,
        Refusal::UnconfiguredFormat,
        Refusal::InvalidRntiType,
        Refusal::InvalidSlot,
        Refusal::UnknownSearchSpace,
        Refusal::UnknownSpsConfig,
        Refusal::TooManySetChanges,
        Refusal::InvalidRateMatch,
        Refusal::InvalidZpTrigger,
        Refusal::InvalidTbScaling,
        Refusal::InvalidTdra,
        Refusal::InvalidStartAndLength,
        Refusal::InvalidMcsOrRv,
        Refusal::NoTransportBlock,
        Refusal::InvalidAntennaPorts,
        Refusal::ReservedMcs,
        Refusal::InvalidModulation,
        Refusal::InvalidFdra,
        Refusal::OutsideBwp,
        Refusal::InvalidPdcch,
        Refusal::UnknownPci,
        Refusal::UnknownRnti,
        Refusal::InvalidDmrs,
        Refusal::DmrsBlocked,
        Refusal::InvalidPtrsPort,
        Refusal::NoResourceElements,
        Refusal::SiTbsTooLarge,
        Refusal::InvalidLayers,
        Refusal::InvalidDftSize,
        Refusal::InvalidCsiRequest,
        Refusal::InlineStalled,
        Refusal::DeviceLost,
        Refusal::Configuration,
        Refusal::InvalidCbgti,
        Refusal::InvalidUci,
        Refusal::UciDoesNotFit,
        Refusal::InvalidBwp,
        Refusal::InvalidRbs,
        Refusal::InvalidSymbols,
        Refusal::InvalidPrecoding,
        Refusal::InvalidDmrsSymbols,
        Refusal::InvalidDmrsPorts,
        Refusal::InvalidPtrs,
        Refusal::InvalidQm,
        Refusal::InvalidCodeRate,
        Refusal::InvalidRv,
        Refusal::InvalidTbs,
        Refusal::InvalidBaseGraph,
        Refusal::InvalidTbsLbrm,
        Refusal::InvalidScramblingId,
        Refusal::InvalidRepetition,
        Refusal::InvalidBlockSlots,
        Refusal::NoAvailableSlot,
    ];
    const _: &[Refusal] = Refusal::ALL;
    const fn name(own: Refusal) -> &'static str {
        Refusal::name(own)
    }
    fn meaning(own: Refusal) -> &'static str {
        Refusal::meaning(own)
    }
};

const _: () = {
    implements!(Request<'static>: Clone + Copy + Debug + Send + Sync);
    fields!(Request<'static> {
        ue: &'static Ue,
        grant: Grant,
        tag: u64,
        return_mask: bool,
        send_inline: bool,
        inline_rows: bool,
    });
    fn new<'a>(ue: &'a Ue, grant: Grant, tag: u64) -> Request<'a> {
        Request::new(ue, grant, tag)
    }
};

const _: () = {
    implements!(Reservation: Clone + Copy + Debug + Eq + PartialEq + Send + Sync);
    fn ssb(start: Crb, rbs: u16, symbols: u16) -> Reservation {
        Reservation::Ssb { start, rbs, symbols }
    }
    fn pattern(rbs: CrbSet, symbols: u16) -> Reservation {
        Reservation::Pattern { rbs, symbols }
    }
    fn coreset(rbs: CrbSet, symbols: u16) -> Reservation {
        Reservation::Coreset { rbs, symbols }
    }
    fn pdcch(
        rbs: CrbSet,
        first_symbol: u8,
        duration: u8,
        interleaving: Option<Interleaving>,
        wideband_dmrs: bool,
        cce: u8,
        aggregation_level: u8,
    ) -> Reservation {
        Reservation::Pdcch {
            rbs,
            first_symbol,
            duration,
            interleaving,
            wideband_dmrs,
            cce,
            aggregation_level,
        }
    }
    fn ltecrs(centre: u16, rbs: u8, ports: u8, v_shift: u8, mbsfn: bool) -> Reservation {
        Reservation::LteCrs { centre, rbs, ports, v_shift, mbsfn }
    }
    fn csirs(resource: CsiRs, zero_power: bool) -> Reservation {
        Reservation::CsiRs { resource, zero_power }
    }
    fn check(own: &Reservation) -> Result<(), ReservationError> {
        Reservation::check(own)
    }
};

const _: () = {
    implements!(ReservationError: Clone + Copy + Debug + Display + Eq + PartialEq + Send + Sync + std::error::Error);
    const _: fn(&'static str) -> ReservationError = ReservationError::Invalid;
    const _: &[ReservationError] = &[ReservationError::Full];
};

const _: () = {
    implements!(Reservations: Debug + Default + Send + Sync);
    fn new() -> Reservations {
        Reservations::new()
    }
    fn clear(own: &mut Reservations) {
        Reservations::clear(own)
    }
    fn push(own: &mut Reservations, reservation: Reservation) -> Result<(), ReservationError> {
        Reservations::push(own, reservation)
    }
    fn push_in(
        own: &mut Reservations,
        group: u8,
        reservation: Reservation,
    ) -> Result<(), ReservationError> {
        Reservations::push_in(own, group, reservation)
    }
    fn iter(own: &Reservations) -> impl Iterator<Item = (u8, Reservation)> + '_ {
        Reservations::iter(own)
    }
};

const _: () = {
    implements!(RntiType: Clone + Copy + Debug + Display + Eq + Hash + Ord + PartialEq + PartialOrd + Send + Sync);
    const _: &[RntiType] = &[
        RntiType::C,
        RntiType::McsC,
        RntiType::Cs,
        RntiType::Tc,
        RntiType::Si,
        RntiType::P,
        RntiType::Ra,
        RntiType::MsgB,
        RntiType::G,
        RntiType::GCs,
        RntiType::Mcch,
    ];
    const _: &[RntiType] = RntiType::ALL;
    const fn name(own: RntiType) -> &'static str {
        RntiType::name(own)
    }
    fn meaning(own: RntiType) -> &'static str {
        RntiType::meaning(own)
    }
};

const _: () = {
    implements!(Rows<'static>: Clone + Copy + Debug + Send + Sync);
    fn map<'a, T: bytemuck::Pod>(
        own: &Rows<'a>,
        samples: &[T],
        grid: &mut [T],
        layout: GridLayout,
    ) -> Result<usize, ShapeError> {
        Rows::map(own, samples, grid, layout)
    }
    fn demap<'a, T: bytemuck::Pod>(
        own: &Rows<'a>,
        grid: &[T],
        layout: GridLayout,
        samples: &mut [T],
    ) -> Result<usize, ShapeError> {
        Rows::demap(own, grid, layout, samples)
    }
    fn oran_sections<'a>(
        own: &Rows<'a>,
        fronthaul: &Fronthaul,
        each: impl FnMut(&OranSection<'_>),
    ) -> Result<usize, ShapeError> {
        Rows::oran_sections(own, fronthaul, each)
    }
    const _: usize = Rows::STRIDE;
    fn prbs<'a>(own: &Rows<'a>) -> Range<u16> {
        Rows::prbs(own)
    }
    fn first_crb<'a>(own: &Rows<'a>) -> Crb {
        Rows::first_crb(own)
    }
    fn row<'a>(own: &Rows<'a>, symbol: u8) -> &'a [u64] {
        Rows::row(own, symbol)
    }
    fn words<'a>(own: &Rows<'a>) -> &'a [u64] {
        Rows::words(own)
    }
    fn subcarriers<'a>(own: &Rows<'a>, prb: Prb, symbol: u8) -> u16 {
        Rows::subcarriers(own, prb, symbol)
    }
};

const _: () = {
    implements!(Section: Clone + Debug + Eq + PartialEq + Send + Sync);
    fields!(Section { symbols: Range<u8>, prbs: Range<u16>, subcarriers: u16 });
    fn re_mask(own: &Section) -> u16 {
        Section::re_mask(own)
    }
};

const _: () = {
    implements!(SemiPersistentSet: Clone + Copy + Debug + Eq + PartialEq + Send + Sync);
    const _: fn(u8) -> SemiPersistentSet = SemiPersistentSet::Zp;
    const _: fn(u8) -> SemiPersistentSet = SemiPersistentSet::Nzp;
};

const _: () = {
    implements!(ShapeError: Clone + Copy + Debug + Display + Eq + PartialEq + Send + Sync + std::error::Error);
    fn toofewsamples(given: usize, needed: usize) -> ShapeError {
        ShapeError::TooFewSamples { given, needed }
    }
    const _: fn(u16) -> ShapeError = ShapeError::OutsideGrid;
    fn gridtooshort(given: usize, needed: usize) -> ShapeError {
        ShapeError::GridTooShort { given, needed }
    }
};

const _: () = {
    implements!(Spread: Clone + Copy + Debug + Default + Eq + PartialEq + Send + Sync);
    fields!(Spread { whole_symbols: u16, combs: [Comb; 2] });
};

const _: () = {
    implements!(TransportBlock: Clone + Copy + Debug + Default + Eq + PartialEq + Send + Sync);
    fields!(TransportBlock { mcs: u8, rv: u8, initial: Option<InitialTransmission> });
    fn new(mcs: u8, rv: u8) -> TransportBlock {
        TransportBlock::new(mcs, rv)
    }
};

const _: () = {
    implements!(Uci: Clone + Copy + Debug + Default + Eq + PartialEq + Send + Sync);
    fields!(Uci {
        ack_res: u32,
        csi1_res: u32,
        csi2_res: u32,
        g_ulsch: u32,
        punctures: bool,
        reserved: Spread,
        ack: Spread,
        csi1: Spread,
        csi2: Spread,
    });
    fn uses(own: &Uci, symbol: u8) -> impl Iterator<Item = UciUse> {
        Uci::uses(own, symbol)
    }
};

const _: () = {
    implements!(UciBits: Clone + Copy + Debug + Default + Eq + PartialEq + Send + Sync);
    fields!(UciBits { ack: u16, csi1: u16, csi2: u16 });
    fn new(ack: u16, csi1: u16, csi2: u16) -> UciBits {
        UciBits::new(ack, csi1, csi2)
    }
    fn is_empty(own: &UciBits) -> bool {
        UciBits::is_empty(own)
    }
};

const _: () = {
    implements!(UciUse: Clone + Copy + Debug + Default + Eq + PartialEq + Send + Sync);
    fields!(UciUse { ack: bool, csi1: bool, csi2: bool });
};

const _: () = {
    implements!(Ue: Clone + Debug + Send + Sync);
    fn config(own: &Ue) -> &UeConfig {
        Ue::config(own)
    }
    fn allocations(
        own: &Ue,
        grant: &Grant,
    ) -> Vec<Result<(allocation::Allocation, Vec<Reservation>), Refusal>> {
        Ue::allocations(own, grant)
    }
};

const _: () = {
    implements!(Warning: Clone + Copy + Debug + Display + Eq + Hash + Ord + PartialEq + PartialOrd + Send + Sync);
    const _: &[Warning] = &[
        Warning::DmrsCollision,
        Warning::CodeRate,
        Warning::CsiRsOnSsb,
        Warning::FormatNotMonitored,
        Warning::AbsentField,
        Warning::DmrsLate,
        Warning::TbsChanged,
        Warning::RepeatedLayers,
    ];
    const _: &[Warning] = Warning::ALL;
    const fn name(own: Warning) -> &'static str {
        Warning::name(own)
    }
    fn meaning(own: Warning) -> &'static str {
        Warning::meaning(own)
    }
};

const _: () = {
    implements!(Warnings: Clone + Copy + Debug + Default + Eq + PartialEq + Send + Sync);
    fn contains(own: Warnings, warning: Warning) -> bool {
        Warnings::contains(own, warning)
    }
    fn iter(own: Warnings) -> impl Iterator<Item = Warning> {
        Warnings::iter(own)
    }
};

const _: () = {
    fn cards() -> Vec<CardInfo> {
        nrgrid::cards()
    }
};

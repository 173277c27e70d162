//! The named codes that cross every layer: the API, the command line and the card's ABI.

use crate::codes;

codes! {
    /// A DCI format of TS 38.212 7.3.1.
    DciFormat: 4 bits {
        /// Downlink, fallback.
        Dl1_0 = 0 "1_0",
        /// Downlink.
        Dl1_1 = 1 "1_1",
        /// Downlink, compact.
        Dl1_2 = 2 "1_2",
        /// Broadcast.
        Dl4_0 = 3 "4_0",
        /// Multicast, fallback.
        Dl4_1 = 4 "4_1",
        /// Multicast.
        Dl4_2 = 5 "4_2",
        /// Uplink, fallback.
        Ul0_0 = 6 "0_0",
        /// Uplink.
        Ul0_1 = 7 "0_1",
        /// Uplink, compact.
        Ul0_2 = 8 "0_2",
    }
}

impl DciFormat {
    /// Whether it schedules a PUSCH.
    #[inline]
    pub const fn is_uplink(self) -> bool {
        matches!(self, Self::Ul0_0 | Self::Ul0_1 | Self::Ul0_2)
    }

    /// Whether it is DCI 0_1 or 0_2, which have layers, CSI requests and beta offsets.
    #[doc(hidden)]
    #[inline]
    pub const fn is_full_uplink(self) -> bool {
        matches!(self, Self::Ul0_1 | Self::Ul0_2)
    }

    /// Whether it has no antenna-port field, and always a RIV.
    #[doc(hidden)]
    #[inline]
    pub const fn is_fallback(self) -> bool {
        matches!(self, Self::Dl1_0 | Self::Dl4_0 | Self::Dl4_1 | Self::Ul0_0)
    }

    #[doc(hidden)]
    #[inline]
    pub const fn channel(self) -> Channel {
        match self {
            Self::Dl1_0 | Self::Dl1_1 | Self::Dl1_2 => Channel::Unicast,
            Self::Dl4_0 => Channel::Broadcast,
            Self::Dl4_1 | Self::Dl4_2 => Channel::Multicast,
            Self::Ul0_0 | Self::Ul0_1 | Self::Ul0_2 => Channel::Uplink,
        }
    }

    /// The kinds of RNTI that can scramble it (TS 38.212 7.3.1).
    #[doc(hidden)]
    pub const fn rnti_types(self) -> &'static [RntiType] {
        use RntiType::*;
        match self {
            Self::Dl1_0 => &[C, McsC, Cs, Tc, Si, P, Ra, MsgB],
            Self::Dl1_1 | Self::Dl1_2 | Self::Ul0_1 | Self::Ul0_2 => &[C, McsC, Cs],
            Self::Dl4_0 => &[G, Mcch],
            Self::Dl4_1 | Self::Dl4_2 => &[G, GCs],
            Self::Ul0_0 => &[C, McsC, Cs, Tc],
        }
    }
}

codes! {
    /// The DCI formats that share a configuration.
    Channel: 2 bits {
        /// 1_0, 1_1 and 1_2.
        Unicast = 0 "unicast",
        /// 4_0.
        Broadcast = 1 "broadcast",
        /// 4_1 and 4_2.
        Multicast = 2 "multicast",
        /// 0_0, 0_1 and 0_2.
        Uplink = 3 "uplink",
    }
}

codes! {
    /// The kind of RNTI that scrambles a DCI's CRC.
    RntiType: 4 bits {
        /// C-RNTI.
        C = 0 "C",
        /// MCS-C-RNTI.
        McsC = 1 "MCS-C",
        /// CS-RNTI.
        Cs = 2 "CS",
        /// Temporary C-RNTI.
        Tc = 3 "TC",
        /// SI-RNTI.
        Si = 4 "SI",
        /// P-RNTI.
        P = 5 "P",
        /// RA-RNTI.
        Ra = 6 "RA",
        /// MsgB-RNTI.
        MsgB = 7 "MsgB",
        /// G-RNTI.
        G = 8 "G",
        /// G-CS-RNTI.
        GCs = 9 "G-CS",
        /// MCCH-RNTI.
        Mcch = 10 "MCCH",
    }
}

codes! {
    /// Why a grant has no result.
    Refusal: 6 bits {
        /// The card met a bus error while it read the descriptor or wrote the result.
        BusError = 1 "bus_error",
        /// A reserved bit of the descriptor is set.
        MalformedDescriptor = 2 "malformed_descriptor",
        /// The UE has no BWP with this id in this direction, so the descriptor names no loaded
        /// context.
        UnknownBwp = 3 "unknown_bwp",
        /// The BWP has no common frequency resource for this multicast or broadcast format
        /// (TS 38.213 18), or nothing is configured for DCI 0_2.
        UnconfiguredFormat = 4 "unconfigured_format",
        /// This RNTI type is not configured, or cannot scramble this DCI format; an SPS occasion
        /// needs the CS-RNTI or a G-CS-RNTI (TS 38.212 7.3.1). In the uplink, the CS-RNTI with NDI 0
        /// needs a configured grant of that index. One of type 1 has no activation, and its occasions have
        /// the fields of DCI 0_1.
        InvalidRntiType = 5 "invalid_rnti_type",
        /// The SFN is over 1023, or the frame has no such slot at this numerology.
        InvalidSlot = 6 "invalid_slot",
        /// The BWP has no search space with this id.
        UnknownSearchSpace = 7 "unknown_search_space",
        /// The BWP has no SPS configuration with this index.
        UnknownSpsConfig = 8 "unknown_sps_config",
        /// More than 8 semi-persistent activations or deactivations fall between the PDCCH and
        /// the last occasion that it could schedule.
        TooManySetChanges = 9 "too_many_set_changes",
        /// The rate matching indicator has more bits than there are pattern groups
        /// (TS 38.212 7.3.1.2.2).
        InvalidRateMatch = 10 "invalid_rate_match",
        /// The ZP CSI-RS trigger names an aperiodic set that is not configured
        /// (TS 38.214 5.1.4.2).
        InvalidZpTrigger = 11 "invalid_zp_trigger",
        /// The TB scaling value is reserved (TS 38.214 Table 5.1.3.2-2).
        InvalidTbScaling = 12 "invalid_tb_scaling",
        /// The time-domain table that applies has no such row, or the row is reserved
        /// (TS 38.214 5.1.2.1.1, 6.1.2.1.1).
        InvalidTdra = 13 "invalid_tdra",
        /// The row's start and length are not valid for its mapping type in this release
        /// (TS 38.214 Tables 5.1.2.1-1 and 6.1.2.1-1).
        InvalidStartAndLength = 14 "invalid_start_and_length",
        /// An MCS is over 31, or a redundancy version does not fit its field.
        InvalidMcsOrRv = 15 "invalid_mcs_or_rv",
        /// Both transport blocks are disabled: with two codewords configured, MCS 26 with RV 1
        /// disables a block (TS 38.214 5.1.3.2).
        NoTransportBlock = 16 "no_transport_block",
        /// The antenna-port value is reserved for this DM-RS configuration and number of codewords
        /// or uplink layers (TS 38.212 7.3.1.1.2, 7.3.1.2.2).
        InvalidAntennaPorts = 17 "invalid_antenna_ports",
        /// A reserved MCS needs the first transmission's TBS, in whole bytes, and its MCS, which
        /// is not reserved (TS 38.214 5.1.3.2).
        ReservedMcs = 18 "reserved_mcs",
        /// P-, RA- and SI-RNTI allow QPSK only (TS 38.214 5.1.3.1).
        InvalidModulation = 19 "invalid_modulation",
        /// The frequency-domain assignment is not a valid RIV, RBG bitmap or hop for this BWP;
        /// transform precoding needs a RIV (TS 38.214 5.1.2.2, 6.1.2.2, 6.3).
        InvalidFdra = 20 "invalid_fdra",
        /// The allocation maps to RBs above the BWP (TS 38.211 7.3.1.6, TS 38.214 6.3).
        OutsideBwp = 21 "outside_bwp",
        /// The aggregation level, first CCE or first symbol is not that of a PDCCH in this CORESET
        /// (TS 38.211 7.3.2, TS 38.213 10.1).
        InvalidPdcch = 22 "invalid_pdcch",
        /// The CORESET's interleaver shift is the physical cell id, which is not known
        /// (TS 38.211 7.3.2.2).
        UnknownPci = 23 "unknown_pci",
        /// The place of the PT-RS or of a PDCCH candidate depends on an RNTI that is not known.
        UnknownRnti = 24 "unknown_rnti",
        /// No DM-RS pattern exists for this duration, length and additional position
        /// (TS 38.211 6.4.1.1.3, 7.4.1.1.2).
        InvalidDmrs = 25 "invalid_dmrs",
        /// CORESETs push the type B DM-RS out of the allocation (TS 38.211 7.4.1.1.2).
        DmrsBlocked = 26 "dmrs_blocked",
        /// PT-RS is present, and its layer does not exist or its DM-RS port has no PT-RS
        /// subcarrier (TS 38.211 Tables 6.4.1.2.2.1-1 and 7.4.1.2.2-1).
        InvalidPtrsPort = 27 "invalid_ptrs_port",
        /// DM-RS and xOverhead leave no RE to size a transport block from (TS 38.214 5.1.3.2), or
        /// the PT-RS groups of transform precoding do not fit (TS 38.211 6.4.1.2.2.2).
        NoResourceElements = 28 "no_resource_elements",
        /// SI-RNTI allows a TBS of at most 2976 bits (TS 38.214 5.1.3.2).
        SiTbsTooLarge = 29 "si_tbs_too_large",
        /// A PUSCH has 1 to 4 layers, and 1 with transform precoding (TS 38.211 6.3.1.3, 6.3.1.4).
        InvalidLayers = 30 "invalid_layers",
        /// With transform precoding the number of RBs has no prime factor but 2, 3 and 5
        /// (TS 38.211 6.3.1.4).
        InvalidDftSize = 31 "invalid_dft_size",
        /// A PUSCH without UL-SCH needs a CSI request whose reports all have a slot offset for this
        /// time-domain row (TS 38.214 6.1.2.1).
        InvalidCsiRequest = 32 "invalid_csi_request",
        /// The consumer of the inline port stalled, so this occasion did not reach it whole.
        InlineStalled = 33 "inline_stalled",
        /// The card failed and did not recover, and failover is off.
        DeviceLost = 34 "device_lost",
        /// The grant depends on a part of the configuration that is invalid, unsupported or unknown.
        Configuration = 35 "configuration",
        /// The CBG transmission information is wider than its field, or sends no code block of a
        /// transport block (TS 38.214 5.1.7, 6.1.5).
        InvalidCbgti = 36 "invalid_cbgti",
        /// A part of the UCI has over 1706 bits, CSI part 2 comes without part 1, or the beta_offset
        /// indicator, a beta offset or the scaling is reserved (TS 38.213 9.3).
        InvalidUci = 37 "invalid_uci",
        /// A hop has too few REs for its share of the UCI (TS 38.212 6.2.7).
        UciDoesNotFit = 38 "uci_does_not_fit",
        /// An allocation's `bwp_size` is not from 1 to 275, or its `bwp_start` is over 2474.
        InvalidBwp = 39 "invalid_bwp",
        /// An allocation's `rbs` are none, leave the BWP, have an invalid interleaver, or are of a
        /// kind that its link lacks.
        InvalidRbs = 40 "invalid_rbs",
        /// An allocation's `symbols` are none, or from `start_symbol` they leave the slot.
        InvalidSymbols = 41 "invalid_symbols",
        /// An allocation has `transform_precoding` in the downlink, or on several layers.
        InvalidPrecoding = 42 "invalid_precoding",
        /// An allocation's `dmrs.symbols` are none, or not among its symbols.
        InvalidDmrsSymbols = 43 "invalid_dmrs_symbols",
        /// An allocation's `dmrs.ports` are not one for each layer, or not within
        /// `dmrs.cdm_groups`.
        InvalidDmrsPorts = 44 "invalid_dmrs_ports",
        /// An allocation's `ptrs` has a density, port or pattern that TS 38.211 lacks, or is for
        /// the other waveform.
        InvalidPtrs = 45 "invalid_ptrs",
        /// A block's `qm` is not 2, 4, 6, 8 or 10, or 1 in the uplink.
        InvalidQm = 46 "invalid_qm",
        /// A block's `rate_x2048` is not from 1 to 2047.
        InvalidCodeRate = 47 "invalid_code_rate",
        /// A block's `rv` is over 3.
        InvalidRv = 48 "invalid_rv",
        /// A block's `tbs` is not whole bytes, is larger than any, or is 0 in the downlink.
        InvalidTbs = 49 "invalid_tbs",
        /// A block's `base_graph` is not 1 or 2.
        InvalidBaseGraph = 50 "invalid_base_graph",
        /// An allocation's `tbs_lbrm` is 0, is not whole bytes, or is 2^21 bits or more.
        InvalidTbsLbrm = 51 "invalid_tbs_lbrm",
        /// An allocation's `scrambling_id` is over 1023.
        InvalidScramblingId = 52 "invalid_scrambling_id",
        /// An allocation's `repetition` is over 31.
        InvalidRepetition = 53 "invalid_repetition",
        /// A transport block over several slots has more than one code block (TS 38.212 6.2.3), or
        /// an allocation's `block_slots` is not 1, or 2, 4 or 8 of a PUSCH.
        InvalidBlockSlots = 54 "invalid_block_slots",
        /// The 320 slots from K2 on have too few that are available to this PUSCH
        /// (TS 38.214 6.1.2.1).
        NoAvailableSlot = 55 "no_available_slot",
    }
}

impl std::error::Error for Refusal {}

codes! {
    /// Something that a UE is not expected to handle, but that has one natural result.
    Warning: 4 bits {
        /// The UE's DM-RS lies on REs that are not available (TS 38.214 5.1.4).
        DmrsCollision = 0 "dmrs_collision",
        /// The effective code rate is over 0.95, so the UE may skip decoding (TS 38.214 5.1.3).
        CodeRate = 1 "code_rate",
        /// NZP CSI-RS lies on the SSB inside the allocation.
        CsiRsOnSsb = 2 "csi_rs_on_ssb",
        /// The search space does not monitor this DCI format or RNTI (TS 38.213 10.1).
        FormatNotMonitored = 3 "format_not_monitored",
        /// A field that this DCI does not carry is not 0, and has no effect (TS 38.212 7.3.1.2).
        AbsentField = 4 "absent_field",
        /// CORESETs push the type B DM-RS later than a UE expects it (TS 38.211 7.4.1.1.2).
        DmrsLate = 5 "dmrs_late",
        /// A retransmission's MCS and allocation give another TBS than its first transmission had
        /// (TS 38.214 5.1.3.2, 6.1.4.2).
        TbsChanged = 6 "tbs_changed",
        /// It takes several slots with more than one layer; with `repetitionNumber`, more than two
        /// (TS 38.214 5.1.2.1, 6.1.2.1).
        RepeatedLayers = 7 "repeated_layers",
    }
}

codes! {
    /// An MCS table of TS 38.214 5.1.3.1 or 6.1.4.1.
    McsTable: 3 bits {
        /// Table 5.1.3.1-1.
        Qam64 = 1 "qam64",
        /// Table 5.1.3.1-2.
        Qam256 = 2 "qam256",
        /// Table 5.1.3.1-3.
        Qam64LowSe = 3 "qam64LowSE",
        /// Table 5.1.3.1-4.
        Qam1024 = 4 "qam1024",
        /// Table 6.1.4.1-1, for transform precoding.
        PrecodedQam64 = 5 "qam64 with transform precoding",
        /// Table 6.1.4.1-2, for transform precoding.
        PrecodedQam64LowSe = 6 "qam64LowSE with transform precoding",
    }
}

impl McsTable {
    /// The table that takes its place if there is transform precoding (TS 38.214 6.1.4.1).
    #[doc(hidden)]
    #[inline]
    pub const fn with_precoding(self, precoded: bool) -> Self {
        match self {
            Self::Qam64 if precoded => Self::PrecodedQam64,
            Self::Qam64LowSe if precoded => Self::PrecodedQam64LowSe,
            same => same,
        }
    }
}

//! The checker's rules, and what it reports of one that is broken.

use nrgrid_tables::codes;

codes! {
    /// A rule that the checker knows.
    Rule: 5 bits {
        /// An IE has a value that TS 38.331 or the clause in the message does not allow.
        Configuration = 0 "configuration",
        /// A TCI state has QCL types or sources that its signal does not allow.
        QclType = 1 "qcl_type",
        /// The grant is refused.
        Refused = 2 "refused",
        /// The grant's result has a warning.
        Warning = 3 "warning",
        /// The HARQ process number is not below the number of processes.
        HarqProcess = 4 "harq_process",
        /// There are more layers than are configured, or several with repetition.
        Layers = 5 "layers",
        /// The PDCCH is too late in the slot for the mapping type.
        PdcchPosition = 6 "pdcch_position",
        /// An SPS activation has a redundancy version other than 0.
        SpsActivation = 7 "sps_activation",
        /// The TCI field names no active state.
        Tci = 8 "tci",
        /// A CSI request names no state, comes too late for its CSI-RS, or shares a slot.
        CsiRequest = 9 "csi_request",
        /// Two PDSCHs overlap in time, and the UE cannot decode both.
        Overlap = 10 "overlap",
        /// A later PDCCH schedules a PDSCH that starts before an earlier one's has ended.
        OutOfOrder = 11 "out_of_order",
        /// A HARQ process gets a PDSCH before its HARQ-ACK has been sent.
        HarqBusy = 12 "harq_busy",
        /// A later PDSCH has its HARQ-ACK in an earlier slot.
        HarqAckOrder = 13 "harq_ack_order",
        /// A retransmission of system information follows too closely.
        SiGap = 14 "si_gap",
        /// At 480 and 960 kHz a slot has more than one unicast PDSCH, or more than one PUSCH.
        OnePerSlot = 15 "one_per_slot",
        /// Two PUSCHs overlap in time.
        UplinkOverlap = 16 "uplink_overlap",
        /// A later PDCCH schedules a PUSCH that starts before an earlier one's has ended.
        UplinkOutOfOrder = 17 "uplink_out_of_order",
        /// An uplink HARQ process gets a DCI before its last PUSCH has ended.
        UplinkHarqBusy = 18 "uplink_harq_busy",
        /// The two CSI-RS of a tracking set are in symbols that it may not have.
        TrackingSymbols = 19 "tracking_symbols",
        /// Under processing capability 2, the UE may skip a PDSCH for system information.
        MaySkip = 20 "may_skip",
        /// A PDSCH on its default beam meets a CORESET on another, whose PDCCH has priority.
        PdcchPriority = 21 "pdcch_priority",
        /// A PDSCH overlaps an SRS for which the UE has switched to another carrier.
        SrsSwitching = 22 "srs_switching",
    }
}

impl Rule {
    /// Whether the UE does not expect it at all. The others have one natural result, and real
    /// networks do them.
    pub fn is_error(self) -> bool {
        !matches!(self, Self::Configuration | Self::Warning | Self::MaySkip | Self::PdcchPriority)
    }

    /// The clause that has the rule.
    pub fn clause(self) -> &'static str {
        match self {
            Self::Configuration => "TS 38.331 6.3.2",
            Self::QclType | Self::Tci | Self::PdcchPriority => "TS 38.214 5.1.5",
            Self::Layers => "TS 38.214 5.1.1.1, 5.1.2.1, 6.1.2.1",
            Self::PdcchPosition => "TS 38.214 5.1.2.1",
            Self::OnePerSlot => "TS 38.214 5.1.2.1, 6.1.2.1",
            Self::UplinkOverlap | Self::UplinkOutOfOrder | Self::UplinkHarqBusy => "TS 38.214 6.1",
            Self::TrackingSymbols => "TS 38.214 5.1.6.1.1",
            Self::SpsActivation => "TS 38.213 10.2",
            Self::CsiRequest => "TS 38.214 5.2.1.5.1",
            _ => "TS 38.214 5.1",
        }
    }
}

/// A rule that is broken.
#[derive(Clone, Debug, PartialEq, Eq)]
#[non_exhaustive]
pub struct Finding {
    /// The rule.
    pub rule: Rule,
    /// The tags of the grants, the earlier first. A fault of the configuration has none.
    pub grants: Vec<u64>,
    /// What is wrong.
    pub message: String,
}

impl Finding {
    /// It, and whether it is an error.
    #[doc(hidden)]
    pub fn with_severity(self) -> (Self, bool) {
        let is_error = self.rule.is_error();
        (self, is_error)
    }
}

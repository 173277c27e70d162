//! The options for what RRC messages do not say.

use clap::{Args, ValueEnum, value_parser};
use nrgrid::config::{Release, Scs};
use nrgrid::rrc::Assumptions;

#[derive(Clone, Copy, PartialEq, Eq, ValueEnum)]
enum Capability {
    /// With LTE CRS, DM-RS moves from symbol 11 to 12
    #[value(name = "additionalDMRS-DL-Alt")]
    AdditionalDmrsDlAlt,
    /// It receives a unicast and a multicast PDSCH at once, on different RBs
    #[value(name = "fdm-MulticastUnicast")]
    FdmMulticastUnicast,
    /// It takes the initial BWPs for RedCap
    #[value(name = "supportOfRedCap")]
    RedCap,
    /// It receives while it sounds another cell
    #[value(name = "simultaneousRxTxInterBandCA")]
    SimultaneousRxTx,
    /// It omits a CSI report on a BWP that is not active
    #[value(name = "csi-TriggerStateNon-ActiveBWP")]
    CsiOnInactiveBwp,
}

#[derive(Args)]
#[command(next_help_heading = "What RRC messages do not say")]
pub struct Assumed {
    /// Whose validity rules apply
    #[arg(long, default_value_t = 17, value_parser = value_parser!(u8).range(15..=17))]
    release: u8,
    /// A capability of the UE; may repeat
    #[arg(long, value_name = "NAME", value_enum, ignore_case = true)]
    ue_capability: Vec<Capability>,
    /// The UE's timeDurationForQCL [default: it needs no time]
    #[arg(long, value_name = "SYMBOLS")]
    time_duration_for_qcl: Option<u16>,
    /// The UE's beamSwitchTiming [default: it needs no time]
    #[arg(long, value_name = "SYMBOLS")]
    beam_switch_timing: Option<u16>,
    /// The UE's SRS-SwitchingTimeNR, the longer of the two [default: it needs no time]
    #[arg(long, value_name = "MICROSECONDS", value_parser = value_parser!(u16).range(0..=900))]
    srs_switching_time: Option<u16>,
    /// The half frame of the SSB burst
    #[arg(long, value_name = "0|1", default_value_t = 0, value_parser = value_parser!(u8).range(0..=1))]
    ssb_half_frame: u8,
    /// An SFN that has an SSB burst
    #[arg(long, value_name = "SFN", default_value_t = 0, value_parser = value_parser!(u16).range(0..=1023))]
    ssb_sfn_offset: u16,
    /// The cell's ServCellIndex [default: the PCell, or the PSCell if only that is complete]
    #[arg(long, value_name = "INDEX", value_parser = value_parser!(u8).range(0..=31))]
    serving_cell: Option<u8>,
    /// With SIB1: the physical cell id. It also chooses among the cells of a log
    #[arg(long, value_parser = value_parser!(u16).range(0..=1007))]
    pci: Option<u16>,
    /// With SIB1: the SSB's subcarrier spacing, where the band has two
    #[arg(long, value_name = "KHZ", value_parser = spacing)]
    ssb_scs: Option<Scs>,
    /// With SIB1: the SSB's NR-ARFCN, by which a non-cell-defining SSB is placed
    #[arg(long, value_name = "N", value_parser = value_parser!(u32).range(0..=3_279_165))]
    ssb_arfcn: Option<u32>,
    /// With SIB1 and a MIB: the top bit of k_SSB is 1
    #[arg(long)]
    k_ssb_msb: bool,
    /// Without a MIB: k_SSB
    #[arg(long, value_name = "N", value_parser = value_parser!(u8).range(0..=23))]
    k_ssb: Option<u8>,
    /// Without a MIB: controlResourceSetZero
    #[arg(long, value_name = "INDEX", value_parser = value_parser!(u8).range(0..=15))]
    coreset_zero: Option<u8>,
    /// Without a MIB: searchSpaceZero
    #[arg(long, value_name = "INDEX", value_parser = value_parser!(u8).range(0..=15))]
    search_space_zero: Option<u8>,
    /// Without a MIB: dmrs-TypeA-Position [default: 2, with a note]
    #[arg(long, value_name = "2|3", value_parser = position)]
    dmrs_type_a_position: Option<u8>,
}

fn position(text: &str) -> Result<u8, &'static str> {
    let value = text.trim_start_matches("pos").parse().ok();
    value.filter(|value| (2..=3).contains(value)).ok_or("it is 2 or 3")
}

fn spacing(text: &str) -> Result<Scs, &'static str> {
    text.parse().ok().and_then(Scs::from_khz).ok_or("an SSB has 15, 30, 120, 240, 480 or 960 kHz")
}

impl Assumed {
    /// These options as they were typed, for a command that is to assume the same.
    pub fn typed() -> Vec<String> {
        let (known, mut typed) = (Self::augment_args(clap::Command::new("")), Vec::new());
        let mut words = std::env::args_os().map(|word| word.to_string_lossy().into_owned());
        while let Some(word) = words.next() {
            let name = word.strip_prefix("--").and_then(|word| word.split('=').next());
            if let Some(own) = known.get_arguments().find(|own| own.get_long() == name) {
                let has_value = own.get_action().takes_values() && !word.contains('=');
                typed.push(word);
                typed.extend(has_value.then(|| words.next()).flatten());
            }
        }
        typed
    }

    pub fn assumptions(&self) -> Assumptions {
        let mut assumptions = Assumptions::default();
        assumptions.release = match self.release {
            15 => Release::R15,
            16 => Release::R16,
            _ => Release::R17,
        };
        let can = &mut assumptions.capabilities;
        can.additional_dmrs_dl_alt = self.ue_capability.contains(&Capability::AdditionalDmrsDlAlt);
        can.fdm_with_groups = self.ue_capability.contains(&Capability::FdmMulticastUnicast);
        can.redcap = self.ue_capability.contains(&Capability::RedCap);
        assumptions.ssb_arfcn = self.ssb_arfcn;
        can.simultaneous_rx_tx = self.ue_capability.contains(&Capability::SimultaneousRxTx);
        can.csi_on_inactive_bwp = self.ue_capability.contains(&Capability::CsiOnInactiveBwp);
        can.srs_switching_us = self.srs_switching_time.unwrap_or(0);
        can.qcl_symbols = self.time_duration_for_qcl.unwrap_or(0);
        can.beam_switch_symbols = self.beam_switch_timing.unwrap_or(0);
        assumptions.ssb_half_frame = self.ssb_half_frame;
        assumptions.ssb_sfn_offset = self.ssb_sfn_offset;
        assumptions.serving_cell = self.serving_cell;
        (assumptions.pci, assumptions.ssb_scs) = (self.pci, self.ssb_scs);
        (assumptions.k_ssb_msb, assumptions.k_ssb) = (self.k_ssb_msb, self.k_ssb);
        assumptions.coreset_zero = self.coreset_zero;
        assumptions.search_space_zero = self.search_space_zero;
        assumptions.dmrs_type_a_position = self.dmrs_type_a_position;
        assumptions
    }
}

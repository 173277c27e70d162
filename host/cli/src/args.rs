//! The options.

use clap::{Args, Parser, Subcommand, ValueEnum, value_parser};
use nrgrid::config::{Release, Scs};
use nrgrid::rrc::Assumptions;
use std::path::PathBuf;

const EXIT_STATUS: &str = "\
Exit status:
  0  all done, warnings and omitted slots included
  1  some grant was refused; the others are answered
  2  unusable input
  3  a device fault, or a disagreement with the model";

/// Which resource elements carry a 5G NR PDSCH, and the grant's numbers (TS 38.214).
#[derive(Parser)]
#[command(name = "nrgrid", version, after_help = EXIT_STATUS)]
pub struct Cli {
    #[command(subcommand)]
    pub command: Command,
}

#[derive(Subcommand)]
pub enum Command {
    /// Print the grant table; with --json, the masks too
    #[command(after_help = "Example:\n  nrgrid run --rrc setup.hex --grants grants.jsonl --json")]
    Run(Options),
    /// Measure sustained speed
    #[command(
        mut_arg("grants", |grants| grants.required(true).help("The workload, as JSON Lines")),
        after_help = "Example:\n  nrgrid bench --rrc rrc.json --grants grants.jsonl --engine sim"
    )]
    Bench(Options),
}

#[derive(Args)]
pub struct Options {
    /// An RRC message of the UE: UPER (hex or binary) or JER. Repeat it to apply several in order
    #[arg(long, value_name = "FILE", required = true, num_args = 1..)]
    pub rrc: Vec<PathBuf>,
    /// Grants and MAC CEs as JSON Lines [default: a full-band grant in each downlink slot of one
    /// SSB period]
    #[arg(long, value_name = "FILE")]
    pub grants: Option<PathBuf>,
    /// What computes the results
    #[arg(long, value_enum, default_value = "model")]
    pub engine: EngineName,
    /// Print JSON Lines, and nothing else, on standard output
    #[arg(long)]
    pub json: bool,
    /// Compare every result with the model [default: on for sim]
    #[arg(long)]
    pub verify: bool,
    /// With sim: write a VCD waveform
    #[arg(long, value_name = "FILE")]
    pub waveform: Option<PathBuf>,
    #[command(flatten)]
    pub assumed: Assumed,
}

#[derive(Clone, Copy, PartialEq, Eq, ValueEnum)]
pub enum EngineName {
    /// The reference model
    Model,
    /// The RTL under Verilator, through the driver
    Sim,
}

#[derive(Clone, Copy, PartialEq, Eq, ValueEnum)]
enum Capability {
    /// With LTE CRS, DM-RS moves from symbol 11 to 12
    #[value(name = "additionalDMRS-DL-Alt")]
    AdditionalDmrsDlAlt,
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
    /// The half frame of the SSB burst
    #[arg(long, value_name = "0|1", default_value_t = 0, value_parser = value_parser!(u8).range(0..=1))]
    ssb_half_frame: u8,
    /// An SFN that has an SSB burst
    #[arg(long, value_name = "SFN", default_value_t = 0, value_parser = value_parser!(u16).range(0..=1023))]
    ssb_sfn_offset: u16,
    /// The cell's ServCellIndex [default: the PCell, or else the PSCell]
    #[arg(long, value_name = "INDEX", value_parser = value_parser!(u8).range(0..=31))]
    serving_cell: Option<u8>,
    /// With SIB1 and a MIB: the physical cell id
    #[arg(long, value_parser = value_parser!(u16).range(0..=1007))]
    pci: Option<u16>,
    /// With SIB1 and a MIB: the SSB's subcarrier spacing, where the band has two
    #[arg(long, value_name = "KHZ", value_parser = spacing)]
    ssb_scs: Option<Scs>,
    /// With SIB1 and a MIB: the top bit of k_SSB is 1
    #[arg(long)]
    k_ssb_msb: bool,
}

fn spacing(text: &str) -> Result<Scs, &'static str> {
    text.parse().ok().and_then(Scs::from_khz).ok_or("an SSB has 15, 30, 120, 240, 480 or 960 kHz")
}

impl Assumed {
    pub fn assumptions(&self) -> Assumptions {
        let mut assumptions = Assumptions::default();
        assumptions.release = match self.release {
            15 => Release::R15,
            16 => Release::R16,
            _ => Release::R17,
        };
        assumptions.additional_dmrs_dl_alt =
            self.ue_capability.contains(&Capability::AdditionalDmrsDlAlt);
        assumptions.ssb_half_frame = self.ssb_half_frame;
        assumptions.ssb_sfn_offset = self.ssb_sfn_offset;
        assumptions.serving_cell = self.serving_cell;
        (assumptions.pci, assumptions.ssb_scs) = (self.pci, self.ssb_scs);
        assumptions.k_ssb_msb = self.k_ssb_msb;
        assumptions
    }
}

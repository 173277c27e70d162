//! The commands and their options.

mod assumed;
mod fapi;

use clap::{Args, Parser, Subcommand, ValueEnum, value_parser};
use std::path::PathBuf;

pub use assumed::Assumed;
pub use fapi::FapiOptions;

const AFTER_HELP: &str = "\
Example:
  nrgrid example
  nrgrid run --rrc nrgrid-example/rrc.json --grants nrgrid-example/grants.jsonl

Exit status:
  0  all done, warnings and omitted slots included
  1  some grant was refused, breaks a rule or differs; the others are answered
  2  unusable input
  3  a device fault, or a disagreement with the model";

/// Which resource elements carry a 5G NR PDSCH or PUSCH, and the grant's numbers (TS 38.214).
#[derive(Parser)]
#[command(name = "nrgrid", version, after_help = AFTER_HELP)]
pub struct Cli {
    #[command(subcommand)]
    pub command: Command,
    /// Log what the driver does, on standard error
    #[arg(long, short, global = true, display_order = 100)]
    pub verbose: bool,
}

#[derive(Subcommand)]
pub enum Command {
    /// Print the grant table; with --json, the masks too
    #[command(
        after_help = "Examples:\n  nrgrid run --rrc setup.hex --grants grants.jsonl --json\n  nrgrid run --fapi nvipc.pcap"
    )]
    #[command(mut_arg("rrc", or_fapi))]
    Run(Run),
    /// Recompute every grant of a DU's log, and report where the DU differs
    #[command(after_help = "Example:\n  nrgrid replay gnb.log")]
    Replay(Replay),
    /// Draw a slot
    #[command(
        after_help = "Examples:\n  nrgrid show --rrc rrc.json --slot 0.2 --zoom 20\n  nrgrid show --rrc rrc.json --grants grants.csv --html grid.html"
    )]
    #[command(mut_arg("rrc", or_log))]
    Show(Show),
    /// Say how a grant's TBS comes about, or what took one RE
    #[command(
        after_help = "Example:\n  nrgrid explain --rrc rrc.json --grants grants.jsonl --grant 2 --crb 5 --symbol 4 --subcarrier 0"
    )]
    #[command(mut_arg("rrc", or_log))]
    Explain(Explain),
    /// Compare the results with another implementation's, and name the source of each difference
    #[command(
        after_help = "Example:\n  nrgrid diff --rrc rrc.json --grants grants.jsonl --against theirs.jsonl"
    )]
    #[command(mut_arg("rrc", or_fapi))]
    Diff(Diff),
    /// Report faults of the configuration, and rules that the grants break
    #[command(
        mut_arg("grants", |grants| grants.help("Grants and MAC CEs: JSON Lines, a JSON array, CSV or .xlsx")),
        after_help = "Example:\n  nrgrid check --rrc rrc.json --grants grants.jsonl"
    )]
    Check(Options),
    /// Print the EPRE of the SSS and of each CSI-RS
    #[command(mut_arg("grants", |grants| grants.hide(true)), after_help = "Example:\n  nrgrid power --rrc rrc.json")]
    Power(Options),
    /// Measure sustained speed
    #[command(
        mut_arg("grants", |grants| grants.required(true).help("The workload")),
        after_help = "Example:\n  nrgrid bench --rrc rrc.json --grants grants.jsonl --cells 16 --ues 10000"
    )]
    Bench(Bench),
    /// List the cards, and what keeps each from being used
    Devices {
        /// Print JSON Lines
        #[arg(long)]
        json: bool,
    },
    /// Show a card's self-test, health counters and error log
    #[command(mut_arg("engine", |engine| engine.default_value("vfio")), after_help = "Example:\n  nrgrid health --address 3b:00.0")]
    Health(Health),
    /// Write sample inputs to start from
    Example {
        /// Where
        #[arg(default_value = "nrgrid-example")]
        folder: PathBuf,
    },
    /// Print a shell's completion script
    #[command(after_help = "Example:\n  source <(nrgrid completions bash)")]
    Completions { shell: clap_complete::Shell },
}

#[derive(Args)]
pub struct Options {
    /// RRC messages: a log, a capture or one message, in any form; - is standard input. Repeat it to apply several in order
    #[arg(long, value_name = "FILE", required = true, num_args = 1..)]
    pub rrc: Vec<PathBuf>,
    /// Whose messages, where a file has several UEs [default: the first]
    #[arg(long, value_parser = rnti)]
    pub rnti: Option<u16>,
    /// Read the last --rrc file only up to this line or frame
    #[arg(long, value_name = "N")]
    pub until: Option<u64>,
    /// Grants and MAC CEs: JSON Lines, a JSON array, CSV or .xlsx [default: a full-band grant in each
    /// downlink slot of one SSB period]
    #[arg(long, value_name = "FILE")]
    pub grants: Option<PathBuf>,
    /// Print JSON Lines, and nothing else, on standard output
    #[arg(long)]
    pub json: bool,
    /// Compare every result with the model [default: on for sim]
    #[arg(long)]
    pub verify: bool,
    #[command(flatten)]
    pub engine: EngineOptions,
    #[command(flatten)]
    pub assumed: Assumed,
}

#[derive(Args)]
pub struct Run {
    #[command(flatten)]
    pub options: Options,
    #[command(flatten)]
    pub fapi: FapiOptions,
}

#[derive(Args)]
#[command(next_help_heading = "Engine")]
pub struct EngineOptions {
    /// What computes the results. Reasons always come from the model
    #[arg(
        long = "engine",
        id = "engine",
        value_name = "ENGINE",
        value_enum,
        default_value = "cpu",
        ignore_case = true
    )]
    pub name: EngineName,
    /// With vfio: the card's PCI address [default: from PCIDEVICE_*, or the first usable card]
    #[arg(long)]
    pub address: Option<String>,
    /// Reset a card that makes no progress for this long
    #[arg(long, value_name = "MS", default_value_t = 10, value_parser = value_parser!(u64).range(1..=3_600_000))]
    pub deadline_ms: u64,
    /// Let the cpu engine serve while a card is reset, and take over if it does not recover
    #[arg(long)]
    pub failover: bool,
    /// Sleep until a card's interrupt instead of polling
    #[arg(long)]
    pub interrupts: bool,
    /// With sim: write a VCD waveform
    #[arg(long, value_name = "FILE")]
    pub waveform: Option<PathBuf>,
    /// With sim: run this image on the management core
    #[arg(long, value_name = "FILE")]
    pub firmware: Option<PathBuf>,
}

#[derive(Args)]
pub struct Replay {
    /// A log of OCUDU, srsRAN Project, Amarisoft or OpenAirInterface; - is standard input
    pub log: PathBuf,
    /// RRC messages that the log lacks, such as a capture of the same run. They apply before it
    #[arg(long, value_name = "FILE")]
    pub rrc: Vec<PathBuf>,
    /// Print a JSON line for each occasion, in place of the summary
    #[arg(long)]
    pub json: bool,
    /// Compare every result with the model [default: on for sim]
    #[arg(long)]
    pub verify: bool,
    #[command(flatten)]
    pub engine: EngineOptions,
    #[command(flatten)]
    pub assumed: Assumed,
}

impl Replay {
    pub fn verifies(&self) -> bool {
        self.verify || self.engine.name == EngineName::Sim
    }
}

#[derive(Args)]
pub struct Show {
    /// Take the grants and their configurations from a DU's log, as `replay` does
    #[arg(long, value_name = "FILE", conflicts_with_all = ["fapi", "grants", "rnti", "until", "against"])]
    pub log: Option<PathBuf>,
    /// Write a page that steps through the slots
    #[arg(long, value_name = "FILE", conflicts_with = "svg")]
    pub html: Option<PathBuf>,
    /// Write a picture of one slot
    #[arg(long, value_name = "FILE")]
    pub svg: Option<PathBuf>,
    /// The slot to draw, or the page's first [default: the first with a grant]
    #[arg(long, value_name = "SFN.SLOT", value_parser = slot)]
    pub slot: Option<(u16, u16)>,
    /// The times that the SFN has wrapped before that slot [default: as few as give it a grant]
    #[arg(long, value_name = "N", requires = "slot")]
    pub wraps: Option<u32>,
    /// Draw the slot of this grant, counted from 0
    #[arg(long, value_name = "N", conflicts_with = "slot")]
    pub grant: Option<u64>,
    /// Mark where these results differ, as `diff` finds it
    #[arg(long, value_name = "FILE")]
    pub against: Option<PathBuf>,
    /// Draw single REs from this CRB [default: where the most causes meet]
    #[arg(long, value_name = "CRB")]
    pub zoom: Option<u16>,
    #[command(flatten)]
    pub options: Options,
    #[command(flatten)]
    pub fapi: FapiOptions,
}

fn or_log(rrc: clap::Arg) -> clap::Arg {
    rrc.required(false).required_unless_present_any(["log", "fapi"])
}

fn or_fapi(rrc: clap::Arg) -> clap::Arg {
    rrc.required(false).required_unless_present("fapi")
}

pub fn rnti(text: &str) -> Result<u16, &'static str> {
    let hex = text.strip_prefix("0x").or(text.strip_prefix("0X"));
    let value = hex.map_or(text.parse(), |hex| u16::from_str_radix(hex, 16));
    value.map_err(|_| "write it in decimal up to 65535, or as in 0x4601")
}

fn slot(text: &str) -> Result<(u16, u16), &'static str> {
    let (sfn, slot) = text.split_once('.').unwrap_or(("0", text));
    sfn.parse().ok().zip(slot.parse().ok()).ok_or("write it as in 7.3, for slot 3 of frame 7")
}

#[derive(Args)]
pub struct Explain {
    /// Take the grants and their configurations from a DU's log, as `replay` does
    #[arg(long, value_name = "FILE", conflicts_with_all = ["fapi", "grants", "rnti", "until"])]
    pub log: Option<PathBuf>,
    /// The grant, counted from 0
    #[arg(long, value_name = "N", default_value_t = 0)]
    pub grant: usize,
    /// Its repetition, counted from 0
    #[arg(long, value_name = "N", default_value_t = 0)]
    pub occasion: usize,
    /// The RE's common resource block
    #[arg(long, requires_all = ["symbol", "subcarrier"])]
    pub crb: Option<u16>,
    /// The RE's symbol
    #[arg(long, requires = "crb", value_parser = value_parser!(u8).range(0..=13))]
    pub symbol: Option<u8>,
    /// The RE's subcarrier within its RB
    #[arg(long, requires = "crb", value_parser = value_parser!(u8).range(0..=11))]
    pub subcarrier: Option<u8>,
    #[command(flatten)]
    pub options: Options,
    #[command(flatten)]
    pub fapi: FapiOptions,
}

#[derive(Args)]
pub struct Diff {
    /// The other results: a JSON object for each occasion, with any fields of `run --json`
    #[arg(long, value_name = "FILE")]
    pub against: PathBuf,
    /// They may leave occasions out
    #[arg(long)]
    pub partial: bool,
    #[command(flatten)]
    pub options: Options,
    #[command(flatten)]
    pub fapi: FapiOptions,
}

#[derive(Args)]
pub struct Bench {
    /// Spread the grants over this many cells, each with its SSB on other RBs
    #[arg(long, value_name = "N", default_value_t = 1, value_parser = value_parser!(u16).range(1..=32))]
    pub cells: u16,
    /// Spread the grants over this many UEs, with up to 32 different profiles in each cell
    #[arg(long, value_name = "N", default_value_t = 1, value_parser = value_parser!(u16).range(1..=60_000))]
    pub ues: u16,
    /// Also measure this many threads, each with a queue and UEs of its own
    #[arg(long, value_name = "N", default_value_t = 1, value_parser = value_parser!(u16).range(1..=256))]
    pub threads: u16,
    #[command(flatten)]
    pub options: Options,
}

#[derive(Args)]
pub struct Health {
    /// Afterwards, empty the log and zero the counters
    #[arg(long)]
    pub clear: bool,
    /// Print JSON
    #[arg(long)]
    pub json: bool,
    #[command(flatten)]
    pub engine: EngineOptions,
}

#[derive(Clone, Copy, PartialEq, Eq, ValueEnum)]
pub enum EngineName {
    /// The reference model
    Model,
    /// The software engine
    Cpu,
    /// The RTL under Verilator, through the driver
    Sim,
    /// A card that is bound to vfio-pci
    Vfio,
}

impl Options {
    pub fn verifies(&self) -> bool {
        self.verify || self.engine.name == EngineName::Sim
    }
}

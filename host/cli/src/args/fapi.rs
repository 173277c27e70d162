//! The options for FAPI's messages, and for what they do not say.

use clap::{Args, value_parser};
use nrgrid::config::SsbCase;
use nrgrid::fapi::Cell;
use std::path::PathBuf;

#[derive(Args)]
#[command(next_help_heading = "FAPI")]
pub struct FapiOptions {
    /// In place of --rrc and --grants: messages of SCF 222.10.02, back to back or in a capture. Each
    /// PDSCH or PUSCH PDU is a grant
    #[arg(long, value_name = "FILE", conflicts_with_all = ["rrc", "grants", "rnti", "until", "Assumed"])]
    pub fapi: Option<PathBuf>,
    /// The SSB's pattern [default: from CONFIG.request, or else the PDSCH's spacing]
    #[arg(long, value_name = "A-G", value_parser = ssb_case, conflicts_with = "rrc")]
    ssb_case: Option<SsbCase>,
    /// A PDSCH's TBS_LBRM [default: for 4 layers on the carrier]
    #[arg(long, value_name = "BITS", value_parser = limited_size, conflicts_with = "rrc")]
    tbs_lbrm: Option<u32>,
    /// A PUSCH's TBS_LBRM [default: its buffer is not limited]
    #[arg(long, value_name = "BITS", value_parser = limited_size, conflicts_with = "rrc")]
    uplink_tbs_lbrm: Option<u32>,
    /// The RBs from a PUSCH's first hop to its second [default: one that hops is refused]
    #[arg(long, value_name = "RBS", value_parser = value_parser!(u16).range(1..=274), conflicts_with = "rrc")]
    hop_offset: Option<u16>,
}

fn ssb_case(text: &str) -> Result<SsbCase, &'static str> {
    text.parse().ok().and_then(SsbCase::from_letter).ok_or("it is a letter from A to G")
}

fn limited_size(text: &str) -> Result<u32, &'static str> {
    let bits = text.parse().ok().filter(|bits| (8..1 << 21).contains(bits) && bits % 8 == 0);
    bits.ok_or("it is in bits, so a multiple of 8, and below 2097152")
}

impl FapiOptions {
    pub fn cell(&self) -> Cell {
        let mut cell = Cell::default();
        (cell.ssb_case, cell.hop_offset) = (self.ssb_case, self.hop_offset);
        (cell.tbs_lbrm, cell.uplink_tbs_lbrm) = (self.tbs_lbrm, self.uplink_tbs_lbrm);
        cell
    }
}

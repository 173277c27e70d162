//! The random co-simulation, for repeating a failure and for soaks.

use clap::Parser;
use nrgrid_tests::cosim::{LIFETIME, ROUND, cpu_round, rounds, sim_round};
use std::path::PathBuf;
use std::process::ExitCode;

/// Compares the RTL with the model on random configurations and grants.
#[derive(Parser)]
#[command(bin_name = "scripts/cosim")]
struct Options {
    /// The first round's seed
    #[arg(long, default_value_t = 0)]
    seed: u64,
    /// Rounds, of 1000 grants each
    #[arg(long, default_value_t = 1)]
    rounds: u64,
    /// A UE is reconfigured after about this many of its grants. A soak is faster with more
    #[arg(long, default_value_t = LIFETIME, value_parser = clap::value_parser!(u8).range(1..))]
    #[arg(conflicts_with = "cpu")]
    lifetime: u8,
    /// Write the first round as a VCD file
    #[arg(long)]
    waveform: Option<PathBuf>,
    /// Try the cpu engine instead, with portable, avx2 or avx512
    #[arg(long, value_name = "SIMD")]
    cpu: Option<String>,
    /// Print the hits of each functional coverage point
    #[arg(long)]
    points: bool,
}

fn main() -> ExitCode {
    let Options { seed: first, rounds: count, lifetime, waveform, cpu, points } = Options::parse();
    let round = |seed| match &cpu {
        Some(simd) => cpu_round(seed, simd),
        None => sim_round(seed, lifetime, waveform.as_deref().filter(|_| seed == first)),
    };
    match rounds(first..first.saturating_add(count), round) {
        Ok(tally) => {
            for (point, hits) in tally.hits.iter().filter(|_| points) {
                println!("{hits:>9}  {point}");
            }
            println!(
                "{} grants match the model, and so do {} allocations. Points not hit: {:?}",
                count * ROUND,
                tally.allocations,
                tally.holes()
            );
            ExitCode::SUCCESS
        }
        Err(fault) => {
            eprintln!("{fault}");
            ExitCode::FAILURE
        }
    }
}

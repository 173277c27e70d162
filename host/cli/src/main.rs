//! The `nrgrid` command. `docs/cli.md` is its contract.

mod args;
mod bench;
mod engine;
mod grants;
mod report;
mod rrc;
mod run;

use args::{Cli, Command};
use clap::Parser;
use std::io;
use std::process::ExitCode;

/// What ends a command early.
#[derive(Debug)]
enum Failure {
    /// Input that cannot be used.
    Input(String),
    /// A device fault, or a disagreement with the model.
    Device(String),
    /// Results cannot be written.
    Output(io::Error),
}

impl From<nrgrid::Error> for Failure {
    fn from(error: nrgrid::Error) -> Self {
        match error {
            nrgrid::Error::Device(_) => Self::Device(error.to_string()),
            _ => Self::Input(error.to_string()),
        }
    }
}

impl From<io::Error> for Failure {
    fn from(error: io::Error) -> Self {
        Self::Output(error)
    }
}

fn main() -> ExitCode {
    let any_refused = match Cli::parse().command {
        Command::Run(options) => run::run(&options),
        Command::Bench(options) => bench::bench(&options),
    };
    let (status, message) = match any_refused {
        Ok(refused) => return ExitCode::from(u8::from(refused)),
        // The reader, such as `head`, has what it wants.
        Err(Failure::Output(error)) if error.kind() == io::ErrorKind::BrokenPipe => {
            return ExitCode::SUCCESS;
        }
        Err(Failure::Output(error)) => (2, format!("cannot write the results: {error}")),
        Err(Failure::Input(message)) => (2, message),
        Err(Failure::Device(message)) => (3, message),
    };
    eprintln!("nrgrid: error: {message}");
    ExitCode::from(status)
}

//! The `--rrc` files.

use crate::Failure;
use crate::args::Options;
use nrgrid::config::UeConfig;
use nrgrid::rrc::RrcState;
use std::fmt::Display;
use std::fs::File;
use std::io::{self, Read};
use std::path::Path;

/// Far above any real message: PDCP carries 9000 bytes, and JER is some 100 times as long.
const MAX_FILE_BYTES: u64 = 16 << 20;

/// Opens a file, or standard input for `-`.
pub fn open(path: &Path) -> io::Result<Box<dyn Read>> {
    Ok(if path == Path::new("-") { Box::new(io::stdin()) } else { Box::new(File::open(path)?) })
}

/// Applies the messages in order. What was assumed or tolerated goes to standard error.
pub fn configuration(options: &Options) -> Result<UeConfig, Failure> {
    let mut state = RrcState::default();
    for path in &options.rrc {
        let fault = |cause: &dyn Display| Failure::Input(format!("{}: {cause}", path.display()));
        let mut bytes = Vec::new();
        open(path)
            .and_then(|file| file.take(MAX_FILE_BYTES + 1).read_to_end(&mut bytes))
            .map_err(|error| fault(&error))?;
        if bytes.len() as u64 > MAX_FILE_BYTES {
            return Err(fault(&"it is over 16 MiB, so it is not one RRC message"));
        }
        state.apply(&bytes).map_err(|error| fault(&error))?;
    }
    let configuration = state.configuration(&options.assumed.assumptions()).map_err(|error| {
        let files: Vec<_> = options.rrc.iter().map(|path| path.display().to_string()).collect();
        Failure::Input(format!("{}: {error}", files.join(" + ")))
    })?;
    configuration.notes.iter().for_each(|note| eprintln!("nrgrid: note: {note}"));
    Ok(configuration.ue)
}

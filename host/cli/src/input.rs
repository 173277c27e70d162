//! Input files, and the configuration that the `--rrc` ones give.

use crate::Failure;
use crate::args::Options;
use flate2::read::MultiGzDecoder;
use nrgrid::config::Broadcast;
use nrgrid::rrc::{Configuration, RrcState};
use nrgrid_rrc::text::utf8_reader;
use std::fmt::Display;
use std::fs::File;
use std::io::{self, BufRead, BufReader, Cursor, Read};
use std::path::Path;

pub fn is_stdin(path: &Path) -> bool {
    path == Path::new("-")
}

pub fn name(path: &Path) -> String {
    if is_stdin(path) { "standard input".into() } else { path.display().to_string() }
}

/// A fault of a file.
pub fn fault(path: &Path, cause: impl Display) -> Failure {
    Failure::Input(format!("{}: {cause}", name(path)))
}

pub fn open(path: &Path) -> io::Result<Box<dyn Read>> {
    Ok(if is_stdin(path) { Box::new(io::stdin()) } else { Box::new(File::open(path)?) })
}

/// The first `size` bytes, and all of it again.
pub fn peek(mut source: Box<dyn Read>, size: u64) -> io::Result<(Vec<u8>, Box<dyn Read>)> {
    let mut head = Vec::new();
    source.by_ref().take(size).read_to_end(&mut head)?;
    Ok((head.clone(), Box::new(Cursor::new(head).chain(source))))
}

/// Opens a file that may be gzipped.
pub fn open_unpacked(path: &Path) -> io::Result<Box<dyn Read>> {
    let (head, source) = peek(open(path)?, 3)?;
    Ok(if head == [0x1f, 0x8b, 8] { Box::new(MultiGzDecoder::new(source)) } else { source })
}

/// Opens a file, or standard input for `-`, as UTF-8.
pub fn open_text(path: &Path) -> Result<Box<dyn BufRead>, Failure> {
    let text = open_unpacked(path).and_then(utf8_reader).map_err(|error| fault(path, error))?;
    Ok(Box::new(BufReader::with_capacity(256 << 10, text)))
}

/// Applies a file's messages, up to its line or frame `last`.
pub fn apply(state: &mut RrcState, path: &Path, last: u64) -> Result<(), Failure> {
    let mut file = open(path).map_err(|error| fault(path, error))?;
    state.read_until(&name(path), &mut file, last).map_err(|error| fault(path, error))
}

/// Applies the messages in order. Where they came from goes to standard error.
pub fn read_rrc(options: &Options) -> Result<Configuration, Failure> {
    if options.rrc.iter().chain(&options.grants).filter(|path| is_stdin(path)).count() > 1 {
        return Err(Failure::Input("only one file can come from standard input".into()));
    }
    let (mut state, assumptions) = (
        options.rnti.map_or_else(RrcState::default, RrcState::for_rnti),
        options.assumed.assumptions(),
    );
    for (number, path) in (1..).zip(&options.rrc) {
        let last = options.until.filter(|_| number == options.rrc.len()).unwrap_or(u64::MAX);
        apply(&mut state, path, last)?;
    }
    state.sources(&assumptions).iter().for_each(|note| eprintln!("nrgrid: note: {note}"));
    let mut configuration = state.configuration(&assumptions).map_err(|error| {
        let files: Vec<_> = options.rrc.iter().map(|path| name(path)).collect();
        Failure::Input(format!("{}: {error}", files.join(" + ")))
    })?;
    // Without SIB20, DCI 4_0 has the defaults of TS 38.213 18.
    let mut receiver = configuration.ue.clone();
    receiver.broadcast.get_or_insert_with(Broadcast::default);
    if receiver.validate().is_ok() {
        configuration.ue = receiver;
    }
    Ok(configuration)
}

/// The same. What was assumed or tolerated goes to standard error.
pub fn configuration(options: &Options) -> Result<Configuration, Failure> {
    read_rrc(options)
        .inspect(|read| read.notes.iter().for_each(|note| eprintln!("nrgrid: note: {note}")))
}

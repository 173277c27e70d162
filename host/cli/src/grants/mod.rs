//! The `--grants` file, read as a stream.

mod fields;
mod full_band;
mod line;
mod timeline;

use crate::args::Options;
use crate::{Failure, rrc};
use nrgrid::Grant;
use nrgrid::config::UeConfig;
use nrgrid_rrc::text::utf8_reader;
use std::io::{BufRead, BufReader, Read};
use timeline::Timeline;

/// A real line has a few hundred bytes.
const MAX_LINE_BYTES: usize = 64 << 10;

type Grants<'a> = Box<dyn Iterator<Item = Result<Grant, Failure>> + 'a>;

/// The grants in order, each with its active semi-persistent sets. A failure ends them.
pub fn read<'a>(options: &'a Options, ue: &'a UeConfig) -> Result<Grants<'a>, Failure> {
    let Some(path) = &options.grants else {
        return Ok(Box::new(full_band::grants(ue).map_err(Failure::Input)?.into_iter().map(Ok)));
    };
    let name = path.display();
    let file = rrc::open(path).and_then(utf8_reader);
    let mut file =
        BufReader::new(file.map_err(|error| Failure::Input(format!("{name}: {error}")))?);

    let (mut timeline, mut number, mut end) = (Timeline::new(ue), 0, None);
    Ok(Box::new(std::iter::from_fn(move || {
        loop {
            if let Some(grant) = timeline.pop() {
                return Some(Ok(grant));
            } else if let Some(failure) = &mut end {
                return Option::take(failure).map(Err);
            }
            number += 1;
            let more = next_line(&mut file).and_then(|text| match text.as_deref() {
                None | Some("") => Ok(text.is_some()),
                Some(text) => timeline.push(line::parse(text, ue)?).map(|()| true),
            });
            if more != Ok(true) {
                timeline.finish();
                end = Some(
                    more.err().map(|why| Failure::Input(format!("{name}, line {number}: {why}"))),
                );
            }
        }
    })))
}

/// The next line without what surrounds its text, however it ends.
fn next_line(file: &mut impl BufRead) -> Result<Option<String>, String> {
    let mut bytes = Vec::new();
    let mut rest = file.by_ref().take(MAX_LINE_BYTES as u64).bytes();
    let ending = loop {
        match rest.next().transpose().map_err(|error| error.to_string())? {
            ending @ (None | Some(b'\n' | b'\r')) => break ending,
            Some(byte) => bytes.push(byte),
        }
    };
    if bytes.len() == MAX_LINE_BYTES {
        return Err("it is over 64 KiB long; each line holds one grant".into());
    }
    if ending == Some(b'\r') && file.fill_buf().is_ok_and(|next| next.starts_with(b"\n")) {
        file.consume(1);
    }
    // Files that were joined have a byte-order mark in the middle, and DOS ends one with Ctrl-Z.
    let padding = |c: char| c.is_whitespace() || matches!(c, '\u{feff}' | '\u{1a}' | '\0');
    let text = String::from_utf8_lossy(&bytes).trim_matches(padding).to_string();
    Ok((ending.is_some() || !bytes.is_empty()).then_some(text))
}

//! Cuts a file into records: the objects of JSON Lines or of a JSON array, or the rows of CSV.

use super::fields::Fields;
use crate::{Failure, input};
use serde_json::Value;
use std::fmt::Display;
use std::io::{self, BufRead};
use std::path::{Path, PathBuf};

/// A grant has a few hundred bytes, and a result with its mask about 13,000.
const MAX_RECORD_BYTES: usize = 256 << 10;
const TOO_LONG: &str = "a record is over 256 KiB long";
/// Beside white space: the bytes of a byte-order mark, which joined files have in the middle, and of
/// a non-breaking space; and the Ctrl-Z that DOS ends a file with.
const PADDING: &[u8] = b" \t\r\n\x0c\0\x1a\xef\xbb\xbf\xc2\xa0";
const NO_OBJECT: &str = "a JSON object has to start here";
const COMMENT_MARKS: &[u8] = b"#/`";
const MAX_TITLE_LINES: usize = 1000;
const SEPARATORS: [char; 3] = [',', ';', '\t'];

pub struct Records {
    pub path: PathBuf,
    file: Box<dyn BufRead>,
    /// The line that is being read, and the one on which the latest record began.
    line: u64,
    first_line: u64,
    in_array: bool,
    /// With CSV: the separator and the names of the columns.
    columns: Option<(char, Vec<String>)>,
}

impl Records {
    pub fn open(path: &Path, file: Box<dyn BufRead>) -> Result<Self, Failure> {
        let mut records = Self {
            path: path.into(),
            file,
            line: 1,
            first_line: 1,
            in_array: false,
            columns: None,
        };
        records.read_heading().map_err(|cause| records.fault(cause))?;
        Ok(records)
    }

    /// A fault of the latest record.
    pub fn fault(&self, cause: impl Display) -> Failure {
        input::fault(&self.path, format_args!("line {}: {cause}", self.first_line))
    }

    pub fn next(&mut self) -> Result<Option<Fields>, String> {
        if self.columns.is_some() { self.row() } else { self.object() }
    }

    fn peek(&mut self) -> Result<Option<u8>, String> {
        self.file
            .fill_buf()
            .map(|bytes| bytes.first().copied())
            .map_err(|error: io::Error| error.to_string())
    }

    /// The next byte. Every kind of line ending comes as one line feed.
    fn take(&mut self) -> Result<Option<u8>, String> {
        let Some(byte) = self.peek()? else { return Ok(None) };
        self.file.consume(1);
        if byte == b'\r' && self.peek()? == Some(b'\n') {
            self.file.consume(1);
        }
        let byte = if byte == b'\r' { b'\n' } else { byte };
        self.line += u64::from(byte == b'\n');
        Ok(Some(byte))
    }

    fn skip(&mut self, skipped: impl Fn(u8) -> bool) -> Result<Option<u8>, String> {
        while self.peek()?.is_some_and(&skipped) {
            self.take()?;
        }
        self.first_line = self.line;
        self.peek()
    }

    /// The text up to the byte that `ends` it, or to the end of the file.
    fn text_until(&mut self, mut ends: impl FnMut(u8) -> bool) -> Result<String, String> {
        let mut bytes = Vec::new();
        while let Some(byte) = self.take()? {
            bytes.push(byte);
            if ends(byte) {
                break;
            } else if bytes.len() > MAX_RECORD_BYTES {
                return Err(TOO_LONG.into());
            }
        }
        // Pasted text brings non-breaking spaces and curved quotes.
        Ok(String::from_utf8_lossy(&bytes).replace('\u{a0}', " ").replace(['“', '”'], "\""))
    }

    fn object(&mut self) -> Result<Option<Fields>, String> {
        loop {
            match (self.skip(|byte| byte == b',' || PADDING.contains(&byte))?, self.in_array) {
                (Some(b'{'), _) => break,
                (Some(byte), _) if COMMENT_MARKS.contains(&byte) => {
                    if self.text_until(|byte| byte == b'\n').is_ok_and(|line| is_comment(&line)) {
                        continue;
                    }
                    return Err(NO_OBJECT.into());
                }
                (Some(b'['), false) | (Some(b']'), true) => self.in_array = !self.in_array,
                (None, false) => return Ok(None),
                (None, true) => return Err("the file ends inside its array".into()),
                (Some(_), _) => return Err(NO_OBJECT.into()),
            }
            self.take()?;
        }
        // A record that lacks its closing brace ends where a line opens the next.
        let (mut quoted, mut escaped, mut braces, mut previous) = (false, false, 0, 0);
        let text = self.text_until(|byte| {
            quoted ^= byte == b'"' && !escaped;
            escaped = quoted && byte == b'\\' && !escaped;
            braces += if quoted { 0 } else { i32::from(byte == b'{') - i32::from(byte == b'}') };
            let starts_line = std::mem::replace(&mut previous, byte) == b'\n';
            braces == 0 || (quoted && byte == b'\n') || (braces > 1 && byte == b'{' && starts_line)
        })?;
        Fields::from_json(&text).map(Some)
    }

    /// If the file is not JSON, reads the heading of CSV, which may have a title above it.
    fn read_heading(&mut self) -> Result<(), String> {
        let mut title = None;
        for _ in 0..MAX_TITLE_LINES {
            match self.skip(|byte| PADDING.contains(&byte))? {
                None | Some(b'{' | b'[') if title.is_none() => return Ok(()),
                None => break,
                Some(_) => {}
            }
            let line = self.text_until(|byte| byte == b'\n')?;
            let separator = SEPARATORS
                .into_iter()
                .max_by_key(|&mark| line.matches(mark).count())
                .unwrap_or(',');
            let names = cells(&line, separator);
            if names.iter().any(|name| ["format", "event"].contains(&name.to_lowercase().as_str()))
            {
                self.columns = Some((separator, names));
                return Ok(());
            } else if !is_comment(&line) {
                title.get_or_insert(self.first_line);
            }
        }
        self.first_line = title.unwrap_or(self.first_line);
        Err("it is not JSON, and not CSV with a heading that names a column `format`".into())
    }

    fn row(&mut self) -> Result<Option<Fields>, String> {
        while self.skip(|byte| byte != b'\t' && PADDING.contains(&byte))?.is_some() {
            let text = self.text_until(|byte| byte == b'\n')?;
            let Some((separator, names)) = &self.columns else { break };
            let (row, mut entries) = (cells(&text, *separator), Vec::new());
            for (column, cell) in row.iter().enumerate().filter(|(_, cell)| !cell.is_empty()) {
                let name = names.get(column).filter(|name| !name.is_empty());
                let name = name
                    .ok_or_else(|| format!("column {} has a value and no heading", column + 1))?;
                entries.push((name.clone(), Value::from(cell.as_str())));
            }
            // Files that were joined repeat their heading.
            if !entries.is_empty() && row != *names {
                return Ok(Some(Fields::new(entries)));
            }
        }
        Ok(None)
    }
}

/// A comment, or the fence that a chat puts round code. CSV has none below its heading, where a
/// spreadsheet's `#REF!` would look like one.
fn is_comment(line: &str) -> bool {
    ["#", "//", "```"].iter().any(|mark| line.starts_with(mark))
}

fn cells(row: &str, separator: char) -> Vec<String> {
    let mut quoted = false;
    let is_boundary = |letter: char| {
        quoted ^= letter == '"';
        letter == separator && !quoted
    };
    // A spreadsheet keeps a value as text with ="…".
    row.split(is_boundary)
        .map(|cell| cell.trim().trim_start_matches('=').trim_matches('"').trim().into())
        .collect()
}

//! Text as people save it. The grant reader shares this.

use encoding_rs_io::DecodeReaderBytesBuilder;
use std::io::{self, Cursor, Read};

/// Reads `source` as UTF-8, whether it is that or UTF-16, with or without a byte-order mark.
pub fn utf8_reader<R: Read>(mut source: R) -> io::Result<impl Read> {
    let mut head = Vec::new();
    source.by_ref().take(2).read_to_end(&mut head)?;
    // Our formats start with an ASCII character, so a zero byte there betrays UTF-16.
    let mark: &[u8] = match head[..] {
        [1..=127, 0] => &[0xff, 0xfe],
        [0, 1..=127] => &[0xfe, 0xff],
        _ => &[],
    };
    let marked = Cursor::new([mark, &head].concat()).chain(source);
    Ok(DecodeReaderBytesBuilder::new().utf8_passthru(true).strip_bom(true).build(marked))
}

/// `bytes` as text, if they are printable text in one of those encodings.
pub(crate) fn as_text(bytes: &[u8]) -> Option<String> {
    let mut decoded = Vec::new();
    utf8_reader(bytes).and_then(|mut reader| reader.read_to_end(&mut decoded)).ok()?;
    let text = String::from_utf8_lossy(&decoded).into_owned();
    // A few characters of a legacy code page do not make text binary.
    let foreign = text.chars().filter(|c| !c.is_ascii() && !c.is_whitespace()).count();
    let printable = text.chars().all(|c| !c.is_control() || c.is_whitespace());
    (printable && foreign * 8 <= text.chars().count()).then_some(text)
}

/// Parses hex bytes, which spaces, commas or colons may separate and `0x` may precede.
pub(crate) fn parse_hex(text: &str) -> Result<Vec<u8>, String> {
    let mut digits = Vec::new();
    for (number, line) in (1..).zip(text.lines()) {
        for word in line.split(|c: char| c.is_whitespace() || c == ',' || c == ':') {
            let bare = word.strip_prefix("0x").or(word.strip_prefix("0X"));
            // C prints the byte 0x05 as 0x5.
            digits.extend(bare.filter(|bare| bare.len() == 1).map(|_| 0));
            for c in bare.unwrap_or(word).chars() {
                let problem = || format!("line {number} has {c:?}, which is not a hex digit");
                digits.push(c.to_digit(16).ok_or_else(problem)? as u8);
            }
        }
    }
    if digits.len() % 2 == 1 {
        return Err(format!("it has {} hex digits, and a byte takes two", digits.len()));
    }
    Ok(digits.chunks(2).map(|pair| pair[0] << 4 | pair[1]).collect())
}

/// `; did you mean …?`, if one of `known` is close to `word`.
pub fn suggestion<'a>(word: &str, known: impl Iterator<Item = &'a str>) -> String {
    let distance = |name: &str| strsim::osa_distance(&word.to_lowercase(), &name.to_lowercase());
    let nearest = known.min_by_key(|name| distance(name));
    let close = nearest.filter(|name| distance(name) <= 1 + name.len() / 4);
    close.map_or(String::new(), |name| format!("; did you mean {name}?"))
}

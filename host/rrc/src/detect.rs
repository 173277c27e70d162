//! Finds the encoding and the type of a message.

use crate::message::Message;
use crate::schema::{self, Type};
use crate::{RrcError, jer, text, uper};
use serde_json::Value as Json;

/// The types that a file may hold. Where several fit equally well, the first wins.
const TYPES: [&str; 9] = [
    "BCCH-BCH-Message",
    "MIB",
    "DL-DCCH-Message",
    "DL-CCCH-Message",
    "BCCH-DL-SCH-Message",
    "RRCReconfiguration",
    "RRCSetup",
    "SIB1",
    "CellGroupConfig",
];

/// PDCP carries at most 9000 bytes, and the largest message as indented JSON is far below this.
const MAX_BYTES: usize = 16 << 20;

/// The readings of a message, the likeliest first. There is at least one.
pub fn read(bytes: &[u8]) -> Result<Vec<Message>, RrcError> {
    if bytes.len() > MAX_BYTES {
        return Err(RrcError::Unreadable(format!("it is over {} MiB", MAX_BYTES >> 20)));
    }
    let Some(text) = text::as_text(bytes) else { return from_uper(bytes) };
    let from_text = match text.trim_start().chars().next() {
        None => Err(RrcError::Unreadable("it is empty".into())),
        Some('{') => from_jer(&text),
        Some(_) => match text::parse_hex(&text) {
            Ok(bytes) => from_uper(&bytes),
            Err(problem) => Err(RrcError::Unreadable(format!(
                "{problem}; RRC is read as UPER, in hex or binary, and as JER"
            ))),
        },
    };
    // The 3 bytes of a binary MIB can happen to be printable.
    let binary_mib = bytes.len() == 3 && !text.trim().is_empty();
    from_text.or_else(|error| if binary_mib { from_uper(bytes) } else { Err(error) })
}

fn from_uper(bytes: &[u8]) -> Result<Vec<Message>, RrcError> {
    let (mut readings, mut furthest) = (Vec::new(), (0, String::new()));
    for name in TYPES {
        let (value, bits) = uper::decode(name, bytes, 0);
        match value.map(|value| Message::new(name, &value)) {
            Ok(message) => readings.extend(message.map(|message| (message, bits))),
            Err(fault) if bits >= furthest.0 => furthest = (bits, fault.describe(name)),
            Err(_) => {}
        }
    }
    // Zero padding is allowed, so a type that explains more of the bytes is the likelier.
    let padding = |bits: usize| bytes.len() - bits.div_ceil(8);
    readings.sort_by_key(|(message, bits)| (padding(*bits), message.is_unlikely()));
    if readings.is_empty() {
        let (bits, fault) = furthest;
        return Err(RrcError::Unreadable(format!(
            "its {} bytes are no CellGroupConfig, RRCReconfiguration, RRCSetup, SIB1 or MIB in \
             UPER. The closest fit ends at byte {}, in {fault}",
            bytes.len(),
            bits / 8
        )));
    }
    Ok(readings.into_iter().map(|(message, _)| message).collect())
}

fn from_jer(text: &str) -> Result<Vec<Message>, RrcError> {
    // Pasted text brings non-breaking spaces, and no RRC value has any white space.
    let text = text.replace(|c: char| c.is_whitespace() && !c.is_ascii(), " ");
    let json: Json = serde_json::from_str(&text)
        .map_err(|error| RrcError::Unreadable(format!("it is not valid JSON: {error}")))?;
    let labelled = TYPES.into_iter().find_map(|name| Some((name, json.get(name)?)));
    let labelled = labelled.filter(|_| json.as_object().is_some_and(|object| object.len() == 1));
    let (name, json) = labelled.unwrap_or_else(|| {
        let best = TYPES.into_iter().rev().max_by_key(|name| fit(schema::named(name), &json, 4));
        (best.unwrap_or(TYPES[0]), &json)
    });
    let unknown = "its members are not those of a CellGroupConfig, RRCReconfiguration, RRCSetup, \
        SIB1 or MIB";
    if fit(schema::named(name), json, 1) == 0 {
        return Err(RrcError::Unreadable(unknown.into()));
    }
    let value = jer::decode(schema::named(name), json)
        .map_err(|fault| RrcError::Unreadable(fault.describe(name)))?;
    let message = Message::new(name, &value).ok_or_else(|| RrcError::Unreadable(unknown.into()))?;
    Ok(vec![message])
}

/// How many member names, down to `depth` levels, the type knows.
fn fit(kind: &Type, json: &Json, depth: usize) -> usize {
    match kind {
        Type::Named(name) => fit(schema::named(name), json, depth),
        Type::Sequence(fields, _) | Type::Choice(fields, _) if depth > 0 => (fields.iter())
            .filter_map(|field| Some(1 + fit(&field.kind, json.get(&field.name)?, depth - 1)))
            .sum(),
        _ => 0,
    }
}

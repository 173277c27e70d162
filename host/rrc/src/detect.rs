//! Finds the encoding and the type of a message.

use crate::message::Message;
use crate::notation::shape::shape;
use crate::notation::{Tree, braces, xml};
use crate::schema::{self, Type};
use crate::{RrcError, hex, jer, text, uper};
use serde_json::Value as Json;

/// The types that a file may hold. Where several fit equally well, the first wins.
const TYPES: [&str; 13] = [
    "BCCH-BCH-Message",
    "MIB",
    "DL-DCCH-Message",
    "DL-CCCH-Message",
    "BCCH-DL-SCH-Message",
    "RRCReconfiguration",
    "RRCSetup",
    "SIB1",
    "CellGroupConfig",
    "MCCH-Message-r17",
    "MBSBroadcastConfiguration-r17",
    "SystemInformation",
    "SIB20-r17",
];
/// Short UPER fits too many types, so the last three are read there only in their wrappers.
const UPER_TYPES: usize = 10;
/// A header above a message may have this many brackets that do not start it.
const MAX_FALSE_STARTS: usize = 64;
const NOT_A_MESSAGE: &str = "its members are not those of a CellGroupConfig, RRCReconfiguration, \
    RRCSetup, SIB1, MIB, SIB20 or MCCH message";

/// PDCP carries at most 9000 bytes, and the largest message as indented JSON is far below this.
const MAX_BYTES: usize = 16 << 20;

/// The readings of a message, the likeliest first. There is at least one.
pub fn read(bytes: &[u8]) -> Result<Vec<Message>, RrcError> {
    if bytes.len() > MAX_BYTES {
        return Err(RrcError::Unreadable(format!("it is over {} MiB", MAX_BYTES >> 20)));
    }
    let Some(text) = text::as_text(bytes) else { return from_uper(bytes) };
    let from_text = from_text(&text);
    // The 3 bytes of a binary MIB can happen to be printable.
    let binary_mib = bytes.len() == 3 && !text.trim().is_empty();
    from_text.or_else(|error| if binary_mib { from_uper(bytes) } else { Err(error) })
}

fn from_uper(bytes: &[u8]) -> Result<Vec<Message>, RrcError> {
    let (mut readings, mut furthest) = (Vec::new(), (0, String::new()));
    for &name in &TYPES[..UPER_TYPES] {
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

fn from_text(text: &str) -> Result<Vec<Message>, RrcError> {
    // Pasted text brings non-breaking spaces and curved quotes, and no RRC value has either.
    let text =
        text.replace(|c: char| c.is_whitespace() && !c.is_ascii(), " ").replace(['‘', '’'], "'");
    let text = text.replace(['“', '”'], "\"").replace("\r\n", "\n").replace('\r', "\n");
    if text.trim().is_empty() {
        return Err(RrcError::Unreadable("it is empty".into()));
    }
    match from_structure(&text) {
        Some(Ok(message)) => Ok(vec![message]),
        // A hex dump can have brackets in its header, and in the text beside its bytes.
        Some(Err(problem)) => from_hex(&text).map_err(|_| RrcError::Unreadable(problem)),
        None => from_hex(&text),
    }
}

fn from_hex(text: &str) -> Result<Vec<Message>, RrcError> {
    let forms =
        "RRC is read as UPER in hex or binary, JER, XER, ASN.1 value notation, or srsRAN's JSON";
    from_uper(
        &hex::dump(text).map_err(|problem| RrcError::Unreadable(format!("{problem}; {forms}")))?,
    )
}

/// The message at the first bracket that starts one; `None` if there is no bracket. If none does,
/// the fault is that of the likeliest start: the first at the head or at the end of a line.
fn from_structure(text: &str) -> Option<Result<Message, String>> {
    let mut fault = None;
    for (start, bracket) in text.match_indices(['{', '<']).take(MAX_FALSE_STARTS) {
        let parsed =
            if bracket == "<" { xml::parse(text, start) } else { braces::parse(text, start) };
        let (before, after) = (&text[..start], &text[start + 1..]);
        let line = [before.rsplit('\n').next(), after.lines().next()];
        let likely = line.iter().any(|part| part.unwrap_or("").trim().is_empty());
        match parsed {
            Ok((tree, end)) => {
                let Some(message) = from_tree(&tree, before, &text[start..end]) else { continue };
                let second =
                    text[end..].match_indices(bracket).take(MAX_FALSE_STARTS).find(|(at, _)| {
                        let parsed = if bracket == "<" {
                            xml::parse(text, end + at)
                        } else {
                            braces::parse(text, end + at)
                        };
                        parsed.is_ok_and(|(tree, last)| {
                            matches!(
                                from_tree(&tree, &text[end..end + at], &text[end + at..last]),
                                Some(Ok(_))
                            )
                        })
                    });
                let several = "it holds more than one message: give each in a file of its own";
                return Some(if second.is_some() { Err(several.into()) } else { message });
            }
            // What lies inside a broken message is not the message.
            Err(problem) if likely => return Some(Err(problem)),
            Err(problem) => fault = fault.or(Some(problem)),
        }
    }
    text.contains(['{', '<']).then(|| Err(fault.unwrap_or(NOT_A_MESSAGE.into())))
}

/// `None` if it is no RRC message. `before` may name its type, and `source` is its own text.
fn from_tree(tree: &Tree, before: &str, source: &str) -> Option<Result<Message, String>> {
    let (label, tree) = match tree {
        Tree::Group(members)
            if members.len() == 1 && members[0].0.as_deref().and_then(type_named).is_some() =>
        {
            (members[0].0.as_deref(), &members[0].1)
        }
        _ => (before.rsplit_once("::=").and_then(|(head, _)| head.split_whitespace().last()), tree),
    };
    let fit_of =
        |name: &str, depth| fit(schema::named(name), &shape(schema::named(name), tree), depth);
    let best = || TYPES.into_iter().rev().max_by_key(|name| fit_of(name, 4));
    let name = label.and_then(type_named).or_else(best).filter(|name| fit_of(name, 1) > 0)?;
    let kind = schema::named(name);

    // Only JER has bit strings in hex, so it is tried first, and its fault is the one to tell.
    let json: Option<Json> = serde_json::from_str(source).ok();
    let as_jer = json
        .as_ref()
        .map(|json| jer::decode(kind, label.and_then(|label| json.get(label)).unwrap_or(json)));
    let value = match as_jer {
        Some(as_jer) => {
            as_jer.or_else(|fault| jer::decode(kind, &shape(kind, tree)).map_err(|_| fault))
        }
        None => jer::decode(kind, &shape(kind, tree)),
    };
    Some(
        value
            .map_err(|fault| fault.describe(name))
            .and_then(|value| Message::new(name, &value).ok_or(NOT_A_MESSAGE.into())),
    )
}

/// asn1c's names have a prefix, and underscores.
fn type_named(label: &str) -> Option<&'static str> {
    let plain = label.replace('_', "-");
    TYPES.into_iter().find(|name| name.eq_ignore_ascii_case(plain.trim_start_matches("NR-")))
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

//! Gives a [`Tree`] the shape of JER, by the schema. What does not fit is passed on as it is, so
//! that the JER decoder names it with its path.

use super::Tree;
use crate::schema::{self, Bounds, Field, Type};
use serde_json::{Map, Value as Json, json};

type Members = [(Option<String>, Tree)];

/// The bits of digits that each have `width` of them. Spaces may stand between.
pub fn digits(text: &str, width: u32) -> Option<Vec<bool>> {
    let values = text.chars().filter(|c| !c.is_whitespace()).map(|c| c.to_digit(1 << width));
    let values: Vec<u32> = values.collect::<Option<_>>()?;
    Some(
        values
            .iter()
            .flat_map(|value| (0..width).rev().map(move |bit| value >> bit & 1 == 1))
            .collect(),
    )
}

fn hex(bits: &[bool]) -> String {
    let byte = |bits: &[bool]| {
        bits.iter().zip((0..8).rev()).map(|(&bit, at)| u8::from(bit) << at).sum::<u8>()
    };
    bits.chunks(8).map(|bits| format!("{:02x}", byte(bits))).collect()
}

fn untyped(tree: &Tree) -> Json {
    match tree {
        Tree::Word(word) => word.parse::<i64>().map_or(json!(word), |number| json!(number)),
        Tree::Bits(bits) => json!(hex(bits)),
        Tree::Group(members) => {
            let named = |(name, value): &(Option<String>, Tree)| {
                (name.clone().unwrap_or_default(), untyped(value))
            };
            Json::Object(members.iter().map(named).collect())
        }
    }
}

/// Whether this names a type rather than a field. XER labels items and contents so.
fn is_label(name: &str) -> bool {
    name.starts_with(|c: char| c.is_ascii_uppercase())
}

pub fn shape(kind: &'static Type, tree: &Tree) -> Json {
    match (kind, tree) {
        (Type::Named(name), _) => shape(schema::named(name), tree),
        (Type::Null, _) => Json::Null,
        (Type::Bits(bounds), _) => bit_string(*bounds, tree).unwrap_or_else(|| untyped(tree)),
        (Type::Containing(_), Tree::Word(word)) => json!(word),
        (Type::List(_, item), Tree::Group(members)) => list(item, members),
        (_, Tree::Group(members)) if matches!(&members[..], [(Some(name), _)] if is_label(name)) => {
            shape(kind, &members[0].1)
        }
        (Type::Containing(name), Tree::Group(_)) => shape(schema::named(name), tree),
        // XER has these as empty elements.
        (Type::Boolean | Type::Enumerated(..), Tree::Group(members)) if members.len() == 1 => {
            shape(kind, &members[0].0.clone().map_or(members[0].1.clone(), Tree::Word))
        }
        (Type::Boolean, Tree::Word(word)) => {
            word.to_lowercase().parse().map_or(json!(word), Json::Bool)
        }
        (Type::Enumerated(root, later), Tree::Word(word)) => {
            json!(spelling(root.iter().chain(later.iter().flatten()), word))
        }
        (Type::Sequence(root, additions), Tree::Group(members)) => {
            let later = additions.iter().flatten().flat_map(|addition| &addition.fields);
            object(root.iter().chain(later), members)
        }
        (Type::Choice(root, later), _) => choice(root.iter().chain(later.iter().flatten()), tree),
        _ => untyped(tree),
    }
}

/// The schema's spelling of a name. Tools that make identifiers of names change hyphens and case.
fn spelling<'a>(mut known: impl Iterator<Item = &'a String>, name: &'a str) -> &'a str {
    let plain = name.replace('_', "-");
    known.find(|known| known.eq_ignore_ascii_case(&plain)).map_or(name, |known| known)
}

fn object(fields: impl Iterator<Item = &'static Field> + Clone, members: &Members) -> Json {
    let mut object = Map::new();
    for (name, value) in members {
        let name = spelling(fields.clone().map(|field| &field.name), name.as_deref().unwrap_or(""));
        // asn1c puts each extension group into a member of its own.
        let is_extension =
            name.strip_prefix("ext").is_some_and(|number| number.parse::<u8>().is_ok());
        match (fields.clone().find(|field| field.name == name), value) {
            (Some(field), _) => _ = object.insert(name.into(), shape(&field.kind, value)),
            (None, Tree::Group(inner)) if is_extension || name.is_empty() => {
                if let Json::Object(inner) = self::object(fields.clone(), inner) {
                    object.extend(inner);
                }
            }
            (None, _) => _ = object.insert(name.into(), untyped(value)),
        }
    }
    Json::Object(object)
}

fn choice(fields: impl Iterator<Item = &'static Field> + Clone, tree: &Tree) -> Json {
    let setup = fields.clone().find(|field| field.name == "setup");
    match (tree, setup) {
        // srsRAN prints a SetupRelease without its alternative's name, and a NULL as nothing.
        (Tree::Group(members), Some(_)) if members.is_empty() => json!({"release": null}),
        (Tree::Group(members), Some(setup)) if members.len() == 1 && members[0].0.is_none() => {
            json!({"setup": shape(&setup.kind, &members[0].1)})
        }
        (Tree::Group(members), _) if members.is_empty() => {
            let mut empty = fields.filter(|field| matches!(field.kind, Type::Null));
            empty
                .next()
                .filter(|_| empty.next().is_none())
                .map_or(json!({}), |only| json!({&only.name: null}))
        }
        (Tree::Group(members), _) => object(fields, members),
        (Tree::Word(name), _) => object(fields, &[(Some(name.clone()), Tree::Group(Vec::new()))]),
        (Tree::Bits(_), _) => untyped(tree),
    }
}

fn list(item: &'static Type, members: &Members) -> Json {
    let shaped = |(name, value): &(Option<String>, Tree)| match name {
        Some(name) => shape(item, &Tree::named(name, value.clone())),
        None => shape(item, value),
    };
    members.iter().map(shaped).collect()
}

fn bit_string(bounds: Bounds, tree: &Tree) -> Option<Json> {
    let fixed = bounds.filter(|(least, most)| least == most).map(|(length, _)| length as usize);
    let mut bits = match tree {
        Tree::Bits(bits) => bits.clone(),
        Tree::Word(word) => digits(word, 1)
            .filter(|bits| fixed.is_none_or(|length| length == bits.len()))
            .or(digits(word, 4))?,
        Tree::Group(members) if members.len() == 1 => return bit_string(bounds, &members[0].1),
        Tree::Group(_) => return None,
    };
    // Hex digits leave padding at the end.
    if let Some(length) = fixed.filter(|&length| (length..length + 8).contains(&bits.len())) {
        bits.truncate(if bits[length..].contains(&true) { bits.len() } else { length });
    }
    Some(json!({"value": hex(&bits), "length": bits.len()}))
}

//! The fields of one line, as people write their names and values.

use nrgrid_rrc::text::suggestion;
use serde::de::{Deserializer, MapAccess, Visitor};
use serde_json::Value;

pub struct Fields(Vec<(String, Value)>);

/// Reads an object without losing a name that is given twice.
struct Entries;

impl<'de> Visitor<'de> for Entries {
    type Value = Vec<(String, Value)>;

    fn expecting(&self, f: &mut std::fmt::Formatter) -> std::fmt::Result {
        f.write_str("a JSON object")
    }

    fn visit_map<A: MapAccess<'de>>(self, mut map: A) -> Result<Self::Value, A::Error> {
        std::iter::from_fn(|| map.next_entry().transpose()).collect()
    }
}

impl Fields {
    pub fn new(mut entries: Vec<(String, Value)>) -> Self {
        entries
            .iter_mut()
            .for_each(|(name, _)| *name = name.trim().to_lowercase().replace([' ', '-'], "_"));
        entries.retain(|(_, value)| !value.is_null());
        Self(entries)
    }

    pub fn from_json(text: &str) -> Result<Self, String> {
        let entries = serde_json::Deserializer::from_str(text).deserialize_map(Entries);
        entries.map(Self::new).map_err(|error| {
            let cause = error.to_string().replace(" at line 1 column ", " at column ");
            format!("the JSON object that starts here is broken: {cause}")
        })
    }

    /// Fails on a field that is not one of `known`, or that is given twice.
    pub fn allow(&self, known: &[&str], what: &str) -> Result<(), String> {
        for (index, (name, _)) in self.0.iter().enumerate() {
            if !known.contains(&name.as_str()) {
                let hint = suggestion(name, known.iter().copied());
                return Err(format!("{what} has no field {name:?}{hint}"));
            } else if self.0[..index].iter().any(|(earlier, _)| earlier == name) {
                return Err(format!("{name} is given twice"));
            }
        }
        Ok(())
    }

    pub fn get(&self, name: &str) -> Option<&Value> {
        self.0.iter().find(|(known, _)| known == name).map(|(_, value)| value)
    }

    /// A whole number, if the field is there.
    pub fn integer(&self, name: &str) -> Result<Option<u64>, String> {
        self.get(name).map(|value| Self::whole(name, value)).transpose()
    }

    /// The numbers of an array, or of text that has spaces or commas between them.
    pub fn list(&self, name: &str) -> Result<Vec<u8>, String> {
        let values = match self.get(name).ok_or_else(|| format!("{name} is missing"))? {
            Value::Array(values) => values.clone(),
            Value::String(text) => text
                .split([' ', '\t', ',', ';', '[', ']'])
                .filter(|word| !word.is_empty())
                .map(Value::from)
                .collect(),
            single => vec![single.clone()],
        };
        values
            .iter()
            .map(|value| Ok(Self::whole(name, value)?.try_into().unwrap_or(u8::MAX)))
            .collect()
    }

    fn whole(name: &str, value: &Value) -> Result<u64, String> {
        let number = match value {
            Value::Bool(flag) => Some(u64::from(*flag)),
            Value::Number(number) => number.as_u64().or_else(|| exactly(number.as_f64()?)),
            Value::String(text) => from_text(&text.trim().to_lowercase()),
            _ => None,
        };
        number.ok_or_else(|| format!("{name} is {value}: it must be a whole number, 0 or more"))
    }

    /// A number that is too large becomes the largest, which the engine refuses as it does any
    /// other invalid value.
    pub fn optional<T: Unsigned>(&self, name: &str) -> Result<Option<T>, String> {
        Ok(self.integer(name)?.map(|number| T::try_from(number).unwrap_or(T::LARGEST)))
    }

    /// The same, and 0 if absent.
    pub fn number<T: Unsigned>(&self, name: &str) -> Result<T, String> {
        Ok(self.optional(name)?.unwrap_or_default())
    }

    /// A number that no engine would judge, so it is checked here.
    pub fn at_most(&self, name: &str, most: u16) -> Result<Option<u16>, String> {
        match self.integer(name)? {
            Some(number) if number > most.into() => {
                Err(format!("{name} is {number}: it must be from 0 to {most}"))
            }
            number => Ok(number.map(|number| number as u16)),
        }
    }

    pub fn flag(&self, name: &str) -> Result<bool, String> {
        Ok(self.at_most(name, 1)? == Some(1))
    }

    /// The one of `choices` that the field names, in any letter case and with `-` or `_`.
    pub fn choice<T: Copy>(
        &self,
        name: &str,
        choices: &[T],
        name_of: fn(T) -> &'static str,
    ) -> Result<Option<T>, String> {
        let Some(value) = self.get(name) else { return Ok(None) };
        let plain =
            |text: &str| text.trim().to_lowercase().replace(['-', '.'], "_").replace("_rnti", "");
        let given = value.as_str().map(plain);
        let found = choices.iter().find(|&&choice| Some(plain(name_of(choice))) == given);
        found.map(|&choice| Some(choice)).ok_or_else(|| {
            let names: Vec<_> = choices.iter().map(|&choice| name_of(choice)).collect();
            format!("{name} is {value}: it must be one of {}", names.join(", "))
        })
    }
}

fn exactly(real: f64) -> Option<u64> {
    (real >= 0. && real.fract() == 0.).then_some(real as u64)
}

fn from_text(text: &str) -> Option<u64> {
    match text.split_at_checked(2) {
        Some(("0x", digits)) => u64::from_str_radix(digits, 16).ok(),
        Some(("0b", digits)) => u64::from_str_radix(digits, 2).ok(),
        // A spreadsheet may write 70 as 7E+01 or 70.0. Without its sign, that could be hex.
        _ if text.contains("e+") => text.parse().ok().and_then(exactly),
        _ => text
            .strip_suffix(".0")
            .unwrap_or(text)
            .parse()
            .ok()
            .or(text.parse::<bool>().ok().map(u64::from)),
    }
}

pub trait Unsigned: TryFrom<u64> + Default {
    const LARGEST: Self;
}

impl Unsigned for u8 {
    const LARGEST: Self = Self::MAX;
}

impl Unsigned for u16 {
    const LARGEST: Self = Self::MAX;
}

impl Unsigned for u32 {
    const LARGEST: Self = Self::MAX;
}

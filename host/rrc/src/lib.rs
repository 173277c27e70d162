//! NR RRC messages to a typed configuration: decode, merge, convert. Internal: the `nrgrid` crate
//! exports [`RrcState`] and what it needs.

mod convert;
mod detect;
mod hex;
mod jer;
mod merge;
mod message;
mod notation;
mod schema;
pub mod text;
mod uper;
mod value;

use message::{Message, Update};
use nrgrid_config::{Capabilities, ConfigError, Release, Scs, UeConfig};
use std::collections::BTreeMap;
use value::Value;

/// Why RRC input cannot be used.
#[derive(Clone, Debug, PartialEq, Eq, thiserror::Error)]
#[non_exhaustive]
pub enum RrcError {
    /// The bytes are not an RRC message in a form that is read.
    #[error("{0}")]
    Unreadable(String),
    /// The messages so far lack something; the text says what.
    #[error("{0}")]
    Incomplete(String),
    /// An IE is invalid, or would change results and is not supported.
    #[error(transparent)]
    Invalid(#[from] ConfigError),
}

/// What a configuration depends on and RRC messages do not say.
#[derive(Clone, Debug, Default, PartialEq, Eq)]
#[non_exhaustive]
pub struct Assumptions {
    /// Whose validity rules apply.
    pub release: Release,
    /// What the UE can do.
    pub capabilities: Capabilities,
    /// The half frame of the SSB burst: 0 or 1.
    pub ssb_half_frame: u8,
    /// An SFN that has an SSB burst.
    pub ssb_sfn_offset: u16,
    /// The `ServCellIndex` of the cell. `None` is the PCell, or the PSCell if only it is configured.
    pub serving_cell: Option<u8>,
    /// With SIB1 and a MIB: the physical cell id.
    pub pci: Option<u16>,
    /// With SIB1 and a MIB: the SSB's subcarrier spacing, where the band has two.
    pub ssb_scs: Option<Scs>,
    /// With SIB1 and a MIB: the top bit of k_SSB, which PBCH carries outside the MIB.
    pub k_ssb_msb: bool,
}

/// A validated configuration.
#[derive(Clone, Debug)]
#[non_exhaustive]
pub struct Configuration {
    /// The configuration.
    pub ue: UeConfig,
    /// What was assumed or tolerated on the way, for a person to read.
    pub notes: Vec<String>,
    /// Why `ue` has no uplink although the messages have one. The downlink does not depend on it.
    pub uplink_fault: Option<ConfigError>,
}

/// One UE's RRC configuration, as its messages build it up.
#[derive(Clone, Debug, Default)]
pub struct RrcState {
    /// Merged `CellGroupConfig`s by `cellGroupId`. SIB1 merges into group 0.
    groups: BTreeMap<i64, Value>,
    /// The readings of the latest MIB, the likelier first.
    mibs: Vec<Value>,
    sib20: Option<Value>,
    sessions: Option<Value>,
}

impl RrcState {
    /// Applies a message by TS 38.331's delta rules, and returns the name of its type. The bytes
    /// are UPER, binary or in hex, JER, XER, ASN.1 value notation or srsRAN's JSON; the form and
    /// the type are found from them. After an error the
    /// state is unchanged.
    pub fn apply(&mut self, bytes: &[u8]) -> Result<&'static str, RrcError> {
        let readings = detect::read(bytes)?;
        let mut next = self.clone();
        if let Update::Mib(_) = readings[0].updates.first().unwrap_or(&Update::ReleaseScg) {
            next.mibs = readings.iter().filter_map(Message::mib).cloned().collect();
        }
        for update in &readings[0].updates {
            match update {
                Update::Mib(_) => {}
                Update::Broadcast(sib20) => next.sib20 = Some(sib20.clone()),
                Update::Sessions(ies) => next.sessions = Some(ies.clone()),
                Update::ReleaseScg => next.groups.retain(|&id, _| id == 0),
                Update::ReleaseDedicated => {
                    next.groups.retain(|&id, _| id == 0);
                    next.groups.values_mut().for_each(merge::release_dedicated);
                }
                Update::CellGroup(delta) => {
                    let id = delta.get("cellGroupId").and_then(Value::integer).unwrap_or(0);
                    let merged = merge::merge(next.groups.get(&id), delta)?;
                    next.groups.insert(id, merged);
                }
            }
        }
        *self = next;
        Ok(readings[0].name)
    }

    /// The configuration of one serving cell.
    pub fn configuration(&self, assumptions: &Assumptions) -> Result<Configuration, RrcError> {
        let with = |mib| convert::configuration(self, mib, assumptions);
        let likelier = with(self.mibs.first());
        match (likelier, self.mibs.get(1).map(|mib| with(Some(mib)))) {
            (Err(_), Some(Ok(other))) => Ok(other),
            (Ok(mut chosen), Some(Ok(other))) if chosen.ue != other.ue => {
                let note = "the MIB's 3 bytes fit this cell both with and without the BCCH-BCH \
                    wrapper; the likelier reading was taken, and JER would leave no doubt";
                chosen.notes.push(note.into());
                Ok(chosen)
            }
            (likelier, _) => likelier,
        }
    }
}

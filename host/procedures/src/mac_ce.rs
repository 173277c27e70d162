//! The MAC CEs, and what a UE has to have for each.

use crate::unified::CODEPOINTS;
use nrgrid_config::{Bwp, ConfigError, UeConfig};
use nrgrid_grant::SemiPersistentSet;
use nrgrid_tables::numerology::SYMBOLS;

/// A MAC CE of TS 38.321 6.1.3, or a DCI that counts from its HARQ-ACK as they do.
#[derive(Clone, Debug, PartialEq, Eq)]
#[non_exhaustive]
pub enum MacCe {
    /// Activates a semi-persistent CSI-RS set.
    Activate(SemiPersistentSet),
    /// Deactivates one.
    Deactivate(SemiPersistentSet),
    /// Activates up to 8 TCI states for the PDSCH, by id, and deactivates the others.
    PdschTci(Vec<u8>),
    /// Gives a CORESET its TCI state.
    PdcchTci {
        /// The CORESET's id.
        coreset: u8,
        /// The state's id.
        state: u8,
    },
    /// Subselects aperiodic CSI trigger states, by their places in the list, from 0.
    TriggerStates(Vec<u8>),
    /// Takes 0 to 63 ms off the cell's K_offset.
    DifferentialKOffset(u8),
    /// Activates unified TCI states: the downlink or joint state of each of up to 8 codepoints.
    /// `None` is a codepoint with an uplink state alone.
    UnifiedTci(Vec<Option<u8>>),
    /// A DCI's indication of a unified TCI state, which the UE has acknowledged.
    TciIndication {
        /// The DCI's TCI field.
        codepoint: u8,
        /// The last symbol of the PUCCH or PUSCH with the HARQ-ACK.
        last_symbol: u8,
    },
}

pub(crate) fn check(ue: &UeConfig, bwp: &Bwp, content: &MacCe) -> Result<(), ConfigError> {
    let require = |holds: bool, field, value: usize, rule| {
        if holds { Ok(()) } else { Err(ConfigError::new(field, value, rule)) }
    };
    let no_set = "no semi-persistent set of this kind has this id";
    let tci_state = |field, id: u8| {
        let known = id < 128 && bwp.pdsch.tci_states.iter().any(|state| state.id == id);
        require(known, field, id.into(), "the BWP has no TCI state with this id")
    };
    let unified = |wanted: bool| {
        let rule = match wanted {
            true => "it has no dl-OrJointTCI-StateList",
            false => "it has dl-OrJointTCI-StateList, whose states have another MAC CE",
        };
        require(bwp.unified_tci.is_some() == wanted, "bwp", bwp.id.into(), rule)
    };
    let at_most_8 = |count| {
        require(count <= CODEPOINTS, "the number of states", count, "at most 8 can be active")
    };
    match *content {
        MacCe::UnifiedTci(ref states) => {
            unified(true).and(at_most_8(states.len()))?;
            states.iter().flatten().try_for_each(|&id| tci_state("a state", id))
        }
        MacCe::TciIndication { codepoint, last_symbol } => {
            let [codepoint, symbol] = [codepoint, last_symbol].map(usize::from);
            unified(true)?;
            require(codepoint < CODEPOINTS, "tci", codepoint, "it must be from 0 to 7")?;
            require(symbol < SYMBOLS, "symbol", symbol, "it must be from 0 to 13")
        }
        MacCe::Activate(SemiPersistentSet::Zp(id))
        | MacCe::Deactivate(SemiPersistentSet::Zp(id)) => {
            let configs = bwp.multicast.iter().map(|resource| &resource.pdsch).chain([&bwp.pdsch]);
            let known = configs.flat_map(|pdsch| &pdsch.semi_persistent_zp).any(|set| set.id == id);
            require(id < 16 && known, "set", id.into(), no_set)
        }
        MacCe::Activate(SemiPersistentSet::Nzp(id))
        | MacCe::Deactivate(SemiPersistentSet::Nzp(id)) => {
            let known = ue
                .bwps
                .iter()
                .flat_map(|bwp| &bwp.nzp_sets)
                .any(|set| set.id == id && set.semi_persistent);
            require(id < 64 && known, "set", id.into(), no_set)
        }
        MacCe::PdschTci(ref ids) => {
            unified(false).and(at_most_8(ids.len()))?;
            ids.iter().try_for_each(|&id| tci_state("a state", id))
        }
        MacCe::PdcchTci { coreset, state } => {
            let own = bwp.coresets.iter().find(|own| own.id == coreset && coreset < 16);
            require(
                coreset == 0 || own.is_some(),
                "coreset",
                coreset.into(),
                "the BWP has no such CORESET",
            )?;
            let listed = own.is_none_or(|own| own.tci_states.contains(&state));
            require(
                listed,
                "state",
                state.into(),
                "the CORESET's tci-StatesPDCCH does not have it",
            )?;
            tci_state("state", state)
        }
        MacCe::TriggerStates(ref places) => {
            let fits = places.len() >> ue.csi.request_bits.min(7) == 0;
            require(
                fits,
                "the number of states",
                places.len(),
                "reportTriggerSize has fewer codepoints",
            )?;
            places.iter().try_for_each(|&place| {
                let known = usize::from(place) < ue.csi.trigger_states.len().min(128);
                require(
                    known,
                    "a state",
                    place.into(),
                    "aperiodicTriggerStateList is shorter; its places count from 0",
                )
            })
        }
        MacCe::DifferentialKOffset(ms) => require(
            u16::from(ms) <= ue.cell.k_offset.min(63),
            "k_offset",
            ms.into(),
            "it may exceed neither 63 nor cellSpecificKoffset",
        ),
        MacCe::Activate(_) | MacCe::Deactivate(_) => Ok(()),
    }
}

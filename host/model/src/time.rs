//! Resource allocation in the time domain: TS 38.214 5.1.2.1, and TS 38.213 11.1.

use crate::dci::Dci;
use crate::require;
use crate::slot::Slot;
use nrgrid_config::{MappingType, Release, Scs, TimeAllocation, derived};
use nrgrid_grant::{Refusal, RntiType};
use nrgrid_tables::frequency::start_and_length;
use nrgrid_tables::numerology::{SYMBOLS, overlap, symbol_time};
use nrgrid_tables::tdra::{self, DefaultTable, Row};
use std::ops::Range;

pub struct Timing {
    pub mapping: MappingType,
    pub k0: u8,
    pub start: u8,
    pub length: u8,
    pub repetitions: u8,
}

impl Timing {
    pub fn new(dci: &Dci) -> Result<Self, Refusal> {
        let Row { mapping, k0, start, length } = row(dci)?;
        require(is_valid(dci, mapping, start, length), Refusal::InvalidStartAndLength)?;
        let activation = dci.grant.sps || !dci.grant.ndi;
        let own_factor = dci.sps().filter(|_| activation).and_then(|sps| sps.aggregation);
        let repetitions =
            if dci.is_fallback() { 1 } else { own_factor.unwrap_or(dci.bwp.pdsch.aggregation) };
        // An SPS occasion is given by its own slot.
        let k0 = if dci.grant.sps { 0 } else { k0 };
        Ok(Self { mapping, k0, start, length, repetitions })
    }

    pub fn symbols(&self) -> Range<u8> {
        self.start..self.start + self.length
    }
}

/// Table 5.1.2.1.1-1.
fn row(dci: &Dci) -> Result<Row, Refusal> {
    let (common, dedicated) = (&dci.bwp.common_time_allocations, &dci.bwp.pdsch.time_allocations);
    let common_space_on_coreset_0 = dci.is_common() && dci.coreset().id == 0;
    if dci.is_type0() {
        default_row(dci)
    } else if dci.is_unicast() && !common_space_on_coreset_0 && !dedicated.is_empty() {
        configured_row(dedicated, dci.grant.tdra)
    } else if !common.is_empty() {
        configured_row(common, dci.grant.tdra)
    } else {
        default_row(dci)
    }
}

fn configured_row(list: &[TimeAllocation], index: u8) -> Result<Row, Refusal> {
    let row = list.get(usize::from(index)).ok_or(Refusal::InvalidTdra)?;
    let (start, length) =
        start_and_length(SYMBOLS as u16, row.sliv.into()).ok_or(Refusal::InvalidStartAndLength)?;
    Ok(Row { mapping: row.mapping, k0: row.k0, start: start as u8, length: length as u8 })
}

fn default_row(dci: &Dci) -> Result<Row, Refusal> {
    let follows_ssb = [RntiType::Si, RntiType::P].contains(&dci.grant.rnti_type);
    let table = match derived::type0(dci.ue).map(|type0| type0.coreset.pattern) {
        Some(2) if follows_ssb => DefaultTable::B,
        Some(3) if follows_ssb => DefaultTable::C,
        _ if dci.bwp.extended_cp && !dci.is_type0() => DefaultTable::AExtended,
        _ => DefaultTable::A,
    };
    let case_f_or_g = dci.ue.cell.ssb.is_some_and(|ssb| ssb.case.scs() >= Scs::Khz480);
    let only_for_those = table == DefaultTable::C && dci.grant.tdra == tdra::C_ROW_OF_CASES_F_AND_G;
    require(case_f_or_g || !only_for_those, Refusal::InvalidTdra)?;
    tdra::default_row(table, dci.ue.cell.dmrs_type_a_position == 3, dci.grant.tdra)
        .ok_or(Refusal::InvalidTdra)
}

/// Table 5.1.2.1-1.
fn is_valid(dci: &Dci, mapping: MappingType, start: u8, length: u8) -> bool {
    let shape = match mapping {
        MappingType::A => {
            start <= dci.ue.cell.dmrs_type_a_position && length >= tdra::TYPE_A_MIN_LENGTH
        }
        MappingType::B if dci.bwp.extended_cp => tdra::TYPE_B_LENGTHS_EXTENDED.contains(&length),
        MappingType::B if dci.ue.release == Release::R15 => {
            tdra::TYPE_B_LENGTHS_R15.contains(&length)
        }
        MappingType::B => tdra::TYPE_B_LENGTHS.contains(&length),
    };
    shape && start + length <= dci.bwp.symbols_per_slot()
}

/// Whether the TDD configuration makes a symbol uplink: every reference symbol that it overlaps is.
pub fn is_uplink(dci: &Dci, slot: Slot, symbol: u8) -> bool {
    const SLOT: u32 = SYMBOLS as u32;
    let Some(tdd) = &dci.ue.cell.tdd else { return false };
    let patterns: Vec<_> = derived::tdd_patterns(tdd).collect();
    let period: u32 = patterns.iter().map(|&(_, slots)| slots * SLOT).sum();
    let reference_is_uplink = |index: u32| {
        let index = index % period;
        let mut end = 0;
        let common = patterns.iter().any(|&(pattern, slots)| {
            end += slots * SLOT;
            let uplink = u32::from(pattern.uplink_slots) * SLOT + u32::from(pattern.uplink_symbols);
            (end - uplink..end).contains(&index)
        });
        let dedicated = dci.ue.tdd_slots.iter().any(|slot| {
            u32::from(slot.index) == index / SLOT
                && index % SLOT >= SLOT - u32::from(slot.uplink_symbols)
        });
        common || dedicated
    };

    let own_index = slot.count * u32::from(dci.bwp.symbols_per_slot()) + u32::from(symbol);
    let own = symbol_time(slot.scs, dci.bwp.extended_cp, own_index);
    let reference_slot = slot.count >> (slot.scs.mu() - tdd.scs.mu());
    (reference_slot * SLOT..(reference_slot + 1) * SLOT)
        .filter(|&index| overlap(&own, &symbol_time(tdd.scs, false, index)))
        .all(reference_is_uplink)
}

//! PDCCH monitoring (TS 38.213 10.1 and 13), and the PDCCH that schedules a PDSCH
//! (TS 38.214 5.1.4.1, TS 38.211 7.3.2.2).

use crate::dci::Dci;
use crate::grid::{Cause, Grid};
use crate::slot::Slot;
use crate::{require, ssb};
use nrgrid_config::SearchSpace;
use nrgrid_config::derived::{self, PlacedCoreset};
use nrgrid_grant::Refusal;
use nrgrid_tables::numerology::SYMBOLS;
use nrgrid_tables::pdcch::{self, REGS_PER_CCE, SearchSpaceZeroRow};
use std::ops::Range;

fn configured_symbols(dci: &Dci, space: &SearchSpace) -> Vec<u8> {
    (0..dci.bwp.symbols_per_slot())
        .filter(|symbol| space.first_symbols >> symbol & 1 == 1)
        .collect()
}

/// The first symbols of a search space's monitoring occasions in `slot`.
fn occasions(dci: &Dci, space: &SearchSpace, slot: Slot) -> Vec<u8> {
    let since = slot.since(space.periodicity);
    let monitored = since < space.duration.into() && space.slots_in_group >> (since % 8) & 1 == 1;
    if monitored { configured_symbols(dci, space) } else { Vec::new() }
}

/// The same for search space 0, over every SSB that is sent.
fn type0_occasions(dci: &Dci, slot: Slot) -> Vec<u8> {
    let row = derived::type0(dci.ue).and_then(|type0| type0.search_space);
    let (Some(row), Some(burst)) = (row, dci.ue.cell.ssb) else { return Vec::new() };
    let first_symbol = |block: u32| match row {
        SearchSpaceZeroRow::Periodic { offset_slots, twice_m, gap, first_symbols } => {
            let two_frames = 2 * slot.scs.slots_per_frame();
            let n0 = offset_slots + block * twice_m / 2;
            let monitored =
                [n0, n0 + gap].iter().any(|n| n % two_frames == slot.count % two_frames);
            monitored.then_some(first_symbols[block as usize % 2])
        }
        SearchSpaceZeroRow::WithSsb(by_block) => {
            let (slots_before, symbol) = by_block[block as usize % by_block.len()];
            let own_slot = nrgrid_tables::ssb::first_symbol(burst.case, block) / SYMBOLS as u32;
            let ssb_slot = own_slot >> (burst.case.scs().mu() - slot.scs.mu());
            (ssb::slot_in_burst(&burst, slot)? + slots_before == ssb_slot).then_some(symbol)
        }
    };
    ssb::transmitted(&burst).filter_map(first_symbol).collect()
}

/// The symbols that `coreset` occupies in `slot`, over all of its search spaces.
pub fn occupied_symbols(dci: &Dci, coreset: &PlacedCoreset, slot: Slot) -> Vec<u8> {
    let spaces = dci.bwp.search_spaces.iter().filter(|space| space.coreset == coreset.id);
    let mut starts: Vec<u8> = spaces.flat_map(|space| occasions(dci, space, slot)).collect();
    if coreset.id == 0 {
        starts.extend(type0_occasions(dci, slot));
    }
    starts.into_iter().flat_map(|start| start..start + coreset.symbols).collect()
}

pub struct SchedulingPdcch<'a> {
    coreset: &'a PlacedCoreset,
    first_symbol: u8,
    cces: Range<u16>,
}

/// The PDCCH that takes REs from this occasion, if any does.
pub fn scheduling_pdcch<'a>(
    dci: &'a Dci,
    slot: Slot,
    same_slot: bool,
) -> Result<Option<SchedulingPdcch<'a>>, Refusal> {
    let Some(given) = dci.grant.pdcch.filter(|_| !dci.grant.sps) else { return Ok(None) };
    let (coreset, first, level) = (dci.coreset(), u16::from(given.cce), given.aggregation_level);
    let is_candidate = pdcch::AGGREGATION_LEVELS.contains(&level)
        && first.is_multiple_of(level.into())
        && first + u16::from(level) <= coreset.cces();
    let latest_symbol = dci.bwp.symbols_per_slot() - coreset.symbols;
    require(is_candidate && given.symbol.unwrap_or(0) <= latest_symbol, Refusal::InvalidPdcch)?;
    if !same_slot || !dci.is_unicast() {
        return Ok(None);
    }
    require(coreset.interleaving.is_none_or(|map| map.shift.is_some()), Refusal::UnknownPci)?;

    let monitored = match dci.space {
        Some(space) => configured_symbols(dci, space),
        None => type0_occasions(dci, slot),
    };
    let first_symbol = given.symbol.or(monitored.into_iter().min()).unwrap_or(0);
    let ambiguous = level == 8 && coreset.interleaving.is_none() && coreset.symbols == 1;
    // With room for two candidates of level 16, their place depends on the C-RNTI.
    require(!ambiguous || coreset.cces() < 32 || dci.c_rnti != 0, Refusal::UnknownRnti)?;
    let widened = ambiguous && level_16_starts(dci, slot, first_symbol).contains(&first);
    let cces = first..first + if widened { 16 } else { level.into() };
    Ok(Some(SchedulingPdcch { coreset, first_symbol, cces }))
}

/// The first CCEs of the candidates of level 16 in the PDCCH's CORESET and monitoring occasion.
fn level_16_starts(dci: &Dci, slot: Slot, first_symbol: u8) -> Vec<u16> {
    const L: u64 = 16;
    let (coreset, mut starts) = (dci.coreset(), Vec::new());
    let cces = u64::from(coreset.cces());
    for space in dci.bwp.search_spaces.iter().filter(|space| space.coreset == coreset.id) {
        let monitored =
            dci.space == Some(space) || occasions(dci, space, slot).contains(&first_symbol);
        if !monitored || cces < L {
            continue;
        }
        let a = pdcch::HASH_MULTIPLIERS[usize::from(coreset.id % 3)];
        let seed = if space.common { 0 } else { dci.c_rnti.into() };
        let y = (0..=slot.in_frame()).fold(seed, |y, _| a * y % pdcch::HASH_MODULUS);
        let candidates = u64::from(space.candidates[4]);
        let start = |m: u64| (L * ((y + m * cces / (L * candidates)) % (cces / L))) as u16;
        starts.extend((0..candidates).map(start));
    }
    starts
}

impl SchedulingPdcch<'_> {
    pub fn reserve(&self, grid: &mut Grid) {
        let (coreset, symbols) = (self.coreset, u16::from(self.coreset.symbols));
        let bundle_size = coreset.interleaving.map_or(REGS_PER_CCE, |map| map.bundle_size.into());
        let bundles = coreset.crbs.len() as u16 * symbols / bundle_size;
        let f = |x: u16| {
            coreset.interleaving.map_or(x, |map| {
                let rows = u16::from(map.rows);
                (x % rows * (bundles / rows) + x / rows + map.shift.unwrap_or(0)) % bundles
            })
        };
        let per_cce = REGS_PER_CCE / bundle_size;
        for bundle in (self.cces.start * per_cce..self.cces.end * per_cce).map(f) {
            // REGs are numbered time first.
            for reg in bundle * bundle_size..(bundle + 1) * bundle_size {
                let symbol = self.first_symbol + (reg % symbols) as u8;
                grid.take_rb(coreset.crbs[usize::from(reg / symbols)], symbol, Cause::Pdcch);
            }
        }
        for &crb in coreset.crbs.iter().filter(|_| coreset.wideband_dmrs) {
            for symbol in self.first_symbol..self.first_symbol + coreset.symbols {
                for &subcarrier in pdcch::DMRS_SUBCARRIERS {
                    grid.take_common(crb, symbol, subcarrier, Cause::Pdcch);
                }
            }
        }
    }
}

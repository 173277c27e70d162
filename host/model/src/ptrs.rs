//! PT-RS: TS 38.214 5.1.6.3 and TS 38.211 7.4.1.2.2.

use crate::grid::{Cause, Grid};
use crate::{Plan, dmrs, require};
use nrgrid_config::{McsTable, Prb, Ptrs, derived};
use nrgrid_grant::Refusal;
use nrgrid_tables::dmrs::{PTRS_DEFAULT_MIN_RBS, ptrs_default_min_mcs, ptrs_subcarrier};

pub struct Layout {
    symbols: Vec<u8>,
    prbs: Vec<Prb>,
    subcarrier: u8,
}

impl Layout {
    /// The PT-RS, if it is present.
    pub fn new(plan: &Plan, dmrs: &dmrs::Layout) -> Result<Option<Self>, Refusal> {
        let (dci, timing, blocks) = (&plan.dci, &plan.timing, &plan.coding.blocks);
        let config = derived::dmrs(dci.bwp, timing.mapping).ptrs.filter(|_| dci.is_unicast());
        let Some(config) = config else { return Ok(None) };
        let second_is_higher = blocks.get(1).is_some_and(|b| b.rated_mcs > blocks[0].rated_mcs);
        let block = &blocks[usize::from(second_is_higher)];
        let rbs = plan.prbs.count();
        let Some((l, k)) = density(&config, plan.coding.table, block.rated_mcs, rbs) else {
            return Ok(None);
        };
        if (timing.length == 2 && l >= 2) || (timing.length == 4 && l == 4) {
            return Ok(None);
        }

        let subcarrier = ptrs_subcarrier(dmrs.type2, block.ports[0], config.re_offset)
            .ok_or(Refusal::InvalidPtrsPort)?;
        require(dci.rnti != 0, Refusal::UnknownRnti)?;
        let first = dci.rnti % if rbs.is_multiple_of(k) { k } else { rbs % k };
        let prbs = plan.prbs.iter().skip(first.into()).step_by(k.into()).collect();
        let symbols = symbols(timing.start, timing.length, l, &dmrs.symbols);
        Ok(Some(Self { symbols, prbs, subcarrier }))
    }

    pub fn place(&self, grid: &mut Grid) {
        for &prb in &self.prbs {
            for &symbol in &self.symbols {
                grid.take(prb, symbol, self.subcarrier, Cause::Ptrs);
            }
        }
    }
}

/// L_PT-RS and K_PT-RS: Tables 5.1.6.3-1 and -2.
fn density(config: &Ptrs, table: McsTable, mcs: u8, rbs: u16) -> Option<(u8, u16)> {
    if config.time_density.is_none() && config.frequency_density.is_none() {
        return (mcs >= ptrs_default_min_mcs(table) && rbs >= PTRS_DEFAULT_MIN_RBS)
            .then_some((1, 2));
    }
    let l = match config.time_density {
        Some([first, _, _]) if mcs < first => return None,
        Some([_, second, _]) if mcs < second => 4,
        Some([_, _, third]) if mcs < third => 2,
        _ => 1,
    };
    let k = match config.frequency_density {
        Some([first, _]) if rbs < first => return None,
        Some([_, second]) if rbs >= second => 4,
        _ => 2,
    };
    Some((l, k))
}

/// Steps 1 to 5 of TS 38.211 7.4.1.2.2.
fn symbols(start: u8, length: u8, density: u8, dmrs: &[u8]) -> Vec<u8> {
    let (mut i, mut reference, mut symbols) = (0, start, Vec::new());
    while reference + i * density < start + length {
        let last = reference + i * density;
        let interval = (last + 1).saturating_sub(density).max(reference)..=last;
        match dmrs.iter().find(|symbol| interval.contains(symbol)) {
            Some(&symbol) => (i, reference) = (1, symbol),
            None => {
                symbols.push(last);
                i += 1;
            }
        }
    }
    symbols
}

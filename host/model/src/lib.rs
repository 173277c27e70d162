//! The reference model: TS 38.214 for one grant, resource element by resource element.
//!
//! It reads the typed configuration, never packed contexts, and is written to be held against the
//! specifications rather than to be fast. Internal: the `nrgrid` crate runs it as an engine.

mod compare;
mod control;
mod csi_rs;
mod dci;
mod dmrs;
mod frequency;
mod grid;
mod lte;
mod patterns;
mod ptrs;
mod slot;
mod ssb;
mod time;
mod transport;

pub use compare::difference;
pub use grid::{Cause, Grid};

use dci::Dci;
use nrgrid_config::UeConfig;
use nrgrid_grant::{Grant, Occasion, Refusal, Warning};
use slot::Slot;
use time::Timing;

/// One occasion, with what became of each of its REs.
#[derive(Clone, Debug)]
pub struct Resolved {
    /// The numbers.
    pub occasion: Occasion,
    /// The REs.
    pub grid: Grid,
}

/// The occasions of `grant`, in order. A refusal ends them. `ue` has to be valid.
pub fn resolve(ue: &UeConfig, grant: &Grant) -> Vec<Result<Resolved, Refusal>> {
    let plan = match Plan::new(ue, grant) {
        Ok(plan) => plan,
        Err(refusal) => return vec![Err(refusal)],
    };
    let mut results = Vec::new();
    let mut first_dmrs_res = None;
    for index in 0..plan.timing.repetitions {
        results.push(plan.occasion(index, &mut first_dmrs_res));
        if matches!(results.last(), Some(Err(_))) {
            break;
        }
    }
    results
}

/// What all the occasions of a grant share.
struct Plan<'a> {
    dci: Dci<'a>,
    timing: Timing,
    coding: transport::Coding,
    prbs: nrgrid_grant::PrbSet,
}

impl<'a> Plan<'a> {
    fn new(ue: &'a UeConfig, grant: &Grant) -> Result<Self, Refusal> {
        let dci = Dci::read(ue, grant)?;
        let timing = Timing::new(&dci)?;
        let coding = transport::Coding::new(&dci, &timing)?;
        let prbs = frequency::allocate(&dci)?;
        Ok(Self { dci, timing, coding, prbs })
    }

    /// Every repetition carries the same transport block, so the first one's DM-RS sizes it.
    fn occasion(&self, index: u8, first_dmrs_res: &mut Option<u32>) -> Result<Resolved, Refusal> {
        let Self { dci, timing, coding, prbs } = self;
        let ahead = u32::from(timing.k0) + u32::from(index);
        let slot = Slot::new(dci.bwp.scs, dci.grant.sfn, dci.grant.slot).plus(ahead);

        let pdcch = control::scheduling_pdcch(dci, slot, ahead == 0)?;
        let dmrs = dmrs::Layout::new(self, slot)?;
        let ptrs = ptrs::Layout::new(self, &dmrs)?;
        let dmrs_res = *first_dmrs_res.get_or_insert(dmrs.res_per_prb());
        let mut codewords = coding.codewords(self, dmrs_res, index)?;

        let mut warnings = dci.warnings;
        warnings.raise_if(Warning::DmrsLate, dmrs.late);
        let omitted = timing.symbols().any(|symbol| time::is_uplink(dci, slot, symbol));
        let mut grid = Grid::new(dci.bwp);
        if !omitted {
            grid.allocate(prbs, timing.symbols());
            ssb::reserve(&mut grid, dci, slot);
            let mut csi_rs_on_ssb = false;
            if dci.is_unicast() {
                patterns::reserve(&mut grid, dci, slot);
                pdcch.iter().for_each(|pdcch| pdcch.reserve(&mut grid));
                lte::reserve(&mut grid, dci, slot);
                csi_rs_on_ssb = csi_rs::reserve(&mut grid, dci, slot, ahead);
            }
            warnings.raise_if(Warning::CsiRsOnSsb, csi_rs_on_ssb);
            warnings.raise_if(Warning::DmrsCollision, dmrs.place(&mut grid, prbs));
            ptrs.iter().for_each(|ptrs| ptrs.place(&mut grid));
        }

        let data_res = grid.count(Cause::Data);
        for (codeword, block) in codewords.iter_mut().zip(&coding.blocks) {
            codeword.g = data_res * u32::from(codeword.qm) * u32::from(codeword.layers);
            let judged = !omitted && !block.reserved;
            warnings.raise_if(Warning::CodeRate, judged && transport::undecodable(codeword));
        }

        let mut occasion = Occasion::default();
        (occasion.index, occasion.sfn, occasion.slot) = (index, slot.sfn(), slot.in_frame());
        (occasion.omitted, occasion.warnings) = (omitted, warnings);
        occasion.mapping_type = timing.mapping;
        (occasion.start_symbol, occasion.symbols) = (timing.start, timing.length);
        (occasion.prbs, occasion.first_crb) = (*prbs, dci.bwp.start);
        occasion.dmrs_symbols = dmrs.symbols.iter().map(|symbol| 1 << symbol).sum();
        occasion.dmrs_ports = coding.ports.ports.iter().map(|port| 1 << port).sum();
        occasion.data_res = data_res;
        (occasion.codeword, occasion.second_codeword) = (codewords[0], codewords.get(1).copied());
        Ok(Resolved { occasion, grid })
    }
}

/// `Ok` if `condition` holds.
fn require(condition: bool, otherwise: Refusal) -> Result<(), Refusal> {
    if condition { Ok(()) } else { Err(otherwise) }
}

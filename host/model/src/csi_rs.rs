//! CSI-RS: TS 38.214 5.1.4.2, TS 38.211 7.3.1.5 and 7.4.1.5.3.

use crate::dci::Dci;
use crate::grid::{Cause, Grid};
use crate::slot::Slot;
use nrgrid_config::{Bwp, Crb, CsiRs, Density};
use nrgrid_grant::{ActiveSets, SemiPersistentSet};
use nrgrid_tables::csi_rs::{ROWS, group_size};

/// Takes the CSI-RS of the slot that is `ahead` slots after the grant's, and says whether any NZP
/// CSI-RS lies on the SSB.
pub fn reserve(grid: &mut Grid, dci: &Dci, slot: Slot, ahead: u32) -> bool {
    let (bwp, pdsch) = (dci.bwp, &dci.pdsch);
    let active = |set| is_active(&dci.grant.active_sets, set, ahead);
    let due = |resource: &CsiRs| resource.periodicity.is_some_and(|timing| slot.since(timing) == 0);

    for resource in &pdsch.zp_resources {
        let periodic = pdsch.periodic_zp.contains(&resource.id);
        let activated = pdsch.semi_persistent_zp.iter().any(|set| {
            set.resources.contains(&resource.id) && active(SemiPersistentSet::Zp(set.id))
        });
        let triggered = pdsch
            .aperiodic_zp
            .iter()
            .any(|set| set.resources.contains(&resource.id) && set.id == dci.grant.zp_trigger);
        if triggered || ((periodic || activated) && due(resource)) {
            grid.blame(format_args!("ZP-CSI-RS-Resource {}", resource.id));
            take(grid, bwp, resource, Cause::ZpCsiRs);
        }
    }
    let mut on_ssb = false;
    for set in &bwp.nzp_sets {
        if !set.semi_persistent || active(SemiPersistentSet::Nzp(set.id)) {
            for resource in set.resources.iter().filter(|resource| due(resource)) {
                grid.blame(format_args!("NZP-CSI-RS-Resource {} of set {}", resource.id, set.id));
                on_ssb |= take(grid, bwp, resource, Cause::NzpCsiRs);
            }
        }
    }
    on_ssb
}

fn is_active(sets: &ActiveSets, set: SemiPersistentSet, ahead: u32) -> bool {
    let initially = match (set, sets.initial()) {
        (SemiPersistentSet::Zp(id), (zp, _)) => zp >> id & 1 == 1,
        (SemiPersistentSet::Nzp(id), (_, nzp)) => nzp >> id & 1 == 1,
        _ => false,
    };
    let flips =
        sets.changes().filter(|change| change.set == set && u32::from(change.slots) <= ahead);
    initially != (flips.count() % 2 == 1)
}

/// Takes one resource's REs, and says whether the SSB had any of them.
fn take(grid: &mut Grid, bwp: &Bwp, resource: &CsiRs, cause: Cause) -> bool {
    let row = &ROWS[usize::from(resource.row) - 1];
    let (k_primes, l_primes) = group_size(row.cdm);
    let k_i = (0..row.bitmap_bits).filter(|bit| resource.frequency_bits >> bit & 1 == 1);
    let k_bars = k_i.flat_map(|bit| row.k_offsets.iter().map(move |k| bit * row.k_step + k));
    let subcarriers: Vec<u8> = k_bars.flat_map(|k| k..k + k_primes).collect();
    let l_i = [Some(resource.first_symbol), resource.second_symbol.filter(|_| row.second_symbol)];
    let l_bars = l_i.into_iter().flatten().flat_map(|l| row.l_offsets.iter().map(move |o| l + o));
    let symbols: Vec<u8> = l_bars.flat_map(|l| l..l + l_primes).collect();

    // TS 38.214 5.2.2.3.1.
    let first = resource.start.max(bwp.start).0;
    let crbs = (first..first + resource.rbs).filter(|crb| match resource.density {
        Density::Even => crb % 2 == 0,
        Density::Odd => crb % 2 == 1,
        _ => true,
    });
    let mut on_ssb = false;
    for crb in crbs {
        for &symbol in &symbols {
            for &subcarrier in &subcarriers {
                on_ssb |= grid.take_common(Crb(crb), symbol, subcarrier, cause) == Cause::Ssb;
            }
        }
    }
    on_ssb
}

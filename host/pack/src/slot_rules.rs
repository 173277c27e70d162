//! One reservation as rules.

use crate::bits::mask_of;
use crate::shapes::{combs, crs_subcarriers, csi_rs};
use nrgrid_abi::layout::Field;
use nrgrid_abi::queue::SlotRule;
use nrgrid_config::{Crb, Interleaving};
use nrgrid_grant::{CrbSet, PrbSet, Reservation};
use nrgrid_tables::lte::NON_MBSFN_SYMBOLS;
use nrgrid_tables::numerology::SUBCARRIERS;
use nrgrid_tables::pdcch::{self, REGS_PER_CCE};
use std::ops::Range;

const ALL_SUBCARRIERS: u16 = (1 << SUBCARRIERS) - 1;

/// Gives `add` each rule without its CRBs and group, and the CRBs. The SSB has none.
pub fn rules_of(reservation: &Reservation, add: &mut impl FnMut(SlotRule, Range<u16>)) {
    let rule =
        |subcarriers, symbols| SlotRule { subcarriers, symbols, parities: 0b11, ..SlotRule::ZERO };
    match *reservation {
        Reservation::Pattern { rbs, symbols } | Reservation::Coreset { rbs, symbols } => {
            runs(rbs).for_each(|crbs| add(rule(ALL_SUBCARRIERS, symbols), crbs));
        }
        Reservation::Pdcch {
            rbs,
            first_symbol,
            duration,
            interleaving,
            wideband_dmrs,
            cce,
            aggregation_level,
        } => {
            let symbols = mask_of(first_symbol..first_symbol + duration);
            let cces = cce.into()..u16::from(cce) + u16::from(aggregation_level);
            let (ranks, mut rank) =
                (pdcch_ranks((rbs.count(), duration.into()), interleaving, cces), 0);
            for crbs in runs(rbs) {
                let crb = |of: u16| crbs.start + of.saturating_sub(rank).min(crbs.end - crbs.start);
                runs(ranks).for_each(|own| {
                    add(rule(ALL_SUBCARRIERS, symbols), crb(own.start)..crb(own.end))
                });
                rank += crbs.end - crbs.start;
                if wideband_dmrs {
                    add(rule(mask_of(pdcch::DMRS_SUBCARRIERS.iter().copied()), symbols), crbs);
                }
            }
        }
        Reservation::LteCrs { centre, rbs, ports, v_shift, mbsfn } => {
            // The CRBs of both edges and of DC are each like no other.
            let half = u16::from(rbs) * SUBCARRIERS as u16 / 2;
            let [low, dc, high] = [centre.saturating_sub(half), centre, centre + half]
                .map(|k| k / SUBCARRIERS as u16);
            let open = if mbsfn { mask_of(0..NON_MBSFN_SYMBOLS) } else { u16::MAX };
            for (comb, symbols) in combs(ports, v_shift) {
                for crbs in [low..low + 1, low + 1..dc, dc..dc + 1, dc + 1..high, high..high + 1] {
                    add(
                        rule(crs_subcarriers((centre, rbs), comb, crbs.start), symbols & open),
                        crbs,
                    );
                }
            }
        }
        Reservation::CsiRs { resource, zero_power } => {
            let ((subcarriers, symbols, parities), first) = (csi_rs(&resource), resource.start.0);
            add(
                SlotRule { parities, nzp: !zero_power, ..rule(subcarriers, symbols) },
                first..first + resource.rbs,
            );
        }
        _ => {}
    }
}

/// Which of its CORESET's RBs a PDCCH has, counted from the lowest (TS 38.211 7.3.2.2).
fn pdcch_ranks(
    (rbs, duration): (u16, u16),
    interleaving: Option<Interleaving>,
    cces: Range<u16>,
) -> CrbSet {
    let mut ranks = PrbSet::default();
    if let Some(map) = interleaving {
        let (rows, per_cce, width) = (
            u16::from(map.rows),
            REGS_PER_CCE / u16::from(map.bundle_size),
            u16::from(map.bundle_size) / duration,
        );
        for x in cces.start * per_cce..cces.end * per_cce {
            let bundle = (x % rows * (rbs / width / rows) + x / rows + map.shift.unwrap_or(0))
                % (rbs / width);
            ranks.insert_run(bundle * width..(bundle + 1) * width);
        }
    } else {
        ranks.insert_run(cces.start * REGS_PER_CCE / duration..cces.end * REGS_PER_CCE / duration);
    }
    CrbSet::new(Crb(0), ranks.words())
}

/// The runs of consecutive CRBs.
fn runs(set: CrbSet) -> impl Iterator<Item = Range<u16>> {
    let ((first, words), mut index) = (set.words(), 0);
    let word = |index: usize| words.get(index).copied().unwrap_or(0);
    let mut edges: [u64; 6] =
        std::array::from_fn(|at| word(at) ^ (word(at) << 1 | word(at.wrapping_sub(1)) >> 63));
    let mut next_edge = move || {
        while *edges.get(index)? == 0 {
            index += 1;
        }
        let offset = 64 * index as u16 + edges[index].trailing_zeros() as u16;
        edges[index] &= edges[index] - 1;
        Some(first.0.saturating_add(offset))
    };
    std::iter::from_fn(move || Some(next_edge()?..next_edge()?))
}

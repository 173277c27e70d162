//! Which of a profile's patterns and rules apply to an occasion: TS 38.214 5.1.4.

use super::context::{Cell, Profile};
use super::dci::Dci;
use super::rate_matching::{PlacedPattern, RateMatching};
use super::time::Slot;
use super::{control, link};
use crate::allocation::{Pattern, Pdcch, Ssb};
use crate::bits::{has_bit, symbol_run};
use crate::place::reserve::Reserved;
use crate::place::rules::{Layer, Layers};
use crate::rbs::meets;
use nrgrid_abi::context::Gate;
use nrgrid_abi::queue::{Descriptor, SetFlip};
use nrgrid_grant::{DciFormat, Grant, RntiType};
use nrgrid_tables::lte;
use std::ops::Range;

/// It answers when it is asked, as most of a profile misses most allocations.
pub struct FromContexts<'a> {
    cell: &'a Cell,
    profile: &'a Profile,
    reserved: &'a RateMatching,
    /// Whether that applies.
    dedicated: bool,
    pub slot: Slot,
    /// The active ZP and NZP sets of the PDCCH's slot, and their later changes.
    sets: (u16, u64),
    set_changes: &'a [SetFlip],
    pdcch: Option<Pdcch>,
    /// How many linked candidates there are, and their DCI.
    linked: Option<(u8, &'a Descriptor)>,
    bwp_start: u16,
    avoids_ssb: bool,
    compact: bool,
    pool: bool,
    zp_trigger: u8,
    /// Bit i: the patterns of group i + 1 apply.
    groups: u8,
}

impl<'a> FromContexts<'a> {
    #[inline(always)]
    pub fn new(dci: &Dci<'a>, slot: Slot, pdcch: Option<Pdcch>, linked: u8) -> Self {
        let carries_sib1 = dci.rnti_type == RntiType::Si && !dci.raw.si_indicator;
        Self {
            cell: dci.cell,
            profile: dci.profile,
            sets: (dci.raw.zp_sets, dci.raw.nzp_sets),
            set_changes: &dci.raw.set_changes,
            slot,
            pdcch,
            linked: (linked > 0).then_some((linked, dci.raw)),
            bwp_start: dci.header.bwp_start,
            avoids_ssb: !carries_sib1 && !dci.uplink,
            reserved: &dci.profile.rate_matching,
            dedicated: dci.dedicated,
            compact: dci.format == DciFormat::Dl1_2,
            pool: dci.space.pool,
            zp_trigger: dci.zp_trigger,
            groups: if dci.fallback { 0b11 } else { groups(dci.header.groups, dci.rate_match) },
        }
    }

    #[inline(always)]
    pub fn of_usual(
        (cell, profile, reserved): (&'a Cell, &'a Profile, &'a RateMatching),
        grant: &Grant,
        slot: Slot,
    ) -> Self {
        let header = &profile.headers[0];
        Self {
            cell,
            profile,
            sets: grant.active_sets.initial(),
            set_changes: &[],
            slot,
            pdcch: None,
            linked: None,
            bwp_start: header.bwp_start,
            avoids_ssb: true,
            reserved,
            dedicated: true,
            compact: false,
            pool: false,
            zp_trigger: grant.zp_trigger,
            groups: groups(header.groups, grant.rate_match),
        }
    }

    #[inline(always)]
    fn active_sets(&self, nzp: bool) -> u64 {
        let mut sets = if nzp { self.sets.1 } else { self.sets.0.into() };
        for flip in self.set_changes.iter().take_while(|flip| flip.slots != 0) {
            let is_past = u16::from(flip.slots) <= self.slot.ahead;
            sets ^= u64::from(flip.nzp == nzp && is_past) << (flip.set_id % 64);
        }
        sets
    }
}

/// The groups that a rate matching indicator names. The first that is `configured` has its MSB.
#[inline(always)]
fn groups(configured: u8, indicator: u8) -> u8 {
    indicator >> u8::from(configured == 0b11) & 1 | (indicator & 1) << 1
}

impl Reserved for FromContexts<'_> {
    #[inline(always)]
    fn ssb(&self) -> Ssb {
        let symbols = if self.avoids_ssb { self.cell.ssb_symbols(self.slot.count) } else { 0 };
        let (header, prb) = (&self.cell.header, |crb: u16| crb.saturating_sub(self.bwp_start));
        Ssb { symbols, span: prb(header.ssb_first_crb)..prb(header.ssb_end_crb) }
    }

    #[inline(always)]
    fn layers(&self) -> Option<&Layers> {
        self.dedicated.then_some(&self.reserved.layers)
    }

    #[inline(always)]
    fn patterns(&self) -> usize {
        if self.dedicated { self.reserved.patterns.len() } else { 0 }
    }

    #[inline(always)]
    fn pattern(&self, index: usize, allocated: &Range<u16>) -> Option<Pattern<'_>> {
        let PlacedPattern { when: pattern, cycle, span, scattered } =
            &self.reserved.patterns[index];
        let groups = pattern.groups[usize::from(self.compact)];
        if !meets(span, allocated) || (groups != 0 && groups & self.groups == 0) {
            return None;
        }
        let count = self.cell.pattern_cycle.phase(self.slot.count);
        let unit = cycle.phase(count) >> u8::from(pattern.two_slots);
        let symbols = match pattern.follows_coreset {
            true => control::occupied(self.cell, self.profile, pattern.coreset, self.slot),
            false if pattern.present >> unit & 1 == 1 => pattern.symbols[count as usize % 2],
            false => return None,
        };
        Some(Pattern { symbols, span, scattered: scattered.as_deref() })
    }

    #[inline(always)]
    fn pdcch(&self, nth: u8) -> Option<Pdcch> {
        let Some(nth) = nth.checked_sub(1) else { return self.pdcch };
        let (_, raw) = self.linked.filter(|own| nth < own.0)?;
        link::nth(self.profile, raw, self.slot, nth)
    }

    #[inline(always)]
    fn open_symbols(&self, layer: &Layer) -> u16 {
        let (rule, slot) = (&layer.when, self.slot);
        let due = || rule.cycle.phase(slot.count) == rule.offset.into();
        let open = match rule.gate {
            Gate::Periodic => due(),
            Gate::ZpSets => due() && self.active_sets(false) as u16 & rule.sets != 0,
            Gate::NzpSets => {
                due()
                    && (self.active_sets(true) >> (16 * (rule.selector % 4))) as u16 & rule.sets
                        != 0
            }
            Gate::Trigger => has_bit(rule.sets, self.zp_trigger + 4 * u8::from(self.compact)),
            Gate::LteCrs if has_bit(rule.sets, self.pool.into()) => {
                let mbsfn = self.reserved.mbsfn.as_ref().is_some_and(|all| {
                    has_bit(all[slot.count as usize % all.len()].carriers, rule.selector)
                });
                return if mbsfn { symbol_run(0, lte::NON_MBSFN_SYMBOLS) } else { u16::MAX };
            }
            _ => false,
        };
        if open { u16::MAX } else { 0 }
    }
}

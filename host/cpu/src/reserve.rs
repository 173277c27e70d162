//! What takes REs from an allocation (TS 38.214 5.1.4), painted out of its mask.

use crate::beat::Beat;
use crate::canvas::{ALL_SUBCARRIERS, Canvas};
use crate::context::phase;
use crate::control::{self, Pdcch};
use crate::dci::Dci;
use crate::occasion::Plan;
use crate::rbs::Rbs;
use crate::signals::Place;
use crate::tables::mask_of;
use crate::time::Slot;
use crate::{has_bit, symbol_run};
use nrgrid_abi::context::{Gate, Period, Rule};
use nrgrid_grant::{DciFormat, Warning, Warnings};
use nrgrid_tables::numerology::{SUBCARRIERS, SUBFRAMES};
use nrgrid_tables::pusch::SAMPLE_PATTERNS;
use nrgrid_tables::{lte, pdcch};

/// By a rule's `parities`: its PRBs.
const PARITIES: [u64; 4] = [0, u64::MAX / 3, u64::MAX / 3 * 2, u64::MAX];

pub struct Painter<'a> {
    pub canvas: Canvas<'a>,
    pub plan: &'a Plan<'a>,
    pub slot: Slot,
    pub dmrs_symbols: u16,
    pub warnings: Warnings,
}

impl Painter<'_> {
    /// Paints the allocation, less its DM-RS and the rules.
    #[inline(always)]
    pub fn start<B: Beat>(&mut self, ssb: (u16, Rbs)) {
        let Plan { timing, coding, allocation, .. } = self.plan;
        let shapes = self.canvas.shapes;
        let free = shapes
            .of::<B>(timing.symbols, ALL_SUBCARRIERS)
            .without(shapes.of(self.dmrs_symbols, coding.ports.taken));

        // Most rules cover all of the allocation, and then cost nothing for each beat.
        let (mut by_parity, mut any_partial) = ([free; 2], false);
        let covers = |rule: &Rule| {
            rule.first_prb <= allocation.span.start && rule.last_prb + 1 >= allocation.span.end
        };
        for (rule, symbols) in active_rules(self.plan, self.slot) {
            if (rule.nzp && symbols & ssb.0 != 0) || symbols & self.dmrs_symbols != 0 {
                let rbs = rbs_of(rule) & allocation.prbs;
                self.warnings.raise_if(
                    Warning::CsiRsOnSsb,
                    rule.nzp && symbols & ssb.0 != 0 && !(rbs & ssb.1).is_empty(),
                );
                self.note_collision(symbols, rule.subcarriers, rbs);
            }
            if covers(rule) {
                let shape: B = shapes.of(symbols, rule.subcarriers);
                by_parity[0] =
                    if rule.parities & 1 != 0 { by_parity[0].without(shape) } else { by_parity[0] };
                by_parity[1] =
                    if rule.parities & 2 != 0 { by_parity[1].without(shape) } else { by_parity[1] };
            } else {
                any_partial = true;
            }
        }
        self.canvas.fill(&allocation.span, by_parity);
        if !allocation.is_run {
            self.canvas.clear(free, Rbs::run(allocation.span.clone()).without(allocation.prbs));
        }
        if any_partial {
            for (rule, symbols) in
                active_rules(self.plan, self.slot).filter(|(rule, _)| !covers(rule))
            {
                self.canvas.clear::<B>(
                    shapes.of(symbols, rule.subcarriers),
                    rbs_of(rule) & allocation.prbs,
                );
            }
        }
    }

    #[inline(always)]
    fn note_collision(&mut self, symbols: u16, subcarriers: u16, rbs: Rbs) {
        let meets =
            symbols & self.dmrs_symbols != 0 && subcarriers & self.plan.coding.ports.own != 0;
        self.warnings.raise_if(Warning::DmrsCollision, meets && !rbs.is_empty());
    }

    /// Takes REs that are not available, even for DM-RS.
    #[inline(always)]
    pub fn take<B: Beat>(&mut self, symbols: u16, subcarriers: u16, rbs: Rbs) {
        if symbols & self.plan.timing.symbols != 0 {
            let rbs = rbs & self.plan.allocation.prbs;
            self.note_collision(symbols, subcarriers, rbs);
            self.canvas.clear::<B>(self.canvas.shapes.of(symbols, subcarriers), rbs);
        }
    }

    #[inline(always)]
    pub fn take_pdcch<B: Beat>(&mut self, Pdcch { coreset, symbols, prbs }: Pdcch) {
        self.take::<B>(symbols, ALL_SUBCARRIERS, prbs);
        if coreset.wideband_dmrs {
            self.take::<B>(symbols, mask_of(pdcch::DMRS_SUBCARRIERS), Rbs(coreset.prbs.0));
        }
    }

    #[inline(always)]
    pub fn take_patterns<B: Beat>(&mut self) {
        let dci = &self.plan.dci;
        // The first group that is configured has the MSB.
        let first_group = dci.rate_match >> u8::from(dci.header.groups == 0b11) & 1;
        let selected = if dci.fallback { 0b11 } else { first_group | (dci.rate_match & 1) << 1 };
        // The units restart every 40 ms.
        let count = phase(self.slot.count, Period { log2: dci.timing.mu + 3, times_five: true });
        for (pattern, rbs) in &dci.profile.patterns {
            let groups = pattern.groups[usize::from(dci.format == DciFormat::Dl1_2)];
            let unit = phase(count, pattern.period) >> u8::from(pattern.two_slots);
            let symbols = match (groups == 0 || groups & selected != 0, pattern.follows_coreset) {
                (true, true) => control::occupied(dci, pattern.coreset, self.slot),
                (true, false) if pattern.present >> unit & 1 == 1 => {
                    pattern.symbols[count as usize % 2]
                }
                _ => continue,
            };
            self.take::<B>(symbols, ALL_SUBCARRIERS, *rbs);
        }
    }

    /// Takes what a hop does not have, and the PT-RS.
    #[inline(always)]
    pub fn finish<B: Beat>(&mut self, ptrs: Option<(u16, Place)>) {
        let Plan { timing, allocation, .. } = self.plan;
        let Some(starts) = allocation.hops else {
            if let Some((symbols, place)) = ptrs {
                self.take_ptrs::<B>(symbols, &place, allocation.prbs);
            }
            return;
        };
        let first = symbol_run(timing.start, timing.length / 2);
        for (start, symbols) in starts.into_iter().zip([first, timing.symbols & !first]) {
            let own = Rbs::run(start..start + allocation.count);
            self.canvas.clear::<B>(
                self.canvas.shapes.of(symbols, ALL_SUBCARRIERS),
                allocation.prbs.without(own),
            );
            if let Some((all, place)) = &ptrs {
                self.take_ptrs::<B>(all & symbols, place, own);
            }
        }
    }

    #[inline(always)]
    fn take_ptrs<B: Beat>(&mut self, symbols: u16, place: &Place, prbs: Rbs) {
        let (shapes, span, count) = (self.canvas.shapes, prbs.span(), self.plan.allocation.count);
        match *place {
            Place::Rbs { subcarriers, first, step } => {
                let mut chosen = Rbs::default();
                if span.end - span.start == count {
                    chosen = prbs
                        & Rbs::periodic(
                            (u64::MAX / ((1 << step) - 1)) << ((span.start + first) % step),
                        );
                } else {
                    prbs.iter()
                        .skip(first.into())
                        .step_by(step.into())
                        .for_each(|prb| chosen.insert(prb));
                }
                self.canvas.clear::<B>(shapes.of(symbols, subcarriers), chosen);
            }
            Place::Samples(row) => {
                let ((samples, groups), width) = (SAMPLE_PATTERNS[row], SUBCARRIERS as u16);
                for group in groups {
                    let middle = if group.centred { count * width / 16 } else { 0 };
                    let first = u16::from(group.eighths) * count * width / 8 + middle
                        - u16::from(group.back);
                    let (prb, bits) =
                        (span.start + first / width, symbol_run((first % width) as u8, samples));
                    self.canvas.clear::<B>(
                        shapes.of(symbols, bits & ALL_SUBCARRIERS),
                        Rbs::run(prb..prb + 1),
                    );
                    self.canvas.clear::<B>(
                        shapes.of(symbols, bits >> width),
                        Rbs::run(prb + 1..prb + 2) & prbs,
                    );
                }
            }
        }
    }
}

#[inline(always)]
fn rbs_of(rule: &Rule) -> Rbs {
    Rbs::run(rule.first_prb..rule.last_prb + 1)
        & Rbs::periodic(PARITIES[usize::from(rule.parities % 4)])
}

/// The rules that apply and can meet the allocation, each with its allocated symbols.
#[inline(always)]
fn active_rules<'a>(plan: &'a Plan, slot: Slot) -> impl Iterator<Item = (&'a Rule, u16)> {
    let (dci, span) = (&plan.dci, &plan.allocation.span);
    let groups = if dci.dedicated { &dci.profile.rules[..] } else { &[] };
    groups.iter().flat_map(move |rules| {
        let open = open_symbols(dci, &rules[0], slot) & plan.timing.symbols;
        let rules = if open == 0 { &[] } else { &rules[..] };
        let near =
            rules.iter().filter(|rule| rule.first_prb < span.end && rule.last_prb >= span.start);
        near.map(move |rule| (rule, rule.symbols & open))
    })
}

/// The symbols in which a rule may apply in this slot.
#[inline(always)]
fn open_symbols(dci: &Dci, rule: &Rule, slot: Slot) -> u16 {
    let due = || phase(slot.count, rule.period) == rule.offset.into();
    let active = |nzp: bool, sets: u64| {
        let flips = dci
            .raw
            .set_changes
            .iter()
            .filter(|flip| flip.nzp == nzp && (1..=slot.ahead).contains(&flip.slots.into()));
        flips.fold(sets, |sets, flip| sets ^ 1 << (flip.set_id % 64))
    };
    let open = match Gate::from_code(rule.gate) {
        Some(Gate::Periodic) => due(),
        Some(Gate::ZpSets) => {
            due() && active(false, dci.raw.zp_sets.into()) as u16 & rule.sets != 0
        }
        Some(Gate::NzpSets) => {
            due()
                && (active(true, dci.raw.nzp_sets) >> (16 * (rule.selector % 4))) as u16 & rule.sets
                    != 0
        }
        Some(Gate::Trigger) => {
            has_bit(rule.sets, dci.zp_trigger + 4 * u8::from(dci.format == DciFormat::Dl1_2))
        }
        Some(Gate::LteCrs) if has_bit(rule.sets, dci.space.pool.into()) => {
            let subframe = slot.count % (u32::from(lte::MAX_MBSFN_PERIOD) * SUBFRAMES);
            let mbsfn = has_bit(dci.profile.mbsfn[subframe as usize].carriers, rule.selector);
            return if mbsfn { symbol_run(0, lte::NON_MBSFN_SYMBOLS) } else { u16::MAX };
        }
        _ => false,
    };
    if open { u16::MAX } else { 0 }
}

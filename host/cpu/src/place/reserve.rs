//! What takes REs from an allocation (TS 38.214 5.1.4), painted out of its mask.

use super::rules::{Layer, Layers, span_of};
use crate::allocation::{Allocation, Pattern, Pdcch, Place, Ssb};
use crate::bits::{cold, mask_of, symbol_run};
use crate::paint::{ALL_SUBCARRIERS, Area, Canvas, Line, Surface, Tile};
use crate::rbs::{BOTH_PARITIES, Rbs, common, covers};
use nrgrid_abi::context::Rule;
use nrgrid_grant::{Warning, Warnings};
use nrgrid_tables::numerology::SUBCARRIERS;
use nrgrid_tables::pdcch;
use nrgrid_tables::pusch::SAMPLE_PATTERNS;
use std::ops::Range;

/// What is reserved in an allocation's slot.
pub trait Reserved {
    fn ssb(&self) -> Ssb;
    /// `None` if no rule applies.
    fn layers(&self) -> Option<&Layers>;
    /// The symbols in which a layer applies.
    fn open_symbols(&self, layer: &Layer) -> u16;
    /// How many patterns there may be.
    #[inline(always)]
    fn patterns(&self) -> usize {
        0
    }
    /// One of them, if it applies and meets `span`.
    #[inline(always)]
    fn pattern(&self, _index: usize, _span: &Range<u16>) -> Option<Pattern<'_>> {
        None
    }
    /// The scheduling PDCCH, and after it the candidates that come with it.
    #[inline(always)]
    fn pdcch(&self, _nth: u8) -> Option<Pdcch> {
        None
    }
}

pub struct Painter<'a, L, S, R> {
    pub canvas: Canvas<'a, L, S>,
    allocation: &'a Allocation<'a>,
    reserved: &'a R,
    pub warnings: Warnings,
}

impl<'a, L: Line, S: Surface, R: Reserved> Painter<'a, L, S, R> {
    /// Paints the allocation, less its DM-RS, the rules and the SSB.
    #[inline(always)]
    pub fn new(allocation: &'a Allocation<'a>, reserved: &'a R, surface: &'a mut S) -> Self {
        let &Allocation { symbols, dmrs_symbols, ports, ref rbs, mut warnings, .. } = allocation;
        let (span, ssb) = (&rbs.span, reserved.ssb());
        let mut ground = Tile::<L>::whole(symbols).without(Tile::new(dmrs_symbols, ports.taken));

        // Most layers cover all of the allocation, so they only change the ground.
        static NONE: Layers = Layers::EMPTY;
        let all = reserved.layers().unwrap_or(&NONE);
        let is_ground = |layer: &Layer| layer.stencil.is_none() && covers(&layer.span, span);
        let mut any_partial = false;
        for layer in &all.layers {
            if !is_ground(layer) {
                any_partial = true;
                continue;
            }
            let open = open_symbols(allocation, reserved, layer);
            if open != 0 {
                ground = ground.without(Tile::within(&layer.tile, open));
                warn(&mut warnings, (all, layer), open, allocation, &ssb);
            }
        }
        let area = Area { prbs: rbs.prbs, span: span.clone(), is_run: rbs.is_run };
        let mut canvas = Canvas::new(surface, area, ground);
        for layer in if any_partial { &all.layers[..] } else { &[] } {
            let run = common(&layer.span, span);
            if is_ground(layer) || run.is_empty() {
                continue;
            }
            let open = open_symbols(allocation, reserved, layer);
            if open != 0 {
                match &layer.stencil {
                    Some(stencil) => canvas.clear_stencil(stencil, open, &run),
                    None => _ = canvas.clear_run(Tile::within(&layer.tile, open), &run),
                }
                warn(&mut warnings, (all, layer), open, allocation, &ssb);
            }
        }
        let mut painter = Self { canvas, allocation, reserved, warnings };
        painter.take_run(ssb.symbols, &ssb.span);
        painter
    }

    /// Takes REs that are not available, even for DM-RS.
    #[inline(always)]
    fn take(&mut self, symbols: u16, subcarriers: u16, rbs: Rbs) {
        if symbols & self.allocation.symbols != 0 {
            let is_met = self.canvas.clear(Tile::new(symbols, subcarriers), rbs);
            self.judge(is_met && subcarriers & self.allocation.ports.own != 0, symbols);
        }
    }

    /// The same for whole symbols of a run of RBs.
    #[inline(always)]
    fn take_run(&mut self, symbols: u16, run: &Range<u16>) {
        let allocation = self.allocation;
        let (symbols, run) = (symbols & allocation.symbols, common(run, &allocation.rbs.span));
        if symbols != 0 && !run.is_empty() {
            let is_met = self.canvas.clear_run(Tile::whole(symbols), &run);
            self.judge(is_met, symbols);
        }
    }

    /// Warns if what has met the DM-RS's subcarriers did so in one of its symbols.
    #[inline(always)]
    fn judge(&mut self, is_met: bool, symbols: u16) {
        let collides = is_met && symbols & self.allocation.dmrs_symbols != 0;
        self.warnings.raise_if(Warning::DmrsCollision, collides);
    }

    #[inline(always)]
    pub fn take_pdcchs(&mut self) {
        for nth in 0.. {
            let Some(Pdcch { symbols, prbs, wideband }) = self.reserved.pdcch(nth) else { return };
            self.take(symbols, ALL_SUBCARRIERS, prbs);
            if let Some(coreset) = wideband {
                self.take(symbols, mask_of(pdcch::DMRS_SUBCARRIERS), coreset);
            }
        }
    }

    #[inline(always)]
    pub fn take_patterns(&mut self) {
        for index in 0..self.reserved.patterns() {
            match self.reserved.pattern(index, &self.allocation.rbs.span) {
                Some(Pattern { symbols, scattered: Some(rbs), .. }) => {
                    self.take(symbols, ALL_SUBCARRIERS, *rbs)
                }
                Some(Pattern { symbols, span, .. }) => self.take_run(symbols, span),
                None => {}
            }
        }
    }

    /// Takes what a hop does not have, and the PT-RS.
    #[inline(always)]
    pub fn finish(&mut self, ptrs: Option<(u16, Place)>) {
        let allocation = self.allocation;
        let Some(starts) = allocation.rbs.hops else {
            if let Some((symbols, place)) = ptrs {
                self.take_ptrs(symbols, &place, *allocation.rbs.prbs);
            }
            return;
        };
        let first = symbol_run(allocation.start, allocation.length / 2);
        for (start, symbols) in starts.into_iter().zip([first, allocation.symbols & !first]) {
            let own = Rbs::run(start..start + allocation.rbs.count);
            self.canvas.clear(Tile::whole(symbols), allocation.rbs.prbs.without(own));
            if let Some((all, place)) = &ptrs {
                self.take_ptrs(all & symbols, place, own);
            }
        }
    }

    #[inline(always)]
    fn take_ptrs(&mut self, symbols: u16, place: &Place, prbs: Rbs) {
        let (span, count) = (prbs.span(), self.allocation.rbs.count);
        match *place {
            Place::Rbs { subcarriers, step } => {
                let first = self.allocation.rnti
                    % if count.is_multiple_of(step) { step } else { count % step };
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
                self.canvas.clear(Tile::new(symbols, subcarriers), chosen);
            }
            Place::Samples(row) => {
                let ((samples, groups), width) = (SAMPLE_PATTERNS[row], SUBCARRIERS as u16);
                for group in groups {
                    let middle = if group.centred { count * width / 16 } else { 0 };
                    let first = u16::from(group.eighths) * count * width / 8 + middle
                        - u16::from(group.back);
                    let (prb, bits) =
                        (span.start + first / width, symbol_run((first % width) as u8, samples));
                    self.canvas
                        .clear(Tile::new(symbols, bits & ALL_SUBCARRIERS), Rbs::run(prb..prb + 1));
                    self.canvas.clear(
                        Tile::new(symbols, bits >> width),
                        Rbs::run(prb + 1..prb + 2) & prbs,
                    );
                }
            }
        }
    }
}

/// The allocation's symbols in which a layer takes REs.
#[inline(always)]
fn open_symbols(allocation: &Allocation, reserved: &impl Reserved, layer: &Layer) -> u16 {
    reserved.open_symbols(layer) & layer.tile.symbols & allocation.symbols
}

/// Raises what a UE does not expect of a layer that is `open` in some symbols.
#[inline(always)]
fn warn(
    warnings: &mut Warnings,
    (all, layer): (&Layers, &Layer),
    open: u16,
    Allocation { rbs, dmrs_symbols, ports, .. }: &Allocation,
    ssb: &Ssb,
) {
    let (with_dmrs, with_ssb) = (open & dmrs_symbols, open & layer.nzp_symbols & ssb.symbols);
    if with_dmrs != 0 {
        let own = ports.own;
        let is_on_dmrs =
            move |rule: &Rule| rule.symbols & with_dmrs != 0 && rule.subcarriers & own != 0;
        let collides =
            any_meets(all.of(layer), is_on_dmrs, rbs.span.clone(), (rbs.prbs, rbs.is_run));
        warnings.raise_if(Warning::DmrsCollision, collides);
    }
    if with_ssb != 0 {
        // Or else this branch's arithmetic would be done ahead of each loop over the layers.
        let ssb = std::hint::black_box(ssb);
        let is_on_ssb = move |rule: &Rule| rule.nzp && rule.symbols & with_ssb != 0;
        let shared = common(&ssb.span, &rbs.span);
        // The rules of a tile have one run of PRBs, and any two neighbours have both parities.
        let is_plain =
            rbs.is_run && layer.stencil.is_none() && common(&shared, &layer.span).len() > 1;
        warnings.raise_if(
            Warning::CsiRsOnSsb,
            is_plain || any_meets(all.of(layer), is_on_ssb, shared, (rbs.prbs, rbs.is_run)),
        );
    }
}

/// Whether a rule that `counts` has an allocated PRB in a part of the allocation's span. It takes no
/// reference to the allocation, which would then have to be in memory.
#[inline(never)]
fn any_meets(
    rules: &[Rule],
    counts: impl Fn(&Rule) -> bool,
    part: Range<u16>,
    allocated: (&Rbs, bool),
) -> bool {
    let mut counted = rules.iter().filter(|rule| counts(rule));
    counted.any(|rule| has_prb(allocated, common(&span_of(rule), &part), rule.parities))
}

/// Whether some PRBs, which may be known to be a run, have one of these `parities` in a part of
/// their span.
#[inline(always)]
fn has_prb((prbs, is_run): (&Rbs, bool), part: Range<u16>, parities: u8) -> bool {
    if part.is_empty() || is_run && parities == BOTH_PARITIES {
        return !part.is_empty();
    }
    cold();
    !(Rbs::run(part) & Rbs::periodic(u64::MAX / 3 * u64::from(parities % 4)) & *prbs).is_empty()
}

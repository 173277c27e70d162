//! Paints a mask. Whatever takes REs is subcarriers × symbols × RBs: the first two make one beat's
//! shape, and the RBs say in which thirds of which beats it applies.

use crate::beat::Beat;
use crate::frequency::Allocation;
use crate::rbs::{Rbs, meets};
use nrgrid_abi::queue::set_mask_subcarriers;
use nrgrid_abi::{MAX_BEATS, RBS_PER_BEAT, Word};
use nrgrid_tables::numerology::SYMBOLS;
use std::ops::Range;

pub const ALL_SUBCARRIERS: u16 = 0xfff;
/// The beats whose RBs fit in 64 bits.
const BEATS_PER_WORD: usize = 64 / RBS_PER_BEAT;

#[repr(align(64))]
pub struct Beats(pub [Word; MAX_BEATS]);

impl Default for Beats {
    fn default() -> Self {
        Self([Word::default(); MAX_BEATS])
    }
}

/// Beats that are set wherever one index says; each half of a mask has a table.
#[repr(align(64))]
pub struct Shapes {
    symbols: [[Word; 128]; 2],
    subcarriers: [[Word; 64]; 2],
    rbs: [Word; 8],
}

impl Shapes {
    pub fn new() -> Self {
        let beat = |rbs: usize, symbols: usize, subcarriers: usize| {
            let mut word = Word::default();
            for rb in (0..RBS_PER_BEAT).filter(|rb| rbs >> rb & 1 == 1) {
                let chosen = (0..SYMBOLS).filter(|l| symbols >> l & 1 == 1);
                chosen.for_each(|l| {
                    set_mask_subcarriers(&mut word, rb, l, subcarriers as u16 & ALL_SUBCARRIERS)
                });
            }
            word
        };
        Self {
            symbols: [0, 7].map(|low| std::array::from_fn(|half| beat(!0, half << low, !0))),
            subcarriers: [0, 6].map(|low| std::array::from_fn(|half| beat(!0, !0, half << low))),
            rbs: std::array::from_fn(|rbs| beat(rbs, !0, !0)),
        }
    }

    #[inline(always)]
    pub fn of<B: Beat>(&self, symbols: u16, subcarriers: u16) -> B {
        let (l, k) = (usize::from(symbols), usize::from(subcarriers));
        let in_time =
            B::load(&self.symbols[0][l % 128]).or(B::load(&self.symbols[1][l / 128 % 128]));
        if subcarriers == ALL_SUBCARRIERS {
            return in_time;
        }
        in_time.and(
            B::load(&self.subcarriers[0][k % 64]).or(B::load(&self.subcarriers[1][k / 64 % 64])),
        )
    }

    #[inline(always)]
    fn in_rbs<B: Beat>(&self, shape: B, rbs: u64) -> B {
        shape.and(B::load(&self.rbs[rbs as usize % 8]))
    }
}

/// The beats that hold a run of PRBs.
#[inline(always)]
pub fn beats_of(prbs: &Range<u16>) -> Range<usize> {
    usize::from(prbs.start) / RBS_PER_BEAT..usize::from(prbs.end - 1) / RBS_PER_BEAT + 1
}

/// The RBs of a run in its first beat and in its last.
#[inline(always)]
fn edges(prbs: &Range<u16>) -> [u64; 2] {
    let width = RBS_PER_BEAT as u16;
    [7 << (prbs.start % width), 7 >> (width - 1 - (prbs.end - 1) % width)]
}

/// What to clear in an RB, and the symbols that it stays within.
#[derive(Clone, Copy)]
pub struct Stroke<B> {
    pub shape: B,
    pub symbols: u16,
}

/// What even and odd PRBs have.
pub type ByParity<T> = [T; 2];

/// A mask while it is painted. It counts its REs by arithmetic until a stroke may cover
/// what is already clear, and then at the end.
pub struct Canvas<'a, B> {
    shapes: &'a Shapes,
    beats: &'a mut Beats,
    allocation: &'a Allocation<'a>,
    ground: ByParity<B>,
    alternates: bool,
    data_res: u32,
    stroked_symbols: u16,
    stroked_span: Range<u16>,
    has_overlaps: bool,
}

impl<'a, B: Beat> Canvas<'a, B> {
    /// Paints `ground` over an allocation. Its two shapes are equal unless it `alternates`.
    #[inline(always)]
    pub fn new(
        (shapes, beats): (&'a Shapes, &'a mut Beats),
        allocation: &'a Allocation<'a>,
        (ground, alternates): (ByParity<B>, bool),
    ) -> Self {
        let mut canvas = Self {
            shapes,
            beats,
            allocation,
            ground,
            alternates,
            data_res: 0,
            stroked_symbols: 0,
            stroked_span: Range { start: u16::MAX, end: 0 },
            has_overlaps: false,
        };
        canvas.fill(&allocation.span);
        let Allocation { ref span, prbs, .. } = *allocation;
        let (mut count, mut odds) = (span.end - span.start, span.end / 2 - span.start / 2);
        if !allocation.is_run {
            canvas.erase(ground[0].or(ground[1]), &Rbs::run(span.clone()).without(*prbs), span);
            (count, odds) = (prbs.count(), (*prbs & Rbs::ODD).count());
        }
        canvas.data_res = canvas.res_of(ground, count, odds);
        canvas
    }

    #[inline(always)]
    fn fill(&mut self, span: &Range<u16>) {
        let (beats, shapes, [mut first, mut second]) = (beats_of(span), self.shapes, self.ground);
        if self.alternates {
            let (outer, middle) =
                if beats.start % 2 == 0 { (first, second) } else { (second, first) };
            first = shapes.in_rbs(outer, 0b101).or(shapes.in_rbs(middle, 0b010));
            second = shapes.in_rbs(middle, 0b101).or(shapes.in_rbs(outer, 0b010));
        }
        let words = &mut self.beats.0[beats.clone()];
        let (pairs, rest) = words.as_chunks_mut::<2>();
        for [a, b] in pairs {
            first.store(a);
            second.store(b);
        }
        if let [last] = rest {
            first.store(last);
        }

        let [low, high] = edges(span);
        shapes.in_rbs(first, low).store(&mut words[0]);
        let last = &mut words[words.len() - 1];
        shapes.in_rbs(B::load(last), high).store(last);
    }

    /// The REs of `shapes` in `count` PRBs, of which `odds` are odd.
    #[inline(always)]
    fn res_of(&self, [even, odd]: ByParity<B>, count: u16, odds: u16) -> u32 {
        let thirds = match self.alternates {
            true => even.count() * u32::from(count - odds) + odd.count() * u32::from(odds),
            false => even.count() * u32::from(count),
        };
        thirds / RBS_PER_BEAT as u32
    }

    /// Subcarriers × symbols.
    #[inline(always)]
    pub fn stroke(&self, symbols: u16, subcarriers: u16) -> Stroke<B> {
        Stroke { shape: self.shapes.of(symbols, subcarriers), symbols }
    }

    /// Clears a stroke in the allocated RBs among `rbs`.
    #[inline(always)]
    pub fn clear(&mut self, stroke: Stroke<B>, rbs: Rbs) {
        let rbs = rbs & *self.allocation.prbs;
        let span = rbs.span();
        if !span.is_empty() {
            self.subtract(stroke, &span, rbs.count(), (rbs & Rbs::ODD).count());
            self.erase(stroke.shape, &rbs, &span);
        }
    }

    /// The same for a run of RBs, which takes less work.
    #[inline(always)]
    pub fn clear_run(&mut self, stroke: Stroke<B>, run: &Range<u16>) {
        let own = &self.allocation.span;
        let span = run.start.max(own.start)..run.end.min(own.end);
        if span.is_empty() {
            return;
        }
        self.has_overlaps |= !self.allocation.is_run;
        self.subtract(stroke, &span, span.end - span.start, span.end / 2 - span.start / 2);
        let (shapes, [low, high]) = (self.shapes, edges(&span));
        match &mut self.beats.0[beats_of(&span)] {
            [first, middle @ .., last] => {
                B::load(first).without(shapes.in_rbs(stroke.shape, low)).store(first);
                let (pairs, rest) = middle.as_chunks_mut::<2>();
                for [a, b] in pairs {
                    B::load(a).without(stroke.shape).store(a);
                    B::load(b).without(stroke.shape).store(b);
                }
                if let [word] = rest {
                    B::load(word).without(stroke.shape).store(word);
                }
                B::load(last).without(shapes.in_rbs(stroke.shape, high)).store(last);
            }
            [only] => B::load(only).without(shapes.in_rbs(stroke.shape, low & high)).store(only),
            [] => {}
        }
    }

    #[inline(always)]
    fn subtract(&mut self, stroke: Stroke<B>, span: &Range<u16>, count: u16, odds: u16) {
        let earlier = self.stroked_span.clone();
        self.has_overlaps |= stroke.symbols & self.stroked_symbols != 0 && meets(span, &earlier);
        self.stroked_symbols |= stroke.symbols;
        self.stroked_span = earlier.start.min(span.start)..earlier.end.max(span.end);
        if !self.has_overlaps {
            let lost = [self.ground[0].and(stroke.shape), self.ground[1].and(stroke.shape)];
            self.data_res -= self.res_of(lost, count, odds);
        }
    }

    #[inline(always)]
    fn erase(&mut self, shape: B, rbs: &Rbs, span: &Range<u16>) {
        let Range { mut start, end } = beats_of(span);
        while start < end {
            let (mut bits, stop) = (rbs.at_beat(start), end.min(start + BEATS_PER_WORD));
            for word in &mut self.beats.0[start..stop] {
                B::load(word).without(self.shapes.in_rbs(shape, bits)).store(word);
                bits >>= RBS_PER_BEAT;
            }
            start = stop;
        }
    }

    /// The REs that are left in the allocation's `beats`.
    #[inline(always)]
    pub fn data_res(&self, beats: Range<usize>) -> u32 {
        if !self.has_overlaps {
            return self.data_res;
        }
        let mut count = 0;
        for word in &self.beats.0[beats] {
            count += B::load(word).count();
        }
        count
    }
}

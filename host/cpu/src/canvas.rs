//! Paints a mask. Whatever takes REs is subcarriers × symbols × RBs: the first two make one beat's
//! shape, and the RBs say in which thirds of which beats it applies.

use crate::beat::Beat;
use crate::rbs::Rbs;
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
    usize::from(prbs.start) / RBS_PER_BEAT..usize::from(prbs.end).div_ceil(RBS_PER_BEAT)
}

pub struct Canvas<'a> {
    pub shapes: &'a Shapes,
    pub beats: &'a mut Beats,
}

impl Canvas<'_> {
    /// Starts a mask over `span`, with one shape in its even PRBs and another in the odd ones.
    #[inline(always)]
    pub fn fill<B: Beat>(&mut self, span: &Range<u16>, [even, odd]: [B; 2]) {
        let (beats, shapes) = (beats_of(span), self.shapes);
        let mixed =
            |outer: B, middle: B| shapes.in_rbs(outer, 0b101).or(shapes.in_rbs(middle, 0b010));
        let [first, second] = if beats.start % 2 == 0 {
            [mixed(even, odd), mixed(odd, even)]
        } else {
            [mixed(odd, even), mixed(even, odd)]
        };
        let words = &mut self.beats.0[beats.clone()];
        let (pairs, rest) = words.as_chunks_mut::<2>();
        for [a, b] in pairs {
            first.store(a);
            second.store(b);
        }
        rest.iter_mut().for_each(|word| first.store(word));

        let below = usize::from(span.start) - beats.start * RBS_PER_BEAT;
        let above = beats.end * RBS_PER_BEAT - usize::from(span.end);
        for (at, kept) in [(0, 7 << below), (words.len() - 1, 7 >> above)] {
            shapes.in_rbs(B::load(&words[at]), kept).store(&mut words[at]);
        }
    }

    /// Clears a shape in some RBs, which lie inside the span.
    #[inline(always)]
    pub fn clear<B: Beat>(&mut self, shape: B, rbs: Rbs) {
        let Range { mut start, end } = beats_of(&rbs.span());
        while start < end {
            let (mut bits, stop) = (rbs.from_beat(start), end.min(start + BEATS_PER_WORD));
            for word in &mut self.beats.0[start..stop] {
                B::load(word).without(self.shapes.in_rbs(shape, bits)).store(word);
                bits >>= RBS_PER_BEAT;
            }
            start = stop;
        }
    }
}

//! Sets of PRBs.

use nrgrid_abi::RBS_PER_BEAT;
use std::ops::{BitAnd, Range};

/// Bit n is PRB n.
#[derive(Clone, Copy, Default, PartialEq)]
pub struct Rbs(pub [u64; 5]);

/// By count: the set of that many PRBs from 0.
static BELOW: [Rbs; 321] = {
    let (mut sets, mut count) = ([Rbs([0; 5]); 321], 1);
    while count < sets.len() {
        sets[count] = sets[count - 1];
        sets[count].0[(count - 1) / 64] |= 1 << ((count - 1) % 64);
        count += 1;
    }
    sets
};

impl Rbs {
    /// Those of `range` that a set can hold.
    #[inline(always)]
    pub fn run(range: Range<u16>) -> Self {
        let [low, high] =
            [range.start, range.end].map(|count| &BELOW[usize::from(count).min(BELOW.len() - 1)]);
        Self(std::array::from_fn(|i| high.0[i] & !low.0[i]))
    }

    /// The same 64 bits throughout.
    #[inline(always)]
    pub fn periodic(bits: u64) -> Self {
        Self([bits; 5])
    }

    #[inline(always)]
    pub fn union(self, other: Self) -> Self {
        Self(std::array::from_fn(|i| self.0[i] | other.0[i]))
    }

    #[inline(always)]
    pub fn without(self, other: Self) -> Self {
        Self(std::array::from_fn(|i| self.0[i] & !other.0[i]))
    }

    #[inline(always)]
    pub fn insert(&mut self, prb: u16) {
        self.0[usize::from(prb / 64)] |= 1 << (prb % 64);
    }

    #[inline(always)]
    pub fn is_empty(self) -> bool {
        self.0.iter().fold(0, |any, word| any | word) == 0
    }

    #[inline(always)]
    pub fn count(self) -> u16 {
        self.0.iter().map(|word| word.count_ones() as u16).sum()
    }

    /// From the lowest to the highest.
    #[inline(always)]
    pub fn span(self) -> Range<u16> {
        let (first, last) =
            (self.0.iter().position(|&word| word != 0), self.0.iter().rposition(|&word| word != 0));
        first.zip(last).map_or(0..0, |(first, last)| {
            (64 * first as u32 + self.0[first].trailing_zeros()) as u16
                ..(64 * (last as u32 + 1) - self.0[last].leading_zeros()) as u16
        })
    }

    pub fn iter(self) -> impl Iterator<Item = u16> {
        self.span().filter(move |&prb| self.0[usize::from(prb / 64)] >> (prb % 64) & 1 == 1)
    }

    /// The next 64 bits from the first PRB of a beat.
    #[inline(always)]
    pub fn from_beat(&self, beat: usize) -> u64 {
        let (word, shift) = (beat * RBS_PER_BEAT / 64, beat * RBS_PER_BEAT % 64);
        let pair =
            u128::from(self.0.get(word + 1).copied().unwrap_or(0)) << 64 | u128::from(self.0[word]);
        (pair >> shift) as u64
    }
}

impl BitAnd for Rbs {
    type Output = Self;

    #[inline(always)]
    fn bitand(self, other: Self) -> Self {
        Self(std::array::from_fn(|i| self.0[i] & other.0[i]))
    }
}

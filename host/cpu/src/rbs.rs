//! Sets of PRBs.

use std::ops::{BitAnd, Range};

/// Bit n is PRB n.
#[derive(Clone, Copy, Default, PartialEq)]
pub struct Rbs(pub [u64; 5]);

/// Bit 0 stands for even PRBs, and bit 1 for odd ones.
pub const BOTH_PARITIES: u8 = 0b11;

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
    pub const ODD: Self = Self([u64::MAX / 3 * 2; 5]);

    /// Those of `range` that a set can hold.
    #[inline(always)]
    pub fn run(range: Range<u16>) -> Self {
        let below = |prb: u16| BELOW.get(usize::from(prb)).unwrap_or(&BELOW[BELOW.len() - 1]);
        below(range.end).without(*below(range.start))
    }

    /// The same 64 bits throughout.
    #[inline(always)]
    pub fn periodic(bits: u64) -> Self {
        Self([bits; 5])
    }

    /// `array::from_fn` is not always inlined into a function that has more instruction sets.
    #[inline(always)]
    fn combine(Self(a): Self, Self(b): Self, op: fn(u64, u64) -> u64) -> Self {
        Self([op(a[0], b[0]), op(a[1], b[1]), op(a[2], b[2]), op(a[3], b[3]), op(a[4], b[4])])
    }

    #[inline(always)]
    pub fn union(self, other: Self) -> Self {
        Self::combine(self, other, |a, b| a | b)
    }

    #[inline(always)]
    pub fn without(self, other: Self) -> Self {
        Self::combine(self, other, |a, b| a & !b)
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
        let mut filled = 0u32;
        for (index, word) in self.0.iter().enumerate() {
            filled |= u32::from(*word != 0) << index;
        }
        let Some(last) = filled.checked_ilog2() else { return 0..0 };
        let first = filled.trailing_zeros();
        (64 * first + self.0[first as usize].trailing_zeros()) as u16
            ..(64 * (last + 1) - self.0[last as usize].leading_zeros()) as u16
    }

    pub fn iter(self) -> impl Iterator<Item = u16> {
        self.span().filter(move |&prb| self.0[usize::from(prb / 64)] >> (prb % 64) & 1 == 1)
    }

    /// The next 64 bits from a PRB.
    #[inline(always)]
    pub fn bits_from(&self, prb: usize) -> u64 {
        let word = |index: usize| u128::from(self.0.get(index).copied().unwrap_or(0));
        ((word(prb / 64 + 1) << 64 | word(prb / 64)) >> (prb % 64)) as u64
    }
}

impl BitAnd for Rbs {
    type Output = Self;

    #[inline(always)]
    fn bitand(self, other: Self) -> Self {
        Self::combine(self, other, |a, b| a & b)
    }
}

#[inline(always)]
pub fn covers(outer: &Range<u16>, inner: &Range<u16>) -> bool {
    outer.start <= inner.start && inner.end <= outer.end
}

#[inline(always)]
pub fn meets(a: &Range<u16>, b: &Range<u16>) -> bool {
    a.start < b.end && b.start < a.end
}

/// What two runs share. It is empty, and may be reversed, if they do not meet.
#[inline(always)]
pub fn common(a: &Range<u16>, b: &Range<u16>) -> Range<u16> {
    a.start.max(b.start)..a.end.min(b.end)
}

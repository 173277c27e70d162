//! Sets of PRBs.

use nrgrid_config::Prb;

/// A set of the PRBs of a BWP.
#[derive(Clone, Copy, Default, PartialEq, Eq)]
pub struct PrbSet([u64; 5]);

impl PrbSet {
    pub(crate) const CAPACITY: u16 = 320;

    /// From the lowest PRB to the highest; `0..0` for an empty set.
    #[inline]
    pub fn span(&self) -> std::ops::Range<u16> {
        let (low, high) =
            (self.0.iter().position(|&word| word != 0), self.0.iter().rposition(|&word| word != 0));
        low.zip(high).map_or(0..0, |(low, high)| {
            64 * low as u16 + self.0[low].trailing_zeros() as u16
                ..64 * (high as u16 + 1) - self.0[high].leading_zeros() as u16
        })
    }

    /// Adds a run of PRBs.
    #[doc(hidden)]
    #[inline(always)]
    pub fn insert_run(&mut self, run: std::ops::Range<u16>) {
        for (index, word) in self.0.iter_mut().enumerate() {
            let below = |prb: u16| {
                ((1u128 << usize::from(prb).saturating_sub(64 * index).min(64)) - 1) as u64
            };
            *word |= below(run.end) & !below(run.start);
        }
    }

    /// Whether `prb` is in the set.
    pub fn contains(&self, prb: Prb) -> bool {
        self.0.get(usize::from(prb.0 / 64)).is_some_and(|word| word >> (prb.0 % 64) & 1 == 1)
    }

    /// The number of PRBs.
    pub fn count(&self) -> u16 {
        self.0.iter().map(|word| word.count_ones() as u16).sum()
    }

    /// The PRBs, ascending.
    pub fn iter(&self) -> impl Iterator<Item = Prb> + '_ {
        (0..).step_by(64).zip(self.0).flat_map(|(first, word)| {
            let rest = std::iter::successors(Some(word), |rest| Some(rest & rest.wrapping_sub(1)));
            rest.take_while(|&rest| rest != 0)
                .map(move |rest| Prb(first + rest.trailing_zeros() as u16))
        })
    }

    /// The set as a bitmap: PRB n is bit n % 64 of element n / 64.
    pub fn words(&self) -> [u64; 5] {
        self.0
    }

    #[doc(hidden)]
    pub fn insert(&mut self, prb: Prb) {
        self.0[usize::from(prb.0 / 64)] |= 1 << (prb.0 % 64);
    }

    /// The set that [`PrbSet::words`] would give these for.
    #[inline]
    pub fn from_words(words: [u64; 5]) -> Self {
        Self(words)
    }

    /// The set of `prbs`. It is `None` if one is over 319.
    pub fn from_prbs(prbs: impl IntoIterator<Item = Prb>) -> Option<Self> {
        prbs.into_iter().try_fold(Self::default(), |mut set, prb| {
            *set.0.get_mut(usize::from(prb.0 / 64))? |= 1 << (prb.0 % 64);
            Some(set)
        })
    }
}

impl std::fmt::Debug for PrbSet {
    fn fmt(&self, f: &mut std::fmt::Formatter<'_>) -> std::fmt::Result {
        f.debug_set().entries(self.iter().map(|prb| prb.0)).finish()
    }
}

//! The data REs of one occasion.

use nrgrid_abi::queue::mask_subcarriers;
use nrgrid_abi::{RBS_PER_BEAT, Word};
use nrgrid_config::Prb;
use nrgrid_tables::numerology::SYMBOLS;

/// Which REs of the BWP carry data in one slot. It borrows the queue's memory.
#[derive(Clone, Copy, Debug)]
pub struct Mask<'a> {
    first_beat: usize,
    beats: &'a [Word],
}

impl<'a> Mask<'a> {
    pub(crate) fn new(first_beat: usize, beats: &'a [Word]) -> Self {
        Self { first_beat, beats }
    }

    /// The subcarriers of one RB and symbol that carry data: bit k is subcarrier k. It is 0 outside
    /// the allocation.
    #[inline]
    pub fn subcarriers(&self, prb: Prb, symbol: u8) -> u16 {
        let (prb, symbol) = (usize::from(prb.0), usize::from(symbol));
        let beat = self.beats.get((prb / RBS_PER_BEAT).wrapping_sub(self.first_beat));
        beat.filter(|_| symbol < SYMBOLS)
            .map_or(0, |beat| mask_subcarriers(beat, prb % RBS_PER_BEAT, symbol))
    }
}

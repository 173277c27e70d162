//! REs that no one tile describes, in both layouts, ready to be taken out of any mask.

use crate::rbs::Rbs;
use nrgrid_abi::{MAX_BEATS, WORD_BYTES, Word};
use nrgrid_shapes::ROW_LINES;
use nrgrid_tables::numerology::MAX_RBS;
use std::ops::Range;

/// So much of a row is applied at a time, which shares the search for each symbol among its lines.
pub const STRIDE_BYTES: usize = 3 * WORD_BYTES;

/// Its bits are clear where it takes an RE.
#[repr(C, align(64))]
pub struct Stencil {
    pub strips: Vec<Strip>,
    /// As `RowBuffer` has them.
    pub edges: Rbs,
    pub beats: [Word; MAX_BEATS],
}

/// Symbols in which a stencil takes the same subcarriers.
#[repr(C, align(512))]
pub struct Strip {
    /// From PRB 0 and from PRB 1, so that each PRB starts a byte in one. A stride may be loaded
    /// from any of those.
    pub rows: [[u8; ROW_LINES * WORD_BYTES + STRIDE_BYTES]; 2],
    pub symbols: u16,
    /// By PRB: the subcarriers that it takes below.
    pub taken_below: [u16; MAX_RBS + 1],
}

impl Stencil {
    /// The REs that it takes from some symbols of a run of PRBs.
    #[inline(always)]
    pub fn res(&self, symbols: u16, run: &Range<u16>) -> u32 {
        let mut res = 0;
        for Strip { symbols: own, taken_below, .. } in &self.strips {
            let each = taken_below[usize::from(run.end)] - taken_below[usize::from(run.start)];
            res += u32::from(each) * (own & symbols).count_ones();
        }
        res
    }
}

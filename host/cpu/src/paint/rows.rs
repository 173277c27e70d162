//! Rows as a surface. A pair of RBs is three bytes, which one shuffle repeats over a register.

use super::line::{Bits, Line};
use super::stencil::{STRIDE_BYTES, Stencil};
use super::surface::Surface;
use super::tile::Tile;
use crate::bits::set_bits;
use crate::rbs::Rbs;
use nrgrid_abi::{WORD_BYTES, Word};
use nrgrid_shapes::{ROW_LINES, RowBuffer, RowBytes};
use nrgrid_tables::numerology::SUBCARRIERS;
use std::ops::Range;

const ROW_BYTES: usize = ROW_LINES * WORD_BYTES;

/// PRBs are taken modulo this, which shows the compiler that nothing is out of bounds.
const PRBS: u16 = 512;
const STEP: usize = PRBS as usize * SUBCARRIERS / 8;

/// Ones, and then zeros from byte `STEP`: from its start, and from its middle.
static STEPS: [[u8; 2 * STEP + WORD_BYTES]; 2] = {
    let (mut steps, mut byte) = ([[0; _]; 2], 0);
    while byte < STEP {
        (steps[0][byte], steps[1][byte]) = (0xff, 0xff);
        byte += 1;
    }
    steps[1][STEP] = 0x0f;
    steps
};

/// By a word's place modulo 3, and the six RBs that it meets: their subcarriers in it.
static SPREAD: [[u64; 64]; 3] = {
    let (mut words, mut entry) = ([[0; 64]; 3], 0);
    while entry < 3 * 64 * 64 {
        let (place, rbs, bit) = (entry / (64 * 64), entry / 64 % 64, entry % 64);
        words[place][rbs] |= (rbs as u64 >> ((bit + 4 * place) / SUBCARRIERS) & 1) << bit;
        entry += 1;
    }
    words
};

/// The half bytes of a run of RBs, in rows that span `span`.
#[inline(always)]
fn nibbles(span: &Range<u16>, run: &Range<u16>) -> Range<usize> {
    let place = |prb: u16| usize::from((prb - span.start) % PRBS) * (SUBCARRIERS / 4);
    place(run.start)..place(run.end)
}

/// The first bytes of windows that cover some half bytes. They are aligned only to a register.
#[inline(always)]
fn windows<L: Line, const BYTES: usize>(
    nibbles: &Range<usize>,
) -> impl Iterator<Item = usize> + use<L, BYTES> {
    struct Windows<const BYTES: usize>(Range<usize>);

    impl<const BYTES: usize> Iterator for Windows<BYTES> {
        type Item = usize;

        #[inline(always)]
        fn next(&mut self) -> Option<usize> {
            let start = self.0.start;
            self.0.start += BYTES;
            (start < self.0.end).then_some(start)
        }
    }
    let width = L::Register::BYTES;
    Windows::<BYTES>(nibbles.start / 2 / width * width..nibbles.end.div_ceil(2))
}

/// What the bytes from `start` have of the half bytes below `end`.
#[inline(always)]
fn below<B: Bits>(end: usize, start: usize) -> B {
    B::load_bytes(&STEPS[end % 2][STEP - end / 2 + start..])
}

/// Repeats each symbol's pair over `count` registers, and over what the next has `inside`.
#[inline(always)]
fn fill_rows<L: Line>(
    rows: &mut RowBytes,
    (tile, pairs): (Tile<L>, &[u32; 16]),
    count: usize,
    inside: L::Register,
) {
    #[inline(always)]
    fn fill<R: Bits>(row: &mut [u8], phases: [R; 3], count: usize, inside: R) {
        for index in 0..count {
            phases[index % 3].store_bytes(&mut row[index * R::BYTES..]);
        }
        phases[count % 3].and(inside).store_bytes(&mut row[count * R::BYTES..]);
    }

    for symbol in set_bits(tile.symbols & !tile.cut) {
        fill(&mut rows[symbol * ROW_BYTES..], [Bits::splat(u64::MAX); 3], count, inside);
    }
    for symbol in set_bits(tile.symbols & tile.cut) {
        let (pair, step) = (pairs[symbol], L::Register::BYTES);
        let phases =
            [Bits::periodic(pair, 0), Bits::periodic(pair, step), Bits::periodic(pair, 2 * step)];
        fill(&mut rows[symbol * ROW_BYTES..], phases, count, inside);
    }
}

/// Clears all but `kept` in one window of a row.
#[inline(always)]
fn keep<L: Line>(rows: &mut RowBytes, (symbol, start): (usize, usize), kept: L) {
    let window = &mut rows[symbol * ROW_BYTES + start..];
    L::load_bytes(window).and(kept).store_bytes(window);
}

/// Clears a tile, which has these `pairs`, in one window of its symbols, but for what is `spared`.
#[inline(always)]
fn clear_tile<L: Line>(
    rows: &mut RowBytes,
    start: usize,
    (tile, pairs): (Tile<L>, &[u32; 16]),
    spared: L,
) {
    for symbol in set_bits(tile.symbols) {
        let kept = match tile.cut {
            0 => spared,
            _ => L::periodic(!pairs[symbol] & 0xff_ffff, start).or(spared),
        };
        keep(rows, (symbol, start), kept);
    }
}

/// Notes where the rows may change when a tile is painted over a run of RBs.
#[inline(always)]
fn mark_edges<L: Line>(buffer: &mut RowBuffer, tile: Tile<L>, run: &Range<u16>) {
    if tile.alternates {
        buffer.edges = Rbs(buffer.edges).union(Rbs::run(run.clone())).0;
    }
    for prb in [run.start, run.end] {
        let prb = usize::from(prb);
        buffer.edges[prb / 64] |= 1 << (prb % 64);
    }
}

impl Surface for RowBuffer {
    #[inline(always)]
    fn leave_empty(&mut self) {
        self.set_span(&(0..0));
    }

    #[inline(always)]
    fn fill<L: Line>(&mut self, span: &Range<u16>, tile: Tile<L>) {
        self.edges = [u64::from(tile.alternates).wrapping_neg(); 5];
        self.set_span(span);
        for symbol in set_bits(!(tile.symbols | self.blank)) {
            self.bytes()[symbol * ROW_BYTES..][..ROW_BYTES].fill(0);
        }
        self.blank = !tile.symbols;
        let (rows, end) = (self.bytes(), nibbles(span, span).end);
        let (last, pairs) =
            (end.saturating_sub(1) / 2 / L::Register::BYTES, tile.pairs_from(span.start));
        let inside: L::Register = below(end, last * L::Register::BYTES);
        // With a constant count, a row is a few stores in a straight line.
        macro_rules! by_count {
            ($($count:literal)+) => {
                match last {
                    $($count if $count * L::Register::BYTES < ROW_BYTES => fill_rows(rows, (tile, &pairs), $count, inside),)+
                    _ => unreachable!("no BWP is that wide"),
                }
            };
        }
        by_count!(0 1 2 3 4 5 6 7 8 9 10 11 12);
    }

    #[inline(always)]
    fn erase_run<L: Line>(&mut self, span: &Range<u16>, tile: Tile<L>, run: &Range<u16>) {
        mark_edges(self, tile, run);
        let (rows, own, pairs) = (self.bytes(), nibbles(span, run), tile.pairs_from(span.start));
        for start in windows::<L, WORD_BYTES>(&own) {
            let above = L::splat(u64::MAX).without(below(own.end, start));
            clear_tile(rows, start, (tile, &pairs), above.or(below(own.start, start)));
        }
    }

    #[inline(always)]
    fn erase<L: Line>(&mut self, span: &Range<u16>, tile: Tile<L>, rbs: &Rbs, extent: &Range<u16>) {
        mark_edges(self, tile, extent);
        let mut carry = 0;
        for index in 0..rbs.0.len() {
            self.edges[index] |= rbs.0[index] ^ (rbs.0[index] << 1 | carry);
            carry = rbs.0[index] >> 63;
        }
        let (rows, own, pairs) = (self.bytes(), nibbles(span, extent), tile.pairs_from(span.start));
        for start in windows::<L, WORD_BYTES>(&own) {
            let (first, mut spared) = (start * 8 / SUBCARRIERS, Word::default());
            let bits = rbs.bits_from(usize::from(span.start) + first);
            for (word, own) in (start / 8..).zip(&mut spared) {
                *own = !SPREAD[word % 3][(bits >> (word * 64 / SUBCARRIERS - first)) as usize % 64];
            }
            clear_tile(rows, start, (tile, &pairs), L::load(&spared));
        }
    }

    #[inline(always)]
    fn erase_stencil<L: Line>(
        &mut self,
        span: &Range<u16>,
        stencil: &Stencil,
        symbols: u16,
        run: &Range<u16>,
    ) {
        self.edges = Rbs(self.edges).union(stencil.edges).0;
        let (rows, own) = (self.bytes(), nibbles(span, run));
        let (phase, offset) = (usize::from(span.start % 2), usize::from(span.start / 2 * 3));
        for start in windows::<L, STRIDE_BYTES>(&own) {
            // To clear some REs twice does no harm, but to reach the next row would.
            let start = start.min(ROW_BYTES - STRIDE_BYTES);
            for strip in &stencil.strips {
                let kept = &strip.rows[phase][offset + start..][..STRIDE_BYTES];
                let mut lines = [L::splat(0); STRIDE_BYTES / WORD_BYTES];
                for (index, line) in lines.iter_mut().enumerate() {
                    *line = L::load_bytes(&kept[index * WORD_BYTES..]);
                }
                for symbol in set_bits(strip.symbols & symbols) {
                    for (index, &line) in lines.iter().enumerate() {
                        keep(rows, (symbol, start + index * WORD_BYTES), line);
                    }
                }
            }
        }
    }

    #[inline(always)]
    fn count<L: Line>(&mut self, span: &Range<u16>) -> u32 {
        let (symbols, all, mut sum) = (!self.blank, nibbles(span, span), L::splat(0));
        let rows = self.bytes();
        for start in windows::<L, WORD_BYTES>(&all) {
            let inside = below(all.end, start);
            for symbol in set_bits(symbols) {
                sum = sum.tally(L::load_bytes(&rows[symbol * ROW_BYTES + start..]).and(inside));
            }
        }
        sum.total()
    }
}

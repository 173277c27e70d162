//! Whatever takes REs is a tile, repeated over some RBs.

use super::line::Line;
use nrgrid_abi::Word;

pub const ALL_SUBCARRIERS: u16 = 0xfff;
/// The bits of even PRBs.
const EVEN: u64 = 0xfff | 0xfff << 32;

/// REs of an even PRB and of an odd one. Each symbol has 32 bits: 12 for the even, then 12 for the
/// odd.
#[derive(Clone, Copy)]
pub struct Tile<L> {
    pub bits: L,
    /// The symbols that it stays within.
    pub symbols: u16,
    /// Those of which it may lack REs. It is mostly a constant, which saves work.
    pub cut: u16,
    /// Whether its two PRBs may differ.
    pub alternates: bool,
}

impl<L: Line> Tile<L> {
    /// Symbols × subcarriers, alike in both PRBs.
    #[inline(always)]
    pub fn new(symbols: u16, subcarriers: u16) -> Self {
        let bits = L::of_lanes(symbols).and(L::in_lanes(u32::from(subcarriers) * (1 | 1 << 12)));
        Self { bits, symbols, cut: u16::MAX, alternates: false }
    }

    /// Every subcarrier of these symbols.
    #[inline(always)]
    pub fn whole(symbols: u16) -> Self {
        Self { cut: 0, ..Self::new(symbols, ALL_SUBCARRIERS) }
    }

    /// What `tile` has in these symbols.
    #[inline(always)]
    pub fn within(tile: &Tile<Word>, symbols: u16) -> Self {
        let bits = L::load(&tile.bits).and(L::of_lanes(symbols));
        Self { bits, symbols, cut: u16::MAX, alternates: tile.alternates }
    }

    #[inline(always)]
    pub fn without(self, other: Self) -> Self {
        Self {
            bits: self.bits.without(other.bits),
            symbols: self.symbols,
            cut: self.cut | other.symbols,
            alternates: self.alternates | other.alternates,
        }
    }

    /// Its REs in even PRBs if bit 0 of `parities` is set, and in odd ones if bit 1 is.
    #[inline(always)]
    pub fn in_parities(self, parities: u8) -> Self {
        let kept = [0, EVEN, !EVEN, u64::MAX][usize::from(parities % 4)];
        Self { bits: self.bits.and(L::splat(kept)), alternates: kept != u64::MAX, ..self }
    }

    /// Each symbol's 24 bits, for a row that starts at `prb`.
    #[inline(always)]
    pub fn pairs_from(self, prb: u16) -> [u32; 16] {
        let (mut bits, mut word) = (self.bits, Word::default());
        if self.alternates && prb % 2 == 1 {
            bits = bits.and(L::splat(EVEN)).up(12).or(bits.without(L::splat(EVEN)).down(12));
        }
        bits.store(&mut word);
        bytemuck::cast(word)
    }
}

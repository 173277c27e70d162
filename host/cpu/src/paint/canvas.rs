//! A mask while it is painted, and the count of its REs.

use super::line::Line;
use super::stencil::Stencil;
use super::surface::Surface;
use super::tile::Tile;
use crate::bits::cold;
use crate::rbs::{Rbs, meets};
use std::ops::Range;

/// The allocated RBs.
pub struct Area<'a> {
    pub prbs: &'a Rbs,
    /// From the lowest to the highest.
    pub span: Range<u16>,
    /// Whether they are all of their span.
    pub is_run: bool,
}

/// It counts its REs by arithmetic until a tile may cover what is already clear, and then at the
/// end.
pub struct Canvas<'a, L, S> {
    surface: &'a mut S,
    area: Area<'a>,
    ground: Tile<L>,
    /// By symbol: the even and the odd PRBs that have not been cleared whole.
    left: L,
    /// The REs that were cleared otherwise.
    taken: u32,
    cleared_symbols: u16,
    cleared_span: Range<u16>,
    has_overlaps: bool,
}

impl<'a, L: Line, S: Surface> Canvas<'a, L, S> {
    /// Paints `ground` over an allocation.
    #[inline(always)]
    pub fn new(surface: &'a mut S, area: Area<'a>, mut ground: Tile<L>) -> Self {
        ground.symbols = ground.bits.lanes();
        let Area { prbs, ref span, is_run } = area;
        surface.fill(span, ground);
        if !is_run {
            let gaps = Rbs::run(span.clone()).without(*prbs);
            surface.erase(span, Tile::<L>::whole(ground.symbols), &gaps, span);
        }
        let left = if is_run { parities_of_run(span) } else { parities(*prbs) };
        let cleared_span = Range { start: u16::MAX, end: 0 };
        Self {
            surface,
            area,
            ground,
            left,
            taken: 0,
            cleared_symbols: 0,
            cleared_span,
            has_overlaps: false,
        }
    }

    /// Clears a tile in the allocated RBs among `rbs`, and says whether there are any.
    #[inline(always)]
    pub fn clear(&mut self, tile: Tile<L>, rbs: Rbs) -> bool {
        let rbs = self.allocated(rbs);
        let extent = rbs.span();
        let tile = Tile { symbols: tile.symbols & self.ground.symbols, ..tile };
        if !extent.is_empty() {
            self.subtract(tile, &extent, parities(rbs));
            self.surface.erase(&self.area.span, tile, &rbs, &extent);
        }
        !extent.is_empty()
    }

    /// The same for a part of its span that is not empty, which takes less work.
    #[inline(always)]
    pub fn clear_run(&mut self, tile: Tile<L>, run: &Range<u16>) -> bool {
        let tile = Tile { symbols: tile.symbols & self.ground.symbols, ..tile };
        let (weights, is_met) = if self.area.is_run {
            (parities_of_run(run), true)
        } else {
            cold();
            let rbs = self.allocated(Rbs::run(run.clone()));
            (parities(rbs), !rbs.is_empty())
        };
        self.subtract(tile, run, weights);
        self.surface.erase_run(&self.area.span, tile, run);
        is_met
    }

    /// The compiler would read the set ahead of each loop, although most grants never need it.
    #[inline(always)]
    fn allocated(&self, rbs: Rbs) -> Rbs {
        rbs & *std::hint::black_box(self.area.prbs)
    }

    /// Clears what a stencil has in some symbols. Of the span, it has only the `run`.
    #[inline(always)]
    pub fn clear_stencil(&mut self, stencil: &Stencil, symbols: u16, run: &Range<u16>) {
        let symbols = symbols & self.ground.symbols;
        if !self.has_overlaps {
            self.note(symbols, run);
            if !self.area.is_run || symbols & self.ground.cut != 0 {
                self.overlap();
            }
            self.taken += stencil.res(symbols, run);
        }
        self.surface.erase_stencil::<L>(&self.area.span, stencil, symbols, run);
    }

    #[inline(always)]
    fn overlap(&mut self) {
        cold();
        self.has_overlaps = true;
    }

    #[inline(always)]
    fn note(&mut self, symbols: u16, extent: &Range<u16>) {
        let earlier = self.cleared_span.clone();
        if symbols & self.cleared_symbols != 0 && meets(extent, &earlier) {
            self.overlap();
        }
        self.cleared_symbols |= symbols;
        self.cleared_span = earlier.start.min(extent.start)..earlier.end.max(extent.end);
    }

    #[inline(always)]
    fn subtract(&mut self, tile: Tile<L>, extent: &Range<u16>, rbs: L) {
        self.note(tile.symbols, extent);
        match tile.cut {
            0 => self.left = self.left.minus(rbs.and(L::of_lanes(tile.symbols))),
            _ if self.has_overlaps => {}
            _ => self.taken += self.ground.bits.and(tile.bits).weigh(rbs),
        }
    }

    /// The REs that are left.
    #[inline(always)]
    pub fn data_res(&mut self) -> u32 {
        match self.has_overlaps {
            true => self.surface.count::<L>(&self.area.span),
            false => self.ground.bits.weigh(self.left) - self.taken,
        }
    }
}

/// How many PRBs are even and how many odd, as the weights of every symbol.
#[inline(always)]
fn weights<L: Line>(all: u32, odds: u32) -> L {
    L::in_lanes(all - odds + (odds << 16))
}

#[inline(always)]
fn parities<L: Line>(rbs: Rbs) -> L {
    weights(rbs.count().into(), (rbs & Rbs::ODD).count().into())
}

#[inline(always)]
fn parities_of_run<L: Line>(run: &Range<u16>) -> L {
    let (start, end) = (u32::from(run.start), u32::from(run.end));
    weights(end - start, end / 2 - start / 2)
}

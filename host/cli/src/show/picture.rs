//! One slot of one BWP, with what became of each RE.

use crate::explain::{name, reason};
use crate::report::table::{self, Row};
use nrgrid::Grant;
use nrgrid::config::Prb;
use nrgrid_config::view::Area;
use nrgrid_model::{Cause, Claim, Resolved};
use nrgrid_tables::numerology::SUBCARRIERS;
use std::collections::HashMap;
use std::ops::Range;

/// RBs that are drawn RE by RE.
const ZOOM_RBS: usize = 6;

/// Each use with its letter and colour. The nine losses have Paul Tol's muted scheme, which
/// colour-blind readers can tell apart.
pub const STYLES: [(Cause, char, u32); 11] = [
    (Cause::NotAllocated, ' ', 0xffffff),
    (Cause::Data, '.', 0xe4e4e4),
    (Cause::Ssb, 'S', 0xddcc77),
    (Cause::Pattern, 'R', 0x999933),
    (Cause::Coreset, 'C', 0x44aa99),
    (Cause::Pdcch, 'P', 0x88ccee),
    (Cause::LteCrs, 'L', 0xcc6677),
    (Cause::ZpCsiRs, 'Z', 0xaa4499),
    (Cause::NzpCsiRs, 'N', 0x117733),
    (Cause::Dmrs, 'D', 0x332288),
    (Cause::Ptrs, 'T', 0x882255),
];

pub struct Picture {
    pub slot: (u16, u16),
    pub uplink: bool,
    pub area: Area,
    /// By symbol and subcarrier: an index into `uses`.
    pub res: Vec<Vec<usize>>,
    /// An index into `STYLES`, and the reason in words.
    pub uses: Vec<(usize, String)>,
    pub rows: Vec<Row>,
}

impl Picture {
    pub fn new(slot: (u16, u16), uplink: bool, area: Area) -> Self {
        let res =
            vec![vec![0; usize::from(area.size) * SUBCARRIERS]; area.symbols_per_slot().into()];
        Self {
            slot,
            uplink,
            area,
            res,
            uses: vec![(0, name(Cause::NotAllocated).into())],
            rows: Vec::new(),
        }
    }

    /// Where grants overlap, the later one shows.
    pub fn add(&mut self, number: u64, grant: &Grant, Resolved { occasion, grid, .. }: &Resolved) {
        self.rows.extend(table::rows(number, grant, Ok(occasion)));
        let (mut claims, mut known) =
            (HashMap::<(Prb, u8, u8), Vec<&Claim>>::new(), HashMap::new());
        grid.claims.iter().for_each(|claim| claims.entry(claim.place).or_default().push(claim));
        let symbols = 0..self.area.symbols_per_slot();
        for place in occasion.prbs.iter().flat_map(|prb| {
            symbols.clone().flat_map(move |l| (0..SUBCARRIERS as u8).map(move |k| (prb, l, k)))
        }) {
            let (cause, own) = (
                grid.cause(place.0, place.1, place.2),
                claims.get(&place).map_or(&[][..], Vec::as_slice),
            );
            let Some(style) =
                STYLES.iter().position(|style| style.0 == cause).filter(|&style| style > 0)
            else {
                continue;
            };
            let index = *known
                .entry(own.iter().map(|claim| claim.source).collect::<Vec<_>>())
                .or_insert_with(|| {
                    self.uses.push((
                        style,
                        format!("grant {number}, {}", reason(grid, cause, own, self.uplink)),
                    ));
                    self.uses.len() - 1
                });
            let rb = usize::from(occasion.first_crb.0 + place.0.0 - self.area.start.0);
            self.res[usize::from(place.1)][rb * SUBCARRIERS + usize::from(place.2)] = index;
        }
    }

    pub fn title(&self) -> String {
        let (Area { start, size, scs, .. }, (sfn, slot)) = (self.area, self.slot);
        let link = if self.uplink { "uplink" } else { "downlink" };
        format!(
            "Slot {sfn}.{slot}, {link}, CRBs {} to {} at {} kHz",
            start.0,
            start.0 + size - 1,
            scs.khz()
        )
    }

    /// The styles of one symbol of some RBs, which count from the picture's first.
    pub fn styles(&self, symbol: usize, rbs: Range<usize>) -> impl Iterator<Item = usize> {
        self.res[symbol][rbs.start * SUBCARRIERS..rbs.end * SUBCARRIERS]
            .iter()
            .map(|&index| self.uses[index].0)
    }

    fn counts(&self, rbs: Range<usize>) -> [usize; STYLES.len()] {
        let mut counts = [0; STYLES.len()];
        (0..self.res.len())
            .flat_map(|symbol| self.styles(symbol, rbs.clone()))
            .for_each(|style| counts[style] += 1);
        counts
    }

    /// Each use that occurs: its style, and its name with its share of the allocated REs.
    pub fn legend(&self) -> Vec<(usize, String)> {
        let counts = self.counts(0..self.area.size.into());
        let share = |count: usize| 100. * count as f64 / counts[1..].iter().sum::<usize>() as f64;
        let present = counts.into_iter().enumerate().skip(1).filter(|&(_, count)| count > 0);
        present
            .map(|(style, count)| {
                (style, format!("{}: {count} REs, {:.1}%", name(STYLES[style].0), share(count)))
            })
            .collect()
    }

    /// The RBs to draw RE by RE: from `crb`, or where the most uses meet.
    pub fn zoom(&self, crb: Option<u16>) -> Result<Range<usize>, String> {
        let size = usize::from(self.area.size);
        let window =
            |first: usize| first.min(size.saturating_sub(ZOOM_RBS))..(first + ZOOM_RBS).min(size);
        let absent = |rbs: &Range<usize>| {
            self.counts(rbs.clone())[1..].iter().filter(|&&count| count == 0).count()
        };
        match crb.map(|crb| usize::from(crb.wrapping_sub(self.area.start.0))) {
            Some(first) if first >= size => {
                Err(format!("--zoom names a CRB outside the picture: {}", self.title()))
            }
            Some(first) => Ok(window(first)),
            None => Ok((0..size).map(window).min_by_key(absent).unwrap_or(0..0)),
        }
    }
}

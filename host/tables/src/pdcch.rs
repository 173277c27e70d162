//! PDCCH numbers: TS 38.211 7.3.2, TS 38.213 10.1, and CORESET 0 in TS 38.213 13.

use crate::numerology::Scs;
use crate::ssb::{BAND_FR2_2, is_fr2};

/// REGs in a CCE, and RBs in a bit of `frequencyDomainResources`.
pub const REGS_PER_CCE: u16 = 6;
/// The aggregation levels.
pub const AGGREGATION_LEVELS: &[u8] = &[1, 2, 4, 8, 16];
/// The subcarriers of an RB that carry PDCCH DM-RS (TS 38.211 7.4.1.3.2).
pub const DMRS_SUBCARRIERS: &[u8] = &[1, 5, 9];
/// A_p of the candidate hash, by CORESET id modulo 3.
pub const HASH_MULTIPLIERS: [u64; 3] = [39827, 39829, 39839];
/// D of the candidate hash.
pub const HASH_MODULUS: u64 = 65537;
/// The periods of `monitoringSlotPeriodicityAndOffset` and its extension, in slots.
pub const MONITORING_PERIODS: &[u16] = &[
    1, 2, 4, 5, 8, 10, 16, 20, 32, 40, 64, 80, 128, 160, 320, 640, 1280, 2560, 5120, 10240, 20480,
];

/// A row of Tables 13-1 to 13-10A.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub struct CoresetZeroRow {
    /// The SS/PBCH block and CORESET multiplexing pattern.
    pub pattern: u8,
    /// RBs.
    pub rbs: u16,
    /// Symbols.
    pub symbols: u8,
    /// RBs from the CORESET's first up to the one that holds the start of the SSB.
    pub offset: i16,
}

/// Rows of one pattern and size: every symbol count with every offset, the offsets innermost.
type Block = (u8, u16, &'static [u8], &'static [i16]);

const TABLE_13_1: &[Block] =
    &[(1, 24, &[2, 3], &[0, 2, 4]), (1, 48, &[1, 2, 3], &[12, 16]), (1, 96, &[1, 2, 3], &[38])];
const TABLE_13_2: &[Block] = &[(1, 24, &[2, 3], &[5, 6, 7, 8]), (1, 48, &[1, 2, 3], &[18, 20])];
const TABLE_13_3: &[Block] = &[(1, 48, &[1, 2, 3], &[2, 6]), (1, 96, &[1, 2, 3], &[28])];
const TABLE_13_4: &[Block] = &[(1, 24, &[2, 3], &[0, 1, 2, 3, 4]), (1, 48, &[1, 2], &[12, 14, 16])];
const TABLE_13_5: &[Block] = &[(1, 48, &[1, 2, 3], &[4]), (1, 96, &[1, 2, 3], &[0, 56])];
const TABLE_13_6: &[Block] = &[(1, 24, &[2, 3], &[0, 4]), (1, 48, &[1, 2, 3], &[0, 28])];
const TABLE_13_7: &[Block] = &[
    (1, 48, &[1, 2, 3], &[0, 8]),
    (1, 96, &[1, 2], &[28]),
    (2, 48, &[1], &[-41, 49]),
    (2, 96, &[1], &[-41, 97]),
];
const PATTERN_3: [Block; 2] = [(3, 24, &[2], &[-20, 24]), (3, 48, &[2], &[-20, 48])];
const TABLE_13_8: &[Block] =
    &[(1, 24, &[2], &[0, 4]), (1, 48, &[1, 2], &[14]), PATTERN_3[0], PATTERN_3[1]];
const TABLE_13_9: &[Block] = &[(1, 96, &[1, 2], &[0, 16])];
const TABLE_13_10: &[Block] =
    &[(1, 48, &[1, 2], &[0, 8]), (2, 24, &[1], &[-41, 25]), (2, 48, &[1], &[-41, 49])];
const TABLE_13_10A: &[Block] = &[
    (1, 24, &[2], &[0, 4]),
    (1, 48, &[1, 2], &[0, 14, 28]),
    (1, 96, &[1, 2], &[0, 76]),
    PATTERN_3[0],
    PATTERN_3[1],
];

/// The bands of note 17 in TS 38.101-1 Table 5.2-1.
const WIDE_CHANNEL_BANDS: &[u16] = &[79, 104];

/// The row that `controlResourceSetZero` selects, unless it is reserved.
pub fn coreset_zero(
    band: u16,
    ssb: Scs,
    pdcch: Scs,
    k_ssb_is_zero: bool,
    index: u8,
) -> Option<CoresetZeroRow> {
    let wide = WIDE_CHANNEL_BANDS.contains(&band);
    let table = match (ssb.khz(), pdcch.khz()) {
        (15, 15) => TABLE_13_1,
        (15, 30) => TABLE_13_2,
        (30, 15) if wide => TABLE_13_5,
        (30, 30) if wide => TABLE_13_6,
        (30, 15) => TABLE_13_3,
        (30, 30) => TABLE_13_4,
        (120, 120) if band == BAND_FR2_2 => TABLE_13_10A,
        (480, 480) | (960, 960) => TABLE_13_10A,
        (120, 60) => TABLE_13_7,
        (120, 120) => TABLE_13_8,
        (240, 60) => TABLE_13_9,
        (240, 120) => TABLE_13_10,
        _ => return None,
    };
    let mut rows = table.iter().flat_map(|&(pattern, rbs, symbols, offsets)| {
        symbols.iter().flat_map(move |&symbols| {
            offsets.iter().map(move |&offset| CoresetZeroRow { pattern, rbs, symbols, offset })
        })
    });
    let row = rows.nth(index.into())?;
    // A CORESET above an SSB that is off the RB grid moves up by one.
    Some(CoresetZeroRow { offset: row.offset - i16::from(row.offset < 0 && !k_ssb_is_zero), ..row })
}

/// When the Type0-PDCCH of each SSB is monitored: a row of Tables 13-11 to 13-15A.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum SearchSpaceZeroRow {
    /// Multiplexing pattern 1: slots n_0 and n_0 + `gap` of every 20 ms.
    Periodic {
        /// O · 2^µ.
        offset_slots: u32,
        /// 2 M.
        twice_m: u32,
        /// The distance between the two slots.
        gap: u32,
        /// The first symbol, for even and odd SSB indices.
        first_symbols: [u8; 2],
    },
    /// Patterns 2 and 3: by SSB index modulo the list's length, how many slots before the SSB's
    /// own, and the first symbol.
    WithSsb(&'static [(u32, u8)]),
}

/// The row that `searchSpaceZero` selects, unless it is reserved.
pub fn search_space_zero(
    band: u16,
    ssb: Scs,
    pdcch: Scs,
    coreset: CoresetZeroRow,
    index: u8,
) -> Option<SearchSpaceZeroRow> {
    if coreset.pattern != 1 {
        let occasions: &[(u32, u8)] = match (coreset.pattern, ssb) {
            (2, Scs::Khz120) => &[(0, 0), (0, 1), (0, 6), (0, 7)],
            (2, _) => &[(0, 0), (0, 1), (0, 2), (0, 3), (1, 12), (1, 13), (0, 0), (0, 1)],
            (_, Scs::Khz120) => &[(0, 4), (0, 8), (0, 2), (0, 6)],
            _ => &[(0, 2), (0, 9)],
        };
        return (index == 0).then_some(SearchSpaceZeroRow::WithSsb(occasions));
    }
    // O is in eighths of a millisecond. X is 2.5 ms in Table 13-12.
    let (x, gap) = match pdcch {
        Scs::Khz480 => (10, 4),
        Scs::Khz960 => (5, 8),
        _ => (20, 1),
    };
    let (first, after, half) = ([0, 0], [0, coreset.symbols], [0, 7]);
    #[rustfmt::skip]
    let table: &[(u32, u32, [u8; 2])] = if is_fr2(band) {
        &[
            (0, 2, first), (0, 1, half), (x, 2, first), (x, 1, half), (40, 2, first),
            (40, 1, half), (0, 1, after), (x, 1, after), (40, 1, after), (40 + x, 2, first),
            (40 + x, 1, half), (40 + x, 1, after), (0, 4, first), (40, 4, first),
        ]
    } else {
        &[
            (0, 2, first), (0, 1, after), (16, 2, first), (16, 1, after), (40, 2, first),
            (40, 1, after), (56, 2, first), (56, 1, after), (0, 4, first), (40, 4, first),
            (0, 2, [1, 1]), (0, 2, [2, 2]), (16, 2, [1, 1]), (16, 2, [2, 2]), (40, 2, [1, 1]),
            (40, 2, [2, 2]),
        ]
    };
    let &(eighths, twice_m, first_symbols) = table.get(usize::from(index))?;
    let offset_slots = (eighths << pdcch.mu()) / 8;
    Some(SearchSpaceZeroRow::Periodic { offset_slots, twice_m, gap, first_symbols })
}

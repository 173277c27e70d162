//! LTE cell-specific reference signals: TS 36.211 6.10.1.2, and MBSFN subframes: TS 36.331.

/// The CRS of ports 0 to 3 in a subframe with the normal cyclic prefix, as (symbol, v).
pub const CRS: [&[(u8, u8)]; 4] = [
    &[(0, 0), (4, 3), (7, 0), (11, 3)],
    &[(0, 3), (4, 0), (7, 3), (11, 0)],
    &[(1, 0), (8, 3)],
    &[(1, 3), (8, 0)],
];
/// A port has CRS on every sixth subcarrier.
pub const CRS_SPACING: u8 = 6;
/// An MBSFN subframe keeps CRS in this many symbols.
pub const NON_MBSFN_SYMBOLS: u8 = 2;
/// Carrier bandwidths, in RBs.
pub const BANDWIDTHS: [u8; 6] = [6, 15, 25, 50, 75, 100];
/// The subframes of `subframeAllocation1`, FDD.
pub const MBSFN_FDD: &[u8] = &[1, 2, 3, 6, 7, 8];
/// The subframes of `subframeAllocation1`, TDD.
pub const MBSFN_TDD: &[u8] = &[3, 4, 7, 8, 9];
/// The subframes of `subframeAllocation2`, which only FDD has.
pub const MBSFN_FDD_2: &[u8] = &[4, 9];
/// The longest `radioframeAllocationPeriod`.
pub const MAX_MBSFN_PERIOD: u8 = 32;

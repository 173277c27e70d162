//! EPRE ratios: TS 38.214 4.1 and 6.2.2. All are in hundredths of a dB.

/// How far DM-RS is above data, by the CDM groups without data, from 1 (Tables 4.1-1, 6.2.2-1).
pub const DMRS_BOOST: [u16; 3] = [0, 300, 477];
/// How far PT-RS is above one layer of data with `epre-Ratio` 0, by the layers, from 1
/// (Tables 4.1-2 and -2A). With `epre-Ratio` 1 it is 0.
pub const PTRS_BOOST: [u16; 8] = [0, 300, 477, 600, 700, 778, 845, 900];

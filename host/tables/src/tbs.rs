//! Transport block sizes and segmentation: TS 38.214 5.1.3.2, TS 38.212 5.2.2 and 7.2.

/// TS 38.214 Table 5.1.3.2-1.
pub const SMALL_SIZES: [u32; 93] = [
    24, 32, 40, 48, 56, 64, 72, 80, 88, 96, 104, 112, 120, 128, 136, 144, 152, 160, 168, 176, 184,
    192, 208, 224, 240, 256, 272, 288, 304, 320, 336, 352, 368, 384, 408, 432, 456, 480, 504, 528,
    552, 576, 608, 640, 672, 704, 736, 768, 808, 848, 888, 928, 984, 1032, 1064, 1128, 1160, 1192,
    1224, 1256, 1288, 1320, 1352, 1416, 1480, 1544, 1608, 1672, 1736, 1800, 1864, 1928, 2024, 2088,
    2152, 2216, 2280, 2408, 2472, 2536, 2600, 2664, 2728, 2792, 2856, 2976, 3104, 3240, 3368, 3496,
    3624, 3752, 3824,
];
/// The largest N_info that the table serves, and the largest block with a short CRC.
pub const SMALL_LIMIT: u32 = 3824;
/// The most REs of a PRB that count.
pub const MAX_RES_PER_PRB: u32 = 156;
/// The CRC of a large transport block, and of each code block.
pub const LONG_CRC: u32 = 24;
/// The CRC of a small transport block.
pub const SHORT_CRC: u32 = 16;
/// The largest code block of base graph 1.
pub const GRAPH_1_BLOCK: u32 = 8448;
/// The largest code block of base graph 2.
pub const GRAPH_2_BLOCK: u32 = 3840;
/// Up to this size, a block uses base graph 2 at any rate.
pub const GRAPH_2_ANY_RATE: u32 = 292;
/// A rate of 0.25, in 1/2048.
pub const RATE_QUARTER: u16 = 512;
/// The largest rate that is at most 0.67, in 1/2048.
pub const RATE_TWO_THIRDS: u16 = 1372;
/// The largest TBS with SI-RNTI.
pub const MAX_SI: u32 = 2976;
/// The largest TBS that a grant can have: 275 PRBs of 1024QAM on four layers.
pub const MAX: u32 = 1_573_768;
/// The largest valid TB scaling field. The factor is 2^-field (TS 38.214 Table 5.1.3.2-2).
pub const MAX_SCALING: u8 = 2;
/// The effective code rate above which a UE may skip decoding, as a fraction (TS 38.214 5.1.3).
pub const DECODABLE_RATE: (u32, u32) = (19, 20);

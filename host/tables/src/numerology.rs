//! Frame structure: TS 38.211 4.2, 4.3 and 5.3.1.

use std::ops::Range;

/// Subcarriers in an RB.
pub const SUBCARRIERS: usize = 12;
/// Symbols in a slot with the normal cyclic prefix.
pub const SYMBOLS: usize = 14;
/// Symbols in a slot with the extended cyclic prefix.
pub const SYMBOLS_EXTENDED: usize = 12;
/// The most RBs in a carrier or a BWP.
pub const MAX_RBS: usize = 275;
/// Subframes, of 1 ms, in a frame.
pub const SUBFRAMES: u32 = 10;
/// Frames until the SFN wraps.
pub const FRAMES: u32 = 1024;

/// A subcarrier spacing. Its discriminant is the numerology µ.
#[derive(Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord, Hash)]
#[non_exhaustive]
pub enum Scs {
    /// 15 kHz.
    Khz15,
    /// 30 kHz.
    Khz30,
    /// 60 kHz.
    Khz60,
    /// 120 kHz.
    Khz120,
    /// 240 kHz, for SSBs only.
    Khz240,
    /// 480 kHz.
    Khz480,
    /// 960 kHz.
    Khz960,
}

impl Scs {
    /// The spacing of `khz` kHz, if NR has it.
    pub fn from_khz(khz: u32) -> Option<Self> {
        use Scs::*;
        [Khz15, Khz30, Khz60, Khz120, Khz240, Khz480, Khz960].into_iter().find(|s| s.khz() == khz)
    }

    /// The numerology µ.
    pub const fn mu(self) -> u32 {
        self as u32
    }

    /// The spacing in kHz.
    pub const fn khz(self) -> u32 {
        15 << self.mu()
    }

    /// Slots in a 10 ms frame.
    pub const fn slots_per_frame(self) -> u32 {
        SUBFRAMES << self.mu()
    }
}

/// When symbol `index`, counted from the start of a subframe, is on the air, in units of T_c.
pub fn symbol_time(scs: Scs, extended_cp: bool, index: u32) -> Range<u64> {
    const KAPPA: u64 = 64;
    let start = |index: u64| {
        if extended_cp {
            return index * (((2048 + 512) * KAPPA) >> scs.mu());
        }
        // The first symbol of each half subframe has a longer prefix.
        index * (((2048 + 144) * KAPPA) >> scs.mu()) + 16 * KAPPA * index.div_ceil(7 << scs.mu())
    };
    start(index.into())..start(u64::from(index) + 1)
}

/// Whether two half-open ranges share anything.
pub fn overlap<T: PartialOrd>(a: &Range<T>, b: &Range<T>) -> bool {
    a.start < b.end && b.start < a.end
}

//! The card's ABI: registers, descriptors, contexts and results.
//!
//! Each layout is declared once, here. The host encodes with it, and the generator turns it into
//! SystemVerilog types and the reference manual. Internal: the supported API is the `nrgrid` crate.

pub mod context;
pub mod layout;
pub mod pool;
pub mod queue;
pub mod registers;
mod section;

/// Changes when a driver for the old ABI would misread the card.
pub const VERSION_MAJOR: u16 = 3;
/// Changes when reserved bits, words, codes or registers gain a meaning.
pub const VERSION_MINOR: u16 = 0;

/// One beat of the 512-bit datapath. Bit 0 of the first element is bit 0 of the first byte.
pub type Word = [u64; 8];
/// Bits in a [`Word`].
pub const WORD_BITS: usize = 512;
/// Bytes in a [`Word`].
pub const WORD_BYTES: usize = 64;
/// Rings and context images start on a multiple of this many bytes.
pub const ALIGNMENT: usize = 4096;

/// RBs in a mask beat.
pub const RBS_PER_BEAT: usize = 3;
/// Beats in the widest mask.
pub const MAX_BEATS: usize = nrgrid_tables::numerology::MAX_RBS.div_ceil(RBS_PER_BEAT);
/// Bits in a bitmap of PRBs: a whole number of beats.
pub const PRB_BITS: usize = MAX_BEATS * RBS_PER_BEAT;

/// Starts to bring the cache line of `address` in.
#[inline(always)]
pub fn prefetch<T>(address: *const T) {
    #[cfg(target_arch = "x86_64")]
    // SAFETY: a prefetch reads nothing, so any address will do.
    unsafe {
        use std::arch::x86_64::{_MM_HINT_T0, _mm_prefetch};
        _mm_prefetch::<_MM_HINT_T0>(address.cast());
    }
    #[cfg(not(target_arch = "x86_64"))]
    let _ = address;
}

const _: () = assert!(cfg!(target_endian = "little"), "words are shared with the card in place");

//! The registers of each instruction set, and 512 bits in them.

use nrgrid_abi::{WORD_BYTES, Word};
use std::array::from_fn;

/// Some bytes of a mask.
pub trait Bits: Copy {
    const BYTES: usize;
    /// From the start of `bytes`.
    fn load_bytes(bytes: &[u8]) -> Self;
    fn store_bytes(self, bytes: &mut [u8]);
    /// The same 64 bits throughout.
    fn splat(bits: u64) -> Self;
    fn and(self, other: Self) -> Self;
    fn or(self, other: Self) -> Self;
    fn without(self, other: Self) -> Self;
    /// Adds the set bits of `bits` to a running sum.
    fn tally(self, bits: Self) -> Self;
    /// That sum.
    fn total(self) -> u32;
    /// From byte `start` of a row in which the 24 bits of `pair` repeat.
    fn periodic(pair: u32, start: usize) -> Self;
}

pub trait Line: Bits {
    /// One register of it.
    type Register: Bits;
    /// The same 32 bits throughout.
    #[inline(always)]
    fn in_lanes(bits: u32) -> Self {
        Self::load(&bytemuck::cast([bits; 16]))
    }
    /// Each 32 bits are set if their bit of `lanes` is.
    fn of_lanes(lanes: u16) -> Self;
    /// A bit for each 32 bits that are not 0.
    fn lanes(self) -> u16;
    /// Subtracts each 64 bits.
    fn minus(self, other: Self) -> Self;
    /// Over each 32 bits: those set among the first 12 times the low half of `weights`, and those
    /// among the next 12 times the high half.
    fn weigh(self, weights: Self) -> u32;
    /// Shifts each 64 bits.
    fn up(self, bits: u32) -> Self;
    fn down(self, bits: u32) -> Self;
    /// Byte n is its byte `order[n]`.
    fn gather(self, order: &[u8; 64]) -> Self;

    #[inline(always)]
    fn load(word: &Word) -> Self {
        Self::load_bytes(bytemuck::bytes_of(word))
    }

    #[inline(always)]
    fn store(self, word: &mut Word) {
        self.store_bytes(bytemuck::bytes_of_mut(word));
    }
}

impl Bits for Word {
    const BYTES: usize = WORD_BYTES;

    #[inline(always)]
    fn load_bytes(bytes: &[u8]) -> Self {
        bytemuck::pod_read_unaligned(&bytes[..WORD_BYTES])
    }
    #[inline(always)]
    fn store_bytes(self, bytes: &mut [u8]) {
        bytes[..WORD_BYTES].copy_from_slice(bytemuck::bytes_of(&self));
    }
    #[inline(always)]
    fn splat(bits: u64) -> Self {
        [bits; 8]
    }
    #[inline(always)]
    fn and(self, other: Self) -> Self {
        from_fn(|i| self[i] & other[i])
    }
    #[inline(always)]
    fn or(self, other: Self) -> Self {
        from_fn(|i| self[i] | other[i])
    }
    #[inline(always)]
    fn without(self, other: Self) -> Self {
        from_fn(|i| self[i] & !other[i])
    }
    #[inline(always)]
    fn tally(mut self, bits: Self) -> Self {
        self[0] += u64::from(bits.iter().map(|part| part.count_ones()).sum::<u32>());
        self
    }
    #[inline(always)]
    fn total(self) -> u32 {
        self[0] as u32
    }
    #[inline(always)]
    fn periodic(pair: u32, start: usize) -> Self {
        let repeated = u64::from(pair) * (1 | 1 << 24);
        let phases: [u64; 3] = from_fn(|i| {
            let turned = repeated >> (8 * ((start + 2 * i) % 3)) & 0xff_ffff;
            turned.wrapping_mul(1 | 1 << 24 | 1 << 48)
        });
        from_fn(|i| phases[i % 3])
    }
}

impl Line for Word {
    type Register = Self;

    #[inline(always)]
    fn of_lanes(lanes: u16) -> Self {
        const PAIRS: [u64; 4] = [0, u64::MAX >> 32, u64::MAX << 32, u64::MAX];
        from_fn(|i| PAIRS[usize::from(lanes >> (2 * i) & 3)])
    }
    #[inline(always)]
    fn lanes(self) -> u16 {
        let lanes: [u32; 16] = bytemuck::cast(self);
        lanes.iter().rfold(0, |all, &lane| all << 1 | u16::from(lane != 0))
    }
    #[inline(always)]
    fn minus(self, other: Self) -> Self {
        from_fn(|i| self[i].wrapping_sub(other[i]))
    }
    #[inline(always)]
    fn weigh(self, weights: Self) -> u32 {
        let [lanes, weights]: [[u32; 16]; 2] = bytemuck::cast([self, weights]);
        let own = |(lane, weight): (u32, u32)| {
            (lane & 0xfff).count_ones() * (weight & 0xffff)
                + (lane >> 12).count_ones() * (weight >> 16)
        };
        lanes.into_iter().zip(weights).map(own).sum()
    }
    #[inline(always)]
    fn up(self, bits: u32) -> Self {
        from_fn(|i| self[i] << bits)
    }
    #[inline(always)]
    fn down(self, bits: u32) -> Self {
        from_fn(|i| self[i] >> bits)
    }
    #[inline(always)]
    fn gather(self, order: &[u8; 64]) -> Self {
        let byte = |at: u8| self[usize::from(at / 8 % 8)] >> (at % 8 * 8) & 0xff;
        from_fn(|i| (0..8).fold(0, |word, n| word | byte(order[8 * i + n]) << (8 * n)))
    }
}

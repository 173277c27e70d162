//! A mask beat in the registers of each instruction set.

use nrgrid_abi::Word;

pub trait Beat: Copy {
    fn load(word: &Word) -> Self;
    fn store(self, word: &mut Word);
    fn and(self, other: Self) -> Self;
    fn or(self, other: Self) -> Self;
    fn without(self, other: Self) -> Self;
    /// Its set bits.
    fn count(self) -> u32;
}

impl Beat for Word {
    #[inline(always)]
    fn load(word: &Word) -> Self {
        *word
    }
    #[inline(always)]
    fn store(self, word: &mut Word) {
        *word = self;
    }
    #[inline(always)]
    fn and(self, other: Self) -> Self {
        std::array::from_fn(|i| self[i] & other[i])
    }
    #[inline(always)]
    fn or(self, other: Self) -> Self {
        std::array::from_fn(|i| self[i] | other[i])
    }
    #[inline(always)]
    fn without(self, other: Self) -> Self {
        std::array::from_fn(|i| self[i] & !other[i])
    }
    #[inline(always)]
    fn count(self) -> u32 {
        self.iter().map(|part| part.count_ones()).sum()
    }
}

/// Only the functions of `Resolver` that enable an instruction set name its type. That, and a
/// `Word` being 64 bytes, is what every `unsafe` here rests on.
#[cfg(target_arch = "x86_64")]
#[allow(clippy::undocumented_unsafe_blocks)]
pub mod x86 {
    use super::{Beat, Word};
    use std::arch::x86_64::*;

    #[derive(Clone, Copy)]
    pub struct Avx512(__m512i);

    impl Beat for Avx512 {
        #[inline(always)]
        fn load(word: &Word) -> Self {
            Self(unsafe { _mm512_loadu_si512(word.as_ptr().cast()) })
        }
        #[inline(always)]
        fn store(self, word: &mut Word) {
            unsafe { _mm512_storeu_si512(word.as_mut_ptr().cast(), self.0) }
        }
        #[inline(always)]
        fn and(self, other: Self) -> Self {
            Self(unsafe { _mm512_and_si512(self.0, other.0) })
        }
        #[inline(always)]
        fn or(self, other: Self) -> Self {
            Self(unsafe { _mm512_or_si512(self.0, other.0) })
        }
        #[inline(always)]
        fn without(self, other: Self) -> Self {
            Self(unsafe { _mm512_andnot_si512(other.0, self.0) })
        }
        #[inline(always)]
        fn count(self) -> u32 {
            unsafe { _mm512_reduce_add_epi64(_mm512_popcnt_epi64(self.0)) as u32 }
        }
    }

    #[derive(Clone, Copy)]
    pub struct Avx2(__m256i, __m256i);

    impl Beat for Avx2 {
        #[inline(always)]
        fn load(word: &Word) -> Self {
            unsafe {
                Self(
                    _mm256_loadu_si256(word.as_ptr().cast()),
                    _mm256_loadu_si256(word[4..].as_ptr().cast()),
                )
            }
        }
        #[inline(always)]
        fn store(self, word: &mut Word) {
            unsafe {
                _mm256_storeu_si256(word.as_mut_ptr().cast(), self.0);
                _mm256_storeu_si256(word[4..].as_mut_ptr().cast(), self.1);
            }
        }
        #[inline(always)]
        fn and(self, other: Self) -> Self {
            unsafe { Self(_mm256_and_si256(self.0, other.0), _mm256_and_si256(self.1, other.1)) }
        }
        #[inline(always)]
        fn or(self, other: Self) -> Self {
            unsafe { Self(_mm256_or_si256(self.0, other.0), _mm256_or_si256(self.1, other.1)) }
        }
        #[inline(always)]
        fn without(self, other: Self) -> Self {
            unsafe {
                Self(_mm256_andnot_si256(other.0, self.0), _mm256_andnot_si256(other.1, self.1))
            }
        }
        #[inline(always)]
        fn count(self) -> u32 {
            unsafe {
                let bytes = _mm256_add_epi8(ones_by_byte(self.0), ones_by_byte(self.1));
                let lanes = _mm256_sad_epu8(bytes, _mm256_setzero_si256());
                let upper = _mm256_extracti128_si256::<1>(lanes);
                let two = _mm_add_epi64(_mm256_castsi256_si128(lanes), upper);
                _mm_cvtsi128_si32(_mm_add_epi64(two, _mm_unpackhi_epi64(two, two))) as u32
            }
        }
    }

    #[inline(always)]
    fn ones_by_byte(bytes: __m256i) -> __m256i {
        unsafe {
            let by_nibble = _mm_setr_epi8(0, 1, 1, 2, 1, 2, 2, 3, 1, 2, 2, 3, 2, 3, 3, 4);
            let (table, nibble) = (_mm256_broadcastsi128_si256(by_nibble), _mm256_set1_epi8(15));
            let low = _mm256_and_si256(bytes, nibble);
            let high = _mm256_and_si256(_mm256_srli_epi16::<4>(bytes), nibble);
            _mm256_add_epi8(_mm256_shuffle_epi8(table, low), _mm256_shuffle_epi8(table, high))
        }
    }
}

//! A mask beat in the registers of each instruction set.

use nrgrid_abi::Word;

pub trait Beat: Copy {
    fn load(word: &Word) -> Self;
    fn store(self, word: &mut Word);
    fn and(self, other: Self) -> Self;
    fn or(self, other: Self) -> Self;
    fn without(self, other: Self) -> Self;
    /// The set bits of all of `words`.
    fn count(words: &[Word]) -> u32;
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
    fn count(words: &[Word]) -> u32 {
        words.as_flattened().iter().map(|part| part.count_ones()).sum()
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
        fn count(words: &[Word]) -> u32 {
            unsafe {
                let mut sums = _mm512_setzero_si512();
                for word in words {
                    sums = _mm512_add_epi64(sums, _mm512_popcnt_epi64(Self::load(word).0));
                }
                _mm512_reduce_add_epi64(sums) as u32
            }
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
        fn count(words: &[Word]) -> u32 {
            Word::count(words)
        }
    }
}

//! The software engine. It reads the same contexts and descriptors as the card, and builds the same
//! mask beats, so it can take over from a card at any grant.
//!
//! Everything below [`Resolver::resolve`] is inlined into one function for each instruction set.
//! Internal: the `nrgrid` crate runs it as an engine.

mod beat;
mod canvas;
mod coding;
mod context;
mod control;
mod dci;
mod frequency;
mod occasion;
mod rbs;
mod reserve;
mod rules;
mod signals;
mod tables;
mod time;

pub use context::{Cell, Profile};

use beat::Beat;
use canvas::Beats;
use nrgrid_abi::Word;
use nrgrid_abi::queue::Descriptor;
use nrgrid_grant::{Occasion, Refusal};
use std::ops::Range;
use tables::Tables;

/// An instruction set.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Simd {
    /// Plain 64-bit words.
    Portable,
    /// AVX2 with BMI2.
    Avx2,
    /// AVX-512 with its population count.
    Avx512,
}

impl Simd {
    /// Every set with its name, the fastest first.
    pub const ALL: [(Self, &str); 3] =
        [(Self::Avx512, "avx512"), (Self::Avx2, "avx2"), (Self::Portable, "portable")];

    /// Whether this processor has it.
    pub fn is_available(self) -> bool {
        #[cfg(target_arch = "x86_64")]
        {
            use std::is_x86_feature_detected as has;
            let avx2 =
                has!("avx2") && has!("bmi1") && has!("bmi2") && has!("lzcnt") && has!("popcnt");
            match self {
                Self::Avx2 => return avx2,
                Self::Avx512 => return avx2 && has!("avx512f") && has!("avx512vpopcntdq"),
                Self::Portable => {}
            }
        }
        self == Self::Portable
    }
}

/// One occasion to work out.
pub struct Job<'a> {
    /// The cell context.
    pub cell: &'a Cell,
    /// The profile.
    pub profile: &'a Profile,
    /// The grant.
    pub dci: &'a Descriptor,
    /// The occasion's place among the repetitions.
    pub index: u8,
}

/// What is known of an answered occasion beside its numbers.
pub struct Extent {
    /// Whether it is the grant's last.
    pub last: bool,
    /// The beats that its mask spans.
    pub beats: Range<usize>,
}

/// Works out occasions, one at a time. It keeps nothing from one to the next.
pub struct Resolver {
    simd: Simd,
    tables: &'static Tables,
    beats: Box<Beats>,
    prbs: rbs::Rbs,
}

impl Resolver {
    /// `None` if the processor lacks `simd`.
    pub fn new(simd: Simd) -> Option<Self> {
        simd.is_available().then(|| Self {
            simd,
            tables: Tables::get(),
            beats: Box::default(),
            prbs: Default::default(),
        })
    }

    /// Writes the numbers into `numbers`, and the mask into [`Self::beats`].
    #[inline]
    pub fn resolve(&mut self, job: &Job, numbers: &mut Occasion) -> Result<Extent, Refusal> {
        match self.simd {
            // SAFETY: `new` saw that the processor has these instructions.
            #[cfg(target_arch = "x86_64")]
            Simd::Avx512 => unsafe { self.with_avx512(job, numbers) },
            // SAFETY: as above.
            #[cfg(target_arch = "x86_64")]
            Simd::Avx2 => unsafe { self.with_avx2(job, numbers) },
            _ => self.portably(job, numbers),
        }
    }

    /// The latest mask. Only the beats of its extent are valid.
    #[inline]
    pub fn beats(&self) -> &[Word] {
        &self.beats.0
    }

    #[inline(always)]
    fn with<B: Beat>(&mut self, job: &Job, numbers: &mut Occasion) -> Result<Extent, Refusal> {
        // The same code twice. In the first, the compiler knows most fields, and drops most branches.
        if job.index == 0 && dci::is_ordinary(job.dci) {
            occasion::resolve::<B, true>(
                self.tables,
                job,
                (&mut self.beats, &mut self.prbs),
                numbers,
            )
        } else {
            occasion::resolve::<B, false>(
                self.tables,
                job,
                (&mut self.beats, &mut self.prbs),
                numbers,
            )
        }
    }

    #[inline(never)]
    fn portably(&mut self, job: &Job, numbers: &mut Occasion) -> Result<Extent, Refusal> {
        self.with::<Word>(job, numbers)
    }

    #[cfg(target_arch = "x86_64")]
    #[target_feature(enable = "avx2,bmi1,bmi2,lzcnt,popcnt")]
    fn with_avx2(&mut self, job: &Job, numbers: &mut Occasion) -> Result<Extent, Refusal> {
        self.with::<beat::x86::Avx2>(job, numbers)
    }

    #[cfg(target_arch = "x86_64")]
    #[target_feature(enable = "avx2,bmi1,bmi2,lzcnt,popcnt,avx512f,avx512vpopcntdq")]
    fn with_avx512(&mut self, job: &Job, numbers: &mut Occasion) -> Result<Extent, Refusal> {
        self.with::<beat::x86::Avx512>(job, numbers)
    }
}

/// `Ok` if `condition` holds.
#[inline(always)]
fn require(condition: bool, otherwise: Refusal) -> Result<(), Refusal> {
    if condition { Ok(()) } else { Err(otherwise) }
}

/// A mask of `length` symbols from `start`.
#[inline(always)]
fn symbol_run(start: u8, length: u8) -> u16 {
    (((1u32 << length) - 1) << start) as u16
}

/// Whether a mask has this bit, which may be beyond its width.
#[inline(always)]
fn has_bit(mask: impl Into<u64>, bit: u8) -> bool {
    mask.into().checked_shr(bit.into()).is_some_and(|rest| rest & 1 == 1)
}

//! The engine's entry, compiled once for each instruction set.

use crate::allocation::Allocation;
use crate::door::{self, FromSlot, Given, Slot};
use crate::paint::{self, Beats, Line, Surface};
use crate::place::occasion::place;
use crate::place::reserve::Reserved;
use crate::rbs::Rbs;
use crate::resolve::dci::Job;
use crate::resolve::occasion::resolve;
use crate::resolve::tables::Tables;
use crate::resolve::usual::{UsualJob, resolve_usual};
use nrgrid_abi::Word;
use nrgrid_abi::queue::SlotRule;
use nrgrid_grant::{Occasion, Refusal};
use nrgrid_shapes::{RowBuffer, Rows, Simd, compiled_for};

/// Works out occasions, one at a time. It keeps only a slot's rules from one to the next.
pub struct Resolver {
    worker: Worker,
    beats: Box<Beats>,
    rows: Box<RowBuffer>,
}

struct Worker {
    simd: Simd,
    tables: &'static Tables,
    prbs: Rbs,
    slot: Slot,
}

/// Whether an occasion is its grant's last, or why it is refused.
type Outcome = Result<bool, Refusal>;

impl Resolver {
    /// `None` if the processor lacks `simd`.
    pub fn new(simd: Simd) -> Option<Self> {
        let worker =
            Worker { simd, tables: Tables::get(), prbs: Default::default(), slot: Slot::new() };
        Some(Self { worker, beats: Box::default(), rows: RowBuffer::new(simd)? })
    }

    /// Writes the numbers into `numbers`, and the mask into [`Self::beats`].
    pub fn resolve(&mut self, job: &Job, numbers: &mut Occasion) -> Outcome {
        self.worker.resolve(job, &mut *self.beats, numbers)
    }

    /// The same, with the mask in [`Self::rows`].
    pub fn resolve_rows(&mut self, job: &Job, numbers: &mut Occasion) -> Outcome {
        self.worker.resolve(job, &mut *self.rows, numbers)
    }

    /// [`Self::resolve`] by the short way. It says whether that led to the grant's one occasion.
    pub fn resolve_usual(&mut self, job: &UsualJob, numbers: &mut Occasion) -> bool {
        self.worker.resolve_usual(job, &mut *self.beats, numbers)
    }

    /// The same, with the mask in [`Self::rows`].
    pub fn resolve_usual_rows(&mut self, job: &UsualJob, numbers: &mut Occasion) -> bool {
        self.worker.resolve_usual(job, &mut *self.rows, numbers)
    }

    /// Sets the rules of the slot whose allocations follow.
    pub fn set_slot(&mut self, rules: impl Iterator<Item = SlotRule> + Clone) {
        self.worker.slot.set(rules);
    }

    /// [`Self::resolve`] for an allocation.
    pub fn place(&mut self, given: &Given, numbers: &mut Occasion) -> Outcome {
        self.worker.resolve(given, &mut *self.beats, numbers)
    }

    /// The same, with the mask in [`Self::rows`].
    pub fn place_rows(&mut self, given: &Given, numbers: &mut Occasion) -> Outcome {
        self.worker.resolve(given, &mut *self.rows, numbers)
    }

    /// The latest mask, and the place of its first beat in the BWP.
    #[inline]
    pub fn beats(&self) -> (usize, &[Word]) {
        (self.beats.extent.start, &self.beats.words[self.beats.extent.clone()])
    }

    /// The latest rows, with the numbers that were written beside them.
    #[inline]
    pub fn rows<'a>(&'a self, numbers: &'a Occasion) -> Rows<'a> {
        self.rows.rows(numbers)
    }
}

/// A way to an allocation.
trait Work {
    type Outcome;

    fn place<L: Line>(&self, worker: &mut Worker, out: Out<impl Surface>) -> Self::Outcome;
}

/// Where an occasion's mask and numbers go.
type Out<'a, S> = (&'a mut S, &'a mut Occasion);

impl Work for Job<'_> {
    type Outcome = Outcome;

    #[inline(always)]
    fn place<L: Line>(&self, worker: &mut Worker, out: Out<impl Surface>) -> Outcome {
        finish::<L>(resolve(worker.tables, self, &mut worker.prbs)?, out)
    }
}

struct Short<'a, const SIMPLE: bool>(&'a UsualJob<'a>);

impl<const SIMPLE: bool> Work for Short<'_, SIMPLE> {
    /// Whether it is done. Any refusal is left to the long way.
    type Outcome = bool;

    #[inline(always)]
    fn place<L: Line>(&self, worker: &mut Worker, out: Out<impl Surface>) -> bool {
        match resolve_usual::<SIMPLE>(worker.tables, self.0, &mut worker.prbs) {
            Some(resolved) => finish::<L>(resolved, out).is_ok(),
            None => false,
        }
    }
}

impl Work for Given<'_> {
    type Outcome = Outcome;

    #[inline(always)]
    fn place<L: Line>(&self, worker: &mut Worker, out: Out<impl Surface>) -> Outcome {
        let allocation = door::allocation(*self, &mut worker.prbs)?;
        finish::<L>((allocation, FromSlot::new(*self, &mut worker.slot)), out)
    }
}

#[inline(always)]
fn finish<L: Line>(
    (allocation, reserved): (Allocation, impl Reserved),
    (mask, numbers): Out<impl Surface>,
) -> Outcome {
    place::<L>(&allocation, &reserved, mask, numbers).map(|()| allocation.last)
}

impl Worker {
    #[inline(always)]
    fn resolve_usual(
        &mut self,
        job: &UsualJob,
        mask: &mut impl Surface,
        out: &mut Occasion,
    ) -> bool {
        match job.is_simple() {
            true => self.resolve(&Short::<true>(job), mask, out),
            false => self.resolve(&Short::<false>(job), mask, out),
        }
    }

    #[inline(always)]
    fn resolve<W: Work>(
        &mut self,
        job: &W,
        mask: &mut impl Surface,
        numbers: &mut Occasion,
    ) -> W::Outcome {
        match self.simd {
            // SAFETY: `RowBuffer::new` saw that the processor has these instructions.
            #[cfg(target_arch = "x86_64")]
            Simd::Avx512 => unsafe { self.with_avx512(job, mask, numbers) },
            // SAFETY: as above.
            #[cfg(target_arch = "x86_64")]
            Simd::Avx2 => unsafe { self.with_avx2(job, mask, numbers) },
            _ => self.portably(job, mask, numbers),
        }
    }

    #[inline(never)]
    fn portably<W: Work>(
        &mut self,
        job: &W,
        mask: &mut impl Surface,
        numbers: &mut Occasion,
    ) -> W::Outcome {
        job.place::<Word>(self, (mask, numbers))
    }

    compiled_for!(
        Avx2,
        fn with_avx2<W: Work>(
            &mut self,
            job: &W,
            mask: &mut impl Surface,
            out: &mut Occasion,
        ) -> W::Outcome {
            job.place::<paint::x86::Avx2>(self, (mask, out))
        }
    );

    compiled_for!(
        Avx512,
        fn with_avx512<W: Work>(
            &mut self,
            job: &W,
            mask: &mut impl Surface,
            out: &mut Occasion,
        ) -> W::Outcome {
            job.place::<paint::x86::Avx512>(self, (mask, out))
        }
    );
}

//! The software engine. It works when it is polled, so each mask is still in the cache when its
//! completion is handed out.

use super::DEPTH;
use crate::device::State;
use crate::ue::Place;
use crate::{Completion, Mask, Occasion, Refusal, Request, Ue};
use nrgrid_cpu::{Job, Resolver};
use nrgrid_driver::Orphan;
use std::collections::VecDeque;

/// A grant in flight, in the form in which a card leaves it.
pub type Submitted = Orphan<(Ue, Place)>;

pub struct CpuQueue {
    submitted: VecDeque<Submitted>,
    /// Without one, it only refuses the grants of a lost card.
    resolver: Option<Resolver>,
    numbers: Occasion,
}

impl CpuQueue {
    pub fn new(resolver: Option<Resolver>, orphans: Vec<Submitted>) -> Self {
        let mut submitted = VecDeque::with_capacity(DEPTH);
        submitted.extend(orphans);
        Self { submitted, resolver, numbers: Occasion::default() }
    }

    #[inline]
    pub fn is_working(&self) -> bool {
        self.resolver.is_some()
    }

    #[inline]
    pub fn push(&mut self, request: &Request) -> bool {
        let (place, has_room) = (request.place(), self.submitted.len() < DEPTH);
        if has_room {
            let (descriptor, kept) =
                (request.descriptor(request.ue.context(place).ok()), (request.ue.clone(), place));
            self.submitted.push_back(Orphan { descriptor, tag: request.tag, kept, delivered: 0 });
        }
        has_room
    }

    #[inline]
    pub fn poll(
        &mut self,
        device: &State,
        limit: usize,
        mut each: impl FnMut(&Completion),
    ) -> usize {
        let mut count = 0;
        while let Some(oldest) = self.submitted.front_mut().filter(|_| count < limit) {
            let (Orphan { descriptor, tag, kept: (ue, place), delivered }, numbers) =
                (oldest, &mut self.numbers);
            let outcome = self.resolver.as_mut().ok_or(Refusal::DeviceLost).and_then(|resolver| {
                let context = ue.context(*place)?;
                let extent = resolver.resolve(
                    &Job {
                        cell: &context.cell,
                        profile: &context.profile,
                        dci: descriptor,
                        index: *delivered,
                    },
                    numbers,
                )?;
                Ok((extent.last, Mask::new(extent.beats.start, &resolver.beats()[extent.beats])))
            });
            let (last, mask) = outcome.map_or((true, None), |(last, mask)| {
                (last, descriptor.return_mask.then_some(mask))
            });
            each(&Completion { tag: *tag, last, result: outcome.map(|_| &*numbers), mask });
            (*delivered, count) = (*delivered + 1, count + 1);
            if let Some(done) = last.then(|| self.submitted.pop_front()).flatten() {
                device.release(done.kept.0);
            }
        }
        count
    }
}

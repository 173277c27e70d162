//! The software engine. It works when it is polled, so each mask is still in the cache when its
//! completion is handed out.

use super::DEPTH;
use crate::device::State;
use crate::ue::{Context, Place};
use crate::{Completion, Mask, Occasion, Refusal, Request, Ue};
use nrgrid_abi::layout::Field;
use nrgrid_abi::queue::Descriptor;
use nrgrid_cpu::{Job, Resolver};
use nrgrid_driver::Orphan;

/// A grant in flight, in the form in which a card leaves it.
pub type Submitted = Orphan<(Ue, Place)>;

/// An entry of the ring. It is written in place, and in use while it has a UE.
struct Entry {
    descriptor: Descriptor,
    tag: u64,
    kept: Option<(Ue, Place)>,
    delivered: u8,
}

pub struct CpuQueue {
    ring: Box<[Entry; DEPTH]>,
    oldest: usize,
    next: usize,
    /// Without one, it only refuses the grants of a lost card.
    resolver: Option<Resolver>,
    numbers: Occasion,
}

impl CpuQueue {
    pub fn new(resolver: Option<Resolver>, orphans: Vec<Submitted>) -> Self {
        let (next, mut orphans) = (orphans.len() % DEPTH, orphans.into_iter());
        let ring = Box::new(std::array::from_fn(|_| match orphans.next() {
            Some(Orphan { descriptor, tag, kept, delivered }) => {
                Entry { descriptor, tag, kept: Some(kept), delivered }
            }
            None => Entry { descriptor: Descriptor::ZERO, tag: 0, kept: None, delivered: 0 },
        }));
        assert!(orphans.next().is_none(), "a card's queue is no deeper than this one");
        Self { ring, oldest: 0, next, resolver, numbers: Occasion::default() }
    }

    #[inline]
    pub fn is_working(&self) -> bool {
        self.resolver.is_some()
    }

    #[inline]
    pub fn push(&mut self, request: &Request) -> bool {
        let (place, entry) = (request.place(), &mut self.ring[self.next % DEPTH]);
        if entry.kept.is_some() {
            return false;
        }
        (entry.tag, entry.delivered) = (request.tag, 0);
        entry.kept = Some((request.ue.clone(), place));
        let context = request.ue.context(place).ok();
        context.inspect(|context| context.profile.prefetch());
        request.write_descriptor(&mut entry.descriptor, context);
        entry.descriptor.return_mask = request.return_mask;
        self.next = self.next.wrapping_add(1);
        true
    }

    #[inline]
    pub fn poll(
        &mut self,
        device: &State,
        limit: usize,
        mut each: impl FnMut(&Completion),
    ) -> usize {
        for count in 0..limit {
            let Entry { descriptor, tag, kept, delivered } = &mut self.ring[self.oldest % DEPTH];
            let (Some((ue, place)), numbers) = (&*kept, &mut self.numbers) else { return count };
            let outcome = self.resolver.as_mut().ok_or(Refusal::DeviceLost).and_then(|resolver| {
                let Context { cell, profile, .. } = ue.context(*place)?;
                let job = Job { cell, profile, dci: descriptor, index: *delivered };
                let extent = resolver.resolve(&job, numbers)?;
                Ok((extent.last, Mask::new(extent.beats.start, &resolver.beats()[extent.beats])))
            });
            let (last, mask) = outcome.map_or((true, None), |(last, mask)| {
                (last, descriptor.return_mask.then_some(mask))
            });
            each(&Completion { tag: *tag, last, result: outcome.map(|_| &*numbers), mask });
            *delivered += 1;
            if let Some((ue, _)) = kept.take_if(|_| last) {
                device.release(ue);
                self.oldest = self.oldest.wrapping_add(1);
            }
        }
        limit
    }
}

//! The software engine. It works when it is polled, so each mask is still in the cache when its
//! completion is handed out.

use super::DEPTH;
use crate::context::Context;
use crate::loaded::Kept;
use crate::state::State;
use crate::{AllocationRequest, Reservations};
use crate::{Completion, Grant, Mask, Occasion, Refusal, Request};
use nrgrid_abi::layout::Field;
use nrgrid_abi::queue::{Descriptor, Extension, Placement, RingWord, SlotRule, SlotWord};
use nrgrid_cpu::{Given, Job, Resolver};
use nrgrid_driver::Orphan;
use std::collections::VecDeque;

/// Rules of slots that may wait at a time.
const RULES: usize = 4 * Reservations::MAX_RULES;

/// An entry of the ring. It is written in place.
struct Entry {
    /// A grant that may take the short way. Its descriptor is written only if it cannot.
    usual: Option<Grant>,
    tag: u64,
    return_mask: bool,
    kept: Kept,
    delivered: u8,
    /// If a new slot begins here, how many rules it has.
    new_rules: Option<u16>,
}

pub struct CpuQueue {
    ring: Box<[Entry; DEPTH]>,
    /// By entry. They are apart, as few grants have them.
    descriptors: Box<[Descriptor; DEPTH]>,
    extensions: Box<[Extension; DEPTH]>,
    placements: Box<[Placement; DEPTH]>,
    rules: VecDeque<SlotRule>,
    oldest: usize,
    next: usize,
    /// Without one, it only refuses the grants of a lost card.
    resolver: Option<Resolver>,
    numbers: Occasion,
}

impl CpuQueue {
    pub fn new(resolver: Option<Resolver>) -> Self {
        let blank = |_| Entry {
            usual: None,
            tag: 0,
            return_mask: false,
            kept: None,
            delivered: 0,
            new_rules: None,
        };
        Self {
            ring: Box::new(std::array::from_fn(blank)),
            descriptors: Box::new([Descriptor::ZERO; DEPTH]),
            extensions: Box::new([Extension::ZERO; DEPTH]),
            placements: Box::new([Placement::ZERO; DEPTH]),
            rules: VecDeque::with_capacity(RULES),
            oldest: 0,
            next: 0,
            resolver,
            numbers: Occasion::default(),
        }
    }

    /// Takes a card's grant into a queue that is empty.
    pub fn adopt(&mut self, orphan: Orphan<Kept>) {
        let (at, entry) = (self.next % DEPTH, &mut self.ring[self.next % DEPTH]);
        self.rules.clear();
        for word in orphan.words {
            match RingWord::from_code(SlotWord::decode(&word).kind) {
                Some(RingWord::Slot) => self.rules.extend(SlotWord::decode(&word).rules),
                Some(RingWord::Extension) => self.extensions[at] = Extension::decode(&word),
                Some(RingWord::Placement) => self.placements[at] = Placement::decode(&word),
                _ => self.descriptors[at] = Descriptor::decode(&word),
            }
        }
        (entry.tag, entry.kept, entry.delivered) = (orphan.tag, orphan.kept, orphan.delivered);
        entry.return_mask = match entry.kept {
            Some(_) => self.descriptors[at].return_mask,
            None => self.placements[at].return_mask,
        };
        entry.new_rules = (!self.rules.is_empty()).then_some(self.rules.len() as u16);
        self.next = self.next.wrapping_add(1);
    }

    #[inline]
    pub fn is_empty(&self) -> bool {
        self.next == self.oldest
    }

    #[inline]
    fn is_full(&self) -> bool {
        self.next.wrapping_sub(self.oldest) == DEPTH
    }

    /// With `is_new`, the queue has not had this slot.
    #[inline]
    pub fn push_allocation(
        &mut self,
        (slot, is_new): (&Reservations, bool),
        request: &AllocationRequest,
    ) -> bool {
        if self.is_full() || is_new && self.rules.len() + slot.rules().len() > RULES {
            return false;
        }
        let (at, entry) = (self.next % DEPTH, &mut self.ring[self.next % DEPTH]);
        (entry.tag, entry.return_mask) = (request.tag, request.return_mask);
        if is_new {
            entry.new_rules = Some(slot.rules().len() as u16);
            self.rules.extend(slot.rules());
        }
        nrgrid_pack::write_placement(
            (&mut self.placements[at], &mut self.extensions[at]),
            &request.allocation,
            slot,
        );
        self.next = self.next.wrapping_add(1);
        true
    }

    #[inline]
    pub fn push(&mut self, request: &Request) -> bool {
        if self.is_full() {
            return false;
        }
        let (ue, grant) = (&request.ue.loaded, &request.grant);
        let (at, place, entry) =
            (self.next % DEPTH, ue.place(grant), &mut self.ring[self.next % DEPTH]);
        (entry.tag, entry.return_mask, entry.delivered) = (request.tag, request.return_mask, 0);
        entry.kept = Some((ue.clone(), place));
        let context = ue.context(place).ok();
        if grant.is_usual() {
            context.inspect(|context| context.prefetch_usual(grant));
            entry.usual = Some(*grant);
        } else {
            context.inspect(|context| context.prefetch());
            ue.write_descriptor(grant, &mut self.descriptors[at], context);
            if let Some(extension) = nrgrid_pack::extension(grant) {
                self.extensions[at] = extension;
            }
        }
        self.next = self.next.wrapping_add(1);
        true
    }

    #[inline]
    pub fn poll(
        &mut self,
        device: &State,
        (limit, as_rows): (usize, bool),
        mut each: impl FnMut(&Completion),
    ) -> usize {
        for count in 0..limit {
            if self.oldest == self.next {
                return count;
            }
            let (at, numbers) = (self.oldest % DEPTH, &mut self.numbers);
            let Entry { usual, tag, return_mask, kept, delivered, new_rules } = &mut self.ring[at];
            let (descriptor, extension, return_mask) =
                (&mut self.descriptors[at], &self.extensions[at], *return_mask);
            let outcome = self.resolver.as_mut().ok_or(Refusal::DeviceLost).and_then(|resolver| {
                if let Some(count) = new_rules.take().map(usize::from) {
                    resolver.set_slot(self.rules.range(..count).copied());
                    self.rules.drain(..count);
                }
                let Some((ue, place)) = &*kept else {
                    let given = Given { placement: &self.placements[at], extension };
                    return if as_rows {
                        resolver.place_rows(&given, numbers)
                    } else {
                        resolver.place(&given, numbers)
                    };
                };
                if let Some(grant) = usual {
                    let is_done = ue.usual(grant).is_some_and(|job| match as_rows {
                        true => resolver.resolve_usual_rows(&job, numbers),
                        false => resolver.resolve_usual(&job, numbers),
                    });
                    if is_done {
                        return Ok(true);
                    }
                    ue.describe(grant, descriptor)?;
                    *usual = None;
                }
                let Context { cell, profile, .. } = ue.context(*place)?;
                let job = Job { cell, profile, dci: descriptor, extension, index: *delivered };
                if as_rows {
                    resolver.resolve_rows(&job, numbers)
                } else {
                    resolver.resolve(&job, numbers)
                }
            });
            let last = outcome.unwrap_or(true);
            let result = outcome.map(|_| &*numbers);
            let (mask, rows) = match outcome.ok().zip(self.resolver.as_ref()) {
                Some((_, resolver)) if return_mask && as_rows => {
                    (None, Some(resolver.rows(numbers)))
                }
                Some((_, resolver)) if return_mask => {
                    let (first, beats) = resolver.beats();
                    (Some(Mask::new(first, beats).interleaved(numbers.interleaver)), None)
                }
                _ => (None, None),
            };
            each(&Completion { tag: *tag, last, result, mask, rows });
            *delivered = delivered.wrapping_add(1);
            if last {
                *usual = None;
                if let Some((ue, _)) = kept.take() {
                    device.release(ue);
                }
                self.oldest = self.oldest.wrapping_add(1);
            }
        }
        limit
    }
}

//! A card, real or simulated, with the `cpu` engine to stand in for it.

use super::cpu::CpuQueue;
use crate::loaded::Kept;
use crate::state::State;
use crate::{AllocationRequest, Reservations};
use crate::{Completion, Counters, DeviceError, Mask, Occasion, Refusal, Request};
use nrgrid_abi::layout::Field;
use nrgrid_abi::queue::{Extension, Placement};
use nrgrid_cpu::Resolver;
use nrgrid_driver::{Backlog, Card, Envelope, Finished, Standing};
use std::time::Duration;

const MOST_MSG3_REPETITIONS: u8 = nrgrid_tables::pusch::MSG3_REPETITIONS[7];
/// How long `wait` sleeps at most while the card is reset, as no interrupt says that it is back.
const RECOVERY_NAP: Duration = Duration::from_millis(1);

/// Grants always go into the card's ring. While the card is away they are taken out one at a time,
/// so their order holds, and the card gets whatever is left when it is back.
pub struct CardQueue {
    pub rings: nrgrid_driver::Queue<Kept>,
    /// The `cpu` engine. Without failover it only refuses the grants of a lost card.
    standby: CpuQueue,
    is_inline_only: bool,
    numbers: Occasion,
}

impl CardQueue {
    pub fn new(device: &State, card: &Card) -> Result<Self, DeviceError> {
        let standby = CpuQueue::new(Resolver::new(device.simd).filter(|_| device.failover));
        Ok(Self {
            rings: card.queue()?,
            standby,
            is_inline_only: false,
            numbers: Occasion::default(),
        })
    }

    #[inline]
    pub fn poll(
        &mut self,
        (device, counters): (&State, &mut Counters),
        (limit, as_rows): (usize, bool),
        mut each: impl FnMut(&Completion),
    ) -> usize {
        let standing = self.rings.standing(counters);
        if standing != Standing::Up || !self.standby.is_empty() {
            return self.stand_in((device, counters), standing, (limit, as_rows), &mut each);
        }
        counters.failed_over = false;
        self.rings.poll(
            limit,
            |done, kept| deliver(done, kept, &mut self.numbers, &mut each),
            |kept| _ = kept.map(|(ue, _)| device.release(ue)),
        )
    }

    #[cold]
    fn stand_in(
        &mut self,
        (device, counters): (&State, &mut Counters),
        standing: Standing,
        (limit, as_rows): (usize, bool),
        each: &mut dyn FnMut(&Completion),
    ) -> usize {
        let (adopts, mut count) = (takes_over(device, standing), 0);
        while count < limit {
            if self.standby.is_empty() && adopts {
                self.rings.surrender(|orphan| {
                    self.is_inline_only = orphan.is_inline_only;
                    self.standby.adopt(orphan);
                });
            }
            if self.standby.is_empty() {
                break;
            }
            // A mask that has gone nowhere is no result.
            let unsent = self.is_inline_only.then_some(Refusal::InlineStalled);
            count += self.standby.poll(device, (limit - count, as_rows), |done| {
                let result = done.result.and_then(|occasion| unsent.map_or(Ok(occasion), Err));
                each(&Completion { result, ..*done });
            });
        }
        counters.failed_over = device.failover;
        counters.stood_in += if device.failover { count as u64 } else { 0 };
        count
    }

    pub fn wait(&mut self, (device, counters): (&State, &mut Counters), timeout: Duration) -> bool {
        match self.rings.standing(counters) {
            _ if !self.standby.is_empty() => true,
            Standing::Up => self.rings.wait(timeout, counters),
            _ if self.rings.backlog.is_empty() => false,
            standing if takes_over(device, standing) => true,
            _ => {
                std::thread::sleep(timeout.min(RECOVERY_NAP));
                false
            }
        }
    }
}

/// Whether the standby gets the card's grants.
fn takes_over(device: &State, standing: Standing) -> bool {
    standing == Standing::Lost || standing == Standing::Recovering && device.failover
}

#[inline]
pub fn push(queue: &mut Backlog<Kept>, request: &Request) -> bool {
    #[inline(never)]
    fn any(queue: &mut Backlog<Kept>, request: &Request) -> bool {
        enqueue(queue, request)
    }

    // In the first copy, the compiler drops all that a plain grant cannot have.
    if nrgrid_pack::is_plain(&request.grant) {
        enqueue(queue, request)
    } else {
        any(queue, request)
    }
}

#[inline(always)]
fn enqueue(queue: &mut Backlog<Kept>, request: &Request) -> bool {
    let (ue, grant) = (&request.ue.loaded, &request.grant);
    let place = ue.place(grant);
    let context = ue.context(place).ok();
    let least = if grant.msg3_repeated { MOST_MSG3_REPETITIONS } else { 1 };
    let (ids, max_completions) =
        context.map_or((None, 1), |context| (context.ids, context.max_occasions.max(least)));
    let has_room = queue.has_room(max_completions);
    if has_room {
        let outputs = [request.return_mask, request.send_inline, request.inline_rows];
        let envelope =
            Envelope { tag: request.tag, ids, outputs, max_completions, first_occasion: 0 };
        if let Some(extension) = nrgrid_pack::extension(grant) {
            queue.push_ahead(extension.encode());
        }
        let kept = queue.push(envelope, |word| ue.write_descriptor(grant, word, context));
        *kept = Some((ue.clone(), place));
    }
    has_room
}

/// With `is_new`, the queue has not had this slot.
#[inline]
pub fn push_allocation(
    queue: &mut Backlog<Kept>,
    (slot, is_new): (&Reservations, bool),
    request: &AllocationRequest,
) -> bool {
    let has_room = queue.has_room(1) && (!is_new || queue.push_slot(slot.words()));
    if has_room {
        let (mut placement, mut extension) = (Placement::ZERO, Extension::ZERO);
        nrgrid_pack::write_placement((&mut placement, &mut extension), &request.allocation, slot);
        let outputs = [request.return_mask, request.send_inline, request.inline_rows];
        // Ids of 0 leave the placement's bits as they are.
        let (ids, first_occasion) = (Some((0, 0)), placement.occasion);
        let envelope =
            Envelope { tag: request.tag, ids, outputs, max_completions: 1, first_occasion };
        queue.push_ahead(extension.encode());
        queue.push(envelope, |word| *word = placement.encode());
    }
    has_room
}

#[inline(always)]
fn deliver(
    done: &Finished,
    kept: &Kept,
    numbers: &mut Occasion,
    each: &mut impl FnMut(&Completion),
) -> Result<(), DeviceError> {
    let Some(result) = nrgrid_pack::occasion(done.record, done.completion, numbers) else {
        return Err(DeviceError::Corrupt("it has an unknown code"));
    };
    let result =
        result.map_err(|refusal| kept.as_ref().and_then(|own| own.1.refusal()).unwrap_or(refusal));
    let mask =
        done.beats.map(|(first, beats)| Mask::new(first, beats).interleaved(numbers.interleaver));
    each(&Completion {
        tag: done.tag,
        last: done.last,
        result: result.map(|()| &*numbers),
        mask,
        rows: None,
    });
    Ok(())
}

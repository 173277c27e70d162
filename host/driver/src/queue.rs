//! One queue: a descriptor ring, a completion ring, and a record slot for each completion.
//!
//! The card has no view of the host's place in the completion ring. Instead a grant is submitted
//! only when there is room for as many completions as it can have.

use crate::bus::Block;
use crate::{Binding, DEADLINE, DeviceError, DmaBuffer};
use nrgrid_abi::layout::Field;
use nrgrid_abi::queue::{Completion, Descriptor, RECORD_WORDS, RecordHeader, phase};
use nrgrid_abi::registers::{self, CONTROL, QueueControl, RingCount, STATUS, TAIL};
use nrgrid_abi::{MAX_BEATS, Word};
use std::collections::VecDeque;
use std::sync::Arc;
use std::time::Duration;

const DESCRIPTORS_LOG2: u8 = 8;
const DESCRIPTORS: usize = 1 << DESCRIPTORS_LOG2;
const COMPLETIONS_LOG2: u8 = 9;
const COMPLETIONS: usize = 1 << COMPLETIONS_LOG2;

/// A result, borrowed from the rings.
pub struct Finished<'a> {
    /// The tag that it was pushed with.
    pub tag: u64,
    /// The record's header; all 0 after a refusal.
    pub header: RecordHeader,
    /// The completion.
    pub completion: Completion,
    /// The mask, if the descriptor asked for it.
    pub beats: Option<&'a [Word]>,
}

struct Pending {
    tag: u64,
    completions_left: u8,
    return_mask: bool,
    _contexts: Option<Binding>,
}

/// What the card may touch until the queue is idle.
struct Shared {
    descriptors: DmaBuffer,
    completions: DmaBuffer,
    records: DmaBuffer,
    pending: VecDeque<Pending>,
    _lease: Arc<u8>,
}

/// A running queue. Grants complete in the order in which they were pushed.
pub struct Queue {
    registers: Block,
    shared: std::mem::ManuallyDrop<Shared>,
    pushed: u16,
    announced: u16,
    consumed: usize,
    reserved: usize,
    waiting_since: Option<Duration>,
}

impl Queue {
    pub(crate) fn start(block: Block, lease: Arc<u8>) -> Result<Self, DeviceError> {
        use registers::*;
        stop(&block)?;
        let shared = Shared {
            descriptors: block.allocate(DESCRIPTORS)?,
            completions: block.allocate(COMPLETIONS)?,
            records: block.allocate(COMPLETIONS * RECORD_WORDS)?,
            pending: VecDeque::with_capacity(DESCRIPTORS),
            _lease: lease,
        };
        block.write_address(&DESCRIPTORS_LOW, &DESCRIPTORS_HIGH, &shared.descriptors);
        block.write_address(&COMPLETIONS_LOW, &COMPLETIONS_HIGH, &shared.completions);
        block.write_address(&RECORDS_LOW, &RECORDS_HIGH, &shared.records);
        block.write(&TAIL, RingCount::ZERO);
        let (descriptors_log2, completions_log2) = (DESCRIPTORS_LOG2, COMPLETIONS_LOG2);
        block.write(&CONTROL, QueueControl { enable: true, descriptors_log2, completions_log2 });
        Ok(Self {
            registers: block,
            shared: std::mem::ManuallyDrop::new(shared),
            pushed: 0,
            announced: 0,
            consumed: 0,
            reserved: 0,
            waiting_since: None,
        })
    }

    /// Grants that have not had their last completion.
    pub fn in_flight(&self) -> usize {
        self.shared.pending.len()
    }

    /// Puts a descriptor in the ring, unless that or the completion ring is full. Without
    /// `contexts` it names none, and the card refuses it.
    #[inline]
    pub fn push(
        &mut self,
        mut descriptor: Descriptor,
        tag: u64,
        contexts: Option<&Binding>,
        max_completions: u8,
    ) -> bool {
        let reserved = self.reserved + usize::from(max_completions);
        if self.in_flight() == DESCRIPTORS || reserved > COMPLETIONS {
            return false;
        }
        descriptor.tag = tag as u32;
        (descriptor.cell_id, descriptor.profile_id) =
            contexts.map_or((u8::MAX, u16::MAX), Binding::ids);
        self.shared.descriptors.store(usize::from(self.pushed) % DESCRIPTORS, descriptor.encode());
        self.shared.pending.push_back(Pending {
            tag,
            completions_left: max_completions,
            return_mask: descriptor.return_mask,
            _contexts: contexts.cloned(),
        });
        (self.pushed, self.reserved) = (self.pushed.wrapping_add(1), reserved);
        true
    }

    /// Tells the card of what has been pushed.
    pub fn ring_doorbell(&mut self) {
        if self.announced != self.pushed {
            self.registers.write(&TAIL, RingCount { count: self.pushed });
            self.announced = self.pushed;
        }
    }

    /// Hands up to `limit` results to `each`, and returns how many.
    #[inline]
    pub fn poll(
        &mut self,
        limit: usize,
        mut each: impl FnMut(Finished) -> Result<(), DeviceError>,
    ) -> Result<usize, DeviceError> {
        let mut count = 0;
        while count < limit && self.has_completion() {
            each(self.take()?)?;
            count += 1;
        }
        if count > 0 {
            self.waiting_since = None;
        } else if limit > 0 && self.in_flight() > 0 {
            self.watch()?;
        }
        Ok(count)
    }

    #[inline]
    fn has_completion(&self) -> bool {
        let even_pass = (self.consumed / COMPLETIONS).is_multiple_of(2);
        phase(self.shared.completions.load_tail(self.consumed % COMPLETIONS)) == even_pass
    }

    #[inline]
    fn take(&mut self) -> Result<Finished<'_>, DeviceError> {
        let (shared, slot) = (&mut *self.shared, self.consumed % COMPLETIONS);
        // SAFETY: the phase says that the card is done with this entry and its record. It comes
        // back to them only for a later `push`, which cannot happen while `self` is borrowed.
        let (entry, record) = unsafe {
            (
                shared.completions.words(slot, 1),
                shared.records.words(slot * RECORD_WORDS, RECORD_WORDS),
            )
        };
        let completion = Completion::decode(&entry[0]);
        let header =
            if completion.refusal == 0 { Field::decode(&record[0]) } else { RecordHeader::ZERO };

        let oldest = self.pushed.wrapping_sub(shared.pending.len() as u16);
        let require = |holds, fault| if holds { Ok(()) } else { Err(DeviceError::Corrupt(fault)) };
        let pending = shared.pending.front_mut().ok_or(DeviceError::Corrupt("none is due"))?;
        require(completion.sequence_number == oldest, "it is out of sequence")?;
        require(completion.last || pending.completions_left > 1, "the grant has too many")?;
        let tags = [completion.tag, header.tag];
        require(completion.refusal != 0 || tags == [pending.tag as u32; 2], "its tag is wrong")?;
        let end = usize::from(header.first_beat) + usize::from(header.beats);
        require(end <= MAX_BEATS, "its mask is too wide")?;

        let beats = pending.return_mask.then(|| &record[1..=header.beats.into()]);
        let finished = Finished { tag: pending.tag, header, completion, beats };
        let released = if completion.last { pending.completions_left } else { 1 };
        pending.completions_left -= released;
        if completion.last {
            shared.pending.pop_front();
        }
        (self.consumed, self.reserved) = (self.consumed + 1, self.reserved - usize::from(released));
        Ok(finished)
    }

    /// Lets the card work, and fails if it has had long enough.
    fn watch(&mut self) -> Result<(), DeviceError> {
        self.registers.transport.relax();
        let now = self.registers.transport.now();
        if now - *self.waiting_since.get_or_insert(now) <= DEADLINE || self.has_completion() {
            Ok(())
        } else if self.registers.read(&STATUS).completion_lost {
            Err(DeviceError::Bus("it wrote a completion"))
        } else {
            Err(DeviceError::Timeout("grants were in flight"))
        }
    }
}

fn stop(block: &Block) -> Result<(), DeviceError> {
    // The ring sizes stay, as the card still places the results of fetched grants by them.
    block.write(&CONTROL, QueueControl { enable: false, ..block.read(&CONTROL) });
    block.wait(&STATUS, "a queue stopped", |status| status.idle).map(drop)
}

impl Drop for Queue {
    fn drop(&mut self) {
        // A card that does not stop may still write, so its memory and the queue are never reused.
        if stop(&self.registers).is_ok() {
            // SAFETY: `shared` is not used again.
            unsafe { std::mem::ManuallyDrop::drop(&mut self.shared) }
        }
    }
}

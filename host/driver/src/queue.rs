//! One queue of the card: it delivers results, and reports a fault. No call but the first and the
//! last waits for anything, allocates or logs.

use crate::DeviceError;
use crate::backlog::{Backlog, Orphan};
use crate::bus::Block;
use crate::counters::Counters;
use crate::finished::{Finished, corrupt};
use crate::recovery::{LOST, Report, Shared};
use crate::rings::Rings;
use crate::watchdog::{LOOKS, Watchdog};
use nrgrid_abi::layout::Field;
use nrgrid_abi::queue::{BUS_ERROR, Completion};
use nrgrid_abi::registers::{RingCount, STATUS, WAKE_AFTER};
use std::sync::Arc;
use std::time::Duration;

/// A queue gives the card up after this many resets without a good result between them.
const MAX_RESETS: u8 = 3;
/// This many bus errors in a row count as a fault of the card.
const MAX_BUS_ERRORS: u8 = 16;
/// The epoch of a queue that has given up. No card has it.
const GIVEN_UP: u64 = LOST - 1;

/// What a queue can expect of its card.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Standing {
    /// It works on the grants.
    Up,
    /// It is being reset. It gets the grants that are in flight when that is over.
    Recovering,
    /// It is not coming back.
    Lost,
}

/// A running queue. Grants complete in the order in which they were pushed.
pub struct Queue<T> {
    /// Grants are pushed here, whatever the card's standing.
    pub backlog: Backlog<T>,
    card: Arc<Shared>,
    index: u8,
    epoch: u64,
    /// What the completion ring still has is not to be used.
    has_failed: bool,
    /// Grants that have completed since the queue last started, modulo 65536.
    retired: u16,
    /// The completions of the oldest grant that have come since the queue last started.
    seen: u8,
    watchdog: Watchdog,
    resets: u8,
    bus_errors: u8,
}

impl<T: Default> Queue<T> {
    pub(crate) fn start(card: Arc<Shared>) -> Result<Self, DeviceError> {
        let mut contexts = card.lock()?;
        let vacant = (0..).zip(&card.seats).find(|(_, seat)| seat.is_vacant());
        let (index, seat) = vacant.ok_or(DeviceError::Exhausted("queues"))?;
        Rings::stop(&seat.registers).or_else(|_| card.reset(&mut contexts))?;
        // Another queue may have reported a fault meanwhile, which makes the epoch odd.
        let (rings, epoch) = (seat.occupy(&card.registers)?, card.epoch() & !1);
        drop(contexts);
        Ok(Self {
            backlog: Backlog::new(rings),
            card,
            index,
            epoch,
            has_failed: false,
            retired: 0,
            seen: 0,
            watchdog: Watchdog::default(),
            resets: 0,
            bus_errors: 0,
        })
    }

    /// Uses the queue's registers, unless the card has failed since it started.
    #[inline]
    fn access<R>(&mut self, access: impl FnOnce(&Block, &mut Rings) -> R) -> Option<R> {
        let (seat, rings) = (&self.card.seats[usize::from(self.index)], &mut self.backlog.rings);
        seat.access(|| self.card.epoch() == self.epoch, |registers| access(registers, rings))
    }

    /// Tells the card of what has been pushed.
    #[inline]
    pub fn ring_doorbell(&mut self) {
        if self.backlog.rings.has_news() {
            self.access(|registers, rings| rings.ring_doorbell(registers));
        }
    }

    /// The card's standing. When it has come back, this submits the grants again.
    #[inline]
    pub fn standing(&mut self, counters: &mut Counters) -> Standing {
        let epoch = self.card.epoch();
        if epoch == self.epoch { Standing::Up } else { self.catch_up(epoch, counters) }
    }

    #[cold]
    fn catch_up(&mut self, epoch: u64, counters: &mut Counters) -> Standing {
        // What the card finished before another queue's fault is good.
        if !self.has_failed && self.backlog.rings.is_ready() && epoch != LOST {
            return Standing::Up;
        }
        self.has_failed = true;
        if epoch == LOST || self.epoch == GIVEN_UP {
            return Standing::Lost;
        }
        let seat = &self.card.seats[usize::from(self.index)];
        if !seat.take_rings(epoch, |rings| self.backlog.move_to(rings)) {
            return Standing::Recovering;
        }
        (self.epoch, self.has_failed, self.watchdog) = (epoch, false, Watchdog::default());
        (self.seen, self.retired, self.bus_errors) = (0, 0, 0);
        counters.restarts += 1;
        self.ring_doorbell();
        Standing::Up
    }

    /// Gives the oldest grant to `adopt`, and says whether there was one. The latest
    /// [`Queue::standing`] must not have been `Up`.
    pub fn surrender(&mut self, adopt: impl FnOnce(Orphan<T>)) -> bool {
        assert!(self.has_failed, "the card is working on it");
        self.backlog.surrender(adopt)
    }

    /// Offers up to `limit` results to `each`, which may turn one down as corrupt, and gives
    /// `release` what each finished grant kept. It returns how many were taken. A fault ends the
    /// card's [standing](Queue::standing).
    #[inline]
    pub fn poll(
        &mut self,
        limit: usize,
        mut each: impl FnMut(&Finished, &T) -> Result<(), DeviceError>,
        mut release: impl FnMut(T),
    ) -> usize {
        let (mut count, mut has_moved) = (0, false);
        while count < limit && !self.has_failed {
            match self.take(&mut each, &mut release) {
                Ok(Some(is_new)) => (count, has_moved) = (count + usize::from(is_new), true),
                Ok(None) if has_moved || self.backlog.is_empty() => break,
                Ok(None) => {
                    self.watch().unwrap_or_else(|fault| self.report(fault));
                    break;
                }
                Err(fault) => self.report(fault),
            }
        }
        if has_moved {
            self.watchdog = Watchdog::default();
        }
        count
    }

    /// Takes the next completion if there is one, and says whether it was new to the caller.
    #[inline]
    fn take(
        &mut self,
        each: &mut impl FnMut(&Finished, &T) -> Result<(), DeviceError>,
        release: &mut impl FnMut(T),
    ) -> Result<Option<bool>, DeviceError> {
        let Backlog { rings, pending, .. } = &mut self.backlog;
        let Some(written) = rings.peek() else { return Ok(None) };
        let Some(oldest) = pending.oldest() else { return Err(corrupt("none is due")) };
        let done = Finished::check(written, oldest, self.seen)?;
        let is_bus_error = Completion::decode(done.completion).refusal == BUS_ERROR;
        if is_bus_error && self.bus_errors == MAX_BUS_ERRORS {
            return Err(DeviceError::Bus("it read descriptors or wrote records"));
        }

        // After a restart the card repeats the occasions that the caller has had.
        let is_new = self.seen >= oldest.delivered || done.last;
        if is_new {
            each(&done, &oldest.kept)?;
            oldest.delivered = self.seen + 1;
            (self.bus_errors, self.resets) =
                if is_bus_error { (self.bus_errors + 1, self.resets) } else { (0, 0) };
        }
        let (last, words) = (done.last, done.beats.map_or(0, |(_, beats)| beats.len()));
        rings.consume(words);
        self.seen += 1;
        if last {
            (self.seen, self.retired) = (0, self.retired.wrapping_add(1));
            if let Some(kept) = self.backlog.retire() {
                release(kept);
            }
        }
        Ok(Some(is_new))
    }

    /// Lets the card work, and now and then asks it how far it has come.
    fn watch(&mut self) -> Result<(), DeviceError> {
        self.card.registers.transport.relax();
        if !self.watchdog.is_due(&self.card.registers) {
            return Ok(());
        }
        match self.access(|registers, _| registers.read(&STATUS)) {
            // The answer cannot overtake a completion that was written before it.
            Some(_) if self.backlog.rings.is_ready() => Ok(()),
            Some(status) if status.completion_lost => {
                Err(DeviceError::Bus("it wrote a completion"))
            }
            Some(status) if !status.waiting => {
                Err(DeviceError::Missing("a doorbell or a completion"))
            }
            Some(status) if self.watchdog.finds_hung(status) => {
                Err(DeviceError::Timeout("grants were in flight"))
            }
            _ => Ok(()),
        }
    }

    #[cold]
    fn report(&mut self, fault: DeviceError) {
        let queue = self.index;
        self.has_failed = true;
        if self.resets < MAX_RESETS {
            self.resets += u8::from(self.card.ask_for_reset(self.epoch, queue, fault));
        } else if self.access(|registers, _| Rings::disable(registers)).is_some() {
            self.epoch = GIVEN_UP;
            _ = self.card.reports.try_send(Report::Fault { queue, fault, gives_up: true });
        }
    }

    /// Sleeps until a grant has completed, for at most `timeout`, and no longer than until the card
    /// is due for a look. It says whether a completion is ready.
    pub fn wait(&mut self, timeout: Duration, counters: &mut Counters) -> bool {
        let wake_after = RingCount { count: self.retired };
        if self.backlog.rings.is_ready()
            || self.backlog.is_empty()
            || self.access(|registers, _| registers.write(&WAKE_AFTER, wake_after)).is_none()
        {
            return self.backlog.rings.is_ready();
        }
        let Block { transport, deadline, .. } = &self.card.registers;
        let interrupted = transport.wait(self.index, timeout.min(*deadline / LOOKS.into()));
        let ready = self.backlog.rings.is_ready();
        counters.interrupts += u64::from(interrupted);
        counters.missed_interrupts += u64::from(ready && !interrupted);
        ready
    }
}

impl<T> Drop for Queue<T> {
    fn drop(&mut self) {
        let (seat, contexts) = (&self.card.seats[usize::from(self.index)], self.card.lock());
        // If the card does not stop, the IOMMU keeps it from the memory.
        let _mappings = seat.vacate();
        if let Ok(mut contexts) = contexts {
            _ = Rings::stop(&seat.registers).or_else(|_| self.card.reset(&mut contexts));
        }
    }
}

//! Submitting grants and collecting their results.

use crate::engines::card::{self, CardQueue};
use crate::engines::cpu::CpuQueue;
use crate::engines::model::ModelQueue;
use crate::state::State;
use crate::{AllocationRequest, Completion, Counters, DeviceError, Error, Request};
use nrgrid_cpu::Resolver;
use nrgrid_driver::Standing;
use nrgrid_pack::{Reservations, Stamp};
use nrgrid_shapes::RowBuffer;
use std::sync::Arc;
use std::time::Duration;

/// A queue of grants. Each completes exactly once, in the order of submission.
pub struct Queue {
    device: Arc<State>,
    backend: Backend,
    counters: Counters,
    /// The reservations that the backend has had last.
    slot: Option<Stamp>,
    /// If it delivers rows: where those of a card or of the model are put.
    rows: Option<Box<RowBuffer>>,
}

#[expect(clippy::large_enum_variant, reason = "a queue has one, and a box would cost each poll")]
enum Backend {
    Model(ModelQueue),
    Cpu(CpuQueue),
    Card(CardQueue),
}

impl Queue {
    pub(crate) fn new(device: Arc<State>) -> Result<Self, Error> {
        let (state, mut counters) = (&*device, Counters::default());
        let backend = match state.card.as_ref().map(|card| CardQueue::new(state, card)) {
            None if state.is_model => Backend::Model(ModelQueue::default()),
            Some(Ok(own)) => Backend::Card(own),
            Some(Err(fault)) if !state.failover || !matches!(fault, DeviceError::Lost) => {
                return Err(fault.into());
            }
            lost => {
                counters.failed_over = lost.is_some();
                Backend::Cpu(CpuQueue::new(Resolver::new(state.simd)))
            }
        };
        Ok(Self { device, backend, counters, slot: None, rows: None })
    }

    /// Gives every later completion `rows` in place of `mask`. The `cpu` engine then makes rows
    /// directly, and a card's masks are converted. It allocates, so call it before the first slot.
    pub fn deliver_rows(&mut self) {
        self.rows = RowBuffer::new(self.device.simd);
    }

    /// Takes as many of `requests`, from the first, as there is room for, and returns how many.
    /// After an error it has taken none.
    pub fn submit(&mut self, requests: &[Request]) -> Result<usize, Error> {
        let mut ues = requests.iter().map(|request| request.ue).inspect(|ue| ue.prefetch());
        if !ues.all(|ue| ue.is_on(&self.device.identity)) {
            return Err(Error::ForeignUe);
        }
        self.check_engine()?;
        let count = match &mut self.backend {
            Backend::Model(model) => {
                requests.iter().take_while(|request| model.push(request)).count()
            }
            Backend::Cpu(cpu) => requests.iter().take_while(|request| cpu.push(request)).count(),
            Backend::Card(CardQueue { rings, .. }) => requests
                .iter()
                .take_while(|request| card::push(&mut rings.backlog, request))
                .count(),
        };
        Ok(self.announce(count, requests.len()))
    }

    /// The same for allocations of one slot. They need no UE, and may be mixed with grants. The
    /// queue copies `slot` unless it is unchanged since the last call, so it is free afterwards.
    pub fn submit_allocations(
        &mut self,
        slot: &Reservations,
        requests: &[AllocationRequest],
    ) -> Result<usize, Error> {
        self.check_engine()?;
        let mut is_new = self.slot != Some(slot.stamp());
        let push = |request: &&AllocationRequest| {
            let with_news = (slot, std::mem::take(&mut is_new));
            match &mut self.backend {
                Backend::Model(model) => model.push_allocation(slot, request),
                Backend::Cpu(cpu) => cpu.push_allocation(with_news, request),
                Backend::Card(own) => {
                    card::push_allocation(&mut own.rings.backlog, with_news, request)
                }
            }
        };
        let count = requests.iter().take_while(push).count();
        if count > 0 {
            self.slot = Some(slot.stamp());
        }
        Ok(self.announce(count, requests.len()))
    }

    #[inline]
    fn check_engine(&mut self) -> Result<(), DeviceError> {
        let Backend::Card(own) = &mut self.backend else { return Ok(()) };
        match own.rings.standing(&mut self.counters) {
            Standing::Lost if !self.device.failover => Err(DeviceError::Lost),
            _ => Ok(()),
        }
    }

    #[inline]
    fn announce(&mut self, taken: usize, offered: usize) -> usize {
        if let Backend::Card(own) = &mut self.backend {
            own.rings.ring_doorbell();
        }
        self.counters.submitted += taken as u64;
        self.counters.full += u64::from(taken < offered);
        taken
    }

    /// Calls `each` for up to `limit` completions that are ready, and returns how many.
    ///
    /// This is where a card's fault is noticed. Another thread then resets the card. Meanwhile the
    /// `cpu` engine serves with [`Options::failover`](crate::Options); without it the grants wait
    /// for the card, and complete with [`Refusal::DeviceLost`](crate::Refusal) if it does not return.
    #[inline]
    pub fn poll(&mut self, limit: usize, mut each: impl FnMut(&Completion)) -> usize {
        let (device, mut completed, mut refused) = (&*self.device, 0, 0);
        let as_rows = self.rows.is_some();
        let mut counted = |completion: &Completion| {
            (completed, refused) = (
                completed + u64::from(completion.last),
                refused + u64::from(completion.result.is_err()),
            );
            match (self.rows.as_deref_mut(), completion.result, completion.mask) {
                (Some(buffer), Ok(occasion), Some(mask)) => {
                    let (origin, beats) = mask.words();
                    buffer.set_from_beats(occasion, origin, beats);
                    each(&Completion {
                        mask: None,
                        rows: Some(buffer.rows(occasion)),
                        ..*completion
                    });
                }
                _ => each(completion),
            }
        };
        let count = match &mut self.backend {
            Backend::Model(model) => model.poll(limit, &mut counted),
            Backend::Cpu(cpu) => cpu.poll(device, (limit, as_rows), counted),
            Backend::Card(own) => own.poll((device, &mut self.counters), (limit, as_rows), counted),
        };
        self.counters.completed += completed;
        self.counters.refused += refused;
        count
    }

    /// Sleeps until a card's interrupt says that a grant has completed, for at most `timeout`, and
    /// says whether [`Queue::poll`] has a completion. Poll afterwards either way: that is what
    /// notices a fault. The other engines do not sleep.
    pub fn wait(&mut self, timeout: Duration) -> bool {
        match &mut self.backend {
            Backend::Card(own) => own.wait((&self.device, &mut self.counters), timeout),
            _ => self.in_flight() > 0,
        }
    }

    /// Grants that have been submitted and have not had their last completion.
    #[inline]
    pub fn in_flight(&self) -> usize {
        (self.counters.submitted - self.counters.completed) as usize
    }

    /// What the queue has done.
    pub fn counters(&self) -> Counters {
        self.counters
    }
}

impl std::fmt::Debug for Queue {
    fn fmt(&self, f: &mut std::fmt::Formatter<'_>) -> std::fmt::Result {
        f.debug_struct("Queue").field("counters", &self.counters).finish_non_exhaustive()
    }
}

//! An open card, as control threads use it.

use crate::bus::Block;
use crate::recovery::{Report, Shared};
use crate::{Binding, DeviceError, Health, Queue, Transport, health};
use nrgrid_abi::Word;
use std::sync::Arc;
use std::thread::JoinHandle;
use std::time::Duration;

/// An open card. Each of its calls waits for a reset that is under way.
pub struct Card {
    shared: Arc<Shared>,
    recovery: Option<JoinHandle<()>>,
}

impl Card {
    /// Checks what is behind `transport`, reads its capacities, and starts the thread that recovers
    /// it. The card counts as hung when it makes no progress for `deadline`.
    pub fn open(
        transport: Arc<dyn Transport>,
        deadline: Duration,
    ) -> Result<Arc<Self>, DeviceError> {
        let (shared, reports) = Shared::new(Block::global(transport, deadline))?;
        let (capacity, shared) = (shared.capacity, Arc::new(shared));
        let (theirs, thread) = (shared.clone(), std::thread::Builder::new());
        let recovery = thread.name("nrgrid-recovery".into()).spawn(move || theirs.serve(&reports));
        let recovery = recovery.map_err(|error| {
            DeviceError::Unavailable(format!("the card's thread cannot be started: {error}"))
        })?;
        tracing::info!(capacity.queues, capacity.cells, capacity.profiles, "opened a card");
        Ok(Arc::new(Self { shared, recovery: Some(recovery) }))
    }

    /// Loads a cell context and a profile, unless equal ones are on the card. It stalls no queue.
    pub fn bind(&self, cell: &[Word], profile: &[Word]) -> Result<Binding, DeviceError> {
        let mut contexts = self.shared.lock()?;
        match contexts.bind(cell, profile) {
            Err(
                fault @ (DeviceError::Bus(_) | DeviceError::Timeout(_) | DeviceError::Missing(_)),
            ) => {
                tracing::warn!(%fault, "resetting the card");
                self.shared.reset(&mut contexts)?;
                contexts.bind(cell, profile)
            }
            outcome => outcome,
        }
    }

    /// Starts a queue that is free. Each of its grants in flight keeps a `T`. Only while the card
    /// is open does a fault bring a reset.
    pub fn queue<T: Default>(&self) -> Result<Queue<T>, DeviceError> {
        Queue::start(self.shared.clone())
    }

    /// Resets the card and loads its contexts again. Each queue resubmits when it is next used.
    pub fn reset(&self) -> Result<(), DeviceError> {
        self.shared.reset(&mut *self.shared.lock()?)
    }

    /// What the management core reports; `None` if the card has none.
    pub fn health(&self) -> Option<Health> {
        let _no_reset = self.shared.lock();
        health::read(&self.shared.registers, self.shared.capacity.queues)
    }

    /// Empties the management core's log and counters.
    pub fn clear_health(&self) -> Result<(), DeviceError> {
        let _one_at_a_time = self.shared.lock()?;
        health::clear(&self.shared.registers)
    }
}

impl Drop for Card {
    /// The device has to be closed on return, so that it can be opened again.
    fn drop(&mut self) {
        _ = self.shared.reports.send(Report::Closed);
        _ = self.recovery.take().map(JoinHandle::join);
    }
}

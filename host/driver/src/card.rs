//! A card: its identity, and who holds its queues and contexts.

use crate::bus::Block;
use crate::contexts::Contexts;
use crate::{Binding, DeviceError, Queue, Transport};
use nrgrid_abi::Word;
use nrgrid_abi::registers::{CAPACITY, IDENTITY, MAGIC, VERSION};
use std::sync::{Arc, Mutex, PoisonError};

/// An open card.
pub struct Card {
    registers: Block,
    contexts: Mutex<Contexts>,
    /// A queue is free while nothing else holds its lease.
    leases: Mutex<Vec<Arc<u8>>>,
}

impl Card {
    /// Checks what is behind `transport`, and reads its capacities.
    pub fn open(transport: Arc<dyn Transport>) -> Result<Self, DeviceError> {
        let registers = Block::global(transport);
        let (identity, version) = (registers.read(&IDENTITY), registers.read(&VERSION));
        if identity != MAGIC {
            return Err(DeviceError::WrongIdentity(identity));
        } else if version.major != nrgrid_abi::VERSION_MAJOR {
            return Err(DeviceError::WrongVersion(version.major));
        }
        let capacity = registers.read(&CAPACITY);
        let contexts = Mutex::new(Contexts::new(registers.clone(), capacity)?);
        let leases = Mutex::new((0..capacity.queues).map(Arc::new).collect());
        Ok(Self { registers, contexts, leases })
    }

    /// Loads a cell context and a profile, unless equal ones are on the card. It does not stall
    /// any queue.
    pub fn bind(&self, cell: &[Word], profile: &[Word]) -> Result<Binding, DeviceError> {
        self.contexts.lock().unwrap_or_else(PoisonError::into_inner).bind(cell, profile)
    }

    /// Starts a queue that is free.
    pub fn queue(&self) -> Result<Queue, DeviceError> {
        let leases = self.leases.lock().unwrap_or_else(PoisonError::into_inner);
        let free = leases.iter().find(|lease| Arc::strong_count(lease) == 1);
        let lease = free.ok_or(DeviceError::Exhausted("queues"))?.clone();
        drop(leases);
        Queue::start(self.registers.of_queue(*lease), lease)
    }
}

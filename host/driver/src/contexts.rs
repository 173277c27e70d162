//! The contexts on the card. They never change: equal images share an id, and an id is reused
//! only when no UE and no grant in flight holds it.

use crate::bus::Block;
use crate::{DeviceError, DmaBuffer};
use nrgrid_abi::Word;
use nrgrid_abi::context::{CELL_WORDS, PROFILE_WORDS};
use nrgrid_abi::registers::{
    CONTEXT_ADDRESS_HIGH, CONTEXT_ADDRESS_LOW, CONTEXT_COMMAND, CONTEXT_STATUS, Capacity,
    ContextCommand,
};
use std::collections::HashMap;
use std::sync::Arc;

/// A cell context and a profile, which stay on the card while this lives.
#[derive(Clone)]
pub struct Binding(Arc<[Arc<u16>; 2]>);

impl Binding {
    /// The cell context's id and the profile's.
    #[inline]
    pub fn ids(&self) -> (u8, u16) {
        (*self.0[0] as u8, *self.0[1])
    }
}

/// The ids of one kind of context.
struct Pool {
    is_profile: bool,
    loaded: HashMap<Vec<Word>, Arc<u16>>,
    free: Vec<u16>,
}

impl Pool {
    fn new(is_profile: bool, capacity: u16) -> Self {
        Self { is_profile, loaded: HashMap::new(), free: (0..capacity).rev().collect() }
    }

    /// An id that nothing holds. Unused images stay loaded until their room is needed.
    fn take_id(&mut self) -> Result<u16, DeviceError> {
        if self.free.is_empty() {
            let unused = self.loaded.extract_if(|_, id| Arc::strong_count(id) == 1);
            self.free.extend(unused.map(|(_, id)| *id));
            self.free.sort_unstable();
        }
        let kind = if self.is_profile { "profiles" } else { "cell contexts" };
        self.free.pop().ok_or(DeviceError::Exhausted(kind))
    }
}

pub struct Contexts {
    registers: Block,
    staging: DmaBuffer,
    /// Cell contexts, then profiles.
    pools: [Pool; 2],
}

impl Contexts {
    pub fn new(registers: Block, capacity: Capacity) -> Result<Self, DeviceError> {
        let staging = registers.allocate(CELL_WORDS.max(PROFILE_WORDS))?;
        let pools = [Pool::new(false, capacity.cells.into()), Pool::new(true, capacity.profiles)];
        Ok(Self { registers, staging, pools })
    }

    pub fn bind(&mut self, cell: &[Word], profile: &[Word]) -> Result<Binding, DeviceError> {
        Ok(Binding(Arc::new([self.acquire(false, cell)?, self.acquire(true, profile)?])))
    }

    fn acquire(&mut self, is_profile: bool, image: &[Word]) -> Result<Arc<u16>, DeviceError> {
        let kind = usize::from(is_profile);
        if let Some(id) = self.pools[kind].loaded.get(image) {
            return Ok(id.clone());
        }
        let id = self.pools[kind].take_id()?;
        let command = ContextCommand { id, is_profile, words: image.len() as u8 };
        self.load(command, image).inspect_err(|_| self.pools[kind].free.push(id))?;
        Ok(self.pools[kind].loaded.entry(image.to_vec()).or_insert(Arc::new(id)).clone())
    }

    fn load(&mut self, command: ContextCommand, image: &[Word]) -> Result<(), DeviceError> {
        const ACTIVITY: &str = "it loaded a context";
        let registers = &self.registers;
        // A load that timed out may still be reading the staging buffer.
        registers.wait(&CONTEXT_STATUS, ACTIVITY, |status| !status.busy)?;
        image.iter().enumerate().for_each(|(index, &word)| self.staging.store(index, word));
        registers.write_address(&CONTEXT_ADDRESS_LOW, &CONTEXT_ADDRESS_HIGH, &self.staging);
        registers.write(&CONTEXT_COMMAND, command);
        let status = registers.wait(&CONTEXT_STATUS, ACTIVITY, |status| !status.busy)?;
        if status.failed { Err(DeviceError::Bus(ACTIVITY)) } else { Ok(()) }
    }
}

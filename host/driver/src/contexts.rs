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

const STAGING_WORDS: usize = if CELL_WORDS > PROFILE_WORDS { CELL_WORDS } else { PROFILE_WORDS };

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

    fn reclaim(&mut self) {
        let unused = self.loaded.extract_if(|_, id| Arc::strong_count(id) == 1);
        self.free.extend(unused.map(|(_, id)| *id));
        self.free.sort_unstable();
    }

    /// An id that nothing holds. Unused images stay loaded until their room is needed.
    fn take_id(&mut self) -> Result<u16, DeviceError> {
        if self.free.is_empty() {
            self.reclaim();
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
        let staging = registers.allocate(STAGING_WORDS)?;
        let pools = [Pool::new(false, capacity.cells.into()), Pool::new(true, capacity.profiles)];
        Ok(Self { registers, staging, pools })
    }

    pub fn bind(&mut self, cell: &[Word], profile: &[Word]) -> Result<Binding, DeviceError> {
        Ok(Binding(Arc::new([self.acquire(false, cell)?, self.acquire(true, profile)?])))
    }

    /// Loads every context that is in use again, after a reset.
    pub fn reload(&mut self) -> Result<(), DeviceError> {
        self.pools.iter_mut().for_each(Pool::reclaim);
        for pool in &self.pools {
            for (image, id) in &pool.loaded {
                load(&self.registers, &mut self.staging, (pool.is_profile, **id), image)?;
            }
        }
        Ok(())
    }

    /// Gives the card a new staging buffer, in case it could not reach the old one.
    pub fn renew_staging(&mut self) -> Result<(), DeviceError> {
        self.staging = self.registers.allocate(STAGING_WORDS)?;
        Ok(())
    }

    fn acquire(&mut self, is_profile: bool, image: &[Word]) -> Result<Arc<u16>, DeviceError> {
        let kind = usize::from(is_profile);
        if let Some(id) = self.pools[kind].loaded.get(image) {
            return Ok(id.clone());
        }
        let id = self.pools[kind].take_id()?;
        let loaded = load(&self.registers, &mut self.staging, (is_profile, id), image);
        loaded.inspect_err(|_| self.pools[kind].free.push(id))?;
        Ok(self.pools[kind].loaded.entry(image.to_vec()).or_insert(Arc::new(id)).clone())
    }
}

fn load(
    registers: &Block,
    staging: &mut DmaBuffer,
    (is_profile, id): (bool, u16),
    image: &[Word],
) -> Result<(), DeviceError> {
    const ACTIVITY: &str = "it loaded a context";
    // A load that timed out may still be reading the staging buffer.
    registers.wait(&CONTEXT_STATUS, ACTIVITY, |status| !status.busy)?;
    image.iter().enumerate().for_each(|(index, &word)| staging.store(index, word));
    registers.write_address(&CONTEXT_ADDRESS_LOW, &CONTEXT_ADDRESS_HIGH, staging);
    registers.write(&CONTEXT_COMMAND, ContextCommand { id, is_profile, words: image.len() as u8 });
    let status = registers.wait(&CONTEXT_STATUS, ACTIVITY, |status| !status.busy)?;
    if status.failed { Err(DeviceError::Bus(ACTIVITY)) } else { Ok(()) }
}

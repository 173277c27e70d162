//! The simulated card as the driver's transport.

use crate::{Board, Buses, Iommu};
use memmap2::MmapRaw;
use nrgrid_driver::Transport;
use std::io;
use std::path::Path;
use std::sync::{Arc, Mutex, MutexGuard, PoisonError};
use std::time::Duration;

/// One cycle at 250 MHz.
const CYCLE_NS: u64 = 4;
/// Cycles that pass when the driver has nothing to do.
const RELAXED_CYCLES: u64 = 16;

/// A card whose clock runs while the driver waits for it.
pub struct SimCard(Mutex<Board<Iommu>>);

impl SimCard {
    /// Powers a card on. It fails only if `waveform` cannot be written.
    pub fn new(buses: Buses, waveform: Option<&Path>) -> io::Result<Self> {
        Board::new(Iommu::default(), buses, waveform).map(Mutex::new).map(Self)
    }

    /// The card itself. The driver waits meanwhile.
    pub fn board(&self) -> MutexGuard<'_, Board<Iommu>> {
        self.0.lock().unwrap_or_else(PoisonError::into_inner)
    }
}

impl Transport for SimCard {
    fn read(&self, offset: u32) -> u32 {
        self.board().read(offset as u16)
    }

    fn write(&self, offset: u32, value: u32) {
        self.board().write(offset as u16, value);
    }

    fn map(&self, memory: Arc<MmapRaw>) -> io::Result<u64> {
        Ok(self.board().memory.map(memory))
    }

    fn unmap(&self, address: u64) {
        self.board().memory.unmap(address);
    }

    fn relax(&self) {
        self.board().run(RELAXED_CYCLES);
    }

    fn now(&self) -> Duration {
        Duration::from_nanos(self.board().cycles() * CYCLE_NS)
    }
}

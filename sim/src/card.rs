//! The simulated card as the driver's transport.

use crate::{Board, Buses, Iommu, PowerOn};
use memmap2::MmapRaw;
use nrgrid_driver::Transport;
use std::io;
use std::sync::atomic::{AtomicBool, Ordering};
use std::sync::{Arc, Mutex, MutexGuard, PoisonError};
use std::time::Duration;

/// One cycle at 250 MHz.
const CYCLE_NS: u64 = 4;
/// Cycles that pass when the driver has nothing to do.
const RELAXED_CYCLES: u64 = 16;

/// A card whose clock runs while the driver waits for it.
pub struct SimCard {
    board: Mutex<Board<Iommu>>,
    /// It has left the bus: it reads as all ones, and does nothing.
    pub absent: AtomicBool,
    /// Its interrupts do not arrive.
    pub loses_interrupts: AtomicBool,
}

impl SimCard {
    /// Powers a card on. It fails if a file cannot be used.
    pub fn new(buses: Buses, power_on: PowerOn) -> io::Result<Self> {
        let board = Mutex::new(Board::new(Iommu::default(), buses, power_on)?);
        Ok(Self { board, absent: false.into(), loses_interrupts: false.into() })
    }

    /// The card itself. The driver waits meanwhile.
    pub fn board(&self) -> MutexGuard<'_, Board<Iommu>> {
        self.board.lock().unwrap_or_else(PoisonError::into_inner)
    }

    fn present(&self) -> Option<MutexGuard<'_, Board<Iommu>>> {
        (!self.absent.load(Ordering::Relaxed)).then(|| self.board())
    }
}

impl Transport for SimCard {
    fn read(&self, offset: u32) -> u32 {
        self.present().map_or(u32::MAX, |mut board| board.read(offset as u16))
    }

    fn write(&self, offset: u32, value: u32) {
        self.present().iter_mut().for_each(|board| board.write(offset as u16, value));
    }

    fn map(&self, memory: Arc<MmapRaw>) -> io::Result<u64> {
        Ok(self.board().memory.map(memory))
    }

    fn unmap(&self, address: u64) {
        self.board().memory.unmap(address);
    }

    fn relax(&self) {
        let mut board = self.board();
        if self.absent.load(Ordering::Relaxed) {
            board.skip(RELAXED_CYCLES)
        } else {
            board.run(RELAXED_CYCLES)
        }
    }

    fn now(&self) -> Duration {
        Duration::from_nanos(self.board().cycles() * CYCLE_NS)
    }

    fn reset(&self) -> io::Result<()> {
        self.present().iter_mut().for_each(|board| board.reset());
        Ok(())
    }

    fn wait(&self, queue: u8, timeout: Duration) -> bool {
        let start = self.now();
        while self.now() - start < timeout {
            self.relax();
            let mut board = self.board();
            let raised = board.interrupts >> queue & 1 == 1;
            board.interrupts &= !(1 << queue);
            if raised && !self.loses_interrupts.load(Ordering::Relaxed) {
                return true;
            }
        }
        false
    }
}

//! Typed access to one block of registers.

use crate::{DEADLINE, DeviceError, DmaBuffer, Transport};
use nrgrid_abi::layout::Field;
use nrgrid_abi::registers::{BLOCK_BYTES, Register};
use std::sync::Arc;

#[derive(Clone)]
pub struct Block {
    pub transport: Arc<dyn Transport>,
    base: u32,
}

impl Block {
    pub fn global(transport: Arc<dyn Transport>) -> Self {
        Self { transport, base: 0 }
    }

    pub fn of_queue(&self, index: u8) -> Self {
        Self { transport: self.transport.clone(), base: (1 + u32::from(index)) * BLOCK_BYTES }
    }

    pub fn read<T: Field>(&self, register: &Register<T>) -> T {
        T::decode(&[self.transport.read(self.base + register.0.offset).into()])
    }

    #[inline]
    pub fn write<T: Field>(&self, register: &Register<T>, value: T) {
        let [bits] = value.encode();
        self.transport.write(self.base + register.0.offset, bits as u32);
    }

    pub fn write_address(&self, low: &Register<u32>, high: &Register<u32>, buffer: &DmaBuffer) {
        self.write(low, buffer.address() as u32);
        self.write(high, (buffer.address() >> 32) as u32);
    }

    pub fn allocate(&self, words: usize) -> Result<DmaBuffer, DeviceError> {
        DmaBuffer::new(&self.transport, words).map_err(DeviceError::Memory)
    }

    /// Reads a register until `done` holds.
    pub fn wait<T: Field>(
        &self,
        register: &Register<T>,
        activity: &'static str,
        done: impl Fn(&T) -> bool,
    ) -> Result<T, DeviceError> {
        let start = self.transport.now();
        loop {
            // The clock is read first, so that a thread that was preempted looks once more.
            let expired = self.transport.now() - start > DEADLINE;
            let value = self.read(register);
            if done(&value) {
                return Ok(value);
            } else if expired {
                return Err(DeviceError::Timeout(activity));
            }
            self.transport.relax();
        }
    }
}

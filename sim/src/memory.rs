//! Memory as the card's DMA sees it.

use memmap2::MmapRaw;
use nrgrid_abi::{ALIGNMENT, Word};
use std::collections::BTreeMap;
use std::sync::Arc;
use std::sync::atomic::{AtomicU64, Ordering};

/// An address space of words.
pub trait Memory {
    /// The word at this byte address, or `None` for a bus error.
    fn read(&mut self, address: u64) -> Option<Word>;
    /// Writes a word, and says whether the bus took it.
    fn write(&mut self, address: u64, word: Word) -> bool;
}

/// Buffers behind an IOMMU, each between unmapped pages. An address is never used twice.
pub struct Iommu {
    buffers: BTreeMap<u64, Arc<MmapRaw>>,
    next: u64,
    /// Accesses that missed every buffer.
    pub strays: u64,
}

impl Default for Iommu {
    fn default() -> Self {
        // The first large buffer lies across a multiple of 4 GiB.
        Self { buffers: BTreeMap::new(), next: 0x0fed_cba9_fff0_0000, strays: 0 }
    }
}

impl Iommu {
    /// Maps a buffer, and returns its address.
    pub fn map(&mut self, buffer: Arc<MmapRaw>) -> u64 {
        let address = self.next;
        self.next += (buffer.len().next_multiple_of(ALIGNMENT) + ALIGNMENT) as u64;
        self.buffers.insert(address, buffer);
        address
    }

    /// Unmaps the buffer at this address.
    pub fn unmap(&mut self, address: u64) {
        self.buffers.remove(&address);
    }

    fn word(&mut self, address: u64) -> Option<&[AtomicU64; 8]> {
        let below = self.buffers.range(..=address).next_back();
        let found = below.map(|(start, buffer)| (buffer, (address - start) as usize));
        let found = found.filter(|(buffer, offset)| offset + size_of::<Word>() <= buffer.len());
        self.strays += u64::from(found.is_none());
        // SAFETY: the word is inside a live mapping, and the bus models only pass aligned addresses.
        found.map(|(buffer, offset)| unsafe { &*buffer.as_ptr().add(offset).cast() })
    }
}

impl Memory for Iommu {
    fn read(&mut self, address: u64) -> Option<Word> {
        Some(self.word(address)?.each_ref().map(|part| part.load(Ordering::Acquire)))
    }

    fn write(&mut self, address: u64, word: Word) -> bool {
        let Some(parts) = self.word(address) else { return false };
        parts.iter().zip(word).for_each(|(part, value)| part.store(value, Ordering::Release));
        true
    }
}

//! What MAC CEs have activated for a grant.

/// A semi-persistent resource set, by its id.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
#[non_exhaustive]
pub enum SemiPersistentSet {
    /// A ZP CSI-RS set of one BWP.
    Zp(u8),
    /// An NZP CSI-RS set of the cell.
    Nzp(u8),
}

/// A set that turns on or off between a grant's slot and its last occasion.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub struct SetChange {
    /// Slots after the grant's own; at least 1.
    pub slots: u8,
    /// The set, whose state flips.
    pub set: SemiPersistentSet,
}

/// The semi-persistent sets that are active in a grant's slot and in the slots that it can reach,
/// the trigger state that its CSI request stands for, and its K_offset. The default has no MAC CE
/// applied.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq)]
pub struct ActiveSets {
    zp: u16,
    nzp: u64,
    /// Slots, and the set: bit 7 is set for NZP. An unused entry has 0 slots.
    changes: [(u8, u8); Self::MAX_CHANGES],
    overflowed: bool,
    subselected_state: Option<u8>,
    /// 0, or 1 more than K_offset.
    k_offset: u16,
}

const NZP: u8 = 0x80;

#[doc(hidden)]
impl ActiveSets {
    pub const MAX_CHANGES: usize = 8;

    /// From the ZP and NZP sets of the grant's own slot, a bit for each id.
    pub fn new(zp: u16, nzp: u64, subselected_state: Option<u8>) -> Self {
        Self { zp, nzp, subselected_state, ..Self::default() }
    }

    /// The same with the K_offset, in ms, that a Differential Koffset MAC CE has left.
    pub fn with_k_offset(self, ms: Option<u16>) -> Self {
        Self { k_offset: ms.map_or(0, |ms| ms.min(1023) + 1), ..self }
    }

    #[inline]
    pub fn k_offset(&self) -> Option<u16> {
        self.k_offset.checked_sub(1)
    }

    pub fn push(&mut self, change: SetChange) {
        match (self.changes.iter_mut().find(|entry| entry.0 == 0), change.set) {
            (Some(entry), SemiPersistentSet::Zp(id)) => *entry = (change.slots, id),
            (Some(entry), SemiPersistentSet::Nzp(id)) => *entry = (change.slots, id | NZP),
            (None, _) => self.overflowed = true,
        }
    }

    #[inline]
    pub fn initial(&self) -> (u16, u64) {
        (self.zp, self.nzp)
    }

    #[inline]
    pub fn changes(&self) -> impl Iterator<Item = SetChange> {
        self.changes.iter().take_while(|entry| entry.0 != 0).map(|&(slots, id)| {
            use SemiPersistentSet::{Nzp, Zp};
            SetChange { slots, set: if id & NZP == 0 { Zp(id) } else { Nzp(id & !NZP) } }
        })
    }

    /// Whether no set changes, and K_offset is the cell's.
    #[inline]
    pub fn is_steady(&self) -> bool {
        self.changes[0].0 == 0 && !self.overflowed && self.k_offset == 0
    }

    #[inline]
    pub fn overflowed(&self) -> bool {
        self.overflowed
    }

    #[inline]
    pub fn subselected_state(&self) -> Option<u8> {
        self.subselected_state
    }
}

//! The RBs that a channel lies on.

use crate::{Bwp, Crb, Scs, UplinkBwp};
use nrgrid_tables::numerology::{SYMBOLS, SYMBOLS_EXTENDED};

/// The RBs that a channel's PRBs number: a BWP, or a common frequency resource.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub struct Area {
    /// The numerology.
    pub scs: Scs,
    /// The extended cyclic prefix.
    pub extended_cp: bool,
    /// PRB 0.
    pub start: Crb,
    /// The number of RBs.
    pub size: u16,
}

impl Area {
    /// All of a downlink BWP.
    pub fn of(&Bwp { scs, extended_cp, start, size, .. }: &Bwp) -> Self {
        Self { scs, extended_cp, start, size }
    }

    /// All of an uplink BWP.
    pub fn of_uplink(&UplinkBwp { scs, extended_cp, start, size, .. }: &UplinkBwp) -> Self {
        Self { scs, extended_cp, start, size }
    }

    /// 14, or 12 with the extended cyclic prefix.
    pub fn symbols_per_slot(&self) -> u8 {
        (if self.extended_cp { SYMBOLS_EXTENDED } else { SYMBOLS }) as u8
    }

    /// Whether all of `other` lies in it, in the same numerology.
    pub fn contains(&self, other: &Area) -> bool {
        let end = |area: &Area| u32::from(area.start.0) + u32::from(area.size);
        (self.scs, self.extended_cp) == (other.scs, other.extended_cp)
            && self.start <= other.start
            && end(other) <= end(self)
    }
}

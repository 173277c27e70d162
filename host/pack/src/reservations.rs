//! What is reserved in one slot, as the rules that the engines read.

use crate::slot_rules::rules_of;
use nrgrid_abi::Word;
use nrgrid_abi::layout::Field;
use nrgrid_abi::queue::{RingWord, SLOT_WORDS, SlotRule, SlotWord};
use nrgrid_grant::{CrbSet, Reservation, ReservationError};
use std::ops::Range;
use std::sync::atomic::{AtomicU64, Ordering};

const LANES: usize = SlotWord::ZERO.rules.len();
const MAX_RESERVATIONS: usize = 512;
/// A rule has no CRB from here on, and no BWP has.
const END_CRB: u16 = 1 << 12;

/// What is reserved in one slot of one numerology. It is given once, and shared by the slot's
/// allocations. Only [`Reservations::new`] allocates, so keep one and clear it for each slot.
///
/// Each reservation is in one of 32 groups, and an allocation says which groups it avoids. So what
/// only some UEs know of, such as their own PDCCH, takes a group of its own.
#[derive(Debug)]
pub struct Reservations {
    entries: Vec<(u8, Reservation)>,
    rules: Vec<SlotRule>,
    ssb: Option<Ssb>,
    stamp: Stamp,
}

/// It differs between any two contents of any [`Reservations`].
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub struct Stamp(u64, u64);

#[derive(Clone, Debug)]
pub struct Ssb {
    pub group: u8,
    pub crbs: Range<u16>,
    pub symbols: u16,
}

impl Default for Reservations {
    fn default() -> Self {
        Self::new()
    }
}

impl Reservations {
    /// The most rules that one has.
    #[doc(hidden)]
    pub const MAX_RULES: usize = LANES * SLOT_WORDS;

    /// A slot in which nothing is reserved.
    pub fn new() -> Self {
        static MADE: AtomicU64 = AtomicU64::new(0);
        let (entries, rules) =
            (Vec::with_capacity(MAX_RESERVATIONS), Vec::with_capacity(Self::MAX_RULES));
        Self { entries, rules, ssb: None, stamp: Stamp(MADE.fetch_add(1, Ordering::Relaxed), 0) }
    }

    /// Starts over. Allocations that have been submitted keep what they were given.
    pub fn clear(&mut self) {
        self.entries.clear();
        self.rules.clear();
        (self.ssb, self.stamp.1) = (None, self.stamp.1 + 1);
    }

    /// Adds a reservation to group 0.
    pub fn push(&mut self, reservation: Reservation) -> Result<(), ReservationError> {
        self.push_in(0, reservation)
    }

    /// Adds one to a group below 32. An error leaves the slot as it was. An SSB that has other RBs
    /// or another group than the first is added as a pattern.
    pub fn push_in(
        &mut self,
        group: u8,
        mut reservation: Reservation,
    ) -> Result<(), ReservationError> {
        reservation.check()?;
        if u32::from(group) >= u32::BITS {
            return Err(ReservationError::Invalid("group"));
        } else if self.entries.len() == MAX_RESERVATIONS {
            return Err(ReservationError::Full);
        }
        if let Reservation::Ssb { start, rbs, symbols } = reservation {
            let crbs = start.0..start.0 + rbs;
            let first = self.ssb.get_or_insert(Ssb { group, crbs: crbs.clone(), symbols });
            if (first.group, &first.crbs) == (group, &crbs) {
                first.symbols |= symbols;
            } else {
                reservation = Reservation::Pattern {
                    rbs: CrbSet::from_offsets(start, 0..rbs).unwrap_or_default(),
                    symbols,
                };
            }
        }
        let (before, mut overflowed) = (self.rules.len(), false);
        rules_of(&reservation, &mut |rule, crbs| {
            let (first_crb, end) = (crbs.start, crbs.end.min(END_CRB));
            if first_crb < end && rule.subcarriers != 0 && rule.symbols != 0 {
                overflowed |= self.rules.len() == Self::MAX_RULES;
                self.rules.extend((!overflowed).then_some(SlotRule {
                    first_crb,
                    last_crb: end - 1,
                    group,
                    ..rule
                }));
            }
        });
        if overflowed {
            self.rules.truncate(before);
            return Err(ReservationError::Full);
        }
        self.entries.push((group, reservation));
        self.stamp.1 += 1;
        Ok(())
    }

    /// Each reservation with its group, in the order in which they were added.
    pub fn iter(&self) -> impl Iterator<Item = (u8, Reservation)> + '_ {
        self.entries.iter().copied()
    }

    #[doc(hidden)]
    #[inline]
    pub fn stamp(&self) -> Stamp {
        self.stamp
    }

    #[doc(hidden)]
    #[inline]
    pub fn rules(&self) -> &[SlotRule] {
        &self.rules
    }

    /// The rules as words of a card's ring.
    #[doc(hidden)]
    #[inline]
    pub fn words(&self) -> impl ExactSizeIterator<Item = Word> + '_ {
        self.rules.chunks(LANES).enumerate().map(|(index, rules)| {
            let mut word =
                SlotWord { index: index as u32, kind: RingWord::Slot as u8, ..SlotWord::ZERO };
            word.rules[..rules.len()].copy_from_slice(rules);
            word.encode()
        })
    }

    #[inline]
    pub(crate) fn ssb(&self) -> Option<&Ssb> {
        self.ssb.as_ref()
    }
}

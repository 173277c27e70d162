//! Which semi-persistent CSI-RS sets are active when: the MAC CE timing of TS 38.214 5.1.4.2 and
//! 5.2.1.5.2.

use nrgrid_config::{Bwp, ConfigError, Scs, UeConfig, derived};
use nrgrid_tables::numerology::FRAMES;
use std::collections::VecDeque;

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

/// The semi-persistent sets that are active in a grant's slot and in the slots that it can reach.
/// The default has none.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq)]
pub struct ActiveSets {
    zp: u16,
    nzp: u64,
    changes: [Option<SetChange>; Self::MAX_CHANGES],
    overflowed: bool,
}

#[doc(hidden)]
impl ActiveSets {
    pub const MAX_CHANGES: usize = 8;

    /// The ZP and NZP sets of the grant's own slot, a bit for each id.
    pub fn initial(&self) -> (u16, u64) {
        (self.zp, self.nzp)
    }

    pub fn changes(&self) -> impl Iterator<Item = SetChange> {
        self.changes.iter().map_while(|change| *change)
    }

    pub fn overflowed(&self) -> bool {
        self.overflowed
    }
}

/// Time counts slots of the finest numerology, and does not wrap.
const FINEST: Scs = Scs::Khz960;
const FRAME: i64 = FINEST.slots_per_frame() as i64;
const SFN_CYCLE: i64 = FRAMES as i64 * FRAME;
/// A slot up to this far behind the latest one is in the past, and any other is in the future.
const MEMORY: i64 = 32 * FRAME;
/// The ids of downlink BWPs run from 0 to 4.
const BWPS: usize = 5;

#[derive(Clone, Copy, Debug, Default)]
struct State {
    zp: [u16; BWPS],
    nzp: u64,
}

#[derive(Clone, Copy, Debug)]
struct Command {
    due: i64,
    bwp: u8,
    set: SemiPersistentSet,
    active: bool,
}

impl State {
    /// Applies a command, and says whether that changed anything.
    fn apply(&mut self, command: &Command) -> bool {
        let (zp, before) = (&mut self.zp[usize::from(command.bwp)], self.nzp);
        let zp_before = *zp;
        match command.set {
            SemiPersistentSet::Zp(id) => *zp = *zp & !(1 << id) | u16::from(command.active) << id,
            SemiPersistentSet::Nzp(id) => {
                self.nzp = self.nzp & !(1 << id) | u64::from(command.active) << id;
            }
        }
        (*zp, self.nzp) != (zp_before, before)
    }
}

/// Follows one UE's activation MAC CEs. Every set starts inactive.
///
/// It has to see time pass: calls come in time order, give or take 32 frames, and less than 992
/// frames apart while a MAC CE is less than 32 frames old.
#[derive(Clone, Debug, Default)]
pub struct MacCeTracker {
    settled: State,
    recent: VecDeque<Command>,
    latest: Option<i64>,
}

impl MacCeTracker {
    /// Records a MAC CE by the slot of its HARQ-ACK, in the numerology of `bwp`. It takes effect in
    /// the first slot after the next 3 ms. It fails if the UE has no such slot or set.
    pub fn record(
        &mut self,
        ue: &UeConfig,
        bwp: Option<u8>,
        (sfn, slot): (u16, u16),
        set: SemiPersistentSet,
        active: bool,
    ) -> Result<(), ConfigError> {
        let fault = |field, value: u16, rule| Err(ConfigError::new(field, value, rule));
        let Some(part) = ue.bwp(bwp).filter(|part| usize::from(part.id) < BWPS) else {
            return fault("bwp", bwp.unwrap_or(0).into(), "the UE has no BWP with this id");
        };
        let mut nzp_sets = ue.bwps.iter().flat_map(|bwp| &bwp.nzp_sets);
        let (id, known) = match set {
            SemiPersistentSet::Zp(id) => {
                (id, id < 16 && part.pdsch.semi_persistent_zp.iter().any(|set| set.id == id))
            }
            SemiPersistentSet::Nzp(id) => {
                (id, id < 64 && nzp_sets.any(|set| set.id == id && set.semi_persistent))
            }
        };
        if !known {
            return fault("set", id.into(), "no semi-persistent set of this kind has this id");
        } else if u32::from(sfn) >= FRAMES {
            return fault("sfn", sfn, "it must be from 0 to 1023");
        }
        let Some(acknowledged) = self.advance(part, sfn, slot) else {
            return fault("slot", slot, "a frame has no such slot at this numerology");
        };
        let due = acknowledged + ((3 << part.scs.mu()) + 1) * slot_length(part);
        let position = self.recent.partition_point(|command| command.due <= due);
        self.recent.insert(position, Command { due, bwp: part.id, set, active });
        Ok(())
    }

    /// The sets for a grant on `bwp` whose PDCCH is in this slot.
    pub fn active_sets(
        &mut self,
        ue: &UeConfig,
        bwp: Option<u8>,
        (sfn, slot): (u16, u16),
    ) -> ActiveSets {
        let mut sets = ActiveSets::default();
        // A grant on an unknown BWP or slot is refused whatever its sets.
        let Some(bwp) = ue.bwp(bwp).filter(|bwp| usize::from(bwp.id) < BWPS) else { return sets };
        let Some(now) = self.advance(bwp, sfn, slot) else { return sets };

        let mut state = self.settled;
        let (past, future) = (|c: &&Command| c.due <= now, |c: &&Command| c.due > now);
        self.recent.iter().filter(past).for_each(|command| _ = state.apply(command));
        (sets.zp, sets.nzp) = (state.zp[usize::from(bwp.id)], state.nzp);

        let mut free = sets.changes.iter_mut();
        for command in self.recent.iter().filter(future) {
            let slots = ((command.due - now) as u64).div_ceil(slot_length(bwp) as u64);
            let reached = slots <= derived::max_reach(bwp).into();
            let here = command.bwp == bwp.id || matches!(command.set, SemiPersistentSet::Nzp(_));
            if reached && here && state.apply(command) {
                match free.next() {
                    Some(entry) => {
                        *entry = Some(SetChange { slots: slots as u8, set: command.set })
                    }
                    None => sets.overflowed = true,
                }
            }
        }
        sets
    }

    /// The time of a slot, if it exists. Commands that no later call can precede are settled.
    fn advance(&mut self, bwp: &Bwp, sfn: u16, slot: u16) -> Option<i64> {
        if u32::from(sfn) >= FRAMES || u32::from(slot) >= bwp.scs.slots_per_frame() {
            return None;
        }
        let wrapped = i64::from(sfn) * FRAME + i64::from(slot) * slot_length(bwp);
        let latest = self.latest.unwrap_or(wrapped);
        let earliest = latest - MEMORY;
        let time = earliest + (wrapped - earliest).rem_euclid(SFN_CYCLE);
        self.latest = Some(latest.max(time));
        while let Some(command) = self.recent.front().filter(|command| command.due <= earliest) {
            self.settled.apply(command);
            self.recent.pop_front();
        }
        Some(time)
    }
}

fn slot_length(bwp: &Bwp) -> i64 {
    1 << (FINEST.mu() - bwp.scs.mu())
}

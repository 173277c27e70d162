//! Gives each grant its semi-persistent sets.
//!
//! With a long K0, a MAC CE on a later line can take effect before a grant's last occasion. So a
//! grant is held until the lines have passed every slot that it can reach.

use super::line::{Line, MacCe};
use nrgrid::config::{Scs, UeConfig};
use nrgrid::{Grant, MacCeTracker};
use nrgrid_config::derived;
use nrgrid_tables::numerology::FRAMES;
use std::collections::VecDeque;

/// Time counts slots of the finest numerology.
const FINEST: Scs = Scs::Khz960;
const SFN_CYCLE: u32 = FRAMES * FINEST.slots_per_frame();
/// More grants than a cell can send within the longest reach; it bounds the memory.
const MAX_HELD: usize = 1 << 16;

pub struct Timeline<'a> {
    ue: &'a UeConfig,
    tracker: MacCeTracker,
    reach: u32,
    held: VecDeque<Grant>,
    ready: VecDeque<Grant>,
}

impl<'a> Timeline<'a> {
    pub fn new(ue: &'a UeConfig) -> Self {
        let reach_of = |bwp| u32::from(derived::max_reach(bwp)) << (FINEST.mu() - bwp.scs.mu());
        let reach = ue.bwps.iter().map(reach_of).max().unwrap_or(0);
        let (held, ready) = Default::default();
        Self { ue, tracker: MacCeTracker::default(), reach, held, ready }
    }

    pub fn push(&mut self, line: Line) -> Result<(), String> {
        let now = match &line {
            Line::Grant(grant) => self.time(grant.bwp, (grant.sfn, grant.slot)),
            Line::MacCe(command) => self.time(command.bwp, command.time),
        };
        while let Some(oldest) = self.held.front() {
            let then = self.time(oldest.bwp, (oldest.sfn, oldest.slot));
            let age = |(now, then)| (now + SFN_CYCLE - then) % SFN_CYCLE;
            let passed = then.is_none() || now.zip(then).map(age) > Some(self.reach);
            if !passed && self.held.len() < MAX_HELD {
                break;
            }
            self.release();
        }
        match line {
            Line::Grant(grant) => self.held.push_back(grant),
            Line::MacCe(MacCe { bwp, time, set, active }) => {
                self.tracker.record(self.ue, bwp, time, set, active).map_err(|e| e.to_string())?;
            }
        }
        Ok(())
    }

    /// No more lines come.
    pub fn finish(&mut self) {
        while !self.held.is_empty() {
            self.release();
        }
    }

    pub fn pop(&mut self) -> Option<Grant> {
        self.ready.pop_front()
    }

    fn release(&mut self) {
        let Some(mut grant) = self.held.pop_front() else { return };
        grant.active_sets = self.tracker.active_sets(self.ue, grant.bwp, (grant.sfn, grant.slot));
        self.ready.push_back(grant);
    }

    /// `None` if there is no such BWP or slot.
    fn time(&self, bwp: Option<u8>, (sfn, slot): (u16, u16)) -> Option<u32> {
        let (scs, sfn, slot) = (self.ue.bwp(bwp)?.scs, u32::from(sfn), u32::from(slot));
        (sfn < FRAMES && slot < scs.slots_per_frame())
            .then(|| (sfn * scs.slots_per_frame() + slot) << (FINEST.mu() - scs.mu()))
    }
}

//! What MAC CEs have activated, and from when: TS 38.214 5.1.4.2, 5.1.5 and 5.2.1.5.

use crate::mac_ce::{MacCe, check};
use crate::time::{self, Clock, FRAME, MEMORY_FRAMES, on_air, slot_start};
use crate::unified::{BWPS, Unified};
use nrgrid_config::view::{Kind, View};
use nrgrid_config::{Bwp, ConfigError, Scs, UeConfig, derived};
use nrgrid_grant::{ActiveSets, DciFormat, Grant, RntiType, SemiPersistentSet, SetChange};
use nrgrid_tables::numerology::{FRAMES, SYMBOLS};
use std::collections::VecDeque;
use std::ops::Range;

#[derive(Clone, Copy, Debug, Default)]
pub(crate) struct State {
    zp: [u16; BWPS],
    pub nzp: u64,
    /// By BWP: a bit for each id.
    pub pdsch_tci: [u128; BWPS],
    /// By CORESET id.
    pub pdcch_tci: [Option<u8>; 16],
    pub trigger_states: u128,
    pub unified: Unified,
    differential_k_offset: Option<u8>,
}

#[derive(Clone, Debug)]
struct Command {
    due: i64,
    bwp: usize,
    content: MacCe,
}

/// The number of the `n`-th set bit, from 0.
pub(crate) fn nth_bit(mask: u128, n: u8) -> Option<u8> {
    (0..128).filter(|bit| mask >> bit & 1 == 1).nth(n.into())
}

impl State {
    fn apply(&mut self, &Command { bwp, ref content, .. }: &Command) {
        let mask = |ids: &[u8]| ids.iter().fold(0, |mask, id| mask | 1 << id);
        match *content {
            MacCe::Activate(SemiPersistentSet::Zp(id)) => self.zp[bwp] |= 1 << id,
            MacCe::Activate(SemiPersistentSet::Nzp(id)) => self.nzp |= 1 << id,
            MacCe::Deactivate(SemiPersistentSet::Zp(id)) => self.zp[bwp] &= !(1 << id),
            MacCe::Deactivate(SemiPersistentSet::Nzp(id)) => self.nzp &= !(1 << id),
            MacCe::PdschTci(ref ids) => self.pdsch_tci[bwp] = mask(ids),
            MacCe::PdcchTci { coreset, state } => {
                self.pdcch_tci[usize::from(coreset)] = Some(state)
            }
            MacCe::TriggerStates(ref places) => self.trigger_states = mask(places),
            MacCe::UnifiedTci(ref states) => self.unified.activate(bwp, states),
            MacCe::TciIndication { codepoint, .. } => self.unified.indicate(bwp, codepoint),
            MacCe::DifferentialKOffset(ms) => self.differential_k_offset = Some(ms),
            MacCe::Activate(_) | MacCe::Deactivate(_) => {}
        }
    }

    /// The UE's K_offset in ms, if a MAC CE has set it (TS 38.213 4.2).
    pub fn k_offset(&self, ue: &UeConfig) -> Option<u16> {
        self.differential_k_offset.map(|less| ue.cell.k_offset.saturating_sub(less.into()))
    }

    /// Whether the CSI request's codepoints need a subselection to mean anything.
    pub fn needs_subselection(ue: &UeConfig, grant: &Grant) -> bool {
        let bwp = ue.uplink.as_ref().and_then(|own| own.bwp(grant.bwp)).map(|bwp| bwp.id);
        let own = ue
            .dci
            .uplink
            .iter()
            .find(|own| Some(own.bwp) == bwp && grant.format == DciFormat::Ul0_2);
        let bits = own.map_or(ue.csi.request_bits, |own| own.dci_0_2.csi_request_bits);
        ue.csi.trigger_states.len() >> bits.min(7) > 0
    }
}

/// Follows one UE's MAC CEs. Every set and TCI state starts inactive.
///
/// It has to see time pass: calls come in time order, give or take 32 frames, and less than 992
/// frames apart while a MAC CE is less than 32 frames old.
#[derive(Clone, Debug, Default)]
pub struct MacCeTracker {
    settled: State,
    recent: VecDeque<Command>,
    pub(crate) clock: Clock,
    /// That of the UE's latest downlink DCI.
    pub(crate) downlink_bwp: Option<u8>,
}

impl MacCeTracker {
    /// Records a MAC CE by the slot of its HARQ-ACK, in the numerology of the PUCCH. It takes effect
    /// in the first slot after the next 3 ms and `k_mac`, and a TCI indication after `beamAppTime`. It
    /// fails if the UE lacks the slot or what it names.
    pub fn record(
        &mut self,
        ue: &UeConfig,
        bwp: Option<u8>,
        (sfn, slot): (u16, u16),
        content: MacCe,
    ) -> Result<(), ConfigError> {
        let Some(part) = ue.bwp(bwp).filter(|part| usize::from(part.id) < BWPS) else {
            return Err(ConfigError::new(
                "bwp",
                bwp.unwrap_or(0),
                "the UE has no BWP with this id",
            ));
        };
        check(ue, part, &content)?;
        let scs = ue.pucch_scs(bwp).unwrap_or(part.scs);
        if u32::from(sfn) >= FRAMES {
            return Err(ConfigError::new("sfn", sfn, "it must be from 0 to 1023"));
        } else if u32::from(slot) >= scs.slots_per_frame() {
            return Err(ConfigError::new(
                "slot",
                slot,
                "a frame has no such slot at this numerology",
            ));
        }
        // k_mac is for what the downlink does (TS 38.213 9).
        let k_mac = if let MacCe::DifferentialKOffset(_) = content { 0 } else { ue.cell.k_mac };
        let delay = (3 + u32::from(k_mac)) << scs.mu();
        let (frame, slot) = (self.advance(sfn), u32::from(slot));
        let due = match content {
            MacCe::TciIndication { last_symbol, .. } => {
                beam_due(ue, part, on_air(frame, (scs, false), slot, 0..last_symbol + 1).end)
            }
            _ => slot_start(frame, scs, slot + delay + 1),
        };
        self.insert(due, part, content);
        Ok(())
    }

    /// Records a grant's TCI field as acknowledged at `time`.
    pub(crate) fn indicate(&mut self, ue: &UeConfig, bwp: &Bwp, codepoint: u8, time: i64) {
        let content = MacCe::TciIndication { codepoint, last_symbol: SYMBOLS as u8 - 1 };
        self.insert(beam_due(ue, bwp, time), bwp, content);
    }

    fn insert(&mut self, due: i64, bwp: &Bwp, content: MacCe) {
        let position = self.recent.partition_point(|command| command.due <= due);
        self.recent.insert(position, Command { due, bwp: bwp.id.into(), content });
    }

    /// The slot of a grant's HARQ-ACK, if it has `k1`. That counts uplink slots from the one in
    /// which the last PDSCH's slot ends (TS 38.213 9.2.3), which is `last` of the grant's frame.
    pub(crate) fn ack_slot(
        &self,
        ue: &UeConfig,
        grant: &Grant,
        pdcch_end: i64,
        (scs, last): (Scs, u32),
    ) -> Option<Range<i64>> {
        let (frame, pucch) = (self.clock.frame(grant.sfn), ue.pucch_scs(grant.bwp).unwrap_or(scs));
        let k_offset = match self.state_at(pdcch_end - 1).k_offset(ue) {
            _ if grant.rnti_type == RntiType::Tc => ue.cell.k_offset,
            own => own.unwrap_or(ue.cell.k_offset.saturating_sub(ue.differential_k_offset.into())),
        };
        let from = ((last + 1) << pucch.mu()).div_ceil(1 << scs.mu()) - 1;
        let slot = from + u32::from(grant.k1?) + (u32::from(k_offset) << pucch.mu());
        Some(slot_start(frame, pucch, slot)..slot_start(frame, pucch, slot + 1))
    }

    /// Sets the grant's `active_sets`. Every MAC CE that takes effect up to its last occasion has
    /// to be recorded by now.
    pub fn prepare(&mut self, ue: &UeConfig, grant: &mut Grant) {
        grant.active_sets = ActiveSets::default();
        // A grant on an unknown BWP or in an unknown slot is refused whatever its sets.
        let kind = if grant.format.is_uplink() { Kind::Uplink } else { Kind::Unicast };
        let Ok(view) = View::new(ue, grant.bwp, kind) else { return };
        let (scs, bwp) = (view.area.scs, usize::from(view.bwp.id));
        let given = grant.slot_scs(&view);
        if u32::from(grant.sfn) >= FRAMES
            || u32::from(grant.slot) >= given.slots_per_frame()
            || bwp >= BWPS
        {
            return;
        }
        let frame = self.advance(grant.sfn);
        if kind == Kind::Uplink {
            let now = self.state_at(slot_start(frame, given, grant.slot.into()));
            let state =
                grant.csi_request.checked_sub(1).and_then(|at| nth_bit(now.trigger_states, at));
            let state = State::needs_subselection(ue, grant).then(|| state.unwrap_or(u8::MAX));
            grant.active_sets = ActiveSets::new(0, 0, state).with_k_offset(now.k_offset(ue));
            return;
        }

        if matches!(grant.rnti_type, RntiType::C | RntiType::McsC | RntiType::Cs) && !grant.sps {
            self.downlink_bwp = Some(view.bwp.id);
        }
        let first = u32::from(grant.slot) << scs.mu() >> given.mu();
        let now = slot_start(frame, scs, first);
        let mut state = self.state_at(now);
        grant.active_sets = ActiveSets::new(state.zp[bwp], state.nzp, None);
        for command in self.recent.iter().filter(|command| command.due > now) {
            let (MacCe::Activate(set) | MacCe::Deactivate(set)) = command.content else { continue };
            let reached =
                |&slots: &u16| slot_start(frame, scs, first + u32::from(slots)) >= command.due;
            let Some(slots) = (1..=derived::max_reach(&view.bwp)).find(reached) else { break };
            let before = (state.zp[bwp], state.nzp);
            state.apply(command);
            if before != (state.zp[bwp], state.nzp) {
                grant.active_sets.push(SetChange { slots: slots as u8, set });
            }
        }
    }

    pub(crate) fn state_at(&self, time: i64) -> State {
        let mut state = self.settled;
        self.recent
            .iter()
            .take_while(|command| command.due <= time)
            .for_each(|command| state.apply(command));
        state
    }

    /// The frame of `sfn`. Commands that no later call can precede are settled.
    fn advance(&mut self, sfn: u16) -> i64 {
        let frame = self.clock.advance(sfn);
        while let Some(command) =
            self.recent.front().filter(|command| command.due <= (frame - MEMORY_FRAMES) * FRAME)
        {
            self.settled.apply(command);
            self.recent.pop_front();
        }
        frame
    }
}

/// The first slot that is `beamAppTime` after a HARQ-ACK's end, in the lower numerology of the links.
fn beam_due(ue: &UeConfig, bwp: &Bwp, end: i64) -> i64 {
    let uplink = ue.pucch_scs(Some(bwp.id)).filter(|_| ue.other_pucch_scs.is_none());
    let scs = uplink.map_or(bwp.scs, |own| own.min(bwp.scs));
    let symbols = bwp.unified_tci.as_ref().map_or(0, |own| own.application_symbols);
    time::next_slot_start(scs, end + time::symbols(scs, symbols.into()))
}

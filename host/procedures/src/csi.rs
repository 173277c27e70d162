//! Aperiodic CSI: TS 38.214 5.2.1.5.1 and 5.2.1.5.1a.

use crate::beam::has_type_d;
use crate::time::{self, on_air, slot_start};
use crate::tracker::{State, nth_bit};
use crate::{Beam, BeamRule, MacCeTracker};
use nrgrid_config::view::{Kind, View};
use nrgrid_config::{Bwp, ConfigError, CsiRs, CsiSet, NzpSet, Release, UeConfig};
use nrgrid_grant::Grant;
use nrgrid_model::{latest_coreset, schedule};
use nrgrid_tables::csi_rs;

/// What a CSI request sets off.
#[derive(Clone, Debug, PartialEq, Eq)]
#[non_exhaustive]
pub struct CsiTrigger {
    /// The trigger state's place in `aperiodicTriggerStateList`, from 0.
    pub state: u8,
    /// The ids of its reports.
    pub reports: Vec<u8>,
    /// The aperiodic CSI-RS that the cell has to send for them.
    pub csi_rs: Vec<TriggeredCsiRs>,
    /// Their aperiodic CSI-IM.
    pub csi_im: Vec<TriggeredCsiIm>,
    /// The ids of its other reports. They are on a BWP that is not active, so the UE omits them.
    pub omitted_reports: Vec<u8>,
}

/// One aperiodic CSI-IM set. It has the offset of its report's CSI-RS for the channel.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
#[non_exhaustive]
pub struct TriggeredCsiIm {
    /// The set's id.
    pub set: u8,
    /// Its frame.
    pub sfn: u16,
    /// Its slot within the frame.
    pub slot: u16,
}

/// One aperiodic CSI-RS.
#[derive(Clone, Debug, PartialEq, Eq)]
#[non_exhaustive]
pub struct TriggeredCsiRs {
    /// The set's id.
    pub set: u8,
    /// The resource's id.
    pub resource: u8,
    /// Its frame.
    pub sfn: u16,
    /// Its slot within the frame.
    pub slot: u16,
    /// Its first symbol.
    pub symbol: u8,
    /// Whether it comes before the PDCCH that triggers it, which a UE does not expect.
    pub before_pdcch: bool,
    /// Its quasi co-location.
    pub beam: Beam,
}

impl MacCeTracker {
    /// What the CSI request of a DCI 0_1 or 0_2 sets off; `None` if it has none, or is invalid. It fails
    /// if the request names no trigger state. `downlink` has the UE's PDSCH grants around that
    /// time: a CSI-RS that comes too soon for its own beam takes that of a PDSCH in its symbol.
    pub fn csi_trigger(
        &self,
        ue: &UeConfig,
        grant: &Grant,
        downlink: &[Grant],
    ) -> Result<Option<CsiTrigger>, ConfigError> {
        let Some(place) = grant
            .csi_request
            .checked_sub(1)
            .filter(|_| grant.format.is_full_uplink() && !grant.sps)
        else {
            return Ok(None);
        };
        let mut with_data = *grant;
        with_data.csi_only = false;
        let Ok(plan) = schedule(ue, &with_data) else { return Ok(None) };
        let frame = self.clock.frame(grant.sfn);
        let selected =
            self.state_at(slot_start(frame, plan.given_scs, grant.slot.into())).trigger_states;
        let (state, rule) = match State::needs_subselection(ue, grant) {
            true => (
                nth_bit(selected, place),
                "no subselection that is in effect maps it to a trigger state",
            ),
            false => (Some(place), "aperiodicTriggerStateList has fewer states"),
        };
        let found =
            state.and_then(|state| Some((state, ue.csi.trigger_states.get(usize::from(state))?)));
        let (state, reports) =
            found.ok_or_else(|| ConfigError::new("csi_request", grant.csi_request, rule))?;

        // In unpaired spectrum, BWPs with the same id are active together (TS 38.213 12).
        let linked = View::new(ue, grant.bwp, Kind::Uplink).map(|view| view.bwp.id).ok();
        let active = self.downlink_bwp.filter(|_| !ue.cell.is_unpaired()).or(linked);
        let (reports, omitted): (Vec<_>, Vec<_>) =
            reports.iter().partition(|report| report.bwp.is_none() || report.bwp == active);
        let slot_of = |bwp: &Bwp, offset: u8| {
            (u32::from(grant.slot) << bwp.scs.mu() >> plan.given_scs.mu()) + u32::from(offset)
        };
        let mut csi_im = Vec::new();
        for report in &reports {
            let Some((set, bwp)) = report.im_set.zip(ue.bwp(report.bwp)) else { continue };
            let channel = ue.csi.sets.iter().find(|own| Some(own.id) == report.channel_set);
            let offset = channel.filter(|own| own.aperiodic).map_or(0, |own| own.triggering_offset);
            let (sfn, slot) = time::wrapped(grant.sfn, bwp.scs, slot_of(bwp, offset));
            let own = TriggeredCsiIm { set, sfn, slot };
            csi_im.extend((!csi_im.contains(&own)).then_some(own));
        }

        let (pdcch, mut csi_rs) = (time::pdcch(frame, grant.slot, &plan), Vec::new());
        let measured = reports.iter().flat_map(|report| {
            [(report.channel_set, &report.tci_states[..]), (report.interference_set, &[])]
        });
        for (id, tci_states) in measured {
            let set = ue.csi.sets.iter().find(|set| Some(set.id) == id && set.aperiodic);
            let Some((set, bwp)) = set.and_then(|set| Some((set, ue.bwp(set.bwp)?))) else {
                continue;
            };
            let slot = slot_of(bwp, set.triggering_offset);
            let switch = beam_switch_symbols(ue, bwp, set);
            let needed = time::symbols(bwp.scs, switch.into())
                + time::extra_beam_delay(plan.given_scs, bwp.scs);
            for (index, &id) in set.resources.iter().enumerate() {
                let resource = ue.csi.resources.iter().find(|resource| resource.id == id);
                let symbol = resource
                    .ok_or_else(|| {
                        ConfigError::new("nzp-CSI-RS-Resources", id, "no resource has this id")
                    })?
                    .first_symbol;
                let start = on_air(frame, (bwp.scs, bwp.extended_cp), slot, symbol..symbol).start;
                let now = self.state_at(start);
                let unified = (bwp.unified_tci.as_ref())
                    .map(|_| Beam::of_state(BeamRule::Indicated, bwp, now.unified.indicated(bwp)));
                let beam = if switch == 0 || !has_type_d(bwp) || start - pdcch.end >= needed {
                    let own = tci_states.get(index).copied();
                    let unified = unified.filter(|_| own.is_none() && !set.tracking);
                    unified.unwrap_or_else(|| Beam::new(BeamRule::Indicated, bwp, own))
                } else if let Some(beam) = self.pdsch_beam_at(ue, downlink, start) {
                    Beam { rule: BeamRule::OtherSignal, ..beam }
                } else if let Some(beam) = csi_rs_beam(
                    ue,
                    bwp,
                    &now,
                    (u32::from(grant.sfn) * bwp.scs.slots_per_frame() + slot, symbol),
                ) {
                    beam
                } else {
                    unified.unwrap_or_else(|| default_beam(ue, bwp, &now, (grant.sfn, slot)))
                };
                let (sfn, slot) = time::wrapped(grant.sfn, bwp.scs, slot);
                let own = TriggeredCsiRs {
                    set: set.id,
                    resource: id,
                    sfn,
                    slot,
                    symbol,
                    before_pdcch: start < pdcch.start,
                    beam,
                };
                csi_rs.extend((!csi_rs.contains(&own)).then_some(own));
            }
        }
        Ok(Some(CsiTrigger {
            state,
            reports: reports.iter().map(|report| report.id).collect(),
            csi_rs,
            csi_im,
            omitted_reports: omitted.iter().map(|report| report.id).collect(),
        }))
    }

    /// The beam of a PDSCH that is on the air then, with a state that was indicated in time.
    fn pdsch_beam_at(&self, ue: &UeConfig, grants: &[Grant], time: i64) -> Option<Beam> {
        grants.iter().find_map(|grant| {
            let (plan, frame) = (schedule(ue, grant).ok()?, self.clock.frame(grant.sfn));
            let span = on_air(
                frame,
                (plan.area.scs, plan.area.extended_cp),
                plan.first_slot,
                plan.symbols,
            );
            self.beam(ue, grant)
                .ok()?
                .filter(|beam| span.contains(&time) && beam.rule == BeamRule::Indicated)
        })
    }
}

/// That of the latest CORESET, or of the lowest active state in a cell that has none.
fn default_beam(ue: &UeConfig, bwp: &Bwp, state: &State, (sfn, slot): (u16, u32)) -> Beam {
    match (latest_coreset(ue, bwp, sfn, slot), state.pdsch_tci.get(usize::from(bwp.id))) {
        (None, Some(&active)) if ue.default_beam_across_carriers => {
            Beam::of_state(BeamRule::LowestActive, bwp, nth_bit(active, 0))
        }
        (coreset, _) => Beam::of_coreset(BeamRule::DefaultCoreset, bwp, state, coreset),
    }
}

/// The offset below which a set takes another beam than its own; 0 if there is none.
fn beam_switch_symbols(ue: &UeConfig, bwp: &Bwp, set: &CsiSet) -> u16 {
    let (reported, scale) = (ue.capabilities.beam_switch_symbols, bwp.scs.mu().saturating_sub(3));
    match (ue.csi.has_beam_switch_r16, set.repetition) {
        _ if set.tracking || reported == 0 => 0,
        (_, Some(_)) if ue.release == Release::R15 => 0,
        (true, Some(true)) => reported,
        (true, _) => 48 << scale,
        _ if [14, 28, 48].map(|symbols| symbols << scale).contains(&reported) => reported,
        _ => 0,
    }
}

/// The beam of a periodic or active semi-persistent CSI-RS in a symbol of the slot with this count.
/// The state of a semi-persistent one came with its MAC CE, and is not known here.
fn csi_rs_beam(ue: &UeConfig, bwp: &Bwp, state: &State, (slot, symbol): (u32, u8)) -> Option<Beam> {
    let is_on_air = |own: &&CsiRs| {
        let Some(row) = csi_rs::ROWS.get(usize::from(own.row).wrapping_sub(1)) else {
            return false;
        };
        let span = row.l_offsets.len() as u8 * csi_rs::group_size(row.cdm).1;
        let mut firsts =
            own.second_symbol.filter(|_| row.second_symbol).into_iter().chain([own.first_symbol]);
        own.periodicity.is_some_and(|timing| {
            slot.checked_rem(timing.period.into()) == Some(timing.offset.into())
        }) && firsts.any(|first| symbol.wrapping_sub(first) < span)
    };
    let is_active = |set: &&NzpSet| !set.semi_persistent || state.nzp >> (set.id % 64) & 1 == 1;
    bwp.nzp_sets.iter().filter(is_active).find_map(|set| {
        let id = set.resources.iter().find(is_on_air)?.id;
        let own = ue.csi.resources.iter().find(|own| own.id == id && !set.semi_persistent);
        Some(Beam::new(BeamRule::OtherSignal, bwp, own.and_then(|own| own.tci_state)))
    })
}

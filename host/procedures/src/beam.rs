//! The quasi co-location of a PDSCH: TS 38.214 5.1 and 5.1.5.

use crate::MacCeTracker;
use crate::time::{self, on_air, slot_start};
use crate::tracker::{State, nth_bit};
use crate::unified::{self, BWPS};
use nrgrid_config::view::View;
use nrgrid_config::{Bwp, ConfigError, Coreset, Qcl, QclType, UeConfig};
use nrgrid_grant::{DciFormat, Grant, RntiType};
use nrgrid_model::{Schedule, latest_coreset, monitored_coresets, schedule};
use nrgrid_tables::codes;

codes! {
    /// Why a signal has the quasi co-location that it has.
    BeamRule: 4 bits {
        /// The SS/PBCH block that the PDCCH occasion belongs to (TS 38.214 5.1).
        AssociatedSsb = 0 "associated_ssb",
        /// The SS/PBCH block or CSI-RS that the UE chose for random access (TS 38.214 5.1).
        RandomAccess = 1 "random_access",
        /// No state is active yet, so the SS/PBCH block of initial access (TS 38.214 5.1.5).
        InitialAccess = 2 "initial_access",
        /// The state that the DCI or the trigger state names, or the indicated unified one.
        Indicated = 3 "indicated",
        /// The DCI has no TCI field, so the state of its CORESET (TS 38.214 5.1.5).
        SchedulingCoreset = 4 "scheduling_coreset",
        /// It follows the PDCCH too closely, so the state of the lowest CORESET in the latest slot
        /// with monitoring (TS 38.214 5.1.5, 5.2.1.5.1).
        DefaultCoreset = 5 "default_coreset",
        /// It follows the PDCCH too closely, so the state of a PDSCH or CSI-RS in the same symbols
        /// (TS 38.214 5.2.1.5.1).
        OtherSignal = 6 "other_signal",
        /// It answers a PDCCH order, so the state of that order's CORESET (TS 38.214 5.1).
        PdcchOrder = 7 "pdcch_order",
        /// Another cell schedules it, too closely or without a TCI field, so the active state with
        /// the lowest id (TS 38.214 5.1.5).
        LowestActive = 8 "lowest_active",
    }
}

/// What a UE assumes of a signal's antenna ports.
#[derive(Clone, Debug, PartialEq, Eq)]
#[non_exhaustive]
pub struct Beam {
    /// Why.
    pub rule: BeamRule,
    /// The CORESET that it follows.
    pub coreset: Option<u8>,
    /// The TCI state. Without one, the source is a signal that the UE chose.
    pub tci_state: Option<u8>,
    /// That state's sources.
    pub qcl: Vec<Qcl>,
    /// A CORESET in a PDSCH's symbols that has another beam than its default one. The UE receives
    /// that CORESET's PDCCH rather than the PDSCH (TS 38.214 5.1.5).
    pub yields_to: Option<u8>,
}

impl Beam {
    pub(crate) fn new(rule: BeamRule, bwp: &Bwp, tci_state: Option<u8>) -> Self {
        let state = bwp.pdsch.tci_states.iter().find(|state| Some(state.id) == tci_state);
        Self {
            rule,
            coreset: None,
            tci_state,
            qcl: state.map_or(Vec::new(), |state| state.qcl.clone()),
            yields_to: None,
        }
    }

    /// Until there is such a state, the UE keeps the beam of its initial access.
    pub(crate) fn of_state(rule: BeamRule, bwp: &Bwp, tci_state: Option<u8>) -> Self {
        Self::new(tci_state.map_or(BeamRule::InitialAccess, |_| rule), bwp, tci_state)
    }

    fn spatial(&self) -> Option<&Qcl> {
        self.qcl.iter().find(|qcl| qcl.kind == QclType::D)
    }

    /// A CORESET with one configured state needs no MAC CE (TS 38.213 10.1).
    pub(crate) fn of_coreset(
        rule: BeamRule,
        bwp: &Bwp,
        state: &State,
        coreset: Option<u8>,
    ) -> Self {
        let configured = bwp.coresets.iter().find(|own| Some(own.id) == coreset);
        let only = configured.filter(|own| own.tci_states.len() == 1).map(|own| own.tci_states[0]);
        let indicated = coreset.and_then(|id| *state.pdcch_tci.get(usize::from(id))?);
        let id = match coreset {
            Some(id) if unified::is_followed_by(bwp, id) => state.unified.indicated(bwp),
            _ => indicated.or(only),
        };
        Self { coreset, ..Self::new(rule, bwp, id) }
    }
}

/// Only a spatial parameter takes a UE time to apply.
pub(crate) fn has_type_d(bwp: &Bwp) -> bool {
    bwp.pdsch.tci_states.iter().flat_map(|state| &state.qcl).any(|qcl| qcl.kind == QclType::D)
}

/// Whether another cell has the grant's PDCCH.
pub(crate) fn is_cross_carrier(ue: &UeConfig, bwp: &Bwp, grant: &Grant) -> bool {
    View::unicast(ue, bwp).scheduling_scs(grant.format, grant.search_space_on(bwp)).is_some()
}

/// One in a CORESET that is not known has it.
pub(crate) fn has_tci_field(ue: &UeConfig, bwp: &Bwp, grant: &Grant, plan: &Schedule) -> bool {
    let other = ue.dci.scheduling_bwp.as_deref().filter(|_| is_cross_carrier(ue, bwp, grant));
    let linked = other.and_then(|other| {
        let id = grant.search_space_on(other);
        Some((other, other.search_spaces.iter().find(|space| space.id == id)?.coreset))
    });
    let has = |own: &Coreset| match grant.format {
        DciFormat::Dl1_2 => own.tci_in_dci_1_2,
        _ => own.tci_in_dci,
    };
    let control = plan.coreset.map(|id| (bwp, id)).or(linked);
    !grant.format.is_fallback()
        && control.is_none_or(|(bwp, id)| bwp.coresets.iter().any(|own| own.id == id && has(own)))
}

fn downlink_bwp<'a>(ue: &'a UeConfig, grant: &Grant) -> Option<&'a Bwp> {
    ue.bwp(grant.bwp).filter(|bwp| !grant.format.is_uplink() && usize::from(bwp.id) < BWPS)
}

impl MacCeTracker {
    /// The quasi co-location of a downlink grant, which its first occasion decides. It is `None`
    /// for an uplink grant or an invalid one, and fails if `tci` names no active state.
    pub fn beam(&self, ue: &UeConfig, grant: &Grant) -> Result<Option<Beam>, ConfigError> {
        let Ok(plan) = schedule(ue, grant) else { return Ok(None) };
        self.beam_of_part(ue, grant, &plan, plan.first_slot)
    }

    /// The same for one of a DCI's PDSCHs. The states that are active in `first_slot` hold for all.
    pub(crate) fn beam_of_part(
        &self,
        ue: &UeConfig,
        grant: &Grant,
        plan: &Schedule,
        first_slot: u32,
    ) -> Result<Option<Beam>, ConfigError> {
        downlink_bwp(ue, grant)
            .map(|bwp| self.beam_on(ue, bwp, grant, plan, first_slot))
            .transpose()
    }

    /// Records that the UE acknowledges a downlink grant, at the end of the slot that its `k1`
    /// gives. With unified TCI states, its TCI field is then indicated; otherwise nothing changes.
    pub fn acknowledge(&mut self, ue: &UeConfig, grant: &Grant) {
        let indicates = matches!(grant.format, DciFormat::Dl1_1 | DciFormat::Dl1_2)
            && !grant.sps
            && ue.bwp(grant.bwp).is_some_and(|bwp| bwp.unified_tci.is_some());
        let Some(bwp) = downlink_bwp(ue, grant).filter(|_| indicates) else { return };
        let Ok(plan) = schedule(ue, grant) else { return };
        let Some(Ok((last, _))) = nrgrid_model::allocations(ue, grant).pop() else { return };
        let last = time::slot_after(grant.sfn, bwp.scs, (last.sfn, last.slot));
        let pdcch = time::pdcch(self.clock.frame(grant.sfn), grant.slot, &plan);
        let ack = self.ack_slot(ue, grant, pdcch.end, (bwp.scs, last));
        if let Some(ack) = ack.filter(|_| has_tci_field(ue, bwp, grant, &plan)) {
            self.indicate(ue, bwp, grant.tci, ack.end);
        }
    }

    /// Whether a PDSCH follows its PDCCH too closely for the UE to turn to another beam.
    pub(crate) fn is_too_soon(
        &self,
        ue: &UeConfig,
        bwp: &Bwp,
        grant: &Grant,
        plan: &Schedule,
    ) -> bool {
        let (frame, threshold) = (self.clock.frame(grant.sfn), ue.capabilities.qcl_symbols);
        let start =
            on_air(frame, (bwp.scs, bwp.extended_cp), plan.first_slot, plan.symbols.clone()).start;
        let needed = time::symbols(bwp.scs, threshold.into())
            + time::extra_beam_delay(plan.given_scs, bwp.scs);
        let offset = start - time::pdcch(frame, grant.slot, plan).end;
        threshold > 0 && offset < needed && !grant.sps && has_type_d(bwp)
    }

    fn beam_on(
        &self,
        ue: &UeConfig,
        bwp: &Bwp,
        grant: &Grant,
        plan: &Schedule,
        first_slot: u32,
    ) -> Result<Beam, ConfigError> {
        use BeamRule::*;
        let state = self.state_at(slot_start(self.clock.frame(grant.sfn), bwp.scs, first_slot));
        let of_coreset = |rule, coreset| Beam::of_coreset(rule, bwp, &state, coreset);
        match (grant.rnti_type, grant.order_coreset) {
            (RntiType::Ra, Some(id)) if id == 0 || bwp.coresets.iter().any(|own| own.id == id) => {
                return Ok(of_coreset(PdcchOrder, Some(id)));
            }
            (RntiType::Ra, Some(id)) => {
                return Err(ConfigError::new("order_coreset", id, "the BWP has no such CORESET"));
            }
            (RntiType::Ra | RntiType::MsgB | RntiType::Tc, _) => {
                return Ok(Beam::new(RandomAccess, bwp, None));
            }
            (RntiType::Si | RntiType::P, _) => return Ok(Beam::new(AssociatedSsb, bwp, None)),
            _ if grant.format == DciFormat::Dl4_0 => {
                return Ok(Beam::new(AssociatedSsb, bwp, None));
            }
            _ => {}
        }

        let (in_dci, place) = (has_tci_field(ue, bwp, grant, plan), usize::from(bwp.id));
        let inactive = |count: u32| {
            let rule = format!("the number of active TCI states is {count} (TS 38.214 5.1.5)");
            ConfigError::new("tci", grant.tci, rule)
        };
        if bwp.unified_tci.is_some() {
            // The DCI's own field applies only after its HARQ-ACK.
            let count = state.unified.codepoints(place);
            return match in_dci && count > 1 && grant.tci >= count {
                true => Err(inactive(count.into())),
                false => Ok(Beam::of_state(Indicated, bwp, state.unified.indicated(bwp))),
            };
        }

        let (active, too_soon) = (state.pdsch_tci[place], self.is_too_soon(ue, bwp, grant, plan));
        let lowest = || Beam::of_state(LowestActive, bwp, nth_bit(active, 0));
        if (too_soon || !in_dci) && is_cross_carrier(ue, bwp, grant) {
            Ok(lowest())
        } else if too_soon {
            let latest = latest_coreset(ue, bwp, grant.sfn, plan.first_slot);
            let beam = latest.map_or_else(lowest, |id| of_coreset(DefaultCoreset, Some(id)));
            let met =
                monitored_coresets(ue, bwp, (grant.sfn, plan.first_slot), plan.symbols.clone());
            let differs =
                |&id: &u8| of_coreset(DefaultCoreset, Some(id)).spatial() != beam.spatial();
            Ok(Beam { yields_to: met.into_iter().filter(differs).min(), ..beam })
        } else if !in_dci {
            Ok(of_coreset(SchedulingCoreset, plan.coreset))
        } else {
            match nth_bit(active, grant.tci) {
                None if active != 0 => Err(inactive(active.count_ones())),
                id => Ok(Beam::of_state(Indicated, bwp, id)),
            }
        }
    }
}

//! Settles a PDCCH's grant, with its HARQ state and the configuration that the DU used.

use super::{Reader, differences};
use crate::replay::contexts::{Candidates, Context};
use crate::replay::rebuild::{self, Origin, Rebuilt};
use crate::replay::window::{Pending, Stated};
use nrgrid::RntiType;
use std::rc::Rc;

impl Reader<'_> {
    /// The grant under the latest configuration, or under the former if only that fits the log.
    pub(super) fn rebuild(
        &mut self,
        pending: &Pending<Candidates>,
        is_end: bool,
    ) -> Result<(Rc<Context>, Rebuilt, Vec<Stated>), String> {
        let Pending { head, control, .. } = pending;
        let first = pending
            .kept
            .as_ref()
            .map_err(ToString::to_string)
            .and_then(|(latest, _)| rebuild::from_control(latest, head, control));
        let exact = first
            .as_ref()
            .ok()
            .zip(pending.kept.as_ref().ok())
            .filter(|own| own.0.origin != Origin::Lines);
        let is_own = exact.is_some_and(|own| {
            matches!(own.0.grant.rnti_type, RntiType::C | RntiType::Tc | RntiType::Cs)
        });
        let harq = exact.filter(|_| is_own).map(|own| own.0.grant.harq).or(control.harq);
        let due = exact.and_then(|(own, (context, _))| {
            let (times, per_frame) = nrgrid_model::schedule(&context.config, &own.grant)
                .map(|own| (own.first_slot, own.area.scs.slots_per_frame()))
                .ok()?;
            Some(((head.sfn + (times / per_frame) as u16) % 1024, (times % per_frame) as u16))
        });
        let stated = self.window.take(pending, harq, due);
        let ((latest, former), first) =
            (pending.kept.clone().map_err(|why| why.to_string())?, first?);
        if is_end && self.window.has_phy && !pending.has_phy {
            return Err("the log ends before the PHY has sent it".into());
        }
        let mut under = |context: &Context, mut own: Rebuilt| {
            let process = harq
                .or(rebuild::told(&stated, |own| own.harq))
                .and_then(|id| self.harq.get(&(head.rnti, head.uplink, id)));
            let ndi = (own.origin != Origin::Lines).then_some(own.grant.ndi).or(control.ndi);
            let is_new = rebuild::told(&stated, |own| own.is_new)
                .or(ndi.zip(process).map(|(ndi, own)| ndi != own.0));
            // Without a sign, only a redundancy version other than 0 shows a retransmission.
            let is_new =
                is_new.unwrap_or(rebuild::told(&stated, |own| own.rv).is_none_or(|rv| rv == 0));
            rebuild::complete(&mut own, &stated, process.filter(|_| !is_new).map(|own| own.1));
            if own.origin == Origin::Lines {
                rebuild::fit(&mut own.grant, (context, &mut self.queues[1]), control, &stated)?;
            }
            let occasions = if former.is_some() {
                rebuild::probe(&mut self.queues[1], &context.probe, &own.grant)
            } else {
                Vec::new()
            };
            let agrees = own.fault.is_none()
                && !occasions.is_empty()
                && differences(context, &own.grant, &occasions, &stated).is_empty();
            Ok::<_, String>((own, agrees))
        };
        let (own, agrees) = under(&latest, first)?;
        if let Some(former) = former.clone().filter(|_| !agrees)
            && let Ok((own, true)) =
                rebuild::from_control(&former, head, control).and_then(|own| under(&former, own))
        {
            let note = "the DU still uses the UE's former configuration, shortly after a change";
            self.gaps.notes.add(note, head.line, || note.into());
            return Ok((former, own, stated));
        }
        Ok((latest, own, stated))
    }
}

//! Has the engine answer a grant, and holds the result against the log.

use super::{Reader, differences};
use crate::Failure;
use crate::replay::compare::{self, Difference};
use crate::replay::consumer::Replayed;
use crate::replay::contexts::{Candidates, Context};
use crate::replay::rebuild::{self, Origin, Rebuilt};
use crate::replay::reserved;
use crate::replay::window::{Pending, Stated};
use nrgrid::{Grant, InitialTransmission, Occasion, Refusal, Request, RntiType};

impl Reader<'_> {
    pub(super) fn answer(
        &mut self,
        pending: &Pending<Candidates>,
        context: &Context,
        rebuilt: Rebuilt,
        stated: &[Stated],
    ) -> Result<(), Failure> {
        let (Rebuilt { grant, origin, payload, fault }, head) = (rebuilt, &pending.head);
        let (number, mut request) =
            (self.gaps.grants, Request::new(&context.ue, grant, self.gaps.grants));
        let phy = stated.iter().find_map(|own| Some((own.head, own.shared.reserved.as_ref()?)));
        request.return_mask = phy.is_some();
        let mut other_res = None;
        let (occasions, refusal) = rebuild::answer(&mut self.queues[0], request, |completion| {
            if let (Some((head, patterns)), Ok(own), Some(mask)) =
                (phy, &completion.result, completion.mask)
                && (own.sfn, own.slot) == (head.sfn, head.slot)
            {
                let found = |message| Difference { line: head.line, field: "reserved", message };
                other_res = reserved::difference(patterns, own, mask).map(found);
            }
        })?;
        let ue = context.config.clone();
        let reason = refusal.map(|why| nrgrid_model::reason(&ue, &grant, why));
        if let Some(why) = reason.as_ref().filter(|_| {
            refusal == Some(Refusal::Configuration) || origin == Origin::Lines && fault.is_none()
        }) {
            self.gaps.not_rebuilt.add(why, head.line, || why.clone());
            return Ok(());
        }
        let mut all = Vec::from_iter(
            fault
                .into_iter()
                .chain(differences(context, &grant, &occasions, stated))
                .chain(other_res),
        );
        all.extend(reason.map(|why| Difference {
            line: head.line,
            field: "dci",
            message: format!("the grant is refused: {why}"),
        }));
        self.note((context, &grant), &occasions, stated, head.line);
        if let Some(word) =
            occasions.first().map(|own| own.codeword).filter(|_| grant.block.initial.is_none())
        {
            let mut first = InitialTransmission::new(word.tbs, grant.block.mcs);
            first.mcs_table = Some(word.mcs_table);
            if head.rnti < 0xfff0 && grant.rnti_type != RntiType::Ra && word.tbs > 0 {
                self.harq.insert((head.rnti, head.uplink, grant.harq), (grant.ndi, first));
            }
        }
        let (line, time, rnti) = (head.line, pending.time, head.rnti);
        let own = Replayed {
            number,
            line,
            time,
            rnti,
            ue,
            grant,
            origin,
            payload,
            occasions,
            differences: all,
        };
        self.gaps.grants += 1;
        let mut outcome = self.consumer.grant(&own);
        // A line has the differences before the mask, and a mask lasts only while it is handed out.
        if self.consumer.wants_masks() {
            request.return_mask = true;
            rebuild::answer(&mut self.queues[0], request, |completion| {
                outcome = std::mem::replace(&mut outcome, Ok(()))
                    .and_then(|()| self.consumer.completion(&own, completion));
            })?;
        }
        outcome
    }

    fn note(
        &mut self,
        (context, grant): (&Context, &Grant),
        occasions: &[Occasion],
        stated: &[Stated],
        line: u64,
    ) {
        if !context.notes.is_empty() && context.notes != self.last_noted {
            context.notes.iter().for_each(|note| self.gaps.notes.once(note, line));
            self.last_noted.clone_from(&context.notes);
        }
        for (own, occasion) in
            stated.iter().filter_map(|own| Some((own, compare::occasion_of(own, occasions)?)))
        {
            let is_harmless = |&theirs: &u32| !compare::changes_bits(&occasion.codeword, theirs);
            let limits =
                own.shared.tbs_lbrm.filter(is_harmless).and_then(|theirs| {
                    Some((theirs, grant.view(&context.config).ok()?.tbs_lbrm()?))
                });
            if let Some((theirs, ours)) = limits.filter(|own| own.0 != own.1) {
                let note = || {
                    format!(
                        "the PHY has TBS_LBRM {theirs} and the UE {ours}, which changes no bit here"
                    )
                };
                self.gaps.notes.add("tbs_lbrm", own.head.line, note);
            }
            if own.shared.has_csi2 && grant.uci.csi2 == 0 && own.head.line == stated[0].head.line {
                let note =
                    "the log does not give the size of CSI part 2, so the results are without it";
                self.gaps.notes.add(note, own.head.line, || note.into());
            }
        }
    }
}

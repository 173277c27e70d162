//! What a UE does not expect of its configuration and its grants.

mod between;
mod configuration;
mod rule;
mod single;
mod sounding;

use crate::MacCeTracker;
use crate::several::harq_process;
use crate::time::{self, FRAME, on_air, slot_start};
use nrgrid_config::{Fault, UeConfig};
use nrgrid_grant::{Grant, Occasion, RntiType};
use nrgrid_model::Schedule;
use std::collections::VecDeque;
use std::ops::Range;

pub use rule::{Finding, Rule};

/// A valid grant, in time.
#[derive(Clone, Debug)]
struct Seen {
    tag: u64,
    grant: Grant,
    plan: Schedule,
    pdcch: Range<i64>,
    /// The occasions that are sent: each one's numbers, its slot's start, its time on the air, and its
    /// HARQ process.
    occasions: Vec<(Occasion, i64, Range<i64>, u8)>,
    /// The slot of the HARQ-ACK, if `k1` is given.
    ack: Option<Range<i64>>,
}

impl Seen {
    fn is_unicast(&self) -> bool {
        matches!(self.grant.rnti_type, RntiType::C | RntiType::McsC | RntiType::Cs)
    }

    /// The start of the slot that has its CSI report, if that is sent.
    fn report_slot(&self) -> Option<i64> {
        let first = nrgrid_tables::tdra::part_with_csi(self.plan.parts);
        let has_report = |index: u8| self.plan.parts == 1 || index == first;
        self.occasions.iter().find(|own| has_report(own.0.index)).map(|own| own.1)
    }

    fn has_process(&self, harq: u8) -> bool {
        self.occasions.iter().any(|own| own.3 == harq)
    }

    /// From the first PDSCH's start to the last one's end.
    fn span(&self) -> Option<Range<i64>> {
        Some(self.occasions.first()?.2.start..self.occasions.last()?.2.end)
    }
}

/// Holds one UE's grants against the rules of TS 38.214 5.1 and 6.1. It runs the model, so it is for tests
/// and tools rather than for a live cell.
#[derive(Clone, Debug, Default)]
pub struct Checker {
    recent: VecDeque<Seen>,
}

impl Checker {
    /// The faults of a configuration that do not stop it from being used. One that does is the
    /// only finding.
    pub fn configuration(ue: &UeConfig) -> Vec<Finding> {
        configuration::findings(ue)
    }

    /// The same after its invalid parts and the `notes` of its messages, each with whether it is an
    /// error.
    #[doc(hidden)]
    pub fn with_faults(ue: &UeConfig, notes: &[String]) -> Vec<(Finding, bool)> {
        // What is unknown or not supported here is no fault of the network.
        let is_invalid =
            |fault: &&Fault| !fault.is_unknown && !fault.error.rule.ends_with("not supported");
        let invalid =
            Vec::from_iter(ue.faults.iter().filter(is_invalid).map(|own| own.error.to_string()));
        let mut findings = Self::configuration(ue);
        findings.retain(|found| !invalid.contains(&found.message));
        let told = || findings.iter().map(|found| &found.message).chain(&invalid);
        let notes = notes.iter().filter(|note| !told().any(|own| note.contains(own)));
        let plain = invalid.iter().map(|own| (own, true)).chain(notes.map(|own| (own, false)));
        let plain = plain.map(|(message, is_error)| {
            (
                Finding { rule: Rule::Configuration, grants: Vec::new(), message: message.clone() },
                is_error,
            )
        });
        plain.chain(findings.iter().cloned().map(Finding::with_severity)).collect()
    }

    /// What the next grant breaks, alone or with earlier ones. Grants come in time order, after
    /// [`MacCeTracker::prepare`], and `ue` has to be valid.
    pub fn grant(
        &mut self,
        ue: &UeConfig,
        tracker: &MacCeTracker,
        grant: &Grant,
        tag: u64,
    ) -> Vec<Finding> {
        let results: Result<Vec<_>, _> =
            nrgrid_model::resolve(ue, grant).into_iter().map(|r| r.map(|r| r.occasion)).collect();
        match results {
            Ok(occasions) => self.answered(ue, tracker, (grant, tag), occasions),
            Err(refusal) => vec![Finding {
                rule: Rule::Refused,
                grants: vec![tag],
                message: format!("{refusal}: {}", nrgrid_model::reason(ue, grant, refusal)),
            }],
        }
    }

    /// The same for a grant whose occasions an engine has given. One without any breaks no rule.
    #[doc(hidden)]
    pub fn answered(
        &mut self,
        ue: &UeConfig,
        tracker: &MacCeTracker,
        (grant, tag): (&Grant, u64),
        occasions: Vec<Occasion>,
    ) -> Vec<Finding> {
        let plan = nrgrid_model::schedule(ue, grant).ok().filter(|_| !occasions.is_empty());
        let Some(plan) = plan else { return Vec::new() };
        let own = single::faults(ue, tracker, grant, &plan, &occasions);
        let mut findings: Vec<_> = own
            .into_iter()
            .map(|(rule, message)| Finding { rule, grants: vec![tag], message })
            .collect();

        let seen = place(ue, tracker, (tag, grant), plan, occasions);
        let mut sent = seen.occasions.iter().filter(|_| !grant.format.is_uplink());
        let sounded = sent.find_map(|own| sounding::overlapping(ue, &own.2));
        findings.extend(sounded.map(|cell| Finding {
            rule: Rule::SrsSwitching,
            grants: vec![tag],
            message: format!("it overlaps an SRS on serving cell {cell}, or the retuning for that"),
        }));
        // No rule reaches further back than an SI gap, which is under a frame.
        let horizon = seen.pdcch.start - FRAME;
        self.recent.retain(|old| {
            old.ack.iter().chain(&old.span()).chain([&old.pdcch]).any(|time| time.end > horizon)
        });
        for earlier in &self.recent {
            let faults = between::faults(ue, earlier, &seen).into_iter();
            findings.extend(faults.map(|(rule, message)| Finding {
                rule,
                grants: vec![earlier.tag, tag],
                message,
            }));
        }
        self.recent.push_back(seen);
        findings
    }
}

fn place(
    ue: &UeConfig,
    tracker: &MacCeTracker,
    (tag, grant): (u64, &Grant),
    plan: Schedule,
    occasions: Vec<Occasion>,
) -> Seen {
    let area = plan.area;
    let slot_of = |own: &Occasion| time::slot_after(grant.sfn, area.scs, (own.sfn, own.slot));
    let frame = tracker.clock.frame(grant.sfn);
    let pdcch = time::pdcch(frame, grant.slot, &plan);
    let ack =
        tracker.ack_slot(ue, grant, pdcch.end, (area.scs, occasions.last().map_or(0, slot_of)));
    let sent = occasions.into_iter().filter(|occasion| !occasion.omitted);
    let timed = (0..).zip(sent).map(|(earlier, occasion)| {
        let (slot, start) = (slot_of(&occasion), occasion.start_symbol);
        (
            occasion,
            slot_start(frame, area.scs, slot),
            on_air(frame, (area.scs, area.extended_cp), slot, start..start + occasion.symbols),
            harq_process(ue, grant, if plan.parts > 1 { earlier } else { 0 }),
        )
    });
    Seen { tag, grant: *grant, pdcch, occasions: timed.collect(), ack, plan }
}

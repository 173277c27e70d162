//! TS 38.214 5.1.5. The UE has TCI states 1 to 3 for its PDSCH, and 1 and 2 for its
//! CORESET, in symbol 0. Its PDSCH starts in symbol 2.

use nrgrid::DciFormat::*;
use nrgrid::config::*;
use nrgrid::procedures::{BeamRule::*, *};
use nrgrid::*;
use nrgrid_tests::fixture::*;

pub fn with(commands: &[MacCe]) -> (UeConfig, MacCeTracker) {
    let (ue, mut tracker) = (from_file("tests/forms/jer.json"), MacCeTracker::default());
    commands.iter().for_each(|command| tracker.record(&ue, None, (0, 0), command.clone()).unwrap());
    (ue, tracker)
}

#[test]
fn a_codepoint_names_the_active_states_in_order_from_3_ms_after_the_ack() {
    let (ue, tracker) = with(&[MacCe::PdschTci(vec![3, 1])]);
    let beam = |slot, tci| {
        tracker
            .beam(&ue, &grant(&ue, Dl1_1, 0..4, |g| (g.slot, g.tci) = (slot, tci)))
            .map(Option::unwrap)
    };
    let state = |slot, tci| beam(slot, tci).map(|own| (own.rule, own.tci_state)).unwrap();
    assert_eq!(
        [state(3, 1), state(4, 0), state(4, 1)],
        [(InitialAccess, None), (Indicated, Some(1)), (Indicated, Some(3))]
    );
    assert_eq!(
        beam(4, 1).unwrap().qcl,
        [QclType::A, QclType::D].map(|kind| Qcl::new(kind, ReferenceSignal::CsiRs(2)))
    );
    assert!(beam(4, 2).is_err());
}

#[test]
fn a_pdsch_within_time_duration_for_qcl_follows_the_default_coreset() {
    let (mut ue, tracker) =
        with(&[MacCe::PdschTci(vec![3]), MacCe::PdcchTci { coreset: 1, state: 2 }]);
    pdsch(&mut ue).time_allocations.push(row(1, MappingType::A, 2, 12));
    ue.capabilities.qcl_symbols = 14;
    let state = |format, tdra| {
        tracker
            .beam(&ue, &grant(&ue, format, 0..4, |g| (g.slot, g.tdra) = (5, tdra)))
            .unwrap()
            .map(|own| (own.rule, own.tci_state))
            .unwrap()
    };
    assert_eq!(
        [state(Dl1_1, 0), state(Dl1_1, 1), state(Dl1_0, 1)],
        [(DefaultCoreset, Some(2)), (Indicated, Some(3)), (SchedulingCoreset, Some(2))]
    );
}

#[test]
fn system_information_paging_and_random_access_have_no_state() {
    let (ue, tracker) = with(&[MacCe::PdschTci(vec![3])]);
    let rule = |kind| {
        tracker
            .beam(&ue, &grant(&ue, Dl1_0, 0..4, |g| (g.slot, g.rnti_type) = (5, kind)))
            .unwrap()
            .unwrap()
            .rule
    };
    assert_eq!(
        [RntiType::Si, RntiType::P, RntiType::Ra].map(rule),
        [AssociatedSsb, AssociatedSsb, RandomAccess]
    );
}

#[test]
fn each_signal_allows_only_some_qcl_types() {
    let (mut ue, _) = with(&[]);
    let broken = |ue: &UeConfig| {
        Checker::configuration(ue).iter().filter(|found| found.rule == Rule::QclType).count()
    };
    assert_eq!(broken(&ue), 0);
    // A DM-RS cannot follow an SSB, and a periodic TRS cannot have type A.
    ue.bwps[0].coresets[0].tci_states.push(0);
    assert_eq!(broken(&ue), 1);
    ue.csi.resources[0].tci_state = Some(1);
    assert_eq!(broken(&ue), 2);
}

#[test]
fn the_active_states_stay_through_a_repetition() {
    let (mut ue, tracker) = with(&[MacCe::PdschTci(vec![3])]);
    pdsch(&mut ue).aggregation = 2;
    let changes = |slot| {
        let own = grant(&ue, Dl1_1, 0..4, |g| g.slot = slot);
        Checker::default().grant(&ue, &tracker, &own, 0).iter().any(|own| own.rule == Rule::Tci)
    };
    assert_eq!([2, 3, 4].map(changes), [false, true, false]);
}

#[test]
fn a_response_to_a_pdcch_order_has_the_orders_beam() {
    let (ue, tracker) = with(&[MacCe::PdcchTci { coreset: 1, state: 2 }]);
    let beam = |order| {
        let own = grant(&ue, Dl1_0, 0..4, |g| {
            (g.slot, g.rnti_type, g.order_coreset) = (5, RntiType::Ra, order)
        });
        tracker.beam(&ue, &own).ok().flatten().map(|own| (own.rule, own.tci_state))
    };
    assert_eq!(
        [None, Some(1), Some(7)].map(beam),
        [Some((RandomAccess, None)), Some((PdcchOrder, Some(2))), None]
    );
}

#[test]
fn a_pdcch_on_another_beam_has_priority_over_a_default_one() {
    // CORESET 2 is in symbol 7, within the PDSCH.
    let found = |state, qcl_symbols| {
        let (mut ue, tracker) =
            with(&[MacCe::PdschTci(vec![3]), MacCe::PdcchTci { coreset: 1, state: 2 }]);
        let (mut coreset, mut space) = (Coreset::new(2, 1, 1), SearchSpace::ue_specific(3, 2));
        (coreset.tci_states, space.first_symbols) = (vec![state], 1 << 7);
        ue.bwps[0].coresets.push(coreset);
        ue.bwps[0].search_spaces.push(space);
        ue.capabilities.qcl_symbols = qcl_symbols;
        let own = grant(&ue, Dl1_1, 0..4, |g| g.slot = 5);
        let rules = findings(&ue, &tracker, &own).into_iter().map(|own| own.0);
        (tracker.beam(&ue, &own).unwrap().unwrap().yields_to, Vec::from_iter(rules))
    };
    assert_eq!(found(1, 14), (Some(2), vec![Rule::PdcchPriority]));
    assert_eq!([found(2, 14), found(1, 0)], [(None, vec![]), (None, vec![])]);
}

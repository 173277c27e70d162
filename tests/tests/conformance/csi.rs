//! Aperiodic CSI: TS 38.214 5.2.1.5.1. The UE is that of `beams`.

use crate::beams::with;
use nrgrid::DciFormat::*;
use nrgrid::config::*;
use nrgrid::procedures::{BeamRule::*, *};
use nrgrid::*;
use nrgrid_tests::fixture::*;
use serde_json::json;

#[test]
fn a_csi_request_needs_its_subselection_and_places_its_csi_rs() {
    let (ue, tracker) = with(&[MacCe::TriggerStates(vec![1])]);
    let trigger = |slot, request| {
        tracker.csi_trigger(
            &ue,
            &grant(&ue, Ul0_1, 0..4, |g| (g.slot, g.csi_request) = (slot, request)),
            &[],
        )
    };
    assert!(trigger(3, 1).is_err() && trigger(4, 0) == Ok(None));
    let own = trigger(9, 1).unwrap().unwrap();
    assert_eq!((own.state, own.reports, own.csi_rs.len()), (1, vec![0, 1], 1));
    let rs = &own.csi_rs[0];
    assert_eq!(
        (rs.resource, rs.sfn, rs.slot, rs.symbol, rs.beam.rule, rs.beam.tci_state),
        (9, 1, 1, 13, Indicated, Some(3))
    );
}

#[test]
fn a_csi_rs_within_beam_switch_timing_takes_another_beam() {
    let (mut ue, tracker) = with(&[
        MacCe::TriggerStates(vec![1]),
        MacCe::PdschTci(vec![1]),
        MacCe::PdcchTci { coreset: 1, state: 2 },
    ]);
    let (request, pdsch) = (
        grant(&ue, Ul0_1, 0..4, |g| (g.slot, g.csi_request) = (5, 1)),
        grant(&ue, Dl1_1, 0..4, |g| g.slot = 7),
    );
    // 40 symbols lie between the PDCCH's end and the CSI-RS.
    let mut beam = |symbols, downlink: &[Grant]| {
        ue.capabilities.beam_switch_symbols = symbols;
        let own =
            tracker.csi_trigger(&ue, &request, downlink).unwrap().unwrap().csi_rs.remove(0).beam;
        (own.rule, own.tci_state)
    };
    assert_eq!(
        [beam(28, &[]), beam(48, &[]), beam(48, &[pdsch])],
        [(Indicated, Some(3)), (DefaultCoreset, Some(2)), (OtherSignal, Some(1))]
    );
    // Only 14, 28 and 48 are such thresholds.
    assert_eq!(beam(224, &[]), (Indicated, Some(3)));
}

#[test]
fn the_default_beam_holds_for_some_thresholds_and_sets() {
    let (ue, tracker) =
        with(&[MacCe::TriggerStates(vec![1]), MacCe::PdcchTci { coreset: 1, state: 2 }]);
    let beam = |change: &dyn Fn(&mut UeConfig)| {
        let mut ue = ue.clone();
        ue.capabilities.beam_switch_symbols = 48;
        change(&mut ue);
        // The CSI-RS is in slot 2 of frame 2, as tracking CSI-RS is in symbols 6 and 10.
        let request = grant(&ue, Ul0_1, 0..4, |g| (g.sfn, g.slot, g.csi_request) = (2, 0, 1));
        let own = tracker.csi_trigger(&ue, &request, &[]).unwrap().unwrap().csi_rs.remove(0).beam;
        (own.rule, own.tci_state)
    };
    assert_eq!(beam(&|ue| ue.capabilities.beam_switch_symbols = 224), (Indicated, Some(3)));
    assert_eq!(beam(&|ue| ue.csi.resources[4].first_symbol = 10), (OtherSignal, Some(0)));
    let repeated =
        |release| beam(&|ue| (ue.release, ue.csi.sets[1].repetition) = (release, Some(true)));
    assert_eq!(
        [Release::R15, Release::R16].map(repeated),
        [(Indicated, Some(3)), (DefaultCoreset, Some(2))]
    );
}

#[test]
fn a_trigger_state_has_one_beam_for_a_resource_and_an_offset_only_with_beams() {
    let found = |change: &dyn Fn(&mut UeConfig)| {
        let (mut ue, _) = with(&[]);
        change(&mut ue);
        let all = Checker::configuration(&ue).into_iter();
        Vec::from_iter(all.filter(|own| own.rule == Rule::CsiRequest).map(|own| own.message))
            .join("")
    };
    assert_eq!(found(&|_| ()), "");
    assert_eq!(
        found(&|ue| ue.csi.trigger_states[1][1].tci_states = vec![2]),
        "trigger state 1 gives CSI-RS 9 two TCI states"
    );
    let plain = found(&|ue| pdsch(ue).tci_states.iter_mut().for_each(|own| own.qcl.truncate(1)));
    assert!(plain.contains("set 1 has the triggering offset 2"), "{plain}");
}

#[test]
fn a_report_on_an_inactive_bwp_is_omitted_or_not_expected() {
    let (mut ue, mut tracker) = with(&[MacCe::TriggerStates(vec![1])]);
    let mut other = ue.bwps[0].clone();
    other.id = 1;
    ue.bwps.push(other);
    let request = grant(&ue, Ul0_1, 0..4, |g| (g.slot, g.csi_request) = (5, 1));
    let outcome = |ue: &UeConfig, tracker: &MacCeTracker| {
        let own = tracker.csi_trigger(ue, &request, &[]).unwrap().unwrap();
        (own.reports, own.omitted_reports, own.csi_rs.len(), findings(ue, tracker, &request).len())
    };
    assert_eq!(outcome(&ue, &tracker), (vec![0, 1], vec![], 1, 0));
    tracker.prepare(&ue, &mut grant(&ue, Dl1_1, 0..4, |g| g.bwp = Some(1)));
    assert_eq!(outcome(&ue, &tracker), (vec![], vec![0, 1], 0, 2));
    ue.capabilities.csi_on_inactive_bwp = true;
    assert_eq!(outcome(&ue, &tracker).3, 0);
    ue.release = Release::R15;
    assert_eq!(outcome(&ue, &tracker).3, 2);
}

#[test]
fn a_csi_im_has_the_offset_of_the_channels_csi_rs() {
    let group = changed_group(|cell| {
        let csi = &mut cell["csi-MeasConfig"]["setup"];
        let sets = json!({"csi-IM-ResourceSetList": [4, 6]});
        let setting = json!({"csi-ResourceConfigId": 2, "csi-RS-ResourceSetList": sets, "bwp-Id": 0, "resourceType": "aperiodic"});
        csi["csi-ResourceConfigToAddModList"].as_array_mut().unwrap().push(setting);
        let name = "csi-IM-ResourcesForInterference";
        csi["csi-ReportConfigToAddModList"][0][name] = json!(2);
        csi["aperiodicTriggerStateList"]["setup"][0]["associatedReportConfigInfoList"][0][name] =
            json!(2);
        csi["reportTriggerSize"] = json!(2);
    });
    let ue = from_messages(&[group], &Default::default()).ue;
    let request = grant(&ue, Ul0_1, 0..4, |g| (g.sfn, g.slot, g.csi_request) = (1023, 9, 1));
    let own = MacCeTracker::default().csi_trigger(&ue, &request, &[]).unwrap().unwrap();
    assert_eq!(Vec::from_iter(own.csi_im.iter().map(|im| (im.set, im.sfn, im.slot))), [(6, 0, 1)]);
}

//! Configured grants: TS 38.214 6.1.2.3 and TS 38.321 5.8.2.

use nrgrid::DciFormat::*;
use nrgrid::config::MappingType::B;
use nrgrid::config::*;
use nrgrid::dci::{Field, Fields, Layout};
use nrgrid::procedures::{type_1_occasions, type_2_occasions};
use nrgrid::*;
use nrgrid_tests::fixture::*;

/// A UE whose initial uplink BWP has these dedicated fields.
pub fn with_uplink(fields: &str) -> UeConfig {
    from_delta(&format!(r#""uplinkConfig": {{"initialUplinkBWP": {{{fields}}}}}"#))
}

/// A `configuredGrantConfig` with these fields beside those that it always has.
fn configured(fields: &str) -> String {
    format!(
        r#""configuredGrantConfig": {{"setup": {{{fields}, "resourceAllocation": "resourceAllocationType1",
        "powerControlLoopToUse": "n0", "p0-PUSCH-Alpha": 0, "nrofHARQ-Processes": 3}}}}"#
    )
}

fn activation(ue: &UeConfig, format: DciFormat, change: impl FnOnce(&mut Grant)) -> Grant {
    grant(ue, format, 0..4, |g| {
        g.rnti_type = RntiType::Cs;
        change(g);
    })
}

fn rvs(ue: &UeConfig, grant: &Grant) -> Vec<u8> {
    answers(ue, grant)
        .unwrap()
        .iter()
        .filter(|own| !own.omitted)
        .map(|own| own.codeword.rv)
        .collect()
}

#[test]
fn an_activation_takes_the_configured_grants_parameters() {
    let ue = with_uplink(&configured(
        r#""cg-DMRS-Configuration": {"dmrs-Type": "type2", "dmrs-AdditionalPosition": "pos1",
            "transformPrecodingDisabled": {"scramblingID0": 77}},
        "mcs-Table": "qam64LowSE", "repK": "n2", "repK-RV": "s2-0303", "periodicity": "sym10x14",
        "uci-OnPUSCH": {"setup": {"dynamic": [{"betaOffsetACK-Index2": 1}, {}]}}"#,
    ));
    // SLIV 41 is 13 symbols. DCI 0_0 has port 0 of type 2, and no data beside it.
    let own = activation(&ue, Ul0_0, |g| (g.block.mcs, g.uci.ack) = (6, 4));
    let first = answers(&ue, &own).unwrap().remove(0);
    assert_eq!((first.slot, first.dmrs(), first.data_res), (3, vec![3, 11], 4 * 11 * 12));
    assert_eq!((first.codeword.rate_x2048, first.codeword.tbs), (2 * 120, 120));
    assert_eq!(
        (first.dmrs_sequence.unwrap().identity, first.codeword.c_init),
        (77, Some(9 << 15 | 1))
    );
    // 4 bits with a beta of 2, in 528 REs. 136 bits have Z_c = 24, so K is 240.
    assert_eq!(first.uci.unwrap().ack_res, (4 * 2 * 528u32).div_ceil(240));
    assert_eq!(rvs(&ue, &own), [0, 3]);

    // A retransmission has only the MCS table from there (TS 38.214 6.1).
    let again =
        answers(&ue, &activation(&ue, Ul0_0, |g| (g.block.mcs, g.ndi) = (6, true))).unwrap();
    assert_eq!((again.len(), again[0].dmrs()), (1, vec![3, 7, 11]));
    assert_eq!(again[0].codeword.rate_x2048, 2 * 120);
}

#[test]
fn the_rv_sequences_and_the_end_of_the_period() {
    let (mut ue, mut own) = (plain(), ConfiguredGrant::new(5, 8 * 14));
    own.repetitions = 8;
    for (sequence, expected) in [
        (RvSequence::All, [0, 2, 3, 1, 0, 2, 3, 1]),
        (RvSequence::ZeroAndThree, [0, 3, 0, 3, 0, 3, 0, 3]),
        (RvSequence::Zeros, [0; 8]),
    ] {
        own.rv_sequence = sequence;
        uplink(&mut ue).configured_grants = vec![own];
        assert_eq!(
            rvs(&ue, &activation(&ue, Ul0_1, |g| (g.sps, g.sps_index) = (true, 5))),
            expected
        );
    }
    // In DDUUU, 8 slots from slot 2 on have 6 that are available.
    ue.cell.tdd = Some(Tdd::new(Scs::Khz15, TddPattern::new(5000, (2, 0), (3, 0))));
    uplink(&mut ue).pusch.counts_available_slots = true;
    let mut occasion = activation(&ue, Ul0_1, |g| (g.sps, g.sps_index, g.slot) = (true, 5, 2));
    assert_eq!(rvs(&ue, &occasion).len(), 6);
    occasion.sps_index = 4;
    assert_eq!(answers(&ue, &occasion), Err(Refusal::InvalidRntiType));
}

#[test]
fn the_occasions_of_type_1() {
    // The RIV has 11 bits, which give 4 RBs from RB 2.
    let ue = with_uplink(&configured(
        r#""cg-DMRS-Configuration": {}, "frequencyHopping": "intraSlot", "repK": "n1", "periodicity": "sym40x14",
        "harq-ProcID-Offset2-r16": 4, "rrc-ConfiguredUplinkGrant": {"timeDomainOffset": 17, "timeDomainAllocation": 0,
            "frequencyDomainAllocation": "802780", "antennaPort": 3, "dmrs-SeqInitialization": 1,
            "precodingAndNumberOfLayers": 0, "mcsAndTBS": 9, "frequencyHoppingOffset": 30,
            "pathlossReferenceIndex": 0, "timeReferenceSFN-r16": "sfn512"}"#,
    ));
    let all = Vec::from_iter(type_1_occasions(&ue, None, 0).unwrap().take(130));
    // Slot 5137 is in period 128, which is 2 modulo 3. The SFN wraps after 128 periods.
    let when = |own: &Grant| (own.sfn, own.slot, own.harq);
    assert_eq!([0, 1, 128].map(|n| when(&all[n])), [(513, 7, 4 + 2), (517, 7, 4), (1, 7, 4)]);
    let own = answers(&ue, &all[1]).unwrap().remove(0);
    assert_eq!((own.sfn, own.slot, own.rbs()), (517, 7, vec![2, 3, 4, 5, 32, 33, 34, 35]));
    assert_eq!((own.dmrs_ports, own.codeword.rate_x2048), (1 << 1, 2 * 679));
    assert!(own.dmrs_sequence.unwrap().n_scid && own.warnings == Warnings::default());
    let mut activated = all[0];
    activated.sps = false;
    assert_eq!(answers(&ue, &activated), Err(Refusal::InvalidRntiType));
}

#[test]
fn the_occasions_of_type_2_may_share_a_slot() {
    let (mut ue, mut own) = (plain(), ConfiguredGrant::new(0, 7));
    (own.harq_processes, ue.cell.k_offset) = (4, 2);
    uplink(&mut ue).configured_grants = vec![own];
    uplink(&mut ue).pusch.time_allocations =
        [4, 6].map(|length| UplinkAllocation::new(Some(2), B, row(0, B, 2, length).sliv)).into();
    let after = |tdra| {
        let first = activation(&ue, Ul0_1, |g| g.tdra = tdra);
        assert_eq!(answers(&ue, &first).unwrap()[0].slot, 4);
        let seen = type_2_occasions(&ue, &first).unwrap().take(3).map(|next| {
            let own = answers(&ue, &next).unwrap().remove(0);
            (own.slot, own.start_symbol, next.harq)
        });
        Vec::from_iter(seen)
    };
    // K2 and K_offset count once. Symbol 9 of slot 4 is in period 9.
    assert_eq!(after(0), [(4, 9, 1), (5, 2, 2), (5, 9, 3)]);
    assert_eq!(after(1), [(5, 2, 2), (6, 2, 0), (7, 2, 2)]);
}

#[test]
fn the_harq_field_names_one_of_several_configured_grants() {
    let mut ue = plain();
    let [mut first, mut second] = [2, 7].map(|index| ConfiguredGrant::new(index, 140));
    (first.mcs_tables[0], first.harq_processes) = (McsTable::Qam256, 4);
    (second.mcs_tables[0], second.harq_offset) = (McsTable::Qam64LowSe, 4);
    second.allocation = ResourceAllocation::Type0;
    uplink(&mut ue).configured_grants = vec![first, second];
    let received = |harq, ndi| {
        let (mut own, mut fields, mut bytes) =
            (activation(&ue, Ul0_0, |g| g.ndi = true), Fields::default(), [0; 18]);
        let layout = Layout::new(&ue, &own).unwrap();
        [(Field::Harq, harq), (Field::Ndi, ndi)]
            .into_iter()
            .for_each(|(field, value)| fields.set(field, value));
        let bits = layout.write(&fields, &mut bytes).unwrap();
        layout.unpack(&bytes, Some(bits), &mut own).unwrap();
        answers(&ue, &own).map(|all| all[0].codeword.mcs_table)
    };
    // An activation has the index there (TS 38.213 10.2), and a retransmission the process.
    assert_eq!([received(2, 0), received(7, 0)], [Ok(McsTable::Qam256), Ok(McsTable::Qam64LowSe)]);
    assert_eq!([received(3, 1), received(4, 1)], [Ok(McsTable::Qam256), Ok(McsTable::Qam64LowSe)]);
    assert_eq!(received(3, 0), Err(Refusal::InvalidRntiType));
}

#[test]
fn repetition_type_b_stops_only_the_grants_that_have_it() {
    let pusch = r#""pusch-Config": {"setup": {"resourceAllocation": "resourceAllocationType1",
        "pusch-RepTypeIndicatorDCI-0-2-r16": "pusch-RepTypeB"}}"#;
    let stored = configured(
        r#""cg-DMRS-Configuration": {}, "repK": "n1", "periodicity": "sym1x14", "rrc-ConfiguredUplinkGrant": {
            "timeDomainOffset": 0, "timeDomainAllocation": 0, "frequencyDomainAllocation": "000000", "antennaPort": 0,
            "precodingAndNumberOfLayers": 0, "mcsAndTBS": 0, "pathlossReferenceIndex": 0,
            "pusch-RepTypeIndicator-r16": "pusch-RepTypeB"}"#,
    );
    let ue = with_uplink(&format!("{pusch}, {stored}"));
    let outcome = |format, kind, sps| {
        answer(&ue, format, 0..0, |g| (g.rnti_type, g.sps, g.ndi) = (kind, sps, true)).err()
    };
    assert_eq!(
        [outcome(Ul0_2, RntiType::C, false), outcome(Ul0_1, RntiType::Cs, true)],
        [Some(Refusal::Configuration); 2]
    );
    assert_eq!(
        [outcome(Ul0_1, RntiType::C, false), outcome(Ul0_1, RntiType::Cs, false)],
        [None; 2]
    );
}

//! Grants that take several slots, or later ones: TS 38.214 5.1.2.1 and 6.1.2.1.

use nrgrid::DciFormat::*;
use nrgrid::config::MappingType::{A, B};
use nrgrid::config::*;
use nrgrid::*;
use nrgrid_tests::fixture::*;

/// A cell whose DCI 0_1 has K2 1, and `repetitions` of a transport block over `block_slots`.
fn over(
    scs: Scs,
    (mapping, length): (MappingType, u8),
    block_slots: u8,
    repetitions: Option<u8>,
) -> UeConfig {
    let (mut ue, mut own) =
        (cell(scs, 52), UplinkAllocation::new(Some(1), mapping, row(0, mapping, 0, length).sliv));
    (own.block_slots, own.repetitions) = (block_slots, repetitions);
    let pusch = &mut uplink(&mut ue).pusch;
    (pusch.dmrs_a.dmrs.additional_position, pusch.dmrs_b.dmrs.additional_position) = (1, 1);
    pusch.time_allocations_0_1 = vec![own];
    ue
}

/// 5 RBs of QPSK at 193/1024, beside two CDM groups.
fn reference(ue: &UeConfig, change: impl FnOnce(&mut Grant)) -> Result<Vec<Answer>, Refusal> {
    answers(
        ue,
        &grant(ue, Ul0_1, 0..5, |g| {
            (g.block.mcs, g.antenna_ports) = (2, 2);
            change(g);
        }),
    )
}

fn slots(all: Result<Vec<Answer>, Refusal>) -> Vec<u16> {
    all.unwrap().iter().filter(|own| !own.omitted).map(|own| own.slot).collect()
}

#[test]
fn the_reference_channels_of_a_block_over_several_slots() {
    // TS 38.104 Tables A.3-14 and -15: the payload, and the bits over all slots.
    for (scs, symbols, block_slots, payload, bits) in [
        (Scs::Khz15, (A, 14), 2, 552, 2880),
        (Scs::Khz15, (A, 14), 4, 1128, 5760),
        (Scs::Khz30, (A, 14), 2, 552, 2880),
        (Scs::Khz30, (A, 14), 4, 1128, 5760),
        (Scs::Khz60, (B, 10), 2, 368, 1920),
        (Scs::Khz120, (B, 10), 2, 368, 1920),
    ] {
        let all = reference(&over(scs, symbols, block_slots, None), |_| {}).unwrap();
        assert!(all.iter().all(|own| (own.codeword.tbs, own.codeword.code_blocks) == (payload, 1)));
        assert_eq!(all.iter().map(|own| own.codeword.g).sum::<u32>(), bits);
    }
}

#[test]
fn each_slot_of_a_block_goes_on_in_the_buffer_and_its_uci_counts_all_slots() {
    // K' = 568 gives Z_c = 64 and N = 3200, with 72 fillers from 440. A slot has 1440 bits.
    let ue = over(Scs::Khz15, (A, 14), 2, Some(4));
    let all = reference(&ue, |g| g.uci.ack = 4).unwrap();
    let starts =
        Vec::from_iter(all.iter().map(|own| (own.codeword.rv, own.codeword.ldpc.unwrap().k0)));
    let rv_3 = (3, 43 * 64 + 1440 + 72 - 3200);
    assert_eq!(
        starts,
        [(0, 0), (0, 1440 + 72), (2, 1600), (2, 3040), (3, 2752), rv_3, (1, 832), (1, 2272)]
    );
    // 4 bits with a beta of 20, in 720 REs: 4 × 20 × 720 / (640 / 2).
    assert_eq!(all[1].uci.unwrap().ack_res, 180);
    let wide = answer(&ue, Ul0_1, 0..52, |g| g.block.mcs = 9);
    assert_eq!(wide, Err(Refusal::InvalidBlockSlots));
}

#[test]
fn available_slots_leave_out_the_downlink_and_the_ssb() {
    let mut ue = over(Scs::Khz30, (A, 14), 1, Some(4));
    // DDDSU.
    ue.cell.tdd = Some(Tdd::new(Scs::Khz30, TddPattern::new(2500, (3, 10), (1, 2))));
    let from_slot_4 = |ue: &UeConfig| reference(ue, |g| g.slot = 3);
    assert_eq!(slots(from_slot_4(&ue)), [4]);
    uplink(&mut ue).pusch.counts_available_slots = true;
    assert_eq!(slots(from_slot_4(&ue)), [4, 9, 14, 19]);
    assert_eq!(
        Vec::from_iter(from_slot_4(&ue).unwrap().iter().map(|own| own.codeword.rv)),
        [0, 2, 3, 1]
    );
    ue.cell.tdd = Some(Tdd::new(Scs::Khz30, TddPattern::new(2500, (4, 10), (0, 2))));
    assert_eq!(from_slot_4(&ue), Err(Refusal::NoAvailableSlot));

    // Band 78 is unpaired without a pattern too. Block 4 of case C is in slot 2.
    let mut ue = over(Scs::Khz30, (A, 14), 2, None);
    ue.cell.ssb = Some(Ssb::new(SsbCase::C, 0, 1 << 4));
    assert_eq!(slots(reference(&ue, |_| {})), [1, 3]);
    assert!(answer(&ue, Ul0_0, 0..4, |g| g.slot = 1).unwrap().omitted);
}

#[test]
fn dmrs_bundling_hops_by_its_interval() {
    let mut ue = over(Scs::Khz30, (A, 14), 1, Some(12));
    let pusch = &mut uplink(&mut ue).pusch;
    (pusch.hopping, pusch.hop_offsets, pusch.hop_interval) =
        (Some(Hopping::InterSlot), vec![20], 5);
    let all = reference(&ue, |g| g.hopping = true).unwrap();
    assert_eq!(
        Vec::from_iter(all.iter().map(|own| own.rbs()[0])),
        [0, 0, 0, 0, 20, 20, 20, 20, 20, 0, 0, 0]
    );
}

#[test]
fn k_offset_delays_a_pusch_and_msg3_takes_the_cells() {
    let mut ue = cell(Scs::Khz30, 52);
    (ue.cell.k_offset, ue.differential_k_offset) = (43, 10);
    let at = |format, kind| {
        let own = answer(&ue, format, 0..4, |g| (g.sfn, g.rnti_type) = (1022, kind)).unwrap();
        (own.sfn, own.slot)
    };
    // 1 + 2 × 33 slots, and 1 + 2 × 43.
    assert_eq!(
        [at(Ul0_1, RntiType::C), at(Ul0_0, RntiType::Tc), at(Dl1_1, RntiType::C)],
        [(1, 7), (2, 7), (1022, 0)]
    );
}

#[test]
fn a_row_with_a_repetition_number_repeats_within_one_cdm_group() {
    let (mut ue, mut repeated) = (plain(), row(0, A, 2, 12));
    repeated.repetitions = Some(5);
    pdsch(&mut ue).time_allocations = vec![repeated, row(0, A, 2, 12)];
    let rvs = |format, tdra, ports| {
        let all =
            answers(&ue, &grant(&ue, format, 0..4, |g| (g.tdra, g.antenna_ports) = (tdra, ports)))
                .unwrap();
        assert!(!all[0].warnings.contains(Warning::RepeatedLayers));
        Vec::from_iter(all.iter().map(|own| own.codeword.rv))
    };
    // Value 2 is ports 0 and 1, and value 11 ports 0 and 2.
    assert_eq!(rvs(Dl1_1, 0, 2), [0, 2, 3, 1, 0]);
    assert_eq!([rvs(Dl1_1, 1, 2), rvs(Dl1_1, 0, 11), rvs(Dl1_0, 0, 0)], [[0]; 3]);
}

#[test]
fn an_aggregated_pdsch_has_one_layer() {
    let mut ue = plain();
    pdsch(&mut ue).aggregation = 2;
    let warns = |ports| {
        answer(&ue, Dl1_1, 0..4, |g| g.antenna_ports = ports)
            .unwrap()
            .warnings
            .contains(Warning::RepeatedLayers)
    };
    assert_eq!([warns(0), warns(2)], [false, true]);
}

#[test]
fn a_pcell_that_an_scell_schedules_keeps_its_own_search_spaces() {
    let mut ue = plain();
    (ue.scheduling_scs, ue.schedules_itself) = (Some(Scs::Khz30), true);
    let slot = |format, space| {
        answer(&ue, format, 0..4, |g| (g.slot, g.search_space) = (8, space)).unwrap().slot
    };
    assert_eq!([slot(Dl1_0, COMMON), slot(Dl1_1, Some(2)), slot(Dl1_1, Some(3))], [8, 8, 4]);
}

#[test]
fn a_rar_grant_is_later_by_delta_and_has_14_bits_for_its_rbs() {
    let rar = |scs, rbs, (hopping, fdra), mcs| {
        let mut ue = cell(scs, rbs);
        let unused = UplinkAllocation::new(Some(20), A, 27);
        uplink(&mut ue).pusch.time_allocations = vec![unused];
        let own = answer(&ue, Ul0_0, 0..0, |g| {
            (g.rnti_type, g.rar, g.hopping, g.fdra) = (RntiType::Tc, true, hopping, fdra);
            g.block.mcs = mcs;
        })?;
        Ok::<_, Refusal>((own.slot, Vec::from_iter(own.prbs.iter().map(|prb| prb.0))))
    };
    // Row 0 of default table A has K2 = j. 52 RBs read 11 of the bits.
    assert_eq!(rar(Scs::Khz15, 52, (false, 0x3800 | (52 + 7)), 15), Ok((1 + 2, vec![7, 8])));
    // 273 RBs would read 16. The hop's bits stay on top, and 01 is a quarter of the BWP.
    assert_eq!(rar(Scs::Khz30, 273, (true, 1 << 12 | 5), 0), Ok((1 + 3, vec![5, 5 + 68])));
    assert_eq!(rar(Scs::Khz30, 273, (false, 1 << 14), 0), Err(Refusal::InvalidFdra));
    assert_eq!(rar(Scs::Khz30, 273, (false, 0), 16), Err(Refusal::InvalidMcsOrRv));
}

#[test]
fn a_repeated_msg3_splits_its_mcs_field_and_hops_by_slot() {
    let mut ue = plain();
    ue.cell.tdd = Some(Tdd::new(Scs::Khz15, TddPattern::new(5000, (2, 0), (3, 0))));
    let own = uplink(&mut ue);
    (own.msg3_repetitions, own.msg3_mcs[1], own.pusch.hop_interval) = ([1, 2, 4, 16], 9, 4);
    let sent = |rar, mcs| {
        let own = grant(&ue, Ul0_0, 1..2, |g| {
            (g.rnti_type, g.search_space, g.hopping) = (RntiType::Tc, Some(1), true);
            (g.rar, g.msg3_repeated, g.block.mcs) = (rar, true, mcs);
        });
        let all = answers(&ue, &own).unwrap();
        assert!(all.iter().all(|own| own.codeword.rate_x2048 == 2 * 679));
        let first_prb = |own: &Occasion| own.prbs.iter().next().unwrap().0;
        Vec::from_iter(all.iter().map(|own| (own.slot, own.codeword.rv, first_prb(own))))
    };
    // Slots 0, 1, 5 and 6 are downlink, and the odd ones are 26 RBs up.
    assert_eq!(sent(true, 2 << 2 | 1), [(3, 0, 27), (4, 2, 1), (7, 3, 27), (8, 1, 1)]);
    assert_eq!(sent(false, 1 << 3 | 1), [(2, 0, 1), (3, 2, 27)]);
}

#[test]
fn a_repeated_msg3_is_refused_whole_if_a_hop_leaves_the_active_bwp() {
    let mut ue = plain();
    let mut narrow = UplinkBwp::new(1, Scs::Khz15, Crb(0), 28);
    narrow.msg3_repetitions = [2; 4];
    ue.uplink.as_mut().unwrap().bwps.push(narrow);
    ue.bwps.push(ue.bwps[0].clone());
    ue.bwps[1].id = 1;
    // The first slot is even, and the second is 26 RBs up, half of the initial BWP.
    let sent = |first: u16| {
        let own = grant(&ue, Ul0_0, 0..0, |g| {
            (g.rnti_type, g.search_space, g.hopping) = (RntiType::Tc, Some(1), true);
            (g.bwp, g.slot, g.msg3_repeated, g.fdra) = (Some(1), 1, true, first.into());
        });
        let first_prb = |own: &Occasion| own.prbs.iter().next().unwrap().0;
        answers(&ue, &own).map(|all| Vec::from_iter(all.iter().map(|own| first_prb(own))))
    };
    assert_eq!(sent(1), Ok(vec![1, 27]));
    assert_eq!(sent(2), Err(Refusal::OutsideBwp));
}

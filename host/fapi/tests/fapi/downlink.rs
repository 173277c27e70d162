//! `DL_TTI.request`, and `CONFIG.request` before it.

use crate::{only, plain, ptrs, read, write};
use nrgrid_config::{Crb, CsiRs, McsTable, Prb, Scs, SsbCase};
use nrgrid_fapi::{Assumption, Cell, References, Tti, messages};
use nrgrid_grant::allocation::{Allocation, Block, Rbs};
use nrgrid_grant::{CrbSet, Interleaver, Reservation};
use nrgrid_model::Cause;
use nrgrid_pack::Reservations;

const WHOLE: u32 = 51 * 13 * 12;

fn ssb_of(bytes: &[u8], cell: Cell) -> Vec<Reservation> {
    read(bytes, cell).unwrap().remove(0).1.unwrap().reservations
}

fn block(start: u16, rbs: u16, symbols: u16) -> Vec<Reservation> {
    vec![Reservation::Ssb { start: Crb(start), rbs, symbols }]
}

/// TS 38.211 7.4.3.1 and TS 38.213 4.1.
#[test]
fn an_ssb_is_where_its_offsets_and_its_index_say() {
    let (mut own, cell) = (plain(false), Cell::default());
    own.slot = 11;
    // 24 RBs of 15 kHz are 12 of 30. Block 3 of case C is in symbols 8 to 11 of slot 1.
    let on_grid = write::alone(&own, &[write::ssb(3, 24, 0)]);
    assert_eq!(ssb_of(&on_grid, cell), block(12, 20, 0xf00));
    assert_eq!(only(&on_grid).1.occasion.data_res, WHOLE - 20 * 4 * 12);
    assert_eq!(ssb_of(&write::alone(&own, &[write::ssb(3, 24, 6)]), cell), block(12, 21, 0xf00));

    // In case B it starts in symbol 20 of the half frame.
    let fdd = write::config(&[(0x1010, &[1]), (0x100d, &[0])]);
    assert_eq!(ssb_of(&[fdd, on_grid.clone()].concat(), cell), block(12, 20, 0x3c0));

    // Block 1 of case A is in symbols 8 to 11 of 15 kHz, which are 16 to 23 of 30 kHz.
    let mut narrow = cell;
    narrow.ssb_case = Some(SsbCase::A);
    assert_eq!(ssb_of(&write::alone(&own, &[write::ssb(1, 24, 0)]), narrow), block(12, 10, 0x3fc));
    let error = read(&on_grid, narrow).unwrap_err();
    assert_eq!((error.pdu, error.field), (Some(1), "ssbBlockIndex"));

    // In FR2 the offset is in RBs of 60 kHz. Block 16 of case D has n = 5: symbol 144.
    (own.scs, own.slot) = (Scs::Khz120, 10);
    assert_eq!(ssb_of(&write::alone(&own, &[write::ssb(16, 8, 11)]), cell), block(4, 21, 0xf0));
}

/// TS 38.214 5.1.4.2: rate matching around CSI-RS comes from a UE's dedicated configuration.
#[test]
fn csi_rs_is_avoided_by_the_ues_that_can_know_of_it() {
    let (own, mut other) = (plain(false), plain(false));
    other.scs = Scs::Khz15;
    let tracking = CsiRs::new(0, 1, 0b0100, 4);
    let signals = [
        write::csi_rs(&own, &tracking, false),
        write::csi_rs(&other, &CsiRs::new(0, 2, 1, 9), true),
    ];
    let pdus = [0x4601, 0xfffe, 0xffff].map(|rnti| {
        let mut each = own;
        each.rnti = rnti;
        write::pdsch(&each)
    });
    let all = read(&write::tti(false, (0, 0), &[&signals[..], &pdus].concat()), Cell::default());
    let res =
        all.unwrap().into_iter().map(|(pdu, own)| (pdu.place, own.unwrap().occasion.data_res));
    assert_eq!(Vec::from_iter(res), [(2, WHOLE - 51 * 3), (3, WHOLE), (4, WHOLE)]);
}

/// TS 38.211 7.3.1.6: bundles follow the CRB grid, but for SIB1 they start with CORESET 0.
#[test]
fn the_reference_point_aligns_the_bundles() {
    const REFERENCE_POINT: usize = 27;
    let mut own = plain(false);
    (own.bwp_start, own.bwp_size) = (Crb(1), 24);
    own.rbs = Rbs::Interleaved {
        start: 0,
        count: 4,
        interleaver: Interleaver::new(Prb(0), 24, 2, Crb(1)),
    };
    let mut pdu = write::pdsch(&own);
    for (point, order) in [(0, [0, 11, 12, 1]), (1, [0, 1, 12, 13])] {
        pdu.1[REFERENCE_POINT] = point;
        let placed = only(&write::tti(false, (0, 0), std::slice::from_ref(&pdu))).1;
        assert_eq!(Vec::from_iter(placed.occasion.mapping_order()), order.map(Prb));
    }
}

/// TS 38.211 Table 7.3.1.3-1.
#[test]
fn five_layers_are_two_and_three() {
    let (mut own, mut second) = (plain(false), Block::new(4, 980, 9992));
    (own.block.layers, second.layers, own.dmrs.ports, own.dmrs.symbols) = (2, 3, 0x1f, 0b1100);
    own.second_block = Some(second);
    let placed = only(&write::alone(&own, &[])).1.occasion;
    let numbers = Vec::from_iter(placed.codewords().map(|own| (own.layers, own.tbs, own.g)));
    assert_eq!(numbers, [(2, 4224, 51 * 144 * 2 * 2), (3, 9992, 51 * 144 * 4 * 3)]);
}

/// TS 38.212 5.4.2.1: 4 layers of 256QAM on 66 and on 273 PRBs.
#[test]
fn tbs_lbrm_is_from_the_cell_or_the_carrier_or_the_bwp() {
    let mut own = plain(false);
    own.mcs_table = McsTable::Qam256;
    let bytes = write::alone(&own, &[]);
    let limit = |bytes: &[u8], cell| {
        let pdu = read(bytes, cell).unwrap()[0].0;
        (pdu.allocation.tbs_lbrm, pdu.assumed.contains(Assumption::TbsLbrm))
    };
    let mut cell = Cell::default();
    assert_eq!(limit(&bytes, cell), (Some(303_240), true));
    for sizes in [&[0, 0, 17, 1, 0, 0, 0, 0, 0, 0][..], &[17, 1]] {
        let configured = [write::config(&[(0x1001, &[100, 0]), (0x1004, sizes)]), bytes.clone()];
        assert_eq!(limit(&configured.concat(), cell), (Some(1_277_992), true));
    }
    cell.tbs_lbrm = Some(27_656);
    assert_eq!(limit(&bytes, cell), (Some(27_656), false));
}

#[test]
fn openairinterface_has_its_own_densities_and_a_tail() {
    let mut own = plain(false);
    own.ptrs = Some(ptrs((2, 4), 1, None));
    let (kind, mut fields) = write::pdsch(&own);
    let ptrs = fields.len() - 12;
    (fields[ptrs], fields[ptrs + 2]) = (0, 4);
    // In bits as it sends it, in bytes as it names it, and with further fields after it.
    for (size, more) in [(1_277_992, 0), (159_749u32, 0), (1_277_992, 3)] {
        let pdu = [&fields[..], &[2], &size.to_le_bytes(), &vec![1; more]].concat();
        let (pdu, placed) = only(&write::tti(false, (0, 0), &[(kind, pdu)]));
        assert_eq!((pdu.allocation.ptrs, pdu.allocation.tbs_lbrm), (own.ptrs, Some(1_277_992)));
        assert_eq!(placed.occasion.codeword.base_graph, 2);
        let mut expected = vec![Assumption::NoPatterns, Assumption::OaiPtrs, Assumption::OaiTail];
        expected.extend((more > 0).then_some(Assumption::UnreadBytes));
        assert_eq!(Vec::from_iter(pdu.assumed.iter()), expected);
    }

    // Its CONFIG.request is a byte short.
    let mut short = write::config(&[(0x100d, &[0])]);
    (short[4], _) = (short[4] - 1, short.pop());
    let with_ssb = write::alone(&plain(false), &[write::ssb(0, 0, 0)]);
    assert_eq!(ssb_of(&[short, with_ssb].concat(), Cell::default()), block(0, 20, 0xf0));
}

#[test]
fn a_header_may_have_several_messages() {
    let (one, indication) = (write::alone(&plain(false), &[]), write::message(0x82, &[0; 4]));
    let bytes = [&[3, 9], &one[2..], &indication[2..], &one[2..], &one].concat();
    let found =
        Vec::from_iter(messages(&bytes).map(|own| own.map(|own| (own.handle, own.id)).unwrap()));
    assert_eq!(found, [(9, 0x80), (9, 0x82), (9, 0x80), (0, 0x80)]);
}

#[test]
fn references_choose_what_a_pdsch_avoids() {
    let (mut own, cell) = (plain(false), Cell::default());
    own.bwp_start = Crb(4);
    let resources = [9, 13].map(|symbol| write::csi_rs(&own, &CsiRs::new(0, 4, 1, symbol), true));
    let others = [write::ssb(0, 8, 0), write::ssb(1, 8, 0), write::pdcch(&own, &[(0, 2), (8, 4)])];
    let bytes = write::alone(&own, &[&others[..], &resources].concat());
    let tti = Tti::new(&messages(&bytes).next().unwrap().unwrap()).unwrap().unwrap();
    let rbs = CrbSet::from_offsets(Crb(50), 0..2).unwrap();
    let configured = [1 << 6, 1 << 7].map(|symbols| Reservation::Pattern { rbs, symbols });
    let by_value = [Reservation::Coreset { rbs, symbols: 0b11000 }];

    let (mut references, mut slot) = (References::default(), Reservations::new());
    (references.ssb_pdus, references.csi_rs_pdus, references.pdcch) = (&[1], &[1], Some((0, 1)));
    (references.configured, references.by_reference, references.by_value) =
        (&configured, &[0b10], &by_value);
    let mut pdsch: Allocation = tti.pdus(&cell).next().unwrap().unwrap().allocation;
    slot.push(configured[0]).unwrap();
    tti.refer(&cell, &references, (&mut slot, 20), &mut pdsch).unwrap();
    let grid = nrgrid_model::resolve_allocation(&pdsch, slot.iter()).unwrap().grid;
    let causes = [Cause::Ssb, Cause::ZpCsiRs, Cause::Pdcch, Cause::Pattern, Cause::Coreset];
    assert_eq!(causes.map(|cause| grid.count(cause)), [20 * 4 * 12, 51 * 4, 4 * 6 * 12, 24, 48]);
    // The CORESET starts at CRB 6, and has 3 RBs for each CCE: CCE 8 is CRB 30, which is PRB 26.
    let edges = [(25, 0), (26, 0), (37, 1), (38, 1), (46, 7), (0, 8), (0, 13)];
    let expected = [
        Cause::Data,
        Cause::Pdcch,
        Cause::Pdcch,
        Cause::Data,
        Cause::Pattern,
        Cause::Ssb,
        Cause::ZpCsiRs,
    ];
    assert_eq!(edges.map(|(prb, symbol)| grid.cause(Prb(prb), symbol, 0)), expected);

    references.csi_rs_pdus = &[2];
    let error = tti.refer(&cell, &references, (&mut slot, 21), &mut pdsch).unwrap_err();
    assert_eq!(error.to_string(), "a reference to a CSI-RS is 2: the message has no such PDU");
}

//! `UL_TTI.request`.

use crate::{only, plain, ptrs, read, write};
use nrgrid_config::{McsTable, Prb};
use nrgrid_fapi::{Assumption, Cell};
use nrgrid_grant::allocation::{Allocation, Block, Ptrs, Rbs, Uci};
use nrgrid_grant::{CodeBlockGroups, Refusal, UciBits};
use nrgrid_model::{Cause, Resolved};

/// 10 RBs, with DM-RS in symbols 2 and 11: 1,440 data REs.
fn narrow() -> Allocation {
    let mut own = plain(true);
    (own.rbs, own.dmrs.symbols) = (Rbs::Run { start: Prb(5), count: 10 }, 0x804);
    own.block = Block::new(2, 1358, 1928);
    own
}

fn ptrs_in(placed: &Resolved, symbol: u8) -> Vec<u16> {
    let is_ptrs = |&k: &u16| placed.grid.cause(Prb(k / 12), symbol, (k % 12) as u8) == Cause::Ptrs;
    (0..51 * 12).filter(is_ptrs).collect()
}

/// TS 38.104 Table A.4-2, G-FR1-A4-14: 273 RBs of 16QAM at 658/1024. The bytes are written out, so
/// that they do not depend on this suite's writer.
#[test]
fn a_reference_channel_has_its_numbers() {
    let pdu = [
        &[1, 0, 0x01, 0x46, 0x78, 0x56, 0x34, 0x12][..], // data; the RNTI; the handle
        &[0x11, 1, 0, 0, 1, 0],                          // 273 RBs at 30 kHz
        &[0xb4, 0x19, 4, 16, 0, 1, 0xf4, 1, 1], // 658.0, Qm 4; no precoding; n_ID 500; a layer
        &[0x04, 0x08, 0, 0x2c, 1, 0, 0, 1, 2, 1, 0], // DM-RS in 2 and 11; N_ID 300; n_SCID 1
        &[1],
        &[0; 36],
        &[0, 0, 0x11, 1, 0, 0, 0xe4, 0x0c, 0, 0, 14], // all RBs and symbols
        &[2, 5, 1, 0x05, 0x31, 0, 0, 0, 0],           // RV 2; 12,549 bytes
        &[1, 0, 0x11, 1, 2, 1, 0, 2, 0],              // a PRG with two beams
    ];
    let prach = (0, vec![0; 13]);
    let (pdu, placed) = only(&write::tti(true, (9, 19), &[prach, (1, pdu.concat())]));
    assert_eq!((pdu.place, pdu.handle), (1, 0x1234_5678));
    assert_eq!(
        Vec::from_iter(pdu.assumed.iter()),
        [Assumption::BaseGraph, Assumption::WholeBuffer]
    );
    let (own, ldpc) = (placed.occasion.codeword, placed.occasion.codeword.ldpc.unwrap());
    assert_eq!(
        (placed.occasion.data_res, own.tbs, own.g, own.code_blocks),
        (39_312, 100_392, 157_248, 12)
    );
    // TS 38.212 5.4.2.1 and TS 38.211 6.3.1.1.
    assert_eq!((ldpc.k - ldpc.filler, ldpc.n_cb, ldpc.k0), (8392, 66 * 384, 33 * 384));
    assert_eq!(own.c_init, Some((0x4601 << 15) + 500));
    // TS 38.211 6.4.1.1.1.1.
    let seed = ((14 * 19 + 2 + 1) * 601u64 * (1 << 17) + 601) % (1 << 31);
    assert_eq!(placed.occasion.dmrs_c_init(2, 0), Some(seed as u32));
}

/// TS 38.212 6.3.2.4.1: with K = 2,080, Q' = ⌈(O + L) β 1440 / 2080⌉.
#[test]
fn uci_takes_its_share() {
    let mut own = narrow();
    // β is 5, 2 and 1.25; 20 bits have a CRC of 11, and 12 one of 6.
    own.uci = Some(Uci::new(UciBits::new(4, 20, 12), [5, 5, 1], 3));
    let uci = only(&write::alone(&own, &[])).1.occasion.uci.unwrap();
    assert_eq!((uci.ack_res, uci.csi1_res, uci.csi2_res), (14, 43, 16));
    assert_eq!(uci.g_ulsch, 2 * (1440 - 14 - 43 - 16));

    // Without UL-SCH, Q' = ⌈(O + L) β / (R Qm)⌉, and the last part has the rest.
    own.block.tbs = 0;
    let placed = only(&write::alone(&own, &[])).1.occasion;
    let uci = placed.uci.unwrap();
    assert_eq!((uci.ack_res, uci.csi1_res, uci.csi2_res, uci.g_ulsch), (16, 47, 1440 - 63, 0));
    assert_eq!(placed.codeword.ldpc, None);
}

/// TS 38.211 6.4.1.2.2.1: the RNTI is odd, so with K = 4 and 10 RBs the first RB is 1.
#[test]
fn two_ptrs_ports_take_the_subcarriers_that_the_pdu_names() {
    let mut own = narrow();
    (own.block.layers, own.dmrs.ports) = (2, 0b101);
    own.ptrs = Some(ptrs((4, 4), 1, Some(2)));
    let (kind, mut fields) = write::pusch(&own);
    let ports = fields.len() - 17;
    assert_eq!(fields[ports..][..11], [2, 1, 0, 0, 2, 2, 0, 2, 3, 2, 1]);
    let placed = only(&write::alone(&own, &[])).1;
    assert_eq!(placed.occasion.ptrs_symbols, 1 | 1 << 6 | 1 << 10);
    assert_eq!(ptrs_in(&placed, 6), [74, 75, 122, 123, 170, 171]);

    // OpenAirInterface's 2 is `offset10`, which is subcarrier 6 of port 0.
    fields[ports + 10] = 4;
    assert_eq!(ptrs_in(&only(&write::tti(true, (0, 0), &[(kind, fields)])).1, 6), [78, 126, 174]);
}

/// TS 38.211 Table 6.4.1.2.2.2-1: two groups of 2 lie at ⌊M/4⌋ - 1 and 3⌊M/4⌋ - 1, of M = 120.
#[test]
fn transform_precoding_has_its_own_ptrs_and_identity() {
    let mut own = narrow();
    (own.transform_precoding, own.mcs_table, own.dmrs.identity) =
        (true, McsTable::PrecodedQam64, Some(77));
    own.ptrs = Some(Ptrs::Samples { time_density: 2, groups: 2, samples: 2 });
    let placed = only(&write::alone(&own, &[])).1;
    assert_eq!(ptrs_in(&placed, 4), [29, 30, 89, 90].map(|m| 60 + m));
    assert_eq!(ptrs_in(&placed, 3), []);
    let sequence = placed.occasion.dmrs_sequence.unwrap();
    assert_eq!((sequence.identity, sequence.c_init), (77, None));
}

/// TS 38.214 6.3.1.
#[test]
fn a_pusch_hops_by_the_offset_that_is_given() {
    let (mut own, mut cell) = (narrow(), Cell::default());
    own.rbs = Rbs::Hopping { starts: [Prb(30), Prb(0)], count: 10 };
    let (pdu, result) = read(&write::alone(&own, &[]), cell).unwrap().remove(0);
    assert_eq!(
        (pdu.fault.unwrap().field, result.unwrap_err()),
        ("FrequencyHopping", Refusal::InvalidRbs)
    );
    cell.hop_offset = Some(25);
    let hops =
        read(&write::alone(&own, &[]), cell).unwrap().remove(0).1.unwrap().occasion.hops.unwrap();
    assert_eq!((hops.first_prbs, hops.second_symbol), ([Prb(30), Prb(4)], 7));
}

/// TS 38.214 6.1.5.1: 5 blocks in 4 groups are 2, 1, 1 and 1.
#[test]
fn a_retransmission_has_the_blocks_that_are_present() {
    let mut own = plain(true);
    own.block = Block::new(6, 1896, 40_976);
    own.block.groups = Some(CodeBlockGroups::new(4, 0b0101));
    let codeword = only(&write::alone(&own, &[])).1.occasion.codeword;
    let each = 51 * 13 * 12 * 6 / 3;
    assert_eq!(Vec::from_iter(codeword.block_bits()), [each, each, 0, each, 0]);
}

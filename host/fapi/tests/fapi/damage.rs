//! Messages that are cut short, inconsistent or random.

use crate::{plain, ptrs, read, write};
use nrgrid_config::CsiRs;
use nrgrid_fapi::Cell;
use nrgrid_grant::allocation::Uci;
use nrgrid_grant::{Refusal, UciBits};

/// Where the first PDU's fields start in a `DL_TTI.request`.
const FIELDS: usize = 18;

/// A message of each kind, with every optional part.
fn samples() -> [Vec<u8>; 3] {
    let (mut down, mut up) = (plain(false), plain(true));
    down.ptrs = Some(ptrs((1, 2), 0, None));
    (up.ptrs, up.uci) = (down.ptrs, Some(Uci::new(UciBits::new(2, 9, 0), [4; 3], 3)));
    let others = [write::csi_rs(&down, &CsiRs::new(0, 4, 1, 12), true), write::ssb(1, 20, 2)];
    [
        write::config(&[(0x1010, &[1]), (0x1004, &[51; 10])]),
        write::alone(&down, &others),
        write::alone(&up, &[]),
    ]
}

#[test]
fn a_message_that_ends_anywhere_early_is_truncated() {
    for sample in samples() {
        for length in 1..sample.len() {
            let error = read(&sample[..length], Cell::default()).unwrap_err().to_string();
            assert!(error.contains("truncated"), "{length}: {error}");
        }
    }
}

#[test]
fn a_pdu_that_ends_anywhere_early_is_truncated() {
    for (uplink, (kind, fields)) in
        [(false, write::pdsch(&plain(false))), (true, write::pusch(&plain(true)))]
    {
        for length in 0..fields.len() {
            let bytes = write::tti(uplink, (0, 0), &[(kind, fields[..length].into())]);
            let error = read(&bytes, Cell::default()).unwrap_err().to_string();
            assert!(error.starts_with("PDU 0: it is truncated in "), "{length}: {error}");
        }
    }
}

#[test]
fn an_inconsistent_message_names_its_field() {
    let [_, sample, _] = samples();
    let csi_rs = FIELDS + usize::from(sample[16]);
    for (at, value, expected) in [
        (0, 0, "the header's number of messages is 0: it must be 1 or more"),
        (12, 4, "nPDUs is 4: the message has fewer"),
        (12, 2, "nPDUs is 2: the message has bytes beyond them"),
        (13, 1, "it is truncated in nUe"),
        (14, 9, "PDU 0: PDUType is 9: SCF 222.10.02 has 0 to 3"),
        (16, 3, "PDU 0: PDUSize is 3: it must count its own head of 4"),
        (16, 255, "PDU 0: PDUSize is 255: the message ends before the PDU does"),
        (csi_rs + 11, 19, "PDU 1: Row is 19: it must be 1 to 18"),
        (csi_rs + 12, 3, "PDU 1: FreqDomain is 3: its Row has another length or number of bits"),
        (csi_rs + 14, 14, "PDU 1: SymbL0 is 14: the resource leaves the slot"),
        (csi_rs + 16, 0, "PDU 1: CDMType is 0: its Row has another"),
    ] {
        let mut bytes = sample.clone();
        bytes[at] = value;
        assert_eq!(read(&bytes, Cell::default()).unwrap_err().to_string(), expected);
    }
}

#[test]
fn a_wrong_value_refuses_its_pdu_alone() {
    let good = write::pdsch(&plain(false));
    for (at, value, field, refusal) in [
        (10, 7, Some("SubcarrierSpacing"), Refusal::InvalidBwp),
        (11, 1, Some("CyclicPrefix"), Refusal::InvalidBwp),
        (12, 3, Some("NrOfCodewords"), Refusal::InvalidLayers),
        (15, 3, None, Refusal::InvalidQm),
        (17, 4, Some("mcsTable"), Refusal::InvalidQm),
        (22, 255, None, Refusal::InvalidTbs),
        (30, 2, Some("dmrsConfigType"), Refusal::InvalidDmrsPorts),
        (33, 2, Some("SCID"), Refusal::InvalidScramblingId),
        (37, 2, Some("resourceAlloc"), Refusal::InvalidRbs),
        (76, 52, None, Refusal::InvalidRbs),
        (80, 15, None, Refusal::InvalidSymbols),
    ] {
        let mut bad = good.clone();
        bad.1[at] = value;
        let all =
            read(&write::tti(false, (0, 0), &[good.clone(), bad, good.clone()]), Cell::default())
                .unwrap();
        let outcomes = all
            .iter()
            .map(|(pdu, own)| (pdu.fault.map(|own| own.field), own.as_ref().err().copied()));
        assert_eq!(Vec::from_iter(outcomes), [(None, None), (field, Some(refusal)), (None, None)]);
    }
}

/// Nothing panics, and a PDU with a fault is never answered.
#[test]
fn random_damage_gives_a_result_a_refusal_or_an_error() {
    let (mut random, whole) = (fastrand::Rng::with_seed(222), samples().concat());
    let (mut answered, mut refused, mut unusable) = (0, 0, 0);
    for _ in 0..3000 {
        let mut bytes = whole.clone();
        for _ in 0..random.usize(1..5) {
            let values = [0, 1, 2, 4, 255, random.u8(..16), random.u8(..)];
            bytes[random.usize(..whole.len())] = random.choice(values).unwrap();
        }
        let all = read(&bytes, Cell::default()).inspect_err(|_| unusable += 1);
        for (pdu, result) in all.unwrap_or_default() {
            assert!(pdu.fault.is_none() || result.is_err(), "{pdu:?}");
            *if result.is_ok() { &mut answered } else { &mut refused } += 1;
        }
    }
    assert!(
        [answered, refused, unusable].iter().all(|&count| count > 300),
        "{answered} {refused} {unusable}"
    );
}

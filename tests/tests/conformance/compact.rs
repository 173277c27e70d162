//! DCI 0_2: TS 38.212 7.3.1.1.3 and TS 38.214 6.1.

use crate::configured::with_uplink;
use nrgrid::DciFormat::*;
use nrgrid::dci::{Field, Layout};
use nrgrid::*;
use nrgrid_tests::fixture::*;

const COMPACT: &str = r#""pusch-Config": {"setup": {"resourceAllocation": "resourceAllocationType1",
    "harq-ProcessNumberSizeDCI-0-2-r16": 2, "numberOfBitsForRV-DCI-0-2-r16": 1,
    "mcs-TableDCI-0-2-r16": "qam256", "resourceAllocationType1GranularityDCI-0-2-r16": "n8",
    "dmrs-UplinkForPUSCH-MappingTypeB-DCI-0-2-r16": {"setup": {"dmrs-AdditionalPosition": "pos0"}},
    "frequencyHoppingDCI-0-2-r16": {"pusch-RepTypeA": "interSlot"},
    "frequencyHoppingOffsetListsDCI-0-2-r16": {"setup": [10, 20]},
    "pusch-TimeDomainAllocationListDCI-0-2-r16": {"setup": [{"k2-r16": 1, "puschAllocationList-r16": [
        {"mappingType-r16": "typeB", "startSymbolAndLength-r16": 88, "numberOfRepetitions-r16": "n2"}]}]}}}"#;

#[test]
fn dci_0_2_has_its_own_parameters() {
    let ue = with_uplink(COMPACT);
    // 52 RBs are 7 groups, so the field has 5 bits: the second offset, then group 2 alone.
    let own = grant(&ue, Ul0_2, 0..0, |g| {
        (g.hopping, g.fdra, g.block) = (true, 1 << 4 | 2, TransportBlock::new(27, 1));
    });
    let all = answers(&ue, &own).unwrap();
    let seen = Vec::from_iter(all.iter().map(|own| (own.slot, own.rbs()[0], own.codeword.rv)));
    assert_eq!(seen, [(1, 16 + 20, 3), (2, 16, 1)]);
    // SLIV 88 is S = 4 and L = 7. Port 0 leaves 78 REs in each of 8 RBs: N_info is 4621.5.
    assert_eq!((all[0].dmrs(), all[0].codeword.qm, all[0].codeword.tbs), (vec![4], 8, 4608));
    // The last group has 4 RBs, and DCI 0_1 keeps its own list and table.
    assert_eq!(answer(&ue, Ul0_2, 0..0, |g| g.fdra = 6).unwrap().rbs(), [48, 49, 50, 51]);
    let full = answer(&ue, Ul0_1, 0..4, |g| g.block.mcs = 27).unwrap();
    assert_eq!((full.slot, full.codeword.qm), (3, 6));
    assert_eq!(answer(&plain(), Ul0_2, 0..0, |_| {}), Err(Refusal::UnconfiguredFormat));
}

#[test]
fn the_payload_of_dci_0_2() {
    let ue = with_uplink(COMPACT);
    let mut own = Grant::new(Ul0_2, 0, 0);
    let layout = Layout::new(&ue, &own).unwrap();
    // Identifier 1, RBs 5, hopping 1, MCS 5, NDI 1, RV 1, HARQ 2, TPC 2 and UL-SCH 1.
    let last = layout.spans().last().unwrap();
    assert_eq!((last.field, last.first), (Field::Padding, 19));
    // There are too many sizes, so step 4B pads it.
    assert_eq!(layout.bits(), Layout::new(&ue, &Grant::new(Dl1_2, 0, 0)).unwrap().bits());
    layout.unpack(&[0b0100_1011, 0b1011_0110, 0b0110_0000, 0, 0], None, &mut own).unwrap();
    assert_eq!((own.fdra, own.hopping, own.block), (18, true, TransportBlock::new(27, 1)));
    assert_eq!((own.harq, own.csi_only), (2, false));
}

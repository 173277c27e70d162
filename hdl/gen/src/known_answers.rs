//! The firmware's self-test: contexts and descriptors of the example cell, and a digest of what the
//! model makes of each grant.

use crate::text::{banner, put, wrap};
use nrgrid_abi::layout::Field;
use nrgrid_abi::queue::{CodewordResult, Completion, Descriptor, set_mask_subcarriers};
use nrgrid_abi::registers::ContextCommand;
use nrgrid_abi::{RBS_PER_BEAT, Word};
use nrgrid_config::view::{Kind, View};
use nrgrid_config::{Prb, UeConfig, derived};
use nrgrid_grant::{DciFormat, Grant, Identities, Pdcch};
use nrgrid_model::Resolved;
use nrgrid_tables::numerology::SYMBOLS;

const DIGEST_ROTATION: u32 = 5;
const RING_LOG2: u32 = 6;
/// Each context, and then the ring, has this much of the memory that the firmware plays.
const REGION_BYTES: usize = 0x2000;
/// By context id.
const KINDS: [Kind; 2] = [Kind::Unicast, Kind::Uplink];

/// Every MCS of the first table on a few RBs, the whole band in slots with each source, and a PUSCH.
fn grants(ue: &UeConfig) -> Vec<Grant> {
    let grant = |format, slot, (start, count), (mcs, ports)| {
        let mut grant = Grant::new(format, 0, slot);
        grant.fdra = grant.fdra_for(ue, start, count).expect("the RBs are in the BWP");
        (grant.block.mcs, grant.antenna_ports, grant.pdcch) = (mcs, ports, Some(Pdcch::new(0, 4)));
        grant
    };
    let narrow = (0..29).map(|mcs| {
        grant(
            DciFormat::Dl1_1,
            u16::from(mcs) % 4,
            (mcs.into(), 1 + u16::from(mcs) % 5),
            (mcs, mcs % 12),
        )
    });
    let wide = [
        grant(DciFormat::Dl1_1, 1, (0, 52), (16, 3)),
        grant(DciFormat::Dl1_1, 2, (0, 52), (27, 10)),
    ];
    narrow
        .chain(wide)
        .chain([
            grant(DciFormat::Dl1_0, 3, (40, 12), (9, 0)),
            grant(DciFormat::Ul0_1, 0, (4, 20), (12, 2)),
        ])
        .collect()
}

fn parts(words: &[Word]) -> impl Iterator<Item = u32> {
    words.as_flattened().iter().flat_map(|&pair| [pair as u32, (pair >> 32) as u32])
}

/// Of the mask's beats and the completion, which has the tag 0.
fn digest(Resolved { occasion, grid, .. }: &Resolved, sequence_number: u16) -> u32 {
    let beats: Vec<_> = occasion.prbs.iter().map(|prb| usize::from(prb.0) / RBS_PER_BEAT).collect();
    let mut words = Vec::new();
    for beat in beats[0]..=beats[beats.len() - 1] {
        let mut word = Word::default();
        for (rb, symbol) in
            (0..RBS_PER_BEAT).flat_map(|rb| (0..SYMBOLS).map(move |symbol| (rb, symbol)))
        {
            set_mask_subcarriers(
                &mut word,
                rb,
                symbol,
                grid.data(Prb((beat * RBS_PER_BEAT + rb) as u16), symbol as u8),
            );
        }
        words.push(word);
    }
    let own = occasion.codeword;
    let (rate, base_graph_2) = (own.rate_x2048, own.base_graph == 2);
    let codeword = CodewordResult {
        qm: own.qm,
        rate,
        layers: own.layers,
        tbs: own.tbs,
        g: own.g,
        rv: own.rv,
        base_graph_2,
        code_blocks: own.code_blocks,
    };
    let completion = Completion {
        sequence_number,
        last: true,
        warnings: occasion.warnings.iter().map(|warning| 1 << warning as u8).sum(),
        data_res: occasion.data_res as u16,
        mcs_table: own.mcs_table as u8,
        codewords: [codeword, CodewordResult::ZERO],
        phase: true,
        ..Completion::ZERO
    };
    words.push(completion.encode());
    parts(&words)
        .fold(0, |digest: u32, part| digest.rotate_left(DIGEST_ROTATION).wrapping_add(part))
}

pub fn generate() -> String {
    let mut state = nrgrid_rrc::RrcState::default();
    state
        .apply(include_bytes!("../../../host/cli/example/rrc.json"))
        .expect("the example is valid");
    let ue = state.configuration(&Default::default()).expect("the example is valid").ue;

    let (mut regions, mut contexts) = (Vec::new(), Vec::new());
    for (id, kind) in (0..).zip(KINDS) {
        let view = View::new(&ue, None, kind).expect("the example has both links");
        for (is_profile, image) in [
            (false, nrgrid_pack::cell(&view)),
            (true, nrgrid_pack::profile(&view).expect("the example fits")),
        ] {
            let [command] = ContextCommand { id, is_profile, words: image.len() as u8 }.encode();
            contexts.push(format!("{{{:#x}, {command:#x}}},", regions.len() * REGION_BYTES));
            regions.push(image);
        }
    }
    let (mut descriptors, mut digests) = (Vec::new(), Vec::new());
    for (number, grant) in (0..).zip(grants(&ue)) {
        let (id, space) = (
            u8::from(grant.format.is_uplink()),
            derived::default_search_space(&ue.bwps[0], grant.format),
        );
        let fields =
            nrgrid_pack::descriptor(&grant, Identities::of(&ue).for_grant(&ue, &grant), space);
        descriptors.push(
            Descriptor { cell_id: id, profile_id: id.into(), return_mask: true, ..fields }.encode(),
        );
        let resolved = nrgrid_model::resolve(&ue, &grant).remove(0).expect("the grant is valid");
        digests.push(format!("{:#x},", digest(&resolved, number)));
    }

    let mut out = banner("The known answers of the self-test.", "the model");
    put!(out, "#define DIGEST_ROTATION {DIGEST_ROTATION}\n#define RING_LOG2 {RING_LOG2}");
    put!(
        out,
        "#define DESCRIPTORS_ADDRESS {:#x}\n\nstruct context {{\n  uint32_t address, command;\n}};",
        regions.len() * REGION_BYTES
    );
    regions.push(descriptors);
    let placed = regions
        .iter()
        .enumerate()
        .flat_map(|(index, words)| (index * REGION_BYTES / 4..).zip(parts(words)));
    let memory: Vec<_> =
        placed.filter(|&(_, value)| value != 0).chain([(u16::MAX.into(), 0)]).collect();
    let mut array = |declaration: &str, items: Vec<String>| {
        put!(out, "\nstatic const {declaration}[] = {{\n{}}};", wrap("    ", items))
    };
    array("struct context contexts", contexts);
    array("uint32_t digests", digests);
    array("uint16_t memory_places", memory.iter().map(|(place, _)| format!("{place},")).collect());
    array(
        "uint32_t memory_values",
        memory.iter().map(|(_, value)| format!("{value:#x},")).collect(),
    );
    out
}

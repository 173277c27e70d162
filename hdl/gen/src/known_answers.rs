//! The firmware's self-test: the vectors as C arrays, with a digest for each result.

use crate::text::{banner, put, wrap};
use crate::vectors::Vectors;
use nrgrid_abi::Word;

const DIGEST_ROTATION: u32 = 5;
const RING_LOG2: u32 = 6;
/// Each context, and then the ring, has this much of the memory that the firmware plays.
const REGION_BYTES: usize = 0x2000;

fn parts(words: &[Word]) -> impl Iterator<Item = u32> {
    words.as_flattened().iter().flat_map(|&pair| [pair as u32, (pair >> 32) as u32])
}

pub fn generate() -> String {
    let Vectors { contexts, grants } = Vectors::new();
    let descriptors: Vec<Word> = grants.iter().map(|grant| grant.0).collect();
    let regions = contexts.iter().map(|context| &context.1).chain([&descriptors]);
    let placed = regions
        .enumerate()
        .flat_map(|(index, words)| (index * REGION_BYTES / 4..).zip(parts(words)));
    let memory: Vec<_> =
        placed.filter(|&(_, value)| value != 0).chain([(u16::MAX.into(), 0)]).collect();
    let digest = |words| {
        parts(words)
            .fold(0, |digest: u32, part| digest.rotate_left(DIGEST_ROTATION).wrapping_add(part))
    };

    let mut out = banner("The known answers of the self-test.", "the model");
    put!(out, "#define DIGEST_ROTATION {DIGEST_ROTATION}\n#define RING_LOG2 {RING_LOG2}");
    put!(
        out,
        "#define DESCRIPTORS_ADDRESS {:#x}\n\nstruct context {{\n  uint32_t address, command;\n}};",
        contexts.len() * REGION_BYTES
    );
    let mut array = |declaration: &str, items: Vec<String>| {
        put!(out, "\nstatic const {declaration}[] = {{\n{}}};", wrap("    ", items))
    };
    array(
        "struct context contexts",
        (0..)
            .zip(&contexts)
            .map(|(index, own)| format!("{{{:#x}, {:#x}}},", index * REGION_BYTES, own.0))
            .collect(),
    );
    array(
        "uint32_t digests",
        grants.iter().map(|grant| format!("{:#x},", digest(&grant.1))).collect(),
    );
    array("uint16_t memory_places", memory.iter().map(|(place, _)| format!("{place},")).collect());
    array(
        "uint32_t memory_values",
        memory.iter().map(|(_, value)| format!("{value:#x},")).collect(),
    );
    out
}

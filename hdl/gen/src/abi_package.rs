//! `nrgrid_abi_pkg`: the codes, layouts and sections of the ABI.

use crate::text::{banner, camel, comment, put, snake, vector};
use nrgrid_abi::context::{
    CELL_SECTIONS, CELL_WORDS, PROFILE_SECTIONS, PROFILE_WORDS, PageEntry, SectionInfo,
};
use nrgrid_abi::layout::{Field, FieldInfo, Layout};
use nrgrid_abi::queue::{
    Completion, Descriptor, Extension, Placement, RECORD_WORDS, RecordHeader, RowWord, SlotWord,
    UciResult,
};
use nrgrid_abi::{pool, queue, registers};
use nrgrid_tables::code_set::CodeSet;
use nrgrid_tables::codes::Warning;

/// Every layout that `roots` reach, each after those that it contains.
pub fn with_parts(roots: impl IntoIterator<Item = &'static Layout>) -> Vec<&'static Layout> {
    let mut all: Vec<&Layout> = Vec::new();
    for root in roots {
        for layout in with_parts(root.fields.iter().filter_map(|f| f.layout).collect::<Vec<_>>())
            .into_iter()
            .chain([root])
        {
            if all.iter().all(|known| known.name != layout.name) {
                all.push(layout);
            }
        }
    }
    all
}

pub const QUEUE_LAYOUTS: [&Layout; 8] = [
    &Descriptor::INFO,
    &Extension::INFO,
    &Placement::INFO,
    &SlotWord::INFO,
    &RecordHeader::INFO,
    &UciResult::INFO,
    &RowWord::INFO,
    &Completion::INFO,
];

pub fn context_layouts() -> impl Iterator<Item = &'static Layout> {
    let entries = CELL_SECTIONS.iter().chain(PROFILE_SECTIONS).map(|section| section.layout);
    [&PageEntry::INFO].into_iter().chain(entries)
}

pub fn register_layouts() -> impl Iterator<Item = &'static Layout> {
    registers::GLOBAL
        .iter()
        .chain(registers::QUEUE)
        .filter_map(|register| register.layout)
        .chain([&registers::QueueWatch::INFO, &registers::CoreWatch::INFO])
}

fn layouts() -> Vec<&'static Layout> {
    with_parts(QUEUE_LAYOUTS.into_iter().chain(context_layouts()).chain(register_layouts()))
}

pub fn code_sets() -> Vec<&'static CodeSet> {
    let fields = layouts().into_iter().flat_map(|layout| layout.fields);
    let mut sets: Vec<_> = fields.filter_map(|field| field.codes).chain([&Warning::SET]).collect();
    sets.sort_by_key(|set| set.name);
    sets.dedup_by_key(|set| set.name);
    sets
}

pub fn generate() -> String {
    let mut out = banner("The card's ABI; docs/registers.md describes it.", "host/abi");
    put!(out, "package nrgrid_abi_pkg;\n");
    for (name, value) in [
        ("WordBits", nrgrid_abi::WORD_BITS),
        ("WordBytes", nrgrid_abi::WORD_BYTES),
        ("Alignment", nrgrid_abi::ALIGNMENT),
        ("RbsPerBeat", nrgrid_abi::RBS_PER_BEAT),
        ("MaxBeats", nrgrid_abi::MAX_BEATS),
        ("PrbBits", nrgrid_abi::PRB_BITS),
        ("RecordWords", RECORD_WORDS),
        ("SlotWords", queue::SLOT_WORDS),
        ("HopShift", nrgrid_abi::context::HOP_SHIFT as usize),
        ("CellListWords", pool::list_words(CELL_WORDS)),
        ("ProfileListWords", pool::list_words(PROFILE_WORDS)),
        ("ShareContexts", pool::SHARE_CONTEXTS),
        ("FullContexts", pool::FULL_CONTEXTS),
        ("MaxPages", pool::MAX_PAGES),
        ("MinRingLog2", queue::MIN_RING_LOG2.into()),
        ("MaxRingLog2", queue::MAX_RING_LOG2.into()),
        ("BlockBytes", registers::BLOCK_BYTES as usize),
    ] {
        put!(out, "  localparam int unsigned {name} = {value};");
    }
    put!(out, "  localparam logic [31:0] Magic = 32'h{:x};", registers::MAGIC);
    put!(out, "  localparam logic [15:0] Mailbox = 16'h{:x};", registers::MAILBOX);
    put!(out, "  localparam logic [15:0] VersionMajor = 16'd{};", nrgrid_abi::VERSION_MAJOR);
    put!(out, "  localparam logic [15:0] VersionMinor = 16'd{};", nrgrid_abi::VERSION_MINOR);
    code_sets().into_iter().for_each(|set| out += &enumeration(set));
    layouts().into_iter().for_each(|layout| out += &structure(layout));

    let [capacity] = registers::Capacity::default().encode();
    put!(out, "\n  localparam capacity_t DefaultCapacity = 32'h{capacity:x};");
    out + &sections() + "\nendpackage\n"
}

fn sections() -> String {
    let (mut out, mut names) = (String::new(), Vec::new());
    put!(out, "\n  // Where a table lies in a context, and its share of the pool.");
    put!(out, "  typedef struct packed {{\n    logic is_profile;");
    for field in ["first_word", "words", "entries", "share"] {
        put!(out, "    int unsigned {field};");
    }
    put!(out, "  }} section_t;\n");
    for (is_profile, sections) in [CELL_SECTIONS, PROFILE_SECTIONS].into_iter().enumerate() {
        for section in sections {
            let (name, SectionInfo { first_word, entries, share, .. }) =
                (camel(section.name), section);
            let fields =
                format!("1'b{is_profile}, {first_word}, {}, {entries}, {share}", section.words());
            put!(out, "  localparam section_t {name} = '{{{fields}}};");
            names.push(name);
        }
    }
    let list = names.join(",\n      ");
    put!(out, "  localparam section_t Sections[{}] = '{{\n      {list}\n  }};", names.len());
    out
}

pub fn enumeration(set: &CodeSet) -> String {
    let none = set.codes.iter().all(|code| code.1 != 0).then_some(("None", 0));
    let members = none.into_iter().chain(set.codes.iter().map(|code| (code.0, code.1)));
    let members: Vec<_> = members
        .map(|(name, code)| format!("    {}{name} = {}'d{code}", set.name, set.bits))
        .collect();
    let (doc, base, name) = (comment(2, set.doc), vector(set.bits), snake(set.name));
    format!("\n{doc}  typedef enum {base} {{\n{}\n  }} {name}_e;\n", members.join(",\n"))
}

fn structure(layout: &Layout) -> String {
    let mut out = format!("\n{}  typedef struct packed {{\n", comment(2, layout.doc));
    if layout.used_bits() < layout.bits {
        put!(out, "    {} reserved;", vector(layout.bits - layout.used_bits()));
    }
    for field in layout.fields.iter().rev() {
        put!(out, "    {} {};", field_type(field), field.name);
    }
    out + &format!("  }} {}_t;\n", snake(layout.name))
}

fn field_type(field: &FieldInfo) -> String {
    let elements = field.count.map_or(String::new(), |count| format!(" [{}:0]", count - 1));
    match (field.layout, field.codes, field.count) {
        (Some(layout), ..) => format!("{}_t{elements}", snake(layout.name)),
        (_, Some(codes), _) => format!("{}_e{elements}", snake(codes.name)),
        (.., Some(_)) => format!("logic{elements}[{}:0]", field.bits - 1),
        _ => vector(field.bits),
    }
}

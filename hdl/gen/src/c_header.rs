//! The registers, for C.

use crate::text::{banner, put, snake};
use nrgrid_abi::layout::Field;
use nrgrid_abi::registers::{BLOCK_BYTES, CoreWatch, GLOBAL, QUEUE, QueueWatch};

pub fn generate() -> String {
    let mut out = banner("Register offsets within their blocks, and their fields.", "host/abi");
    put!(out, "#define BLOCK_BYTES {BLOCK_BYTES}");
    let registers = || GLOBAL.iter().chain(QUEUE);
    registers()
        .for_each(|register| put!(out, "#define REG_{} {:#04x}", register.name, register.offset));

    let mut layouts: Vec<_> = registers()
        .map(|register| register.layout)
        .chain([QueueWatch::LAYOUT, CoreWatch::LAYOUT])
        .flatten()
        .collect();
    layouts.sort_by_key(|layout| layout.name);
    layouts.dedup_by_key(|layout| layout.name);
    for layout in layouts {
        let mut shift = 0;
        for field in layout.fields {
            let name = format!("{}_{}", snake(layout.name), field.name).to_uppercase();
            put!(
                out,
                "#define {name}_SHIFT {shift}\n#define {name}_MASK {:#x}u",
                (1u64 << field.bits) - 1
            );
            shift += field.bits;
        }
    }
    out
}

//! Writes `hdl/generated` and `docs/registers.md` from the Rust tables and layouts.
//! With `--check` it writes nothing, and fails if any of them is stale.

mod abi_package;
mod manual;
mod register_file;
mod roms;
mod tables_package;
mod text;

use nrgrid_abi::registers::{GLOBAL, QUEUE};
use std::path::Path;
use std::process::ExitCode;

fn main() -> ExitCode {
    let arguments: Vec<String> = std::env::args().skip(1).collect();
    let check = arguments == ["--check"];
    if !check && !arguments.is_empty() {
        eprintln!("usage: nrgrid-gen [--check]");
        return ExitCode::from(2);
    }
    let files = [
        ("hdl/generated/nrgrid_abi_pkg.sv", abi_package::generate()),
        ("hdl/generated/nrgrid_tables_pkg.sv", tables_package::generate()),
        ("hdl/generated/nrgrid_global_regs.sv", register_file::generate("global", GLOBAL)),
        ("hdl/generated/nrgrid_queue_regs.sv", register_file::generate("queue", QUEUE)),
        ("docs/registers.md", manual::generate()),
    ];
    let (root, mut status) =
        (Path::new(env!("CARGO_MANIFEST_DIR")).join("../.."), ExitCode::SUCCESS);
    for (name, text) in files {
        let path = root.join(name);
        if std::fs::read_to_string(&path).is_ok_and(|current| current == text) {
            continue;
        } else if check {
            eprintln!("{name} is stale: run scripts/generate");
            status = ExitCode::FAILURE;
        } else if let Err(error) = std::fs::write(&path, text) {
            eprintln!("cannot write {name}: {error}");
            status = ExitCode::FAILURE;
        }
    }
    status
}

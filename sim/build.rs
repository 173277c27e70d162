//! Verilates the RTL and links it.
//!
//! `NRGRID_HDL` names another copy of `hdl`, such as a mutant, and `NRGRID_COVERAGE` adds coverage
//! counters.

use std::fmt::Write;
use std::path::{Path, PathBuf};
use std::process::Command;
use std::{env, fs};

fn main() {
    let here = PathBuf::from(env::var_os("CARGO_MANIFEST_DIR").unwrap());
    let (root, out) = (here.parent().unwrap(), PathBuf::from(env::var_os("OUT_DIR").unwrap()));
    let hdl = env::var_os("NRGRID_HDL").map_or(root.join("hdl"), PathBuf::from);
    for variable in ["NRGRID_HDL", "NRGRID_COVERAGE"] {
        println!("cargo::rerun-if-env-changed={variable}");
    }
    for path in [
        hdl.join("rtl"),
        hdl.join("generated"),
        here.join("src/shim.cpp"),
        here.join("nrgrid_bench.sv"),
    ] {
        println!("cargo::rerun-if-changed={}", path.display());
    }

    // Every profile shares one Verilator build.
    let target = out.ancestors().find(|folder| {
        folder.join("CACHEDIR.TAG").exists() && folder.join(".rustc_info.json").exists()
    });
    let shared = target.unwrap_or(&out).join("verilated");
    fs::create_dir_all(&shared).unwrap();
    let lock = fs::File::create(shared.join("lock")).unwrap();
    lock.lock().unwrap();

    let built = verilate(root, &hdl, "nrgrid_card", &shared);
    let ports = ports(&fs::read_to_string(built.join("Vnrgrid_card.h")).unwrap());
    fs::write(out.join("pins.rs"), rust_pins(&ports)).unwrap();
    fs::write(out.join("pins.h"), cpp_pins(&ports)).unwrap();

    let mut shim = cc::Build::new();
    shim.cpp(true).file("src/shim.cpp").include(&out).opt_level(2).warnings_into_errors(true);
    let include = root.join(".tools/verilator/include");
    for headers in [&built, &include, &include.join("vltstd")] {
        shim.flag("-isystem").flag(headers);
    }
    shim.define("VM_COVERAGE", if has_coverage() { "1" } else { "0" }).compile("shim");
    for library in ["Vnrgrid_card", "verilated"] {
        let name = format!("lib{library}.a");
        fs::copy(built.join(&name), out.join(name)).unwrap();
        println!("cargo::rustc-link-lib=static={library}");
    }
}

fn has_coverage() -> bool {
    env::var_os("NRGRID_COVERAGE").is_some()
}

fn verilate(root: &Path, hdl: &Path, top: &str, shared: &Path) -> PathBuf {
    let (verilator, built) = (root.join(".tools/verilator/bin/verilator"), shared.join(top));
    assert!(verilator.exists(), "Verilator is not installed: run `scripts/install verilator`");
    let mut command = Command::new(verilator);
    command.args(["--cc", "--assert", "--trace-vcd", "--trace-structs", "-O3"]);
    command.args(["--x-assign", "fast", "--x-initial", "unique", "--output-split-cfuncs", "1000"]);
    command.args(has_coverage().then_some("--coverage-line")).args(["--top-module", top]);
    command.args(["--timescale", "1ns/1ps"]).arg(hdl.join("picorv32.vlt"));
    command.arg(root.join(".tools/picorv32.v"));
    run(command
        .arg("-F")
        .arg(hdl.join(format!("{top}.f")))
        .arg(root.join("sim/nrgrid_bench.sv"))
        .arg("--Mdir")
        .arg(&built));

    // The code that writes waveforms is most of the code, and seldom runs.
    let makefile = format!(
        "include V{top}.mk\n\
         OPT_FAST = -O1\n\
         CPPFLAGS += -fPIC -fno-semantic-interposition\n\
         CFG_CXXFLAGS_PCH_I = -include\n\
         $(filter V{top}__Trace%,$(VK_OBJS_FAST)): private OPT_FAST = -O0\n\
         $(filter V{top}__Trace%,$(VK_OBJS_FAST)): private VK_PCH_I_FAST =\n"
    );
    fs::write(built.join("Makefile"), makefile).unwrap();
    let jobs = std::thread::available_parallelism().map_or(1, usize::from);
    let mut make = Command::new("make");
    run(make.current_dir(&built).arg(format!("-sj{jobs}")).env_remove("MAKEFLAGS"));
    built
}

fn run(command: &mut Command) {
    let output = command.output().unwrap_or_else(|error| panic!("{command:?}: {error}"));
    assert!(output.status.success(), "{}", String::from_utf8_lossy(&output.stderr));
}

struct Port {
    name: String,
    is_input: bool,
    bytes: usize,
}

/// The ports, from lines such as `VL_IN8(&clk_i,0,0);`.
fn ports(header: &str) -> Vec<Port> {
    let port = |line: &str| {
        let (kind, rest) = line.trim().strip_prefix("VL_")?.split_once("(&")?;
        let (name, rest) = rest.split_once(',')?;
        let top_bit: usize = rest.split_once(',')?.0.parse().ok()?;
        let bytes = (top_bit / 8 + 1).next_power_of_two();
        (name != "clk_i").then(|| Port {
            name: name.into(),
            is_input: kind.starts_with("IN"),
            bytes,
        })
    };
    header.lines().filter_map(port).collect()
}

fn rust_pins(ports: &[Port]) -> String {
    let mut text = String::from("#[repr(C)]\n#[derive(Clone, Default)]\npub struct Pins {\n");
    for Port { name, bytes, .. } in ports {
        let kind =
            if *bytes > 8 { format!("[u64; {}]", bytes / 8) } else { format!("u{}", 8 * bytes) };
        writeln!(text, "    pub {name}: {kind},").unwrap();
    }
    text + "}\n"
}

fn cpp_pins(ports: &[Port]) -> String {
    let mut text = String::from("struct Pins {\n");
    for Port { name, bytes, .. } in ports {
        writeln!(text, "  alignas({}) unsigned char {name}[{bytes}];", bytes.min(&8)).unwrap();
    }
    text += "};\n";
    for (list, inputs) in [("INPUTS", true), ("OUTPUTS", false)] {
        let chosen = ports.iter().filter(|port| port.is_input == inputs);
        let calls: String = chosen.map(|port| format!(" X({})", port.name)).collect();
        writeln!(text, "#define {list}(X){calls}").unwrap();
    }
    text
}

//! Between Rust and C. The results are committed, so that a build needs neither tool.

use nrgrid_tables::code_set::CodeSet;
use nrgrid_tables::codes::{DciFormat, Refusal, RntiType, Warning};
use std::path::Path;

pub fn mailbox(root: &Path) -> String {
    let header = root.join("firmware/mailbox.h");
    let builder = bindgen::builder()
        .header(header.to_string_lossy())
        .layout_tests(false)
        .disable_header_comment();
    let bindings = builder.generate().expect("firmware/mailbox.h is valid C");
    crate::text::banner("The mailbox.", "firmware/mailbox.h") + &bindings.to_string()
}

pub fn c_api(root: &Path) -> String {
    let folder = root.join("host/capi");
    let mut config =
        cbindgen::Config::from_file(folder.join("cbindgen.toml")).expect("cbindgen.toml is valid");
    config.header = Some(
        crate::text::banner("nrgrid's C API. docs/api.md describes it.", "host/capi")
            .trim_end()
            .into(),
    );
    let constants = |prefix: &str, set: &CodeSet| {
        let line = |&(_, code, name, _): &(_, u8, &str, _)| {
            format!("#define NRGRID_{prefix}_{} {code}\n", name.to_uppercase().replace('-', "_"))
        };
        format!("\n//{}\n{}", set.doc, set.codes.iter().map(line).collect::<String>())
    };
    let sets = [
        ("DCI", DciFormat::SET),
        ("RNTI", RntiType::SET),
        ("REFUSAL", Refusal::SET),
        ("WARNING", Warning::SET),
        ("ASSUMED", nrgrid_fapi::Assumption::SET),
        ("RULE", nrgrid_procedures::Rule::SET),
        ("BEAM", nrgrid_procedures::BeamRule::SET),
    ];
    config.after_includes = Some(sets.iter().map(|(prefix, set)| constants(prefix, set)).collect());
    let bindings =
        cbindgen::Builder::new().with_config(config).with_src(folder.join("src/lib.rs")).generate();
    let mut header = Vec::new();
    bindings.expect("host/capi is valid").write(&mut header);
    String::from_utf8_lossy(&header).into()
}

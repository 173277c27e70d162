//! One JSON line for each occasion.

use super::bits;
use nrgrid::config::{Bwp, Prb};
use nrgrid::{Codeword, Completion, Mask, Occasion};
use serde_json::{Value, json};
use std::io::{self, Write};

pub fn write(out: &mut impl Write, bwp: Option<&Bwp>, completion: &Completion) -> io::Result<()> {
    let line = match &completion.result {
        Ok(occasion) => {
            let mask = completion.mask.zip(bwp).map(|(mask, bwp)| rows(&mask, bwp));
            answered(completion.tag, occasion, mask)
        }
        Err(refusal) => json!({
            "grant": completion.tag,
            "status": "error",
            "error": refusal.name(),
            "message": refusal.meaning(),
        }),
    };
    serde_json::to_writer(&mut *out, &line)?;
    writeln!(out)
}

fn answered(grant: u64, occasion: &Occasion, mask: Option<Vec<String>>) -> Value {
    let crbs = occasion.prbs.iter().map(|prb| occasion.first_crb.0 + prb.0);
    json!({
        "grant": grant,
        "occasion": occasion.index,
        "sfn": occasion.sfn,
        "slot": occasion.slot,
        "status": if occasion.omitted { "omitted" } else { "ok" },
        "warnings": Value::from_iter(occasion.warnings.iter().map(|warning| warning.name())),
        "mapping_type": format!("{:?}", occasion.mapping_type),
        "start_symbol": occasion.start_symbol,
        "symbols": occasion.symbols,
        "crbs": Value::from_iter(crbs),
        "dmrs_symbols": Value::from_iter(bits(occasion.dmrs_symbols)),
        "dmrs_ports": Value::from_iter(bits(occasion.dmrs_ports).map(|port| 1000 + port)),
        "data_res": occasion.data_res,
        "codewords": Value::from_iter(occasion.codewords().map(codeword)),
        "first_crb": occasion.first_crb.0,
        "mask": mask,
    })
}

fn codeword(codeword: &Codeword) -> Value {
    let rate = codeword.rate_x2048;
    json!({
        "mcs_table": codeword.mcs_table as u8,
        "qm": codeword.qm,
        "rate_x1024": if rate.is_multiple_of(2) { json!(rate / 2) } else { json!(f32::from(rate) / 2.) },
        "layers": codeword.layers,
        "tbs": codeword.tbs,
        "g": codeword.g,
        "rv": codeword.rv,
        "base_graph": codeword.base_graph,
        "code_blocks": codeword.code_blocks,
    })
}

/// A string for each symbol, with three hex digits for each RB.
fn rows(mask: &Mask, bwp: &Bwp) -> Vec<String> {
    let digits =
        |rb: u16| [8, 4, 0].map(|at| char::from(b"0123456789abcdef"[usize::from(rb >> at & 15)]));
    let row =
        |symbol| (0..bwp.size).flat_map(|prb| digits(mask.subcarriers(Prb(prb), symbol))).collect();
    (0..bwp.symbols_per_slot()).map(row).collect()
}

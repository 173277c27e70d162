//! `nrgrid power`.

use crate::args::Options;
use crate::{Outcome, input};
use nrgrid::procedures::Power;
use serde_json::{Value, json};
use std::io::Write;

pub fn write(options: &Options, out: &mut impl Write) -> Outcome {
    let power = Power::of(&input::configuration(options)?.ue);
    if options.json {
        let csi_rs = power.csi_rs.iter().map(
            |rs| json!({"id": rs.id, "epre_dbm": rs.epre_dbm, "pdsch_epre_dbm": rs.pdsch_epre_dbm}),
        );
        writeln!(
            out,
            "{}",
            json!({"sss_epre_dbm": power.sss_dbm, "csi_rs": Value::from_iter(csi_rs)})
        )?;
        return Ok(false);
    }
    let dbm = |value: Option<i16>| value.map_or("not given".into(), |value| format!("{value} dBm"));
    writeln!(out, "SSS: {}", dbm(power.sss_dbm))?;
    for rs in &power.csi_rs {
        writeln!(
            out,
            "CSI-RS {}: {}; the PDSCH that the UE assumes: {}",
            rs.id,
            dbm(rs.epre_dbm),
            dbm(rs.pdsch_epre_dbm)
        )?;
    }
    Ok(false)
}

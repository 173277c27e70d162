//! The grants file, as people write it.

use crate::support::{ROOT, Ran, nrgrid};
use serde_json::{Value, json};
use std::io::Write;

const CLEAN: &str = r#"{"event":"tci_activate","states":[1,3],"sfn":0,"slot":0}
{"event":"sp_zp_activate","set":4,"sfn":0,"slot":0}
{"sfn":0,"slot":4,"format":"1_1","fdra":156,"mcs":10,"tci":1,"ndi":1}
{"sfn":0,"slot":5,"format":"1_0","rnti_type":"CS","fdra":156,"mcs":3}
"#;
const CSV: &str = "event,states,set,sfn,slot,format,rnti_type,fdra,mcs,tci,ndi
tci_activate,\"1,3\",,0,0,,,,,,
sp_zp_activate,,4,0,0,,,,,,
,,,0,4,1_1,,156,10,1,1
,,,0,5,1_0,CS,156,3,,
";

fn run(grants: impl AsRef<[u8]>) -> Ran {
    nrgrid("run --json --rrc tests/forms/uper.hex --grants -", grants)
}

#[test]
fn every_form_gives_the_same_result() {
    let array = format!("[\n{}\n]", CLEAN.trim().replace('\n', ",\n").replace(",\"", ",\n  \""));
    let texts = [
        array,
        CSV.into(),
        CSV.replace(',', "\t"),
        format!(
            "sep=;\n{};;;;\n",
            CSV.replace(',', ";").replace(";156;10;1;1", ";0x9C;10.0;1;TRUE")
        ),
        format!("Cell 1,,,\nexported on Monday\n\n{}", CSV.replace("156", "1.56E+02")),
        format!("```json\n# The first slot.\n{}```\n", CLEAN.replace("}\n", "} // done\n")),
        CLEAN.to_uppercase(),
        CLEAN.replace("156", "\"0b10011100\"").replace('\n', "\n\n  "),
        CLEAN.replace("\"fdra\":156", "\"rb_start\":0,\"rb_count\":4").trim().into(),
    ];
    let clean = run(CLEAN);
    assert_eq!(
        (clean.status, clean.lines().len(), &clean.lines()[0]["qcl"]["tci_state"]),
        (0, 2, &3.into())
    );
    assert_eq!(
        &clean.lines()[0]["mask"][6].as_str().unwrap()[..3],
        "ff0",
        "the MAC CE has taken effect"
    );
    for text in texts {
        let windows = format!("\u{feff}{}", text.replace('\n', "\r\n"));
        let utf16 =
            |bytes: fn(u16) -> [u8; 2]| windows.encode_utf16().flat_map(bytes).collect::<Vec<_>>();
        for bytes in [
            text.clone().into(),
            text.replace('\n', "\r").into(),
            windows.clone().into(),
            utf16(u16::to_le_bytes),
            utf16(u16::to_be_bytes),
        ] {
            assert_eq!(run(bytes), clean, "{text}");
        }
    }
}

#[test]
fn a_fault_is_named_with_its_line_and_earlier_grants_are_answered() {
    let faults = [
        (r#"{"format":"1_1","antena_ports":1}"#, "did you mean antenna_ports?"),
        (r#"{"format":"1_3"}"#, "must be one of 1_0"),
        (r#"{"format":"1_1","mcs":-1}"#, "whole number"),
        (r#"{"format":"1_1","mcs":1,"MCS":2}"#, "given twice"),
        ("{\"format\":\"1_1\"\n{\"format\":\"1_1\"}", "broken"),
        (r#"{"event":"sp_zp_activate","set":5}"#, "no semi-persistent set"),
        ("grant", "JSON object"),
        (&format!("{{\"format\":{}", "[".repeat(300_000)), "256 KiB"),
    ];
    for (line, cause) in faults {
        let ran = run(format!("{CLEAN}{line}"));
        assert_eq!((ran.status, ran.lines().len()), (2, 2), "{line:.60}");
        assert!(
            ran.errors.contains("standard input: line 5: ") && ran.errors.contains(cause),
            "{}",
            ran.errors
        );
    }
    assert!(run(format!("[{CLEAN}")).errors.contains("ends inside its array"));
    assert!(
        run(CSV.replace("mcs", "mcx"))
            .errors
            .contains("line 4: a grant has no field \"mcx\"; did you mean mcs?")
    );
}

#[test]
fn an_invalid_grant_is_refused_and_its_neighbours_are_answered() {
    let ran = run(
        r#"{"format":"1_1"} {"format":"1_1","mcs":300} {"format":"1_1","rb_start":50,"rb_count":9} {"format":"1_1"}"#,
    );
    let errors: Vec<_> =
        ran.lines().iter().map(|line| line["error"].as_str().map(String::from)).collect();
    assert_eq!(
        (ran.status, errors),
        (1, vec![None, Some("invalid_mcs_or_rv".into()), Some("invalid_fdra".into()), None])
    );
}

#[test]
fn a_later_line_can_reach_an_earlier_grants_repetition() {
    let sps = r#"{"sfn":0,"slot":9,"format":"1_1","rnti_type":"CS","sps":true}"#;
    let last_slot = |ack| {
        run(format!("{sps}\n{{\"event\":\"sp_zp_activate\",\"set\":4,\"slot\":{ack}}}")).lines()[3]
            ["data_res"]
            .as_u64()
            .unwrap()
    };
    assert_eq!(last_slot(9) - last_slot(8), 4);
}

#[test]
fn unified_states_and_k_offset_are_events() {
    let text = std::fs::read_to_string(format!("{ROOT}/tests/forms/jer.json")).unwrap();
    let mut group: Value = serde_json::from_str(&text).unwrap();
    let cell = &mut group["spCellConfig"];
    let pdsch = &mut cell["spCellConfigDedicated"]["initialDownlinkBWP"]["pdsch-Config"]["setup"];
    let states = pdsch.as_object_mut().unwrap().remove("tci-StatesToAddModList");
    pdsch["dl-OrJointTCI-StateList-r17"] =
        json!({"explicitlist": {"dl-OrJointTCI-StateToAddModList-r17": states}});
    cell["reconfigurationWithSync"]["spCellConfigCommon"]["ntn-Config-r17"] =
        json!({"cellSpecificKoffset-r17": 40});
    let rrc = tempfile::NamedTempFile::new().unwrap();
    std::fs::write(&rrc, group.to_string()).unwrap();

    let grants = "sfn,slot,event,states,tci,k_offset,format,k1
0,0,unified_tci_activate,1 UL 3,,,,
0,0,differential_k_offset,,,30,,
0,5,,,2,,1_1,1
0,7,,,,,1_0,
1,6,,,,,0_1,
1,7,,,,,1_0,
1,7,tci_indicate,,0,,,
1,8,,,,,1_0,
";
    let lines =
        nrgrid(&format!("run --json --rrc {} --grants -", rrc.path().display()), grants).lines();
    // K_offset is 10 slots, for the first grant's HARQ-ACK and for the PUSCH, whose K2 is 3.
    let states = [0, 1, 3, 4].map(|at| lines[at]["qcl"]["tci_state"].as_u64());
    assert_eq!(
        (states, &lines[2]["sfn"], &lines[2]["slot"]),
        ([None, None, Some(3), Some(1)], &json!(2), &json!(9))
    );
}

/// `NRGRID_MUTATIONS` sets how many.
#[test]
fn mutated_files_are_answered_or_refused() {
    let (mut random, mut statuses) = (fastrand::Rng::with_seed(3), [0; 3]);
    for _ in 0..std::env::var("NRGRID_MUTATIONS").map_or(300, |count| count.parse().unwrap()) {
        let mut bytes = if random.bool() { CLEAN } else { CSV }.as_bytes().to_vec();
        for _ in 0..random.u8(1..3) {
            let (at, pool) = (random.usize(..bytes.len()), b"0123456789999{}[]\",:\\\n\r\0\xff-.e");
            bytes.splice(at..at + random.usize(..2), [pool[random.usize(..pool.len())]]);
        }
        let ran = run(&bytes);
        assert!(ran.status < 3, "{}\n{}", String::from_utf8_lossy(&bytes), ran.errors);
        statuses[ran.status as usize] += 1;
    }
    assert!(statuses.iter().all(|&count| count > 0), "{statuses:?}");
}

#[test]
fn no_grant_goes_missing_without_a_word() {
    for (text, status, message) in [
        (String::new(), 0, "it has no grant"),
        (CLEAN[1..].into(), 2, "line 1: it is not JSON"),
        (format!("{CSV}#REF!,,,0,6,1_1,,156,10,1,1\n"), 2, "line 6: event is \"#REF!\""),
        ("format,fdra\n1_1,1e2\n".into(), 2, "line 2: fdra is \"1e2\""),
    ] {
        let ran = run(&text);
        assert!(ran.status == status && ran.errors.contains(message), "{text}: {}", ran.errors);
    }
}

#[test]
fn a_gzipped_file_is_unpacked_and_one_that_breaks_off_says_so() {
    let mut zipped = flate2::write::GzEncoder::new(Vec::new(), flate2::Compression::none());
    zipped.write_all(CLEAN.as_bytes()).unwrap();
    let zipped = zipped.finish().unwrap();
    assert_eq!(run(&zipped), run(CLEAN));
    let cut = run(&zipped[..zipped.len() - 20]);
    assert!(cut.status == 2 && cut.errors.contains("incomplete deflate stream"), "{cut:?}");
    assert_eq!(cut.lines(), run(CLEAN).lines()[..1]);
}

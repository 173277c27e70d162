//! `nrgrid check`.

use crate::args::Options;
use crate::grants::Grants;
use crate::progress::Progress;
use crate::{Outcome, input};
use nrgrid::procedures::{Checker, Finding, Rule};
use serde_json::json;
use std::io::{self, Write};

pub fn check(options: &Options, out: &mut impl Write) -> Outcome {
    let configuration = input::read_rrc(options)?;
    let (ue, mut report) =
        (&configuration.ue, Report { out, json: options.json, errors: 0, warnings: 0 });
    let findings = Checker::configuration(ue);
    for note in configuration
        .notes
        .iter()
        .filter(|note| !findings.iter().any(|found| note.contains(&found.message)))
    {
        report.write(Rule::Configuration, &[], note)?;
    }
    report.write_all(findings)?;

    let mut count = 0;
    if options.grants.is_some() {
        let (mut grants, mut checker, progress) =
            (Grants::open(options, &configuration)?, Checker::default(), Progress::default());
        while let Some(grant) = grants.next().transpose()? {
            report.write_all(checker.grant(ue, &grants.tracker, &grant, count))?;
            count += 1;
            progress.count(count);
        }
    }
    if !options.json {
        writeln!(
            report.out,
            "Grants: {count}. Errors: {}. Warnings: {}.",
            report.errors, report.warnings
        )?;
    }
    Ok(report.errors > 0)
}

struct Report<'a, W> {
    out: &'a mut W,
    json: bool,
    errors: u64,
    warnings: u64,
}

impl<W: Write> Report<'_, W> {
    fn write_all(&mut self, findings: Vec<Finding>) -> io::Result<()> {
        findings.iter().try_for_each(|found| self.write(found.rule, &found.grants, &found.message))
    }

    fn write(&mut self, rule: Rule, grants: &[u64], message: &str) -> io::Result<()> {
        // These have one natural result, and real networks send them.
        let tolerated = matches!(rule, Rule::Warning | Rule::Configuration);
        let (severity, count) =
            if tolerated { ("warning", &mut self.warnings) } else { ("error", &mut self.errors) };
        *count += 1;
        let clause = rule.clause();
        if self.json {
            let line = json!({"severity": severity, "rule": rule.name(), "grants": grants, "clause": clause, "message": message});
            return writeln!(self.out, "{line}");
        }
        let subject = match grants {
            [] => "the configuration".into(),
            [one] => format!("grant {one}"),
            [first, .., last] => format!("grants {first} and {last}"),
        };
        writeln!(self.out, "{severity}: {subject}: {message} [{rule}, {clause}]")
    }
}

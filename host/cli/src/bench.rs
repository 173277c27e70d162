//! `nrgrid bench`: sustained speed through the queue, with masks returned.

use crate::args::{EngineName, Options};
use crate::engine::Session;
use crate::run::Reference;
use crate::{Failure, grants, rrc};
use nrgrid::Grant;
use serde_json::json;
use std::io::{self, Write};
use std::time::{Duration, Instant};

/// The simulator runs at least this many grants, so that filling the pipeline hardly counts.
const SIMULATED_GRANTS: usize = 4096;
/// Latency is the worst of the workload's first grants.
const LATENCY_GRANTS: usize = 64;
/// Other engines run for at least this long.
const MEASURED_TIME: Duration = Duration::from_millis(500);

/// Measures the workload, and says whether any of its grants was refused.
pub fn bench(options: &Options) -> Result<bool, Failure> {
    let config = rrc::configuration(options)?;
    let grants: Vec<Grant> = grants::read(options, &config)?.collect::<Result<_, _>>()?;
    if grants.is_empty() {
        return Err(Failure::Input("--grants has no grant to measure".into()));
    }
    let mut session = Session::open(options, &config)?;

    // This pass also warms the caches.
    let verify = options.verify || options.engine == EngineName::Sim;
    let (mut reference, mut refused) = (Reference::new(&config), 0);
    session.stream(grants.iter().copied().map(Ok), |grant, completion| {
        refused += usize::from(completion.result.is_err());
        if verify { reference.confirm(grant, &completion).map(drop) } else { Ok(()) }
    })?;
    if refused > 0 {
        eprintln!(
            "nrgrid: note: {refused} grants of the workload are refused; `nrgrid run` says why"
        );
    }

    let (figures, text) = match options.engine {
        EngineName::Sim => in_cycles(&mut session, &grants)?,
        EngineName::Model => in_time(&mut session, &grants)?,
    };
    writeln!(io::stdout(), "{}", if options.json { figures.to_string() } else { text })?;
    Ok(refused > 0)
}

type Figures = Result<(serde_json::Value, String), Failure>;

fn repeat(session: &mut Session, grants: &[Grant], count: usize) -> Result<(), Failure> {
    session.stream(grants.iter().copied().cycle().take(count).map(Ok), |_, completion| {
        std::hint::black_box(completion);
        Ok(())
    })
}

fn per_grant(total: f64, count: usize) -> f64 {
    (total / count as f64 * 100.).round() / 100.
}

fn in_cycles(session: &mut Session, grants: &[Grant]) -> Figures {
    let read = |session: &Session| session.cycles().expect("the simulator counts cycles");
    let (count, start) = (SIMULATED_GRANTS.next_multiple_of(grants.len()), read(session).total);
    repeat(session, grants, count)?;
    let cycles = per_grant((read(session).total - start) as f64, count);

    let mut latency = 0;
    session.send_inline = true;
    for grant in grants.chunks(1).take(LATENCY_GRANTS) {
        repeat(session, grant, 1)?;
        latency = latency.max(read(session).latency);
    }
    let figures = json!({
        "engine": "sim", "grants": count, "cycles_per_grant": cycles, "latency_cycles": latency,
    });
    let text = format!(
        "sim: {cycles} cycles a grant, sustained over {count} grants\n\
         latency: {latency} cycles from a descriptor entering the core to its last inline beat"
    );
    Ok((figures, text))
}

fn in_time(session: &mut Session, grants: &[Grant]) -> Figures {
    let (start, mut count) = (Instant::now(), 0);
    while start.elapsed() < MEASURED_TIME {
        let more = count.max(grants.len());
        repeat(session, grants, more)?;
        count += more;
    }
    let ns = per_grant(start.elapsed().as_nanos() as f64, count);
    let figures = json!({"engine": "model", "grants": count, "ns_per_grant": ns});
    Ok((figures, format!("model: {ns} ns a grant, sustained over {count} grants")))
}

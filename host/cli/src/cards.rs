//! `nrgrid devices` and `nrgrid health`.

use crate::args;
use crate::{Failure, Outcome};
use nrgrid::{CardInfo, Device, DeviceError, Error, Health};
use serde_json::{Value, json};
use std::io::{self, Write};

pub fn devices(as_json: bool, out: &mut impl Write) -> Outcome {
    let cards = nrgrid::cards();
    if cards.is_empty() && !as_json {
        writeln!(out, "There is no card. The cpu engine needs none.")?;
    }
    for CardInfo { address, driver, iommu_group, numa_node, obstacles, .. } in cards {
        if as_json {
            let obstacles = Value::from_iter(
                obstacles.iter().map(|own| json!({"problem": own.problem, "remedy": own.remedy})),
            );
            let line = json!({"address": address, "driver": driver, "iommu_group": iommu_group, "numa_node": numa_node, "obstacles": obstacles});
            writeln!(out, "{line}")?;
            continue;
        }
        let known = |value: Option<u32>| value.map_or("none".into(), |value| value.to_string());
        let state = if obstacles.is_empty() { "ready" } else { "not usable" };
        writeln!(
            out,
            "{address}: {state} (IOMMU group {}, NUMA node {})",
            known(iommu_group),
            known(numa_node)
        )?;
        obstacles.iter().try_for_each(|own| {
            writeln!(out, "  {}\n    to mend it: {}", own.problem, own.remedy)
        })?;
    }
    Ok(false)
}

pub fn health(options: &args::Health, out: &mut impl Write) -> Outcome {
    let card = options
        .engine
        .card()?
        .ok_or(Failure::Input("only the vfio and sim engines have a card".into()))?
        .0;
    let settings = options.engine.device_options();
    let none = "the card has no management core that runs; on sim, --firmware starts it";
    let health = Health::of(card.clone(), settings.deadline).ok_or(Failure::Device(none.into()))?;
    if options.json { write_json(&health, out) } else { write_text(&health, out) }?;
    if !health.self_test_passed {
        return Err(Error::from(DeviceError::SelfTest(health.self_test_grants)).into());
    } else if options.clear {
        Device::from_transport(card, &settings)?.clear_health()?;
    }
    Ok(false)
}

fn write_json(health: &Health, out: &mut impl Write) -> io::Result<()> {
    let log = Value::from_iter(
        health.log.iter().map(|event| json!({"cycle": event.cycle, "message": event.message})),
    );
    let line = json!({
        "self_test_passed": health.self_test_passed, "self_test_grants": health.self_test_grants,
        "heartbeat": health.heartbeat, "completed": health.completed, "hung_queues": health.hung_queues,
        "hangs": health.hangs, "bus_errors": health.bus_errors, "inline_stalls": health.inline_stalls, "log": log,
    });
    writeln!(out, "{line}")
}

fn write_text(health: &Health, out: &mut impl Write) -> io::Result<()> {
    let verdict = if health.self_test_passed { "passed" } else { "FAILED" };
    writeln!(out, "Self-test: {verdict}, after {} right answers", health.self_test_grants)?;
    writeln!(out, "Heartbeat: {}\nGrants by queue: {:?}", health.heartbeat, health.completed)?;
    writeln!(out, "Hangs: {}; queues that are hung now: {:?}", health.hangs, health.hung_queues)?;
    writeln!(
        out,
        "Bus errors: {}\nStalls of the inline port: {}",
        health.bus_errors, health.inline_stalls
    )?;
    writeln!(out, "Log: {} entries", health.log.len())?;
    health
        .log
        .iter()
        .try_for_each(|event| writeln!(out, "  cycle {}: {}", event.cycle, event.message))
}

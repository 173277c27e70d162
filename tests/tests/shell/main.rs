//! The driver against the PCIe shell, with a model of the hard block between them. Each seed has
//! other payload sizes, latencies and pauses. `scripts/test shell` builds the shell first.

mod block;
mod card;
mod link;
mod rtl;

use card::ShellCard;
use link::{FAULTS, Fault};
use nrgrid::{Device, Options, Request};
use nrgrid_tests::cosim::{round, round_with_faults, rounds};
use nrgrid_tests::fixture;
use nrgrid_tests::rig::{confirm, numbered};
use std::collections::BTreeMap;
use std::sync::{Arc, Mutex};
use std::time::Duration;

fn open(seed: u64, has_faults: bool) -> (Arc<ShellCard>, Device) {
    let (card, mut options) = (ShellCard::new(seed, has_faults), Options::default());
    (options.deadline, options.failover) = (Duration::from_micros(20), has_faults && seed % 2 == 1);
    (card.clone(), Device::from_transport(card, &options).unwrap())
}

#[test]
fn random_grants_match_the_model_without_a_reset() {
    let outcome = rounds(0..4, |seed| {
        let (card, device) = open(seed, false);
        round(seed, &device).inspect(|_| assert_eq!(card.block().link.memory.strays, 0))
    });
    outcome.unwrap_or_else(|fault| panic!("{fault}"));
}

#[test]
fn through_faults_and_resets_each_grant_completes_once_and_none_wrongly() {
    let struck = Mutex::new(BTreeMap::new());
    let outcome = rounds(100..106, |seed| {
        let (card, device) = open(seed, true);
        let (tally, bus_errors) = round_with_faults(seed, &device)?;
        let (link, mut total) = (&card.block().link, struck.lock().unwrap());
        link.struck.iter().for_each(|(&fault, count)| *total.entry(fault).or_insert(0) += count);
        // Only a failed read may cost grants: the 8 descriptors that it can have.
        let reads = link.struck.range(Fault::UnsupportedRead..=Fault::CompletionTimeout);
        assert!(bus_errors <= 8 * reads.map(|(_, count)| count).sum::<u64>());
        assert_eq!(link.memory.strays, 0);
        Ok(tally)
    });
    outcome.unwrap_or_else(|fault| panic!("{fault}"));
    let struck = struck.into_inner().unwrap();
    println!("{struck:?}");
    assert_eq!(Vec::from_iter(struck.into_keys()), FAULTS);
}

#[test]
fn an_interrupt_follows_its_completion_after_a_reset_too() {
    let (_, device) = open(200, false);
    let ue = device.configure(&fixture::from_file("host/cli/example/rrc.json")).unwrap();
    let mut queues = [(); 4].map(|()| device.queue().unwrap());
    for tag in 0..40 {
        if tag == 20 {
            device.reset().unwrap();
        }
        let queue = &mut queues[tag as usize % 4];
        queue.submit(&[Request::new(&ue, numbered(&ue, tag), tag)]).unwrap();
        assert!(queue.wait(Duration::MAX));
        assert_eq!(queue.poll(1, |done| confirm(&ue, done)), 1);
    }
    assert_eq!(queues.map(|queue| queue.counters().interrupts), [10; 4]);
}

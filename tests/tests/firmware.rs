//! The compiled firmware on the Verilated card. `scripts/test firmware` builds the image first.

use nrgrid::{DeviceError, Error, Health};
use nrgrid_abi::registers::MAILBOX;
use nrgrid_driver::Transport;
use nrgrid_sim::{Buses, PowerOn, SimCard};
use nrgrid_tests::fixture::path;
use nrgrid_tests::rig::*;
use std::sync::Arc;
use std::time::Duration;

const IMAGE: &str = "target/firmware/firmware.hex";
/// More than the firmware takes to look at everything once.
const ROUND_CYCLES: u64 = 10_000;

fn managed(deadline: Duration) -> Rig {
    Rig::new(PowerOn { firmware: Some(&path(IMAGE)), ..PowerOn::default() }, |options| {
        options.deadline = deadline
    })
    .unwrap()
}

fn health(rig: &Rig) -> (Health, Vec<String>) {
    rig.card.board().run(ROUND_CYCLES);
    let health = rig.device.health().unwrap();
    let messages = health.log.iter().map(|event| event.message.clone()).collect();
    (health, messages)
}

#[test]
fn a_good_card_passes_and_its_grants_do_not_wait_for_the_firmware() {
    let cycles = |rig: &mut Rig| {
        let start = rig.card.board().cycles();
        assert_eq!(rig.run(0..200), all_good(0..200));
        rig.card.board().cycles() - start
    };
    let (mut rig, mut without) = (managed(Duration::from_millis(1)), Rig::plain());
    // The driver looks every 16 cycles.
    assert!(cycles(&mut rig).abs_diff(cycles(&mut without)) <= 16);
    let (own, log) = health(&rig);
    assert_eq!(
        (own.self_test_passed, own.self_test_grants, own.completed, log),
        (true, 33, vec![200, 0, 0, 0], vec![])
    );
    assert!(health(&rig).0.heartbeat > own.heartbeat);
    assert_eq!((without.device.health(), rig.card.board().memory.strays), (None, 0));
}

#[test]
fn a_corrupted_table_rom_fails_the_self_test() {
    // MCS 20 of the first table. Two wide grants come before the one with MCS 0.
    let image = path(IMAGE);
    let card = Arc::new(
        SimCard::new(
            Buses::default(),
            PowerOn { firmware: Some(&image), corrupt_mcs_entry: Some(32 + 20), waveform: None },
        )
        .unwrap(),
    );
    let refusal = nrgrid::Device::from_transport(card.clone(), &Default::default());
    assert!(matches!(refusal, Err(Error::Device(DeviceError::SelfTest(22)))), "{refusal:?}");
    let health = Health::of(card.clone(), Duration::from_millis(1)).unwrap();
    assert_eq!(
        (health.self_test_passed, health.log[0].message.as_str()),
        (false, "the self-test failed at known-answer grant 22")
    );
    assert_eq!(card.read(0), 0, "the core is out of reach");
}

#[test]
fn a_hang_is_logged_and_the_log_outlasts_the_reset() {
    let mut rig = managed(Duration::from_micros(1200));
    rig.card.board().reads_hang = true;
    rig.submit(0..20, false);
    rig.card.board().run(230_000);
    assert_eq!(health(&rig).0.hangs, 0);
    rig.card.board().run(20_000);
    assert_eq!(health(&rig).0.hung_queues, [0]);
    assert_eq!(rig.collect(usize::MAX), all_good(0..20));
    let (own, log) = health(&rig);
    assert_eq!((own.hangs, own.hung_queues, log), (1, vec![], vec!["queue 0 hung".to_string()]));
}

#[test]
fn faults_are_counted_and_the_mailbox_is_served() {
    let mut rig = managed(Duration::from_micros(200));
    rig.tamper(DESCRIPTORS, |number, _| number != 5);
    rig.card.board().stall_inline(true);
    rig.submit(0..20, true);
    rig.collect(usize::MAX);
    rig.card.write(MAILBOX + 4, 99);
    rig.card.write(MAILBOX, 1);
    let (own, log) = health(&rig);
    assert_eq!((own.bus_errors, own.inline_stalls), (1, 1));
    assert!(log.len() == 3 && log.contains(&"mailbox command 99 is unknown".into()), "{log:?}");

    rig.device.clear_health().unwrap();
    let (own, log) = health(&rig);
    assert_eq!(
        (own.self_test_passed, own.bus_errors, own.completed[0], log.len()),
        (true, 0, 0, 0)
    );
}

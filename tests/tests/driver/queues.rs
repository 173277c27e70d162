//! Several queues and threads.

use nrgrid::config::{BitmapPattern, PatternKind, RateMatchPattern};
use nrgrid::{Device, DeviceError, Engine, Error, Request};
use nrgrid_tests::fixture;
use nrgrid_tests::rig::*;
use std::collections::{HashSet, VecDeque};
use std::sync::Mutex;

#[test]
fn four_threads_get_the_configuration_that_each_grant_was_submitted_under() {
    for engine in [Engine::Sim, Engine::Cpu] {
        let (device, mut config) =
            (Device::open(engine).unwrap(), fixture::from_file("host/cli/example/rrc.json"));
        let current = Mutex::new((0, device.configure(&config).unwrap()));
        let worker = || {
            let (mut queue, mut sent, mut versions, mut tags) =
                (device.queue().unwrap(), VecDeque::new(), HashSet::new(), 0..);
            // Over 512 versions make the card use every profile's id again.
            while versions.len() < 50 || current.lock().unwrap().0 < 600 || queue.in_flight() > 0 {
                let (version, ue) = current.lock().unwrap().clone();
                if queue.in_flight() < 24 && (versions.len() < 50 || version < 600) {
                    let tag = tags.next().unwrap();
                    assert_eq!(
                        queue.submit(&[Request::new(&ue, numbered(&ue, tag), tag)]).unwrap(),
                        1
                    );
                    sent.push_back((tag, ue));
                    versions.insert(version);
                }
                queue.poll(1, |done| {
                    let (tag, ue) = sent.pop_front().unwrap();
                    assert_eq!((done.tag, done.result.err()), (tag, None));
                    confirm(&ue, done);
                });
            }
            assert_eq!(queue.counters().restarts, 0);
        };
        std::thread::scope(|scope| {
            let workers = [(); 4].map(|()| scope.spawn(worker));
            for version in (1..).take_while(|_| !workers.iter().all(|worker| worker.is_finished()))
            {
                // Each version takes other symbols from every RB.
                let symbols = (version % 1023 + 1) << 4;
                config.bwps[0].pdsch.patterns = vec![RateMatchPattern::new(
                    0,
                    PatternKind::Bitmaps(BitmapPattern::new(0..52, symbols as u16)),
                )];
                let ue = device.configure(&config).unwrap();
                *current.lock().unwrap() = (version, ue);
            }
        });
    }
}

#[test]
fn the_card_serves_its_queues_in_turn() {
    let rig = Rig::plain();
    let mut queues = [
        rig.queue,
        rig.device.queue().unwrap(),
        rig.device.queue().unwrap(),
        rig.device.queue().unwrap(),
    ];
    assert!(matches!(rig.device.queue(), Err(Error::Device(DeviceError::Exhausted("queues")))));
    let requests = [Request::new(&rig.ue, numbered(&rig.ue, 0), 0); 256];
    queues.iter_mut().for_each(|queue| assert_eq!(queue.submit(&requests).unwrap(), 256));
    rig.card.board().run(8000);
    let served = queues.each_mut().map(|queue| queue.poll(256, |_| {}));
    let (least, most) = (served.iter().min().unwrap(), served.iter().max().unwrap());
    assert!(*least > 80 && most - least <= 24, "{served:?}");
}

#[test]
fn a_queue_that_is_dropped_in_mid_flight_stops_before_its_memory_goes() {
    let mut rig = Rig::plain();
    for _ in 0..6 {
        rig.submit(0..200, false);
        rig.collect(3);
        rig.queue = rig.device.queue().unwrap();
    }
    assert_eq!((rig.run(0..20), rig.card.board().memory.strays), (all_good(0..20), 0));
}

#[test]
fn a_ue_of_another_device_is_refused() {
    let (rig, other) = (Rig::plain(), Device::open(Engine::Cpu).unwrap());
    assert!(matches!(
        other.queue().unwrap().submit(&[Request::new(&rig.ue, numbered(&rig.ue, 0), 0)]),
        Err(Error::ForeignUe)
    ));
}

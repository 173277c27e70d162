//! Random bytes as descriptors and as contexts. Each descriptor completes once, the card stays inside
//! its buffers, and another queue is not harmed.

use nrgrid::{AllocationRequest, Counters, DciFormat, Grant, Refusal, Request, Reservations};
use nrgrid_abi::Word;
use nrgrid_abi::context::{CELL_WORDS, PROFILE_WORDS};
use nrgrid_abi::layout::Field;
use nrgrid_abi::queue::{Descriptor, Placement, RingWord};
use nrgrid_config::view::View;
use nrgrid_driver::Card;
use nrgrid_sim::{Buses, PowerOn, SimCard};
use nrgrid_tests::fixture;
use nrgrid_tests::rig::*;
use std::sync::Arc;
use std::time::Duration;

/// Each bit is set with a chance of 2^-`sparseness`.
fn word(random: &mut fastrand::Rng, sparseness: u8) -> Word {
    [0; 8].map(|_| (0..sparseness).fold(u64::MAX, |bits, _| bits & random.u64(..)))
}

/// Its last bit is a reserved one, whatever kind of word it seems to be.
fn noise(random: &mut fastrand::Rng) -> Word {
    let mut own = word(random, 1);
    own[7] |= 1 << 63;
    own
}

#[test]
fn one_queues_random_descriptors_do_not_harm_another() {
    const MARK: u64 = 1 << 20;
    let (mut rig, mut random) = (Rig::plain(), fastrand::Rng::with_seed(1));
    let mut other = rig.neighbour();
    rig.tamper(DESCRIPTORS, move |_, own| {
        *own = if own[0] & MARK != 0 { noise(&mut random) } else { *own };
        true
    });
    other.submit(MARK..MARK + 200, false);
    assert_eq!(rig.run(0..200), all_good(0..200));
    assert_eq!(
        other.collect(usize::MAX),
        Vec::from_iter((MARK..MARK + 200).map(|tag| (tag, Some(Refusal::MalformedDescriptor))))
    );
    assert_eq!((rig.queue.counters().restarts, rig.card.board().memory.strays), (0, 0));
}

#[test]
fn one_wrong_field_of_a_good_word_is_refused() {
    let mut rig = Rig::plain();
    rig.tamper(DESCRIPTORS, |_, word| {
        word[7] |= 1 << 63;
        true
    });
    assert_eq!(rig.run(0..1), [(0, Some(Refusal::MalformedDescriptor))]);

    // The card has cell contexts 0 to 31, and this UE has contexts 0.
    let mut lost = Grant::new(DciFormat::Dl1_1, 0, 0);
    (lost.bwp, lost.search_space) = (Some(4), Some(1));
    for (cell_id, refusal) in [(0, None), (32, Some(Refusal::UnknownBwp))] {
        rig.tamper(DESCRIPTORS, move |_, word| {
            *word = Descriptor { cell_id, profile_id: 0, ..Descriptor::decode(word) }.encode();
            true
        });
        rig.queue.submit(&[Request::new(&rig.ue, lost, 1)]).unwrap();
        assert_eq!(refusal_of(&mut rig), refusal);
    }

    let (allocation, _) = rig.ue.allocations(&numbered(&rig.ue, 5)).remove(0).unwrap();
    let changes: [fn(&mut Placement); 3] = [
        |own| own.extended = false,
        |own| own.first_prb = own.last_prb + 1,
        |own| own.last_prb = 276,
    ];
    for change in changes {
        rig.tamper(DESCRIPTORS, move |_, word| {
            let mut own = Placement::decode(word);
            if own.kind == RingWord::Placement as u8 {
                change(&mut own);
                *word = own.encode();
            }
            true
        });
        let request = AllocationRequest::new(allocation, 2);
        rig.queue.submit_allocations(&Reservations::new(), &[request]).unwrap();
        assert_eq!(refusal_of(&mut rig), Some(Refusal::MalformedDescriptor));
    }
    assert_eq!(rig.queue.counters().restarts, 0);
}

/// That of the one request in flight.
fn refusal_of(rig: &mut Rig) -> Option<Refusal> {
    let mut refusal = None;
    while rig.queue.poll(1, |done| refusal = done.result.err()) == 0 {}
    refusal
}

#[test]
fn random_fields_on_random_contexts() {
    let (sim, mut random) = (
        Arc::new(SimCard::new(Buses::default(), PowerOn::default()).unwrap()),
        fastrand::Rng::with_seed(2),
    );
    let (card, ue) = (
        Card::open(sim.clone(), Duration::from_millis(1)).unwrap(),
        fixture::from_file("host/cli/example/rrc.json"),
    );
    let (view, mut queue, mut counters, mut answered) =
        (View::unicast(&ue, &ue.bwps[0]), card.queue().unwrap(), Counters::default(), 0);
    let valid = [nrgrid_pack::cell(&view), nrgrid_pack::profile(&view).unwrap()];
    for round in 0..250 {
        // From noise alone to a valid context with a few bits flipped, which gets further.
        let sparseness = 1 + round % 6;
        let [cell, profile] =
            [(0, CELL_WORDS), (1, PROFILE_WORDS)].map(|(kind, words): (usize, _)| {
                let noisy = |at| {
                    let (base, noise): (Word, Word) = (
                        valid[kind].get(at).copied().unwrap_or_default(),
                        word(&mut random, sparseness),
                    );
                    std::array::from_fn(|part| base[part] ^ noise[part])
                };
                Vec::from_iter((0..words).map(noisy))
            });
        let binding = card.bind(&cell, &profile).unwrap();
        for tag in 0..16 {
            let noise = Descriptor::decode(&word(&mut random, 1 + tag as u8 % 6));
            let descriptor = Descriptor {
                format: noise.format % 3,
                search_space: noise.search_space ^ 1,
                fdra: noise.fdra % 2048,
                extended: false,
                tag: 0,
                cell_id: 0,
                profile_id: 0,
                ..noise
            };
            let envelope = nrgrid_driver::Envelope {
                tag,
                ids: Some(binding.ids()),
                outputs: [true, noise.send_inline, noise.inline_rows],
                max_completions: 32,
                first_occasion: 0,
            };
            queue.backlog.push(envelope, |word| *word = descriptor.encode());
        }
        queue.ring_doorbell();
        let mut finished = Vec::new();
        while !queue.backlog.is_empty() {
            assert_eq!(queue.standing(&mut counters), nrgrid_driver::Standing::Up);
            let each = |done: &nrgrid_driver::Finished, _: &()| {
                answered += u32::from(done.beats.is_some());
                finished.extend(done.last.then_some(done.tag));
                Ok(())
            };
            queue.poll(64, each, drop);
        }
        assert_eq!(finished, Vec::from_iter(0..16));
    }
    assert_eq!((counters.restarts, sim.board().memory.strays), (0, 0));
    assert!(answered > 100, "only {answered} grants reached the mask stage");
}

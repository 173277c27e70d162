//! Holds an engine against the model on random input.
//!
//! A round is a new device, a few random UEs and their grants, all from one seed. On `sim` every
//! bus pauses at random, all four queues run, and the inline port is checked too.
//!
//! Some grants' allocations are fed back in. As they are, they must give the DCI's own result.
//! Altered, or among the reservations of earlier grants, they must give the model's.

use crate::random::{Dice, Scheduler, alter, alter_reservation};
use crate::rows;
use crate::tally::Tally;
use nrgrid::allocation::Allocation;
use nrgrid::config::Prb;
use nrgrid::{
    AllocationRequest, Completion, Device, DeviceError, Engine, Error, Grant, Occasion, Options,
    Queue, Refusal, Request, Reservation, ReservationError, Reservations, Ue,
};
use nrgrid_abi::layout::Field;
use nrgrid_abi::queue::{self as abi, RecordHeader, mask_subcarriers};
use nrgrid_abi::{RBS_PER_BEAT, Word};
use nrgrid_model::{Resolved, difference};
use nrgrid_sim::{Buses, PowerOn, SimCard};
use std::collections::VecDeque;
use std::path::Path;
use std::sync::Arc;
use std::time::Duration;

/// Grants in a round.
pub const ROUND: u64 = 1000;
/// A UE is usually reconfigured after about this many of its grants.
pub const LIFETIME: u8 = 25;
const UES: usize = 4;
const QUEUES: usize = 4;

/// Whether the grant with this tag asks for rows on the inline port.
fn has_rows(tag: u64) -> bool {
    tag.is_multiple_of(4)
}

/// A result that is due.
#[derive(Clone)]
struct Expected {
    tag: u64,
    grant: Grant,
    /// What was submitted in its place.
    allocation: Option<Allocation>,
    last: bool,
    return_mask: bool,
    result: Result<Resolved, Refusal>,
}

impl Expected {
    fn check(
        &self,
        (tag, last): (u64, bool),
        result: Result<&Occasion, Refusal>,
        mask: Option<impl Fn(Prb, u8) -> u16>,
    ) -> Result<(), String> {
        let order = ((tag, last) != (self.tag, self.last))
            .then(|| format!("its tag is {tag}, and last is {last}"));
        let fault = difference(&self.result, result, mask).or(order);
        fault.map_or(Ok(()), |fault| {
            Err(format!("grant {}: {fault}\n{:?}\n{:?}", self.tag, self.grant, self.allocation))
        })
    }
}

struct Lane {
    queue: Queue,
    slot: Reservations,
    returned: VecDeque<Expected>,
    inline: VecDeque<Expected>,
    /// Counted if the card may fail; else none may come.
    bus_errors: Option<u64>,
}

impl Lane {
    fn expect(&mut self, expected: Expected, inline: bool) {
        self.inline.extend(inline.then(|| expected.clone()));
        self.returned.push_back(expected);
    }

    /// Fills the slot for an allocation, and says whether that is as its DCI had it.
    fn reserve(
        &mut self,
        dice: &mut Dice,
        own: &mut Allocation,
        all: &[Reservation],
    ) -> Result<bool, String> {
        let (faithful, blocks_group) = (dice.chance(50), dice.0.u8(..32));
        if faithful || dice.chance(30) {
            self.slot.clear();
        }
        own.avoids = if faithful { 0 } else { dice.bits(32, 30) as u32 };
        for mut reservation in
            all.iter().copied().filter(|_| faithful || !own.slot.is_multiple_of(4))
        {
            // Blocks in a second group would count as patterns, and CSI-RS on them would not warn.
            let is_block = faithful && matches!(reservation, Reservation::Ssb { .. });
            let group = if is_block { blocks_group } else { dice.0.u8(..32) };
            own.avoids |= 1 << group;
            if !faithful && dice.chance(15) {
                alter_reservation(dice, &mut reservation);
            }
            match self.slot.push_in(group, reservation) {
                Err(ReservationError::Full) => return Ok(false),
                Err(fault) if faithful => return Err(format!("{fault}: {reservation:?}")),
                _ => {}
            }
        }
        while !faithful && dice.chance(60) {
            alter(dice, own);
        }
        Ok(faithful)
    }

    /// Submits a result's allocation.
    fn feed_back(
        &mut self,
        (dice, tally): (&mut Dice, &mut Tally),
        mut due: Expected,
        has_port: bool,
    ) -> Result<(), String> {
        let Ok(resolved) = &due.result else { return Ok(()) };
        let mut request = AllocationRequest::new(resolved.allocation, due.tag);
        (request.return_mask, request.send_inline, due.last) =
            (due.return_mask, dice.chance(50), true);
        request.inline_rows = has_rows(due.tag);
        let faithful = self.reserve(dice, &mut request.allocation, &resolved.reservations)?;
        if !faithful {
            due.result = nrgrid_model::resolve_allocation(&request.allocation, self.slot.iter());
        }
        tally.count_allocation(faithful, due.result.as_ref().err());
        due.allocation = Some(request.allocation);
        while self
            .queue
            .submit_allocations(&self.slot, &[request])
            .map_err(|error| error.to_string())?
            == 0
        {
            self.poll(4)?;
        }
        self.expect(due, request.send_inline && has_port);
        Ok(())
    }

    fn poll(&mut self, limit: usize) -> Result<(), String> {
        let mut outcome = Ok(());
        let each = |&Completion { tag, last, result, mask, .. }: &Completion| {
            let expected = self.returned.pop_front().ok_or("a completion came that was not due");
            let checked = expected.map_err(String::from).and_then(|mut expected| {
                match (self.bus_errors.as_mut(), result) {
                    // It takes the place of all that is left of its grant.
                    (Some(count), Err(Refusal::BusError)) => {
                        while !expected.last {
                            expected = self.returned.pop_front().expect("a grant has a last one");
                        }
                        (expected.result, *count) = (Err(Refusal::BusError), *count + 1);
                    }
                    (Some(_), Err(Refusal::InlineStalled)) if !expected.return_mask => {
                        expected.result = Err(Refusal::InlineStalled);
                    }
                    _ => {}
                }
                if mask.is_some() != (expected.return_mask && result.is_ok()) {
                    return Err(format!("grant {tag}: the mask came unasked, or did not come"));
                }
                let mask = mask.map(|mask| move |prb, symbol| mask.subcarriers(prb, symbol));
                expected.check((tag, last), result, mask)
            });
            outcome = outcome.clone().and(checked);
        };
        self.queue.poll(limit, each);
        let restarted = self.queue.counters().restarts > 0 && self.bus_errors.is_none();
        outcome.and(if restarted { Err("the card had to be reset".into()) } else { Ok(()) })
    }
}

/// One round on the RTL. A failure says how to repeat it.
pub fn sim_round(seed: u64, lifetime: u8, waveform: Option<&Path>) -> Result<Tally, String> {
    let buses = Buses { latency: Dice::new(!seed).pick(&[4, 40, 250]), backpressure: Some(seed) };
    let card = Arc::new(
        SimCard::new(buses, PowerOn { waveform, ..PowerOn::default() })
            .map_err(|error| error.to_string())?,
    );
    let mut options = Options::default();
    options.deadline = Duration::from_micros(500);
    let run = || {
        let device =
            Device::from_transport(card.clone(), &options).map_err(|error| error.to_string())?;
        let (tally, _) = play((seed, lifetime), &device, Some(&card), false)?;
        let strays = card.board().memory.strays;
        if strays == 0 { Ok(tally) } else { Err(format!("{strays} accesses missed every buffer")) }
    };
    // A bus model panics when the RTL breaks AXI's rules.
    let outcome = std::panic::catch_unwind(std::panic::AssertUnwindSafe(run));
    outcome.unwrap_or(Err("see the panic above".into())).map_err(|fault| {
        format!("{fault}\nTo repeat it, with a waveform:\n  scripts/cosim --seed {seed} --lifetime {lifetime} --waveform cosim.vcd")
    })
}

/// One round on the `cpu` engine, with this instruction set.
pub fn cpu_round(seed: u64, simd: &str) -> Result<Tally, String> {
    let mut options = Options::default();
    options.simd = Some(simd.into());
    let device = Device::open_with(Engine::Cpu, &options).map_err(|error| error.to_string())?;
    round(seed, &device).map_err(|fault| {
        format!("{fault}\nTo repeat it:\n  scripts/cosim --seed {seed} --cpu {simd}")
    })
}

/// One round on any device.
pub fn round(seed: u64, device: &Device) -> Result<Tally, String> {
    play((seed, LIFETIME), device, None, false).map(|(tally, _)| tally)
}

/// One round on a card that fails now and then. It also counts the grants that met a bus error.
pub fn round_with_faults(seed: u64, device: &Device) -> Result<(Tally, u64), String> {
    play((seed, LIFETIME), device, None, true)
}

/// With `card`, its inline port is checked too.
fn play(
    (seed, lifetime): (u64, u8),
    device: &Device,
    card: Option<&SimCard>,
    may_fail: bool,
) -> Result<(Tally, u64), String> {
    let (dice, mut tally) = (&mut Dice::new(seed), Tally::default());
    let lane = |queue| Lane {
        queue,
        slot: Reservations::new(),
        returned: VecDeque::new(),
        inline: VecDeque::new(),
        bus_errors: may_fail.then_some(0),
    };
    let lanes = (0..QUEUES).map(|_| device.queue().map(lane)).collect::<Result<Vec<_>, _>>();
    let mut lanes = lanes.map_err(|error| error.to_string())?;
    let mut ues: [Option<(Ue, Scheduler)>; UES] = Default::default();

    for tag in 0..ROUND {
        let entry = &mut ues[dice.0.usize(..UES)];
        if entry.is_none() || dice.0.u8(..lifetime) == 0 {
            *entry = Some((configure(dice, device, &mut lanes)?, Scheduler::new(dice)));
        }
        let (ue, scheduler) = entry.as_mut().unwrap();
        let mut request = Request::new(ue, scheduler.grant(dice, ue.config()), tag);
        (request.return_mask, request.send_inline) = (dice.chance(85), dice.chance(50));
        request.inline_rows = has_rows(tag);

        let lane = &mut lanes[dice.pick(&[0, 0, 0, 1, 1, 2, 3])];
        while lane.queue.submit(&[request]).map_err(|error| error.to_string())? == 0 {
            lane.poll(4)?;
        }
        let results = nrgrid_model::resolve(ue.config(), &request.grant);
        let (Request { grant, return_mask, .. }, count) = (request, results.len());
        let (feeds_back, mut again) = (dice.chance(35), Vec::new());
        for (index, result) in results.into_iter().enumerate() {
            tally.count(ue.config(), &grant, &result);
            let expected = Expected {
                tag,
                grant,
                allocation: None,
                last: index + 1 == count,
                return_mask,
                result,
            };
            again.extend(feeds_back.then(|| expected.clone()));
            lane.expect(expected, request.send_inline && card.is_some());
        }
        for due in again {
            lane.feed_back((dice, &mut tally), due, card.is_some())?;
        }
        for _ in 0..dice.pick(&[0, 0, 0, 1, 8]) {
            lanes[dice.0.usize(..QUEUES)].poll(dice.0.usize(..20))?;
        }
    }
    drain(&mut lanes)?;
    card.map_or(Ok(()), |card| check_inline(card, &mut lanes))?;
    Ok((tally, lanes.iter().filter_map(|lane| lane.bus_errors).sum()))
}

/// Configures a new UE. If the card is full, grants in flight give their contexts back first, and
/// then the UE is drawn again, as one can need 20 cell contexts.
fn configure(dice: &mut Dice, device: &Device, lanes: &mut [Lane]) -> Result<Ue, String> {
    loop {
        match device.configure(&dice.config()) {
            Err(Error::Device(DeviceError::Exhausted(_))) => drain(lanes)?,
            // The reports of a random UE can have more lists of offsets than a profile holds.
            Err(Error::Config(fault))
                if fault.to_string().contains("aperiodicTriggerStateList") => {}
            outcome => return outcome.map_err(|error| error.to_string()),
        }
    }
}

fn drain(lanes: &mut [Lane]) -> Result<(), String> {
    while let Some(lane) = lanes.iter_mut().find(|lane| lane.queue.in_flight() > 0) {
        lane.poll(64)?;
    }
    let missing = lanes.iter().find_map(|lane| lane.returned.front());
    missing.map_or(Ok(()), |due| Err(format!("grant {} lacks a completion", due.tag)))
}

fn check_inline(card: &SimCard, lanes: &mut [Lane]) -> Result<(), String> {
    while let Some(packet) = card.board().take_packet() {
        let [record @ .., completion] = &packet[..] else {
            return Err("an inline packet is empty".into());
        };
        let mut numbers = nrgrid::Occasion::default();
        let result = nrgrid_pack::occasion(record, completion, &mut numbers)
            .ok_or("an unknown code came inline")?;
        let (header, last_word) = (RecordHeader::decode(&record[0]), completion);
        let completion = abi::Completion::decode(completion);
        let words = &record[1 + usize::from(header.has_uci)..];
        let due =
            lanes.get_mut(usize::from(header.queue_id)).and_then(|lane| lane.inline.pop_front());
        let due = due.ok_or("an inline packet came that was not due")?;
        let fits = match (&due.result, words) {
            _ if header.has_rows != (has_rows(due.tag) && header.beats > 0) => false,
            (Ok(resolved), [copy, rows @ ..]) if header.has_rows => {
                copy == last_word && rows::of_words(rows)? == rows::of_model(resolved)
            }
            _ => words.len() == usize::from(header.beats),
        };
        if !fits || header.tag != completion.tag {
            return Err(format!("grant {}: its inline packet has the wrong words", due.tag));
        }
        let mask = |prb: Prb, symbol: u8| inline_subcarriers(&header, words, prb, symbol);
        let mask = (!header.has_rows).then_some(mask);
        due.check((header.tag.into(), completion.last), result.map(|()| &numbers), mask)
            .map_err(|fault| format!("on the inline port, {fault}"))?;
    }
    let missing = lanes.iter().find_map(|lane| lane.inline.front());
    missing.map_or(Ok(()), |due| Err(format!("grant {} lacks an inline packet", due.tag)))
}

fn inline_subcarriers(header: &RecordHeader, beats: &[Word], prb: Prb, symbol: u8) -> u16 {
    let (beat, rb) = (usize::from(prb.0) / RBS_PER_BEAT, usize::from(prb.0) % RBS_PER_BEAT);
    let beat = beats.get(beat.wrapping_sub(header.first_beat.into()));
    beat.map_or(0, |beat| mask_subcarriers(beat, rb, symbol.into()))
}

/// Runs `round` for each seed, on every core, and adds up the coverage.
pub fn rounds(
    seeds: std::ops::Range<u64>,
    round: impl Fn(u64) -> Result<Tally, String> + Sync,
) -> Result<Tally, String> {
    let state = std::sync::Mutex::new((seeds, Ok(Tally::default())));
    let next = || {
        let (seeds, total) = &mut *state.lock().unwrap();
        seeds.next().filter(|_| total.is_ok())
    };
    let work = || {
        while let Some(seed) = next() {
            let outcome = round(seed).map_err(|fault| format!("seed {seed}, {fault}"));
            match (&mut state.lock().unwrap().1, outcome) {
                (Ok(total), Ok(tally)) => total.merge(tally),
                (total @ Ok(_), failure) => *total = failure,
                (Err(_), _) => {}
            }
        }
    };
    let cores = std::thread::available_parallelism().map_or(1, usize::from);
    std::thread::scope(|scope| (0..cores).for_each(|_| drop(scope.spawn(work))));
    state.into_inner().unwrap().1
}

//! The management core's mailbox.

use crate::bus::Block;
use crate::{DeviceError, Transport};
use bindings::*;
use nrgrid_abi::registers::MAILBOX;
use std::mem::offset_of;
use std::time::Duration;

#[allow(dead_code, non_camel_case_types)]
mod bindings {
    include!("../generated/mailbox.rs");
}

/// Far more than the self-test takes at 250 MHz.
const SELF_TEST_LIMIT: Duration = Duration::from_millis(100);

/// What a card's management core reports.
#[derive(Clone, Debug, PartialEq, Eq)]
#[non_exhaustive]
pub struct Health {
    /// Whether the power-on self-test passed.
    pub self_test_passed: bool,
    /// The known-answer grants that gave the right result.
    pub self_test_grants: u32,
    /// Grows while the firmware runs.
    pub heartbeat: u32,
    /// By queue: the grants that have completed, modulo 2^32.
    pub completed: Vec<u32>,
    /// The queues that are hung now.
    pub hung_queues: Vec<u8>,
    /// How often a queue has hung.
    pub hangs: u32,
    /// DMA transfers that met a bus error.
    pub bus_errors: u32,
    /// How often the inline port's consumer has stalled.
    pub inline_stalls: u32,
    /// The latest 16 events, the oldest first.
    pub log: Vec<Event>,
}

/// An entry of the error log.
#[derive(Clone, Debug, PartialEq, Eq)]
#[non_exhaustive]
pub struct Event {
    /// Clock cycles since power-on, in steps of 1024.
    pub cycle: u64,
    /// What happened.
    pub message: String,
}

fn field(transport: &dyn Transport, offset: usize) -> u32 {
    transport.read(MAILBOX + offset as u32)
}

fn has_mailbox(registers: &Block) -> bool {
    field(&*registers.transport, offset_of!(mailbox, magic)) == MAILBOX_MAGIC
}

/// Fails if the card has a management core whose self-test does not pass.
pub fn await_self_test(registers: &Block) -> Result<(), DeviceError> {
    if !has_mailbox(registers) {
        return Ok(());
    }
    let transport = &*registers.transport;
    let finished = || {
        Some(field(transport, offset_of!(mailbox, self_test)))
            .filter(|&state| state != SELF_TEST_RUNNING)
    };
    match registers.until(
        SELF_TEST_LIMIT.max(registers.deadline),
        "it ran its self-test",
        finished,
    )? {
        SELF_TEST_PASSED => Ok(()),
        _ => Err(DeviceError::SelfTest(field(transport, offset_of!(mailbox, self_test_grants)))),
    }
}

impl Health {
    /// Reads a card that may have failed its self-test, once that has ended.
    #[doc(hidden)]
    pub fn of(transport: std::sync::Arc<dyn Transport>, deadline: Duration) -> Option<Self> {
        let registers = Block::global(transport, deadline);
        let queues = await_self_test(&registers)
            .map_or(0, |()| registers.read(&nrgrid_abi::registers::CAPACITY).queues);
        read(&registers, queues)
    }
}

pub fn read(registers: &Block, queues: u8) -> Option<Health> {
    let at = |offset| field(&*registers.transport, offset);
    has_mailbox(registers).then(|| {
        let (events, hung) =
            (at(offset_of!(mailbox, events)), at(offset_of!(mailbox, hung_queues)));
        let event = |number: u32| {
            let entry = offset_of!(mailbox, log)
                + (number % MAILBOX_LOG_ENTRIES) as usize * size_of::<mailbox_event>();
            let message = describe(
                at(entry + offset_of!(mailbox_event, code)),
                at(entry + offset_of!(mailbox_event, detail)),
            );
            Event { cycle: 1024 * u64::from(at(entry + offset_of!(mailbox_event, time))), message }
        };
        let completed =
            |queue: usize| at(offset_of!(mailbox, completed) + queue * size_of::<mailbox_word>());
        Health {
            self_test_passed: at(offset_of!(mailbox, self_test)) == SELF_TEST_PASSED,
            self_test_grants: at(offset_of!(mailbox, self_test_grants)),
            heartbeat: at(offset_of!(mailbox, heartbeat)),
            completed: (0..usize::from(queues).min(MAILBOX_QUEUES as usize))
                .map(completed)
                .collect(),
            hung_queues: (0..queues).filter(|queue| hung >> queue & 1 == 1).collect(),
            hangs: at(offset_of!(mailbox, hangs)),
            bus_errors: at(offset_of!(mailbox, bus_errors)),
            inline_stalls: at(offset_of!(mailbox, inline_stalls)),
            log: (events.saturating_sub(MAILBOX_LOG_ENTRIES)..events).map(event).collect(),
        }
    })
}

fn describe(code: u32, detail: u32) -> String {
    match code {
        EVENT_SELF_TEST_FAILED => format!("the self-test failed at known-answer grant {detail}"),
        EVENT_HANG => format!("queue {detail} hung"),
        EVENT_COMPLETION_LOST => format!("queue {detail} could not write a completion"),
        EVENT_BUS_ERROR => format!("{detail} DMA transfers met a bus error"),
        EVENT_INLINE_STALLED => "the inline port's consumer stalled".into(),
        EVENT_LOAD_FAILED => "a context could not be loaded".into(),
        EVENT_UNKNOWN_COMMAND => format!("mailbox command {detail} is unknown"),
        _ => format!("event {code}, detail {detail}"),
    }
}

pub fn clear(registers: &Block) -> Result<(), DeviceError> {
    if !has_mailbox(registers) {
        return Ok(());
    }
    let transport = &*registers.transport;
    let request = field(transport, offset_of!(mailbox, served)).wrapping_add(1);
    transport.write(MAILBOX + offset_of!(mailbox, command) as u32, COMMAND_CLEAR);
    transport.write(MAILBOX + offset_of!(mailbox, request) as u32, request);
    let served = || (field(transport, offset_of!(mailbox, served)) == request).then_some(());
    registers.until(registers.deadline, "it served its mailbox", served)
}

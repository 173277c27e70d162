//! The engine that the options name, with one UE on it.

use crate::Failure;
use crate::args::{EngineName, Options};
use nrgrid::config::UeConfig;
use nrgrid::{Completion, Device, Engine, Grant, Queue, Request, Ue};

/// Grants in one submission.
const BURST: usize = 16;

/// What the simulator has counted on the core's buses.
#[derive(Clone, Copy)]
pub struct Cycles {
    /// Clock cycles so far.
    pub total: u64,
    /// From the latest descriptor entering the core to the latest beat leaving the inline port.
    pub latency: u64,
}

type CycleCounter = Box<dyn Fn() -> Cycles>;

pub struct Session {
    ue: Ue,
    queue: Queue,
    counter: Option<CycleCounter>,
    pub send_inline: bool,
}

impl Session {
    pub fn open(options: &Options, config: &UeConfig) -> Result<Self, Failure> {
        let (device, counter) = match options.engine {
            EngineName::Sim => {
                simulator(options).map(|(device, counter)| (device, Some(counter)))?
            }
            EngineName::Model if options.waveform.is_some() => {
                return Err(Failure::Input("--waveform needs --engine sim".into()));
            }
            EngineName::Model => (Device::open(Engine::Model)?, None),
        };
        let (ue, queue) = (device.configure(config)?, device.queue()?);
        Ok(Self { ue, queue, counter, send_inline: false })
    }

    /// `None` unless the engine is the simulator.
    pub fn cycles(&self) -> Option<Cycles> {
        self.counter.as_ref().map(|counter| counter())
    }

    /// Keeps the queue full from `grants`, tagged from 0, until all have completed. If `grants`
    /// fails, the ones before the failure still complete.
    pub fn stream(
        &mut self,
        mut grants: impl Iterator<Item = Result<Grant, Failure>>,
        mut each: impl FnMut(&Grant, Completion) -> Result<(), Failure>,
    ) -> Result<(), Failure> {
        let (mut burst, mut in_flight) = (Vec::new(), std::collections::VecDeque::new());
        let (mut tag, mut end) = (0, None);
        while end.is_none() || !burst.is_empty() || !in_flight.is_empty() {
            while end.is_none() && burst.len() < BURST {
                match grants.next().transpose() {
                    Ok(Some(grant)) => {
                        let mut request = Request::new(&self.ue, grant, tag);
                        request.send_inline = self.send_inline;
                        burst.push(request);
                        tag += 1;
                    }
                    other => end = Some(other.map(drop)),
                }
            }
            let taken = self.queue.submit(&burst)?;
            in_flight.extend(burst.drain(..taken).map(|request| request.grant));
            if taken == BURST {
                continue;
            }
            let mut outcome = Ok(());
            self.queue.poll(BURST, |completion| {
                if outcome.is_ok() {
                    outcome = each(&in_flight[0], completion);
                }
                in_flight.drain(..usize::from(completion.last));
            })?;
            outcome?;
        }
        end.unwrap_or(Ok(()))
    }
}

#[cfg(feature = "sim")]
fn simulator(options: &Options) -> Result<(Device, CycleCounter), Failure> {
    let card = nrgrid_sim::SimCard::new(nrgrid_sim::Buses::default(), options.waveform.as_deref());
    let card = card.map_err(|error| Failure::Input(format!("--waveform: {error}")))?;
    let card = std::sync::Arc::new(card);
    let device = Device::from_transport(card.clone())?;
    let counter = move || {
        let board = card.board();
        Cycles { total: board.cycles(), latency: board.latency() }
    };
    Ok((device, Box::new(counter)))
}

#[cfg(not(feature = "sim"))]
fn simulator(_: &Options) -> Result<(Device, CycleCounter), Failure> {
    Err(Failure::Input("this build has no sim engine; `scripts/run` builds one that has".into()))
}

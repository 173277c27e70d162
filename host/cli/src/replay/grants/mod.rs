//! Streams a log's grants to a consumer.

mod answer;
mod choose;

use super::compare::{self, Difference};
use super::consumer::{Consumer, Replayed};
use super::contexts::{Candidates, Context, Contexts};
use super::record::Record;
use super::source;
use super::tally::Tally;
use super::window::{Stated, Window};
use crate::args::{Assumed, EngineOptions, Options};
use crate::{Failure, input};
use nrgrid::{Device, Engine, Grant, InitialTransmission, Occasion, Queue};
use std::collections::HashMap;
use std::path::{Path, PathBuf};

/// What a log did not give.
#[derive(Default)]
pub struct Gaps {
    /// PDCCHs that gave no grant, by why.
    pub not_rebuilt: Tally,
    /// Channels without a PDCCH: how many, and the first one's line.
    pub unscheduled: (u64, u64),
    pub notes: Tally,
    pub passed_over: Vec<String>,
    pub grants: u64,
}

/// Passes the grants of a log to `each`, for as long as it asks for more.
pub fn visit(
    path: &Path,
    options: &Options,
    each: impl FnMut(&Replayed) -> bool,
) -> Result<u64, Failure> {
    struct While<F>(F, bool);
    impl<F: FnMut(&Replayed) -> bool> Consumer for While<F> {
        fn grant(&mut self, own: &Replayed) -> Result<(), Failure> {
            self.1 = self.0(own);
            Ok(())
        }

        fn is_done(&self) -> bool {
            !self.1
        }
    }
    Ok(read((path, &options.rrc), (&options.engine, &options.assumed), &mut While(each, true))?
        .grants)
}

/// Passes each grant of a log to `consumer`.
pub fn read(
    (path, rrc): (&Path, &[PathBuf]),
    (engine, assumed): (&EngineOptions, &Assumed),
    consumer: &mut dyn Consumer,
) -> Result<Gaps, Failure> {
    let devices = [engine.open()?.0, Device::open(Engine::Cpu)?];
    let queues = [devices[0].queue()?, devices[1].queue()?];
    let mut contexts = Contexts::new(assumed.assumptions(), devices);
    for path in rrc {
        input::apply(&mut contexts.state, path, u64::MAX)?;
    }
    contexts.state.begin(&input::name(path));
    let (window, harq, gaps, last_noted) = Default::default();
    let mut own =
        Reader { window, contexts, queues, harq, gaps, last_noted, consumer, failure: None };
    let read = source::read(path, |batch| {
        batch.records.into_iter().for_each(|record| own.record(record));
        batch.found.into_iter().for_each(|found| own.contexts.state.take(found));
        own.wants_more()
    });
    own.flush(true);
    own.failure.map_or(read, Err)?;
    let passed_over = own.contexts.state.passed_over().collect();
    let unscheduled = own.window.unscheduled.into_iter().max().unwrap_or_default();
    Ok(Gaps { unscheduled, passed_over, ..own.gaps })
}

struct Reader<'a> {
    window: Window<Candidates>,
    contexts: Contexts,
    /// The engine's, and the `cpu` engine's.
    queues: [Queue; 2],
    /// Each process's NDI and first transmission, by RNTI, direction and number.
    harq: HashMap<(u16, bool, u8), (bool, InitialTransmission)>,
    gaps: Gaps,
    /// The notes of the last configuration that had any.
    last_noted: Vec<String>,
    consumer: &'a mut dyn Consumer,
    failure: Option<Failure>,
}

impl Reader<'_> {
    fn record(&mut self, record: Record) {
        match record {
            Record::Control(head, control) => {
                self.window.control(head, control, |head, frame| self.contexts.of(head, frame));
            }
            Record::Shared(head, shared) => self.window.shared(head, shared),
            Record::Release(rnti) => {
                self.contexts.release(rnti);
                self.consumer.release(rnti);
            }
        }
        self.flush(false);
    }

    fn wants_more(&self) -> bool {
        self.failure.is_none() && !self.consumer.is_done()
    }

    fn flush(&mut self, is_end: bool) {
        while self.wants_more()
            && let Some(pending) = self.window.ripe(is_end)
        {
            let line = pending.head.line;
            match self.rebuild(&pending, is_end) {
                Ok((context, own, stated)) => {
                    self.failure = self.answer(&pending, &context, own, &stated).err()
                }
                Err(why) => self.gaps.not_rebuilt.add(&why, line, || why.clone()),
            }
        }
    }
}

fn differences(
    context: &Context,
    grant: &Grant,
    occasions: &[Occasion],
    stated: &[Stated],
) -> Vec<Difference> {
    let of = |own| {
        Some(compare::differences(
            &context.config,
            grant,
            compare::occasion_of(own, occasions)?,
            own,
        ))
    };
    stated.iter().filter_map(of).flatten().collect()
}

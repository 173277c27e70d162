//! `nrgrid run`.

use crate::args::{EngineName, Options};
use crate::engine::Session;
use crate::report::{self, table::Table};
use crate::{Failure, grants, rrc};
use nrgrid::config::{Prb, UeConfig};
use nrgrid::{Completion, Grant, Refusal};
use nrgrid_model::Resolved;
use std::collections::VecDeque;
use std::io::{self, BufWriter, Write};

/// Answers every grant, and says whether any was refused.
pub fn run(options: &Options) -> Result<bool, Failure> {
    let config = rrc::configuration(options)?;
    let grants = grants::read(options, &config)?;
    let mut session = Session::open(options, &config)?;
    let mut out = BufWriter::new(io::stdout().lock());

    let verify = options.verify || options.engine == EngineName::Sim;
    let (mut reference, mut table) = (Reference::new(&config), Table::default());
    let (start, mut refused) = (session.cycles(), false);
    let outcome = session.stream(grants, |grant, completion| {
        refused |= completion.result.is_err();
        if verify || !options.json {
            let resolved = reference.confirm(grant, &completion)?;
            table.count(&completion, resolved.as_ref().map(|resolved| &resolved.grid));
        }
        if options.json {
            report::json::write(&mut out, config.bwp(grant.bwp), &completion)?;
        } else {
            table.write_row(&mut out, grant, &completion)?;
        }
        Ok(())
    });
    if outcome.is_ok() && !options.json {
        let cycles = session.cycles().zip(start).map(|(end, start)| end.total - start.total);
        table.write_summary(&mut out, cycles, verify)?;
    }
    out.flush()?;
    outcome.map(|()| refused)
}

/// The model's results, to hold an engine's against.
pub struct Reference<'a> {
    config: &'a UeConfig,
    expected: VecDeque<Result<Resolved, Refusal>>,
}

impl<'a> Reference<'a> {
    pub fn new(config: &'a UeConfig) -> Self {
        Self { config, expected: VecDeque::new() }
    }

    /// Fails unless `completion` is the model's next result for `grant`, which it returns.
    pub fn confirm(
        &mut self,
        grant: &Grant,
        completion: &Completion,
    ) -> Result<Option<Resolved>, Failure> {
        if self.expected.is_empty() {
            self.expected = nrgrid_model::resolve(self.config, grant).into();
        }
        let expected = self.expected.pop_front().expect("every grant has a result");
        let mask =
            completion.mask.map(|mask| move |prb: Prb, symbol| mask.subcarriers(prb, symbol));
        let difference = nrgrid_model::difference(&expected, &completion.result, mask);
        let count = (completion.last != self.expected.is_empty())
            .then(|| "the number of occasions differs".to_string());
        match difference.or(count) {
            Some(difference) => Err(Failure::Device(format!(
                "the engine disagrees with the model on grant {}: {difference}",
                completion.tag
            ))),
            None => Ok(expected.ok()),
        }
    }
}

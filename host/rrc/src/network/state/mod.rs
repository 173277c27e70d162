//! The state that callers hold.

mod sources;
mod take;

use super::cells::Cells;
use super::connection::Connection;
use super::ledger::Ledger;
use super::ues::Ues;
use crate::api::{Assumptions, Configuration, RrcError};
use crate::convert;
use crate::scan::{self, CellKeys, Found, Visitor};
use nrgrid_config::{Dependants, Fault};
use std::io::Read;

/// The RRC configuration of cells and UEs, as their messages build it up.
#[derive(Clone, Debug, Default)]
pub struct RrcState {
    cells: Cells,
    ues: Ues,
    files: Vec<String>,
    loose_used: Ledger,
    passed_over: Ledger,
    /// How many finds there have been.
    time: u64,
    has_guessed_ue: bool,
    /// Whether the DU's own cell group outranks the RRCSetup that should repeat it.
    trusts_du: bool,
    /// How often a cell's system information has changed.
    cell_changes: u64,
    /// Of the file at hand: the last message that was used, and the first that is damaged.
    last_used: Option<&'static str>,
    first_damage: Option<String>,
}

/// Stops a scan after a line or a frame.
struct Until<'a>(&'a mut RrcState, u64);

impl Visitor for Until<'_> {
    fn found(&mut self, found: Found) {
        self.0.take(found);
    }

    fn wants(&self, number: u64) -> bool {
        number <= self.1
    }
}

impl RrcState {
    /// A state whose configuration is that of the UE with this C-RNTI. The default is the first UE.
    pub fn for_rnti(rnti: u16) -> Self {
        let mut state = Self::default();
        state.ues.wanted = Some(rnti);
        state
    }

    /// A state for a DU's own view. In a test mode, its log has RRCSetups that it does not use.
    #[doc(hidden)]
    pub fn of_du() -> Self {
        Self { trusts_du: true, ..Self::default() }
    }

    /// Applies a message by TS 38.331's delta rules, and returns the name of its type. The bytes
    /// are in any form that [`RrcState::read`] takes; if they hold several messages, the name is
    /// the last one's. After an error the state is unchanged.
    pub fn apply(&mut self, mut bytes: &[u8]) -> Result<&'static str, RrcError> {
        let mut next = self.clone();
        next.read_until("", &mut bytes, u64::MAX)?;
        if let Some(problem) = next.first_damage {
            return Err(RrcError::Unreadable(problem));
        }
        *self = next;
        Ok(self.last_used.unwrap_or_default())
    }

    /// Applies every message of a log, a capture or a file of one message, in order, as a stream.
    /// It fails only if there is none. [`RrcState::sources`] then speaks of it by `name`.
    pub fn read(&mut self, name: &str, mut source: impl Read) -> Result<(), RrcError> {
        self.read_until(name, &mut source, u64::MAX)
    }

    /// The same, up to a line or a frame.
    #[doc(hidden)]
    pub fn read_until(
        &mut self,
        name: &str,
        source: &mut dyn Read,
        last: u64,
    ) -> Result<(), RrcError> {
        self.begin(name);
        scan::scan(source, &mut Until(self, last))?;
        if self.last_used.is_some() {
            return Ok(());
        }
        let others: Vec<String> = self.passed_over.describe(self.files.len() - 1).collect();
        let none = "it has no MIB, SIB1, RRCSetup, RRCReconfiguration or CellGroupConfig";
        Err(RrcError::Unreadable(match &self.first_damage {
            Some(problem) => problem.clone(),
            None if others.is_empty() => none.into(),
            None => format!("{none}. Passed over: {}", others.join("; ")),
        }))
    }

    /// Starts a file whose finds go to [`RrcState::take`].
    #[doc(hidden)]
    pub fn begin(&mut self, name: &str) {
        // Messages that a program applies one by one count as one file.
        if !name.is_empty() || self.files.last().is_none_or(|last| !last.is_empty()) {
            self.files.push(name.into());
        }
        (self.last_used, self.first_damage, self.ues.unnamed) = (None, None, None);
    }

    /// The configuration of one serving cell.
    pub fn configuration(&self, assumptions: &Assumptions) -> Result<Configuration, RrcError> {
        let selected = self.ues.selected().and_then(|id| self.ues.all.get(&id));
        if let (Some(rnti), None, Some(others)) = (self.ues.wanted, selected, self.ues.others(None))
        {
            return Err(RrcError::Incomplete(format!(
                "no UE has RNTI {rnti:#06x}; there are {others}"
            )));
        }
        self.convert(selected, self.ues.wanted, assumptions)
    }

    /// Numbers that change whenever a configuration may have: the cells', and that of the UE with
    /// this RNTI, if any message is for it.
    #[doc(hidden)]
    pub fn version_of(&self, rnti: u16) -> (u64, Option<u64>) {
        let ue = self.ues.with_rnti(rnti).and_then(|id| self.ues.all.get(&id));
        (self.cell_changes, ue.map(|ue| ue.time))
    }

    /// The PCI of the cell that a log numbers so, or of its only cell.
    #[doc(hidden)]
    pub fn pci_of(&self, index: Option<u32>) -> Option<u16> {
        let only = (self.cells.all.len() == 1).then_some(0);
        self.cells.all[self.cells.find(&CellKeys { index, ..CellKeys::default() }).or(only)?]
            .keys
            .pci
    }

    /// The configuration of the UE with this RNTI, or with `None` that of a cell alone.
    #[doc(hidden)]
    pub fn configuration_of(
        &self,
        rnti: Option<u16>,
        assumptions: &Assumptions,
    ) -> Result<Configuration, RrcError> {
        let id = rnti.and_then(|rnti| self.ues.with_rnti(rnti));
        self.convert(id.and_then(|id| self.ues.all.get(&id)), rnti, assumptions)
    }

    fn convert(
        &self,
        ue: Option<&Connection>,
        rnti: Option<u16>,
        assumptions: &Assumptions,
    ) -> Result<Configuration, RrcError> {
        let idle = Connection::default();
        let ue = ue.unwrap_or(&idle);
        let (sources, cell) = ue.sources(&self.cells, assumptions.pci);
        let mut own = convert::best(&sources, assumptions)?;
        own.ue.c_rnti = own.ue.c_rnti.or(rnti);
        own.notes.extend(
            cell.iter().flat_map(|&at| &self.cells.all[at].notes).chain(&ue.notes).cloned(),
        );
        if let Some((error, ..)) = &ue.lost {
            let fault = Fault::new(
                error.clone(),
                vec![Dependants::OwnPdsch(None), Dependants::OwnPusch(None)],
            );
            own.ue.faults.insert(0, fault);
        }
        let stops = |fault: &Fault| match fault.dependants[..] {
            [] => fault.error.to_string(),
            _ => format!("{}. Grants that depend on it are refused", fault.error),
        };
        own.notes.extend(own.ue.faults.iter().map(stops));
        Ok(own)
    }
}

//! Gives each find of a scan to its cell or its UE.

use super::RrcState;
use crate::merge;
use crate::message::{self, Message, Update};
use crate::network::connection::Sighting;
use crate::scan::{CellKeys, Found, Place, What};
use nrgrid_config::ConfigError;

/// Notes that are kept of a UE or a cell.
const MAX_NOTES: usize = 40;

impl RrcState {
    #[doc(hidden)]
    pub fn take(&mut self, found: Found) {
        let (file, place) = (self.files.len().saturating_sub(1), found.place);
        self.time += 1;
        let (name, problem, is_last) = match &found.what {
            What::Other(what) => return self.passed_over.add(file, what, place),
            What::Facts(facts) => {
                let at = self.cells.of(found.cell);
                let cell = &mut self.cells.all[at];
                if facts.or(cell.facts) != cell.facts {
                    cell.facts = facts.or(cell.facts);
                    self.cell_changes += 1;
                    cell.used.add(file, "the SSB's values in words", place);
                }
                self.last_used.get_or_insert("MIB");
                return;
            }
            What::Message(message) => match self.message(&found, message, file) {
                Ok(()) => return self.last_used = Some(message.name),
                Err(error) => (message.name, error.to_string(), false),
            },
            What::Damaged { name, problem, is_last } => (*name, problem.clone(), *is_last),
        };
        if message::is_dedicated(name) {
            let id = self.ues.of(found.who);
            let Some(ue) = self.ues.all.get_mut(&id) else { return };
            let seen = Sighting { file, place, name, is_dump: found.is_dump };
            if !is_last && !ue.last.is_some_and(|last| last.is_twin_of(&seen)) {
                let rule = format!("what follows builds on it, and {problem}");
                let error = ConfigError::new(format!("the {name} at {place}"), "unreadable", rule);
                ue.lost.get_or_insert((error, seen));
                ue.time = self.time;
            }
        }
        let at = if place == Place::Whole { String::new() } else { format!("{place}: ") };
        let is_placed = problem.starts_with("line ");
        self.first_damage.get_or_insert(if is_placed {
            problem.clone()
        } else {
            format!("{at}{problem}")
        });
        self.passed_over.add(file, &format!("a damaged {name}: {problem}"), place);
    }

    fn message(
        &mut self,
        found: &Found,
        message: &Message,
        file: usize,
    ) -> Result<(), ConfigError> {
        let (name, place, mut notes) = (message.name, found.place, message.notes.clone());
        notes.iter_mut().for_each(|note| *note += ", so it is left out");
        if message.updates.is_empty() {
            let remarks: String = notes.iter().take(1).map(|note| format!(": {note}")).collect();
            let kind = format!("{name} without a cell's configuration{remarks}");
            self.passed_over.add(file, &kind, place);
        } else if message::is_dedicated(name) {
            let id = self.ues.of(found.who);
            let mut ue = self.ues.all.get(&id).cloned().unwrap_or_default();
            let follows_du = ue.last.is_some_and(|last| last.name == message::FROM_DU);
            if self.trusts_du && follows_du && matches!(name, "RRCSetup" | "RRCReestablishment") {
                return Ok(());
            }
            let named = self.cells.find(&found.cell);
            ue.time = self.time;
            let seen = Sighting { file, place, name, is_dump: found.is_dump };
            ue.lost.take_if(|lost| lost.1.is_twin_of(&seen));
            if let [Update::Setup, ..] = message.updates[..] {
                ue.rnti = found.who.rnti;
            }
            for update in &message.updates {
                ue.apply(update, (&self.cells, named), &mut notes)?;
            }
            let is_same = self.ues.all.get(&id).is_some_and(|own| own.has_the_groups_of(&ue));
            if follows_du && name == "RRCSetup" && !is_same {
                let doubt = "is used, but the DU's own cell group before it is another";
                notes.push(format!("the RRCSetup at {place} {doubt} (--until)"));
            }
            keep_notes(&mut ue.notes, notes);
            ue.used.add(file, name, place);
            ue.last = Some(seen);
            self.has_guessed_ue |=
                found.who.is_guess && ue.rnti.is_some() && found.who.rnti.is_some();
            self.ues.store(id, ue);
        } else if let ([Update::Mib(readings)], true) =
            (&message.updates[..], found.cell == CellKeys::default())
        {
            self.cell_changes += u64::from(self.cells.loose_mib != *readings);
            self.cells.loose_mib.clone_from(readings);
            self.loose_used.add(file, name, place);
        } else {
            for update in &message.updates {
                let identity =
                    if let Update::Sib1(identity, _) = update { *identity } else { None };
                let at = self.cells.of(found.cell.or(CellKeys { identity, ..CellKeys::default() }));
                let cell = &mut self.cells.all[at];
                let before = (cell.mibs.clone(), cell.sib1.clone().filter(|_| name == "SIB1"));
                let mut is_repeated = false;
                match update {
                    Update::Satellite(own) => {
                        let old = cell.satellite.replace((own.clone(), self.time));
                        is_repeated = old.is_some_and(|old| old.0 == *own);
                    }
                    Update::Mib(readings) => cell.mibs.clone_from(readings),
                    Update::Sib1(_, common) => {
                        (cell.sib1, cell.sib1_time) = (Some(merge::afresh(common)?), self.time);
                        self.cells.heard = Some(at);
                        if !self.cells.loose_mib.is_empty() {
                            cell.mibs = std::mem::take(&mut self.cells.loose_mib);
                        }
                    }
                    Update::Broadcast(sib20) => cell.sib20 = Some(sib20.clone()),
                    Update::Sessions(ies) => cell.sessions = Some(ies.clone()),
                    _ => {}
                }
                // A frame number's bits shift into the unlikelier reading of a MIB.
                let is_same = before.0.first() == cell.mibs.first()
                    && (name == "MIB" || before.1 == cell.sib1);
                self.cell_changes += u64::from(!is_same && !is_repeated);
                cell.used.add(file, name, place);
                keep_notes(&mut cell.notes, std::mem::take(&mut notes));
            }
        }
        Ok(())
    }
}

fn keep_notes(kept: &mut Vec<String>, new: Vec<String>) {
    for note in new {
        if kept.len() < MAX_NOTES && !kept.contains(&note) {
            kept.push(note);
        }
    }
}

//! Says which messages were used and which were passed over.

use super::RrcState;
use crate::api::Assumptions;
use crate::network::connection::Connection;

impl RrcState {
    /// Which messages the configuration comes from and which were passed over, for a person to
    /// read. A file that is one message needs no word.
    pub fn sources(&self, assumptions: &Assumptions) -> Vec<String> {
        let (selected, idle) = (self.ues.selected(), Connection::default());
        let ue = selected.and_then(|id| self.ues.all.get(&id)).unwrap_or(&idle);
        let cell = ue.sources(&self.cells, assumptions.pci).1;
        let mut notes = Vec::new();
        for (file, name) in self.files.iter().enumerate() {
            let own = [&self.loose_used]
                .into_iter()
                .chain(cell.map(|at| &self.cells.all[at].used))
                .chain([&ue.used]);
            let mut passed: Vec<String> = self.passed_over.describe(file).collect();
            for (_, other) in
                self.cells.all.iter().enumerate().filter(|own| Some(own.0) != cell).take(4)
            {
                let of = other.keys.pci.map_or("another cell".into(), |pci| format!("PCI {pci}"));
                passed.extend(other.used.describe(file).map(|entry| format!("{entry} of {of}")));
            }
            let others =
                self.ues.all.iter().filter(|own| Some(*own.0) != selected && !own.1.is_former);
            let count: u64 = others.map(|own| own.1.used.count(file)).sum();
            passed.extend((count > 0).then(|| format!("{count} of other UEs")));
            let used: Vec<String> = own.clone().flat_map(|ledger| ledger.describe(file)).collect();
            let is_one = own.map(|ledger| ledger.count(file)).sum::<u64>() == 1;
            if !(used.is_empty() || is_one && passed.is_empty()) {
                notes.push(format!("{name}: used {}", used.join(", ")));
            }
            notes.extend(
                (!passed.is_empty()).then(|| format!("{name}: passed over {}", passed.join("; "))),
            );
        }
        if let Some(others) = self.ues.others(selected).filter(|_| selected.is_some()) {
            let own = ue.rnti.map_or("the first UE".into(), |rnti| format!("RNTI {rnti:#06x}"));
            let guess = if self.has_guessed_ue {
                ". Messages that name no UE go to the one last named"
            } else {
                ""
            };
            notes.push(format!("the results are for {own}; --rnti chooses among {others}{guess}"));
        }
        let cells = self.cells.all.iter().filter(|cell| cell.sib1.is_some()).count();
        if cells > 1 && (ue.cell.is_none() || ue.is_cell_guessed) && assumptions.pci.is_none() {
            let own = cell.and_then(|at| self.cells.all[at].keys.pci);
            let own = own.map_or("the one whose SIB1 is used".into(), |pci| format!("PCI {pci}"));
            notes.push(format!("of {cells} cells, the results are for {own}; --pci chooses"));
        }
        notes
    }

    /// What each file has that is not applied, for a person to read.
    #[doc(hidden)]
    pub fn passed_over(&self) -> impl Iterator<Item = String> {
        self.files.iter().enumerate().filter_map(|(file, name)| {
            let all = Vec::from_iter(self.passed_over.describe(file));
            (!all.is_empty()).then(|| format!("{name}: passed over {}", all.join("; ")))
        })
    }
}

//! The `--fapi` file, read as a stream of PDSCH and PUSCH PDUs.

mod file;

use crate::args::FapiOptions;
use crate::{Failure, input};
use file::File;
use nrgrid::fapi::{self, Assumed, Assumption, Cell, FapiError, Message, Tti};
use nrgrid::{Reservation, Reservations};
use std::collections::{BTreeMap, VecDeque};
use std::path::Path;
use std::rc::Rc;

/// More unusable messages than this are only counted.
const MAX_NAMED: u64 = 10;

/// A PDU with all that its result depends on.
pub struct Pdu {
    pub read: fapi::Pdu,
    /// The reservations of its message, with their groups.
    pub slot: Rc<[(u8, Reservation)]>,
    /// The handle in its message's header.
    pub cell: u8,
    /// Where the file has its message.
    pub place: Rc<str>,
    /// What it and its message do not say.
    pub assumed: Assumed,
}

/// The PDUs in order. A message that is unusable is named and passed over, and a failure then
/// follows the last PDU.
pub struct Pdus<'a> {
    path: &'a Path,
    /// `None` once it has ended.
    file: Option<File>,
    given: Cell,
    cells: BTreeMap<u8, Cell>,
    slot: Reservations,
    ready: VecDeque<Pdu>,
    noted: Assumed,
    has_pdu: bool,
    unusable: u64,
}

impl<'a> Pdus<'a> {
    pub fn open(path: &'a Path, options: &FapiOptions) -> Result<Self, Failure> {
        let file = input::open_unpacked(path)
            .and_then(File::new)
            .map_err(|why| input::fault(path, why))?;
        let (cells, slot, ready, noted, has_pdu, unusable) = Default::default();
        let given = options.cell();
        Ok(Self { path, file: Some(file), given, cells, slot, ready, noted, has_pdu, unusable })
    }

    fn read(&mut self, message: &Message, place: &Rc<str>) -> Result<(), FapiError> {
        let cell = self.cells.entry(message.handle).or_insert(self.given);
        cell.configure(message)?;
        let Some(tti) = Tti::new(message)? else { return Ok(()) };
        let of_slot = tti.reserve(cell, &mut self.slot)?;
        let slot = Rc::from_iter(self.slot.iter());
        for read in tti.pdus(cell).collect::<Result<Vec<_>, _>>()? {
            let mut assumed = of_slot;
            assumed |= read.assumed;
            for new in assumed.iter().filter(|&own| !self.noted.contains(own)) {
                eprintln!("nrgrid: note: {}", describe(new));
            }
            self.noted |= assumed;
            let (slot, cell, place) = (slot.clone(), message.handle, place.clone());
            self.ready.push_back(Pdu { read, slot, cell, place, assumed });
            self.has_pdu = true;
        }
        Ok(())
    }

    fn pass_over(&mut self, place: &str, why: impl std::fmt::Display) {
        self.unusable += 1;
        if self.unusable <= MAX_NAMED {
            eprintln!("nrgrid: error: {}: {place}: {why}", input::name(self.path));
        }
    }

    /// What is wrong with the file as a whole.
    fn end(&self, file: &File) -> Option<Failure> {
        if file.foreign() > 0 {
            let name = input::name(self.path);
            eprintln!("nrgrid: note: {name}: packets that are not FAPI: {}", file.foreign());
        }
        let cause = match (self.has_pdu, self.unusable) {
            (true, 0) => return None,
            (true, count) => format!("unusable messages: {count}. The others are answered"),
            (false, _) => "it has no usable PDSCH or PUSCH PDU. It must have messages of \
                           SCF 222.10.02, each after its header; nFAPI is not read"
                .into(),
        };
        Some(input::fault(self.path, cause))
    }
}

/// An assumption, with the option that replaces it.
pub fn describe(assumption: Assumption) -> String {
    let option = match assumption {
        Assumption::SsbCase => " (--ssb-case)",
        Assumption::TbsLbrm => " (--tbs-lbrm)",
        Assumption::WholeBuffer => " (--uplink-tbs-lbrm)",
        _ => "",
    };
    format!("{}{option}", assumption.meaning().trim_end_matches('.'))
}

impl Iterator for Pdus<'_> {
    type Item = Result<Pdu, Failure>;

    fn next(&mut self) -> Option<Self::Item> {
        while self.ready.is_empty() {
            let Some((place, unit)) = self.file.as_mut()?.next() else {
                return self.file.take().and_then(|file| self.end(&file)).map(Err);
            };
            let place = Rc::from(place);
            let bytes = unit.inspect_err(|why| self.pass_over(&place, why)).unwrap_or_default();
            for message in fapi::messages(&bytes) {
                let name = match message.map(|own| own.id) {
                    Ok(Message::CONFIG_REQUEST) => "CONFIG.request: ",
                    Ok(Message::DL_TTI_REQUEST) => "DL_TTI.request: ",
                    Ok(Message::UL_TTI_REQUEST) => "UL_TTI.request: ",
                    _ => "",
                };
                if let Err(why) = message.and_then(|message| self.read(&message, &place)) {
                    self.pass_over(&place, format_args!("{name}{why}"));
                }
            }
        }
        self.ready.pop_front().map(Ok)
    }
}

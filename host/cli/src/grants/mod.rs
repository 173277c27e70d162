//! The `--grants` file, read as a stream.
//!
//! With a long K0, a MAC CE on a later line can take effect before a grant's last occasion. So a
//! grant is held until the lines have passed every frame that it can reach.

pub mod fields;
mod full_band;
mod line;
pub mod records;

use crate::args::Options;
use crate::{Failure, input};
use line::Line;
use nrgrid::Grant;
use nrgrid::procedures::MacCeTracker;
use nrgrid::rrc::Configuration;
use nrgrid_config::derived;
use nrgrid_tables::numerology::FRAMES;
use records::Records;
use std::collections::VecDeque;

/// More grants than a UE gets within the longest reach; it bounds the memory.
const MAX_HELD: usize = 1 << 14;

/// The grants in order, each with its active sets. A failure ends them.
pub struct Grants<'a> {
    configuration: &'a Configuration,
    /// `None` once it has ended.
    records: Option<Records>,
    failure: Option<Failure>,
    /// It has been read, and waits for the grants that it has passed to leave.
    next_line: Option<Line>,
    held: VecDeque<Grant>,
    has_grant: bool,
    reach_in_frames: u32,
    /// It stands at the latest grant that was handed out.
    pub tracker: MacCeTracker,
}

impl<'a> Grants<'a> {
    pub fn open(options: &Options, configuration: &'a Configuration) -> Result<Self, Failure> {
        let ue = &configuration.ue;
        let records = options
            .grants
            .as_deref()
            .map(|path| Records::open(path, input::open_text(path)?))
            .transpose()?;
        let held = if records.is_some() {
            Vec::new()
        } else {
            full_band::grants(ue).map_err(Failure::Input)?
        };
        let reach = ue
            .bwps
            .iter()
            .map(|bwp| u32::from(derived::max_reach(bwp)).div_ceil(bwp.scs.slots_per_frame()));
        let (reach_in_frames, tracker) = (reach.max().unwrap_or(0), MacCeTracker::default());
        Ok(Self {
            configuration,
            records,
            failure: None,
            next_line: None,
            held: held.into(),
            has_grant: false,
            reach_in_frames,
            tracker,
        })
    }

    /// The grants that follow the latest one closely.
    pub fn upcoming(&self) -> impl Iterator<Item = &Grant> {
        self.held.iter()
    }

    fn oldest_is_due(&self) -> bool {
        let Some(oldest) = self.held.front() else { return false };
        let passed = |line: &Line| {
            u32::from(line.sfn().wrapping_sub(oldest.sfn)) % FRAMES > self.reach_in_frames
        };
        self.records.is_none()
            || self.held.len() == MAX_HELD
            || self.next_line.as_ref().is_some_and(passed)
    }

    /// Reads a line, or acts on the one that has been read. It says whether the file goes on.
    fn advance(&mut self, records: &mut Records) -> Result<bool, String> {
        let Configuration { ue, uplink_fault, .. } = self.configuration;
        match self.next_line.take() {
            None => {
                self.next_line =
                    records.next()?.map(|fields| line::parse(&fields, ue)).transpose()?;
                return Ok(self.next_line.is_some());
            }
            Some(Line::Grant(grant)) => {
                self.has_grant = true;
                match uplink_fault.as_ref().filter(|_| grant.format.is_uplink()) {
                    Some(fault) => {
                        return Err(format!("the uplink's configuration cannot be used: {fault}"));
                    }
                    None => self.held.push_back(grant),
                }
            }
            Some(Line::MacCe { bwp, time, content }) => {
                self.tracker.record(ue, bwp, time, content).map_err(|error| error.to_string())?
            }
        }
        Ok(true)
    }
}

impl Iterator for Grants<'_> {
    type Item = Result<Grant, Failure>;

    fn next(&mut self) -> Option<Self::Item> {
        while !self.oldest_is_due() {
            let Some(mut records) = self.records.take() else {
                return self.failure.take().map(Err);
            };
            match self.advance(&mut records) {
                Ok(true) => self.records = Some(records),
                Ok(false) if !self.has_grant => {
                    eprintln!("nrgrid: note: {}: it has no grant", records.path.display());
                }
                Ok(false) => {}
                Err(cause) => self.failure = Some(records.fault(cause)),
            }
        }
        let mut grant = self.held.pop_front()?;
        self.tracker.prepare(&self.configuration.ue, &mut grant);
        Some(Ok(grant))
    }
}

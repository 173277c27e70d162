//! The short way of the usual grant: DCI 1_1 with the C-RNTI, for one PDSCH of mapping type A.
//!
//! What such a grant takes from its profile, row and search space is found once, when the profile is
//! loaded, by putting probes through [`resolve`]. Whatever they do not cover, and every refusal and
//! warning of a DCI's fields, is left to that.

use super::coding::{block, resources_per_prb};
use super::context::{Cell, Profile};
use super::dci::{Dci, Job};
use super::occasion::resolve;
use super::rate_matching::RateMatching;
use super::reserved::FromContexts;
use super::tables::{Ports, Tables};
use super::time::Slot;
use super::{control, frequency, signals};
use crate::allocation::{Allocation, Sequence};
use crate::bits::has_bit;
use crate::rbs::Rbs;
use nrgrid_abi::context::Allocation as Mode;
use nrgrid_abi::layout::Field;
use nrgrid_abi::queue::{BlockFields, Extension};
use nrgrid_config::{MappingType, McsTable};
use nrgrid_grant::{Addressee, DciFormat, Grant, Pdcch, Warnings};
use nrgrid_tables::mcs::{DISABLED_BLOCK, ROWS};
use nrgrid_tables::numerology::{FRAMES, SUBFRAMES};
use nrgrid_tables::tdra;
use std::sync::Arc;

/// A usual grant in its contexts.
pub struct UsualJob<'a> {
    /// The cell context.
    pub cell: &'a Cell,
    /// The profile.
    pub profile: &'a Profile,
    /// What [`Usual::new`] found in them.
    pub usual: &'a Usual,
    /// A grant that `is_usual`.
    pub grant: &'a Grant,
    /// Its RNTI.
    pub rnti: u16,
    /// Its search space.
    pub search_space: u8,
}

impl UsualJob<'_> {
    /// Whether it is a first transmission on one run of PRBs, without PT-RS. Those have their own
    /// copy of the code, which keeps more in registers.
    #[inline(always)]
    pub(crate) fn is_simple(&self) -> bool {
        self.usual.is_simple && !self.grant.vrb_interleaved && self.grant.block.initial.is_none()
    }
}

/// What the usual grants of one profile and cell share.
#[repr(C)]
pub struct Usual {
    /// A bit for each value of the field that is taken.
    spaces: u64,
    rate_matches: u8,
    zp_triggers: u8,
    may_interleave: bool,
    /// It has only resource allocation type 1, and no PT-RS.
    is_simple: bool,
    table: McsTable,
    scrambling_id: Option<u16>,
    lbrm: u32,
    ports: &'static [Ports],
    /// The profile's. Here it saves a cache line.
    rate_matching: Arc<RateMatching>,
    /// By n_SCID.
    sequences: [Option<Sequence>; 2],
    rows: [Row; tdra::ROWS],
}

#[derive(Clone, Copy, Default)]
struct Row {
    k0: u16,
    start: u8,
    length: u8,
    symbols: u16,
    /// With one front-loaded symbol and with two; 0 if that is not taken.
    dmrs_symbols: [u16; 2],
}

impl Usual {
    /// `None` if the profile has no usual grants.
    pub fn new(cell: &Cell, profile: &Profile) -> Option<Self> {
        let (tables, settings) = (Tables::get(), &profile.headers[0].dmrs[MappingType::A as usize]);
        let mut probe = Grant::new(DciFormat::Dl1_1, 0, 0);
        probe.fdra = 1;
        let is_read = |grant: Grant, holds: &dyn Fn(&Dci) -> bool| {
            with_job(cell, profile, &grant, |job| {
                Dci::read(tables, job)
                    .is_ok_and(|dci| dci.warnings == Warnings::default() && holds(&dci))
            })
        };
        let taken =
            |probe: Grant, values: u8, set: fn(&mut Grant, u8), holds: &dyn Fn(&Dci) -> bool| {
                let is_taken = |&value: &u8| {
                    let mut own = probe;
                    set(&mut own, value);
                    is_read(own, holds)
                };
                (0..values).filter(is_taken).fold(0u64, |all, value| all | 1 << value)
            };
        let in_space = |own: &mut Grant, id| {
            (own.search_space, own.pdcch) = (Some(id), Some(Pdcch::new(0, 1)))
        };
        let spaces = taken(probe, 64, in_space, &control::is_usual);
        probe.search_space = Some(spaces.checked_ilog2()? as u8);

        let ports =
            &tables.downlink_ports[usize::from(settings.enhanced)][usize::from(settings.type2)][0];
        let double = ports.iter().position(|own| own.row.double_symbol)? as u8;
        let mut usual = Self {
            spaces,
            rate_matches: taken(probe, 8, |own, value| own.rate_match = value, &|_| true) as u8,
            zp_triggers: taken(probe, 8, |own, value| own.zp_trigger = value, &|_| true) as u8,
            may_interleave: taken(probe, 1, |own, _| own.vrb_interleaved = true, &|_| true) != 0,
            is_simple: profile.headers[0].allocation == Mode::Type1 as u8 && !settings.has_ptrs,
            table: McsTable::Qam64,
            scrambling_id: None,
            lbrm: 0,
            ports,
            rate_matching: profile.rate_matching.clone(),
            sequences: [None; 2],
            rows: Default::default(),
        };
        for tdra in 0..tdra::ROWS as u8 {
            for (antenna_ports, dmrs_init) in [(0, false), (0, true), (double, false)] {
                (probe.tdra, probe.antenna_ports, probe.dmrs_init) =
                    (tdra, antenna_ports, dmrs_init);
                with_job(cell, profile, &probe, |job| usual.learn(tables, job));
            }
        }
        Some(usual)
    }

    /// Starts to bring in what a grant reads of it and of its profile.
    #[inline(always)]
    pub fn prefetch(&self, profile: &Profile, grant: &Grant) {
        nrgrid_abi::prefetch(&self.sequences);
        nrgrid_abi::prefetch(&self.rows[usize::from(grant.tdra) % tdra::ROWS]);
        nrgrid_abi::prefetch(&profile.headers[0].bwp_start);
        nrgrid_abi::prefetch(&profile.headers[0].allocation);
    }

    #[inline(never)]
    fn learn(&mut self, tables: &Tables, job: &Job) {
        let prbs = &mut Rbs::default();
        let Ok((own, reserved)) = resolve(tables, job, prbs) else { return };
        if own.mapping == MappingType::A && own.last && own.warnings == Warnings::default() {
            let row = &mut self.rows[usize::from(job.dci.tdra)];
            (row.k0, row.start, row.length) = (reserved.slot.ahead, own.start, own.length);
            row.symbols = own.symbols;
            row.dmrs_symbols[usize::from(job.dci.antenna_ports != 0)] = own.dmrs_symbols;
            self.sequences[usize::from(job.dci.dmrs_init)] = own.dmrs_sequence;
            (self.table, self.scrambling_id, self.lbrm) = (own.table, own.scrambling_id, own.lbrm);
        }
    }
}

fn with_job<T>(cell: &Cell, profile: &Profile, grant: &Grant, work: impl FnOnce(&Job) -> T) -> T {
    let to = Addressee { rnti: 1, c_rnti: 1, group_aggregation: 1 };
    let dci = &nrgrid_pack::descriptor(grant, to, 0);
    work(&Job { cell, profile, dci, extension: &Extension::ZERO, index: 0 })
}

/// The grant's one occasion, unless it has to go the long way. It keeps its PRBs in `prbs`.
/// With `SIMPLE`, the job has to be that.
#[inline(always)]
pub fn resolve_usual<'a, const SIMPLE: bool>(
    tables: &'a Tables,
    &UsualJob { cell, profile, usual, grant, rnti, search_space }: &UsualJob<'a>,
    prbs: &'a mut Rbs,
) -> Option<(Allocation<'a>, FromContexts<'a>)> {
    let (header, mu, own) = (&profile.headers[0], cell.header.mu, &grant.block);
    let row = usual.rows.get(usize::from(grant.tdra))?;
    let ports = usual.ports.get(usize::from(grant.antenna_ports))?;
    let dmrs_symbols = row.dmrs_symbols[usize::from(ports.row.double_symbol)];
    let (sfn, in_frame) = (u32::from(grant.sfn), u32::from(grant.slot));
    let is_taken = dmrs_symbols != 0
        && (sfn < FRAMES && in_frame >> mu < SUBFRAMES)
        && has_bit(usual.spaces, search_space)
        && (grant.rate_match | grant.zp_trigger == 0
            || has_bit(usual.rate_matches, grant.rate_match)
                && has_bit(usual.zp_triggers, grant.zp_trigger))
        && (!grant.vrb_interleaved || usual.may_interleave)
        && (own.mcs < ROWS && own.rv < 4 && (own.mcs, own.rv) != DISABLED_BLOCK);
    if !is_taken {
        return None;
    }
    let (symbols, count) = (row.symbols, ((sfn * SUBFRAMES) << mu) + in_frame);
    let slot = match row.k0 {
        0 => Slot { count, sfn: grant.sfn, in_frame: grant.slot, ahead: 0 },
        k0 => Slot::after(count, k0, mu),
    };
    if cell.closed_symbols(slot.count, false) & symbols != 0 {
        return None;
    }
    if let Some(pdcch) = grant.pdcch {
        let own = control::usual_symbols((cell, profile), search_space, pdcch, grant.pdcch_symbol)?;
        if rnti == 0 || slot.ahead == 0 && own & symbols != 0 {
            return None;
        }
    }
    let (rbs, fields) = if SIMPLE {
        let fields = BlockFields { mcs: own.mcs, ..Field::ZERO };
        (frequency::of_riv(header, grant.fdra, false, prbs).ok()?, fields)
    } else {
        let rbs = frequency::of_pdsch(header, grant.fdra, grant.vrb_interleaved, prbs).ok()?;
        (rbs, nrgrid_pack::block_fields(*own))
    };
    let rated = block(&tables.mcs[0], usual.table, (&fields, own.rv)).ok()?;
    let res = resources_per_prb(row.length, dmrs_symbols, ports.masks, header.x_overhead)
        * u32::from(rbs.count);
    let first = rated.block(rated.size(tables, ports.layers, res, 0).ok()?, ports.layers);
    if rated.is_resized(first.tbs) {
        return None;
    }
    let settings = &header.dmrs[MappingType::A as usize];
    let ptrs = match !SIMPLE && settings.has_ptrs {
        true => {
            signals::ptrs_of_pdsch(settings, (&rated, rbs.count, row.length), ports, rnti).ok()?
        }
        false => None,
    };
    let allocation = Allocation {
        index: 0,
        last: true,
        block_slots_log2: 0,
        sfn: slot.sfn,
        slot: slot.in_frame,
        omitted: false,
        warnings: Warnings::default(),
        uplink: false,
        precoded: false,
        first_crb: header.bwp_start,
        mapping: MappingType::A,
        start: row.start,
        length: row.length,
        symbols,
        rbs,
        dmrs_symbols,
        ports: ports.masks,
        ptrs,
        extended_cp: cell.header.extended_cp,
        dmrs_sequence: usual.sequences[usize::from(grant.dmrs_init)],
        low_papr: false,
        rnti,
        scrambling_id: usual.scrambling_id,
        lbrm: usual.lbrm,
        uci: None,
        table: usual.table,
        first,
        second: None,
    };
    Some((allocation, FromContexts::of_usual((cell, profile, &usual.rate_matching), grant, slot)))
}

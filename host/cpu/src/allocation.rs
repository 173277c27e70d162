//! The seam: an occasion with nothing left to look up.

use crate::bits::mask_of;
use crate::rbs::Rbs;
use nrgrid_config::{MappingType, McsTable};
use nrgrid_grant::allocation::Uci;
use nrgrid_grant::{CodeBlockGroups, Interleaver, Warnings};
use nrgrid_tables::dmrs;
use nrgrid_tables::ports::PortRow;
use std::ops::Range;

pub struct Allocation<'a> {
    /// Its place among the repetitions, and whether none follows.
    pub index: u8,
    pub last: bool,
    /// The slots of its transport block, as a power of two.
    pub block_slots_log2: u8,
    pub sfn: u16,
    pub slot: u16,
    pub omitted: bool,
    pub warnings: Warnings,
    pub uplink: bool,
    pub precoded: bool,
    pub first_crb: u16,
    pub mapping: MappingType,
    pub start: u8,
    pub length: u8,
    /// The same as a mask.
    pub symbols: u16,
    pub rbs: RbSet<'a>,
    pub dmrs_symbols: u16,
    pub ports: PortMasks,
    pub ptrs: Option<Ptrs>,
    pub extended_cp: bool,
    pub dmrs_sequence: Option<Sequence>,
    /// Whether that is a low-PAPR sequence of type 1, which has no seed.
    pub low_papr: bool,
    pub rnti: u16,
    pub scrambling_id: Option<u16>,
    /// TBS_LBRM; 0 if the buffer is not limited.
    pub lbrm: u32,
    /// It has some bits.
    pub uci: Option<Uci>,
    pub table: McsTable,
    pub first: Block,
    pub second: Option<Block>,
}

/// Its set of PRBs stays in memory, as most grants need only the span.
pub struct RbSet<'a> {
    pub prbs: &'a Rbs,
    /// From the lowest PRB to the highest.
    pub span: Range<u16>,
    /// n_PRB.
    pub count: u16,
    /// Whether it is all of its span.
    pub is_run: bool,
    /// With intra-slot hopping, the first PRB of each hop.
    pub hops: Option<[u16; 2]>,
    pub interleaver: Option<Interleaver>,
}

impl<'a> RbSet<'a> {
    #[inline(always)]
    pub fn run(span: Range<u16>, prbs: &'a mut Rbs) -> Self {
        *prbs = Rbs::run(span.clone());
        Self {
            prbs,
            count: span.end - span.start,
            span,
            is_run: true,
            hops: None,
            interleaver: None,
        }
    }

    #[inline(always)]
    pub fn set(set: Rbs, prbs: &'a mut Rbs) -> Self {
        let (span, count) = (set.span(), set.count());
        *prbs = set;
        Self {
            prbs,
            is_run: span.end - span.start == count,
            span,
            count,
            hops: None,
            interleaver: None,
        }
    }

    /// The PRBs of a run of VRBs. It is `None` if one is not below `limit`.
    #[inline(always)]
    pub fn interleaved(
        map: Interleaver,
        vrbs: Range<u16>,
        limit: u16,
        prbs: &'a mut Rbs,
    ) -> Option<Self> {
        let [low, high, last] = map.runs(vrbs);
        let inside = [&low, &high, &last].iter().all(|run| run.is_empty() || run.end <= limit);
        let set = Rbs::run(low).union(Rbs::run(high)).union(Rbs::run(last));
        inside.then_some(Self { interleaver: Some(map), ..Self::set(set, prbs) })
    }

    /// Two hops of `count` RBs.
    #[inline(always)]
    pub fn hopping(starts: [u16; 2], count: u16, prbs: &'a mut Rbs) -> Self {
        let set =
            Rbs::run(starts[0]..starts[0] + count).union(Rbs::run(starts[1]..starts[1] + count));
        Self { count, hops: Some(starts), ..Self::set(set, prbs) }
    }
}

/// A DM-RS's sequence without its seed.
#[derive(Clone, Copy)]
pub struct Sequence {
    pub identity: u16,
    pub n_scid: bool,
    /// Whether CDM group 1 has the other n_SCID, and that one's identity.
    pub per_group: bool,
    pub other_identity: u16,
}

/// The DM-RS ports.
#[derive(Clone, Copy)]
pub struct PortMasks {
    pub mask: u32,
    pub cdm_groups: u8,
    /// The subcarriers of all CDM groups without data, and those of the UE's own.
    pub taken: u16,
    pub own: u16,
}

impl PortMasks {
    pub fn new(row @ PortRow { ports, cdm_groups, .. }: PortRow, type2: bool) -> Self {
        let of_group = |group| dmrs::cdm_subcarriers(type2, group);
        let own = ports.iter().flat_map(|&port| of_group(dmrs::cdm_group(type2, port)));
        let taken = mask_of((0..cdm_groups).flat_map(of_group));
        Self { mask: row.mask(), cdm_groups, taken, own: mask_of(own) }
    }
}

#[derive(Clone, Copy)]
pub struct Ptrs {
    /// L_PT-RS.
    pub every: u8,
    pub place: Place,
    /// `epre-Ratio`.
    pub epre_ratio: u8,
}

/// Where the PT-RS is within a symbol.
#[derive(Clone, Copy)]
pub enum Place {
    /// Subcarriers of every `step`-th allocated RB.
    Rbs { subcarriers: u16, step: u16 },
    /// A row of `SAMPLE_PATTERNS`.
    Samples(usize),
}

/// A transport block.
#[derive(Clone, Copy)]
pub struct Block {
    pub qm: u8,
    pub rate: u16,
    pub layers: u8,
    pub rv: u8,
    /// 0 with CSI alone.
    pub tbs: u32,
    /// Whether it has base graph 2, if its size and rate do not decide that.
    pub graph_2: Option<bool>,
    /// Its MCS is a reserved one, so its effective code rate is not judged.
    pub reserved: bool,
    pub groups: Option<CodeBlockGroups>,
}

/// The symbols and PRBs that the SSB takes.
pub struct Ssb {
    pub symbols: u16,
    pub span: Range<u16>,
}

/// Whole RBs that are not available in some symbols.
pub struct Pattern<'a> {
    pub symbols: u16,
    pub span: &'a Range<u16>,
    /// Its PRBs, unless they are all of the span.
    pub scattered: Option<&'a Rbs>,
}

/// The scheduling PDCCH.
#[derive(Clone, Copy)]
pub struct Pdcch {
    pub symbols: u16,
    pub prbs: Rbs,
    /// Its CORESET's RBs, if they all have DM-RS.
    pub wideband: Option<Rbs>,
}

//! The beam of a PDSCH, and what a CSI request sets off.

use crate::grant::NrgridGrant;
use crate::status::{Fault, argument, array, given, guard};
use crate::tracker::NRGRID_NONE;
use nrgrid::config::{Qcl, ReferenceSignal};
use nrgrid::procedures::Beam;
use std::ffi::c_void;

/// A CSI report.
pub const NRGRID_TRIGGERED_REPORT: u8 = 0;
/// A report that the UE omits, as its BWP is not active.
pub const NRGRID_TRIGGERED_OMITTED_REPORT: u8 = 1;
/// An aperiodic CSI-RS resource.
pub const NRGRID_TRIGGERED_CSI_RS: u8 = 2;
/// An aperiodic CSI-IM set.
pub const NRGRID_TRIGGERED_CSI_IM: u8 = 3;

/// A source of quasi co-location.
#[repr(C)]
#[derive(Clone, Copy, Default)]
pub struct NrgridQcl {
    /// 0 to 3 for types A to D.
    pub kind: u8,
    /// Otherwise it is an NZP CSI-RS.
    pub is_ssb: bool,
    /// The block's index, or the resource's id.
    pub id: u8,
    /// Its ServCellIndex, or NRGRID_NONE in the same cell.
    pub cell: u8,
}

/// What a UE assumes of a signal's antenna ports.
#[repr(C)]
#[derive(Default)]
pub struct NrgridBeam {
    /// One of NRGRID_BEAM_*.
    pub rule: u8,
    /// The CORESET that it follows, or NRGRID_NONE.
    pub coreset: u8,
    /// The TCI state, or NRGRID_NONE for a signal that the UE chose.
    pub tci_state: u8,
    /// A CORESET on another beam whose PDCCH has priority over this PDSCH, or NRGRID_NONE.
    pub yields_to: u8,
    /// How many `sources` there are.
    pub source_count: u8,
    /// Those of the state.
    pub sources: [NrgridQcl; 2],
    /// It is 0.
    pub reserved: [u32; 4],
}

/// One of the PDSCHs or PUSCHs of a DCI.
#[repr(C)]
pub struct NrgridPart {
    /// Its HARQ process, or NRGRID_NONE if it is omitted.
    pub harq: u8,
    /// The NDI of its transport block 1.
    pub ndi: bool,
    /// Of a PDSCH: its quasi co-location.
    pub beam: NrgridBeam,
}

/// One thing that a CSI request sets off. It grows only at its end.
#[repr(C)]
#[derive(Default)]
pub struct NrgridTriggered {
    /// One of NRGRID_TRIGGERED_*.
    pub kind: u8,
    /// The trigger state's place in its list, from 0.
    pub state: u8,
    /// The id of the report or the set.
    pub id: u8,
    /// Of a CSI-RS: the resource's id.
    pub resource: u8,
    /// Of a CSI-RS or a CSI-IM: its frame.
    pub sfn: u16,
    /// Its slot within the frame.
    pub slot: u16,
    /// Of a CSI-RS: its first symbol.
    pub symbol: u8,
    /// Of a CSI-RS: its quasi co-location.
    pub beam: NrgridBeam,
}

fn source(qcl: &Qcl) -> NrgridQcl {
    let (is_ssb, id) = match qcl.source {
        ReferenceSignal::Ssb(index) => (true, index),
        ReferenceSignal::CsiRs(id) => (false, id),
        _ => (false, NRGRID_NONE),
    };
    NrgridQcl { kind: qcl.kind as u8, is_ssb, id, cell: qcl.other_cell.unwrap_or(NRGRID_NONE) }
}

fn convert(beam: &Beam) -> NrgridBeam {
    let [coreset, tci_state, yields_to] =
        [beam.coreset, beam.tci_state, beam.yields_to].map(|id| id.unwrap_or(NRGRID_NONE));
    NrgridBeam {
        rule: beam.rule as u8,
        coreset,
        tci_state,
        yields_to,
        source_count: beam.qcl.len().min(2) as u8,
        sources: [0, 1].map(|at| beam.qcl.get(at).map(source).unwrap_or_default()),
        reserved: [0; 4],
    }
}

/// Stores the quasi co-location of a downlink grant. It fails for any other or an invalid one, and if
/// `tci` names no active state. It allocates.
#[unsafe(no_mangle)]
pub unsafe extern "C" fn nrgrid_beam_of(grant: *const NrgridGrant, beam: *mut NrgridBeam) -> i32 {
    guard(|| unsafe {
        given((!beam.is_null()).then_some(()), "beam")?;
        let found = NrgridGrant::with_tracker(grant, |ue, own, grant| Ok(own.beam(ue, grant)?))?;
        beam.write(convert(&found.ok_or_else(|| argument("the grant has no valid PDSCH"))?));
        Ok(0)
    })
}

/// Stores up to `capacity` of a grant's PDSCHs or PUSCHs, by their completions' `occasion`, and returns
/// how many it has: at most 8, and 0 if it is invalid. It fails if `tci` names no active state. It
/// allocates.
#[unsafe(no_mangle)]
pub unsafe extern "C" fn nrgrid_parts_of(
    grant: *const NrgridGrant,
    parts: *mut NrgridPart,
    capacity: usize,
) -> i32 {
    guard(|| unsafe {
        given((!parts.is_null() || capacity == 0).then_some(()), "parts")?;
        let found = NrgridGrant::with_tracker(grant, |ue, own, grant| Ok(own.parts(ue, grant)?))?;
        for (index, part) in found.iter().enumerate().take(capacity) {
            let (harq, beam) = (part.harq.unwrap_or(NRGRID_NONE), part.beam.as_ref().map(convert));
            parts.add(index).write(NrgridPart {
                harq,
                ndi: part.ndi,
                beam: beam.unwrap_or_default(),
            });
        }
        Ok(found.len() as i32)
    })
}

/// Calls `each` for all that a grant's CSI request sets off, and returns how often. It fails if the
/// request names no trigger state. `downlink` has `count` of the UE's PDSCH grants around that time,
/// whose beam a CSI-RS takes if it comes too soon for its own. It allocates.
#[unsafe(no_mangle)]
pub unsafe extern "C" fn nrgrid_csi_trigger(
    grant: *const NrgridGrant,
    downlink: *const NrgridGrant,
    count: usize,
    each: Option<unsafe extern "C" fn(context: *mut c_void, item: *const NrgridTriggered)>,
    context: *mut c_void,
) -> i32 {
    guard(|| unsafe {
        let (each, downlink) = (given(each, "each")?, array(downlink, count, "downlink")?.iter());
        let downlink: Vec<_> =
            downlink.map(|own| Ok(own.fields()?.1)).collect::<Result<_, Fault>>()?;
        let found = NrgridGrant::with_tracker(grant, |ue, own, grant| {
            Ok(own.csi_trigger(ue, grant, &downlink)?)
        })?;
        let Some(trigger) = found else { return Ok(0) };

        let item =
            |kind, id| NrgridTriggered { kind, state: trigger.state, id, ..Default::default() };
        let mut items =
            Vec::from_iter(trigger.reports.iter().map(|&id| item(NRGRID_TRIGGERED_REPORT, id)));
        items.extend(
            trigger.omitted_reports.iter().map(|&id| item(NRGRID_TRIGGERED_OMITTED_REPORT, id)),
        );
        items.extend(trigger.csi_rs.iter().map(|rs| NrgridTriggered {
            resource: rs.resource,
            sfn: rs.sfn,
            slot: rs.slot,
            symbol: rs.symbol,
            beam: convert(&rs.beam),
            ..item(NRGRID_TRIGGERED_CSI_RS, rs.set)
        }));
        items.extend(trigger.csi_im.iter().map(|im| NrgridTriggered {
            sfn: im.sfn,
            slot: im.slot,
            ..item(NRGRID_TRIGGERED_CSI_IM, im.set)
        }));
        items.iter().for_each(|own| each(context, own));
        Ok(items.len() as i32)
    })
}

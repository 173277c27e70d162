//! The allocated RBs: TS 38.214 5.1.2.2, 6.1.2.2 and 6.3.1, and TS 38.211 7.3.1.6.

use super::dci::Dci;
use crate::allocation::RbSet;
use crate::bits::require;
use crate::rbs::Rbs;
use nrgrid_abi::context::{Allocation as Mode, HopMode, ProfileHeader, RivParameters};
use nrgrid_config::{Crb, Prb};
use nrgrid_grant::{DciFormat, Interleaver, Refusal};
use nrgrid_tables::frequency::rbg_size;
use nrgrid_tables::pusch;
use std::ops::Range;

#[inline(always)]
pub fn allocate<'a>(dci: &Dci, odd_slot: bool, prbs: &'a mut Rbs) -> Result<RbSet<'a>, Refusal> {
    let (header, mut field) = (dci.header, dci.raw.fdra);
    let mut riv = match (dci.fallback, dci.for_group) {
        (true, false) if dci.space.common => RivParameters { step: 1, ..header.initial_riv },
        (true, group) if group || dci.scaled_riv => header.initial_riv,
        _ => header.own_riv,
    };
    if !dci.fallback {
        match by_type(header, field)? {
            Assignment::Bitmap(set) => return Ok(RbSet::set(set, prbs)),
            Assignment::Riv(value) => field = value,
        }
    }
    if dci.rar {
        require(field >> pusch::RAR_FDRA_BITS == 0, Refusal::InvalidFdra)?;
        riv.bits = riv.bits.min(pusch::RAR_FDRA_BITS);
        field %= 1 << riv.bits;
    }
    if dci.uplink {
        return uplink(dci, field, riv, odd_slot, prbs);
    }

    let vrbs = vrbs(dci, field, riv)?;
    let origin = if dci.from_coreset { dci.space.coreset_first_prb } else { 0 };
    mapped(header, (origin, vrbs), dci.interleaved.then(|| interleaver(dci, origin)), prbs)
}

/// The same for DCI 1_1.
#[inline(always)]
pub fn of_pdsch<'a>(
    header: &ProfileHeader,
    field: u32,
    interleaved: bool,
    prbs: &'a mut Rbs,
) -> Result<RbSet<'a>, Refusal> {
    match by_type(header, field)? {
        Assignment::Bitmap(set) => Ok(RbSet::set(set, prbs)),
        Assignment::Riv(value) => of_riv(header, value, interleaved, prbs),
    }
}

/// The same where the field is known to be a RIV.
#[inline(always)]
pub fn of_riv<'a>(
    header: &ProfileHeader,
    value: u32,
    interleaved: bool,
    prbs: &'a mut Rbs,
) -> Result<RbSet<'a>, Refusal> {
    let map = interleaved.then(|| bwp_interleaver(header));
    mapped(header, (0, riv_span(value, header.own_riv)?), map, prbs)
}

/// What the field of a DCI that is no fallback one holds.
enum Assignment {
    Bitmap(Rbs),
    Riv(u32),
}

#[inline(always)]
fn by_type(header: &ProfileHeader, field: u32) -> Result<Assignment, Refusal> {
    if header.allocation == Mode::Type1 as u8 {
        return Ok(Assignment::Riv(field));
    }
    let (size, bits) = (rbg_size(header.bwp_size, header.rbg_config2), header.own_riv.bits);
    let rbgs = (header.bwp_size + header.bwp_start % size).div_ceil(size);
    let bitmap = match field >> rbgs.max(bits.into()) {
        _ if header.allocation == Mode::Type0 as u8 => field,
        0 => field % (1 << rbgs),
        1 => return Ok(Assignment::Riv(field % (1 << bits))),
        _ => return Err(Refusal::InvalidFdra),
    };
    type0(header, bitmap, size, rbgs).map(Assignment::Bitmap)
}

/// The PRBs of VRBs that count from `origin`.
#[inline(always)]
fn mapped<'a>(
    header: &ProfileHeader,
    (origin, vrbs): (u16, Range<u16>),
    interleaver: Option<Interleaver>,
    prbs: &'a mut Rbs,
) -> Result<RbSet<'a>, Refusal> {
    let allocation = if let Some(map) = interleaver {
        require(vrbs.end <= map.size, Refusal::OutsideBwp)?;
        RbSet::interleaved(map, vrbs, header.bwp_size, prbs).ok_or(Refusal::OutsideBwp)?
    } else {
        RbSet::run(origin + vrbs.start..origin + vrbs.end, prbs)
    };
    require(allocation.span.end <= header.bwp_size, Refusal::OutsideBwp)?;
    Ok(allocation)
}

#[inline(always)]
fn type0(header: &ProfileHeader, mut bitmap: u32, size: u16, rbgs: u16) -> Result<Rbs, Refusal> {
    require(bitmap != 0 && bitmap >> rbgs == 0 && !header.uplink.precoded, Refusal::InvalidFdra)?;
    // RBG 0 is the MSB.
    let edge = move |bit: u32| {
        ((rbgs - bit as u16) * size).saturating_sub(header.bwp_start % size).min(header.bwp_size)
    };
    let mut prbs = Rbs::default();
    while bitmap != 0 {
        let low = bitmap.trailing_zeros();
        let high = low + (bitmap >> low).trailing_ones();
        prbs = prbs.union(Rbs::run(edge(high)..edge(low)));
        bitmap &= u32::MAX << high;
    }
    Ok(prbs)
}

#[inline(always)]
fn riv_span(value: u32, riv: RivParameters) -> Result<Range<u16>, Refusal> {
    let (size, step) = (u32::from(riv.width), u16::from(riv.step));
    require(value < size * (size + 1) / 2, Refusal::InvalidFdra)?;
    let (row, column) = (value / size, value % size);
    let (start, end) = if row + column < size {
        (column, row + column + 1)
    } else {
        (size - 1 - column, 2 * size - row - column)
    };
    Ok(start as u16 * step..end as u16 * step)
}

#[inline(always)]
fn vrbs(dci: &Dci, value: u32, riv: RivParameters) -> Result<Range<u16>, Refusal> {
    let Range { start, end } = riv_span(value, riv)?;
    if !matches!(dci.format, DciFormat::Dl1_2 | DciFormat::Ul0_2) {
        return Ok(start..end);
    }
    let missing = dci.header.bwp_start % u16::from(riv.step);
    Ok(start.saturating_sub(missing)..(end - missing).min(dci.header.bwp_size))
}

#[inline(always)]
fn interleaver(dci: &Dci, origin: u16) -> Interleaver {
    if !dci.from_coreset {
        return bwp_interleaver(dci.header);
    }
    let aligned_to =
        if dci.type0 && dci.space.coreset == 0 { 0 } else { dci.header.bwp_start + origin };
    Interleaver::new(Prb(origin), dci.header.initial_riv.width, 2, Crb(aligned_to))
}

#[inline(always)]
fn bwp_interleaver(header: &ProfileHeader) -> Interleaver {
    Interleaver::new(Prb(0), header.bwp_size, header.interleaver, Crb(header.bwp_start))
}

#[inline(always)]
fn uplink<'a>(
    dci: &Dci,
    mut field: u32,
    riv: RivParameters,
    odd_slot: bool,
    prbs: &'a mut Rbs,
) -> Result<RbSet<'a>, Refusal> {
    let (header, own, initial) = (dci.header, &dci.header.uplink, dci.header.initial_riv.width);
    let (size, origin, offsets, hops) = if dci.is_msg3() {
        let hops = 2 + u8::from(initial >= pusch::MSG3_WIDE_BWP);
        (initial, own.msg3_origin, [initial / 2, initial / 4, initial - initial / 4, 0], hops)
    } else {
        (header.bwp_size, 0, own.hop_offsets, own.hops)
    };
    let mut offset = 0;
    if dci.hopping {
        let kept = riv.bits.saturating_sub(u8::from(!own.type_1) + u8::from(hops > 2));
        require(field >> kept < hops.into(), Refusal::InvalidFdra)?;
        (offset, field) = (offsets[(field >> kept) as usize % 4], field % (1 << kept));
    }
    let vrbs = vrbs(dci, field, riv)?;
    let (count, starts) = (vrbs.end - vrbs.start, [vrbs.start, (vrbs.start + offset) % size]);
    require(!own.precoded || pusch::is_dft_size(count), Refusal::InvalidDftSize)?;
    require(
        starts[0].max(starts[1]) + count <= size.min(header.bwp_size - origin),
        Refusal::OutsideBwp,
    )?;

    let [first, second] = starts.map(|start| origin + start..origin + start + count);
    let in_slot = match dci.is_msg3() {
        true => dci.msg3_repetitions <= 1,
        false => own.hop_mode == HopMode::IntraSlot as u8,
    };
    if dci.hopping && in_slot {
        return Ok(RbSet::hopping([first.start, second.start], count, prbs));
    }
    Ok(RbSet::run(if odd_slot { second } else { first }, prbs))
}

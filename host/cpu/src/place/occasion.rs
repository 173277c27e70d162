//! An allocation's mask and its numbers.

use super::codeword::{fill, is_undecodable, segment, share};
use super::reserve::{Painter, Reserved};
use super::uci;
use crate::allocation::{Allocation, Sequence};
use crate::paint::{Line, Surface};
use nrgrid_config::{Crb, Prb};
use nrgrid_grant::{Codeword, DmrsSequence, Hops, Occasion, PrbSet, Refusal, Warning};
use nrgrid_tables::numerology::{SYMBOLS, SYMBOLS_EXTENDED};
use nrgrid_tables::power::{DMRS_BOOST, PTRS_BOOST};

/// Paints the mask and writes the numbers.
#[inline(always)]
pub fn place<L: Line>(
    allocation: &Allocation,
    reserved: &impl Reserved,
    surface: &mut impl Surface,
    out: &mut Occasion,
) -> Result<(), Refusal> {
    describe(allocation, out);
    // These come first, so that their divisions run while the mask is stored.
    segment(allocation, (&allocation.first, 0), &mut out.codeword)?;
    out.second_codeword = None;
    if let Some(block) = &allocation.second {
        segment(allocation, (block, 1), out.second_codeword.insert(Codeword::default()))?;
    }
    (out.warnings, out.data_res) = (allocation.warnings, 0);
    if allocation.omitted {
        surface.leave_empty();
    } else {
        let mut painter = Painter::<L, _, _>::new(allocation, reserved, surface);
        painter.take_patterns();
        painter.take_pdcchs();
        painter.finish(allocation.ptrs.map(|ptrs| (out.ptrs_symbols, ptrs.place)));
        (out.warnings, out.data_res) = (painter.warnings, painter.canvas.data_res());
    }
    code(allocation, out)
}

/// Fills in what follows from the count of data REs.
#[inline(always)]
fn code(allocation: &Allocation, out: &mut Occasion) -> Result<(), Refusal> {
    fill(allocation, out.data_res, &mut out.codeword);
    let mut undecodable = !allocation.first.reserved && is_undecodable(&out.codeword);
    if let Some((block, second)) = allocation.second.as_ref().zip(out.second_codeword.as_mut()) {
        fill(allocation, out.data_res, second);
        share(second, out.data_res);
        undecodable |= !block.reserved && is_undecodable(second);
    }
    out.warnings
        .raise_if(Warning::CodeRate, undecodable && !allocation.uplink && !allocation.omitted);
    let mut res = out.data_res;
    out.uci = None;
    if let Some(request) = allocation.uci.filter(|_| !allocation.omitted) {
        let (uci, taken) = uci::multiplex(allocation, request, out)?;
        (out.uci, res) = (Some(uci), res - taken);
    }
    share(&mut out.codeword, res);
    Ok(())
}

/// Fills in the slot, the symbols, the RBs and the reference signals.
#[inline(always)]
fn describe(allocation: &Allocation, out: &mut Occasion) {
    let &Allocation { start, length, ports, ref rbs, .. } = allocation;
    (out.index, out.sfn, out.slot) = (allocation.index, allocation.sfn, allocation.slot);
    (out.omitted, out.transform_precoding) = (allocation.omitted, allocation.precoded);
    (out.mapping_type, out.start_symbol, out.symbols) = (allocation.mapping, start, length);
    (out.prbs, out.first_crb) = (PrbSet::from_words(rbs.prbs.0), Crb(allocation.first_crb));
    out.hops = rbs.hops.map(|starts| {
        let mut hops = Hops::default();
        (hops.second_symbol, hops.first_prbs, hops.rbs) =
            (start + length / 2, starts.map(Prb), rbs.count);
        hops
    });
    out.dmrs_symbols = allocation.dmrs_symbols;
    out.set_dmrs_ports(ports.mask);
    (out.extended_cp, out.interleaver) = (allocation.extended_cp, rbs.interleaver);
    match allocation.dmrs_sequence {
        Some(Sequence { identity, n_scid, per_group, other_identity }) => {
            let per_slot = if allocation.extended_cp { SYMBOLS_EXTENDED } else { SYMBOLS } as u32;
            let time = per_slot * u32::from(allocation.slot)
                + allocation.dmrs_symbols.trailing_zeros()
                + 1;
            let twice = 2 * u32::from(identity);
            let seed = time.wrapping_mul(twice + 1) << 17 | twice | u32::from(n_scid);
            let own = out.dmrs_sequence.insert(DmrsSequence::default());
            (own.identity, own.n_scid) = (identity, n_scid);
            own.other_identity = per_group.then_some(other_identity);
            own.c_init = (!allocation.low_papr).then_some(seed & u32::MAX >> 1);
        }
        None => out.dmrs_sequence = None,
    }
    out.dmrs_epre_ratio = -(DMRS_BOOST[usize::from(ports.cdm_groups) - 1] as i16);
    out.ptrs_symbols = allocation.ptrs.map_or(0, |ptrs| ptrs_symbols(allocation, ptrs.every));
    out.ptrs_epre_ratio = match allocation.ptrs.map(|ptrs| ptrs.epre_ratio) {
        _ if out.ptrs_symbols == 0 || allocation.uplink => None,
        Some(0) => Some(PTRS_BOOST[ports.mask.count_ones() as usize - 1] as i16),
        ratio => (ratio == Some(1)).then_some(0),
    };
}

/// PT-RS is in the first symbol, and `every` symbols after the latest PT-RS or DM-RS.
#[inline(always)]
fn ptrs_symbols(&Allocation { start, length, dmrs_symbols, .. }: &Allocation, every: u8) -> u16 {
    let (mut symbols, mut due) = (0, start);
    for symbol in start..start + length {
        due = if dmrs_symbols >> symbol & 1 == 1 { symbol + every } else { due };
        if symbol == due {
            (symbols, due) = (symbols | 1 << symbol, symbol + every);
        }
    }
    symbols
}

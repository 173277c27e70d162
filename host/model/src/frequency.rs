//! Resource allocation in the frequency domain: TS 38.214 5.1.2.2, and VRB-to-PRB mapping:
//! TS 38.211 7.3.1.6.

use crate::dci::Dci;
use crate::require;
use nrgrid_config::{Prb, ResourceAllocation};
use nrgrid_grant::{DciFormat, PrbSet, Refusal};
use nrgrid_tables::frequency::{
    GROUP_SCALES, UNICAST_SCALES, rbg_size, riv_bits, scale, start_and_length,
};
use std::ops::Range;

/// A virtual resource block.
#[derive(Clone, Copy, PartialEq, Eq)]
struct Vrb(u16);

/// The frequency-domain field, without the bit that picks its type.
pub enum Field {
    Type0(PrbSet),
    Type1(u32),
}

/// Reads the field of a DCI that has these parameters.
pub fn field(
    dci: &Dci,
    allocation: ResourceAllocation,
    rbg_config2: bool,
) -> Result<Field, Refusal> {
    let (area, value) = (dci.area, dci.grant.fdra);
    let rbgs = groups(area.start.0, area.size, rbg_size(area.size, rbg_config2));
    let (rbg_bits, riv_bits) = (rbgs.len() as u32, type1_bits(dci));
    match allocation {
        _ if dci.is_fallback() => Ok(Field::Type1(value)),
        ResourceAllocation::Type0 => type0(&rbgs, value),
        // TS 38.212 7.3.1.2.2: the MSB picks the type, which then reads the LSBs that it needs.
        ResourceAllocation::DynamicSwitch => match value >> rbg_bits.max(riv_bits) {
            0 => type0(&rbgs, value % (1 << rbg_bits)),
            1 => Ok(Field::Type1(value % (1 << riv_bits))),
            _ => Err(Refusal::InvalidFdra),
        },
        _ => Ok(Field::Type1(value)),
    }
}

/// The RBs of a PDSCH.
pub fn allocate(dci: &Dci) -> Result<PrbSet, Refusal> {
    match field(dci, dci.pdsch.allocation, dci.pdsch.rbg_config2)? {
        Field::Type0(prbs) => Ok(prbs),
        Field::Type1(riv) => inside(dci, map_to_prbs(dci, vrbs(dci, riv)?)?),
    }
}

/// The set of `prbs`, if the BWP has them all.
pub fn inside(dci: &Dci, prbs: impl IntoIterator<Item = Prb>) -> Result<PrbSet, Refusal> {
    let mut set = PrbSet::default();
    for prb in prbs {
        require(prb.0 < dci.area.size, Refusal::OutsideBwp)?;
        set.insert(prb);
    }
    Ok(set)
}

/// `size` RBs, cut wherever the CRB number is a multiple of `nominal`: RBGs, or RB bundles.
fn groups(first_crb: u16, size: u16, nominal: u16) -> Vec<Vec<u16>> {
    let rbs: Vec<u16> = (0..size).collect();
    let same_group = |a: &u16, b: &u16| (first_crb + a) / nominal == (first_crb + b) / nominal;
    rbs.chunk_by(same_group).map(<[u16]>::to_vec).collect()
}

/// 5.1.2.2.1: RBG 0 is the MSB.
fn type0(rbgs: &[Vec<u16>], bitmap: u32) -> Result<Field, Refusal> {
    require(bitmap != 0 && bitmap >> rbgs.len() == 0, Refusal::InvalidFdra)?;
    let mut prbs = PrbSet::default();
    for (_, rbg) in rbgs.iter().rev().enumerate().filter(|(bit, _)| bitmap >> bit & 1 == 1) {
        rbg.iter().for_each(|&rb| prbs.insert(Prb(rb)));
    }
    Ok(Field::Type0(prbs))
}

/// What a RIV counts, each as its VRBs: 5.1.2.2.2, 5.1.2.2.3 and 6.1.2.2.2.
fn units(dci: &Dci) -> Vec<Vec<u16>> {
    let (area, initial) = (dci.area, dci.view.initial_size());
    let scaled = |scales| {
        let k = scale(scales, area.size, initial);
        groups(0, initial * k, k)
    };
    match dci.grant.format {
        DciFormat::Dl4_0 | DciFormat::Dl4_1 => scaled(GROUP_SCALES),
        DciFormat::Dl1_2 => groups(area.start.0, area.size, dci.pdsch.dci_1_2.granularity.into()),
        _ if dci.is_fallback() && dci.is_common() => groups(0, initial, 1),
        _ if dci.grant.scaled_riv => scaled(UNICAST_SCALES),
        _ => groups(0, area.size, 1),
    }
}

/// The width of the field for type 1.
pub fn type1_bits(dci: &Dci) -> u32 {
    riv_bits(units(dci).len() as u16)
}

/// The VRBs that a RIV stands for.
pub fn vrbs(dci: &Dci, riv: u32) -> Result<Range<u16>, Refusal> {
    let units = units(dci);
    let (start, length) = start_and_length(units.len() as u16, riv).ok_or(Refusal::InvalidFdra)?;
    let chosen = units[start.into()..(start + length).into()].concat();
    Ok(chosen[0]..chosen[0] + chosen.len() as u16)
}

fn map_to_prbs(dci: &Dci, vrbs: Range<u16>) -> Result<Vec<Prb>, Refusal> {
    let area = dci.area;
    // The RBs that the VRBs number, and the CRB that their bundles are aligned to.
    let (first_prb, size, aligned_to, bundle_size) = match dci.coreset() {
        Some(coreset) if dci.counts_from_coreset() => {
            let (first, sib1_in_coreset_0) = (coreset.crbs[0].0, dci.is_type0() && coreset.id == 0);
            (
                first - area.start.0,
                dci.view.initial_size(),
                if sib1_in_coreset_0 { 0 } else { first },
                2,
            )
        }
        _ => (0, area.size, area.start.0, dci.pdsch.interleaver.map_or(2, u16::from)),
    };
    let bundles = groups(aligned_to, size, bundle_size);
    let to_prb = |vrb: Vrb| {
        let rb = if dci.grant.vrb_interleaved { interleave(&bundles, vrb)? } else { vrb.0 };
        Some(Prb(first_prb + rb))
    };
    vrbs.map(|vrb| to_prb(Vrb(vrb)).ok_or(Refusal::OutsideBwp)).collect()
}

fn interleave(bundles: &[Vec<u16>], vrb: Vrb) -> Option<u16> {
    const R: usize = 2;
    let j = bundles.iter().position(|bundle| bundle.contains(&vrb.0))?;
    let (c, r, columns) = (j / R, j % R, bundles.len() / R);
    let f = if j == bundles.len() - 1 { j } else { r * columns + c };
    Some(bundles[f][usize::from(vrb.0 - bundles[j][0])])
}

//! Resource allocation in the frequency domain: TS 38.214 5.1.2.2, and VRB-to-PRB mapping:
//! TS 38.211 7.3.1.6.

use crate::dci::Dci;
use crate::require;
use nrgrid_config::{Prb, ResourceAllocation, derived};
use nrgrid_grant::{PrbSet, Refusal};
use nrgrid_tables::frequency::{rbg_size, riv_bits, start_and_length};

/// A virtual resource block.
#[derive(Clone, Copy, PartialEq, Eq)]
struct Vrb(u16);

pub fn allocate(dci: &Dci) -> Result<PrbSet, Refusal> {
    let (bwp, field) = (dci.bwp, dci.grant.fdra);
    let rbgs = groups(bwp.start.0, bwp.size, rbg_size(bwp.size, bwp.pdsch.rbg_config2));
    let (rbg_bits, riv_bits) = (rbgs.len() as u32, riv_bits(bwp.size));
    let prbs = match bwp.pdsch.allocation {
        _ if dci.is_fallback() => type1(dci, field)?,
        ResourceAllocation::Type0 => type0(&rbgs, field)?,
        // TS 38.212 7.3.1.2.2: the MSB picks the type, which then reads the LSBs that it needs.
        ResourceAllocation::DynamicSwitch => match field >> rbg_bits.max(riv_bits) {
            0 => type0(&rbgs, field % (1 << rbg_bits))?,
            1 => type1(dci, field % (1 << riv_bits))?,
            _ => return Err(Refusal::InvalidFdra),
        },
        _ => type1(dci, field)?,
    };
    require(prbs.iter().all(|prb| prb.0 < bwp.size), Refusal::OutsideBwp)?;
    let mut set = PrbSet::default();
    prbs.into_iter().for_each(|prb| set.insert(prb));
    Ok(set)
}

/// `size` RBs, cut wherever the CRB number is a multiple of `nominal`: RBGs, or RB bundles.
fn groups(first_crb: u16, size: u16, nominal: u16) -> Vec<Vec<u16>> {
    let rbs: Vec<u16> = (0..size).collect();
    let same_group = |a: &u16, b: &u16| (first_crb + a) / nominal == (first_crb + b) / nominal;
    rbs.chunk_by(same_group).map(<[u16]>::to_vec).collect()
}

/// 5.1.2.2.1: RBG 0 is the MSB.
fn type0(rbgs: &[Vec<u16>], bitmap: u32) -> Result<Vec<Prb>, Refusal> {
    require(bitmap != 0 && bitmap >> rbgs.len() == 0, Refusal::InvalidFdra)?;
    let chosen = rbgs.iter().rev().enumerate().filter(|(bit, _)| bitmap >> bit & 1 == 1);
    Ok(chosen.flat_map(|(_, rbg)| rbg.iter().map(|&rb| Prb(rb))).collect())
}

/// 5.1.2.2.2.
fn type1(dci: &Dci, riv: u32) -> Result<Vec<Prb>, Refusal> {
    let (bwp, initial) = (dci.bwp, derived::initial_size(dci.ue));
    let in_common_space = dci.is_fallback() && dci.is_common();
    let size = if in_common_space || dci.grant.scaled_riv { initial } else { bwp.size };
    let (start, length) = start_and_length(size, riv).ok_or(Refusal::InvalidFdra)?;
    let scaled = |&k: &u16| dci.grant.scaled_riv && k <= bwp.size / initial;
    let k = [8, 4, 2].into_iter().find(scaled).unwrap_or(1);
    let vrbs = (start * k..(start + length) * k).map(Vrb);

    // The RBs that the VRBs number, and the CRB that their bundles are aligned to.
    let (first_prb, size, aligned_to, bundle_size) = if in_common_space {
        let coreset_start = dci.coreset().crbs[0].0;
        let sib1_in_coreset_0 = dci.is_type0() && dci.coreset().id == 0;
        (coreset_start - bwp.start.0, initial, if sib1_in_coreset_0 { 0 } else { coreset_start }, 2)
    } else {
        (0, bwp.size, bwp.start.0, bwp.pdsch.interleaver.map_or(2, u16::from))
    };
    let bundles = groups(aligned_to, size, bundle_size);
    let to_prb = |vrb: Vrb| {
        let rb = if dci.grant.vrb_interleaved { interleave(&bundles, vrb)? } else { vrb.0 };
        Some(Prb(first_prb + rb))
    };
    vrbs.map(|vrb| to_prb(vrb).ok_or(Refusal::OutsideBwp)).collect()
}

fn interleave(bundles: &[Vec<u16>], vrb: Vrb) -> Option<u16> {
    const R: usize = 2;
    let j = bundles.iter().position(|bundle| bundle.contains(&vrb.0))?;
    let (c, r, columns) = (j / R, j % R, bundles.len() / R);
    let f = if j == bundles.len() - 1 { j } else { r * columns + c };
    Some(bundles[f][usize::from(vrb.0 - bundles[j][0])])
}

//! The identities of the scrambler (TS 38.211 7.3.1.1, 6.3.1.1) and of the DM-RS (7.4.1.1.1,
//! 6.4.1.1.1).

use super::signals::Plan;
use crate::allocation::Sequence;
use nrgrid_abi::context::Identity;

#[inline(always)]
fn value(identity: Identity) -> Option<u16> {
    identity.known.then_some(identity.value)
}

/// Whether it is neither a fallback DCI in a common search space, nor for an RNTI that many share.
#[inline(always)]
fn is_own(Plan { dci, .. }: Plan) -> bool {
    dci.dedicated && (dci.for_group || !(dci.fallback && dci.space.common))
}

#[inline(always)]
pub fn scrambling_id(plan: Plan) -> Option<u16> {
    let entry = &plan.dci.coding[0];
    value(if is_own(plan) { entry.scrambling[usize::from(plan.dci.space.pool)] } else { entry.pci })
}

/// The DM-RS's sequence without its seed, and whether it is a low-PAPR one of type 1.
#[inline(always)]
pub fn dmrs(plan: Plan, qm: u8) -> (Option<Sequence>, bool) {
    let Plan { dci, timing, coding, .. } = plan;
    let (entry, precoded) = (&dci.coding[timing.mapping as usize], dci.header.uplink.precoded);
    let with_pi2_bpsk = precoded && coding.dmrs.pi2_bpsk_dmrs && qm == 1;
    let low_papr = precoded && !(with_pi2_bpsk && is_own(plan));
    let n_scid = dci.dmrs_init || (with_pi2_bpsk && dci.antenna_ports % 2 == 1);
    let identity = match low_papr {
        _ if !dci.dedicated => entry.pci,
        true if with_pi2_bpsk => entry.pci,
        true => entry.pusch,
        false => entry.dmrs[usize::from(n_scid)],
    };
    let (per_group, other) =
        (entry.sequence_per_group && !dci.fallback, entry.dmrs[usize::from(!n_scid)]);
    let own = Sequence { identity: identity.value, n_scid, per_group, other_identity: other.value };
    ((identity.known && (other.known || !per_group)).then_some(own), low_papr)
}

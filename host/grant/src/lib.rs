//! Grants and their results. Internal: the `nrgrid` crate exports the types.

mod grant;
mod occasion;
mod semi_persistent;

pub use grant::{Grant, InitialTransmission, Pdcch, TransportBlock};
pub use nrgrid_tables::codes::{DciFormat, Refusal, RntiType, Warning};
pub use occasion::{Codeword, Occasion, PrbSet, Warnings};
pub use semi_persistent::{ActiveSets, MacCeTracker, SemiPersistentSet, SetChange};

use nrgrid_config::UeConfig;

/// The RNTIs that a UE's configuration gives, for the grants that name none.
#[derive(Clone, Copy, Debug)]
pub struct Identities {
    c: u16,
    cs: u16,
    mcs_c: u16,
}

impl Identities {
    /// Those of `ue`.
    pub fn of(ue: &UeConfig) -> Self {
        let [c, cs, mcs_c] = [ue.c_rnti, ue.cs_rnti, ue.mcs_c_rnti].map(|rnti| rnti.unwrap_or(0));
        Self { c, cs, mcs_c }
    }

    /// The RNTI that scrambles the DCI, and the C-RNTI. 0, which is no RNTI, is unknown.
    pub fn for_grant(self, grant: &Grant) -> (u16, u16) {
        let rnti = grant.rnti.unwrap_or(match grant.rnti_type {
            RntiType::Cs => self.cs,
            RntiType::McsC => self.mcs_c,
            _ => self.c,
        });
        (rnti, if grant.rnti_type == RntiType::C { rnti } else { self.c })
    }
}

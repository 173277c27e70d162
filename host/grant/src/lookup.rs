//! What a grant looks up in its UE's configuration.

use crate::grant::Grant;
use nrgrid_config::view::{Kind, View};
use nrgrid_config::{Bwp, DefaultSpaces, Scs, UeConfig, Variant};
use nrgrid_tables::codes::{DciFormat, Refusal, RntiType};

impl Grant {
    /// The configuration as it sees it.
    #[doc(hidden)]
    pub fn view<'a>(&self, ue: &'a UeConfig) -> Result<View<'a>, Refusal> {
        let view = View::new(ue, self.bwp, Kind::of(self.format, self.rnti_type))?;
        Ok(if self.may_vary() { view.varied(self.variant(ue)?) } else { view })
    }

    /// Whether it can have another variant than the default one.
    #[doc(hidden)]
    #[inline]
    pub fn may_vary(&self) -> bool {
        self.format.is_uplink()
            && (self.format == DciFormat::Ul0_2 || self.rnti_type == RntiType::Cs)
    }

    /// Which of its uplink BWP's sets of parameters it takes.
    #[doc(hidden)]
    pub fn variant(&self, ue: &UeConfig) -> Result<Variant, Refusal> {
        let bwp =
            ue.uplink.as_ref().and_then(|own| own.bwp(self.bwp)).ok_or(Refusal::UnknownBwp)?;
        let plain = Variant { compact: self.format == DciFormat::Ul0_2, ..Variant::default() };
        if plain.compact && bwp.pusch.dci_0_2.is_none() {
            return Err(Refusal::UnconfiguredFormat);
        } else if self.rnti_type != RntiType::Cs || bwp.configured_grants.is_empty() {
            return Ok(plain);
        } else if self.is_configured() {
            let may_be_stored = self.sps && self.format == DciFormat::Ul0_1;
            let own = bwp.configured_grant(self.sps_index);
            let own = own.filter(|own| own.type_1.is_none() || may_be_stored);
            return Ok(Variant { configured: own.map(|own| own.index), ..plain });
        }
        // The DCI of a retransmission names only the HARQ process.
        let own = bwp.configured_grants.iter().find(|own| {
            self.harq.checked_sub(own.harq_offset).is_some_and(|nth| nth < own.harq_processes)
        });
        let own = own.filter(|own| own.mcs_tables != bwp.configured_grant_mcs_tables);
        Ok(Variant { configured: own.map(|own| own.index), retransmits: own.is_some(), ..plain })
    }

    /// The id of its search space, if its PDCCH is on `bwp`.
    #[doc(hidden)]
    pub fn search_space_on(&self, bwp: &Bwp) -> u8 {
        let default = || DefaultSpaces::of(bwp).get(self.format, self.rnti_type, self.si_indicator);
        self.search_space.unwrap_or_else(default)
    }

    /// Whether its format has a list for several PDSCHs or PUSCHs.
    #[doc(hidden)]
    pub fn has_multi_list(&self, ue: &UeConfig) -> bool {
        match self.format {
            DciFormat::Dl1_1 => {
                ue.bwp(self.bwp).is_some_and(|bwp| !bwp.pdsch.multi_allocations.is_empty())
            }
            DciFormat::Ul0_1 => (ue.uplink.as_ref().and_then(|own| own.bwp(self.bwp)))
                .is_some_and(|bwp| !bwp.pusch.multi_allocations.is_empty()),
            _ => false,
        }
    }

    /// The numerology of its `slot`.
    #[doc(hidden)]
    pub fn slot_scs(&self, view: &View) -> Scs {
        let other = || view.scheduling_scs(self.format, self.search_space_on(&view.bwp));
        if self.sps || self.is_rar() {
            view.area.scs
        } else {
            self.pdcch_scs.or_else(other).unwrap_or(view.bwp.scs)
        }
    }

    /// Whether its PDCCH is in another cell or numerology, or there never was one.
    #[doc(hidden)]
    pub fn is_from_elsewhere(&self, view: &View) -> bool {
        view.scheduling_scs(self.format, self.search_space_on(&view.bwp)).is_some()
            || view.is_type_1()
            || self.pdcch_scs.is_some_and(|scs| scs != view.bwp.scs)
    }
}

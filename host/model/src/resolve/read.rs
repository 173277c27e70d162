//! Reads a DCI: finds its search space, and keeps and checks the fields that it carries
//! (TS 38.212 7.3.1).

use super::dci::{Dci, Space, has_sps_rnti};
use crate::bits::require;
use nrgrid_config::derived;
use nrgrid_config::view::View;
use nrgrid_config::{Pdsch, ResourceAllocation, UplinkBwp};
use nrgrid_grant::{DciFormat, Grant, Identities, Refusal, RntiType, Warning, Warnings};
use nrgrid_tables::mcs::DISABLED_BLOCK;
use nrgrid_tables::numerology::FRAMES;
use nrgrid_tables::tbs::MAX_SCALING;
use std::borrow::Cow;

impl<'a> Dci<'a> {
    pub fn read(view: &'a View<'a>, grant: &Grant, part: u8) -> Result<Self, Refusal> {
        let (ue, bwp) = (&*view.ue, &*view.bwp);
        require(is_addressable(view, grant), Refusal::InvalidRntiType)?;
        let slots = grant.slot_scs(view).slots_per_frame();
        let exists = u32::from(grant.sfn) < FRAMES && u32::from(grant.slot) < slots;
        require(exists, Refusal::InvalidSlot)?;

        let mut dci = Self {
            view,
            ue,
            bwp,
            area: view.area,
            pdsch: parameters(&bwp.pdsch, grant.format),
            grant: *grant,
            addressee: Identities::of(ue).for_grant(ue, grant),
            space: find_space(view, grant).ok_or(Refusal::UnknownSearchSpace)?,
            coresets: derived::coresets(ue, bwp),
            msg3_repetitions: None,
            warnings: Warnings::default(),
            part,
            parts: 1,
        };
        require(
            !grant.sps || dci.sps().is_some() || grant.is_configured(),
            Refusal::UnknownSpsConfig,
        )?;
        require(!grant.active_sets.overflowed(), Refusal::TooManySetChanges)?;
        dci.clear_absent_fields();
        dci.clear_absent_link_fields();
        dci.warnings.raise_if(Warning::AbsentField, dci.grant != *grant);
        dci.check_fields()?;
        dci.split_msg3_mcs();
        dci.take_part()?;

        use DciFormat::{Dl1_0, Dl4_0, Ul0_0};
        let monitored = match dci.space {
            Space::Zero => [Dl1_0, Dl4_0, Ul0_0].contains(&grant.format),
            Space::Configured(space) => space.monitors(grant.format),
            Space::Elsewhere => true,
        };
        let monitored = monitored && (dci.is_common() || dci.is_dedicated());
        dci.warnings.raise_if(Warning::FormatNotMonitored, !monitored && !grant.sps);
        Ok(dci)
    }

    fn clear_absent_fields(&mut self) {
        let (fallback, common, by_coreset) =
            (self.is_fallback(), self.is_common(), self.counts_from_coreset());
        let (has_antenna_ports, rv_bits) = self.compact_fields().unwrap_or((true, 2));
        let (pdsch, grant) = (&self.pdsch, &mut self.grant);
        let paging_or_random_access =
            [RntiType::P, RntiType::Ra, RntiType::MsgB].contains(&grant.rnti_type);

        if fallback || pdsch.groups.iter().all(Vec::is_empty) {
            grant.rate_match = 0;
        }
        if fallback || pdsch.aperiodic_zp.is_empty() {
            grant.zp_trigger = 0;
        }
        if fallback || !pdsch.two_codewords {
            grant.second_block = None;
        }
        if fallback || !has_antenna_ports {
            grant.antenna_ports = 0;
        }
        if paging_or_random_access || rv_bits == 0 {
            grant.block.rv = 0;
        }
        if !paging_or_random_access {
            grant.tb_scaling = 0;
        }
        grant.si_indicator &= grant.rnti_type == RntiType::Si;
        grant.scaled_riv &= matches!(grant.format, DciFormat::Dl1_0 | DciFormat::Ul0_0) && !common;
        // Without vrb-ToPRB-Interleaver, only a common search space interleaves (TS 38.331).
        let has_riv = fallback || pdsch.allocation != ResourceAllocation::Type0;
        grant.vrb_interleaved &= by_coreset || (pdsch.interleaver.is_some() && has_riv);
    }

    /// The fields of the uplink, and those that both links have.
    fn clear_absent_link_fields(&mut self) {
        let (uplink, precoded, grant) = (self.view.uplink(), self.is_precoded(), &mut self.grant);
        grant.dmrs_init &= !grant.format.is_fallback() && !precoded;
        grant.cbgti = grant.cbgti.filter(|_| self.view.code_block_groups(grant.format).is_some());
        (grant.rar, grant.msg3_repeated) = (grant.is_rar(), grant.msg3_repeated && grant.is_msg3());
        if grant.rar {
            grant.block.rv = 0;
        }
        if uplink.is_none() {
            grant.uci = Default::default();
        }
        if !grant.format.is_full_uplink() || uplink.is_none_or(|bwp| !bwp.pusch.uci.dynamic) {
            grant.beta_offset = 0;
        }
        grant.csi_only &= grant.format.is_full_uplink() && !grant.is_configured();
        grant.start_symbol = grant.start_symbol.filter(|_| grant.sps && grant.is_configured());
        if !grant.format.is_full_uplink() {
            grant.layers = 1;
            (grant.ptrs_layer, grant.second_ptrs_layer) = (0, None);
        }
        grant.hopping &= uplink.is_some_and(|UplinkBwp { pusch, .. }| {
            let has_riv =
                grant.format.is_fallback() || pusch.allocation != ResourceAllocation::Type0;
            grant.rnti_type == RntiType::Tc || (pusch.hopping.is_some() && has_riv)
        });
    }

    /// Leaves I_MCS in the MCS field: TS 38.214 Tables 6.1.2.1-1A, 6.1.4.1-3 and 6.1.4.1-4. A value
    /// that is wider than the field stays invalid.
    fn split_msg3_mcs(&mut self) {
        let (indices, field) = (if self.grant.rar { 4 } else { 8 }, &mut self.grant.block.mcs);
        if *field >= 4 * indices {
            *field = u8::MAX;
        } else if let Some(bwp) = self.view.uplink().filter(|_| self.grant.msg3_repeated) {
            self.msg3_repetitions = Some(bwp.msg3_repetitions[usize::from(*field / indices)]);
            *field = bwp.msg3_mcs[usize::from(*field % indices)];
        }
    }

    /// Leaves the RVs and the UCI of this PDSCH or PUSCH (TS 38.214 5.1.2.1, 5.1.3.2, 6.1.2.1;
    /// TS 38.212 Table 7.3.1.1.2-34).
    fn take_part(&mut self) -> Result<(), Refusal> {
        if self.takes_multi_list() {
            self.parts =
                *self.view.parts().get(usize::from(self.grant.tdra)).ok_or(Refusal::InvalidTdra)?;
        }
        let (parts, grant) = (self.parts, &mut self.grant);
        if parts == 1 {
            return Ok(());
        }
        let needs_one = grant.rnti_type == RntiType::Cs || grant.csi_only || grant.cbgti.is_some();
        require(!needs_one, Refusal::InvalidTdra)?;
        for block in std::iter::once(&mut grant.block).chain(&mut grant.second_block) {
            let bits = Vec::from_iter((0..parts).rev().map(|bit| block.rv >> bit & 1));
            let is_disabled =
                self.pdsch.two_codewords && block.mcs == DISABLED_BLOCK.0 && !bits.contains(&0);
            block.rv =
                if is_disabled { DISABLED_BLOCK.1 } else { 2 * bits[usize::from(self.part)] };
        }
        if self.part != nrgrid_tables::tdra::part_with_csi(parts) {
            (grant.uci.csi1, grant.uci.csi2) = (0, 0);
        }
        Ok(())
    }

    fn check_fields(&self) -> Result<(), Refusal> {
        let (grant, pdsch) = (&self.grant, &self.pdsch);
        let groups = pdsch.groups.iter().filter(|group| !group.is_empty()).count();
        require(grant.rate_match >> groups == 0, Refusal::InvalidRateMatch)?;
        let triggers_a_set = pdsch.aperiodic_zp.iter().any(|set| set.id == grant.zp_trigger);
        require(grant.zp_trigger == 0 || triggers_a_set, Refusal::InvalidZpTrigger)?;
        require(grant.tb_scaling <= MAX_SCALING, Refusal::InvalidTbScaling)?;
        let width =
            self.view.code_block_groups(grant.format).unwrap_or(0) << u8::from(pdsch.two_codewords);
        require(u32::from(grant.cbgti.unwrap_or(0)) >> width == 0, Refusal::InvalidCbgti)?;
        require(grant.beta_offset < 4, Refusal::InvalidUci)
    }
}

fn is_addressable(view: &View, grant: &Grant) -> bool {
    let ue = &view.ue;
    let configured = match grant.rnti_type {
        RntiType::McsC => ue.mcs_c_rnti.is_some(),
        RntiType::Cs => {
            ue.cs_rnti.is_some() && grant.is_configured() == view.configured_grant().is_some()
        }
        _ => true,
    };
    configured
        && grant.format.rnti_types().contains(&grant.rnti_type)
        && (!grant.sps || has_sps_rnti(grant) || grant.is_configured())
}

fn find_space<'a>(view: &'a View, grant: &Grant) -> Option<Space<'a>> {
    let (ue, bwp) = (&*view.ue, &*view.bwp);
    if grant.is_rar() {
        return Some(Space::Zero);
    } else if grant.is_from_elsewhere(view) {
        return Some(Space::Elsewhere);
    }
    match grant.search_space_on(bwp) {
        0 if derived::has_search_space_zero(ue, bwp) => Some(Space::Zero),
        id => bwp.search_spaces.iter().find(|space| space.id == id).map(Space::Configured),
    }
}

/// What TS 38.214 5.1 says of DCI 1_1 holds for DCI 1_2, with its own parameters put in.
fn parameters(pdsch: &Pdsch, format: DciFormat) -> Cow<'_, Pdsch> {
    if format != DciFormat::Dl1_2 {
        return if format.is_uplink() {
            Cow::Owned(Pdsch::default())
        } else {
            Cow::Borrowed(pdsch)
        };
    }
    let (mut merged, own) = (pdsch.clone(), pdsch.dci_1_2.clone());
    (merged.dmrs_a, merged.dmrs_b, merged.mcs_table) = (own.dmrs_a, own.dmrs_b, own.mcs_table);
    (merged.interleaver, merged.allocation) = (own.interleaver, own.allocation);
    (merged.groups, merged.aperiodic_zp, merged.two_codewords) =
        (own.groups, own.aperiodic_zp, false);
    if !own.time_allocations.is_empty() {
        merged.time_allocations = own.time_allocations;
    }
    Cow::Owned(merged)
}

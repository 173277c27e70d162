//! A DCI in its context: its BWP, its search space, and the fields that it carries
//! (TS 38.212 7.3.1.2).

use crate::require;
use nrgrid_config::derived::{self, PlacedCoreset};
use nrgrid_config::{Bwp, ResourceAllocation, SearchSpace, Sps, UeConfig};
use nrgrid_grant::{DciFormat, Grant, Identities, Refusal, RntiType, Warning, Warnings};
use nrgrid_tables::numerology::FRAMES;
use nrgrid_tables::tbs::MAX_SCALING;

pub struct Dci<'a> {
    pub ue: &'a UeConfig,
    pub bwp: &'a Bwp,
    /// The grant, with the fields that its DCI does not carry cleared.
    pub grant: Grant,
    pub rnti: u16,
    pub c_rnti: u16,
    /// `None` is search space 0.
    pub space: Option<&'a SearchSpace>,
    pub coresets: Vec<PlacedCoreset>,
    scheduling_coreset: usize,
    pub warnings: Warnings,
}

impl<'a> Dci<'a> {
    pub fn read(ue: &'a UeConfig, grant: &Grant) -> Result<Self, Refusal> {
        let bwp = ue.bwp(grant.bwp).ok_or(Refusal::UnknownBwp)?;
        let supported = [DciFormat::Dl1_0, DciFormat::Dl1_1].contains(&grant.format);
        require(supported, Refusal::UnsupportedFormat)?;
        let addressable = match grant.rnti_type {
            RntiType::C => true,
            RntiType::McsC => ue.mcs_c_rnti.is_some(),
            RntiType::Cs => ue.cs_rnti.is_some(),
            RntiType::Tc | RntiType::Si | RntiType::P | RntiType::Ra | RntiType::MsgB => {
                grant.format == DciFormat::Dl1_0
            }
            _ => false,
        };
        let configured_scheduling = grant.rnti_type == RntiType::Cs;
        require(addressable && (configured_scheduling || !grant.sps), Refusal::InvalidRntiType)?;
        let slots = bwp.scs.slots_per_frame();
        require(
            u32::from(grant.sfn) < FRAMES && u32::from(grant.slot) < slots,
            Refusal::InvalidSlot,
        )?;

        let id = grant.search_space.unwrap_or(derived::default_search_space(bwp));
        let space = bwp.search_spaces.iter().find(|space| space.id == id);
        let zero = id == 0 && derived::has_search_space_zero(ue, bwp);
        require(space.is_some() || zero, Refusal::UnknownSearchSpace)?;
        let coresets = derived::coresets(ue, bwp);
        let scheduling_coreset = coresets
            .iter()
            .position(|coreset| coreset.id == space.map_or(0, |space| space.coreset))
            .ok_or(Refusal::UnknownSearchSpace)?;

        let (rnti, c_rnti) = Identities::of(ue).for_grant(grant);
        let (grant, warnings) = (*grant, Warnings::default());
        let mut dci =
            Self { ue, bwp, grant, rnti, c_rnti, space, coresets, scheduling_coreset, warnings };
        require(!grant.sps || dci.sps().is_some(), Refusal::UnknownSpsConfig)?;
        require(!grant.active_sets.overflowed(), Refusal::TooManySetChanges)?;
        dci.clear_absent_fields();
        dci.check_fields()?;

        let monitored = space.map_or(dci.is_fallback(), |space| {
            let format = if dci.is_fallback() { space.monitors_1_0 } else { space.monitors_1_1 };
            format && (space.common || dci.is_unicast())
        });
        dci.warnings.raise_if(Warning::FormatNotMonitored, !monitored && !grant.sps);
        Ok(dci)
    }

    fn clear_absent_fields(&mut self) {
        let (pdsch, fallback, common) = (&self.bwp.pdsch, self.is_fallback(), self.is_common());
        let (given, grant) = (self.grant, &mut self.grant);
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
        if fallback {
            grant.antenna_ports = 0;
        }
        if paging_or_random_access {
            grant.block.rv = 0;
        } else {
            grant.tb_scaling = 0;
        }
        grant.si_indicator &= grant.rnti_type == RntiType::Si;
        grant.scaled_riv &= fallback && !common;
        // Without vrb-ToPRB-Interleaver, only a common search space interleaves (TS 38.331).
        let has_riv = fallback || pdsch.allocation != ResourceAllocation::Type0;
        grant.vrb_interleaved &= (fallback && common) || (pdsch.interleaver.is_some() && has_riv);
        self.warnings.raise_if(Warning::AbsentField, *grant != given);
    }

    fn check_fields(&self) -> Result<(), Refusal> {
        let (grant, pdsch) = (&self.grant, &self.bwp.pdsch);
        let groups = pdsch.groups.iter().filter(|group| !group.is_empty()).count();
        require(grant.rate_match >> groups == 0, Refusal::InvalidRateMatch)?;
        let triggers_a_set = pdsch.aperiodic_zp.iter().any(|set| set.id == grant.zp_trigger);
        require(grant.zp_trigger == 0 || triggers_a_set, Refusal::InvalidZpTrigger)?;
        require(grant.tb_scaling <= MAX_SCALING, Refusal::InvalidTbScaling)
    }

    pub fn is_fallback(&self) -> bool {
        self.grant.format == DciFormat::Dl1_0
    }

    /// Whether the dedicated configuration applies (TS 38.214 5.1.4).
    pub fn is_unicast(&self) -> bool {
        [RntiType::C, RntiType::McsC, RntiType::Cs].contains(&self.grant.rnti_type)
    }

    pub fn is_common(&self) -> bool {
        self.space.is_none_or(|space| space.common)
    }

    /// Whether this is SI-RNTI in the Type0-PDCCH common search space. Where one search space is
    /// also the Type0A one, the system information indicator tells them apart.
    pub fn is_type0(&self) -> bool {
        let id = self.space.map_or(0, |space| space.id);
        let type0a = self.grant.si_indicator && self.bwp.other_si_search_space == Some(id);
        let serves_sib1 = id == 0 || self.bwp.sib1_search_space == Some(id);
        self.grant.rnti_type == RntiType::Si && serves_sib1 && !type0a
    }

    pub fn coreset(&self) -> &PlacedCoreset {
        &self.coresets[self.scheduling_coreset]
    }

    /// The SPS configuration of a CS-RNTI grant.
    pub fn sps(&self) -> Option<&Sps> {
        let sps = self.bwp.sps.iter().find(|sps| sps.index == self.grant.sps_index);
        sps.filter(|_| self.grant.rnti_type == RntiType::Cs)
    }
}

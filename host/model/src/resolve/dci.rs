//! A DCI that has been read, and what its BWP and its search space make of it.

use super::slot::Slot;
use nrgrid_config::derived::{self, PlacedCoreset};
use nrgrid_config::view::{Area, View};
use nrgrid_config::{
    Bwp, Dmrs, MappingType, Pdsch, SearchSpace, Sps, UeConfig, UplinkBwp, UplinkDmrs,
};
use nrgrid_grant::{Addressee, CodeBlockGroups, DciFormat, Grant, RntiType, Warnings};
use nrgrid_tables::codes::Channel;
use std::borrow::Cow;

/// Where the DCI was found.
#[derive(Clone, Copy, PartialEq)]
pub enum Space<'a> {
    /// Search space 0. A RAR UL grant counts as found there.
    Zero,
    Configured(&'a SearchSpace),
    /// A UE-specific search space of another cell or numerology. A configured grant of type 1 counts
    /// as found there.
    Elsewhere,
}

pub struct Dci<'a> {
    pub view: &'a View<'a>,
    pub ue: &'a UeConfig,
    pub bwp: &'a Bwp,
    pub area: Area,
    /// The parameters for this format. An uplink format has the defaults.
    pub pdsch: Cow<'a, Pdsch>,
    /// The grant, with the fields that its DCI does not carry cleared.
    pub grant: Grant,
    pub addressee: Addressee,
    pub space: Space<'a>,
    pub coresets: Vec<PlacedCoreset>,
    /// K, if the UE has asked for repetitions of Msg3.
    pub msg3_repetitions: Option<u8>,
    pub warnings: Warnings,
    /// Which of the DCI's PDSCHs or PUSCHs this is, and how many it has.
    pub part: u8,
    pub parts: u8,
}

impl<'a> Dci<'a> {
    /// Of DCI 1_2 or 0_2: whether it has the antenna-port field, and the bits of its RV.
    pub fn compact_fields(&self) -> Option<(bool, u8)> {
        let own = (self.grant.format == DciFormat::Dl1_2).then_some(&self.pdsch.dci_1_2);
        let uplink = self.view.compact().map(|own| (own.has_antenna_ports, own.rv_bits));
        own.map(|own| (own.has_antenna_ports, own.rv_bits)).or(uplink)
    }

    /// Whether its row is one of the list for several PDSCHs or PUSCHs (TS 38.214 Tables 5.1.2.1.1-1
    /// and 6.1.2.1.1-1A).
    pub fn takes_multi_list(&self) -> bool {
        matches!(self.grant.format, DciFormat::Dl1_1 | DciFormat::Ul0_1)
            && !self.is_common_on_coreset_0()
            && !self.view.parts().is_empty()
    }

    /// The code block groups of transport block 0 or 1. The first block's group 0 is the MSB
    /// (TS 38.214 5.1.7.2, 6.1.5.2).
    pub fn groups(&self, block: u8) -> Option<CodeBlockGroups> {
        let (field, count) =
            self.grant.cbgti.zip(self.view.code_block_groups(self.grant.format))?;
        let width = count << u8::from(self.pdsch.two_codewords);
        let sent = (0..count).filter(|group| field >> (width - 1 - block * count - group) & 1 == 1);
        Some(CodeBlockGroups::new(count, sent.map(|group| 1 << group).sum()))
    }

    /// K_offset in the PUSCH's slots (TS 38.214 6.1.2.1, TS 38.213 4.2); 0 in the downlink, and
    /// without a PDCCH.
    pub fn k_offset(&self) -> u32 {
        let cell = self.ue.cell.k_offset;
        let own = self.grant.active_sets.k_offset();
        let own = own.unwrap_or(cell - u16::from(self.ue.differential_k_offset));
        let ms = self
            .view
            .uplink()
            .filter(|_| !self.grant.sps)
            .map_or(0, |_| if self.is_dedicated() { own } else { cell });
        u32::from(ms) << self.area.scs.mu()
    }

    /// ⌊n · 2^µ / 2^µ_PDCCH⌋ of TS 38.214 5.1.2.1 and 6.1.2.1.
    pub fn slot(&self) -> Slot {
        let (own, given) = (self.area.scs, self.grant.slot_scs(self.view));
        Slot::new(
            own,
            self.grant.sfn,
            ((u32::from(self.grant.slot) << own.mu()) >> given.mu()) as u16,
        )
    }

    pub fn is_fallback(&self) -> bool {
        self.grant.format.is_fallback()
    }

    /// Whether it has one slot and the default DM-RS, whatever is configured. DCI 0_0 that activates
    /// a configured grant does not (TS 38.214 6.1.2.3, 6.2.2).
    pub fn is_plain(&self) -> bool {
        self.is_fallback() && !self.grant.is_configured()
    }

    pub fn is_precoded(&self) -> bool {
        self.view.is_precoded(self.grant.format)
    }

    /// Whether it is multicast or broadcast.
    pub fn is_for_group(&self) -> bool {
        matches!(self.view.channel, Channel::Multicast | Channel::Broadcast)
    }

    /// Whether what is configured for its channel applies, and not only the SSB (TS 38.214 5.1.4).
    pub fn is_dedicated(&self) -> bool {
        use RntiType::{MsgB, P, Ra, Si, Tc};
        ![Tc, Si, P, Ra, MsgB].contains(&self.grant.rnti_type)
    }

    pub fn is_common(&self) -> bool {
        match self.space {
            Space::Configured(space) => space.common,
            other => other == Space::Zero,
        }
    }

    pub fn is_common_on_coreset_0(&self) -> bool {
        self.is_common() && self.coreset().is_some_and(|coreset| coreset.id == 0)
    }

    /// Whether its VRBs count from the CORESET's first RB (TS 38.214 5.1.2.2).
    pub fn counts_from_coreset(&self) -> bool {
        self.grant.format == DciFormat::Dl1_0 && self.is_common()
    }

    /// Whether this is SI-RNTI in the Type0-PDCCH common search space. Where one search space is
    /// also the Type0A one, the system information indicator tells them apart.
    pub fn is_type0(&self) -> bool {
        let id = match self.space {
            Space::Zero => 0,
            Space::Configured(space) => space.id,
            Space::Elsewhere => return false,
        };
        let type0a = self.grant.si_indicator && self.bwp.other_si_search_space == Some(id);
        let serves_sib1 = id == 0 || self.bwp.sib1_search_space == Some(id);
        self.grant.rnti_type == RntiType::Si && serves_sib1 && !type0a
    }

    /// The PDCCH's CORESET, unless that is elsewhere.
    pub fn coreset(&self) -> Option<&PlacedCoreset> {
        let id = match self.space {
            Space::Zero if self.grant.rar => return None,
            Space::Zero => 0,
            Space::Configured(space) => space.coreset,
            Space::Elsewhere => return None,
        };
        self.coresets.iter().find(|coreset| coreset.id == id)
    }

    /// The search space that has its PDCCH too.
    pub fn linked_space(&self) -> Option<&'a SearchSpace> {
        let Space::Configured(space) = self.space else { return None };
        derived::linked_space(self.bwp, space)
    }

    /// Its CORESET; of two linked ones, that with the lower id (TS 38.214 5.1.2.2, 5.1.5).
    pub fn lowest_coreset(&self) -> Option<&PlacedCoreset> {
        let own = self.coreset()?;
        let id = self.linked_space().map_or(own.id, |other| other.coreset.min(own.id));
        self.coresets.iter().find(|coreset| coreset.id == id)
    }

    /// The SPS configuration of a downlink grant with the CS-RNTI or a G-CS-RNTI.
    pub fn sps(&self) -> Option<&Sps> {
        let sps = self.bwp.sps.iter().find(|sps| sps.index == self.grant.sps_index);
        sps.filter(|_| has_sps_rnti(&self.grant))
    }

    /// The DM-RS configuration of a mapping type.
    pub fn dmrs(&self, mapping: MappingType) -> &Dmrs {
        match (self.view.uplink(), mapping) {
            (Some(bwp), _) => &uplink_dmrs(bwp, mapping).dmrs,
            (None, MappingType::A) => &self.pdsch.dmrs_a,
            (None, MappingType::B) => &self.pdsch.dmrs_b,
        }
    }
}

pub fn uplink_dmrs(bwp: &UplinkBwp, mapping: MappingType) -> &UplinkDmrs {
    match mapping {
        MappingType::A => &bwp.pusch.dmrs_a,
        MappingType::B => &bwp.pusch.dmrs_b,
    }
}

pub fn has_sps_rnti(grant: &Grant) -> bool {
    [RntiType::Cs, RntiType::GCs].contains(&grant.rnti_type) && !grant.format.is_uplink()
}

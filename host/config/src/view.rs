//! A configuration as the grants of one channel on one BWP see it.
//!
//! Multicast and broadcast are the unicast PDSCH with other parameters, on other RBs. So their
//! view is a configuration with those parameters put in place of the unicast ones.

use crate::{
    Broadcast, Bwp, CompactPusch, ConfiguredGrant, Coreset, Dependants, Dmrs, GroupMember, Pdsch,
    Scs, SearchSpace, UeConfig, UplinkBwp, Variant, derived,
};
use nrgrid_tables::codes::{Channel, DciFormat, Refusal, RntiType};
use std::borrow::Cow;

pub use crate::area::Area;

/// Which of a BWP's views a grant takes.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Kind {
    /// DCI 1_0, 1_1 and 1_2.
    Unicast,
    /// DCI 4_0 with the MCCH-RNTI.
    Mcch,
    /// DCI 4_0 with a G-RNTI.
    Mtch,
    /// DCI 4_1 and 4_2.
    Multicast,
    /// DCI 0_0, 0_1 and 0_2.
    Uplink,
}

impl Kind {
    /// Every kind.
    pub const ALL: [Self; 5] =
        [Self::Unicast, Self::Mcch, Self::Mtch, Self::Multicast, Self::Uplink];

    /// That of a grant.
    #[inline]
    pub fn of(format: DciFormat, rnti_type: RntiType) -> Self {
        match format.channel() {
            Channel::Broadcast if rnti_type == RntiType::G => Self::Mtch,
            Channel::Broadcast => Self::Mcch,
            Channel::Multicast => Self::Multicast,
            Channel::Uplink => Self::Uplink,
            _ => Self::Unicast,
        }
    }
}

/// The view.
#[derive(Clone, Debug)]
pub struct View<'a> {
    /// The channel.
    pub channel: Channel,
    /// The UE.
    pub ue: Cow<'a, UeConfig>,
    /// The downlink BWP, which has the PDCCH.
    pub bwp: Cow<'a, Bwp>,
    uplink: Option<Cow<'a, UplinkBwp>>,
    variant: Variant,
    /// Where the channel lies.
    pub area: Area,
}

impl<'a> View<'a> {
    /// The view of the BWP with this id in the direction of `kind`.
    pub fn new(ue: &'a UeConfig, id: Option<u8>, kind: Kind) -> Result<Self, Refusal> {
        if kind == Kind::Uplink {
            return Self::of_uplink(ue, id).ok_or(Refusal::UnknownBwp);
        }
        let bwp = ue.bwp(id).ok_or(Refusal::UnknownBwp)?;
        let view = Self::unicast(ue, bwp);
        match kind {
            Kind::Multicast => view.multicast(bwp),
            Kind::Mcch | Kind::Mtch => view.broadcast(ue, kind),
            _ => Some(view),
        }
        .ok_or(Refusal::UnconfiguredFormat)
    }

    /// The unicast view of `bwp`.
    pub fn unicast(ue: &'a UeConfig, bwp: &'a Bwp) -> Self {
        let (channel, area) = (Channel::Unicast, Area::of(bwp));
        let (ue, bwp) = (Cow::Borrowed(ue), Cow::Borrowed(bwp));
        Self { channel, ue, bwp, uplink: None, variant: Variant::default(), area }
    }

    /// This uplink view, as the PUSCHs of `variant` have it.
    pub fn varied(mut self, variant: Variant) -> Self {
        if let Some(Cow::Borrowed(own)) = self.uplink {
            (self.uplink, self.variant) = (Some(own.varied(variant)), variant);
        }
        let mut reports = self.ue.csi.trigger_states.iter().flatten();
        if variant.compact && reports.any(|report| report.slot_offsets_0_2.is_some()) {
            for report in self.ue.to_mut().csi.trigger_states.iter_mut().flatten() {
                report
                    .slot_offsets_0_2
                    .take()
                    .into_iter()
                    .for_each(|own| report.slot_offsets = own);
            }
        }
        self
    }

    /// The uplink BWP of a PUSCH.
    pub fn uplink(&self) -> Option<&UplinkBwp> {
        self.uplink.as_deref()
    }

    /// The parameters of DCI 0_2, in the view of that format.
    pub fn compact(&self) -> Option<&CompactPusch> {
        self.uplink()?.pusch.dci_0_2.as_ref().filter(|_| self.variant.compact)
    }

    /// The configured grant, in the view of its activation and its occasions.
    pub fn configured_grant(&self) -> Option<&ConfiguredGrant> {
        let index = self.variant.configured.filter(|_| !self.variant.retransmits)?;
        self.uplink()?.configured_grant(index)
    }

    /// Whether it is that of a configured grant of type 1.
    pub fn is_type_1(&self) -> bool {
        self.configured_grant().is_some_and(|own| own.type_1.is_some())
    }

    /// In unpaired spectrum, BWPs with the same id are active together (TS 38.213 12).
    fn of_uplink(ue: &'a UeConfig, id: Option<u8>) -> Option<Self> {
        let own = ue.uplink.as_ref()?.bwp(id)?;
        let linked = ue.bwp(Some(own.id)).filter(|_| ue.cell.is_unpaired());
        let mut view = Self::unicast(ue, linked.or(ue.bwp(None))?);
        view.restore_spaces_on_coreset_zero(ue);
        Some(Self {
            channel: Channel::Uplink,
            uplink: Some(Cow::Borrowed(own)),
            area: Area::of_uplink(own),
            ..view
        })
    }

    /// No PDCCH takes REs from a PUSCH, so any place will do for a CORESET 0 that is not known.
    fn restore_spaces_on_coreset_zero(&mut self, ue: &UeConfig) {
        for &lost in ue.faults.iter().flat_map(|fault| &fault.dependants) {
            let Dependants::OnCoresetZero { bwp: on, id, is_default, is_common } = lost else {
                continue;
            };
            if on.is_none_or(|on| on == self.bwp.id) {
                let bwp = self.bwp.to_mut();
                if derived::coresets(ue, bwp).iter().all(|coreset| coreset.id != 0) {
                    bwp.coresets.insert(0, Coreset::new(0, 1, 1));
                }
                let mut space = SearchSpace::common(id, 0);
                space.common = is_common;
                space.formats.extend((!is_common).then_some(DciFormat::Dl1_1));
                let at = if is_default { 0 } else { bwp.search_spaces.len() };
                bwp.search_spaces.insert(at, space);
            }
        }
    }

    fn multicast(mut self, bwp: &Bwp) -> Option<Self> {
        let resource = bwp.multicast.as_ref()?;
        (self.area.start, self.area.size) = (resource.start, resource.size);
        let ue = self.ue.to_mut();
        ue.x_overhead = resource.x_overhead;
        // Of the cell's patterns, only those that its own groups name apply (TS 38.214 5.1.4.1).
        let is_named =
            |id| resource.pdsch.groups.iter().flatten().any(|&own| own == GroupMember::Cell(id));
        ue.cell
            .patterns
            .retain(|own| is_named(own.id) && ue.patterns.iter().all(|other| other.id != own.id));
        ue.patterns.retain(|own| is_named(own.id));
        let own = self.bwp.to_mut();
        (own.pdsch, own.sps) = (resource.pdsch.clone(), resource.sps.clone());
        (own.pdsch.dci_1_2, own.pdsch.multi_allocations) = Default::default();
        // The factor belongs to the G-RNTI, or to the SPS configuration (TS 38.214 5.1.2.1).
        own.pdsch.aggregation = 1;
        Some(Self { channel: Channel::Multicast, ..self })
    }

    /// A UE in any RRC state receives broadcast, so nothing dedicated applies.
    fn broadcast(mut self, original: &UeConfig, kind: Kind) -> Option<Self> {
        let (broadcast, initial) = (original.broadcast.as_ref()?, original.bwp(Some(0))?);
        if (initial.scs, initial.extended_cp) != (self.area.scs, self.area.extended_cp) {
            return None;
        }
        let coreset =
            derived::coreset_zero(original, initial).map(|c| (c.crbs[0], c.crbs.len() as u16));
        (self.area.start, self.area.size) =
            broadcast.location.or(coreset).unwrap_or((initial.start, initial.size));

        let own = broadcast.mtch.as_ref().filter(|_| kind == Kind::Mtch).unwrap_or(&broadcast.mcch);
        let (ue, bwp) = (self.ue.to_mut(), self.bwp.to_mut());
        (ue.cell.patterns, ue.patterns, ue.lte_crs, ue.lte_crs_list2) = Default::default();
        (ue.cell.lte_crs, ue.x_overhead) = (own.lte_crs.clone(), own.x_overhead);
        (bwp.sps, bwp.nzp_sets, bwp.ssb) = Default::default();
        let dmrs = Dmrs { scrambling_ids: [own.dmrs_scrambling_id, None], ..Dmrs::default() };
        bwp.pdsch = Pdsch {
            interleaver: Some(2),
            time_allocations: own.time_allocations.clone(),
            mcs_table: own.mcs_table,
            patterns: own.patterns.clone(),
            scrambling_ids: [own.scrambling_id, None],
            dmrs_a: dmrs,
            dmrs_b: dmrs,
            ..Pdsch::default()
        };
        Some(Self { channel: Channel::Broadcast, ..self })
    }

    /// The numerology of the other cell that has the PDCCH of this format and search space, if one
    /// does. A PCell keeps the formats without a carrier indicator, and the UE-specific search
    /// spaces that it has in full (TS 38.213 10.1.1).
    pub fn scheduling_scs(&self, format: DciFormat, search_space: u8) -> Option<Scs> {
        let is_own = |space: &SearchSpace| space.id == search_space && !space.common;
        let stays = format.is_fallback()
            || format == DciFormat::Dl4_2
            || self.bwp.search_spaces.iter().any(is_own);
        self.ue.scheduling_scs.filter(|_| !(self.ue.schedules_itself && stays))
    }

    /// Whether a grant of this format has transform precoding (TS 38.214 6.1.3).
    pub fn is_precoded(&self, format: DciFormat) -> bool {
        self.uplink().is_some_and(|bwp| {
            let applies = !format.is_fallback() || self.configured_grant().is_some();
            let own = bwp.pusch.transform_precoding.filter(|_| applies);
            own.unwrap_or(bwp.msg3_transform_precoding)
        })
    }

    /// Whether the identities of the scrambler and the DM-RS are the same for all of its grants.
    pub fn has_identities(&self) -> bool {
        let differ = |own: &Broadcast| own.mtch.as_ref().unwrap_or(&own.mcch).identities_differ;
        self.channel != Channel::Broadcast || !self.ue.broadcast.as_ref().is_some_and(differ)
    }

    /// The code block groups that the DCI of this format counts (TS 38.212 7.3.1).
    pub fn code_block_groups(&self, format: DciFormat) -> Option<u8> {
        match format {
            DciFormat::Dl1_1 => self.ue.code_block_groups,
            DciFormat::Ul0_1 if self.configured_grant().is_none() => {
                self.ue.uplink.as_ref()?.code_block_groups
            }
            _ => None,
        }
    }

    /// The initial uplink BWP, for a PUSCH.
    pub fn initial_uplink(&self) -> Option<Area> {
        self.uplink().and(self.ue.uplink.as_ref())?.bwp(Some(0)).map(Area::of_uplink)
    }

    /// The RBs that a fallback DCI of a common search space addresses.
    pub fn initial_size(&self) -> u16 {
        self.initial_uplink().map_or_else(|| derived::initial_size(&self.ue), |area| area.size)
    }

    /// For each row of its list for several PDSCHs or PUSCHs, how many that has.
    pub fn parts(&self) -> Vec<u8> {
        match self.uplink() {
            Some(bwp) => derived::parts(&bwp.pusch.multi_allocations),
            None => derived::parts(&self.bwp.pdsch.multi_allocations),
        }
    }

    /// The aggregation factor of a grant that may have one. A list with a row of several PDSCHs or
    /// PUSCHs turns it off for DCI 1_1 or 0_1 (TS 38.214 5.1.2.1, 6.1.2.1).
    pub fn aggregation(&self, format: DciFormat) -> u8 {
        let is_off = matches!(format, DciFormat::Dl1_1 | DciFormat::Ul0_1)
            && self.configured_grant().is_none()
            && self.parts().iter().any(|&parts| parts > 1);
        match self.uplink() {
            _ if is_off => 1,
            Some(bwp) => bwp.pusch.aggregation,
            None => self.bwp.pdsch.aggregation,
        }
    }

    /// The most occasions that a grant can have.
    pub fn max_occasions(&self) -> u8 {
        match (self.uplink(), self.channel) {
            (Some(UplinkBwp { pusch, common_time_allocations: common, .. }), _) => {
                let rows =
                    common.iter().chain(&pusch.time_allocations).chain(&pusch.time_allocations_0_1);
                (rows.chain(pusch.multi_allocations.iter().flatten()))
                    .map(|row| row.repetitions.unwrap_or(1) * row.block_slots)
                    .chain(self.parts())
                    .fold(pusch.aggregation, u8::max)
            }
            (None, Channel::Unicast) => derived::max_occasions(&self.bwp),
            _ => derived::max_occasions(&self.bwp).max(derived::MAX_AGGREGATION),
        }
    }
}

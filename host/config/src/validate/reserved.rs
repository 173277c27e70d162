//! The rules for rate-match patterns, LTE CRS and CSI-RS.

use super::{Checked, ConfigError, Ie, dedicated};
use crate::{Bwp, CsiRs, Density, LteCrs, PatternKind, RateMatchPattern, Scs};
use nrgrid_tables::numerology::{MAX_RBS, SYMBOLS};
use nrgrid_tables::{csi_rs, lte};

/// `bwp_scs` is `None` for a cell-level list.
pub(super) fn check_patterns(
    parent: &Ie,
    patterns: &[RateMatchPattern],
    bwp_scs: Option<Scs>,
) -> Checked {
    let list = "rateMatchPatternToAddModList";
    parent.field(list).ids(patterns.iter().map(|pattern| pattern.id), 0..=3)?;
    for pattern in patterns {
        let ie = parent.entry(list, pattern.id);
        if let (Some(own), Some(bwp)) = (pattern.scs, bwp_scs) {
            let (value, rule) =
                (format!("kHz{}", own.khz()), "a BWP's pattern has the BWP's spacing");
            ie.field("subcarrierSpacing").require(own == bwp, value, rule)?;
        }
        let PatternKind::Bitmaps(bitmaps) = &pattern.kind else { continue };
        let highest = bitmaps.rbs.iter().copied().max().unwrap_or(0);
        ie.field("resourceBlocks").within(highest, 0..=MAX_RBS as u16 - 1)?;
        let slots = 1 + usize::from(bitmaps.two_slots);
        ie.field("symbolsInResourceBlock").require(
            bitmaps.symbols >> (SYMBOLS * slots) == 0,
            format_args!("{:#x}", bitmaps.symbols),
            format_args!("it has {} bits", SYMBOLS * slots),
        )?;
        let (timing, units) = (ie.field("periodicityAndPattern"), bitmaps.units.len().max(1));
        timing.one_of(units, &[1, 2, 4, 5, 8, 10, 20, 40])?;
        let scs = pattern.scs.or(bwp_scs);
        timing.require(
            scs.is_none_or(|scs| (units * slots) as u32 <= 4 * scs.slots_per_frame()),
            format_args!("{} slots long", units * slots),
            "it may last at most 40 ms (TS 38.214 5.1.4.1)",
        )?;
    }
    Ok(())
}

pub(super) fn check_lte(list: &Ie, carriers: &[LteCrs]) -> Checked {
    list.at_most(carriers.len(), 3)?;
    for carrier in carriers {
        list.field("carrierFreqDL").within(carrier.centre, 0..=16383)?;
        list.field("carrierBandwidthDL").one_of(carrier.rbs, &lte::BANDWIDTHS)?;
        list.field("nrofCRS-Ports").one_of(carrier.ports, &[1, 2, 4])?;
        list.field("v-Shift").within(carrier.v_shift, 0..=5)?;
        for (index, mbsfn) in carrier.mbsfn.iter().enumerate() {
            let ie = list.field(&format!("mbsfn-SubframeConfigList[{index}]"));
            let period = ie.field("radioframeAllocationPeriod");
            period.one_of(mbsfn.period, &[1, 2, 4, 8, 16, lte::MAX_MBSFN_PERIOD])?;
            let most = (mbsfn.period - 1).min(7);
            ie.field("radioframeAllocationOffset").within(mbsfn.offset, 0..=most)?;
            let lengths = (mbsfn.allocation1.len(), mbsfn.allocation2.len());
            ie.field("subframeAllocation1's length").one_of(lengths.0, &[6, 24])?;
            ie.field("subframeAllocation2's length").one_of(lengths.1, &[0, 2, 8])?;
            let four_frames = lengths.0 == 24 || lengths.1 == 8;
            let rule = "fourFrames needs a period of at least 4 (TS 36.331 MBSFN-SubframeConfig)";
            period.require(!four_frames || mbsfn.period >= 4, mbsfn.period, rule)?;
        }
    }
    Ok(())
}

pub(super) fn check_csi_rs(bwp: &Bwp, ie: &Ie, oddities: &mut Vec<ConfigError>) -> Checked {
    let (pdsch, list) = (&bwp.pdsch, "zp-CSI-RS-ResourceToAddModList");
    ie.field(list).ids(pdsch.zp_resources.iter().map(|resource| resource.id), 0..=31)?;
    for resource in &pdsch.zp_resources {
        check_resource(bwp, resource, &ie.entry(list, resource.id), oddities)?;
    }
    let check_set = |set: Ie, ids: &[u8], periodic: bool| {
        ids.iter().try_for_each(|&id| {
            let resource = pdsch.zp_resources.iter().find(|resource| resource.id == id);
            let members = set.field("zp-CSI-RS-ResourceIdList");
            let resource = resource.ok_or_else(|| members.fault(id, "no resource has this id"))?;
            if periodic { needs_period(resource, &ie.entry(list, id)) } else { Ok(()) }
        })
    };
    check_set(ie.field("p-ZP-CSI-RS-ResourceSet"), &pdsch.periodic_zp, true)?;
    for (name, sets, ids, periodic) in [
        ("sp-ZP-CSI-RS-ResourceSetsToAddModList", &pdsch.semi_persistent_zp, 0..=15, true),
        ("aperiodic-ZP-CSI-RS-ResourceSetsToAddModList", &pdsch.aperiodic_zp, 1..=3, false),
        (
            "aperiodicZP-CSI-RS-ResourceSetsToAddModListDCI-1-2",
            &pdsch.dci_1_2.aperiodic_zp,
            1..=3,
            false,
        ),
    ] {
        ie.field(name).ids(sets.iter().map(|set| set.id), ids)?;
        sets.iter()
            .try_for_each(|set| check_set(ie.entry(name, set.id), &set.resources, periodic))?;
    }

    let (csi, sets) = (dedicated().field("csi-MeasConfig"), "nzp-CSI-RS-ResourceSetToAddModList");
    csi.field(sets).ids(bwp.nzp_sets.iter().map(|set| set.id), 0..=63)?;
    for resource in bwp.nzp_sets.iter().flat_map(|set| &set.resources) {
        let ie = csi.entry("nzp-CSI-RS-ResourceToAddModList", resource.id);
        check_resource(bwp, resource, &ie, oddities)?;
        needs_period(resource, &ie)?;
    }
    Ok(())
}

fn needs_period(resource: &CsiRs, ie: &Ie) -> Checked {
    let rule = "a resource of a periodic or semi-persistent set needs it";
    ie.field("periodicityAndOffset").require(resource.periodicity.is_some(), "absent", rule)
}

fn check_resource(bwp: &Bwp, csi: &CsiRs, ie: &Ie, oddities: &mut Vec<ConfigError>) -> Checked {
    if let Some(timing) = csi.periodicity {
        ie.field("periodicityAndOffset").one_of(timing.period, &csi_rs::PERIODS)?;
        ie.field("periodicityAndOffset").within(timing.offset, 0..=timing.period - 1)?;
    }
    let ie = ie.field("resourceMapping");
    ie.field("row").within(csi.row, 1..=csi_rs::ROWS.len() as u8)?;
    let row = &csi_rs::ROWS[usize::from(csi.row) - 1];
    let table = format!("row {} of TS 38.211 Table 7.4.1.5.3-1", row.number);
    let bits = csi.frequency_bits;
    ie.field("frequencyDomainAllocation").require(
        bits >> row.bitmap_bits == 0 && bits.count_ones() == row.bits_set.into(),
        format_args!("{bits:#b}"),
        format_args!("{table} needs {} of {} bits set", row.bits_set, row.bitmap_bits),
    )?;
    let allowed = match csi.density {
        Density::Three => row.number == 1,
        Density::One => row.number != 1,
        Density::Even | Density::Odd => row.half_density,
    };
    let density = format!("{:?}", csi.density).to_lowercase();
    ie.field("density").require(allowed, density, format_args!("{table} does not have it"))?;

    let span = row.l_offsets.len() as u8 * csi_rs::group_size(row.cdm).1;
    let latest = bwp.symbols_per_slot() - span;
    let rule = format!("{table} takes {span} symbols from it, and they have to fit in the slot");
    let first = ie.field("firstOFDMSymbolInTimeDomain");
    first.require(csi.first_symbol <= latest, csi.first_symbol, &rule)?;
    if row.second_symbol {
        let second = ie.field("firstOFDMSymbolInTimeDomain2");
        let symbol =
            csi.second_symbol.ok_or_else(|| second.fault("absent", table + " needs it"))?;
        second.require(symbol <= latest, symbol, &rule)?;
    }

    let band = ie.field("freqBand");
    band.field("startingRB").within(csi.start.0, 0..=MAX_RBS as u16 - 1)?;
    band.field("nrofRBs").within(csi.rbs, 24..=MAX_RBS as u16 + 1)?;
    if !csi.start.0.is_multiple_of(4) || !csi.rbs.is_multiple_of(4) {
        let value = format!("{} RBs from CRB {}", csi.rbs, csi.start.0);
        oddities.push(band.fault(value, "both should be multiples of 4 (TS 38.214 5.2.2.3.1)"));
    }
    Ok(())
}

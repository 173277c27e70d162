//! The rules for a BWP and its PDSCH configuration.

use super::{Checked, ConfigError, Ie, bwp_paths, control, reserved};
use crate::{Bwp, Dmrs, GroupMember, PatternKind, Scs, TimeAllocation, UeConfig, derived};
use nrgrid_tables::{ssb, tdra};

pub(super) fn check(ue: &UeConfig, bwp: &Bwp, oddities: &mut Vec<ConfigError>) -> Checked {
    let (common, dedicated) = bwp_paths(bwp.id);
    check_location(ue, bwp, &common.field("genericParameters"))?;
    control::check(ue, bwp, &dedicated.field("pdcch-Config"), oddities)?;
    check_rows(&common.field("pdsch-ConfigCommon"), &bwp.common_time_allocations)?;

    let (ie, pdsch) = (dedicated.field("pdsch-Config"), &bwp.pdsch);
    check_rows(&ie, &pdsch.time_allocations)?;
    ie.field("vrb-ToPRB-Interleaver").one_of(pdsch.interleaver.unwrap_or(2), &[2, 4])?;
    ie.field("pdsch-AggregationFactor").one_of(pdsch.aggregation, &[1, 2, 4, 8])?;
    let type_a = ie.field("dmrs-DownlinkForPDSCH-MappingTypeA");
    check_dmrs(&type_a, &pdsch.dmrs_a, oddities)?;
    check_dmrs(&ie.field("dmrs-DownlinkForPDSCH-MappingTypeB"), &pdsch.dmrs_b, oddities)?;
    if pdsch.dmrs_a.additional_position == 3 && ue.cell.dmrs_type_a_position == 3 {
        let rule = "it needs dmrs-TypeA-Position pos2 (TS 38.211 7.4.1.1.2)";
        oddities.push(type_a.field("dmrs-AdditionalPosition").fault("pos3", rule));
    }
    check_patterns(ue, bwp, &ie)?;
    reserved::check_csi_rs(bwp, &ie, oddities)?;

    dedicated.field("sps-ConfigToAddModList").ids(bwp.sps.iter().map(|sps| sps.index), 0..=7)?;
    for sps in &bwp.sps {
        let factor = dedicated.entry("sps-Config", sps.index).field("pdsch-AggregationFactor");
        let repetitions = sps.aggregation.unwrap_or(pdsch.aggregation);
        factor.one_of(repetitions, &[1, 2, 4, 8])?;
        let rule = format!("the SPS period is {} slots (TS 38.214 5.1.2.1)", sps.period_slots);
        factor.require(u32::from(repetitions) <= sps.period_slots, repetitions, rule)?;
    }
    Ok(())
}

fn check_location(ue: &UeConfig, bwp: &Bwp, ie: &Ie) -> Checked {
    let (spacing, khz) = (ie.field("subcarrierSpacing"), format!("kHz{}", bwp.scs.khz()));
    let band = ue.cell.band;
    let allowed = match bwp.scs {
        Scs::Khz60 => true,
        Scs::Khz240 => false,
        scs => (scs > Scs::Khz60) == ssb::is_fr2(band),
    };
    spacing.require(allowed, &khz, format_args!("a BWP in band n{band} cannot have it"))?;
    let carrier = ue.cell.carriers.iter().find(|carrier| carrier.scs == bwp.scs);
    let carrier = carrier
        .ok_or_else(|| spacing.fault(&khz, "scs-SpecificCarrierList has no carrier with it"))?;
    let prefix_allowed = !bwp.extended_cp || bwp.scs == Scs::Khz60;
    ie.field("cyclicPrefix").require(prefix_allowed, "extended", "it needs 60 kHz")?;

    let (first, end) = (carrier.start.0, carrier.start.0 + carrier.size);
    ie.field("locationAndBandwidth").require(
        bwp.size > 0 && bwp.start.0 >= first && bwp.start.0.saturating_add(bwp.size) <= end,
        format_args!("{} RBs from CRB {}", bwp.size, bwp.start.0),
        format_args!("the carrier has CRBs {first} to {}", end - 1),
    )
}

fn check_rows(parent: &Ie, rows: &[TimeAllocation]) -> Checked {
    let name = "pdsch-TimeDomainAllocationList";
    parent.field(name).at_most(rows.len(), tdra::ROWS)?;
    rows.iter().enumerate().try_for_each(|(index, row)| {
        let ie = parent.field(&format!("{name}[{index}]"));
        ie.field("k0").within(row.k0, 0..=128)?;
        ie.field("startSymbolAndLength").within(row.sliv, 0..=127)
    })
}

fn check_dmrs(ie: &Ie, dmrs: &Dmrs, oddities: &mut Vec<ConfigError>) -> Checked {
    let position = ie.field("dmrs-AdditionalPosition");
    position.within(dmrs.additional_position, 0..=3)?;
    if dmrs.max_length_2 && dmrs.additional_position > 1 {
        let rule = "len2 allows pos0 and pos1, so double-symbol grants fail (TS 38.214 5.1.6.2)";
        oddities.push(position.fault(format_args!("pos{}", dmrs.additional_position), rule));
    }
    let Some(ptrs) = dmrs.ptrs else { return Ok(()) };
    let ie = ie.field("phaseTrackingRS");
    ie.field("resourceElementOffset").within(ptrs.re_offset, 0..=3)?;
    let thresholds = |name: &str, values: &[u16], least: u16, most: u16| {
        values.iter().try_for_each(|&value| ie.field(name).within(value, least..=most))?;
        let rule = "the thresholds may not descend (TS 38.214 5.1.6.3)";
        ie.field(name).require(values.is_sorted(), format_args!("{values:?}"), rule)
    };
    thresholds("frequencyDensity", &ptrs.frequency_density.unwrap_or([1; 2]), 1, 276)?;
    thresholds("timeDensity", &ptrs.time_density.unwrap_or([0; 3]).map(u16::from), 0, 29)
}

fn check_patterns(ue: &UeConfig, bwp: &Bwp, ie: &Ie) -> Checked {
    reserved::check_patterns(ie, &bwp.pdsch.patterns, Some(bwp.scs))?;
    let coresets = derived::coresets(ue, bwp);
    for pattern in &bwp.pdsch.patterns {
        if let PatternKind::Coreset(id) = pattern.kind {
            let ie = ie.entry("rateMatchPatternToAddModList", pattern.id);
            let known = coresets.iter().any(|coreset| coreset.id == id);
            ie.field("controlResourceSet").require(known, id, "the BWP has no such CORESET")?;
        }
    }
    for (index, group) in bwp.pdsch.groups.iter().enumerate() {
        for &member in group {
            let (level, id, patterns, owner) = match member {
                GroupMember::Cell(id) => ("cellLevel", id, &ue.patterns, "ServingCellConfig"),
                GroupMember::Bwp(id) => ("bwpLevel", id, &bwp.pdsch.patterns, "PDSCH-Config"),
            };
            ie.field(&format!("rateMatchPatternGroup{}.{level}", index + 1)).require(
                patterns.iter().any(|pattern| pattern.id == id),
                id,
                format_args!("{owner} has no pattern with this id"),
            )?;
        }
    }
    Ok(())
}

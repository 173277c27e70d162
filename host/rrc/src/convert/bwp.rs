//! `BWP-DownlinkCommon` and `BWP-DownlinkDedicated`.

use super::node::{Node, Read};
use super::{control, reserved};
use nrgrid_config::{
    Bwp, Cell, Crb, Dmrs, GroupMember, MappingType, McsTable, Pdsch, Ptrs, ResourceAllocation, Scs,
    Sps, TimeAllocation, ZpSet,
};
use nrgrid_tables::frequency::start_and_length;
use nrgrid_tables::numerology::MAX_RBS;

pub fn read(cell: &Cell, id: u8, common: &Node, dedicated: &Node) -> Read<Bwp> {
    let generic = common.get("genericParameters");
    let (scs, location) =
        (generic.get("subcarrierSpacing").scs()?, generic.get("locationAndBandwidth"));
    let riv = location.integer()?;
    let (start, size) = start_and_length(MAX_RBS as u16, riv)
        .ok_or_else(|| location.fault(riv, "it is not a RIV"))?;
    // Validation names a BWP whose spacing has no carrier.
    let carrier = cell.carriers.iter().find(|carrier| carrier.scs == scs);
    let mut bwp = Bwp::new(id, scs, Crb(carrier.map_or(0, |c| c.start.0) + start), size);
    bwp.extended_cp = generic.get("cyclicPrefix").present();

    control::add(&common.get("pdcch-ConfigCommon"), &dedicated.get("pdcch-Config"), &mut bwp)?;
    let rows = common.get("pdsch-ConfigCommon").get("pdsch-TimeDomainAllocationList");
    bwp.common_time_allocations = rows.list(time_allocation)?;
    bwp.pdsch = dedicated.get("pdsch-Config").optional(pdsch)?.unwrap_or_default();
    bwp.sps = dedicated.get("sps-ConfigToAddModList-r16").list(|config| sps(config, scs))?;
    bwp.sps.extend(dedicated.get("sps-Config").optional(|config| sps(config, scs))?);
    Ok(bwp)
}

fn time_allocation(row: &Node) -> Read<TimeAllocation> {
    let k0 =
        [row.get("k0-v1710"), row.get("k0-r16"), row.get("k0")].into_iter().find(Node::present);
    let type_b = row.either("mappingType", "mappingType-r16").is("typeB");
    Ok(TimeAllocation::new(
        k0.map_or(Ok(0), |k0| k0.integer())?,
        if type_b { MappingType::B } else { MappingType::A },
        row.either("startSymbolAndLength", "startSymbolAndLength-r16").integer()?,
    ))
}

fn pdsch(config: &Node) -> Read<Pdsch> {
    let mut pdsch = Pdsch::default();
    pdsch.dmrs_a = dmrs(&config.get("dmrs-DownlinkForPDSCH-MappingTypeA"))?;
    pdsch.dmrs_b = dmrs(&config.get("dmrs-DownlinkForPDSCH-MappingTypeB"))?;
    pdsch.interleaver = config.get("vrb-ToPRB-Interleaver").optional(Node::number)?;
    pdsch.allocation = match config.get("resourceAllocation").name()? {
        "resourceAllocationType0" => ResourceAllocation::Type0,
        "resourceAllocationType1" => ResourceAllocation::Type1,
        _ => ResourceAllocation::DynamicSwitch,
    };
    pdsch.rbg_config2 = config.get("rbg-Size").is("config2");
    let rows =
        config.either("pdsch-TimeDomainAllocationList-r16", "pdsch-TimeDomainAllocationList");
    if config.get("pdsch-TimeDomainAllocationList-r16").present()
        && config.get("pdsch-TimeDomainAllocationList").present()
    {
        return Err(rows.fault("present", "the list without a suffix has to be released first"));
    }
    pdsch.time_allocations = rows.list(time_allocation)?;
    pdsch.aggregation = config.get("pdsch-AggregationFactor").optional(Node::number)?.unwrap_or(1);
    let table = config.either("mcs-Table-r17", "mcs-Table");
    pdsch.mcs_table =
        *McsTable::ALL.iter().find(|t| table.is(t.name())).unwrap_or(&McsTable::Qam64);
    pdsch.two_codewords = config.get("maxNrofCodeWordsScheduledByDCI").is("n2");

    pdsch.patterns = config.get("rateMatchPatternToAddModList").list(reserved::pattern)?;
    let member = |member: &Node| {
        let id = member.chosen()?.integer()?;
        Ok(if member.is("cellLevel") { GroupMember::Cell(id) } else { GroupMember::Bwp(id) })
    };
    pdsch.groups[0] = config.get("rateMatchPatternGroup1").list(member)?;
    pdsch.groups[1] = config.get("rateMatchPatternGroup2").list(member)?;

    let resources = config.get("zp-CSI-RS-ResourceToAddModList");
    pdsch.zp_resources = resources.list(|zp| reserved::csi_rs(zp, "zp-CSI-RS-ResourceId"))?;
    let members = |set: &Node| set.get("zp-CSI-RS-ResourceIdList").list(Node::integer);
    let set =
        |set: &Node| Ok(ZpSet::new(set.get("zp-CSI-RS-ResourceSetId").integer()?, members(set)?));
    pdsch.periodic_zp = members(&config.get("p-ZP-CSI-RS-ResourceSet"))?;
    pdsch.semi_persistent_zp = config.get("sp-ZP-CSI-RS-ResourceSetsToAddModList").list(set)?;
    pdsch.aperiodic_zp = config.get("aperiodic-ZP-CSI-RS-ResourceSetsToAddModList").list(set)?;
    Ok(pdsch)
}

fn dmrs(config: &Node) -> Read<Dmrs> {
    let mut dmrs = Dmrs::default();
    dmrs.type2 = config.get("dmrs-Type").present();
    let position = config.get("dmrs-AdditionalPosition").optional(Node::number)?;
    dmrs.additional_position = position.unwrap_or(dmrs.additional_position);
    dmrs.max_length_2 = config.get("maxLength").present();
    dmrs.ptrs = config.get("phaseTrackingRS").optional(|config| {
        let mut ptrs = Ptrs::default();
        // The schema fixes both lengths, so only an absent list fails to convert.
        ptrs.frequency_density =
            config.get("frequencyDensity").list(Node::integer)?.try_into().ok();
        ptrs.time_density = config.get("timeDensity").list(Node::integer)?.try_into().ok();
        let offset = config.get("resourceElementOffset");
        let names = ["offset01", "offset10", "offset11"];
        ptrs.re_offset =
            (1..).zip(names).find(|(_, name)| offset.is(name)).map_or(0, |found| found.0);
        Ok(ptrs)
    })?;
    Ok(dmrs)
}

fn sps(config: &Node, scs: Scs) -> Read<Sps> {
    let slots = config.either("periodicityExt-r17", "periodicityExt-r16");
    let period = match slots.optional(Node::integer)? {
        Some(slots) => slots,
        None => config.get("periodicity").number::<u32>()? << scs.mu(),
    };
    let mut sps =
        Sps::new(config.get("sps-ConfigIndex-r16").optional(Node::integer)?.unwrap_or(0), period);
    sps.low_se = config.get("mcs-Table").present();
    sps.aggregation = config.get("pdsch-AggregationFactor-r16").optional(Node::number)?;
    Ok(sps)
}

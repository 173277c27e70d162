//! `PDCCH-ConfigCommon` and `PDCCH-Config`.

use super::node::{Node, Read};
use nrgrid_config::{Bwp, Coreset, Interleaving, SearchSpace};

/// Adds the CORESETs and search spaces. A dedicated one replaces a common one with its id.
pub fn add(common: &Node, dedicated: &Node, bwp: &mut Bwp) -> Read<()> {
    let coresets = dedicated.get("controlResourceSetToAddModList").list(coreset)?;
    let shared = common.get("commonControlResourceSet").optional(coreset)?;
    bwp.coresets.extend(shared.filter(|shared| coresets.iter().all(|own| own.id != shared.id)));
    bwp.coresets.extend(coresets);

    let spaces = dedicated.get("searchSpacesToAddModList").list(search_space)?;
    bwp.search_spaces = common.get("commonSearchSpaceList").list(search_space)?;
    let small_data = common.get("sdt-SearchSpace-r17").get("newSearchSpace");
    bwp.search_spaces.extend(small_data.optional(search_space)?);
    bwp.search_spaces.retain(|shared| spaces.iter().all(|own| own.id != shared.id));
    bwp.search_spaces.extend(spaces);

    bwp.sib1_search_space = common.get("searchSpaceSIB1").optional(Node::integer)?;
    let other_si = common.get("searchSpaceOtherSystemInformation");
    bwp.other_si_search_space = other_si.optional(Node::integer)?;
    Ok(())
}

fn coreset(config: &Node) -> Read<Coreset> {
    let mut coreset = Coreset::new(
        config.either("controlResourceSetId-v1610", "controlResourceSetId").integer()?,
        config.get("frequencyDomainResources").mask()?,
        config.get("duration").integer()?,
    );
    coreset.rb_offset = config.get("rb-Offset-r16").optional(Node::integer)?;
    coreset.interleaving =
        config.get("cce-REG-MappingType").get("interleaved").optional(|map| {
            let (bundle_size, rows) = (map.get("reg-BundleSize"), map.get("interleaverSize"));
            let mut interleaving = Interleaving::new(bundle_size.number()?, rows.number()?);
            interleaving.shift = map.get("shiftIndex").optional(Node::integer)?;
            Ok(interleaving)
        })?;
    coreset.wideband_dmrs = config.get("precoderGranularity").is("allContiguousRBs");
    coreset.pool = config.get("coresetPoolIndex-r16").optional(Node::integer)?.unwrap_or(0);
    Ok(coreset)
}

fn search_space(config: &Node) -> Read<SearchSpace> {
    let id = config.get("searchSpaceId").integer()?;
    let coreset = config.either("controlResourceSetId-r16", "controlResourceSetId").integer()?;
    let mut space = SearchSpace::common(id, coreset);

    // One of a later type alone has no searchSpaceType, and is common.
    let (common, own) =
        ["common", "ue-Specific"].map(|k| config.get("searchSpaceType").get(k)).into();
    let formats = own.either("dci-FormatsExt-r16", "dci-Formats");
    space.common = !own.present();
    space.monitors_1_0 =
        common.get("dci-Format0-0-AndFormat1-0").present() || formats.is("formats0-0-And-1-0");
    space.monitors_1_1 = formats.name().is_ok_and(|name| name.starts_with("formats0-1-And-1-1"));

    let timing = "monitoringSlotPeriodicityAndOffset";
    space.periodicity =
        config.either("monitoringSlotPeriodicityAndOffset-v1710", timing).periodicity()?;
    let group = config.get("monitoringSlotsWithinSlotGroup-r17").optional(Node::chosen)?;
    if let Some(group) = group {
        let (length, mask) = (group.bits()?.len(), group.mask()?);
        (space.duration, space.slots_in_group) = (length as u16, (mask | mask << length) as u8);
    }
    // DCI 2_0 ignores the duration.
    let only_2_0 =
        common.get("dci-Format2-0").present() && common.value.map(|v| v.fields().len()) == Some(1);
    let duration = config.either("duration-r17", "duration").optional(Node::integer)?;
    space.duration = duration.filter(|_| !only_2_0).unwrap_or(space.duration);
    space.first_symbols = config.get("monitoringSymbolsWithinSlot").mask()? as u16;

    let levels = [
        "aggregationLevel1",
        "aggregationLevel2",
        "aggregationLevel4",
        "aggregationLevel8",
        "aggregationLevel16",
    ];
    for (count, level) in space.candidates.iter_mut().zip(levels) {
        *count = config.get("nrofCandidates").get(level).number()?;
    }
    Ok(space)
}

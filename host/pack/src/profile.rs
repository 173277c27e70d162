//! A profile: one BWP as a UE sees it.

use crate::{control, mask_of, patterns, rules};
use nrgrid_abi::Word;
use nrgrid_abi::context::{
    Allocation, DmrsParameters, PROFILE_HEADER, PROFILE_RULES, PROFILE_TDRA, PROFILE_WORDS,
    ProfileHeader, SpsParameters, TdraRow,
};
use nrgrid_abi::layout::Field;
use nrgrid_config::{
    Bwp, ConfigError, Dmrs, MappingType, Release, ResourceAllocation, UeConfig, derived,
};
use nrgrid_tables::frequency::riv_bits;
use nrgrid_tables::tdra;

/// The profile for `bwp` of a valid configuration, up to its last word in use. It holds no RNTI, so
/// UEs with equal configurations share it. It fails if the rules do not fit.
pub fn profile(ue: &UeConfig, bwp: &Bwp) -> Result<Vec<Word>, ConfigError> {
    let (mut image, pdsch) = (vec![Word::default(); PROFILE_WORDS], &bwp.pdsch);
    let coresets = control::Coresets::new(ue, bwp);
    control::store(&mut image, ue, bwp, &coresets);
    patterns::store(&mut image, ue, bwp, &coresets);
    let rule_words = rules::store(&mut image, ue, bwp)?;

    for (first, rows) in [(0, &bwp.common_time_allocations), (tdra::ROWS, &pdsch.time_allocations)]
    {
        for (index, row) in (first..).zip(rows) {
            let row = TdraRow { k0: row.k0, type_b: row.mapping == MappingType::B, sliv: row.sliv };
            PROFILE_TDRA.store(&mut image, index, &row);
        }
    }

    let mut header = ProfileHeader {
        bwp_start: bwp.start.0,
        bwp_size: bwp.size,
        initial_size: derived::initial_size(ue),
        riv_bits: riv_bits(bwp.size) as u8,
        release_15: ue.release == Release::R15,
        dmrs_alternative: ue.additional_dmrs_dl_alt,
        crs_symbols: rules::crs_symbols(ue),
        x_overhead: ue.x_overhead,
        allocation: match pdsch.allocation {
            ResourceAllocation::Type0 => Allocation::Type0,
            ResourceAllocation::DynamicSwitch => Allocation::Dynamic,
            _ => Allocation::Type1,
        } as u8,
        rbg_config2: pdsch.rbg_config2,
        interleaver: pdsch.interleaver.unwrap_or(0),
        aggregation: pdsch.aggregation,
        mcs_table: pdsch.mcs_table as u8,
        two_codewords: pdsch.two_codewords,
        has_mcs_c_rnti: ue.mcs_c_rnti.is_some(),
        has_cs_rnti: ue.cs_rnti.is_some(),
        groups: patterns::groups_where(bwp, |group| !group.is_empty()),
        zp_triggers: mask_of(pdsch.aperiodic_zp.iter().map(|set| set.id)) as u8,
        common_rows: bwp.common_time_allocations.len() as u8,
        dedicated_rows: pdsch.time_allocations.len() as u8,
        rule_words: rule_words as u8,
        dmrs: [dmrs(&pdsch.dmrs_a), dmrs(&pdsch.dmrs_b)],
        sps: Field::ZERO,
    };
    for sps in &bwp.sps {
        let aggregation = sps.aggregation.unwrap_or(0);
        header.sps[usize::from(sps.index)] =
            SpsParameters { present: true, low_se: sps.low_se, aggregation };
    }
    PROFILE_HEADER.store(&mut image, 0, &header);
    image.truncate(PROFILE_RULES.0.first_word + rule_words);
    Ok(image)
}

fn dmrs(config: &Dmrs) -> DmrsParameters {
    let ptrs = config.ptrs.unwrap_or_default();
    DmrsParameters {
        type2: config.type2,
        additional: config.additional_position,
        max_length_2: config.max_length_2,
        has_ptrs: config.ptrs.is_some(),
        has_time_density: ptrs.time_density.is_some(),
        has_frequency_density: ptrs.frequency_density.is_some(),
        time_density: ptrs.time_density.unwrap_or_default(),
        frequency_density: ptrs.frequency_density.unwrap_or_default(),
        re_offset: ptrs.re_offset,
    }
}

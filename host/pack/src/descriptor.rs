//! A grant as a descriptor. Nothing is judged here: a value that is too wide for its field becomes
//! the field's largest, which is invalid too, so the card refuses it.

use nrgrid_abi::layout::Field;
use nrgrid_abi::queue::{BlockFields, Descriptor, SetFlip};
use nrgrid_grant::{Grant, Identities, SemiPersistentSet, TransportBlock};

/// The descriptor of `grant`, without its tag, context ids and outputs.
#[inline]
pub fn descriptor(grant: &Grant, identities: Identities, default_search_space: u8) -> Descriptor {
    let (rnti, c_rnti) = identities.for_grant(grant);
    let (zp_sets, nzp_sets) = grant.active_sets.initial();
    let mut set_changes = Descriptor::ZERO.set_changes;
    for (entry, change) in set_changes.iter_mut().zip(grant.active_sets.changes()) {
        *entry = match change.set {
            SemiPersistentSet::Zp(set_id) => SetFlip { slots: change.slots, nzp: false, set_id },
            SemiPersistentSet::Nzp(set_id) => SetFlip { slots: change.slots, nzp: true, set_id },
            _ => SetFlip::ZERO,
        };
    }
    let pdcch_symbol = grant.pdcch.and_then(|pdcch| pdcch.symbol);
    Descriptor {
        format: grant.format as u8,
        rnti_type: grant.rnti_type as u8,
        rnti,
        c_rnti,
        sfn: grant.sfn,
        slot: grant.slot,
        search_space: grant.search_space.unwrap_or(default_search_space),
        has_pdcch: grant.pdcch.is_some(),
        cce: grant.pdcch.map_or(0, |pdcch| pdcch.cce),
        aggregation_level: grant.pdcch.map_or(0, |pdcch| pdcch.aggregation_level),
        has_pdcch_symbol: pdcch_symbol.is_some(),
        pdcch_symbol: pdcch_symbol.unwrap_or(0),
        fdra: grant.fdra,
        scaled_riv: grant.scaled_riv,
        tdra: grant.tdra,
        vrb_interleaved: grant.vrb_interleaved,
        rate_match: grant.rate_match,
        zp_trigger: grant.zp_trigger,
        antenna_ports: grant.antenna_ports,
        tb_scaling: grant.tb_scaling,
        si_indicator: grant.si_indicator,
        ndi: grant.ndi,
        has_second_block: grant.second_block.is_some(),
        blocks: [grant.block, grant.second_block.unwrap_or_default()].map(block),
        sps: grant.sps,
        sps_index: grant.sps_index,
        zp_sets,
        nzp_sets,
        set_changes,
        too_many_changes: grant.active_sets.overflowed(),
        ..Descriptor::ZERO
    }
}

fn block(block: TransportBlock) -> BlockFields {
    let (initial_tbs, initial_mcs) = block.initial.map_or((0, 0), |first| (first.tbs, first.mcs));
    BlockFields { mcs: block.mcs, rv: block.rv, initial_tbs, initial_mcs }
}

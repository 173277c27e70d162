//! A grant as a descriptor. Nothing is judged here: a value that is too wide for its field becomes
//! the field's largest, which is invalid too, so the card refuses it.

use nrgrid_abi::layout::Field;
use nrgrid_abi::queue::{BlockFields, Descriptor, SetFlip};
use nrgrid_grant::{Addressee, Grant, SemiPersistentSet, TransportBlock};

/// The descriptor of `grant`, without its tag, context ids and outputs.
#[inline(always)]
pub fn descriptor(grant: &Grant, addressee: Addressee, default_search_space: u8) -> Descriptor {
    let Addressee { rnti, c_rnti, group_aggregation } = addressee;
    let (zp_sets, nzp_sets) = grant.active_sets.initial();
    let mut set_changes = Descriptor::ZERO.set_changes;
    for (entry, change) in set_changes.iter_mut().zip(grant.active_sets.changes()) {
        *entry = match change.set {
            SemiPersistentSet::Zp(set_id) => SetFlip { slots: change.slots, nzp: false, set_id },
            SemiPersistentSet::Nzp(set_id) => SetFlip { slots: change.slots, nzp: true, set_id },
            _ => SetFlip::ZERO,
        };
    }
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
        has_pdcch_symbol: grant.pdcch_symbol.is_some(),
        pdcch_symbol: grant.pdcch_symbol.unwrap_or(0),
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
        has_pdcch_mu: grant.pdcch_scs.is_some(),
        pdcch_mu: grant.pdcch_scs.map_or(0, |scs| scs.mu() as u8),
        group_aggregation,
        hopping: grant.hopping,
        layers: grant.layers,
        ptrs_layers: [grant.ptrs_layer, grant.second_ptrs_layer.unwrap_or(0)],
        has_second_ptrs: grant.second_ptrs_layer.is_some(),
        csi_only: grant.csi_only,
        trigger_state: grant.trigger_state().unwrap_or(u8::MAX),
        ..Descriptor::ZERO
    }
}

#[inline]
fn block(block: TransportBlock) -> BlockFields {
    let (initial_tbs, initial_mcs) = block.initial.map_or((0, 0), |first| (first.tbs, first.mcs));
    BlockFields { mcs: block.mcs, rv: block.rv, initial_tbs, initial_mcs }
}

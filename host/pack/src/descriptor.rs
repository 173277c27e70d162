//! A grant as a descriptor. Nothing is judged here: a value that is too wide for its field becomes
//! the field's largest, which is invalid too, so the card refuses it.

use nrgrid_abi::Word;
use nrgrid_abi::layout::Field;
use nrgrid_abi::queue::{BlockFields, Descriptor, Extension, RingWord, SetFlip};
use nrgrid_grant::{ActiveSets, Addressee, Grant, SemiPersistentSet, TransportBlock};

/// The descriptor of `grant`, without its tag, context ids and outputs.
#[inline(always)]
pub fn descriptor(grant: &Grant, addressee: Addressee, default_search_space: u8) -> Descriptor {
    let set_changes = set_changes(&grant.active_sets);
    Descriptor { set_changes, ..steady(grant, addressee, default_search_space) }
}

#[inline(always)]
fn is_extended(grant: &Grant) -> bool {
    !grant.uci.is_empty()
        || grant.beta_offset != 0
        || grant.cbgti.is_some()
        || grant.active_sets.k_offset().is_some()
        || grant.start_symbol.is_some()
        || wide_rvs(grant) != [0; 2]
}

#[inline(always)]
fn wide_rvs(grant: &Grant) -> [u8; 2] {
    [grant.block.rv, grant.second_block.map_or(0, |own| own.rv)]
        .map(|rv| if rv > 3 { rv } else { 0 })
}

/// The word that goes before the descriptor, if `grant` needs one.
#[inline(always)]
pub fn extension(grant: &Grant) -> Option<Extension> {
    (!is_plain(grant) && is_extended(grant)).then(|| Extension {
        kind: RingWord::Extension as u8,
        uci_bits: [grant.uci.ack, grant.uci.csi1, grant.uci.csi2],
        beta_offset: grant.beta_offset,
        has_cbgti: grant.cbgti.is_some(),
        cbgti: grant.cbgti.unwrap_or(0),
        has_k_offset: grant.active_sets.k_offset().is_some(),
        k_offset: grant.active_sets.k_offset().unwrap_or(0),
        has_start_symbol: grant.start_symbol.is_some(),
        start_symbol: grant.start_symbol.unwrap_or(0),
        wide_rvs: wide_rvs(grant),
        ..Extension::ZERO
    })
}

/// A form in which a queue holds a descriptor.
pub trait Form {
    /// `descriptor` in this form.
    fn of(descriptor: Descriptor) -> Self;
}

impl Form for Descriptor {
    #[inline(always)]
    fn of(descriptor: Descriptor) -> Self {
        descriptor
    }
}

impl Form for Word {
    #[inline(always)]
    fn of(descriptor: Descriptor) -> Self {
        descriptor.encode()
    }
}

/// Declares the fields that most grants leave as [`Grant::new`] sets them.
macro_rules! rare {
    ($($($field:ident).+),+) => {
        /// Whether it has the C-RNTI and no rare field. Such a grant has no extension, and is packed
        /// in fewer steps.
        #[inline(always)]
        pub fn is_plain(grant: &Grant) -> bool {
            let blank = Grant::new(grant.format, 0, 0);
            $(grant.$($field).+ == blank.$($field).+)&&+
                && grant.block.rv < 4
                && grant.active_sets.is_steady()
        }

        /// Such a grant again, with those as constants.
        #[inline(always)]
        fn with_constants(mut grant: Grant) -> Grant {
            let blank = Grant::new(grant.format, 0, 0);
            $(grant.$($field).+ = blank.$($field).+;)+
            grant
        }
    };
}

rare! {
    rnti_type, second_block, block.initial, pdcch_symbol, pdcch_scs, tb_scaling, sps_index,
    ptrs_layer, second_ptrs_layer, csi_request, rar, msg3_repeated, scaled_riv, si_indicator, sps,
    csi_only, uci, beta_offset, cbgti, start_symbol
}

/// Writes the same descriptor in place, which is quicker.
#[inline(always)]
pub fn write_descriptor<F: Form>(out: &mut F, grant: &Grant, to: Addressee, search_space: u8) {
    // On its own and without a branch, it needs few registers.
    #[inline(never)]
    fn plain<F: Form>(out: &mut F, grant: &Grant, rnti: u16, search_space: u8) {
        let to = Addressee { rnti, c_rnti: rnti, group_aggregation: 1 };
        let own = steady(&with_constants(*grant), to, search_space);
        *out = F::of(Descriptor { extended: false, too_many_changes: false, ..own });
    }

    #[inline(never)]
    fn any<F: Form>(out: &mut F, grant: &Grant, to: Addressee, search_space: u8) {
        *out = F::of(descriptor(grant, to, search_space));
    }

    if is_plain(grant) {
        plain(out, grant, to.rnti, search_space);
    } else {
        any(out, grant, to, search_space);
    }
}

/// All but the sets' changes.
#[inline(always)]
fn steady(grant: &Grant, addressee: Addressee, default_search_space: u8) -> Descriptor {
    let Addressee { rnti, c_rnti, group_aggregation } = addressee;
    let (zp_sets, nzp_sets) = grant.active_sets.initial();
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
        blocks: [block_fields(grant.block), block_fields(grant.second_block.unwrap_or_default())],
        sps: grant.sps,
        sps_index: grant.sps_index,
        zp_sets,
        nzp_sets,
        too_many_changes: grant.active_sets.overflowed(),
        has_pdcch_mu: grant.pdcch_scs.is_some(),
        pdcch_mu: grant.pdcch_scs.map_or(0, |scs| scs.mu() as u8),
        group_aggregation,
        hopping: grant.hopping,
        layers: grant.layers,
        ptrs_layers: [grant.ptrs_layer, grant.second_ptrs_layer.unwrap_or(0)],
        has_second_ptrs: grant.second_ptrs_layer.is_some(),
        csi_only: grant.csi_only,
        dmrs_init: grant.dmrs_init,
        rar: grant.rar,
        msg3_repeated: grant.msg3_repeated,
        extended: is_extended(grant),
        trigger_state: grant.trigger_state().unwrap_or(u8::MAX),
        ..Descriptor::ZERO
    }
}

#[inline(always)]
fn set_changes(sets: &ActiveSets) -> [SetFlip; ActiveSets::MAX_CHANGES] {
    let mut flips = Descriptor::ZERO.set_changes;
    for (entry, change) in flips.iter_mut().zip(sets.changes()) {
        *entry = match change.set {
            SemiPersistentSet::Zp(set_id) => SetFlip { slots: change.slots, nzp: false, set_id },
            SemiPersistentSet::Nzp(set_id) => SetFlip { slots: change.slots, nzp: true, set_id },
            _ => SetFlip::ZERO,
        };
    }
    flips
}

/// A transport block's part of a descriptor.
#[inline(always)]
pub fn block_fields(block: TransportBlock) -> BlockFields {
    let (initial_tbs, initial_mcs) = block.initial.map_or((0, 0), |first| (first.tbs, first.mcs));
    let initial_table = block.initial.and_then(|first| first.mcs_table).map_or(0, |own| own as u8);
    BlockFields { mcs: block.mcs, rv: block.rv, initial_tbs, initial_mcs, initial_table }
}

//! An allocation that is given, with the rules of its slot.

use crate::allocation::{Allocation, Block, Place, PortMasks, Ptrs, RbSet, Sequence, Ssb};
use crate::bits::symbol_run;
use crate::place::reserve::Reserved;
use crate::place::rules::{Layer, Layers};
use crate::rbs::Rbs;
use nrgrid_abi::context::{Gate, Identity, Rule};
use nrgrid_abi::layout::Field;
use nrgrid_abi::queue::{Extension, PlacedBlock, Placement, SLOT_WORDS, SlotRule, SlotWord};
use nrgrid_config::{Crb, MappingType, McsTable, Prb};
use nrgrid_grant::allocation::Uci;
use nrgrid_grant::{CodeBlockGroups, Interleaver, Refusal, UciBits, Warnings};
use nrgrid_tables::numerology::MAX_RBS;

/// An allocation to work out, as `nrgrid_pack` writes it.
#[derive(Clone, Copy)]
pub struct Given<'a> {
    /// Its fields.
    pub placement: &'a Placement,
    /// The rest of them.
    pub extension: &'a Extension,
}

/// The latest slot's rules. They are merged anew for each BWP start.
pub struct Slot {
    rules: Vec<SlotRule>,
    layers: Layers,
    merged_for: Option<u16>,
}

impl Slot {
    pub fn new() -> Self {
        let most = SLOT_WORDS * SlotWord::ZERO.rules.len();
        Self {
            rules: Vec::with_capacity(most),
            layers: Layers::with_capacity(most),
            merged_for: None,
        }
    }

    /// A slot that is like the last keeps its layers.
    pub fn set(&mut self, rules: impl Iterator<Item = SlotRule> + Clone) {
        if !rules.clone().eq(self.rules.iter().copied()) {
            self.rules.clear();
            self.rules.extend(rules);
            self.merged_for = None;
        }
    }

    #[inline(never)]
    fn merge(&mut self, start: u16) {
        let in_prbs =
            |&SlotRule { subcarriers, symbols, first_crb, last_crb, parities, nzp, group }| {
                let (first_prb, last_prb) = (
                    first_crb.saturating_sub(start),
                    last_crb.checked_sub(start)?.min(MAX_RBS as u16 - 1),
                );
                let (parities, gate) =
                    ((parities * 0b101) >> (start % 2) & 0b11, Gate::Periodic as u8);
                let rule = Rule {
                    subcarriers,
                    symbols,
                    first_prb,
                    last_prb,
                    parities,
                    nzp,
                    gate,
                    selector: group,
                    ..Rule::ZERO
                };
                (first_prb <= last_prb).then_some(rule)
            };
        self.layers.merge(self.rules.iter().filter_map(in_prbs));
        self.merged_for = Some(start);
    }
}

pub struct FromSlot<'a> {
    given: Given<'a>,
    layers: Option<&'a Layers>,
}

impl<'a> FromSlot<'a> {
    #[inline(always)]
    pub fn new(given: Given<'a>, slot: &'a mut Slot) -> Self {
        let (has_rules, start) = (given.extension.slot_words > 0, given.placement.first_crb);
        if has_rules && slot.merged_for != Some(start) {
            slot.merge(start);
        }
        Self { given, layers: has_rules.then_some(&slot.layers) }
    }
}

impl Reserved for FromSlot<'_> {
    #[inline(always)]
    fn ssb(&self) -> Ssb {
        let (own, prb) =
            (self.given.extension, |crb: u16| crb.saturating_sub(self.given.placement.first_crb));
        Ssb { symbols: own.ssb_symbols, span: prb(own.ssb_first_crb)..prb(own.ssb_end_crb) }
    }

    #[inline(always)]
    fn layers(&self) -> Option<&Layers> {
        self.layers
    }

    #[inline(always)]
    fn open_symbols(&self, layer: &Layer) -> u16 {
        if self.given.extension.avoids >> layer.when.selector & 1 == 1 { u16::MAX } else { 0 }
    }
}

#[inline(always)]
pub fn allocation<'a>(
    Given { placement: own, extension }: Given,
    prbs: &'a mut Rbs,
) -> Result<Allocation<'a>, Refusal> {
    if own.refusal != 0 {
        return Err(Refusal::from_code(own.refusal).unwrap_or(Refusal::MalformedDescriptor));
    }
    *prbs = Rbs(extension.prbs.0);
    let (span, [ack, csi1, csi2]) = (own.first_prb..own.last_prb + 1, extension.uci_bits);
    let (bits, value) =
        (UciBits::new(ack, csi1, csi2), |id: Identity| id.known.then_some(id.value));
    let interleaver = (own.bundle_size != 0).then(|| {
        Interleaver::new(
            Prb(own.interleaver_prb),
            own.interleaver_size,
            own.bundle_size,
            Crb(own.interleaver_missing.into()),
        )
    });
    let (hops, is_run) = (own.hops_in_slot.then_some(own.hop_prbs), span.len() == own.rbs.into());
    let place = match own.precoded {
        true => Place::Samples(own.ptrs_pattern.into()),
        false => Place::Rbs {
            subcarriers: own.ptrs_subcarriers,
            step: 2 << u8::from(own.ptrs_every_fourth),
        },
    };
    Ok(Allocation {
        index: own.occasion,
        last: true,
        block_slots_log2: own.block_slots_log2,
        sfn: own.sfn,
        slot: own.slot,
        omitted: own.omitted,
        warnings: Warnings::from_bits(own.warnings),
        uplink: own.uplink,
        precoded: own.precoded,
        first_crb: own.first_crb,
        mapping: if own.type_b { MappingType::B } else { MappingType::A },
        start: own.start_symbol,
        length: own.symbols,
        symbols: symbol_run(own.start_symbol, own.symbols),
        rbs: RbSet { prbs, span, count: own.rbs, is_run, hops, interleaver },
        dmrs_symbols: own.dmrs_symbols,
        ports: PortMasks {
            mask: own.dmrs_ports,
            cdm_groups: own.cdm_groups,
            taken: own.dmrs_taken,
            own: own.dmrs_own,
        },
        ptrs: (own.ptrs_every != 0).then_some(Ptrs {
            every: own.ptrs_every,
            place,
            epre_ratio: own.ptrs_epre_ratio,
        }),
        extended_cp: own.extended_cp,
        dmrs_sequence: value(own.dmrs).map(|identity| Sequence {
            identity,
            n_scid: own.n_scid,
            per_group: own.other.known,
            other_identity: own.other.value,
        }),
        low_papr: own.low_papr,
        rnti: own.rnti,
        scrambling_id: value(own.scrambling),
        lbrm: 8 * own.lbrm_bytes,
        uci: (!bits.is_empty()).then_some(Uci::new(
            bits,
            extension.beta_offsets,
            extension.scaling,
        )),
        table: McsTable::from_code(own.mcs_table).unwrap_or(McsTable::Qam64),
        first: block(&own.blocks[0]),
        second: (own.blocks[1].layers != 0).then(|| block(&own.blocks[1])),
    })
}

#[inline(always)]
fn block(own: &PlacedBlock) -> Block {
    let &PlacedBlock { qm, rate, layers, rv, tbs, reserved_mcs: reserved, .. } = own;
    let groups = (own.groups != 0).then(|| CodeBlockGroups::new(own.groups, own.groups_sent));
    Block {
        qm,
        rate,
        layers,
        rv,
        tbs,
        graph_2: own.keeps_graph.then_some(own.graph_2),
        reserved,
        groups,
    }
}

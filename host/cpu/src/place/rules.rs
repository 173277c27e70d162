//! CSI-RS and LTE CRS: rules, merged into layers once for all the grants that share them.

use crate::cycle::Cycle;
use crate::paint::{Bits, Stencil, Tile, stencil};
use nrgrid_abi::Word;
use nrgrid_abi::context::{Gate, Rule};
use std::ops::Range;

/// Rules that apply in the same slots. Without a stencil, they have the same run of PRBs.
#[repr(C, align(64))]
pub struct Layer {
    pub tile: Tile<Word>,
    pub span: Range<u16>,
    pub nzp_symbols: u16,
    /// Its rules' places among those of all layers.
    rules: Range<u16>,
    pub when: When,
    pub stencil: Option<Box<Stencil>>,
}

/// A rule's gate.
pub struct When {
    pub cycle: Cycle,
    pub gate: Gate,
    pub offset: u16,
    pub sets: u16,
    pub selector: u8,
}

pub struct Layers {
    pub layers: Vec<Layer>,
    rules: Vec<Rule>,
}

impl Layers {
    pub const EMPTY: Self = Self { layers: Vec::new(), rules: Vec::new() };

    pub fn with_capacity(rules: usize) -> Self {
        Self { layers: Vec::with_capacity(rules), rules: Vec::with_capacity(rules) }
    }

    /// A gate gets a layer for the rules that cover the BWP, and one for all its others.
    pub fn of_profile(rules: impl Iterator<Item = Rule>, bwp_size: u16) -> Self {
        let key = |rule: &Rule| (gate_of(rule), span_of(rule) == (0..bwp_size));
        let mut all = Self::EMPTY;
        all.rules.extend(rules.filter(|rule| rule.gate != Gate::Never as u8));
        all.rules.sort_by_key(|rule| (key(rule), !rule.nzp));
        all.group(|a, b| key(a) == key(b));
        for layer in &mut all.layers {
            let own = &all.rules[layer.rules.start.into()..layer.rules.end.into()];
            if own.iter().any(|rule| span_of(rule) != layer.span) {
                let tiles: Vec<_> = own.iter().map(|rule| (tile_of(rule), span_of(rule))).collect();
                layer.stencil = Some(stencil(&tiles));
            }
        }
        all
    }

    /// Starts over with the rules of one slot, which are not worth sorting or cutting stencils for.
    /// It allocates only if they outnumber those of any earlier call.
    pub fn merge(&mut self, rules: impl Iterator<Item = Rule>) {
        self.rules.clear();
        self.rules.extend(rules);
        self.group(|a, b| a.selector == b.selector && span_of(a) == span_of(b));
    }

    fn group(&mut self, are_alike: impl FnMut(&Rule, &Rule) -> bool) {
        self.layers.clear();
        for rules in self.rules.chunk_by(are_alike) {
            let first = self.layers.last().map_or(0, |layer| layer.rules.end);
            self.layers.push(Layer::new(rules, first));
        }
    }

    /// A layer's rules.
    #[inline(always)]
    pub fn of(&self, layer: &Layer) -> &[Rule] {
        &self.rules[layer.rules.start.into()..layer.rules.end.into()]
    }
}

impl Layer {
    fn new(rules: &[Rule], first: u16) -> Self {
        let head @ &Rule { period, offset, sets, selector, .. } = &rules[0];
        let (mut tile, mut span, mut nzp_symbols) = (Tile::<Word>::new(0, 0), span_of(head), 0);
        for rule in rules {
            let own = tile_of(rule);
            tile.bits = tile.bits.or(own.bits);
            tile.symbols |= own.symbols;
            tile.alternates |= own.alternates;
            span = span.start.min(rule.first_prb)..span.end.max(rule.last_prb + 1);
            nzp_symbols |= if rule.nzp && rule.parities != 0 { rule.symbols } else { 0 };
        }
        let (cycle, gate) = (Cycle::new(period), Gate::from_code(head.gate).unwrap_or(Gate::Never));
        let when = When { cycle, gate, offset, sets, selector };
        Self {
            tile,
            span,
            nzp_symbols,
            when,
            stencil: None,
            rules: first..first + rules.len() as u16,
        }
    }
}

fn gate_of(rule: &Rule) -> impl Ord + use<> {
    (rule.gate, rule.period.log2, rule.period.times_five, rule.offset, rule.sets, rule.selector)
}

#[inline(always)]
pub fn span_of(rule: &Rule) -> Range<u16> {
    rule.first_prb..rule.last_prb + 1
}

fn tile_of(rule: &Rule) -> Tile<Word> {
    Tile::new(rule.symbols, rule.subcarriers).in_parities(rule.parities)
}

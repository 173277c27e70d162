//! The numbers of one transmission occasion.

use crate::coding::{DmrsSequence, Ldpc};
use crate::order::Interleaver;
use crate::prb_set::PrbSet;
use crate::uci::Uci;
use crate::warnings::Warnings;
use nrgrid_config::{Crb, MappingType, McsTable, Prb};
use nrgrid_tables::numerology::{SYMBOLS, SYMBOLS_EXTENDED};

/// One slot of a grant. Its mask comes beside it.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq)]
#[non_exhaustive]
pub struct Occasion {
    /// Its place among the grant's repetitions, from 0.
    pub index: u8,
    /// Its frame.
    pub sfn: u16,
    /// Its slot within the frame.
    pub slot: u16,
    /// Whether it meets symbols of the other direction and is not sent. It then has no data REs.
    pub omitted: bool,
    /// What a UE is not expected to handle about it.
    pub warnings: Warnings,
    /// The mapping type.
    pub mapping_type: MappingType,
    /// The first symbol, S.
    pub start_symbol: u8,
    /// The number of symbols, L.
    pub symbols: u8,
    /// The allocated RBs, after VRB-to-PRB mapping; those of both hops.
    pub prbs: PrbSet,
    /// The CRB of PRB 0: the start of the BWP, or of the common frequency resource.
    pub first_crb: Crb,
    /// Bit l is set if symbol l has DM-RS.
    pub dmrs_symbols: u16,
    /// Bit p is set if DM-RS port 1000 + p is used. [`Occasion::dmrs_port_mask`] has all 24.
    pub dmrs_ports: u16,
    /// Bit l is set if symbol l has PT-RS.
    pub ptrs_symbols: u16,
    /// The ratio of data EPRE to DM-RS EPRE, in hundredths of a dB (TS 38.214 4.1).
    pub dmrs_epre_ratio: i16,
    /// With downlink PT-RS: the ratio of its EPRE to that of one layer, in hundredths of a dB.
    pub ptrs_epre_ratio: Option<i16>,
    /// With intra-slot frequency hopping, the hops.
    pub hops: Option<Hops>,
    /// Whether the PUSCH has transform precoding. Its mask then numbers the samples before it.
    pub transform_precoding: bool,
    /// The REs that carry data, on each layer.
    pub data_res: u32,
    /// Codeword 0.
    pub codeword: Codeword,
    /// Codeword 1.
    pub second_codeword: Option<Codeword>,
    /// Whether its slot has 12 symbols.
    pub extended_cp: bool,
    /// With interleaved VRB-to-PRB mapping, the mapping. Otherwise the RBs are filled upward.
    pub interleaver: Option<Interleaver>,
    /// The DM-RS's sequence, unless its identity is not known.
    pub dmrs_sequence: Option<DmrsSequence>,
    /// The UCI of a PUSCH that is sent, if it has any.
    pub uci: Option<Uci>,
    /// Bit p is set if DM-RS port 1016 + p is used, which only enhanced type 2 has.
    pub dmrs_ports_above_15: u8,
}

impl Occasion {
    /// The one or two codewords.
    pub fn codewords(&self) -> impl Iterator<Item = &Codeword> {
        std::iter::once(&self.codeword).chain(&self.second_codeword)
    }

    /// Bit p is set if DM-RS port 1000 + p is used.
    #[inline]
    pub fn dmrs_port_mask(&self) -> u32 {
        u32::from(self.dmrs_ports) | u32::from(self.dmrs_ports_above_15) << 16
    }

    #[doc(hidden)]
    #[inline]
    pub fn set_dmrs_ports(&mut self, mask: u32) {
        (self.dmrs_ports, self.dmrs_ports_above_15) = (mask as u16, (mask >> 16) as u8);
    }

    /// The allocated RBs in the order in which each symbol is filled: that of the VRBs
    /// (TS 38.211 7.3.1.5).
    pub fn mapping_order(&self) -> impl Iterator<Item = Prb> + use<> {
        let (prbs, map) = (self.prbs, self.interleaver);
        let vrbs = 0..map.map_or(PrbSet::CAPACITY, |map| map.size);
        vrbs.map(move |vrb| map.map_or(Prb(vrb), |map| map.prb(vrb)))
            .filter(move |&prb| prbs.contains(prb))
    }

    /// The seed of the DM-RS in a symbol and a CDM group, if it has one that is known.
    pub fn dmrs_c_init(&self, symbol: u8, cdm_group: u8) -> Option<u32> {
        let own = self.dmrs_sequence.filter(|own| own.c_init.is_some())?;
        let (identity, n_scid, offset) = match (own.other_identity, cdm_group) {
            (Some(other), 1) => (other, !own.n_scid, 0),
            (Some(_), group) => (own.identity, own.n_scid, u64::from(group / 2)),
            (None, _) => (own.identity, own.n_scid, 0),
        };
        let per_slot = if self.extended_cp { SYMBOLS_EXTENDED } else { SYMBOLS } as u64;
        let (time, twice) =
            (per_slot * u64::from(self.slot) + u64::from(symbol) + 1, 2 * u64::from(identity));
        Some(
            ((((time * (twice + 1) + offset) << 17) + twice + u64::from(n_scid)) % (1 << 31))
                as u32,
        )
    }
}

/// The two hops of a PUSCH within a slot.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq)]
#[non_exhaustive]
pub struct Hops {
    /// The first symbol of the second hop.
    pub second_symbol: u8,
    /// The first RB of each hop.
    pub first_prbs: [Prb; 2],
    /// The RBs in each.
    pub rbs: u16,
}

/// The numbers of one codeword.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
#[non_exhaustive]
pub struct Codeword {
    /// The MCS table that applies.
    pub mcs_table: McsTable,
    /// The modulation order.
    pub qm: u8,
    /// The target code rate × 2048. With a reserved MCS, it is that of the first transmission.
    pub rate_x2048: u16,
    /// Its layers.
    pub layers: u8,
    /// The transport block size, in bits; 0 for a PUSCH with CSI alone.
    pub tbs: u32,
    /// G, the coded bits that the occasion carries. For a PUSCH, it is before UCI multiplexing.
    pub g: u32,
    /// The redundancy version of this occasion.
    pub rv: u8,
    /// The LDPC base graph: 1 or 2; 0 without a transport block.
    pub base_graph: u8,
    /// C, the number of code blocks.
    pub code_blocks: u16,
    /// The LDPC numbers, if there is a transport block.
    pub ldpc: Option<Ldpc>,
    /// The scrambler's seed, unless the RNTI or the identity is not known.
    pub c_init: Option<u32>,
}

impl Codeword {
    /// E of each code block in turn, in bits. It is 0 for a block that is not sent.
    pub fn block_bits(&self) -> impl Iterator<Item = u32> + use<> {
        let (ldpc, blocks, mut sent) = (self.ldpc.unwrap_or_default(), self.code_blocks, 0);
        (0..blocks).map(move |block| {
            let is_sent = ldpc.groups.is_none_or(|groups| {
                (0..groups.count)
                    .any(|m| groups.sent >> m & 1 == 1 && groups.blocks(m, blocks).contains(&block))
            });
            sent += u16::from(is_sent);
            u32::from(is_sent) * if sent <= ldpc.blocks_low { ldpc.e_low } else { ldpc.e_high }
        })
    }
}

impl Default for Codeword {
    #[inline]
    fn default() -> Self {
        Self {
            mcs_table: McsTable::Qam64,
            qm: 0,
            rate_x2048: 0,
            layers: 0,
            tbs: 0,
            g: 0,
            rv: 0,
            base_graph: 0,
            code_blocks: 0,
            ldpc: None,
            c_init: None,
        }
    }
}

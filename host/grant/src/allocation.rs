//! An allocation: one occasion with nothing left to look up.

use crate::coding::CodeBlockGroups;
use crate::order::Interleaver;
use crate::prb_set::PrbSet;
use crate::uci::UciBits;
use crate::warnings::Warnings;
use nrgrid_config::{Crb, MappingType, McsTable, Prb, Scs};
use nrgrid_tables::codes::Refusal;
use nrgrid_tables::numerology::{SYMBOLS, SYMBOLS_EXTENDED};

/// One PDSCH or PUSCH in one slot, as an L1 knows it. Any value may be submitted: an invalid one is
/// answered with a [`Refusal`] that names the field.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
#[non_exhaustive]
pub struct Allocation {
    /// Whether it is a PUSCH. Nothing is reserved in one.
    pub uplink: bool,
    /// Its frame.
    pub sfn: u16,
    /// Its slot within the frame.
    pub slot: u16,
    /// The numerology.
    pub scs: Scs,
    /// Whether the slot has 12 symbols.
    pub extended_cp: bool,
    /// The CRB of PRB 0.
    pub bwp_start: Crb,
    /// The BWP's RBs.
    pub bwp_size: u16,
    /// Its RBs, and their order.
    pub rbs: Rbs,
    /// The mapping type. It is only handed on to the result.
    pub mapping_type: MappingType,
    /// The first symbol, S.
    pub start_symbol: u8,
    /// The number of symbols, L.
    pub symbols: u8,
    /// Whether the PUSCH has transform precoding.
    pub transform_precoding: bool,
    /// The DM-RS.
    pub dmrs: Dmrs,
    /// The PT-RS, if it is present.
    pub ptrs: Option<Ptrs>,
    /// n_RNTI; 0 if it is not known.
    pub rnti: u16,
    /// The scrambler's n_ID, below 1024, if it is known.
    pub scrambling_id: Option<u16>,
    /// The MCS table. It is only handed on to the result.
    pub mcs_table: McsTable,
    /// The transport block of codeword 0.
    pub block: Block,
    /// That of codeword 1, in the downlink.
    pub second_block: Option<Block>,
    /// TBS_LBRM, in bits. With `None` the circular buffer is not limited.
    pub tbs_lbrm: Option<u32>,
    /// The UCI of a PUSCH.
    pub uci: Option<Uci>,
    /// Bit g is set if it is rate matched around the slot's reservations of group g.
    pub avoids: u32,
    /// Its place among its grant's slots, below 32.
    pub repetition: u8,
    /// `numberOfSlotsTBoMS`: a PUSCH's transport block takes 1, 2, 4 or 8 slots, which are alike.
    /// This is number `repetition` % `block_slots` of them.
    pub block_slots: u8,
    /// Whether it is not sent, and so has no data REs.
    pub omitted: bool,
    /// What its DCI was warned of. The result has these too.
    pub warnings: Warnings,
}

impl Allocation {
    /// A PDSCH on all of a BWP and all 14 symbols of slot 0.0, with DM-RS on port 0 in symbol 2
    /// beside no data. It avoids every reservation.
    #[inline]
    pub fn new(scs: Scs, bwp_start: Crb, bwp_size: u16, block: Block) -> Self {
        Self {
            uplink: false,
            sfn: 0,
            slot: 0,
            scs,
            extended_cp: false,
            bwp_start,
            bwp_size,
            rbs: Rbs::Run { start: Prb(0), count: bwp_size },
            mapping_type: MappingType::A,
            start_symbol: 0,
            symbols: SYMBOLS as u8,
            transform_precoding: false,
            dmrs: Dmrs::new(1 << 2, 1, 2),
            ptrs: None,
            rnti: 0,
            scrambling_id: None,
            mcs_table: McsTable::Qam64,
            block,
            second_block: None,
            tbs_lbrm: None,
            uci: None,
            avoids: u32::MAX,
            repetition: 0,
            block_slots: 1,
            omitted: false,
            warnings: Warnings::default(),
        }
    }

    /// One that every engine answers with `refusal`, in place of input that no allocation can hold.
    /// So the refusal keeps its place among its neighbours' completions.
    #[doc(hidden)]
    #[cold]
    pub fn refused(refusal: Refusal) -> Self {
        let mut own = Self::new(Scs::Khz960, Crb(0), 1, Block::new(2, 1024, 24));
        match refusal {
            Refusal::InvalidBwp => own.bwp_size = 0,
            Refusal::InvalidQm => own.block.qm = 0,
            Refusal::InvalidLayers => own.block.layers = 0,
            Refusal::InvalidTbs => own.block.tbs = 1,
            Refusal::InvalidCbgti => own.block.groups = Some(CodeBlockGroups::new(0, 0)),
            Refusal::InvalidPrecoding => (own.transform_precoding, own.block.layers) = (true, 2),
            Refusal::InvalidDmrsPorts => own.dmrs.ports = 0,
            Refusal::InvalidPtrs => {
                own.ptrs = Some(Ptrs::Samples { time_density: 0, groups: 0, samples: 0 });
            }
            Refusal::InvalidScramblingId => own.scrambling_id = Some(u16::MAX),
            _ => own.rbs = Rbs::Run { start: Prb(0), count: 0 },
        }
        own
    }

    /// The one or two transport blocks.
    #[inline]
    pub fn blocks(&self) -> impl Iterator<Item = &Block> {
        std::iter::once(&self.block).chain(&self.second_block)
    }

    /// 14, or 12 with the extended cyclic prefix.
    #[inline]
    pub fn symbols_per_slot(&self) -> u8 {
        (if self.extended_cp { SYMBOLS_EXTENDED } else { SYMBOLS }) as u8
    }
}

/// The RBs of an allocation.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
#[non_exhaustive]
pub enum Rbs {
    /// Any PRBs, filled upward: resource allocation type 0.
    Set(PrbSet),
    /// Consecutive PRBs: type 1 without interleaving.
    Run {
        /// The first.
        start: Prb,
        /// Their number.
        count: u16,
    },
    /// Consecutive VRBs of a PDSCH that are interleaved.
    Interleaved {
        /// The first VRB.
        start: u16,
        /// Their number.
        count: u16,
        /// Their mapping to PRBs.
        interleaver: Interleaver,
    },
    /// A PUSCH that hops after the first ⌊L/2⌋ symbols.
    Hopping {
        /// The first PRB of each hop.
        starts: [Prb; 2],
        /// The RBs in each.
        count: u16,
    },
}

/// The DM-RS of an allocation.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
#[non_exhaustive]
pub struct Dmrs {
    /// Bit l is set if symbol l of the slot has DM-RS.
    pub symbols: u16,
    /// Bit p is set if port p is used; in the downlink, 1000 + p. There is one for each layer.
    pub ports: u32,
    /// The number of CDM groups without data.
    pub cdm_groups: u8,
    /// Whether it has configuration type 2.
    pub type2: bool,
    /// N_ID of this n_SCID, if it is known; with transform precoding, n_ID^RS.
    pub identity: Option<u16>,
    /// n_SCID.
    pub n_scid: bool,
    /// With `dmrs-Downlink` or `dmrs-Uplink`: N_ID of the other n_SCID.
    pub other_identity: Option<u16>,
    /// With transform precoding: whether it is the π/2-BPSK sequence, which has a seed.
    pub pi2_bpsk: bool,
}

impl Dmrs {
    /// A DM-RS of configuration type 1.
    #[inline]
    pub fn new(symbols: u16, ports: u32, cdm_groups: u8) -> Self {
        Self {
            symbols,
            ports,
            cdm_groups,
            type2: false,
            identity: None,
            n_scid: false,
            other_identity: None,
            pi2_bpsk: false,
        }
    }
}

/// The PT-RS of an allocation.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
#[non_exhaustive]
pub enum Ptrs {
    /// Without transform precoding (TS 38.211 7.4.1.2.2, 6.4.1.2.2.1).
    Subcarriers {
        /// L_PT-RS: 1, 2 or 4.
        time_density: u8,
        /// K_PT-RS: 2 or 4.
        frequency_density: u8,
        /// `resourceElementOffset`: 0 to 3.
        re_offset: u8,
        /// The DM-RS port that it is associated with.
        port: u8,
        /// The same for a PUSCH's second PT-RS port.
        second_port: Option<u8>,
        /// A PDSCH's `epre-Ratio`: 0 to 3.
        epre_ratio: u8,
    },
    /// With transform precoding (TS 38.211 6.4.1.2.2.2).
    Samples {
        /// L_PT-RS: 1 or 2.
        time_density: u8,
        /// The groups in a symbol: 2, 4 or 8.
        groups: u8,
        /// The samples in a group: 2 or 4.
        samples: u8,
    },
}

/// A transport block of an allocation.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
#[non_exhaustive]
pub struct Block {
    /// The modulation order.
    pub qm: u8,
    /// The target code rate × 2048. With a reserved MCS, that of the first transmission.
    pub rate_x2048: u16,
    /// Its layers: 1 to 4.
    pub layers: u8,
    /// Its size in bits; 0 for a PUSCH without UL-SCH.
    pub tbs: u32,
    /// The redundancy version.
    pub rv: u8,
    /// The LDPC base graph, 1 or 2. `None` is the one that the size and the rate give.
    pub base_graph: Option<u8>,
    /// The code block groups that are sent. `None` is all of it.
    pub groups: Option<CodeBlockGroups>,
    /// The MCS index, for a MAC's PDU. It changes no result.
    pub mcs: u8,
    /// Whether that index is a reserved one. The effective code rate is then not judged.
    pub reserved_mcs: bool,
}

impl Block {
    /// A first transmission on one layer.
    #[inline]
    pub fn new(qm: u8, rate_x2048: u16, tbs: u32) -> Self {
        Self {
            qm,
            rate_x2048,
            layers: 1,
            tbs,
            rv: 0,
            base_graph: None,
            groups: None,
            mcs: 0,
            reserved_mcs: false,
        }
    }
}

/// The UCI of an allocation.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
#[non_exhaustive]
pub struct Uci {
    /// Its sizes.
    pub bits: UciBits,
    /// The indices into TS 38.213 Tables 9.3-1 and -2: for HARQ-ACK, CSI part 1 and CSI part 2. With
    /// no HARQ-ACK bit, the first still sizes the REs that are reserved for up to 2.
    pub beta_offsets: [u8; 3],
    /// `scaling`: 0 to 3 for 0.5, 0.65, 0.8 and 1.
    pub scaling: u8,
}

impl Uci {
    /// UCI of these sizes.
    #[inline]
    pub fn new(bits: UciBits, beta_offsets: [u8; 3], scaling: u8) -> Self {
        Self { bits, beta_offsets, scaling }
    }
}

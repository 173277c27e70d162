//! What the card answers: records, rows and completions.

use crate::layout::{Bitmap, Field, layouts};
use crate::{MAX_BEATS, RBS_PER_BEAT, WORD_BITS, WORD_BYTES, Word};
use nrgrid_tables::codes::{McsTable, Refusal};
use nrgrid_tables::numerology::{SUBCARRIERS, SYMBOLS};

/// Words in a record slot: a header, the UCI and the widest mask. Being odd, it spreads the slots
/// over the host's cache sets.
pub const RECORD_WORDS: usize = (2 + MAX_BEATS) | 1;

/// The refusal of a grant whose descriptor or record met a bus error.
pub const BUS_ERROR: u8 = Refusal::BusError as u8;
/// The refusal of a descriptor that names a context that is not loaded.
pub const NO_CONTEXT: u8 = Refusal::UnknownBwp as u8;

layouts! {
    /// The first word of a result: what is known before the mask. After a refusal only `tag`,
    /// `queue_id`, `refused` and `beats` have meaning.
    RecordHeader: 512 bits {
        /// The descriptor's tag.
        tag: u32,
        /// Its queue.
        queue_id: u8 = 4,
        /// The grant was refused; the completion says why.
        refused: bool,
        /// The occasion meets symbols of the other direction and is not sent.
        omitted: bool,
        /// The occasion's place among the repetitions.
        occasion: u8 = 5,
        /// Its frame.
        sfn: u16 = 10,
        /// Its slot within the frame.
        slot: u16 = 10,
        /// Mapping type B rather than A.
        type_b: bool,
        /// The allocated RBs: bit n is PRB n.
        prbs: Bitmap,
        /// The CRB of PRB 0.
        first_crb: u16 = 12,
        /// The first mask beat starts at PRB 3 × `first_beat`.
        first_beat: u8 = 7,
        /// Mask beats, from the first to the last allocated PRB; 0 if refused or omitted.
        beats: u8 = 7,
        /// S.
        start_symbol: u8 = 4,
        /// L.
        symbols: u8 = 4,
        /// Bit l: symbol l has DM-RS.
        dmrs_symbols: u16 = 14,
        /// Bit p: DM-RS port 1000 + p is used. The completion has those from 12 on.
        dmrs_ports: u16 = 12,
        /// The VRB bundle size, 2 or 4, if the mapping is interleaved; else 0.
        bundle_size: u8 = 3,
        /// Bit l: symbol l has PT-RS.
        ptrs_symbols: u16 = 14,
        /// How far the DM-RS's EPRE is above the data's, in hundredths of a dB.
        dmrs_boost: u16 = 9,
        /// `ptrs_boost` is given.
        has_ptrs_boost: bool,
        /// How far the PT-RS's EPRE is above one layer's, in hundredths of a dB.
        ptrs_boost: u16 = 10,
        /// It is a PUSCH.
        uplink: bool,
        /// It has transform precoding, so the mask numbers the samples before that.
        precoded: bool,
        /// It hops within the slot.
        hops_in_slot: bool,
        /// The first symbol of the second hop.
        hop_symbol: u8 = 4,
        /// The first PRB of each hop.
        hop_prbs: [u16; 2] = 9,
        /// The RBs that size the transport block: all, or those of one hop.
        rbs: u16 = 9,
        /// With interleaving: the PRB of VRB 0.
        interleaver_prb: u16 = 9,
        /// The number of VRBs.
        interleaver_size: u16 = 9,
        /// The RBs that the first bundle lacks.
        interleaver_missing: u8 = 2,
        /// The slot has 12 symbols.
        extended_cp: bool,
        /// CDM group 1 has the other n_SCID, and `other_identity`.
        has_other_identity: bool,
        /// N_ID of the other n_SCID.
        other_identity: u16,
        /// A `UciResult` comes between this word and the mask.
        has_uci: bool,
        /// `inline_rows` was asked for, and there is a mask.
        has_rows: bool,
        /// It is 1. On the inline port no other word has this bit.
        starts_packet: bool,
    }

    /// Up to 16 RBs of one symbol, on the inline port. Words and their RBs come in mapping order
    /// (TS 38.211 7.3.1.5): by symbol, and then by VRB.
    RowWord: 512 bits {
        /// The RBs. One that is not in use is 0.
        rbs: [RowRb; 16],
        /// Bit i: `rbs[i]` has data. At least one has.
        used: u16,
        /// The symbol.
        symbol: u8 = 4,
    }

    /// One RB of a `RowWord`.
    RowRb: 24 bits {
        /// Bit k: subcarrier k carries data.
        subcarriers: u16 = 12,
        /// Its CRB.
        crb: u16 = 12,
    }

    /// Where the UCI of a PUSCH is (TS 38.212 6.2.7).
    UciResult: 512 bits {
        /// The REs on each layer that are reserved for HARQ-ACK, and that have HARQ-ACK, CSI part 1
        /// and CSI part 2.
        res: [u16; 4],
        /// The bits that are left for UL-SCH.
        g_ulsch: u32 = 21,
        /// HARQ-ACK has at most 2 bits.
        punctures: bool,
        /// The places of the same four. The reserved REs are chosen among a symbol's data REs.
        /// HARQ-ACK is among those if it punctures, and else among the data REs. CSI part 1 avoids
        /// both. CSI part 2 avoids part 1, and HARQ-ACK that does not puncture.
        spreads: [UciSpread; 4],
    }

    /// Which of the REs that are open to it a part of the UCI takes.
    UciSpread: 70 bits {
        /// Bit l: all of them in symbol l.
        whole_symbols: u16 = 14,
        /// By hop: some of them in one more symbol.
        combs: [UciComb; 2],
    }

    /// Every `step`-th RE, from the first. It is all 0 where there is none.
    UciComb: 28 bits {
        /// The symbol.
        symbol: u8 = 4,
        /// d.
        step: u16 = 12,
        /// How many REs.
        count: u16 = 12,
    }

    /// The last word of a result. After a refusal only `tag`, `sequence_number`, `refusal`, `last`
    /// and `phase` have meaning. An inline packet that was cut short ends in a word of which only
    /// `refusal` has.
    Completion: 512 bits {
        /// The descriptor's tag.
        tag: u32,
        /// The descriptor's place in its queue, in words, modulo 65536.
        sequence_number: u16,
        /// 0, or why the grant has no result.
        refusal: u8 => Refusal,
        /// This is the grant's last completion.
        last: bool,
        /// A bit for each `Warning`, by its code.
        warnings: u16,
        /// REs that carry data.
        data_res: u16,
        /// The MCS table.
        mcs_table: u8 => McsTable,
        /// `codewords[1]` is in use.
        two_codewords: bool,
        /// Codewords 0 and 1.
        codewords: [CodewordResult; 2],
        /// Their LDPC numbers.
        ldpc: [LdpcResult; 2],
        /// The RNTI and the scrambling identity are known.
        has_c_init: bool,
        /// The scrambler's n_ID. Codeword q has the seed `rnti` × 2^15 + q × 2^14 + n_ID.
        scrambling_id: u16 = 10,
        /// n_RNTI.
        rnti: u16,
        /// The DM-RS's identity is known.
        has_dmrs_c_init: bool,
        /// The seed of CDM group 0 in the first DM-RS symbol. Bit 0 is n_SCID, and bits 1 to 16 are
        /// the identity.
        dmrs_c_init: u32 = 31,
        /// The DM-RS is a low-PAPR sequence of type 1, so only the identity has meaning.
        low_papr: bool,
        /// Bit p: DM-RS port 1012 + p is used.
        dmrs_ports_from_12: u16 = 12,
        /// 1 on the card's first pass through the ring, then 0, and so on. 0 on the inline port.
        phase: bool,
    }

    /// The numbers of a codeword.
    CodewordResult: 73 bits {
        /// Modulation order.
        qm: u8 = 4,
        /// Target code rate × 2048.
        rate: u16 = 11,
        /// Layers.
        layers: u8 = 3,
        /// Transport block size, in bits.
        tbs: u32 = 21,
        /// G, in bits.
        g: u32 = 21,
        /// Redundancy version.
        rv: u8 = 2,
        /// LDPC base graph 2 rather than 1.
        base_graph_2: bool,
        /// Code blocks; 0 without a transport block.
        code_blocks: u16 = 10,
    }

    /// The LDPC numbers of a codeword, in bits. They mean nothing without a transport block.
    LdpcResult: 101 bits {
        /// The transport block's CRC has 24 bits rather than 16.
        long_crc: bool,
        /// Z_c. K is 22 or 10 times as much.
        zc: u16 = 9,
        /// The fillers of each code block.
        filler: u16 = 10,
        /// N_cb.
        n_cb: u16 = 15,
        /// k_0.
        k0: u16 = 15,
        /// E of the first `blocks_low` blocks that are sent. The others have one RE more.
        e_low: u32 = 21,
        /// How many have `e_low`.
        blocks_low: u16 = 9,
        /// C'.
        blocks_sent: u16 = 9,
        /// The number of code block groups; 0 if every block is sent.
        groups: u8 = 4,
        /// Bit m: group m is sent.
        groups_sent: u8,
    }
}

const _: () = assert!(Completion::INFO.used_bits() == WORD_BITS, "the phase has to land last");
const _: () = assert!(RecordHeader::INFO.used_bits() == WORD_BITS, "a packet starts with bit 511");

/// The byte of a header that has the stamp in a record slot: the lowest of the tag.
pub const HEADER_STAMP_BYTE: usize = 0;
/// That of every later word.
pub const STAMP_BYTE: usize = WORD_BYTES - 1;

const _: () = assert!(UciResult::INFO.used_bits() <= 8 * STAMP_BYTE, "the stamp needs its byte");

/// The stamp of a queue's next record. The first has 1. None has 0, so that a word whose stamp has
/// been cleared fits no record.
#[inline]
pub const fn next_stamp(stamp: u8) -> u8 {
    if stamp == u8::MAX { 1 } else { stamp + 1 }
}

/// The phase bit of a completion, from the last 8 bytes of its word.
pub const fn phase(last_element: u64) -> bool {
    last_element >> 63 == 1
}

const fn mask_position(rb: usize, symbol: usize) -> usize {
    debug_assert!(rb < RBS_PER_BEAT && symbol < SYMBOLS);
    (rb * SYMBOLS + symbol) * SUBCARRIERS
}

/// The data subcarriers of one RB and symbol of a mask beat.
#[inline]
pub fn mask_subcarriers(beat: &Word, rb: usize, symbol: usize) -> u16 {
    u16::get(beat, mask_position(rb, symbol), SUBCARRIERS)
}

/// Sets them in a beat that started clear.
pub fn set_mask_subcarriers(beat: &mut Word, rb: usize, symbol: usize, subcarriers: u16) {
    subcarriers.put(beat, mask_position(rb, symbol), SUBCARRIERS);
}

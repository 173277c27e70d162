//! The card's result as an [`Occasion`].

use nrgrid_abi::Word;
use nrgrid_abi::layout::Field;
use nrgrid_abi::queue::{Completion, RecordHeader, UciResult};
use nrgrid_config::{Crb, MappingType, McsTable, Prb};
use nrgrid_grant::{
    CodeBlockGroups, Codeword, DmrsSequence, Hops, Interleaver, Ldpc, Occasion, PrbSet, Refusal,
    Uci, Warnings,
};
use nrgrid_tables::ldpc::GRAPHS;
use nrgrid_tables::tbs::{LONG_CRC, SHORT_CRC};

/// Writes the result into `occasion`. `record` begins with the header.
/// `None` if it holds a code that the ABI does not have.
#[inline]
pub fn occasion(
    record: &[Word],
    completion: &Word,
    occasion: &mut Occasion,
) -> Option<Result<(), Refusal>> {
    let (header_word, word) = (record.first()?, completion);
    let (header, completion) = (RecordHeader::decode(header_word), Completion::decode(word));
    if completion.refusal != 0 {
        return Refusal::from_code(completion.refusal).map(Err);
    }
    // Each part decodes its own fields. In one function all would be decoded first, and spilled.
    let table = McsTable::from_code(completion.mcs_table)?;
    common(header_word, word, occasion);
    codeword::<0>(table, word, &mut occasion.codeword);
    if completion.two_codewords {
        codeword::<1>(table, word, occasion.second_codeword.insert(Codeword::default()));
    } else {
        occasion.second_codeword = None;
    }
    (occasion.hops, occasion.interleaver, occasion.uci) = (None, None, None);
    if header.hops_in_slot || header.bundle_size != 0 {
        order(header_word, occasion);
    }
    if header.has_uci {
        occasion.uci = Some(uci(record.get(1)?));
    }
    Some(Ok(()))
}

#[inline(never)]
fn common(header: &Word, completion: &Word, occasion: &mut Occasion) {
    let (header, completion) = (RecordHeader::decode(header), Completion::decode(completion));
    (occasion.index, occasion.sfn, occasion.slot) = (header.occasion, header.sfn, header.slot);
    occasion.omitted = header.omitted;
    occasion.warnings = Warnings::from_bits(completion.warnings);
    occasion.mapping_type = if header.type_b { MappingType::B } else { MappingType::A };
    (occasion.start_symbol, occasion.symbols) = (header.start_symbol, header.symbols);
    (occasion.prbs, occasion.first_crb) =
        (PrbSet::from_words(header.prbs.0), Crb(header.first_crb));
    occasion.dmrs_symbols = header.dmrs_symbols;
    occasion.set_dmrs_ports(
        u32::from(header.dmrs_ports) | u32::from(completion.dmrs_ports_from_12) << 12,
    );
    (occasion.ptrs_symbols, occasion.transform_precoding) = (header.ptrs_symbols, header.precoded);
    occasion.dmrs_epre_ratio = -(header.dmrs_boost as i16);
    occasion.ptrs_epre_ratio = header.has_ptrs_boost.then_some(header.ptrs_boost as i16);
    occasion.data_res = completion.data_res.into();
    occasion.extended_cp = header.extended_cp;
    occasion.dmrs_sequence = completion.has_dmrs_c_init.then(|| {
        let (mut own, seed) = (DmrsSequence::default(), completion.dmrs_c_init);
        (own.identity, own.n_scid) = ((seed >> 1) as u16, seed & 1 == 1);
        own.other_identity = header.has_other_identity.then_some(header.other_identity);
        own.c_init = (!completion.low_papr).then_some(seed);
        own
    });
}

/// The hops and the interleaver.
#[inline(never)]
fn order(header: &Word, occasion: &mut Occasion) {
    let header = RecordHeader::decode(header);
    occasion.hops = header.hops_in_slot.then(|| {
        let mut hops = Hops::default();
        (hops.second_symbol, hops.first_prbs, hops.rbs) =
            (header.hop_symbol, [Prb(header.hop_prbs[0]), Prb(header.hop_prbs[1])], header.rbs);
        hops
    });
    occasion.interleaver = (header.bundle_size != 0).then(|| {
        let aligned_to = Crb(header.interleaver_missing.into());
        Interleaver::new(
            Prb(header.interleaver_prb),
            header.interleaver_size,
            header.bundle_size,
            aligned_to,
        )
    });
}

#[inline(never)]
fn uci(word: &Word) -> Uci {
    let (result, mut uci) = (UciResult::decode(word), Uci::default());
    [_, uci.ack_res, uci.csi1_res, uci.csi2_res] = result.res.map(u32::from);
    (uci.g_ulsch, uci.punctures) = (result.g_ulsch, result.punctures);
    for (spread, own) in [&mut uci.reserved, &mut uci.ack, &mut uci.csi1, &mut uci.csi2]
        .into_iter()
        .zip(result.spreads)
    {
        spread.whole_symbols = own.whole_symbols;
        for (comb, own) in spread.combs.iter_mut().zip(own.combs) {
            (comb.symbol, comb.step, comb.count) = (own.symbol, own.step, own.count);
        }
    }
    uci
}

#[inline(never)]
fn ldpc<const Q: usize>(completion: &Word, out: &mut Option<Ldpc>) {
    let (completion, mut own) = (Completion::decode(completion), Ldpc::default());
    let (codeword, result) = (&completion.codewords[Q], &completion.ldpc[Q]);
    own.tb_crc = if result.long_crc { LONG_CRC } else { SHORT_CRC } as u8;
    (own.zc, own.k) =
        (result.zc, result.zc * GRAPHS[usize::from(codeword.base_graph_2)].systematic);
    (own.filler, own.n_cb, own.k0) = (result.filler, result.n_cb, result.k0);
    (own.blocks_low, own.blocks_sent) = (result.blocks_low, result.blocks_sent);
    let more = u8::from(result.blocks_low < result.blocks_sent) * codeword.qm * codeword.layers;
    (own.e_low, own.e_high) = (result.e_low, result.e_low + u32::from(more));
    own.groups = (result.groups != 0)
        .then_some(CodeBlockGroups::new(result.groups.min(8), result.groups_sent));
    *out = Some(own);
}

#[inline(never)]
fn codeword<const Q: usize>(table: McsTable, word: &Word, codeword: &mut Codeword) {
    let completion = Completion::decode(word);
    let result = &completion.codewords[Q];
    codeword.c_init = completion.has_c_init.then_some(
        u32::from(completion.rnti) << 15 | (Q as u32) << 14 | u32::from(completion.scrambling_id),
    );
    (codeword.mcs_table, codeword.qm, codeword.rate_x2048) = (table, result.qm, result.rate);
    (codeword.layers, codeword.tbs, codeword.g) = (result.layers, result.tbs, result.g);
    (codeword.rv, codeword.code_blocks) = (result.rv, result.code_blocks);
    codeword.base_graph = u8::from(result.code_blocks > 0) << u8::from(result.base_graph_2);
    match result.code_blocks {
        0 => codeword.ldpc = None,
        _ => ldpc::<Q>(word, &mut codeword.ldpc),
    }
}

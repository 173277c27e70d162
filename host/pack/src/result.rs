//! The card's result as an [`Occasion`].

use nrgrid_abi::Word;
use nrgrid_abi::layout::Field;
use nrgrid_abi::queue::{CodewordResult, Completion, RecordHeader};
use nrgrid_config::{Crb, MappingType, McsTable, Prb};
use nrgrid_grant::{Codeword, Hops, Occasion, PrbSet, Refusal, Warnings};

/// Writes the result into `occasion`. `None` if it holds a code that the ABI does not have.
#[inline(never)]
pub fn occasion(
    header: &Word,
    completion: &Word,
    occasion: &mut Occasion,
) -> Option<Result<(), Refusal>> {
    let (header, completion) = (RecordHeader::decode(header), Completion::decode(completion));
    if completion.refusal != 0 {
        return Refusal::from_code(completion.refusal).map(Err);
    }
    let table = McsTable::from_code(completion.mcs_table)?;
    (occasion.index, occasion.sfn, occasion.slot) = (header.occasion, header.sfn, header.slot);
    occasion.omitted = header.omitted;
    occasion.warnings = Warnings::from_bits(completion.warnings);
    occasion.mapping_type = if header.type_b { MappingType::B } else { MappingType::A };
    (occasion.start_symbol, occasion.symbols) = (header.start_symbol, header.symbols);
    (occasion.prbs, occasion.first_crb) =
        (PrbSet::from_words(header.prbs.0), Crb(header.first_crb));
    (occasion.dmrs_symbols, occasion.dmrs_ports) = (header.dmrs_symbols, header.dmrs_ports);
    (occasion.ptrs_symbols, occasion.transform_precoding) = (header.ptrs_symbols, header.precoded);
    occasion.dmrs_epre_ratio = -(header.dmrs_boost as i16);
    occasion.ptrs_epre_ratio = header.has_ptrs_boost.then_some(header.ptrs_boost as i16);
    occasion.data_res = completion.data_res.into();
    occasion.codeword = codeword(table, &completion.codewords[0]);
    occasion.hops = header.hops_in_slot.then(|| {
        let mut hops = Hops::default();
        (hops.second_symbol, hops.first_prbs, hops.rbs) =
            (header.hop_symbol, [Prb(header.hop_prbs[0]), Prb(header.hop_prbs[1])], header.rbs);
        hops
    });
    occasion.second_codeword =
        completion.two_codewords.then(|| codeword(table, &completion.codewords[1]));
    Some(Ok(()))
}

#[inline]
fn codeword(table: McsTable, result: &CodewordResult) -> Codeword {
    let mut codeword = Codeword::default();
    (codeword.mcs_table, codeword.qm, codeword.rate_x2048) = (table, result.qm, result.rate);
    (codeword.layers, codeword.tbs, codeword.g) = (result.layers, result.tbs, result.g);
    (codeword.rv, codeword.code_blocks) = (result.rv, result.code_blocks);
    codeword.base_graph = u8::from(result.code_blocks > 0) << u8::from(result.base_graph_2);
    codeword
}

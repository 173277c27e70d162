//! Results, and their masks in other shapes.

use crate::status::{Fault, argument, array, given, guard};
use nrgrid::config::{MappingType, Prb};
use nrgrid::{Codeword, Completion, Mask, Refusal};
use std::ffi::{CString, c_char};
use std::sync::LazyLock;

/// The numbers of a codeword.
#[repr(C)]
#[derive(Default)]
pub struct NrgridCodeword {
    /// The transport block size, in bits.
    pub tbs: u32,
    /// The coded bits; for a PUSCH, before UCI multiplexing.
    pub g: u32,
    /// The target code rate times 2048.
    pub rate_x2048: u16,
    /// The number of code blocks.
    pub code_blocks: u16,
    /// 1 to 4 are Tables 5.1.3.1-1 to -4 of TS 38.214, and 5 and 6 Tables 6.1.4.1-1 and -2.
    pub mcs_table: u8,
    /// The modulation order.
    pub qm: u8,
    /// Its layers.
    pub layers: u8,
    /// This occasion's redundancy version.
    pub rv: u8,
    /// The LDPC base graph.
    pub base_graph: u8,
}

/// One transmission occasion. It and its mask last until the callback returns. Later releases may add
/// fields at its end.
#[repr(C)]
#[derive(Default)]
pub struct NrgridCompletion {
    /// The grant's tag.
    pub tag: u64,
    /// 0, or one of NRGRID_REFUSAL_*; then only `tag` and `last` are set.
    pub refusal: u8,
    /// The grant has no further completion.
    pub last: bool,
    /// It meets symbols of the other direction, and is not sent.
    pub omitted: bool,
    /// Its place among the grant's repetitions.
    pub occasion: u8,
    /// Its frame.
    pub sfn: u16,
    /// Its slot within the frame.
    pub slot: u16,
    /// Bit NRGRID_WARNING_* is set for each warning.
    pub warnings: u16,
    /// Mapping type B rather than A.
    pub type_b: bool,
    /// S.
    pub start_symbol: u8,
    /// L.
    pub symbols: u8,
    /// The mask numbers the samples before the transform.
    pub transform_precoding: bool,
    /// The CRB of PRB 0.
    pub first_crb: u16,
    /// The allocated RBs: PRB n is bit n % 64 of element n / 64.
    pub prbs: [u64; 5],
    /// Bit l: symbol l has DM-RS.
    pub dmrs_symbols: u16,
    /// Bit p: DM-RS port p is used.
    pub dmrs_ports: u16,
    /// Bit l: symbol l has PT-RS.
    pub ptrs_symbols: u16,
    /// The data's EPRE over the DM-RS's, in hundredths of a dB.
    pub dmrs_epre_ratio: i16,
    /// The downlink PT-RS's EPRE over one layer's, likewise; 0 without one.
    pub ptrs_epre_ratio: i16,
    /// With intra-slot hopping, the first symbol of the second hop; otherwise 0.
    pub hop_symbol: u8,
    /// The first PRB of each hop.
    pub hop_prbs: [u16; 2],
    /// The REs that carry data, on each layer.
    pub data_res: u32,
    /// 1 or 2.
    pub codeword_count: u8,
    /// The codewords.
    pub codewords: [NrgridCodeword; 2],
    /// The first PRB of the mask's first word.
    pub mask_first_prb: u16,
    /// Its words, of 8 elements and 3 RBs each.
    pub mask_words: u16,
    /// Bit (14 * RB + symbol) * 12 + subcarrier of a word is set if that RE carries data. It is
    /// null if the grant has `omit_mask`.
    pub mask: *const u64,
}

/// A rectangle in which every RB has the same data REs, as a section of O-RAN fronthaul has.
#[repr(C)]
pub struct NrgridSection {
    /// Its first PRB.
    pub first_prb: u16,
    /// Its number of PRBs.
    pub prbs: u16,
    /// O-RAN's reMask: bit 11 is the lowest subcarrier.
    pub re_mask: u16,
    /// Its first symbol.
    pub first_symbol: u8,
    /// Its number of symbols.
    pub symbols: u8,
}

fn codeword(own: &Codeword) -> NrgridCodeword {
    let &Codeword { tbs, g, rate_x2048, code_blocks, qm, layers, rv, base_graph, .. } = own;
    NrgridCodeword {
        tbs,
        g,
        rate_x2048,
        code_blocks,
        mcs_table: own.mcs_table as u8,
        qm,
        layers,
        rv,
        base_graph,
    }
}

impl NrgridCompletion {
    pub(crate) fn new(&Completion { tag, last, result, mask, .. }: &Completion) -> Self {
        let own = match result {
            Ok(occasion) => occasion,
            Err(refusal) => return Self { tag, last, refusal: refusal as u8, ..Self::default() },
        };
        let (words, hops) = (mask.map(|mask| mask.words()), own.hops.unwrap_or_default());
        Self {
            tag,
            refusal: 0,
            last,
            omitted: own.omitted,
            occasion: own.index,
            sfn: own.sfn,
            slot: own.slot,
            warnings: own.warnings.iter().map(|warning| 1 << warning as u8).sum(),
            type_b: own.mapping_type == MappingType::B,
            start_symbol: own.start_symbol,
            symbols: own.symbols,
            transform_precoding: own.transform_precoding,
            first_crb: own.first_crb.0,
            prbs: own.prbs.words(),
            dmrs_symbols: own.dmrs_symbols,
            dmrs_ports: own.dmrs_ports,
            ptrs_symbols: own.ptrs_symbols,
            dmrs_epre_ratio: own.dmrs_epre_ratio,
            ptrs_epre_ratio: own.ptrs_epre_ratio.unwrap_or(0),
            hop_symbol: hops.second_symbol,
            hop_prbs: hops.first_prbs.map(|prb| prb.0),
            data_res: own.data_res,
            codeword_count: 1 + u8::from(own.second_codeword.is_some()),
            codewords: [
                codeword(&own.codeword),
                own.second_codeword.as_ref().map(codeword).unwrap_or_default(),
            ],
            mask_first_prb: words.map_or(0, |(first, _)| first.0),
            mask_words: words.map_or(0, |(_, words)| words.len() as u16),
            mask: words.map_or(std::ptr::null(), |(_, words)| words.as_ptr().cast()),
        }
    }
}

unsafe fn mask_of<'a>(completion: *const NrgridCompletion) -> Result<Mask<'a>, Fault> {
    let own = given(unsafe { completion.as_ref() }, "completion")?;
    if own.mask.is_null() {
        return Err(argument("the completion has no mask"));
    }
    Ok(Mask::from_words(Prb(own.mask_first_prb), unsafe {
        array(own.mask.cast(), own.mask_words.into(), "mask")
    }?))
}

/// Stores as many items as there is room for, and counts them all.
unsafe fn fill<T>(
    place: *mut T,
    room: usize,
    items: impl Iterator<Item = T>,
) -> Result<i32, Fault> {
    given((room == 0 || !place.is_null()).then_some(()), "the array")?;
    let mut count = 0;
    for item in items {
        if count < room {
            unsafe { place.add(count).write(item) };
        }
        count += 1;
    }
    Ok(count as i32)
}

/// Stores up to `room` sections of the mask, by symbol and then by PRB. It returns how many there are.
#[unsafe(no_mangle)]
pub unsafe extern "C" fn nrgrid_mask_sections(
    completion: *const NrgridCompletion,
    sections: *mut NrgridSection,
    room: usize,
) -> i32 {
    let convert = |own: nrgrid::Section| NrgridSection {
        first_prb: own.prbs.start,
        prbs: own.prbs.len() as u16,
        re_mask: own.re_mask(),
        first_symbol: own.symbols.start,
        symbols: own.symbols.len() as u8,
    };
    guard(|| unsafe { fill(sections, room, mask_of(completion)?.sections().map(convert)) })
}

/// Stores up to `room` data REs in mapping order, each as symbol << 16 | subcarrier, where that
/// counts from PRB 0. It returns how many there are, which is `data_res`.
#[unsafe(no_mangle)]
pub unsafe extern "C" fn nrgrid_mask_indices(
    completion: *const NrgridCompletion,
    indices: *mut u32,
    room: usize,
) -> i32 {
    let index = |(symbol, subcarrier): (u8, u16)| u32::from(symbol) << 16 | u32::from(subcarrier);
    guard(|| unsafe { fill(indices, room, mask_of(completion)?.indices().map(index)) })
}

/// What a refusal means. The text lasts for ever.
#[unsafe(no_mangle)]
pub extern "C" fn nrgrid_refusal_text(refusal: u8) -> *const c_char {
    static TEXTS: LazyLock<Vec<CString>> = LazyLock::new(|| {
        Refusal::ALL.iter().map(|own| CString::new(own.meaning()).unwrap_or_default()).collect()
    });
    Refusal::ALL
        .iter()
        .position(|&own| own as u8 == refusal)
        .map_or(c"".as_ptr(), |index| TEXTS[index].as_ptr())
}

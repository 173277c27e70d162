//! One result of the card, checked against the grant that it should answer.

use crate::DeviceError;
use crate::backlog::Pending;
use crate::rings::Written;
use nrgrid_abi::layout::Field;
use nrgrid_abi::queue::{Completion, NO_CONTEXT, RecordHeader};
use nrgrid_abi::{MAX_BEATS, Word};

/// A result, borrowed from the rings.
pub struct Finished<'a> {
    /// The tag that it was pushed with.
    pub tag: u64,
    /// Whether it is the grant's last.
    pub last: bool,
    /// The record, from its header on. After a refusal it means nothing.
    pub record: &'a [Word],
    /// The completion.
    pub completion: &'a Word,
    /// The number of the mask's first beat, and its beats, if they were asked for.
    pub beats: Option<(usize, &'a [Word])>,
}

impl<'a> Finished<'a> {
    /// Takes what was `written` as the result of a grant that has had `seen` before it.
    #[inline(always)]
    pub(crate) fn check<T>(
        mut written: Written<'a>,
        grant: &Pending<T>,
        seen: u8,
    ) -> Result<Self, DeviceError> {
        let (completion, header) =
            (Completion::decode(written.completion), RecordHeader::decode(&written.record[0]));
        let require = |holds, fault| if holds { Ok(()) } else { Err(corrupt(fault)) };
        require(completion.sequence_number == grant.sequence_number, "it is out of sequence")?;
        require(completion.last || seen + 1 < grant.max_completions, "the grant has too many")?;
        let mut beats = None;
        if completion.refusal == 0 {
            if !written.has_header() {
                return Err(DeviceError::Missing("a record's header"));
            }
            // The stamp stands in the header's tag.
            require(
                completion.tag == grant.tag as u32
                    && header.tag >> 8 == completion.tag >> 8
                    && header.occasion == grant.first_occasion + seen,
                "its tag is wrong",
            )?;
            let (first, count) = (usize::from(header.first_beat), usize::from(header.beats));
            require(first + count <= MAX_BEATS, "its mask is too wide")?;
            let uci = usize::from(header.has_uci);
            if !written.claim(uci + if grant.return_mask { count } else { 0 }) {
                return Err(DeviceError::Missing("a word of a record"));
            }
            beats = grant.return_mask.then_some((first, 1 + uci, count));
        } else {
            // A refusal can come after a mask has been written.
            let beats = if written.has_header() { header.beats.into() } else { MAX_BEATS };
            written.claim(1 + beats.min(MAX_BEATS));
            require(
                completion.refusal != NO_CONTEXT || !grant.names_contexts,
                "the card has lost a context",
            )?;
        }
        let record = &*written.record;
        Ok(Self {
            tag: grant.tag,
            last: completion.last,
            record,
            completion: written.completion,
            beats: beats.map(|(first, place, count)| (first, &record[place..][..count])),
        })
    }
}

/// As a call, it keeps the making of errors out of the way of good results.
#[cold]
#[inline(never)]
pub(crate) fn corrupt(reason: &'static str) -> DeviceError {
    DeviceError::Corrupt(reason)
}

//! What goes into a queue, and what comes out.

use crate::{Grant, Mask, Occasion, Refusal, Rows, Ue};
use nrgrid_grant::allocation::Allocation;

/// A grant to resolve.
#[derive(Clone, Copy, Debug)]
#[non_exhaustive]
pub struct Request<'a> {
    /// The UE.
    pub ue: &'a Ue,
    /// The grant.
    pub grant: Grant,
    /// Returned in each of its completions. The inline port carries the low 32 bits.
    pub tag: u64,
    /// Whether completions have the mask. They always have the numbers.
    pub return_mask: bool,
    /// Whether a card also sends the result on its inline port.
    pub send_inline: bool,
    /// With `send_inline`: whether the port has the mask as rows in mapping order, for a mapper.
    pub inline_rows: bool,
}

impl<'a> Request<'a> {
    /// A request whose mask returns to the host, and is not sent inline.
    pub fn new(ue: &'a Ue, grant: Grant, tag: u64) -> Self {
        Self { ue, grant, tag, return_mask: true, send_inline: false, inline_rows: false }
    }
}

/// An allocation to work out.
#[derive(Clone, Copy, Debug)]
#[non_exhaustive]
pub struct AllocationRequest {
    /// The allocation.
    pub allocation: Allocation,
    /// Returned in its one completion. The inline port carries the low 32 bits.
    pub tag: u64,
    /// Whether that has the mask. It always has the numbers.
    pub return_mask: bool,
    /// Whether a card also sends the result on its inline port.
    pub send_inline: bool,
    /// With `send_inline`: whether the port has the mask as rows in mapping order, for a mapper.
    pub inline_rows: bool,
}

impl AllocationRequest {
    /// A request whose mask returns to the host, and is not sent inline.
    pub fn new(allocation: Allocation, tag: u64) -> Self {
        Self { allocation, tag, return_mask: true, send_inline: false, inline_rows: false }
    }
}

/// The result of one transmission occasion. It borrows the queue's memory.
#[derive(Clone, Copy, Debug)]
#[non_exhaustive]
pub struct Completion<'a> {
    /// The request's tag.
    pub tag: u64,
    /// Whether the grant has no further completion.
    pub last: bool,
    /// The numbers, or why there are none.
    pub result: Result<&'a Occasion, Refusal>,
    /// The mask, if it was asked for and the grant was not refused.
    pub mask: Option<Mask<'a>>,
    /// The same as rows, in its place: from a [`Direct`](crate::Direct), and after
    /// [`Queue::deliver_rows`](crate::Queue::deliver_rows).
    pub rows: Option<Rows<'a>>,
}

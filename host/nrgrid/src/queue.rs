//! Submitting grants and collecting their results.

use crate::software::ModelQueue;
use crate::{Device, DeviceError, Error, Grant, Mask, Occasion, Refusal, Ue};
use nrgrid_driver::Finished;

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
}

impl<'a> Request<'a> {
    /// A request whose mask returns to the host, and is not sent inline.
    pub fn new(ue: &'a Ue, grant: Grant, tag: u64) -> Self {
        Self { ue, grant, tag, return_mask: true, send_inline: false }
    }
}

/// The result of one transmission occasion.
#[derive(Clone, Copy, Debug)]
#[non_exhaustive]
pub struct Completion<'a> {
    /// The request's tag.
    pub tag: u64,
    /// Whether the grant has no further completion.
    pub last: bool,
    /// The numbers, or why there are none.
    pub result: Result<Occasion, Refusal>,
    /// The mask, if it was asked for and the grant was not refused.
    pub mask: Option<Mask<'a>>,
}

/// A queue of grants, which complete in the order of their submission.
pub struct Queue {
    device: Device,
    backend: Backend,
}

enum Backend {
    Model(ModelQueue),
    Card(nrgrid_driver::Queue),
}

impl Queue {
    pub(crate) fn new(device: Device, rings: Option<nrgrid_driver::Queue>) -> Self {
        let backend = rings.map_or_else(|| Backend::Model(ModelQueue::default()), Backend::Card);
        Self { device, backend }
    }

    /// Takes as many of `requests`, from the first, as there is room for, and returns how many.
    /// After an error it has taken none.
    pub fn submit(&mut self, requests: &[Request]) -> Result<usize, Error> {
        if !requests.iter().all(|request| self.device.owns(request.ue)) {
            return Err(Error::ForeignUe);
        }
        Ok(match &mut self.backend {
            Backend::Model(model) => requests.iter().take_while(|r| model.push(r)).count(),
            Backend::Card(rings) => {
                let count = requests.iter().take_while(|request| push(rings, request)).count();
                rings.ring_doorbell();
                count
            }
        })
    }

    /// Calls `each` for up to `limit` completions that are ready, and returns how many. It fails
    /// if the card has stopped answering; the queue is then of no further use.
    pub fn poll(&mut self, limit: usize, mut each: impl FnMut(Completion)) -> Result<usize, Error> {
        Ok(match &mut self.backend {
            Backend::Model(model) => model.poll(limit, each),
            Backend::Card(rings) => rings.poll(limit, |done| completion(done).map(&mut each))?,
        })
    }

    /// Grants that have been submitted and have not had their last completion.
    pub fn in_flight(&self) -> usize {
        match &self.backend {
            Backend::Model(model) => model.in_flight(),
            Backend::Card(rings) => rings.in_flight(),
        }
    }
}

impl std::fmt::Debug for Queue {
    fn fmt(&self, f: &mut std::fmt::Formatter<'_>) -> std::fmt::Result {
        f.debug_struct("Queue").field("in_flight", &self.in_flight()).finish_non_exhaustive()
    }
}

fn push(rings: &mut nrgrid_driver::Queue, request: &Request) -> bool {
    let (ue, bwp) = (request.ue, request.ue.loaded(request.grant.bwp));
    let search_space = bwp.map_or(0, |bwp| bwp.default_search_space);
    let mut descriptor = nrgrid_pack::descriptor(&request.grant, ue.0.identities, search_space);
    (descriptor.return_mask, descriptor.send_inline) = (request.return_mask, request.send_inline);
    let occasions = bwp.map_or(1, |bwp| bwp.max_occasions);
    rings.push(descriptor, request.tag, bwp.map(|bwp| &bwp.binding), occasions)
}

#[inline]
fn completion(
    Finished { tag, header, completion, beats }: Finished,
) -> Result<Completion, DeviceError> {
    let result = nrgrid_pack::occasion(&header, &completion)
        .ok_or(DeviceError::Corrupt("it has an unknown code"))?;
    let beats = beats.filter(|_| result.is_ok());
    let mask = beats.map(|beats| Mask::new(header.first_beat.into(), beats));
    Ok(Completion { tag, last: completion.last, result, mask })
}

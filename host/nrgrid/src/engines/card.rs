//! A card, real or simulated.

use crate::ue::Place;
use crate::{Completion, DeviceError, Mask, Request, Ue};
use nrgrid_driver::Finished;

pub type CardQueue = nrgrid_driver::Queue<(Ue, Place)>;

#[inline]
pub fn push(queue: &mut CardQueue, request: &Request) -> bool {
    let place = request.place();
    let context = request.ue.context(place).ok();
    let (ids, occasions) =
        context.map_or((None, 1), |context| (context.ids, context.max_occasions));
    let has_room = queue.has_room(occasions);
    if has_room {
        queue.push(
            request.descriptor(context),
            request.tag,
            ids,
            occasions,
            (request.ue.clone(), place),
        );
    }
    has_room
}

#[inline(always)]
pub fn deliver(done: &Finished, each: &mut impl FnMut(&Completion)) -> Result<(), DeviceError> {
    let Some(result) = nrgrid_pack::occasion(&done.header, &done.completion) else {
        return Err(DeviceError::Corrupt("it has an unknown code"));
    };
    let mask = done.beats.map(|beats| Mask::new(done.header.first_beat.into(), beats));
    each(&Completion {
        tag: done.tag,
        last: done.completion.last,
        result: result.as_ref().map_err(|&why| why),
        mask,
    });
    Ok(())
}

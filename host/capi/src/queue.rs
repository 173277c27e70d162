//! Submitting grants and collecting their results.

use crate::completion::NrgridCompletion;
use crate::device::NrgridDevice;
use crate::grant::NrgridGrant;
use crate::status::{Fault, array, create, free, given, guard};
use nrgrid::{Queue, Request};
use std::ffi::c_void;
use std::time::Duration;

/// Grants that share a doorbell.
const BURST: usize = 16;

/// A queue of grants. One thread uses it at a time.
pub struct NrgridQueue(pub(crate) Queue);

/// Takes a queue of a device.
#[unsafe(no_mangle)]
pub unsafe extern "C" fn nrgrid_queue_open(
    device: *const NrgridDevice,
    queue: *mut *mut NrgridQueue,
) -> i32 {
    unsafe { create(queue, || Ok(NrgridQueue(given(device.as_ref(), "device")?.0.queue()?))) }
}

/// Gives a queue back. Its grants in flight are dropped.
#[unsafe(no_mangle)]
pub unsafe extern "C" fn nrgrid_queue_close(queue: *mut NrgridQueue) {
    unsafe { free(queue) }
}

/// Gives every later completion `rows` in place of `mask`. It allocates.
#[unsafe(no_mangle)]
pub unsafe extern "C" fn nrgrid_queue_deliver_rows(queue: *mut NrgridQueue) -> i32 {
    guard(|| {
        given(unsafe { queue.as_mut() }, "queue")?.0.deliver_rows();
        Ok(0)
    })
}

/// Submits the items before the first that cannot be converted, as far as there is room. It fails
/// only if it has taken none.
#[inline]
pub(crate) fn in_bursts<'a, T, R: Copy>(
    items: &'a [T],
    request: impl Fn(&'a T) -> Result<R, Fault>,
    mut submit: impl FnMut(&[R]) -> Result<usize, nrgrid::Error>,
) -> Result<i32, Fault> {
    let mut submit_burst = |burst: &'a [T]| -> Result<usize, Fault> {
        let (mut requests, mut count) = ([request(&burst[0])?; BURST], 1);
        for next in burst[1..].iter().map_while(|own| request(own).ok()) {
            (requests[count], count) = (next, count + 1);
        }
        Ok(submit(&requests[..count])?)
    };
    let mut total = 0;
    for burst in items.chunks(BURST) {
        let taken =
            submit_burst(burst).or_else(|fault| if total > 0 { Ok(0) } else { Err(fault) })?;
        total += taken;
        if taken < BURST {
            break;
        }
    }
    Ok(total as i32)
}

#[inline]
unsafe fn request(own: &NrgridGrant) -> Result<Request<'_>, Fault> {
    let (ue, grant) = unsafe { own.convert() }?;
    let mut request = Request::new(&ue.0, grant, own.tag);
    (request.return_mask, request.send_inline) = (!own.omit_mask, own.send_inline);
    request.inline_rows = own.inline_rows;
    Ok(request)
}

/// Takes grants from the first, as many of `count` as there is room for, and returns how many. It stops
/// before one that is malformed, and fails if it has taken none.
#[unsafe(no_mangle)]
pub unsafe extern "C" fn nrgrid_submit(
    queue: *mut NrgridQueue,
    grants: *const NrgridGrant,
    count: usize,
) -> i32 {
    guard(|| {
        let queue = given(unsafe { queue.as_mut() }, "queue")?;
        let request = |own| unsafe { request(own) };
        in_bursts(unsafe { array(grants, count, "grants") }?, request, |burst| {
            queue.0.submit(burst)
        })
    })
}

/// Calls `each` for up to `limit` completions that are ready, and returns how many. `each` must not
/// use this queue, throw or jump out.
#[unsafe(no_mangle)]
pub unsafe extern "C" fn nrgrid_poll(
    queue: *mut NrgridQueue,
    limit: usize,
    each: Option<unsafe extern "C" fn(context: *mut c_void, completion: *const NrgridCompletion)>,
    context: *mut c_void,
) -> i32 {
    guard(|| {
        let (queue, each) = (given(unsafe { queue.as_mut() }, "queue")?, given(each, "each")?);
        Ok(queue
            .0
            .poll(limit, |completion| unsafe { each(context, &NrgridCompletion::new(completion)) })
            as i32)
    })
}

/// Sleeps until a card's interrupt, for at most this long. It returns 1 if a completion is ready.
#[unsafe(no_mangle)]
pub unsafe extern "C" fn nrgrid_wait(queue: *mut NrgridQueue, timeout_us: u32) -> i32 {
    guard(|| {
        Ok(given(unsafe { queue.as_mut() }, "queue")?
            .0
            .wait(Duration::from_micros(timeout_us.into()))
            .into())
    })
}

/// The grants that have not had their last completion.
#[unsafe(no_mangle)]
pub unsafe extern "C" fn nrgrid_in_flight(queue: *const NrgridQueue) -> i32 {
    guard(|| Ok(given(unsafe { queue.as_ref() }, "queue")?.0.in_flight() as i32))
}

#[cfg(test)]
mod tests {
    use super::*;
    use crate::allocation::NrgridAllocation;
    use crate::device::NrgridUe;
    use nrgrid::rrc::RrcState;
    use nrgrid::{Device, Engine};

    /// Only a card's inline port shows two of them, and C cannot open the simulator.
    #[test]
    fn each_flag_for_a_results_way_reaches_its_request() {
        let mut state = RrcState::default();
        state.apply(include_bytes!("../../cli/example/rrc.json")).unwrap();
        let config = state.configuration(&Default::default()).unwrap().ue;
        let ue = NrgridUe(Device::open(Engine::Cpu).unwrap().configure(&config).unwrap(), vec![]);
        for bits in 0..8 {
            let [omit_mask, send_inline, inline_rows] = [1, 2, 4].map(|bit| bits & bit != 0);
            let expected = (!omit_mask, send_inline, inline_rows);

            let blank = unsafe { std::mem::zeroed() };
            let grant = NrgridGrant { ue: &ue, omit_mask, send_inline, inline_rows, ..blank };
            let Ok(own) = (unsafe { request(&grant) }) else { panic!("the grant is malformed") };
            assert_eq!((own.return_mask, own.send_inline, own.inline_rows), expected);

            let own =
                NrgridAllocation { omit_mask, send_inline, inline_rows, ..Default::default() };
            let Ok(own) = crate::place::request(&own) else {
                panic!("the allocation is malformed")
            };
            assert_eq!((own.return_mask, own.send_inline, own.inline_rows), expected);
        }
    }
}

//! Allocations in, without RRC; and out, from a DCI.

use crate::allocation::NrgridAllocation;
use crate::completion::NrgridCompletion;
use crate::direct::NrgridDirect;
use crate::grant::NrgridGrant;
use crate::queue::{NrgridQueue, in_bursts};
use crate::reservation::{NrgridReservation, NrgridSlot};
use crate::status::{Fault, argument, array, given, guard};
use nrgrid::AllocationRequest;
use std::ffi::c_void;

#[inline]
pub(crate) fn request(own: &NrgridAllocation) -> Result<AllocationRequest, Fault> {
    let allocation = own.convert().ok_or_else(|| argument("`reserved` is not 0"))?;
    let mut request = AllocationRequest::new(allocation, own.tag);
    (request.return_mask, request.send_inline) = (!own.omit_mask, own.send_inline);
    request.inline_rows = own.inline_rows;
    Ok(request)
}

/// Works out an allocation around what is reserved in its slot, and calls `each` once, with `rows` or
/// with a refusal. `each` must not use `direct`, change `slot`, throw or jump out.
#[unsafe(no_mangle)]
pub unsafe extern "C" fn nrgrid_place(
    direct: *mut NrgridDirect,
    slot: *const NrgridSlot,
    allocation: *const NrgridAllocation,
    each: Option<unsafe extern "C" fn(context: *mut c_void, completion: *const NrgridCompletion)>,
    context: *mut c_void,
) -> i32 {
    guard(|| {
        let (direct, each) = (given(unsafe { direct.as_mut() }, "direct")?, given(each, "each")?);
        let own = request(given(unsafe { allocation.as_ref() }, "allocation")?)?;
        let mut done = direct.0.place(&given(unsafe { slot.as_ref() }, "slot")?.0, &own.allocation);
        done.tag = own.tag;
        unsafe { each(context, &NrgridCompletion::new(&done)) };
        Ok(0)
    })
}

/// As `nrgrid_submit`, for allocations of one slot. Each has one completion. They may be mixed with
/// grants, and `slot` is free again when the call returns.
#[unsafe(no_mangle)]
pub unsafe extern "C" fn nrgrid_submit_allocations(
    queue: *mut NrgridQueue,
    slot: *const NrgridSlot,
    allocations: *const NrgridAllocation,
    count: usize,
) -> i32 {
    guard(|| {
        let (queue, slot) =
            (given(unsafe { queue.as_mut() }, "queue")?, given(unsafe { slot.as_ref() }, "slot")?);
        let all = unsafe { array(allocations, count, "allocations") }?;
        in_bursts(all, request, |burst| queue.0.submit_allocations(&slot.0, burst))
    })
}

/// What a grant resolves to, as a MAC hands it to an L1. It calls `each` for every occasion, with its
/// allocation and the `count` reservations around it, and returns how often. A refusal ends them, and
/// comes with neither. It runs the model on any device, and allocates.
#[unsafe(no_mangle)]
pub unsafe extern "C" fn nrgrid_allocations(
    grant: *const NrgridGrant,
    each: Option<
        unsafe extern "C" fn(
            context: *mut c_void,
            refusal: u8,
            allocation: *const NrgridAllocation,
            reservations: *const NrgridReservation,
            count: usize,
        ),
    >,
    context: *mut c_void,
) -> i32 {
    guard(|| {
        let (own, each) = (given(unsafe { grant.as_ref() }, "grant")?, given(each, "each")?);
        let (ue, grant) = unsafe { own.convert() }?;
        let occasions = ue.0.allocations(&grant);
        for occasion in &occasions {
            match occasion {
                Ok((allocation, around)) => {
                    let around = Vec::from_iter(around.iter().map(NrgridReservation::new));
                    let allocation = NrgridAllocation::new(allocation, own.tag);
                    unsafe { each(context, 0, &allocation, around.as_ptr(), around.len()) }
                }
                Err(why) => unsafe {
                    each(context, *why as u8, std::ptr::null(), std::ptr::null(), 0)
                },
            }
        }
        Ok(occasions.len() as i32)
    })
}

//! The reader, with the model behind it. Expected values are worked out from the clauses named.

mod damage;
mod downlink;
mod uplink;
mod write;

use nrgrid_config::{Crb, Scs};
use nrgrid_fapi::{Cell, FapiError, Pdu, Tti, messages};
use nrgrid_grant::Refusal;
use nrgrid_grant::allocation::{Allocation, Block, Ptrs};
use nrgrid_model::Resolved;
use nrgrid_pack::Reservations;

type Placed = (Pdu, Result<Resolved, Refusal>);

/// Every PDSCH and PUSCH in `bytes`, with its result.
fn read(bytes: &[u8], mut cell: Cell) -> Result<Vec<Placed>, FapiError> {
    let (mut slot, mut all) = (Reservations::new(), Vec::new());
    for message in messages(bytes) {
        let message = message?;
        cell.configure(&message)?;
        let Some(tti) = Tti::new(&message)? else { continue };
        tti.reserve(&cell, &mut slot)?;
        for pdu in tti.pdus(&cell) {
            let pdu = pdu?;
            all.push((pdu, nrgrid_model::resolve_allocation(&pdu.allocation, slot.iter())));
        }
    }
    Ok(all)
}

fn only(bytes: &[u8]) -> (Pdu, Resolved) {
    let [(pdu, result)] = <[_; 1]>::try_from(read(bytes, Cell::default()).unwrap()).unwrap();
    (pdu, result.unwrap())
}

/// 51 RBs at 30 kHz in all 14 symbols, of which 13 have data.
fn plain(uplink: bool) -> Allocation {
    let mut own = Allocation::new(Scs::Khz30, Crb(0), 51, Block::new(2, 616, 4224));
    (own.uplink, own.rnti, own.scrambling_id, own.dmrs.identity) =
        (uplink, 0x4601, Some(1), Some(1));
    own
}

/// A PT-RS on port 0, by its densities in time and frequency.
fn ptrs(
    (time_density, frequency_density): (u8, u8),
    re_offset: u8,
    second_port: Option<u8>,
) -> Ptrs {
    Ptrs::Subcarriers {
        time_density,
        frequency_density,
        re_offset,
        port: 0,
        second_port,
        epre_ratio: 0,
    }
}

//! Grants and their results. Internal: the `nrgrid` crate exports the types.

mod active_sets;
pub mod allocation;
mod check;
mod coding;
mod fdra;
mod grant;
mod identities;
mod lookup;
mod occasion;
mod order;
mod prb_set;
mod reservation;
mod uci;
mod usual;
mod warnings;

pub use active_sets::{ActiveSets, SemiPersistentSet, SetChange};
pub use coding::{CodeBlockGroups, DmrsSequence, Ldpc};
pub use grant::{Grant, InitialTransmission, Pdcch, TransportBlock};
pub use identities::{Addressee, Identities};
pub use nrgrid_tables::codes::{DciFormat, Refusal, RntiType, Warning};
pub use occasion::{Codeword, Hops, Occasion};
pub use order::Interleaver;
pub use prb_set::PrbSet;
pub use reservation::{CrbSet, Reservation, ReservationError};
pub use uci::{Comb, Spread, Uci, UciBits, UciUse};
pub use warnings::Warnings;

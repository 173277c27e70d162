//! Grants and their results. Internal: the `nrgrid` crate exports the types.

mod active_sets;
mod fdra;
mod grant;
mod identities;
mod occasion;

pub use active_sets::{ActiveSets, SemiPersistentSet, SetChange};
pub use grant::{Grant, InitialTransmission, Pdcch, TransportBlock};
pub use identities::{Addressee, Identities};
pub use nrgrid_tables::codes::{DciFormat, Refusal, RntiType, Warning};
pub use occasion::{Codeword, Hops, Occasion, PrbSet, Warnings};

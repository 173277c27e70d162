//! Typed values to and from the card's ABI: contexts when RRC changes, and descriptors and results
//! for each grant. Internal: the supported API is the `nrgrid` crate.

mod bits;
mod cell;
mod coding;
mod control;
mod descriptor;
mod patterns;
mod placement;
mod profile;
mod reports;
mod reservations;
mod result;
mod rules;
mod shapes;
mod slot_rules;

pub use cell::cell;
pub use descriptor::{Form, block_fields, descriptor, extension, is_plain, write_descriptor};
pub use placement::write_placement;
pub use profile::profile;
pub use reservations::{Reservations, Stamp};
pub use result::occasion;

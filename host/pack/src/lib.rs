//! Typed values to and from the card's ABI: contexts when RRC changes, and descriptors and results
//! for each grant. Internal: the supported API is the `nrgrid` crate.

mod cell;
mod control;
mod descriptor;
mod patterns;
mod profile;
mod reports;
mod result;
mod rules;

pub use cell::cell;
pub use descriptor::{Form, descriptor, write_descriptor};
pub use profile::profile;
pub use result::occasion;

use nrgrid_abi::layout::{Bitmap, Field};
use nrgrid_config::view::Area;

/// A mask with the given bits set.
fn mask_of(bits: impl IntoIterator<Item = u8>) -> u16 {
    bits.into_iter().fold(0, |mask, bit| mask | 1 << bit)
}

/// Those of `crbs` that lie in `area`, as a bitmap of its PRBs.
fn prb_bitmap(area: Area, crbs: impl IntoIterator<Item = u16>) -> Bitmap {
    let mut bitmap = Bitmap::ZERO;
    let prbs = crbs.into_iter().filter_map(|crb| crb.checked_sub(area.start.0));
    for prb in prbs.filter(|&prb| prb < area.size) {
        bitmap.0[usize::from(prb / 64)] |= 1 << (prb % 64);
    }
    bitmap
}

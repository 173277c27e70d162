//! The card's driver: rings, doorbells and contexts, over any [`Transport`].
//!
//! It moves words and knows nothing of NR. Internal: the supported API is the `nrgrid` crate.

mod bus;
mod card;
mod contexts;
mod queue;
mod transport;

pub use card::Card;
pub use contexts::Binding;
pub use queue::{Finished, Queue};
pub use transport::{DmaBuffer, Transport};

use std::time::Duration;

/// How long the card may make no progress before it counts as hung.
const DEADLINE: Duration = Duration::from_millis(10);

/// A fault of the card, or of what connects it.
#[derive(Debug, thiserror::Error)]
#[non_exhaustive]
pub enum DeviceError {
    /// The registers are not those of an nrgrid core.
    #[error("the device is not an nrgrid core: its identity register reads {0:#010x}")]
    WrongIdentity(u32),
    /// The card's ABI has this major version, which is not the driver's.
    #[error("the card has ABI version {0}, and this driver needs {v}", v = nrgrid_abi::VERSION_MAJOR)]
    WrongVersion(u16),
    /// Memory that the card can reach could not be had.
    #[error("no DMA memory: {0}")]
    Memory(#[source] std::io::Error),
    /// Every resource of the kind named is in use.
    #[error("all of the card's {0} are in use")]
    Exhausted(&'static str),
    /// The card met a bus error while it did what is named.
    #[error("the card met a bus error while {0}")]
    Bus(&'static str),
    /// The card stopped while it did what is named.
    #[error("the card made no progress for {DEADLINE:?} while {0}")]
    Timeout(&'static str),
    /// The card wrote a result that cannot be right, for the reason given.
    #[error("the card wrote a corrupt result: {0}")]
    Corrupt(&'static str),
}

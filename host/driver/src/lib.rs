//! The card's driver: rings, doorbells and contexts, over any [`Transport`].
//!
//! It moves words and knows nothing of NR. Internal: the supported API is the `nrgrid` crate.

mod backlog;
mod bus;
mod card;
mod contexts;
mod counters;
mod finished;
mod health;
mod queue;
mod recovery;
mod rings;
mod seat;
mod transport;
mod watchdog;

pub use backlog::{Backlog, Envelope, Orphan};
pub use card::Card;
pub use contexts::Binding;
pub use counters::Counters;
pub use finished::Finished;
pub use health::{Event, Health};
pub use queue::{Queue, Standing};
pub use transport::{DmaBuffer, Transport, anonymous_memory};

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
    #[error("the card made no progress within the deadline while {0}")]
    Timeout(&'static str),
    /// The card wrote a result that cannot be right, for the reason given.
    #[error("the card wrote a corrupt result: {0}")]
    Corrupt(&'static str),
    /// What is named did not arrive, as a posted write may not.
    #[error("{0} was lost on the bus")]
    Missing(&'static str),
    /// No card can be used, for the reason given, with its remedy.
    #[error("{0}")]
    Unavailable(String),
    /// The card gave a wrong result for the known-answer grant with this number.
    #[error("the card failed its power-on self-test, at known-answer grant {0}")]
    SelfTest(u32),
    /// The card could not be reset.
    #[error("the card could not be reset: {0}")]
    Reset(#[source] std::io::Error),
    /// The card failed and did not recover.
    #[error("the card failed and did not recover")]
    Lost,
}

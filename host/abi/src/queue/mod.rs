//! What moves through a queue: descriptors in; records and completions out.

mod descriptors;
mod results;

pub use descriptors::*;
pub use results::*;

/// The smallest ring, as a power of two. The card fetches up to this many descriptors at once.
pub const MIN_RING_LOG2: u8 = 3;
/// The largest ring, as a power of two.
pub const MAX_RING_LOG2: u8 = 15;

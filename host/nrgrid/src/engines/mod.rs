//! Each engine behind the queue's interface.

pub mod card;
pub mod cpu;
pub mod model;

/// Software queues are as deep as a card's, so that callers meet the same backpressure.
const DEPTH: usize = 256;

//! What a queue counts.

/// What a queue has done.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq)]
#[non_exhaustive]
pub struct Counters {
    /// Grants that were taken.
    pub submitted: u64,
    /// Grants that have had their last completion.
    pub completed: u64,
    /// Completions with a refusal.
    pub refused: u64,
    /// Submissions that met a full queue.
    pub full: u64,
    /// Waits that an interrupt ended.
    pub interrupts: u64,
    /// Waits that timed out although a completion had come.
    pub missed_interrupts: u64,
    /// Restarts after the card was reset.
    pub restarts: u64,
    /// Whether the `cpu` engine has taken over from the card, during a reset or for good. One poll's
    /// completions are all of one engine, and this says which.
    pub failed_over: bool,
    /// Completions that the `cpu` engine has made in the card's place.
    pub stood_in: u64,
}

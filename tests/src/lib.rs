//! What the tests share: constrained-random configurations and grants, and the co-simulation.

pub mod cosim;
pub mod random;
pub mod tally;

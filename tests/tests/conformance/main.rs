//! Clause by clause, with values that are read off the specifications. Each grant runs on the model,
//! the `cpu` engine and the RTL. docs/conformance.md lists the clauses.

mod beams;
mod checker;
mod coding;
mod frequency;
mod groups;
mod mask;
mod signals;
mod time;
mod uplink;

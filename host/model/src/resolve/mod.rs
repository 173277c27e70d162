//! From a DCI and its configuration to an allocation. Nothing here knows of single REs.

mod control;
mod csi_rs;
pub mod dci;
mod dmrs;
mod frequency;
mod lte;
pub mod occasion;
mod patterns;
pub mod pdcch;
pub mod plan;
mod ptrs;
mod read;
pub mod schedule;
mod sequences;
pub mod slot;
mod ssb;
mod steps;
mod tdd;
mod time;
mod transport;
mod uplink;

//! The RTL under Verilator. It sees nothing but its buses, which are modelled here.
//!
//! Internal: the `nrgrid` crate runs it as an engine.

mod board;
mod bus;
mod card;
mod memory;
mod rtl;

pub use board::{Board, Buses, PowerOn};
pub use card::SimCard;
pub use memory::{Iommu, Memory, Tamper};

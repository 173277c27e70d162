//! The 3GPP tables that the model and the RTL share. The generator turns them into ROMs, so a
//! number is written once. Internal: the supported API is the `nrgrid` crate.

pub mod code_set;
pub mod codes;
pub mod csi_rs;
pub mod dmrs;
pub mod enhanced_ports;
pub mod frequency;
pub mod ldpc;
pub mod lte;
pub mod mcs;
pub mod numerology;
pub mod pdcch;
pub mod ports;
pub mod power;
pub mod pusch;
pub mod ssb;
pub mod tbs;
pub mod tdra;
pub mod uci;

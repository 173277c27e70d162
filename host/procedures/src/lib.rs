//! What TS 38.214 leaves to the host, as it spans grants: MAC CEs, beams, CSI triggers, SPS, power
//! and the rules between grants. Internal: the `nrgrid` crate exports the types.

mod beam;
mod check;
mod configured;
mod csi;
mod mac_ce;
mod power;
mod several;
mod sps;
mod time;
mod tracker;
mod unified;

pub use beam::{Beam, BeamRule};
pub use check::{Checker, Finding, Rule};
pub use configured::{type_1_occasions, type_2_occasions};
pub use csi::{CsiTrigger, TriggeredCsiIm, TriggeredCsiRs};
pub use mac_ce::MacCe;
pub use power::{CsiRsPower, Power};
pub use several::Part;
pub use sps::sps_occasions;
pub use tracker::MacCeTracker;

//! What callers give and get.

use nrgrid_config::{Capabilities, ConfigError, Release, Scs, UeConfig};

/// Why RRC input cannot be used.
#[derive(Clone, Debug, PartialEq, Eq, thiserror::Error)]
#[non_exhaustive]
pub enum RrcError {
    /// The bytes are not an RRC message in a form that is read.
    #[error("{0}")]
    Unreadable(String),
    /// The messages so far lack something; the text says what.
    #[error("{0}")]
    Incomplete(String),
    /// An IE that every grant depends on is invalid, or is not supported.
    #[error(transparent)]
    Invalid(#[from] ConfigError),
}

/// What a configuration depends on and RRC messages do not say.
#[derive(Clone, Debug, Default, PartialEq, Eq)]
#[non_exhaustive]
pub struct Assumptions {
    /// Whose validity rules apply.
    pub release: Release,
    /// What the UE can do.
    pub capabilities: Capabilities,
    /// The half frame of the SSB burst: 0 or 1.
    pub ssb_half_frame: u8,
    /// An SFN that has an SSB burst.
    pub ssb_sfn_offset: u16,
    /// The `ServCellIndex` of the cell. `None` is the PCell, or the PSCell if only that is complete.
    pub serving_cell: Option<u8>,
    /// With SIB1: the physical cell id. It also chooses among the cells of a log.
    pub pci: Option<u16>,
    /// With SIB1: the SSB's subcarrier spacing, where the band has two.
    pub ssb_scs: Option<Scs>,
    /// With SIB1 and a MIB: the top bit of k_SSB, which PBCH carries outside the MIB.
    pub k_ssb_msb: bool,
    /// With SIB1: the NR-ARFCN of the cell's SSB, by which a non-cell-defining one is placed.
    pub ssb_arfcn: Option<u32>,
    /// Without a MIB: k_SSB.
    pub k_ssb: Option<u8>,
    /// Without a MIB: `controlResourceSetZero`.
    pub coreset_zero: Option<u8>,
    /// Without a MIB: `searchSpaceZero`.
    pub search_space_zero: Option<u8>,
    /// Without a MIB: `dmrs-TypeA-Position`. `None` is 2, with a note.
    pub dmrs_type_a_position: Option<u8>,
}

/// A validated configuration.
#[derive(Clone, Debug)]
#[non_exhaustive]
pub struct Configuration {
    /// The configuration. Its `faults` are the parts that it lacks.
    pub ue: UeConfig,
    /// What was assumed or tolerated on the way, for a person to read.
    pub notes: Vec<String>,
    /// Why `ue` has no uplink although the messages have one. The downlink does not depend on it.
    pub uplink_fault: Option<ConfigError>,
}

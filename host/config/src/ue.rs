//! The root of a configuration: one UE on one serving cell.

use crate::{Bwp, Cell, LteCrs, RateMatchPattern, TddSlot};

/// Whose validity rules apply.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq, PartialOrd, Ord)]
#[non_exhaustive]
pub enum Release {
    /// Release 15.
    R15,
    /// Release 16.
    R16,
    /// Release 17.
    #[default]
    R17,
}

/// Everything that shapes one UE's PDSCH on one serving cell.
#[derive(Clone, Debug, PartialEq, Eq)]
#[non_exhaustive]
pub struct UeConfig {
    /// The cell's common configuration.
    pub cell: Cell,
    /// The downlink BWPs. Id 0, the initial one, has to be among them.
    pub bwps: Vec<Bwp>,
    /// `firstActiveDownlinkBWP-Id`.
    pub first_active_bwp: u8,
    /// `newUE-Identity`.
    pub c_rnti: Option<u16>,
    /// `cs-RNTI`.
    pub cs_rnti: Option<u16>,
    /// `mcs-C-RNTI`.
    pub mcs_c_rnti: Option<u16>,
    /// `xOverhead`, in REs: 0, 6, 12 or 18.
    pub x_overhead: u8,
    /// The `rateMatchPatternToAddModList` of `ServingCellConfig`.
    pub patterns: Vec<RateMatchPattern>,
    /// The dedicated `lte-CRS-ToMatchAround`, or `lte-CRS-PatternList1`.
    pub lte_crs: Vec<LteCrs>,
    /// `lte-CRS-PatternList2`.
    pub lte_crs_list2: Vec<LteCrs>,
    /// `crs-RateMatch-PerCORESETPoolIndex`: the scheduling CORESET's pool picks one list.
    pub crs_per_coreset_pool: bool,
    /// `tdd-UL-DL-ConfigurationDedicated`.
    pub tdd_slots: Vec<TddSlot>,
    /// Whose validity rules apply.
    pub release: Release,
    /// The UE capability `additionalDMRS-DL-Alt`.
    pub additional_dmrs_dl_alt: bool,
}

impl UeConfig {
    /// A UE with only the initial BWP.
    pub fn new(cell: Cell, initial_bwp: Bwp) -> Self {
        Self {
            cell,
            bwps: vec![initial_bwp],
            first_active_bwp: 0,
            c_rnti: None,
            cs_rnti: None,
            mcs_c_rnti: None,
            x_overhead: 0,
            patterns: Vec::new(),
            lte_crs: Vec::new(),
            lte_crs_list2: Vec::new(),
            crs_per_coreset_pool: false,
            tdd_slots: Vec::new(),
            release: Release::default(),
            additional_dmrs_dl_alt: false,
        }
    }

    /// The BWP with this id; with `None`, the first active one.
    pub fn bwp(&self, id: Option<u8>) -> Option<&Bwp> {
        self.bwps.iter().find(|bwp| bwp.id == id.unwrap_or(self.first_active_bwp))
    }
}

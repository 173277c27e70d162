//! What `nrgrid::rrc` had in the releases.

use super::names::*;

const _: () = {
    implements!(Assumptions: Clone + Debug + Default + Eq + PartialEq + Send + Sync);
    fields!(Assumptions {
        release: Release,
        capabilities: Capabilities,
        ssb_half_frame: u8,
        ssb_sfn_offset: u16,
        serving_cell: Option<u8>,
        pci: Option<u16>,
        ssb_scs: Option<Scs>,
        k_ssb_msb: bool,
        ssb_arfcn: Option<u32>,
        k_ssb: Option<u8>,
        coreset_zero: Option<u8>,
        search_space_zero: Option<u8>,
        dmrs_type_a_position: Option<u8>,
    });
};

const _: () = {
    implements!(Configuration: Clone + Debug + Send + Sync);
    fields!(Configuration { ue: UeConfig, notes: Vec<String>, uplink_fault: Option<ConfigError> });
};

const _: () = {
    implements!(RrcError: Clone + Debug + Display + Eq + From<ConfigError> + PartialEq + Send + Sync + std::error::Error);
    const _: fn(String) -> RrcError = RrcError::Unreadable;
    const _: fn(String) -> RrcError = RrcError::Incomplete;
    const _: fn(ConfigError) -> RrcError = RrcError::Invalid;
};

const _: () = {
    implements!(RrcState: Clone + Debug + Default + Send + Sync);
    fn for_rnti(rnti: u16) -> RrcState {
        RrcState::for_rnti(rnti)
    }
    fn apply(own: &mut RrcState, bytes: &[u8]) -> Result<&'static str, RrcError> {
        RrcState::apply(own, bytes)
    }
    fn read(own: &mut RrcState, name: &str, source: impl std::io::Read) -> Result<(), RrcError> {
        RrcState::read(own, name, source)
    }
    fn configuration(own: &RrcState, assumptions: &Assumptions) -> Result<Configuration, RrcError> {
        RrcState::configuration(own, assumptions)
    }
    fn sources(own: &RrcState, assumptions: &Assumptions) -> Vec<String> {
        RrcState::sources(own, assumptions)
    }
};

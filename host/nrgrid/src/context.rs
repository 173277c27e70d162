//! One view of one BWP, ready for every engine.

use nrgrid_abi::WORD_BYTES;
use nrgrid_config::DefaultSpaces;
use nrgrid_cpu::{Cell, Profile, Usual, UsualJob};
use nrgrid_driver::Binding;
use nrgrid_grant::{DciFormat, Grant, RntiType};
use std::sync::Arc;

/// UEs with equal ones share it. What a submission reads comes first.
#[repr(C, align(64))]
pub(crate) struct Context {
    pub default_search_spaces: DefaultSpaces,
    /// Its ids on the card, which the binding keeps loaded.
    pub ids: Option<(u8, u16)>,
    pub max_occasions: u8,
    pub cell: Arc<Cell>,
    pub usual: Option<Usual>,
    pub profile: Profile,
    pub _binding: Option<Binding>,
}

impl Context {
    /// Starts to bring in what a grant that is not usual reads of it first.
    #[inline]
    pub fn prefetch(&self) {
        for offset in (0..Profile::MOST_READ).step_by(WORD_BYTES) {
            nrgrid_abi::prefetch(std::ptr::from_ref(&self.profile).wrapping_byte_add(offset));
        }
    }

    /// The same for one that is.
    #[inline(always)]
    pub fn prefetch_usual(&self, grant: &Grant) {
        if let Some(usual) = &self.usual {
            usual.prefetch(&self.profile, grant);
        }
    }

    /// A usual grant as the `cpu` engine's short way takes it, if that may.
    #[inline(always)]
    pub fn usual<'a>(&'a self, grant: &'a Grant, c_rnti: u16) -> Option<UsualJob<'a>> {
        let Self { cell, profile, usual, default_search_spaces: spaces, .. } = self;
        let search_space =
            grant.search_space.unwrap_or(spaces.get(DciFormat::Dl1_1, RntiType::C, false));
        let rnti = grant.rnti.unwrap_or(c_rnti);
        Some(UsualJob { cell, profile, usual: usual.as_ref()?, grant, rnti, search_space })
    }
}

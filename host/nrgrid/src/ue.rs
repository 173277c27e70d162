//! The handle of a UE.

use crate::context::Context;
use crate::loaded::Loaded;
use nrgrid_config::UeConfig;
use nrgrid_config::view::Kind;
use nrgrid_cpu::UsualJob;
use nrgrid_grant::allocation::Allocation;
use nrgrid_grant::{Grant, Refusal, Reservation};
use std::fmt;
use std::sync::Arc;

/// One UE's configuration on a device. It never changes. Clones share it.
#[derive(Clone)]
pub struct Ue {
    pub(crate) loaded: Arc<Loaded>,
    /// What most grants need of that. The caller has the handle in its cache, and the rest seldom.
    first_unicast: Option<Arc<Context>>,
    device: usize,
    c_rnti: u16,
}

impl Ue {
    pub(crate) fn new(loaded: Arc<Loaded>) -> Self {
        let first = &loaded.contexts[Kind::Unicast as usize][0];
        Self {
            first_unicast: first.clone().filter(|_| !loaded.has_faults),
            device: Arc::as_ptr(&loaded.device).addr(),
            c_rnti: loaded.identities.c_rnti(),
            loaded,
        }
    }

    /// The configuration.
    pub fn config(&self) -> &UeConfig {
        &self.loaded.config
    }

    /// What a grant resolves to, as a MAC hands it to an L1: the allocation of each occasion, and
    /// what is reserved around it. A refusal ends them. It runs the model's first half on any
    /// device, and allocates.
    pub fn allocations(
        &self,
        grant: &Grant,
    ) -> Vec<Result<(Allocation, Vec<Reservation>), Refusal>> {
        nrgrid_model::allocations(self.config(), grant)
    }

    /// Whether it was configured on the device that has this identity.
    #[inline]
    pub(crate) fn is_on(&self, device: &Arc<()>) -> bool {
        self.device == Arc::as_ptr(device).addr()
    }

    /// Starts to bring in what a submission reads and writes.
    #[inline]
    pub(crate) fn prefetch(&self) {
        let loaded = Arc::as_ptr(&self.loaded);
        // The reference counts lie before it.
        nrgrid_abi::prefetch(loaded.wrapping_byte_sub(2 * size_of::<usize>()));
        nrgrid_abi::prefetch(loaded.wrapping_byte_add(std::mem::offset_of!(Loaded, contexts)));
        if let Some(context) = &self.first_unicast {
            nrgrid_abi::prefetch(Arc::as_ptr(context));
        }
    }

    /// [`Loaded::usual`], mostly from the handle alone.
    #[inline(always)]
    pub(crate) fn usual<'a>(&'a self, grant: &'a Grant) -> Option<UsualJob<'a>> {
        if !grant.is_usual() {
            return None;
        }
        let context = match &self.first_unicast {
            Some(first) if grant.bwp.is_none() => first,
            _ => self.loaded.unicast(grant)?,
        };
        context.prefetch_usual(grant);
        context.usual(grant, self.c_rnti)
    }
}

impl fmt::Debug for Ue {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        f.debug_struct("Ue").field("c_rnti", &self.config().c_rnti).finish_non_exhaustive()
    }
}

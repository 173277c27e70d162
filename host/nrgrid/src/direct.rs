//! Grants that are worked out in the call, without a queue.

use crate::context::Context;
use crate::engines::model;
use crate::state::State;
use crate::{Completion, Error, Grant, Occasion, Ue};
use nrgrid_abi::layout::Field;
use nrgrid_abi::queue::{Descriptor, Extension, Placement};
use nrgrid_config::Prb;
use nrgrid_cpu::{Given, Job, Resolver};
use nrgrid_grant::allocation::Allocation;
use nrgrid_pack::{Reservations, Stamp};
use nrgrid_shapes::RowBuffer;
use std::sync::Arc;

/// Works out grants on the caller's thread, and gives their masks as [`Rows`](crate::Rows). It is
/// the fastest way for a caller that uses the results where it is.
///
/// It belongs to one thread at a time, and neither allocates nor locks. On a card's device it runs
/// the `cpu` engine; on the model's it runs the model, which does allocate.
///
/// ```
/// # use nrgrid::config::*;
/// # use nrgrid::*;
/// # let mut bwp = Bwp::new(0, Scs::Khz15, Crb(0), 52);
/// # bwp.coresets.push(Coreset::new(1, 0xff, 2));
/// # bwp.search_spaces.push(SearchSpace::ue_specific(1, 1));
/// # let config = UeConfig::new(Cell::new(1, Carrier::new(Scs::Khz15, Crb(0), 52)), bwp);
/// let device = Device::open(Engine::Cpu)?;
/// let (ue, mut direct) = (device.configure(&config)?, device.direct());
/// let mut grant = Grant::new(DciFormat::Dl1_1, 0, 1);
/// grant.fdra = grant.fdra_for(&config, 4, 2).unwrap();
/// let count = direct.resolve(&ue, &grant, |completion| {
///     let rows = completion.rows.unwrap();
///     // Symbol 2 has DM-RS on the even subcarriers.
///     assert_eq!((rows.prbs(), rows.row(2), rows.row(3)), (4..6, &[0xaaaaaa][..], &[0xffffff][..]));
/// })?;
/// assert_eq!(count, 1);
/// # Ok::<(), Error>(())
/// ```
pub struct Direct {
    device: Arc<State>,
    resolver: Resolver,
    descriptor: Descriptor,
    extension: Extension,
    placement: Placement,
    /// The reservations that the resolver has.
    slot: Option<Stamp>,
    /// The model's rows.
    rows: Option<Box<RowBuffer>>,
    numbers: Occasion,
}

impl Direct {
    pub(crate) fn new(device: Arc<State>) -> Self {
        let resolver = Resolver::new(device.simd).expect("the device has checked the processor");
        Self {
            device,
            resolver,
            descriptor: Descriptor::ZERO,
            extension: Extension::ZERO,
            placement: Placement::ZERO,
            slot: None,
            rows: None,
            numbers: Occasion::default(),
        }
    }

    /// Calls `each` for every occasion of a grant, or once for its refusal, and returns how often.
    /// The completions have `rows` in place of `mask`, and a tag of 0.
    #[inline]
    pub fn resolve(
        &mut self,
        ue: &Ue,
        grant: &Grant,
        mut each: impl FnMut(&Completion),
    ) -> Result<usize, Error> {
        if !ue.is_on(&self.device.identity) {
            return Err(Error::ForeignUe);
        }
        let Self { resolver, numbers, .. } = self;
        if ue.usual(grant).is_some_and(|job| resolver.resolve_usual_rows(&job, numbers)) {
            let (result, rows) = (Ok(&*numbers), Some(resolver.rows(numbers)));
            each(&Completion { tag: 0, last: true, result, mask: None, rows });
            return Ok(1);
        }
        Ok(self.resolve_any(ue, grant, &mut each))
    }

    fn resolve_any(&mut self, ue: &Ue, grant: &Grant, each: &mut dyn FnMut(&Completion)) -> usize {
        if self.device.is_model {
            return self.with_model(ue, grant, each);
        }
        let (Self { resolver, descriptor, extension, numbers, .. }, mut index) = (self, 0);
        let context = ue.loaded.describe(grant, descriptor);
        if let Some(own) = nrgrid_pack::extension(grant) {
            *extension = own;
        }
        loop {
            let outcome = context.and_then(|Context { cell, profile, .. }| {
                resolver.resolve_rows(
                    &Job { cell, profile, dci: descriptor, extension, index },
                    numbers,
                )
            });
            let last = outcome.unwrap_or(true);
            let result = outcome.map(|_| &*numbers);
            let rows = result.ok().map(|numbers| resolver.rows(numbers));
            each(&Completion { tag: 0, last, result, mask: None, rows });
            index += 1;
            if last {
                return index.into();
            }
        }
    }

    /// Works out an allocation around what is reserved in its slot. It needs no [`Ue`].
    #[inline]
    pub fn place(&mut self, slot: &Reservations, allocation: &Allocation) -> Completion<'_> {
        let outcome = if self.device.is_model {
            self.place_with_model(slot, allocation)
        } else {
            let Self { resolver, placement, extension, numbers, .. } = self;
            if self.slot.replace(slot.stamp()) != Some(slot.stamp()) {
                resolver.set_slot(slot.rules().iter().copied());
            }
            nrgrid_pack::write_placement((placement, extension), allocation, slot);
            resolver.place_rows(&Given { placement, extension }, numbers).map(drop)
        };
        let result = outcome.map(|()| &self.numbers);
        let rows = result.ok().map(|numbers| match &self.rows {
            Some(buffer) => buffer.rows(numbers),
            None => self.resolver.rows(numbers),
        });
        Completion { tag: 0, last: true, result, mask: None, rows }
    }

    #[cold]
    fn place_with_model(
        &mut self,
        slot: &Reservations,
        allocation: &Allocation,
    ) -> Result<(), crate::Refusal> {
        let resolved = nrgrid_model::resolve_allocation(allocation, slot.iter())?;
        let buffer =
            self.rows.insert(RowBuffer::new(self.device.simd).expect("the device has checked it"));
        buffer.set_from_beats(&resolved.occasion, Prb(0), &model::beats(&resolved));
        self.numbers = resolved.occasion;
        Ok(())
    }

    #[cold]
    fn with_model(&self, ue: &Ue, grant: &Grant, each: &mut dyn FnMut(&Completion)) -> usize {
        let mut buffer = RowBuffer::new(self.device.simd).expect("the device has checked it");
        let results = nrgrid_model::resolve(ue.config(), grant);
        for (index, own) in results.iter().enumerate() {
            if let Ok(resolved) = own {
                buffer.set_from_beats(&resolved.occasion, Prb(0), &model::beats(resolved));
            }
            let result = own.as_ref().map(|resolved| &resolved.occasion).map_err(|&why| why);
            let rows = result.ok().map(|occasion| buffer.rows(occasion));
            each(&Completion {
                tag: 0,
                last: index + 1 == results.len(),
                result,
                mask: None,
                rows,
            });
        }
        results.len()
    }
}

impl std::fmt::Debug for Direct {
    fn fmt(&self, f: &mut std::fmt::Formatter<'_>) -> std::fmt::Result {
        f.debug_struct("Direct").finish_non_exhaustive()
    }
}

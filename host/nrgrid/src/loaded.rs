//! A UE on a device: its contexts, and which of them a grant takes.

use crate::context::Context;
use nrgrid_config::view::Kind;
use nrgrid_config::{UeConfig, Variant};
use nrgrid_cpu::UsualJob;
use nrgrid_grant::{Grant, Identities, Refusal};
use nrgrid_pack::Form;
use std::sync::Arc;

/// BWP ids run from 0 to 4. The place after them is for a grant that names none.
pub(crate) const PLACES: usize = 6;

/// What a grant in flight holds on to. An allocation has no UE.
pub(crate) type Kept = Option<(Arc<Loaded>, Place)>;

/// What a unicast grant reads comes first, beside the reference count.
#[repr(C)]
pub(crate) struct Loaded {
    /// It keeps the address by which a handle knows its device.
    pub device: Arc<()>,
    pub identities: Identities,
    pub has_faults: bool,
    pub config: Box<UeConfig>,
    /// By kind of view, and by BWP: the first active one, then by id. The model has none.
    pub contexts: [[Option<Arc<Context>>; PLACES]; Kind::ALL.len()],
    /// Those of DCI 0_2 and of configured grants, each with the id of its uplink BWP.
    pub variants: Vec<(u8, Variant, Arc<Context>)>,
}

impl Loaded {
    /// A grant that `is_usual` as the `cpu` engine's short way takes it, if that may.
    #[inline(always)]
    pub fn usual<'a>(&'a self, grant: &'a Grant) -> Option<UsualJob<'a>> {
        self.unicast(grant)?.usual(grant, self.identities.c_rnti())
    }

    #[inline(always)]
    pub fn unicast(&self, grant: &Grant) -> Option<&Context> {
        let by_bwp = &self.contexts[Kind::Unicast as usize];
        let context = by_bwp.get(grant.bwp.map_or(0, |id| usize::from(id) + 1))?.as_deref();
        context.filter(|_| !self.is_in_doubt(grant))
    }

    /// Whether a fault of the configuration bears on a grant.
    #[inline(always)]
    fn is_in_doubt(&self, grant: &Grant) -> bool {
        self.has_faults && nrgrid_model::fault_of(&self.config, grant).is_some()
    }

    #[inline]
    pub fn place(&self, grant: &Grant) -> Place {
        if self.is_in_doubt(grant) {
            return Place::Refused(Refusal::Configuration);
        }
        if let Some(place) = grant.may_vary().then(|| self.varied_place(grant)).flatten() {
            return place;
        }
        Place::View(
            Kind::of(grant.format, grant.rnti_type),
            grant.bwp.map_or(0, |id| id.min(PLACES as u8) + 1),
        )
    }

    /// The place of an uplink grant that may have a context of its own. Without one, the plain
    /// context refuses it.
    #[inline(never)]
    fn varied_place(&self, grant: &Grant) -> Option<Place> {
        let variant = grant.variant(&self.config).ok()?;
        let id = self.config.uplink.as_ref()?.bwp(grant.bwp)?.id;
        let index = self.variants.iter().position(|own| (own.0, own.1) == (id, variant))?;
        Some(Place::Varied(index as u16))
    }

    /// The context at a place. A BWP that lacks a view has its unicast one there, which refuses the
    /// format.
    #[inline]
    pub fn context(&self, place: Place) -> Result<&Context, Refusal> {
        let (kind, bwp) = match place {
            Place::View(kind, bwp) => (kind, bwp),
            Place::Varied(index) => return Ok(&self.variants[usize::from(index)].2),
            Place::Refused(refusal) => return Err(refusal),
        };
        let of = |kind: Kind| self.contexts[kind as usize].get(usize::from(bwp))?.as_deref();
        of(kind)
            .or_else(|| of(Kind::Unicast).filter(|_| kind != Kind::Uplink))
            .ok_or(Refusal::UnknownBwp)
    }

    /// Writes a grant's descriptor, but for its tag, context ids and outputs.
    #[inline(always)]
    pub fn write_descriptor(&self, grant: &Grant, out: &mut impl Form, context: Option<&Context>) {
        let search_space = context.map_or(0, |context| {
            context.default_search_spaces.get(grant.format, grant.rnti_type, grant.si_indicator)
        });
        let addressee = self.identities.for_grant(&self.config, grant);
        nrgrid_pack::write_descriptor(out, grant, addressee, search_space);
    }

    /// The same, and finds its context.
    #[inline(always)]
    pub fn describe(&self, grant: &Grant, out: &mut impl Form) -> Result<&Context, Refusal> {
        let context = self.context(self.place(grant));
        self.write_descriptor(grant, out, context.ok());
        context
    }
}

/// Where a UE has a grant's context.
#[derive(Clone, Copy)]
pub(crate) enum Place {
    /// In `contexts`.
    View(Kind, u8),
    /// In `variants`.
    Varied(u16),
    /// No context is here, so every engine refuses the grant.
    Refused(Refusal),
}

impl Place {
    /// Why the host keeps the grant from its context, if it does.
    #[inline]
    pub(crate) fn refusal(self) -> Option<Refusal> {
        if let Self::Refused(refusal) = self { Some(refusal) } else { None }
    }
}

//! What a device's handles share, and how a UE is loaded into it.

use crate::context::Context;
use crate::loaded::{Loaded, PLACES};
use crate::{DeviceError, Error, Ue};
use crossbeam::queue::ArrayQueue;
use nrgrid_abi::Word;
use nrgrid_config::view::{Kind, View};
use nrgrid_config::{DefaultSpaces, UeConfig};
use nrgrid_cpu::{Cell, Profile, RateMatching, Simd, Usual};
use nrgrid_driver::{Binding, Card};
use nrgrid_grant::Identities;
use std::collections::HashMap;
use std::hash::Hash;
use std::mem::MaybeUninit;
use std::sync::{Arc, Mutex, Weak};

/// So many UEs get their memory at a time.
const NEIGHBOURS: usize = 128;

pub(crate) struct State {
    pub is_model: bool,
    pub card: Option<Arc<Card>>,
    pub failover: bool,
    pub simd: Simd,
    /// Each of its UEs holds this too, so no later device has its address.
    pub identity: Arc<()>,
    pub contexts: Mutex<Contexts>,
    /// UEs whose last grant has completed, on their way from a queue's thread to be freed.
    pub retired: ArrayQueue<Arc<Loaded>>,
}

impl State {
    /// Drops a grant's hold on its UE. The last one is left to the next `Device::configure`.
    #[inline]
    pub fn release(&self, ue: Arc<Loaded>) {
        if Arc::strong_count(&ue) == 1 {
            _ = self.retired.push(ue);
        }
    }
}

/// The images of a cell context and a profile, and the default search spaces.
type ViewKey = ([Vec<Word>; 2], DefaultSpaces);

/// The contexts of a device, by their images.
#[derive(Default)]
pub(crate) struct Contexts {
    cells: HashMap<Vec<Word>, Weak<Cell>>,
    rate_matchings: HashMap<(u16, Vec<Word>), Weak<RateMatching>>,
    views: HashMap<ViewKey, Weak<Context>>,
    /// Memory for the next UEs.
    spare: Vec<Arc<MaybeUninit<Loaded>>>,
}

/// Forgets what no UE holds, as often as the map would grow.
fn insert<K: Hash + Eq, V>(map: &mut HashMap<K, Weak<V>>, key: K, value: V) -> Arc<V> {
    if map.len() == map.capacity() {
        map.retain(|_, value| value.strong_count() > 0);
    }
    let value = Arc::new(value);
    map.insert(key, Arc::downgrade(&value));
    value
}

/// The value of a key, which is made unless a UE holds it.
fn shared<K: Hash + Eq, V>(
    map: &mut HashMap<K, Weak<V>>,
    key: K,
    make: impl FnOnce() -> V,
) -> Arc<V> {
    map.get(&key).and_then(Weak::upgrade).unwrap_or_else(|| insert(map, key, make()))
}

impl Contexts {
    /// UEs that are allocated together share pages. Between their configurations each would have
    /// its own, and every submission would miss the TLB.
    fn house(&mut self, ue: Loaded) -> Arc<Loaded> {
        if self.spare.is_empty() {
            self.spare.resize_with(NEIGHBOURS, Arc::new_uninit);
        }
        let mut memory = self.spare.pop().expect("there are some");
        Arc::get_mut(&mut memory).expect("it was never shared").write(ue);
        // SAFETY: it has just been written.
        unsafe { memory.assume_init() }
    }

    fn load(&mut self, device: &State, view: &View) -> Result<Arc<Context>, Error> {
        let default_search_spaces = DefaultSpaces::of(&view.bwp);
        let key = ([nrgrid_pack::cell(view), nrgrid_pack::profile(view)?], default_search_spaces);
        if let Some(known) = self.views.get(&key).and_then(Weak::upgrade) {
            return Ok(known);
        }
        let [cell, profile] = &key.0;
        let binding = match device.card.as_ref().map(|card| card.bind(cell, profile)) {
            Some(Err(DeviceError::Lost)) if device.failover => None,
            outcome => outcome.transpose()?,
        };
        let cell = shared(&mut self.cells, cell.clone(), || Cell::new(cell));
        let reserved = shared(&mut self.rate_matchings, RateMatching::key(profile), || {
            RateMatching::new(profile)
        });
        let profile = Profile::new(profile, reserved);
        let context = Context {
            usual: Usual::new(&cell, &profile),
            cell,
            profile,
            ids: binding.as_ref().map(Binding::ids),
            _binding: binding,
            max_occasions: view.max_occasions(),
            default_search_spaces,
        };
        Ok(insert(&mut self.views, key, context))
    }
}

impl Ue {
    pub(crate) fn load(
        device: &State,
        known: &mut Contexts,
        config: &UeConfig,
    ) -> Result<Self, Error> {
        let mut contexts: [[Option<Arc<Context>>; PLACES]; Kind::ALL.len()] = Default::default();
        for (kind, by_bwp) in Kind::ALL.into_iter().zip(&mut contexts).filter(|_| !device.is_model)
        {
            for id in 0..PLACES as u8 - 1 {
                let view = View::new(config, Some(id), kind).ok();
                by_bwp[usize::from(id) + 1] =
                    view.map(|view| known.load(device, &view)).transpose()?;
            }
            let uplink = config.uplink.as_ref().filter(|_| kind == Kind::Uplink);
            by_bwp[0] = by_bwp[usize::from(
                uplink.map_or(config.first_active_bwp, |own| own.first_active_bwp),
            ) + 1]
                .clone();
        }
        let mut variants = Vec::new();
        for bwp in config.uplink.iter().flat_map(|own| &own.bwps).filter(|_| !device.is_model) {
            for variant in bwp.variants() {
                let Ok(view) = View::new(config, Some(bwp.id), Kind::Uplink) else { continue };
                variants.push((bwp.id, variant, known.load(device, &view.varied(variant))?));
            }
        }
        let (device, identities) = (device.identity.clone(), Identities::of(config));
        Ok(Self::new(known.house(Loaded {
            device,
            identities,
            has_faults: !config.faults.is_empty(),
            config: Box::new(config.clone()),
            contexts,
            variants,
        })))
    }
}

//! A queue's grants in flight. Their words stay in the descriptor ring until they complete, so they
//! can be submitted again, or given to another engine.
//!
//! The card has no view of the host's place in the completion ring. Instead a grant is taken only
//! when there is room for as many completions as it can have.

use crate::rings::{COMPLETIONS, DESCRIPTORS, Rings};
use nrgrid_abi::Word;
use nrgrid_abi::layout::Field;
use nrgrid_abi::queue::{Descriptor, SLOT_WORDS};
use std::ops::Range;

/// The most grants in flight.
const DEPTH: usize = 256;
/// The most words of slots in flight. The ring also has two for each grant, and a slot for a restart.
const MAX_SLOT_WORDS: usize = DESCRIPTORS - 2 * DEPTH - SLOT_WORDS;

/// What goes with a grant's DCI fields.
#[derive(Clone, Copy)]
pub struct Envelope {
    /// Returned with its results.
    pub tag: u64,
    /// Its cell context and profile. Without any, the card refuses the grant.
    pub ids: Option<(u8, u16)>,
    /// Whether the host gets the mask, whether the inline port gets the result, and whether that
    /// has the mask as rows.
    pub outputs: [bool; 3],
    /// The most completions that it can have.
    pub max_completions: u8,
    /// The occasion of the first.
    pub first_occasion: u8,
}

/// A grant that the card is not going to finish.
pub struct Orphan<'a, T> {
    /// Its words of the ring, after those of a slot that it may need. The descriptor is the last.
    pub words: &'a mut dyn Iterator<Item = Word>,
    /// What it was pushed with.
    pub tag: u64,
    /// What it kept.
    pub kept: T,
    /// The completions that it has had.
    pub delivered: u8,
    /// Its mask was to go to the inline port alone.
    pub is_inline_only: bool,
}

#[derive(Default)]
pub(crate) struct Pending<T> {
    pub tag: u64,
    pub kept: T,
    /// The place of its descriptor, and its words with those before that.
    pub sequence_number: u16,
    words: u16,
    /// How many of those, from the first, are a new slot's.
    slot_words: u8,
    pub first_occasion: u8,
    pub max_completions: u8,
    pub delivered: u8,
    pub return_mask: bool,
    send_inline: bool,
    pub names_contexts: bool,
}

/// A ring of grants. Each is written and read in its place, as a copy would stall on its own stores.
pub(crate) struct InFlight<T> {
    grants: Box<[Pending<T>; DEPTH]>,
    places: Range<usize>,
}

impl<T> InFlight<T> {
    #[inline]
    pub fn oldest(&mut self) -> Option<&mut Pending<T>> {
        (!self.places.is_empty()).then(|| &mut self.grants[self.places.start % DEPTH])
    }
}

fn words_of(rings: &Rings, last: u16, count: u16) -> impl Iterator<Item = Word> {
    (0..count).rev().map(move |back| rings.word(last.wrapping_sub(back)))
}

/// The grants that have not had their last completion, the oldest first.
pub struct Backlog<T> {
    pub(crate) rings: Rings,
    pub(crate) pending: InFlight<T>,
    reserved: usize,
    /// The words that belong to the next grant.
    ahead: u16,
    slot_words_ahead: u8,
    slot_words_in_flight: usize,
    /// The latest slot that has left the ring. Grants in flight may read it.
    settled: Vec<Word>,
    /// An orphan has gone since the queue last started, and has taken that slot along.
    has_orphans: bool,
}

impl<T: Default> Backlog<T> {
    pub(crate) fn new(rings: Rings) -> Self {
        Self {
            rings,
            pending: InFlight {
                grants: Box::new(std::array::from_fn(|_| Pending::default())),
                places: 0..0,
            },
            reserved: 0,
            ahead: 0,
            slot_words_ahead: 0,
            slot_words_in_flight: 0,
            settled: Vec::with_capacity(SLOT_WORDS),
            has_orphans: false,
        }
    }

    /// Whether every grant has had its last completion.
    #[inline]
    pub fn is_empty(&self) -> bool {
        self.pending.places.is_empty()
    }

    /// Whether both rings have room for a grant with up to this many completions.
    #[inline]
    pub fn has_room(&self, max_completions: u8) -> bool {
        self.pending.places.end - self.pending.places.start < DEPTH
            && self.reserved + usize::from(max_completions) <= COMPLETIONS
    }

    /// Puts a slot's words before the next grant, if there is room for them.
    pub fn push_slot(&mut self, words: impl ExactSizeIterator<Item = Word>) -> bool {
        let has_room =
            words.len() <= SLOT_WORDS && self.slot_words_in_flight + words.len() <= MAX_SLOT_WORDS;
        if has_room {
            self.slot_words_ahead = words.len() as u8;
            self.slot_words_in_flight += words.len();
            words.for_each(|word| self.push_ahead(word));
        }
        has_room
    }

    /// Puts the extension of the next grant in a ring that has room for that grant.
    #[inline]
    pub fn push_ahead(&mut self, word: Word) {
        *self.rings.push() = word;
        self.ahead += 1;
    }

    /// Puts a descriptor in a ring that has room. `write` fills in all of it, with zeros for the
    /// envelope's fields. What is put in the place that it returns has to keep the contexts loaded.
    #[inline(always)]
    pub fn push(&mut self, envelope: Envelope, write: impl FnOnce(&mut Word)) -> &mut T {
        let Envelope { tag, ids, outputs, max_completions, first_occasion } = envelope;
        let [return_mask, send_inline, inline_rows] = outputs;
        assert!(self.has_room(max_completions));
        let (cell_id, profile_id) = ids.unwrap_or((u8::MAX, u16::MAX));
        let InFlight { grants, places } = &mut self.pending;
        let vacant = &mut grants[places.end % DEPTH];
        vacant.sequence_number = self.rings.pushed;
        vacant.words = 1 + std::mem::take(&mut self.ahead);
        vacant.slot_words = std::mem::take(&mut self.slot_words_ahead);
        (vacant.tag, vacant.names_contexts) = (tag, ids.is_some());
        (vacant.first_occasion, vacant.max_completions, vacant.delivered) =
            (first_occasion, max_completions, 0);
        (vacant.return_mask, vacant.send_inline) = (return_mask, send_inline);
        places.end += 1;
        self.reserved += usize::from(max_completions);

        let own = Descriptor {
            tag: tag as u32,
            cell_id,
            profile_id,
            return_mask,
            send_inline,
            inline_rows,
            ..Field::ZERO
        };
        let word = self.rings.push();
        write(word);
        own.put(word, 0, Descriptor::BITS);
        &mut vacant.kept
    }

    /// Takes the oldest grant out, and returns what it kept.
    #[inline]
    pub(crate) fn retire(&mut self) -> Option<T> {
        let done = self.pending.oldest()?;
        let Pending { sequence_number, words, slot_words, max_completions, .. } = *done;
        let kept = std::mem::take(&mut done.kept);
        self.pending.places.start += 1;
        self.reserved -= usize::from(max_completions);
        if slot_words > 0 {
            self.settle(sequence_number, words, slot_words.into());
        }
        Some(kept)
    }

    #[inline(never)]
    fn settle(&mut self, last: u16, words: u16, slot_words: usize) {
        self.slot_words_in_flight -= slot_words;
        self.settled.clear();
        self.settled.extend(words_of(&self.rings, last, words).take(slot_words));
    }

    /// Gives the oldest grant to `adopt`, and says whether there was one.
    pub(crate) fn surrender(&mut self, adopt: impl FnOnce(Orphan<T>)) -> bool {
        let Some(oldest) = self.pending.oldest() else { return false };
        let Pending { tag, delivered, sequence_number, words, slot_words, .. } = *oldest;
        let is_inline_only = oldest.send_inline && !oldest.return_mask;
        let needs_slot = !std::mem::replace(&mut self.has_orphans, true) && slot_words == 0;
        let Some(kept) = self.retire() else { return false };
        let slot = self.settled.iter().copied().filter(|_| needs_slot);
        let words = &mut slot.chain(words_of(&self.rings, sequence_number, words));
        adopt(Orphan { words, tag, kept, delivered, is_inline_only });
        true
    }

    /// Writes the grants into new rings, and leaves the old ones in their place.
    pub(crate) fn move_to(&mut self, rings: &mut Rings) {
        self.settled.iter().for_each(|word| *rings.push() = *word);
        for place in self.pending.places.clone() {
            let grant = &mut self.pending.grants[place % DEPTH];
            let words = words_of(&self.rings, grant.sequence_number, grant.words);
            words.for_each(|word| *rings.push() = word);
            grant.sequence_number = rings.pushed.wrapping_sub(1);
        }
        std::mem::swap(&mut self.rings, rings);
        self.has_orphans = false;
    }
}

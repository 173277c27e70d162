//! The tables of equal entries that a context is made of.

use crate::layout::{Field, Layout};
use crate::{WORD_BITS, Word};
use std::marker::PhantomData;

/// A table of equal entries in a context.
#[derive(Debug)]
pub struct SectionInfo {
    /// Its name.
    pub name: &'static str,
    /// What it holds.
    pub doc: &'static str,
    /// Its first word within the context.
    pub first_word: usize,
    /// Its length in entries.
    pub entries: usize,
    /// Their layout, whose size is a power of two.
    pub layout: &'static Layout,
    /// Its pages for each [`SHARE_CONTEXTS`](crate::pool::SHARE_CONTEXTS) contexts.
    pub share: usize,
    /// What an error calls those pages.
    pub pages: &'static str,
}

impl SectionInfo {
    /// Its length in words.
    pub const fn words(&self) -> usize {
        (self.entries * self.layout.bits).div_ceil(WORD_BITS)
    }

    /// The word after its last.
    pub const fn end_word(&self) -> usize {
        self.first_word + self.words()
    }
}

/// A section whose entries are of type `T`.
pub struct Section<T>(pub SectionInfo, pub(crate) PhantomData<T>);

impl<T: Field> Section<T> {
    /// Writes an entry into an image whose bits there are clear.
    pub fn store(&self, image: &mut [Word], index: usize, entry: &T) {
        assert!(index < self.0.entries, "{} has no entry {index}", self.0.name);
        entry.put(image[self.0.first_word..].as_flattened_mut(), index * T::BITS, T::BITS);
    }

    /// Reads all its entries of an image.
    pub fn entries(&self, image: &[Word]) -> Vec<T> {
        (0..self.0.entries).map(|index| self.load(image, index)).collect()
    }

    /// Reads an entry of an image.
    #[inline]
    pub fn load(&self, image: &[Word], index: usize) -> T {
        T::get(image[self.0.first_word..].as_flattened(), index * T::BITS, T::BITS)
    }
}

/// Declares the sections of a context at fixed words, each with its share of the pool, and checks
/// that they do not overlap.
macro_rules! sections {
    ($(#[doc = $list_doc:literal])+ $list:ident {
        $($(#[doc = $doc:literal])+ $first:literal $name:ident: [$entry:ty; $entries:expr]
            => $share:literal $pages:literal,)+
    }) => {
        $($(#[doc = $doc])+
        pub const $name: Section<$entry> = Section(
            SectionInfo {
                name: stringify!($name),
                doc: concat!($($doc),+),
                first_word: $first,
                entries: $entries,
                layout: &<$entry>::INFO,
                share: $share,
                pages: concat!("pages for ", $pages),
            },
            std::marker::PhantomData,
        );)+

        $(#[doc = $list_doc])+
        pub const $list: &[&SectionInfo] = &[$(&$name.0),+];

        const _: () = {
            let mut index = 1;
            while index < $list.len() {
                assert!($list[index - 1].end_word() <= $list[index].first_word);
                index += 1;
            }
        };
    };
}
pub(crate) use sections;

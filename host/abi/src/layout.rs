//! Bit layouts that both encode values and describe themselves.

use nrgrid_tables::code_set::CodeSet;

/// A structure of bit fields. The first field starts at bit 0, and what is left over is reserved.
#[derive(Debug)]
pub struct Layout {
    /// The Rust type's name.
    pub name: &'static str,
    /// What it is.
    pub doc: &'static str,
    /// Its size.
    pub bits: usize,
    /// Its fields, from bit 0 upward.
    pub fields: &'static [FieldInfo],
}

/// One field of a [`Layout`].
#[derive(Debug)]
pub struct FieldInfo {
    /// Its name.
    pub name: &'static str,
    /// Its meaning.
    pub doc: &'static str,
    /// The size of one element.
    pub bits: usize,
    /// The number of elements, if it is an array.
    pub count: Option<usize>,
    /// The elements' layout, if they are structures.
    pub layout: Option<&'static Layout>,
    /// The elements' codes, if they are enumerated.
    pub codes: Option<&'static CodeSet>,
}

impl FieldInfo {
    /// The size of the whole field.
    pub const fn total_bits(&self) -> usize {
        match self.count {
            Some(count) => self.bits * count,
            None => self.bits,
        }
    }
}

impl Layout {
    /// The bits that the fields take.
    pub const fn used_bits(&self) -> usize {
        let (mut bits, mut index) = (0, 0);
        while index < self.fields.len() {
            bits += self.fields[index].total_bits();
            index += 1;
        }
        bits
    }
}

/// What a field can be.
pub trait Field: Copy {
    /// All bits clear.
    const ZERO: Self;
    /// The size of one element, unless the declaration gives another.
    const BITS: usize;
    /// The number of elements of an array.
    const COUNT: Option<usize> = None;
    /// The layout of a structure, or of an array's elements.
    const LAYOUT: Option<&'static Layout> = None;

    /// ORs the value into `words` at bit `at`, with `bits` for each element. A number that is too
    /// large becomes the largest that fits.
    fn put(&self, words: &mut [u64], at: usize, bits: usize);
    /// Reads the value back.
    fn get(words: &[u64], at: usize, bits: usize) -> Self;

    /// The value, alone in `N` words.
    #[inline(always)]
    fn encode<const N: usize>(&self) -> [u64; N] {
        let mut words = [0; N];
        self.put(&mut words, 0, Self::BITS);
        words
    }

    /// The value at the start of `words`.
    #[inline(always)]
    fn decode(words: &[u64]) -> Self {
        Self::get(words, 0, Self::BITS)
    }
}

impl Field for u64 {
    const ZERO: Self = 0;
    const BITS: usize = 64;

    #[inline(always)]
    fn put(&self, words: &mut [u64], at: usize, bits: usize) {
        let value = (*self).min(u64::MAX >> (64 - bits));
        words[at / 64] |= value << (at % 64);
        if at % 64 + bits > 64 {
            words[at / 64 + 1] |= value >> (64 - at % 64);
        }
    }

    #[inline(always)]
    fn get(words: &[u64], at: usize, bits: usize) -> Self {
        let high = if at % 64 + bits > 64 { words[at / 64 + 1] << (64 - at % 64) } else { 0 };
        (words[at / 64] >> (at % 64) | high) & u64::MAX >> (64 - bits)
    }
}

macro_rules! narrow_field {
    ($($narrow:ty: $bits:literal, $zero:literal, |$wide:ident| $convert:expr;)+) => {$(
        impl Field for $narrow {
            const ZERO: Self = $zero;
            const BITS: usize = $bits;

            #[inline(always)]
            fn put(&self, words: &mut [u64], at: usize, bits: usize) {
                u64::from(*self).put(words, at, bits);
            }

            #[inline(always)]
            fn get(words: &[u64], at: usize, bits: usize) -> Self {
                let $wide = u64::get(words, at, bits);
                $convert
            }
        }
    )+};
}

narrow_field! {
    bool: 1, false, |wide| wide == 1;
    u8: 8, 0, |wide| wide as u8;
    u16: 16, 0, |wide| wide as u16;
    u32: 32, 0, |wide| wide as u32;
}

impl<T: Field, const N: usize> Field for [T; N] {
    const ZERO: Self = [T::ZERO; N];
    const BITS: usize = T::BITS;
    const COUNT: Option<usize> = Some(N);
    const LAYOUT: Option<&'static Layout> = T::LAYOUT;

    #[inline(always)]
    fn put(&self, words: &mut [u64], at: usize, bits: usize) {
        // Plain loops, here and below: adapters are not always inlined, and then no position is constant.
        for (index, item) in self.iter().enumerate() {
            item.put(words, at + index * bits, bits);
        }
    }

    #[inline(always)]
    fn get(words: &[u64], at: usize, bits: usize) -> Self {
        let mut items = Self::ZERO;
        for (index, item) in items.iter_mut().enumerate() {
            *item = T::get(words, at + index * bits, bits);
        }
        items
    }
}

/// A field of up to 320 bits.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub struct Bitmap(pub [u64; 5]);

impl Field for Bitmap {
    const ZERO: Self = Self([0; 5]);
    const BITS: usize = crate::PRB_BITS;

    #[inline(always)]
    fn put(&self, words: &mut [u64], at: usize, bits: usize) {
        for (start, word) in (0..bits).step_by(64).zip(self.0) {
            word.put(words, at + start, (bits - start).min(64));
        }
    }

    #[inline(always)]
    fn get(words: &[u64], at: usize, bits: usize) -> Self {
        let mut bitmap = Self::ZERO;
        for (index, word) in bitmap.0.iter_mut().enumerate().take(bits.div_ceil(64)) {
            *word = u64::get(words, at + 64 * index, (bits - 64 * index).min(64));
        }
        bitmap
    }
}

/// Declares structures with their bit layouts: `name: type [= bits] [=> codes]`.
macro_rules! layouts {
    ($($(#[doc = $doc:literal])+ $name:ident: $size:literal bits {
        $($(#[doc = $field_doc:literal])+ $field:ident: $type:ty $(= $bits:literal)? $(=> $codes:ty)?,)+
    })+) => {$(
        $(#[doc = $doc])+
        #[derive(Clone, Copy, Debug, PartialEq, Eq)]
        pub struct $name {
            $($(#[doc = $field_doc])+ pub $field: $type,)+
        }

        impl $name {
            /// The layout.
            pub const INFO: $crate::layout::Layout = $crate::layout::Layout {
                name: stringify!($name),
                doc: concat!($($doc),+),
                bits: $size,
                fields: &[$($crate::layout::FieldInfo {
                    name: stringify!($field),
                    doc: concat!($($field_doc),+),
                    bits: [$($bits,)? $(<$codes>::SET.bits,)? <$type as Field>::BITS][0],
                    count: <$type as Field>::COUNT,
                    layout: <$type as Field>::LAYOUT,
                    codes: [$(Some(&<$codes>::SET),)? None][0],
                }),+],
            };
        }

        const _: () = assert!($name::INFO.used_bits() <= $size, "the fields do not fit");

        impl Field for $name {
            const ZERO: Self = Self { $($field: Field::ZERO),+ };
            const BITS: usize = $size;
            const LAYOUT: Option<&'static $crate::layout::Layout> = Some(&Self::INFO);

            #[inline(always)]
            fn put(&self, words: &mut [u64], at: usize, _: usize) {
                let mut cursor = $crate::layout::Cursor::new(&Self::INFO, at);
                $(let (at, bits) = cursor.advance(); self.$field.put(words, at, bits);)+
            }

            #[inline(always)]
            fn get(words: &[u64], at: usize, _: usize) -> Self {
                let mut cursor = $crate::layout::Cursor::new(&Self::INFO, at);
                Self { $($field: { let (at, bits) = cursor.advance(); Field::get(words, at, bits) }),+ }
            }
        }
    )+};
}
pub(crate) use layouts;

/// Steps through the fields of a layout. Inlining makes every position a constant.
pub(crate) struct Cursor {
    fields: &'static [FieldInfo],
    at: usize,
}

impl Cursor {
    #[inline(always)]
    pub fn new(layout: &'static Layout, at: usize) -> Self {
        Self { fields: layout.fields, at }
    }

    /// The next field's position and the size of its elements.
    #[inline(always)]
    pub fn advance(&mut self) -> (usize, usize) {
        let (field, at) = (&self.fields[0], self.at);
        (self.fields, self.at) = (&self.fields[1..], at + field.total_bits());
        (at, field.bits)
    }
}

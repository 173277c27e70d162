//! Enums that describe themselves to the generator.

/// A set of codes, described for the generator.
#[derive(Debug)]
pub struct CodeSet {
    /// The Rust type's name.
    pub name: &'static str,
    /// What the set enumerates.
    pub doc: &'static str,
    /// Its width on the card.
    pub bits: usize,
    /// Variant name, value, stable name and meaning.
    pub codes: &'static [(&'static str, u8, &'static str, &'static str)],
}

/// Declares an enum whose values are also known to the RTL and to the manual.
#[macro_export]
macro_rules! codes {
    ($(#[doc = $doc:literal])+ $name:ident: $bits:literal bits {
        $($(#[doc = $meaning:literal])+ $variant:ident = $code:literal $text:literal,)+
    }) => {
        $(#[doc = $doc])+
        #[derive(Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord, Hash)]
        #[non_exhaustive]
        pub enum $name {
            $($(#[doc = $meaning])+ $variant = $code,)+
        }

        impl $name {
            /// Every value, in the order of their codes.
            pub const ALL: &[Self] = &[$(Self::$variant),+];

            #[doc(hidden)]
            pub const SET: $crate::code_set::CodeSet = $crate::code_set::CodeSet {
                name: stringify!($name),
                doc: concat!($($doc),+),
                bits: $bits,
                codes: &[$((stringify!($variant), $code, $text, concat!($($meaning),+))),+],
            };

            /// The stable name, as the command line reads and prints it.
            pub const fn name(self) -> &'static str {
                match self {
                    $(Self::$variant => $text,)+
                }
            }

            /// What the value means, as a sentence.
            pub fn meaning(self) -> &'static str {
                match self {
                    $(Self::$variant => concat!($($meaning),+).trim_start(),)+
                }
            }

            #[doc(hidden)]
            #[inline]
            pub const fn from_code(code: u8) -> Option<Self> {
                match code {
                    $($code => Some(Self::$variant),)+
                    _ => None,
                }
            }
        }

        impl std::fmt::Display for $name {
            fn fmt(&self, f: &mut std::fmt::Formatter<'_>) -> std::fmt::Result {
                f.pad(self.name())
            }
        }
    };
}

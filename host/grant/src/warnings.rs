//! Sets of warnings.

use nrgrid_tables::codes::Warning;

/// A set of [`Warning`]s.
#[derive(Clone, Copy, Default, PartialEq, Eq)]
pub struct Warnings(u16);

impl Warnings {
    /// Whether `warning` is in the set.
    pub fn contains(self, warning: Warning) -> bool {
        self.0 >> warning as u8 & 1 == 1
    }

    /// The warnings in the set.
    pub fn iter(self) -> impl Iterator<Item = Warning> {
        Warning::ALL.iter().copied().filter(move |&warning| self.contains(warning))
    }

    #[doc(hidden)]
    #[inline]
    pub fn raise_if(&mut self, warning: Warning, condition: bool) {
        self.0 |= u16::from(condition) << warning as u8;
    }

    #[doc(hidden)]
    #[inline]
    pub fn from_bits(bits: u16) -> Self {
        Self(bits)
    }

    #[doc(hidden)]
    #[inline]
    pub fn bits(self) -> u16 {
        self.0
    }
}

impl std::fmt::Debug for Warnings {
    fn fmt(&self, f: &mut std::fmt::Formatter<'_>) -> std::fmt::Result {
        f.debug_set().entries(self.iter()).finish()
    }
}

//! What a PDSCH is rate matched around in one slot: TS 38.214 5.1.4.

use crate::prb_set::PrbSet;
use nrgrid_config::{Crb, CsiRs, Interleaving, Prb};

/// Up to 320 consecutive CRBs, each in the set or not.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq)]
pub struct CrbSet {
    first: Crb,
    offsets: PrbSet,
}

impl CrbSet {
    /// CRB `first` + n is in the set if bit n % 64 of element n / 64 is set.
    #[inline]
    pub fn new(first: Crb, words: [u64; 5]) -> Self {
        Self { first, offsets: PrbSet::from_words(words) }
    }

    /// `first` plus each of `offsets`. It is `None` if one of those is over 319.
    pub fn from_offsets(first: Crb, offsets: impl IntoIterator<Item = u16>) -> Option<Self> {
        Some(Self { first, offsets: PrbSet::from_prbs(offsets.into_iter().map(Prb))? })
    }

    /// What [`CrbSet::new`] takes.
    #[inline]
    pub fn words(&self) -> (Crb, [u64; 5]) {
        (self.first, self.offsets.words())
    }

    /// The number of CRBs.
    #[inline]
    pub fn count(&self) -> u16 {
        self.offsets.count()
    }

    /// The CRBs, ascending.
    pub fn iter(&self) -> impl Iterator<Item = Crb> + '_ {
        self.offsets.iter().map(|offset| Crb(self.first.0.saturating_add(offset.0)))
    }
}

/// REs of a slot that are not available to a PDSCH. RBs are in the PDSCH's numerology, and bit l of
/// `symbols` is symbol l.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
#[non_exhaustive]
pub enum Reservation {
    /// The RBs and symbols that SS/PBCH blocks overlap.
    Ssb {
        /// The first RB.
        start: Crb,
        /// The number of RBs.
        rbs: u16,
        /// The symbols.
        symbols: u16,
    },
    /// A rate-match pattern of RBs and symbols.
    Pattern {
        /// The RBs.
        rbs: CrbSet,
        /// The symbols.
        symbols: u16,
    },
    /// A CORESET that a rate-match pattern names.
    Coreset {
        /// Its RBs.
        rbs: CrbSet,
        /// The symbols of its monitoring occasions.
        symbols: u16,
    },
    /// The scheduling PDCCH and its DM-RS (TS 38.211 7.3.2.2).
    Pdcch {
        /// Its CORESET's RBs.
        rbs: CrbSet,
        /// Its first symbol.
        first_symbol: u8,
        /// The CORESET's duration.
        duration: u8,
        /// The CCE-to-REG mapping, with its shift; `None` is non-interleaved.
        interleaving: Option<Interleaving>,
        /// Whether `precoderGranularity` is `allContiguousRBs`.
        wideband_dmrs: bool,
        /// Its first CCE.
        cce: u8,
        /// Its number of CCEs.
        aggregation_level: u8,
    },
    /// The CRS of an LTE carrier, for a PDSCH of 15 kHz.
    LteCrs {
        /// `carrierFreqDL`: its centre, in subcarriers from Point A.
        centre: u16,
        /// Its bandwidth, in LTE RBs.
        rbs: u8,
        /// 1, 2 or 4.
        ports: u8,
        /// `v-Shift`.
        v_shift: u8,
        /// Whether this slot is an MBSFN subframe.
        mbsfn: bool,
    },
    /// A CSI-RS resource.
    CsiRs {
        /// Its row, bitmap, symbols, density and CRBs. The id and the periodicity are not read.
        resource: CsiRs,
        /// Whether it has zero power.
        zero_power: bool,
    },
}

/// Why a reservation was not added to its slot.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
#[non_exhaustive]
pub enum ReservationError {
    /// The field that is named has a value that the specifications lack.
    Invalid(&'static str),
    /// The slot has no room for it.
    Full,
}

impl std::fmt::Display for ReservationError {
    fn fmt(&self, f: &mut std::fmt::Formatter<'_>) -> std::fmt::Result {
        match self {
            Self::Invalid(field) => write!(f, "the reservation's `{field}` is invalid"),
            Self::Full => {
                f.write_str("a slot holds 512 reservations, with 768 runs of RBs between them")
            }
        }
    }
}

impl std::error::Error for ReservationError {}

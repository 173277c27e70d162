//! The REs of one BWP in one slot, and what each is used for.

use nrgrid_config::{Crb, Prb};

use nrgrid_grant::UciUse;
use nrgrid_tables::numerology::{SUBCARRIERS, SYMBOLS};
use std::collections::BTreeMap;
use std::ops::Range;

/// What an RE is used for. Where several things want it, DM-RS wins, and then the first listed.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Cause {
    /// It is outside the allocation.
    NotAllocated,
    /// It carries data.
    Data,
    /// An SS/PBCH block overlaps its RB and symbol.
    Ssb,
    /// A bitmap rate-match pattern.
    Pattern,
    /// A CORESET rate-match pattern.
    Coreset,
    /// The scheduling PDCCH or its DM-RS.
    Pdcch,
    /// LTE CRS.
    LteCrs,
    /// Zero-power CSI-RS.
    ZpCsiRs,
    /// Non-zero-power CSI-RS.
    NzpCsiRs,
    /// The UE's DM-RS, or another CDM group without data.
    Dmrs,
    /// PT-RS.
    Ptrs,
}

impl Cause {
    /// Everything that takes an allocated RE from data, with its name.
    pub const LOSSES: [(Cause, &str); 9] = [
        (Cause::Ssb, "SSB"),
        (Cause::Pattern, "bitmap patterns"),
        (Cause::Coreset, "CORESET patterns"),
        (Cause::Pdcch, "scheduling PDCCH"),
        (Cause::LteCrs, "LTE CRS"),
        (Cause::ZpCsiRs, "ZP CSI-RS"),
        (Cause::NzpCsiRs, "NZP CSI-RS"),
        (Cause::Dmrs, "DM-RS"),
        (Cause::Ptrs, "PT-RS"),
    ];

    /// The clause that decides it.
    pub fn clause(self, uplink: bool) -> &'static str {
        match self {
            Cause::NotAllocated | Cause::Data if uplink => "TS 38.214 6.1.2",
            Cause::NotAllocated | Cause::Data => "TS 38.214 5.1.2",
            Cause::Ssb => "TS 38.214 5.1.4",
            Cause::Pattern | Cause::Coreset | Cause::Pdcch => "TS 38.214 5.1.4.1",
            Cause::LteCrs | Cause::ZpCsiRs => "TS 38.214 5.1.4.2",
            Cause::NzpCsiRs => "TS 38.211 7.3.1.5",
            Cause::Dmrs if uplink => "TS 38.211 6.4.1.1.3",
            Cause::Dmrs => "TS 38.211 7.4.1.1.2",
            Cause::Ptrs if uplink => "TS 38.211 6.4.1.2.2",
            Cause::Ptrs => "TS 38.211 7.4.1.2.2",
        }
    }
}

/// One claim on an RE.
#[derive(Clone, Debug)]
pub struct Claim {
    /// The RB, the symbol and the subcarrier.
    pub place: (Prb, u8, u8),
    /// The kind of claimant.
    pub cause: Cause,
    /// The claimant: an index into [`Grid::sources`].
    pub source: usize,
}

/// The REs of one BWP in one slot.
#[derive(Clone, Debug)]
pub struct Grid {
    start: Crb,
    rbs: Vec<[[Cause; SUBCARRIERS]; SYMBOLS]>,
    /// No PRB outside these is allocated.
    span: Range<u16>,
    uci: BTreeMap<(Prb, u8, u8), UciUse>,
    explained: bool,
    /// With [`explain`](crate::explain): the IEs that claim REs, by name.
    pub sources: Vec<String>,
    /// With [`explain`](crate::explain): every claim on an allocated RE, the overruled ones too.
    pub claims: Vec<Claim>,
}

impl Grid {
    pub(crate) fn new(start: Crb, size: u16, explained: bool) -> Self {
        let rbs = vec![[[Cause::NotAllocated; SUBCARRIERS]; SYMBOLS]; size.into()];
        Self {
            start,
            rbs,
            span: 0..0,
            uci: BTreeMap::new(),
            explained,
            sources: Vec::new(),
            claims: Vec::new(),
        }
    }

    /// Names what takes the next REs.
    pub(crate) fn blame(&mut self, source: std::fmt::Arguments) {
        self.sources.extend(self.explained.then(|| source.to_string()));
    }

    /// The use of one RE.
    pub fn cause(&self, prb: Prb, symbol: u8, subcarrier: u8) -> Cause {
        let rb = self.rbs.get(usize::from(prb.0));
        rb.and_then(|rb| rb.get(usize::from(symbol))?.get(usize::from(subcarrier)).copied())
            .unwrap_or(Cause::NotAllocated)
    }

    /// The UCI on one RE of data.
    pub fn uci(&self, prb: Prb, symbol: u8, subcarrier: u8) -> UciUse {
        self.uci.get(&(prb, symbol, subcarrier)).copied().unwrap_or_default()
    }

    pub(crate) fn mark(&mut self, place: (Prb, u8, u8)) -> &mut UciUse {
        self.uci.entry(place).or_default()
    }

    /// The subcarriers of one RB and symbol that carry data: bit k is subcarrier k.
    pub fn data(&self, prb: Prb, symbol: u8) -> u16 {
        let res = self.rbs.get(usize::from(prb.0)).and_then(|rb| rb.get(usize::from(symbol)));
        res.map_or(0, |res| (0..).zip(res).map(|(k, &re)| u16::from(re == Cause::Data) << k).sum())
    }

    /// How many of the allocated REs have this use.
    pub fn count(&self, cause: Cause) -> u32 {
        let in_rb =
            |res: &[Cause]| res.iter().map(|&re| u8::from(re == cause)).fold(0, u8::wrapping_add);
        let rbs = &self.rbs[self.span.start.into()..self.span.end.into()];
        rbs.iter().map(|rb| u32::from(in_rb(rb.as_flattened()))).sum()
    }

    pub(crate) fn allocate(&mut self, prbs: &[Prb], symbols: Range<u8>) {
        for prb in prbs {
            let first = if self.span.is_empty() { prb.0 } else { self.span.start.min(prb.0) };
            self.span = first..self.span.end.max(prb.0 + 1);
            for symbol in symbols.clone() {
                self.rbs[usize::from(prb.0)][usize::from(symbol)] = [Cause::Data; SUBCARRIERS];
            }
        }
    }

    /// The PRB of a CRB that may be allocated.
    pub(crate) fn prb(&self, crb: Crb) -> Option<Prb> {
        crb.0.checked_sub(self.start.0).filter(|prb| self.span.contains(prb)).map(Prb)
    }

    /// Takes an RE from data, and returns its use until now.
    pub(crate) fn take(&mut self, prb: Prb, symbol: u8, subcarrier: u8, cause: Cause) -> Cause {
        let before = self.cause(prb, symbol, subcarrier);
        if before == Cause::Data || (cause == Cause::Dmrs && before != Cause::NotAllocated) {
            self.rbs[usize::from(prb.0)][usize::from(symbol)][usize::from(subcarrier)] = cause;
        }
        if self.explained && before != Cause::NotAllocated {
            let (place, source) = ((prb, symbol, subcarrier), self.sources.len() - 1);
            self.claims.push(Claim { place, cause, source });
        }
        before
    }

    pub(crate) fn take_common(&mut self, crb: Crb, symbol: u8, k: u8, cause: Cause) -> Cause {
        self.prb(crb).map_or(Cause::NotAllocated, |prb| self.take(prb, symbol, k, cause))
    }

    /// Takes all of an RB in one symbol.
    pub(crate) fn take_rb(&mut self, crb: Crb, symbol: u8, cause: Cause) {
        let Some(prb) = self.prb(crb) else { return };
        for subcarrier in 0..SUBCARRIERS as u8 {
            self.take(prb, symbol, subcarrier, cause);
        }
    }
}

//! Functional coverage: what a run's results have shown.

use nrgrid::config::{McsTable, UeConfig};
use nrgrid::{DciFormat, Grant, Occasion, Refusal, Reservation, RntiType, Warning};
use nrgrid_model::{Cause, Resolved};
use std::collections::BTreeMap;

/// What a run has shown.
#[derive(Default)]
pub struct Tally {
    /// How often each coverage point was hit.
    pub hits: BTreeMap<String, u64>,
    /// The allocations that went in beside the grants.
    pub allocations: u64,
}

/// Refusals that only the card, a driver that is not ours, or faulty RRC messages can bring about.
const UNREACHABLE: [Refusal; 5] = [
    Refusal::BusError,
    Refusal::MalformedDescriptor,
    Refusal::InlineStalled,
    Refusal::DeviceLost,
    Refusal::Configuration,
];

const ALLOCATIONS: [&str; 2] = ["an altered allocation", "a DCI's own allocation"];
const OWN_SSB: &str = "REs of a non-cell-defining SSB";
const LINKED: [&str; 2] = ["a linked PDCCH candidate", "a second linked PDCCH candidate"];

/// A feature, and whether a result has it.
type Feature = (&'static str, fn(&Grant, &Occasion) -> bool);

const FEATURES: &[Feature] = &[
    ("K_offset from a MAC CE", |grant, _| {
        grant.active_sets.k_offset().is_some() && !grant.is_msg3()
    }),
    ("a configured grant that DCI 0_0 activated, repeated", |grant, own| {
        grant.is_configured() && grant.format.is_fallback() && own.index > 0
    }),
    ("a configured grant that DCI 0_2 activated", |grant, _| {
        grant.is_configured() && grant.format == DciFormat::Ul0_2
    }),
    ("a configured grant later in its slot", |grant, own| {
        grant.is_configured() && grant.start_symbol == Some(own.start_symbol)
    }),
    ("DCI 0_2 with hopping", |grant, own| grant.format == DciFormat::Ul0_2 && own.hops.is_some()),
    ("a later PDSCH of one DCI, with two codewords", |grant, own| {
        grant.block.rv > 3 && own.index > 0 && own.second_codeword.is_some()
    }),
    ("an eighth PUSCH of one DCI", |grant, own| {
        grant.block.rv > 3 && grant.format.is_uplink() && own.index == 7
    }),
    ("a later PUSCH of one DCI, with CSI", |grant, own| {
        grant.block.rv > 3 && own.index > 0 && own.uci.is_some_and(|uci| uci.csi1_res > 0)
    }),
    ("a RAR UL grant that hops", |grant, own| grant.is_rar() && own.hops.is_some()),
    ("a later Msg3 that hops", |grant, own| grant.is_msg3() && grant.hopping && own.index > 0),
    ("a DM-RS port above 15 with PT-RS", |_, own| {
        own.dmrs_ports_above_15 != 0 && own.ptrs_symbols != 0
    }),
    ("an uplink port above 11", |grant, own| {
        grant.format.is_uplink() && own.dmrs_port_mask() >> 12 != 0
    }),
    ("a ninth PDSCH", |grant, own| !grant.format.is_uplink() && own.index >= 8),
    ("a later slot of a transport block, with UCI", |_, own| {
        own.uci.is_some() && own.codeword.ldpc.is_some_and(|ldpc| ldpc.k0 % ldpc.zc != 0)
    }),
    ("SPS", |grant, _| grant.sps),
    ("CSI alone", |grant, occasion| grant.csi_only && occasion.codeword.tbs == 0),
    ("another PDCCH numerology", |grant, _| grant.pdcch_scs.is_some()),
    ("a repetition", |_, occasion| occasion.index > 0),
    ("an omitted PDSCH", |grant, occasion| occasion.omitted && !grant.format.is_uplink()),
    ("an omitted PUSCH", |grant, occasion| occasion.omitted && grant.format.is_uplink()),
    ("two codewords", |_, occasion| occasion.second_codeword.is_some()),
    ("the SFN wrap", |grant, occasion| occasion.sfn < grant.sfn),
    ("hopping", |_, occasion| occasion.hops.is_some()),
    ("hopping with PT-RS", |_, occasion| occasion.hops.is_some() && occasion.ptrs_symbols != 0),
    ("PT-RS in groups", |_, occasion| occasion.transform_precoding && occasion.ptrs_symbols != 0),
    ("pi/2-BPSK", |_, occasion| occasion.codeword.qm == 1),
    ("interleaving", |_, own| own.interleaver.is_some()),
    ("a limited buffer", |_, own| {
        own.codeword.ldpc.is_some_and(|ldpc| ldpc.n_cb % ldpc.zc != 0 && ldpc.k0 > 0)
    }),
    ("two sizes of E", |_, own| own.codeword.ldpc.is_some_and(|ldpc| ldpc.e_low != ldpc.e_high)),
    ("some code block groups", |_, own| {
        own.codeword.block_bits().any(|bits| bits == 0) && !own.omitted
    }),
    ("an unknown seed", |_, own| own.codeword.c_init.is_none()),
    ("a sequence for each CDM group", |_, own| {
        own.dmrs_sequence.is_some_and(|dmrs| dmrs.other_identity.is_some())
    }),
    ("a seed of pi/2-BPSK DM-RS", |_, own| {
        own.transform_precoding && own.dmrs_c_init(0, 0).is_some()
    }),
    ("HARQ-ACK that punctures CSI part 2", |_, own| {
        own.uci.is_some_and(|uci| uci.punctures && uci.ack_res * uci.csi2_res > 0)
    }),
    ("HARQ-ACK that does not puncture", |_, own| own.uci.is_some_and(|uci| !uci.punctures)),
    ("UCI with hopping", |_, own| own.uci.is_some() && own.hops.is_some()),
    ("UCI with PT-RS", |_, own| own.uci.is_some() && own.ptrs_symbols != 0),
    ("UCI alone with hopping", |_, own| {
        own.uci.is_some() && own.hops.is_some() && own.codeword.tbs == 0
    }),
];

impl Tally {
    fn hit(&mut self, point: String) {
        *self.hits.entry(point).or_default() += 1;
    }

    /// Counts one result.
    pub fn count(&mut self, ue: &UeConfig, grant: &Grant, result: &Result<Resolved, Refusal>) {
        let Resolved { occasion, grid, reservations, .. } = match result {
            Ok(resolved) => resolved,
            Err(refusal) => return self.hit(format!("refusal {refusal}")),
        };
        self.hit(format!("format {}", grant.format));
        self.hit(format!("RNTI {}", grant.rnti_type));
        self.hit(format!("MCS table {}", occasion.codeword.mcs_table));
        FEATURES
            .iter()
            .filter(|feature| feature.1(grant, occasion))
            .for_each(|feature| self.hit(feature.0.into()));
        occasion.warnings.iter().for_each(|warning| self.hit(format!("warning {warning}")));
        let candidates = reservations.iter().filter(|own| matches!(own, Reservation::Pdcch { .. }));
        LINKED
            .iter()
            .take(candidates.count().saturating_sub(1))
            .for_each(|&point| self.hit(point.into()));
        if ue.bwp(grant.bwp).is_some_and(|bwp| bwp.ssb.is_some()) && grid.count(Cause::Ssb) > 0 {
            self.hit(OWN_SSB.into());
        }
        let present = Cause::LOSSES.map(|(cause, _)| grid.count(cause) > 0);
        for pair in pairs().filter(|&(a, b)| present[a] && present[b]) {
            self.hit(pair_point(pair));
        }
    }

    /// Counts an allocation that was submitted as such.
    pub fn count_allocation(&mut self, faithful: bool, refusal: Option<&Refusal>) {
        self.allocations += 1;
        self.hit(refusal.map_or(ALLOCATIONS[usize::from(faithful)].into(), |refusal| {
            format!("refusal {refusal}")
        }));
    }

    /// Adds another run's hits.
    pub fn merge(&mut self, other: Self) {
        self.allocations += other.allocations;
        other
            .hits
            .into_iter()
            .for_each(|(point, hits)| *self.hits.entry(point).or_default() += hits);
    }

    /// The points that were never hit.
    pub fn holes(&self) -> Vec<String> {
        let refusals = Refusal::ALL.iter().filter(|refusal| !UNREACHABLE.contains(refusal));
        (refusals.map(|refusal| format!("refusal {refusal}")))
            .chain(Warning::ALL.iter().map(|warning| format!("warning {warning}")))
            .chain(DciFormat::ALL.iter().map(|format| format!("format {format}")))
            .chain(RntiType::ALL.iter().map(|kind| format!("RNTI {kind}")))
            .chain(McsTable::ALL.iter().map(|table| format!("MCS table {table}")))
            .chain(ALLOCATIONS.into_iter().chain(LINKED).chain([OWN_SSB]).map(String::from))
            .chain(FEATURES.iter().map(|feature| feature.0.into()))
            .chain(pairs().map(pair_point))
            .filter(|point| !self.hits.contains_key(point))
            .collect()
    }
}

/// Each pair of mask sources that take REs from one occasion.
fn pairs() -> impl Iterator<Item = (usize, usize)> {
    (0..Cause::LOSSES.len()).flat_map(|b| (0..b).map(move |a| (a, b)))
}

fn pair_point((a, b): (usize, usize)) -> String {
    format!("pair {} + {}", Cause::LOSSES[a].1, Cause::LOSSES[b].1)
}

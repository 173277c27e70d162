//! What `nrgrid::dci` had in the releases.

use super::names::*;

const _: () = {
    implements!(dci::DciError: Clone + Debug + Display + Eq + From<ConfigError> + PartialEq + Send + Sync + std::error::Error);
    fn length(format: DciFormat, given: usize, expected: usize) -> dci::DciError {
        dci::DciError::Length { format, given, expected }
    }
    const _: fn(ConfigError) -> dci::DciError = dci::DciError::Configuration;
    const _: fn(Refusal) -> dci::DciError = dci::DciError::Refused;
    fn value(field: dci::Field, value: u32, rule: &'static str) -> dci::DciError {
        dci::DciError::Value { field, value, rule }
    }
    const _: fn(&'static str) -> dci::DciError = dci::DciError::NoGrant;
};

const _: () = {
    implements!(dci::Field: Clone + Copy + Debug + Display + Eq + Hash + Ord + PartialEq + PartialOrd + Send + Sync);
    const _: &[dci::Field] = &[
        dci::Field::Identifier,
        dci::Field::Carrier,
        dci::Field::UlSul,
        dci::Field::BwpIndicator,
        dci::Field::Fdra,
        dci::Field::Tdra,
        dci::Field::VrbInterleaved,
        dci::Field::Hopping,
        dci::Field::PrbBundling,
        dci::Field::RateMatch,
        dci::Field::ZpTrigger,
        dci::Field::Mcs,
        dci::Field::Ndi,
        dci::Field::Rv,
        dci::Field::Mcs2,
        dci::Field::Ndi2,
        dci::Field::Rv2,
        dci::Field::Harq,
        dci::Field::Dai,
        dci::Field::Dai2,
        dci::Field::Dai3,
        dci::Field::Tpc,
        dci::Field::Tpc2,
        dci::Field::PucchResource,
        dci::Field::HarqTiming,
        dci::Field::OneShot,
        dci::Field::Type3Codebook,
        dci::Field::PdschGroup,
        dci::Field::NewFeedback,
        dci::Field::RequestedGroups,
        dci::Field::AckRetransmission,
        dci::Field::Sri,
        dci::Field::Precoding,
        dci::Field::AntennaPorts,
        dci::Field::Tci,
        dci::Field::SrsRequest,
        dci::Field::SrsOffset,
        dci::Field::CsiRequest,
        dci::Field::Cbgti,
        dci::Field::Cbgfi,
        dci::Field::PtrsDmrs,
        dci::Field::BetaOffset,
        dci::Field::DmrsInit,
        dci::Field::UlSch,
        dci::Field::OpenLoop,
        dci::Field::Priority,
        dci::Field::InvalidSymbols,
        dci::Field::MinimumOffset,
        dci::Field::Dormancy,
        dci::Field::Monitoring,
        dci::Field::PucchCell,
        dci::Field::ShortMessageIndicator,
        dci::Field::ShortMessage,
        dci::Field::TbScaling,
        dci::Field::SiIndicator,
        dci::Field::McchChange,
        dci::Field::Feedback,
        dci::Field::Reserved,
        dci::Field::Padding,
    ];
    const _: &[dci::Field] = dci::Field::ALL;
    const fn name(own: dci::Field) -> &'static str {
        dci::Field::name(own)
    }
    fn meaning(own: dci::Field) -> &'static str {
        dci::Field::meaning(own)
    }
};

const _: () = {
    implements!(dci::Fields: Clone + Copy + Debug + Default + Eq + PartialEq + Send + Sync);
    fn get(own: &dci::Fields, field: dci::Field) -> Option<u32> {
        dci::Fields::get(own, field)
    }
    fn set(own: &mut dci::Fields, field: dci::Field, value: u32) {
        dci::Fields::set(own, field, value)
    }
    fn iter(own: &dci::Fields) -> impl Iterator<Item = (dci::Field, u32)> {
        dci::Fields::iter(own)
    }
};

const _: () = {
    implements!(dci::Layout: Clone + Debug + Send + Sync);
    fn new(ue: &UeConfig, grant: &Grant) -> Result<dci::Layout, dci::DciError> {
        dci::Layout::new(ue, grant)
    }
    fn bits(own: &dci::Layout) -> usize {
        dci::Layout::bits(own)
    }
    fn spans(own: &dci::Layout) -> &[dci::Span] {
        dci::Layout::spans(own)
    }
    fn spans_with<'own>(own: &'own dci::Layout, fields: &dci::Fields) -> &'own [dci::Span] {
        dci::Layout::spans_with(own, fields)
    }
    fn read(
        own: &dci::Layout,
        payload: &[u8],
        bits: Option<usize>,
    ) -> Result<dci::Fields, dci::DciError> {
        dci::Layout::read(own, payload, bits)
    }
    fn write(
        own: &dci::Layout,
        fields: &dci::Fields,
        payload: &mut [u8],
    ) -> Result<usize, dci::DciError> {
        dci::Layout::write(own, fields, payload)
    }
    fn unpack(
        own: &dci::Layout,
        payload: &[u8],
        bits: Option<usize>,
        grant: &mut Grant,
    ) -> Result<dci::Fields, dci::DciError> {
        dci::Layout::unpack(own, payload, bits, grant)
    }
    fn pack(
        own: &dci::Layout,
        grant: &Grant,
        others: &dci::Fields,
        payload: &mut [u8],
    ) -> Result<usize, dci::DciError> {
        dci::Layout::pack(own, grant, others, payload)
    }
    fn scaled_riv(own: &dci::Layout) -> bool {
        dci::Layout::scaled_riv(own)
    }
};

const _: () = {
    implements!(dci::Span: Clone + Debug + Eq + PartialEq + Send + Sync);
    fields!(dci::Span { field: dci::Field, first: usize, width: usize, why: String });
};

const _: () = {
    fn set_stored_fields(ue: &UeConfig, grant: &mut Grant) -> Result<(), dci::DciError> {
        nrgrid::dci::set_stored_fields(ue, grant)
    }
};

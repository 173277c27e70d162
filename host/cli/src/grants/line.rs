//! One line: a grant or a MAC CE.

use super::fields::Fields;
use nrgrid::config::UeConfig;
use nrgrid::{
    DciFormat, Grant, InitialTransmission, Pdcch, RntiType, SemiPersistentSet, TransportBlock,
};

pub enum Line {
    Grant(Grant),
    MacCe(MacCe),
}

pub struct MacCe {
    pub bwp: Option<u8>,
    /// The frame and slot of its HARQ-ACK.
    pub time: (u16, u16),
    pub set: SemiPersistentSet,
    pub active: bool,
}

#[rustfmt::skip]
const GRANT_FIELDS: &[&str] = &[
    "sfn", "slot", "format", "rnti_type", "rnti", "bwp", "search_space", "cce", "aggregation_level",
    "pdcch_symbol", "fdra", "rb_start", "rb_count", "scaled_riv", "tdra", "vrb_interleaved",
    "rate_match", "zp_trigger", "antenna_ports", "tb_scaling", "si_indicator", "tci", "csi_request",
    "harq", "ndi", "mcs", "rv", "mcs2", "rv2", "initial_tbs", "initial_mcs", "initial_tbs2",
    "initial_mcs2", "layers", "sps", "sps_index", "event",
];

/// Each event's name, whether it is about NZP CSI-RS, and whether it activates.
const EVENTS: &[(&str, bool, bool)] = &[
    ("sp_zp_activate", false, true),
    ("sp_zp_deactivate", false, false),
    ("sp_nzp_activate", true, true),
    ("sp_nzp_deactivate", true, false),
];

pub fn parse(text: &str, ue: &UeConfig) -> Result<Line, String> {
    let fields = Fields::parse(text)?;
    let Some((_, nzp, active)) = fields.choice("event", EVENTS, |event| event.0)? else {
        return grant(&fields, ue).map(Line::Grant);
    };
    fields.allow(&["event", "set", "sfn", "slot", "bwp"], "an event")?;
    let id = fields.number("set")?;
    let set = if nzp { SemiPersistentSet::Nzp(id) } else { SemiPersistentSet::Zp(id) };
    let time = (fields.number("sfn")?, fields.number("slot")?);
    Ok(Line::MacCe(MacCe { bwp: fields.optional("bwp")?, time, set, active }))
}

fn grant(fields: &Fields, ue: &UeConfig) -> Result<Grant, String> {
    fields.allow(GRANT_FIELDS, "a grant")?;
    let format = fields.choice("format", DciFormat::ALL, DciFormat::name)?;
    let format = format.ok_or("format is missing: a grant needs one, such as \"1_1\"")?;
    let mut grant = Grant::new(format, fields.number("sfn")?, fields.number("slot")?);
    let rnti_type = fields.choice("rnti_type", RntiType::ALL, RntiType::name)?;
    grant.rnti_type = rnti_type.unwrap_or(RntiType::C);
    grant.rnti = fields.at_most("rnti", u16::MAX)?;
    grant.bwp = fields.optional("bwp")?;
    grant.search_space = fields.optional("search_space")?;
    let mut pdcch = Pdcch::new(fields.number("cce")?, fields.number("aggregation_level")?);
    pdcch.symbol = fields.optional("pdcch_symbol")?;
    grant.pdcch = fields.get("cce").map(|_| pdcch);

    grant.scaled_riv = fields.flag("scaled_riv")?;
    grant.fdra = fdra(fields, &grant, ue)?;
    grant.tdra = fields.number("tdra")?;
    grant.vrb_interleaved = fields.flag("vrb_interleaved")?;
    grant.rate_match = fields.number("rate_match")?;
    grant.zp_trigger = fields.number("zp_trigger")?;
    grant.antenna_ports = fields.number("antenna_ports")?;
    grant.tb_scaling = fields.number("tb_scaling")?;
    grant.si_indicator = fields.flag("si_indicator")?;
    grant.ndi = fields.flag("ndi")?;
    grant.block = block(fields, ["mcs", "rv", "initial_mcs", "initial_tbs"])?;
    let second = block(fields, ["mcs2", "rv2", "initial_mcs2", "initial_tbs2"])?;
    grant.second_block = fields.get("mcs2").map(|_| second);
    (grant.sps, grant.sps_index) = (fields.flag("sps")?, fields.number("sps_index")?);

    // These change neither the mask nor the numbers.
    for name in ["tci", "csi_request", "harq"] {
        fields.integer(name)?;
    }
    let uplink = [DciFormat::Ul0_0, DciFormat::Ul0_1].contains(&format);
    match fields.integer("layers")? {
        Some(layers) if layers != 1 && !uplink => {
            Err(format!("layers is {layers}: in the downlink, antenna_ports gives the layers"))
        }
        _ => Ok(grant),
    }
}

fn fdra(fields: &Fields, grant: &Grant, ue: &UeConfig) -> Result<u32, String> {
    match (fields.optional("fdra")?, fields.optional("rb_start")?, fields.optional("rb_count")?) {
        (fdra, None, None) => Ok(fdra.unwrap_or(0)),
        (Some(_), ..) => Err("give either fdra, or rb_start and rb_count".into()),
        // RBs that the field cannot express make it invalid, which refuses this grant alone.
        (None, start, count) => {
            Ok(grant.fdra_for(ue, start.unwrap_or(0), count.unwrap_or(0)).unwrap_or(u32::MAX))
        }
    }
}

fn block(
    fields: &Fields,
    [mcs, rv, first_mcs, first_tbs]: [&str; 4],
) -> Result<TransportBlock, String> {
    let mut block = TransportBlock::new(fields.number(mcs)?, fields.number(rv)?);
    let initial = fields.optional(first_tbs)?.zip(fields.optional(first_mcs)?);
    block.initial = initial.map(|(tbs, mcs)| InitialTransmission::new(tbs, mcs));
    Ok(block)
}

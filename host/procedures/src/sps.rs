//! The occasions of semi-persistent scheduling: TS 38.321 5.3.1 and 5.8.1.

use nrgrid_config::UeConfig;
use nrgrid_config::view::{Kind, View};
use nrgrid_grant::{Grant, Refusal, RntiType};
use nrgrid_tables::numerology::FRAMES;

/// The grants without a PDCCH that follow an activation, without end. The activation itself
/// schedules the first PDSCH. Each has its slot and its HARQ process.
pub fn sps_occasions(
    ue: &UeConfig,
    activation: &Grant,
) -> Result<impl Iterator<Item = Grant> + use<>, Refusal> {
    let activates = matches!(activation.rnti_type, RntiType::Cs | RntiType::GCs) && !activation.ndi;
    if !activates || activation.sps || activation.format.is_uplink() {
        return Err(Refusal::InvalidRntiType);
    }
    let plan = nrgrid_model::schedule(ue, activation)?;
    let view = View::new(ue, activation.bwp, Kind::of(activation.format, activation.rnti_type))?;
    let config = view.bwp.sps.iter().find(|sps| sps.index == activation.sps_index);
    let config = *config
        .filter(|sps| sps.period_slots > 0 && sps.harq_processes > 0)
        .ok_or(Refusal::UnknownSpsConfig)?;

    let (mut grant, per_frame) = (*activation, plan.area.scs.slots_per_frame());
    let mut count = u32::from(grant.sfn) * per_frame + plan.first_slot;
    (grant.sps, grant.pdcch) = (true, None);
    Ok(std::iter::repeat_with(move || {
        count = (count + config.period_slots % (FRAMES * per_frame)) % (FRAMES * per_frame);
        (grant.sfn, grant.slot) = ((count / per_frame) as u16, (count % per_frame) as u16);
        grant.harq = (count / config.period_slots % u32::from(config.harq_processes)) as u8
            + config.harq_offset;
        grant
    }))
}

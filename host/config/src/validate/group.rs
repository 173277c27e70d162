//! The rules for multicast and broadcast.

use super::bwp::{
    AGGREGATION, MCS_TABLES, OVERHEADS, check_inside, check_location, check_pdsch, check_sps,
};
use super::{Checked, ConfigError, Ie, bwp_paths, reserved};
use crate::UeConfig;
use crate::view::{Area, Kind, View};

pub(super) fn check(ue: &UeConfig, oddities: &mut Vec<ConfigError>) -> Checked {
    let sessions = ue.broadcast.iter().flat_map(|broadcast| &broadcast.sessions);
    for group in ue.g_rntis.iter().chain(sessions) {
        let factor = Ie(format!("the pdsch-AggregationFactor of G-RNTI {}", group.rnti));
        factor.one_of(group.aggregation, AGGREGATION)?;
    }
    for bwp in &ue.bwps {
        let Ok(view) = View::new(ue, Some(bwp.id), Kind::Multicast) else { continue };
        let ie = bwp_paths(bwp.id).1.field("cfr-ConfigMulticast");
        check_inside(&ie.field("locationAndBandwidthMulticast"), view.area, Area::of(bwp), "BWP")?;
        let pdsch = ie.field("pdsch-ConfigMulticast");
        pdsch.field("xOverheadMulticast").one_of(view.ue.x_overhead, OVERHEADS)?;
        check_pdsch(&view.ue, &view.bwp, &pdsch, oddities)?;
        check_sps(&view.bwp, &ie, "sps-ConfigMulticastToAddModList")?;
    }
    for (kind, name) in [(Kind::Mcch, "pdsch-ConfigMCCH"), (Kind::Mtch, "pdsch-ConfigMTCH")] {
        let Ok(view) = View::new(ue, Some(0), kind) else { continue };
        check_location(ue, &ue.cell.carriers, view.area, &Ie("cfr-ConfigMCCH-MTCH".into()))?;
        let ie = Ie(name.into());
        ie.field("xOverhead").one_of(view.ue.x_overhead, OVERHEADS)?;
        ie.field("mcs-Table").one_of(view.bwp.pdsch.mcs_table, &MCS_TABLES[..3])?;
        reserved::check_lte(&ie.field("lte-CRS-ToMatchAround"), view.ue.cell.lte_crs.as_slice())?;
        check_pdsch(&view.ue, &view.bwp, &ie, oddities)?;
    }
    Ok(())
}

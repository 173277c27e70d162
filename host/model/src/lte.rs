//! LTE CRS: TS 38.214 5.1.4.2 and TS 36.211 6.10.1.2.

use crate::dci::Dci;
use crate::grid::{Cause, Grid};
use crate::slot::Slot;
use nrgrid_config::{Crb, LteCrs, Mbsfn, Scs, UeConfig};
use nrgrid_tables::lte;
use nrgrid_tables::numerology::SUBCARRIERS;

/// Every LTE carrier that is configured.
pub fn carriers(ue: &UeConfig) -> impl Iterator<Item = &LteCrs> {
    ue.cell.lte_crs.iter().chain(&ue.lte_crs).chain(&ue.lte_crs_list2)
}

/// The (symbol, v) of all the ports of a carrier.
pub fn positions(carrier: &LteCrs) -> impl Iterator<Item = (u8, u8)> {
    lte::CRS[..carrier.ports.into()].iter().flat_map(|port| port.iter().copied())
}

pub fn reserve(grid: &mut Grid, dci: &Dci, slot: Slot) {
    if dci.bwp.scs != Scs::Khz15 {
        return;
    }
    let ue = dci.ue;
    let of_pool =
        |pool: u8| !ue.crs_per_coreset_pool || dci.coreset().map_or(0, |c| c.pool) == pool;
    let list1 = ue.lte_crs.iter().filter(|_| of_pool(0));
    let list2 = ue.lte_crs_list2.iter().filter(|_| of_pool(1));
    for carrier in ue.cell.lte_crs.iter().chain(list1).chain(list2) {
        grid.blame(format_args!(
            "RateMatchPatternLTE-CRS with carrierFreqDL {}, {} ports and v-Shift {}",
            carrier.centre, carrier.ports, carrier.v_shift
        ));
        let mbsfn =
            carrier.mbsfn.iter().any(|config| is_mbsfn(config, ue.cell.tdd.is_some(), slot));
        let half = i32::from(carrier.rbs) * SUBCARRIERS as i32 / 2;
        for (symbol, v) in positions(carrier) {
            if mbsfn && symbol >= lte::NON_MBSFN_SYMBOLS {
                continue;
            }
            let shift = i32::from((v + carrier.v_shift) % lte::CRS_SPACING);
            for k in (shift..2 * half).step_by(lte::CRS_SPACING.into()) {
                // LTE's numbering skips its DC subcarrier, and NR's does not.
                let from_point_a = i32::from(carrier.centre) - half + k + i32::from(k >= half);
                if let Ok(k) = usize::try_from(from_point_a) {
                    let (crb, subcarrier) =
                        (Crb((k / SUBCARRIERS) as u16), (k % SUBCARRIERS) as u8);
                    grid.take_common(crb, symbol, subcarrier, Cause::LteCrs);
                }
            }
        }
    }
}

/// `MBSFN-SubframeConfig` of TS 36.331.
fn is_mbsfn(config: &Mbsfn, tdd: bool, slot: Slot) -> bool {
    let frame = (i32::from(slot.sfn()) - i32::from(config.offset)).rem_euclid(config.period.into());
    let allocated = |bits: &[bool], one_frame_bits: usize, subframes: &[u8]| {
        let position =
            subframes.iter().position(|&subframe| u16::from(subframe) == slot.in_frame());
        let covered = (frame as usize) < bits.len() / one_frame_bits;
        position
            .is_some_and(|position| covered && bits[frame as usize * subframes.len() + position])
    };
    if tdd {
        return allocated(&config.allocation1, 6, lte::MBSFN_TDD);
    }
    allocated(&config.allocation1, 6, lte::MBSFN_FDD)
        || allocated(&config.allocation2, 2, lte::MBSFN_FDD_2)
}

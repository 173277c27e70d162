//! The size that limits a channel's circular buffer.

use crate::McsTable;
use crate::view::View;
use nrgrid_tables::codes::Channel;
use nrgrid_tables::ldpc;

impl View<'_> {
    /// TBS_LBRM, unless the buffer is not limited (TS 38.212 5.4.2.1, 6.2.5).
    pub fn tbs_lbrm(&self) -> Option<u32> {
        let (ue, pdsch) = (&*self.ue, &self.bwp.pdsch);
        let (rbs, layers, qm) = match self.channel {
            Channel::Uplink => {
                let own = ue.uplink.as_ref().filter(|own| own.limited_buffer)?;
                let rank = own.bwps.iter().filter_map(|bwp| bwp.pusch.max_layers).max();
                let tables = own.bwps.iter().flat_map(|bwp| {
                    let for_0_2 = bwp.pusch.qam256_in_0_2.then_some(McsTable::Qam256);
                    bwp.pusch
                        .mcs_tables
                        .into_iter()
                        .chain(bwp.configured_grant_mcs_tables)
                        .chain(for_0_2)
                        .chain(bwp.pusch.dci_0_2.iter().flat_map(|own| own.mcs_tables))
                        .chain(bwp.configured_grants.iter().flat_map(|own| own.mcs_tables))
                });
                (
                    own.bwps.iter().map(|bwp| bwp.size).max(),
                    own.max_layers.or(rank).or(ue.capabilities.uplink_layers),
                    highest_order(tables),
                )
            }
            Channel::Broadcast => (Some(self.area.size), Some(1), highest_order([pdsch.mcs_table])),
            Channel::Multicast => {
                let resources = || ue.bwps.iter().filter_map(|bwp| bwp.multicast.as_ref());
                let mtch = ue.broadcast.iter().filter_map(|own| Some(own.mtch.as_ref()?.mcs_table));
                let tables = resources().map(|own| own.pdsch.mcs_table).chain(mtch);
                let qm = highest_order(tables.filter(|&table| table != McsTable::Qam1024));
                (resources().map(|own| own.size).max(), pdsch.max_layers.or(Some(1)), qm)
            }
            _ => {
                let tables = ue
                    .bwps
                    .iter()
                    .flat_map(|bwp| [bwp.pdsch.mcs_table, bwp.pdsch.dci_1_2.mcs_table]);
                (
                    ue.bwps.iter().map(|bwp| bwp.size).max(),
                    ue.max_layers.or(ue.capabilities.downlink_layers),
                    highest_order(tables),
                )
            }
        };
        Some(ldpc::limited_size(rbs?, layers.unwrap_or(4), qm))
    }
}

fn highest_order(tables: impl IntoIterator<Item = McsTable>) -> u8 {
    let order = |table| match table {
        McsTable::Qam1024 => 10,
        McsTable::Qam256 => 8,
        _ => 6,
    };
    tables.into_iter().map(order).fold(6, u8::max)
}

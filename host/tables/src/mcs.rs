//! The MCS tables: TS 38.214 Tables 5.1.3.1-1 to -4, 6.1.4.1-1 and -2.

use crate::codes::McsTable;

/// Rates are in 1/2048, because some rows have half a 1/1024.
pub const RATE_SHIFT: u32 = 11;
/// Rows in a table.
pub const ROWS: u8 = 32;
/// The MCS and RV that disable a transport block (TS 38.214 5.1.3.2).
pub const DISABLED_BLOCK: (u8, u8) = (26, 1);
/// The order in which repetitions use redundancy versions (TS 38.214 Table 5.1.2.1-2).
pub const RV_CYCLE: [u8; 4] = [0, 2, 3, 1];

/// The RV that a field of one bit stands for when it is 1 (TS 38.212 Table 7.3.1.2.3-1).
pub const ONE_BIT_RV: u8 = 3;

/// One row.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub struct Mcs {
    /// The modulation order.
    pub qm: u8,
    /// The target code rate in 1/2048; `None` in a reserved row.
    pub rate: Option<u16>,
}

/// The rates × 1024 of each modulation order, in index order. One reserved row for each order
/// ends the table.
type Rates = &'static [(u8, &'static [f32])];

const TABLE_1: Rates = &[
    (2, &[120., 157., 193., 251., 308., 379., 449., 526., 602., 679.]),
    (4, &[340., 378., 434., 490., 553., 616., 658.]),
    (6, &[438., 466., 517., 567., 616., 666., 719., 772., 822., 873., 910., 948.]),
];
const QAM64_OF_TABLES_2_AND_4: &[f32] = &[466., 517., 567., 616., 666., 719., 772., 822., 873.];
const QAM256: &[f32] = &[682.5, 711., 754., 797., 841., 885., 916.5, 948.];
const TABLE_2: Rates = &[
    (2, &[120., 193., 308., 449., 602.]),
    (4, &[378., 434., 490., 553., 616., 658.]),
    (6, QAM64_OF_TABLES_2_AND_4),
    (8, QAM256),
];
const TABLE_3: Rates = &[
    (2, &[30., 40., 50., 64., 78., 99., 120., 157., 193., 251., 308., 379., 449., 526., 602.]),
    (4, &[340., 378., 434., 490., 553., 616.]),
    (6, &[438., 466., 517., 567., 616., 666., 719., 772.]),
];
const TABLE_4: Rates = &[
    (2, &[120., 193., 449.]),
    (4, &[378., 490., 616.]),
    (6, QAM64_OF_TABLES_2_AND_4),
    (8, QAM256),
    (10, &[805.5, 853., 900.5, 948.]),
];

/// The rows of order 1 are those whose order is q.
const PRECODED_1: Rates = &[
    (1, &[240., 314.]),
    (2, &[193., 251., 308., 379., 449., 526., 602., 679.]),
    (4, &[340., 378., 434., 490., 553., 616., 658.]),
    (6, &[466., 517., 567., 616., 666., 719., 772., 822., 873., 910., 948.]),
];
const PRECODED_2: Rates = &[
    (1, &[60., 80., 100., 128., 156., 198.]),
    (2, &[120., 157., 193., 251., 308., 379., 449., 526., 602., 679.]),
    (4, &[378., 434., 490., 553., 616., 658., 699., 772.]),
    (6, &[567., 616., 666., 772.]),
];

/// Row `index` of `table`. With `pi2_bpsk` q is 1, and otherwise 2.
pub fn row(table: McsTable, pi2_bpsk: bool, index: u8) -> Option<Mcs> {
    let orders = match table {
        McsTable::Qam64 => TABLE_1,
        McsTable::Qam256 => TABLE_2,
        McsTable::Qam64LowSe => TABLE_3,
        McsTable::Qam1024 => TABLE_4,
        McsTable::PrecodedQam64 => PRECODED_1,
        McsTable::PrecodedQam64LowSe => PRECODED_2,
    };
    let rated = orders.iter().flat_map(|&(qm, rates)| {
        rates.iter().map(move |rate| Mcs { qm, rate: Some((rate * 2.) as u16) })
    });
    let row =
        rated.chain(orders.iter().map(|&(qm, _)| Mcs { qm, rate: None })).nth(index.into())?;
    let by_q = row.qm == 1 && !pi2_bpsk;
    Some(if by_q { Mcs { qm: 2, rate: row.rate.map(|rate| rate / 2) } } else { row })
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn every_table_has_32_rows() {
        for &table in McsTable::ALL {
            assert!(row(table, true, 31).is_some() && row(table, true, 32).is_none());
        }
    }
}

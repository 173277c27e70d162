//! CSI-RS locations within a slot: TS 38.211 Table 7.4.1.5.3-1.

/// A `cdm-Type`.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
#[non_exhaustive]
pub enum Cdm {
    /// `noCDM`.
    None,
    /// `fd-CDM2`.
    Fd2,
    /// `cdm4-FD2-TD2`.
    Fd2Td2,
    /// `cdm8-FD2-TD4`.
    Fd2Td4,
}

/// Subcarriers and symbols of one CDM group: the number of k' and of l' values.
pub const fn group_size(cdm: Cdm) -> (u8, u8) {
    match cdm {
        Cdm::None => (1, 1),
        Cdm::Fd2 => (2, 1),
        Cdm::Fd2Td2 => (2, 2),
        Cdm::Fd2Td4 => (2, 4),
    }
}

/// One row. Its CDM groups start at every combination of its k̄ and l̄.
#[derive(Clone, Copy, Debug)]
pub struct Row {
    /// The row's number, from 1.
    pub number: u8,
    /// Antenna ports.
    pub ports: u8,
    /// The CDM type.
    pub cdm: Cdm,
    /// Whether a density of 0.5 is allowed.
    pub half_density: bool,
    /// The length of the `frequencyDomainAllocation` bitmap.
    pub bitmap_bits: u8,
    /// How many of its bits are set: the number of k_i.
    pub bits_set: u8,
    /// k_i is this times the bit's number.
    pub k_step: u8,
    /// k̄ is k_i plus each of these.
    pub k_offsets: &'static [u8],
    /// l̄ is l_0, and l_1 if the row has one, plus each of these.
    pub l_offsets: &'static [u8],
    /// Whether the row has an l_1.
    pub second_symbol: bool,
}

const fn other(number: u8, ports: u8, cdm: Cdm, bits_set: u8, l_offsets: &'static [u8]) -> Row {
    Row {
        number,
        ports,
        cdm,
        half_density: ports <= 2 || ports >= 16,
        bitmap_bits: 6,
        bits_set,
        k_step: 2,
        k_offsets: &[0],
        l_offsets,
        second_symbol: false,
    }
}

const fn with_l1(row: Row) -> Row {
    Row { second_symbol: true, ..row }
}

const ONE_PORT: Row = Row { k_step: 1, bitmap_bits: 12, ..other(2, 1, Cdm::None, 1, &[0]) };

/// Rows 1 to 18. Row 1 alone has density 3.
pub const ROWS: [Row; 18] = [
    Row { number: 1, bitmap_bits: 4, k_offsets: &[0, 4, 8], half_density: false, ..ONE_PORT },
    ONE_PORT,
    other(3, 2, Cdm::Fd2, 1, &[0]),
    Row { bitmap_bits: 3, k_step: 4, k_offsets: &[0, 2], ..other(4, 4, Cdm::Fd2, 1, &[0]) },
    other(5, 4, Cdm::Fd2, 1, &[0, 1]),
    other(6, 8, Cdm::Fd2, 4, &[0]),
    other(7, 8, Cdm::Fd2, 2, &[0, 1]),
    other(8, 8, Cdm::Fd2Td2, 2, &[0]),
    other(9, 12, Cdm::Fd2, 6, &[0]),
    other(10, 12, Cdm::Fd2Td2, 3, &[0]),
    other(11, 16, Cdm::Fd2, 4, &[0, 1]),
    other(12, 16, Cdm::Fd2Td2, 4, &[0]),
    with_l1(other(13, 24, Cdm::Fd2, 3, &[0, 1])),
    with_l1(other(14, 24, Cdm::Fd2Td2, 3, &[0])),
    other(15, 24, Cdm::Fd2Td4, 3, &[0]),
    with_l1(other(16, 32, Cdm::Fd2, 4, &[0, 1])),
    with_l1(other(17, 32, Cdm::Fd2Td2, 4, &[0])),
    other(18, 32, Cdm::Fd2Td4, 4, &[0]),
];

/// The periods of `CSI-ResourcePeriodicityAndOffset`, in slots.
pub const PERIODS: [u16; 13] = [4, 5, 8, 10, 16, 20, 32, 40, 64, 80, 160, 320, 640];

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn every_row_has_one_re_for_each_port() {
        for row in &ROWS[1..] {
            let (k, l) = group_size(row.cdm);
            let subcarriers = row.bits_set * row.k_offsets.len() as u8 * k;
            let symbols = (1 + u8::from(row.second_symbol)) * row.l_offsets.len() as u8 * l;
            assert_eq!(subcarriers * symbols, row.ports, "row {}", row.number);
        }
    }
}

//! Frequency-domain numbers: ARFCNs, RIVs and RBG sizes.

/// The frequency of an NR-ARFCN in kHz (TS 38.104 Table 5.4.2.1-1).
pub const fn arfcn_khz(arfcn: u32) -> u32 {
    match arfcn {
        0..600_000 => 5 * arfcn,
        600_000..2_016_667 => 3_000_000 + 15 * (arfcn - 600_000),
        _ => 24_250_080 + 60 * (arfcn - 2_016_667),
    }
}

/// The largest BWP size of each row of TS 38.214 Table 5.1.2.2.1-1, with the nominal RBG size for
/// configurations 1 and 2.
pub const RBG_SIZES: [(u16, [u16; 2]); 4] =
    [(36, [2, 4]), (72, [4, 8]), (144, [8, 16]), (275, [16, 16])];

/// The nominal RBG size P of a BWP.
#[inline]
pub fn rbg_size(bwp_size: u16, config2: bool) -> u16 {
    let row = RBG_SIZES.iter().find(|row| bwp_size <= row.0).unwrap_or(&RBG_SIZES[3]);
    row.1[usize::from(config2)]
}

/// The most RBGs that a BWP can have, the partial ones at its edges included.
pub const MAX_RBGS: usize = 19;

/// The RIV of `length` RBs from `start` among `size` (TS 38.214 5.1.2.2.2), if they fit. With a
/// size of 14 it is the SLIV (TS 38.214 5.1.2.1).
pub const fn riv(size: u16, start: u16, length: u16) -> Option<u32> {
    let (size, start, length) = (size as u32, start as u32, length as u32);
    if length == 0 || start + length > size {
        None
    } else if length - 1 <= size / 2 {
        Some(size * (length - 1) + start)
    } else {
        Some(size * (size - length + 1) + (size - 1 - start))
    }
}

/// The start and length that a RIV stands for, if it is valid.
pub fn start_and_length(size: u16, value: u32) -> Option<(u16, u16)> {
    let start = value.checked_rem(size.into())? as u16;
    let rows = u16::try_from(value / u32::from(size)).ok().filter(|&rows| rows < size)?;
    [(start, rows + 1), (size - 1 - start, size - rows + 1)]
        .into_iter()
        .find(|&(start, length)| riv(size, start, length) == Some(value))
}

/// The width of a RIV field for `size` RBs (TS 38.212 7.3.1.2.2).
pub const fn riv_bits(size: u16) -> u32 {
    (size as u32 * (size as u32 + 1) / 2).next_power_of_two().ilog2()
}

/// K of a RIV that was sized for the initial BWP (TS 38.214 5.1.2.2.2, 6.1.2.2.2).
pub const UNICAST_SCALES: &[u16] = &[1, 2, 4, 8];
/// The same for DCI 4_0 and 4_1 (TS 38.214 5.1.2.2.3).
pub const GROUP_SCALES: &[u16] = &[1, 2, 4, 6, 8, 10, 12];

/// The largest of `scales` with which `initial` RBs still fit in `size`; at least 1.
pub fn scale(scales: &[u16], size: u16, initial: u16) -> u16 {
    scales.iter().copied().rfind(|&k| u32::from(k) * u32::from(initial) <= size.into()).unwrap_or(1)
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn the_riv_branches_on_length_minus_one() {
        assert_eq!(riv(275, 0, 162), Some(31624));
        assert_eq!(riv(275, 0, 138), Some(275 * 137));
        assert_eq!(start_and_length(275, 1099), Some((0, 273)));
    }

    #[test]
    fn valid_rivs_are_exactly_those_below_the_number_of_allocations() {
        for size in 1..=275u16 {
            let count = u32::from(size) * u32::from(size + 1) / 2;
            assert!((0..count + 600).all(|v| start_and_length(size, v).is_some() == (v < count)));
        }
    }
}

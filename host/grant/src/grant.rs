//! A grant: raw DCI fields, and where the DCI was sent.

use crate::{ActiveSets, DciFormat, RntiType};
use nrgrid_config::{ResourceAllocation, UeConfig, derived};
use nrgrid_tables::frequency::{rbg_size, riv, riv_bits};

/// One DCI, or one SPS occasion. Fields hold the DCI's raw values (TS 38.212 7.3.1.2). Any value
/// may be submitted: an invalid one is answered with a [`Refusal`](crate::Refusal).
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
#[non_exhaustive]
pub struct Grant {
    /// The frame of the PDCCH; with `sps`, of the first PDSCH.
    pub sfn: u16,
    /// Its slot within the frame, in the BWP's numerology.
    pub slot: u16,
    /// The DCI format.
    pub format: DciFormat,
    /// The kind of RNTI that scrambles the CRC.
    pub rnti_type: RntiType,
    /// The RNTI. `None` takes it from the configuration.
    pub rnti: Option<u16>,
    /// The BWP's id. `None` is the first active one.
    pub bwp: Option<u8>,
    /// The search space's id. `None` is the BWP's first UE-specific one, or else its first.
    pub search_space: Option<u8>,
    /// The scheduling PDCCH. With `None`, no PDCCH is taken out of the mask.
    pub pdcch: Option<Pdcch>,
    /// The frequency domain resource assignment, with the `dynamicSwitch` bit.
    pub fdra: u32,
    /// Whether DCI 1_0 in a UE-specific search space was sized like that of a common one, so that
    /// its RIV is scaled (TS 38.212 7.3.1.0 step 4A).
    pub scaled_riv: bool,
    /// The time domain resource assignment.
    pub tdra: u8,
    /// The VRB-to-PRB mapping bit.
    pub vrb_interleaved: bool,
    /// The rate matching indicator.
    pub rate_match: u8,
    /// The ZP CSI-RS trigger.
    pub zp_trigger: u8,
    /// The antenna ports field.
    pub antenna_ports: u8,
    /// The TB scaling field.
    pub tb_scaling: u8,
    /// The system information indicator.
    pub si_indicator: bool,
    /// The new data indicator of transport block 1.
    pub ndi: bool,
    /// Transport block 1.
    pub block: TransportBlock,
    /// Transport block 2. `None` disables it.
    pub second_block: Option<TransportBlock>,
    /// Whether this is an SPS occasion without a PDCCH; the fields are then the activating DCI's.
    pub sps: bool,
    /// With the CS-RNTI, the index of the SPS configuration.
    pub sps_index: u8,
    /// The semi-persistent CSI-RS sets that are active, from a [`MacCeTracker`](crate::MacCeTracker).
    pub active_sets: ActiveSets,
}

impl Grant {
    /// A C-RNTI grant with every field 0.
    pub fn new(format: DciFormat, sfn: u16, slot: u16) -> Self {
        Self {
            sfn,
            slot,
            format,
            rnti_type: RntiType::C,
            rnti: None,
            bwp: None,
            search_space: None,
            pdcch: None,
            fdra: 0,
            scaled_riv: false,
            tdra: 0,
            vrb_interleaved: false,
            rate_match: 0,
            zp_trigger: 0,
            antenna_ports: 0,
            tb_scaling: 0,
            si_indicator: false,
            ndi: false,
            block: TransportBlock::default(),
            second_block: None,
            sps: false,
            sps_index: 0,
            active_sets: ActiveSets::default(),
        }
    }

    /// The `fdra` that allocates `count` VRBs from `start`, given this grant's format, BWP, search
    /// space and `scaled_riv`. It is `None` if the field cannot say that: the RBs do not fit, or do
    /// not begin and end where RBGs, or the steps of a scaled RIV, do.
    pub fn fdra_for(&self, ue: &UeConfig, start: u16, count: u16) -> Option<u32> {
        let bwp = ue.bwp(self.bwp)?;
        if self.format == DciFormat::Dl1_0 {
            let id = self.search_space.unwrap_or(derived::default_search_space(bwp));
            let initial = derived::initial_size(ue);
            if !bwp.search_spaces.iter().any(|space| space.id == id && !space.common) {
                return riv(initial, start, count);
            } else if !self.scaled_riv {
                return riv(bwp.size, start, count);
            }
            let step = 1 << bwp.size.checked_div(initial)?.clamp(1, 8).ilog2();
            let aligned = start.is_multiple_of(step) && count.is_multiple_of(step);
            return riv(initial, start / step, count / step).filter(|_| aligned);
        }
        let value = riv(bwp.size, start, count)?;
        let size = rbg_size(bwp.size, bwp.pdsch.rbg_config2);
        let offset = bwp.start.0 % size;
        let rbgs = u32::from((bwp.size + offset).div_ceil(size));
        match bwp.pdsch.allocation {
            ResourceAllocation::Type0 => {
                let on_edge =
                    |rb: u16| rb == 0 || rb == bwp.size || (rb + offset).is_multiple_of(size);
                let chosen = (start + offset) / size..(start + count + offset).div_ceil(size);
                let bitmap = chosen.map(|rbg| 1 << (rbgs - 1 - u32::from(rbg))).sum();
                (on_edge(start) && on_edge(start + count)).then_some(bitmap)
            }
            ResourceAllocation::DynamicSwitch => Some(value | 1 << riv_bits(bwp.size).max(rbgs)),
            _ => Some(value),
        }
    }
}

/// The PDCCH that carries a DCI.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
#[non_exhaustive]
pub struct Pdcch {
    /// Its first CCE.
    pub cce: u8,
    /// Its number of CCEs.
    pub aggregation_level: u8,
    /// Its first symbol. `None` is the first one that the search space monitors.
    pub symbol: Option<u8>,
}

impl Pdcch {
    /// A PDCCH in the slot's first monitoring occasion.
    pub fn new(cce: u8, aggregation_level: u8) -> Self {
        Self { cce, aggregation_level, symbol: None }
    }
}

/// The DCI fields of one transport block.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq)]
#[non_exhaustive]
pub struct TransportBlock {
    /// The MCS index.
    pub mcs: u8,
    /// The redundancy version.
    pub rv: u8,
    /// The first transmission. Only a reserved MCS reads it, and needs it.
    pub initial: Option<InitialTransmission>,
}

impl TransportBlock {
    /// A block whose MCS is not reserved.
    pub fn new(mcs: u8, rv: u8) -> Self {
        Self { mcs, rv, initial: None }
    }
}

/// What a retransmission inherits, from the DU's HARQ state.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
#[non_exhaustive]
pub struct InitialTransmission {
    /// The transport block size, in bits.
    pub tbs: u32,
    /// The MCS index, in the table of the retransmission.
    pub mcs: u8,
}

impl InitialTransmission {
    /// A first transmission of `tbs` bits.
    pub fn new(tbs: u32, mcs: u8) -> Self {
        Self { tbs, mcs }
    }
}

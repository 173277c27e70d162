//! Devices and their UEs.

use crate::status::{Fault, NRGRID_ERROR_CONFIGURATION, argument, array, create, free, given};
use nrgrid::config::{Release, Scs};
use nrgrid::rrc::{Assumptions, RrcState};
use nrgrid::{Device, Engine, Options, Ue};
use std::ffi::{CStr, c_char};
use std::time::Duration;

/// The software engine.
pub const NRGRID_ENGINE_CPU: u32 = 0;
/// The reference model.
pub const NRGRID_ENGINE_MODEL: u32 = 1;
/// A card that is bound to vfio-pci.
pub const NRGRID_ENGINE_VFIO: u32 = 2;

/// The UE has fdm-MulticastUnicast.
pub const NRGRID_CAN_FDM_MULTICAST: u16 = 1;
/// It has supportOfRedCap, and takes the initial BWPs for RedCap.
pub const NRGRID_CAN_REDCAP: u16 = 2;
/// It has simultaneousRxTxInterBandCA.
pub const NRGRID_CAN_SIMULTANEOUS_RX_TX: u16 = 4;
/// It has csi-TriggerStateNon-ActiveBWP.
pub const NRGRID_CAN_CSI_ON_INACTIVE_BWP: u16 = 8;

/// An open engine. Any threads may share it.
pub struct NrgridDevice(pub(crate) Device);

/// One UE's configuration on a device. It never changes, and any threads may share it.
pub struct NrgridUe(pub(crate) Ue, pub(crate) Vec<String>);

/// How a device is opened. All zeros are the defaults.
#[repr(C)]
#[derive(Clone, Copy, Default)]
pub struct NrgridOptions {
    /// One of NRGRID_ENGINE_*.
    pub engine: u32,
    /// A card that makes no progress for this long is reset. 0 is 10 ms.
    pub deadline_us: u32,
    /// The card's PCI address, or null.
    pub address: *const c_char,
    /// The software engine serves while a card is reset, and takes over from one that does not recover.
    pub failover: bool,
    /// Must be 0.
    pub reserved: [u64; 4],
}

/// An RRC message, in any form that the command line reads.
#[repr(C)]
pub struct NrgridMessage {
    /// Its bytes.
    pub bytes: *const u8,
    /// Their number.
    pub size: usize,
}

/// What RRC messages do not say. All zeros are the defaults.
#[repr(C)]
#[derive(Clone, Copy, Default)]
pub struct NrgridAssumptions {
    /// 15, 16 or 17; 0 is 17.
    pub release: u8,
    /// The UE has additionalDMRS-DL-Alt.
    pub additional_dmrs_dl_alt: bool,
    /// The half frame of the SSB burst.
    pub ssb_half_frame: u8,
    /// The ServCellIndex; 0 is the PCell, or else the PSCell.
    pub serving_cell: u8,
    /// An SFN that has an SSB burst.
    pub ssb_sfn_offset: u16,
    /// With SIB1 and a MIB: the SSB's subcarrier spacing, where the band has two.
    pub ssb_scs_khz: u16,
    /// With SIB1 and a MIB: the physical cell id, if `has_pci`.
    pub pci: u16,
    /// `pci` is given.
    pub has_pci: bool,
    /// With SIB1 and a MIB: the top bit of k_SSB.
    pub k_ssb_msb: bool,
    /// Without a MIB: k_SSB, if `has_k_ssb`.
    pub k_ssb: u8,
    /// Without a MIB: controlResourceSetZero, if `has_coreset_zero`.
    pub coreset_zero: u8,
    /// Without a MIB: searchSpaceZero, if `has_search_space_zero`.
    pub search_space_zero: u8,
    /// Without a MIB: dmrs-TypeA-Position, 2 or 3; 0 is 2.
    pub dmrs_type_a_position: u8,
    /// `k_ssb` is given.
    pub has_k_ssb: bool,
    /// `coreset_zero` is given.
    pub has_coreset_zero: bool,
    /// `search_space_zero` is given.
    pub has_search_space_zero: bool,
    /// Must be 0.
    pub reserved: [u32; 3],
    /// With SIB1: the SSB's NR-ARFCN, by which a non-cell-defining SSB is placed.
    pub ssb_arfcn: u32,
    /// NRGRID_CAN_* bits.
    pub capabilities: u16,
    /// The UE's timeDurationForQCL.
    pub qcl_symbols: u16,
    /// Its beamSwitchTiming.
    pub beam_switch_symbols: u16,
    /// The longer time of its SRS-SwitchingTimeNR.
    pub srs_switching_us: u16,
}

/// Opens an engine. `options` may be null.
#[unsafe(no_mangle)]
pub unsafe extern "C" fn nrgrid_open(
    options: *const NrgridOptions,
    device: *mut *mut NrgridDevice,
) -> i32 {
    let open = || {
        let (own, mut options) =
            (unsafe { options.as_ref() }.copied().unwrap_or_default(), Options::default());
        let engine = [Engine::Cpu, Engine::Model, Engine::Vfio]
            .get(own.engine as usize)
            .filter(|_| own.reserved == [0; 4]);
        let engine =
            *engine.ok_or_else(|| argument("the engine is unknown, or `reserved` is not 0"))?;
        options.address = (!own.address.is_null())
            .then(|| unsafe { CStr::from_ptr(own.address) }.to_string_lossy().into());
        options.failover = own.failover;
        if own.deadline_us > 0 {
            options.deadline = Duration::from_micros(own.deadline_us.into());
        }
        Ok(NrgridDevice(Device::open_with(engine, &options)?))
    };
    unsafe { create(device, open) }
}

/// Gives a device up. Its UEs and queues stay usable until they are given up too.
#[unsafe(no_mangle)]
pub unsafe extern "C" fn nrgrid_close(device: *mut NrgridDevice) {
    unsafe { free(device) }
}

fn convert(own: NrgridAssumptions) -> Result<Assumptions, Fault> {
    let mut assumed = Assumptions::default();
    assumed.release = match own.release {
        _ if own.reserved != [0; 3] => return Err(argument("`reserved` is not 0")),
        _ if own.capabilities >= 2 * NRGRID_CAN_CSI_ON_INACTIVE_BWP => {
            return Err(argument("a capability is unknown"));
        }
        15 => Release::R15,
        16 => Release::R16,
        0 | 17 => Release::R17,
        _ => return Err(argument("release must be 15, 16 or 17")),
    };
    let spacing = |khz: u16| {
        Scs::from_khz(khz.into()).ok_or_else(|| argument("ssb_scs_khz is no subcarrier spacing"))
    };
    assumed.ssb_scs = (own.ssb_scs_khz > 0).then(|| spacing(own.ssb_scs_khz)).transpose()?;
    assumed.ssb_arfcn = (own.ssb_arfcn > 0).then_some(own.ssb_arfcn);
    let (can, has) = (&mut assumed.capabilities, |bit| own.capabilities & bit != 0);
    can.additional_dmrs_dl_alt = own.additional_dmrs_dl_alt;
    (can.fdm_with_groups, can.redcap) = (has(NRGRID_CAN_FDM_MULTICAST), has(NRGRID_CAN_REDCAP));
    can.simultaneous_rx_tx = has(NRGRID_CAN_SIMULTANEOUS_RX_TX);
    can.csi_on_inactive_bwp = has(NRGRID_CAN_CSI_ON_INACTIVE_BWP);
    (can.qcl_symbols, can.beam_switch_symbols) = (own.qcl_symbols, own.beam_switch_symbols);
    can.srs_switching_us = own.srs_switching_us;
    (assumed.ssb_half_frame, assumed.ssb_sfn_offset, assumed.k_ssb_msb) =
        (own.ssb_half_frame, own.ssb_sfn_offset, own.k_ssb_msb);
    (assumed.serving_cell, assumed.pci) =
        ((own.serving_cell > 0).then_some(own.serving_cell), own.has_pci.then_some(own.pci));
    assumed.k_ssb = own.has_k_ssb.then_some(own.k_ssb);
    assumed.coreset_zero = own.has_coreset_zero.then_some(own.coreset_zero);
    assumed.search_space_zero = own.has_search_space_zero.then_some(own.search_space_zero);
    assumed.dmrs_type_a_position =
        (own.dmrs_type_a_position > 0).then_some(own.dmrs_type_a_position);
    if own.k_ssb > 23
        || own.coreset_zero.max(own.search_space_zero) > 15
        || !matches!(own.dmrs_type_a_position, 0 | 2 | 3)
    {
        return Err(argument("one of the MIB's values is out of its range"));
    }
    Ok(assumed)
}

/// Applies `count` messages of one UE in order, and loads the result. `assumptions` may be null. To
/// reconfigure a UE, configure it again with all of its messages, and release the old handle.
#[unsafe(no_mangle)]
pub unsafe extern "C" fn nrgrid_configure(
    device: *const NrgridDevice,
    messages: *const NrgridMessage,
    count: usize,
    assumptions: *const NrgridAssumptions,
    ue: *mut *mut NrgridUe,
) -> i32 {
    let configure = || {
        let (device, mut state) =
            (given(unsafe { device.as_ref() }, "device")?, RrcState::default());
        for (index, message) in unsafe { array(messages, count, "messages") }?.iter().enumerate() {
            let applied = state.apply(unsafe { array(message.bytes, message.size, "bytes") }?);
            applied.map_err(|error| {
                Fault(NRGRID_ERROR_CONFIGURATION, format!("message {index}: {error}"))
            })?;
        }
        let read = state
            .configuration(&convert(unsafe { assumptions.as_ref() }.copied().unwrap_or_default())?);
        let read = read.map_err(|error| Fault(NRGRID_ERROR_CONFIGURATION, error.to_string()))?;
        Ok(NrgridUe(device.0.configure(&read.ue)?, read.notes))
    };
    unsafe { create(ue, configure) }
}

/// Gives a UE up. Its grants in flight still complete.
#[unsafe(no_mangle)]
pub unsafe extern "C" fn nrgrid_ue_release(ue: *mut NrgridUe) {
    unsafe { free(ue) }
}

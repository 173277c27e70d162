//! The Verilated RTL, as pins and a clock.

use std::ffi::{CString, c_char, c_int, c_void};
use std::os::unix::ffi::OsStrExt;
use std::path::Path;
use std::sync::atomic::{AtomicU32, Ordering};
use std::{io, ptr};

include!(concat!(env!("OUT_DIR"), "/pins.rs"));

unsafe extern "C" {
    fn nrgrid_rtl_new(seed: c_int, argc: c_int, plusargs: *const *const c_char) -> *mut c_void;
    fn nrgrid_rtl_trace(rtl: *mut c_void, path: *const c_char) -> bool;
    fn nrgrid_rtl_tick(rtl: *mut c_void, pins: *mut Pins);
    fn nrgrid_rtl_free(rtl: *mut c_void, coverage_path: *const c_char);
}

pub struct Rtl(*mut c_void);

// SAFETY: the model has a context of its own, which the shim selects on every call.
unsafe impl Send for Rtl {}

impl Rtl {
    /// `seed` picks the bits that registers and RAMs start with.
    pub fn new(seed: u64, plusargs: &[CString]) -> Self {
        let pointers: Vec<_> = plusargs.iter().map(|text| text.as_ptr()).collect();
        // With 0 it would pick a seed itself.
        let seed = (seed % 0x7fff_fffe) as c_int + 1;
        // SAFETY: it copies this many strings, which end in NULs.
        Self(unsafe { nrgrid_rtl_new(seed, pointers.len() as c_int, pointers.as_ptr()) })
    }

    pub fn trace(&mut self, path: &Path) -> io::Result<()> {
        // Verilator would not say why it cannot write.
        std::fs::File::create(path)?;
        let path = CString::new(path.as_os_str().as_bytes())?;
        // SAFETY: the model is alive, and the path ends in a NUL.
        let opened = unsafe { nrgrid_rtl_trace(self.0, path.as_ptr()) };
        opened.then_some(()).ok_or_else(io::Error::last_os_error)
    }

    /// Applies the inputs for one cycle, and samples the outputs after its rising edge.
    pub fn tick(&mut self, pins: &mut Pins) {
        // SAFETY: the model is alive, and both sides' `Pins` are generated from one list.
        unsafe { nrgrid_rtl_tick(self.0, pins) }
    }
}

impl Drop for Rtl {
    fn drop(&mut self) {
        static MODELS: AtomicU32 = AtomicU32::new(0);
        let coverage = option_env!("NRGRID_COVERAGE").and_then(|folder| {
            let (process, model) = (std::process::id(), MODELS.fetch_add(1, Ordering::Relaxed));
            CString::new(format!("{folder}/{process}-{model}.dat")).ok()
        });
        // SAFETY: the model is alive, and is not used again.
        unsafe { nrgrid_rtl_free(self.0, coverage.as_ref().map_or(ptr::null(), |c| c.as_ptr())) }
    }
}

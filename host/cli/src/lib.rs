//! The nrgrid command

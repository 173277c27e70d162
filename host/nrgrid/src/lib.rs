//! Resource-element masks and grant numbers for a 5G DU

//! Rings, doorbells and context loads over any transport

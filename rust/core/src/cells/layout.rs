//! What the searches rearrange.

/// Each facility's location index.
pub type Layout = Vec<u32>;

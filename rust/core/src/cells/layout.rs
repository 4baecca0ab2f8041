//! Layouts as arrays of location numbers.

/// Each facility's location index.
pub type Layout = Vec<u32>;

pub(crate) use crate::common::order::inverse;

/// The layout followed by the empty locations, as if a dummy facility stood on each of them.
pub fn with_dummies(layout: &[u32], locations: usize) -> Layout {
    let mut is_empty = vec![true; locations];
    layout.iter().for_each(|&at| is_empty[at as usize] = false);
    let empty = (0..locations as u32).filter(|&at| is_empty[at as usize]);
    layout.iter().copied().chain(empty).collect()
}

/// The number of facilities that stand at different locations in two layouts.
pub fn hamming_distance(first: &[u32], second: &[u32]) -> usize {
    first.iter().zip(second).map(|(a, b)| u32::from(a != b)).sum::<u32>() as usize
}

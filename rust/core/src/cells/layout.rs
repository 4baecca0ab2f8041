//! What the searches rearrange.

/// Each facility's location index.
pub type Layout = Vec<u32>;

/// Each location's facility, for a layout that fills the floor.
pub fn inverse(permutation: &[u32]) -> Layout {
    let mut inverse = vec![0; permutation.len()];
    permutation.iter().zip(0..).for_each(|(&to, from)| inverse[to as usize] = from);
    inverse
}

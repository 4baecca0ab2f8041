//! Permutations, and sorting by a key that is a float.

/// The inverse of a permutation. For a layout that fills the floor, it is each location's facility.
pub fn inverse(permutation: &[u32]) -> Vec<u32> {
    let mut inverse = vec![0; permutation.len()];
    permutation.iter().zip(0..).for_each(|(&to, from)| inverse[to as usize] = from);
    inverse
}

/// The items in ascending order of their keys. Ties keep their order.
pub fn sorted_by<V: Copy>(items: impl IntoIterator<Item = V>, key: impl Fn(V) -> f64) -> Vec<V> {
    let mut items = Vec::from_iter(items);
    items.sort_by(|&a, &b| key(a).total_cmp(&key(b)));
    items
}

/// Whether the items are all different, and all below `count`.
pub fn distinct_below(mut items: impl Iterator<Item = usize>, count: usize) -> bool {
    let mut seen = vec![false; count];
    items.all(|item| item < count && !std::mem::replace(&mut seen[item], true))
}

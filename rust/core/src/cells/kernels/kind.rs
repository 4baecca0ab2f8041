//! The kernels by name.

/// How deltas are found.
#[derive(Clone, Copy, Debug, PartialEq)]
pub enum Kind {
    Field,
    Adjacency,
    Separable,
    Direct,
}

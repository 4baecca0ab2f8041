//! The paper's methods: many independent runs of one kind of start and one local search.

mod group;
mod schedule;
mod solve;

use super::layout::Layout;
use super::searches::annealing::Annealing;
use super::starts::assign::Assignment;
use crate::common::points::Point;
use crate::scatter::links::Links;

#[derive(Clone, Copy, Debug)]
pub enum Method {
    Craft { max_swaps: Option<usize> },
    Annealing(Annealing),
}

pub enum Start {
    Random,
    Given(Layout),
    /// Links with one angle, RotLinks with more. `cells` has a point for each location.
    Scatter {
        links: Links,
        angles: usize,
        assignment: Assignment,
        cells: Vec<Point>,
    },
}

pub struct Batch {
    pub method: Method,
    pub start: Start,
    /// Run `k` draws from the stream `(seed, first_run + k)`.
    pub first_run: u64,
    pub runs: usize,
    pub keep_layouts: bool,
}

//! The switches that an ablation turns off.

/// The solver's parts. All are on, except to measure what one of them is worth.
#[derive(Clone, Copy, Debug)]
pub struct Auto {
    pub scatter: bool,
    pub crossover: bool,
    pub region_swaps: bool,
    pub tabu: bool,
    pub near_pairs: bool,
    pub separable: bool,
}

impl Default for Auto {
    fn default() -> Self {
        Self {
            scatter: true,
            crossover: true,
            region_swaps: true,
            tabu: true,
            near_pairs: true,
            separable: true,
        }
    }
}

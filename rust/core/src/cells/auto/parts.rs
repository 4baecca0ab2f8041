//! The switches that an ablation turns off.

/// The solver's parts. All are on, except to measure what one of them is worth.
#[derive(Clone, Copy, Debug)]
pub struct Auto {
    pub payoff: bool,
    pub scatter: bool,
    pub relaxation: bool,
    pub multilevel: bool,
    pub regrouping: bool,
    pub insertions: bool,
    pub crossover: bool,
    pub tabu: bool,
    pub near_pairs: bool,
    pub separable: bool,
    pub direct: bool,
    pub flocks: bool,
}

impl Default for Auto {
    fn default() -> Self {
        Self {
            payoff: true,
            scatter: true,
            relaxation: true,
            multilevel: true,
            regrouping: true,
            insertions: true,
            crossover: true,
            tabu: true,
            near_pairs: true,
            separable: true,
            direct: true,
            flocks: true,
        }
    }
}

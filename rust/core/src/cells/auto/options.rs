//! The default solver's options: a switch for each part, so that an ablation can measure its worth.

use crate::common::error::Error;
use crate::search::settings::switches;

macro_rules! switches {
    ($($part:ident),*) => {
        /// The default solver. A part is on if its field is true.
        #[derive(Clone, Copy, Debug)]
        pub struct Auto {
            /// Whether the search takes its usual budget, and then branch and bound follows.
            pub(super) is_exact: bool,
            $(pub(super) $part: bool),*
        }

        impl Auto {
            /// The solver with all its parts but those named in `without`.
            pub fn new(is_exact: bool, without: &[String]) -> Result<Self, Error> {
                let [$($part),*] = switches([$(stringify!($part)),*], without)?;
                Ok(Self { is_exact, $($part),* })
            }
        }
    };
}

switches! {
    scatter, relaxation, multilevel, decomposition, insertions, crossover, tabu,
    operator_selection, near_pairs, separable, direct, replicas
}

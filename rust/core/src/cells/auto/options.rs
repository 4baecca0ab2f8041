//! The default solver's options: a switch for each part, so that an ablation can measure its worth.

macro_rules! switches {
    ($($part:ident),*) => {
        /// The default solver. All its parts are on by default.
        #[derive(Clone, Copy, Debug)]
        pub struct Auto {
            /// Whether the search takes its usual budget, and then branch and bound follows.
            pub(super) is_exact: bool,
            $(pub(super) $part: bool),*
        }

        impl Default for Auto {
            fn default() -> Self {
                Self { is_exact: false, $($part: true),* }
            }
        }

        impl Auto {
            pub fn exact() -> Self {
                Self { is_exact: true, ..Self::default() }
            }

            /// The solver with one part switched off, or `None` if no part has that name.
            pub fn without(self, part: &str) -> Option<Self> {
                match part {
                    $(stringify!($part) => Some(Self { $part: false, ..self }),)*
                    _ => None,
                }
            }
        }
    };
}

switches! {
    scatter, relaxation, multilevel, decomposition, insertions, crossover, tabu,
    operator_selection, near_pairs, separable, direct, replicas
}

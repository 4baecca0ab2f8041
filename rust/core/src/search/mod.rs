//! The search driver that every kind of problem uses: the budget, the incumbent (the best layout
//! so far), the stopping rule, the cooling schedule and the choice among operators.

pub(crate) mod budget;
pub(crate) mod cooling;
pub mod outcome;
pub(crate) mod selection;
pub mod settings;
pub(crate) mod state;

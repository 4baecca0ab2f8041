//! The lower bounds of one solve, from the cheapest up to a complete branch and bound.

use super::runner::Runner;
use crate::cells::bounds::{Bound, RoundOff, Terms, extreme_distances, sorted_entries};
use crate::cells::exact::BranchAndBound;
use crate::cells::tuning::*;
use crate::common::control::Stopped;
use crate::common::value::Value;

/// Estimated cycles to sort one link and its distance.
const SORTING: f64 = 100.0;

pub struct Prover<'a, T> {
    rounding: RoundOff,
    proof: Option<BranchAndBound<'a, T>>,
}

impl<'a, T: Value> Prover<'a, T> {
    /// Begins with the bounds that need no assignment.
    pub fn new(runner: &mut Runner<'a, T>) -> Result<Self, Stopped> {
        let (reduced, control) = (runner.reduced, runner.control);
        let (problem, whole) = (reduced.problem(), &reduced.whole);
        if !reduced.has_choice() {
            let only = runner.best_cost();
            runner.raise_bound(Bound { value: only, proof: only })?;
        }
        let rounding = RoundOff::of(whole);
        let extreme = reduced.constant() + extreme_distances(problem, control)?;
        runner.raise_bound(rounding.of_sum(extreme))?;
        // This bound ignores the pins. As placement costs they would hide an isomorphism.
        let links = whole.flows.values().len() as f64;
        if SORTING * links < 4.0 * BOUND_SHARE * runner.allowance() {
            runner.raise_bound(rounding.of_sum(sorted_entries(whole, control)?))?;
        }
        Ok(Self { rounding, proof: None })
    }

    /// Adds the Gilmore-Lawler bound, if it is cheap compared with the budget.
    pub fn bound_by_assignment(&mut self, runner: &mut Runner<'a, T>) -> Result<(), Stopped> {
        let problem = runner.reduced.problem();
        let cycles = Terms::cycles(problem.locations, problem.locations);
        if cycles < BOUND_SHARE * runner.allowance() / 4.0 || cycles < PROOF_TRIAL {
            self.open(runner)?;
        }
        Ok(())
    }

    /// Runs branch and bound for as long as its progress suggests that it will end soon.
    pub fn try_to_prove(&mut self, runner: &mut Runner<'a, T>) -> Result<(), Stopped> {
        let problem = runner.reduced.problem();
        let split = Terms::cycles(problem.facilities(), problem.locations);
        let affordable = match runner.control.time_limit {
            Some(_) => PROOF_SHARE * runner.allowance(),
            None => PROOF_CYCLES,
        };
        while let Some(proof) = self.proof.as_mut().filter(|_| 16.0 * split < PROOF_TRIAL) {
            // The work grows about exponentially with the share of the gap that is closed.
            let progress = (2.0 * proof.gap_closed(runner.best_cost())).min(1.0);
            let expected = split * (proof.work / split).powf(1.0 / progress);
            if proof.work > PROOF_TRIAL && expected > affordable {
                break;
            }
            advance(proof, runner)?;
        }
        Ok(())
    }

    /// Runs branch and bound until the bound meets the best cost, or the solve is stopped.
    pub fn prove(&mut self, runner: &mut Runner<'a, T>) -> Result<(), Stopped> {
        let proof = self.open(runner)?;
        proof.strong_branching = true;
        loop {
            advance(proof, runner)?;
            runner.control.advance(proof.gap_closed(runner.best_cost()));
        }
    }

    fn open(&mut self, runner: &mut Runner<'a, T>) -> Result<&mut BranchAndBound<'a, T>, Stopped> {
        let new = || BranchAndBound::new(runner.reduced, self.rounding, runner.control);
        let proof = self.proof.take().map_or_else(new, Ok)?;
        runner.raise_bound(proof.bound(runner.best_cost()))?;
        Ok(self.proof.insert(proof))
    }
}

fn advance<T: Value>(proof: &mut BranchAndBound<T>, runner: &mut Runner<T>) -> Result<(), Stopped> {
    if let Some((cost, layout)) = proof.advance(runner.best_cost(), runner.workers)? {
        runner.offer(cost, &layout, runner.control.seconds());
    }
    runner.raise_bound(proof.bound(runner.best_cost()))
}

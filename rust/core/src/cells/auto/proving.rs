//! The bounds of one solve, from the cheapest up to a complete proof.

use super::runner::Runner;
use crate::cells::bounds::{Bound, Rounding, Terms, extreme_distances, sorted_entries};
use crate::cells::exact::Proof;
use crate::cells::tuning::*;
use crate::common::control::Stopped;
use crate::common::value::Value;

/// Estimated cycles to sort one link and its distance.
const SORTING: f64 = 100.0;

pub struct Prover<'a, T> {
    rounding: Rounding,
    proof: Option<Proof<'a, T>>,
}

impl<'a, T: Value> Prover<'a, T> {
    /// Begins with the bounds that need no assignment.
    pub fn new(runner: &mut Runner<'a, T>) -> Result<Self, Stopped> {
        let (reduced, control) = (runner.reduced, runner.control);
        let (problem, whole) = (reduced.problem(), reduced.whole());
        if !reduced.has_choice() {
            let only = runner.best_cost();
            runner.raise_bound(Bound { value: only, proof: only })?;
        }
        let rounding = Rounding::of(whole);
        let extreme = reduced.constant() + extreme_distances(problem, control)?;
        runner.raise_bound(rounding.of_sum(extreme))?;
        // Pins are ignored here: folded in, they would hide an isomorphism that keeps them.
        let links = whole.flows().values().len() as f64;
        if SORTING * links < 4.0 * BOUND_SHARE * runner.allowance() {
            runner.raise_bound(rounding.of_sum(sorted_entries(whole, control)?))?;
        }
        Ok(Self { rounding, proof: None })
    }

    /// The Gilmore-Lawler bound, if it is cheap beside the budget.
    pub fn bound_by_assignment(&mut self, runner: &mut Runner<'a, T>) -> Result<(), Stopped> {
        let problem = runner.reduced.problem();
        let cycles = Terms::cycles(problem.locations(), problem.locations());
        if cycles < BOUND_SHARE * runner.allowance() / 4.0 || cycles < PROOF_TRIAL {
            self.open(runner)?;
        }
        Ok(())
    }

    /// Branches for as long as the proof's progress says that it will end soon.
    pub fn try_to_prove(&mut self, runner: &mut Runner<'a, T>) -> Result<(), Stopped> {
        let problem = runner.reduced.problem();
        let split = Terms::cycles(problem.facilities(), problem.locations());
        let affordable = match runner.control.time_limit() {
            Some(_) => PROOF_SHARE * runner.allowance(),
            None => PROOF_CYCLES,
        };
        while let Some(proof) = self.proof.as_mut().filter(|_| 16.0 * split < PROOF_TRIAL) {
            // Each further share of the gap multiplies the work by about the same factor, or less.
            let hope = (2.0 * proof.closed(runner.best_cost())).min(1.0);
            let expected = split * (proof.work / split).powf(1.0 / hope);
            if proof.work > PROOF_TRIAL && expected > affordable {
                break;
            }
            advance(proof, runner)?;
        }
        Ok(())
    }

    /// Ends only when the runner stops the solve, as it does once the bound meets the best cost.
    pub fn prove(&mut self, runner: &mut Runner<'a, T>) -> Result<(), Stopped> {
        let proof = self.open(runner)?;
        proof.looks_ahead = true;
        loop {
            advance(proof, runner)?;
            runner.control.advance(proof.closed(runner.best_cost()));
        }
    }

    fn open(&mut self, runner: &mut Runner<'a, T>) -> Result<&mut Proof<'a, T>, Stopped> {
        let proof = match self.proof.take() {
            Some(proof) => proof,
            None => Proof::new(runner.reduced, self.rounding, runner.level(), runner.control)?,
        };
        runner.raise_bound(proof.bound(runner.best_cost()))?;
        Ok(self.proof.insert(proof))
    }
}

fn advance<T: Value>(proof: &mut Proof<T>, runner: &mut Runner<T>) -> Result<(), Stopped> {
    if let Some((cost, layout)) = proof.advance(runner.best_cost(), runner.workers)? {
        runner.offer(cost, &layout, runner.control.seconds());
    }
    runner.raise_bound(proof.bound(runner.best_cost()))
}

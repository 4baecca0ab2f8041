//! Successive halving: many layouts are annealed, and each round reanneals the better half.
//!
//! One such series of rounds is a bracket. The brackets grow, so a good layout is known early.

use super::attempt::{Attempt, Engine, Task};
use super::plots::Plots;
use super::solution::{Incumbent, Solution};
use crate::blocks::convex::refinement_cycles;
use crate::blocks::slicing::SlicingModel;
use crate::blocks::tuning::*;
use crate::common::control::Stopped;
use crate::common::random::Stream;
use crate::common::workers::Workers;
use crate::search::budget::measured_speed;
use crate::search::selection::OperatorSelection;

struct Candidate {
    solution: Solution,
    /// The factor on the penalty weights. It grows with each attempt that leaves the layout invalid.
    penalty: f64,
}

impl Candidate {
    /// The cost, with a surcharge if the layout is not valid.
    fn score(&self) -> f64 {
        let Solution { cost, overlap, layout, .. } = &self.solution;
        let surcharge = INVALID_COST * layout.len() as f64 + OVERLAP_COST * overlap;
        if self.solution.is_valid() { *cost } else { cost + surcharge * self.penalty }
    }
}

pub struct Halving<'a, 'b> {
    model: &'a SlicingModel<'a>,
    best: &'a mut Incumbent<'b>,
    workers: Workers,
    stream: Stream,
    /// The choice of engine for fresh attempts, and for later ones.
    engines: [OperatorSelection<Engine>; 2],
    /// The last position of the roulette wheel that chooses the engine.
    wheel: f64,
    /// For each engine, the factor on the penalty weights of fresh attempts.
    penalties: [f64; 2],
    /// The cycles that attempts spend, divided by those planned. It corrects the next plan.
    overrun: f64,
    /// The seconds that all attempts have taken, summed over the threads.
    busy_seconds: f64,
}

impl<'a, 'b> Halving<'a, 'b> {
    /// `slicing` is the share of the attempts that the slicing engine gets at first.
    pub fn new(
        model: &'a SlicingModel,
        best: &'a mut Incumbent<'b>,
        workers: Workers,
        slicing: f64,
    ) -> Self {
        let priors = [(Engine::Slicing, slicing), (Engine::Penalty, 1.0 - slicing)];
        let engines = [(); 2].map(|()| OperatorSelection::new(priors, ENGINE_MAX_FACTOR));
        let (stream, overrun) = (Stream::new(best.state.settings.seed, 0), FIRST_OVERRUN);
        let (wheel, penalties) = (0.9, [1.0; 2]);
        Self { model, best, workers, stream, engines, wheel, penalties, overrun, busy_seconds: 0.0 }
    }

    /// Runs brackets until the budget is spent, or only the first, short one if `is_brief`.
    pub fn run(
        &mut self,
        mut plots: Plots,
        start: Option<&Solution>,
        is_brief: bool,
    ) -> Result<(), Stopped> {
        let width = MAX_WIDTH.max(self.best.state.budget.parallel_tasks(2) as f64);
        let usual = width * (FRESH_ROUNDS + LATER_ROUNDS) * self.usual_attempt();
        let (mut budget, mut next) = (FIRST_BRACKET * usual.min(self.left()), usual);
        loop {
            self.best.state.check()?;
            plots.renew(budget, &mut self.stream)?;
            let is_last = budget >= self.left() && !self.best.state.budget.is_timed();
            self.bracket(budget.min(self.left()), start, &plots)?;
            if is_last || is_brief {
                return Ok(());
            }
            let left = self.left();
            budget = if left < LAST_BRACKET * next { left.max(0.0) } else { next };
            next = (BRACKET_GROWTH * next).min(MAX_BRACKET * usual);
        }
    }

    /// The estimated cycles that one thread does in a second.
    fn speed(&self) -> f64 {
        measured_speed(self.best.state.budget.spent, self.busy_seconds)
    }

    /// The estimated cycles that are left to all threads together.
    fn left(&self) -> f64 {
        self.best.state.budget.left(self.speed() * self.best.state.settings.threads as f64)
    }

    /// The estimated cycles of an anneal of the usual length, with its refinement.
    fn usual_attempt(&self) -> f64 {
        // Where many flows make the landscape smooth, one long anneal beats several short ones.
        let instance = self.model.instance;
        let smoothness = f64::from(instance.ruggedness).powf(-SMOOTHNESS_POWER);
        let size = (instance.movable.len() as f64).powf(EFFORT_POWER);
        ANNEAL_CYCLES * smoothness * size + refinement_cycles(instance)
    }

    /// Spends about `budget` estimated cycles. The user's start takes part from the first round,
    /// and the incumbent joins for the last two.
    fn bracket(
        &mut self,
        budget: f64,
        start: Option<&Solution>,
        plots: &Plots,
    ) -> Result<(), Stopped> {
        // What is left changes with the measured speed, so only the last bracket follows it.
        let is_last = budget >= 0.9 * self.left();
        let end = if is_last { f64::INFINITY } else { self.best.state.budget.spent + budget };
        let attempts = budget / (self.usual_attempt() * self.overrun);
        let all_rounds = FRESH_ROUNDS + LATER_ROUNDS;
        let width = (attempts / all_rounds).clamp(1.0, MAX_WIDTH) as usize;
        let width = width.next_multiple_of(self.best.state.budget.parallel_tasks(2));
        let rounds = (attempts / width as f64).round().clamp(1.0, all_rounds) as usize;
        let fresh = (rounds as f64 * FRESH_ROUNDS / all_rounds).ceil() as usize;
        let candidate = |x: &Solution| Candidate { solution: x.clone(), penalty: 1.0 };
        let mut pool = Vec::from_iter(start.map(candidate));
        for round in 0..rounds {
            let left = self.left().min(end - self.best.state.budget.spent);
            let each = left / ((rounds - round) * width) as f64 / self.overrun;
            let effort = (each - refinement_cycles(self.model.instance)).max(each / 3.0).max(1e4);
            if round >= fresh {
                pool.extend(self.best.scaled.iter().filter(|_| round + 2 == rounds).map(candidate));
                pool.sort_by(|a, b| a.score().total_cmp(&b.score()));
                pool.dedup_by(|a, b| (a.score() - b.score()).abs() <= 1e-6 * b.score().abs());
                let survivors = (fresh * width) as f64 * SURVIVAL.powi((1 + round - fresh) as i32);
                pool.truncate(survivors.ceil() as usize);
            }
            // Half of the fresh attempts begin from the start. Later, the survivors take turns.
            let parent = |at: usize| match round.checked_sub(fresh) {
                None => (start.is_some() && (round + at / 2).is_multiple_of(2)).then_some(0),
                Some(later) => {
                    Some((at + later * width * usize::from(width < pool.len())) % pool.len())
                }
            };
            let tasks: Vec<Task> = (0..width).map(|at| self.task(parent(at), &pool)).collect();
            let results = self.round(&tasks, &pool, effort, plots);
            self.best.state.check()?;
            self.select(&tasks, results, &mut pool);
        }
        Ok(())
    }

    fn task(&mut self, parent: Option<usize>, pool: &[Candidate]) -> Task {
        // Steps of the golden ratio give each engine its share of even a few attempts.
        self.wheel = (self.wheel + 0.618).fract();
        let engine = self.engines[usize::from(parent.is_some())].at(self.wheel);
        let penalty = parent.map_or(self.penalties[engine as usize], |at| pool[at].penalty);
        let (count, stream) = (self.model.instance.movable.len(), &mut self.stream);
        let suits_lns =
            engine == Engine::Penalty && parent.is_some() && count >= LNS_MIN_FACILITIES;
        let is_lns = suits_lns && stream.unit() < count as f64 / (count as f64 + LNS_HALF_COUNT);
        let temperature = stream.between(START_TEMPERATURES[usize::from(parent.is_some())]);
        Task { engine, parent, is_lns, temperature, penalty, stream: stream.fork() }
    }

    /// Runs the tasks up to the first that meets a goal, and offers their layouts to the incumbent.
    fn round(
        &mut self,
        tasks: &[Task],
        pool: &[Candidate],
        effort: f64,
        plots: &Plots,
    ) -> Vec<Solution> {
        let (model, instance) = (self.model, self.model.instance);
        let best_cost = self.best.scaled.as_ref().map_or(f64::MAX, |x| x.cost);
        let refining = refinement_cycles(instance) / self.speed();
        let results = self.best.state.run_tasks(&self.workers, tasks.len(), |index| {
            let (task, began) = (tasks[index].clone(), instance.control.seconds());
            let parent = task.parent.map(|at| &pool[at].solution);
            let (work, packed) = (0.0, None);
            let mut attempt =
                Attempt { model, task, effort, work, best_cost, began, refining, packed };
            let solution = attempt.run(parent, plots)?;
            let cost = || instance.original.cost(&instance.to_original(&solution.layout));
            let cost = solution.is_valid().then(cost);
            Ok(((solution, attempt, instance.control.seconds()), cost))
        });
        let planned = effort + refinement_cycles(instance);
        let record = |(solution, attempt, ended): (Solution, Attempt, f64)| {
            self.overrun += OVERRUN_SMOOTHING * (attempt.work / planned - self.overrun);
            self.busy_seconds += ended - attempt.began;
            self.best.state.count_search(attempt.work);
            attempt.packed.inspect(|packed| self.best.offer(instance, packed, ended));
            self.best.offer(instance, &solution, ended);
            solution
        };
        results.into_iter().map(record).collect()
    }

    /// A fresh layout joins the pool, and counts as a success if it is in the best third. A later
    /// one replaces its parent, and counts as a success, if it is better.
    fn select(&mut self, tasks: &[Task], results: Vec<Solution>, pool: &mut Vec<Candidate>) {
        let candidate = |(task, solution): (&Task, Solution)| {
            let penalty = if solution.is_valid() { 1.0 } else { RETRY_PENALTY * task.penalty };
            Candidate { solution, penalty }
        };
        let children: Vec<Candidate> = tasks.iter().zip(results).map(candidate).collect();
        let mut scores: Vec<f64> = children.iter().map(Candidate::score).collect();
        scores.sort_by(f64::total_cmp);
        for (task, child) in tasks.iter().zip(children) {
            let (engine, score) = (task.engine, child.score());
            let Some(parent) = task.parent.map(|at| &mut pool[at]) else {
                // A lone attempt has no rival, so it says nothing about its engine.
                if scores.len() > 1 {
                    let is_success = score <= scores[(scores.len() - 1) / 3];
                    self.engines[0].record(engine, 1.0, is_success.into());
                }
                let factor = FRESH_PENALTY_FACTORS[usize::from(child.solution.is_valid())];
                let penalty = &mut self.penalties[engine as usize];
                *penalty = (*penalty * factor).clamp(1.0, MAX_PENALTY[0]);
                pool.push(child);
                continue;
            };
            if !parent.solution.is_valid() {
                parent.penalty =
                    parent.penalty.max(RETRY_PENALTY * task.penalty).min(MAX_PENALTY[1]);
            }
            let is_success = score < parent.score() - 1e-5 * score.abs();
            self.engines[1].record(engine, 1.0, is_success.into());
            if score < parent.score() {
                *parent = child;
            }
        }
    }
}

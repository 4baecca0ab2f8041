//! The memetic algorithm's main loop. It runs in epochs of growing length, so that a good layout is
//! at hand at any time and the last epoch ends with the budget.

use super::bounding::Prover;
use super::decomposition::Decomposition;
use super::local_search::Temperature;
use super::runner::{Member, Runner};
use super::variation::{Generation, Variation};
use crate::cells::tuning::*;
use crate::common::control::Stopped;
use crate::common::value::Value;
use crate::search::budget::measured_speed;

pub struct Evolution<'a, T> {
    /// Variation for an epoch with a population, and for one with a single layout.
    pub together: Variation<'a, T>,
    pub alone: Variation<'a, T>,
    pub decomposition: Decomposition<'a, T>,
    /// The first temperature for the next long anneal of the best layout.
    pub temperature: Temperature,
    /// Whether a complete proof is to follow, so that the search takes only its usual budget.
    pub leads_to_proof: bool,
}

/// An epoch's length in estimated cycles, and the work that was spent before it.
struct Epoch {
    length: f64,
    work_before: f64,
    /// When it began and when it must end, if it ends by the clock.
    seconds: Option<(f64, f64)>,
}

impl Epoch {
    fn progress<T: Value>(&self, runner: &Runner<T>) -> f64 {
        match self.seconds {
            Some((began, end)) => (runner.control.seconds() - began) / (end - began),
            None => (runner.spent() - self.work_before) / self.length,
        }
    }
}

impl<'a, T: Value> Evolution<'a, T> {
    pub fn run<'b>(
        &mut self,
        runner: &mut Runner<'b, T>,
        prover: &mut Prover<'b, T>,
        mut population: Vec<Member<T>>,
    ) -> Result<(), Stopped> {
        let limit = runner.control.time_limit;
        let mut length = (FIRST_EPOCH * self.alone.local.effort_unit())
            .min(runner.allowance() / FIRST_EPOCH_DIVISOR);
        let mut since = (0.0, 0.0);
        loop {
            let (seconds, budget) = (runner.control.seconds(), &runner.state.budget);
            let speed = measured_speed(budget.spent - since.0, seconds - since.1);
            let remaining = match limit.filter(|_| self.leads_to_proof) {
                Some(limit) => (budget.default - budget.spent).min((limit / 2.0 - seconds) * speed),
                None => budget.left(speed),
            };
            since = (budget.spent, seconds);
            let growth = EPOCH_GROWTH[usize::from(length >= SHORT_EPOCH * budget.total())];
            // The last epoch takes all that is left.
            let last = remaining < (1.0 + MIN_LAST_EPOCH * growth) * length;
            let end = limit.filter(|_| last && !self.leads_to_proof);
            let epoch = Epoch {
                length: if last { remaining.max(1.0) } else { length },
                work_before: budget.spent,
                seconds: end.map(|end| (seconds, end)),
            };
            population = self.epoch(runner, population, &epoch)?;
            if !self.leads_to_proof {
                prover.try_to_prove(runner)?;
            }
            if last && end.is_none() {
                return Ok(());
            }
            length = growth * epoch.length;
        }
    }

    /// Runs one epoch. The least distance between members falls linearly to zero as it goes.
    fn epoch(
        &mut self,
        runner: &mut Runner<T>,
        previous: Vec<Member<T>>,
        epoch: &Epoch,
    ) -> Result<Vec<Member<T>>, Stopped> {
        let local = self.together.local;
        let (n, strategy) = (local.problem.facilities() as f64, local.strategy);
        let searches = self.searches(epoch, local.effort_unit());
        let tasks = runner.state.budget.parallel_tasks(2);
        if searches < MIN_SEARCHES {
            return self.improve_best(runner, previous, epoch, tasks);
        }
        let (size, plan) = self.with_replicas(runner, epoch).unwrap_or_else(|| {
            let (size, effort) = (self.population(searches), epoch.length / searches);
            (size, Generation { tasks: size.next_multiple_of(tasks), model: None, effort })
        });
        let spacing = |progress: f64| (strategy.spacing * n * (1.0 - progress)) as usize;
        let kept = (ELITE_SHARE * size as f64).ceil() as usize;
        let mut population = self.together.genetics.select(previous, kept, spacing(0.0));
        population.extend(self.together.fresh(runner, plan)?);
        population =
            self.together.genetics.select(population, size, spacing(epoch.progress(runner)));
        while epoch.progress(runner) < 1.0 {
            let apart =
                spacing(epoch.progress(runner) + plan.size() as f64 * plan.effort / epoch.length);
            population = self.together.generation(runner, population, plan, (size, apart))?;
            population = self.with_decomposition(runner, population, apart)?;
        }
        Ok(population)
    }

    /// The number of local searches that an epoch is cut into.
    fn searches(&self, epoch: &Epoch, effort_unit: f64) -> f64 {
        let local = self.together.local;
        let (n, (factor, power)) = (local.problem.facilities() as f64, local.strategy.searches);
        let fewer = (LONG_ANNEALS_FROM / n).min(1.0).powf(LONG_ANNEALS_POWER);
        factor * (epoch.length / effort_unit).powf(power) * fewer
    }

    fn population(&self, searches: f64) -> usize {
        let size = self.together.local.strategy.population * searches.sqrt();
        (size as usize).clamp(2, MAX_POPULATION)
    }

    /// The population's size and the plan for a generation of SIMD replicas, if those are faster.
    fn with_replicas(&self, runner: &Runner<T>, epoch: &Epoch) -> Option<(usize, Generation<'a>)> {
        let local = self.together.local;
        let model = local.replica_model.as_ref()?;
        let ((delta, swap), lanes) = (model.cycles(), model.lanes());
        let pairs = (local.problem.facilities() * model.locations) as f64;
        let effort_unit = pairs * (delta + REPLICA_ACCEPTANCE * swap) / lanes as f64;
        let searches = self.searches(epoch, effort_unit);
        let size = self.population(searches);
        let tasks = (size / lanes).max(1).next_multiple_of(runner.state.settings.threads);
        let plan = Generation { tasks, model: Some(model), effort: epoch.length / searches };
        let pays = effort_unit < REPLICA_COST * local.effort_unit()
            && searches > MIN_GENERATIONS * plan.size() as f64
            && plan.size() <= (2 * lanes).max(3 * size);
        pays.then_some((size, plan))
    }

    /// Adds the decomposition's layout to the population, if a decomposition is due.
    fn with_decomposition(
        &mut self,
        runner: &mut Runner<T>,
        mut population: Vec<Member<T>>,
        spacing: usize,
    ) -> Result<Vec<Member<T>>, Stopped> {
        let size = population.len();
        if let Some(child) = self.decomposition.child(runner, &population[0])? {
            population.push(child);
            population = self.together.genetics.select(population, size, spacing);
        }
        Ok(population)
    }

    /// An epoch without a population: one long anneal for each task, and then short searches. The
    /// long anneal starts hotter if the last one gained.
    fn improve_best(
        &mut self,
        runner: &mut Runner<T>,
        previous: Vec<Member<T>>,
        epoch: &Epoch,
        tasks: usize,
    ) -> Result<Vec<Member<T>>, Stopped> {
        let local = self.alone.local;
        let mut best = self.alone.genetics.select(previous, 1, 0);
        let length = epoch.length / tasks as f64;
        let search = (self.alone.methods.likeliest(), self.temperature);
        let annealed = runner.run(tasks, |_, stream| {
            local.improve(&best[0].layout, search, LONG_ANNEAL * length, stream)
        })?;
        let has_gained = annealed.iter().any(|child| child.cost < best[0].cost);
        self.temperature = match (self.temperature, has_gained) {
            (Temperature::Warm(factor), true) if factor < 1.0 => Temperature::Warm(WARMER * factor),
            (Temperature::Warm(factor), false) => Temperature::Warm(COOLER * factor),
            (_, true) => Temperature::Hot,
            (_, false) => Temperature::Warm(1.0),
        };
        best.extend(annealed);
        best = self.alone.genetics.select(best, 1, 0);
        while epoch.progress(runner) < 1.0 {
            let plan = Generation { tasks, model: None, effort: SHORT_ANNEAL * length };
            best = self.alone.generation(runner, best, plan, (1, 0))?;
            best = self.with_decomposition(runner, best, 0)?;
        }
        Ok(best)
    }
}

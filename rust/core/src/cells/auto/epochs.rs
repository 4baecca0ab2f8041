//! Evolves a population in epochs of growing length, so that a good layout is at hand at any time
//! and the last epoch ends with the budget.

use super::children::{Brood, Nursery};
use super::improver::Heat;
use super::proving::Prover;
use super::regrouping::Regrouper;
use super::runner::{Member, Runner};
use crate::cells::tuning::*;
use crate::common::control::Stopped;
use crate::common::value::Value;
use crate::search::budget::measured_speed;

pub struct Evolution<'a, T> {
    pub together: Nursery<'a, T>,
    pub alone: Nursery<'a, T>,
    pub regrouper: Regrouper<'a, T>,
    /// For the next long anneal of the best layout.
    pub heat: Heat,
    /// Whether a complete proof is to follow, so that the search takes only its usual budget.
    pub leads_to_proof: bool,
}

/// An epoch's estimated cycles, and how far they are spent.
struct Span {
    length: f64,
    work_before: f64,
    /// When it began and when it must end, if it ends by the clock.
    seconds: Option<(f64, f64)>,
}

impl Span {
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
        let limit = runner.control.time_limit();
        let mut length = (FIRST_EPOCH * self.alone.improver.least_effort())
            .min(runner.allowance() / FIRST_EPOCH_DIVISOR);
        let mut since = (0.0, 0.0);
        loop {
            let (seconds, budget) = (runner.control.seconds(), &runner.state.budget);
            let speed = measured_speed(budget.spent() - since.0, seconds - since.1);
            let remaining = match limit.filter(|_| self.leads_to_proof) {
                Some(limit) => {
                    (budget.default_cycles() - budget.spent()).min((limit / 2.0 - seconds) * speed)
                }
                None => budget.left(speed),
            };
            since = (budget.spent(), seconds);
            let growth = EPOCH_GROWTH[usize::from(length >= SHORT_EPOCH * budget.total())];
            // The last epoch takes all that is left, and so at least three quarters of a full one.
            let last = remaining < (1.0 + MIN_LAST_EPOCH * growth) * length;
            let end = limit.filter(|_| last && !self.leads_to_proof);
            let span = Span {
                length: if last { remaining.max(1.0) } else { length },
                work_before: budget.spent(),
                seconds: end.map(|end| (seconds, end)),
            };
            population = self.epoch(runner, population, &span)?;
            if !self.leads_to_proof {
                prover.try_to_prove(runner)?;
            }
            if last && end.is_none() {
                return Ok(());
            }
            length = growth * span.length;
        }
    }

    /// The population is held apart at first, and ever less so.
    fn epoch(
        &mut self,
        runner: &mut Runner<T>,
        elders: Vec<Member<T>>,
        span: &Span,
    ) -> Result<Vec<Member<T>>, Stopped> {
        let (improver, breeder) = (self.together.improver, self.together.breeder);
        let (n, style) = (improver.problem.facilities() as f64, improver.style);
        let searches = self.searches(span, improver.least_effort());
        let lanes = runner.state.budget.parallel_tasks(2);
        if searches < MIN_SEARCHES {
            return self.improve_best(runner, elders, span, lanes);
        }
        let (size, brood) = self.flocked(runner, span).unwrap_or_else(|| {
            let (size, effort) = (self.population(searches), span.length / searches);
            (size, Brood { tasks: size.next_multiple_of(lanes), pasture: None, effort })
        });
        let spacing = |progress: f64| (style.spacing * n * (1.0 - progress)) as usize;
        let kept = (ELITE_SHARE * size as f64).ceil() as usize;
        let mut population = breeder.select(elders, kept, spacing(0.0));
        population.extend(self.together.fresh(runner, brood)?);
        population = breeder.select(population, size, spacing(span.progress(runner)));
        while span.progress(runner) < 1.0 {
            let apart =
                spacing(span.progress(runner) + brood.size() as f64 * brood.effort / span.length);
            population = self.together.generation(runner, population, brood, (size, apart))?;
            population = self.regrouped(runner, population, apart)?;
        }
        Ok(population)
    }

    /// Into how many searches an epoch is cut.
    fn searches(&self, span: &Span, least_effort: f64) -> f64 {
        let improver = self.together.improver;
        let (n, (factor, power)) = (improver.problem.facilities() as f64, improver.style.searches);
        factor
            * (span.length / least_effort).powf(power)
            * (LONG_ANNEALS_FROM / n).min(1.0).powf(1.5)
    }

    fn population(&self, searches: f64) -> usize {
        ((self.together.improver.style.population * searches.sqrt()) as usize)
            .clamp(2, MAX_POPULATION)
    }

    /// The population and the brood, if each thread can have a flock and that pays.
    fn flocked(&self, runner: &Runner<T>, span: &Span) -> Option<(usize, Brood<'a>)> {
        let improver = self.together.improver;
        let pasture = improver.pasture.as_ref()?;
        let ((delta, swap), lanes) = (pasture.cycles(), pasture.lanes());
        let pairs = (improver.problem.facilities() * pasture.locations) as f64;
        let least_effort = pairs * (delta + REPLICA_ACCEPTANCE * swap) / lanes as f64;
        let searches = self.searches(span, least_effort);
        let size = self.population(searches);
        let tasks = (size / lanes).max(1).next_multiple_of(runner.state.settings.threads);
        let brood = Brood { tasks, pasture: Some(pasture), effort: span.length / searches };
        let pays = least_effort < REPLICA_COST * improver.least_effort()
            && searches > MIN_GENERATIONS * brood.size() as f64
            && brood.size() <= (2 * lanes).max(3 * size);
        pays.then_some((size, brood))
    }

    fn regrouped(
        &mut self,
        runner: &mut Runner<T>,
        mut population: Vec<Member<T>>,
        spacing: usize,
    ) -> Result<Vec<Member<T>>, Stopped> {
        let Some(child) = self.regrouper.child(runner, &population[0])? else {
            return Ok(population);
        };
        let size = population.len();
        population.push(child);
        Ok(self.together.breeder.select(population, size, spacing))
    }

    /// One long anneal on each lane, the hotter the better the last one did, and then short searches.
    fn improve_best(
        &mut self,
        runner: &mut Runner<T>,
        elders: Vec<Member<T>>,
        span: &Span,
        lanes: usize,
    ) -> Result<Vec<Member<T>>, Stopped> {
        let (improver, breeder) = (self.alone.improver, self.alone.breeder);
        let mut best = breeder.select(elders, 1, 0);
        let length = span.length / lanes as f64;
        let search = (self.alone.favourite_moves(), self.heat);
        let annealed = runner.run(lanes, |_, stream| {
            improver.improve(&best[0].layout, search, LONG_ANNEAL * length, stream)
        })?;
        let has_gained = annealed.iter().any(|child| child.cost < best[0].cost);
        self.heat = match (self.heat, has_gained) {
            (Heat::Warm(warmth), true) if warmth < 1.0 => Heat::Warm(WARMER * warmth),
            (Heat::Warm(warmth), false) => Heat::Warm(COOLER * warmth),
            (_, true) => Heat::Hot,
            (_, false) => Heat::Warm(1.0),
        };
        best.extend(annealed);
        best = breeder.select(best, 1, 0);
        while span.progress(runner) < 1.0 {
            let brood = Brood { tasks: lanes, pasture: None, effort: SHORT_ANNEAL * length };
            best = self.alone.generation(runner, best, brood, (1, 0))?;
            best = self.regrouped(runner, best, 0)?;
        }
        Ok(best)
    }
}

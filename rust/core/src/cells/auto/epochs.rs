//! Evolves a population in epochs of growing length, so that a good layout is at hand at any time
//! and the last epoch ends with the budget.

use super::breeding::Breeder;
use super::improver::{Heat, Improver};
use super::ledger::{Ledger, Member};
use super::parts::Auto;
use crate::cells::layout::Layout;
use crate::cells::problem::Problem;
use crate::common::control::Stopped;
use crate::common::random::Stream;
use crate::common::value::Value;

/// The first epoch's length, in least efforts.
const FIRST_EFFORTS: f64 = 30.0;
const GROWTH: f64 = 4.0;
/// A guess at the speed, as cycles and seconds, that real measurements soon outweigh.
const PRIOR_SPEED: (f64, f64) = (3e7, 0.02);
/// Larger problems gain more from long anneals than from many.
const LONG_ANNEALS_FROM: f64 = 200.0;
/// With fewer searches than this, an epoch only reheats its best layout.
const FEWEST_FOR_BREEDING: f64 = 16.0;
/// An epoch that only reheats tries this many temperatures in turn.
const REHEATS: usize = 6;
/// The share of the population that comes from the epoch before.
const ELDERS: f64 = 0.14;
/// The share of children that start afresh.
const FRESH: f64 = 0.08;

pub fn evolve<T: Value>(
    parts: Auto,
    ledger: &mut Ledger<T>,
    mut improver: Improver<T>,
    founders: Vec<Layout>,
) -> Result<(), Stopped> {
    let descend =
        |k: usize, stream: &mut Stream| improver.improve(&founders[k], Heat::Cold, 0.0, stream);
    let mut population = ledger.run(founders.len(), descend)?;
    let pilot = improver.calibrate(ledger)?;
    let founder_leads =
        pilot.as_ref().is_some_and(|pilot| population.iter().any(|x| x.cost < pilot.cost));
    population.extend(pilot.or_else(|| population.is_empty().then(|| ledger.first_member())));
    let breeder = Breeder::new(ledger.problem, &improver.pairs, improver.style.clustered);
    let evolution =
        Evolution { parts, problem: ledger.problem, improver: &improver, breeder, founder_leads };
    let mut length = FIRST_EFFORTS * improver.least_effort();
    let mut since = (0.0, 0.0);
    loop {
        let seconds = ledger.control.seconds();
        let speed = (ledger.work - since.0 + PRIOR_SPEED.0) / (seconds - since.1 + PRIOR_SPEED.1);
        let remaining = match ledger.control.time_limit() {
            Some(limit) => (limit - seconds) * speed,
            None => ledger.budget() - ledger.work,
        };
        since = (ledger.work, seconds);
        // The last epoch takes all that is left, and so at least three quarters of a full one.
        let last = remaining < (1.0 + 0.75 * GROWTH) * length;
        let planned = if last { remaining.max(1.0) } else { length };
        population = evolution.epoch(ledger, population, planned, last)?;
        if last && ledger.control.time_limit().is_none() {
            return Ok(());
        }
        length = GROWTH * planned;
    }
}

struct Evolution<'a, T> {
    parts: Auto,
    problem: &'a Problem<T>,
    improver: &'a Improver<'a, T>,
    breeder: Breeder<'a, T>,
    /// Whether a scatter start, or the user's, beat the pilot's anneal from random.
    founder_leads: bool,
}

impl<T: Value> Evolution<'_, T> {
    /// Spends about `length` cycles. The population is held apart at first, and ever less so.
    fn epoch(
        &self,
        ledger: &mut Ledger<T>,
        elders: Vec<Member<T>>,
        length: f64,
        last: bool,
    ) -> Result<Vec<Member<T>>, Stopped> {
        let (problem, control, improver) = (self.problem, ledger.control, self.improver);
        let n = problem.facilities() as f64;
        let style = improver.style;
        let searches = style.searches.0 * (length / improver.least_effort()).powf(style.searches.1);
        let searches = searches * (LONG_ANNEALS_FROM / n).min(1.0).powf(1.5);
        // Without a time limit nothing may depend on the number of threads.
        let lanes = if control.time_limit().is_some() { ledger.settings.threads } else { 2 };
        if searches < FEWEST_FOR_BREEDING {
            return self.reheat_best(ledger, elders, length, lanes);
        }
        let size = ((style.population * searches.sqrt()) as usize).clamp(2, 256);
        let (brood, effort) = (size.next_multiple_of(lanes), length / searches);
        let began = (ledger.work, control.seconds());
        let progress = |ledger: &Ledger<T>| match control.time_limit() {
            Some(limit) if last => (control.seconds() - began.1) / (limit - began.1),
            _ => (ledger.work - began.0) / length,
        };
        let fresh = |stream: &mut Stream| {
            improver.improve(&problem.random_layout(stream), Heat::Hot, effort, stream)
        };
        let kept = (ELDERS * size as f64).ceil() as usize;
        let mut population = self.breeder.select(elders, kept, (style.spacing * n) as usize);
        population.extend(ledger.run(brood, |_, stream| fresh(stream))?);
        while progress(ledger) < 1.0 {
            let spacing = style.spacing * n * (1.0 - progress(ledger));
            population = self.breeder.select(population, size, spacing as usize);
            let children = ledger.run(brood, |_, stream| {
                if stream.unit() < FRESH {
                    return fresh(stream);
                }
                let warmth = style.annealing.map_or(1.0, |x| x.coolest).powf(stream.unit());
                let effort = effort * warmth.sqrt();
                improver.improve(
                    &self.child(&population, stream),
                    Heat::Warm(warmth),
                    effort,
                    stream,
                )
            })?;
            population.extend(children);
        }
        Ok(population)
    }

    fn child(&self, parents: &[Member<T>], stream: &mut Stream) -> Layout {
        // The population is roughly in order of cost, so this favours the better parents.
        let mother = stream.below(parents.len()).min(stream.below(parents.len()));
        let mut child = parents[mother].layout.clone();
        if stream.unit() < self.improver.style.region_swaps {
            if self.parts.region_swaps {
                child = self.breeder.swap_regions(&child, stream);
            }
        } else if self.parts.crossover {
            let father = stream.other_than(mother, parents.len());
            child = self.breeder.cross(&child, &parents[father].layout, stream);
        }
        for _ in 0..(self.improver.style.mutation * child.len() as f64 * stream.unit()) as usize {
            let first = stream.below(child.len());
            let second = stream.other_than(first, child.len());
            child.swap(first, second);
        }
        self.problem.repair(&mut child, stream);
        child
    }

    /// One long search on each lane. A founder that leads is kept cool, or it would be lost.
    fn reheat_best(
        &self,
        ledger: &mut Ledger<T>,
        elders: Vec<Member<T>>,
        length: f64,
        lanes: usize,
    ) -> Result<Vec<Member<T>>, Stopped> {
        let mut population = self.breeder.select(elders, 1, 0);
        let rounds = if self.founder_leads { REHEATS } else { 1 };
        let (effort, mut warmth) = (length / (lanes * rounds) as f64, 1.0);
        for _ in 0..rounds {
            let best = population.swap_remove(0);
            let heat = if self.founder_leads { Heat::Warm(warmth) } else { Heat::Hot };
            population = ledger.run(lanes, |_, stream| {
                self.improver.improve(&best.layout, heat, effort, stream)
            })?;
            if population.iter().all(|child| child.cost >= best.cost) {
                warmth /= 2.0;
            }
            population.push(best);
            population = self.breeder.select(population, 1, 0);
        }
        Ok(population)
    }
}

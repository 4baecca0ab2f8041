//! Evolves a population in epochs of growing length, so that a good layout is at hand at any time
//! and the last epoch ends with the budget.

use super::breeding::Breeder;
use super::improver::{Heat, Improver};
use super::session::{Member, Session};
use super::{Auto, knob};
use crate::Layout;
use crate::control::Stopped;
use crate::problem::Value;

pub fn evolve<T: Value>(
    parts: Auto,
    session: &mut Session<T>,
    mut improver: Improver<T>,
    founders: Vec<Layout>,
) -> Result<(), Stopped> {
    let mut population = session.run(founders.len(), |k, stream| improver.improve(&founders[k], Heat::Cold, 0.0, stream))?;
    improver.calibrate(session)?;
    let breeder = Breeder::new(session.problem, &improver.pairs);
    let evolution = Evolution { parts, improver: &improver, breeder };
    let mut length = knob("FIRST", 100.0) * improver.least_effort();
    let growth = knob("GROWTH", 4.0);
    let mut since = (0.0, 0.0);
    loop {
        let seconds = session.control.seconds();
        let remaining = match session.control.time_limit() {
            Some(limit) => (limit - seconds) * (session.work - since.0 + 2e7) / (seconds - since.1 + 0.02),
            None => session.budget() - session.work,
        };
        since = (session.work, seconds);
        let last = remaining < (1.0 + 0.75 * growth) * length;
        population = evolution.epoch(session, population, if last { remaining.max(1.0) } else { length }, last)?;
        if last && session.control.time_limit().is_none() {
            return Ok(());
        }
        length *= growth;
    }
}

struct Evolution<'a, T> {
    parts: Auto,
    improver: &'a Improver<'a, T>,
    breeder: Breeder<'a, T>,
}

impl<T: Value> Evolution<'_, T> {
    /// Spends about `length` cycles. The population is held apart at first, and ever less so.
    fn epoch(
        &self,
        session: &mut Session<T>,
        elders: Vec<Member<T>>,
        length: f64,
        last: bool,
    ) -> Result<Vec<Member<T>>, Stopped> {
        let (problem, control, improver) = (session.problem, session.control, self.improver);
        let searches = (knob("NC", 3.0) * (length / improver.least_effort()).powf(knob("NG", 0.7))).max(4.0);
        let effort = length / searches;
        let size = ((knob("PC", 0.8) * searches.sqrt()) as usize).clamp(2, 256);
        let brood = match control.time_limit() {
            Some(_) => size.next_multiple_of(session.settings.threads.max(1)),
            None => size.next_multiple_of(2),
        };
        let began = (session.work, control.seconds());
        let progress = |session: &Session<T>| match control.time_limit() {
            Some(limit) if last => (control.seconds() - began.1) / (limit - began.1),
            _ => (session.work - began.0) / length,
        };
        let n = problem.facilities() as f64;
        let widest = knob("SPACING", 0.5) * n;
        let mut population = self.breeder.select(elders, (size as f64 * knob("ELDERS", 0.25)).ceil() as usize, widest as usize);
        population.extend(session.run(brood, |_, stream| {
            improver.improve(&problem.random_layout(stream), Heat::Hot, effort * knob("HOTEFF", 1.0), stream)
        })?);
        while progress(session) < 1.0 {
            let spacing = widest * (1.0 - progress(session));
            population = self.breeder.select(population, size, spacing as usize);
            let parents = &population;
            let children = session.run(brood, |_, stream| {
                // The population is roughly in order of cost, so this favours the better parents.
                let mother = stream.below(parents.len()).min(stream.below(parents.len()));
                if stream.unit() < knob("RESTART", 0.0) {
                    return improver.improve(&problem.random_layout(stream), Heat::Hot, effort * knob("HOTEFF", 1.0), stream);
                }
                let mut child = parents[mother].layout.clone();
                if stream.unit() >= knob("REGION", 0.2) {
                    if self.parts.crossover {
                        child = self.breeder.cross(&child, &parents[stream.other_than(mother, parents.len())].layout, stream);
                    }
                } else if self.parts.region_swaps {
                    self.breeder.swap_regions(&mut child, stream);
                }
                for _ in 0..(knob("MUT", 0.0) * n * stream.unit()) as usize {
                    let first = stream.below(child.len());
                    let second = stream.other_than(first, child.len());
                    child.swap(first, second);
                }
                problem.repair(&mut child, stream);
                improver.improve(&child, Heat::Warm, effort, stream)
            })?;
            population.extend(children);
        }
        if knob("V", 0.0) > 0.0 {
            let best = self.breeder.select(population.clone(), 1, 0)[0].cost;
            eprintln!("{:.4}s work {:.2e} searches {searches:.0} size {size} effort {effort:.1e} best {best:?}", control.seconds(), session.work);
        }
        Ok(population)
    }
}

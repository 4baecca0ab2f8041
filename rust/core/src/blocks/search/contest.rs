//! A contest among layouts: many begin, and each round heats the better half again.

use super::attempt::{Attempt, Engine, FEWEST_TO_PATCH, Origin};
use super::found::Found;
use super::incumbent::Incumbent;
use super::plots::Plots;
use crate::blocks::convex::settling_cycles;
use crate::blocks::schedule::Schedule;
use crate::blocks::slicing::Stage;
use crate::blocks::workshop::Workshop;
use crate::common::control::Stopped;
use crate::common::random::Stream;
use crate::common::workers::Workers;
use crate::search::budget::measured_speed;
use crate::search::selection::OperatorSelection;

/// An anneal's usual estimated cycles are this, times the facilities to this power.
const USUAL_EFFORT: f64 = 180000.0;
const SMOOTH_POWER: f64 = 1.5;
const EFFORT_POWER: f64 = 1.5;
/// The most attempts in a round, unless there are more threads and a time limit.
const WIDEST: f64 = 8.0;
/// Rounds' worth of fresh attempts, and the rounds that follow.
const FRESH_ROUNDS: f64 = 2.0;
const LATER_ROUNDS: f64 = 5.0;
/// The share of the field that goes on after each round.
const SURVIVAL: f64 = 0.55;
/// The least and the most heat of a fresh attempt, and of a later one.
const FRESH_HEAT: f64 = 0.85;
const LEAST_HEAT: f64 = 0.45;
const MOST_HEAT: f64 = 0.9;
/// What an invalid layout is taken to cost more, for each facility and each unit of its flaw.
const INVALID_COST: f64 = 0.02;
const FLAW_COST: f64 = 3.0;
/// How much stricter an attempt is after one that left overlaps.
const STERNER: f64 = 1.5;
/// With so many facilities, half of the later floating attempts are patches.
const HALF_PATCHED: f64 = 15.0;
/// An engine's share of the attempts grows or shrinks by at most this factor.
const MAX_FACTOR: f64 = 6.0;

#[derive(Clone)]
struct Entrant {
    found: Found,
    /// It grows with each attempt that fails to make the layout valid.
    strictness: f64,
}

impl Entrant {
    fn rank(&self) -> f64 {
        let Found { cost, flaw, layout, .. } = &self.found;
        let handicap = INVALID_COST * layout.len() as f64 + FLAW_COST * flaw;
        if self.found.is_valid() { *cost } else { cost + handicap * self.strictness }
    }
}

pub struct Contests<'a, 'b> {
    pub workshop: &'a Workshop<'a>,
    pub stage: Stage<'a>,
    pub workers: Workers,
    pub best: &'a mut Incumbent<'b>,
    pub plots: Plots<'a>,
    pub stream: Stream,
    pub learnt: Learnt,
}

/// What one contest tells the next.
pub struct Learnt {
    /// For fresh attempts, and for later ones.
    engines: [OperatorSelection<Engine>; 2],
    /// For each engine's fresh attempts.
    strictness: [f64; 2],
    /// What attempts have spent, over their effort and settling.
    overrun: f64,
    turn: f64,
    /// The seconds that all attempts have taken, summed over the threads.
    busy_seconds: f64,
}

impl Learnt {
    /// Until attempts tell, slicing is expected to pay this often, and floating the other times.
    pub fn new(slicing: f64) -> Self {
        let priors = [(Engine::Slicing, slicing), (Engine::Floating, 1.0 - slicing)];
        let engines = [(); 2].map(|()| OperatorSelection::new(priors, MAX_FACTOR));
        Self { engines, strictness: [1.0; 2], overrun: 1.3, turn: 0.9, busy_seconds: 0.0 }
    }
}

/// One attempt of a round.
struct Order {
    engine: Engine,
    /// Its place in the field, if it is not fresh.
    parent: Option<usize>,
    is_patch: bool,
    heat: f64,
    strictness: f64,
    stream: Stream,
}

/// What came of an [`Order`].
struct Report {
    found: Found,
    by_product: Option<Found>,
    /// Estimated cycles.
    work: f64,
    /// When it began and ended.
    seconds: [f64; 2],
}

impl Contests<'_, '_> {
    fn speed(&self) -> f64 {
        measured_speed(self.best.state.budget.spent(), self.learnt.busy_seconds)
    }

    pub fn left(&self) -> f64 {
        self.best.state.budget.left(self.speed() * self.best.state.settings.threads as f64)
    }

    fn usual_effort(&self) -> f64 {
        // Where many flows make the landscape smooth, one long anneal beats several short ones.
        let smoothness = f64::from(self.workshop.roughness).powf(-SMOOTH_POWER);
        USUAL_EFFORT * smoothness * (self.workshop.movable.len() as f64).powf(EFFORT_POWER)
    }

    /// Estimated cycles for a contest of the usual width and effort.
    pub fn usual_cycles(&self) -> f64 {
        let width = WIDEST.max(self.best.state.budget.parallel_tasks(2) as f64);
        width
            * (FRESH_ROUNDS + LATER_ROUNDS)
            * (self.usual_effort() + settling_cycles(self.workshop))
    }

    /// Spends about so many estimated cycles. A start takes part from the beginning, and the best
    /// layout so far joins near the end.
    pub fn hold(&mut self, budget: f64, start: Option<&Found>) -> Result<(), Stopped> {
        // What is left changes with the measured speed, so only the last contest follows it.
        let is_last = budget >= 0.9 * self.left();
        let end = if is_last { f64::INFINITY } else { self.best.state.budget.spent() + budget };
        let settling = settling_cycles(self.workshop);
        let affordable = budget / ((self.usual_effort() + settling) * self.learnt.overrun);
        let width = (affordable / (FRESH_ROUNDS + LATER_ROUNDS)).clamp(1.0, WIDEST);
        let width = (width as usize).next_multiple_of(self.best.state.budget.parallel_tasks(2));
        let rounds =
            (affordable / width as f64).round().clamp(1.0, FRESH_ROUNDS + LATER_ROUNDS) as usize;
        let fresh_rounds =
            (rounds as f64 * FRESH_ROUNDS / (FRESH_ROUNDS + LATER_ROUNDS)).ceil() as usize;
        let entrant = |found: &Found| Entrant { found: found.clone(), strictness: 1.0 };
        let mut field: Vec<Entrant> = start.map(entrant).into_iter().collect();
        for round in 0..rounds {
            let left = self.left().min(end - self.best.state.budget.spent());
            let each = left / ((rounds - round) * width) as f64;
            let each = each / self.learnt.overrun;
            let effort = (each - settling).max(each / 3.0).max(1e4);
            if round >= fresh_rounds {
                field
                    .extend(self.best.scaled.as_ref().filter(|_| round + 2 == rounds).map(entrant));
                field.sort_by(|a, b| a.rank().total_cmp(&b.rank()));
                field.dedup_by(|a, b| (a.rank() - b.rank()).abs() <= 1e-6 * b.rank().abs());
                let survivors = (fresh_rounds * width) as f64
                    * SURVIVAL.powi((1 + round - fresh_rounds) as i32);
                field.truncate(survivors.ceil() as usize);
            }
            let parent = |at: usize| match round < fresh_rounds {
                true => (start.is_some() && (round + at / 2).is_multiple_of(2)).then_some(0),
                false => Some(
                    (at + (round - fresh_rounds) * width * usize::from(width < field.len()))
                        % field.len(),
                ),
            };
            let orders: Vec<Order> = (0..width).map(|at| self.order(parent(at), &field)).collect();
            let results = self.round(&orders, &field, effort);
            self.best.state.check()?;
            self.judge(&orders, results, &mut field);
        }
        Ok(())
    }

    fn order(&mut self, parent: Option<usize>, field: &[Entrant]) -> Order {
        // Steps of the golden ratio give each engine its share of even a few attempts.
        self.learnt.turn = (self.learnt.turn + 0.618).fract();
        let engine = self.learnt.engines[usize::from(parent.is_some())].at(self.learnt.turn);
        let (least, most) =
            if parent.is_some() { (LEAST_HEAT, MOST_HEAT) } else { (FRESH_HEAT, 1.0) };
        let strictness =
            parent.map_or(self.learnt.strictness[engine as usize], |at| field[at].strictness);
        let count = self.workshop.movable.len();
        let may_patch = engine == Engine::Floating && parent.is_some() && count >= FEWEST_TO_PATCH;
        let is_patch =
            may_patch && self.stream.unit() < count as f64 / (count as f64 + HALF_PATCHED);
        let heat = least + (most - least) * self.stream.unit();
        Order { engine, parent, is_patch, heat, strictness, stream: self.stream.fork() }
    }

    /// Makes the attempts, up to the first that reaches the goal.
    fn round(&mut self, orders: &[Order], field: &[Entrant], effort: f64) -> Vec<Found> {
        let (workshop, stage, best, plots) = (self.workshop, &self.stage, &*self.best, &self.plots);
        let (control, best_cost) =
            (workshop.control, best.scaled.as_ref().map_or(f64::MAX, |x| x.cost));
        let settling = settling_cycles(workshop) / self.speed();
        let attempt = |index: usize| {
            let (order, began) = (&orders[index], control.seconds());
            // Time is kept for the settling if it can be had, and else some for mending.
            let kept = |left: f64| if settling < 0.5 * left { settling } else { 0.3 * left };
            let deadline = control.time_limit().map(|limit| limit - kept(limit - began));
            let last_call =
                control.time_limit().map_or(f64::INFINITY, |limit| limit - 0.4 * settling);
            let schedule =
                Schedule { heat: order.heat, effort, strictness: order.strictness, deadline };
            let stream = order.stream.clone();
            let mut attempt = Attempt {
                workshop,
                stage,
                schedule,
                best_cost,
                last_call,
                by_product: None,
                stream,
                work: 0.0,
            };
            let found = match order.parent.map(|at| &field[at].found) {
                Some(parent) if order.is_patch => attempt.patch(parent.clone(), 1.0, false),
                Some(parent) => attempt.run(order.engine, Origin::Earlier(parent)),
                None => {
                    let tree = plots.tree(stage, effort, &mut attempt.stream);
                    attempt.run(order.engine, Origin::Tree(tree))
                }
            };
            let (found, seconds) = (found?, [began, control.seconds()]);
            let cost =
                found.is_valid().then(|| workshop.given.cost(&workshop.export(&found.layout)));
            Ok((
                Report { found, by_product: attempt.by_product, work: attempt.work, seconds },
                cost,
            ))
        };
        let reports = best.state.run_tasks(&self.workers, orders.len(), attempt);
        let noted = |Report { found, by_product, work, seconds: [began, ended] }| {
            self.learnt.overrun +=
                0.2 * (work / (effort + settling_cycles(workshop)) - self.learnt.overrun);
            self.best.state.count_search(work);
            self.learnt.busy_seconds += ended - began;
            by_product
                .iter()
                .chain([&found])
                .for_each(|found| self.best.offer(workshop, found, ended));
            found
        };
        reports.into_iter().map(noted).collect()
    }

    /// A fresh layout joins the field. A later one takes its parent's place if it is better.
    fn judge(&mut self, orders: &[Order], results: Vec<Found>, field: &mut Vec<Entrant>) {
        let entrants: Vec<Entrant> = (orders.iter().zip(results))
            .map(|(order, found)| Entrant {
                strictness: if found.is_valid() { 1.0 } else { STERNER * order.strictness },
                found,
            })
            .collect();
        let mut ranks: Vec<f64> = entrants.iter().map(Entrant::rank).collect();
        ranks.sort_by(f64::total_cmp);
        for (order, entrant) in orders.iter().zip(entrants) {
            let (engine, rank) = (order.engine, entrant.rank());
            let Some(parent) = order.parent.map(|at| &mut field[at]) else {
                self.learnt.engines[0].record(
                    engine,
                    1.0,
                    f64::from(rank <= ranks[(ranks.len() - 1) / 3] && ranks.len() > 1),
                );
                let strictness = &mut self.learnt.strictness[engine as usize];
                *strictness = (*strictness * if entrant.found.is_valid() { 0.85 } else { 1.15 })
                    .clamp(1.0, 16.0);
                field.push(entrant);
                continue;
            };
            if !parent.found.is_valid() {
                parent.strictness = parent.strictness.max(STERNER * order.strictness).min(64.0);
            }
            self.learnt.engines[1].record(
                engine,
                1.0,
                f64::from(rank < parent.rank() - 1e-5 * rank.abs()),
            );
            if rank < parent.rank() {
                *parent = entrant;
            }
        }
    }
}

//! A contest among layouts: many begin, and each round heats the better half again.

use super::attempt::{Attempt, Engine, FEWEST_TO_PATCH, Origin};
use super::found::Found;
use super::plots::Plots;
use super::record::Record;
use crate::blocks::convex::settling_cycles;
use crate::blocks::schedule::Schedule;
use crate::blocks::slicing::Stage;
use crate::blocks::workshop::Workshop;
use crate::common::control::Stopped;
use crate::common::random::Stream;
use crate::common::workers::Workers;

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
/// The attempts that the first guess at an engine's odds counts as.
const PRIOR: f64 = 4.0;
/// Each engine gets at least this share of the attempts.
const LEAST_SHARE: f64 = 0.12;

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

/// How often each engine's attempts have paid, and how many there were.
#[derive(Clone, Copy)]
struct Odds([(f64, f64); 2]);

impl Odds {
    fn note(&mut self, engine: Engine, has_paid: bool) {
        let (paid, tried) = self.0[engine as usize];
        self.0[engine as usize] = (0.95 * paid + f64::from(has_paid), 0.95 * tried + 1.0);
    }

    fn slicing_share(&self) -> f64 {
        let [slicing, floating] =
            self.0.map(|(paid, tried)| ((paid + 0.5) / (tried + 2.0)).powi(2));
        (slicing / (slicing + floating)).clamp(LEAST_SHARE, 1.0 - LEAST_SHARE)
    }
}

pub struct Contests<'a, 'b> {
    pub workshop: &'a Workshop<'a>,
    pub stage: Stage<'a>,
    pub workers: Workers,
    pub record: &'b mut Record<'a>,
    pub plots: Plots<'a>,
    /// The one engine to use, if not both.
    pub only: Option<Engine>,
    /// Rounds are a multiple of this wide.
    pub lanes: usize,
    pub stream: Stream,
    pub learnt: Learnt,
}

/// What one contest tells the next.
pub struct Learnt {
    /// For fresh attempts, and for later ones.
    odds: [Odds; 2],
    /// For each engine's fresh attempts.
    strictness: [f64; 2],
    /// What attempts have spent, over their effort and settling.
    overrun: f64,
    turn: f64,
}

impl Learnt {
    /// Until attempts tell, slicing is expected to pay this often, and floating the other times.
    pub fn new(slicing: f64) -> Self {
        let odds = Odds([slicing, 1.0 - slicing].map(|share| (PRIOR * share, PRIOR)));
        Self { odds: [odds; 2], strictness: [1.0; 2], overrun: 1.3, turn: 0.9 }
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
    fn usual_effort(&self) -> f64 {
        // Where many flows make the landscape smooth, one long anneal beats several short ones.
        let smoothness = f64::from(self.workshop.roughness).powf(-SMOOTH_POWER);
        USUAL_EFFORT * smoothness * (self.workshop.movable.len() as f64).powf(EFFORT_POWER)
    }

    /// Estimated cycles for a contest of the usual width and effort.
    pub fn usual_cycles(&self) -> f64 {
        let width = WIDEST.max(self.lanes as f64);
        width
            * (FRESH_ROUNDS + LATER_ROUNDS)
            * (self.usual_effort() + settling_cycles(self.workshop))
    }

    /// Spends about so many estimated cycles. A start takes part from the beginning, and the best
    /// layout so far joins near the end.
    pub fn hold(&mut self, budget: f64, start: Option<&Found>) -> Result<(), Stopped> {
        // What is left changes with the measured speed, so only the last contest follows it.
        let is_last = budget >= 0.9 * self.record.left();
        let end = if is_last { f64::INFINITY } else { self.record.spent() + budget };
        let settling = settling_cycles(self.workshop);
        let affordable = budget / ((self.usual_effort() + settling) * self.learnt.overrun);
        let width = (affordable / (FRESH_ROUNDS + LATER_ROUNDS)).clamp(1.0, WIDEST);
        let width = (width as usize).next_multiple_of(self.lanes);
        let rounds =
            (affordable / width as f64).round().clamp(1.0, FRESH_ROUNDS + LATER_ROUNDS) as usize;
        let fresh_rounds =
            (rounds as f64 * FRESH_ROUNDS / (FRESH_ROUNDS + LATER_ROUNDS)).ceil() as usize;
        let entrant = |found: &Found| Entrant { found: found.clone(), strictness: 1.0 };
        let mut field: Vec<Entrant> = start.map(entrant).into_iter().collect();
        for round in 0..rounds {
            let left = self.record.left().min(end - self.record.spent());
            let each = left / ((rounds - round) * width) as f64;
            let each = each / self.learnt.overrun;
            let effort = (each - settling).max(each / 3.0).max(1e4);
            if round >= fresh_rounds {
                field.extend(
                    self.record.champion.as_ref().filter(|_| round + 2 == rounds).map(entrant),
                );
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
            self.workshop.control.check()?;
            if self.record.is_done() {
                return Ok(());
            }
            self.judge(&orders, results, &mut field);
        }
        Ok(())
    }

    fn order(&mut self, parent: Option<usize>, field: &[Entrant]) -> Order {
        let share = self.learnt.odds[usize::from(parent.is_some())].slicing_share();
        // Steps of the golden ratio give each engine its share of even a few attempts.
        self.learnt.turn = (self.learnt.turn + 0.618).fract();
        let by_odds = if self.learnt.turn < share { Engine::Slicing } else { Engine::Floating };
        let engine = self.only.unwrap_or(by_odds);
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
        let (workshop, stage, record, plots) =
            (self.workshop, &self.stage, &*self.record, &self.plots);
        let (control, best_cost) =
            (workshop.control, record.champion.as_ref().map_or(f64::MAX, |x| x.cost));
        let settling = settling_cycles(workshop) / record.speed();
        let attempt = |index: usize| {
            let (order, began) = (&orders[index], control.seconds());
            control.check().ok()?;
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
            let (found, seconds) = (found.ok()?, [began, control.seconds()]);
            Some(Report { found, by_product: attempt.by_product, work: attempt.work, seconds })
        };
        let is_goal = |Report { found, .. }: &Report| {
            found.is_valid() && record.is_goal(&workshop.export(&found.layout))
        };
        let reports = self.workers.map_until(orders.len(), attempt, is_goal);
        let noted = |Report { found, by_product, work, seconds: [began, ended] }| {
            self.learnt.overrun +=
                0.2 * (work / (effort + settling_cycles(workshop)) - self.learnt.overrun);
            self.record.charge(work, ended - began);
            by_product.iter().chain([&found]).for_each(|found| self.record.offer(found, ended));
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
                self.learnt.odds[0]
                    .note(engine, rank <= ranks[(ranks.len() - 1) / 3] && ranks.len() > 1);
                let strictness = &mut self.learnt.strictness[engine as usize];
                *strictness = (*strictness * if entrant.found.is_valid() { 0.85 } else { 1.15 })
                    .clamp(1.0, 16.0);
                field.push(entrant);
                continue;
            };
            if !parent.found.is_valid() {
                parent.strictness = parent.strictness.max(STERNER * order.strictness).min(64.0);
            }
            self.learnt.odds[1].note(engine, rank < parent.rank() - 1e-5 * rank.abs());
            if rank < parent.rank() {
                *parent = entrant;
            }
        }
    }
}

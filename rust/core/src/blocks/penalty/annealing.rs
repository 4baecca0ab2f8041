//! Simulated annealing on the places and shapes of rectangles that may overlap.
//!
//! An overlap costs its depth, times its breadth, times a weight for that pair. The weight grows
//! while the pair overlaps, until it outweighs the flows that press the two together.

use super::evaluator::Evaluator;
use super::moves::{Domain, clamp};
use crate::blocks::aabb::Aabb;
use crate::blocks::geometry::{Layout, Rect};
use crate::blocks::problem::Metric;
use crate::blocks::scaled::ScaledInstance;
use crate::blocks::tuning::*;
use crate::common::control::Stopped;
use crate::common::random::Stream;
use crate::search::cooling::{Cooling, geometric, metropolis};

/// Anneals the `free` facilities, with the weights scaled by `penalty`. Returns the layout, which
/// may still have shallow overlaps, and the estimated cycles spent.
pub fn anneal(
    instance: &ScaledInstance,
    start: &[Rect],
    free: &[usize],
    cooling: Cooling,
    penalty: f64,
    stream: &mut Stream,
) -> Result<(Layout, f64), Stopped> {
    let (problem, layout) = (&instance.problem, instance.with_valid_shapes(start));
    let mut movables = vec![None; start.len()];
    free.iter().for_each(|&x| movables[x] = Some(Movable::new(instance, x, &layout[x])));
    let (evaluator, stream) = (Evaluator::new(instance, &layout, free)?, stream.fork());
    let tries =
        cooling.effort / (free.len() * (TYPICAL_TRY_CYCLES + 3 * evaluator.stride())) as f64;
    let weight_rate =
        (TYPICAL_TRIES / tries).powf(WEIGHT_RATE_POWER).min(MAX_WEIGHT_RATE) * penalty;
    let (weight_rate, floor) = (weight_rate as f32, penalty.sqrt() as f32);
    let mut anneal =
        Anneal { evaluator, movables, stream, temperature: 0.0, floor, weight_rate, work: 0 };
    let level = instance.control.level.for_short_rows();
    let step_cycles = STEP_CYCLES.min(cooling.effort / MIN_STEPS) as usize;
    let sweeps = |anneal: &mut Anneal, relative: f64| {
        level.run(
            #[inline(always)]
            || match problem.metric {
                Metric::Rectilinear => anneal.sweeps::<false>(relative, step_cycles),
                Metric::Euclidean => anneal.sweeps::<true>(relative, step_cycles),
            },
        )
    };
    while let Some(relative) = cooling.relative_temperature(anneal.work as f64) {
        sweeps(&mut anneal, relative);
    }
    anneal.weight_rate *= OVERTIME_WEIGHT_RATE;
    while cooling.has_overtime(anneal.work as f64, PENALTY_OVERTIME)
        && anneal.evaluator.has_overlap(SHALLOW_OVERLAP / penalty as f32)
    {
        sweeps(&mut anneal, OVERTIME_TEMPERATURE);
    }
    let mut layout = start.to_vec();
    for &facility in free {
        let (aabb, home) = (anneal.evaluator.boxes[facility], anneal.evaluator.homes[facility]);
        let home = instance.homes[facility].filter(|_| home == Some(aabb));
        layout[facility] = home.unwrap_or(aabb.rect().grown(-problem.clearance / 2.0));
    }
    Ok((layout, anneal.work as f64))
}

/// One facility that may move.
#[derive(Clone, Copy)]
struct Movable {
    domain: Domain,
    /// The facility's own temperature, as a multiple of the anneal's.
    temperature_factor: f32,
    /// The length of the longest shift.
    step: f32,
    home: Option<Aabb>,
    /// The half sizes that it takes when it leaves home, where its measured size was allowed.
    half_away: [f32; 2],
    move_cost: f32,
}

impl Movable {
    fn new(instance: &ScaledInstance, facility: usize, start: &Rect) -> Self {
        let (problem, home) = (&instance.problem, instance.homes[facility]);
        let size = problem.shapes[facility].nearest(home.unwrap_or(*start).size, problem.hall.size);
        Self {
            domain: Domain::of(instance, facility),
            temperature_factor: (instance.total_flows[facility] + 0.05).powf(OWN_TEMPERATURE_POWER),
            step: FIRST_SHIFT,
            home: home.map(|rect| Aabb::of(&rect.grown(problem.clearance / 2.0))),
            half_away: size.map(|side| ((side + problem.clearance) / 2.0) as f32),
            move_cost: home.map_or(0.0, |_| problem.homes[facility].move_cost.min(1e6) as f32),
        }
    }

    /// The box from which a move begins.
    #[inline(always)]
    fn released(&self, aabb: Aabb) -> Aabb {
        if self.home == Some(aabb) { Aabb { half: self.half_away, ..aabb } } else { aabb }
    }
}

struct Anneal<'a> {
    evaluator: Evaluator<'a>,
    /// An entry for each facility, which is `None` if it is not free.
    movables: Vec<Option<Movable>>,
    stream: Stream,
    temperature: f32,
    /// The factor on the least weights.
    floor: f32,
    /// The factor on the rates at which the weights change. A short anneal needs faster ones.
    weight_rate: f32,
    /// Estimated cycles spent.
    work: usize,
}

/// A facility while its moves are tried, with its box and that box's cost.
struct Visit {
    facility: usize,
    movable: Movable,
    aabb: Aabb,
    energy: f32,
}

impl Anneal<'_> {
    /// Visits every free facility in turn, and repeats that until `work` cycles are spent.
    #[inline(always)]
    fn sweeps<const EUCLIDEAN: bool>(&mut self, relative: f64, work: usize) {
        let until = self.work + work;
        let now = |range: [f64; 2]| geometric(relative, range) as f32;
        self.temperature = now(PENALTY_TEMPERATURE) * self.evaluator.instance.ruggedness;
        let rise = now(OVERLAP_WEIGHT_RISE) * self.weight_rate;
        let fall = 1.0 / (1.0 + rise * now(OVERLAP_WEIGHT_FALL));
        let floor = self.floor * now(OVERLAP_WEIGHT_FLOOR);
        while self.work <= until {
            for &facility in self.evaluator.free {
                if let Some(movable) = self.movables[facility] {
                    self.visit::<EUCLIDEAN>(facility, movable);
                }
            }
            self.evaluator.update_weights(1.0 + rise, fall, floor);
            self.work += self.evaluator.free.len() * (self.evaluator.cycles().1 + 30);
        }
    }

    #[inline(always)]
    fn visit<const EUCLIDEAN: bool>(&mut self, facility: usize, movable: Movable) {
        let (aabb, domain) = (self.evaluator.boxes[facility], movable.domain);
        let Evaluator { instance, free, .. } = self.evaluator;
        self.evaluator.gather_partners(facility);
        let energy = self.energy::<EUCLIDEAN>(facility, &movable, &aabb, f32::INFINITY);
        let visit = &mut Visit { facility, movable, aabb, energy };
        let mut step = movable.step;
        for _ in 0..SHIFTS {
            let aabb = domain.shifted(movable.released(visit.aabb), step, &mut self.stream);
            let accepted = self.try_move::<EUCLIDEAN>(visit, aabb);
            step *= 1.0 + SHIFT_ADAPTATION * (f32::from(accepted) - SHIFT_ACCEPTANCE);
        }
        for _ in 0..STRETCHES * usize::from(domain.is_flexible()) {
            let aabb = domain.stretched(movable.released(visit.aabb), 2.0 * step, &mut self.stream);
            self.try_move::<EUCLIDEAN>(visit, aabb);
        }
        for _ in 0..JUMPS {
            let mut partner = instance.partner(facility, &mut self.stream);
            let chance = self.stream.unit();
            if chance < INDIRECT_JUMP_CHANCE {
                partner = instance.partner(partner, &mut self.stream);
            } else if chance < INDIRECT_JUMP_CHANCE + RANDOM_JUMP_CHANCE {
                partner = free[self.stream.below(free.len())];
            }
            let partner = &self.evaluator.boxes[partner];
            let aabb = domain.beside(movable.released(visit.aabb), partner, &mut self.stream);
            self.try_move::<EUCLIDEAN>(visit, aabb);
        }
        let chance = self.stream.unit();
        if chance < TURN_CHANCE + RELOCATION_CHANCE {
            let aabb = movable.released(visit.aabb);
            let aabb = match movable.home {
                _ if chance < RELOCATION_CHANCE => domain.anywhere(aabb, &mut self.stream),
                Some(home) if chance < RELOCATION_CHANCE + TURN_CHANCE / 2.0 => home,
                _ => domain.turned(aabb, &mut self.stream),
            };
            self.try_move::<EUCLIDEAN>(visit, aabb);
        }
        self.evaluator.set(facility, visit.aabb);
        self.movables[facility] = Some(Movable { step: clamp(step, 1e-3, 1.0), ..movable });
        if chance > 1.0 - SWAP_CHANCE {
            self.swap::<EUCLIDEAN>(visit);
        }
    }

    /// The cost of a facility's flows, move and overlaps if it had this box. Returns infinity early
    /// if the cost exceeds `limit` even without the overlaps.
    #[inline(always)]
    fn energy<const EUCLIDEAN: bool>(
        &mut self,
        facility: usize,
        movable: &Movable,
        aabb: &Aabb,
        limit: f32,
    ) -> f32 {
        let is_away = movable.move_cost > 0.0 && movable.home != Some(*aabb);
        let move_cost = if is_away { movable.move_cost } else { 0.0 };
        let flow_cost = self.evaluator.flow_cost::<EUCLIDEAN>(facility, aabb) + move_cost;
        let cycles = self.evaluator.cycles();
        self.work += cycles.0;
        if flow_cost > limit {
            return f32::INFINITY;
        }
        self.work += cycles.1;
        let energy = flow_cost + self.evaluator.overlap(facility, aabb);
        // Every delta is a difference of these energies.
        debug_assert!(self.evaluator.is_cost(facility, aabb, energy - move_cost));
        energy
    }

    #[inline(always)]
    fn try_move<const EUCLIDEAN: bool>(&mut self, visit: &mut Visit, aabb: Aabb) -> bool {
        let limit = visit.energy
            + self.temperature * visit.movable.temperature_factor * metropolis(&mut self.stream);
        let energy = self.energy::<EUCLIDEAN>(visit.facility, &visit.movable, &aabb, limit);
        if energy <= limit {
            (visit.aabb, visit.energy) = (aabb, energy);
        }
        energy <= limit
    }

    /// Tries to swap places with a partner, a partner's partner, or any other facility.
    #[inline(always)]
    fn swap<const EUCLIDEAN: bool>(&mut self, visit: &Visit) {
        let Visit { facility, movable, aabb: own, energy } = *visit;
        let (target, style) = self.stream.two_below(3, 3);
        let Evaluator { instance, free, .. } = self.evaluator;
        let partner = instance.partner(facility, &mut self.stream);
        let other = match target {
            0 => partner,
            1 => instance.partner(partner, &mut self.stream),
            _ => free[self.stream.below(free.len())],
        };
        let Some(second) = self.movables[other].filter(|_| other != facility) else {
            return;
        };
        let theirs = self.evaluator.boxes[other];
        let (one, two) = (movable.released(own), second.released(theirs));
        let (a, b, copies) = (movable.domain, second.domain, style < 2);
        let (own_new, theirs_new) = match style {
            0 if target < 2 => (a.past(one, &two), b.past(two, &one)),
            _ => (a.instead_of(one, &two, copies), b.instead_of(two, &one, copies)),
        };
        let mut rise =
            self.energy::<EUCLIDEAN>(facility, &movable, &own_new, f32::INFINITY) - energy;
        self.evaluator.set(facility, own_new);
        self.evaluator.gather_partners(other);
        rise += self.energy::<EUCLIDEAN>(other, &second, &theirs_new, f32::INFINITY);
        rise -= self.energy::<EUCLIDEAN>(other, &second, &theirs, f32::INFINITY);
        if rise <= self.temperature * movable.temperature_factor * metropolis(&mut self.stream) {
            self.evaluator.set(other, theirs_new);
        } else {
            self.evaluator.set(facility, own);
        }
    }
}

//! Anneals the places and shapes of floating rectangles.
//!
//! An overlap costs its depth, times its breadth, times a weight for that pair. The weight grows
//! while the pair overlaps, until it outdoes the force that presses the two together.

use super::field::Field;
use super::moves::{Freedom, between};
use crate::blocks::bodies::Body;
use crate::blocks::geometry::{Layout, Rect};
use crate::blocks::problem::Metric;
use crate::blocks::schedule::{Schedule, at_heat};
use crate::blocks::workshop::Workshop;
use crate::common::control::Stopped;
use crate::common::random::Stream;
use crate::search::cooling::allowance;

const HOT: f64 = 0.46;
const COLD: f64 = 0.008;
/// How much of a facility's temperature follows its own pull.
const OWN_WARMTH: f32 = 0.5;
/// The factor by which an overlap's weight grows in a sweep, less 1.
const HOT_RISE: f64 = 0.0006;
const COLD_RISE: f64 = 0.01;
/// How fast the other weights fall, for each unit of that rise.
const HOT_FALL: f64 = 0.09;
const COLD_FALL: f64 = 0.05;
/// The least weights, as multiples of the first ones.
const COLD_FLOOR: f64 = 4.0;
/// Tries in one visit to a facility.
const SHIFTS: f32 = 3.0;
const STRETCHES: f32 = 1.0;
const JUMPS: f32 = 8.0;
/// The chances that a jump goes to a partner's partner, and to any facility.
const SECOND_HAND: f64 = 0.23;
const STRANGERS: f64 = 0.14;
/// The chances of these in a visit.
const TURNS: f64 = 0.85;
const SWAPS: f64 = 0.22;
const ROAMS: f64 = 0.1;
/// The share of shifts that the step is set to let pass.
const PASSING: f32 = 0.5;
/// For each facility, in an anneal at which those rates are right.
const USUAL_TRIES: f64 = 2e4;
const USUAL_TRY_CYCLES: usize = 90;
const HASTE: f64 = 0.7;
/// An anneal goes on while an overlap is too deep for settling, with weights that rise faster.
const SHALLOW: f32 = 0.1;
const OVERTIME: f64 = 0.33;
const PARTING_HASTE: f32 = 2.0;
const PARTING_HEAT: f64 = 0.18;
/// Estimated cycles between looks at the clock.
const STRETCH_CYCLES: f64 = 1e5;

/// Only the `loose` facilities move. Returns the layout, which may still have shallow overlaps,
/// and the estimated cycles spent.
pub fn anneal(
    workshop: &Workshop,
    start: &[Rect],
    loose: &[usize],
    schedule: Schedule,
    stream: &mut Stream,
) -> Result<(Layout, f64), Stopped> {
    let mut run = Run::new(workshop, start, loose, stream)?;
    run.strictness = schedule.strictness.sqrt() as f32;
    let (pace, level) = (schedule.pace(workshop.control), workshop.level.for_short_rows());
    let each = schedule.effort / (loose.len() * (USUAL_TRY_CYCLES + 3 * run.field.stride())) as f64;
    run.haste = ((USUAL_TRIES / each).powf(HASTE).min(20.0) * schedule.strictness) as f32;
    let stretch = STRETCH_CYCLES.min(schedule.effort / 50.0) as usize;
    let sweeps = |run: &mut Run, heat: f64| match workshop.problem.metric {
        Metric::Rectilinear => level.run(
            #[inline(always)]
            || run.sweeps::<false>(heat, stretch),
        ),
        Metric::Euclidean => level.run(
            #[inline(always)]
            || run.sweeps::<true>(heat, stretch),
        ),
    };
    while let Some(heat) = pace.heat(run.work as f64) {
        sweeps(&mut run, heat);
    }
    run.haste *= PARTING_HASTE;
    while pace.has_overtime(run.work as f64, OVERTIME)
        && run.field.has_overlap(SHALLOW / schedule.strictness as f32)
    {
        sweeps(&mut run, PARTING_HEAT);
    }
    Ok((run.layout(start), run.work as f64))
}

/// One facility that may move.
#[derive(Clone, Copy)]
struct Mover {
    freedom: Freedom,
    /// Its temperature, as a multiple of the run's.
    warmth: f32,
    step: f32,
    home: Option<Body>,
    /// The halves that it takes on leaving home, where its measured ones no longer do.
    halves_away: [f32; 2],
    move_cost: f32,
}

impl Mover {
    /// The body that a move begins from.
    #[inline(always)]
    fn loosened(&self, body: Body) -> Body {
        if self.home == Some(body) { Body { half: self.halves_away, ..body } } else { body }
    }

    #[inline(always)]
    fn charge(&self, body: &Body) -> f32 {
        if self.move_cost > 0.0 && self.home != Some(*body) { self.move_cost } else { 0.0 }
    }
}

struct Run<'a> {
    workshop: &'a Workshop<'a>,
    loose: &'a [usize],
    field: Field<'a>,
    /// By facility.
    movers: Vec<Option<Mover>>,
    stream: Stream,
    temperature: f32,
    strictness: f32,
    /// How much faster than usual the weights change, so that a short anneal gets as far.
    haste: f32,
    /// Estimated cycles spent.
    work: usize,
}

/// A facility during its visit.
struct Visit {
    facility: usize,
    mover: Mover,
    body: Body,
    energy: f32,
}

impl<'a> Run<'a> {
    fn new(
        workshop: &'a Workshop<'a>,
        start: &[Rect],
        loose: &'a [usize],
        stream: &mut Stream,
    ) -> Result<Self, Stopped> {
        let (problem, layout) = (&workshop.problem, workshop.conformed(start));
        let mut movers = vec![None; start.len()];
        for &facility in loose {
            let home = workshop.homes[facility];
            let size = problem.shapes[facility]
                .nearest(home.unwrap_or(layout[facility]).size, problem.hall.size);
            movers[facility] = Some(Mover {
                freedom: Freedom::of(workshop, facility),
                warmth: (workshop.pulls[facility] + 0.05).powf(OWN_WARMTH),
                step: 0.1,
                home: home.map(|rect| Body::of(&rect.grown(problem.clearance / 2.0))),
                halves_away: size.map(|side| ((side + problem.clearance) / 2.0) as f32),
                move_cost: home.map_or(0.0, |_| problem.homes[facility].move_cost.min(1e6) as f32),
            });
        }
        let (field, stream) = (Field::new(workshop, &layout, loose)?, stream.fork());
        Ok(Self {
            workshop,
            loose,
            field,
            movers,
            stream,
            temperature: 0.0,
            strictness: 1.0,
            haste: 1.0,
            work: 0,
        })
    }

    fn layout(&self, start: &[Rect]) -> Layout {
        let margin = self.workshop.problem.clearance / 2.0;
        let rect = |facility: usize| {
            let body = self.field.bodies[facility];
            match self.movers[facility] {
                None => start[facility],
                Some(mover) => (self.workshop.homes[facility].filter(|_| mover.home == Some(body)))
                    .unwrap_or_else(|| body.rect().grown(-margin)),
            }
        };
        (0..start.len()).map(rect).collect()
    }

    /// Visits every facility in turn, at least once and until so much work is done.
    #[inline(always)]
    fn sweeps<const EUCLIDEAN: bool>(&mut self, heat: f64, work: usize) {
        let until = self.work + work;
        self.temperature = at_heat(heat, COLD, HOT) * self.workshop.roughness;
        let rise = at_heat(heat, COLD_RISE, HOT_RISE) * self.haste;
        let fall = 1.0 / (1.0 + rise * at_heat(heat, COLD_FALL, HOT_FALL));
        let floor = self.strictness * at_heat(heat, COLD_FLOOR, 1.0);
        while self.work <= until {
            for &facility in self.loose {
                if let Some(mover) = self.movers[facility] {
                    self.visit::<EUCLIDEAN>(facility, mover);
                }
            }
            self.field.reweigh(1.0 + rise, fall, floor);
            self.work += self.loose.len() * (self.field.cycles().1 + 30);
        }
    }

    #[inline(always)]
    fn visit<const EUCLIDEAN: bool>(&mut self, facility: usize, mover: Mover) {
        let (body, freedom) = (self.field.bodies[facility], mover.freedom);
        self.field.turn_to(facility);
        let energy = self.energy::<EUCLIDEAN>(facility, &mover, &body, f32::INFINITY);
        let visit = &mut Visit { facility, mover, body, energy };
        let mut step = mover.step;
        for _ in 0..SHIFTS as usize {
            let body = freedom.shifted(mover.loosened(visit.body), step, &mut self.stream);
            let passed = self.attempt::<EUCLIDEAN>(visit, body);
            step *= 1.0 + 0.1 * (f32::from(passed) - PASSING);
        }
        for _ in 0..STRETCHES as usize * usize::from(freedom.is_flexible()) {
            let body = freedom.stretched(mover.loosened(visit.body), 2.0 * step, &mut self.stream);
            self.attempt::<EUCLIDEAN>(visit, body);
        }
        for _ in 0..JUMPS as usize {
            let (mut partner, chance) =
                (self.workshop.partner(facility, &mut self.stream), self.stream.unit());
            if chance < SECOND_HAND {
                partner = self.workshop.partner(partner, &mut self.stream);
            } else if chance < SECOND_HAND + STRANGERS {
                partner = self.loose[self.stream.below(self.loose.len())];
            }
            let body = freedom.beside(
                mover.loosened(visit.body),
                &self.field.bodies[partner],
                &mut self.stream,
            );
            self.attempt::<EUCLIDEAN>(visit, body);
        }
        let chance = self.stream.unit();
        if chance < TURNS + ROAMS {
            let body = match mover.home {
                _ if chance < ROAMS => {
                    freedom.anywhere(mover.loosened(visit.body), &mut self.stream)
                }
                Some(home) if chance < ROAMS + TURNS / 2.0 => home,
                _ => freedom.turned(mover.loosened(visit.body), &mut self.stream),
            };
            self.attempt::<EUCLIDEAN>(visit, body);
        }
        self.field.put(facility, visit.body);
        self.movers[facility] = Some(Mover { step: between(step, 1e-3, 1.0), ..mover });
        if chance > 1.0 - SWAPS {
            self.swap::<EUCLIDEAN>(visit);
        }
    }

    /// What a facility would cost as this body, or infinity once that is seen to be over `most`.
    #[inline(always)]
    fn energy<const EUCLIDEAN: bool>(
        &mut self,
        facility: usize,
        mover: &Mover,
        body: &Body,
        most: f32,
    ) -> f32 {
        let (travel, cycles) = (
            self.field.travel::<EUCLIDEAN>(facility, body) + mover.charge(body),
            self.field.cycles(),
        );
        self.work += cycles.0;
        if travel > most {
            return f32::INFINITY;
        }
        self.work += cycles.1;
        travel + self.field.overlap(facility, body)
    }

    #[inline(always)]
    fn attempt<const EUCLIDEAN: bool>(&mut self, visit: &mut Visit, body: Body) -> bool {
        let most =
            visit.energy + self.temperature * visit.mover.warmth * allowance(&mut self.stream);
        let energy = self.energy::<EUCLIDEAN>(visit.facility, &visit.mover, &body, most);
        if energy <= most {
            (visit.body, visit.energy) = (body, energy);
        }
        energy <= most
    }

    /// Tries to trade places with a partner, a partner's partner, or any other.
    #[inline(always)]
    fn swap<const EUCLIDEAN: bool>(&mut self, visit: &Visit) {
        let (reach, manner) = self.stream.two_below(3, 3);
        let partner = self.workshop.partner(visit.facility, &mut self.stream);
        let other = match reach {
            0 => partner,
            1 => self.workshop.partner(partner, &mut self.stream),
            _ => self.loose[self.stream.below(self.loose.len())],
        };
        let Some(mover) = self.movers[other].filter(|_| other != visit.facility) else { return };
        let (own, theirs) = (visit.body, self.field.bodies[other]);
        let (one, two) = (visit.mover.loosened(own), mover.loosened(theirs));
        let (own_new, theirs_new) = match manner {
            0 if reach < 2 => (visit.mover.freedom.past(one, &two), mover.freedom.past(two, &one)),
            _ => (
                visit.mover.freedom.instead_of(one, &two, manner < 2),
                mover.freedom.instead_of(two, &one, manner < 2),
            ),
        };
        let mut rise =
            self.energy::<EUCLIDEAN>(visit.facility, &visit.mover, &own_new, f32::INFINITY)
                - visit.energy;
        self.field.put(visit.facility, own_new);
        self.field.turn_to(other);
        rise += self.energy::<EUCLIDEAN>(other, &mover, &theirs_new, f32::INFINITY);
        rise -= self.energy::<EUCLIDEAN>(other, &mover, &theirs, f32::INFINITY);
        if rise <= self.temperature * visit.mover.warmth * allowance(&mut self.stream) {
            self.field.put(other, theirs_new);
        } else {
            self.field.put(visit.facility, own);
        }
    }
}

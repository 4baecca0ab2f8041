//! The ways to make a new layout, and the record of which ones pay.

use super::breeding::Breeder;
use super::improver::{Heat, Improver, Moves};
use super::parts::Auto;
use super::runner::{Member, Runner};
use super::{coarse, style};
use crate::cells::kernels::Pasture;
use crate::cells::layout::{Layout, hamming_distance};
use crate::cells::relaxed::Relaxed;
use crate::cells::searches::flocking;
use crate::cells::tuning::*;
use crate::common::control::Stopped;
use crate::common::random::Stream;
use crate::common::value::Value;
use crate::search::selection::OperatorSelection;

#[derive(Clone, Copy, Debug, PartialEq)]
enum Way {
    /// From a random layout.
    Fresh,
    Relaxed,
    Crossed,
    Coarse,
    /// The mother as she is.
    Reheated,
}

/// How a child came about.
#[derive(Clone, Copy)]
struct Birth {
    way: Way,
    search: (Moves, Heat),
    mother: usize,
    work: f64,
}

/// The children of one generation.
#[derive(Clone, Copy)]
pub struct Brood<'a> {
    /// Each task makes one child, or a flock of them if there is a pasture.
    pub tasks: usize,
    pub pasture: Option<&'a Pasture>,
    /// Estimated cycles for each child.
    pub effort: f64,
}

impl Brood<'_> {
    pub fn size(&self) -> usize {
        self.tasks * self.pasture.map_or(1, Pasture::lanes)
    }
}

pub struct Nursery<'a, T> {
    pub improver: &'a Improver<'a, T>,
    pub breeder: &'a Breeder<'a, T>,
    relaxed: Option<&'a Relaxed<'a>>,
    ways: OperatorSelection<Way>,
    moves: OperatorSelection<Moves>,
    heats: OperatorSelection<Heat>,
    typical_gain: f64,
}

impl<'a, T: Value> Nursery<'a, T> {
    /// `is_alone` if there is only ever one parent. The figures are first shares of the work, with
    /// a population and alone.
    pub fn new(
        parts: Auto,
        improver: &'a Improver<T>,
        breeder: &'a Breeder<T>,
        relaxed: Option<&'a Relaxed>,
        is_alone: bool,
    ) -> Self {
        let style = improver.style;
        let divides = style.annealing.is_some() && improver.problem.locations() >= MULTILEVEL_FROM;
        let share = |is_on: bool, [together, alone]: [f64; 2]| {
            f64::from(is_on) * if is_alone { alone } else { together }
        };
        let favour = |most: f64| if parts.operator_selection { most } else { 1.0 };
        let ways = [
            (Way::Fresh, share(true, RANDOM_PRIOR)),
            (Way::Relaxed, share(relaxed.is_some(), RELAXATION_PRIOR)),
            (Way::Crossed, share(parts.crossover, [style.crossover, 0.0])),
            (Way::Coarse, share(parts.multilevel && divides, MULTILEVEL_PRIOR)),
            (Way::Reheated, share(is_alone || !parts.crossover, REHEAT_PRIOR)),
        ];
        let may_use_tabu = parts.tabu && style::suits_tabu(improver.problem);
        let moves = [
            (Moves::Swaps, 1.0),
            (Moves::Insertions, share(improver.row.is_some(), INSERTION_PRIOR)),
            (Moves::Tabu, share(may_use_tabu && style.annealing.is_some(), TABU_PRIOR)),
        ];
        let coolest =
            if is_alone { COOLEST_ALONE } else { style.annealing.map_or(1.0, |x| x.coolest) };
        let heats = WARM_FACTORS.map(|warmth: f64| {
            let octaves = (coolest / warmth).max(warmth).max(1.0).log2();
            (Heat::Warm(warmth), FACTOR_PRIOR.powf(octaves))
        });
        Self {
            improver,
            breeder,
            relaxed,
            ways: OperatorSelection::new(ways, favour(MAX_ADAPTATION)),
            moves: OperatorSelection::new(moves, favour(MAX_SEARCH_ADAPTATION)),
            heats: OperatorSelection::new(heats, favour(MAX_ADAPTATION)),
            typical_gain: 0.0,
        }
    }

    pub fn favourite_moves(&self) -> Moves {
        self.moves.likeliest()
    }

    /// Children of random layouts.
    pub fn fresh(&self, runner: &mut Runner<T>, brood: Brood) -> Result<Vec<Member<T>>, Stopped> {
        let children =
            runner.run_several(brood.tasks, |_, stream| self.litter(&[], brood, stream))?;
        Ok(children.into_iter().map(|child| child.0).collect())
    }

    /// Makes the children, and returns the `size` members that stay, `spacing` apart.
    pub fn generation(
        &mut self,
        runner: &mut Runner<T>,
        parents: Vec<Member<T>>,
        brood: Brood,
        (size, spacing): (usize, usize),
    ) -> Result<Vec<Member<T>>, Stopped> {
        let children =
            runner.run_several(brood.tasks, |_, stream| self.litter(&parents, brood, stream))?;
        let everyone = parents.iter().chain(children.iter().map(|x| &x.0)).cloned().collect();
        let survivors = self.breeder.select(everyone, size, spacing);
        for (child, birth) in children {
            let has_it = |members: &[Member<T>]| members.iter().any(|x| x.cost == child.cost);
            let mother = &parents[birth.mother];
            let gain = (mother.cost - child.cost).to_f64();
            let is_gain = gain > 0.0 && (size == 1 || has_it(&survivors)) && !has_it(&parents);
            // A child that is much like its mother adds little to a population.
            let difference =
                hamming_distance(&child.layout, &mother.layout) as f64 / (spacing + 1) as f64;
            let novelty = if size > 1 { difference.min(1.0).powf(NOVELTY_POWER) } else { 1.0 };
            self.record(birth, if is_gain { gain } else { 0.0 }, novelty);
        }
        Ok(survivors)
    }

    fn record(&mut self, birth: Birth, mut gain: f64, novelty: f64) {
        if gain > 0.0 {
            let known = if self.typical_gain > 0.0 { self.typical_gain } else { gain };
            self.typical_gain = known.powf(1.0 - GAIN_SMOOTHING) * gain.powf(GAIN_SMOOTHING);
            gain = novelty * (gain / self.typical_gain).powf(GAIN_POWER).min(MAX_GAIN);
        }
        self.ways.record(birth.way, birth.work, gain);
        self.moves.record(birth.search.0, birth.work, gain);
        if birth.search.0 != Moves::Tabu {
            self.heats.record(birth.search.1, birth.work, gain);
        }
    }

    /// One task's children, with the estimated cycles spent on each.
    fn litter(
        &self,
        parents: &[Member<T>],
        Brood { pasture, effort, .. }: Brood,
        stream: &mut Stream,
    ) -> Result<Vec<(Layout, f64, Birth)>, Stopped> {
        let (improver, lanes) = (self.improver, pasture.map_or(1, Pasture::lanes));
        let (mut born, mut flock) = (Vec::new(), Vec::new());
        let charged = |layout, birth: Birth, more: f64| {
            (layout, birth.work + more, Birth { work: birth.work + more, ..birth })
        };
        while flock.len() < lanes && born.len() < lanes {
            let (start, birth) = self.conceived(parents, stream)?;
            if pasture.is_some() && birth.search.0 == Moves::Swaps {
                flock.push((start, birth));
                continue;
            }
            let effort = self.effort_for(birth.search, parents.len(), effort);
            let (layout, work) = improver.improve(&start, birth.search, effort, stream)?;
            born.push(charged(layout, birth, work));
        }
        if let Some(pasture) = pasture.filter(|_| !flock.is_empty()) {
            let starts: Vec<_> = flock
                .iter()
                .map(|x| (&x.0[..], improver.temperatures(x.1.search.1, stream)))
                .collect();
            let (pairs, effort) = (&improver.pairs, effort * lanes as f64);
            let (layouts, work) =
                flocking::anneal(pasture, pairs, &starts, effort, stream, improver.control);
            let each = work / layouts.len() as f64;
            born.extend(
                layouts.into_iter().zip(flock).map(|(layout, x)| charged(layout, x.1, each)),
            );
        }
        Ok(born)
    }

    /// Among many, a cool search has less to do.
    fn effort_for(&self, search: (Moves, Heat), parents: usize, usual: f64) -> f64 {
        let anneals = self.improver.style.annealing.is_some() && search.0 != Moves::Tabu;
        match search.1 {
            Heat::Warm(warmth) if anneals && parents > 1 => usual * warmth.sqrt(),
            _ => usual,
        }
    }

    /// A child before its local search. With no parents it is random.
    fn conceived(
        &self,
        parents: &[Member<T>],
        stream: &mut Stream,
    ) -> Result<(Layout, Birth), Stopped> {
        let (improver, problem) = (self.improver, self.improver.problem);
        let (way, search) =
            (self.ways.draw(stream), (self.moves.draw(stream), self.heats.draw(stream)));
        if parents.is_empty() {
            let birth =
                Birth { way: Way::Fresh, search: (search.0, Heat::Hot), mother: 0, work: 0.0 };
            return Ok((problem.random_layout(stream), birth));
        }
        // The population is roughly in order of cost, so this favours the better parents.
        let mother = stream.below(parents.len()).min(stream.below(parents.len()));
        let own = &parents[mother].layout;
        let (mut layout, work) = match (way, self.relaxed) {
            (Way::Fresh, _) => (problem.random_layout(stream), 0.0),
            (Way::Relaxed, Some(relaxed)) => relaxed.wander(stream)?,
            (Way::Crossed, _) if parents.len() > 1 => {
                let other = &parents[stream.other_than(mother, parents.len())].layout;
                (self.mutated(self.breeder.cross(own, other, stream), stream), 0.0)
            }
            (Way::Coarse, _) => coarse::rearranged(improver, own, stream)?,
            _ => (own.clone(), 0.0),
        };
        problem.repair(&mut layout, stream);
        let search = if way == Way::Fresh { (search.0, Heat::Hot) } else { search };
        Ok((layout, Birth { way, search, mother, work }))
    }

    fn mutated(&self, mut layout: Layout, stream: &mut Stream) -> Layout {
        for _ in 0..(self.improver.style.mutation * layout.len() as f64 * stream.unit()) as usize {
            let first = stream.below(layout.len());
            let second = stream.other_than(first, layout.len());
            layout.swap(first, second);
        }
        layout
    }
}

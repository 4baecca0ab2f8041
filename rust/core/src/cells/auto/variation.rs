//! Variation: makes each child with an operator and a local search, and learns which of them gain.

use super::local_search::{LocalSearch, Method, Temperature};
use super::options::Auto;
use super::population::Genetics;
use super::runner::{Member, Runner};
use super::{multilevel, strategy};
use crate::cells::kernels::ReplicaModel;
use crate::cells::layout::{Layout, hamming_distance};
use crate::cells::relaxed::{Relaxation, SoftAssignment};
use crate::cells::searches::replica_annealing::anneal_replicas;
use crate::cells::tuning::*;
use crate::common::control::Stopped;
use crate::common::random::Stream;
use crate::common::value::Value;
use crate::search::selection::OperatorSelection;

/// How a child's layout is made before its local search.
#[derive(Clone, Copy, Debug, PartialEq)]
enum Operator {
    Random,
    /// A randomised descent in the continuous relaxation.
    Relaxed,
    Crossover,
    Multilevel,
    /// The parent unchanged, to be annealed again.
    Reheat,
}

/// How a child was made, from which parent, and with how many estimated cycles.
struct Origin {
    operator: Operator,
    search: (Method, Temperature),
    parent: usize,
    work: f64,
}

/// The plan for one generation's children.
#[derive(Clone, Copy)]
pub struct Generation<'a> {
    /// Each task makes one child, or one in each SIMD lane if there is a replica model.
    pub tasks: usize,
    pub model: Option<&'a ReplicaModel>,
    /// Estimated cycles for each child.
    pub effort: f64,
}

impl Generation<'_> {
    pub fn size(&self) -> usize {
        self.tasks * self.model.map_or(1, ReplicaModel::lanes)
    }
}

pub struct Variation<'a, T> {
    pub local: &'a LocalSearch<'a, T>,
    pub genetics: Genetics<'a, T>,
    relaxed: Option<&'a Relaxation<'a>>,
    operators: OperatorSelection<Operator>,
    pub methods: OperatorSelection<Method>,
    temperatures: OperatorSelection<Temperature>,
    typical_gain: f64,
}

impl<'a, T: Value> Variation<'a, T> {
    /// `is_alone` says that there is a single layout rather than a population.
    pub fn new(
        parts: Auto,
        local: &'a LocalSearch<T>,
        relaxed: Option<&'a Relaxation>,
        is_alone: bool,
    ) -> Self {
        let strategy = local.strategy;
        let divides = strategy.annealing.is_some() && local.problem.locations >= MULTILEVEL_FROM;
        let share = |is_on: bool, [together, alone]: [f64; 2]| {
            f64::from(is_on) * if is_alone { alone } else { together }
        };
        let limit = |most: f64| if parts.operator_selection { most } else { 1.0 };
        let operators = [
            (Operator::Random, share(true, RANDOM_PRIOR)),
            (Operator::Relaxed, share(relaxed.is_some(), RELAXATION_PRIOR)),
            (Operator::Crossover, share(parts.crossover, [strategy.crossover, 0.0])),
            (Operator::Multilevel, share(parts.multilevel && divides, MULTILEVEL_PRIOR)),
            (Operator::Reheat, share(is_alone || !parts.crossover, REHEAT_PRIOR)),
        ];
        let may_use_tabu = parts.tabu && strategy::suits_tabu(local.problem);
        let methods = [
            (Method::Swaps, 1.0),
            (Method::Insertions, share(local.insertions.is_some(), INSERTION_PRIOR)),
            (Method::Tabu, share(may_use_tabu && strategy.annealing.is_some(), TABU_PRIOR)),
        ];
        let coolest =
            if is_alone { COOLEST_ALONE } else { strategy.annealing.map_or(1.0, |x| x.coolest) };
        let temperatures = WARM_FACTORS.map(|factor: f64| {
            let doublings = (coolest / factor).max(factor).max(1.0).log2();
            (Temperature::Warm(factor), FACTOR_PRIOR.powf(doublings))
        });
        Self {
            local,
            genetics: Genetics::new(local),
            relaxed,
            operators: OperatorSelection::new(operators, limit(MAX_ADAPTATION)),
            methods: OperatorSelection::new(methods, limit(MAX_SEARCH_ADAPTATION)),
            temperatures: OperatorSelection::new(temperatures, limit(MAX_ADAPTATION)),
            typical_gain: 0.0,
        }
    }

    /// Makes a generation from random layouts.
    pub fn fresh(
        &self,
        runner: &mut Runner<T>,
        plan: Generation,
    ) -> Result<Vec<Member<T>>, Stopped> {
        let children =
            runner.run_several(plan.tasks, |_, stream| self.offspring(&[], plan, stream))?;
        Ok(children.into_iter().map(|child| child.0).collect())
    }

    /// Makes one generation, and returns `size` survivors that are `spacing` apart if possible.
    pub fn generation(
        &mut self,
        runner: &mut Runner<T>,
        parents: Vec<Member<T>>,
        plan: Generation,
        (size, spacing): (usize, usize),
    ) -> Result<Vec<Member<T>>, Stopped> {
        let children =
            runner.run_several(plan.tasks, |_, stream| self.offspring(&parents, plan, stream))?;
        let everyone = parents.iter().chain(children.iter().map(|x| &x.0)).cloned().collect();
        let survivors = self.genetics.select(everyone, size, spacing);
        for (child, origin) in children {
            let has_it = |members: &[Member<T>]| members.iter().any(|x| x.cost == child.cost);
            let parent = &parents[origin.parent];
            let gain = (parent.cost - child.cost).to_f64();
            let is_gain = gain > 0.0 && (size == 1 || has_it(&survivors)) && !has_it(&parents);
            // A child that is much like its parent adds little to a population.
            let difference =
                hamming_distance(&child.layout, &parent.layout) as f64 / (spacing + 1) as f64;
            let novelty = if size > 1 { difference.min(1.0).powf(NOVELTY_POWER) } else { 1.0 };
            self.record(origin, if is_gain { gain } else { 0.0 }, novelty);
        }
        Ok(survivors)
    }

    /// Credits a child's gain to its operator, its local search and its temperature.
    fn record(&mut self, origin: Origin, mut gain: f64, novelty: f64) {
        if gain > 0.0 {
            let known = if self.typical_gain > 0.0 { self.typical_gain } else { gain };
            self.typical_gain = known.powf(1.0 - GAIN_SMOOTHING) * gain.powf(GAIN_SMOOTHING);
            gain = novelty * (gain / self.typical_gain).powf(GAIN_POWER).min(MAX_GAIN);
        }
        self.operators.record(origin.operator, origin.work, gain);
        self.methods.record(origin.search.0, origin.work, gain);
        if origin.search.0 != Method::Tabu {
            self.temperatures.record(origin.search.1, origin.work, gain);
        }
    }

    /// Makes one task's children, each with the estimated cycles spent on it.
    fn offspring(
        &self,
        parents: &[Member<T>],
        Generation { model, effort, .. }: Generation,
        stream: &mut Stream,
    ) -> Result<Vec<(Layout, f64, Origin)>, Stopped> {
        let (local, lanes) = (self.local, model.map_or(1, ReplicaModel::lanes));
        let (mut children, mut replicas) = (Vec::new(), Vec::new());
        let charged = |layout, origin: Origin, more: f64| {
            (layout, origin.work + more, Origin { work: origin.work + more, ..origin })
        };
        while replicas.len() < lanes && children.len() < lanes {
            let (start, origin) = self.apply_operator(parents, stream)?;
            if model.is_some() && origin.search.0 == Method::Swaps {
                replicas.push((start, origin));
                continue;
            }
            let effort = self.effort_for(origin.search, parents.len(), effort);
            let (layout, work) = local.improve(&start, origin.search, effort, stream)?;
            children.push(charged(layout, origin, work));
        }
        if let Some(model) = model.filter(|_| !replicas.is_empty()) {
            let mut temperatures = |origin: &Origin| local.temperatures(origin.search.1, stream);
            let starts: Vec<_> = replicas.iter().map(|x| (&x.0[..], temperatures(&x.1))).collect();
            let (pairs, effort, control) = (&local.pairs, effort * lanes as f64, local.control);
            let (layouts, work) = anneal_replicas(model, pairs, &starts, effort, stream, control);
            let each = work / layouts.len() as f64;
            children.extend(layouts.into_iter().zip(replicas).map(|(x, y)| charged(x, y.1, each)));
        }
        Ok(children)
    }

    /// In a population, a cooler anneal changes less and so gets less work.
    fn effort_for(&self, search: (Method, Temperature), parents: usize, usual: f64) -> f64 {
        let anneals = self.local.strategy.annealing.is_some() && search.0 != Method::Tabu;
        match search.1 {
            Temperature::Warm(factor) if anneals && parents > 1 => usual * factor.sqrt(),
            _ => usual,
        }
    }

    /// Draws an operator and applies it. With no parents, the child is a random layout.
    fn apply_operator(
        &self,
        parents: &[Member<T>],
        stream: &mut Stream,
    ) -> Result<(Layout, Origin), Stopped> {
        let (local, problem) = (self.local, self.local.problem);
        let operator = self.operators.draw(stream);
        let search = (self.methods.draw(stream), self.temperatures.draw(stream));
        let hot = (search.0, Temperature::Hot);
        if parents.is_empty() {
            let origin = Origin { operator: Operator::Random, search: hot, parent: 0, work: 0.0 };
            return Ok((problem.random_layout(stream), origin));
        }
        // The population is roughly in order of cost, so this favours the better parents.
        let parent = stream.below(parents.len()).min(stream.below(parents.len()));
        let own = &parents[parent].layout;
        let (mut layout, work) = match (operator, self.relaxed) {
            (Operator::Random, _) => (problem.random_layout(stream), 0.0),
            (Operator::Relaxed, Some(relaxed)) => {
                SoftAssignment::random(relaxed, stream)?.random_descent(stream)?
            }
            (Operator::Crossover, _) if parents.len() > 1 => {
                let other = &parents[stream.other_than(parent, parents.len())].layout;
                (self.mutated(self.genetics.cross(own, other, stream), stream), 0.0)
            }
            (Operator::Multilevel, _) => multilevel::rearranged(local, own, stream)?,
            _ => (own.clone(), 0.0),
        };
        problem.repair(&mut layout, stream);
        let search = if operator == Operator::Random { hot } else { search };
        Ok((layout, Origin { operator, search, parent, work }))
    }

    fn mutated(&self, mut layout: Layout, stream: &mut Stream) -> Layout {
        for _ in 0..(self.local.strategy.mutation * layout.len() as f64 * stream.unit()) as usize {
            let first = stream.below(layout.len());
            let second = stream.other_than(first, layout.len());
            layout.swap(first, second);
        }
        layout
    }
}

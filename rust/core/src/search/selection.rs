//! Adaptive operator selection: an operator's share of the work follows its recent gains.
//!
//! The share is `prior × ((gain + 1) / (expected + 1)) ^ EXPONENT`, where `gain` is what the
//! operator has gained, and `expected` is what an average operator gains for the same work.

use crate::common::random::Stream;

/// The statistics decay by a factor of e over this many typical gains, because the best operator
/// changes in the course of a solve.
const MEMORY: f64 = 40.0;
const EXPONENT: f64 = 1.5;

struct Statistics<O> {
    operator: O,
    /// The operator's share of the work before anything is known.
    prior: f64,
    /// The chance of a draw is proportional to this: the share divided by the work of one use.
    weight: f64,
    uses: f64,
    work: f64,
    gain: f64,
}

pub struct OperatorSelection<O> {
    all: Vec<Statistics<O>>,
    max_factor: f64,
}

impl<O: Copy + PartialEq> OperatorSelection<O> {
    /// Takes each operator with its prior share, of which at least one must be positive. No share
    /// grows or shrinks by more than `max_factor`.
    pub fn new(priors: impl IntoIterator<Item = (O, f64)>, max_factor: f64) -> Self {
        let unused = |(operator, prior)| Statistics {
            operator,
            prior,
            weight: prior,
            uses: 0.0,
            work: 0.0,
            gain: 0.0,
        };
        Self { all: priors.into_iter().filter(|x| x.1 > 0.0).map(unused).collect(), max_factor }
    }

    pub fn draw(&self, stream: &mut Stream) -> O {
        self.at(stream.unit())
    }

    /// Roulette wheel selection, with the wheel stopped at `position` in `[0, 1)`.
    pub fn at(&self, position: f64) -> O {
        let mut left = position * self.total(|x| x.weight);
        let drawn = self.all.iter().find(|own| {
            left -= own.weight;
            left < 0.0
        });
        drawn.unwrap_or(&self.all[0]).operator
    }

    pub fn likeliest(&self) -> O {
        let likeliest = self.all.iter().max_by(|a, b| a.weight.total_cmp(&b.weight));
        likeliest.unwrap_or(&self.all[0]).operator
    }

    /// Records one use of an operator. `gain` is scaled so that a typical success gains 1.
    pub fn record(&mut self, operator: O, work: f64, gain: f64) {
        let Some(index) = self.all.iter().position(|own| own.operator == operator) else { return };
        let decay = (-gain / MEMORY).exp();
        for own in &mut self.all {
            (own.uses, own.work, own.gain) = (decay * own.uses, decay * own.work, decay * own.gain);
        }
        let used = &mut self.all[index];
        (used.uses, used.work, used.gain) = (used.uses + 1.0, used.work + work, used.gain + gain);
        let (uses, gain) = (self.total(|x| x.uses), self.total(|x| x.gain));
        let (work, most) = (self.total(|x| x.work).max(1.0), self.max_factor);
        for own in &mut self.all {
            let expected = (gain + 0.5) * own.work / work;
            let factor = ((own.gain + 1.0) / (expected + 1.0)).powf(EXPONENT);
            let work_per_use = (own.work + 0.1 * work / uses) / (own.uses + 0.1);
            own.weight = own.prior * factor.clamp(1.0 / most, most) / work_per_use;
        }
    }

    fn total(&self, of: fn(&Statistics<O>) -> f64) -> f64 {
        self.all.iter().map(of).sum()
    }
}

//! Shares the work out among alternatives by what each has gained for its work so far.

use crate::common::random::Stream;

/// Evidence fades over so many typical gains, since what pays changes in the course of a solve.
const MEMORY: f64 = 40.0;
/// An alternative's share grows as this power of its gains over those that its work would explain.
const BOLDNESS: f64 = 1.5;

#[derive(Clone, Copy)]
struct Record {
    /// Its share of the work before anything is known.
    prior: f64,
    uses: f64,
    work: f64,
    gain: f64,
}

pub struct Payoff<C> {
    choices: Vec<C>,
    records: Vec<Record>,
    /// The chance of drawing each, which is its share of the work over the work of one use.
    chances: Vec<f64>,
    /// No share grows or shrinks by more than this factor.
    most_favour: f64,
}

impl<C: Copy + PartialEq> Payoff<C> {
    /// From choices and their first shares.
    pub fn new(priors: impl IntoIterator<Item = (C, f64)>, most_favour: f64) -> Self {
        let (choices, chances): (Vec<C>, Vec<f64>) =
            priors.into_iter().filter(|x| x.1 > 0.0).unzip();
        let unused = |&prior: &f64| Record { prior, uses: 0.0, work: 0.0, gain: 0.0 };
        Self { choices, records: chances.iter().map(unused).collect(), chances, most_favour }
    }

    pub fn draw(&self, stream: &mut Stream) -> C {
        let mut left = stream.unit() * self.chances.iter().sum::<f64>();
        let drawn = self.chances.iter().position(|chance| {
            left -= chance;
            left < 0.0
        });
        self.choices[drawn.unwrap_or(0)]
    }

    pub fn favourite(&self) -> C {
        let likeliest =
            (0..self.chances.len()).max_by(|&a, &b| self.chances[a].total_cmp(&self.chances[b]));
        self.choices[likeliest.unwrap_or(0)]
    }

    /// A typical success gains 1.
    pub fn record(&mut self, choice: C, work: f64, gain: f64) {
        let Some(index) = self.choices.iter().position(|&own| own == choice) else { return };
        let kept = (-gain / MEMORY).exp();
        for record in &mut self.records {
            (record.uses, record.work, record.gain) =
                (kept * record.uses, kept * record.work, kept * record.gain);
        }
        let record = &mut self.records[index];
        (record.uses, record.work, record.gain) =
            (record.uses + 1.0, record.work + work, record.gain + gain);
        let total = |of: fn(&Record) -> f64| self.records.iter().map(of).sum::<f64>();
        let (uses, work, gain) = (total(|x| x.uses), total(|x| x.work).max(1.0), total(|x| x.gain));
        for (chance, record) in self.chances.iter_mut().zip(&self.records) {
            let expected = (gain + 0.5) * record.work / work;
            let favour = ((record.gain + 1.0) / (expected + 1.0)).powf(BOLDNESS);
            let each = (record.work + 0.1 * work / uses) / (record.uses + 0.1);
            *chance = record.prior * favour.clamp(1.0 / self.most_favour, self.most_favour) / each;
        }
    }
}

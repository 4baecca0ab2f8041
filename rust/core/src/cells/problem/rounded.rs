//! A copy in whole numbers so small that nearly every delta fits in 16 bits.

use super::definition::{Parts, Problem};
use crate::common::control::Control;
use crate::common::random::Stream;
use crate::common::value::Value;

const SAMPLES: usize = 96;
/// No step may be more than this share of its matrix's standard deviation.
const COARSEST: f64 = 0.13;

impl<T: Value> Problem<T> {
    /// The deltas of a random layout of the copy have at most about this standard deviation, in
    /// units of the kernels. `None` if that would blur the problem.
    pub fn rounded(&self, deviation: f64, control: &Control) -> Option<Problem<i64>> {
        let n = self.facilities();
        let mut flows = vec![0.0; n * n];
        for i in 0..n {
            self.flows.row(i).for_each(|(j, flow)| flows[i * n + j] = flow.to_f64());
        }
        let distances: Vec<f64> = self.distances.iter().map(|x| x.to_f64()).collect();
        // Symmetric flows count twice, and the kernels divide that out.
        let is_doubled = self.symmetric_distances && self.flows == self.inflows;
        let unit = if is_doubled && !self.has_site_costs() { 2.0 } else { 1.0 };
        let shrink = self.delta_deviation() / unit / deviation;
        let spreads = [standard_deviation(&flows), standard_deviation(&distances)];
        let even = (shrink * spreads[0] / spreads[1]).sqrt();
        // Whole numbers gain nothing from a step below 1.
        let flow_step = if T::EXACT { even.clamp(1.0, shrink.max(1.0)) } else { even };
        let steps = [flow_step, if T::EXACT { shrink.max(1.0) } else { shrink } / flow_step];
        let is_fine = |k: usize| (T::EXACT && steps[k] == 1.0) || steps[k] < COARSEST * spreads[k];
        if !(shrink > 0.0 && is_fine(0) && is_fine(1)) {
            return None;
        }
        let whole = |x: f64, step: f64| (x / step).round() as i64;
        let [flows, distances] = [(flows, steps[0]), (distances, steps[1])]
            .map(|(values, step)| values.into_iter().map(|x| whole(x, step)).collect::<Vec<_>>());
        let placement = self.placement.as_ref().map(|costs| {
            costs.iter().map(|cost| whole(cost.to_f64(), steps[0] * steps[1])).collect()
        });
        let parts = Parts { placement, ..Parts::dense(&flows, &distances, control).ok()? };
        Problem::new(parts, control).ok()
    }

    fn delta_deviation(&self) -> f64 {
        let stream = &mut Stream::new(0, 0);
        let layout = self.random_layout(stream);
        let square = |_| {
            let first = layout[stream.below(layout.len())] as usize;
            let second = stream.other_than(first, self.locations);
            self.swap_delta(&layout, first, second).to_f64().powi(2)
        };
        ((0..SAMPLES).map(square).sum::<f64>() / SAMPLES as f64).sqrt()
    }
}

fn standard_deviation(values: &[f64]) -> f64 {
    let mean = values.iter().sum::<f64>() / values.len() as f64;
    (values.iter().map(|x| (x - mean).powi(2)).sum::<f64>() / values.len() as f64).sqrt()
}

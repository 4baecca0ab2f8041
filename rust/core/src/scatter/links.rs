//! Grobelny's Links: springs and a dispersing force unfold the facilities in a unit square.
//!
//! `rotlinks.reference.links` does the same arithmetic in the same order.

use super::graph::{Graph, unweighted};
use super::spectral;
use crate::common::control::{Control, Stopped};
use crate::common::points::{Point, centroid};
use crate::common::random::Stream;

/// The first move, towards the target: 1% of the plane's diagonal.
const FIRST_MOVE: f64 = 0.01 * std::f64::consts::SQRT_2;

#[derive(Clone, Copy, Debug)]
pub struct Links {
    /// The dispersing force's weight; the springs get the rest.
    pub alpha: f64,
    /// Within this distance of a partner, or of the target radius, that force is off.
    pub neutral_zone: f64,
    pub steps: usize,
    /// The length of the first step. Steps shrink evenly towards zero.
    pub step_size: f64,
}

fn length([x, y]: Point) -> f64 {
    (x * x + y * y).sqrt()
}

impl Links {
    /// The plot, centred on the origin. The graph's heaviest link must be 1.
    pub fn plot(
        &self,
        graph: &Graph,
        stream: &mut Stream,
        control: &Control,
    ) -> Result<Vec<Point>, Stopped> {
        let n = graph.size();
        let targets: Vec<Point> =
            (0..n).map(|_| [stream.unit() - 0.5, stream.unit() - 0.5]).collect();
        let radii: Vec<f64> = targets.iter().copied().map(length).collect();
        let towards =
            |(target, radius): (&Point, &f64)| target.map(|x| FIRST_MOVE * x / radius.max(1e-300));
        let mut points: Vec<Point> = targets.iter().zip(&radii).map(towards).collect();
        for step in 0..self.steps {
            let stride = self.step_size * (1.0 - step as f64 / self.steps as f64);
            control.check_at(step)?;
            for object in 0..n {
                if object % 128 == 127 {
                    control.check()?;
                }
                let force = self.force(graph, &points, object, radii[object]);
                if length(force) > 0.0 {
                    let scale = stride / length(force);
                    points[object] = [0, 1].map(|axis| points[object][axis] + scale * force[axis]);
                }
            }
            let centre = centroid(&points);
            points
                .iter_mut()
                .for_each(|point| *point = [point[0] - centre[0], point[1] - centre[1]]);
        }
        Ok(points)
    }

    #[inline]
    fn force(&self, graph: &Graph, points: &[Point], object: usize, target_radius: f64) -> Point {
        let here = points[object];
        let mut pull = [0.0; 2];
        for (other, link) in graph.row(object) {
            let [dx, dy] = [points[other][0] - here[0], points[other][1] - here[1]];
            let taut = dx * dx + dy * dy > self.neutral_zone * self.neutral_zone;
            let stiffness = std::hint::select_unpredictable(taut, link, 0.0);
            pull = [pull[0] + stiffness * dx, pull[1] + stiffness * dy];
        }
        let radius = length(here);
        let shortfall = target_radius - radius;
        let dispersing = radius > 0.0 && shortfall.abs() > self.neutral_zone;
        let push =
            std::hint::select_unpredictable(dispersing, self.alpha * shortfall / radius, 0.0);
        [0, 1].map(|axis| (1.0 - self.alpha) * pull[axis] + push * here[axis])
    }
}

/// An alpha at which the dispersing force just holds the springs open.
///
/// The springs' resistance is their energy in an unfolded plot relative to that plot's spread
/// (a Rayleigh quotient): tiny for a chain, large for dense flows.
pub fn balanced_alpha(graph: &Graph, control: &Control) -> Result<f64, Stopped> {
    let plot = spectral::of_graph(&unweighted(graph, control)?, control)?;
    let (mut energy, mut spread) = (0.0, 0.0);
    for (object, here) in plot.iter().enumerate() {
        spread += length(*here).powi(2);
        for (other, link) in graph.row(object).filter(|&(other, link)| other < object && link > 0.0)
        {
            energy += link * length([plot[other][0] - here[0], plot[other][1] - here[1]]).powi(2);
        }
    }
    let odds = 0.5 * energy / spread.max(f64::MIN_POSITIVE);
    Ok((odds / (1.0 + odds)).clamp(0.001, 0.999))
}

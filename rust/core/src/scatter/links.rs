//! Grobelny's Links algorithm: springs and a dispersing force spread the facilities (*objects*)
//! over a unit square. The radius of a random *target* point sets each object's dispersing force.
//!
//! `rotlinks.reference.links` does the same arithmetic in the same order.

use pulp::{Simd, WithSimd};

use super::graph::{Graph, unweighted};
use super::spectral;
use crate::common::control::{Control, Stopped};
use crate::common::floats::{Floats, Points};
use crate::common::memory;
use crate::common::points::Point;
use crate::common::random::Stream;

/// The first move, towards the target: 1% of the plane's diagonal.
const FIRST_MOVE: f64 = 0.01 * std::f64::consts::SQRT_2;
/// The number of objects between two checks of the clock.
const CHECK_EVERY: usize = 64;
/// The outward force for each unit of the target's radius. It is fitted to the paper's results.
const OUTWARD_SHARE: f64 = 0.3;

/// Two readings of the paper's forces.
#[derive(Clone, Copy, Debug)]
pub enum Forces {
    /// A spring pulls with its whole length, and each object is drawn to its target's radius.
    Target,
    /// A spring pulls with its length beyond the neutral zone, and each object is pushed outward.
    Outward,
}

#[derive(Clone, Copy, Debug)]
pub struct Links {
    pub forces: Forces,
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
    /// Returns a plot for each stream, centred on the origin, as it is after the first `steps`
    /// steps. The graph's heaviest link must be 1. Each plot has its own SIMD lane, so several
    /// plots take about as long as one.
    pub fn plots(
        &self,
        graph: &Graph,
        streams: &mut [Stream],
        steps: usize,
        control: &Control,
    ) -> Result<Vec<Vec<Point>>, Stopped> {
        let (mut plots, level) = (Vec::new(), control.level);
        for streams in streams.chunks_mut(level.float_lanes()) {
            let is_few = streams.len() <= level.for_short_rows().float_lanes();
            let level = if is_few { level.for_short_rows() } else { level };
            let simulation = Simulation { links: *self, graph, streams, steps, control };
            plots.extend(level.arch.dispatch(simulation)?);
        }
        Ok(plots)
    }

    /// The springs' pull on an object that stands `here`.
    #[inline(always)]
    fn pull<S: Simd, const K: usize>(
        &self,
        simd: S,
        here: Points<S, K>,
        springs: impl Iterator<Item = (usize, f64)>,
        points: &[Points<S, K>],
    ) -> Points<S, K> {
        let zone = Floats::splat(simd, self.neutral_zone);
        let mut pull = Points::splat(simd, [0.0; 2]);
        for (other, link) in springs {
            let (offset, link) = (points[other] - here, Floats::splat(simd, link));
            let square = offset.squared_length();
            let stiffness = match self.forces {
                Forces::Target => link,
                Forces::Outward => link * (square.sqrt() - zone) / square.sqrt(),
            };
            pull = pull + offset.times(stiffness.where_above(square, zone * zone));
        }
        pull
    }

    /// The dispersing force on an object that stands `here`.
    #[inline(always)]
    fn push<S: Simd, const K: usize>(
        &self,
        simd: S,
        here: Points<S, K>,
        target_radius: Floats<S, K>,
    ) -> Points<S, K> {
        let (zero, alpha) = (Floats::splat(simd, 0.0), Floats::splat(simd, self.alpha));
        let radius = here.squared_length().sqrt();
        let size = match self.forces {
            Forces::Target => {
                let (shortfall, zone) =
                    (target_radius - radius, Floats::splat(simd, self.neutral_zone));
                (alpha * shortfall).where_above(shortfall.abs(), zone)
            }
            Forces::Outward => alpha * Floats::splat(simd, OUTWARD_SHARE) * target_radius,
        };
        here.times((size / radius).where_above(radius, zero))
    }
}

/// The simulation of as many plots as two SIMD vectors have lanes, or fewer.
struct Simulation<'a> {
    links: Links,
    graph: &'a Graph,
    streams: &'a mut [Stream],
    steps: usize,
    control: &'a Control,
}

impl WithSimd for Simulation<'_> {
    type Output = Result<Vec<Vec<Point>>, Stopped>;

    #[inline(always)]
    fn with_simd<S: Simd>(self, simd: S) -> Self::Output {
        if self.streams.len() == 1 {
            // The compiler pairs x with y, which beats leaving lanes empty.
            self.run::<pulp::Scalar, 1>(pulp::Scalar)
        } else if self.streams.len() > S::F64_LANES {
            self.run::<S, 2>(simd)
        } else {
            self.run::<S, 1>(simd)
        }
    }
}

impl Simulation<'_> {
    #[inline(always)]
    fn run<S: Simd, const K: usize>(self, simd: S) -> Result<Vec<Vec<Point>>, Stopped> {
        let Self { links, graph, streams, steps, control } = self;
        let (zero, origin) = (Floats::<S, K>::splat(simd, 0.0), Points::splat(simd, [0.0; 2]));
        let mut points = memory::filled(origin, graph.size(), control)?;
        let mut radii = memory::filled(zero, graph.size(), control)?;
        for (lane, stream) in streams.iter_mut().enumerate() {
            for (point, target_radius) in points.iter_mut().zip(&mut radii) {
                let target = [stream.unit() - 0.5, stream.unit() - 0.5];
                point.set_lane(lane, target.map(|x| FIRST_MOVE * x / length(target).max(1e-300)));
                target_radius.lanes_mut()[lane] = length(target);
            }
        }
        let mut pushes = memory::filled(origin, graph.size(), control)?;
        let springs_share = Floats::splat(simd, 1.0 - links.alpha);
        let (mut centre, count) = (origin, Points::splat(simd, [points.len() as f64; 2]));
        for step in 0..steps.min(links.steps) {
            let stride = links.step_size * (1.0 - step as f64 / links.steps as f64);
            control.check_at(step)?;
            // These do not depend on one another, so they overlap better in a loop of their own.
            for ((point, push), &radius) in points.iter_mut().zip(&mut pushes).zip(&radii) {
                *point = *point - centre;
                *push = links.push(simd, *point, radius);
            }
            let mut springs = graph.rows();
            for (block, pushes) in pushes.chunks(CHECK_EVERY).enumerate() {
                if block > 0 {
                    control.check()?;
                }
                for ((object, &push), springs) in
                    (block * CHECK_EVERY..).zip(pushes).zip(&mut springs)
                {
                    let here = points[object];
                    let pull = links.pull(simd, here, springs, &points);
                    let force = pull.times(springs_share) + push;
                    let size = force.squared_length().sqrt();
                    let scale = (Floats::splat(simd, stride) / size).where_above(size, zero);
                    points[object] = here + force.times(scale);
                }
            }
            let mut sum = origin;
            for &point in &points {
                sum = sum + point;
            }
            centre = sum / count;
        }
        for point in &mut points {
            *point = *point - centre;
        }
        let plot = |lane| points.iter().map(|point| point.lane(lane)).collect();
        Ok((0..streams.len()).map(plot).collect())
    }
}

/// Finds an alpha at which the dispersing force balances the springs.
///
/// It solves `alpha / (1 - alpha) = Q / 2`. `Q = Σ link · length² / Σ radius²` is the Rayleigh
/// quotient of a spectral plot, which is tiny for a chain and large for dense flows.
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

//! The problem scaled to standard units, so that one set of tuning constants suits every problem,
//! with the tables that the searches share.

use super::geometry::{Layout, Rect};
use super::problem::{Home, Link, Problem};
use super::shape::Shape;
use super::tuning::*;
use super::violations::Tolerance;
use crate::common::control::{Control, Stopped};
use crate::common::lanes::{LANES, Lanes, floats_mut};
use crate::common::memory;
use crate::common::random::Stream;

/// The tolerance for a search's layouts. It is far tighter than that for a user's layouts.
const STRICT_TOLERANCE: f64 = 1e-7;

pub struct ScaledInstance<'a> {
    pub original: &'a Problem,
    /// The scaled problem. The movable facilities have a mean area of 1 and a mean total flow of 1.
    pub problem: Problem,
    pub movable: Vec<usize>,
    /// The sum of the magnitudes of each facility's flows.
    pub total_flows: Vec<f32>,
    /// Each facility's partners (the facilities that it has a flow with), and those flows.
    pub links: Vec<Vec<(u16, f32)>>,
    /// The scale of the temperatures. It is about 1 if each facility has a few flows, and less with
    /// many small ones, whose effects mostly cancel.
    pub ruggedness: f32,
    /// Each facility's home (its current rectangle), if it may stay there and gains by staying.
    pub homes: Vec<Option<Rect>>,
    pub control: &'a Control,
    /// The length in the original problem for a length of 1 here.
    unit: f64,
    /// The symmetric matrix of links, with each row padded to whole vectors.
    flows: Vec<Lanes>,
    /// For each facility, a table from which `partner` draws in proportion to the flows.
    partners: Vec<[u16; PARTNER_TABLE]>,
}

impl<'a> ScaledInstance<'a> {
    pub fn new(original: &'a Problem, control: &'a Control) -> Result<Self, Stopped> {
        let movable: Vec<usize> = original.movable().collect();
        let (n, count) = (original.count(), movable.len().max(1) as f64);
        let area: f64 = movable.iter().map(|&facility| original.shapes[facility].area()).sum();
        let unit = if movable.is_empty() { 1.0 } else { (area / count).sqrt() };
        let movable_ends =
            |link: &Link| link.ends.iter().filter(|&&x| !original.shapes[x].is_fixed()).count();
        let links = with_outliers_capped(&original.links);
        let flow: f64 = links.iter().map(|x| x.flow.abs() * movable_ends(x) as f64).sum();
        let moves: f64 = original.homes.iter().map(|home| home.move_cost / unit).sum();
        // With no flows, the move costs set the scale.
        let mean_flow =
            [flow, moves].into_iter().find(|&sum| sum > 1e-290).unwrap_or(count) / count;
        let mut problem = Problem { links, ..original.clone() }.scaled(1.0 / unit, 1.0 / mean_flow);
        // No side exceeds the hall, which gives every area a minimum side above 0.
        let longest = problem.hall.size[0].max(problem.hall.size[1]);
        for shape in &mut problem.shapes {
            if let Shape::Area { area, min_side } = shape {
                *min_side = min_side.max(*area / longest).min(area.sqrt());
            }
        }

        let stride = n.div_ceil(LANES);
        let mut flows = memory::zeros::<Lanes>(n * stride, control)?;
        let (mut total_flows, mut links) = (vec![0.0; n], vec![Vec::new(); n]);
        for link in problem.links.iter().filter(|link| movable_ends(link) > 0) {
            for [from, to] in [link.ends, [link.ends[1], link.ends[0]]] {
                floats_mut(&mut flows)[from * stride * LANES + to] = link.flow as f32;
                total_flows[from] += link.flow.abs() as f32;
                links[from].push((to as u16, link.flow as f32));
            }
        }
        let row = |x: usize| &bytemuck::cast_slice(&flows)[x * stride * LANES..][..n];
        let partners = (0..n).map(|x| partners(x, row(x))).collect();
        let norm = |&x: &usize| links[x].iter().map(|link| link.1 * link.1).sum::<f32>().sqrt();
        let ruggedness = (movable.iter().map(norm).sum::<f32>()
            / (TYPICAL_FLOW_NORM * count as f32))
            .clamp(0.05, 1.0)
            .powf(FLOW_NORM_POWER);
        Ok(Self {
            original,
            homes: homes_worth_keeping(&problem),
            problem,
            movable,
            total_flows,
            links,
            ruggedness,
            control,
            unit,
            flows,
            partners,
        })
    }

    #[inline(always)]
    pub fn flows_of(&self, facility: usize) -> &[Lanes] {
        let stride = self.total_flows.len().div_ceil(LANES);
        &self.flows[facility * stride..][..stride]
    }

    /// Draws a partner with a chance in proportion to the flow, or any facility if there is none.
    #[inline(always)]
    pub fn partner(&self, facility: usize, stream: &mut Stream) -> usize {
        self.partners[facility][stream.below(PARTNER_TABLE)].into()
    }

    pub fn stays(&self, facility: usize, rect: &Rect) -> bool {
        self.homes[facility].is_some() && self.problem.is_at_home(facility, rect)
    }

    /// Whether a layout is valid. Facilities that move are held to the strict tolerance.
    pub fn is_valid(&self, layout: &[Rect]) -> bool {
        let problem = &self.problem;
        let strict =
            Tolerance { share: STRICT_TOLERANCE, length: STRICT_TOLERANCE * problem.span.min(1.0) };
        let is_valid = |(facility, rect): (usize, &Rect)| {
            let stays = problem.shapes[facility].is_fixed() || self.stays(facility, rect);
            let (others, tolerance) =
                if stays { (&layout[..facility], problem.tolerance()) } else { (layout, strict) };
            rect.low.iter().chain(&rect.size).all(|x| x.is_finite())
                && problem.violations_of(facility, rect, others, tolerance).next().is_none()
        };
        layout.iter().enumerate().all(is_valid)
    }

    /// Gives each facility the permitted shape nearest to its rectangle, at the same centre.
    pub fn with_valid_shapes(&self, rough: &[Rect]) -> Layout {
        let (problem, mut layout) = (&self.problem, rough.to_vec());
        for &facility in &self.movable {
            let rect = &mut layout[facility];
            let home = self.homes[facility].filter(|_| problem.is_at_home(facility, rect));
            let size = problem.shapes[facility].nearest(rect.size, problem.hall.size);
            *rect = home.unwrap_or(Rect::around(rect.centre(), size).within(&problem.hall));
        }
        layout
    }

    /// The sum of the depths of a facility's overlaps with the others and with the blocked areas.
    pub fn overlap(&self, layout: &[Rect], facility: usize) -> f64 {
        let (problem, rect) = (&self.problem, &layout[facility]);
        let others = layout.iter().enumerate().filter(|&(other, at)| {
            other != facility && !problem.may_stay_together([facility, other], [rect, at])
        });
        let gaps = others.map(|other| rect.gap(other.1) - problem.clearance);
        let blocked = if self.stays(facility, rect) { &[][..] } else { &problem.blocked };
        let gaps = gaps.chain(blocked.iter().map(|x| rect.gap(x)));
        -gaps.map(|gap| gap.min(0.0)).sum::<f64>()
    }

    pub fn to_scaled(&self, layout: &[Rect]) -> Layout {
        let rect = |(rect, shape): (&Rect, &Shape)| match *shape {
            Shape::Fixed(at) => at,
            _ => rect.scaled(1.0 / self.unit),
        };
        layout.iter().zip(&self.problem.shapes).map(rect).collect()
    }

    /// The layout in the original units. Fixed places, homes and footprints come back exactly.
    pub fn to_original(&self, layout: &[Rect]) -> Layout {
        let rect = |(facility, rect): (usize, &Rect)| match self.original.shapes[facility] {
            Shape::Fixed(at) => at,
            _ if self.stays(facility, rect) => self.original.homes[facility].rect,
            shape @ Shape::Footprint { .. } => Rect {
                low: rect.scaled(self.unit).low,
                size: shape.nearest(rect.size, self.original.hall.size),
            },
            Shape::Area { .. } => rect.scaled(self.unit),
        };
        layout.iter().enumerate().map(rect).collect()
    }
}

/// A facility gains by staying if moving costs something, or if its home is valid only under the
/// wider tolerance for facilities that stay.
fn homes_worth_keeping(problem: &Problem) -> Vec<Option<Rect>> {
    let (as_new, tolerance) = (problem.without_flows(), problem.tolerance());
    let current: Layout = problem.homes.iter().map(|home| home.rect).collect();
    let home = |facility: usize| {
        let Home { rect, move_cost, .. } = problem.homes.get(facility)?;
        let needs_tolerance =
            || as_new.violations_of(facility, rect, &current, tolerance).next().is_some();
        (problem.may_stay(facility) && (*move_cost > 0.0 || needs_tolerance())).then_some(*rect)
    };
    (0..problem.count()).map(home).collect()
}

/// A huge flow only asks for two facilities to be adjacent, but would swamp the other flows. So the
/// largest jump in the sorted flows above the median is cut to a ratio of `MAX_FLOW_RATIO`.
fn with_outliers_capped(links: &[Link]) -> Vec<Link> {
    let mut sizes: Vec<f64> = links.iter().map(|link| link.flow.abs()).collect();
    let middle = sizes.len().saturating_sub(1) / 2;
    if !sizes.is_empty() {
        sizes.select_nth_unstable_by(middle, f64::total_cmp);
    }
    let heavier = &mut sizes[middle..];
    heavier.sort_unstable_by(f64::total_cmp);
    let gaps = heavier.windows(2).map(|pair| (pair[1] / pair[0], pair[1]));
    let (gap, smallest) =
        gaps.fold((MAX_FLOW_RATIO, f64::INFINITY), |a, b| if b.0 > a.0 { b } else { a });
    let factor = |link: &Link| if link.flow.abs() >= smallest { MAX_FLOW_RATIO / gap } else { 1.0 };
    links.iter().map(|link| Link { flow: link.flow * factor(link), ..*link }).collect()
}

/// A table in which each partner has a share of the entries equal to its share of the flow.
fn partners(facility: usize, flows: &[f32]) -> [u16; PARTNER_TABLE] {
    let total: f32 = flows.iter().map(|flow| flow.max(0.0)).sum();
    let (count, mut partner, mut summed) = (flows.len(), 0, flows[0].max(0.0));
    std::array::from_fn(|entry| {
        if total == 0.0 {
            return ((facility + 1 + entry * (count - 1) / PARTNER_TABLE) % count) as u16;
        }
        while summed < total * (entry as f32 + 0.5) / PARTNER_TABLE as f32 && partner + 1 < count {
            partner += 1;
            summed += flows[partner].max(0.0);
        }
        partner as u16
    })
}

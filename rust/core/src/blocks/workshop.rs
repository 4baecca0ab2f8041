//! A problem in the units that the searches work in, with the tables that they share.

use super::faults::Slack;
use super::geometry::{Layout, Rect};
use super::problem::{Home, Link, Problem};
use super::shape::Shape;
use crate::common::control::{Control, Stopped};
use crate::common::lanes::{LANES, Lanes, floats_mut};
use crate::common::memory;
use crate::common::random::Stream;
use crate::common::simd::Level;

/// Entries in each facility's table of partners.
const PARTNERS: usize = 32;
/// The mean length of a facility's flows as a vector, if it has three of them.
const USUAL_NORM: f32 = 0.58;
const ROUGHNESS: f32 = 0.75;
const WIDEST_GAP: f64 = 50.0;
/// What a search's own layouts may be out by: well within the usual slack.
const STRICTNESS: f64 = 1e-7;

pub struct Workshop<'a> {
    pub given: &'a Problem,
    /// The mean area of the facilities that may move is 1, and so is their mean total flow.
    pub problem: Problem,
    pub movable: Vec<usize>,
    /// The sum of the sizes of each facility's flows.
    pub pulls: Vec<f32>,
    /// Each facility's partners and flows.
    pub links: Vec<Vec<(u16, f32)>>,
    /// What temperatures follow. It is about 1 for a few flows each, and less for many small ones,
    /// whose pulls mostly cancel.
    pub roughness: f32,
    /// The home of each facility that may stay there, and would pay to leave or lose by it.
    pub homes: Vec<Option<Rect>>,
    pub level: Level,
    pub control: &'a Control,
    /// The given problem's length for 1 here.
    unit: f64,
    /// Whole rows of the symmetric matrix of links.
    flows: Vec<Lanes>,
    /// Each facility's partners, each as often as its share of the flow.
    partners: Vec<[u16; PARTNERS]>,
}

impl<'a> Workshop<'a> {
    pub fn new(given: &'a Problem, level: Level, control: &'a Control) -> Result<Self, Stopped> {
        let movable: Vec<usize> = given.movable().collect();
        let (n, count) = (given.count(), movable.len().max(1) as f64);
        let area: f64 = movable.iter().map(|&facility| given.shapes[facility].area()).sum();
        let unit = if movable.is_empty() { 1.0 } else { (area / count).sqrt() };
        let free_ends =
            |link: &Link| link.ends.iter().filter(|&&x| !given.shapes[x].is_fixed()).count();
        let links = softened(&given.links);
        let flow: f64 = links.iter().map(|x| x.flow.abs() * free_ends(x) as f64).sum();
        let moves: f64 = given.homes.iter().map(|home| home.move_cost / unit).sum();
        let pull = [flow, moves].into_iter().find(|&sum| sum > 1e-290).unwrap_or(count) / count;
        let mut problem = Problem { links, ..given.clone() }.scaled(1.0 / unit, 1.0 / pull);
        // The hall limits a shape too, so no search meets a side of 0.
        let longest = problem.hall.size[0].max(problem.hall.size[1]);
        for shape in &mut problem.shapes {
            if let Shape::Area { area, least_side } = shape {
                *least_side = least_side.max(*area / longest).min(area.sqrt());
            }
        }

        let stride = n.div_ceil(LANES);
        let mut flows = memory::zeros::<Lanes>(n * stride, control)?;
        let (mut pulls, mut links) = (vec![0.0; n], vec![Vec::new(); n]);
        for link in problem.links.iter().filter(|link| free_ends(link) > 0) {
            for [from, to] in [link.ends, [link.ends[1], link.ends[0]]] {
                floats_mut(&mut flows)[from * stride * LANES + to] = link.flow as f32;
                pulls[from] += link.flow.abs() as f32;
                links[from].push((to as u16, link.flow as f32));
            }
        }
        let rows = flows.chunks(stride).map(|row| &bytemuck::cast_slice(row)[..n]);
        let partners = rows.enumerate().map(|(facility, row)| partners(facility, row)).collect();
        let norm = |&x: &usize| links[x].iter().map(|link| link.1 * link.1).sum::<f32>().sqrt();
        let roughness = (movable.iter().map(norm).sum::<f32>() / (USUAL_NORM * count as f32))
            .clamp(0.05, 1.0)
            .powf(ROUGHNESS);
        let homes = homes_worth_keeping(&problem);
        Ok(Self {
            given,
            problem,
            movable,
            pulls,
            links,
            roughness,
            homes,
            level,
            control,
            unit,
            flows,
            partners,
        })
    }

    #[inline(always)]
    pub fn flows_of(&self, facility: usize) -> &[Lanes] {
        let stride = self.pulls.len().div_ceil(LANES);
        &self.flows[facility * stride..][..stride]
    }

    /// One that it is drawn to, by the size of the flow; any other if there is none.
    #[inline(always)]
    pub fn partner(&self, facility: usize, stream: &mut Stream) -> usize {
        self.partners[facility][stream.below(PARTNERS)].into()
    }

    pub fn stays(&self, facility: usize, rect: &Rect) -> bool {
        self.homes[facility].is_some() && self.problem.is_at_home(facility, rect)
    }

    fn slack(&self) -> Slack {
        Slack { share: STRICTNESS, length: STRICTNESS * self.problem.span.min(1.0) }
    }

    /// Two that stay at home are held only to the tolerance that today's layout is.
    pub fn is_valid(&self, layout: &[Rect]) -> bool {
        let problem = &self.problem;
        let usual = problem.usual_slack();
        let is_held = |facility: usize| {
            problem.shapes[facility].is_fixed() || self.stays(facility, &layout[facility])
        };
        let is_sound = |facility: usize| {
            let (rect, held) = (&layout[facility], is_held(facility));
            let (others, slack) = match held {
                true => (&layout[..facility], usual),
                false => (layout, self.slack()),
            };
            rect.low.iter().chain(&rect.size).all(|x| x.is_finite())
                && problem.faults_of(facility, rect, others, slack).next().is_none()
        };
        (0..layout.len()).all(is_sound)
    }

    /// Each facility in the shape that is nearest to its rectangle's, about the same centre.
    pub fn conformed(&self, rough: &[Rect]) -> Layout {
        let (problem, mut layout) = (&self.problem, rough.to_vec());
        for &facility in &self.movable {
            let rect = &mut layout[facility];
            let home = self.homes[facility].filter(|_| problem.is_at_home(facility, rect));
            let size = problem.shapes[facility].nearest(rect.size, problem.hall.size);
            *rect = home.unwrap_or(Rect::around(rect.centre(), size).within(&problem.hall));
        }
        layout
    }

    /// How deep a facility stands in all the others and in the blocked areas together.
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

    pub fn import(&self, layout: &[Rect]) -> Layout {
        let rect = |(rect, shape): (&Rect, &Shape)| match *shape {
            Shape::Fixed(at) => at,
            _ => rect.scaled(1.0 / self.unit),
        };
        layout.iter().zip(&self.problem.shapes).map(rect).collect()
    }

    /// What was given comes back digit for digit.
    pub fn export(&self, layout: &[Rect]) -> Layout {
        let rect = |(facility, rect): (usize, &Rect)| match self.given.shapes[facility] {
            Shape::Fixed(at) => at,
            _ if self.stays(facility, rect) => self.given.homes[facility].rect,
            shape @ Shape::Footprint { .. } => Rect {
                low: rect.scaled(self.unit).low,
                size: shape.nearest(rect.size, self.given.hall.size),
            },
            Shape::Area { .. } => rect.scaled(self.unit),
        };
        layout.iter().enumerate().map(rect).collect()
    }
}

/// Even with no move cost, a facility loses by moving if only what stays may be so tight a fit.
fn homes_worth_keeping(problem: &Problem) -> Vec<Option<Rect>> {
    let (bare, slack) = (problem.bare(), problem.usual_slack());
    let today: Layout = problem.homes.iter().map(|home| home.rect).collect();
    let home = |facility: usize| {
        let Home { rect, move_cost, .. } = problem.homes.get(facility)?;
        let is_tight = || bare.faults_of(facility, rect, &today, slack).next().is_some();
        (problem.may_stay(facility) && (*move_cost > 0.0 || is_tight())).then_some(*rect)
    };
    (0..problem.count()).map(home).collect()
}

/// A few huge flows only say "next to each other", and would hide all the others from a search.
/// So the widest gap between the sizes of flows is narrowed.
fn softened(links: &[Link]) -> Vec<Link> {
    let mut sizes: Vec<f64> = links.iter().map(|link| link.flow.abs()).collect();
    let middle = sizes.len().saturating_sub(1) / 2;
    if !sizes.is_empty() {
        sizes.select_nth_unstable_by(middle, f64::total_cmp);
    }
    let heavier = &mut sizes[middle..];
    heavier.sort_unstable_by(f64::total_cmp);
    let gaps = heavier.windows(2).map(|pair| (pair[1] / pair[0], pair[1]));
    let (gap, least) = gaps.fold((WIDEST_GAP, f64::INFINITY), |a, b| if b.0 > a.0 { b } else { a });
    let factor = |link: &Link| if link.flow.abs() >= least { WIDEST_GAP / gap } else { 1.0 };
    links.iter().map(|link| Link { flow: link.flow * factor(link), ..*link }).collect()
}

fn partners(facility: usize, flows: &[f32]) -> [u16; PARTNERS] {
    let total: f32 = flows.iter().map(|flow| flow.max(0.0)).sum();
    let (mut partner, mut passed) = (0, flows[0].max(0.0));
    std::array::from_fn(|entry| {
        if total == 0.0 {
            return ((facility + 1 + entry * (flows.len() - 1) / PARTNERS) % flows.len()) as u16;
        }
        while passed < total * (entry as f32 + 0.5) / PARTNERS as f32 && partner + 1 < flows.len() {
            partner += 1;
            passed += flows[partner].max(0.0);
        }
        partner as u16
    })
}

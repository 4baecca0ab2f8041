//! SIMD replicas: one layout in each vector lane, all proposing the same pair of locations.
//!
//! The table holds the flow between the occupants of each pair of locations, so the distances are
//! the same in every lane. A delta is a dot product with the difference of two rows, and a swap
//! exchanges those rows in the lanes that accept it. Flows below 128 are packed two to a 16-bit
//! word, which doubles the lanes. The compiler vectorises these loops, and the results do not
//! depend on the instruction set.
#![allow(clippy::needless_range_loop)]

use bytemuck::{Pod, Zeroable};

use super::model::FlowTerms;
use super::swap_kernel::Sweep;
use crate::cells::layout::Layout;
use crate::cells::problem::Problem;
use crate::common::control::Control;
use crate::common::simd::Level;
use crate::common::value::Value;

const WORDS: usize = 16;
pub const MAX_LANES: usize = 2 * WORDS;
/// Occupants are bytes, and on more locations single runs are quicker anyway.
const MAX_LOCATIONS: usize = 128;

#[derive(Clone, Copy, Pod, Zeroable)]
#[repr(C, align(32))]
struct Words([i16; WORDS]);

/// A value for each lane: first the lanes in the words' low bytes, then those in the high bytes.
pub type ByLane<V> = [V; MAX_LANES];

/// A problem in the form that [`Replicas`] work on.
pub struct ReplicaModel {
    facilities: usize,
    pub locations: usize,
    /// An `m × m` matrix, with zeros for the dummy facilities on empty locations.
    flows: Vec<i16>,
    distances: Vec<i16>,
    /// The byte offset of each pair of locations in the table, which stores only a lower triangle.
    offsets: Vec<u32>,
    is_packed: bool,
    level: Level,
    /// The problem's cost for each unit of delta.
    pub unit: f64,
    #[cfg(debug_assertions)]
    checker: super::checks::Checker,
}

impl ReplicaModel {
    /// `None` unless the problem has small whole numbers, a symmetric matrix and no constraints.
    pub fn of<T: Value>(problem: &Problem<T>, control: &Control) -> Option<Self> {
        let m = problem.locations;
        if !T::EXACT || !problem.is_purely_quadratic() || m > MAX_LOCATIONS {
            return None;
        }
        let terms = FlowTerms::new(problem, control).ok()?;
        let offset = |a: usize, b: usize| size_of::<Words>() * (triangle(a.max(b)) + a.min(b));
        let (distances, step) = terms.scaled_distances(problem);
        // Deltas beyond half the bound wrap around, but only the very worst layouts have any.
        let is_small = terms.delta_bound / 2.0 <= step as f64 * f64::from(i16::MAX);
        let ([links], true) = (&terms.terms[..], is_small) else { return None };
        let mut flows = vec![0; m * m];
        for (row, links) in flows.chunks_mut(m).zip(links.rows()) {
            links.for_each(|(j, flow)| row[j] = (flow.to_i64() / terms.unit) as i16);
        }
        Some(Self {
            facilities: problem.facilities(),
            locations: m,
            is_packed: flows.iter().all(|flow| (0..128).contains(flow)),
            flows,
            distances: distances.iter().map(|&distance| distance as i16).collect(),
            offsets: (0..m * m).map(|pair| offset(pair / m, pair % m) as u32).collect(),
            level: control.level.for_short_rows(),
            unit: terms.unit as f64 * step as f64,
            #[cfg(debug_assertions)]
            checker: super::checks::Checker::new(problem, terms.unit as f64 * step as f64),
        })
    }

    pub fn lanes(&self) -> usize {
        if self.is_packed { MAX_LANES } else { WORDS }
    }

    /// Estimated cycles, for all lanes together, to find a delta and to make a swap.
    pub fn cycles(&self) -> (f64, f64) {
        let m = self.locations as f64;
        let each = if self.is_packed { 7.0 } else { 5.5 };
        (70.0 + each * m, 50.0 + each * m)
    }
}

/// Stops the compiler from vectorising across a loop's iterations, rather than across the lanes.
#[inline(always)]
fn keep_rolled() {
    std::hint::black_box(());
}

fn triangle(rows: usize) -> usize {
    rows * (rows + 1) / 2
}

pub struct Replicas<'a> {
    model: &'a ReplicaModel,
    table: Vec<Words>,
    /// The occupant of each location: in each lane's present layout, and in its best one.
    occupants: Vec<ByLane<u8>>,
    best: Vec<ByLane<u8>>,
    /// The change in cost since the start, and its lowest value since [`Self::track_best`].
    costs: ByLane<f32>,
    best_costs: ByLane<f32>,
    /// `distance[second][l] - distance[first][l]` for each location `l`, in both 16-bit halves.
    distance_change: Vec<u32>,
}

/// The acceptance rule: a lane swaps if its delta is at most its scale times the next threshold.
pub struct Rule<'a> {
    pub scales: ByLane<f32>,
    /// As many as there are pairs, and one more for each lane.
    pub thresholds: &'a [f32],
    /// No swap adds more than this to [`Sweep::jump`].
    pub max_jump: f32,
}

impl<'a> Replicas<'a> {
    /// Puts one start in each lane. If there are more lanes than starts, the starts are repeated.
    pub fn new(model: &'a ReplicaModel, starts: &[&[u32]]) -> Self {
        let m = model.locations;
        let mut occupants = vec![[model.facilities as u8; MAX_LANES]; m];
        for (lane, start) in starts.iter().cycle().take(model.lanes()).enumerate() {
            start.iter().zip(0..).for_each(|(&at, i)| occupants[at as usize][lane] = i);
        }
        let table = Self::table_of(model, &occupants);
        let (costs, best_costs) = ([0.0; MAX_LANES], [f32::NEG_INFINITY; MAX_LANES]);
        let (best, distance_change) = (occupants.clone(), vec![0; m]);
        Self { model, table, occupants, best, costs, best_costs, distance_change }
    }

    fn table_of(model: &ReplicaModel, occupants: &[ByLane<u8>]) -> Vec<Words> {
        let m = model.locations;
        let mut table = vec![Words::zeroed(); triangle(m)];
        for lane in 0..model.lanes() {
            let own: Vec<usize> = occupants.iter().map(|at| at[lane].into()).collect();
            for (a, &r) in own.iter().enumerate() {
                let flows = &model.flows[r * m..][..m];
                for (entry, &s) in table[triangle(a)..][..a].iter_mut().zip(&own) {
                    entry.0[lane % WORDS] |= flows[s] << (lane / WORDS * 8);
                }
            }
        }
        table
    }

    /// Begins to keep each lane's best layout.
    pub fn track_best(&mut self) {
        self.best.copy_from_slice(&self.occupants);
        self.best_costs = self.costs;
    }

    pub fn best_layout(&self, lane: usize) -> Layout {
        self.layout_in(&self.best, lane)
    }

    fn layout_in(&self, occupants: &[ByLane<u8>], lane: usize) -> Layout {
        let mut layout = vec![0; self.model.facilities + 1];
        occupants.iter().zip(0..).for_each(|(own, at)| layout[usize::from(own[lane])] = at);
        layout.pop();
        layout
    }

    /// Checks the deltas of the lanes that accept a swap. A true delta may wrap, as theirs do.
    #[cfg(debug_assertions)]
    fn assert_deltas(&self, pair: [usize; 2], deltas: &[i16], accepts: &[i16]) {
        for lane in (0..deltas.len()).filter(|&lane| accepts[lane] != 0) {
            let real = self.model.checker.true_delta(&self.layout_in(&self.occupants, lane), pair);
            assert_eq!(deltas[lane], real.round() as i64 as i16, "the delta of replica {lane}");
        }
    }

    /// Whether the table holds the flows of the present layouts. Its diagonal is never used.
    fn table_matches_layouts(&self) -> bool {
        let fresh = Self::table_of(self.model, &self.occupants);
        let mut entries = (0..self.model.locations).flat_map(|a| triangle(a)..triangle(a) + a);
        entries.all(|k| self.table[k].0 == fresh[k].0)
    }

    /// Proposes each pair in turn to all lanes.
    pub fn sweep(&mut self, pairs: &[[u16; 2]], rule: &Rule) -> Sweep {
        match self.model.is_packed {
            true => self.model.level.run(
                #[inline(always)]
                || self.sweep_lanes::<MAX_LANES>(pairs, rule),
            ),
            false => self.model.level.run(
                #[inline(always)]
                || self.sweep_lanes::<WORDS>(pairs, rule),
            ),
        }
    }

    #[inline(always)]
    fn sweep_lanes<const LANES: usize>(&mut self, pairs: &[[u16; 2]], rule: &Rule) -> Sweep {
        let (mut swaps, mut jumps) = (0, [0f32; LANES]);
        let most = rule.scales.map(|scale| scale.abs() * rule.max_jump);
        for (pair, thresholds) in pairs.iter().zip(rule.thresholds.windows(LANES)) {
            let (first, second) = (usize::from(pair[0]), usize::from(pair[1]));
            let deltas = self.deltas::<LANES>(first, second);
            let (mut accepts, mut any, mut has_new_best) = ([0i16; LANES], 0, false);
            for lane in 0..LANES {
                let delta = f32::from(deltas[lane]);
                let is_taken = delta <= rule.scales[lane] * thresholds[lane];
                let change = if is_taken { delta } else { 0.0 };
                self.costs[lane] += change;
                jumps[lane] += if change.abs() < most[lane] { change.abs() } else { most[lane] };
                accepts[lane] = -i16::from(is_taken);
                any |= accepts[lane];
                has_new_best |= self.costs[lane] < self.best_costs[lane];
            }
            if any != 0 {
                #[cfg(debug_assertions)]
                self.assert_deltas([first, second], &deltas, &accepts);
                swaps += 1;
                self.swap(first, second, &accepts);
                if has_new_best {
                    self.update_best();
                }
            }
        }
        debug_assert!(self.table_matches_layouts());
        let jumps = std::hint::black_box(jumps).into_iter().zip(rule.scales);
        Sweep { swaps, jump: jumps.map(|(jump, scale)| f64::from(jump / scale.abs())).sum() }
    }

    #[inline(always)]
    fn deltas<const LANES: usize>(&mut self, first: usize, second: usize) -> [i16; LANES] {
        let (ReplicaModel { distances, offsets, .. }, m) = (self.model, self.model.locations);
        let both_rows = distances[first * m..][..m].iter().zip(&distances[second * m..][..m]);
        for (gain, (&from, &to)) in self.distance_change.iter_mut().zip(both_rows) {
            *gain = u32::from(to.wrapping_sub(from) as u16) * 0x1_0001;
        }
        (self.distance_change[first], self.distance_change[second]) = (0, 0);
        let (table, mut whole, mut high) = (self.table.as_ptr(), [0i16; WORDS], [0i16; WORDS]);
        let rows = offsets[first * m..][..m].iter().zip(&offsets[second * m..][..m]);
        for ((&own, &other), &gain) in rows.zip(&self.distance_change) {
            // SAFETY: every offset is that of a pair of locations, and the table has all pairs.
            let (own, other) =
                unsafe { (*table.byte_add(own as usize), *table.byte_add(other as usize)) };
            keep_rolled();
            let gain: [i16; WORDS] = bytemuck::cast([gain; WORDS / 2]);
            for k in 0..WORDS {
                let flow = own.0[k].wrapping_sub(other.0[k]);
                whole[k] = whole[k].wrapping_add(flow.wrapping_mul(gain[k]));
                if LANES > WORDS {
                    high[k] =
                        high[k].wrapping_add((flow.wrapping_add(128) >> 8).wrapping_mul(gain[k]));
                }
            }
        }
        let mut deltas = [0; LANES];
        for k in 0..WORDS {
            deltas[k] = whole[k].wrapping_sub(high[k] << 8);
            if LANES > WORDS {
                deltas[WORDS + k] = high[k];
            }
        }
        deltas
    }

    /// `accepts` has all bits set in the lanes that swap.
    #[inline(always)]
    fn swap<const LANES: usize>(&mut self, first: usize, second: usize, accepts: &[i16; LANES]) {
        let (offsets, m) = (&self.model.offsets, self.model.locations);
        let mut mask = [0; WORDS];
        for k in 0..WORDS {
            mask[k] = match LANES > WORDS {
                true => accepts[k] & 0xff | accepts[WORDS + k] << 8,
                false => accepts[k],
            };
        }
        let mutual = offsets[first * m + second] as usize / size_of::<Words>();
        let (kept, table) = (self.table[mutual], self.table.as_mut_ptr());
        for (&own, &other) in offsets[first * m..][..m].iter().zip(&offsets[second * m..][..m]) {
            keep_rolled();
            // SAFETY: as in `deltas`.
            unsafe {
                let (own, other) = (table.byte_add(own as usize), table.byte_add(other as usize));
                let (mut a, mut b) = (*own, *other);
                for k in 0..WORDS {
                    let change = (a.0[k] ^ b.0[k]) & mask[k];
                    (a.0[k], b.0[k]) = (a.0[k] ^ change, b.0[k] ^ change);
                }
                (*own, *other) = (a, b);
            }
        }
        self.table[mutual] = kept;
        let (mut a, mut b) = (self.occupants[first], self.occupants[second]);
        for lane in 0..LANES {
            let change = (a[lane] ^ b[lane]) & accepts[lane] as u8;
            (a[lane], b[lane]) = (a[lane] ^ change, b[lane] ^ change);
        }
        (self.occupants[first], self.occupants[second]) = (a, b);
    }

    #[inline(always)]
    fn update_best(&mut self) {
        let mut mask = [0u8; MAX_LANES];
        for lane in 0..MAX_LANES {
            let is_new_best = self.costs[lane] < self.best_costs[lane];
            mask[lane] = u8::from(is_new_best).wrapping_neg();
            self.best_costs[lane] =
                if is_new_best { self.costs[lane] } else { self.best_costs[lane] };
        }
        for (best, &now) in self.best.iter_mut().zip(&self.occupants) {
            keep_rolled();
            let mut kept = *best;
            for lane in 0..MAX_LANES {
                kept[lane] ^= (kept[lane] ^ now[lane]) & mask[lane];
            }
            *best = kept;
        }
    }
}

#[cfg(test)]
mod tests {
    use super::*;
    use crate::cells::problem::Extras;
    use crate::common::random::Stream;

    /// Nine facilities on twelve locations, in which one of the two matrices is symmetric.
    fn problem(most_flow: usize, has_even_distances: bool) -> Problem<i64> {
        let (stream, control) = (&mut Stream::new(1, 0), &Control::new(None));
        let mut matrix = |size: usize, most: usize, factor: i64, is_even: bool| {
            let drawn: Vec<i64> = (0..size * size).map(|_| stream.below(most) as i64).collect();
            let entry = |(a, b): (usize, usize)| match (a == b, is_even) {
                (true, _) => 0,
                (_, true) => factor * drawn[a.min(b) * size + a.max(b)],
                (_, false) => factor * drawn[a * size + b],
            };
            (0..size * size).map(|k| entry((k / size, k % size))).collect::<Vec<_>>()
        };
        let flows = matrix(9, most_flow, 3, !has_even_distances);
        let distances = matrix(12, 6, 5, has_even_distances);
        Problem::new(&flows, &distances, Extras::default(), control).unwrap()
    }

    #[test]
    fn each_lane_keeps_its_true_cost_at_every_level() {
        let pairs: Vec<[u16; 2]> = (0..12).flat_map(|a| (0..a).map(move |b| [b, a])).collect();
        for (most_flow, is_even, lanes) in [(64, true, 32), (128, false, 32), (250, true, 16)] {
            let (problem, stream) = (problem(most_flow, is_even), &mut Stream::new(2, 0));
            let layouts: Vec<Layout> = (0..lanes).map(|_| problem.random_layout(stream)).collect();
            let starts: Vec<&[u32]> = layouts.iter().map(|layout| &layout[..]).collect();
            let thresholds: Vec<f32> = (0..100).map(|_| stream.unit() as f32).collect();
            let rule = Rule { scales: [200.0; MAX_LANES], thresholds: &thresholds, max_jump: 2.0 };
            let ends = Level::available().into_iter().map(|level| {
                let model = ReplicaModel::of(&problem, &Control::at_level(level, None)).unwrap();
                assert_eq!(model.lanes(), lanes);
                let mut replicas = Replicas::new(&model, &starts);
                replicas.track_best();
                (0..5).for_each(|_| assert!(replicas.sweep(&pairs, &rule).swaps > 0));
                let ends: Vec<Layout> = (0..lanes).map(|lane| replicas.best_layout(lane)).collect();
                for lane in 0..lanes {
                    let change = problem.cost(&ends[lane]) - problem.cost(starts[lane]);
                    assert_eq!(change as f64, f64::from(replicas.best_costs[lane]) * model.unit);
                    assert!(change < 0);
                }
                ends
            });
            assert!(ends.collect::<Vec<_>>().windows(2).all(|two| two[0] == two[1]));
        }
    }

    #[test]
    fn numbers_too_large_for_the_lanes_get_no_replicas() {
        assert!(ReplicaModel::of(&problem(5000, true), &Control::new(None)).is_none());
    }
}

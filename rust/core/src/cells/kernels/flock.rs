//! Many layouts of one problem, one in each lane, that all try the same pair of locations at once.
//!
//! The table holds the flow between the occupants of each pair of locations, so the distances are
//! the same in every lane. A delta is a dot product of two of its rows, and a swap exchanges those
//! rows in the lanes that accept it. Flows below 128 are packed two to a word, which doubles the
//! lanes. The compiler makes vectors of these loops, and results are the same whichever it has.
#![allow(clippy::needless_range_loop)]

use bytemuck::{Pod, Zeroable};

use super::model::Flows;
use super::moves::Swept;
use crate::cells::layout::Layout;
use crate::cells::problem::Problem;
use crate::common::control::Control;
use crate::common::simd::Level;
use crate::common::value::Value;

const WORDS: usize = 16;
pub const MOST_LANES: usize = 2 * WORDS;
/// Occupants are bytes, and on more locations single runs are quicker anyway.
const MOST_LOCATIONS: usize = 128;

#[derive(Clone, Copy, Pod, Zeroable)]
#[repr(C, align(32))]
struct Words([i16; WORDS]);

/// A number for each lane: those of the words' low bytes, and then those of their high bytes.
pub type ByLane<V> = [V; MOST_LANES];

/// What all flocks of one problem share.
pub struct Pasture {
    facilities: usize,
    pub locations: usize,
    /// Square, with rows of zeros for the stand-ins of empty locations.
    flows: Vec<i16>,
    distances: Vec<i16>,
    /// Where each pair of locations is in the table, in bytes. The table has each only once.
    places: Vec<u32>,
    is_packed: bool,
    level: Level,
    /// The problem's cost for each unit of delta.
    pub unit: f64,
    #[cfg(debug_assertions)]
    checker: super::checks::Checker,
}

impl Pasture {
    /// `None` unless the problem has small whole numbers, a symmetric matrix and no constraints.
    pub fn of<T: Value>(problem: &Problem<T>, level: Level, control: &Control) -> Option<Self> {
        let m = problem.locations();
        if !T::EXACT || !problem.is_purely_quadratic() || m > MOST_LOCATIONS {
            return None;
        }
        let given = Flows::new(problem, control).ok()?;
        let pairs = || (0..m).flat_map(|a| (0..m).map(move |b| (a, b)));
        let (distances, step) = given.scaled_distances(problem);
        // Only the very worst layouts have deltas beyond half the bound. There they wrap.
        let is_small = given.delta_bound / 2.0 <= step as f64 * f64::from(i16::MAX);
        let ([links], true) = (&given.terms[..], is_small) else { return None };
        let mut flows = vec![0; m * m];
        for i in 0..problem.facilities() {
            links
                .row(i)
                .for_each(|(j, flow)| flows[i * m + j] = (flow.to_i64() / given.unit) as i16);
        }
        Some(Self {
            facilities: problem.facilities(),
            locations: m,
            is_packed: flows.iter().all(|flow| (0..128).contains(flow)),
            flows,
            distances: distances.iter().map(|&distance| distance as i16).collect(),
            places: pairs()
                .map(|(a, b)| (size_of::<Words>() * (triangle(a.max(b)) + a.min(b))) as u32)
                .collect(),
            level: level.for_short_rows(),
            unit: given.unit as f64 * step as f64,
            #[cfg(debug_assertions)]
            checker: super::checks::Checker::new(problem, given.unit as f64 * step as f64),
        })
    }

    pub fn lanes(&self) -> usize {
        if self.is_packed { MOST_LANES } else { WORDS }
    }

    /// Estimated cycles, for all lanes together, to find a delta and to make a swap.
    pub fn cycles(&self) -> (f64, f64) {
        let m = self.locations as f64;
        let each = if self.is_packed { 7.0 } else { 5.5 };
        (70.0 + each * m, 50.0 + each * m)
    }
}

/// Keeps the compiler from making vectors of a loop's turns, in place of the lanes inside it.
#[inline(always)]
fn keep_rolled() {
    std::hint::black_box(());
}

fn triangle(rows: usize) -> usize {
    rows * (rows + 1) / 2
}

pub struct Flock<'a> {
    pasture: &'a Pasture,
    table: Vec<Words>,
    /// By location: as they are, and in each lane's best layout.
    occupants: Vec<ByLane<u8>>,
    best: Vec<ByLane<u8>>,
    /// The change in cost since the start, and the lowest since [`Self::watch`].
    costs: ByLane<f32>,
    best_costs: ByLane<f32>,
    /// How much nearer to each location the second of a pair is, in both halves of a number.
    gains: Vec<u32>,
}

/// When a lane swaps: if the delta is at most its scale times the next threshold.
pub struct Rule<'a> {
    pub scales: ByLane<f32>,
    /// As many as there are pairs, and one more for each lane.
    pub thresholds: &'a [f32],
    pub most_stir: f32,
}

impl<'a> Flock<'a> {
    /// Spare lanes repeat the starts.
    pub fn new(pasture: &'a Pasture, starts: &[&[u32]]) -> Self {
        let m = pasture.locations;
        let mut occupants = vec![[pasture.facilities as u8; MOST_LANES]; m];
        for (lane, start) in starts.iter().cycle().take(pasture.lanes()).enumerate() {
            start
                .iter()
                .zip(0..)
                .for_each(|(&at, facility)| occupants[at as usize][lane] = facility);
        }
        let table = Self::table_of(pasture, &occupants);
        let (costs, best_costs) = ([0.0; MOST_LANES], [f32::NEG_INFINITY; MOST_LANES]);
        let (best, gains) = (occupants.clone(), vec![0; m]);
        Self { pasture, table, occupants, best, costs, best_costs, gains }
    }

    fn table_of(pasture: &Pasture, occupants: &[ByLane<u8>]) -> Vec<Words> {
        let m = pasture.locations;
        let mut table = vec![Words::zeroed(); triangle(m)];
        for lane in 0..pasture.lanes() {
            let own: Vec<usize> = occupants.iter().map(|at| at[lane].into()).collect();
            for (a, &r) in own.iter().enumerate() {
                let flows = &pasture.flows[r * m..][..m];
                for (entry, &s) in table[triangle(a)..][..a].iter_mut().zip(&own) {
                    entry.0[lane % WORDS] |= flows[s] << (lane / WORDS * 8);
                }
            }
        }
        table
    }

    /// From now on each lane's best layout is kept.
    pub fn watch(&mut self) {
        self.best.copy_from_slice(&self.occupants);
        self.best_costs = self.costs;
    }

    pub fn best_layout(&self, lane: usize) -> Layout {
        self.layout_in(&self.best, lane)
    }

    fn layout_in(&self, occupants: &[ByLane<u8>], lane: usize) -> Layout {
        let mut layout = vec![0; self.pasture.facilities + 1];
        occupants.iter().zip(0..).for_each(|(own, at)| layout[usize::from(own[lane])] = at);
        layout.pop();
        layout
    }

    /// Checks the deltas of the lanes that accept a swap. A true delta may wrap, as theirs do.
    #[cfg(debug_assertions)]
    fn assert_deltas(&self, pair: [usize; 2], deltas: &[i16], accepts: &[i16]) {
        for lane in (0..deltas.len()).filter(|&lane| accepts[lane] != 0) {
            let real =
                self.pasture.checker.true_delta(&self.layout_in(&self.occupants, lane), pair);
            assert_eq!(deltas[lane], real.round() as i64 as i16, "the delta of replica {lane}");
        }
    }

    /// Whether the table holds the flows of the present layouts. Its diagonal is never used.
    fn table_matches_layouts(&self) -> bool {
        let fresh = Self::table_of(self.pasture, &self.occupants);
        let mut entries = (0..self.pasture.locations).flat_map(|a| triangle(a)..triangle(a) + a);
        entries.all(|k| self.table[k].0 == fresh[k].0)
    }

    pub fn sweep(&mut self, pairs: &[[u16; 2]], rule: &Rule) -> Swept {
        match self.pasture.is_packed {
            true => self.pasture.level.run(
                #[inline(always)]
                || self.sweep_lanes::<MOST_LANES>(pairs, rule),
            ),
            false => self.pasture.level.run(
                #[inline(always)]
                || self.sweep_lanes::<WORDS>(pairs, rule),
            ),
        }
    }

    #[inline(always)]
    fn sweep_lanes<const LANES: usize>(&mut self, pairs: &[[u16; 2]], rule: &Rule) -> Swept {
        let (mut swaps, mut stirs) = (0, [0f32; LANES]);
        let most = rule.scales.map(|scale| scale.abs() * rule.most_stir);
        for (pair, thresholds) in pairs.iter().zip(rule.thresholds.windows(LANES)) {
            let (first, second) = (usize::from(pair[0]), usize::from(pair[1]));
            let deltas = self.deltas::<LANES>(first, second);
            let (mut accepts, mut any, mut record) = ([0i16; LANES], 0, false);
            for lane in 0..LANES {
                let delta = f32::from(deltas[lane]);
                let is_taken = delta <= rule.scales[lane] * thresholds[lane];
                let change = if is_taken { delta } else { 0.0 };
                self.costs[lane] += change;
                stirs[lane] += if change.abs() < most[lane] { change.abs() } else { most[lane] };
                accepts[lane] = -i16::from(is_taken);
                any |= accepts[lane];
                record |= self.costs[lane] < self.best_costs[lane];
            }
            if any != 0 {
                #[cfg(debug_assertions)]
                self.assert_deltas([first, second], &deltas, &accepts);
                swaps += 1;
                self.swap(first, second, &accepts);
                if record {
                    self.keep_records();
                }
            }
        }
        debug_assert!(self.table_matches_layouts());
        let stirs = std::hint::black_box(stirs).into_iter().zip(rule.scales);
        Swept { swaps, stir: stirs.map(|(stir, scale)| f64::from(stir / scale.abs())).sum() }
    }

    #[inline(always)]
    fn deltas<const LANES: usize>(&mut self, first: usize, second: usize) -> [i16; LANES] {
        let (Pasture { distances, places, .. }, m) = (self.pasture, self.pasture.locations);
        let ways = distances[first * m..][..m].iter().zip(&distances[second * m..][..m]);
        for (gain, (&from, &to)) in self.gains.iter_mut().zip(ways) {
            *gain = u32::from(to.wrapping_sub(from) as u16) * 0x1_0001;
        }
        (self.gains[first], self.gains[second]) = (0, 0);
        let (table, mut whole, mut high) = (self.table.as_ptr(), [0i16; WORDS], [0i16; WORDS]);
        let rows = places[first * m..][..m].iter().zip(&places[second * m..][..m]);
        for ((&own, &other), &gain) in rows.zip(&self.gains) {
            // SAFETY: every place is below the number of pairs, for which the table was made.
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
        let (places, m) = (&self.pasture.places, self.pasture.locations);
        let mut mask = [0; WORDS];
        for k in 0..WORDS {
            mask[k] = match LANES > WORDS {
                true => accepts[k] & 0xff | accepts[WORDS + k] << 8,
                false => accepts[k],
            };
        }
        let mutual = places[first * m + second] as usize / size_of::<Words>();
        let (kept, table) = (self.table[mutual], self.table.as_mut_ptr());
        for (&own, &other) in places[first * m..][..m].iter().zip(&places[second * m..][..m]) {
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
    fn keep_records(&mut self) {
        let mut mask = [0u8; MOST_LANES];
        for lane in 0..MOST_LANES {
            let is_record = self.costs[lane] < self.best_costs[lane];
            mask[lane] = u8::from(is_record).wrapping_neg();
            self.best_costs[lane] =
                if is_record { self.costs[lane] } else { self.best_costs[lane] };
        }
        for (best, &now) in self.best.iter_mut().zip(&self.occupants) {
            keep_rolled();
            let mut kept = *best;
            for lane in 0..MOST_LANES {
                kept[lane] ^= (kept[lane] ^ now[lane]) & mask[lane];
            }
            *best = kept;
        }
    }
}

#[cfg(test)]
mod tests {
    use super::*;
    use crate::cells::problem::Parts;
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
        Problem::new(Parts::dense(&flows, &distances, control).unwrap(), control).unwrap()
    }

    #[test]
    fn each_lane_keeps_its_true_cost_at_every_level() {
        let pairs: Vec<[u16; 2]> = (0..12).flat_map(|a| (0..a).map(move |b| [b, a])).collect();
        for (most_flow, is_even, lanes) in [(64, true, 32), (128, false, 32), (250, true, 16)] {
            let (problem, stream) = (problem(most_flow, is_even), &mut Stream::new(2, 0));
            let layouts: Vec<Layout> = (0..lanes).map(|_| problem.random_layout(stream)).collect();
            let starts: Vec<&[u32]> = layouts.iter().map(|layout| &layout[..]).collect();
            let thresholds: Vec<f32> = (0..100).map(|_| stream.unit() as f32).collect();
            let rule =
                Rule { scales: [200.0; MOST_LANES], thresholds: &thresholds, most_stir: 2.0 };
            let ends = Level::available().into_iter().map(|level| {
                let pasture = Pasture::of(&problem, level, &Control::new(None)).unwrap();
                assert_eq!(pasture.lanes(), lanes);
                let mut flock = Flock::new(&pasture, &starts);
                flock.watch();
                (0..5).for_each(|_| assert!(flock.sweep(&pairs, &rule).swaps > 0));
                let ends: Vec<Layout> = (0..lanes).map(|lane| flock.best_layout(lane)).collect();
                for lane in 0..lanes {
                    let change = problem.cost(&ends[lane]) - problem.cost(starts[lane]);
                    assert_eq!(change as f64, f64::from(flock.best_costs[lane]) * pasture.unit);
                    assert!(change < 0);
                }
                ends
            });
            assert!(ends.collect::<Vec<_>>().windows(2).all(|two| two[0] == two[1]));
        }
    }

    #[test]
    fn numbers_too_large_for_the_lanes_get_no_flock() {
        let level = Level::choose(None).unwrap();
        assert!(Pasture::of(&problem(5000, true), level, &Control::new(None)).is_none());
    }
}

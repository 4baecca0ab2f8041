//! A small integer problem with a symmetric matrix, stored in bytes.
//!
//! One AVX2 byte shuffle looks up 32 keys in a table of 16 entries. So the distance from `a` to `b`
//! is stored as `Σ_t a.tables[t][b.keys[t]]`. A rectilinear floor needs a table for every 16 lines
//! of an axis, and any other floor needs one for every 16 locations.

use bytemuck::Zeroable;

use crate::cells::kernels::model::FlowTerms;
use crate::cells::problem::Problem;
use crate::common::control::Control;
use crate::common::memory;
use crate::common::value::{Value, range};

/// Arrays that are indexed by a byte have this many entries, so they need no bounds check.
pub const SLOTS: usize = 256;
/// With more look-up tables than this, separate runs are as fast.
pub const MAX_TABLES: usize = 4;
/// A key with this bit looks up zero.
pub const NO_KEY: u8 = 0x80;

// The structures below fill an odd number of cache lines, so that they spread over the cache.

#[derive(Clone, Copy, Zeroable)]
#[repr(C, align(64))]
pub struct Facility {
    /// Each flow minus the model's `least_flow`, as a low and a high digit in its `radix`.
    pub digits: [[u8; SLOTS]; 2],
    spacer: [u8; 64],
}

#[derive(Clone, Copy, Zeroable)]
#[repr(C, align(64))]
pub struct Location {
    /// Each table is stored twice, once for each half of a vector.
    pub tables: [[i8; 32]; MAX_TABLES],
    pub distances: [i8; SLOTS],
    pub keys: [u8; MAX_TABLES],
}

pub struct ByteModel {
    pub facility_count: usize,
    pub location_count: usize,
    /// Entry `facility_count` is the dummy facility on empty locations.
    pub facilities: Box<[Facility; SLOTS]>,
    pub locations: Box<[Location; SLOTS]>,
    pub table_count: usize,
    pub least_flow: i32,
    /// The value of a high digit, or 0 if the low digit suffices.
    pub radix: i16,
    /// The distances' common factor.
    pub distance_unit: i32,
    pub flow_unit: i64,
    /// Each facility's linear cost at each location, or `None` where it may not stand. The list is
    /// empty if the problem is purely quadratic.
    pub linear: Vec<[Option<i32>; SLOTS]>,
    #[cfg(debug_assertions)]
    pub checker: crate::cells::kernels::checks::Checker,
}

impl ByteModel {
    pub fn new<T: Value>(problem: &Problem<T>, control: &Control) -> Option<Self> {
        let (n, m) = (problem.facilities(), problem.locations);
        (T::EXACT && n < SLOTS && m <= SLOTS).then_some(())?;
        let flows = FlowTerms::new(problem, control).ok()?;
        let [term] = &flows.terms[..] else { return None };
        (flows.delta_bound < f64::from(i32::MAX / 2)).then_some(())?;
        let (distances, distance_unit) = flows.scaled_distances(problem);
        let (shortest, longest) = range(distances.iter().copied(), (0, 0));
        let span = longest.checked_sub(shortest).filter(|&span| span <= i64::from(i8::MAX))?;
        let (locations, table_count) = locations(problem, &distances, distance_unit, control)?;
        let flow = |value: &T| value.to_i64() / flows.unit;
        let (least, most) = range(term.values().iter().map(flow), (0, 0));
        // Two products of a digit and a change in distance must not overflow 16 bits.
        let radix = (i64::from(i16::MAX) / (2 * span.max(1)) + 1).min(256);
        (most - least < radix * radix).then_some(())?;
        let mut facilities = slots::<Facility>(control)?;
        for (index, facility) in facilities[..=n].iter_mut().enumerate() {
            let links = (index < n).then(|| term.row(index)).into_iter().flatten();
            let links = links.map(|(other, value)| (other, flow(&value)));
            for (other, flow) in (0..=n).map(|other| (other, 0)).chain(links) {
                facility.digits[0][other] = ((flow - least) % radix) as u8;
                facility.digits[1][other] = ((flow - least) / radix) as u8;
            }
        }
        Some(Self {
            facility_count: n,
            location_count: m,
            facilities,
            locations,
            table_count,
            least_flow: least as i32,
            radix: if most - least < radix { 0 } else { radix as i16 },
            distance_unit: i32::try_from(distance_unit).ok()?,
            flow_unit: flows.unit,
            linear: linear(problem, control)?,
            #[cfg(debug_assertions)]
            checker: crate::cells::kernels::checks::Checker::new(problem, flows.unit as f64),
        })
    }
}

/// The locations, and how many tables each has. `distances` are in multiples of `unit`.
fn locations<T: Value>(
    problem: &Problem<T>,
    distances: &[i64],
    unit: i64,
    control: &Control,
) -> Option<(Box<[Location; SLOTS]>, usize)> {
    let m = problem.locations;
    let mut locations = slots::<Location>(control)?;
    let mut table_count = 0;
    // Adds the tables for a partition of the locations into classes, such as grid columns.
    let mut add = |class_of: &dyn Fn(usize) -> usize, between: &dyn Fn(usize, usize) -> i64| {
        let classes = (0..m).map(class_of).max()? + 1;
        let first = table_count;
        table_count += classes.div_ceil(16);
        (table_count <= MAX_TABLES).then_some(())?;
        for (at, location) in locations[..m].iter_mut().enumerate() {
            let own = class_of(at);
            location.keys[first..].fill(NO_KEY);
            location.keys[first + own / 16] = (own % 16) as u8;
            for class in 0..classes {
                let (table, entry) =
                    (&mut location.tables[first + class / 16], between(own, class));
                (table[class % 16], table[class % 16 + 16]) = (entry as i8, entry as i8);
            }
        }
        Some(())
    };
    let is_whole = |gap: &f64| gap % unit as f64 == 0.0;
    match problem.axes.as_ref().filter(|axes| axes.gaps.iter().flatten().all(is_whole)) {
        Some(axes) => {
            let axes_in_use =
                axes.positions().into_iter().enumerate().filter(|axis| axis.1.len() > 1);
            for (axis, positions) in axes_in_use {
                let between =
                    |a: usize, b: usize| (positions[a] - positions[b]).abs() as i64 / unit;
                add(&|at| axes.lines[at][axis].into(), &between)?;
            }
        }
        None => add(&|at| at, &|from, to| distances[from * m + to])?,
    }
    for (from, location) in locations[..m].iter_mut().enumerate() {
        (0..m).for_each(|to| location.distances[to] = distances[from * m + to] as i8);
    }
    Some((locations, table_count))
}

fn linear<T: Value>(problem: &Problem<T>, control: &Control) -> Option<Vec<[Option<i32>; SLOTS]>> {
    let n = problem.facilities();
    if problem.is_purely_quadratic() {
        return Some(Vec::new());
    }
    let mut linear = memory::filled([Some(0); SLOTS], n + 1, control).ok()?;
    for (facility, row) in linear[..n].iter_mut().enumerate() {
        for (at, cost) in problem.linear_costs(facility).enumerate() {
            row[at] = problem.allows(facility, at).then_some(cost.to_i64() as i32);
        }
    }
    Some(linear)
}

fn slots<V: Zeroable>(control: &Control) -> Option<Box<[V; SLOTS]>> {
    memory::zeros(SLOTS, control).ok()?.into_boxed_slice().try_into().ok()
}

//! A small integer problem with a symmetric matrix, in bytes.
//!
//! A byte shuffle looks up 32 keys in a table of 16. So the distance from one location to another
//! is kept as a sum of such look-ups, with the first one's tables and the second one's keys. A
//! rectilinear floor takes a table for 16 lines of an axis, and any other one for 16 locations.

use bytemuck::Zeroable;

use crate::cells::kernels::model::Flows;
use crate::cells::problem::Problem;
use crate::common::control::Control;
use crate::common::memory;
use crate::common::value::Value;

/// Whatever is indexed by a byte has this many entries, and so needs no check.
pub const SLOTS: usize = 256;
/// With more, the tables of single runs are as fast.
pub const MOST_TABLES: usize = 4;
/// A key with this bit looks up zero.
pub const NO_KEY: u8 = 0x80;

// The structures below fill an odd number of cache lines, so that they spread over the cache.

#[derive(Clone, Copy, Zeroable)]
#[repr(C, align(64))]
pub struct Facility {
    /// Each flow less `Bytes::least_flow`, as two digits; the low ones first.
    pub digits: [[u8; SLOTS]; 2],
    spacer: [u8; 64],
}

#[derive(Clone, Copy, Zeroable)]
#[repr(C, align(64))]
pub struct Location {
    /// Each twice over, for the two halves of a vector.
    pub tables: [[i8; 32]; MOST_TABLES],
    pub distances: [i8; SLOTS],
    pub keys: [u8; MOST_TABLES],
}

pub struct Bytes {
    pub facility_count: usize,
    pub location_count: usize,
    /// The one after the last is the stand-in for empty locations.
    pub facilities: Box<[Facility; SLOTS]>,
    pub locations: Box<[Location; SLOTS]>,
    pub table_count: usize,
    pub least_flow: i32,
    /// What a high digit counts for; 0 if none is needed.
    pub radix: i16,
    /// The distances' common factor.
    pub distance_unit: i32,
    pub flow_unit: i64,
    /// Each facility's own cost at each location, or `None` where it may not stand. Empty if
    /// there is neither.
    pub sites: Vec<[Option<i32>; SLOTS]>,
    #[cfg(debug_assertions)]
    pub checker: crate::cells::kernels::checks::Checker,
}

impl Bytes {
    pub fn new<T: Value>(problem: &Problem<T>, control: &Control) -> Option<Self> {
        let (n, m) = (problem.facilities(), problem.locations());
        (T::EXACT && n < SLOTS && m <= SLOTS).then_some(())?;
        let flows = Flows::new(problem, control).ok()?;
        let [term] = &flows.terms[..] else { return None };
        (flows.delta_bound < f64::from(i32::MAX / 2)).then_some(())?;
        let (distances, distance_unit) = flows.scaled_distances(problem);
        let (shortest, longest) = span(distances.iter().copied());
        let reach = longest.checked_sub(shortest).filter(|&reach| reach <= i64::from(i8::MAX))?;
        let (locations, table_count) = locations(problem, &distances, distance_unit, control)?;
        let flow = |value: &T| value.to_i64() / flows.unit;
        let (least, most) = span(term.values().iter().map(flow));
        // Two products of a digit and a change in distance must not overflow 16 bits.
        let radix = (i64::from(i16::MAX) / (2 * reach.max(1)) + 1).min(256);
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
            sites: sites(problem, control)?,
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
    let m = problem.locations();
    let mut locations = slots::<Location>(control)?;
    let mut table_count = 0;
    // Adds the tables for a way to sort locations into classes, with a distance between those.
    let mut add = |class_of: &dyn Fn(usize) -> usize, between: &dyn Fn(usize, usize) -> i64| {
        let classes = (0..m).map(class_of).max()? + 1;
        let first = table_count;
        table_count += classes.div_ceil(16);
        (table_count <= MOST_TABLES).then_some(())?;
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
    match problem.axes().filter(|axes| axes.gaps.iter().flatten().all(is_whole)) {
        Some(axes) => {
            let spread = axes.positions().into_iter().enumerate().filter(|axis| axis.1.len() > 1);
            for (axis, positions) in spread {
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

fn sites<T: Value>(problem: &Problem<T>, control: &Control) -> Option<Vec<[Option<i32>; SLOTS]>> {
    let n = problem.facilities();
    if problem.is_purely_quadratic() {
        return Some(Vec::new());
    }
    let mut sites = memory::filled([Some(0); SLOTS], n + 1, control).ok()?;
    for (facility, row) in sites[..n].iter_mut().enumerate() {
        for (at, cost) in problem.site_costs(facility).enumerate() {
            row[at] = problem.allows(facility, at).then_some(cost.to_i64() as i32);
        }
    }
    Some(sites)
}

fn slots<V: Zeroable>(control: &Control) -> Option<Box<[V; SLOTS]>> {
    memory::zeros(SLOTS, control).ok()?.into_boxed_slice().try_into().ok()
}

/// The least and the largest of the values and zero.
fn span(values: impl Iterator<Item = i64>) -> (i64, i64) {
    values.fold((0, 0), |(least, most), value| (least.min(value), most.max(value)))
}

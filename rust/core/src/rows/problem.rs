//! The problem, and the cost of a layout.

use super::group_insertion::GroupInsertion;
use super::rules::Rules;
use super::temperature::Temperatures;
use super::tuning::*;
use crate::common::control::Control;
use crate::common::error::{Error, require};
use crate::common::line::SLOT_BITS;
use crate::common::memory;
use crate::common::order::sorted_by;
use crate::common::sparse::Sparse;

/// For each row, its facilities from left to right.
pub type Layout = Vec<Vec<u32>>;

/// The separator between two rows of a layout that is written as one list.
pub const ROW_END: i32 = -1;
/// Two centres are one place if they differ by less than this share of all lengths together, plus
/// the furthest start of the current layout.
const SAME_PLACE: f64 = 1e-12;

/// A facility's home is its place in the current layout. Leaving it costs `move_cost`.
#[derive(Clone, Copy, Debug)]
pub struct Home {
    pub row: usize,
    pub centre: f64,
    pub move_cost: f64,
}

pub struct Problem {
    /// The lengths with the clearance added, which leaves every distance as it is.
    pub(super) lengths: Vec<f64>,
    pub(super) rows: usize,
    pub(super) row_gap: f64,
    pub(super) rules: Rules,
    /// One home for each facility, or none if moving costs nothing.
    pub(super) homes: Vec<Home>,
    /// The links, which are the flows of both directions together: as a full table, and sparse.
    table: Vec<f64>,
    pub(super) links: Sparse<f64>,
    /// The tables for group insertion, if that suits the number of facilities.
    pub(super) groups: Option<GroupInsertion>,
    pub(super) same_place: f64,
    /// Where the rows start: at 0, unless the current layout reaches further left.
    pub(super) origin: f64,
    /// What flows into each facility, less what flows out.
    net_inflows: Vec<f64>,
    /// Whether any link is negative.
    pub(super) has_negative: bool,
    /// The magnitude of the heaviest link, or 1 if there is no link.
    pub(super) heaviest: f64,
    pub(super) line_temperatures: Temperatures,
}

impl Problem {
    /// `flows` is a square matrix, row by row.
    pub fn new(
        flows: &[f64],
        lengths: Vec<f64>,
        (rows, row_gap): (usize, f64),
        rules: Rules,
        control: &Control,
    ) -> Result<Self, Error> {
        let n = lengths.len();
        require(n > 0 && flows.len() == n * n, "there must be a length for each facility")?;
        require(n as u64 <= SLOT_BITS, "there are too many facilities")?;
        require(lengths.iter().all(|&x| x > 0.0), "every length must be more than 0")?;
        require(rows > 0 && row_gap >= 0.0, "there must be a row, and no negative gap")?;
        rules.check(n, rows)?;
        let whole: f64 = lengths.iter().sum();
        let flow: f64 = flows.iter().map(|flow| flow.abs()).sum();
        if flow.max(1.0) * (whole + row_gap * rows as f64) > 1e300 || flow.is_nan() {
            return Err(Error::FloatOverflow);
        }
        let mut table: Vec<f64> = memory::zeros(n * n, control)?;
        let mut net_inflows = vec![0.0; n];
        for (from, row) in flows.chunks(n).enumerate() {
            control.check_at(from)?;
            for (to, &flow) in row.iter().enumerate().filter(|x| *x.1 != 0.0 && x.0 != from) {
                table[from * n + to] += flow;
                table[to * n + from] += flow;
                (net_inflows[from], net_inflows[to]) =
                    (net_inflows[from] - flow, net_inflows[to] + flow);
            }
        }
        let links = Sparse::from_dense(n, &table, control)?;
        let (has_negative, same_place) =
            (links.values().iter().any(|&x| x < 0.0), SAME_PLACE * whole);
        let heaviest = links.values().iter().map(|x| x.abs()).reduce(f64::max).unwrap_or(1.0);
        Ok(Self {
            groups: GroupInsertion::of(&links, &lengths, heaviest, control)?,
            line_temperatures: Temperatures::of_line(links.values(), heaviest, &lengths),
            lengths,
            rows,
            row_gap,
            rules,
            homes: vec![],
            table,
            links,
            same_place,
            origin: 0.0,
            net_inflows,
            has_negative,
            heaviest,
        })
    }

    /// Adds each facility's current row and start, and its cost for leaving that place.
    pub fn with_homes(self, places: &[(usize, f64)], move_costs: &[f64]) -> Result<Self, Error> {
        require(move_costs.len() == self.count(), "there must be a move cost for each facility")?;
        if move_costs.iter().sum::<f64>() > 1e300 {
            return Err(Error::FloatOverflow);
        }
        let home = |((row, centre), &move_cost)| Home { row, centre, move_cost };
        let starts = places.iter().map(|place| place.1);
        Ok(Self {
            homes: self.centred(places)?.into_iter().zip(move_costs).map(home).collect(),
            same_place: self.same_place
                + SAME_PLACE * starts.clone().map(f64::abs).fold(0.0, f64::max),
            origin: starts.fold(0.0, f64::min),
            ..self
        })
    }

    /// Converts each facility's row and start to its row and centre.
    pub fn centred(&self, places: &[(usize, f64)]) -> Result<Vec<(usize, f64)>, Error> {
        let is_whole = places.len() == self.count() && places.iter().all(|x| x.0 < self.rows);
        require(is_whole, "each facility needs a place in one of the rows")?;
        Ok(places.iter().zip(&self.lengths).map(|(at, own)| (at.0, at.1 + own / 2.0)).collect())
    }

    pub fn count(&self) -> usize {
        self.lengths.len()
    }

    #[inline(always)]
    pub(super) fn length(&self, facility: u32) -> f64 {
        self.lengths[facility as usize]
    }

    /// A facility's row in the table of links.
    #[inline(always)]
    pub(super) fn links_of(&self, facility: u32) -> &[f64] {
        &self.table[facility as usize * self.count()..][..self.count()]
    }

    /// Checks that a layout has every facility once. It may still break the rules.
    pub fn check_layout(&self, layout: &Layout) -> Result<(), Error> {
        let mut all = layout.concat();
        all.sort_unstable();
        let is_whole = layout.len() == self.rows && all.into_iter().eq(0..self.count() as u32);
        require(is_whole, "a layout must have every row, and each facility once")
    }

    /// Each facility's row and centre.
    pub fn places(&self, layout: &Layout) -> Vec<(usize, f64)> {
        let mut places = vec![(0, 0.0); self.count()];
        for (row, facilities) in layout.iter().enumerate() {
            let mut start = 0.0;
            for &facility in facilities {
                places[facility as usize] = (row, start + self.length(facility) / 2.0);
                start += self.length(facility);
            }
        }
        places
    }

    /// The facilities of all rows, sorted by their centres.
    pub(super) fn order_of(&self, layout: &Layout) -> Vec<u32> {
        let places = self.places(layout);
        sorted_by(layout.concat(), |x| places[x as usize].1)
    }

    pub fn cost(&self, layout: &Layout) -> f64 {
        self.cost_at(&self.places(layout))
    }

    /// The cost with each facility at this row and centre.
    pub fn cost_at(&self, places: &[(usize, f64)]) -> f64 {
        let of_facility = |(facility, &place): (usize, &(usize, f64))| {
            let earlier = self.links.row(facility).take_while(|link| link.0 < facility);
            let costs = earlier.map(|(other, link)| link * self.distance(place, places[other]));
            costs.fold(self.move_cost(facility as u32, place.0, place.1), |sum, cost| sum + cost)
        };
        places.iter().enumerate().map(of_facility).sum()
    }

    #[inline(always)]
    pub(super) fn distance(&self, from: (usize, f64), to: (usize, f64)) -> f64 {
        (from.1 - to.1).abs() + self.row_gap * from.0.abs_diff(to.0) as f64
    }

    #[inline(always)]
    pub(super) fn move_cost(&self, facility: u32, row: usize, centre: f64) -> f64 {
        let is_away =
            |home: &&Home| home.row != row || (home.centre - centre).abs() > self.same_place;
        self.homes.get(facility as usize).filter(is_away).map_or(0.0, |home| home.move_cost)
    }

    /// The temperatures for a search that moves facilities between the rows.
    pub(super) fn row_temperatures(&self) -> Temperatures {
        let (line, rows) = (self.line_temperatures, self.rows.min(self.count()) as f64);
        // The anneal must begin hot enough to cross a wide gap, and to pay a high move cost.
        let gap = self.row_gap * (rows - 1.0).min(1.0) * self.heaviest;
        let moving = self.homes.iter().map(|x| x.move_cost).sum::<f64>() / self.count() as f64;
        let hot = (line.hot / rows).max(gap).max(moving.min(100.0 * line.hot));
        Temperatures { cold: ROWS_COLD * line.cold / rows, hot }
    }

    /// Whether the rows may be put in any order at no cost.
    pub(super) fn has_interchangeable_rows(&self) -> bool {
        (self.row_gap == 0.0 || self.rows == 1)
            && self.homes.is_empty()
            && self.rules.fixed.is_empty()
    }

    /// Fills the first `used` rows in this order, as [`Rules::filled`] does.
    pub(super) fn filled(&self, order: &[u32], used: usize) -> Layout {
        self.rules.filled(order, &self.lengths, self.rows, used)
    }

    /// Puts the facilities that must begin a row first, and those that must end one last.
    pub(super) fn with_ends_outside(&self, mut order: Vec<u32>) -> Vec<u32> {
        let Rules { first, last, .. } = &self.rules;
        order.sort_by_key(|x| i32::from(last.contains(x)) - i32::from(first.contains(x)));
        order
    }

    /// The mirror image, if it costs the same and more of its flow runs from left to right.
    pub(super) fn oriented(&self, layout: &Layout) -> Option<Layout> {
        let is_free =
            self.rows == 1 && self.homes.is_empty() && self.rules.constrained().next().is_none();
        let moments = || self.places(layout).into_iter().zip(&self.net_inflows);
        let drift = || moments().map(|(place, inflow)| place.1 * inflow).sum::<f64>();
        (is_free && drift() < 0.0).then(|| vec![layout[0].iter().rev().copied().collect()])
    }

    /// Puts the rows that have a first facility on top and empty rows last, if that costs nothing.
    pub(super) fn tidied(&self, mut layout: Layout) -> Layout {
        let first = &self.rules.first;
        let rank = |row: &Vec<u32>| {
            row.first().map_or(usize::MAX, |x| first.iter().take_while(|&y| y != x).count())
        };
        if self.has_interchangeable_rows() {
            layout.sort_by_key(rank);
        } else if self.homes.is_empty() && self.rules.fixed.is_empty() {
            let used = self.rows - layout.iter().rev().take_while(|row| row.is_empty()).count();
            let unused = layout.iter().take_while(|row| row.is_empty()).count();
            if layout[unused..used].iter().rev().map(rank).lt(layout[unused..used].iter().map(rank))
            {
                layout[unused..used].reverse();
            }
            layout.rotate_left(unused);
        }
        layout
    }
}

/// The rows end to end, with [`ROW_END`] between them.
pub fn joined(layout: &Layout) -> Vec<i32> {
    let rows: Vec<Vec<i32>> =
        layout.iter().map(|row| row.iter().map(|&x| x as i32).collect()).collect();
    rows.join(&ROW_END)
}

pub fn split(list: &[i32]) -> Layout {
    list.split(|&x| x == ROW_END).map(|row| row.iter().map(|&x| x as u32).collect()).collect()
}

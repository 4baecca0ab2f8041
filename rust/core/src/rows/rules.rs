//! The rules on where facilities must stand, and a greedy way to fill rows that keeps to them.

use crate::common::error::{Error, require};
use crate::common::order::distinct_below;

#[derive(Clone, Copy, Debug)]
pub struct Pin {
    pub facility: u32,
    pub row: usize,
    /// The number of facilities before it in the row.
    pub position: usize,
}

/// No facility has two rules, except that one which is fixed may also be last.
#[derive(Clone, Debug, Default)]
pub struct Rules {
    /// Each of these must begin a row, no matter which. Each of `last` must end one.
    pub first: Vec<u32>,
    pub last: Vec<u32>,
    pub fixed: Vec<Pin>,
}

impl Rules {
    /// The facilities that have a rule.
    pub fn constrained(&self) -> impl Iterator<Item = u32> {
        let pinned = self.fixed.iter().map(|pin| pin.facility);
        self.first.iter().copied().chain(self.unpinned_last()).chain(pinned)
    }

    /// The last facilities that are not fixed, and so may end any row.
    fn unpinned_last(&self) -> impl Iterator<Item = u32> {
        self.last.iter().copied().filter(|&x| self.fixed.iter().all(|pin| pin.facility != x))
    }

    pub(super) fn check(&self, count: usize, rows: usize) -> Result<(), Error> {
        let is_sound = distinct_below(self.constrained().map(|facility| facility as usize), count)
            && self.fixed.iter().all(|pin| pin.row < rows && pin.position < count);
        require(is_sound, "a facility has two rules, or a rule is out of range")?;
        let layout = self.filled(&Vec::from_iter(0..count as u32), &vec![1.0; count], rows, rows);
        let is_whole = layout.iter().map(Vec::len).sum::<usize>() == count;
        require(is_whole && self.hold_in(&layout), "no layout keeps to the ends and fixed places")
    }

    pub fn hold_in(&self, layout: &[Vec<u32>]) -> bool {
        self.broken_in(layout) == 0
    }

    /// How many rules a layout breaks.
    pub(super) fn broken_in(&self, layout: &[Vec<u32>]) -> usize {
        let first = self.first.iter().filter(|&x| layout.iter().all(|row| row.first() != Some(x)));
        let last = self.last.iter().filter(|&x| layout.iter().all(|row| row.last() != Some(x)));
        let is_away = |pin: &&Pin| layout[pin.row].get(pin.position) != Some(&pin.facility);
        first.count() + last.count() + self.fixed.iter().filter(is_away).count()
    }

    /// Each facility in turn joins the shortest of the first `used` rows, as far as the rules allow.
    pub(super) fn filled(
        &self,
        order: &[u32],
        lengths: &[f64],
        rows: usize,
        used: usize,
    ) -> Vec<Vec<u32>> {
        let mut all = vec![OpenRow::default(); rows];
        for pin in &self.fixed {
            all[pin.row].pins.push(*pin);
            all[pin.row].ends_at_pin |= self.last.contains(&pin.facility);
        }
        // A row that ends at a pin takes only what fills it, so it does not count as used.
        let last_used =
            (0..rows).filter(|&row| !all[row].ends_at_pin).take(used).last().unwrap_or(0);
        let last: Vec<u32> = self.unpinned_last().collect();
        for own in &mut all {
            own.pins.sort_by_key(|pin| std::cmp::Reverse(pin.position));
            own.append(None, lengths);
        }
        let mut is_free = vec![true; order.len()];
        self.constrained().for_each(|facility| is_free[facility as usize] = false);
        for &facility in order.iter().filter(|x| self.first.contains(x)) {
            let empty = all.iter_mut().filter(|own| own.row.is_empty());
            let chosen = empty.min_by_key(|own| own.holes() == 0);
            chosen.into_iter().for_each(|own| own.append(Some(facility), lengths));
        }
        let free: Vec<u32> = order.iter().copied().filter(|&x| is_free[x as usize]).collect();
        for (done, &facility) in free.iter().enumerate() {
            let must_fill = all.iter().map(OpenRow::holes).sum::<usize>() >= free.len() - done;
            let may_take = |row: usize, own: &OpenRow| {
                own.holes() > 0 || !must_fill && !own.ends_at_pin && row <= last_used
            };
            let open = (0..).zip(&mut all).filter(|(row, own)| may_take(*row, own));
            let shortest = open.map(|x| x.1).min_by(|a, b| a.length.total_cmp(&b.length));
            shortest.into_iter().for_each(|own| own.append(Some(facility), lengths));
        }
        let mut open: Vec<&mut OpenRow> = all.iter_mut().filter(|own| !own.ends_at_pin).collect();
        open.truncate(used.max(last.len()));
        open.sort_by(|a, b| a.length.total_cmp(&b.length));
        let last = order.iter().filter(|x| last.contains(x));
        open.into_iter().zip(last).for_each(|(own, &facility)| own.row.push(facility));
        all.into_iter().map(|own| own.row).collect()
    }
}

/// A row that is being filled.
#[derive(Clone, Default)]
struct OpenRow {
    row: Vec<u32>,
    length: f64,
    /// The row's pins that are still to come, with the next one last.
    pins: Vec<Pin>,
    /// Whether one of its fixed facilities must also end it.
    ends_at_pin: bool,
}

impl OpenRow {
    /// Appends a facility, if any, and then the fixed facilities whose position has come.
    fn append(&mut self, mut facility: Option<u32>, lengths: &[f64]) {
        while let Some(next) = facility.take().or_else(|| self.due()) {
            self.row.push(next);
            self.length += lengths[next as usize];
        }
    }

    fn due(&mut self) -> Option<u32> {
        self.pins.pop_if(|pin| pin.position <= self.row.len()).map(|pin| pin.facility)
    }

    /// How many free facilities must still come before the row's last pin.
    fn holes(&self) -> usize {
        let length = self.pins.first().map_or(0, |last| last.position + 1);
        length.saturating_sub(self.row.len() + self.pins.len())
    }
}

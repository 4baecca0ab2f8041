//! Items side by side on a line, and the move that suits them: a run of neighbours is taken out and
//! put back elsewhere, either way round. Swaps could do the same only through worse orders.
//!
//! Passing one item changes the cost by a few known sums, so all places on the way are weighed for
//! the price of one.

use std::ops::Range;
use std::sync::LazyLock;

use super::random::Stream;
use super::sparse::Sparse;

const DRAWS: usize = 1024;
/// A line has no more slots than these bits can number.
pub const SLOT_BITS: u64 = 0xFFFF;
/// The share of moves that take one item alone.
const SINGLES: f64 = 0.5;
/// The higher this power, the more often a run is long.
const RUN_TAIL: f64 = 1.5;

/// Quantiles of Gumbel's distribution, shuffled. The place that is cheapest once these have been
/// taken off, times the temperature, is a draw from Boltzmann's distribution.
pub static GUMBELS: LazyLock<[f64; DRAWS]> = LazyLock::new(|| {
    let mut values = std::array::from_fn(|k| -(-((k as f64 + 0.5) / DRAWS as f64).ln()).ln());
    Stream::new(0, 0).shuffle(&mut values);
    values
});

/// An order costs each link's weight times the way from centre to centre.
pub trait Items {
    /// Both directions together, so that it is symmetric.
    fn links(&self) -> &Sparse<f64>;

    fn length(&self, item: u32) -> f64;
}

/// A run goes to where it begins at slot `to`.
#[derive(Clone)]
pub struct Move {
    pub run: Range<usize>,
    pub to: usize,
    pub reverses: bool,
    pub delta: f64,
}

impl Move {
    /// The slots whose occupants change.
    pub fn span(&self) -> Range<usize> {
        self.run.start.min(self.to)..self.run.end.max(self.to + self.run.len())
    }

    fn applied<V>(&self, items: &mut [V]) {
        if self.reverses {
            items[self.run.clone()].reverse();
        }
        match self.to < self.run.start {
            true => items[self.span()].rotate_right(self.run.len()),
            false => items[self.span()].rotate_left(self.run.len()),
        }
    }

    pub fn new_slot(&self, slot: usize) -> usize {
        match self.run.contains(&slot) {
            true if self.reverses => self.to + (self.run.end - 1 - slot),
            true => self.to + (slot - self.run.start),
            false if !self.span().contains(&slot) => slot,
            false if self.to < self.run.start => slot + self.run.len(),
            false => slot - self.run.len(),
        }
    }
}

/// What is known of the run in hand.
#[derive(Clone, Copy)]
struct Lifted {
    length: f64,
    /// Its links to the right less those to the left.
    pull: f64,
    /// What reversing it where it stands would cost.
    reversal: f64,
}

pub struct Line<'a, I> {
    items: &'a I,
    pub occupant: Vec<u32>,
    pub slot: Vec<u32>,
    /// The slots whose occupants may move.
    pub free: Range<usize>,
    /// For each slot, its occupant's links to the right less those to the left.
    pub pull: Vec<f64>,
    /// For each slot, its links to the run in hand, and their moment about that run's middle.
    to_run: Vec<[f64; 2]>,
    linked: Vec<usize>,
    /// Estimated cycles so far.
    pub work: f64,
}

impl<'a, I: Items> Line<'a, I> {
    pub fn new(items: &'a I, occupant: Vec<u32>, free: Range<usize>) -> Self {
        let mut slot = vec![0; occupant.len()];
        occupant.iter().zip(0..).for_each(|(&item, at)| slot[item as usize] = at);
        let pull_at = |(at, &item): (usize, &u32)| {
            let links = items.links().row(item as usize);
            links.map(|(other, link)| if slot[other] as usize > at { link } else { -link }).sum()
        };
        let pull = occupant.iter().enumerate().map(pull_at).collect();
        let (work, to_run) =
            (5.0 * items.links().values().len() as f64, vec![[0.0; 2]; slot.len()]);
        Self { items, occupant, slot, free, pull, to_run, linked: Vec::new(), work }
    }

    /// Draws a move for a run about this free slot. `None` if the run would rather stay.
    pub fn propose(
        &mut self,
        centre: usize,
        temperature: f64,
        stream: &mut Stream,
    ) -> Option<Move> {
        let run = self.choose_run(centre, stream);
        let lifted = self.gather_links(&run);
        // The run heads for one of its partners, and may pass it by a little.
        let (partner, margin) = stream.two_below(self.linked.len() + 1, 8);
        let aim = self.linked.get(partner).copied().unwrap_or(stream.below(self.slot.len()));
        let aim = if partner == self.linked.len() && run.len() == 1 {
            aim.clamp(run.start.saturating_sub(16), run.end + 16)
        } else {
            aim
        };
        let chosen = match aim < run.start {
            true => {
                let passed = (aim.saturating_sub(margin).max(self.free.start)..run.start).rev();
                self.weigh(&run, lifted, passed, -1.0, temperature, stream)
            }
            false => {
                let passed = run.end..(aim + margin + 1).min(self.free.end);
                self.weigh(&run, lifted, passed, 1.0, temperature, stream)
            }
        };
        self.linked.drain(..).for_each(|slot| self.to_run[slot] = [0.0; 2]);
        (chosen.to != run.start || chosen.reverses).then_some(chosen)
    }

    /// Mostly one item. A longer run is stretched to the weakest cuts nearby.
    fn choose_run(&mut self, centre: usize, stream: &mut Stream) -> Range<usize> {
        let m = self.slot.len();
        if stream.unit() < SINGLES {
            return centre..centre + 1;
        }
        let reach = (stream.unit().max(1e-9).powf(-RUN_TAIL) * 2.0).min(m as f64 / 2.0) as usize;
        let weakest = |changes: &mut dyn Iterator<Item = f64>| {
            let (mut cut, mut best) = (0.0, (f64::INFINITY, 0));
            for (count, change) in changes.enumerate() {
                cut += change;
                best = if cut <= best.0 { (cut, count + 1) } else { best };
            }
            best.1
        };
        let (left, right) = stream.two_below(reach, reach);
        self.work += 3.0 * (left + right) as f64 + 60.0;
        let (before, after) = self.pull[self.free.clone()].split_at(centre - self.free.start);
        let before = weakest(&mut before.iter().rev().take(left).map(|pull| -pull));
        centre - before..centre + weakest(&mut after.iter().copied().take(right + 1))
    }

    /// Fills `to_run`.
    fn gather_links(&mut self, run: &Range<usize>) -> Lifted {
        let length = self.occupant[run.clone()].iter().map(|&x| self.items.length(x)).sum();
        let (mut lifted, mut behind) = (Lifted { length, pull: 0.0, reversal: 0.0 }, 0.0);
        for &item in &self.occupant[run.clone()] {
            // Twice the way from the run's middle, which is how far a reversal takes it.
            let arm = 2.0 * behind + self.items.length(item) - length;
            behind += self.items.length(item);
            let links = self.items.links().row(item as usize);
            self.work += 10.0 + 8.0 * links.size_hint().0 as f64;
            for (other, link) in links.map(|(other, link)| (self.slot[other] as usize, link)) {
                if !run.contains(&other) {
                    let side = if other < run.start { -link } else { link };
                    lifted.pull += side;
                    lifted.reversal += side * arm;
                    let [total, moment] = self.to_run[other];
                    self.to_run[other] = [total + link, moment + link * arm];
                    self.linked.push(other);
                }
            }
        }
        lifted
    }

    /// Draws a place for the run, from where it is and after each slot that it could pass.
    #[inline(always)]
    fn weigh(
        &mut self,
        run: &Range<usize>,
        Lifted { length, pull, mut reversal }: Lifted,
        passed: impl ExactSizeIterator<Item = usize>,
        direction: f64,
        temperature: f64,
        stream: &mut Stream,
    ) -> Move {
        self.work += 200.0 + 6.0 * passed.len() as f64;
        let (draws, first_draw) = (&*GUMBELS, stream.below(DRAWS));
        // A coin decides ties between the two ways round.
        let bias = temperature * (draws[stream.below(DRAWS)] - draws[stream.below(DRAWS)]) - 1e-9;
        let score = |delta: f64, reversal: f64, steps: usize| {
            let luck = temperature * draws[(first_draw + steps) % DRAWS];
            delta + if reversal < bias { reversal - bias } else { 0.0 } - luck
        };
        let (mut delta, mut forward_pull) = (0.0, direction * pull);
        let mut best = (score(0.0, reversal, 0), 0, 0.0, reversal);
        for (steps, slot) in (1..).zip(passed) {
            let [link, moment] = self.to_run[slot];
            let own = length * (direction * self.pull[slot] + link) + direction * moment;
            delta += own + self.items.length(self.occupant[slot]) * (link - forward_pull);
            forward_pull -= 2.0 * link;
            reversal -= 2.0 * direction * moment;
            let next = score(delta, reversal, steps);
            if next <= best.0 {
                best = (next, steps, delta, reversal);
            }
        }
        let (_, steps, delta, reversal) = best;
        let to = if direction < 0.0 { run.start - steps } else { run.start + steps };
        let reverses = run.len() > 1 && reversal < bias;
        Move {
            run: run.clone(),
            to,
            reverses,
            delta: delta + if reverses { reversal } else { 0.0 },
        }
    }

    pub fn make(&mut self, change: &Move) {
        // Only links of the run change sides.
        for own in change.run.clone() {
            for (other, link) in self.items.links().row(self.occupant[own] as usize) {
                let other = self.slot[other] as usize;
                if (other > own) != (change.new_slot(other) > change.new_slot(own)) {
                    let turned = if other > own { -2.0 * link } else { 2.0 * link };
                    self.pull[own] += turned;
                    self.pull[other] -= if change.run.contains(&other) { 0.0 } else { turned };
                }
                self.work += 10.0;
            }
        }
        change.applied(&mut self.occupant);
        change.applied(&mut self.pull);
        change.span().for_each(|slot| self.slot[self.occupant[slot] as usize] = slot as u32);
        self.work += 100.0 + 3.0 * change.span().len() as f64;
    }

    /// Moves the occupant of a free slot to a place drawn from those within `reach` on either side,
    /// and returns the change in cost. `links` are its links to every item. Only the slots passed
    /// are looked at, which on dense links is far less than [`Self::propose`] needs.
    #[inline(always)]
    pub fn slide(
        &mut self,
        from: usize,
        links: &[f64],
        reach: usize,
        temperature: f64,
        stream: &mut Stream,
    ) -> f64 {
        let (item, draws, first_draw) = (self.occupant[from], &*GUMBELS, stream.below(DRAWS));
        let before = from.saturating_sub(reach).max(self.free.start)..from;
        let after = from + 1..self.free.end.min(from + 1 + reach);
        let length = self.items.length(item);
        // A score carries its slot in its lowest bits, so that finding the least takes no branch.
        let score = |delta: f64, slot: usize| {
            let score = delta - temperature * draws[(first_draw + slot) % DRAWS];
            f64::from_bits(score.to_bits() & !SLOT_BITS | slot as u64)
        };
        let mut best = score(0.0, from);
        let mut pass = |sums, (slot, (&other, &pull)): (usize, (&u32, &f64)), direction: f64| {
            let sums = self.passing(length, links, other, direction * pull, sums);
            let next = score(sums[0], slot);
            best = if next < best { next } else { best };
            sums
        };
        let side = |slots: &Range<usize>| {
            slots.clone().zip(self.occupant[slots.clone()].iter().zip(&self.pull[slots.clone()]))
        };
        side(&before).rev().fold([0.0, -self.pull[from]], |sums, x| pass(sums, x, -1.0));
        side(&after).fold([0.0, self.pull[from]], |sums, x| pass(sums, x, 1.0));
        self.work += (100 + 5 * (before.len() + after.len())) as f64;
        self.shift(from, (best.to_bits() & SLOT_BITS) as usize, links)
    }

    /// The delta so far and the pull ahead of an item of this length, once it has passed another.
    #[inline(always)]
    fn passing(
        &self,
        length: f64,
        links: &[f64],
        other: u32,
        pull: f64,
        [delta, forward_pull]: [f64; 2],
    ) -> [f64; 2] {
        let link = links[other as usize];
        let change = length * (pull + link) + self.items.length(other) * (link - forward_pull);
        [delta + change, forward_pull - 2.0 * link]
    }

    /// Moves one item, which has these links, and returns the change in cost.
    #[inline(always)]
    pub fn shift(&mut self, from: usize, to: usize, links: &[f64]) -> f64 {
        let item = self.occupant[from];
        let length = self.items.length(item);
        let (step, direction) = if to < from { (-1, -1.0) } else { (1, 1.0) };
        let (mut at, mut sums) = (from, [0.0, direction * self.pull[from]]);
        while at != to {
            let next = at.wrapping_add_signed(step);
            let (other, pull) = (self.occupant[next], self.pull[next]);
            sums = self.passing(length, links, other, direction * pull, sums);
            self.pull[at] = pull + 2.0 * direction * links[other as usize];
            (self.occupant[at], self.slot[other as usize], at) = (other, at as u32, next);
        }
        (self.occupant[to], self.slot[item as usize]) = (item, to as u32);
        self.pull[to] = direction * sums[1];
        self.work += (50 + 6 * to.abs_diff(from)) as f64;
        sums[0]
    }
}

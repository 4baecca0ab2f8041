//! Items side by side on a line, with insertion moves: a run of neighbours is taken out and put
//! back elsewhere, in either direction. Swaps could do the same only by way of worse orders.
//!
//! Each item that the run passes changes the cost by a few known sums, so every place on the way is
//! evaluated in constant time.

use std::ops::Range;
use std::sync::LazyLock;

use super::order::inverse;
use super::random::Stream;
use super::sparse::Sparse;

const DRAWS: usize = 1024;
/// The mask of the bits that hold a slot's number. It limits the number of slots.
pub const SLOT_BITS: u64 = 0xFFFF;
/// The share of moves that take one item alone.
const SINGLE_CHANCE: f64 = 0.5;
/// The higher this power, the more often a run is long.
const RUN_LENGTH_POWER: f64 = 1.5;

/// Shuffled quantiles of the Gumbel distribution. The place with the least value of cost -
/// temperature × quantile is a draw from the Boltzmann distribution (the Gumbel-max trick).
pub static GUMBELS: LazyLock<[f64; DRAWS]> = LazyLock::new(|| {
    let mut values = std::array::from_fn(|k| -(-((k as f64 + 0.5) / DRAWS as f64).ln()).ln());
    Stream::new(0, 0).shuffle(&mut values);
    values
});

/// A move of the slots `run`, so that they begin at slot `to`.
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

    fn apply<V>(&self, items: &mut [V]) {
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

/// Sums over the run that is being moved.
struct RunSums {
    length: f64,
    /// The run's links to the right, less those to the left.
    net_flow: f64,
    /// The delta of reversing the run where it stands.
    reversal: f64,
}

/// An order of items, which costs the sum of each link times the distance between its centres.
pub struct Line<'a> {
    /// The symmetric matrix of links, which are the flows of both directions together.
    links: &'a Sparse<f64>,
    lengths: &'a [f64],
    pub occupant: Vec<u32>,
    pub slot: Vec<u32>,
    /// The slots whose occupants may move.
    pub free: Range<usize>,
    /// For each slot, the net flow of its occupant: its links to the right less those to the left.
    pub net_flow: Vec<f64>,
    /// For each slot, its links to the run being moved, and their moment about the run's middle.
    to_run: Vec<[f64; 2]>,
    linked: Vec<usize>,
    /// Estimated cycles so far.
    pub work: f64,
}

impl<'a> Line<'a> {
    pub fn new(
        links: &'a Sparse<f64>,
        lengths: &'a [f64],
        occupant: Vec<u32>,
        free: Range<usize>,
    ) -> Self {
        let slot = inverse(&occupant);
        let net_flow_at = |(at, &item): (usize, &u32)| {
            let links = links.row(item as usize);
            links.map(|(other, link)| if slot[other] as usize > at { link } else { -link }).sum()
        };
        let net_flow = occupant.iter().enumerate().map(net_flow_at).collect();
        let (work, to_run) = (5.0 * links.values().len() as f64, vec![[0.0; 2]; slot.len()]);
        Self { links, lengths, occupant, slot, free, net_flow, to_run, linked: Vec::new(), work }
    }

    #[inline(always)]
    fn length(&self, item: u32) -> f64 {
        self.lengths[item as usize]
    }

    /// The cost of the order, for debug assertions. It also checks the tables against the order.
    pub fn checked_cost(&self) -> f64 {
        let fresh = Self::new(self.links, self.lengths, self.occupant.clone(), self.free.clone());
        let scale: f64 = self.links.values().iter().map(|link| link.abs()).sum();
        let (mut start, mut cost) = (0.0, 0.0);
        for ((&item, net_flow), kept) in
            self.occupant.iter().zip(fresh.net_flow).zip(&self.net_flow)
        {
            debug_assert!((net_flow - kept).abs() <= 1e-9 * scale && fresh.slot == self.slot);
            cost -= net_flow * (start + self.length(item) / 2.0);
            start += self.length(item);
        }
        cost
    }

    /// Draws a move for a run around this free slot. Returns `None` if the run stays as it is.
    pub fn propose(
        &mut self,
        centre: usize,
        temperature: f64,
        stream: &mut Stream,
    ) -> Option<Move> {
        let run = self.choose_run(centre, stream);
        let sums = self.gather_links(&run);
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
                self.draw_place(&run, sums, passed, -1.0, temperature, stream)
            }
            false => {
                let passed = run.end..(aim + margin + 1).min(self.free.end);
                self.draw_place(&run, sums, passed, 1.0, temperature, stream)
            }
        };
        self.linked.drain(..).for_each(|slot| self.to_run[slot] = [0.0; 2]);
        (chosen.to != run.start || chosen.reverses).then_some(chosen)
    }

    /// Draws one item, or a longer run that ends at the cuts nearby that the least flow crosses.
    fn choose_run(&mut self, centre: usize, stream: &mut Stream) -> Range<usize> {
        let m = self.slot.len();
        if stream.unit() < SINGLE_CHANCE {
            return centre..centre + 1;
        }
        let reach =
            (stream.unit().max(1e-9).powf(-RUN_LENGTH_POWER) * 2.0).min(m as f64 / 2.0) as usize;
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
        let (before, after) = self.net_flow[self.free.clone()].split_at(centre - self.free.start);
        let before = weakest(&mut before.iter().rev().take(left).map(|net_flow| -net_flow));
        centre - before..centre + weakest(&mut after.iter().copied().take(right + 1))
    }

    /// Fills `to_run`.
    fn gather_links(&mut self, run: &Range<usize>) -> RunSums {
        let length = self.occupant[run.clone()].iter().map(|&x| self.length(x)).sum();
        let (mut sums, mut behind) = (RunSums { length, net_flow: 0.0, reversal: 0.0 }, 0.0);
        for &item in &self.occupant[run.clone()] {
            // A reversal moves the item by twice its distance from the run's middle.
            let arm = 2.0 * behind + self.length(item) - length;
            behind += self.length(item);
            let links = self.links.row(item as usize);
            self.work += 10.0 + 8.0 * links.size_hint().0 as f64;
            for (other, link) in links.map(|(other, link)| (self.slot[other] as usize, link)) {
                if !run.contains(&other) {
                    let side = if other < run.start { -link } else { link };
                    sums.net_flow += side;
                    sums.reversal += side * arm;
                    let [total, moment] = self.to_run[other];
                    self.to_run[other] = [total + link, moment + link * arm];
                    self.linked.push(other);
                }
            }
        }
        sums
    }

    /// Draws a place for the run from its own and those beyond each of the `passed` slots.
    #[inline(always)]
    fn draw_place(
        &mut self,
        run: &Range<usize>,
        RunSums { length, net_flow, mut reversal }: RunSums,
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
            let noise = temperature * draws[(first_draw + steps) % DRAWS];
            delta + if reversal < bias { reversal - bias } else { 0.0 } - noise
        };
        let (mut delta, mut ahead) = (0.0, direction * net_flow);
        let mut best = (score(0.0, reversal, 0), 0, 0.0, reversal);
        for (steps, slot) in (1..).zip(passed) {
            let [link, moment] = self.to_run[slot];
            let own = length * (direction * self.net_flow[slot] + link) + direction * moment;
            delta += own + self.length(self.occupant[slot]) * (link - ahead);
            ahead -= 2.0 * link;
            reversal -= 2.0 * direction * moment;
            let next = score(delta, reversal, steps);
            if next <= best.0 {
                best = (next, steps, delta, reversal);
            }
        }
        let (_, steps, delta, reversal) = best;
        let to = if direction < 0.0 { run.start - steps } else { run.start + steps };
        let reverses = run.len() > 1 && reversal < bias;
        let delta = delta + if reverses { reversal } else { 0.0 };
        Move { run: run.clone(), to, reverses, delta }
    }

    pub fn make(&mut self, change: &Move) {
        // Only links of the run change sides.
        for own in change.run.clone() {
            for (other, link) in self.links.row(self.occupant[own] as usize) {
                let other = self.slot[other] as usize;
                if (other > own) != (change.new_slot(other) > change.new_slot(own)) {
                    let turned = if other > own { -2.0 * link } else { 2.0 * link };
                    self.net_flow[own] += turned;
                    self.net_flow[other] -= if change.run.contains(&other) { 0.0 } else { turned };
                }
                self.work += 10.0;
            }
        }
        change.apply(&mut self.occupant);
        change.apply(&mut self.net_flow);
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
        let length = self.length(item);
        // A score carries its slot in its lowest bits, so that finding the least takes no branch.
        let score = |delta: f64, slot: usize| {
            let score = delta - temperature * draws[(first_draw + slot) % DRAWS];
            f64::from_bits(score.to_bits() & !SLOT_BITS | slot as u64)
        };
        let mut best = score(0.0, from);
        let mut pass =
            |sums, (slot, (&other, &net_flow)): (usize, (&u32, &f64)), direction: f64| {
                let sums = self.passing(length, links, other, direction * net_flow, sums);
                let next = score(sums[0], slot);
                best = if next < best { next } else { best };
                sums
            };
        let side = |slots: &Range<usize>| {
            let entries = self.occupant[slots.clone()].iter().zip(&self.net_flow[slots.clone()]);
            slots.clone().zip(entries)
        };
        side(&before).rev().fold([0.0, -self.net_flow[from]], |sums, x| pass(sums, x, -1.0));
        side(&after).fold([0.0, self.net_flow[from]], |sums, x| pass(sums, x, 1.0));
        self.work += (100 + 5 * (before.len() + after.len())) as f64;
        self.shift(from, (best.to_bits() & SLOT_BITS) as usize, links)
    }

    /// Updates an item's delta, and its net flow in its direction of travel, as it passes `other`.
    #[inline(always)]
    fn passing(
        &self,
        length: f64,
        links: &[f64],
        other: u32,
        net_flow: f64,
        [delta, ahead]: [f64; 2],
    ) -> [f64; 2] {
        let link = links[other as usize];
        let change = length * (net_flow + link) + self.length(other) * (link - ahead);
        [delta + change, ahead - 2.0 * link]
    }

    /// Moves one item, which has these links, and returns the change in cost.
    #[inline(always)]
    pub fn shift(&mut self, from: usize, to: usize, links: &[f64]) -> f64 {
        let item = self.occupant[from];
        let length = self.length(item);
        let (step, direction) = if to < from { (-1, -1.0) } else { (1, 1.0) };
        let (mut at, mut sums) = (from, [0.0, direction * self.net_flow[from]]);
        while at != to {
            let next = at.wrapping_add_signed(step);
            let (other, net_flow) = (self.occupant[next], self.net_flow[next]);
            sums = self.passing(length, links, other, direction * net_flow, sums);
            self.net_flow[at] = net_flow + 2.0 * direction * links[other as usize];
            (self.occupant[at], self.slot[other as usize], at) = (other, at as u32, next);
        }
        (self.occupant[to], self.slot[item as usize]) = (item, to as u32);
        self.net_flow[to] = direction * sums[1];
        self.work += (50 + 6 * to.abs_diff(from)) as f64;
        sums[0]
    }
}

//! Evaluates every insertion point for sixteen facilities at once, one in each vector lane.
//!
//! The facilities then move one after another, as if the others had stood still. That error does no
//! harm while the temperature is above 0, and the anneal is several times as fast.

use super::tuning::*;
use crate::common::control::{Control, Stopped};
use crate::common::lanes::Lanes;
use crate::common::line::{GUMBELS, Line};
use crate::common::memory;
use crate::common::random::Stream;
use crate::common::sparse::Sparse;
use crate::common::strips::{Strip, WIDTH};

/// The links and lengths in single precision, for each group of sixteen facilities.
pub struct GroupInsertion {
    /// The links, indexed by group and then by the facility at their other end.
    links: Vec<Strip>,
    totals: Vec<Strip>,
    lengths: Vec<f32>,
    noise: Vec<f32>,
    /// The factors by which the links and the lengths were scaled.
    scales: [f64; 2],
}

#[inline(always)]
fn halves(floats: &[f32]) -> [Lanes; 2] {
    bytemuck::cast::<Strip, _>(*floats.first_chunk().expect("padded"))
}

impl GroupInsertion {
    pub fn of(
        sparse: &Sparse<f64>,
        lengths: &[f64],
        heaviest: f64,
        control: &Control,
    ) -> Result<Option<Self>, Stopped> {
        let count = lengths.len();
        if !GROUP_INSERTION_COUNTS.contains(&count) {
            return Ok(None);
        }
        let scales = [1.0 / heaviest, 1.0 / lengths.iter().copied().fold(0.0, f64::max)];
        let mut links: Vec<Strip> = memory::zeros(count * count.div_ceil(WIDTH), control)?;
        let mut totals = vec![[0.0; WIDTH]; count.div_ceil(WIDTH)];
        for (own, row) in sparse.rows().enumerate() {
            for (other, link) in row.map(|(other, link)| (other, (link * scales[0]) as f32)) {
                links[own / WIDTH * count + other][own % WIDTH] = link;
                totals[own / WIDTH][own % WIDTH] += link;
            }
        }
        let lengths = lengths.iter().map(|x| (x * scales[1]) as f32).chain([0.0; WIDTH]).collect();
        let noise = GUMBELS.iter().chain(&GUMBELS[..WIDTH]).map(|&x| x as f32).collect();
        Ok(Some(Self { links, totals, lengths, noise, scales }))
    }

    /// Draws a group and a slot for each member. Returns the members that move, with their slots.
    #[inline(always)]
    pub fn moves(
        &self,
        line: &Line,
        temperature: f64,
        stream: &mut Stream,
    ) -> impl Iterator<Item = (u32, usize)> + use<> {
        let (count, free) = (line.slot.len(), line.free.clone());
        let (group, mut draw) = stream.two_below(self.totals.len(), GUMBELS.len());
        let (links, first) = (&self.links[group * count..][..count], group * WIDTH);
        let mut own_slots = [-1.0; WIDTH];
        own_slots.iter_mut().zip(&line.slot[first..]).for_each(|(own, &slot)| *own = slot as f32);
        let (own, own_lengths) = (halves(&own_slots), halves(&self.lengths[first..]));
        let scaled = Lanes::splat((temperature * self.scales[0] * self.scales[1]) as f32);
        let mut forward = self.totals[group];
        for &other in &line.occupant[..free.start] {
            (0..WIDTH).for_each(|k| forward[k] -= 2.0 * links[other as usize][k]);
        }
        // Each facility begins at the first free slot, and passes all the others in turn.
        let (mut forward, mut costs, noise) =
            (halves(&forward), [Lanes::ZERO; 2], halves(&self.noise[draw..]));
        let mut least = [Lanes::ZERO - scaled * noise[0], Lanes::ZERO - scaled * noise[1]];
        let mut at = Lanes::splat(free.start as f32 - 1.0);
        let mut passed = [at; 2];
        for (&other, &net_flow) in
            line.occupant[free.clone()].iter().zip(&line.net_flow[free.clone()])
        {
            (at, draw) = (at + Lanes::splat(1.0), (draw + WIDTH + 1) % GUMBELS.len());
            let (links, noise) = (halves(&links[other as usize]), halves(&self.noise[draw..]));
            let length = Lanes::splat(self.lengths[other as usize]);
            let net_flow = Lanes::splat((net_flow * self.scales[0]) as f32);
            for half in 0..2 {
                let (link, ahead) = (links[half], own[half] - at);
                let theirs = ahead.if_positive(net_flow - link, net_flow + link);
                let change = own_lengths[half] * theirs + length * (link - forward[half]);
                costs[half] = costs[half] + ahead.abs().if_positive(change, Lanes::ZERO);
                forward[half] = forward[half] - (link + link);
                let score = costs[half] - scaled * noise[half];
                passed[half] = (least[half] - score).if_positive(at, passed[half]);
                least[half] = score.min(least[half]);
            }
        }
        let passed: Strip = bytemuck::cast(std::hint::black_box(passed));
        (0..WIDTH).filter_map(move |k| {
            let to = passed[k] + f32::from(passed[k] < own_slots[k]);
            let is_free = own_slots[k] >= 0.0 && free.contains(&(own_slots[k] as usize));
            (is_free && to != own_slots[k]).then_some(((first + k) as u32, to as usize))
        })
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn at_temperature_zero_each_goes_where_it_would_gain_most_if_it_moved_alone() {
        let (count, control, stream) = (45, &Control::new(None), &mut Stream::new(1, 1));
        let link = |cell: usize| {
            ((cell / count) * (cell % count) % 9) as f64 * f64::from(cell / count != cell % count)
        };
        let table: Vec<f64> = (0..count * count).map(link).collect();
        let links = Sparse::from_dense(count, &table, control).unwrap();
        let lengths = Vec::from_iter((0..count).map(|item| (1 + item % 8) as f64));
        let groups = GroupInsertion::of(&links, &lengths, 8.0, control).unwrap().unwrap();
        let (order, free) = (stream.permutation(count), 2..44);
        let line = || Line::new(&links, &lengths, order.clone(), free.clone());
        let moves: Vec<_> = (0..9).flat_map(|_| groups.moves(&line(), 0.0, stream)).collect();
        assert!(moves.len() > 50);
        for (item, to) in moves {
            let from = line().slot[item as usize] as usize;
            let delta = |to| line().shift(from, to, &table[item as usize * count..][..count]);
            assert!(free.contains(&from) && free.contains(&to));
            assert_eq!(delta(to), free.clone().map(delta).fold(0.0, f64::min));
        }
    }
}

//! Walking distances between the locations of a grid map, with steps along x and y only.

use std::collections::BinaryHeap;
use std::mem::take;
use std::sync::Mutex;

use super::control::Control;
use super::error::{Error, require};
use super::memory;
use super::value::{Value, lesser};
use super::workers::Workers;

/// The distance of a closed cell. No step can improve on it, so none leads there. In the result it
/// stands for "no path".
const CLOSED: f64 = -1.0;
/// A task visits about this many cells, which is enough work for a thread.
const TASK_CELLS: usize = 1 << 19;

pub struct Map {
    /// Each cell's distance before a walk begins. The map has a closed border.
    unreached: Vec<f64>,
    stride: usize,
    locations: Vec<usize>,
    /// The length of a step across, and of a step down.
    steps: [f64; 2],
}

impl Map {
    /// `marks` has the rows end to end: `.` is a location, `=` an aisle, and anything else blocked.
    /// With any aisle, a walk keeps to the aisles. Without, it may cross any location.
    pub fn new(marks: &str, width: usize, steps: [f64; 2]) -> Result<Self, Error> {
        let cells: Vec<char> = marks.chars().collect();
        require(width > 0 && cells.len().is_multiple_of(width), "a map must be a rectangle")?;
        require(steps.iter().all(|step| step.is_finite() && *step > 0.0), "bad cell size")?;
        let open = if cells.contains(&'=') { '=' } else { '.' };
        let stride = width + 1;
        let mut unreached = vec![CLOSED; (cells.len() / width + 2) * stride];
        let mut locations = Vec::new();
        for (index, &cell) in cells.iter().enumerate() {
            let at = (index / width + 1) * stride + index % width;
            if cell == open {
                unreached[at] = f64::INFINITY;
            }
            if cell == '.' {
                locations.push(at);
            }
        }
        Ok(Self { unreached, stride, locations, steps })
    }

    /// Fills in a square table, with -1 where there is no path. Locations are numbered row by row.
    pub fn distances<T: Value>(
        &self,
        table: &mut [T],
        threads: usize,
        control: &Control,
    ) -> Result<(), Error> {
        let (count, cells) = (self.locations.len(), self.unreached.len());
        require(count > 0 && table.len() == count * count, "bad table shape")?;
        let share = TASK_CELLS.div_ceil(cells);
        let threads = threads.min(count.div_ceil(share));
        let tasks = Mutex::new(
            table.chunks_mut(share * count).zip(self.locations.chunks(share)).enumerate(),
        );
        let doors: Vec<_> = self.locations.iter().map(|&at| self.doors(at)).collect();
        let work = |_| {
            let mut distances = memory::zeros(cells, control).ok()?;
            let queue = || memory::zeros(cells, control).ok();
            let mut queues = [queue()?, queue()?];
            while !control.stopped() {
                let (number, (rows, sources)) = tasks.lock().ok()?.next()?;
                for (row, &source) in rows.chunks_mut(count).zip(sources) {
                    self.walk_from(source, &mut distances, &mut queues);
                    for (entry, doors) in row.iter_mut().zip(&doors) {
                        let through = doors.iter().map(|&(cell, step)| distances[cell] + step);
                        let distance = through.fold(f64::INFINITY, lesser);
                        *entry =
                            T::from_f64(if distance < f64::INFINITY { distance } else { CLOSED });
                    }
                    row[self.locations.partition_point(|&at| at < source)] = T::ZERO;
                }
                control.advance((number * share) as f64 / count as f64);
            }
            None::<()>
        };
        Workers::new(threads, control)?.map_until(threads, work, |_| false);
        Ok(control.check()?)
    }

    /// The load from each cell to its right neighbour and to the one below, if each trip takes a
    /// shortest path. A trip is two locations and a load, and trips from one location should be
    /// adjacent. Seen from the trip's end, ties go to the left, then right, up and down.
    pub fn traffic(
        &self,
        trips: &[(usize, usize, f64)],
        control: &Control,
    ) -> Result<Vec<[f64; 2]>, Error> {
        let count = self.locations.len();
        require(trips.iter().all(|x| x.0.max(x.1) < count && x.2 > 0.0), "bad trip")?;
        let cells = self.unreached.len();
        let (mut distances, mut queues) = (vec![0.0; cells], [vec![0; cells], vec![0; cells]]);
        let (mut pending, mut loads) = (vec![0.0; cells], vec![[0.0; 2]; cells]);
        for own in trips.chunk_by(|a, b| a.0 == b.0) {
            control.check()?;
            let source = self.locations[own[0].0];
            self.walk_from(source, &mut distances, &mut queues);
            // The furthest cell goes first, so that loads which meet go on together.
            let mut waiting: BinaryHeap<(u64, usize)> = BinaryHeap::new();
            let mut arriving = own.iter().map(|trip| (self.locations[trip.1], trip.2));
            while let Some((at, load)) =
                arriving.next().or_else(|| waiting.pop().map(|x| (x.1, take(&mut pending[x.1]))))
            {
                let step = self.step_back(at, &distances).filter(|_| at != source);
                let Some((before, axis)) = step else { continue };
                loads[at.min(before)][axis] += load;
                if pending[before] == 0.0 {
                    waiting.push((distances[before].to_bits(), before));
                }
                pending[before] += load;
            }
        }
        let rows = loads[self.stride..cells - self.stride].chunks(self.stride);
        Ok(rows.flat_map(|row| &row[..self.stride - 1]).copied().collect())
    }

    /// The cell before this one on a shortest path, and the axis of that step.
    fn step_back(&self, at: usize, distances: &[f64]) -> Option<(usize, usize)> {
        let sides = [(at - 1, 0), (at + 1, 0), (at - self.stride, 1), (at + self.stride, 1)];
        let is_open = |cell: usize| self.unreached[cell] != CLOSED;
        let near =
            sides.into_iter().filter(|x| distances[x.0] >= 0.0 && (is_open(at) || is_open(x.0)));
        let distance = |(cell, axis): (usize, usize)| distances[cell] + self.steps[axis];
        near.reduce(
            |best, next| if distance(next) < (1.0 - 1e-9) * distance(best) { next } else { best },
        )
    }

    /// Dijkstra's algorithm in rounds, each of which takes the cells within a step of the nearest.
    /// A plain queue for each length of step stays nearly sorted, and replaces the heap. A cell
    /// that comes up too early only comes again, so the result is exact.
    fn walk_from(&self, source: usize, distances: &mut [f64], queues: &mut [Vec<u32>; 2]) {
        distances.copy_from_slice(&self.unreached);
        (distances[source], queues[0][0]) = (0.0, source as u32);
        let (mut heads, mut tails) = ([0, 0], [1, 0]);
        while heads != tails {
            let (ends, waiting) = (tails, tails[0] - heads[0] + tails[1] - heads[1]);
            let mut nearest = f64::INFINITY;
            for (axis, queue) in queues.iter_mut().enumerate() {
                if queue.len() <= tails[axis] + 2 * waiting {
                    queue.resize(2 * (tails[axis] + waiting) + 1, 0);
                }
                if heads[axis] < tails[axis] {
                    nearest = nearest.min(distances[queue[heads[axis]] as usize]);
                }
            }
            let reach = nearest + self.steps[0].min(self.steps[1]);
            let queues = queues.each_mut().map(Vec::as_mut_slice);
            for queue in 0..2 {
                while heads[queue] < ends[queue] {
                    let at = queues[queue][heads[queue]] as usize;
                    let distance = distances[at];
                    if distance > reach {
                        break;
                    }
                    heads[queue] += 1;
                    for (axis, offset) in [1, self.stride].into_iter().enumerate() {
                        let further = distance + self.steps[axis];
                        // This has no branches, since they would often be mispredicted.
                        for next in [at - offset, at + offset] {
                            let known = distances[next];
                            distances[next] = if further < known { further } else { known };
                            queues[axis][tails[axis]] = next as u32;
                            tails[axis] += usize::from(further < known);
                        }
                    }
                }
            }
        }
    }

    /// The cells from which a walk enters a location, and their distances from it.
    fn doors(&self, at: usize) -> [(usize, f64); 4] {
        if self.unreached[at] != CLOSED {
            return [(at, 0.0); 4];
        }
        let door = |side: usize, axis: usize| match self.unreached[side] {
            CLOSED => (side, f64::INFINITY),
            _ => (side, self.steps[axis]),
        };
        let (above, below) = (at - self.stride, at + self.stride);
        [door(at - 1, 0), door(at + 1, 0), door(above, 1), door(below, 1)]
    }
}

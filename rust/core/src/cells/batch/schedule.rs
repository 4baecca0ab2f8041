//! Cuts a batch into groups, and those into tasks, so that the threads finish together.

use std::ops::Range;

/// A task begins its group unless another task has, and then finishes some of the group's runs.
pub struct Task {
    pub group: usize,
    pub finishes: Range<usize>,
}

pub struct Schedule {
    pub groups: Vec<Range<usize>>,
    pub tasks: Vec<Task>,
}

impl Schedule {
    /// An early end wastes the runs that a group has begun. So if one may come, a group has no more
    /// runs than its thread has completed already.
    pub fn new(runs: Range<usize>, group_size: usize, threads: usize, may_end_early: bool) -> Self {
        let threads = threads.max(1);
        let most = group_size.min(runs.len().div_ceil(threads));
        let (mut groups, mut first) = (Vec::new(), runs.start);
        while first < runs.end {
            let size = if may_end_early { (first / threads).clamp(1, most) } else { most };
            groups.push(first..runs.end.min(first + size));
            first += size;
        }
        // The last groups' runs are finished singly, by whichever threads have nothing to begin.
        let is_shared = threads > 1 && most > 1 && !may_end_early;
        let whole = if is_shared { groups.len().saturating_sub(2 * threads) } else { groups.len() };
        let mut tasks = Vec::new();
        for (group, runs) in groups.iter().enumerate() {
            tasks.push(Task { group, finishes: if group < whole { runs.clone() } else { 0..0 } });
        }
        for (group, runs) in groups.iter().enumerate().skip(whole) {
            tasks.extend(runs.clone().map(|run| Task { group, finishes: run..run + 1 }));
        }
        Self { groups, tasks }
    }
}

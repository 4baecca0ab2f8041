//! Annealing for rows whose current layout has gaps.
//!
//! A facility that stays keeps its place, and so the gaps between those that stay remain. One that
//! moves stands next to a neighbour, or at the start of its row. A state is therefore each row's
//! order and an anchor for each facility, from which the places follow.

use super::problem::{Layout, Problem, joined};
use super::tuning::*;
use crate::common::control::Control;
use crate::common::error::{Error, require};
use crate::common::order::sorted_by;
use crate::common::random::Stream;
use crate::common::value::is_close;
use crate::common::workers::Workers;
use crate::search::cooling::{Cooling, metropolis};
use crate::search::outcome::Outcome;
use crate::search::settings::Settings;
use crate::search::state::SearchState;

#[derive(Clone, Copy, PartialEq)]
enum Anchor {
    /// The facility stays at home, unless those before it are in the way.
    Home,
    /// The facility touches the one before it.
    Left,
    /// The facility and those after it are pushed against the next facility that stays.
    Right,
}

#[derive(Clone)]
struct State {
    rows: Layout,
    anchors: Vec<Anchor>,
    /// Each facility's row and centre.
    places: Vec<(usize, f64)>,
}

/// `packed` is a layout without gaps that keeps to the rules, and the result is no worse. The
/// outcome's layout is the rows as [`joined`] gives them, followed by the start of each entry.
pub fn solve(
    problem: &Problem,
    packed: &Layout,
    is_brief: bool,
    settings: Settings<f64>,
    control: &Control,
) -> Result<Outcome<f64, f64>, Error> {
    require(!problem.homes.is_empty(), "there is no current layout")?;
    let mut current: Layout = vec![vec![]; problem.rows];
    let order = sorted_by(0..problem.count(), |x| problem.homes[x].centre);
    order.into_iter().for_each(|x| current[problem.homes[x].row].push(x as u32));
    let current = State::new(problem, current, Anchor::Home);
    let starts = [current, State::new(problem, packed.clone(), Anchor::Left)];

    let cost_of =
        |state: &State| problem.rules.hold_in(&state.rows).then(|| problem.cost_at(&state.places));
    let (start_cost, count) = (problem.cost_at(&starts[1].places), problem.count() as f64);
    let cycles = (RELAYOUT_ROUNDS * ROUND) as f64 * RELAYOUT_EFFORT * count;
    let mut search = SearchState::new((start_cost, &starts[1..]), cycles, settings, control);
    let offer = |search: &mut SearchState<f64, State>, state: State, work: f64| {
        search.count_search(work);
        if let Some(cost) = cost_of(&state) {
            search.offer(cost, &[state], control.seconds());
        }
    };
    let (workers, mut stream) =
        (Workers::new(settings.threads, control)?, Stream::new(settings.seed, 1));
    let (width, effort) = if is_brief {
        (1, RELAYOUT_EFFORT / BRIEF_RELAYOUT_RANGE.powf(stream.unit()))
    } else {
        offer(&mut search, starts[0].clone(), 0.0);
        (search.budget.parallel_tasks(ROUND), RELAYOUT_EFFORT)
    };
    for round in 0..if is_brief { 1 } else { usize::MAX } {
        if !search.may_continue() {
            break;
        }
        let streams: Vec<Stream> = (0..width).map(|_| stream.fork()).collect();
        let annealed = search.run_tasks(&workers, width, |index| {
            let (stream, best) = (&mut streams[index].clone(), &search.incumbent.layout[0]);
            let start = [&starts[1], &starts[0], best, &starts[0]][(index + width * round) % 4];
            let cooling =
                Cooling::new(stream.between(RELAYOUT_TEMPERATURE), effort * count, control);
            let state = anneal(problem, start.clone(), cooling, stream);
            let cost = cost_of(&state);
            Ok((state, cost))
        });
        annealed.into_iter().for_each(|state| offer(&mut search, state, effort * count));
    }
    let reason = search.stop_reason(!control.stopped());
    Ok(search.finish(start_cost, reason, |best| best[0].encoded(problem))?)
}

/// Returns the best state seen. A state that breaks fewer rules is always the better one.
fn anneal(problem: &Problem, mut state: State, cooling: Cooling, stream: &mut Stream) -> State {
    let temperatures = problem.row_temperatures();
    let (mut best, mut trial) = (state.clone(), state.clone());
    let (mut work, mut above_best, mut broken) = (0.0, 0.0, problem.rules.broken_in(&state.rows));
    let mut shifted = vec![];
    while let Some(relative) = cooling.relative_temperature(work) {
        let (temperature, end) = (temperatures.at(relative), work + EXCHANGE_STEP_CYCLES);
        while work < end {
            let rows = trial.change(problem, stream);
            let rows = &rows[..1 + usize::from(rows[0] != rows[1])];
            shifted.clear();
            for &row in rows {
                trial.place(problem, row);
                let members = trial.rows[row].iter().map(|&x| x as usize);
                shifted.extend(members.filter(|&x| trial.places[x] != state.places[x]));
                work += (150 + 25 * trial.rows[row].len()) as f64;
            }
            let (delta, links) = cost_change(problem, &state, &trial, &shifted);
            let expected = || problem.cost_at(&state.places) + delta;
            debug_assert!(is_close(expected(), trial.fresh_cost(problem), 1e-9));
            work += 8.0 * links as f64;
            let now_broken = problem.rules.broken_in(&trial.rows);
            let is_accepted =
                (now_broken, delta) <= (broken, temperature * f64::from(metropolis(stream)));
            if !is_accepted {
                trial.copy_rows(&state, rows);
                continue;
            }
            if above_best == 0.0 && delta > 0.0 {
                best.clone_from(&state);
            }
            above_best = if now_broken < broken { 0.0 } else { (above_best + delta).max(0.0) };
            broken = now_broken;
            state.copy_rows(&trial, rows);
        }
    }
    if above_best == 0.0 { state } else { best }
}

/// The delta between two states that differ only in `shifted`, and the number of links visited.
fn cost_change(problem: &Problem, from: &State, to: &State, shifted: &[usize]) -> (f64, usize) {
    let (mut delta, mut count) = (0.0, 0);
    for &facility in shifted {
        let (old, new) = (from.places[facility], to.places[facility]);
        let move_cost = |(row, centre)| problem.move_cost(facility as u32, row, centre);
        delta += move_cost(new) - move_cost(old);
        for (other, link) in problem.links.row(facility) {
            let (other_old, other_new) = (from.places[other], to.places[other]);
            // A link between two that have shifted is met from both ends.
            let share = if other_old == other_new { 1.0 } else { 0.5 };
            delta += share
                * link
                * (problem.distance(new, other_new) - problem.distance(old, other_old));
            count += 1;
        }
    }
    (delta, count)
}

impl State {
    fn new(problem: &Problem, rows: Layout, anchor: Anchor) -> Self {
        let count = problem.count();
        let mut state = Self { rows, anchors: vec![anchor; count], places: vec![(0, 0.0); count] };
        (0..problem.rows).for_each(|row| state.place(problem, row));
        state
    }

    /// The cost with every place worked out afresh.
    fn fresh_cost(&self, problem: &Problem) -> f64 {
        let mut fresh = self.clone();
        (0..problem.rows).for_each(|row| fresh.place(problem, row));
        problem.cost_at(&fresh.places)
    }

    /// The layout in the form that [`solve`] returns.
    fn encoded(&self, problem: &Problem) -> Vec<f64> {
        let list = joined(&self.rows);
        let start = |&x: &i32| {
            usize::try_from(x).map_or(0.0, |x| self.places[x].1 - problem.lengths[x] / 2.0)
        };
        list.iter().map(|&x| f64::from(x)).chain(list.iter().map(start)).collect()
    }

    fn copy_rows(&mut self, other: &Self, rows: &[usize]) {
        for &row in rows {
            self.rows[row].clone_from(&other.rows[row]);
            for facility in other.rows[row].iter().map(|&x| x as usize) {
                self.anchors[facility] = other.anchors[facility];
                self.places[facility] = other.places[facility];
            }
        }
    }

    /// Works out the places of one row.
    fn place(&mut self, problem: &Problem, row: usize) {
        let facilities = &self.rows[row];
        let (mut end, mut first_right) = (problem.origin, None);
        // The centre of the facility just before, if it stays. Two that stay need no clearance.
        let mut staying = None;
        for (slot, facility) in facilities.iter().map(|&x| x as usize).enumerate() {
            let (home, half) = (problem.homes[facility], problem.lengths[facility] / 2.0);
            let room = home.centre - half - end;
            let stays = self.anchors[facility] == Anchor::Home
                && home.row == row
                && (room >= -problem.same_place || staying.is_some_and(|x| x < home.centre));
            if stays {
                for &other in &facilities[first_right.take().unwrap_or(slot)..slot] {
                    self.places[other as usize].1 += room;
                }
            } else if self.anchors[facility] == Anchor::Right {
                first_right = first_right.or(Some(slot));
            }
            let centre = if stays { home.centre } else { end + half };
            (self.places[facility], end) = ((row, centre), centre + half);
            staying = stays.then_some(centre);
        }
    }

    /// Makes one random change to the orders or the anchors, and returns the rows that it touched.
    fn change(&mut self, problem: &Problem, stream: &mut Stream) -> [usize; 2] {
        let (facility, kind) = stream.two_below(problem.count(), 8);
        let (row, slot) = self.slot_of(facility);
        let any_side = |stream: &mut Stream| [Anchor::Left, Anchor::Right][stream.below(2)];
        let links = || problem.links.row(facility).map(|link| link.0);
        let linked = links().nth(stream.below(2 * links().count() + 1));
        let partner = linked.unwrap_or(stream.below(problem.count()));
        let (other_row, other_slot) = self.slot_of(partner);
        let (to_row, to_slot) = match kind {
            0 => {
                self.anchors[facility] = any_side(stream);
                return [row; 2];
            }
            1 => {
                (self.rows[row][slot], self.rows[other_row][other_slot]) =
                    (partner as u32, facility as u32);
                (self.anchors[facility], self.anchors[partner]) =
                    (any_side(stream), any_side(stream));
                return [row, other_row];
            }
            2 if row == other_row => {
                let run = &mut self.rows[row][slot.min(other_slot)..=slot.max(other_slot)];
                run.reverse();
                let anchor = any_side(stream);
                run.iter().for_each(|&x| self.anchors[x as usize] = anchor);
                return [row; 2];
            }
            2 | 3 => (other_row, other_slot + stream.below(2)),
            4 | 5 => {
                let home = problem.homes[facility];
                let is_before = |&&x: &&u32| self.places[x as usize].1 < home.centre;
                (home.row, self.rows[home.row].iter().take_while(is_before).count())
            }
            _ => {
                let to_row = stream.below(problem.rows);
                (to_row, stream.below(self.rows[to_row].len() + 1))
            }
        };
        // A run of neighbours may go together, since heavy flows among them hold each one back.
        let is_going_home = matches!(kind, 4 | 5);
        let length = if is_going_home || stream.below(3) > 0 { 1 } else { 2 + stream.below(3) };
        let end = self.rows[row].len().min(slot + length);
        let run: Vec<u32> = self.rows[row].drain(slot..end).collect();
        let anchor = if is_going_home { Anchor::Home } else { any_side(stream) };
        run.iter().for_each(|&x| self.anchors[x as usize] = anchor);
        let gone_before = if to_row == row { to_slot.clamp(slot, end) - slot } else { 0 };
        let at = to_slot - gone_before;
        self.rows[to_row].splice(at..at, run);
        [row, to_row]
    }

    fn slot_of(&self, facility: usize) -> (usize, usize) {
        let row = self.places[facility].0;
        (row, self.rows[row].iter().take_while(|&&x| x as usize != facility).count())
    }
}

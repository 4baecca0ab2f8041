//! The paper's rules for assigning the points of a scatter plot to cells.

use crate::cells::kernels::{nearest_at_each_angle, nearest_empty_cells};
use crate::cells::layout::Layout;
use crate::common::control::{Control, Stopped};
use crate::common::linear_assignment::LinearAssignment;
use crate::common::points::{Point, extent, left_to_right, rotated, sort_along};
use crate::common::value::Value;

#[derive(Clone, Copy, Debug, PartialEq)]
pub enum Assignment {
    /// Each object in turn takes the nearest empty cell.
    Nearest,
    /// As `Nearest`, but the objects choose in the order of their x.
    LeftToRight,
    /// The cells that `LeftToRight` takes are filled column by column, as in the paper's Fig. 4.
    ByColumns,
    /// The least total of squared distances.
    Optimal,
}

impl Assignment {
    /// Stretches the plot over the cells' bounding box and gives each point a cell.
    pub fn layout(
        self,
        plot: &[Point],
        cells: &[Point],
        control: &Control,
    ) -> Result<Layout, Stopped> {
        match self {
            Self::Nearest => nearest_empty_cells(&stretched(plot, cells), cells, control),
            Self::LeftToRight => {
                let order = left_to_right(plot);
                let sorted: Vec<Point> = order.iter().map(|&object| plot[object]).collect();
                let taken = Self::Nearest.layout(&sorted, cells, control)?;
                let mut layout = vec![0; plot.len()];
                order.into_iter().zip(taken).for_each(|(object, at)| layout[object] = at);
                Ok(layout)
            }
            Self::ByColumns => {
                let taken = match plot.len() == cells.len() {
                    true => (0..cells.len() as u32).collect(),
                    false => Self::LeftToRight.layout(plot, cells, control)?,
                };
                Ok(by_columns(plot, cells, &taken))
            }
            Self::Optimal => {
                let plot = stretched(plot, cells);
                let cost = |object: usize, cell: usize| squared_distance(plot[object], cells[cell]);
                let solved = LinearAssignment::solved(plot.len(), cells.len(), cost, control)?;
                Ok(solved.column_of.into_iter().map(|at| at as u32).collect())
            }
        }
    }

    /// RotLinks: assigns the plot at each of `angles` evenly spaced rotations, and returns the
    /// first of the cheapest layouts. `finish` repairs a layout and gives its cost.
    pub fn best_rotation<T: Value>(
        self,
        plot: &[Point],
        cells: &[Point],
        angles: usize,
        mut finish: impl FnMut(&mut Layout) -> T,
        control: &Control,
    ) -> Result<Layout, Stopped> {
        let mut best: Option<(T, Layout)> = None;
        let degrees: Vec<f64> = (0..angles).map(|k| 360.0 * k as f64 / angles as f64).collect();
        let is_greedy = matches!(self, Self::Nearest | Self::LeftToRight);
        let together = if is_greedy { control.level.float_lanes() } else { 1 };
        for degrees in degrees.chunks(together) {
            let layouts = match *degrees {
                [degrees] => vec![self.layout(&rotated(plot, degrees), cells, control)?],
                _ => {
                    let is_left_to_right = self == Self::LeftToRight;
                    nearest_at_each_angle(plot, cells, degrees, is_left_to_right, control)?
                }
            };
            for mut layout in layouts {
                control.check()?;
                let cost = finish(&mut layout);
                if best.as_ref().is_none_or(|best| cost < best.0) {
                    best = Some((cost, layout));
                }
            }
        }
        best.map(|best| best.1).ok_or(Stopped)
    }
}

/// The leftmost points go to the first column of the `taken` cells, in the order of their y; the
/// next ones to the second, and so on.
fn by_columns(plot: &[Point], cells: &[Point], taken: &[u32]) -> Layout {
    let mut taken: Vec<usize> = taken.iter().map(|&at| at as usize).collect();
    taken.sort_unstable();
    sort_along(0, &mut taken, cells);
    let (left, right) = extent(cells.iter().copied(), 0);
    let is_one_column = |&a: &usize, &b: &usize| cells[b][0] - cells[a][0] <= 1e-9 * (right - left);
    let (mut order, mut layout) = (left_to_right(plot).into_iter(), vec![0; plot.len()]);
    for column in taken.chunk_by_mut(is_one_column) {
        let mut objects: Vec<usize> = order.by_ref().take(column.len()).collect();
        sort_along(1, column, cells);
        sort_along(1, &mut objects, plot);
        objects.into_iter().zip(column).for_each(|(object, at)| layout[object] = *at as u32);
    }
    layout
}

fn squared_distance(a: Point, b: Point) -> f64 {
    (a[0] - b[0]) * (a[0] - b[0]) + (a[1] - b[1]) * (a[1] - b[1])
}

fn stretched(plot: &[Point], cells: &[Point]) -> Vec<Point> {
    let boxes = [0, 1]
        .map(|axis| (extent(plot.iter().copied(), axis), extent(cells.iter().copied(), axis)));
    let fit = |x: f64, ((low, high), (first, last)): ((f64, f64), (f64, f64))| {
        let share = if high > low { (x - low) / (high - low) } else { 0.5 };
        first + share * (last - first)
    };
    plot.iter().map(|point| [fit(point[0], boxes[0]), fit(point[1], boxes[1])]).collect()
}

//! The paper's ways from a scatter plot to a layout.

use crate::cells::kernels::nearest_empty_cells;
use crate::cells::layout::Layout;
use crate::common::control::{Control, Stopped};
use crate::common::linear_assignment;
use crate::common::points::{Point, extent, rotated};
use crate::common::simd::Level;
use crate::common::value::Value;

#[derive(Clone, Copy, Debug, PartialEq)]
pub enum Assignment {
    /// Each object in turn takes the nearest empty cell.
    Nearest,
    /// The least total of squared distances.
    Optimal,
}

impl Assignment {
    /// Stretches the plot over the cells' bounding box and gives each point a cell.
    pub fn layout(
        self,
        plot: &[Point],
        cells: &[Point],
        level: Level,
        control: &Control,
    ) -> Result<Layout, Stopped> {
        let plot = stretched(plot, cells);
        match self {
            Self::Nearest => nearest_empty_cells(&plot, cells, level, control),
            Self::Optimal => {
                let cost = |object: usize, cell: usize| squared_distance(plot[object], cells[cell]);
                linear_assignment::solve(plot.len(), cells.len(), cost, control)
            }
        }
    }

    /// RotLinks: the layout at each of `angles` evenly spaced turns; the first cheapest wins.
    pub fn best_rotation<T: Value>(
        self,
        plot: &[Point],
        cells: &[Point],
        angles: usize,
        mut finish: impl FnMut(&mut Layout) -> T,
        level: Level,
        control: &Control,
    ) -> Result<Layout, Stopped> {
        let mut best: Option<(T, Layout)> = None;
        for turn in 0..angles {
            control.check()?;
            let degrees = 360.0 * turn as f64 / angles as f64;
            let mut layout = self.layout(&rotated(plot, degrees), cells, level, control)?;
            let cost = finish(&mut layout);
            if best.as_ref().is_none_or(|best| cost < best.0) {
                best = Some((cost, layout));
            }
        }
        best.map(|best| best.1).ok_or(Stopped)
    }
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

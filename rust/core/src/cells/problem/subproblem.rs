//! Subproblems: some facilities on some locations, while all other facilities stay where they are.

use super::axes::Axes;
use super::definition::Problem;
use crate::common::control::{Control, Stopped};
use crate::common::memory;
use crate::common::sparse::Sparse;
use crate::common::value::Value;

const ABSENT: usize = usize::MAX;

impl<T: Value> Problem<T> {
    /// Makes a subproblem. `pin_of` gives the location of each facility that stays, and the flows
    /// to those become placement costs. `facilities` must be in ascending order.
    pub fn subproblem(
        &self,
        facilities: &[usize],
        locations: &[usize],
        pin_of: &[Option<usize>],
        control: &Control,
    ) -> Result<Self, Stopped> {
        let mut number = vec![ABSENT; self.facilities()];
        facilities.iter().enumerate().for_each(|(new, &old)| number[old] = new);
        let links = facilities.iter().map(|&i| self.flows.row_slices(i).0.len()).sum();
        let renumbered = |&i: &usize| self.flows.row(i).map(|(j, flow)| (number[j], flow));
        let rows = facilities.iter().map(|i| renumbered(i).filter(|link| link.0 != ABSENT));
        let flows = Sparse::from_rows(rows, links, control)?;
        let axes = self.axes.as_ref().map(|axes| Axes {
            lines: locations.iter().map(|&at| axes.lines[at]).collect(),
            gaps: axes.gaps.clone(),
        });
        let part = |mask: &Vec<bool>| self.submatrix(mask, facilities, locations, control);
        Ok(Self {
            inflows: flows.transposed(control)?,
            flows,
            locations: locations.len(),
            distances: self.submatrix(&self.distances, locations, locations, control)?,
            placement: Some(self.placement_with_pins(facilities, locations, pin_of, control)?),
            allowed: self.allowed.as_ref().map(part).transpose()?,
            axes,
            ..*self
        })
    }

    fn placement_with_pins(
        &self,
        facilities: &[usize],
        locations: &[usize],
        pin_of: &[Option<usize>],
        control: &Control,
    ) -> Result<Vec<T>, Stopped> {
        let width = locations.len();
        let mut placement = match &self.placement {
            Some(costs) => self.submatrix(costs, facilities, locations, control)?,
            None => memory::zeros(facilities.len() * width, control)?,
        };
        // Each pin's row of distances is gathered once, when it is first needed.
        let (mut distances, mut first_of) = (Vec::new(), vec![ABSENT; 2 * pin_of.len()]);
        for (row, &facility) in placement.chunks_mut(width.max(1)).zip(facilities) {
            control.check()?;
            for (links, is_sent) in [(&self.flows, true), (&self.inflows, false)] {
                let is_inward = is_sent && !self.symmetric_distances;
                for (other, flow) in links.row(facility) {
                    let Some(pin) = pin_of[other] else { continue };
                    let first = &mut first_of[2 * other + usize::from(is_inward)];
                    if *first == ABSENT {
                        *first = distances.len();
                        memory::reserve(&mut distances, width, control)?;
                        distances.extend(locations.iter().map(|&at| match is_inward {
                            true => self.distance(at, pin),
                            false => self.distance(pin, at),
                        }));
                    }
                    let costs = row.iter_mut().zip(&distances[*first..]);
                    costs.for_each(|(cost, &distance)| *cost += flow * distance);
                }
            }
        }
        Ok(placement)
    }

    fn submatrix<V: Copy>(
        &self,
        matrix: &[V],
        rows: &[usize],
        columns: &[usize],
        control: &Control,
    ) -> Result<Vec<V>, Stopped> {
        let entry = |row: usize, k: usize| matrix[rows[row] * self.locations + columns[k]];
        memory::matrix([rows.len(), columns.len()], entry, control)
    }
}

//! The pairs above q, by an upper bound on their priority.
//!
//! Each color has a heap of its cells, and one more heap ranks the colors. When a color shrinks or
//! is renamed, one entry goes out of date and not one for each of its cells.

use std::cmp::Reverse;
use std::collections::BinaryHeap;

/// A cell in its color's heap. Ties go to out-edges, then to the older column.
#[derive(Debug, Clone, Copy, PartialEq, Eq, PartialOrd, Ord)]
pub(super) struct Candidate {
    /// The bits of a positive float, which sort as it does.
    pub(super) error: u64,
    pub(super) direction: Reverse<u8>,
    pub(super) column_age: Reverse<u32>,
    pub(super) cell: u32,
}

/// A color's best candidate with the color's weight applied, and then the color's age.
type Priority = (u64, Reverse<u8>, Reverse<u32>, Reverse<u32>);

#[derive(Default)]
struct Row {
    cells: BinaryHeap<Candidate>,
    weight: f64,
    age: u32,
    /// Its one valid entry in the heap of colors.
    posted: Option<Priority>,
}

impl Row {
    fn priority(&self) -> Option<Priority> {
        let best = self.cells.peek()?;
        let weighted = f64::from_bits(best.error) * self.weight;
        Some((weighted.to_bits(), best.direction, best.column_age, Reverse(self.age)))
    }
}

#[derive(Default)]
pub(super) struct Queue {
    rows: Vec<Row>,
    colors: BinaryHeap<(Priority, u32)>,
}

impl Queue {
    /// Adds a color, or lowers its weight or raises its age.
    pub(super) fn set_color(&mut self, color: u32, weight: f64, age: u32) {
        if color as usize == self.rows.len() {
            self.rows.push(Row::default());
        }
        let row = &mut self.rows[color as usize];
        (row.weight, row.age) = (weight, age);
    }

    /// The place of `color` in the order in which the colors were made.
    #[inline]
    pub(super) fn age(&self, color: u32) -> u32 {
        self.rows[color as usize].age
    }

    pub(super) fn push(&mut self, color: u32, candidate: Candidate) {
        let row = &mut self.rows[color as usize];
        row.cells.push(candidate);
        if row.priority() > row.posted {
            row.posted = row.priority();
            self.colors.extend(row.posted.map(|priority| (priority, color)));
        }
    }

    /// Removes the candidate of highest priority.
    pub(super) fn pop(&mut self) -> Option<Candidate> {
        loop {
            let &(priority, color) = self.colors.peek()?;
            let row = &mut self.rows[color as usize];
            let valid = row.posted == Some(priority);
            if valid && row.priority() == row.posted {
                return row.cells.pop();
            }
            self.colors.pop();
            if valid {
                row.posted = row.priority();
                self.colors.extend(row.posted.map(|priority| (priority, color)));
            }
        }
    }
}

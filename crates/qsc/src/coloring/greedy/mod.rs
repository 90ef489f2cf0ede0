//! Splits the color with the largest error, again and again.
//!
//! Only the smaller side of a split moves, and only its edges are read. Each pair of colors with an
//! edge between them is a cell, which keeps bounds on its degrees; the bounds are made exact when
//! the cell reaches the head of the queue. A cell that can never be above q is dropped with its
//! records: its color has one vertex, or no weight is negative and no degree is above q. Memory is
//! linear in the edges, whatever the number of colors.

mod cell;
mod cells;
mod index;
mod queue;
mod table;

use graph_core::Progress;

use self::cells::Cells;
use self::table::{DROPPED, Entry, Key, Table};
use super::classes::Classes;
use super::degrees::Degrees;
use super::goal::Goal;

/// Refines `labels`, which number the colors by age, until `goal` is met or `progress` cancelled.
pub(super) fn refine(
    degrees: &Degrees,
    mut labels: Vec<u32>,
    goal: Goal,
    progress: &Progress,
) -> Vec<u32> {
    let total = (goal.colors <= labels.len()).then_some(goal.colors as u64);
    let edges: usize = degrees.directions().map(|d| d.rows.targets().len()).sum();
    loop {
        let mut state = Greedy::new(degrees, &labels, goal, progress);
        // Cells and keys are never freed one by one. Starting afresh from the current colors
        // frees them all, and costs no more than making them did.
        let room = 2 * state.cells.footprint() + 32 * edges;
        let finished = loop {
            let count = state.classes.count();
            if count >= goal.colors || progress.report("colors", count as u64, total).is_break() {
                break true;
            }
            if state.cells.footprint() > room {
                break false;
            }
            let Some(witness) = state.cells.worst(&state.classes, &mut state.tables) else {
                break true;
            };
            state.split(witness);
        };
        labels = state.classes.labels().map(|color| state.cells.age(color)).collect();
        if finished {
            return labels;
        }
    }
}

struct Greedy<'a> {
    classes: Classes,
    /// One per direction.
    tables: Vec<Table<'a>>,
    cells: Cells<'a>,
    entries: Vec<Entry>,
    /// For each of `entries`, the color that decides which new cell it joins.
    groups: Vec<u32>,
}

impl<'a> Greedy<'a> {
    /// If `progress` is cancelled, only the colors are of use.
    fn new(degrees: &'a Degrees<'a>, labels: &[u32], goal: Goal, progress: &Progress) -> Self {
        let classes = Classes::new(labels);
        let mut state = Self {
            cells: Cells::new(degrees, goal, &classes, labels.len()),
            tables: degrees.directions().map(|d| Table::new(d, degrees.tolerance)).collect(),
            classes,
            entries: Vec::new(),
            groups: Vec::new(),
        };
        for direction in 0..state.tables.len() {
            for color in (0..state.classes.count() as u32).take_while(|_| !progress.is_cancelled())
            {
                let (table, members) = (&mut state.tables[direction], state.classes.members(color));
                if members.len() == labels.len() {
                    table.add_only_color(&mut state.entries);
                } else {
                    table.add_color(members, &mut state.entries);
                }
                state.file_column(direction, color);
            }
        }
        state
    }

    fn split(&mut self, witness: u32) {
        let cut = self.cells.cut(witness, &self.classes, &self.tables);
        let new = self.classes.split_off(cut.color, cut.smaller_side);
        self.cells.add_color(&self.classes, cut.color, new, cut.is_above);
        for direction in 0..self.tables.len() {
            self.move_rows(direction, new);
            self.move_column(direction, new);
        }
    }

    /// The records of the vertices of `new` leave for cells of that color.
    fn move_rows(&mut self, direction: usize, new: u32) {
        let table = &self.tables[direction];
        let members = self.classes.members(new);
        for (i, &v) in members.iter().enumerate() {
            table.look_ahead(members, i, |&vertex| Key { vertex, slot: 0 });
            for key in table.keys(v) {
                let (cell, degree) = table.get(key);
                if cell != DROPPED {
                    self.groups.push(self.cells.release(cell, v, degree));
                    self.entries.push(Entry { key, degree });
                }
            }
        }
        self.file(direction, |column| (new, column));
    }

    /// The edges into the vertices of `new` count toward that color.
    fn move_column(&mut self, direction: usize, new: u32) {
        let (classes, cells) = (&self.classes, &mut self.cells);
        let changed = |change| cells.change(classes, change);
        self.tables[direction].split_color(classes.members(new), &mut self.entries, changed);
        self.file_column(direction, new);
    }

    fn file_column(&mut self, direction: usize, column: u32) {
        self.groups.extend(self.entries.iter().map(|entry| self.classes.color(entry.key.vertex)));
        self.file(direction, |row| (row, column));
    }

    fn file(&mut self, direction: usize, pair: impl Fn(u32) -> (u32, u32)) {
        let table = (direction as u8, &mut self.tables[direction]);
        self.cells.create(&self.classes, table, &self.entries, &self.groups, pair);
        self.entries.clear();
        self.groups.clear();
    }
}

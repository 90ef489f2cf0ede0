//! All cells: making them, finding the worst, and cutting its color.

use std::cmp::Reverse;

use super::cell::Cell;
use super::index::{Index, absent_members};
use super::queue::{Candidate, Queue};
use super::table::{Change, DROPPED, Entry, Key, Table};
use crate::coloring::classes::Classes;
use crate::coloring::degrees::{Degrees, Extent, Sum};
use crate::coloring::goal::Goal;

/// A cell gets an index when scanning it has cost about as much as sorting it would.
const SCANS_BEFORE_INDEX: u8 = 32;
const SMALLEST_INDEXED: usize = 64;

/// How a color is to be split.
pub(super) struct Cut {
    pub(super) color: u32,
    pub(super) smaller_side: Vec<u32>,
    /// Whether the smaller side is the one above the threshold.
    pub(super) is_above: bool,
}

/// A cell in the making.
#[derive(Clone, Copy)]
struct Draft {
    extent: Extent,
    cell: u32,
}

const NO_DRAFT: Draft = Draft { extent: Extent::EMPTY, cell: DROPPED };

pub(super) struct Cells<'a> {
    degrees: &'a Degrees<'a>,
    goal: Goal,
    cells: Vec<Cell>,
    /// The keys of every cell, one cell after the other.
    arena: Vec<Key>,
    queue: Queue,
    /// Scratch: a draft per color and the colors that have one; a mark per vertex; the degrees and
    /// vertices of the cell that was last scanned.
    drafts: Vec<Draft>,
    drafted: Vec<u32>,
    marks: Vec<bool>,
    scanned: Vec<(f64, u32)>,
    /// That cell, until the next split.
    scanned_cell: Option<u32>,
}

impl<'a> Cells<'a> {
    pub(super) fn new(
        degrees: &'a Degrees<'a>,
        goal: Goal,
        classes: &Classes,
        vertices: usize,
    ) -> Self {
        let mut cells = Self {
            degrees,
            goal,
            cells: Vec::new(),
            arena: Vec::new(),
            queue: Queue::default(),
            drafts: vec![NO_DRAFT; classes.count()],
            drafted: Vec::new(),
            marks: vec![false; vertices],
            scanned: Vec::new(),
            scanned_cell: None,
        };
        (0..classes.count() as u32).for_each(|color| cells.set_color(classes, color, color));
        cells
    }

    /// The bytes held by cells and keys, in use or not.
    pub(super) fn footprint(&self) -> usize {
        size_of_val(&self.cells[..]) + size_of_val(&self.arena[..])
    }

    pub(super) fn age(&self, color: u32) -> u32 {
        self.queue.age(color)
    }

    fn set_color(&mut self, classes: &Classes, color: u32, age: u32) {
        let weight = if self.goal.size_weighting { classes.size(color) as f64 } else { 1.0 };
        self.queue.set_color(color, weight, age);
    }

    /// Takes note that `new` was split off `old`. The side above the threshold is the younger.
    pub(super) fn add_color(&mut self, classes: &Classes, old: u32, new: u32, new_is_above: bool) {
        let (above, below) = if new_is_above { (new, old) } else { (old, new) };
        self.set_color(classes, below, self.age(old));
        self.set_color(classes, above, new);
        self.drafts.push(NO_DRAFT);
        self.scanned_cell = None;
    }

    /// Whether a cell, or any cell that it may be split into, can be above q.
    fn matters(&self, extent: Extent, size: usize) -> bool {
        size > 1 && (!self.degrees.non_negative || extent.high > self.goal.q)
    }

    /// Makes one cell for each color in `groups`, of the entries beside it, for the `pair` of that
    /// color.
    pub(super) fn create(
        &mut self,
        classes: &Classes,
        (direction, table): (u8, &mut Table),
        entries: &[Entry],
        groups: &[u32],
        pair: impl Fn(u32) -> (u32, u32),
    ) {
        for (entry, &group) in entries.iter().zip(groups) {
            let extent = &mut self.drafts[group as usize].extent;
            if extent.len == 0 {
                self.drafted.push(group);
            }
            extent.add(entry.degree);
        }
        let (first, mut end) = (self.cells.len(), self.arena.len());
        for &group in &self.drafted {
            let (extent, (row, column)) = (self.drafts[group as usize].extent, pair(group));
            // A cell past the last id is left to the next round, after the errors are measured.
            if self.matters(extent, classes.size(row)) && self.cells.len() < DROPPED as usize {
                self.drafts[group as usize].cell = self.cells.len() as u32;
                self.cells.push(Cell::new((row, column), direction, end, extent));
                end += extent.len as usize;
            }
        }
        self.arena.resize(end, Key::default());
        for (i, (entry, &group)) in entries.iter().zip(groups).enumerate() {
            table.look_ahead(entries, i, |entry| entry.key);
            let id = self.drafts[group as usize].cell;
            table.set_cell(entry.key, id);
            if let Some(cell) = self.cells.get_mut(id as usize) {
                self.arena[cell.keys.end] = entry.key;
                cell.keys.end += 1;
            }
        }
        for group in self.drafted.drain(..) {
            self.drafts[group as usize] = NO_DRAFT;
        }
        (first..self.cells.len()).for_each(|id| self.enqueue(classes, id as u32));
    }

    /// Takes out the record of a vertex that has left the cell's color. Returns the cell's column.
    pub(super) fn release(&mut self, id: u32, vertex: u32, degree: f64) -> u32 {
        let cell = &mut self.cells[id as usize];
        cell.update(vertex, degree, None);
        cell.column
    }

    #[inline]
    pub(super) fn change(&mut self, classes: &Classes, change: Change) {
        self.cells[change.cell as usize].update(change.vertex, change.before, change.after);
        self.enqueue(classes, change.cell);
    }

    /// Queues a cell if the bound on its error is above q and has grown.
    #[inline]
    fn enqueue(&mut self, classes: &Classes, id: u32) {
        let cell = &self.cells[id as usize];
        let (low, high) = cell.extent.over(classes.size(cell.row));
        if high - low > cell.queued && self.degrees.exceeds(low, high, self.goal.q) {
            self.queue.push(cell.row, self.candidate(id, high - low));
            self.cells[id as usize].queued = high - low;
        }
    }

    fn candidate(&self, id: u32, error: f64) -> Candidate {
        let cell = &self.cells[id as usize];
        Candidate {
            error: error.to_bits(),
            direction: Reverse(cell.direction),
            column_age: Reverse(self.age(cell.column)),
            cell: id,
        }
    }

    /// The cell to split by, or `None` if no error is above q. It stays queued.
    pub(super) fn worst(&mut self, classes: &Classes, tables: &mut [Table]) -> Option<u32> {
        loop {
            let candidate = self.queue.pop()?;
            let id = candidate.cell;
            let cell = &mut self.cells[id as usize];
            if candidate.error != cell.queued.to_bits() {
                continue;
            }
            cell.queued = 0.0;
            if cell.loose {
                self.tighten(id, classes, tables);
            }
            self.enqueue(classes, id);
            if self.candidate(id, self.cells[id as usize].queued) == candidate {
                return Some(id);
            }
        }
    }

    /// Makes a cell's range exact, and drops the cell if it no longer matters.
    fn tighten(&mut self, id: u32, classes: &Classes, tables: &mut [Table]) {
        self.scan(id, tables);
        let cell = &mut self.cells[id as usize];
        cell.loose = false;
        cell.extent = Extent { len: cell.extent.len, ..Extent::EMPTY };
        match &cell.index {
            Some(index) => index.extremes().for_each(|degree| cell.extent.widen(degree)),
            None => self.scanned.iter().for_each(|record| cell.extent.widen(record.0)),
        }
        let cell = &self.cells[id as usize];
        if !self.matters(cell.extent, classes.size(cell.row)) {
            let table = &mut tables[cell.direction as usize];
            for &key in &self.arena[cell.keys.clone()] {
                if table.get(key).0 == id {
                    table.set_cell(key, DROPPED);
                }
            }
            self.cells[id as usize].index = None;
        }
    }

    /// Leaves a cell with an index, or else with its records in `scanned`.
    fn scan(&mut self, id: u32, tables: &[Table]) {
        let cell = &mut self.cells[id as usize];
        if cell.index.is_some() || self.scanned_cell == Some(id) {
            return;
        }
        let (table, keys) = (&tables[cell.direction as usize], &mut self.arena[cell.keys.clone()]);
        // Without a branch, so that the cache misses overlap.
        self.scanned.resize(keys.len(), (0.0, 0));
        let mut len = 0;
        for i in 0..keys.len() {
            table.look_ahead(keys, i, |&key| key);
            let (key, (owner, degree)) = (keys[i], table.get(keys[i]));
            (keys[len], self.scanned[len]) = (key, (degree, key.vertex));
            len += usize::from(owner == id);
        }
        self.scanned.truncate(len);
        (cell.keys.end, self.scanned_cell) = (cell.keys.start + len, Some(id));
        cell.scans = cell.scans.saturating_add(1);
        if cell.scans >= SCANS_BEFORE_INDEX && self.scanned.len() >= SMALLEST_INDEXED {
            cell.index = Some(Box::new(Index::new(&self.scanned)));
        }
    }

    /// Divides the color of a cell from [`worst`](Self::worst) at the split rule's threshold.
    pub(super) fn cut(&mut self, id: u32, classes: &Classes, tables: &[Table]) -> Cut {
        self.scan(id, tables);
        let (cell, scanned) = (&mut self.cells[id as usize], &self.scanned);
        let (color, size) = (cell.row, classes.size(cell.row));
        let total = cell.index.as_ref().map(|index| index.total()).unwrap_or_else(|| {
            let mut total = Sum::default();
            scanned.iter().for_each(|record| total.add(record.0));
            total.value(0.0)
        });
        let ((low, high), mean) = (cell.extent.over(size), total / size as f64);
        let threshold = self.goal.split.threshold(self.degrees, self.goal.q, low, high, mean);

        let absent_above = if 0.0 > threshold { size - cell.extent.len as usize } else { 0 };
        let present_above = match &cell.index {
            Some(index) => index.count_above(threshold),
            None => scanned.iter().filter(|record| record.0 > threshold).count(),
        };
        let is_above = 2 * (present_above + absent_above) <= size;
        let mut side = Vec::new();
        if let Some(index) = &mut cell.index {
            index.list_side((classes, color), (threshold, is_above), &mut self.marks, &mut side);
        } else if (0.0 > threshold) == is_above {
            let others = scanned.iter().filter(|record| (record.0 > threshold) != is_above);
            side = absent_members(classes.members(color), others.map(|r| r.1), &mut self.marks);
        } else {
            side.extend(scanned.iter().filter(|r| (r.0 > threshold) == is_above).map(|r| r.1));
        }
        Cut { color, smaller_side: side, is_above }
    }
}

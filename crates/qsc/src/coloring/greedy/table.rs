//! The sparse table of degrees `D[v, j]` for one direction.
//!
//! A vertex has one record per color that it has an edge to, so its records fit in the stretch that
//! its edges have in the graph. Each edge knows the record it counts toward, as in Paige and
//! Tarjan's refinement, so that moving it to another color needs no search.

use crate::coloring::degrees::{Direction, Sum};

/// In place of a cell or a slot: no longer followed, because it can never be above q.
pub(super) const DROPPED: u32 = u32::MAX;
const UNTOUCHED: u32 = u32::MAX;

/// The address of a record: its vertex, and its place among that vertex's records.
#[derive(Debug, Clone, Copy, Default)]
pub(super) struct Key {
    pub(super) vertex: u32,
    pub(super) slot: u32,
}

/// A record that is to join a new cell.
#[derive(Debug, Clone, Copy)]
pub(super) struct Entry {
    pub(super) key: Key,
    pub(super) degree: f64,
}

/// What became of a record of the cell `cell` when its color lost members.
pub(super) struct Change {
    pub(super) cell: u32,
    pub(super) vertex: u32,
    pub(super) before: f64,
    /// `None` if no edge is left.
    pub(super) after: Option<f64>,
}

#[derive(Clone, Copy)]
struct Record {
    edges: u32,
    cell: u32,
}

#[derive(Clone, Copy)]
struct Row {
    start: usize,
    len: u32,
    /// Its place in `touches` during a move.
    touch: u32,
}

/// The edges from one vertex into the vertices that move.
struct Touch {
    key: Key,
    edges: u32,
    sum: Sum,
}

pub(super) struct Table<'a> {
    direction: Direction<'a>,
    tolerance: f64,
    rows: Vec<Row>,
    records: Vec<Record>,
    /// Beside `records`, if the graph is weighted.
    sums: Vec<Sum>,
    /// For each edge of `direction.columns`, the slot of the record that it counts toward.
    slots: Vec<u32>,
    touches: Vec<Touch>,
    /// Each edge of the move, with its place in `touches`.
    moved: Vec<(usize, u32)>,
}

impl<'a> Table<'a> {
    /// A table without records.
    pub(super) fn new(direction: Direction<'a>, tolerance: f64) -> Self {
        let graph = direction.rows;
        let edges = graph.targets().len();
        let starts = &graph.offsets()[..graph.vertex_count()];
        Self {
            direction,
            tolerance,
            rows: starts.iter().map(|&start| Row { start, len: 0, touch: UNTOUCHED }).collect(),
            records: vec![Record { edges: 0, cell: DROPPED }; edges],
            sums: vec![Sum::default(); if graph.is_weighted() { edges } else { 0 }],
            slots: vec![0; edges],
            touches: Vec::new(),
            moved: Vec::new(),
        }
    }

    #[inline]
    fn place(&self, key: Key) -> usize {
        self.rows[key.vertex as usize].start + key.slot as usize
    }

    #[inline]
    fn degree_at(&self, place: usize) -> f64 {
        match self.sums.get(place) {
            Some(sum) => sum.value(self.tolerance),
            None => f64::from(self.records[place].edges),
        }
    }

    /// The cell that a record belongs to, and its degree.
    #[inline]
    pub(super) fn get(&self, key: Key) -> (u32, f64) {
        let place = self.place(key);
        (self.records[place].cell, self.degree_at(place))
    }

    #[inline]
    pub(super) fn set_cell(&mut self, key: Key, cell: u32) {
        let place = self.place(key);
        self.records[place].cell = cell;
    }

    /// The records of `vertex`.
    pub(super) fn keys(&self, vertex: u32) -> impl Iterator<Item = Key> + use<> {
        (0..self.rows[vertex as usize].len).map(move |slot| Key { vertex, slot })
    }

    /// Makes the records for the edges into a starting color, and lists them in `entries`.
    pub(super) fn add_color(&mut self, members: &[u32], entries: &mut Vec<Entry>) {
        let columns = self.direction.columns;
        let first = entries.len();
        for &u in members {
            let edges = columns.offsets()[u as usize]..;
            for (edge, (vertex, weight)) in edges.zip(columns.weighted_neighbors(u)) {
                let row = &mut self.rows[vertex as usize];
                if row.touch == UNTOUCHED {
                    row.touch = 0;
                    entries.push(Entry { key: Key { vertex, slot: row.len }, degree: 0.0 });
                }
                let place = row.start + row.len as usize;
                self.slots[edge] = row.len;
                self.records[place].edges += 1;
                if let Some(sum) = self.sums.get_mut(place) {
                    sum.add(weight);
                }
            }
        }
        for entry in &mut entries[first..] {
            entry.degree = self.degree_at(self.place(entry.key));
            let row = &mut self.rows[entry.key.vertex as usize];
            (row.len, row.touch) = (row.len + 1, UNTOUCHED);
        }
    }

    /// Moves the edges into `members`, which have left one color for a new one, to records of their
    /// own. Lists those in `entries`, and tells `changed` of the old ones.
    pub(super) fn split_color(
        &mut self,
        members: &[u32],
        entries: &mut Vec<Entry>,
        mut changed: impl FnMut(Change),
    ) {
        self.collect_touches(members);
        let mut touches = std::mem::take(&mut self.touches);
        for touch in &mut touches {
            let (vertex, old) = (touch.key.vertex, self.place(touch.key));
            let (Record { edges, cell }, before) = (self.records[old], self.degree_at(old));
            let row = &mut self.rows[vertex as usize];
            row.touch = UNTOUCHED;
            if touch.edges == edges {
                entries.push(Entry { key: touch.key, degree: before });
                changed(Change { cell, vertex, before, after: None });
                continue;
            }
            let new = row.start + row.len as usize;
            touch.key.slot = row.len;
            row.len += 1;
            self.records[old].edges -= touch.edges;
            self.records[new].edges = touch.edges;
            if !self.sums.is_empty() {
                self.sums[old].remove(&touch.sum);
                self.sums[new] = touch.sum;
            }
            entries.push(Entry { key: touch.key, degree: self.degree_at(new) });
            changed(Change { cell, vertex, before, after: Some(self.degree_at(old)) });
        }
        for (edge, touch) in self.moved.drain(..) {
            self.slots[edge] = touches[touch as usize].key.slot;
        }
        touches.clear();
        self.touches = touches;
    }

    fn collect_touches(&mut self, members: &[u32]) {
        let columns = self.direction.columns;
        for &u in members {
            let edges = columns.offsets()[u as usize]..;
            for (edge, (vertex, weight)) in edges.zip(columns.weighted_neighbors(u)) {
                let slot = self.slots[edge];
                if slot == DROPPED {
                    continue;
                }
                let row = &mut self.rows[vertex as usize];
                if row.touch == UNTOUCHED {
                    if self.records[row.start + slot as usize].cell == DROPPED {
                        self.slots[edge] = DROPPED;
                        continue;
                    }
                    row.touch = self.touches.len() as u32;
                    self.touches.push(Touch {
                        key: Key { vertex, slot },
                        edges: 0,
                        sum: Sum::default(),
                    });
                }
                let touch = &mut self.touches[row.touch as usize];
                touch.edges += 1;
                if !self.sums.is_empty() {
                    touch.sum.add(weight);
                }
                self.moved.push((edge, row.touch));
            }
        }
    }
}

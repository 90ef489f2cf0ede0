//! Color refinement: the coarsest stable coloring that refines a given one.
//!
//! A color is taken from a work list, and every color is split by its members' degrees into it.
//! Of the pieces of a color that is not on the list, all but the largest go on it: degrees into the
//! largest follow by subtraction. A vertex is thus in O(log n) of the colors taken, and the whole
//! costs O((n + m) log n). Small colors go first, because they leave most vertices of a real graph
//! alone in their color, and those are skipped from then on.

use std::cmp::Reverse;
use std::collections::BinaryHeap;

use graph_core::Progress;

use super::classes::Classes;
use super::degrees::{Degrees, Tally};
use super::hashed::presplit;

/// Edges between two reports of progress.
const REPORT_EVERY: usize = 1 << 16;

/// Refines `labels` until they are stable or `progress` is cancelled. Gives up, with `None`, when
/// there are more than `limit` colors.
pub(super) fn refine(
    degrees: &Degrees,
    labels: &[u32],
    limit: usize,
    progress: &Progress,
) -> Option<Vec<u32>> {
    let n = labels.len();
    let mut labels = labels.to_vec();
    if degrees.integral && degrees.tolerance == 0.0 {
        presplit(degrees, &mut labels, limit, progress);
    }
    if labels.iter().any(|&color| color as usize >= limit) {
        return None;
    }
    let mut state = Refinement::new(degrees, &labels);
    let mut tally = Tally::new(n, degrees);
    let (mut splitter, mut reached) = (Vec::new(), Vec::new());
    let mut unreported = REPORT_EVERY;
    while let Some(color) = state.next_splitter() {
        if unreported >= REPORT_EVERY {
            unreported = 0;
            if progress.report("colors", state.classes.count() as u64, None).is_break() {
                break;
            }
        }
        // A copy, since the first direction may split this very color.
        splitter.clear();
        splitter.extend_from_slice(state.classes.members(color));
        for direction in degrees.directions() {
            for &u in &splitter {
                unreported += 1 + direction.columns.degree(u);
                for (v, weight) in direction.columns.weighted_neighbors(u) {
                    if !state.is_alone(v) {
                        tally.add(v, weight);
                    }
                }
            }
            reached.clear();
            tally.drain(|vertex, degree| {
                if degree != 0.0 {
                    reached.push(Reached { color: state.classes.color(vertex), vertex, degree });
                }
            });
            state.split_all(&reached);
        }
        if state.classes.count() > limit {
            return None;
        }
        if state.classes.count() == n {
            break;
        }
    }
    Some(state.classes.labels().collect())
}

/// A vertex with a degree other than 0 into the splitter.
#[derive(Clone, Copy, Default)]
struct Reached {
    color: u32,
    vertex: u32,
    degree: f64,
}

struct Refinement<'a> {
    degrees: &'a Degrees<'a>,
    classes: Classes,
    /// Colors still to split by, under the size they had when listed.
    work: BinaryHeap<Reverse<(u32, u32)>>,
    /// Those of one vertex, which need no heap.
    single_work: Vec<u32>,
    listed: Vec<bool>,
    /// One bit per vertex, so that it stays in cache.
    alone: Vec<u64>,
    /// Scratch for the counting sort by color.
    cursors: Vec<u32>,
    colors: Vec<u32>,
    sorted: Vec<Reached>,
}

impl<'a> Refinement<'a> {
    fn new(degrees: &'a Degrees<'a>, labels: &[u32]) -> Self {
        let n = labels.len();
        let mut state = Self {
            degrees,
            classes: Classes::new(labels),
            work: BinaryHeap::new(),
            single_work: Vec::new(),
            listed: vec![false; n],
            alone: vec![0; n.div_ceil(64)],
            cursors: vec![0; n],
            colors: Vec::new(),
            sorted: Vec::new(),
        };
        for color in 0..state.classes.count() as u32 {
            state.note(color, false);
        }
        // A color can only split those that have an edge to it, and more than one vertex.
        let mut needed = vec![false; state.classes.count()];
        for direction in degrees.directions() {
            for v in (0..n as u32).filter(|&v| !state.is_alone(v)) {
                direction
                    .rows
                    .neighbors(v)
                    .iter()
                    .for_each(|&u| needed[labels[u as usize] as usize] = true);
            }
        }
        for (color, _) in (0..).zip(needed).filter(|entry| entry.1) {
            state.note(color, true);
        }
        state
    }

    fn next_splitter(&mut self) -> Option<u32> {
        let color = self.single_work.pop().or_else(|| Some(self.work.pop()?.0.1))?;
        self.listed[color as usize] = false;
        Some(color)
    }

    #[inline]
    fn is_alone(&self, v: u32) -> bool {
        self.alone[v as usize / 64] >> (v % 64) & 1 == 1
    }

    /// Takes note of a color that is new or has shrunk.
    fn note(&mut self, color: u32, list: bool) {
        if let &[v] = self.classes.members(color) {
            self.alone[v as usize / 64] |= 1 << (v % 64);
        }
        if list && !std::mem::replace(&mut self.listed[color as usize], true) {
            match self.classes.size(color) {
                1 => self.single_work.push(color),
                size => self.work.push(Reverse((size as u32, color))),
            }
        }
    }

    fn split_all(&mut self, reached: &[Reached]) {
        let mut sorted = std::mem::take(&mut self.sorted);
        sorted.resize(reached.len(), Reached::default());
        for entry in reached {
            let count = &mut self.cursors[entry.color as usize];
            if *count == 0 {
                self.colors.push(entry.color);
            }
            *count += 1;
        }
        let mut start = 0;
        for &color in &self.colors {
            start += std::mem::replace(&mut self.cursors[color as usize], start);
        }
        for entry in reached {
            let cursor = &mut self.cursors[entry.color as usize];
            sorted[*cursor as usize] = *entry;
            *cursor += 1;
        }
        for color in self.colors.drain(..) {
            self.cursors[color as usize] = 0;
        }
        for members in sorted.chunk_by_mut(|a, b| a.color == b.color) {
            self.split(members[0].color, members);
        }
        self.sorted = sorted;
    }

    /// Gives each degree among `reached` its own color. The members not reached keep `color`, or
    /// else those of the last degree do.
    fn split(&mut self, color: u32, reached: &mut [Reached]) {
        reached.sort_unstable_by(|a, b| a.degree.total_cmp(&b.degree));
        let first_new = self.classes.count() as u32;
        let mut rest = &*reached;
        while let Some(first) = rest.first() {
            let differs = |other: &Reached| self.degrees.exceeds(first.degree, other.degree, 0.0);
            let (equal, others) =
                rest.split_at(rest.iter().position(differs).unwrap_or(rest.len()));
            if equal.len() < self.classes.size(color) {
                self.classes.split_off(color, equal.iter().map(|entry| entry.vertex));
            }
            rest = others;
        }
        let pieces = (first_new..self.classes.count() as u32).chain([color]);
        let largest = pieces.clone().max_by_key(|&piece| self.classes.size(piece));
        let skipped = largest.filter(|_| !self.listed[color as usize]);
        for piece in pieces {
            self.note(piece, Some(piece) != skipped);
        }
    }
}

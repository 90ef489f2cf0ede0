//! How many neighbours each vertex of an unweighted graph has in each class, as the classes change.
//!
//! Each class has a column of 16-bit counts, small enough to stay in cache while it is worked on. A
//! column is updated along the edges of the vertices that joined or left the class, or counted
//! afresh if that reads fewer edges. The costliest column is found by subtraction from the degrees.

use graph_core::Graph;
use graph_core::prefetch::prefetch;

use crate::points::LANES;

pub(super) struct Counts<'a> {
    graph: &'a Graph,
    /// Padded to whole tiles, like each column.
    degrees: Vec<u16>,
    columns: Vec<u16>,
    /// Scratch space: for each class the vertices that joined it, and those that left it.
    moves: Vec<[Vec<u32>; 2]>,
    /// The sum of the degrees in each class.
    volumes: Vec<usize>,
}

impl<'a> Counts<'a> {
    /// The counts with every vertex in class 0, unless there are weights or a degree is too large.
    pub(super) fn new(graph: &'a Graph, k: usize) -> Option<Self> {
        let degree = |v| u16::try_from(graph.degree(v)).ok().filter(|_| !graph.is_weighted());
        let mut degrees: Vec<u16> = graph.vertices().map(degree).collect::<Option<_>>()?;
        degrees.resize(degrees.len().next_multiple_of(LANES), 0);
        let (mut columns, mut volumes) = (vec![0; k * degrees.len()], vec![0; k]);
        columns[..degrees.len()].copy_from_slice(&degrees);
        volumes[0] = graph.targets().len();
        Some(Self { graph, degrees, columns, moves: vec![Default::default(); k], volumes })
    }

    pub(super) fn columns(&self) -> &[u16] {
        &self.columns
    }

    /// Moves the `changed` vertices from their `old` classes to their `new` ones.
    pub(super) fn update(&mut self, changed: &[u32], old: &[u32], new: &[u32]) {
        let (graph, height) = (self.graph, self.degrees.len());
        let mut traffic = vec![0; self.moves.len()];
        self.moves.iter_mut().flatten().for_each(Vec::clear);
        for &v in changed {
            let (from, to) = (old[v as usize] as usize, new[v as usize] as usize);
            let degree = usize::from(self.degrees[v as usize]);
            self.moves[to][0].push(v);
            self.moves[from][1].push(v);
            (traffic[from], traffic[to]) = (traffic[from] + degree, traffic[to] + degree);
            (self.volumes[from], self.volumes[to]) =
                (self.volumes[from] - degree, self.volumes[to] + degree);
        }
        let cost = |class: &usize| traffic[*class].min(self.volumes[*class]);
        // Subtracting a column costs about as much as one edge for each tile.
        let worthwhile = |class: &usize| cost(class) > self.columns.len() / LANES;
        let derived = (0..traffic.len()).max_by_key(cost).filter(worthwhile);
        for (class, column) in self.columns.chunks_exact_mut(height).enumerate() {
            let [joined, left] = &mut self.moves[class];
            if Some(class) == derived {
                continue;
            }
            if traffic[class] > self.volumes[class] {
                column.fill(0);
                left.clear();
                select(new.iter().map(|&own| own as usize == class), joined);
            }
            add_rows(graph, joined, 1, column);
            add_rows(graph, left, 1u16.wrapping_neg(), column);
        }
        if let Some(class) = derived {
            let (before, rest) = self.columns.split_at_mut(class * height);
            let (column, after) = rest.split_at_mut(height);
            column.copy_from_slice(&self.degrees);
            for other in before.chunks_exact(height).chain(after.chunks_exact(height)) {
                column.iter_mut().zip(other).for_each(|(count, other)| *count -= other);
            }
        }
    }
}

/// Lists the positions that are `chosen`, without a branch that could be mispredicted.
pub(super) fn select(mut chosen: impl ExactSizeIterator<Item = bool>, positions: &mut Vec<u32>) {
    let (mut block, mut start) = ([0; 256], 0);
    positions.clear();
    while chosen.len() > 0 {
        let mut count = 0u8;
        for (position, is_chosen) in (start..).zip(chosen.by_ref().take(255)) {
            block[usize::from(count)] = position;
            count += u8::from(is_chosen);
        }
        positions.extend_from_slice(&block[..count.into()]);
        start += 255;
    }
}

fn add_rows(graph: &Graph, vertices: &[u32], step: u16, column: &mut [u16]) {
    for (i, &v) in vertices.iter().enumerate() {
        if let Some(&[soon, .., later]) = vertices.get(i + 6..i + 16) {
            prefetch(graph.offsets(), later as usize);
            let row = graph.neighbors(soon);
            (0..4).for_each(|line| prefetch(row, (16 * line).min(row.len())));
        }
        let mut add = |&u: &u32| column[u as usize] = column[u as usize].wrapping_add(step);
        let (fours, rest) = graph.neighbors(v).as_chunks::<4>();
        fours.iter().for_each(|four| four.iter().for_each(&mut add));
        rest.iter().for_each(add);
    }
}

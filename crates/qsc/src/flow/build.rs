//! Building the residual network, a block of vertices to a task.
//!
//! The graph's arcs are copied first, and then each looks for its opposite. Only if some have none
//! are the rows laid out again, with room for those.

use rayon::prelude::*;

use super::amount::{Amount, Unit};
use super::network::{Arc, Network, Problem};

const BLOCK: usize = 4096;
/// A row of up to this many arcs is searched with vector code.
const SHORT_ROW: usize = 8;
const UNPAIRED: u32 = u32::MAX;

impl Problem<'_> {
    /// Whether an arc from `u` to `v` is one of the network, if `u` is no terminal.
    #[inline(always)]
    fn is_inner(&self, u: u32, v: u32) -> bool {
        (v != self.source) & (v != self.sink) & (u != v)
    }

    /// Calls `visit` with each inner vertex of a block, and the entries and heads of its row.
    #[inline(always)]
    fn each_row(&self, block: usize, mut visit: impl FnMut(u32, std::ops::Range<usize>, &[u32])) {
        let end = self.graph.vertex_count().min((block + 1) * BLOCK);
        for u in ((block * BLOCK) as u32..end as u32).filter(|&u| !self.is_terminal(u)) {
            visit(u, self.row(u), self.graph.neighbors(u));
        }
    }
}

/// `items`, laid out by `first`, in the stretch of each block of vertices.
fn by_block<'a, T>(first: &[u32], mut items: &'a mut [T]) -> Vec<&'a mut [T]> {
    let n = first.len() - 1;
    let size = |start: usize| (first[n.min(start + BLOCK)] - first[start]) as usize;
    (0..n)
        .step_by(BLOCK)
        .map(|start| items.split_off_mut(..size(start)).unwrap_or_default())
        .collect()
}

/// Where `head` stands in the stretch `row` of `heads`, if it is there.
#[inline(always)]
fn find(heads: &[u32], row: std::ops::Range<u32>, head: u32) -> u32 {
    let (start, length) = (row.start as usize, row.len());
    let Some(some) = heads[start..].first_chunk::<SHORT_ROW>().filter(|_| length <= SHORT_ROW)
    else {
        let found = heads[start..start + length].binary_search(&head);
        return found.map_or(UNPAIRED, |place| row.start + place as u32);
    };
    let hits = (0..SHORT_ROW).fold(0u32, |hits, i| hits | u32::from(some[i] == head) << i);
    let place = hits.trailing_zeros();
    if (place as usize) < length { row.start + place } else { UNPAIRED }
}

impl<A: Amount> Network<A> {
    pub(super) fn new(problem: &Problem<'_>, unit: &Unit) -> Self {
        let n = problem.graph.vertex_count();
        let (mut balance, mut into_sink) = (vec![A::ZERO; n], A::ZERO);
        for (v, capacity) in problem.graph.weighted_neighbors(problem.source) {
            if v == problem.sink {
                into_sink += unit.count(capacity);
            } else if v != problem.source {
                balance[v as usize] = unit.count(capacity);
            }
        }
        let mut first = vec![0; n + 1];
        let survey = |(block, (counts, balance)): (usize, (&mut [u32], &mut [A]))| {
            let (mut heads, mut count, mut into_sink) = (Vec::new(), 0, A::ZERO);
            let offsets = problem.graph.offsets();
            heads.resize(offsets[block * BLOCK + counts.len()] - offsets[block * BLOCK] + 1, 0);
            problem.each_row(block, |u, entries, row| {
                let (start, mut to_sink) = (count, usize::MAX);
                for (entry, &v) in entries.zip(row) {
                    heads[count] = v;
                    count += usize::from(problem.is_inner(u, v));
                    to_sink = if v == problem.sink { entry } else { to_sink };
                }
                counts[u as usize % BLOCK] = (count - start) as u32;
                if to_sink != usize::MAX {
                    let capacity = unit.count(problem.capacity(to_sink));
                    balance[u as usize % BLOCK] -= capacity;
                    into_sink += capacity;
                }
            });
            heads.truncate(count);
            (heads, into_sink)
        };
        let blocks =
            first[1..].par_chunks_mut(BLOCK).zip(balance.par_chunks_mut(BLOCK)).enumerate();
        let (heads, capacities): (Vec<_>, Vec<A>) = blocks.map(survey).unzip();
        capacities.into_iter().for_each(|capacity| into_sink += capacity);
        for v in 0..n {
            first[v + 1] += first[v];
        }

        let blank = Arc { head: 0, sister: 0, residual: A::ZERO };
        let mut arcs: Vec<_> =
            rayon::iter::repeat_n(blank, first[n] as usize).with_min_len(8 * BLOCK).collect();
        let fill = |(block, arcs): (usize, &mut [Arc<A>])| {
            let (mut arcs, mut lacking) = (arcs.iter_mut(), Vec::new());
            problem.each_row(block, |u, entries, row| {
                let inner = entries.zip(row).filter(|&(_, &v)| problem.is_inner(u, v));
                for ((entry, &head), arc) in inner.zip(&mut arcs) {
                    let (v, base) = (head as usize, first[head as usize / BLOCK * BLOCK]);
                    let place = find(&heads[v / BLOCK], first[v] - base..first[v + 1] - base, u);
                    *arc = Arc {
                        head,
                        sister: place.saturating_add(base),
                        residual: unit.count(problem.capacity(entry)),
                    };
                    if place == UNPAIRED {
                        lacking.push(head);
                    }
                }
            });
            lacking
        };
        let lacking: Vec<_> =
            by_block(&first, &mut arcs).into_par_iter().enumerate().map(fill).collect();
        drop(heads);
        let network = Self { first, arcs, balance, into_sink };
        if lacking.iter().all(Vec::is_empty) { network } else { network.with_opposites(&lacking) }
    }

    /// Adds an opposite to each unpaired arc. `lacking` has their heads, by block.
    fn with_opposites(mut self, lacking: &[Vec<u32>]) -> Self {
        let (n, old) = (self.vertex_count(), std::mem::take(&mut self.first));
        // How far each row moves.
        let mut shifts = vec![0; n + 1];
        lacking.iter().flatten().for_each(|&v| shifts[v as usize + 1] += 1);
        for v in 0..n {
            shifts[v + 1] += shifts[v];
        }
        self.first = old.iter().zip(&shifts).map(|(start, shift)| start + shift).collect();
        self.arcs.resize(self.first[n] as usize, self.arcs[0]);
        // From the last row down, so that nothing is overwritten before it has moved.
        let mut unpaired = Vec::with_capacity(shifts[n] as usize);
        for u in (0..n).rev() {
            for a in (old[u]..old[u + 1]).rev() {
                let mut arc = self.arcs[a as usize];
                if arc.sister == UNPAIRED {
                    unpaired.push((a + shifts[u], u as u32));
                }
                arc.sister = arc.sister.wrapping_add(shifts[arc.head as usize]);
                self.arcs[(a + shifts[u]) as usize] = arc;
            }
        }
        let mut ends = old;
        ends.copy_from_slice(&self.first);
        for (a, tail) in unpaired {
            let end = &mut ends[self.arcs[a as usize].head as usize + 1];
            *end -= 1;
            self.arcs[a as usize].sister = *end;
            self.arcs[*end as usize] = Arc { head: tail, sister: a, residual: A::ZERO };
        }
        self
    }
}

//! Edge betweenness in hops, by Brandes's method.
//!
//! The search from a source lists the arcs that lead one level down. Path counts then flow along
//! that list and dependencies back, in flat loops without a branch. Sources are summed in fixed
//! blocks, so threads do not change the rounding.

use graph_core::Progress;
use rayon::prelude::*;

const UNSEEN: u32 = u32::MAX;
const MAX_BLOCKS: usize = 64;
/// The arc visits that make a block worth a task of its own.
const BLOCK_WORK: usize = 1 << 16;

#[derive(Clone, Copy)]
pub(super) struct Edge {
    /// Positions among the component's vertices.
    pub(super) ends: [u32; 2],
    pub(super) weight: f64,
}

#[derive(Clone, Copy, Default)]
struct Arc {
    from: u32,
    to: u32,
    edge: usize,
}

fn block_count(n: usize, edges: usize) -> usize {
    (n.saturating_mul(2 * edges) / BLOCK_WORK).clamp(1, MAX_BLOCKS)
}

/// The memory of [`edge_betweenness`] on one thread.
pub(super) fn bytes(n: usize, edges: usize) -> f64 {
    32.0 * n as f64 + (56.0 + 8.0 * block_count(n, edges) as f64) * edges as f64
}

/// Twice the number of shortest paths through each edge of a connected graph on `0..n`, where the
/// paths between two vertices share one unit. There are none once `progress` is cancelled.
pub(super) fn edge_betweenness(n: usize, edges: &[Edge], progress: &Progress) -> Vec<f64> {
    let mut offsets = vec![0; n + 2];
    edges.iter().flat_map(|edge| edge.ends).for_each(|end| offsets[end as usize + 2] += 1);
    (0..n).for_each(|v| offsets[v + 2] += offsets[v + 1]);
    let mut arcs = vec![Arc::default(); 2 * edges.len()];
    for (edge, &Edge { ends: [u, v], .. }) in edges.iter().enumerate() {
        for (from, to) in [(u, v), (v, u)] {
            arcs[offsets[from as usize + 1]] = Arc { from, to, edge };
            offsets[from as usize + 1] += 1;
        }
    }

    let blocks = block_count(n, edges.len());
    let of_block = |block: usize| {
        let mut search = Search::new(n, edges.len());
        for source in (block..n).step_by(blocks).take_while(|_| !progress.is_cancelled()) {
            let count = search.descend(&offsets, &arcs, source);
            search.accumulate(source, count);
        }
        search.scores
    };
    let sums: Vec<_> =
        (0..blocks).into_par_iter().filter(|_| !progress.is_cancelled()).map(of_block).collect();
    if progress.is_cancelled() {
        return Vec::new();
    }
    (0..edges.len()).map(|edge| sums.iter().map(|scores| scores[edge]).sum()).collect()
}

struct Search {
    depths: Vec<u32>,
    queue: Vec<u32>,
    /// The arcs on shortest paths from the source, level by level.
    down: Vec<Arc>,
    paths: Vec<f64>,
    /// One plus a vertex's dependency, per path that reaches it.
    loads: Vec<f64>,
    scores: Vec<f64>,
}

impl Search {
    fn new(n: usize, edges: usize) -> Self {
        Self {
            depths: vec![UNSEEN; n],
            queue: vec![0; n + 1],
            down: vec![Arc::default(); edges + 1],
            paths: vec![0.0; n],
            loads: vec![0.0; n],
            scores: vec![0.0; edges],
        }
    }

    /// Fills `down`, and returns its length.
    fn descend(&mut self, offsets: &[usize], arcs: &[Arc], source: usize) -> usize {
        let (depths, queue, down) = (&mut self.depths[..], &mut self.queue[..], &mut self.down[..]);
        depths.fill(UNSEEN);
        (depths[source], queue[0]) = (0, source as u32);
        let (mut head, mut tail, mut count) = (0, 1, 0);
        while head < tail {
            let v = queue[head] as usize;
            let next = depths[v] + 1;
            for &arc in &arcs[offsets[v]..offsets[v + 1]] {
                let depth = depths[arc.to as usize];
                (queue[tail], down[count], depths[arc.to as usize]) =
                    (arc.to, arc, depth.min(next));
                tail += usize::from(depth == UNSEEN);
                count += usize::from(depth >= next);
            }
            head += 1;
        }
        count
    }

    fn accumulate(&mut self, source: usize, count: usize) {
        let (paths, loads) = (&mut self.paths[..], &mut self.loads[..]);
        paths.fill(0.0);
        paths[source] = 1.0;
        for arc in &self.down[..count] {
            paths[arc.to as usize] += paths[arc.from as usize];
        }
        loads.iter_mut().zip(&*paths).for_each(|(load, paths)| *load = paths.recip());
        for arc in self.down[..count].iter().rev() {
            let load = loads[arc.to as usize];
            loads[arc.from as usize] += load;
            self.scores[arc.edge] += paths[arc.from as usize] * load;
        }
    }
}

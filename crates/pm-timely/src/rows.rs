//! Sending the rows of a graph to other processes, which join what they get for each vertex.

use graph_core::Graph;
use rayon::prelude::*;

use crate::Error;
use crate::block::{Block, Row};
use crate::net::Peers;

/// Rows travel by windows of consecutive vertices: about so many, of at most so many vertices.
const WINDOWS: usize = 128;
const MAX_WINDOW: usize = 1 << 14;
/// An epoch has the windows of this many vertices at least.
const LEAST_EPOCH: usize = 1 << 10;

/// The graph that rows are to make. All processes must say the same.
#[derive(Clone, Copy)]
pub(crate) struct Shape {
    pub(crate) vertices: usize,
    pub(crate) is_weighted: bool,
    /// Whether the graph is undirected, since a process gets each of its edges from both ends.
    pub(crate) is_closed: bool,
}

/// Sends each vertex's row `to` a process, and returns the graph of the rows that came here.
///
/// `fill` gives this process's entries of a row, with a thread's `scratch` space. Where several
/// processes have a weight for one entry, their sum must not round.
pub(crate) fn send<S>(
    peers: &mut Peers,
    Shape { vertices, is_weighted, is_closed }: Shape,
    to: impl Fn(u32) -> usize + Sync,
    scratch: impl Fn() -> S + Sync,
    fill: impl Fn(&mut S, u32, &mut Row) + Sync,
) -> Result<Graph, Error> {
    let (size, count) = (vertices.div_ceil(WINDOWS).clamp(1, MAX_WINDOW), peers.count);
    let (windows, at_once) =
        (vertices.div_ceil(size), (2 * rayon::current_num_threads()).max(LEAST_EPOCH / size));
    let pack = |scratch: &mut S, window: usize| {
        let mut blocks = vec![Block { window, ..Block::default() }; count];
        let mut row = Row::new();
        for (place, v) in (window * size..vertices.min((window + 1) * size)).enumerate() {
            fill(scratch, v as u32, &mut row);
            blocks[to(v as u32)].add(place, &mut row, is_weighted);
        }
        let filled = blocks.into_iter().enumerate().filter(|(_, block)| !block.places.is_empty());
        filled.map(|(to, block)| (to, vec![block]))
    };
    let epochs = (0..windows).step_by(at_once).map(|first| {
        let windows = (first..windows.min(first + at_once)).into_par_iter();
        windows.map_init(&scratch, pack).flatten_iter().collect()
    });
    let mut arrived = vec![Vec::new(); windows];
    peers.trade(epochs, |_, blocks: Vec<Block>| {
        blocks.into_iter().for_each(|block| arrived[block.window].push(block));
    })?;
    drop(fill);

    let entries = arrived.iter().flatten().map(|block| block.neighbours.len()).sum();
    let (mut offsets, mut targets) =
        (Vec::with_capacity(vertices + 1), Vec::with_capacity(entries));
    let mut weights = Vec::with_capacity(if is_weighted { entries } else { 0 });
    offsets.push(0);
    for (batch, first) in arrived.chunks_mut(at_once).zip((0..).step_by(at_once)) {
        let joined =
            batch.par_iter_mut().map(|blocks| Block::join(std::mem::take(blocks), is_weighted));
        for (block, window) in joined.collect::<Vec<_>>().into_iter().zip(first..) {
            for (&place, &end) in block.places.iter().zip(&block.ends) {
                offsets.resize(window * size + usize::from(place) + 1, offsets[offsets.len() - 1]);
                offsets.push(targets.len() + end as usize);
            }
            targets.extend(block.neighbours);
            weights.extend(block.weights);
        }
    }
    offsets.resize(vertices + 1, targets.len());
    Ok(Graph::from_sorted_rows((offsets, targets, is_weighted.then_some(weights)), !is_closed))
}

//! The connected components of each community, without reading most edges.
//!
//! This is Afforest (Sutton, Ben-Nun and Barak, 2018), within communities. Two edges of each vertex
//! connect most of a community. Only the vertices outside that main tree then read all their edges.
//! Threads race on the forest, but every root ends as the smallest vertex of its component.

use std::sync::atomic::AtomicU32;
use std::sync::atomic::Ordering::Relaxed;

use graph_core::Partition;
use rayon::prelude::*;

use super::rows::Rows;

const VERTICES_PER_TASK: usize = 1 << 11;
const UNKNOWN: u32 = u32::MAX;

/// No vertex has a larger parent.
struct Forest(Vec<AtomicU32>);

impl Forest {
    #[inline(always)]
    fn root(&self, vertex: u32) -> u32 {
        let parent = |v: u32| self.0[v as usize].load(Relaxed);
        let (mut v, mut above) = (vertex, parent(vertex));
        loop {
            let next = parent(above);
            if next == above {
                return above;
            }
            self.0[v as usize].store(next, Relaxed);
            (v, above) = (above, next);
        }
    }

    #[inline(always)]
    fn join(&self, mut u: u32, mut v: u32) {
        loop {
            (u, v) = (self.root(u), self.root(v));
            let (low, high) = (u.min(v), u.max(v));
            if u == v || self.0[high as usize].compare_exchange(high, low, Relaxed, Relaxed).is_ok()
            {
                return;
            }
        }
    }
}

/// The components of the communities with these `labels`, which are below `bound`. A negative edge
/// connects nothing. Unless such edges are expected, this never lowers the objective.
pub(super) fn connected<R: Rows>(rows: &R, labels: &[u32], bound: usize) -> Partition {
    let vertices = || (0..labels.len() as u32).into_par_iter().with_min_len(VERTICES_PER_TASK);
    let fellows = |v: u32| {
        let binds = move |&(u, weight): &(u32, R::Weight)| {
            labels[u as usize] == labels[v as usize] && weight.into() >= 0.0
        };
        rows.row(v).filter(binds).map(|edge| edge.0)
    };
    let first = |v: u32| AtomicU32::new(fellows(v).next().map_or(v, |u| u.min(v)));
    let forest = Forest(vertices().map(first).collect());
    vertices().for_each(|v| fellows(v).next_back().into_iter().for_each(|u| forest.join(u, v)));

    // The root of any member will do, and is likely that of the largest tree.
    let mains: Vec<_> = (0..bound).map(|_| AtomicU32::new(UNKNOWN)).collect();
    let main_of = |v: u32| {
        let main = &mains[labels[v as usize] as usize];
        match main.load(Relaxed) {
            UNKNOWN => main.compare_exchange(UNKNOWN, v, Relaxed, Relaxed).err().unwrap_or(v),
            member => member,
        }
    };
    vertices().for_each(|v| {
        if forest.root(v) != forest.root(main_of(v)) {
            fellows(v).for_each(|u| forest.join(u, v));
        }
    });
    Partition::new(vertices().map(|v| forest.root(v)).collect())
}

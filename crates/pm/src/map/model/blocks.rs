//! A binary model on blocks of variables that several assignments flip together (Houdayer and
//! Martin's genetic renormalisation, 1999).

use std::sync::Arc;

use graph_core::Partition;

use super::{Layout, Link, Model};

/// A model with a variable for each block, whose label 1 flips the block in the first assignment.
pub(crate) struct Blocks {
    pub(crate) model: Model,
    blocks: Partition,
}

impl Blocks {
    /// `whole` must be binary. Neighbours share a block if each of `others` differs from `first` in
    /// both or in neither, so the blocks can give any of those assignments.
    pub(crate) fn new(whole: &Model, first: &[u32], others: &[Vec<u32>]) -> Self {
        let flips = |v: u32| others.iter().map(move |other| other[v as usize] != first[v as usize]);
        let blocks = whole.components_by(|u, v| flips(u).eq(flips(v)));
        let (of, mut unary) = (blocks.labels(), vec![0.0; 2 * blocks.part_count()]);
        let mut between = Vec::new();
        for u in whole.variables() {
            let (a, x) = (of[u as usize], first[u as usize] as usize);
            let own = &mut unary[2 * a as usize..][..2];
            (0..2).for_each(|flip| own[flip] += whole.unary(u)[x ^ flip]);
            for &link in whole.later_links(u) {
                let (b, y, corners) =
                    (of[link.to as usize], first[link.to as usize] as usize, whole.corners(link));
                let at = |flip_a: usize, flip_b: usize| corners[2 * (x ^ flip_a) + (y ^ flip_b)];
                match a.cmp(&b) {
                    std::cmp::Ordering::Equal => {
                        (0..2).for_each(|flip| own[flip] += at(flip, flip))
                    }
                    std::cmp::Ordering::Less => {
                        between.push(((a, b), [at(0, 0), at(0, 1), at(1, 0), at(1, 1)]))
                    }
                    std::cmp::Ordering::Greater => {
                        between.push(((b, a), [at(0, 0), at(1, 0), at(0, 1), at(1, 1)]))
                    }
                }
            }
        }
        between.sort_by_key(|term| term.0);
        let (mut edges, mut tables) = (Vec::new(), Vec::new());
        for terms in between.chunk_by(|a, b| a.0 == b.0) {
            let (a, b) = terms[0].0;
            edges.push((a, Link { to: b, at: tables.len() as u32, layout: Layout::Rows }));
            tables
                .extend((0..4).map(|corner| terms.iter().map(|term| term.1[corner]).sum::<f64>()));
        }
        let starts = (0..=blocks.part_count() as u32).map(|block| 2 * block).collect();
        Self {
            model: Model::assemble(starts, unary, &edges, Arc::new(tables), whole.constant),
            blocks,
        }
    }

    /// `first` with those blocks flipped that have the label 1 in `flips`.
    pub(crate) fn lift(&self, first: &[u32], flips: &[u32]) -> Vec<u32> {
        first
            .iter()
            .zip(self.blocks.labels())
            .map(|(x, &block)| x ^ flips[block as usize])
            .collect()
    }

    /// The flips that make `other` of `first`.
    pub(crate) fn project(&self, first: &[u32], other: &[u32]) -> Vec<u32> {
        let mut flips = vec![0; self.blocks.part_count()];
        for ((x, y), &block) in first.iter().zip(other).zip(self.blocks.labels()) {
            flips[block as usize] = x ^ y;
        }
        flips
    }
}

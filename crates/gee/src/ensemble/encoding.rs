//! The encoder embedding of changing labels.

use std::num::Wrapping;

use super::counts::{Counts, Step, Steps, select};
use super::linked::LinkedGraph;
use crate::align::align;
use crate::cost::Stop;
use crate::points::{Classes, Points};

/// Each vertex's weight into each class.
enum Sums<'a> {
    Neighbors(Counts<'a, Wrapping<u16>>),
    Weights(Counts<'a, Wrapping<i32>>),
}

pub(super) struct Encoding<'a> {
    linked: &'a LinkedGraph<'a>,
    classes: Classes,
    sizes: Vec<usize>,
    sums: Sums<'a>,
    embedding: Points,
    changed: Vec<u32>,
}

impl<'a> Encoding<'a> {
    /// There is none if stopped.
    pub(super) fn new(
        linked: &'a LinkedGraph,
        k: usize,
        labels: &[u32],
        stop: Stop,
    ) -> Option<Self> {
        let go_on = || (!stop()).then_some(());
        go_on()?;
        let embedding = Points::zeros(linked.len(), k);
        go_on()?;
        let sums = match linked.steps() {
            Steps::Neighbors(table) => Sums::Neighbors(Counts::new(&linked.level, table, k)),
            Steps::Weights(table) => Sums::Weights(Counts::new(&linked.level, table, k)),
        };
        let (classes, mut first) =
            (embedding.classes(std::iter::repeat(0)), embedding.classes(labels.iter().copied()));
        let mut sizes = vec![0; k];
        sizes[0] = linked.len();
        let mut encoding = Self { linked, classes, sizes, sums, embedding, changed: Vec::new() };
        go_on()?;
        encoding.relabel(&mut first);
        Some(encoding)
    }

    pub(super) fn k(&self) -> usize {
        self.sizes.len()
    }

    pub(super) fn embedding(&self) -> &Points {
        &self.embedding
    }

    pub(super) fn classes(&self) -> &Classes {
        &self.classes
    }

    pub(super) fn labels(&self) -> &[u32] {
        &self.classes.as_flattened()[..self.linked.len()]
    }

    /// Takes over `next` under the names of the present classes, and returns how many vertices
    /// changed class. `next` is left with the former classes.
    pub(super) fn advance(&mut self, next: &mut Classes) -> usize {
        align(&mut next.as_flattened_mut()[..self.linked.len()], self.labels(), self.sizes.len());
        self.relabel(next);
        self.changed.len()
    }

    /// Swaps in new classes.
    fn relabel(&mut self, previous: &mut Classes) {
        std::mem::swap(&mut self.classes, previous);
        let (n, k) = (self.linked.len(), self.sizes.len());
        let (old, new) = (&previous.as_flattened()[..n], &self.classes.as_flattened()[..n]);
        select(old.iter().zip(new).map(|(old, new)| old != new), &mut self.changed);
        for &v in &self.changed {
            self.sizes[old[v as usize] as usize] -= 1;
            self.sizes[new[v as usize] as usize] += 1;
        }
        // Relative to the mean size, which keeps squares within the range of single precision.
        let factor = |&size: &usize| n as f32 / k as f32 / size.max(1) as f32;
        let factors: Vec<f32> = self.sizes.iter().map(factor).collect();
        let scaling = (&self.classes, &factors[..], self.linked.normalize);
        match &mut self.sums {
            Sums::Neighbors(counts) => {
                counts.update(&self.changed, old, new);
                embed(counts, scaling, &mut self.embedding);
            }
            Sums::Weights(counts) => {
                counts.update(&self.changed, old, new);
                embed(counts, scaling, &mut self.embedding);
            }
        }
    }
}

fn embed<T: Step>(counts: &Counts<T>, scaling: (&Classes, &[f32], bool), embedding: &mut Points) {
    let (classes, factors, normalize) = scaling;
    let factors: Vec<f32> = factors.iter().map(|factor| factor * counts.table.unit).collect();
    embedding.scale_counts(&counts.columns, (classes, &counts.table.own), &factors, normalize);
}

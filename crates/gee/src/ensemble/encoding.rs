//! The encoder embedding of changing labels.
//!
//! An unweighted graph keeps exact counts, and updates them as vertices change class. Sums of weights
//! would drift under updates, so they are added up afresh in each round.

use super::core::Core;
use super::counts::{Counts, select};
use crate::align::align;
use crate::points::{Classes, Points};

/// Each vertex's weight into each class.
enum Sums<'a> {
    Counts(Counts<'a>),
    Weights(Points),
}

pub(super) struct Encoding<'a> {
    core: &'a Core<'a>,
    normalize: bool,
    classes: Classes,
    sizes: Vec<usize>,
    sums: Sums<'a>,
    embedding: Points,
    changed: Vec<u32>,
}

impl<'a> Encoding<'a> {
    pub(super) fn new(core: &'a Core, k: usize, normalize: bool, labels: Vec<u32>) -> Self {
        let embedding = Points::zeros(core.len(), k);
        let counts = Counts::new(&core.graph, k).filter(|_| core.factors.is_none());
        let sums = counts.map_or_else(|| Sums::Weights(embedding.clone()), Sums::Counts);
        let (classes, mut first) =
            (embedding.classes(std::iter::repeat(0)), embedding.classes(labels));
        let mut sizes = vec![0; k];
        sizes[0] = core.len();
        let mut encoding =
            Self { core, normalize, classes, sizes, sums, embedding, changed: Vec::new() };
        encoding.relabel(&mut first);
        encoding
    }

    pub(super) fn embedding(&self) -> &Points {
        &self.embedding
    }

    pub(super) fn classes(&self) -> &Classes {
        &self.classes
    }

    pub(super) fn labels(&self) -> &[u32] {
        &self.classes.as_flattened()[..self.core.len()]
    }

    /// Takes over `next` under the names of the present classes, and returns how many vertices
    /// changed class. `next` is left with the former classes.
    pub(super) fn advance(&mut self, next: &mut Classes) -> usize {
        align(&mut next.as_flattened_mut()[..self.core.len()], self.labels(), self.sizes.len());
        self.relabel(next);
        self.changed.len()
    }

    /// Swaps in new classes.
    fn relabel(&mut self, previous: &mut Classes) {
        std::mem::swap(&mut self.classes, previous);
        let (n, k) = (self.core.len(), self.sizes.len());
        let (old, new) = (&previous.as_flattened()[..n], &self.classes.as_flattened()[..n]);
        select(old.iter().zip(new).map(|(old, new)| old != new), &mut self.changed);
        for &v in &self.changed {
            self.sizes[old[v as usize] as usize] -= 1;
            self.sizes[new[v as usize] as usize] += 1;
        }
        // Relative to the mean size, which keeps squares within the range of single precision.
        let factor = |&size: &usize| n as f32 / k as f32 / size.max(1) as f32;
        let factors: Vec<f32> = self.sizes.iter().map(factor).collect();
        match &mut self.sums {
            Sums::Counts(counts) => {
                counts.update(&self.changed, old, new);
                let own = (&self.classes, self.core.diagonal as f32);
                self.embedding.scale_counts(counts.columns(), own, &factors, self.normalize);
            }
            Sums::Weights(sums) => {
                sum_weights(self.core, new, k, self.normalize, sums);
                self.embedding.scale_from(sums, &factors, self.normalize);
            }
        }
    }
}

/// With `shares`, each row is divided by its sum, so that single precision holds any weights.
fn sum_weights(core: &Core, labels: &[u32], k: usize, shares: bool, sums: &mut Points) {
    let factor = |v: usize| core.factors.as_ref().map_or(1.0, |factors| factors[v]);
    let mut row = vec![0.0; k];
    for (v, &own) in labels.iter().enumerate() {
        for (u, weight) in core.graph.weighted_neighbors(v as u32) {
            row[labels[u as usize] as usize] += weight * factor(u as usize);
        }
        row[own as usize] += core.diagonal * factor(v);
        let scale = match shares {
            true => row.iter().sum::<f64>().max(f64::MIN_POSITIVE).recip(),
            false => factor(v),
        };
        for (class, sum) in row.iter_mut().enumerate() {
            *sums.at(v, class) = (std::mem::take(sum) * scale) as f32;
        }
    }
}

//! The encoder embedding of changing labels.
//!
//! It keeps each vertex's weight into each class. In an unweighted graph those are small whole
//! numbers, exact in single precision, so a round updates them only along the edges of the vertices
//! that changed class. When many did, all are counted afresh, sixteen classes to a vector of bytes.

use std::array;

use super::core::Core;
use crate::align::align;
use crate::points::{Classes, Points};

/// Updating an arc costs about as much as counting this many afresh.
const UPDATE_COST: usize = 3;
const BYTE_CLASSES: usize = 16;

pub(super) struct Encoding<'a> {
    core: &'a Core<'a>,
    k: usize,
    normalize: bool,
    /// Whether `sums` holds counts, which can be updated without rounding.
    exact: bool,
    classes: Classes,
    sizes: Vec<usize>,
    sums: Points,
    embedding: Points,
    changed: Vec<u32>,
}

impl<'a> Encoding<'a> {
    pub(super) fn new(core: &'a Core, k: usize, normalize: bool, labels: Vec<u32>) -> Self {
        let sums = Points::zeros(core.len(), k);
        let exact = !core.graph.is_weighted()
            && core.factors.is_none()
            && (2.0 * core.diagonal).fract() == 0.0
            && core.strengths.iter().all(|&degree| degree + core.diagonal < f64::from(1 << 22));
        let mut encoding = Self {
            core,
            k,
            normalize,
            exact,
            classes: sums.classes(labels),
            sizes: vec![0; k],
            embedding: sums.clone(),
            sums,
            changed: vec![0; core.len() + 1],
        };
        encoding.recount();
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
    /// changed class.
    pub(super) fn advance(&mut self, mut next: Classes) -> usize {
        let (graph, n) = (&*self.core.graph, self.core.len());
        let (old, new) = (&self.classes.as_flattened()[..n], &mut next.as_flattened_mut()[..n]);
        align(new, old, self.k);
        let mut count = 0;
        for (v, (old, new)) in (0..).zip(old.iter().zip(&*new)) {
            self.changed[count] = v;
            count += usize::from(old != new);
        }
        let changed = &self.changed[..count];
        let arcs: usize = changed.iter().map(|&v| graph.degree(v) + 4).sum();
        if !self.exact || UPDATE_COST * arcs > graph.targets().len() + 4 * n {
            self.classes = next;
            self.recount();
            return count;
        }
        for &v in changed {
            let (from, to) = (old[v as usize] as usize, new[v as usize] as usize);
            let mut shift = |u: u32, weight: f32| {
                *self.sums.at(u as usize, from) -= weight;
                *self.sums.at(u as usize, to) += weight;
            };
            graph.neighbors(v).iter().for_each(|&u| shift(u, 1.0));
            shift(v, self.core.diagonal as f32);
            self.sizes[from] -= 1;
            self.sizes[to] += 1;
        }
        self.classes = next;
        self.rescale();
        count
    }

    fn recount(&mut self) {
        let labels = &self.classes.as_flattened()[..self.core.len()];
        self.sizes.fill(0);
        labels.iter().for_each(|&class| self.sizes[class as usize] += 1);
        if self.exact && self.k <= BYTE_CLASSES {
            count_in_bytes(self.core, labels, self.k, &mut self.sums);
        } else {
            sum_weights(self.core, labels, self.k, self.normalize && !self.exact, &mut self.sums);
        }
        self.rescale();
    }

    fn rescale(&mut self) {
        // Relative to the mean size, which keeps squares within the range of single precision.
        let mean = self.core.len() as f32 / self.k as f32;
        let factors: Vec<f32> = self.sizes.iter().map(|&size| mean / size.max(1) as f32).collect();
        self.embedding.scale_from(&self.sums, &factors, self.normalize);
    }
}

fn count_in_bytes(core: &Core, labels: &[u32], k: usize, sums: &mut Points) {
    // Indexed by any byte, so that the look-up needs no bounds check.
    let one_hot: [u128; 256] = array::from_fn(|class| 1 << (8 * (class % BYTE_CLASSES)));
    let bytes: Vec<u8> = labels.iter().map(|&class| class as u8).collect();
    for (v, &own) in labels.iter().enumerate() {
        let mut counts = [0u32; BYTE_CLASSES];
        for run in core.graph.neighbors(v as u32).chunks(u8::MAX.into()) {
            let packed: u128 = run.iter().map(|&u| one_hot[bytes[u as usize] as usize]).sum();
            let packed = packed.to_le_bytes();
            counts = array::from_fn(|class| counts[class] + u32::from(packed[class]));
        }
        counts[..k].iter().enumerate().for_each(|(c, &count)| *sums.at(v, c) = count as f32);
        *sums.at(v, own as usize) += core.diagonal as f32;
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

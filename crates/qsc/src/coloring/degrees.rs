//! The graph as the coloring sees it: its directions, and how its weights are added and compared.

use std::borrow::Cow;

use graph_core::Graph;

use crate::rounding::default_tolerance;

/// A graph with its transpose, and what is known about its weights.
pub(super) struct Degrees<'a> {
    graph: &'a Graph,
    transpose: Cow<'a, Graph>,
    pub(super) tolerance: f64,
    /// Every degree is a whole number.
    pub(super) integral: bool,
    pub(super) non_negative: bool,
}

/// Out-edges or in-edges: `D[v, j]` sums row `v` of `rows`, and `columns` is its transpose.
#[derive(Clone, Copy)]
pub(super) struct Direction<'a> {
    pub(super) rows: &'a Graph,
    pub(super) columns: &'a Graph,
}

impl<'a> Degrees<'a> {
    pub(super) fn new(graph: &'a Graph, tolerance: Option<f64>) -> Self {
        let weights = graph.weights().unwrap_or_default();
        let default = default_tolerance(graph);
        Self {
            graph,
            transpose: graph.transpose(),
            tolerance: tolerance.filter(|_| graph.is_weighted()).unwrap_or(default),
            integral: default == 0.0,
            non_negative: weights.iter().all(|&w| w >= 0.0),
        }
    }

    /// Out-edges and then, if the graph is directed, in-edges.
    pub(super) fn directions(&self) -> impl Iterator<Item = Direction<'_>> {
        let out = Direction { rows: self.graph, columns: &self.transpose };
        let back = Direction { rows: out.columns, columns: out.rows };
        std::iter::once(out).chain(self.graph.is_directed().then_some(back))
    }

    /// How far apart two degrees of this size may be and still count as equal.
    #[inline]
    pub(super) fn slack(&self, low: f64, high: f64) -> f64 {
        self.tolerance * low.abs().max(high.abs())
    }

    /// Whether degrees from `low` to `high` have an error above `q`.
    #[inline]
    pub(super) fn exceeds(&self, low: f64, high: f64, q: f64) -> bool {
        high - low > q + self.slack(low, high)
    }
}

/// A sum of weights in twice the precision of `f64`, so that neither the order of its terms nor
/// taking a large term out again shows in its value.
#[derive(Debug, Clone, Copy, Default)]
pub(super) struct Sum {
    rounded: f64,
    rest: f64,
    /// The sum of the terms' absolute values.
    mass: f64,
}

impl Sum {
    #[inline]
    pub(super) fn add(&mut self, term: f64) {
        self.accumulate(term);
        self.mass += term.abs();
    }

    /// Takes out terms that were added before.
    #[inline]
    pub(super) fn remove(&mut self, part: &Self) {
        self.accumulate(-part.rounded);
        self.rest -= part.rest;
        self.mass -= part.mass;
    }

    /// Knuth's two-sum.
    #[inline]
    fn accumulate(&mut self, term: f64) {
        let sum = self.rounded + term;
        let taken = sum - self.rounded;
        self.rest += (self.rounded - (sum - taken)) + (term - taken);
        self.rounded = sum;
    }

    /// The sum, or 0 if its terms cancel to within `tolerance`, as in 0.1 + 0.2 − 0.3.
    #[inline]
    pub(super) fn value(&self, tolerance: f64) -> f64 {
        let value = self.rounded + self.rest;
        if value.abs() <= tolerance * self.mass { 0.0 } else { value }
    }
}

/// Adds up weights by index in a dense table, and is emptied in the time it took to fill.
pub(super) struct Tally {
    counts: Vec<u32>,
    /// Empty if the graph is unweighted.
    sums: Vec<Sum>,
    touched: Vec<u32>,
    tolerance: f64,
}

impl Tally {
    pub(super) fn new(len: usize, degrees: &Degrees) -> Self {
        let sums = vec![Sum::default(); if degrees.graph.is_weighted() { len } else { 0 }];
        Self { counts: vec![0; len], sums, touched: Vec::new(), tolerance: degrees.tolerance }
    }

    #[inline]
    pub(super) fn add(&mut self, index: u32, weight: f64) {
        let count = &mut self.counts[index as usize];
        if *count == 0 {
            self.touched.push(index);
        }
        *count += 1;
        if let Some(sum) = self.sums.get_mut(index as usize) {
            sum.add(weight);
        }
    }

    /// Hands over each index that was added to, with its total.
    #[inline]
    pub(super) fn drain(&mut self, mut visit: impl FnMut(u32, f64)) {
        for index in self.touched.drain(..) {
            let count = std::mem::take(&mut self.counts[index as usize]);
            let sum = self.sums.get_mut(index as usize).map(std::mem::take);
            visit(index, sum.map_or(f64::from(count), |sum| sum.value(self.tolerance)));
        }
    }
}

/// The smallest and largest of some degrees into one color, and how many they are.
#[derive(Debug, Clone, Copy)]
pub(super) struct Extent {
    pub(super) low: f64,
    pub(super) high: f64,
    pub(super) len: u32,
}

impl Extent {
    pub(super) const EMPTY: Self = Self { low: f64::INFINITY, high: f64::NEG_INFINITY, len: 0 };

    #[inline]
    pub(super) fn add(&mut self, degree: f64) {
        self.widen(degree);
        self.len += 1;
    }

    #[inline]
    pub(super) fn widen(&mut self, degree: f64) {
        self.low = if degree < self.low { degree } else { self.low };
        self.high = if degree > self.high { degree } else { self.high };
    }

    /// The range over a color of `size` vertices, of which those not counted have degree 0.
    #[inline]
    pub(super) fn over(mut self, size: usize) -> (f64, f64) {
        if (self.len as usize) < size {
            self.widen(0.0);
        }
        (self.low, self.high)
    }
}

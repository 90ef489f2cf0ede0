//! The one-hot encoder embedding from given labels.

use std::mem::take;

use graph_core::{Graph, memory};
use nalgebra::{DMatrix, DMatrixViewMut};

use crate::Error;
use crate::quality::{check_labelled, class_count};
use crate::weight::MeanWeight;

/// The rows that a thread takes at a time.
const ROWS_PER_TASK: usize = 1024;

/// Options for the one-hot encoder embedding Z = A W.
///
/// Entry (v, c) of Z is the weight from vertex v into class c, divided by the size of the class. An
/// empty class gives a column of zeros, and a vertex without a labelled neighbour a row of zeros.
///
/// # Complexity
///
/// O(m + n·K) time and O(n·K) memory, for n vertices, m edges and K classes.
///
/// # Errors
///
/// If there is not one entry of the labels for each vertex, no label is known, a weight is negative,
/// the diagonal is out of range, or the result would not fit in memory. It never panics.
///
/// # Example
///
/// ```
/// use gee::{Encoder, Graph};
///
/// let path = Graph::from_edges(4, [(0, 1), (1, 2), (2, 3)])?;
/// let known = [Some(0), None, None, Some(1)];
/// let z = Encoder::new().run(&path, &known)?;
/// assert_eq!((z[(1, 0)], z[(1, 1)]), (1.0, 0.0));
/// # Ok::<(), gee::Error>(())
/// ```
///
/// # References
///
/// - C. Shen, Q. Wang and C. E. Priebe, "One-Hot Graph Encoder Embedding", IEEE TPAMI 45(6), 2023,
///   <https://doi.org/10.1109/TPAMI.2022.3225073>.
#[derive(Debug, Clone)]
#[must_use]
pub struct Encoder {
    pub(crate) normalize: bool,
    pub(crate) laplacian: bool,
    pub(crate) diagonal: f64,
    separate_directions: bool,
}

impl Default for Encoder {
    fn default() -> Self {
        Self::new()
    }
}

impl Encoder {
    /// The default options.
    pub fn new() -> Self {
        Self { normalize: true, laplacian: false, diagonal: 0.0, separate_directions: false }
    }

    /// Whether each row is scaled to unit length. Default: yes.
    pub fn normalize(mut self, normalize: bool) -> Self {
        self.normalize = normalize;
        self
    }

    /// Whether A is replaced by D^(−1/2) A D^(−1/2), with D its row sums after the
    /// [`diagonal`](Self::diagonal) is added. Default: no.
    pub fn laplacian(mut self, laplacian: bool) -> Self {
        self.laplacian = laplacian;
        self
    }

    /// Adds a self-loop of this many mean edge weights to every vertex. Default: 0.
    pub fn diagonal(mut self, diagonal: f64) -> Self {
        self.diagonal = diagonal;
        self
    }

    /// Whether Z has twice the columns: those of A, for a vertex as a sender, and then those of Aᵀ,
    /// each half normalised on its own. Default: no, and a directed graph is taken as A + Aᵀ.
    pub fn separate_directions(mut self, separate_directions: bool) -> Self {
        self.separate_directions = separate_directions;
        self
    }

    /// Embeds `graph`, with a row per vertex and a column per class. `labels` has each vertex's
    /// class, counted from 0, where it is known.
    pub fn run(&self, graph: &Graph, labels: &[Option<u32>]) -> Result<DMatrix<f64>, Error> {
        self.check(graph)?;
        let (n, k) = (graph.vertex_count(), class_count(labels, graph.vertex_count())?);
        check_labelled(k)?;
        let columns = if self.separate_directions { 2 * k } else { k };
        let what = format_args!("an embedding of {n} vertices by {k} classes");
        memory::check(8.0 * n as f64 * columns as f64, what, "use `labels` with fewer classes")?;
        let mut matrix = zeros(n, columns);
        if self.separate_directions {
            let backward = graph.transpose();
            self.add_embedding(graph, &backward, labels, 1.0, matrix.columns_mut(0, k));
            self.add_embedding(&backward, graph, labels, 1.0, matrix.columns_mut(k, k));
        } else {
            let graph = graph.to_undirected();
            self.add_embedding(&graph, &graph, labels, 1.0, matrix.as_view_mut());
        }
        Ok(matrix)
    }

    pub(crate) fn check(&self, graph: &Graph) -> Result<(), Error> {
        if !(0.0..=1e6).contains(&self.diagonal) {
            let reason = format!("must lie between 0 and 1e6, found {}", self.diagonal);
            return Err(Error::parameter("diagonal", reason));
        }
        Ok(graph.check_non_negative()?)
    }

    /// The factor of each vertex's row, for weights in units of `unit`.
    pub(crate) fn factors(&self, graph: &Graph, unit: MeanWeight) -> Option<Vec<f64>> {
        let factor = |v| {
            let sum =
                graph.weighted_neighbors(v).fold(self.diagonal, |sum, (_, w)| sum + unit.count(w));
            if sum > 0.0 { sum.sqrt().recip() } else { 0.0 }
        };
        self.laplacian.then(|| graph.vertices().map(factor).collect())
    }

    /// Adds `share` times Z to `out`, for the rows of `graph`, whose columns are the rows of
    /// `transposed`. It costs the edges, however many the classes.
    pub(crate) fn add_embedding(
        &self,
        graph: &Graph,
        transposed: &Graph,
        labels: &[Option<u32>],
        share: f64,
        out: DMatrixViewMut<f64>,
    ) {
        let k = out.ncols();
        let unit = MeanWeight::of(graph);
        let (of_rows, of_columns) = (self.factors(graph, unit), self.factors(transposed, unit));
        let mut sizes = vec![0.0_f64; k];
        labels.iter().flatten().for_each(|&class| sizes[class as usize] += 1.0);
        let sum_row = |v: usize, row: &mut [f64]| {
            let mut add = |u: usize, weight: f64| {
                if let Some(class) = labels[u] {
                    row[class as usize] += of_columns.as_ref().map_or(weight, |f| weight * f[u]);
                }
            };
            match graph.neighbor_weights(v as u32) {
                None => graph.neighbors(v as u32).iter().for_each(|&u| add(u as usize, 1.0)),
                _ => graph
                    .weighted_neighbors(v as u32)
                    .for_each(|(u, w)| add(u as usize, unit.count(w))),
            }
            add(v, self.diagonal);
        };
        let fill = |first: usize, mut out: DMatrixViewMut<f64>| {
            let (mut row, mut classes, mut values) = (vec![0.0; k], Vec::new(), Vec::new());
            for (i, v) in (first..first + out.nrows()).enumerate() {
                sum_row(v, &mut row);
                reached_classes(graph, labels, v, k, &mut classes);
                values.clear();
                values.extend(classes.iter().map(|&c| take(&mut row[c]) / sizes[c].max(1.0)));
                if self.normalize {
                    normalize(&mut values);
                } else {
                    let restore = |x: f64| of_rows.as_ref().map_or(unit.weigh(x), |f| x * f[v]);
                    values.iter_mut().for_each(|x| *x = restore(*x));
                }
                classes.iter().zip(&values).for_each(|(&c, x)| out[(i, c)] += x * share);
            }
        };
        in_blocks(0, out, &fill);
    }
}

/// A matrix whose pages take no memory until they are written.
pub(crate) fn zeros(rows: usize, columns: usize) -> DMatrix<f64> {
    DMatrix::from_vec(rows, columns, vec![0.0; rows * columns])
}

/// Calls `fill` in parallel on blocks of the rows of `out`, each with the number of its first.
fn in_blocks(
    first: usize,
    mut out: DMatrixViewMut<f64>,
    fill: &(impl Fn(usize, DMatrixViewMut<f64>) + Sync),
) {
    if out.nrows() <= ROWS_PER_TASK {
        return fill(first, out);
    }
    let half = out.nrows() / 2;
    let (upper, lower) = out.rows_range_pair_mut(..half, half..);
    rayon::join(|| in_blocks(first, upper, fill), || in_blocks(first + half, lower, fill));
}

/// Lists, ascending, the classes of `v` and its neighbours, or all `k` if that is quicker.
fn reached_classes(
    graph: &Graph,
    labels: &[Option<u32>],
    v: usize,
    k: usize,
    list: &mut Vec<usize>,
) {
    let neighbors = graph.neighbors(v as u32);
    list.clear();
    if k <= 4 * (neighbors.len() + 4) {
        return list.extend(0..k);
    }
    let reached = neighbors.iter().map(|&u| u as usize).chain([v]);
    list.extend(reached.filter_map(|u| Some(labels[u]? as usize)));
    list.sort_unstable();
    list.dedup();
}

/// Scales a row without negative entries to unit length, unless it is zero.
fn normalize(row: &mut [f64]) {
    let largest = row.iter().fold(0.0, |largest: f64, &x| largest.max(x));
    if largest > 0.0 {
        row.iter_mut().for_each(|x| *x /= largest);
        let length = row.iter().map(|x| x * x).sum::<f64>().sqrt();
        row.iter_mut().for_each(|x| *x /= length);
    }
}

//! A sparse symmetric eigensolver: subspace iteration with a Chebyshev filter.
//!
//! It works on a block of vectors, and so finds each copy of a repeated eigenvalue, such as the
//! Laplacian's 1 for each component. The filter damps everything smaller in size than the block's
//! last vector, and a Rayleigh–Ritz step then sorts the block into eigenvectors. Blocks are stored
//! transposed, with a column per vertex, so that a product reads whole cache lines.

use graph_core::{Graph, seed};
use multiversion::multiversion;
use nalgebra::DMatrix;
use rand::Rng;

const LANES: usize = 8;
pub(super) const MAX_STEPS: usize = 500;
const MAX_DEGREE: f64 = 24.0;
/// The natural logarithm of the most by which a filter may favour the first vector over the last.
const MAX_GAIN: f64 = 18.0;

/// The vectors in a block.
fn width(n: usize, count: usize) -> usize {
    (count + count / 4 + 4).next_multiple_of(LANES).min(n)
}

/// The most memory that [`largest`] takes: seven blocks, and four matrices of their overlaps.
pub(super) fn bytes(n: usize, count: usize) -> f64 {
    let width = width(n, count) as f64;
    8.0 * width * (7.0 * n as f64 + 4.0 * width)
}

/// The `count` unit eigenvectors, with eigenvalues largest in size, of the matrix that has `values`
/// at the arcs of `graph`, then those values, and the residual. After each step it asks whether it `goes_on`.
pub(super) fn largest(
    graph: &Graph,
    values: &[f64],
    count: usize,
    tolerance: f64,
    seed: u64,
    goes_on: impl Fn(usize) -> bool,
) -> (DMatrix<f64>, Vec<f64>, f64) {
    let n = graph.vertex_count();
    let width = width(n, count);
    let times = |block: &DMatrix<f64>| {
        let mut product = DMatrix::zeros(width, n);
        multiply(graph, values, width, block.as_slice(), product.as_mut_slice());
        product
    };
    let mut rng = seed::rng(seed, 0);
    let mut block = DMatrix::from_fn(width, n, |_, _| rng.random_range(-1.0..1.0));
    let mut step = 0;
    loop {
        let basis = block.transpose().qr().q();
        let image = times(&basis.transpose());
        let eigen = (&image * &basis).symmetric_eigen();
        let mut order: Vec<usize> = (0..width).collect();
        order.sort_by(|&a, &b| eigen.eigenvalues[b].abs().total_cmp(&eigen.eigenvalues[a].abs()));
        let rotation = eigen.eigenvectors.select_columns(&order);
        let ritz: Vec<f64> = order.iter().map(|&i| eigen.eigenvalues[i]).collect();
        let (vectors, images) = (basis * &rotation, image.tr_mul(&rotation));

        let sizes = images.column_iter().map(|image| image.norm());
        let top = sizes.clone().fold(f64::MIN_POSITIVE, f64::max);
        let error = |j: usize| (images.column(j) - vectors.column(j) * ritz[j]).norm() / top;
        let residual = (0..count).map(error).fold(0.0, f64::max);
        step += 1;
        if residual <= tolerance || !goes_on(step) {
            let (matrix, eigenvalues) = (vectors.columns(0, count).into(), ritz[..count].to_vec());
            return (matrix, eigenvalues, residual);
        }
        // Kept below the last wanted value, which may be repeated beyond the block.
        let cut = sizes.fold(0.99 * images.column(count - 1).norm(), f64::min).max(1e-6 * top);
        let degree = if step == 1 { 3.0 } else { MAX_GAIN / (top / cut).acosh() };
        let mut previous = vectors.transpose();
        block = images.transpose() / cut;
        for _ in 1..degree.clamp(1.0, MAX_DEGREE) as usize {
            let mut next = times(&block);
            next.zip_apply(&previous, |next, previous| *next = *next * (2.0 / cut) - previous);
            previous = std::mem::replace(&mut block, next);
        }
    }
}

#[multiversion(targets("x86_64+avx512f+avx512vl+avx512bw+avx512dq", "x86_64+avx2"))]
fn multiply(graph: &Graph, values: &[f64], width: usize, block: &[f64], out: &mut [f64]) {
    for (row, out) in graph.offsets().windows(2).zip(out.chunks_exact_mut(width)) {
        let entries = graph.targets()[row[0]..row[1]].iter().zip(&values[row[0]..row[1]]);
        let (vectors, rest) = out.as_chunks_mut::<LANES>();
        for (i, out) in vectors.iter_mut().enumerate() {
            let mut sum = [0.0; LANES];
            for (&u, &value) in entries.clone() {
                let x = &block[u as usize * width + i * LANES..][..LANES];
                sum = std::array::from_fn(|j| sum[j] + value * x[j]);
            }
            *out = sum;
        }
        for (j, out) in (width - rest.len()..).zip(rest) {
            *out = entries.clone().map(|(&u, value)| value * block[u as usize * width + j]).sum();
        }
    }
}

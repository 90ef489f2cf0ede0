//! The smooth start: random vectors, averaged over neighbours until the slow directions remain.
//!
//! Each round sets X to (S A S + ¼ I) X, with S = diag(degree + mean degree)^(−1/2). The mean degree
//! keeps small components and dangling paths from taking over. Columns are orthonormalised in order,
//! so the first K of them are what a run with K columns would give, and one run serves every K.

use graph_core::Graph;
use graph_core::seed::Rng;
use multiversion::multiversion;
use rand::Rng as _;
use rand_distr::StandardNormal;

use super::core::Core;
use crate::cost::Stop;
use crate::points::{LANES, Lanes, Points};

const PASSES: usize = 4;
const ROUNDS_PER_PASS: usize = 5;
const SHIFT: f32 = 0.25;

/// The smoothed vectors, unless stopped.
pub(super) fn start(core: &Core, columns: usize, rng: &mut Rng, stop: Stop) -> Option<Points> {
    let n = core.len();
    let mean = core.volume / n as f64;
    let damping: Vec<f32> = core.strengths.iter().map(|d| (d + mean).recip() as f32).collect();
    let go_on = || (!stop()).then_some(());
    let draw = |_| go_on().map(|()| (0..n).map(|_| rng.sample::<f32, _>(StandardNormal)).collect());
    let mut basis: Vec<Vec<f32>> = (0..columns).map(draw).collect::<Option<_>>()?;
    let (mut rows, mut next) = (vec![Lanes::default(); n], vec![Lanes::default(); n]);
    for _ in 0..PASSES {
        for group in basis.chunks_mut(LANES) {
            // The rounds work on S X, for which the product needs one factor per row.
            for (v, (row, d)) in rows.iter_mut().zip(&damping).enumerate() {
                row.0 = std::array::from_fn(|j| group.get(j).map_or(0.0, |x| x[v] * d.sqrt()));
            }
            for _ in 0..ROUNDS_PER_PASS {
                go_on()?;
                multiply(&core.graph, &damping, &rows, &mut next);
                std::mem::swap(&mut rows, &mut next);
            }
            for (v, (row, d)) in rows.iter().zip(&damping).enumerate() {
                group.iter_mut().zip(row.0).for_each(|(x, value)| x[v] = value / d.sqrt());
            }
        }
        for j in 0..columns {
            go_on()?;
            let (earlier, rest) = basis.split_at_mut(j);
            orthonormalise(&mut rest[0], earlier);
        }
    }
    let mut points = Points::zeros(n, columns);
    for (j, column) in basis.iter().enumerate() {
        go_on()?;
        column.iter().enumerate().for_each(|(v, &x)| *points.at(v, j) = x);
    }
    Some(points)
}

#[multiversion(targets("x86_64+avx512f+avx512vl+avx512bw+avx512dq", "x86_64+avx2"))]
fn multiply(graph: &Graph, damping: &[f32], rows: &[Lanes], out: &mut [Lanes]) {
    for (v, (out, &damping)) in out.iter_mut().zip(damping).enumerate() {
        let mut sum = [0.0; LANES];
        let neighbors = graph.neighbors(v as u32);
        if let Some(weights) = graph.neighbor_weights(v as u32) {
            for (&u, &weight) in neighbors.iter().zip(weights) {
                let row = rows[u as usize].0;
                sum = std::array::from_fn(|j| sum[j] + weight as f32 * row[j]);
            }
        } else {
            for &u in neighbors {
                let row = rows[u as usize].0;
                sum = std::array::from_fn(|j| sum[j] + row[j]);
            }
        }
        out.0 = std::array::from_fn(|j| damping * sum[j] + SHIFT * rows[v].0[j]);
    }
}

/// A step of Gram–Schmidt. A column that depends on the earlier ones becomes noise or zero, never NaN.
#[multiversion(targets("x86_64+avx512f+avx512vl+avx512bw+avx512dq", "x86_64+avx2"))]
fn orthonormalise(column: &mut [f32], earlier: &[Vec<f32>]) {
    for other in earlier {
        let overlap = dot(column, other) as f32;
        column.iter_mut().zip(other).for_each(|(x, y)| *x -= overlap * y);
    }
    let scale = dot(column, column).sqrt().max(1e-30).recip() as f32;
    column.iter_mut().for_each(|x| *x *= scale);
}

#[inline(always)]
fn dot(a: &[f32], b: &[f32]) -> f64 {
    let ((a, a_rest), (b, b_rest)) = (a.as_chunks::<LANES>(), b.as_chunks::<LANES>());
    let mut sums = [0.0; LANES];
    for (a, b) in a.iter().zip(b) {
        sums = std::array::from_fn(|i| sums[i] + f64::from(a[i]) * f64::from(b[i]));
    }
    let rest = a_rest.iter().zip(b_rest).map(|(&a, &b)| f64::from(a) * f64::from(b));
    sums.into_iter().chain(rest).sum()
}

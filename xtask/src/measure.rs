//! Timing and statistics.

use std::time::Instant;

use rayon::prelude::*;

/// The result of `work`, and its seconds.
pub(crate) fn timed<T, E>(work: impl FnOnce() -> Result<T, E>) -> Result<(T, f64), E> {
    let start = Instant::now();
    work().map(|value| (value, start.elapsed().as_secs_f64()))
}

/// `trial` for the seeds `0..count`, in parallel.
pub(crate) fn trials<T: Send>(
    count: u64,
    trial: impl Fn(u64) -> anyhow::Result<T> + Sync + Send,
) -> anyhow::Result<Vec<T>> {
    (0..count).into_par_iter().map(trial).collect()
}

pub(crate) fn mean(values: impl IntoIterator<Item = f64>) -> f64 {
    let (sum, count) =
        values.into_iter().fold((0.0, 0.0), |(sum, count), x| (sum + x, count + 1.0));
    sum / count
}

fn covariance(a: &[f64], b: &[f64]) -> f64 {
    let (mean_a, mean_b) = (mean(a.iter().copied()), mean(b.iter().copied()));
    mean(a.iter().zip(b).map(|(a, b)| (a - mean_a) * (b - mean_b)))
}

pub(crate) fn deviation(values: &[f64]) -> f64 {
    covariance(values, values).sqrt()
}

/// The slope and the R² of the least-squares line of `y` on `x`.
pub(crate) fn regression(x: &[f64], y: &[f64]) -> (f64, f64) {
    let slope = covariance(x, y) / covariance(x, x);
    (slope, slope * covariance(x, y) / covariance(y, y))
}

/// The positions of `values`, from the largest value down.
pub(crate) fn descending(values: &[f64]) -> Vec<usize> {
    let mut order: Vec<usize> = (0..values.len()).collect();
    order.sort_by(|&a, &b| values[b].total_cmp(&values[a]));
    order
}

/// Spearman's ρ, with tied values sharing their mean rank.
pub(crate) fn spearman(a: &[f64], b: &[f64]) -> f64 {
    let ranks = |values: &[f64]| {
        let (mut ranks, mut start) = (vec![0.0; values.len()], 0.0);
        for tied in descending(values).chunk_by(|&a, &b| values[a] == values[b]) {
            tied.iter().for_each(|&i| ranks[i] = start + tied.len() as f64 / 2.0);
            start += tied.len() as f64;
        }
        ranks
    };
    let (a, b) = (ranks(a), ranks(b));
    covariance(&a, &b) / (deviation(&a) * deviation(&b))
}

/// The sum of the absolute errors, as a share of the sum of the exact values.
pub(crate) fn l1_error(estimate: &[f64], exact: &[f64]) -> f64 {
    estimate.iter().zip(exact).map(|(a, b)| (a - b).abs()).sum::<f64>() / exact.iter().sum::<f64>()
}

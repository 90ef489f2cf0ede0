//! The smooth start: random vectors, averaged over neighbours until the slow directions remain.
//!
//! Each round sets X to (S A S + shift · I) X, with S = diag(degree + mean degree)^(−1/2). The mean
//! degree keeps small components and dangling paths from taking over. A positive shift favours
//! communities, and without one, groups that avoid each other show as well. Columns are
//! orthonormalised in order, so the first K of them are what a run with K columns would give, and
//! one run serves every K.

use graph_core::seed::Rng;
use multiversion::multiversion;
use rand::Rng as _;
use rand_distr::StandardNormal;

use crate::cost::Stop;
use crate::level::Level;
use crate::points::{LANES, Points, TileColumn};

const ROUNDS_PER_PASS: usize = 5;

pub(super) struct Smooth<'a> {
    level: &'a Level,
    shift: f32,
    /// The square of S.
    damping: Vec<f32>,
    basis: Vec<Vec<f32>>,
    /// By how much a round of the last pass multiplied each column: about the size of its eigenvalue.
    pub(super) growths: Vec<f64>,
}

/// A method that takes a [`Stop`] has no result if stopped.
impl<'a> Smooth<'a> {
    pub(super) fn new(
        level: &'a Level,
        columns: usize,
        shift: f32,
        rng: &mut Rng,
        stop: Stop,
    ) -> Option<Self> {
        let (n, mean) = (level.len(), level.volume / level.len() as f64);
        let damping = level.strengths.iter().map(|d| (d + mean).recip() as f32).collect();
        let draw =
            |_| (!stop()).then(|| (0..n).map(|_| rng.sample::<f32, _>(StandardNormal)).collect());
        let basis = (0..columns).map(draw).collect::<Option<_>>()?;
        Some(Self { level, shift, damping, basis, growths: vec![0.0; columns] })
    }

    /// Runs `passes` of some rounds each.
    pub(super) fn run(&mut self, passes: usize, stop: Stop) -> Option<()> {
        let (n, go_on) = (self.level.len(), || (!stop()).then_some(()));
        let (mut rows, mut next) = (vec![TileColumn::default(); n], vec![TileColumn::default(); n]);
        for _ in 0..passes {
            for group in self.basis.chunks_mut(LANES) {
                // The rounds work on S X, for which the product needs one factor per row.
                for (v, (row, d)) in rows.iter_mut().zip(&self.damping).enumerate() {
                    row.0 = std::array::from_fn(|j| group.get(j).map_or(0.0, |x| x[v] * d.sqrt()));
                }
                for _ in 0..ROUNDS_PER_PASS {
                    go_on()?;
                    self.level.multiply(&self.damping, self.shift, &rows, &mut next);
                    std::mem::swap(&mut rows, &mut next);
                }
                for (v, (row, d)) in rows.iter().zip(&self.damping).enumerate() {
                    let restore = d.sqrt().recip();
                    group.iter_mut().zip(row.0).for_each(|(x, value)| x[v] = value * restore);
                }
            }
            for (j, growth) in self.growths.iter_mut().enumerate() {
                go_on()?;
                let (earlier, rest) = self.basis.split_at_mut(j);
                *growth = orthonormalise(&mut rest[0], earlier).powf(1.0 / ROUNDS_PER_PASS as f64);
            }
        }
        Some(())
    }

    /// The size that eigenvalues reach by chance: twice the length of a typical row of S A S, as
    /// in Wigner's semicircle law.
    pub(super) fn noise(&self) -> f64 {
        let (mut sum, mut of_squares) = (0.0, 0.0);
        for (v, &own) in self.damping.iter().enumerate() {
            let mut row = 0.0;
            self.level.for_edges(v, |u, w| row += w * w * f64::from(own * self.damping[u]));
            (sum, of_squares) = (sum + row, of_squares + row * row);
        }
        2.0 * (of_squares / sum).sqrt()
    }

    /// The first `columns`, or all if they are fewer, with rows of unit length.
    pub(super) fn points(&self, columns: usize, stop: Stop) -> Option<Points> {
        let basis = &self.basis[..columns.min(self.basis.len())];
        let mut points = Points::zeros(self.level.len(), basis.len());
        for (j, column) in basis.iter().enumerate() {
            (!stop()).then(|| points.set_column(j, column))?;
        }
        points.normalize();
        Some(points)
    }
}

/// A step of Gram–Schmidt, which returns the length that was left. A column that depends on the
/// earlier ones becomes noise or zero, never NaN.
#[multiversion(targets("x86_64+avx512f+avx512vl+avx512bw+avx512dq", "x86_64+avx2"))]
fn orthonormalise(column: &mut [f32], earlier: &[Vec<f32>]) -> f64 {
    for other in earlier {
        let overlap = dot(column, other) as f32;
        column.iter_mut().zip(other).for_each(|(x, y)| *x -= overlap * y);
    }
    let length = dot(column, column).sqrt();
    let scale = length.max(1e-30).recip() as f32;
    column.iter_mut().for_each(|x| *x *= scale);
    length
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

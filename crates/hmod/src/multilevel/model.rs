//! The function being maximised, as tables: a score for each size and count, and the tax as a spline.
//!
//! Values are in units of weight, so they are the modularity times the total weight.

use rayon::prelude::*;

use crate::Objective;
use crate::tax::Tax;

/// The cubic pieces of a pool's tax. With sizes up to 10 they err by less than 10⁻¹⁰ of the weight.
const PIECES: usize = 512;
/// How many of a hyperedge's leading parts attract a node when pairs score. Without a limit, a sweep
/// would cost the squares of the sizes.
const PAIR_REACH: usize = 24;
/// A blend only guides, so a node in many hyperedges reads about this many parts in all...
const GUIDING_READS: usize = 1024;
/// ...but this many of each hyperedge.
const LEAST_REACH: usize = 3;

/// The scores of one size of hyperedge.
#[derive(Debug, Clone, Copy, Default)]
struct Row {
    start: u32,
    /// The least count that scores.
    least: u32,
}

#[derive(Debug, Clone)]
pub(super) struct Model {
    /// By size.
    rows: Vec<Row>,
    scores: Vec<f64>,
    /// For each pool, the coefficients of each piece in the position within it.
    splines: Vec<[[f64; 4]; PIECES]>,
    /// How many parts of one hyperedge attract a node, and of all its hyperedges.
    reach: usize,
    reads: usize,
    /// Gains below this are rounding errors.
    tolerance: f64,
    /// Gains below this do not pay for a sweep of a large level.
    worthwhile: f64,
}

impl Model {
    /// The modularity that `tax` belongs to.
    pub(super) fn new(tax: &Tax) -> Self {
        let mut rows = vec![Row::default(); tax.sizes().last().map_or(0, |s| s.0 + 1)];
        let mut scores = Vec::new();
        for size in sizes(tax) {
            let start = scores.len();
            scores.extend((0..=size).map(|count| tax.score(size, count)));
            let least = scores[start..].partition_point(|&score| score == 0.0);
            rows[size] = Row { start: start as u32, least: least as u32 };
        }
        let splines = (0..tax.pool_count() as u32).map(|pool| spline(tax, pool)).collect();
        let [tolerance, worthwhile] = [1e-13, 1e-6].map(|share| share * tax.total_weight());
        let reach = if tax.objective() == Objective::TwoSection { PAIR_REACH } else { usize::MAX };
        Self { rows, scores, splines, reach, reads: usize::MAX, tolerance, worthwhile }
    }

    /// `1 − pairs` of this modularity and `pairs` of that of the 2-section, whose resolution is
    /// multiplied by `resolution`. Any two members score there, so it guides nodes together that
    /// are still far from a majority.
    pub(super) fn blend(&self, tax: &Tax, pairs: f64, resolution: f64) -> Self {
        let mut blend = Self { reach: PAIR_REACH, reads: GUIDING_READS, ..self.clone() };
        blend.scores.iter_mut().for_each(|score| *score *= 1.0 - pairs);
        blend
            .splines
            .as_flattened_mut()
            .as_flattened_mut()
            .iter_mut()
            .for_each(|c| *c *= 1.0 - pairs);
        let mean_size: f64 = tax.sizes().iter().map(|&(size, share)| size as f64 * share).sum();
        for size in sizes(tax) {
            let row = &mut blend.rows[size];
            row.least = 2;
            let per_pair = pairs / (mean_size * (size - 1) as f64);
            for count in 2..=size {
                blend.scores[row.start as usize + count] += per_pair * (count * (count - 1)) as f64;
            }
        }
        for (pool, spline) in blend.splines.iter_mut().enumerate() {
            let factor =
                pairs * resolution * tax.resolution() * tax.volume(pool as u32) / mean_size;
            let step = factor / (PIECES * PIECES) as f64;
            for (i, piece) in spline.iter_mut().enumerate() {
                piece[0] += step * (i * i) as f64;
                piece[1] += step * (2 * i) as f64;
                piece[2] += step;
            }
        }
        blend
    }

    /// The scores of a hyperedge of `size` by count, and the least count that scores.
    #[inline]
    pub(super) fn row(&self, size: u32) -> (&[f64], u32) {
        let row = self.rows[size as usize];
        (&self.scores[row.start as usize..], row.least)
    }

    /// What a part pays for holding `share` of `pool`.
    #[inline]
    pub(super) fn tax(&self, pool: u32, share: f64) -> f64 {
        let position = share * PIECES as f64;
        let piece = (position as i32).clamp(0, PIECES as i32 - 1);
        let t = position - f64::from(piece);
        let [a, b, c, d] = self.splines[pool as usize][piece as usize];
        (a + b * t) + (c + d * t) * (t * t)
    }

    /// How many of a hyperedge's leading parts count for a node in `degree` hyperedges.
    #[inline]
    pub(super) fn reach(&self, degree: usize) -> usize {
        if degree.saturating_mul(self.reach) <= self.reads {
            return self.reach;
        }
        (self.reads / degree).max(LEAST_REACH)
    }

    /// Whether it is the objective itself, and yet only some parts attract.
    #[inline]
    pub(super) fn is_short_sighted(&self) -> bool {
        self.reach < usize::MAX && self.reads == usize::MAX
    }

    #[inline]
    pub(super) fn tolerance(&self) -> f64 {
        self.tolerance
    }

    pub(super) fn worthwhile(&self) -> f64 {
        self.worthwhile
    }
}

/// The sizes of the hyperedges, and that of the pairs which may stand for them.
fn sizes(tax: &Tax) -> impl Iterator<Item = usize> {
    let larger = tax.sizes().iter().map(|&(size, _)| size).filter(|&size| size > 2);
    std::iter::once(2).chain(larger)
}

/// Hermite's interpolation of the tax in `pool`, from its values and slopes at equal steps.
fn spline(tax: &Tax, pool: u32) -> [[f64; 4]; PIECES] {
    let knot = |i: usize| {
        let share = i as f64 / PIECES as f64;
        let (value, slope) = (tax.in_pool(pool, share), tax.slope_in_pool(pool, share));
        (value * tax.total_weight(), slope * tax.total_weight() / PIECES as f64)
    };
    let knots: Vec<_> = (0..PIECES + 1).into_par_iter().map(knot).collect();
    std::array::from_fn(|i| {
        let ((y0, m0), (y1, m1)) = (knots[i], knots[i + 1]);
        [y0, m0, 3.0 * (y1 - y0) - 2.0 * m0 - m1, 2.0 * (y0 - y1) + m0 + m1]
    })
}

//! A dense simplex method in exact fractions, with Bland's rule. It shares nothing with the crate.

use num_rational::BigRational;
use num_traits::{Signed, ToPrimitive, Zero};
use qsc::lp::Model;

#[derive(Debug, Clone, Copy, PartialEq)]
pub(crate) enum Truth {
    Optimal(f64),
    Infeasible,
    Unbounded,
}

fn exact(value: f64) -> BigRational {
    BigRational::from_float(value).unwrap()
}

/// Each basic variable, and last the objective, in terms of the other variables.
struct Dictionary {
    rows: Vec<Vec<BigRational>>,
    basic: Vec<usize>,
    others: Vec<usize>,
    /// Kept up to date for the `others` only.
    values: Vec<BigRational>,
    bounds: Vec<[Option<BigRational>; 2]>,
}

impl Dictionary {
    fn value(&self, row: usize) -> BigRational {
        self.rows[row].iter().zip(&self.others).map(|(a, &j)| a * &self.values[j]).sum()
    }

    /// The column of the first variable that can move `row` up, or down.
    fn entering(&self, row: usize, up: bool) -> Option<usize> {
        let can_move = |&k: &usize| {
            let (a, j) = (&self.rows[row][k], self.others[k]);
            let bound = &self.bounds[j][usize::from(a.is_positive() == up)];
            !a.is_zero() && bound.as_ref() != Some(&self.values[j])
        };
        (0..self.others.len()).filter(can_move).min_by_key(|&k| self.others[k])
    }

    /// Exchanges two variables, and leaves the one that was basic at `value`.
    fn pivot(&mut self, row: usize, column: usize, value: BigRational) {
        let inverse = self.rows[row][column].recip();
        let mut solved: Vec<_> = self.rows[row].iter().map(|a| -a * &inverse).collect();
        solved[column] = inverse;
        for other in &mut self.rows {
            let factor = std::mem::take(&mut other[column]);
            other.iter_mut().zip(&solved).for_each(|(a, b)| *a += &factor * b);
        }
        self.rows[row] = solved;
        self.values[self.basic[row]] = value;
        std::mem::swap(&mut self.basic[row], &mut self.others[column]);
    }

    /// Puts the first variable that is out of bounds on its bound, until there is none.
    fn make_feasible(&mut self) -> bool {
        loop {
            let broken = (0..self.basic.len()).filter_map(|row| {
                let (x, [lower, upper]) = (self.value(row), self.bounds[self.basic[row]].clone());
                let bound = lower.filter(|lower| x < *lower).or(upper.filter(|upper| x > *upper))?;
                Some((self.basic[row], row, x < bound, bound))
            });
            let Some((_, row, up, bound)) = broken.min() else { return true };
            let Some(column) = self.entering(row, up) else { return false };
            self.pivot(row, column, bound);
        }
    }

    fn minimize(&mut self) -> Option<BigRational> {
        let objective = self.basic.len();
        while let Some(column) = self.entering(objective, false) {
            let (j, up) = (self.others[column], self.rows[objective][column].is_negative());
            let blocks = (0..objective).filter_map(|row| {
                let (rate, b) = (&self.rows[row][column], self.basic[row]);
                let bound = self.bounds[b][usize::from(rate.is_positive() == up)].clone();
                let bound = bound.filter(|_| !rate.is_zero())?;
                Some((((&bound - self.value(row)) / rate).abs(), b, Some(row), bound))
            });
            let own = self.bounds[j][usize::from(up)].clone();
            let own = own.map(|bound| ((&bound - &self.values[j]).abs(), j, None, bound));
            match blocks.chain(own).min()? {
                (_, _, Some(row), bound) => self.pivot(row, column, bound),
                (_, _, None, bound) => self.values[j] = bound,
            }
        }
        Some(self.value(objective))
    }
}

/// The answer to a minimization without offset, once each row's bounds are moved outward by the
/// share `slack` of their size.
pub(crate) fn truth(model: &Model, slack: f64) -> Truth {
    let (m, n) = model.matrix().shape();
    let entry = |i, j| exact(model.matrix().get(i, j).copied().unwrap_or(0.0));
    let mut rows: Vec<Vec<_>> = (0..m).map(|i| (0..n).map(|j| entry(i, j)).collect()).collect();
    rows.push(model.costs().iter().copied().map(exact).collect());
    let widen =
        |&(l, u): &(f64, f64)| (l - slack * l.abs().min(1e30), u + slack * u.abs().min(1e30));
    let all = model.column_bounds().iter().copied().chain(model.row_bounds().iter().map(widen));
    let bounds: Vec<_> = all.map(|(l, u)| [l, u].map(BigRational::from_float)).collect();
    let values =
        bounds.iter().map(|both| both.iter().flatten().next().cloned().unwrap_or_default());
    let (values, basic, others) = (values.collect(), (n..n + m).collect(), (0..n).collect());
    let mut dictionary = Dictionary { rows, basic, others, values, bounds };
    if !dictionary.make_feasible() {
        return Truth::Infeasible;
    }
    dictionary.minimize().map_or(Truth::Unbounded, |least| Truth::Optimal(least.to_f64().unwrap()))
}

/// The documented violation of a point.
pub(crate) fn violation(model: &Model, values: &[f64]) -> f64 {
    let mut rows = vec![BigRational::zero(); model.row_count()];
    model.matrix().iter().for_each(|(a, (i, j))| rows[i] += exact(*a) * exact(values[j]));
    let columns = values.iter().copied().map(exact).zip(model.column_bounds());
    let broken = |(x, &(lower, upper)): (BigRational, &(f64, f64))| {
        let by = |bound: f64| {
            Some((&x - BigRational::from_float(bound)?).to_f64()? / (1.0 + bound.abs()))
        };
        by(upper).unwrap_or(0.0).max(-by(lower).unwrap_or(0.0))
    };
    rows.into_iter().zip(model.row_bounds()).chain(columns).map(broken).fold(0.0, f64::max)
}

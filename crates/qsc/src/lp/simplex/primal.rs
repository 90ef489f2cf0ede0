//! The primal simplex method, with Devex pricing and Harris's ratio test.
//!
//! While a basic variable is out of bounds, the objective is the sum of such violations. After a
//! run of steps that go nowhere the bounds are widened at random, and restored at the end.

use graph_core::seed;

use super::Simplex;

/// Smaller entries of a column or row do not block a step.
pub(super) const PIVOT_FLOOR: f64 = 1e-9;
/// A pivot below this share of its column is put off while there are others.
const WEAK_PIVOT: f64 = 1e-7;
/// Steps of length 0 before the bounds are widened.
const STALL: u32 = 30;
/// How many times the bounds are restored and the variables put back on them.
const CLEANUPS: u32 = 6;
/// Steps per variable after which rounding is taken to be leading the pivots in circles.
const PATIENCE: usize = 100;

/// Why the pivots ended.
pub(super) enum End {
    Optimal,
    /// With the objective that could not be lowered: the side of its bounds that each variable is on.
    Infeasible(Vec<f64>),
    /// Nothing stops this variable from moving.
    Ray {
        entering: usize,
        direction: f64,
    },
    /// Out of budget or patience.
    Lost,
}

/// The basic variable that ends a step.
pub(super) struct Block {
    pub(super) position: usize,
    pub(super) step: f64,
}

/// The objective in force and what follows from it.
struct Pricing {
    costs: Vec<f64>,
    reduced: Vec<f64>,
    /// Estimates of the squared length of each edge.
    weights: Vec<f64>,
    /// Variables put off for a weak pivot, until the next step.
    put_off: Vec<usize>,
    allow_weak: bool,
    feasible: bool,
    current: bool,
}

enum Outcome {
    Moved(f64),
    Retry,
    Ray(f64),
}

impl Simplex<'_> {
    /// Pivots until no variable improves the objective by more than the tolerance per unit.
    pub(super) fn run(&mut self) -> End {
        let (size, tolerance) = (self.bounds.len(), self.tolerance);
        let mut pricing = Pricing {
            costs: vec![0.0; size],
            reduced: Vec::new(),
            weights: vec![1.0; size],
            put_off: Vec::new(),
            allow_weak: false,
            feasible: false,
            current: false,
        };
        let (mut stalled, mut cleanups) = (0, 0);
        for _ in 0..PATIENCE * (size + 1) {
            if self.must_stop() {
                break;
            }
            if self.basis.factors.is_stale() {
                self.refresh(&mut pricing);
            }
            self.price(&mut pricing);
            let Some(entering) = self.choose_entering(&pricing) else {
                if self.basis.factors.update_count() > 0 {
                    self.refresh(&mut pricing);
                } else if !pricing.put_off.is_empty() && !pricing.allow_weak {
                    pricing.put_off.clear();
                    pricing.allow_weak = true;
                } else if cleanups < CLEANUPS && self.return_to_bounds() {
                    cleanups += 1;
                } else {
                    return if pricing.feasible {
                        End::Optimal
                    } else {
                        End::Infeasible(pricing.costs)
                    };
                }
                continue;
            };
            match self.step(entering, &mut pricing) {
                Outcome::Ray(direction) => return End::Ray { entering, direction },
                Outcome::Retry => continue,
                Outcome::Moved(step) => stalled = if step > tolerance { 0 } else { stalled + 1 },
            }
            pricing.put_off.clear();
            pricing.allow_weak = false;
            if stalled > STALL && cleanups < CLEANUPS {
                self.widen_bounds(1e3 * tolerance / f64::from(1 << (2 * cleanups)));
                stalled = 0;
            }
        }
        End::Lost
    }

    fn refresh(&mut self, pricing: &mut Pricing) {
        self.basis.refactor();
        pricing.current = false;
    }

    /// Whether variable `j` is below its bounds (−1), within them (0) or above (1).
    #[inline]
    fn side(&self, j: usize) -> f64 {
        let (x, (lower, upper)) = (self.basis.values[j], self.bounds[j]);
        let slack = self.tolerance + 1e-13 * x.abs();
        f64::from(i8::from(x > upper + slack) - i8::from(x < lower - slack))
    }

    /// Sets the objective for the present violations, and the reduced costs if it changed.
    fn price(&mut self, pricing: &mut Pricing) {
        let feasible = self.basis.basic.iter().all(|&j| self.side(j) == 0.0);
        if feasible != pricing.feasible || !pricing.current {
            pricing.costs.clone_from(&self.frame.costs);
            if !feasible {
                pricing.costs.fill(0.0);
            }
            (pricing.feasible, pricing.current) = (feasible, false);
        }
        if !feasible {
            for &j in &self.basis.basic {
                let side = self.side(j);
                pricing.current &= std::mem::replace(&mut pricing.costs[j], side) == side;
            }
        }
        if !pricing.current {
            let passes = if self.basis.factors.update_count() == 0 { 2 } else { 1 };
            let duals = self.basis.duals(&pricing.costs, passes);
            pricing.reduced = self.basis.reduced_costs(&pricing.costs, &duals);
            pricing.current = true;
        }
        self.basis.work += self.bounds.len() as u64 + 100;
    }

    fn choose_entering(&self, pricing: &Pricing) -> Option<usize> {
        let (mut best, mut entering) = (0.0, None);
        let least = 0.1 * self.tolerance;
        for (j, (&d, &weight)) in pricing.reduced.iter().zip(&pricing.weights).enumerate() {
            if d.abs() > least && d * d > best * weight && !self.basis.is_basic[j] {
                let (x, (lower, upper)) = (self.basis.values[j], self.bounds[j]);
                let slack = 2.0 * self.tolerance;
                let can_move = if d < 0.0 { x < upper - slack } else { x > lower + slack };
                if can_move && !pricing.put_off.contains(&j) {
                    (best, entering) = (d * d / weight, Some(j));
                }
            }
        }
        entering
    }

    fn step(&mut self, entering: usize, pricing: &mut Pricing) -> Outcome {
        let column = self.basis.column(entering);
        let direction = -pricing.reduced[entering].signum();
        let (lower, upper) = self.bounds[entering];
        let target = if direction > 0.0 { upper } else { lower };
        let range = (target - self.basis.values[entering]).abs();
        let fresh = self.basis.factors.update_count() == 0;

        // The reduced cost again, from the column. If the two disagree, it is rounding.
        let terms = self.basis.basic.iter().zip(&column).map(|(&j, rate)| pricing.costs[j] * rate);
        let (spent, size) = terms.fold((0.0, 0.0), |(sum, size), t| (sum + t, size + t.abs()));
        let gain = direction * (spent - pricing.costs[entering]);
        if gain <= 0.05 * self.tolerance + 1e-14 * size {
            pricing.reduced[entering] = 0.0;
            return Outcome::Retry;
        }

        let Some(Block { position, step }) = self.ratio_test(&column, direction, range, true)
        else {
            if range.is_finite() {
                self.basis.advance(entering, &column, direction * range);
                self.basis.values[entering] = target;
                return Outcome::Moved(range);
            } else if !fresh {
                self.refresh(pricing);
            } else if pricing.feasible && gain > 100.0 * self.tolerance {
                return Outcome::Ray(direction);
            } else {
                pricing.reduced[entering] = 0.0;
            }
            return Outcome::Retry;
        };
        let pivot = column[position];
        let largest = column.iter().fold(1.0, |largest, rate| rate.abs().max(largest));
        if pivot.abs() < WEAK_PIVOT * largest && !pricing.allow_weak {
            pricing.put_off.push(entering);
            pricing.allow_weak = pricing.put_off.len() > 20;
            return Outcome::Retry;
        }
        let row = self.basis.row(position);
        if !fresh && (row[entering] - pivot).abs() > 1e-7 * pivot.abs() {
            self.refresh(pricing);
            return Outcome::Retry;
        }
        pricing.update(&row, entering, self.basis.basic[position], pivot);
        self.basis.advance(entering, &column, direction * step);
        self.basis.pivot(position, entering, &column);
        Outcome::Moved(step)
    }

    /// The basic variable that stops a move along `column` before `range`, if one does. Among
    /// those that stop it at about the same place, the one with the largest pivot is taken.
    ///
    /// When `repairing`, a variable out of bounds stops the move where it gets back in and may
    /// stray further; otherwise it may not stray.
    pub(super) fn ratio_test(
        &self,
        column: &[f64],
        direction: f64,
        range: f64,
        repairing: bool,
    ) -> Option<Block> {
        let mut blockers = Vec::new();
        let mut reach = range;
        for (position, &rate) in
            column.iter().enumerate().filter(|(_, rate)| rate.abs() > PIVOT_FLOOR)
        {
            let j = self.basis.basic[position];
            let (x, (lower, upper)) = (self.basis.values[j], self.bounds[j]);
            let heading = -(direction * rate).signum();
            let side = if repairing { self.side(j) } else { 0.0 };
            if side == heading {
                continue;
            }
            let bound = if (heading > 0.0) == (side == 0.0) { upper } else { lower };
            let room = heading * (bound - x);
            let allowed = if repairing { room } else { room.max(0.0) } + 0.5 * self.tolerance;
            if room.is_finite() {
                reach = reach.min(allowed.max(0.01 * self.tolerance) / rate.abs());
                blockers.push((position, room.max(0.0) / rate.abs()));
            }
        }
        let within = blockers.into_iter().filter(|&(_, step)| reach < range && step <= reach);
        let best = within.max_by(|a, b| column[a.0].abs().total_cmp(&column[b.0].abs()));
        best.map(|(position, step)| Block { position, step })
    }

    /// Moves each bound that a basic variable rests on outward, by a random amount near `size`.
    fn widen_bounds(&mut self, size: f64) {
        for &j in &self.basis.basic {
            let random = seed::derive(self.basis.pivots, j as u64) as f64 / u64::MAX as f64;
            let (x, (lower, upper)) = (self.basis.values[j], &mut self.bounds[j]);
            let shift = size * (1.0 + random) * (1.0 + 1e-3 * x.abs());
            if (x - *lower).abs() < size {
                *lower -= shift;
            }
            if (x - *upper).abs() < size {
                *upper += shift;
            }
        }
    }

    /// Restores the frame's bounds and puts the variables outside the basis exactly on them. False
    /// if there was nothing to do.
    fn return_to_bounds(&mut self) -> bool {
        let bounds = self.frame.bounds.clone();
        let mut changed = std::mem::replace(&mut self.bounds, bounds) != self.bounds;
        for (j, &(lower, upper)) in self.bounds.iter().enumerate() {
            let (x, slack) = (&mut self.basis.values[j], 2.0 * self.tolerance);
            let bound = if *x <= lower + slack { lower } else { upper };
            if !self.basis.is_basic[j] && (*x <= lower + slack || *x >= upper - slack) {
                changed |= std::mem::replace(x, bound) != bound;
            }
        }
        self.basis.solve_values();
        changed
    }
}

impl Pricing {
    fn update(&mut self, row: &[f64], entering: usize, leaving: usize, pivot: f64) {
        let (ratio, weight) =
            (self.reduced[entering] / pivot, self.weights[entering] / (pivot * pivot));
        for ((d, w), &a) in self.reduced.iter_mut().zip(&mut self.weights).zip(row) {
            *d -= ratio * a;
            *w = w.max(a * a * weight);
        }
        (self.reduced[leaving], self.reduced[entering]) = (-ratio, 0.0);
        self.weights[leaving] = weight.max(1.0);
        if !self.feasible {
            self.reduced[leaving] -= std::mem::take(&mut self.costs[leaving]);
        }
        if weight > 1e8 {
            self.weights.fill(1.0);
        }
    }
}

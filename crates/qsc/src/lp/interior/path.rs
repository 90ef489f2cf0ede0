//! The homogeneous self-dual method (Andersen and Andersen, 2000), with Mehrotra's corrector.
//!
//! With the bounds as Gx − hτ = s, it follows s∘z = τκ = μ toward μ = 0 while the residuals of
//!
//! ```text
//! Ax = bτ      Aᵀy + Gᵀz = cτ      bᵀy + hᵀz − cᵀx = κ
//! ```
//!
//! fall with μ. If τ stays positive, x/τ is optimal. If κ does, y or x is a certificate.

use graph_core::Progress;

use super::form::Form;
use super::system::{System, largest};
use crate::Error;

const MAX_STEPS: u64 = 200;
/// The relative error at which it stops, and the largest that is worth handing on.
const TOLERANCE: f64 = 1e-12;
const USABLE: f64 = 1e-6;
/// It also stops after this many steps that have not halved a usable error, or before there is one,
/// after ten times as many that have not halved μ.
const PATIENCE: u64 = 2;
/// The passes that balance the first point, and the factor by which they may change a column's unit.
const BALANCING: usize = 20;
const SPREAD: f64 = 1e4;
/// The share of the way to the boundary that a step goes.
const DAMPING: f64 = 0.9995;
/// The least weight of a column in the system, and the largest of a free one.
const PROXIMAL: [f64; 2] = [1e-12, 1e-6];
/// The accuracy of a direction falls with μ, from the second of these to the first.
const ACCURACY: [f64; 2] = [1e-10, 1e-4];
/// The most further corrections toward the centre (Gondzio, 1996).
const CORRECTIONS: usize = 2;

/// A point, or a direction. The last of `s` is τ, and the last of `z` is κ.
#[derive(Clone)]
pub(super) struct Iterate {
    pub(super) x: Vec<f64>,
    pub(super) y: Vec<f64>,
    s: Vec<f64>,
    z: Vec<f64>,
}

#[derive(Clone, Copy, PartialEq)]
pub(super) enum Outcome {
    Optimal,
    Infeasible,
    Unbounded,
    /// It was cancelled, or got nowhere.
    Unsettled,
}

/// What the equations miss by.
struct Residuals {
    rows: Vec<f64>,
    columns: Vec<f64>,
    bounds: Vec<f64>,
    primal: f64,
    dual: f64,
}

fn dot(a: &[f64], b: &[f64]) -> f64 {
    a.iter().zip(b).map(|(a, b)| a * b).sum()
}

impl Iterate {
    /// Gives each column a size at which its cost and its rows' right sides weigh about as much as
    /// its entries, as Sinkhorn's balancing does. All products s∘z are 1.
    fn start(form: &Form) -> Self {
        let mut sizes = vec![1.0; form.costs.len()];
        let share = (form.sides.len() as f64 / sizes.len() as f64).min(1.0);
        for _ in 0..BALANCING {
            let mut rows: Vec<_> = form.sides.iter().map(|b| b.abs()).collect();
            for (column, size) in form.columns.iter().zip(&sizes) {
                column.iter().for_each(|&(i, a)| rows[i] += a.abs() * size);
            }
            for ((column, cost), size) in form.columns.iter().zip(&form.costs).zip(&mut sizes) {
                let weight = column.iter().fold(cost.abs(), |sum, &(i, a)| sum + a.abs() / rows[i]);
                *size = if weight.is_normal() {
                    (share / weight).clamp(1.0 / SPREAD, SPREAD)
                } else {
                    1.0
                };
            }
        }
        let (mut x, mut s) = (vec![0.0; sizes.len()], Vec::new());
        for &(j, sign, limit) in &form.bounds {
            if sign > 0.0 {
                x[j] = sizes[j];
            }
            // A wide range starts with its slack.
            s.push((sign * x[j] - limit).max(sizes[j]));
        }
        s.push(1.0);
        Self { x, y: vec![0.0; form.sides.len()], z: s.iter().map(|s| s.recip()).collect(), s }
    }

    pub(super) fn tau(&self) -> f64 {
        self.s[self.s.len() - 1]
    }

    fn kappa(&self) -> f64 {
        self.z[self.z.len() - 1]
    }

    fn add(&mut self, share: f64, other: &Self) {
        for (own, other) in [
            (&mut self.x, &other.x),
            (&mut self.y, &other.y),
            (&mut self.s, &other.s),
            (&mut self.z, &other.z),
        ] {
            own.iter_mut().zip(other).for_each(|(own, other)| *own += share * other);
        }
    }

    /// The longest step along `direction`, up to 1, that leaves `s` and `z` their signs.
    fn reach(&self, direction: &Self) -> f64 {
        let all = self.s.iter().zip(&direction.s).chain(self.z.iter().zip(&direction.z));
        all.fold(
            1.0,
            |reach, (value, change)| {
                if value + reach * change < 0.0 { -value / change } else { reach }
            },
        )
    }

    fn residuals(&self, form: &Form) -> Residuals {
        let tau = self.tau();
        let (mut rows, mut columns): (Vec<_>, _) =
            (form.sides.iter().map(|b| b * tau).collect(), Vec::new());
        for ((column, cost), x) in form.columns.iter().zip(&form.costs).zip(&self.x) {
            column.iter().for_each(|&(i, a)| rows[i] -= a * x);
            columns.push(column.iter().fold(cost * tau, |rest, &(i, a)| rest - a * self.y[i]));
        }
        let (mut bounds, mut dual) = (Vec::new(), dot(&form.sides, &self.y));
        for ((&(j, sign, limit), s), z) in form.bounds.iter().zip(&self.s).zip(&self.z) {
            bounds.push(s + limit * tau - sign * self.x[j]);
            columns[j] -= sign * z;
            dual += limit * z;
        }
        Residuals { rows, columns, bounds, primal: dot(&form.costs, &self.x), dual }
    }

    /// The outcome that this point is nearest to, and its relative error.
    fn judge(&self, form: &Form, at: &Residuals) -> (Outcome, f64) {
        let tau = self.tau();
        let relative = |misses: &[f64], sizes: &[f64]| {
            largest(misses.iter().zip(sizes).map(|(miss, size)| miss / (1.0 + size.abs()))) / tau
        };
        let of_bounds =
            largest(at.bounds.iter().zip(&form.bounds).map(|(miss, bound)| miss / (1.0 - bound.2)))
                / tau;
        let gap = (at.primal - at.dual).abs() / (tau + (at.dual + tau * form.offset).abs());
        let error = largest([
            relative(&at.rows, &form.sides),
            relative(&at.columns, &form.costs),
            of_bounds,
            gap,
        ]);
        let leak = |misses: &[f64], sizes: &[f64]| {
            largest(misses.iter().zip(sizes).map(|(miss, size)| miss - size * tau))
        };
        let share = |leak: f64, gain: f64| {
            if gain > 0.0 && tau < USABLE * self.kappa() { leak / gain } else { f64::INFINITY }
        };
        let outcomes = [
            (Outcome::Infeasible, share(leak(&at.columns, &form.costs), at.dual)),
            (Outcome::Unbounded, share(leak(&at.rows, &form.sides), -at.primal)),
        ];
        outcomes
            .into_iter()
            .fold((Outcome::Optimal, error), |best, next| if next.1 < best.1 { next } else { best })
    }
}

/// The system at one point, factored.
struct Newton<'a> {
    form: &'a Form,
    point: &'a Iterate,
    system: &'a System,
}

impl Newton<'_> {
    /// The direction with this change of τ that takes the `share` of each residual away, and changes
    /// the products s∘z by `products`. Also gives its change to bᵀy + hᵀz − cᵀx − κ.
    fn solve(&self, at: &Residuals, share: f64, products: &[f64], tau: f64) -> (Iterate, f64) {
        let Self { form, point: Iterate { s, z, .. }, system } = self;
        let side = |misses: &[f64], sizes: &[f64]| -> Vec<f64> {
            misses.iter().zip(sizes).map(|(miss, size)| share * miss + tau * size).collect()
        };
        let shifts: Vec<_> = form
            .bounds
            .iter()
            .zip(&at.bounds)
            .map(|(bound, miss)| bound.2 * tau + share * miss)
            .collect();
        let mut f = side(&at.columns, &form.costs);
        for (k, &(j, sign, _)) in form.bounds.iter().enumerate() {
            f[j] -= sign * (products[k] + z[k] * shifts[k]) / s[k];
        }
        let (x, y) = system.solve(&f, &side(&at.rows, &form.sides));
        let slacks =
            form.bounds.iter().zip(&shifts).map(|(&(j, sign, _), shift)| sign * x[j] - shift);
        let slacks: Vec<_> = slacks.chain([tau]).collect();
        let duals: Vec<_> =
            (0..slacks.len()).map(|k| (products[k] - z[k] * slacks[k]) / s[k]).collect();
        let of_bounds: f64 = form.bounds.iter().zip(&duals).map(|(bound, z)| bound.2 * z).sum();
        let direction = Iterate { x, y, s: slacks, z: duals };
        let change = dot(&form.sides, &direction.y) + of_bounds
            - dot(&form.costs, &direction.x)
            - direction.kappa();
        (direction, change)
    }

    /// The next step.
    fn step(&self, at: &Residuals) -> (Iterate, f64) {
        let point = self.point;
        let products = || point.s.iter().zip(&point.z).map(|(s, z)| s * z);
        let mu = products().sum::<f64>() / point.s.len() as f64;
        let (of_tau, slope) = self.solve(at, 0.0, &vec![0.0; point.s.len()], 1.0);
        let direction = |share: f64, products: Vec<f64>| {
            let (mut direction, change) = self.solve(at, share, &products, 0.0);
            direction
                .add((share * (at.primal - at.dual + point.kappa()) - change) / slope, &of_tau);
            direction
        };
        let affine = direction(1.0, products().map(|product| -product).collect());
        let rest = 1.0 - point.reach(&affine);
        let centring = rest * rest * rest.min(0.1);
        let second = affine.s.iter().zip(&affine.z).map(|(s, z)| s * z);
        let mut best = direction(
            1.0 - centring,
            products().zip(second).map(|(first, second)| centring * mu - first - second).collect(),
        );
        let mut reach = point.reach(&best);
        for _ in (0..CORRECTIONS).take_while(|_| centring > 1e-6) {
            // Pulls the products at a longer step toward the target.
            let (longer, target) = ((2.0 * reach).min(1.0), centring * mu);
            let pull = |k: usize| {
                let product = (point.s[k] + longer * best.s[k]) * (point.z[k] + longer * best.z[k]);
                product.clamp(0.1 * target, 10.0 * target) - product
            };
            let mut pulls: Vec<_> = (0..point.s.len()).map(pull).collect();
            let mean = pulls.iter().sum::<f64>() / pulls.len() as f64;
            pulls.iter_mut().for_each(|pull| *pull -= mean);
            let mut corrected = direction(0.0, pulls);
            corrected.add(1.0, &best);
            let further = point.reach(&corrected);
            if further <= 1.01 * reach {
                break;
            }
            (best, reach) = (corrected, further);
        }
        (best, DAMPING * reach)
    }
}

/// The best point on the way, and what it shows.
pub(super) fn follow(form: &Form, progress: &Progress) -> Result<(Iterate, Outcome), Error> {
    let mut system = System::new(form.sides.len(), &form.columns, progress)?;
    let mut point = Iterate::start(form);
    let (mut best, mut least) = ((point.clone(), Outcome::Unsettled), f64::INFINITY);
    // The step at which each last fell by half, and its value then.
    let [mut error_halved, mut mu_halved] = [(0, f64::INFINITY); 2];
    for step in 0..MAX_STEPS {
        let at = point.residuals(form);
        let (outcome, error) = point.judge(form, &at);
        if error < least {
            (best, least) = (
                (point.clone(), if error <= USABLE { outcome } else { Outcome::Unsettled }),
                error,
            );
        }
        let mu = dot(&point.s, &point.z) / point.s.len() as f64;
        // Far from the end, the error may rise while μ falls.
        let (measure, (since, before), patience) = match least <= USABLE {
            true => (least, &mut error_halved, PATIENCE),
            false => (mu.max(f64::EPSILON.powi(2)), &mut mu_halved, 10 * PATIENCE),
        };
        if measure < 0.5 * *before {
            (*since, *before) = (step, measure);
        }
        let is_stuck = step - *since > patience;
        if least <= TOLERANCE
            || is_stuck
            || error.is_nan()
            || progress.report("interior-point steps", step, None).is_break()
        {
            break;
        }
        let mut weights = vec![0.0; form.costs.len()];
        form.bounds
            .iter()
            .enumerate()
            .for_each(|(k, bound)| weights[bound.0] += point.z[k] / point.s[k]);
        let of_free = (mu / point.tau().powi(2)).clamp(1e2 * PROXIMAL[0], PROXIMAL[1]);
        weights.iter_mut().for_each(|weight| {
            *weight = if *weight > 0.0 { *weight + PROXIMAL[0] } else { of_free }
        });
        if !system.factor(weights, (ACCURACY[1] * mu).clamp(ACCURACY[0], ACCURACY[1]), progress) {
            break;
        }
        let (direction, length) = Newton { form, point: &point, system: &system }.step(&at);
        point.add(length, &direction);
    }
    Ok(best)
}

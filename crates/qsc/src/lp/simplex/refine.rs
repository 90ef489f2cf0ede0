//! Digits beyond those of `f64`, after A. M. Gleixner, D. E. Steffy and K. Wolter, "Iterative Refinement
//! for Linear Programming", INFORMS Journal on Computing 28(3), 2016, <https://doi.org/10.1287/ijoc.2016.0692>.
//!
//! When the pivots end, the basis's point and multipliers are computed to many digits. If they show
//! that a bound is broken or a reduced cost has the wrong sign, however slightly, the problem is
//! shifted to that point and magnified until the fault has size 1, and the pivots go on. So bounds
//! and costs of very different sizes each get their turn.

use super::Simplex;
use super::primal::End;
use super::state::Frame;
use crate::lp::check::Grade;
use crate::lp::solver::Claim;
use crate::lp::wide::{self, Wide};

const MAX_ROUNDS: usize = 16;
/// The faults that are left alone. At first they are next to none, even beside the smallest bound
/// or cost. Then they grow, for models that have an optimum only up to the rounding of their data.
const FORGIVEN: [f64; 4] = [1e-13, 1e-13, 1e-10, 1e-7];
/// The tolerance of the pivots, after a certificate has failed.
const FINE_TOLERANCE: f64 = 1e-12;

fn smallest(sizes: impl Iterator<Item = f64>) -> f64 {
    sizes.filter(|&size| size != 0.0).fold(1.0, |least, size| size.abs().min(least))
}

impl Simplex<'_> {
    /// Pivots and refines, and has `weigh` grade each claim, until nothing is left to improve.
    pub(in crate::lp) fn solve(mut self, mut weigh: impl FnMut(&Claim) -> Grade) {
        let (n, costs) = (self.basis.model.column_count(), self.basis.model_costs());
        let (mut bounds, mut lenience) = (self.basis.model_bounds(), 0);
        for _ in 0..MAX_ROUNDS {
            let end = self.run();
            if self.must_stop() {
                return;
            }
            let (values, duals) = (self.wide_values(&bounds), self.basis.wide_duals(&costs));
            let grade = weigh(&match &end {
                End::Optimal | End::Lost => {
                    Claim::Point { values: values[..n].to_vec(), duals: duals.clone() }
                }
                End::Infeasible(sides) => Claim::Infeasible(self.basis.wide_duals(sides)),
                &End::Ray { entering, direction } => {
                    let mut ray = vec![Wide::default(); costs.len()];
                    ray[entering] = direction.into();
                    self.basis.refine_values(&mut ray);
                    Claim::Unbounded(ray[..n].to_vec())
                }
            });
            match (&end, grade) {
                (End::Optimal | End::Lost, _) => {}
                (_, Grade::Sharp) => return,
                (End::Infeasible(_), Grade::Failed) if self.tolerance > FINE_TOLERANCE => {
                    self.tolerance = FINE_TOLERANCE
                }
                _ => lenience += 1,
            }
            if lenience == FORGIVEN.len() {
                return;
            }
            if !self.magnify(&values, &duals, &bounds, lenience) && matches!(end, End::Optimal) {
                if grade == Grade::Sharp || !self.leave_room(&values[..n], &mut bounds[n..]) {
                    return;
                }
                self.magnify(&values, &duals, &bounds, lenience);
            }
        }
    }

    /// The values of all variables in the model's terms, exactly on `bounds` where they rest on one.
    fn wide_values(&self, bounds: &[(f64, f64)]) -> Vec<Wide> {
        let value = |(j, (&x, &(lower, upper))): (usize, (&f64, &(f64, f64)))| {
            let bound = [lower, upper].into_iter().find(|&bound| self.frame.shift(j, bound) == x);
            bound.map(Wide::from).unwrap_or_else(|| {
                let mut value = self.frame.origin[j].clone();
                value.add(x / self.frame.zoom);
                value
            })
        };
        let mut values: Vec<_> =
            self.basis.values.iter().zip(bounds).enumerate().map(value).collect();
        self.basis.refine_values(&mut values);
        values
    }

    /// Centers the frame on `values` and `duals`, and scales it to their largest faults. False if
    /// all are forgiven at this `lenience`.
    fn magnify(
        &mut self,
        values: &[Wide],
        duals: &[Wide],
        bounds: &[(f64, f64)],
        lenience: usize,
    ) -> bool {
        let (model, forgiven) = (self.basis.model, FORGIVEN[lenience]);
        let (mut least_bound, mut least_cost) = (1.0, 1.0);
        if lenience == 0 {
            least_bound = smallest(bounds.iter().flat_map(|&(lower, upper)| [lower, upper]));
            least_cost = smallest(model.costs.iter().copied());
        }
        let columns = (0..).zip(&model.costs).map(|(j, &cost)| model.reduced_cost(j, cost, duals));
        let mut costs: Vec<f64> = columns.map(|d| d.value()).chain(wide::round(duals)).collect();
        let (mut shifted, mut excess, mut slope, mut step) = (Vec::new(), 0.0f64, 0.0, 1.0f64);
        for (j, (x, &(lower, upper))) in values.iter().zip(bounds).enumerate() {
            let (mut down, mut up) = (-x.beyond(lower), -x.beyond(upper));
            let (outside, bound) = x.excess((lower, upper));
            // The checks move a column onto its bound, and its rows then have all the fault.
            let size = if j < model.column_count() && lenience == 0 { 0.0 } else { bound.abs() };
            if outside > forgiven * (least_bound + size) {
                excess = excess.max(outside);
            } else {
                (down, up) = (down.min(0.0), up.max(0.0));
            }
            shifted.push((down, up));
            let room = if costs[j] > 0.0 { -down } else { up };
            let reach = if room.is_finite() { room.max(1.0) } else { 1.0 };
            let is_slight = costs[j].abs() * reach <= forgiven * least_cost;
            if self.basis.is_basic[j] || (room > 0.0 && is_slight) {
                costs[j] = 0.0;
            } else if room > 0.0 && costs[j].abs() > slope {
                (slope, step) = (costs[j].abs(), room.min(1.0));
            }
        }
        // Powers of two, so that scaling does not round.
        let inverse = |size: f64| (-size.log2().round()).clamp(-300.0, 300.0).exp2();
        let zoom = inverse(if excess > 0.0 { excess } else { step });
        let cost_zoom = if slope > 0.0 { inverse(slope) } else { self.frame.cost_zoom };
        self.bounds = shifted.into_iter().map(|(down, up)| (down * zoom, up * zoom)).collect();
        costs.iter_mut().for_each(|cost| *cost *= cost_zoom);
        let (origin, bounds) = (values.to_vec(), self.bounds.clone());
        self.frame = Frame { origin, zoom, cost_zoom, bounds, costs };
        for (x, &(down, up)) in self.basis.values.iter_mut().zip(&self.bounds) {
            *x = down.max(0.0).min(up);
        }
        self.basis.solve_values();
        excess > 0.0 || slope > 0.0
    }

    /// Moves inward each bound of a row that rounding `values` to `f64` might break, by what it might
    /// cost. False if there is none but equations.
    fn leave_room(&self, values: &[Wide], bounds: &mut [(f64, f64)]) -> bool {
        let (model, mut changed) = (self.basis.model, false);
        let mut margins = vec![0.0; bounds.len()];
        for (j, x) in values.iter().map(Wide::value).enumerate() {
            model.column(j).for_each(|(i, a)| margins[i] += 2.0 * f64::EPSILON * (a * x).abs());
        }
        for (i, row) in model.activities(values).into_iter().enumerate() {
            let (lower, upper) = model.row_bounds[i];
            let inner = (lower + margins[i], upper - margins[i]);
            let is_new = bounds[i] == (lower, upper) && inner != bounds[i];
            if is_new && inner.0 <= inner.1 && row.excess(inner).0 > 0.0 {
                (bounds[i], changed) = (inner, true);
            }
        }
        changed
    }
}

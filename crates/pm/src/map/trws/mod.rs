//! Sequential tree-reweighted message passing (TRW-S).

mod binary;
mod forest;
mod general;
mod messages;

use self::messages::Messages;
use super::model::term::FORBIDDEN;
use super::solver::Best;
use super::{Answer, Request, Solver, Stage};
use crate::Error;

/// The bound must stall for this many iterations in a row.
const PATIENCE: usize = 2;

/// Kolmogorov's sequential tree-reweighted message passing, with the variables in their own order.
///
/// An iteration passes over the variables backwards and then forwards. Variable i, with belief
/// bᵢ = θᵢ + Σⱼ mⱼᵢ, sends each neighbour that the pass has yet to visit
///
/// mᵢⱼ(y) = maxₓ (γᵢ bᵢ(x) − mⱼᵢ(x) + θᵢⱼ(x, y)),  γᵢ = 1 / max(earlier, later neighbours).
///
/// The forward pass also yields an assignment and an upper bound, which never rises. The best
/// assignment of all iterations is returned. The bound reaches the optimum on binary submodular
/// models; on frustrated ones it stalls above it, and the assignment can be poor. A forest is
/// solved exactly in one pass from the leaves to the roots.
///
/// It stops when the gap is closed, when the bound has fallen by less than the tolerance for two
/// iterations in a row, or at the iteration limit. It uses one thread and no random numbers.
///
/// # Complexity
///
/// An iteration is linear in the entries of the tables, where a Potts term counts as its labels. The
/// messages take a number for each label of each edge.
///
/// # Errors
///
/// If there is no iteration, the tolerance is negative or not finite, or the messages would not fit in
/// memory. It never panics.
///
/// # Example
///
/// ```
/// use pm::map::{Inference, Model, Trws};
///
/// // Each variable gains 1 by the label 1, but the two together lose 3.
/// let model = Model::from_binary_energy(&[-1.0, -1.0], &[(0, 1)], &[3.0])?;
/// let found = Inference::new().solver(Trws::new().iterations(50)).run(&model)?;
/// assert_eq!((found.value(), found.upper_bound()), (1.0, 1.0));
/// # Ok::<(), pm::Error>(())
/// ```
///
/// # References
///
/// - V. Kolmogorov, "Convergent Tree-Reweighted Message Passing for Energy Minimization", IEEE TPAMI
///   28(10), 2006, <https://doi.org/10.1109/TPAMI.2006.200>.
#[derive(Debug, Clone)]
#[must_use]
pub struct Trws {
    max_iterations: usize,
    tolerance: f64,
    horizon: f64,
}

impl Default for Trws {
    fn default() -> Self {
        Self::new()
    }
}

impl Trws {
    /// The solver with its defaults.
    pub fn new() -> Self {
        Self { max_iterations: 1000, tolerance: 1e-9, horizon: f64::INFINITY }
    }

    /// The most iterations to run, at least 1. Default: 1000.
    pub fn max_iterations(mut self, iterations: usize) -> Self {
        self.max_iterations = iterations;
        self
    }

    /// The same as [`max_iterations`](Self::max_iterations), under the name that other solvers use.
    pub fn iterations(self, iterations: usize) -> Self {
        self.max_iterations(iterations)
    }

    /// The share of its size by which the bound must fall in an iteration. With 0, only a closed
    /// gap or the iteration limit ends the run. Default: 10⁻⁹.
    pub fn tolerance(mut self, tolerance: f64) -> Self {
        self.tolerance = tolerance;
        self
    }

    /// Also counts an iteration as stalled if this many like it would not close the gap.
    pub(crate) fn horizon(mut self, iterations: f64) -> Self {
        self.horizon = iterations;
        self
    }

    pub(crate) fn relax(&self, request: &Request<'_>) -> Result<Best, Error> {
        Ok(self.run(request, FORBIDDEN, false)?.0)
    }

    /// Also stops once the bound is down to `floor`. Unless the gap is closed or the bound is
    /// that low, returns for each label of each variable a bound on the assignments that use it.
    pub(crate) fn relax_with_ceilings(
        &self,
        request: &Request<'_>,
        floor: f64,
    ) -> Result<(Best, Vec<f64>), Error> {
        self.run(request, floor, true)
    }

    fn run(
        &self,
        request: &Request<'_>,
        floor: f64,
        ceilings: bool,
    ) -> Result<(Best, Vec<f64>), Error> {
        let model = request.model();
        if let Some(labels) = forest::solve(model) {
            let best = Best::optimal(model, labels);
            request.record(Stage::Trws, best.value, best.bound);
            return Ok((best, Vec::new()));
        }
        // The binary form subtracts terms from each other, which huge ones do not survive.
        let rounding = request.rounding();
        let binary = if rounding == 0.0 { binary::Binary::new(model) } else { None };
        let mut messages: Box<dyn Messages> = match binary {
            Some(binary) => Box::new(binary),
            None => Box::new(general::General::new(model)?),
        };
        let mut labels = vec![0; model.variable_count()];
        let mut best = match request.warm_start() {
            Some(start) => Best::new(model, start.to_vec(), f64::INFINITY),
            None => Best { labels: labels.clone(), value: FORBIDDEN, bound: f64::INFINITY },
        };
        let (mut previous, mut latest, mut stalled) = (f64::INFINITY, f64::INFINITY, 0);
        for _ in 0..self.max_iterations {
            let (value, bound) = messages.iterate(&mut labels);
            let bound = bound + rounding;
            if value > best.value || best.value == FORBIDDEN {
                std::mem::swap(&mut best.labels, &mut labels);
                best.value = value;
            }
            (previous, latest) = (latest, bound);
            best.tighten(bound);
            request.record(Stage::Trws, best.value, best.bound);
            if best.is_closed() || bound <= floor {
                return Ok((best, Vec::new()));
            }
            let gap = bound - best.value.max(floor);
            stalled = if self.stalls(previous - bound, bound, gap) { stalled + 1 } else { 0 };
            if stalled == PATIENCE || request.should_stop() {
                break;
            }
        }
        // While a variable is visited, the bound is at most the previous iteration's, and forcing
        // one of its labels lowers it by that label's deficit.
        let mut deficits = if ceilings { messages.deficits() } else { Vec::new() };
        for d in &mut deficits {
            *d = if *d == f64::INFINITY { FORBIDDEN } else { previous - *d };
        }
        Ok((best, deficits))
    }

    fn stalls(&self, fall: f64, bound: f64, gap: f64) -> bool {
        let hopeless = self.horizon.is_finite() && gap.is_finite() && fall * self.horizon < gap;
        hopeless || (self.tolerance > 0.0 && fall <= self.tolerance * bound.abs())
    }
}

impl Solver for Trws {
    fn solve(&self, request: &Request<'_>) -> Result<Answer, Error> {
        if self.max_iterations == 0 {
            return Err(Error::parameter("max_iterations", "must be at least 1"));
        }
        if !(self.tolerance >= 0.0 && self.tolerance.is_finite()) {
            let reason = format!("must be finite and not negative, but is {}", self.tolerance);
            return Err(Error::parameter("tolerance", reason));
        }
        Ok(self.relax(request)?.into_answer())
    }
}

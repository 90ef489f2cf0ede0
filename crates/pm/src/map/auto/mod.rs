//! The default solver: relax, reduce, and search what is left.

mod anneal;
mod search;
mod trial;

use rayon::prelude::*;

use super::exact::{Beam, prune, solve_by_elimination};
use super::model::term::FORBIDDEN;
use super::model::{Restriction, Split};
use super::solver::Best;
use super::{Answer, Request, Solver, Stage, Trws, icm};
use crate::Error;

/// Elimination comes before all search if it costs at most this many passes of messages.
const CHEAP_ELIMINATION: f64 = 100.0;
/// A component with at most this share of the labels is relaxed and reduced again.
const SHRUNK: f64 = 0.8;
/// The table entries that TRW-S may read beyond its first iterations.
const RELAXATION_BUDGET: f64 = 1e9;

/// The default solver. Each step runs only while a gap remains.
///
/// 1. [`Trws`] and then [`Icm`](super::Icm) give an assignment and a bound.
/// 2. Labels that an optimal assignment provably does not need are dropped. The model falls into
///    components, which are solved apart, and exactly where variable elimination is cheap.
/// 3. The others get rounds of repair. A round anneals four assignments, improves them by solving
///    regions exactly with the rest held, and fuses them with the best one. Branch and bound and
///    the Partition-Merge bound work on the proof. Each round has twice the budget of the last, and
///    they end when two in a row do not pay, or a fixed amount of work is done. A component that
///    comes from larger factors also gets a beam search, guided and bounded by mini-buckets.
///
/// Budgets count operations, not seconds, so the result depends on the model and the seed alone.
#[derive(Debug, Clone, Default)]
#[non_exhaustive]
#[must_use]
pub struct Auto {}

impl Auto {
    /// The solver. It has no options.
    pub fn new() -> Self {
        Self {}
    }
}

impl Solver for Auto {
    fn solve(&self, request: &Request<'_>) -> Result<Answer, Error> {
        Effort::Budgeted.solve(request)
    }
}

/// How far to go with a component that is not easy.
#[derive(Debug, Clone, Copy, PartialEq, Eq)]
pub(crate) enum Effort {
    /// One light trial: for the parts of a large component.
    Light,
    /// Rounds while they pay.
    Budgeted,
    /// Rounds until the gap is closed.
    Unlimited,
}

impl Solver for Effort {
    fn solve(&self, request: &Request<'_>) -> Result<Answer, Error> {
        Ok(self.relax_and_reduce(request)?.into_answer())
    }
}

impl Effort {
    fn relax_and_reduce(self, request: &Request<'_>) -> Result<Best, Error> {
        let model = request.model();
        let affordable = RELAXATION_BUDGET * request.share() / model.pass_cost() as f64;
        let trws = match self {
            _ if self == Self::Light || Beam::new(model).is_some() => {
                Trws::new().max_iterations(20).horizon(100.0)
            }
            _ => Trws::new().max_iterations((affordable as usize).clamp(50, 2000)).horizon(1000.0),
        };
        let (mut best, ceilings) = trws.relax_with_ceilings(request, FORBIDDEN)?;
        if best.is_closed() {
            return Ok(best);
        }
        icm::descend(request, &mut best.labels);
        best.value = model.score(&best.labels).value();
        request.record(Stage::Icm, best.value, best.bound);
        if best.is_closed() || request.should_stop() {
            return Ok(best);
        }
        let reduced = Restriction::new(model, &prune(request, &best.labels, ceilings, best.value));
        let inner = request.reduced_to(&reduced.model);
        let found =
            self.components(&inner, reduced.project(&best.labels), model.all_unary().len())?;
        best.offer(model, reduced.lift(&found.labels));
        // The components add up in another order, which must not open a gap that they closed.
        best.tighten(if found.bound > found.value {
            found.bound.max(best.value)
        } else {
            best.value
        });
        request.record(Stage::Exact, best.value, best.bound);
        Ok(best)
    }

    /// Solves the components of what is left of a model that had `size` labels.
    fn components(
        self,
        request: &Request<'_>,
        mut labels: Vec<u32>,
        size: usize,
    ) -> Result<Best, Error> {
        let model = request.model();
        let components = model.components();
        let split = Split::new(model, &components);
        let solve = |part: usize, rest: Option<(f64, f64)>| {
            let (own, start) = (split.alone(part), split.gather(part, &labels));
            let child = request.child(&own, part as u64).starting_at(&start);
            let child = rest.map_or(child, |(value, bound)| child.within(request, value, bound));
            Ok((part, self.component(&child, size)?))
        };
        // The largest comes last, when the rest is known, so that its rounds can be recorded.
        let largest = (0..split.len()).max_by_key(|&part| split.members(part).len());
        let others = (0..split.len()).into_par_iter().filter(|&part| Some(part) != largest);
        let mut solved = others.map(|part| solve(part, None)).collect::<Result<Vec<_>, Error>>()?;
        let total = |solved: &[(usize, Best)]| {
            let add = |sum: (f64, f64), (_, best): &(usize, Best)| {
                (sum.0 + best.value, sum.1 + best.bound)
            };
            solved.iter().fold((model.constant(), model.constant()), add)
        };
        if let Some(part) = largest {
            solved.push(solve(part, Some(total(&solved)))?);
        }
        solved.iter().for_each(|(part, best)| split.scatter(*part, &best.labels, &mut labels));
        let (value, bound) = total(&solved);
        Ok(Best { labels, value, bound })
    }

    fn component(self, request: &Request<'_>, size: usize) -> Result<Best, Error> {
        let model = request.model();
        let budget = CHEAP_ELIMINATION * model.pass_cost() as f64;
        if model.variable_count() <= trial::LARGE
            && let Some(labels) = solve_by_elimination(request, budget)
        {
            return Ok(Best::optimal(model, labels));
        }
        if model.all_unary().len() as f64 <= SHRUNK * size as f64 && !request.should_stop() {
            return self.relax_and_reduce(request);
        }
        search::run(request, self)
    }
}

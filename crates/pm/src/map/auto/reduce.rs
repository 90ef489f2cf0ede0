//! Relaxing a model, dropping the labels that it can do without, and solving its components.

use rayon::prelude::*;

use crate::Error;
use crate::map::exact::{Beam, prune, solve_by_elimination};
use crate::map::model::term::FORBIDDEN;
use crate::map::model::{Restriction, Split};
use crate::map::solver::Best;
use crate::map::{Answer, Request, Solver, Stage, Trws, icm};

/// A component with more variables is not eliminated, and is polished in balls, which threads can share.
pub(super) const LARGE: usize = 10_000;
/// Elimination comes before all search if it costs at most this many passes of messages.
const CHEAP_ELIMINATION: f64 = 100.0;
/// A component with at most this share of the labels is relaxed and reduced again.
const SHRUNK: f64 = 0.8;
/// The table entries that TRW-S may read beyond its first iterations.
const RELAXATION_BUDGET: f64 = 1e9;
/// The least and the most iterations of TRW-S, whatever they cost.
const ITERATIONS: [usize; 2] = [50, 2000];
/// TRW-S has stalled once so many iterations like the last would not close the gap.
const HORIZON: f64 = 1000.0;

/// What is done with a component that is not easy.
pub(super) trait Search: Send + Sync {
    /// Whether the model is one part of many, and so gets little time.
    const IS_LIGHT: bool;

    /// Improves the warm start, and bounds the optimum.
    fn run(&self, request: &Request<'_>) -> Result<Best, Error>;
}

/// A solver that leaves what it cannot reduce to a search.
pub(super) struct Reducer<S>(pub(super) S);

/// TRW-S for as long as its bound falls fast, where a search has to do the rest anyway.
pub(super) fn brief_relaxation() -> Trws {
    Trws::new().iterations(20).horizon(100.0)
}

impl<S: Search> Solver for Reducer<S> {
    fn solve(&self, request: &Request<'_>) -> Result<Answer, Error> {
        Ok(self.relax_and_reduce(request)?.into_answer())
    }
}

impl<S: Search> Reducer<S> {
    fn relax_and_reduce(&self, request: &Request<'_>) -> Result<Best, Error> {
        let model = request.model();
        let affordable = RELAXATION_BUDGET * request.share() / model.pass_cost() as f64;
        let trws = match S::IS_LIGHT || Beam::new(model).is_some() {
            true => brief_relaxation(),
            false => {
                let iterations = (affordable as usize).clamp(ITERATIONS[0], ITERATIONS[1]);
                Trws::new().iterations(iterations).horizon(HORIZON)
            }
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
        &self,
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

    fn component(&self, request: &Request<'_>, size: usize) -> Result<Best, Error> {
        let model = request.model();
        let budget = CHEAP_ELIMINATION * model.pass_cost() as f64;
        if model.variable_count() <= LARGE
            && let Some(labels) = solve_by_elimination(request, budget)
        {
            return Ok(Best::optimal(model, labels));
        }
        if model.all_unary().len() as f64 <= SHRUNK * size as f64 && !request.should_stop() {
            return self.relax_and_reduce(request);
        }
        self.0.run(request)
    }
}

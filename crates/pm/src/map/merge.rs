//! Partition-Merge, and the rounds of repair that follow it.

use graph_core::{Partition, seed};
use rayon::prelude::*;

use super::model::Split;
use super::model::term::FORBIDDEN;
use super::solution::Cut;
use super::solver::Best;
use super::{Request, Solver, Stage, icm};
use crate::patience::Patience;
use crate::{Balls, Error};

/// Open-ended repair stops after this many rounds in a row that do not pay.
const PATIENCE: usize = 2;
/// A round pays if it closes more than this share of the gap.
const PAYS: f64 = 1e-3;
const MAX_ROUNDS: usize = 100;
/// Numbers the rounds' random streams apart from the parts'.
const ROUND_STREAM: u64 = 1 << 40;

/// The edges that leave a part for a later variable.
#[derive(Default)]
struct Border {
    edges: usize,
    /// The sums of their largest values and of their ranges.
    high: f64,
    loss: f64,
}

/// Solves each part without the cut edges, and puts the labels together.
pub(crate) fn merge(
    request: &Request<'_>,
    partition: Partition,
    solver: &dyn Solver,
) -> Result<(Best, Cut), Error> {
    let model = request.model();
    let split = Split::new(model, &partition);
    let solved = each_part(request, &split, "solving parts", |part| {
        let mut border = Border::default();
        let own = split.part(part, |v, link, _| {
            if v < link.to {
                let (low, high) = model.term(v, link).range();
                border.edges += 1;
                border.high += high;
                border.loss += if low == FORBIDDEN { f64::INFINITY } else { high - low };
            }
        });
        let start = request.warm_start().map(|labels| split.gather(part, labels));
        let child = request.child(&own, part as u64);
        Ok((start.as_ref().map_or(child, |start| child.starting_at(start)).ask(solver)?, border))
    })?;
    let mut labels = vec![0; model.variable_count()];
    let (mut bound, mut edges, mut loss) = (model.constant(), 0, 0.0);
    for (part, (answer, border)) in solved.into_iter().enumerate() {
        split.scatter(part, &answer.labels, &mut labels);
        bound += answer.bound + border.high;
        edges += border.edges;
        loss += border.loss;
    }
    let cut = Cut { partition, edges, loss: loss.is_finite().then_some(loss) };
    Ok((Best::new(model, labels, bound), cut))
}

/// Runs `solve` on all parts in parallel. The first error in the order of the parts is returned.
fn each_part<T: Send>(
    request: &Request<'_>,
    split: &Split<'_>,
    stage: &'static str,
    solve: impl Fn(usize) -> Result<T, Error> + Sync,
) -> Result<Vec<T>, Error> {
    let tick = request.counter(stage, split.len());
    let results: Vec<_> =
        (0..split.len()).into_par_iter().map(|part| solve(part).inspect(|_| tick())).collect();
    results.into_iter().collect()
}

/// Rounds of repair.
pub(crate) struct Repair<'a> {
    pub(crate) balls: &'a Balls,
    pub(crate) solver: &'a dyn Solver,
    /// `None` goes on while rounds pay.
    pub(crate) rounds: Option<usize>,
}

impl Repair<'_> {
    pub(crate) fn run(&self, request: &Request<'_>, best: &mut Best) -> Result<(), Error> {
        let model = request.model();
        // A part cannot mend a broken constraint step by step while all its choices are worth −∞.
        let mut softened = None;
        let (mut idle, mut patience) = (0, Patience::default());
        for round in 0..self.rounds.unwrap_or(MAX_ROUNDS) {
            if best.is_closed() || idle == PATIENCE || request.should_stop() {
                break;
            }
            let (before, gap) = (best.value, best.bound - best.value);
            let guide = if before == FORBIDDEN {
                &*softened.get_or_insert_with(|| model.softened(1e3 * model.largest_range()))
            } else {
                model
            };
            let request = request.reseeded(ROUND_STREAM + round as u64);
            let balls = self.balls.clone().seed(seed::derive(request.seed(), ROUND_STREAM));
            let partition = balls.run_until(model.graph(), request.progress())?.into_partition();
            let changes = self.propose(&request, &Split::new(guide, &partition), &best.labels)?;
            let mut changed = false;
            for changes in changes {
                changed |= icm::adopt(model, &mut best.labels, &changes);
            }
            if changed {
                best.value = model.score(&best.labels).value();
            }
            request.record(Stage::Repair, best.value, best.bound);
            let paid = changed && (before == FORBIDDEN || best.value - before > PAYS * gap);
            idle = if paid || self.rounds.is_some() { 0 } else { idle + 1 };
            if patience.runs_out(changed) {
                break;
            }
        }
        Ok(())
    }

    /// For each part, the labels that the solver would change with all other parts held.
    fn propose(
        &self,
        request: &Request<'_>,
        split: &Split<'_>,
        labels: &[u32],
    ) -> Result<Vec<Vec<(u32, u32)>>, Error> {
        each_part(request, split, "repairing parts", |part| {
            if request.should_stop() {
                return Ok(Vec::new());
            }
            let (own, start) = (split.given(part, labels), split.gather(part, labels));
            let answer = request.child(&own, part as u64).starting_at(&start).ask(self.solver)?;
            let proposed = split.members(part).iter().copied().zip(answer.labels);
            Ok(proposed.filter(|&(v, x)| labels[v as usize] != x).collect())
        })
    }
}

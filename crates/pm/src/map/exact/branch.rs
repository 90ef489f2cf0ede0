//! Depth-first branch and bound, with TRW-S for the bounds.

use super::{prune, solve_by_elimination};
use crate::Error;
use crate::map::model::Restriction;
use crate::map::model::score::closed;
use crate::map::solver::Best;
use crate::map::{Model, Request, Stage, Trws, icm};

const ITERATIONS: usize = 50;

/// The assignments that use only the allowed labels, and a bound on their values.
struct Node {
    allowed: Vec<bool>,
    bound: f64,
}

/// The nodes that are yet to be searched.
pub(crate) struct Tree {
    open: Vec<Node>,
    visited: usize,
    /// A node is finished by elimination if that costs at most this many passes of messages.
    leaf: f64,
}

impl Tree {
    pub(crate) fn new(model: &Model) -> Self {
        let root = Node { allowed: vec![true; model.all_unary().len()], bound: f64::INFINITY };
        Self { open: vec![root], visited: 0, leaf: 300.0 }
    }

    /// Improves `best` until its gap is closed or about `budget` operations are spent.
    pub(crate) fn search(
        &mut self,
        request: &Request<'_>,
        best: &mut Best,
        mut budget: f64,
    ) -> Result<(), Error> {
        while budget > 0.0 && !request.should_stop() {
            let Some(node) = self.open.pop() else { break };
            if !closed(best.value, node.bound.min(best.bound)) {
                self.visited += 1;
                request.report(Stage::Exact.name(), self.visited, None);
                let work = self.visit(request, best, node)?;
                request.spend(work);
                budget -= work;
            }
        }
        best.tighten(self.open.iter().fold(best.value, |bound, node| bound.max(node.bound)));
        Ok(())
    }

    /// Closes a node or opens its children, and returns about how many operations that took.
    fn visit(&mut self, request: &Request<'_>, best: &mut Best, node: Node) -> Result<f64, Error> {
        let whole = request.model();
        let outer = Restriction::new(whole, &node.allowed);
        let sub = request.child(&outer.model, 0);
        let pass = outer.model.pass_cost() as f64;
        let size = |model: &Model| (model.all_unary().len() + model.all_links().len()) as f64;
        let cost = 20.0 * size(whole) + 300.0 * size(&outer.model) + 40.0 * pass;

        let trws = Trws::new().max_iterations(ITERATIONS).horizon(ITERATIONS as f64);
        let (mut local, ceilings) = trws.relax_with_ceilings(&sub, best.value)?;
        icm::descend(&sub, &mut local.labels);
        best.offer(whole, outer.lift(&local.labels));
        let bound = local.bound.min(node.bound);
        if local.is_closed() || closed(best.value, bound) {
            return Ok(cost);
        }
        let kept = prune(&sub, &local.labels, ceilings, best.value);
        let inner = Restriction::new(&outer.model, &kept);
        let budget = self.leaf * pass;
        if let Some(labels) = solve_by_elimination(&sub.child(&inner.model, 0), budget) {
            best.offer(whole, outer.lift(&inner.lift(&labels)));
            return Ok(cost + budget);
        }
        // The variable with the most neighbours for its labels takes its label from the best
        // assignment of this node first, and all its other labels later.
        let urgency = |&v: &u32| 1024 * inner.model.links(v).len() / inner.model.label_count(v);
        let Some(pick) = inner.model.variables().max_by_key(urgency) else { return Ok(cost) };
        let pick = inner.original(pick, 0).0;
        let (v, x) = outer.original(pick, local.labels[pick as usize] as usize);
        let mut others = node.allowed;
        outer.narrow(whole, &kept, &mut others);
        let mut only = others.clone();
        only[whole.span(v)].fill(false);
        only[whole.span(v)][x as usize] = std::mem::take(&mut others[whole.span(v)][x as usize]);
        let possible =
            |allowed: &Vec<bool>| whole.variables().all(|u| allowed[whole.span(u)].contains(&true));
        let children = [others, only].into_iter().filter(possible);
        self.open.extend(children.map(|allowed| Node { allowed, bound }));
        Ok(cost)
    }
}

#[cfg(test)]
mod tests {
    use graph_core::{Progress, seed};
    use rand::Rng;

    use super::*;
    use crate::map::ModelBuilder;
    use crate::map::model::term::FORBIDDEN;
    use crate::map::solver::Control;

    /// Models that brute force can check are small enough for elimination, so the public tests
    /// never branch. Here elimination is the reference, and the search may not use it.
    #[test]
    fn branching_alone_agrees_with_elimination() {
        for case in 0..300 {
            let mut rng = seed::rng(1, case);
            let (n, hard) = (rng.random_range(5..10), [0.0, 0.1, 0.3][case as usize % 3]);
            let most = if case % 2 == 0 { 2 } else { 4 };
            let sizes: Vec<usize> = (0..n).map(|_| rng.random_range(2..=most)).collect();
            let mut draw = |count: usize| -> Vec<f64> {
                let entry = |_| if rng.random_bool(hard) { FORBIDDEN } else { rng.random() };
                (0..count).map(entry).collect()
            };
            let mut builder = ModelBuilder::new();
            for u in 0..n {
                builder.add_variable(&draw(sizes[u])).unwrap();
                for v in 0..u {
                    builder.add_pairwise(u as u32, v as u32, &draw(sizes[u] * sizes[v])).unwrap();
                }
            }
            let model = builder.build().unwrap();
            let control = Control::new(Progress::default());
            let request = Request::new(&model, 0, &control);
            let optimum = model.score(&solve_by_elimination(&request, 1e9).unwrap()).value();
            for budget in [3e4, f64::INFINITY] {
                let mut best = Best::new(&model, vec![0; n], f64::INFINITY);
                Tree { leaf: 0.0, ..Tree::new(&model) }
                    .search(&request, &mut best, budget)
                    .unwrap();
                assert!(
                    best.value <= optimum + 1e-9 && optimum <= best.bound + 1e-9,
                    "case {case}"
                );
                assert!(budget.is_finite() || best.is_closed(), "case {case}");
            }
        }
    }
}

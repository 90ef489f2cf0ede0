//! Dropping labels that a best assignment does not need.

use std::collections::VecDeque;

use crate::map::model::term::{FORBIDDEN, Term};
use crate::map::{Model, Request};

/// With more labels left than this, only the incumbent's label is tried as a better one.
const ALL_PAIRS: usize = 12;

/// Says for each label of each variable whether it stays. The labels of `incumbent` do, and if any
/// assignment is better than `floor`, so do those of an optimal one.
///
/// A label goes if its entry in `ceilings` is below `floor`, or if another label is at least as
/// good whatever the neighbours do (dead-end elimination by Goldstein's rule).
pub(crate) fn prune(
    request: &Request<'_>,
    incumbent: &[u32],
    ceilings: Vec<f64>,
    floor: f64,
) -> Vec<bool> {
    let model = request.model();
    let floor = floor - 1e-9 * floor.abs();
    let mut allowed: Vec<bool> = model.all_unary().iter().map(|&u| u > FORBIDDEN).collect();
    allowed.iter_mut().zip(ceilings).for_each(|(allowed, c)| *allowed &= c > floor);
    model.variables().zip(incumbent).for_each(|(v, &x)| allowed[model.span(v)][x as usize] = true);

    let mut queue: VecDeque<u32> = model.variables().collect();
    let mut queued = vec![true; incumbent.len()];
    let mut left = Vec::new();
    for visit in 1..=20 * incumbent.len() {
        let Some(v) = queue.pop_front() else { break };
        if visit % 256 == 0 && request.should_stop() {
            break;
        }
        queued[v as usize] = false;
        let (span, kept) = (model.span(v), incumbent[v as usize] as usize);
        left.clear();
        left.extend((0..span.len()).filter(|&x| x != kept && allowed[span.start + x]));
        let rivals = if left.len() <= ALL_PAIRS { &left[..] } else { &[] };
        let mut changed = false;
        for &x in &left {
            let rivals = rivals.iter().filter(|&&r| r != x && allowed[span.start + r]);
            if [&kept].into_iter().chain(rivals).any(|&r| dominates(model, &allowed, v, r, x)) {
                allowed[span.start + x] = false;
                changed = true;
            }
        }
        if changed {
            let idle = |&u: &u32| !std::mem::replace(&mut queued[u as usize], true);
            queue.extend(model.neighbors(v).filter(idle));
        }
    }
    allowed
}

/// Whether changing `v` from `worse` to `better` never lowers the value of a feasible assignment.
fn dominates(model: &Model, allowed: &[bool], v: u32, better: usize, worse: usize) -> bool {
    let mut margin = model.unary(v)[better] - model.unary(v)[worse];
    for &link in model.links(v) {
        let (term, allowed) = (model.term(v, link), &allowed[model.span(link.to)]);
        let mut least = f64::INFINITY;
        let mut consider = |y: usize| {
            let old = term.get(worse, y);
            if old > FORBIDDEN {
                least = least.min(term.get(better, y) - old);
            }
        };
        let is_allowed = |&y: &usize| allowed.get(y) == Some(&true);
        let all = (0..allowed.len()).filter(is_allowed);
        if let Term::Potts { .. } = term {
            // All other labels are alike, and three labels include one of them.
            [better, worse].into_iter().filter(is_allowed).chain(all.take(3)).for_each(consider);
        } else {
            all.for_each(&mut consider);
        }
        if least == f64::INFINITY {
            return true;
        }
        margin += least;
    }
    margin >= 0.0
}

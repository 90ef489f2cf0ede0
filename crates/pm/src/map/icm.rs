//! Iterated conditional modes, and other moves that cannot make an assignment worse.

use std::collections::VecDeque;

use super::model::score::{Score, exceeds};
use super::model::term::{FORBIDDEN, argmax};
use super::{Answer, Model, Request, Solver};
use crate::Error;

/// Iterated conditional modes: gives one variable after another its best label, with the others
/// held, until no single change helps. Breaking fewer hard constraints comes before a larger value.
///
/// It starts from the warm start, or else from the best labels by the unary terms. It is fast,
/// stops at the first local optimum, and proves nothing.
///
/// # Complexity
///
/// A visit to a variable takes its labels times its neighbours. A few visits to each are usual.
///
/// # Errors
///
/// None of its own. It never panics.
///
/// # Example
///
/// ```
/// use pm::map::{Icm, Inference, Model};
///
/// // Each variable gains 1 by the label 1, but the two together lose 3.
/// let model = Model::from_binary_energy(&[-1.0, -1.0], &[(0, 1)], &[3.0])?;
/// let found = Inference::new().solver(Icm::new()).run(&model)?;
/// assert!(found.value() <= 1.0 && found.upper_bound() >= 1.0);
/// # Ok::<(), pm::Error>(())
/// ```
///
/// # References
///
/// - J. Besag, "On the Statistical Analysis of Dirty Pictures", Journal of the Royal Statistical
///   Society B 48(3), 1986, <https://doi.org/10.1111/j.2517-6161.1986.tb01412.x>.
#[derive(Debug, Clone, Default)]
#[non_exhaustive]
#[must_use]
pub struct Icm {}

impl Icm {
    /// The solver. It has no options.
    pub fn new() -> Self {
        Self {}
    }
}

impl Solver for Icm {
    fn solve(&self, request: &Request<'_>) -> Result<Answer, Error> {
        let mut labels = request.first_labels();
        descend(request, &mut labels);
        Ok(Answer::new(labels))
    }
}

/// Changes single variables until no change helps.
pub(crate) fn descend(request: &Request<'_>, labels: &mut [u32]) {
    let model = request.model();
    let mut queue: VecDeque<u32> = model.variables().collect();
    let mut queued = vec![true; labels.len()];
    let mut field = Vec::new();
    // Real descents need a few visits per variable; the cap ends any cycle that rounding causes.
    for visit in 1..=1000 * labels.len() {
        let Some(v) = queue.pop_front() else { break };
        if visit % 4096 == 0 && request.should_stop() {
            break;
        }
        queued[v as usize] = false;
        fill_field(model, v, labels, &mut field);
        let (current, mut best) = (labels[v as usize] as usize, argmax(&field));
        if field[best] == FORBIDDEN {
            best = least_broken(model, v, labels);
        } else if !exceeds(field[best], field[current]) {
            continue;
        }
        if best != current {
            labels[v as usize] = best as u32;
            let idle = |&u: &u32| !std::mem::replace(&mut queued[u as usize], true);
            queue.extend(model.neighbors(v).filter(idle));
        }
    }
}

/// The sum of the terms of `v` for each of its labels, with its neighbours at `labels`.
#[inline]
pub(crate) fn fill_field(model: &Model, v: u32, labels: &[u32], field: &mut Vec<f64>) {
    field.clear();
    field.extend_from_slice(model.unary(v));
    for &link in model.links(v) {
        model.term(v, link).flipped().add_row(labels[link.to as usize] as usize, field);
    }
}

/// The best label of a variable whose labels all break some constraint.
fn least_broken(model: &Model, v: u32, labels: &[u32]) -> usize {
    let score = |x: usize| {
        let mut score = Score::default();
        score.add(model.unary(v)[x]);
        for &link in model.links(v) {
            score.add(model.term(v, link).get(x, labels[link.to as usize] as usize));
        }
        (x, score)
    };
    let current = score(labels[v as usize] as usize);
    let all = (0..model.label_count(v)).map(score);
    all.fold(current, |best, next| if next.1.beats(best.1) { next } else { best }).0
}

/// Applies those connected groups of `changes` that improve `labels`, and returns whether any did.
/// `changes` holds variables, ascending, with their new labels.
pub(crate) fn adopt(model: &Model, labels: &mut [u32], changes: &[(u32, u32)]) -> bool {
    let mut seen = vec![false; changes.len()];
    let (mut group, mut improved) = (Vec::new(), false);
    for first in 0..changes.len() {
        if std::mem::replace(&mut seen[first], true) {
            continue;
        }
        group.clear();
        group.push(first);
        let (mut before, mut after) = (Score::default(), Score::default());
        let mut next = 0;
        while let Some(&i) = group.get(next) {
            next += 1;
            let v = changes[i].0;
            let (old, new) = (labels[v as usize] as usize, changes[i].1 as usize);
            before.add(model.unary(v)[old]);
            after.add(model.unary(v)[new]);
            for &link in model.links(v) {
                let held = labels[link.to as usize];
                let mut moved = held;
                if let Ok(j) = changes.binary_search_by_key(&link.to, |change| change.0) {
                    if !std::mem::replace(&mut seen[j], true) {
                        group.push(j);
                    }
                    if link.to < v {
                        continue;
                    }
                    moved = changes[j].1;
                }
                let term = model.term(v, link);
                before.add(term.get(old, held as usize));
                after.add(term.get(new, moved as usize));
            }
        }
        if after.beats(before) {
            group.iter().for_each(|&i| labels[changes[i].0 as usize] = changes[i].1);
            improved = true;
        }
    }
    improved
}

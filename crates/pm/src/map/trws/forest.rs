//! Exact message passing on forests.
//!
//! TRW-S converges to these beliefs, but in an arbitrary variable order it needs many iterations,
//! and where labels tie its rounding can combine two different optima.

use crate::map::Model;
use crate::map::model::Link;
use crate::map::model::term::argmax;

/// An optimal assignment, or `None` if the model has a cycle.
pub(super) fn solve(model: &Model) -> Option<Vec<u32>> {
    let n = model.variable_count();
    if model.edge_count() >= n.max(1) {
        return None;
    }
    // Peel leaves. Each has at most one link left, which leads to its parent.
    let mut degree: Vec<usize> = model.variables().map(|v| model.links(v).len()).collect();
    let mut leaves: Vec<u32> = model.variables().filter(|&v| degree[v as usize] <= 1).collect();
    let mut peeled = vec![false; n];
    let mut order: Vec<(u32, Option<Link>)> = Vec::with_capacity(n);
    while let Some(v) = leaves.pop() {
        peeled[v as usize] = true;
        let up = model.links(v).iter().copied().find(|link| !peeled[link.to as usize]);
        if let Some(link) = up {
            degree[link.to as usize] -= 1;
            if degree[link.to as usize] == 1 {
                leaves.push(link.to);
            }
        }
        order.push((v, up));
    }
    if order.len() < n {
        return None;
    }

    let mut belief = model.all_unary().to_vec();
    let mut message = Vec::new();
    for &(v, up) in &order {
        let Some(link) = up else { continue };
        message.resize(model.label_count(link.to), 0.0);
        model.term(v, link).send(&belief[model.span(v)], &mut message);
        belief[model.span(link.to)].iter_mut().zip(&message).for_each(|(b, m)| *b += m);
    }
    let mut labels = vec![0; n];
    for &(v, up) in order.iter().rev() {
        let belief = &mut belief[model.span(v)];
        if let Some(link) = up {
            model.term(v, link).flipped().add_row(labels[link.to as usize] as usize, belief);
        }
        labels[v as usize] = argmax(belief) as u32;
    }
    Some(labels)
}

//! The lifted max-flow of Kayali and Suciu: solve the network of the colors.
//!
//! A cut of that network is a cut of the original with the same capacity, so its minimum is an
//! upper bound. Its flow, spread over the arcs in proportion to their capacities, respects every
//! capacity, but is conserved at every vertex only if the coloring is stable.

use graph_core::{Graph, Partition, Progress};

use super::Flow;
use super::network::{Problem, add};
use super::solver::{self, Goal};
use crate::{Colorer, Error};

/// The share of a flow's value that rounding may move.
const ROUNDING: f64 = 1e-12;
/// The share of it that may be unbalanced, over all vertices together.
const LEAK: f64 = 1e-9;

pub(super) fn solve(
    problem: &Problem<'_>,
    colorer: &Colorer,
    progress: &Progress,
) -> Result<Flow, Error> {
    if problem.graph.check_non_negative().is_err() {
        return Err(solver::negative(problem));
    }
    let colors = colorer.run(problem.graph)?.into_partition();
    let quotient = problem.graph.quotient(&colors)?;
    let color = |v: u32| colors.labels()[v as usize];
    let small = Problem {
        graph: &quotient,
        source: color(problem.source),
        sink: color(problem.sink),
        wants_flows: true,
    };
    let reduced = solver::solve(&small, Goal::Maximum, progress)?;

    let going_on = || !progress.is_cancelled();
    let (lower, arc_flows) = match going_on().then(|| spread(problem, &colors, &quotient, &reduced))
    {
        Some(Some(spread)) => spread,
        _ if going_on() => {
            let quick = solver::solve(problem, Goal::OnePass, progress)?;
            (quick.lower, quick.arc_flows)
        }
        _ => (0.0, vec![0.0; problem.graph.targets().len()]),
    };
    let source_side = colors.lift(&reduced.source_side)?;
    let upper = problem.cut_capacity(&source_side);
    Ok(Flow {
        lower: if lower < upper * (1.0 - ROUNDING) { lower } else { upper },
        upper,
        arc_flows: if problem.wants_flows { arc_flows } else { Vec::new() },
        source_side,
        colors: Some(colors),
        interrupted: progress.is_cancelled(),
    })
}

/// The flow between the colors shared out among their arcs, with its value, if that conserves it.
/// What is unbalanced is measured against the value, which a huge circulation does not raise.
fn spread(
    problem: &Problem<'_>,
    colors: &Partition,
    quotient: &Graph,
    reduced: &Flow,
) -> Option<(f64, Vec<f64>)> {
    let (graph, labels) = (problem.graph, colors.labels());
    let mut flows = Vec::with_capacity(graph.targets().len());
    let mut surplus = vec![(0.0, 0.0); graph.vertex_count()];
    for u in graph.vertices() {
        let color = labels[u as usize];
        for (v, capacity) in graph.weighted_neighbors(u) {
            let place = quotient.neighbors(color).binary_search(&labels[v as usize]).ok()?;
            let entry = quotient.offsets()[color as usize] + place;
            let total = quotient.weights().map_or(1.0, |weights| weights[entry]);
            let flow =
                if total > 0.0 { capacity * (reduced.arc_flows[entry] / total) } else { 0.0 };
            add(&mut surplus[u as usize], -flow);
            add(&mut surplus[v as usize], flow);
            flows.push(flow);
        }
    }
    add(&mut surplus[problem.source as usize], reduced.lower);
    add(&mut surplus[problem.sink as usize], -reduced.lower);
    let leak: f64 = surplus.iter().map(|(sum, lost)| (sum + lost).abs()).sum();
    (leak <= LEAK * reduced.lower).then_some((reduced.lower - leak / 2.0, flows))
}

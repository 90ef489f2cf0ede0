//! Sending each part's edges to its solver, and stitching the answers together.

use graph_core::{GraphBuilder, Partition, seed};
use pm::Problem;
use rayon::prelude::*;

use super::Clusterer;
use super::level::{Arcs, Level};
use crate::Error;
use crate::balls::Parts;
use crate::net::Peers;

/// The stitched communities, and the number of edges between parts.
pub(super) fn solve_parts(
    peers: &mut Peers,
    level: &Level,
    parts: &Parts,
    options: &Clusterer,
) -> Result<(Partition, usize), Error> {
    let weighted = peers.total(level.rows.is_weighted().into())? > 0;
    let (mut outboxes, mut cut) = (peers.outboxes(), 0);
    for (u, v, weight) in level.rows.edges().filter(|(u, v, _)| u <= v) {
        if parts.part(u) == parts.part(v) {
            Arcs::write(&mut outboxes[parts.solver(u)], u, v, weighted.then_some(weight));
        } else {
            cut += 1;
        }
    }
    let mut arcs = Arcs::new(weighted);
    arcs.receive(peers.exchange(outboxes)?);
    let inner = arcs.build(GraphBuilder::new(level.len()))?;

    let _ = peers.progress.report("solving parts", 0, None);
    let (members, progress) = (parts.partition.parts(), &peers.progress);
    let own: Vec<&[u32]> =
        members.iter().filter(|part| parts.solver(part[0]) == peers.own).collect();
    // Each member with the first vertex of its community.
    let solve = |members: &[u32]| {
        let subgraph = inner.induced_subgraph(members)?;
        let strengths: Vec<f64> = members.iter().map(|&v| level.strengths[v as usize]).collect();
        let problem = Problem::part(&subgraph, &strengths, level.volume / 2.0)?
            .with_resolution(options.resolution)?
            .with_seed(seed::derive(options.seed, members[0].into()))
            .with_progress(progress.clone());
        let found = options.solver.solve(&problem)?.into_partition();
        found.check_covers(members.len())?;
        let communities = found.parts();
        let first = |label: u32| members[communities[label as usize][0] as usize];
        Ok(members.iter().zip(found.labels()).flat_map(|(&v, &label)| [v, first(label)]).collect())
    };
    let solved = own.into_par_iter().filter(|members| members.len() > 1).map(solve);
    let solved: Vec<Vec<u32>> = solved.collect::<Result<_, Error>>()?;
    let mut labels: Vec<u32> = level.rows.vertices().collect();
    for &[v, first] in peers.gather(solved.concat())?.iter().flat_map(|words| words.as_chunks().0) {
        labels[v as usize] = first;
    }
    Ok((Partition::new(labels), peers.total(cut)?))
}

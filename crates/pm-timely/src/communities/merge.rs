//! Sending each part's edges to its solver, and stitching the answers together.

use graph_core::{Partition, seed};
use pm::{Problem, Solver};
use rayon::prelude::*;

use super::level::{Goal, Level};
use crate::Error;
use crate::balls::Parts;
use crate::net::Peers;

/// The stitched communities, and the number of edges between parts.
pub(super) fn solve_parts(
    peers: &mut Peers,
    level: &Level,
    parts: &Parts,
    (solver, goal, seed): (&dyn Solver, Goal, u64),
) -> Result<(Partition, usize), Error> {
    let inner = level.send(peers, &parts.partition, |v| parts.solver(v))?;

    let _ = peers.progress.report("solving parts", 0, None);
    let (members, progress) = (parts.partition.parts(), &peers.progress);
    let own: Vec<&[u32]> =
        members.iter().filter(|part| parts.solver(part[0]) == peers.own).collect();
    // The community of each member, numbered within the part.
    let solve = |members: &[u32]| {
        let subgraph = inner.induced_subgraph(members)?;
        let strengths: Vec<f64> = members.iter().map(|&v| level.strengths[v as usize]).collect();
        let problem = Problem::part(&subgraph, &strengths, level.volume / 2.0)?
            .with_resolution(if goal.is_cpm { level.price(goal, 1.0) } else { goal.resolution })?
            .with_seed(seed::derive(seed, members[0].into()))
            .with_progress(progress.clone());
        let problem = if goal.is_cpm { problem.with_cpm()? } else { problem };
        let found = solver.solve(&problem)?.into_partition();
        found.check_covers(members.len())?;
        Ok(found.into_labels())
    };
    let solved = own
        .into_par_iter()
        .map(|members| if members.len() > 1 { solve(members) } else { Ok(vec![0]) });
    let solved: Vec<Vec<u32>> = solved.collect::<Result<_, Error>>()?;
    let mut solved: Vec<_> =
        peers.gather(solved.concat())?.into_iter().map(Vec::into_iter).collect();
    let mut labels = vec![0; level.len()];
    for members in members.iter() {
        // A part has no more communities than members, so those can name them.
        let found = members.iter().zip(&mut solved[parts.solver(members[0])]);
        found.for_each(|(&v, label)| labels[v as usize] = members[label as usize]);
    }
    Ok((Partition::new(labels), level.edges - peers.total(inner.edge_count())?))
}

//! The evidence for a partition of a shared graph, as [`pm::Communities::evidence`] defines it.

use graph_core::{Partition, planted};

use super::level::Level;
use crate::Error;
use crate::net::Peers;
use crate::sum::Sum;

pub(super) fn weigh(peers: &mut Peers, level: &Level, partition: &Partition) -> Result<f64, Error> {
    let labels = partition.labels();
    let row = |v: u32| level.rows.weighted_neighbors(v).filter(move |edge| edge.0 != v);
    // Self-loops do not count.
    let is_looped =
        |&v: &u32| level.rows.self_loop_count() > 0 && level.rows.weight(v, v).is_some();
    let looped = peers.owned(level.len()).filter(is_looped);
    let mut strengths = level.strengths.clone();
    for (v, strength) in
        peers.concat(looped.map(|v| (v, row(v).map(|edge| edge.1).sum())).collect())?
    {
        strengths[v as usize] = strength;
    }
    let volume: f64 = strengths.iter().sum();
    if volume == 0.0 {
        return Ok(0.0);
    }
    let (mut sizes, mut shares) =
        (vec![0; partition.part_count()], vec![0.0; partition.part_count()]);
    for (&label, &strength) in labels.iter().zip(&strengths) {
        sizes[label as usize] += u32::from(strength > 0.0);
        shares[label as usize] += strength / volume;
    }
    let is_inside = |u: u32, v: u32| labels[u as usize] == labels[v as usize];
    if !level.is_weighted {
        let inside = |v: u32| {
            level.rows.neighbors(v).iter().filter(|&&u| (u != v) & is_inside(u, v)).count()
        };
        let found = peers.total(level.sum(peers, inside))? as f64 / volume;
        return Ok(saved(volume / 2.0, found, &shares) - planted::naming(sizes));
    }
    // In units of the mean strength, the terms suit a sum in fixed point.
    let n = level.len() as f64;
    let inside =
        |v| Sum::of(row(v).filter(|e| is_inside(e.0, v)).map(|e| e.1).sum::<f64>() / volume * n);
    let squares = |v| Sum::of(row(v).map(|edge| (edge.1 / volume * n).powi(2)).sum());
    let found = (peers.sum(level.sum(peers, inside))?.value() / n).min(1.0);
    let edges = (n * n / (2.0 * peers.sum(level.sum(peers, squares))?.value())).max(1.0);
    let weighted = saved(edges, found, &shares);

    // The same without weights, from the number of edges that end in each community.
    let (mut degrees, mut inside) = (vec![0.0; partition.part_count()], 0);
    for v in peers.owned(level.len()) {
        for (u, _) in row(v).filter(|edge| edge.1 > 0.0) {
            degrees[labels[v as usize] as usize] += 1.0;
            inside += usize::from(is_inside(u, v));
        }
    }
    let own = (0..).zip(&mut degrees).filter(|pair| *pair.1 > 0.0);
    let own: Vec<(u32, f64)> =
        own.map(|(community, degree)| (community, std::mem::take(degree))).collect();
    peers
        .concat(own)?
        .into_iter()
        .for_each(|(community, degree)| degrees[community as usize] += degree);
    let (arcs, inside) = (degrees.iter().sum::<f64>(), peers.total(inside)? as f64);
    degrees.iter_mut().for_each(|degree| *degree /= arcs);
    Ok(weighted.max(saved(arcs / 2.0, inside / arcs, &degrees)) - planted::naming(sizes))
}

/// What so many `edges` save if the share `found` lies within communities with these `shares` of all.
fn saved(edges: f64, found: f64, shares: &[f64]) -> f64 {
    let expected: f64 = shares.iter().map(|share| share * share).sum();
    let fit = if found > expected { planted::fit(found, expected) } else { 0.0 };
    edges * fit - edges.ln()
}

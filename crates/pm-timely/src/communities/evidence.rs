//! The evidence for a partition of a shared graph, as [`pm::Communities::evidence`] defines it.

use graph_core::{Partition, planted};

use super::level::Level;
use crate::Error;
use crate::net::{Peers, Words, Writes};
use crate::sum::Sum;

pub(super) fn weigh(peers: &mut Peers, level: &Level, partition: &Partition) -> Result<f64, Error> {
    let labels = partition.labels();
    let row = |v: u32| level.rows.weighted_neighbors(v).filter(move |edge| edge.0 != v);
    // Self-loops do not count.
    let (mut strengths, mut looped) = (level.strengths.clone(), Vec::new());
    for v in peers.owned(level.len()).filter(|&v| level.rows.weight(v, v).is_some()) {
        looped.push(v);
        looped.push_f64(row(v).map(|edge| edge.1).sum());
    }
    for words in peers.gather(looped)? {
        let mut words = Words::new(&words);
        while let Some(v) = words.next() {
            strengths[v as usize] = words.f64();
        }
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
    // In units of the mean strength, the terms suit a sum in fixed point.
    let n = level.len() as f64;
    let (mut inside, mut squares) = (Sum::default(), Sum::default());
    for v in peers.owned(level.len()) {
        let own = row(v).filter(|edge| labels[edge.0 as usize] == labels[v as usize]);
        inside += Sum::of(own.map(|edge| edge.1).sum::<f64>() / volume * n);
        squares += Sum::of(row(v).map(|edge| (edge.1 / volume * n).powi(2)).sum());
    }
    let found = (inside.across(peers)?.value() / n).min(1.0);
    let edges = (n * n / (2.0 * squares.across(peers)?.value())).max(1.0);
    let weighted = saved(edges, found, &shares);

    // The same without weights, from the number of edges that end in each community.
    let (mut degrees, mut inside) = (vec![0_u64; partition.part_count()], 0);
    for v in peers.owned(level.len()) {
        for (u, _) in row(v).filter(|edge| edge.1 > 0.0) {
            degrees[labels[v as usize] as usize] += 1;
            inside += u64::from(labels[u as usize] == labels[v as usize]);
        }
    }
    let mut words = Vec::new();
    words.push_f64(inside as f64);
    for (community, &degree) in (0..).zip(&degrees).filter(|pair| *pair.1 > 0) {
        words.push(community);
        words.push_f64(degree as f64);
    }
    let (mut degrees, mut inside) = (vec![0.0; partition.part_count()], 0.0);
    for words in peers.gather(words)? {
        let mut words = Words::new(&words);
        inside += words.f64();
        while let Some(community) = words.next() {
            degrees[community as usize] += words.f64();
        }
    }
    let arcs: f64 = degrees.iter().sum();
    degrees.iter_mut().for_each(|degree| *degree /= arcs);
    Ok(weighted.max(saved(arcs / 2.0, inside / arcs, &degrees)) - planted::naming(sizes))
}

/// What so many `edges` save if the share `found` lies within communities with these `shares` of all.
fn saved(edges: f64, found: f64, shares: &[f64]) -> f64 {
    let expected: f64 = shares.iter().map(|share| share * share).sum();
    let fit = if found > expected { planted::fit(found, expected) } else { 0.0 };
    edges * fit - edges.ln()
}

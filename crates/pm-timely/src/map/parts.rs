//! Sending each part's terms to its solver, and keeping those of the answers' changes that help.

use graph_core::forest::{join, root};
use graph_core::seed;
use pm::map::ModelBuilder;
use rayon::prelude::*;

use super::shard::Shard;
use crate::Error;
use crate::balls::Parts;
use crate::net::{Peers, Words, Writes};
use crate::sum::Sum;

/// Solves every part. With `held` labels, the variables outside a part keep theirs; without, cut
/// edges are left out. Returns all labels, and the sum of the bounds of this process's parts.
pub(super) fn solve(
    peers: &mut Peers,
    shard: &Shard,
    parts: &Parts,
    held: Option<&[u32]>,
    options: &pm::map::Inference,
    seed: u64,
) -> Result<(Vec<u32>, Sum), Error> {
    let inboxes = peers.exchange(describe(peers, shard, parts, held))?;
    let mut records = Vec::new();
    for mut words in inboxes.iter().map(|inbox| Words::new(inbox)) {
        while let Some(v) = words.next() {
            let length = words.u64() as usize;
            records.push((parts.part(v), v, words.take(length)));
        }
    }
    records.sort_unstable_by_key(|record| (record.0, record.1));
    let solve = |records: &[(u32, u32, &[u32])]| {
        let mut builder = ModelBuilder::new();
        let mut cursors: Vec<_> = records.iter().map(|record| Words::new(record.2)).collect();
        let floats = |words: &mut Words, count: usize| -> Vec<f64> {
            Words::new(words.take(2 * count)).floats().collect()
        };
        for (words, record) in cursors.iter_mut().zip(records) {
            builder.add_variable(&floats(words, shard.count(record.1)))?;
        }
        for ((i, mut words), record) in (0..).zip(cursors).zip(records) {
            while let Some(u) = words.next() {
                let j = records.partition_point(|other| other.1 < u) as u32;
                builder.add_pairwise(
                    i,
                    j,
                    &floats(&mut words, shard.count(record.1) * shard.count(u)),
                )?;
            }
        }
        let mut options = options.clone().seed(seed::derive(seed, records[0].1.into()));
        if let Some(labels) = held {
            options = options.warm_start(records.iter().map(|r| labels[r.1 as usize]).collect());
        }
        let solution = options.run(&builder.build()?)?;
        let bound = Sum::at_least(solution.upper_bound());
        let labelled = records.iter().map(|record| record.1).zip(solution.into_attempt());
        let changed = labelled.filter(|&(v, x)| held.map_or(0, |labels| labels[v as usize]) != x);
        Ok((changed.flat_map(|(v, x)| [v, x]).collect(), bound))
    };
    let solved = records.par_chunk_by(|a, b| a.0 == b.0).map(solve);
    let (changes, bounds): (Vec<Vec<u32>>, Vec<Sum>) = solved.collect::<Result<_, Error>>()?;
    let mut labels = held.map_or_else(|| vec![0; shard.counts.len()], <[u32]>::to_vec);
    for &[v, x] in peers.gather(changes.concat())?.iter().flat_map(|words| words.as_chunks().0) {
        labels[v as usize] = x;
    }
    Ok((labels, bounds.into_iter().sum()))
}

/// For each own variable: itself, a length, its unary term, and its tables with the later variables
/// of its part.
fn describe(peers: &Peers, shard: &Shard, parts: &Parts, held: Option<&[u32]>) -> Vec<Vec<u32>> {
    let (mut outboxes, mut record) = (peers.outboxes(), Vec::new());
    for v in peers.owned(shard.counts.len()) {
        let is_inside = |u: u32| parts.part(u) == parts.part(v);
        for (x, &value) in shard.unary(v).iter().enumerate() {
            let outside = shard.tables(v).filter(|&(u, _)| !is_inside(u));
            let term = |(u, table): (u32, &[f64])| {
                Some(table[x * shard.count(u) + held?[u as usize] as usize])
            };
            record.push_f64(value + outside.filter_map(term).sum::<f64>());
        }
        for (u, table) in shard.tables(v).filter(|&(u, _)| u > v && is_inside(u)) {
            record.push(u);
            table.iter().for_each(|&value| record.push_f64(value));
        }
        let out = &mut outboxes[parts.solver(v)];
        out.push(v);
        out.push_u64(record.len() as u64);
        out.append(&mut record);
    }
    outboxes
}

/// Takes from `proposed` each connected group of changes that raises the value. No two groups touch,
/// so their gains add up. Returns whether there was one.
pub(super) fn adopt(
    peers: &mut Peers,
    shard: &Shard,
    labels: &mut [u32],
    proposed: &[u32],
) -> Result<bool, Error> {
    let changed: Vec<bool> = labels.iter().zip(proposed).map(|(old, new)| old != new).collect();
    let mut parents: Vec<u32> = shard.rows.vertices().collect();
    let (mut forest, mut gains) = (Vec::new(), Vec::new());
    for v in peers.owned(labels.len()).filter(|&v| changed[v as usize]) {
        for &u in shard.rows.neighbors(v).iter().filter(|&&u| u > v && changed[u as usize]) {
            if join(&mut parents, u, v) {
                forest.extend([u, v]);
            }
        }
        let counted = |u: u32| u > v || !changed[u as usize];
        let mut gain = shard.score(v, proposed, counted);
        gain -= shard.score(v, labels, counted);
        gains.push(v);
        gain.write(&mut gains);
    }
    for &[u, v] in peers.gather(forest)?.iter().flat_map(|words| words.as_chunks().0) {
        join(&mut parents, u, v);
    }
    let mut totals = foldhash::HashMap::<u32, Sum>::default();
    for mut words in peers.gather(gains)?.iter().map(|words| Words::new(words)) {
        while let Some(v) = words.next() {
            *totals.entry(root(&mut parents, v)).or_default() += Sum::read(&mut words);
        }
    }
    for v in shard.rows.vertices().filter(|&v| changed[v as usize]) {
        if totals[&root(&mut parents, v)] > Sum::default() {
            labels[v as usize] = proposed[v as usize];
        }
    }
    Ok(totals.values().any(|total| *total > Sum::default()))
}

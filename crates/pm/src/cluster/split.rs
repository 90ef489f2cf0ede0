//! Levels made by dividing each large community again, as a graph of its own.

use std::cmp::Reverse;

use graph_core::{Graph, Partition, Progress, seed};
use rayon::prelude::*;

use super::places::Places;
use crate::Error;

/// `top`, and then finer and finer partitions. In each, `divide` has been given every new community
/// of at least `size` vertices, with a number for its seed. One that it leaves whole stays so.
pub(super) fn levels(
    graph: &Graph,
    top: &Partition,
    size: usize,
    progress: &Progress,
    divide: impl Fn(&Graph, u64) -> Result<Partition, Error> + Sync,
) -> Result<Vec<Partition>, Error> {
    let (mut levels, mut level) = (Vec::new(), top.clone());
    // Whether each vertex's community has yet to be tried.
    let mut open = vec![true; graph.vertex_count()];
    while progress.report("splitting communities", levels.len() as u64, None).is_continue() {
        let places = Places::new(&level);
        let parts = places.parts();
        let is_due = |&part: &usize| parts[part].len() >= size && open[parts[part][0] as usize];
        let mut due: Vec<usize> = (0..parts.len()).filter(is_due).collect();
        due.sort_by_key(|&part| Reverse(parts[part].len()));
        let solve = |part: usize| {
            let stream = seed::derive(levels.len() as u64, part as u64);
            (part, divide(&places.cut_out(graph, part, |_| ()), stream))
        };
        let due = due.into_iter().take_while(|_| !progress.is_cancelled());
        let mut divided: Vec<_> = due.par_bridge().map(solve).collect();
        divided.sort_unstable_by_key(|&(part, _)| part);

        let (mut labels, mut count) = (level.labels().to_vec(), level.part_count() as u32);
        open.fill(false);
        for (part, pieces) in divided {
            let pieces = pieces?;
            for (&v, &piece) in parts[part].iter().zip(pieces.labels()) {
                // The first piece keeps the community's label.
                labels[v as usize] = if piece == 0 { part as u32 } else { count + piece - 1 };
                open[v as usize] = pieces.part_count() > 1;
            }
            count += pieces.part_count() as u32 - 1;
        }
        if count as usize == level.part_count() || progress.is_cancelled() {
            break;
        }
        levels.push(std::mem::replace(&mut level, Partition::new(labels)));
    }
    levels.push(level);
    Ok(levels)
}

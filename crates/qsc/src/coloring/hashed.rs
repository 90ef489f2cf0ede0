//! A head start for color refinement.
//!
//! In one round, each vertex hashes its degrees into all colors, and colors are split by that hash.
//! A round streams through the rows on all threads, and two or three of them tell most vertices of
//! a real graph apart. Equal degrees give equal hashes, so no split is ever wrong; one that a
//! collision hides is found by the exact refinement that follows.

use graph_core::{Progress, seed};
use rayon::prelude::*;

use super::degrees::Degrees;

const MAX_ROUNDS: usize = 6;

/// Splits `labels` while each round doubles the colors or halves the vertices that share one, and
/// stops early above `limit` colors. The weights must be whole numbers, which the hash is linear in.
pub(super) fn presplit(degrees: &Degrees, labels: &mut [u32], limit: usize, progress: &Progress) {
    let mut count = labels.iter().max().map_or(0, |&max| max as usize + 1);
    // Color, hash and vertex, for the vertices that may still share their color.
    let mut shared: Vec<(u32, u64, u32)> = (0..).zip(&*labels).map(|(v, &c)| (c, 0, v)).collect();
    let mut is_shared = vec![true; labels.len()];
    for _ in 0..MAX_ROUNDS {
        if count > limit || progress.report("colors", count as u64, None).is_break() {
            return;
        }
        let (colors_before, shared_before) = (count, shared.len());
        shared.par_iter_mut().with_min_len(1 << 10).for_each(|entry| {
            *entry = (labels[entry.2 as usize], hash(degrees, labels, entry.2), entry.2);
        });
        shared.par_sort_unstable_by_key(|entry| (entry.0, entry.1));
        for color in shared.chunk_by(|a, b| a.0 == b.0) {
            for (i, piece) in color.chunk_by(|a, b| a.1 == b.1).enumerate() {
                if i > 0 {
                    piece.iter().for_each(|entry| labels[entry.2 as usize] = count as u32);
                    count += 1;
                }
                is_shared[piece[0].2 as usize] = piece.len() > 1;
            }
        }
        // In the order of the rows again.
        shared.clear();
        shared.extend((0..).zip(&is_shared).filter(|entry| *entry.1).map(|(v, _)| (0, 0, v)));
        if shared.is_empty() || (count < 2 * colors_before && 2 * shared.len() > shared_before) {
            return;
        }
    }
}

fn hash(degrees: &Degrees, labels: &[u32], v: u32) -> u64 {
    let of_color = |u: u32| seed::derive(0, u64::from(labels[u as usize]));
    degrees.directions().fold(0, |hash, direction| {
        let terms = direction.rows.neighbors(v).iter().map(|&u| of_color(u));
        let sum = match direction.rows.neighbor_weights(v) {
            None => terms.fold(0, u64::wrapping_add),
            Some(weights) => (terms.zip(weights))
                .map(|(term, &weight)| term.wrapping_mul(weight as i64 as u64))
                .fold(0, u64::wrapping_add),
        };
        seed::derive(hash, sum)
    })
}

//! Counting every vertex's neighbours in a few classes at once.
//!
//! Each class but the last has a field of bits in one word. A running sum over all arcs adds 1 to
//! the field of each target's class, and a row's counts are the difference of that sum between its
//! ends, in which all carries cancel. The loop over the arcs has no branch to mispredict, and reads
//! one byte for each vertex, which suits the cache.

use std::num::Wrapping;

use multiversion::multiversion;

use crate::level::Level;

/// With more classes, the fields are so narrow that most rows must be cut into pieces.
pub(super) const MOST_CLASSES: usize = 11;
/// The arcs whose running sums are kept at a time, unless one row has more.
const BLOCK: usize = 2048;

/// Sets the first `k` − 1 of the `k` columns, for an unweighted graph and 2 to [`MOST_CLASSES`].
#[multiversion(targets("x86_64+avx2+bmi2"))]
pub(super) fn count(level: &Level, labels: &[u32], k: usize, columns: &mut [Wrapping<u16>]) {
    let (height, bits) = (columns.len() / k, (63 / (k - 1)).min(16));
    let most = (1 << bits) - 1;
    // The last class has the bits above the others, and may overflow.
    let shifts: Vec<u8> = labels.iter().map(|&class| class as u8 * bits as u8).collect();
    let (mut sums, mut words, mut further) = (Vec::new(), Vec::new(), Vec::new());
    let mut first = 0;
    while first < level.len() {
        let start = level.offsets[first];
        let ahead = &level.offsets[first + 1..level.len().min(first + BLOCK) + 1];
        let rows = ahead.partition_point(|&end| end <= start + BLOCK).max(1);
        let targets = &level.targets[start..level.offsets[first + rows]];
        if sums.len() <= targets.len() {
            sums.resize(targets.len() + 1, 0_u64);
        }
        let mut sum = 0_u64;
        let mut add = |(&u, out): (&u32, &mut u64)| {
            sum = sum.wrapping_add(1_u64.wrapping_shl(shifts[u as usize].into()));
            *out = sum;
        };
        let ((eights, rest), (outs, rest_out)) =
            (targets.as_chunks::<8>(), sums[1..=targets.len()].as_chunks_mut::<8>());
        for (eight, out) in eights.iter().zip(outs) {
            for i in 0..8 {
                add((&eight[i], &mut out[i]));
            }
        }
        rest.iter().zip(rest_out).for_each(add);

        words.clear();
        for (v, row) in (first..).zip(level.offsets[first..=first + rows].windows(2)) {
            let (mut from, end) = (row[0] - start, row[1] - start);
            while end - from > most {
                further.push((v, sums[from + most].wrapping_sub(sums[from])));
                from += most;
            }
            words.push(sums[end].wrapping_sub(sums[from]));
        }
        for (class, column) in columns.chunks_exact_mut(height).take(k - 1).enumerate() {
            let field = |word: u64| Wrapping((word >> (class * bits)) as u16 & most as u16);
            for (count, &word) in column[first..].iter_mut().zip(&words) {
                *count = field(word);
            }
            further.iter().for_each(|&(v, word)| column[v] += field(word));
        }
        further.clear();
        first += rows;
    }
}

#[cfg(test)]
mod tests {
    use graph_core::{Graph, seed};

    use super::*;
    use crate::level::Ordered;

    #[test]
    fn rows_longer_than_a_field_or_a_block_are_counted_right() {
        // Vertex u is joined to every multiple of u + 1.
        let edges =
            (0..3000).flat_map(|u| (u + 1..3000).step_by(u as usize + 1).map(move |v| (u, v)));
        let level = Ordered::new(&Graph::from_edges(3000, edges).unwrap()).level;
        for k in 2..=MOST_CLASSES {
            let class =
                |v| (seed::derive(1, v) % (3 * k as u64)).saturating_sub(2 * k as u64) as u32;
            let labels: Vec<u32> = (0..3000).map(class).collect();
            let mut columns = vec![Wrapping(7); k * 3000];
            count(&level, &labels, k, &mut columns);
            for (i, found) in columns[..(k - 1) * 3000].iter().enumerate() {
                let is_member = |&&u: &&u32| labels[u as usize] as usize == i / 3000;
                assert_eq!(
                    usize::from(found.0),
                    level.neighbors(i % 3000).iter().filter(is_member).count()
                );
            }
        }
    }
}

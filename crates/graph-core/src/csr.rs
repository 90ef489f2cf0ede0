//! Turns an edge list into sorted rows.
//!
//! Writing each edge straight into its row would miss the cache on every write. Instead, threads
//! first deal the arcs into buckets of consecutive vertices, and each bucket, which fits in cache,
//! is then sorted into rows on its own. Repeats are merged in order of weight, so the result has
//! the same bits for any edge order and thread count.

use rayon::prelude::*;

use crate::Repeats;

/// Few enough buckets that the write position of each stays in the first-level cache.
const MAX_BUCKET_BITS: u32 = 9;
/// Below this many edges, splitting the work costs more than it saves.
const MIN_SHARE: usize = 1 << 14;

#[derive(Debug, Clone, PartialEq)]
pub(crate) struct Csr {
    pub(crate) offsets: Vec<usize>,
    pub(crate) targets: Vec<u32>,
    pub(crate) weights: Option<Vec<f64>>,
}

/// One bucket's arcs, and the stretch of the output that it fills.
struct Bucket<'a> {
    /// Source in the high half, target in the low half.
    arcs: &'a [u64],
    arc_weights: &'a [f64],
    degrees: &'a mut [usize],
    targets: &'a mut [u32],
    weights: &'a mut [f64],
}

impl Csr {
    /// The ends of all edges must be below `n`.
    pub(crate) fn build(
        n: usize,
        edges: Vec<(u32, u32)>,
        weights: Option<Vec<f64>>,
        directed: bool,
        repeats: Repeats,
    ) -> Self {
        let bucket_bits = (edges.len() / MIN_SHARE + 1).ilog2().min(MAX_BUCKET_BITS);
        let shift = n.next_power_of_two().ilog2().saturating_sub(bucket_bits);
        let (sizes, arcs, arc_weights) = deal(n, shift, &edges, weights.as_deref(), directed);
        let weighted = weights.is_some();
        drop((edges, weights));

        // Counting the repeats of unweighted edges needs room for weights too.
        let with_weights = weighted || repeats == Repeats::Sum;
        let mut offsets = vec![0; n + 1];
        let mut targets = vec![0; arcs.len()];
        let mut weights = vec![0.0; if with_weights { arcs.len() } else { 0 }];
        let (mut a, mut aw) = (&arcs[..], &arc_weights[..]);
        let (mut t, mut w) = (&mut targets[..], &mut weights[..]);
        let buckets: Vec<_> = (offsets[1..].chunks_mut(1 << shift).zip(&sizes))
            .map(|(degrees, &size)| Bucket {
                arcs: a.split_off(..size).unwrap_or_default(),
                arc_weights: aw.split_off(..size).unwrap_or_default(),
                degrees,
                targets: t.split_off_mut(..size).unwrap_or_default(),
                weights: w.split_off_mut(..size).unwrap_or_default(),
            })
            .collect();
        let kept: Vec<usize> =
            buckets.into_par_iter().map(|bucket| bucket.into_rows(shift, repeats)).collect();
        drop((arcs, arc_weights));

        let merged = kept != sizes;
        if merged {
            close_gaps(&mut targets, &sizes, &kept);
            if with_weights {
                close_gaps(&mut weights, &sizes, &kept);
            }
        }
        for v in 0..n {
            offsets[v + 1] += offsets[v];
        }
        let weights = (weighted || (with_weights && merged)).then_some(weights);
        Self { offsets, targets, weights }
    }
}

/// Groups the arcs by `source >> shift`. Returns the buckets' sizes, the arcs and their weights.
fn deal(
    n: usize,
    shift: u32,
    edges: &[(u32, u32)],
    weights: Option<&[f64]>,
    directed: bool,
) -> (Vec<usize>, Vec<u64>, Vec<f64>) {
    let buckets = n.div_ceil(1 << shift);
    let bucket_of = |v: u32| (u64::from(v) >> shift) as usize;
    let share = edges.len().div_ceil(rayon::current_num_threads()).max(MIN_SHARE);
    let counts: Vec<Vec<usize>> = (edges.par_chunks(share))
        .map(|chunk| {
            let mut counts = vec![0; buckets];
            for &(u, v) in chunk {
                counts[bucket_of(u)] += 1;
                counts[bucket_of(v)] += usize::from(!directed && u != v);
            }
            counts
        })
        .collect();
    let sizes: Vec<usize> = (0..buckets).map(|b| counts.iter().map(|c| c[b]).sum()).collect();
    let total = sizes.iter().sum();

    let mut arcs = vec![0; total];
    let mut arc_weights = vec![0.0; if weights.is_some() { total } else { 0 }];
    let pack = |u: u32, v: u32| u64::from(u) << 32 | u64::from(v);
    scatter(&mut arcs, &counts, edges, share, directed, bucket_of, |_, u, v| pack(u, v));
    if let Some(weights) = weights {
        scatter(&mut arc_weights, &counts, edges, share, directed, bucket_of, |i, _, _| weights[i]);
    }
    (sizes, arcs, arc_weights)
}

/// Writes `value(edge index, source, target)` for each arc into the place that `counts` reserves
/// for its share of the edges within its bucket.
fn scatter<T: Send>(
    mut out: &mut [T],
    counts: &[Vec<usize>],
    edges: &[(u32, u32)],
    share: usize,
    directed: bool,
    bucket_of: impl Fn(u32) -> usize + Sync,
    value: impl Fn(usize, u32, u32) -> T + Sync,
) {
    let mut places: Vec<Vec<_>> = counts.iter().map(|_| Vec::new()).collect();
    for b in 0..counts.first().map_or(0, Vec::len) {
        for (places, counts) in places.iter_mut().zip(counts) {
            places.push(out.split_off_mut(..counts[b]).unwrap_or_default().iter_mut());
        }
    }
    let shares = edges.par_chunks(share).zip(places).enumerate();
    shares.for_each(|(s, (chunk, mut places))| {
        let mut put = |i: usize, u: u32, v: u32| {
            if let Some(place) = places[bucket_of(u)].next() {
                *place = value(s * share + i, u, v);
            }
        };
        for (i, &(u, v)) in chunk.iter().enumerate() {
            put(i, u, v);
            if !directed && u != v {
                put(i, v, u);
            }
        }
    });
}

impl Bucket<'_> {
    /// Sorts the arcs into rows, merges repeats, and returns how many entries remain.
    fn into_rows(self, shift: u32, repeats: Repeats) -> usize {
        let Bucket { arcs, arc_weights, degrees, targets, weights } = self;
        let row_of = |arc: u64| (arc >> 32 & ((1 << shift) - 1)) as usize;
        for &arc in arcs {
            degrees[row_of(arc)] += 1;
        }
        let mut start = 0;
        for cursor in degrees.iter_mut() {
            start += std::mem::replace(cursor, start);
        }
        for (i, &arc) in arcs.iter().enumerate() {
            let cursor = &mut degrees[row_of(arc)];
            targets[*cursor] = arc as u32;
            if !weights.is_empty() {
                weights[*cursor] = arc_weights.get(i).copied().unwrap_or(1.0);
            }
            *cursor += 1;
        }

        let (mut start, mut kept) = (0, 0);
        let mut pairs = Vec::new();
        for degree in degrees {
            let (row, first) = (start..*degree, kept);
            start = *degree;
            if weights.is_empty() {
                targets[row.clone()].sort_unstable();
                let mut previous = u32::MAX;
                for i in row {
                    let target = targets[i];
                    targets[kept] = target;
                    kept += usize::from(target != previous);
                    previous = target;
                }
            } else {
                pairs.clear();
                pairs.extend(row.map(|i| (targets[i], weights[i])));
                pairs.sort_unstable_by(|a, b| a.0.cmp(&b.0).then(a.1.total_cmp(&b.1)));
                for run in pairs.chunk_by(|a, b| a.0 == b.0) {
                    targets[kept] = run[0].0;
                    weights[kept] = match repeats {
                        Repeats::Sum => run.iter().map(|pair| pair.1).sum(),
                        Repeats::Min => run[0].1,
                        Repeats::Max => run[run.len() - 1].1,
                    };
                    kept += 1;
                }
            }
            *degree = kept - first;
        }
        kept
    }
}

/// Keeps the first `kept[b]` items of each bucket, moved together.
fn close_gaps<T: Copy>(items: &mut Vec<T>, sizes: &[usize], kept: &[usize]) {
    let (mut from, mut to) = (0, 0);
    for (&size, &kept) in sizes.iter().zip(kept) {
        items.copy_within(from..from + kept, to);
        from += size;
        to += kept;
    }
    items.truncate(to);
    items.shrink_to_fit();
}

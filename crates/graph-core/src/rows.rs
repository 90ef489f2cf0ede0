//! Graphs from compressed rows that were made elsewhere. Shared by the Partita crates, and not part
//! of the stable API.

use rayon::prelude::*;

use crate::csr::Csr;
use crate::error::{check_count, check_finite, check_len};
use crate::{Error, Graph, GraphBuilder, Repeats, seed};

/// Rows are shared among threads in runs of at least this many.
const MIN_ROWS: usize = 1 << 12;

impl Graph {
    /// The directed graph in which row `v` is `targets[offsets[v]..offsets[v + 1]]`. Rows that
    /// ascend are kept without a copy. Others are sorted, and their repeats merged by `repeats`.
    #[doc(hidden)]
    pub fn from_rows(
        offsets: Vec<usize>,
        targets: Vec<u32>,
        weights: Option<Vec<f64>>,
        repeats: Repeats,
    ) -> Result<Self, Error> {
        if offsets.first() != Some(&0) || !offsets.is_sorted() {
            let reason = "must start at 0 and never decrease".into();
            return Err(Error::InvalidParameter { name: "the offsets of the rows", reason });
        }
        let n = offsets.len() - 1;
        check_count(n)?;
        check_len("entries", offsets[n], targets.len())?;
        if let Some(weights) = &weights {
            check_len("weights", targets.len(), weights.len())?;
            check_finite(weights)?;
        }
        let row = |v: usize| &targets[offsets[v]..offsets[v + 1]];
        let is_canonical = |row: &[u32]| {
            row.is_sorted_by(|a, b| a < b) && row.last().is_none_or(|&last| (last as usize) < n)
        };
        if (0..n).into_par_iter().with_min_len(MIN_ROWS).all(|v| is_canonical(row(v))) {
            return Ok(Self::from_csr(Csr { offsets, targets, weights }, true));
        }
        let mut edges = Vec::with_capacity(targets.len());
        (0..n).for_each(|u| edges.extend(row(u).iter().map(|&v| (u as u32, v))));
        drop((offsets, targets));
        GraphBuilder::new(n).directed(true).repeats(repeats).build_from_columns(edges, weights)
    }

    /// The undirected graph with the same rows if each arc has its opposite, of the same weight,
    /// and else this graph. The two directions are compared by the sums of their 64-bit hashes.
    #[doc(hidden)]
    #[must_use]
    pub fn undirected_if_symmetric(mut self) -> Self {
        let imbalance = |u: u32| {
            self.weighted_neighbors(u).fold(0u64, |sum, (v, weight)| {
                let ends = u64::from(u.min(v)) << 32 | u64::from(u.max(v));
                let hash = seed::derive(weight.to_bits(), ends);
                sum.wrapping_add(hash.wrapping_mul(u.cmp(&v) as i64 as u64))
            })
        };
        let rows = self.vertices().into_par_iter().with_min_len(MIN_ROWS);
        self.directed &= rows.map(imbalance).reduce(|| 0, u64::wrapping_add) != 0;
        self
    }
}

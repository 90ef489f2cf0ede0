//! From the hyperedges that a parser found to a hypergraph that does not depend on their order.

use graph_core::Hypergraph;
use rayon::prelude::*;

use crate::draft::alone;
use crate::error::{Parsed, count};
use crate::kept::Kept;
use crate::{Format, HypergraphFile, Names, Reader, negative};

#[derive(Debug, Default)]
pub(crate) struct HyperDraft {
    pub(crate) names: Names,
    /// All hyperedges' members, one hyperedge after the other.
    pub(crate) members: Vec<u32>,
    pub(crate) sizes: Vec<usize>,
    pub(crate) weights: Option<Vec<f64>>,
    pub(crate) kept: Kept,
}

impl HyperDraft {
    /// From pairs of a hyperedge, below `hyperedges`, and a vertex.
    pub(crate) fn from_incidences(
        names: Names,
        hyperedges: usize,
        mut pairs: Vec<(u32, u32)>,
    ) -> Self {
        pairs.par_sort_unstable();
        let mut sizes = vec![0; hyperedges];
        pairs.iter().for_each(|&(e, _)| sizes[e as usize] += 1);
        Self {
            names,
            members: pairs.into_iter().map(|(_, v)| v).collect(),
            sizes,
            ..Self::default()
        }
    }

    /// The same, with these names for the hyperedges.
    pub(crate) fn with_ids<S: AsRef<str>>(mut self, ids: impl Iterator<Item = S>) -> Self {
        self.kept.hyperedge_ids = ids.map(|id| crate::json::id_of(id.as_ref()).into()).collect();
        self
    }

    /// A graph's edges as hyperedges of size 2.
    pub(crate) fn from_graph(graph: &graph_core::Graph, names: Names, kept: Kept) -> Self {
        Self {
            names,
            kept,
            members: graph.edges().flat_map(|(u, v, _)| [u, v]).collect(),
            sizes: vec![2; graph.edge_count()],
            weights: graph.is_weighted().then(|| graph.edges().map(|(_, _, w)| w).collect()),
        }
    }

    pub(crate) fn finish(
        mut self,
        format: Format,
        options: &Reader,
        mut notes: Vec<String>,
    ) -> Parsed<HypergraphFile> {
        let mut listed: Vec<_> = (0..self.sizes.len() as u32).collect();
        self.kept.is_as_listed &= self.weights.iter().flatten().all(|&weight| weight >= 0.0);
        if let (Some(rule), Some(weights), false) =
            (options.negative, &mut self.weights, options.unweighted)
            && let Some(kept) = rule.apply(weights, "hyperedge", &mut notes, &mut alone)
        {
            let of_members = kept
                .iter()
                .zip(&self.sizes)
                .flat_map(|(&keep, &size)| std::iter::repeat_n(keep, size));
            negative::retain(&mut self.members, of_members);
            negative::retain(&mut listed, kept.iter().copied());
            negative::retain(&mut self.sizes, kept);
        }
        let weights =
            self.weights.filter(|all| !options.unweighted && all.iter().any(|&w| w != 1.0));
        let mut rest = &mut self.members[..];
        // The first two members ride along as a key, which settles most comparisons within the cache.
        let mut rows: Vec<(u64, &mut [u32], f64, u32)> = (self.sizes.iter().enumerate())
            .map(|(e, &size)| {
                (
                    0,
                    rest.split_off_mut(..size).unwrap_or_default(),
                    weights.as_ref().map_or(1.0, |w| w[e]),
                    listed[e],
                )
            })
            .collect();
        rows.par_iter_mut().for_each(|(key, members, ..)| {
            members.sort_unstable();
            let member = |i: usize| members.get(i).map_or(0, |&v| u64::from(v));
            *key = member(0) << 32 | member(1);
        });
        let multisets =
            rows.iter().filter(|row| row.1.windows(2).any(|pair| pair[0] == pair[1])).count();
        rows.par_sort_unstable_by(|a, b| {
            a.0.cmp(&b.0).then_with(|| a.1.cmp(&b.1)).then(a.2.total_cmp(&b.2)).then(a.3.cmp(&b.3))
        });
        let repeats =
            rows.windows(2).filter(|pair| pair[0].0 == pair[1].0 && pair[0].1 == pair[1].1).count();
        if multisets > 0 {
            notes.push(format!(
                "a vertex stands more than once in {}, and counts each time",
                count(multisets, "hyperedge")
            ));
        }
        if repeats > 0 {
            notes.push(format!("{} kept; each counts", count(repeats, "repeated hyperedge")));
        }
        let mut hypergraph =
            Hypergraph::from_hyperedges(self.names.len(), rows.iter().map(|row| &*row.1))?;
        if weights.is_some() {
            hypergraph = hypergraph.with_weights(rows.iter().map(|row| row.2).collect())?;
        }
        if !self.kept.hyperedge_ids.is_empty() {
            self.kept.order = rows.iter().map(|row| row.3).collect();
        }
        Ok(HypergraphFile { hypergraph, names: self.names, format, notes, kept: self.kept.into() })
    }
}

//! The graph of the colors.

use std::ops::RangeInclusive;

use graph_core::{Graph, Partition};

use super::degrees::Degrees;
use super::measure::RangeFinder;
use crate::Error;

/// One vertex per color, with the range of degrees behind each edge.
#[derive(Debug, Clone, PartialEq)]
#[cfg_attr(feature = "serde", derive(serde::Serialize, serde::Deserialize))]
pub struct Quotient {
    graph: Graph,
    /// Sorted by pair.
    out_ranges: Vec<PairRange>,
    /// Empty if the graph is undirected.
    in_ranges: Vec<PairRange>,
}

#[derive(Debug, Clone, Copy, PartialEq)]
#[cfg_attr(feature = "serde", derive(serde::Serialize, serde::Deserialize))]
struct PairRange {
    pair: (u32, u32),
    low: f64,
    high: f64,
}

impl Quotient {
    pub(super) fn new(graph: &Graph, partition: &Partition) -> Result<Self, Error> {
        let quotient = graph.quotient(partition)?;
        let degrees = Degrees::new(graph, Some(0.0));
        let parts = partition.parts();
        let mut finder = RangeFinder::new(&degrees, partition);
        let mut tables = degrees.directions().map(|direction| {
            let mut ranges = Vec::with_capacity(quotient.targets().len());
            for (color, members) in (0..).zip(parts.iter()) {
                let start = ranges.len();
                finder.ranges(direction.rows, members, |other, low, high| {
                    ranges.push(PairRange { pair: (color, other), low, high });
                });
                ranges[start..].sort_unstable_by_key(|range| range.pair);
            }
            ranges
        });
        let out_ranges = tables.next().unwrap_or_default();
        let in_ranges = tables.next().unwrap_or_default();
        Ok(Self { graph: quotient, out_ranges, in_ranges })
    }

    /// The graph whose edge between two colors weighs the sum of the edges between their members.
    pub fn graph(&self) -> &Graph {
        &self.graph
    }

    /// The least and greatest weight from one vertex of `color` into the color `target`.
    /// It is `0.0..=0.0` if there is no such edge.
    pub fn out_range(&self, color: u32, target: u32) -> RangeInclusive<f64> {
        look_up(&self.out_ranges, (color, target))
    }

    /// The least and greatest weight into one vertex of `color` from the color `source`. In an
    /// undirected graph this is [`out_range`](Self::out_range).
    pub fn in_range(&self, color: u32, source: u32) -> RangeInclusive<f64> {
        let ranges = if self.graph.is_directed() { &self.in_ranges } else { &self.out_ranges };
        look_up(ranges, (color, source))
    }
}

fn look_up(ranges: &[PairRange], pair: (u32, u32)) -> RangeInclusive<f64> {
    let found = ranges.binary_search_by_key(&pair, |range| range.pair);
    found.map_or(0.0..=0.0, |i| ranges[i].low..=ranges[i].high)
}

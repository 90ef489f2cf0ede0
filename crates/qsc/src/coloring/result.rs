//! A finished coloring.

use graph_core::{Graph, Partition};

use super::Quotient;
use super::measure::Errors;
use crate::Error;

/// A partition of the vertices into colors, with its measured error.
///
/// Colors are numbered from 0 in the order of their smallest vertex.
#[derive(Debug, Clone, PartialEq)]
#[cfg_attr(feature = "serde", derive(serde::Serialize, serde::Deserialize))]
pub struct Coloring {
    partition: Partition,
    /// When each color was made. Ties between pairs go by age, so refining needs it.
    births: Vec<u32>,
    max_error: f64,
    mean_error: f64,
    interrupted: bool,
}

impl Coloring {
    /// `labels` number the colors of `partition` by age.
    pub(super) fn new(
        partition: Partition,
        labels: &[u32],
        errors: Errors,
        interrupted: bool,
    ) -> Self {
        let mut births = vec![0; partition.part_count()];
        for (&color, &birth) in partition.labels().iter().zip(labels) {
            births[color as usize] = birth;
        }
        Self { partition, births, max_error: errors.max, mean_error: errors.mean, interrupted }
    }

    /// The color of each vertex, with the colors numbered by age.
    pub(super) fn labels_by_age(&self) -> Vec<u32> {
        let mut by_age: Vec<usize> = (0..self.color_count()).collect();
        by_age.sort_by_key(|&color| self.births.get(color));
        let mut ranks = vec![0; by_age.len()];
        for (rank, color) in by_age.into_iter().enumerate() {
            ranks[color] = rank as u32;
        }
        self.partition.labels().iter().map(|&color| ranks[color as usize]).collect()
    }

    /// The color of each vertex.
    pub fn partition(&self) -> &Partition {
        &self.partition
    }

    /// The color of each vertex, by value.
    pub fn into_partition(self) -> Partition {
        self.partition
    }

    /// The number of colors.
    pub fn color_count(&self) -> usize {
        self.partition.part_count()
    }

    /// The smallest q for which the coloring is q-stable: the most by which two vertices of one
    /// color differ in their weight to, or from, one color.
    pub fn max_error(&self) -> f64 {
        self.max_error
    }

    /// The mean error over all ordered pairs of colors, those without an edge included, and over
    /// both directions of a directed graph.
    pub fn mean_error(&self) -> f64 {
        self.mean_error
    }

    /// Whether the work was cancelled before either limit was reached. The errors are still true.
    pub fn interrupted(&self) -> bool {
        self.interrupted
    }

    /// The graph of the colors, with its degree ranges. `graph` is the graph that was colored.
    pub fn quotient(&self, graph: &Graph) -> Result<Quotient, Error> {
        Quotient::new(graph, &self.partition)
    }

    /// Gives each vertex the value of its color.
    pub fn lift<T: Clone>(&self, values: &[T]) -> Result<Vec<T>, Error> {
        Ok(self.partition.lift(values)?)
    }
}

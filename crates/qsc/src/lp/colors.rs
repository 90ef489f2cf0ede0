//! Colors for the rows and columns of a model, as vertices of a bipartite graph: rows first.
//!
//! Rows of different kinds and columns with different bounds never share a color, since their
//! average would be neither.

use graph_core::{Graph, GraphBuilder, Partition, Progress};

use super::Model;
use crate::{Colorer, Coloring, Error};

/// Beside the rows and columns: the costs, the rows' bounds, and the widths of ranges.
const MARGINS: usize = 3;

/// The colors of the rows and of the columns.
#[derive(Debug, Clone, PartialEq)]
pub(super) struct Colors {
    pub(super) rows: Partition,
    pub(super) columns: Partition,
}

impl Colors {
    fn of(model: &Model, partition: &Partition) -> Self {
        let (rows, rest) = partition.labels().split_at(model.row_count());
        let columns = &rest[..model.column_count()];
        Self { rows: Partition::new(rows.to_vec()), columns: Partition::new(columns.to_vec()) }
    }

    pub(super) fn count(&self) -> usize {
        self.rows.part_count() + self.columns.part_count()
    }
}

/// Equal numbers have equal bits, but for the two zeros.
fn bits(value: f64) -> u64 {
    (value + 0.0).to_bits()
}

fn entries(model: &Model) -> impl Iterator<Item = (u32, u32, f64)> {
    let vertex = |j: usize| (model.row_count() + j) as u32;
    (0..model.column_count())
        .flat_map(move |j| model.column(j).map(move |(i, a)| (i as u32, vertex(j), a)))
}

/// The coarsest coloring that loses nothing and refines `start`.
pub(super) fn stable(
    model: &Model,
    start: Option<&Partition>,
    progress: &Progress,
) -> Result<Colors, Error> {
    let rows = model.row_bounds.iter().map(|&(l, u)| (None, bits(l), bits(u)));
    let columns = model.column_bounds.iter().zip(&model.costs);
    let columns = columns.map(|(&(l, u), &cost)| (Some(bits(cost)), bits(l), bits(u)));
    let mut kinds = Partition::from_labels(rows.chain(columns));
    if let Some(start) = start {
        kinds = kinds.meet(start)?;
    }
    let graph = GraphBuilder::new(kinds.vertex_count()).build_weighted(entries(model))?;
    let coloring = Colorer::new().warm_start(kinds).progress(progress.clone()).run(&graph)?;
    if coloring.interrupted() {
        return Err(Error::Cancelled);
    }
    Ok(Colors::of(model, coloring.partition()))
}

/// A quasi-stable coloring of `[A b; cᵀ 0]`, which can be refined further.
pub(super) struct Lossy<'a> {
    model: &'a Model,
    graph: Graph,
    colorer: Colorer,
    coloring: Coloring,
}

impl<'a> Lossy<'a> {
    pub(super) fn new(
        model: &'a Model,
        (q, colors): (f64, usize),
        start: Option<&Partition>,
        progress: &Progress,
    ) -> Result<Self, Error> {
        let (m, size) = (model.row_count() as u32, model.row_count() + model.column_count());
        let [costs, limits, widths] = [0, 1, 2].map(|margin| (size + margin) as u32);
        let mut edges: Vec<_> = entries(model).collect();
        edges.extend((m..).zip(&model.costs).map(|(j, &cost)| (costs, j, cost)));
        for (i, &(lower, upper)) in (0..).zip(&model.row_bounds) {
            edges.push((i, limits, if lower.is_finite() { lower } else { upper }));
            edges.push((i, widths, upper - lower));
        }
        edges.retain(|edge| edge.2.is_finite() && edge.2 != 0.0);
        let graph = GraphBuilder::new(size + MARGINS).build_weighted(edges)?;

        let row_kind = |&(l, u): &(f64, f64)| {
            (0, u64::from(l.is_finite()) + 2 * u64::from(u.is_finite()), u64::from(l == u))
        };
        let kinds = (model.row_bounds.iter().map(row_kind))
            .chain(model.column_bounds.iter().map(|&(l, u)| (1, bits(l), bits(u))))
            .chain((0..MARGINS as u64).map(|margin| (2, margin, 0)));
        let given = |v: usize| start.and_then(|start| start.labels().get(v));
        let kinds = Partition::from_labels(kinds.enumerate().map(|(v, kind)| (kind, given(v))));

        let colorer = Colorer::new().size_weighting(true).progress(progress.clone());
        let first = colorer.clone().q(q).colors(colors.saturating_add(MARGINS)).warm_start(kinds);
        let coloring = first.run(&graph)?;
        Self { model, graph, colorer, coloring }.unless_cancelled()
    }

    /// Doubles the number of colors, or stops short of that at the stable coloring.
    pub(super) fn refined(self) -> Result<Self, Error> {
        let colors = 2 * self.coloring.color_count() - MARGINS;
        let coloring = self.colorer.clone().colors(colors).refine(&self.graph, &self.coloring)?;
        Self { coloring, ..self }.unless_cancelled()
    }

    fn unless_cancelled(self) -> Result<Self, Error> {
        if self.coloring.interrupted() { Err(Error::Cancelled) } else { Ok(self) }
    }

    pub(super) fn colors(&self) -> Colors {
        Colors::of(self.model, self.coloring.partition())
    }

    pub(super) fn max_error(&self) -> f64 {
        self.coloring.max_error()
    }
}

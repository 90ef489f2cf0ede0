//! Inputs as the plain arrays that another language has.

use graph_io::arrays::{Edges, Hyperedges, Matrix};
use pm::map::{Model, ModelBuilder};

use crate::error::{Error, Result, Within};

/// A network that has not been read yet.
#[derive(Debug, Clone)]
#[allow(missing_docs)]
pub enum Arrays {
    Edges(Edges),
    Matrix(Matrix),
    Hyperedges(Hyperedges),
}

/// A Markov random field, as log-potentials.
#[derive(Debug, Clone, Default)]
pub struct Field {
    /// The number of labels of each variable.
    pub label_counts: Vec<usize>,
    /// The labels' log-potentials, one variable after the other.
    pub unary: Vec<f64>,
    /// The pairs of variables that share a term.
    pub edges: Vec<(u32, u32)>,
    /// One table for each edge, or one for all, row after row.
    pub pairwise: Vec<f64>,
    /// The shape of the table, if all edges share one.
    pub shared: Option<(usize, usize)>,
    /// Further terms: their variables, and their tables with the last variable running fastest.
    pub factors: Vec<(Vec<u32>, Vec<f64>)>,
    /// What every assignment's value includes.
    pub constant: f64,
}

impl Field {
    pub(crate) fn build(&self) -> Result<Model> {
        let mut builder = ModelBuilder::new();
        builder.add_constant(self.constant)?;
        let mut rest = &self.unary[..];
        for &count in &self.label_counts {
            builder.add_variable(rest.split_off(..count).unwrap_or_default()).within("`unary`")?;
        }
        let shared =
            self.shared.map(|(rows, columns)| builder.add_table(rows, columns, &self.pairwise));
        let (shared, mut rest) = (shared.transpose().within("`pairwise`")?, &self.pairwise[..]);
        for (edge, &(u, v)) in self.edges.iter().enumerate() {
            let labels = |v: u32| self.label_counts.get(v as usize).copied().unwrap_or(0);
            match shared {
                Some(table) => builder.add_shared(u, v, table),
                None => {
                    let table = rest.split_off(..labels(u) * labels(v)).unwrap_or_default();
                    builder.add_pairwise(u, v, table)
                }
            }
            .within(format_args!("edge {edge}"))?;
        }
        if shared.is_none() && !rest.is_empty() {
            return Err(Error::input("`pairwise` has more entries than the edges' tables"));
        }
        for (factor, (variables, table)) in self.factors.iter().enumerate() {
            builder.add_factor(variables, table).within(format_args!("factor {factor}"))?;
        }
        Ok(builder.build()?)
    }

    pub(crate) fn of(model: &Model) -> Self {
        let factors =
            model.factors().iter().map(|f| (f.variables().into(), f.log_potentials().into()));
        let mut field =
            Self { constant: model.constant(), factors: factors.collect(), ..Self::default() };
        let labels = |v: u32| (0..model.label_count(v) as u32).map(move |label| (v, label));
        for u in 0..model.variable_count() as u32 {
            field.label_counts.push(model.label_count(u));
            field.unary.extend(model.unary(u));
            for v in model.neighbors(u).filter(|&v| u < v) {
                field.edges.push((u, v));
                field
                    .pairwise
                    .extend(labels(u).flat_map(|x| labels(v).map(move |y| model.pairwise(x, y))));
            }
        }
        field
    }
}

/// The linear program that minimises `costs · x` with each of `entries`, a row, a column and a
/// value, within the bounds of its rows and columns. Repeated entries add up.
#[cfg(feature = "lp")]
pub fn program(
    costs: Vec<f64>,
    entries: impl IntoIterator<Item = (usize, usize, f64)>,
    row_bounds: Vec<(f64, f64)>,
    column_bounds: Vec<(f64, f64)>,
) -> Result<qsc::lp::Model> {
    let (rows, columns) = (row_bounds.len(), costs.len());
    let mut matrix = qsc::lp::sprs::TriMat::new((rows, columns));
    for (row, column, value) in entries {
        if row >= rows || column >= columns {
            let reason =
                format!("the entry ({row}, {column}) is out of range for {rows} × {columns}");
            return Err(Error::input(reason));
        }
        matrix.add_triplet(row, column, value);
    }
    Ok(qsc::lp::Model::minimize(costs, matrix.to_csc(), row_bounds)?
        .with_column_bounds(column_bounds)?)
}

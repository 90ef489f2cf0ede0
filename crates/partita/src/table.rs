//! The table of a report.

use std::borrow::Cow;
use std::io::{self, Write};
use std::sync::Arc;

use graph_io::{Dialect, Names, TableWriter};

/// A result with a row for each vertex, variable or edge, and the columns that the command writes.
#[derive(Debug, Clone, Default)]
pub struct Table {
    rows: usize,
    columns: Vec<(Cow<'static, str>, Column)>,
}

/// The values under a heading.
#[derive(Debug, Clone)]
#[allow(missing_docs)]
pub enum Column {
    /// All names in order, or those at the given indices.
    Names(Arc<Names>, Option<Vec<u32>>),
    Texts(Vec<String>),
    Integers(Vec<u32>),
    Numbers(Vec<f64>),
    /// Several columns, one after the other, whose headings count from 1.
    Block(Vec<f64>),
}

impl Table {
    /// A table whose first column, under `heading`, has `names`.
    pub(crate) fn of(heading: &'static str, names: &Arc<Names>) -> Self {
        Self::with_rows(names.len()).and(heading, Column::Names(Arc::clone(names), None))
    }

    /// A table whose first columns, `source` and `target`, have the ends of edges.
    pub(crate) fn of_edges(names: &Arc<Names>, sources: Vec<u32>, targets: Vec<u32>) -> Self {
        Self::with_rows(sources.len())
            .and("source", Column::Names(Arc::clone(names), Some(sources)))
            .and("target", Column::Names(Arc::clone(names), Some(targets)))
    }

    pub(crate) fn with_rows(rows: usize) -> Self {
        Self { rows, columns: Vec::new() }
    }

    /// Adds a column, which must have a value for each row.
    pub(crate) fn and(mut self, heading: impl Into<Cow<'static, str>>, column: Column) -> Self {
        self.columns.push((heading.into(), column));
        self
    }

    /// The number of rows.
    pub fn len(&self) -> usize {
        self.rows
    }

    /// Whether there are no rows.
    pub fn is_empty(&self) -> bool {
        self.rows == 0
    }

    /// The columns' headings, in order.
    pub fn headings(&self) -> Vec<String> {
        let mut headings = Vec::new();
        for (heading, column) in &self.columns {
            match column {
                Column::Block(values) => headings
                    .extend((1..=values.len() / self.rows.max(1)).map(|i| format!("{heading}{i}"))),
                _ => headings.push(heading.to_string()),
            }
        }
        headings
    }

    /// The column under `heading`, if it has names or other text.
    pub fn names(&self, heading: &str) -> Option<Vec<Cow<'_, str>>> {
        match self.column(heading)? {
            Column::Names(names, None) => Some(names.iter().collect()),
            Column::Names(names, Some(picks)) => {
                Some(picks.iter().map(|&i| names.name(i)).collect())
            }
            Column::Texts(texts) => Some(texts.iter().map(Into::into).collect()),
            _ => None,
        }
    }

    /// The column under `heading`, if it has whole numbers, such as communities.
    pub fn integers(&self, heading: &str) -> Option<&[u32]> {
        if let Column::Integers(values) = self.column(heading)? { Some(values) } else { None }
    }

    /// The column under `heading`, if it has real numbers.
    pub fn numbers(&self, heading: &str) -> Option<&[f64]> {
        self.columns.iter().find_map(|(stem, column)| match column {
            Column::Numbers(values) if *stem == heading => Some(&values[..]),
            Column::Block(values) => {
                let number: usize = heading.strip_prefix(&**stem)?.parse().ok()?;
                values.chunks(self.rows.max(1)).nth(number.checked_sub(1)?)
            }
            _ => None,
        })
    }

    /// Writes the headings and the rows to `out`, which should be buffered: with commas if `csv`,
    /// and else with tabs.
    pub fn write(&self, out: impl Write, csv: bool) -> io::Result<()> {
        self.write_as(out, if csv { Dialect::Csv } else { Dialect::Tsv })
    }

    pub(crate) fn write_as(&self, out: impl Write, dialect: Dialect) -> io::Result<()> {
        let mut table = TableWriter::with_dialect(out, dialect);
        table.header(self.headings())?;
        let mut bands = vec![Band::default(); self.columns.len()];
        for row in 0..self.rows {
            for ((_, column), band) in self.columns.iter().zip(&mut bands) {
                match column {
                    Column::Names(names, None) => table.vertex(names, row as u32),
                    Column::Names(names, Some(picks)) => table.vertex(names, picks[row]),
                    Column::Texts(texts) => table.text(&texts[row]),
                    Column::Integers(values) => table.integer(values[row].into()),
                    Column::Numbers(values) => table.number(values[row]),
                    Column::Block(values) => (band.row(values, self.rows, row))
                        .fold(&mut table, |table, value| table.number(value)),
                };
            }
            table.end_row()?;
        }
        table.finish()
    }

    /// The columns by value, for a front end to keep.
    #[doc(hidden)]
    pub fn into_columns(self) -> Vec<(Cow<'static, str>, Column)> {
        self.columns
    }

    fn column(&self, heading: &str) -> Option<&Column> {
        self.columns.iter().find(|column| column.0 == heading).map(|column| &column.1)
    }
}

/// A copy of some rows of a block, in which a row's values lie near each other.
#[derive(Clone, Default)]
struct Band(Vec<[f64; Band::ROWS]>);

impl Band {
    const ROWS: usize = 16;

    /// The values of `row`, which follows the row of the last call, in a block of `rows` rows.
    fn row(&mut self, block: &[f64], rows: usize, row: usize) -> impl Iterator<Item = f64> {
        if row.is_multiple_of(Self::ROWS) {
            let len = Self::ROWS.min(rows - row);
            self.0.resize(block.len() / rows, [0.0; Self::ROWS]);
            for (copy, column) in self.0.iter_mut().zip(block.chunks(rows)) {
                copy[..len].copy_from_slice(&column[row..][..len]);
            }
        }
        self.0.iter().map(move |column| column[row % Self::ROWS])
    }
}

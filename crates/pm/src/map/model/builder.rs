//! Checked construction of models.

use std::sync::Arc;

use graph_core::memory;

use super::term::FORBIDDEN;
use super::{Factor, Layout, Link, Model, check_variable, invalid, repeated, view};
use crate::Error;

/// The most labels that a variable can have.
pub(crate) const MAX_LABELS: usize = u16::MAX as usize;
/// The most entries in the table of a factor over three or more variables.
pub(crate) const MAX_TABLE: usize = 1 << 24;
/// Beyond this size, a log-potential would drown the others in rounding.
const MAX_MAGNITUDE: f64 = 1e12;
/// The most labels in all, the most table entries in all, and twice the most edges.
const MAX_ENTRIES: usize = u32::MAX as usize - 1;

/// A table that many edges can share, from [`ModelBuilder::add_table`]. It is valid only in the
/// builder that made it.
#[derive(Debug, Clone, Copy, PartialEq, Eq)]
pub struct TableId {
    at: u32,
    rows: usize,
    columns: usize,
    layout: Layout,
}

/// Builds a [`Model`] term by term.
///
/// All numbers are log-potentials: larger is better, and `f64::NEG_INFINITY` forbids. To minimise
/// an energy, negate it. Terms on the same variable or pair add up. A failed call changes nothing.
///
/// ```
/// use pm::map::ModelBuilder;
///
/// let mut builder = ModelBuilder::new();
/// let a = builder.add_variable(&[0.0, 1.0])?;
/// let b = builder.add_variable(&[0.5, 0.0, 0.25])?;
/// builder.add_potts(a, b, 2.0)?;
/// let model = builder.build()?;
/// assert_eq!(model.value(&[1, 0])?, 1.0 + 0.5 - 2.0);
/// # Ok::<(), pm::Error>(())
/// ```
#[derive(Debug, Clone)]
#[must_use]
pub struct ModelBuilder {
    starts: Vec<u32>,
    unary: Vec<f64>,
    edges: Vec<(u32, Link)>,
    tables: Vec<f64>,
    constant: f64,
    factors: Vec<Factor>,
    /// Recently stored tables by a hash of their values, so that repeats are stored once.
    recent: Vec<u32>,
}

impl Default for ModelBuilder {
    fn default() -> Self {
        Self::new()
    }
}

impl ModelBuilder {
    /// A model with no variables.
    pub fn new() -> Self {
        Self {
            starts: vec![0],
            unary: Vec::new(),
            edges: Vec::new(),
            tables: Vec::new(),
            constant: 0.0,
            factors: Vec::new(),
            recent: vec![0; 256],
        }
    }

    /// Adds a variable with one label for each log-potential, and returns its number.
    pub fn add_variable(&mut self, log_potentials: &[f64]) -> Result<u32, Error> {
        check_values(log_potentials)?;
        let variable = self.declare(log_potentials.len())?;
        self.unary.extend_from_slice(log_potentials);
        Ok(variable)
    }

    /// Adds to the log-potentials of a variable's labels.
    pub fn add_unary(&mut self, variable: u32, log_potentials: &[f64]) -> Result<(), Error> {
        let (expected, found) = (self.label_count(variable)?, log_potentials.len());
        if found != expected {
            return Err(invalid(format!("variable {variable} has {expected} labels, not {found}")));
        }
        check_values(log_potentials)?;
        let unary = &mut self.unary[self.starts[variable as usize] as usize..];
        unary.iter_mut().zip(log_potentials).for_each(|(sum, value)| *sum += value);
        Ok(())
    }

    /// Adds a term on `u` and `v`: a table with a row for each label of `u`, row after row.
    pub fn add_pairwise(&mut self, u: u32, v: u32, log_potentials: &[f64]) -> Result<(), Error> {
        let (rows, columns) = self.shape(u, v)?;
        let table = self.add_table(rows, columns, log_potentials)?;
        self.join(u, v, table.at, table.layout);
        Ok(())
    }

    /// Adds a term on any number of `variables`: a table in which the last of them runs fastest.
    ///
    /// # Errors
    /// The table must fit the variables, which must differ. With three or more of them it can have
    /// at most 2²⁴ entries, of which at most 65,535 are not forbidden.
    pub fn add_factor(&mut self, variables: &[u32], log_potentials: &[f64]) -> Result<(), Error> {
        if let Some(twice) = repeated(variables) {
            return Err(invalid(format!("a term names variable {twice} twice")));
        }
        let times =
            |entries: usize, &v: &u32| Ok::<_, Error>(entries.saturating_mul(self.label_count(v)?));
        let (expected, found) = (variables.iter().try_fold(1, times)?, log_potentials.len());
        match *variables {
            [v] => return self.add_unary(v, log_potentials),
            [u, v] => return self.add_pairwise(u, v, log_potentials),
            _ if expected > MAX_TABLE => {
                return Err(invalid(format!(
                    "the table would have more than the limit of {MAX_TABLE} entries"
                )));
            }
            _ if found != expected => {
                return Err(invalid(format!(
                    "the table has {found} entries, but its variables need {expected}"
                )));
            }
            [] => return self.add_constant(log_potentials[0]),
            _ => check_values(log_potentials)?,
        }
        let allowed = log_potentials.iter().filter(|&&value| value > FORBIDDEN).count();
        if allowed > MAX_LABELS {
            return Err(invalid(format!(
                "the table has {allowed} entries that are not forbidden, above the limit of {MAX_LABELS} for three or more variables"
            )));
        }
        self.factors
            .push(Factor { variables: variables.into(), log_potentials: log_potentials.into() });
        Ok(())
    }

    /// Adds a Potts term: `penalty` is subtracted from the value if `u` and `v` take different
    /// labels. It may be negative, or `f64::INFINITY` to force equal labels. Messages over such a
    /// term take linear time; a table of this form is recognised too.
    pub fn add_potts(&mut self, u: u32, v: u32, penalty: f64) -> Result<(), Error> {
        let shape = self.shape(u, v)?;
        check_values(&[-penalty])?;
        let at = self.store(&[0.0, -penalty])?;
        self.join(u, v, at, if shape == (1, 1) { Layout::Rows } else { Layout::Potts });
        Ok(())
    }

    /// Stores a table, row after row, for use on many edges with [`add_shared`](Self::add_shared).
    pub fn add_table(
        &mut self,
        rows: usize,
        columns: usize,
        log_potentials: &[f64],
    ) -> Result<TableId, Error> {
        let found = log_potentials.len();
        if rows.checked_mul(columns) != Some(found) {
            return Err(invalid(format!("a {rows} × {columns} table cannot have {found} entries")));
        }
        check_values(log_potentials)?;
        let is_potts = |(x, row): (usize, &[f64])| {
            row.iter().enumerate().all(|(y, &value)| value == log_potentials[usize::from(x != y)])
        };
        let (values, layout) = if rows > 0
            && columns > 1
            && log_potentials.chunks(columns).enumerate().all(is_potts)
        {
            (&log_potentials[..2], Layout::Potts)
        } else {
            (log_potentials, Layout::Rows)
        };
        Ok(TableId { at: self.store(values)?, rows, columns, layout })
    }

    /// Adds a stored table as a term on `u` (its rows) and `v` (its columns).
    pub fn add_shared(&mut self, u: u32, v: u32, table: TableId) -> Result<(), Error> {
        let (rows, columns) = self.shape(u, v)?;
        if (rows, columns) != (table.rows, table.columns) {
            return Err(invalid(format!(
                "variables {u} and {v} need a {rows} × {columns} table, not {} × {}",
                table.rows, table.columns
            )));
        }
        let length = if table.layout == Layout::Potts { 2 } else { rows * columns };
        if table.at as usize + length > self.tables.len() {
            return Err(invalid("the table belongs to another builder".into()));
        }
        self.join(u, v, table.at, table.layout);
        Ok(())
    }

    /// Adds a constant to the value of every assignment.
    pub fn add_constant(&mut self, log_potential: f64) -> Result<(), Error> {
        check_values(&[log_potential])?;
        self.constant += log_potential;
        Ok(())
    }

    /// The finished model.
    pub fn build(mut self) -> Result<Model, Error> {
        check_total("edges", self.edges.len(), MAX_ENTRIES / 2)?;
        let mut edges = std::mem::take(&mut self.edges);
        let pair = |&(u, link): &(u32, Link)| (u, link.to);
        if !edges.is_sorted_by(|a, b| pair(a) < pair(b)) {
            edges.sort_by_key(pair);
            let by_pair = edges.chunk_by(|a, b| pair(a) == pair(b));
            let entries: f64 = by_pair.clone().map(|repeats| self.merged_len(repeats) as f64).sum();
            // The list of all tables grows by doubling.
            let what = format_args!("adding up repeated terms in {entries} table entries");
            memory::check(16.0 * entries, what, "give each pair of variables one term")?;
            let mut merged = Vec::with_capacity(edges.len());
            for repeats in by_pair {
                merged.push(if let [only] = repeats { *only } else { self.merge(repeats)? });
            }
            edges = merged;
        }
        self.tables.shrink_to_fit();
        Ok(Model::assemble(self.starts, self.unary, &edges, Arc::new(self.tables), self.constant)
            .with_factors(self.factors))
    }

    /// A builder with all of `model` but its factors.
    pub(super) fn from_pairwise(model: &Model) -> Self {
        let (starts, unary, tables) =
            (model.starts.clone(), model.unary.clone(), model.tables.to_vec());
        Self {
            starts,
            unary,
            edges: model.edges().collect(),
            tables,
            constant: model.constant,
            ..Self::new()
        }
    }

    pub(super) fn table_entries(&self) -> usize {
        self.tables.len()
    }

    /// Adds a variable without room for its unary term, which
    /// [`allocate_unary`](Self::allocate_unary) makes later.
    pub(crate) fn declare(&mut self, labels: usize) -> Result<u32, Error> {
        let variable = self.starts.len() - 1;
        if !(1..=MAX_LABELS).contains(&labels) {
            return Err(invalid(format!(
                "variable {variable} has {labels} labels, but needs 1 to {MAX_LABELS}"
            )));
        }
        let end = self.starts[variable] as usize + labels;
        check_total("labels in all", end, MAX_ENTRIES)?;
        self.starts.push(end as u32);
        Ok(variable as u32)
    }

    pub(crate) fn allocate_unary(&mut self) {
        self.unary.resize(self.starts[self.starts.len() - 1] as usize, 0.0);
    }

    #[inline]
    fn label_count(&self, v: u32) -> Result<usize, Error> {
        check_variable(v, self.starts.len() - 1).map_err(invalid)?;
        Ok((self.starts[v as usize + 1] - self.starts[v as usize]) as usize)
    }

    #[inline]
    fn shape(&self, u: u32, v: u32) -> Result<(usize, usize), Error> {
        if u == v {
            return Err(invalid(format!("a pairwise term names variable {u} twice")));
        }
        Ok((self.label_count(u)?, self.label_count(v)?))
    }

    fn join(&mut self, u: u32, v: u32, at: u32, layout: Layout) {
        let link = Link { to: v, at, layout };
        self.edges.push(if u < v { (u, link) } else { (v, link.reversed(u)) });
    }

    fn store(&mut self, values: &[f64]) -> Result<u32, Error> {
        let mix = |hash: u64, value: &f64| {
            (hash.rotate_left(23) ^ value.to_bits()).wrapping_mul(0x9e37_79b9_7f4a_7c15)
        };
        let at = &mut self.recent[(values.iter().fold(0, mix) >> 56) as usize];
        if !self.tables[*at as usize..].starts_with(values) {
            check_total("table entries", self.tables.len() + values.len(), MAX_ENTRIES)?;
            *at = self.tables.len() as u32;
            self.tables.extend_from_slice(values);
        }
        Ok(*at)
    }

    /// The entries of the table that [`merge`](Self::merge) makes, if it makes one.
    fn merged_len(&self, repeats: &[(u32, Link)]) -> usize {
        if repeats.len() == 1 || repeats.iter().all(|(_, link)| link.layout == Layout::Potts) {
            return 0;
        }
        self.shape(repeats[0].0, repeats[0].1.to).map_or(0, |(rows, columns)| rows * columns)
    }

    /// One term for the sum of several on the same pair.
    fn merge(&mut self, repeats: &[(u32, Link)]) -> Result<(u32, Link), Error> {
        let (u, Link { to, .. }) = repeats[0];
        let (rows, columns) = self.shape(u, to)?;
        if self.merged_len(repeats) == 0 {
            let sum = |i| repeats.iter().map(|(_, link)| self.tables[link.at as usize + i]).sum();
            let at = self.store(&[sum(0), sum(1)])?;
            return Ok((u, Link { to, at, layout: Layout::Potts }));
        }
        let mut sum = vec![0.0; rows * columns];
        for &(_, link) in repeats {
            let term = view(&self.tables, link, rows, columns);
            sum.chunks_mut(columns).enumerate().for_each(|(x, row)| term.add_row(x, row));
        }
        Ok((u, Link { to, at: self.store(&sum)?, layout: Layout::Rows }))
    }
}

#[inline]
pub(crate) fn check_values(values: &[f64]) -> Result<(), Error> {
    match values.iter().find(|&&value| !(value.abs() <= MAX_MAGNITUDE || value == FORBIDDEN)) {
        None => Ok(()),
        Some(value) => Err(invalid(format!(
            "a log-potential must lie within ±{MAX_MAGNITUDE:e}, or be -inf for a hard \
             constraint, but one is {value:e}"
        ))),
    }
}

fn check_total(what: &str, count: usize, limit: usize) -> Result<(), Error> {
    if count > limit {
        return Err(invalid(format!("a model can have at most {limit} {what}")));
    }
    Ok(())
}

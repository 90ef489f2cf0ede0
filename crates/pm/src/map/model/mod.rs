//! The model type: a Markov random field, with its pairwise terms in compressed rows.

mod blocks;
mod builder;
mod encoding;
mod factor;
mod measure;
mod restrict;
pub(crate) mod score;
mod split;
pub(crate) mod term;

use std::ops::Range;
use std::sync::{Arc, OnceLock};

use graph_core::Graph;

pub(crate) use blocks::Blocks;
pub(crate) use builder::{MAX_LABELS, MAX_TABLE, check_values};
pub use builder::{ModelBuilder, TableId};
pub(crate) use encoding::Encoding;
pub use factor::Factor;
pub(crate) use restrict::Restriction;
pub(crate) use split::Split;
use term::{FORBIDDEN, Term};

use crate::Error;

/// How the values of a pairwise term are laid out, seen from one of its variables.
#[derive(Debug, Clone, Copy, PartialEq, Eq)]
enum Layout {
    /// Two values: for equal labels and for different ones.
    Potts,
    /// A table with a row for each label of this variable.
    Rows,
    /// A table with a column for each label of this variable.
    Columns,
}

/// One end of a pairwise term.
#[derive(Debug, Clone, Copy)]
pub(crate) struct Link {
    /// The variable at the other end.
    pub(crate) to: u32,
    at: u32,
    layout: Layout,
}

impl Link {
    /// The other end of this link, which starts at `from`.
    fn reversed(self, from: u32) -> Self {
        let layout = match self.layout {
            Layout::Potts => Layout::Potts,
            Layout::Rows => Layout::Columns,
            Layout::Columns => Layout::Rows,
        };
        Self { to: from, at: self.at, layout }
    }
}

/// A Markov random field. The value of an assignment x, which is maximised, is
///
/// H(x) = c + Σᵢ θᵢ(xᵢ) + Σᵢⱼ θᵢⱼ(xᵢ, xⱼ) + Σₖ θₖ(x),
///
/// where each θ is the natural logarithm of a potential, and each θₖ is one of the
/// [`factors`](Self::factors) over three or more variables. A log-potential of −∞ is a hard
/// constraint. Variables and their labels are numbered from 0.
///
/// A model comes from a [`ModelBuilder`] or from [`uai`](super::uai). Like a slice, an accessor
/// panics if it is given a variable or label that is out of range.
#[derive(Debug, Clone)]
pub struct Model {
    /// Where each variable's labels start in `unary`.
    starts: Vec<u32>,
    unary: Vec<f64>,
    /// Where each variable's links start. A row is sorted, and names a neighbour once.
    rows: Vec<u32>,
    links: Vec<Link>,
    /// The values of all pairwise terms. The parts of a model share them with the whole.
    tables: Arc<Vec<f64>>,
    constant: f64,
    /// Solvers never see any, since [`Encoding`] replaces them first.
    factors: Arc<Vec<Factor>>,
    graph: OnceLock<Graph>,
}

impl Model {
    /// The terms over three or more variables, in the order in which they were added.
    pub fn factors(&self) -> &[Factor] {
        &self.factors
    }

    fn with_factors(self, factors: Vec<Factor>) -> Self {
        Self { factors: Arc::new(factors), ..self }
    }

    /// `edges` holds each term once, from its smaller variable, in ascending order of the pair.
    fn assemble(
        starts: Vec<u32>,
        unary: Vec<f64>,
        edges: &[(u32, Link)],
        tables: Arc<Vec<f64>>,
        constant: f64,
    ) -> Self {
        let mut rows = vec![0; starts.len()];
        for &(u, link) in edges {
            rows[u as usize + 1] += 1;
            rows[link.to as usize + 1] += 1;
        }
        let mut total = 0;
        for row in &mut rows[1..] {
            total += std::mem::replace(row, total);
        }
        let mut links = vec![Link { to: 0, at: 0, layout: Layout::Potts }; total as usize];
        for &(u, link) in edges {
            for (from, link) in [(u, link), (link.to, link.reversed(u))] {
                let cursor = &mut rows[from as usize + 1];
                links[*cursor as usize] = link;
                *cursor += 1;
            }
        }
        Self {
            starts,
            unary,
            rows,
            links,
            tables,
            constant,
            factors: Arc::default(),
            graph: OnceLock::new(),
        }
    }

    /// The binary energy E(x) = Σᵢ θᵢxᵢ + Σᵢⱼ θᵢⱼxᵢxⱼ, to be minimised, as a model whose value is
    /// −E(x). `unary` holds θᵢ, and `pairwise` holds θᵢⱼ for each of `edges`.
    pub fn from_binary_energy(
        unary: &[f64],
        edges: &[(u32, u32)],
        pairwise: &[f64],
    ) -> Result<Self, Error> {
        if edges.len() != pairwise.len() {
            let (edges, found) = (edges.len(), pairwise.len());
            return Err(invalid(format!("{edges} edges have {found} pairwise coefficients")));
        }
        let mut builder = ModelBuilder::new();
        for theta in unary {
            builder.add_variable(&[0.0, -theta])?;
        }
        for (&(u, v), theta) in edges.iter().zip(pairwise) {
            builder.add_pairwise(u, v, &[0.0, 0.0, 0.0, -theta])?;
        }
        builder.build()
    }

    /// The number of variables.
    #[inline]
    pub fn variable_count(&self) -> usize {
        self.starts.len() - 1
    }

    /// The number of pairs of variables that share a pairwise term.
    pub fn edge_count(&self) -> usize {
        self.links.len() / 2
    }

    /// The number of labels of variable `v`.
    #[inline]
    pub fn label_count(&self, v: u32) -> usize {
        (self.starts[v as usize + 1] - self.starts[v as usize]) as usize
    }

    /// The constant term c.
    pub fn constant(&self) -> f64 {
        self.constant
    }

    /// The log-potential of each label of `v`.
    #[inline]
    pub fn unary(&self, v: u32) -> &[f64] {
        &self.unary[self.span(v)]
    }

    /// The log-potential of `u` taking `x` while `v` takes `y`: 0 if they share no term.
    pub fn pairwise(&self, (u, x): (u32, u32), (v, y): (u32, u32)) -> f64 {
        let (x, y) = (x as usize, y as usize);
        assert!(x < self.label_count(u) && y < self.label_count(v), "label out of range");
        let links = self.links(u);
        let found = links.binary_search_by_key(&v, |link| link.to);
        found.map_or(0.0, |i| self.term(u, links[i]).get(x, y))
    }

    /// The variables that share a pairwise term with `v`, ascending.
    pub fn neighbors(&self, v: u32) -> impl ExactSizeIterator<Item = u32> + '_ {
        self.links(v).iter().map(|link| link.to)
    }

    /// The graph with a vertex for each variable and an edge for each two that share a term or a
    /// factor. It is built on first use.
    pub fn graph(&self) -> &Graph {
        if let Some(graph) = self.graph.get() {
            return graph;
        }
        // Built outside the cell: a thread that waits for parallel work may run a second call.
        let mut edges = Vec::with_capacity(self.edge_count());
        self.edges().for_each(|(u, link)| edges.push((u, link.to)));
        for variables in self.factors.iter().map(Factor::variables) {
            for (i, &u) in variables.iter().enumerate() {
                edges.extend(variables[..i].iter().map(|&v| (u, v)));
            }
        }
        let graph = Graph::from_edges(self.variable_count(), edges);
        self.graph.get_or_init(|| graph.expect("links join variables of the model"))
    }

    /// Adds evidence: every label of `variable` but `label` is forbidden. Values still include
    /// the terms of observed variables.
    pub fn observe(&mut self, variable: u32, label: u32) -> Result<(), Error> {
        self.check_label(variable, label).map_err(invalid)?;
        let span = self.span(variable);
        let others = self.unary[span].iter_mut().enumerate().filter(|&(x, _)| x != label as usize);
        others.for_each(|(_, value)| *value = FORBIDDEN);
        Ok(())
    }

    /// H(x) for one label per variable: −∞ if they break a hard constraint.
    pub fn value(&self, labels: &[u32]) -> Result<f64, Error> {
        self.check_labels(labels).map_err(invalid)?;
        let of_factors: f64 = self.factors.iter().map(|factor| factor.at(self, labels)).sum();
        Ok(self.score(labels).value() + of_factors)
    }

    pub(crate) fn check_label(&self, variable: u32, label: u32) -> Result<(), String> {
        check_variable(variable, self.variable_count())?;
        let count = self.label_count(variable);
        if label as usize >= count {
            let last = count - 1;
            return Err(format!("variable {variable} has no label {label}, only 0 to {last}"));
        }
        Ok(())
    }

    pub(crate) fn check_labels(&self, labels: &[u32]) -> Result<(), String> {
        let (expected, found) = (self.variable_count(), labels.len());
        if found != expected {
            return Err(format!("there are {found} labels for {expected} variables"));
        }
        self.variables().zip(labels).try_for_each(|(v, &x)| self.check_label(v, x))
    }

    #[inline]
    pub(crate) fn variables(&self) -> Range<u32> {
        0..self.variable_count() as u32
    }

    /// Where the labels of `v` stand in an array with an entry for each label of each variable.
    #[inline]
    pub(crate) fn span(&self, v: u32) -> Range<usize> {
        self.starts[v as usize] as usize..self.starts[v as usize + 1] as usize
    }

    /// All unary terms, one after the other.
    #[inline]
    pub(crate) fn all_unary(&self) -> &[f64] {
        &self.unary
    }

    pub(crate) fn max_label_count(&self) -> usize {
        self.starts.windows(2).map(|pair| (pair[1] - pair[0]) as usize).max().unwrap_or(0)
    }

    /// The links of all variables, one row after the other.
    pub(crate) fn all_links(&self) -> &[Link] {
        &self.links
    }

    #[inline]
    pub(crate) fn row(&self, v: u32) -> Range<usize> {
        self.rows[v as usize] as usize..self.rows[v as usize + 1] as usize
    }

    #[inline]
    pub(crate) fn links(&self, v: u32) -> &[Link] {
        &self.links[self.row(v)]
    }

    /// The links from `v` to variables with larger numbers.
    #[inline]
    pub(crate) fn later_links(&self, v: u32) -> &[Link] {
        let links = self.links(v);
        &links[links.iter().take_while(|link| link.to < v).count()..]
    }

    /// Each pairwise term once, from its smaller variable.
    pub(crate) fn edges(&self) -> impl Iterator<Item = (u32, Link)> + '_ {
        self.variables().flat_map(|u| self.later_links(u).iter().map(move |&link| (u, link)))
    }

    #[inline]
    pub(crate) fn term(&self, v: u32, link: Link) -> Term<'_> {
        view(&self.tables, link, self.label_count(v), self.label_count(link.to))
    }

    /// The term between two binary variables at (0, 0), (0, 1), (1, 0) and (1, 1).
    #[inline]
    pub(crate) fn corners(&self, link: Link) -> [f64; 4] {
        let t = &self.tables[link.at as usize..];
        match link.layout {
            Layout::Potts => [t[0], t[1], t[1], t[0]],
            Layout::Rows => [t[0], t[1], t[2], t[3]],
            Layout::Columns => [t[0], t[2], t[1], t[3]],
        }
    }
}

/// The term of `link`, which leads from a variable with `own` labels to one with `other`.
#[inline]
fn view(tables: &[f64], link: Link, own: usize, other: usize) -> Term<'_> {
    let values = &tables[link.at as usize..];
    if link.layout == Layout::Potts {
        return Term::Potts { same: values[0], different: values[1] };
    }
    let transposed = link.layout == Layout::Columns;
    let stride = if transposed { own } else { other };
    Term::Table { values: &values[..own * other], stride, transposed }
}

pub(crate) fn check_variable(variable: u32, count: usize) -> Result<(), String> {
    if variable as usize >= count {
        return Err(format!("there is no variable {variable}: the model has {count}, from 0"));
    }
    Ok(())
}

/// A variable that stands twice among `variables`.
pub(crate) fn repeated(variables: &[u32]) -> Option<u32> {
    if variables.len() <= 2 {
        return variables.get(1).copied().filter(|&second| second == variables[0]);
    }
    let mut sorted = variables.to_vec();
    sorted.sort_unstable();
    sorted.windows(2).find(|pair| pair[0] == pair[1]).map(|pair| pair[0])
}

fn invalid(reason: String) -> Error {
    Error::InvalidInput(reason)
}

impl Factor {
    /// The position in the table of what `labels` give its variables in `model`.
    fn entry(&self, model: &Model, labels: &[u32]) -> usize {
        self.variables
            .iter()
            .fold(0, |entry, &v| entry * model.label_count(v) + labels[v as usize] as usize)
    }

    fn at(&self, model: &Model, labels: &[u32]) -> f64 {
        self.log_potentials[self.entry(model, labels)]
    }
}

//! Models derived from another: on fewer labels, in other units, or without hard constraints.

use std::sync::Arc;

use foldhash::{HashMap, HashMapExt};

use super::term::{FORBIDDEN, Term};
use super::{Layout, Link, Model};

/// Shared and Potts terms become separate tables when labels are dropped. Labels are kept, and
/// forbidden instead, if those tables would have more entries than this and than the originals.
const MAX_NEW_ENTRIES: usize = 1 << 22;
const FIXED: u32 = u32::MAX;

/// A model on some of the labels of another. A variable with one label left is gone, and its terms
/// have moved into its neighbours' and into the constant, so assignments keep their values.
pub(crate) struct Restriction {
    pub(crate) model: Model,
    /// The original of each variable.
    variables: Vec<u32>,
    /// The original of each label of each variable.
    labels: Vec<u32>,
    /// An assignment of the original model that has the labels of the fixed variables.
    fixed: Vec<u32>,
}

impl Restriction {
    /// `allowed` has an entry for each label of each variable, and leaves each variable a label.
    pub(crate) fn new(whole: &Model, allowed: &[bool]) -> Self {
        let options = |v: u32| (0..).zip(&allowed[whole.span(v)]).filter(|x| *x.1).map(|x| x.0);
        let mut fixed: Vec<u32> = Vec::with_capacity(whole.variable_count());
        let mut index = vec![FIXED; whole.variable_count()];
        let (mut variables, mut counts) = (Vec::new(), Vec::new());
        for v in whole.variables() {
            fixed.push(options(v).next().unwrap_or(0));
            let count = options(v).count();
            if count > 1 {
                index[v as usize] = variables.len() as u32;
                variables.push(v);
                counts.push(count);
            }
        }
        let mut edges = Vec::new();
        for (u, &v) in (0..).zip(&variables) {
            let inner = whole.later_links(v).iter().filter(|link| index[link.to as usize] != FIXED);
            edges.extend(inner.map(|&link| (u, Link { to: index[link.to as usize], ..link })));
        }
        let entries = |&(u, link): &(u32, Link)| counts[u as usize] * counts[link.to as usize];
        let narrow = variables.iter().zip(&counts).any(|(&v, &n)| n < whole.label_count(v))
            && edges.iter().map(entries).sum::<usize>() <= MAX_NEW_ENTRIES.max(whole.tables.len());

        let (mut starts, mut unary, mut labels) = (vec![0], Vec::new(), Vec::new());
        let (mut constant, mut row) = (whole.constant, Vec::new());
        for v in whole.variables() {
            let held = whole.links(v).iter().filter(|link| index[link.to as usize] == FIXED);
            let held = held.map(|&link| (link, fixed[link.to as usize] as usize));
            if index[v as usize] == FIXED {
                let x = fixed[v as usize] as usize;
                constant += whole.unary(v)[x];
                for (link, y) in held.filter(|(link, _)| link.to > v) {
                    constant += whole.term(v, link).get(x, y);
                }
                continue;
            }
            row.clear();
            row.extend_from_slice(whole.unary(v));
            held.for_each(|(link, y)| whole.term(v, link).flipped().add_row(y, &mut row));
            for ((x, &value), &allowed) in (0..).zip(&row).zip(&allowed[whole.span(v)]) {
                if allowed || !narrow {
                    labels.push(x);
                    unary.push(if allowed { value } else { FORBIDDEN });
                }
            }
            starts.push(unary.len() as u32);
        }

        let mut tables = Arc::clone(&whole.tables);
        if narrow {
            let kept =
                |u: u32| &labels[starts[u as usize] as usize..starts[u as usize + 1] as usize];
            let mut values = Vec::new();
            for (u, link) in &mut edges {
                let original = Link { to: variables[link.to as usize], ..*link };
                let term = whole.term(variables[*u as usize], original);
                let (xs, ys): (&[u32], &[u32]) = (kept(*u), kept(link.to));
                link.at = values.len() as u32;
                match term {
                    Term::Potts { same, different } if xs == ys => values.extend([same, different]),
                    _ => {
                        link.layout = Layout::Rows;
                        for &x in xs {
                            values.extend(ys.iter().map(|&y| term.get(x as usize, y as usize)));
                        }
                    }
                }
            }
            tables = Arc::new(values);
        }
        let model = Model::assemble(starts, unary, &edges, tables, constant);
        Self { model, variables, labels, fixed }
    }

    /// The variable and label of the original model that label `x` of `v` stands for.
    pub(crate) fn original(&self, v: u32, x: usize) -> (u32, u32) {
        (self.variables[v as usize], self.labels[self.model.span(v)][x])
    }

    /// Takes the labels that are not `kept` here out of `allowed`, which is about `whole`.
    pub(crate) fn narrow(&self, whole: &Model, kept: &[bool], allowed: &mut [bool]) {
        for (u, &v) in (0..).zip(&self.variables) {
            for i in self.model.span(u).filter(|&i| !kept[i]) {
                allowed[whole.span(v)][self.labels[i] as usize] = false;
            }
        }
    }

    /// An assignment of the original model from one of the restricted model.
    pub(crate) fn lift(&self, labels: &[u32]) -> Vec<u32> {
        let mut whole = self.fixed.clone();
        for (v, &x) in (0..).zip(labels) {
            let (v, x) = self.original(v, x as usize);
            whole[v as usize] = x;
        }
        whole
    }

    /// The reverse of [`lift`](Self::lift). A label that was dropped becomes the first one left.
    pub(crate) fn project(&self, whole: &[u32]) -> Vec<u32> {
        let find = |(u, &v): (u32, &u32)| {
            self.labels[self.model.span(u)].binary_search(&whole[v as usize]).unwrap_or(0) as u32
        };
        (0..).zip(&self.variables).map(find).collect()
    }
}

impl Model {
    /// The model without its constant, in which a forbidden entry lies `penalty` below the
    /// smallest other entry of its term.
    pub(crate) fn softened(&self, penalty: f64) -> Self {
        let soften = |values: &[f64], out: &mut Vec<f64>| {
            let finite = values.iter().copied().filter(|&value| value > FORBIDDEN);
            let floor = finite.reduce(f64::min).unwrap_or(0.0) - penalty;
            out.extend(values.iter().map(|value| value.max(floor)));
        };
        let mut unary = Vec::with_capacity(self.unary.len());
        self.variables().for_each(|v| soften(self.unary(v), &mut unary));
        let (mut tables, mut copies) = (Vec::new(), HashMap::new());
        let mut edges: Vec<_> = self.edges().collect();
        for (u, link) in &mut edges {
            let values = self.stored(*u, *link);
            let length = values.len();
            link.at = *copies.entry((link.at, length)).or_insert_with(|| {
                soften(values, &mut tables);
                (tables.len() - length) as u32
            });
        }
        Self::assemble(self.starts.clone(), unary, &edges, Arc::new(tables), 0.0)
    }

    /// The model with every log-potential divided by `unit`.
    pub(crate) fn in_units(&self, unit: f64) -> Self {
        let divided = |values: &[f64]| values.iter().map(|value| value / unit).collect();
        let (unary, tables) = (divided(&self.unary), Arc::new(divided(&self.tables)));
        Self { unary, tables, constant: self.constant / unit, ..self.clone() }
    }
}

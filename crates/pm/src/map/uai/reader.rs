//! Reading a model file factor by factor.

use std::io::Read;

use super::tokens::Tokens;
use crate::Error;
use crate::map::model::{MAX_LABELS, MAX_TABLE, check_values, check_variable, repeated};
use crate::map::{Model, ModelBuilder};

/// Variables that are in no factor cost memory that no data in the file accounts for.
const MAX_UNUSED_LABELS: usize = 1 << 24;

/// The variables of a factor. Not part of the stable API.
#[doc(hidden)]
#[derive(Debug, Clone, Copy, PartialEq, Eq)]
pub enum Scope {
    /// No variable.
    Constant,
    /// One variable.
    Unary(u32),
    /// The variable of the table's rows, and that of its columns.
    Pair(u32, u32),
}

/// Streams a model file, holding only the label counts and one table. Shared by the Partita crates,
/// and not part of the stable API.
///
/// Call [`scope`](Self::scope) for each factor, then [`table`](Self::table) or
/// [`skip_table`](Self::skip_table) for each factor, and then [`finish`](Self::finish).
#[doc(hidden)]
#[derive(Debug)]
pub struct Reader<R> {
    tokens: Tokens<R>,
    label_counts: Vec<u32>,
    factors: usize,
    scopes_read: usize,
    tables_read: usize,
    /// The latest of each, kept for their memory.
    variables: Vec<u32>,
    table: Vec<f64>,
}

impl<R: Read> Reader<R> {
    /// Reads up to the number of factors.
    pub fn new(source: R) -> Result<Self, Error> {
        let mut tokens = Tokens::new(source);
        tokens.expect("the word MARKOV or BAYES")?;
        if ![&b"MARKOV"[..], b"BAYES"].iter().any(|kind| kind.eq_ignore_ascii_case(tokens.word())) {
            let found = tokens.quoted();
            return Err(
                tokens.error(format!("a UAI model starts with MARKOV or BAYES, not {found}"))
            );
        }
        let mut label_counts = Vec::new();
        for v in 0..tokens.count("the number of variables")? {
            let count = tokens.count(format_args!("the number of labels of variable {v}"))?;
            if !(1..=MAX_LABELS).contains(&(count as usize)) {
                let reason =
                    format!("variable {v} has {count} labels, but needs 1 to {MAX_LABELS}");
                return Err(tokens.error(reason));
            }
            label_counts.push(count);
        }
        let factors = tokens.count("the number of factors")? as usize;
        Ok(Self {
            tokens,
            label_counts,
            factors,
            scopes_read: 0,
            variables: Vec::new(),
            tables_read: 0,
            table: Vec::new(),
        })
    }

    /// The number of labels of each variable.
    pub fn label_counts(&self) -> &[u32] {
        &self.label_counts
    }

    /// The number of factors that the file declares. Do not allocate by it.
    pub fn factor_count(&self) -> usize {
        self.factors
    }

    /// The next factor's variables, which must be two at most.
    pub fn scope(&mut self) -> Result<Scope, Error> {
        let mut variables = std::mem::take(&mut self.variables);
        variables.clear();
        self.variables(&mut variables)?;
        self.variables = variables;
        match self.variables[..] {
            [] => Ok(Scope::Constant),
            [v] => Ok(Scope::Unary(v)),
            [u, v] => Ok(Scope::Pair(u, v)),
            _ => Err(self.tokens.error(format_args!(
                "factor {} is over {} variables, but only pairwise models can be solved across machines",
                self.scopes_read - 1,
                self.variables.len()
            ))),
        }
    }

    /// Appends the next factor's variables to `all`.
    fn variables(&mut self, all: &mut Vec<u32>) -> Result<(), Error> {
        let (factor, tokens, start) = (self.scopes_read, &mut self.tokens, all.len());
        self.scopes_read += 1;
        let arity = tokens.count(format_args!("the number of variables of factor {factor}"))?;
        let mut entries = 1usize;
        for _ in 0..arity {
            let v = tokens.count(format_args!("a variable of factor {factor}"))?;
            check_variable(v, self.label_counts.len())
                .map_err(|reason| tokens.error(format_args!("factor {factor}: {reason}")))?;
            all.push(v);
            entries = entries.saturating_mul(self.label_counts[v as usize] as usize);
            if arity > 2 && entries > MAX_TABLE {
                return Err(tokens.error(format_args!(
                    "factor {factor} is over {arity} variables, and its table would have more than the limit of {MAX_TABLE} entries"
                )));
            }
        }
        match repeated(&all[start..]) {
            Some(v) => Err(tokens.error(format_args!("factor {factor} names variable {v} twice"))),
            None => Ok(()),
        }
    }

    /// The log-potentials of the next factor, whose scope is `scope`.
    pub fn table(&mut self, scope: Scope) -> Result<&[f64], Error> {
        match scope {
            Scope::Constant => self.table_of(&[]),
            Scope::Unary(v) => self.table_of(&[v]),
            Scope::Pair(u, v) => self.table_of(&[u, v]),
        }
    }

    fn table_of(&mut self, variables: &[u32]) -> Result<&[f64], Error> {
        let labels = |&v: &u32| self.label_counts.get(v as usize).map_or(0, |&n| u64::from(n));
        let expected: u64 = variables.iter().map(labels).product();
        let (factor, found) = self.table_size()?;
        if u64::from(found) != expected {
            return Err(self.tokens.error(format_args!(
                "the table of factor {factor} declares {found} entries, but its scope has {expected}"
            )));
        }
        self.table.clear();
        for i in 1..=found {
            let what = format_args!("entry {i} of {found} of factor {factor}");
            self.table.push(self.tokens.log_potential(what)?);
        }
        Ok(&self.table)
    }

    /// Passes over the next factor's table without checking its size or its numbers.
    pub fn skip_table(&mut self) -> Result<(), Error> {
        let (factor, size) = self.table_size()?;
        (1..=size).try_for_each(|i| {
            self.tokens.expect(format_args!("entry {i} of {size} of factor {factor}"))
        })
    }

    /// Checks that the file ends here.
    pub fn finish(&mut self) -> Result<(), Error> {
        self.tokens.finish("the last table")
    }

    fn table_size(&mut self) -> Result<(usize, u32), Error> {
        let factor = self.tables_read;
        self.tables_read += 1;
        Ok((factor, self.tokens.count(format_args!("the table size of factor {factor}"))?))
    }

    /// Reads all factors into a model.
    pub(super) fn into_model(mut self) -> Result<Model, Error> {
        let mut builder = ModelBuilder::new();
        for &count in &self.label_counts {
            builder.declare(count as usize).map_err(|error| self.tokens.error(error))?;
        }
        let header = self.tokens.word_line();
        let (mut variables, mut ends) = (Vec::new(), vec![0]);
        for _ in 0..self.factors {
            self.variables(&mut variables)?;
            ends.push(variables.len());
        }
        let scopes = || ends.windows(2).map(|ends| &variables[ends[0]..ends[1]]);
        // Unary terms wait here until the whole file has proved to be there.
        let mut unary = Vec::new();
        let mut unused = self.label_counts.clone();
        for (factor, scope) in scopes().enumerate() {
            let table = self.table_of(scope)?;
            scope.iter().for_each(|&v| unused[v as usize] = 0);
            let added = match *scope {
                [_] => {
                    unary.extend_from_slice(table);
                    check_values(table)
                }
                [u, v] => builder.add_pairwise(u, v, table),
                _ => builder.add_factor(scope, table),
            };
            added.map_err(|error| self.tokens.error(format_args!("factor {factor}: {error}")))?;
        }
        self.finish()?;
        let unused: usize = unused.into_iter().map(|count| count as usize).sum();
        if unused > MAX_UNUSED_LABELS {
            let reason = format!(
                "the variables that are in no factor have {unused} labels in all, above the limit \
                 of {MAX_UNUSED_LABELS}"
            );
            return Err(Error::Parse { line: header, reason });
        }
        builder.allocate_unary();
        let mut at = 0;
        for scope in scopes() {
            if let [v] = *scope {
                let count = self.label_counts[v as usize] as usize;
                builder.add_unary(v, &unary[at..at + count])?;
                at += count;
            }
        }
        drop(unary);
        builder.build()
    }
}

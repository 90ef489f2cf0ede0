//! Parsing the body of an edge table, in parallel.
//!
//! Each thread takes a stretch of whole lines and fills its own part of one list of edges. A line of
//! two plain integers and perhaps a weight is parsed in place; any other goes through the general
//! splitter, so the two can mix freely.

use std::ops::Range;

use rayon::prelude::*;

use super::edge_plan::{Plan, WeightSource, attribute, parse_kind};
use super::layout::{Table, note_comments};
use super::split::{BLANKS, Row, is_dictionary, line_at};
use crate::Reader;
use crate::draft::Draft;
use crate::error::{Parsed, count, fault, show};
use crate::numbers::{Weights, leading_integer};
use crate::reader::Job;
use crate::vocabulary::{self, Vocabulary};

/// Below this many bytes a stretch is not worth a thread.
const MIN_STRETCH: usize = 128 << 10;
/// Each stretch keeps its own copy of the text names, so their number is bounded.
const MAX_STRETCHES: usize = 16;

/// One thread's share.
struct Stretch<'o, 'a> {
    edges: &'o mut [(u32, u32)],
    /// Empty if the table has no weights.
    weights: &'o mut [f64],
    filled: usize,
    directed: Vec<bool>,
    vocabulary: Vocabulary<'a>,
    numbers: Weights<'a>,
    comments: usize,
    defaulted: usize,
    /// Where parsing stopped.
    end: usize,
}

pub(super) fn parse<'a>(table: &Table<'a>, plan: &Plan, job: &mut Job<'a>) -> Parsed<Draft> {
    let threads = rayon::current_num_threads().min(MAX_STRETCHES);
    let stretches = ((table.text.len() - table.body) / MIN_STRETCH).clamp(1, threads);
    match parse_in(table, plan, job, stretches)? {
        Some(draft) => Ok(draft),
        None => Ok(parse_in(table, plan, job, 1)?.unwrap_or_default()),
    }
}

/// Gives `None` if a quoted line break straddles two stretches.
fn parse_in<'a>(
    table: &Table<'a>,
    plan: &Plan,
    job: &mut Job<'a>,
    stretches: usize,
) -> Parsed<Option<Draft>> {
    let (text, options) = (table.text, job.options);
    let ranges = divide(text.as_bytes(), table.body, stretches);
    let room = |range: &Range<usize>| {
        let lines = memchr::memchr_iter(b'\n', &text.as_bytes()[range.clone()]).count();
        lines.min(range.len() / 4) + 1
    };
    let rooms: Vec<usize> = ranges.par_iter().map(room).collect();
    let mut edges = vec![(0, 0); rooms.iter().sum()];
    let mut weights = vec![0.0; if plan.weight == WeightSource::None { 0 } else { edges.len() }];
    let (mut free_edges, mut free_weights) = (&mut edges[..], &mut weights[..]);
    let mut shares: Vec<_> = (rooms.iter())
        .map(|&room| Stretch {
            edges: free_edges.split_off_mut(..room).unwrap_or_default(),
            weights: free_weights.split_off_mut(..room).unwrap_or_default(),
            filled: 0,
            directed: Vec::new(),
            vocabulary: Vocabulary::new(text),
            numbers: Weights::new(options),
            comments: 0,
            defaulted: 0,
            end: 0,
        })
        .collect();
    let outcomes: Vec<_> = shares
        .par_iter_mut()
        .zip(&ranges)
        .map(|(share, range)| share.fill(table, plan, options, range.clone()))
        .collect();
    let mut numbers = Weights::new(options);
    for ((outcome, share), range) in outcomes.into_iter().zip(&shares).zip(&ranges) {
        outcome?;
        if share.end > range.end {
            return Ok(None);
        }
        numbers.absorb(&share.numbers);
    }
    numbers.finish(table.separator == b';', job.notes)?;
    note_comments(shares.iter().map(|share| share.comments).sum(), job.notes);
    let filled: Vec<usize> = shares.iter().map(|share| share.filled).collect();
    let defaulted: usize = shares.iter().map(|share| share.defaulted).sum();
    let directed: Vec<bool> = shares.iter().flat_map(|share| &share.directed).copied().collect();
    let pieces = shares
        .into_iter()
        .map(|share| (share.vocabulary, &mut share.edges[..share.filled]))
        .collect();
    let names = vocabulary::resolve(pieces, options.text_ids, job.notes)?;

    close_gaps(&mut edges, &rooms, &filled);
    let none_given = defaulted == edges.len() && options.missing_weight.is_none();
    let weights = (!weights.is_empty() && !none_given).then(|| {
        close_gaps(&mut weights, &rooms, &filled);
        weights
    });
    if defaulted > 0 && !none_given {
        job.notes.push(format!(
            "{} without a weight got weight {}",
            count(defaulted, "edge"),
            options.missing_weight.unwrap_or(1.0)
        ));
    }
    let mut draft = Draft { names, edges, weights, ..Draft::default() };
    draft.direct(&directed, job.notes);
    Ok(Some(draft))
}

/// Cuts `bytes[from..]` into about equal ranges of whole lines.
fn divide(bytes: &[u8], from: usize, pieces: usize) -> Vec<Range<usize>> {
    let cut = |piece: usize| {
        let near = from + (bytes.len() - from) / pieces * piece;
        match piece {
            0 => from,
            _ if piece == pieces => bytes.len(),
            _ => memchr::memchr(b'\n', &bytes[near..]).map_or(bytes.len(), |i| near + i + 1),
        }
    };
    (0..pieces).map(|piece| cut(piece)..cut(piece + 1)).collect()
}

fn close_gaps<T: Copy>(items: &mut Vec<T>, rooms: &[usize], filled: &[usize]) {
    let (mut from, mut to) = (0, 0);
    for (&room, &filled) in rooms.iter().zip(filled) {
        if from != to {
            items.copy_within(from..from + filled, to);
        }
        from += room;
        to += filled;
    }
    items.truncate(to);
}

impl<'a> Stretch<'_, 'a> {
    fn fill(
        &mut self,
        table: &Table<'a>,
        plan: &Plan,
        options: &Reader,
        range: Range<usize>,
    ) -> Parsed<()> {
        let plain = plan.ends == [0, 1]
            && matches!(
                (table.width(), &plan.weight),
                (2, WeightSource::None) | (3, WeightSource::Column(2))
            );
        let mut rows = table.rows_in(range.clone());
        loop {
            if plain {
                rows.at = self.fill_plain(table, rows.at..range.end);
            }
            if !rows.advance()? {
                break;
            }
            self.add_row(table, plan, options, &mut rows.row)?;
        }
        (self.end, self.comments) = (rows.at, rows.comments);
        Ok(())
    }

    /// Takes plain lines for as long as they come, and returns where they stop.
    fn fill_plain(&mut self, table: &Table<'a>, range: Range<usize>) -> usize {
        let bytes = table.text.as_bytes();
        let (separator, other) =
            (table.separator, if table.separator == BLANKS { b'\t' } else { table.separator });
        let separated = |at: usize| bytes.get(at).is_some_and(|&b| b == separator || b == other);
        let mut at = range.start;
        while at < range.end {
            let Some((u, next)) = leading_integer(bytes, at).filter(|&(_, end)| separated(end))
            else {
                break;
            };
            let Some((v, mut end)) = leading_integer(bytes, next + 1) else { break };
            if !self.weights.is_empty() {
                if !separated(end) {
                    break;
                }
                let field = line_at(table.text, end + 1);
                if field.contains(separator as char) {
                    break;
                }
                let Ok(weight) = self.numbers.parse(field, field) else { break };
                self.weights[self.filled] = weight;
                end += 1 + field.len();
            }
            if bytes.get(end) != Some(&b'\n') {
                break;
            }
            self.edges[self.filled] = (self.vocabulary.integer(u), self.vocabulary.integer(v));
            self.filled += 1;
            at = end + 1;
        }
        at
    }

    fn add_row(
        &mut self,
        table: &Table<'a>,
        plan: &Plan,
        options: &Reader,
        row: &mut Row<'a>,
    ) -> Parsed<()> {
        const HINT: &str = "; quote names that hold the separator, and see `missing_weight` for optional weights or `format` for hyperedges";
        let [source, target] = plan.ends;
        let needed = source.max(target) + 1;
        let is_optional_weight = row.fields.len() == needed + 1
            && (options.unweighted
                || (options.missing_weight.is_some()
                    && plan.weight == WeightSource::Column(needed)));
        if !is_optional_weight {
            table.check_width(row, needed, if row.fields.len() > needed { HINT } else { "" })?;
        }
        if table.header.as_ref().is_some_and(|header| header.fields == row.fields) {
            return Err(fault(
                row.line,
                "the header stands again here, as if files had been joined; remove it",
            ));
        }
        let given = match &plan.weight {
            WeightSource::None => None,
            WeightSource::Column(column) => {
                Some(row.get(*column)).filter(|field| !field.is_empty())
            }
            WeightSource::Attribute(key) if row.fields.len() == 2 || is_dictionary(row.get(2)) => {
                attribute(row.get(2), key)
            }
            WeightSource::Attribute(_) => {
                return Err(fault(
                    row.line,
                    format!("expected a dictionary of attributes, found {}", show(row.get(2))),
                ));
            }
        };
        let weight = match (given, &plan.weight, options.missing_weight) {
            (Some(field), ..) => self.numbers.parse(field, row.line)?,
            (None, WeightSource::None, _) => 1.0,
            (None, WeightSource::Column(_), None) => {
                let reason = "the weight is missing; see `missing_weight` or `unweighted=true`, or `format` if the rows are hyperedges";
                return Err(fault(row.line, reason));
            }
            (None, _, missing) => {
                self.defaulted += 1;
                self.numbers.check(missing.unwrap_or(1.0), row.line)?
            }
        };
        if let Some(column) = plan.kind {
            let unknown = || {
                fault(
                    row.line,
                    format!(
                        "the type must be Directed or Undirected, found {}",
                        show(row.get(column))
                    ),
                )
            };
            self.directed.push(parse_kind(row.get(column)).ok_or_else(unknown)?);
        }
        let edge = (
            self.vocabulary.token(row.take(source), row.line)?,
            self.vocabulary.token(row.take(target), row.line)?,
        );
        self.edges[self.filled] = edge;
        if let Some(place) = self.weights.get_mut(self.filled) {
            *place = weight;
        }
        self.filled += 1;
        Ok(())
    }
}

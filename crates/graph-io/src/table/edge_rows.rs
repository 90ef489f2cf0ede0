//! Parsing the body of an edge table, in parallel.
//!
//! Each thread takes a stretch of whole lines. A line of
//! two plain integers and perhaps a weight is parsed in place; any other goes through the general
//! splitter, so the two can mix freely.

use std::ops::Range;

use rayon::prelude::*;

use super::edge_plan::{Plan, WeightSource, attribute};
use super::layout::Table;
use super::split::{BLANKS, Row, is_dictionary};
use super::stretches::{self, Stretch};
use crate::Reader;
use crate::draft::Draft;
use crate::error::{Parsed, fault, show};
use crate::input::Input;
use crate::lines::line_at;
use crate::numbers::leading_integer;

/// Below this many bytes a stretch is not worth a thread.
const MIN_STRETCH: usize = 128 << 10;

pub(super) fn parse<'a>(table: &Table<'a>, plan: &Plan, input: &mut Input<'a>) -> Parsed<Draft> {
    let stretches = stretches::how_many((table.text.len() - table.body) / MIN_STRETCH);
    match parse_in(table, plan, input, stretches)? {
        Some(draft) => Ok(draft),
        None => Ok(parse_in(table, plan, input, 1)?.unwrap_or_default()),
    }
}

/// Gives `None` if a quoted line break straddles two stretches.
fn parse_in<'a>(
    table: &Table<'a>,
    plan: &Plan,
    input: &mut Input<'a>,
    stretches: usize,
) -> Parsed<Option<Draft>> {
    let (text, options) = (table.text, input.options);
    let ranges = divide(text.as_bytes(), table.body, stretches);
    let rooms: Vec<usize> = ranges.par_iter().map(|range| room(&text[range.clone()])).collect();
    stretches::collect((table, plan), &rooms, text.len(), input, |i, stretch| {
        Ok(stretch.fill(table, plan, options, ranges[i].clone())? <= ranges[i].end)
    })
}

/// The most edges that `text` can hold.
pub(super) fn room(text: &str) -> usize {
    memchr::memchr_iter(b'\n', text.as_bytes()).count().min(text.len() / 4) + 1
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

impl<'a> Stretch<'_, 'a> {
    /// Adds the rows that start in `range`, and returns where the last one ends.
    pub(super) fn fill(
        &mut self,
        table: &Table<'a>,
        plan: &Plan,
        options: &Reader,
        range: Range<usize>,
    ) -> Parsed<usize> {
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
            self.add_row(table, plan, options, &rows.row)?;
        }
        self.comments = rows.comments;
        Ok(rows.at)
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
        row: &Row<'a>,
    ) -> Parsed<()> {
        const HINT: &str = "; quote names that hold the separator, and see `missing_weight` for optional weights or `format` for hyperedges and adjacency lists";
        let [source, target] = plan.ends;
        let needed = source.max(target) + 1;
        let is_optional_weight = row.fields.len() == needed + 1
            && (options.unweighted
                || (options.missing_weight.is_some()
                    && plan.weight == WeightSource::Column(needed)));
        if !is_optional_weight {
            let is_list = row.fields.len() > needed || plan.needed > needed;
            table.check_width(
                row,
                if row.open_ended { needed } else { plan.needed },
                if is_list { HINT } else { "" },
            )?;
        }
        if table.header.as_ref().is_some_and(|header| header.fields == row.fields) {
            return Err(fault(
                row.line,
                "the header stands again here, as if files had been joined; remove it",
            ));
        }
        let given = match &plan.weight {
            WeightSource::None => None,
            WeightSource::Column(column) => Some(row.get(*column)),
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
        let weight = self.weight(given, row.line, plan, options)?;
        if let Some(column) = plan.kind {
            self.direct(row.get(column), row.line)?;
        }
        let edge = (
            self.vocabulary.token(row.get(source), row.line)?,
            self.vocabulary.token(row.get(target), row.line)?,
        );
        self.edges[self.filled] = edge;
        if let Some(place) = self.weights.get_mut(self.filled) {
            *place = weight;
        }
        self.filled += 1;
        Ok(())
    }
}

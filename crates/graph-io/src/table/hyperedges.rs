//! Lists with one hyperedge per row.

use std::io;

use foldhash::HashSet;
use graph_core::Hypergraph;

use super::layout::{Table, note_comments};
use super::split::{BLANKS, Row};
use super::{doubts, grid, headings};
use crate::Names;
use crate::TableWriter;
use crate::cell::Cell;
use crate::error::{Parsed, fault, show};
use crate::hyperdraft::HyperDraft;
use crate::input::Input;
use crate::numbers::{is_number, leading_integer, spelled_integer};
use crate::surprises::note_surprises;
use crate::vocabulary::Vocabulary;

/// `member1,member2,…` above other names, or the numbered columns that pandas writes.
fn is_likely_header(first: &Row<'_>, rest: &[Row<'_>]) -> bool {
    let widest = rest.iter().all(|row| row.fields.len() <= first.fields.len());
    let mut names = rest.iter().flat_map(Row::filled);
    if rest.is_empty() || !widest || first.filled().count() < 2 {
        return false;
    }
    if headings::is_counting(first.filled(), 0) {
        let padded =
            rest.iter().any(|row| row.open_ended) && names.clone().any(|name| name.ends_with(".0"));
        return first.get(0).is_empty() || padded || !names.any(is_number);
    }
    headings::twins(first).is_some_and(|(_, stem)| {
        !stem.is_empty()
            && first.filled().all(|name| headings::continues(name, &stem))
            && !names.any(|name| headings::continues(name, &stem))
    })
}

/// Whether rows differ in length as an edge table's cannot.
pub(crate) fn has_shape(input: &Input<'_>) -> bool {
    let options = input.options;
    if options.columns.is_some()
        || options.weight_column.is_some()
        || options.missing_weight.is_some()
    {
        return false;
    }
    let mut quiet = Input { text: input.text, options, notes: &mut Vec::new() };
    if super::edge_plan::lay_out(&mut quiet).is_ok_and(|table| {
        table
            .header
            .as_ref()
            .is_some_and(|header| headings::find(header, headings::WEIGHT).is_some())
    }) {
        return false;
    }
    let table = Table::with_lists(&mut quiet, is_likely_header);
    let (mut rows, mut widths) = (table.rows(), (usize::MAX, 0));
    // Sorted lists start with their pairs, so the whole file may have to be seen. A title may not count.
    let mut skip = table.sample.iter().take(1).filter(|row| row.fields.len() == 1).count();
    while rows.advance().unwrap_or(false) {
        if std::mem::take(&mut skip) > 0 {
            continue;
        }
        let row = &rows.row;
        if row.fields.len() > 2
            && is_number(row.get(2))
            && spelled_integer(row.get(2)).is_none()
            && !row.get(2).starts_with("00")
        {
            return false;
        }
        widths = (widths.0.min(row.fields.len()), widths.1.max(row.fields.len()));
        if widths.0 < widths.1 && widths.1 > 2 {
            return true;
        }
    }
    false
}

pub(crate) fn read(input: &mut Input<'_>) -> Parsed<HyperDraft> {
    let table = Table::with_lists(input, is_likely_header);
    let has_marks = |row: &&Row<'_>| {
        let marks = row.filled().filter(|field| matches!(grid::cell(field), Some(0.0 | 1.0)));
        marks.count() > 2 && row.filled().collect::<HashSet<_>>().len() < row.filled().count()
    };
    if input.options.format.is_none()
        && table.sample.len() > 2
        && 2 * table.sample.iter().filter(has_marks).count() > table.sample.len()
    {
        let reason = "the rows repeat marks such as 0 and 1, as a matrix does; `format=two-mode` reads one with a single header and names in its first column, and `format=hyperedges` takes the marks for vertices";
        return Err(table.fault_at_top(reason));
    }
    let index = usize::from(table.header.as_ref().is_some_and(|header| header.get(0).is_empty()));
    let mut vocabulary = Vocabulary::new(input.text);
    let (mut members, mut sizes) = (Vec::new(), Vec::new());
    let mut integers = Vec::new();
    let mut rows = table.rows();
    loop {
        let before = members.len();
        if let Some(next) = plain_row(&table, rows.at, &mut integers).filter(|_| index == 0) {
            members.extend(integers.iter().map(|&integer| vocabulary.integer(integer)));
            rows.at = next;
        } else if rows.advance()? {
            doubts::check_brackets(&rows.row)?;
            let (line, has_quotes) = (rows.row.line, rows.row.line.contains('"'));
            for name in rows.row.fields.drain(..).skip(index).filter(|name| !name.is_empty()) {
                if !has_quotes {
                    check_name(&name, line)?;
                }
                members.push(vocabulary.token(name, line)?);
            }
        } else {
            break;
        }
        sizes.push(members.len() - before);
    }
    if sizes.is_empty() {
        return Err(table.fault_at_top("the file has no hyperedges"));
    }
    note_comments(rows.comments, input.notes);
    let names = vocabulary.resolve(&mut members[..], input.options.text_ids, input.notes)?;
    note_surprises(&names, input.notes);
    if input.options.format.is_none() && sizes.len() > 1 {
        if sizes.iter().all(|&size| size == 1) {
            let reason = "each row has one vertex, so no hyperedge would join any two; see `separator`, or `format=hyperedges` if that is so. A list of simplices must first be cut by its file of sizes (nverts)";
            return Err(table.fault_at_top(reason));
        } else if sizes.iter().all(|&size| size == 2) {
            input.notes.push("each row was read as a hyperedge of size 2; if rows pair a vertex with a hyperedge, use `format=incidence`".into());
        } else if sizes.iter().all(|&size| size == 3) {
            input.notes.push("each row was read as a hyperedge of size 3; if the third field is a weight, use `format=edges`".into());
        }
    }
    Ok(HyperDraft { names, members, sizes, ..HyperDraft::default() })
}

/// Reads a line of plain integers with single separators, and returns where the next one starts.
fn plain_row(table: &Table<'_>, mut at: usize, integers: &mut Vec<u64>) -> Option<usize> {
    let bytes = table.text.as_bytes();
    integers.clear();
    while integers.len() < crate::limits::ROW_FIELDS {
        let (integer, end) = leading_integer(bytes, at)?;
        integers.push(integer);
        at = end + 1;
        match *bytes.get(end)? {
            b'\n' => return Some(at),
            b if b == table.separator || (b == b'\t' && table.separator == BLANKS) => {}
            _ => break,
        }
    }
    None
}

/// Refuses an unquoted field that is plainly several numbers, or a piece of a Python list.
fn check_name(name: &str, line: &str) -> Parsed<()> {
    let digits = |part: &str| part.bytes().all(|b| b.is_ascii_digit());
    if digits(name) || spelled_integer(name).is_some() {
        return Ok(());
    }
    if name.split([' ', '\t', ',', ';']).all(digits) {
        return Err(fault(
            line,
            format!(
                "{} looks like several vertices: the file mixes separators, or needs `separator`",
                show(name)
            ),
        ));
    }
    if name.len() > 1 && digits(name.trim_matches(['[', ']', '(', ')', '{', '}'])) {
        return Err(fault(
            line,
            format!(
                "{} has a bracket; write hyperedges without them, or quote the name",
                show(name)
            ),
        ));
    }
    Ok(())
}

pub(crate) fn write(
    table: &mut TableWriter<impl io::Write>,
    hypergraph: &Hypergraph,
    names: &Names,
) -> io::Result<()> {
    for (members, _) in hypergraph.hyperedges().filter(|(members, _)| !members.is_empty()) {
        for &v in members {
            match names.integer(v) {
                Some(integer) => table.integer(integer),
                // Always quoted: rows of any length leave less to tell the separator by.
                None => table.cell(Cell::Quoted(names.text(v))),
            };
        }
        table.end_row()?;
    }
    Ok(())
}

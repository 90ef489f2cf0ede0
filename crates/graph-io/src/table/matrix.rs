//! Adjacency matrices as tables.

use std::io;

use graph_core::Graph;

use super::layout::{Headers, Table};
use super::split::Row;
use super::write::TableWriter;
use super::{headings, separator};
use crate::Names;
use crate::draft::{Direction, Draft};
use crate::error::{Parsed, count, fault, show};
use crate::numbers::{Weights, is_number};
use crate::reader::Job;
use crate::vocabulary::Vocabulary;

/// The column names, if `header` has them and the `rows` below it start with them.
fn column_names<'r>(header: &'r Row<'_>, rows: &[Row<'_>]) -> Option<Vec<&'r str>> {
    // R leaves out the corner.
    let corner = usize::from(rows.iter().all(|row| row.fields.len() <= header.fields.len()));
    if corner == 1 && is_number(header.get(0)) {
        return None;
    }
    let names: Vec<&str> = header.fields.iter().skip(corner).map(|field| &**field).collect();
    let is_row =
        |row: &Row<'_>| names.contains(&row.get(0)) && row.filled().skip(1).take(8).all(is_number);
    let distinct =
        || (1..rows.len()).all(|i| rows[..i].iter().all(|row| row.get(0) != rows[i].get(0)));
    (names.len() > 1
        && (2..=names.len()).contains(&rows.len())
        && rows.iter().all(is_row)
        && distinct())
    .then_some(names)
}

/// Whether the table is wide, about square and nearly all numbers under a row of headings, but its
/// names do not match. Reading it as a matrix says what is wrong; as anything else it is misread.
fn is_flawed(header: &Row<'_>, rows: &[Row<'_>]) -> bool {
    let width = rows.iter().map(|row| row.fields.len()).max().unwrap_or(0);
    let numbers = rows.iter().flat_map(Row::filled).filter(|field| is_number(field)).count();
    width >= 5
        && rows.len().abs_diff(width.min(separator::SAMPLE_ROWS)) <= 3
        && 10 * numbers >= 6 * width * rows.len()
        && rows.iter().all(|row| row.fields.len() + 1 >= width)
        && !header.fields.iter().all(|field| is_number(field))
        && [header].into_iter().chain(rows).all(|row| headings::edge_ends(row).is_none())
}

/// Whether the table is a matrix with the same names on its rows and columns.
pub(crate) fn has_shape(job: &Job<'_>) -> Parsed<bool> {
    if job.options.columns.is_some() || job.options.header == Some(false) {
        return Ok(false);
    }
    let rows = separator::sample_columns(job, |_| false).rows;
    let titles = rows.iter().take_while(|row| row.filled().count() == 1).count();
    let Some((header, rows)) = rows[titles..].split_first() else { return Ok(false) };
    let Some(names) = column_names(header, rows) else { return Ok(is_flawed(header, rows)) };
    let counting = headings::is_counting(&names, 0);
    if names.len() <= 3 && !header.get(0).is_empty() && names.iter().any(|name| is_number(name)) {
        // `a b 1`, `b 1 1` and the like are edges.
        return Ok(false);
    }
    if names.len() <= 3 && counting && rows.len() == names.len() {
        return Err(fault(
            header.line,
            "this may be a small matrix or an edge table with numbered columns; say which with `format=matrix` or `format=edges`",
        ));
    }
    Ok(names.len() > 3 || rows.len() == names.len())
}

pub(crate) fn read(job: &mut Job<'_>) -> Parsed<Draft> {
    let likely = |first: &Row<'_>, rest: &[Row<'_>]| {
        !first.fields.iter().all(|field| is_number(field)) || column_names(first, rest).is_some()
    };
    let mut notes = Vec::new();
    let mut quiet = Job { text: job.text, options: job.options, notes: &mut notes };
    let mut table = Table::with_columns(&mut quiet, Headers { sure: |_: &Row<'_>| false, likely })?;
    let widest = table.sample.iter().map(|row| row.fields.len()).max().unwrap_or(0);
    if let Some(header) = table.header.as_mut().filter(|header| header.fields.len() < widest) {
        header.fields.insert(0, "".into());
    }
    let labelled = usize::from(table.header.is_some());
    let n = table.width().saturating_sub(labelled);
    let (names, columns) = match &table.header {
        Some(header) => {
            let mut vocabulary = Vocabulary::new(job.text);
            let tokens = header
                .fields
                .iter()
                .skip(1)
                .map(|name| vocabulary.token(name.clone(), header.line));
            let mut columns = tokens.collect::<Parsed<Vec<_>>>()?;
            (vocabulary.resolve(&mut columns[..], job.options.text_ids, job.notes)?, columns)
        }
        None => (Names::numbered(0, n), (0..n as u32).collect()),
    };
    if names.len() != n {
        return Err(table.fault_at_top("two columns of the matrix have the same name"));
    }

    let (mut edges, mut weights) = (Vec::new(), Vec::new());
    let mut numbers = Weights::new(job.options);
    let mut seen = vec![false; n];
    let mut rows = table.rows();
    let mut found = 0;
    while rows.advance()? {
        let row = &rows.row;
        table.check_width(row, if labelled == 1 { 1 } else { n }, "")?;
        let u = if labelled == 1 { names.find(row.get(0)) } else { columns.get(found).copied() };
        let u = u.ok_or_else(|| {
            fault(
                row.line,
                format!("the matrix must be square, but row {} has no column", show(row.get(0))),
            )
        })?;
        if std::mem::replace(&mut seen[u as usize], true) {
            return Err(fault(row.line, format!("row {} stands twice", show(row.get(0)))));
        }
        for (field, &v) in
            row.fields[labelled..].iter().zip(&columns).filter(|(field, _)| !field.is_empty())
        {
            if let Some(weight) = numbers.parse_entry(field, row.line)? {
                edges.push((u, v));
                weights.push(weight);
            }
        }
        found += 1;
    }
    if found != n {
        return Err(table.fault_at_top(format!(
            "the matrix must be square, but has {} and {}",
            count(found, "row"),
            count(n, "column")
        )));
    }
    numbers.finish(table.separator == b';', job.notes)?;
    let triangular = edges.iter().all(|(u, v)| u <= v) || edges.iter().all(|(u, v)| u >= v);
    let draft = Draft {
        names,
        edges,
        weights: Some(weights),
        direction: Direction::AsListed,
        terminals: None,
    };
    if triangular && job.options.directed.is_none() && draft.edges.iter().any(|(u, v)| u != v) {
        job.notes.push("only one triangle of the matrix is filled, so the graph is directed (`directed=false` overrides)".into());
    }
    Ok(draft)
}

pub(crate) fn write(
    table: &mut TableWriter<impl io::Write>,
    graph: &Graph,
    names: &Names,
) -> io::Result<()> {
    table.text("");
    for v in graph.vertices() {
        table.vertex(names, v);
    }
    table.end_row()?;
    for u in graph.vertices() {
        table.vertex(names, u);
        for v in graph.vertices() {
            table.number(graph.weight(u, v).unwrap_or(0.0));
        }
        table.end_row()?;
    }
    Ok(())
}

//! Tables with one row for each pair of a vertex and a hyperedge that holds it.

use std::io;

use graph_core::Hypergraph;

use super::headings::{self, HYPEREDGE, VERTEX, WEIGHT};
use super::layout::{Headers, Table, is_numeric, note_comments};
use super::split::Row;
use super::write::TableWriter;
use crate::Names;
use crate::error::{Parsed, fault};
use crate::hyperdraft::HyperDraft;
use crate::numbers::{Weights, is_number};
use crate::reader::Job;
use crate::surprises::{note_lookalikes, note_surprises};
use crate::vocabulary::Vocabulary;

fn named_columns(row: &Row<'_>) -> Option<[usize; 2]> {
    headings::find_pair(row, VERTEX, HYPEREDGE).filter(|_| headings::edge_ends(row).is_none())
}

pub(super) fn lay_out<'a>(job: &mut Job<'a>) -> Parsed<Table<'a>> {
    let likely = |first: &Row<'_>, rest: &[Row<'_>]| {
        (0..first.fields.len())
            .any(|column| !is_number(first.get(column)) && is_numeric(rest, column))
    };
    Table::with_columns(job, Headers { sure: |row: &Row<'_>| named_columns(row).is_some(), likely })
}

/// Whether the header names a vertex column and a hyperedge column.
pub(crate) fn has_header(job: &Job<'_>) -> bool {
    let mut quiet = Job { text: job.text, options: job.options, notes: &mut Vec::new() };
    lay_out(&mut quiet).is_ok_and(|table| table.header.as_ref().and_then(named_columns).is_some())
}

/// The columns of the vertex and the hyperedge, and that of the weight.
pub(super) fn find_columns(
    table: &Table<'_>,
    job: &mut Job<'_>,
) -> Parsed<([usize; 2], Option<usize>)> {
    let options = job.options;
    let columns =
        table.stated_columns(job)?.or_else(|| table.header.as_ref().and_then(named_columns));
    let [vertex, hyperedge] = columns.unwrap_or_else(|| {
        let first = usize::from(table.header.as_ref().is_some_and(headings::has_index));
        job.notes.push(format!(
            "{} holds the vertices and {} the hyperedges (`columns` overrides)",
            table.describe(first),
            table.describe(first + 1)
        ));
        [first, first + 1]
    });
    let weight_column = match &options.weight_column {
        _ if options.unweighted => None,
        Some(given) => Some(table.column(given)?),
        None => table.header.as_ref().and_then(|header| headings::find(header, &WEIGHT[..3])),
    };
    if weight_column.is_none() && !options.unweighted && table.width() > vertex.max(hyperedge) + 1 {
        job.notes.push(
            "ignored the further columns (`weight_column` reads one as the hyperedge's weight)"
                .into(),
        );
    }
    Ok(([vertex, hyperedge], weight_column))
}

pub(crate) fn read(job: &mut Job<'_>) -> Parsed<HyperDraft> {
    let (table, options) = (lay_out(job)?, job.options);
    let ([vertex, hyperedge], weight_column) = find_columns(&table, job)?;
    let (mut vertex_names, mut hyperedge_names) =
        (Vocabulary::new(job.text), Vocabulary::new(job.text));
    let (mut vertices, mut hyperedges, mut given) = (Vec::new(), Vec::new(), Vec::new());
    let mut numbers = Weights::new(&options.clone().weight_range(options.hyperedge_range()));
    let mut rows = table.rows();
    while rows.advance()? {
        let row = &mut rows.row;
        table.check_width(row, vertex.max(hyperedge) + 1, "")?;
        if let Some(column) = weight_column {
            let weight = match options.missing_weight.filter(|_| row.get(column).is_empty()) {
                Some(missing) => numbers.check(missing, row.line)?,
                None => numbers.parse(row.get(column), row.line)?,
            };
            given.push((weight, row.line));
        }
        vertices.push(vertex_names.token(row.take(vertex), row.line)?);
        hyperedges.push(hyperedge_names.token(row.take(hyperedge), row.line)?);
    }
    if vertices.is_empty() {
        return Err(table.fault_at_top("the file has no incidences"));
    }
    note_comments(rows.comments, job.notes);
    numbers.finish(table.separator == b';', job.notes)?;
    let names = vertex_names.resolve(&mut vertices[..], options.text_ids, job.notes)?;
    note_surprises(&names, job.notes);
    let hyperedge_names =
        hyperedge_names.resolve(&mut hyperedges[..], options.text_ids, job.notes)?;
    note_lookalikes(&hyperedge_names, job.notes);
    let hyperedge_count = hyperedge_names.len();

    let mut weights = vec![None; hyperedge_count];
    for (&e, &(weight, line)) in hyperedges.iter().zip(&given) {
        if *weights[e as usize].get_or_insert(weight) != weight {
            return Err(fault(
                line,
                "this hyperedge has another weight on an earlier row; weights belong to hyperedges, and `unweighted=true` ignores them",
            ));
        }
    }
    let draft = HyperDraft::from_incidences(
        names,
        hyperedge_count,
        hyperedges.into_iter().zip(vertices).collect(),
    );
    Ok(HyperDraft { weights: weights.into_iter().collect(), ..draft })
}

pub(crate) fn write(
    table: &mut TableWriter<impl io::Write>,
    hypergraph: &Hypergraph,
    names: &Names,
) -> io::Result<()> {
    table.header(
        ["vertex", "hyperedge", "weight"]
            .into_iter()
            .take(2 + usize::from(hypergraph.is_weighted())),
    )?;
    for (e, (members, weight)) in hypergraph.hyperedges().enumerate() {
        for &v in members {
            table.vertex(names, v).integer(e as u64);
            if hypergraph.is_weighted() {
                table.number(weight);
            }
            table.end_row()?;
        }
    }
    Ok(())
}

//! Tables with one row for each pair of a vertex and a hyperedge that holds it.

use std::io;

use foldhash::HashSet;
use graph_core::Hypergraph;

use super::edge_plan::{self, WeightSource};
use super::headings::{self, HYPEREDGE, MEMBERS, VERTEX, WEIGHT};
use super::layout::{Headers, Table, is_numeric, note_comments};
use super::split::Row;
use crate::Names;
use crate::TableWriter;
use crate::error::{Parsed, fault};
use crate::hyperdraft::HyperDraft;
use crate::input::Input;
use crate::json;
use crate::kept::Kept;
use crate::numbers::{Weights, is_missing, is_number};
use crate::surprises::{note_lookalikes, note_surprises};
use crate::vocabulary::Vocabulary;

fn named_columns(row: &Row<'_>) -> Option<[usize; 2]> {
    headings::find_pair(row, VERTEX, HYPEREDGE).filter(|_| headings::edge_ends(row).is_none())
}

pub(super) fn lay_out<'a>(input: &mut Input<'a>) -> Parsed<Table<'a>> {
    let likely = |first: &Row<'_>, rest: &[Row<'_>]| {
        (0..first.fields.len())
            .any(|column| !is_number(first.get(column)) && is_numeric(rest, column))
    };
    let sure = |row: &Row<'_>| {
        named_columns(row).is_some()
            || row.fields.len() > 1
                && headings::find(row, MEMBERS).is_some()
                && !row.filled().any(is_number)
    };
    Table::with_columns(input, Headers { sure, likely })
}

/// The column whose cells list the members of their row's hyperedge, as in `P1,"Ana, Ben, Cy"`, and
/// the mark between them. Its heading says so, or else the lists vary in length and share members.
fn list_column(table: &Table<'_>) -> Option<(usize, char)> {
    let headed = table.header.as_ref().and_then(|header| headings::find(header, MEMBERS));
    let column = headed.or((table.width() == 2).then_some(1))?;
    let cells = || table.sample.iter().map(|row| row.get(column));
    let mark = [';', '|', ','].into_iter().find(|&mark| cells().any(|cell| cell.contains(mark)))?;
    let ids: HashSet<_> =
        table.sample.iter().map(|row| row.get(usize::from(column == 0))).collect();
    let (mut members, mut sizes) = (HashSet::default(), HashSet::default());
    for cell in cells().collect::<HashSet<_>>() {
        sizes.insert(cell.split(mark).count());
        members.extend(cell.split(mark).map(|member| (member.trim(), cell)));
    }
    let distinct: HashSet<_> = members.iter().map(|member| member.0).collect();
    let is_shown =
        sizes.len() > 1 && sizes.iter().any(|&size| size > 2) && distinct.len() < members.len();
    // Where the rows' own names are among the members, the lists are their neighbours.
    let has_one_list = ids.iter().all(|id| !id.contains(mark) && !distinct.contains(id))
        && table.header.as_ref().is_none_or(|header| headings::edge_ends(header).is_none());
    (ids.len() == table.sample.len() && (headed.is_some() || is_shown && has_one_list))
        .then_some((column, mark))
}

/// Whether a column lists the members of each row's hyperedge.
pub(crate) fn has_lists(input: &Input<'_>) -> bool {
    input.options.columns.is_none()
        && input.peek(|input| {
            lay_out(input).is_ok_and(|table| {
                table.sample.iter().all(|row| row.fields.len() <= table.width())
                    && list_column(&table).is_some()
            })
        })
}

/// Whether the header names a vertex column and a hyperedge column.
pub(crate) fn has_header(input: &Input<'_>) -> bool {
    input.peek(|input| {
        lay_out(input).is_ok_and(|table| table.header.as_ref().and_then(named_columns).is_some())
    })
}

/// The columns of the vertex and the hyperedge, and that of the weight.
pub(super) fn find_columns(
    table: &Table<'_>,
    input: &mut Input<'_>,
) -> Parsed<([usize; 2], Option<usize>)> {
    let options = input.options;
    let columns =
        table.stated_columns(input)?.or_else(|| table.header.as_ref().and_then(named_columns));
    let columns =
        columns.or_else(|| list_column(table).map(|(lists, _)| [lists, usize::from(lists == 0)]));
    let [vertex, hyperedge] = columns.unwrap_or_else(|| {
        let first = usize::from(table.header.as_ref().is_some_and(headings::has_index));
        input.notes.push(format!(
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
    let is_index = |column| column == 0 && table.header.as_ref().is_some_and(headings::has_index);
    let ignored = (0..table.width())
        .filter(|&column| ![vertex, hyperedge].contains(&column) && !is_index(column));
    if weight_column.is_none() && !options.unweighted {
        edge_plan::tell_ignored(table, &ignored.collect::<Vec<_>>(), &WeightSource::None, input);
    }
    Ok(([vertex, hyperedge], weight_column))
}

pub(crate) fn read(input: &mut Input<'_>) -> Parsed<HyperDraft> {
    let (table, options) = (lay_out(input)?, input.options);
    let ([vertex, hyperedge], weight_column) = find_columns(&table, input)?;
    let (mut vertex_names, mut hyperedge_names) =
        (Vocabulary::new(input.text), Vocabulary::new(input.text));
    let (mut vertices, mut hyperedges, mut given) = (Vec::new(), Vec::new(), Vec::new());
    let mut numbers = Weights::new(&options.clone().weight_range(options.hyperedge_range()));
    let mark = list_column(&table).filter(|lists| lists.0 == vertex).map(|lists| lists.1);
    if let Some(mark) = mark {
        input.notes.push(format!(
            "{} lists the members of each row's hyperedge, with {mark:?} between them",
            table.describe(vertex)
        ));
    }
    let mut rows = table.rows();
    while rows.advance()? {
        let row = &mut rows.row;
        table.check_width(row, vertex.max(hyperedge) + 1, "")?;
        let members = row.take(vertex);
        match mark {
            None => vertices.push(vertex_names.token(members, row.line)?),
            Some(mark) => {
                // As Python prints a list, or without brackets and quotes.
                let list = members.strip_prefix('[').and_then(|rest| rest.strip_suffix(']'));
                for name in list
                    .unwrap_or(&members)
                    .split(mark)
                    .map(str::trim)
                    .filter(|name| !name.is_empty())
                {
                    let name = if list.is_some() { name.trim_matches(['\'', '"']) } else { name };
                    vertices.push(vertex_names.token(name, row.line)?);
                }
            }
        }
        if let Some(column) = weight_column {
            let weight = match options.missing_weight.filter(|_| is_missing(row.get(column))) {
                Some(missing) => numbers.check(missing, row.line)?,
                None => numbers.parse(row.get(column), row.line)?,
            };
            given.resize(vertices.len(), (weight, row.line));
        }
        hyperedges.resize(vertices.len(), hyperedge_names.token(row.take(hyperedge), row.line)?);
    }
    if vertices.is_empty() {
        return Err(table.fault_at_top("the file has no incidences"));
    }
    note_comments(rows.comments, input.notes);
    numbers.finish(table.separator == b';', input.notes)?;
    let names = vertex_names.resolve(&mut vertices[..], options.text_ids, input.notes)?;
    note_surprises(&names, input.notes);
    let hyperedge_names =
        hyperedge_names.resolve(&mut hyperedges[..], options.text_ids, input.notes)?;
    note_lookalikes(&hyperedge_names, input.notes);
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
    Ok(HyperDraft {
        weights: weights.into_iter().collect(),
        ..draft.with_ids(hyperedge_names.iter())
    })
}

pub(crate) fn write(
    table: &mut TableWriter<impl io::Write>,
    hypergraph: &Hypergraph,
    names: &Names,
    kept: &Kept,
) -> io::Result<()> {
    table.header(
        ["vertex", "hyperedge", "weight"]
            .into_iter()
            .take(2 + usize::from(hypergraph.is_weighted())),
    )?;
    // In HIF, 2 and "2" are two hyperedges.
    let mut ids = HashSet::default();
    let has_ids = kept.has_named_hyperedges()
        && kept.hyperedge_ids.iter().all(|id| &**id != "\"\"" && ids.insert(json::unquoted(id)));
    for (e, (members, weight)) in hypergraph.hyperedges().enumerate() {
        let id = kept
            .order
            .get(e)
            .filter(|_| has_ids)
            .map(|&listed| json::unquoted(&kept.hyperedge_ids[listed as usize]));
        for &v in members {
            match &id {
                Some(id) => table.vertex(names, v).text(id),
                None => table.vertex(names, v).integer(e as u64),
            };
            if hypergraph.is_weighted() {
                table.number(weight);
            }
            table.end_row()?;
        }
    }
    Ok(())
}

//! Rows that have a vertex and then its neighbours: adjacency lists, and Cytoscape's SIF, which
//! has the kind of the edges between the two.

use std::io::{self, Write};

use foldhash::HashSet;
use graph_core::Graph;

use super::doubts::{INTERACTIONS, check_brackets};
use super::layout::{Table, note_comments};
use super::split::{Row, is_dictionary};
use crate::cell::Cell;
use crate::draft::Draft;
use crate::error::{Parsed, fault, show};
use crate::input::Input;
use crate::lines::trimmed;
use crate::numbers::is_fraction;
use crate::surprises::note_surprises;
use crate::vocabulary::Vocabulary;
use crate::{Format, Names, TableWriter, foreign};

/// The format, if the rows show it: by NetworkX's comments, by a colon after each vertex, or by
/// Cytoscape's words for interactions.
pub(crate) fn format(input: &Input<'_>) -> Option<Format> {
    if input.options.columns.is_some() {
        return None;
    }
    input.peek(|input| {
        let table = Table::with_lists(input, |_, _| false);
        let rows = &table.sample;
        let is_interaction =
            |row: &Row<'_>| row.fields.len() > 2 && INTERACTIONS.contains(&row.get(1));
        let has_weights = rows.iter().any(|row| row.filled().any(is_fraction));
        if is_of_networkx(input.text)
            || rows.len() > 1
                && rows.iter().all(|row| {
                    row.get(0).ends_with(':') && row.line.contains(": ") || row.line.ends_with(':')
                })
        {
            return Some(Format::AdjacencyList);
        }
        let is_ragged = rows.iter().any(|row| row.fields.len() != rows[0].fields.len());
        (is_ragged
            && !has_weights
            && rows.iter().all(|row| row.fields.len() == 1 || is_interaction(row)))
        .then_some(Format::Sif)
    })
}

/// NetworkX starts with the command that wrote the file, and the time.
fn is_of_networkx(text: &str) -> bool {
    text.starts_with('#') && text.lines().nth(1).is_some_and(|second| second.starts_with("# GMT "))
}

pub(crate) fn read_list(input: &mut Input<'_>) -> Parsed<Draft> {
    let mut options = input.options.clone();
    options.comments = options.comments.or(is_of_networkx(input.text).then_some(true));
    let input = &mut Input { text: input.text, options: &options, notes: input.notes };
    let table = Table::with_lists(input, |_, _| false);
    if table.sample.iter().any(|row| is_dictionary(row.get(1)) || row.get(1).starts_with("{'")) {
        return Err(foreign::network("NetworkX's multiline adjacency list"));
    }
    let has_colons = table.sample.iter().all(|row| row.get(0).ends_with(':'));
    read(&table, 1, input, |row| {
        if has_colons && let Some(name) = row.get(0).strip_suffix(':') {
            row.fields[0] = name.to_owned().into();
            // In `1: 2, 3` blanks divide the fields, and commas trail them.
            row.fields
                .iter_mut()
                .filter(|name| name.ends_with(','))
                .for_each(|name| _ = name.to_mut().pop());
        }
        match row.filled().skip(1).find(|name| name.starts_with('[') || is_dictionary(name)) {
            Some(name) if !row.line.contains('"') => Err(fault(
                row.line,
                format!(
                    "{} has a bracket; write the rows without them, or quote the name",
                    show(name)
                ),
            )),
            _ => Ok(()),
        }
    })
}

pub(crate) fn read_sif(input: &mut Input<'_>) -> Parsed<Draft> {
    // With a tab anywhere, names may hold spaces.
    let mut options = input.options.clone();
    options.separator = options.separator.or(input.text.contains('\t').then_some('\t'));
    options.header = options.header.or(Some(false));
    let input = &mut Input { text: input.text, options: &options, notes: input.notes };
    let (table, mut relations) = (Table::with_lists(input, |_, _| false), HashSet::default());
    let draft = read(&table, 2, input, |row| {
        if row.fields.len() == 2 {
            let reason = "a row of SIF has a vertex alone, or also a relation and targets; `format=edges` reads pairs";
            return Err(fault(row.line, reason));
        }
        if row.fields.len() > 2 && !relations.contains(row.get(1)) {
            relations.insert(row.get(1).to_owned());
        }
        Ok(())
    })?;
    let has_weights =
        table.sample.iter().any(|row| is_fraction(row.get(row.fields.len().saturating_sub(1))))
            && !table.sample.iter().any(|row| is_fraction(row.get(0)));
    let vertices = relations.iter().filter(|relation| draft.names.find(relation).is_some()).count();
    if options.format.is_none()
        && (has_weights || relations.len() > 2 && 2 * vertices > relations.len())
    {
        let reason = "these rows seem to have weights, or vertices for relations; say what they are with `format=sif`, or with `format=edges` and `columns`";
        return Err(table.fault_at_top(reason));
    }
    if relations.len() > 1 {
        input.notes.push(format!("{} relations were merged into one graph", relations.len()));
    }
    Ok(draft)
}

/// Joins each row's first field to those from the column `first` on, once `prepare` has seen it.
fn read<'a>(
    table: &Table<'a>,
    first: usize,
    input: &mut Input<'_>,
    mut prepare: impl FnMut(&mut Row<'a>) -> Parsed<()>,
) -> Parsed<Draft> {
    let mut vocabulary = Vocabulary::new(table.text);
    // Each row's vertex and its neighbours, and where the row ends among them.
    let (mut vertices, mut ends, mut rows) = (Vec::new(), Vec::new(), table.rows());
    while rows.advance()? {
        let row = &mut rows.row;
        check_brackets(row)?;
        prepare(row)?;
        vertices.push(vocabulary.token(row.take(0), row.line)?);
        for name in row.fields.drain(..).skip(first).filter(|name| !name.is_empty()) {
            vertices.push(vocabulary.token(name, row.line)?);
        }
        ends.push(vertices.len());
    }
    if ends.is_empty() {
        return Err(table.fault_at_top("the file has no vertices"));
    }
    note_comments(rows.comments, input.notes);
    let names = vocabulary.resolve(&mut vertices[..], input.options.text_ids, input.notes)?;
    note_surprises(&names, input.notes);
    let (mut edges, mut start) = (Vec::new(), 0);
    for end in ends {
        edges.extend(vertices[start + 1..end].iter().map(|&v| (vertices[start], v)));
        start = end;
    }
    Ok(Draft { names, edges, ..Draft::default() })
}

pub(crate) fn write_list(
    table: &mut TableWriter<impl Write>,
    graph: &Graph,
    names: &Names,
) -> io::Result<()> {
    let is_plain = |name: &str| !name.contains([' ', ',', ';', '|', ':', '(', '[']);
    for u in graph.vertices() {
        let later = graph.neighbors(u).iter().filter(|&&v| graph.is_directed() || v >= u);
        for &v in [&u].into_iter().chain(later) {
            // Rows of any length leave little to tell the separator by.
            let name = names.name(v);
            table.cell(if is_plain(&name) { Cell::Text(&name) } else { Cell::Quoted(&name) });
        }
        table.end_row()?;
    }
    Ok(())
}

pub(crate) fn write_sif(out: &mut dyn Write, graph: &Graph, names: &Names) -> io::Result<()> {
    let is_unfit = |name: &str| {
        name.contains(['\t', '\n', '\r'])
            || name.starts_with(['"', '#', '%', '{'])
            || trimmed(name) != name
    };
    if let Some(name) = names.texts().iter().find(|name| is_unfit(name)) {
        let reason = format!("sif has no quotes, so it cannot hold the name {}", show(name));
        return Err(io::Error::new(io::ErrorKind::InvalidInput, reason));
    }
    let mut is_alone = vec![true; names.len()];
    for (u, v, _) in graph.edges() {
        (is_alone[u as usize], is_alone[v as usize]) = (false, false);
        writeln!(out, "{}\tinteracts\t{}", names.name(u), names.name(v))?;
    }
    // The tab says that names may hold spaces.
    let end = if graph.edge_count() == 0 { "\t" } else { "" };
    graph
        .vertices()
        .filter(|&v| is_alone[v as usize])
        .try_for_each(|v| writeln!(out, "{}{end}", names.name(v)))
}

//! Edge tables: reading, with what SNAP and KONECT declare in comments, and writing.

use std::io;

use graph_core::Graph;

use super::edge_plan::{self, Plan};
use super::layout::Table;
use super::split::{BLANKS, is_dictionary};
use super::write::TableWriter;
use super::{edge_rows, headings};
use crate::Names;
use crate::draft::{Direction, Draft};
use crate::error::{Parsed, fault, show};
use crate::numbers::plain_integer;
use crate::reader::Job;
use crate::surprises::note_surprises;

/// Whether the text can only be an edge table: it has a header for one, or networkx's attributes.
pub(crate) fn is_evident(job: &Job<'_>) -> bool {
    let mut quiet = Job { text: job.text, options: job.options, notes: &mut Vec::new() };
    edge_plan::lay_out(&mut quiet).is_ok_and(|table| {
        table.header.as_ref().is_some_and(|header| headings::edge_ends(header).is_some())
            || table.sample.first().is_some_and(|row| is_dictionary(row.get(2)))
    })
}

pub(crate) fn read(job: &mut Job<'_>) -> Parsed<Draft> {
    let table = edge_plan::lay_out(job)?;
    if table.sample.is_empty() {
        // Only a line that cannot be split, or may be a comment, makes this fail.
        table.rows().advance()?;
        return Err(table.fault_at_top("the file has no edges"));
    }
    let plan = Plan::new(&table, job)?;
    let mut draft = edge_rows::parse(&table, &plan, job)?;
    if table.header.is_none() && job.options.header.is_none() {
        check_first_row(&table, &draft, job)?;
    }
    note_surprises(&draft.names, job.notes);
    for comment in table.preamble().take(10) {
        let words: Vec<_> = comment.split_ascii_whitespace().take(3).collect();
        match words[..] {
            ["%", "asym", ..] => draft.direction = Direction::Directed,
            ["#", "Directed", "graph" | "graph:"] => draft.direction = Direction::AsListed,
            ["%", "bip", ..] => {
                separate_sides(&mut draft);
                job.notes.push("the graph is declared bipartite, with ids counted on each side, so names start with L or R".into());
                break;
            }
            _ => {}
        }
    }
    Ok(draft)
}

/// Refuses a first row that the rest of the file shows may be a header or a line of counts.
fn check_first_row(table: &Table<'_>, draft: &Draft, job: &mut Job<'_>) -> Parsed<()> {
    const SETTLE: &str = "say which with `header=true` or `header=false`";
    let (first, names) = (&table.sample[0], &draft.names);
    let Some((&(u, v), rest)) = draft.edges.split_first().filter(|(_, rest)| rest.len() >= 5)
    else {
        return Ok(());
    };
    if let (Some(n), Some(m)) = (plain_integer(first.get(0)), plain_integer(first.get(1))) {
        let largest = || rest.iter().map(|&(a, b)| a.max(b)).max().and_then(|v| names.integer(v));
        if m == rest.len() as u64
            && largest().is_some_and(|largest| largest == n || largest + 1 == n)
        {
            return Err(fault(
                first.line,
                format!(
                    "{} may be an edge, or may count the vertices and edges; {SETTLE}",
                    show(first.line)
                ),
            ));
        }
        return Ok(());
    }
    if draft.weights.is_some() || u == v {
        return Ok(());
    }
    let mut degrees = vec![0u8; names.len()];
    for end in draft.edges.iter().flat_map(|&(a, b)| [a, b]) {
        degrees[end as usize] = degrees[end as usize].saturating_add(1);
    }
    let is_alone = |&(a, b): &(u32, u32)| degrees[a as usize] == 1 && degrees[b as usize] == 1;
    if is_alone(&(u, v)) {
        let doubt =
            format!("{} may be a header, since neither name occurs again", show(first.line));
        if table.separator != BLANKS && !rest.iter().any(is_alone) {
            return Err(fault(first.line, format!("{doubt}, or may be an edge; {SETTLE}")));
        }
        job.notes.push(format!("{doubt}, but was read as an edge (`header=true` skips it)"));
    }
    Ok(())
}

/// Gives sources and targets names of their own, where both sides count from 1.
fn separate_sides(draft: &mut Draft) {
    let name = |side: char, v: u32| format!("{side}{}", draft.names.name(v));
    let mut used = vec![[false; 2]; draft.names.len()];
    for &(u, v) in &draft.edges {
        used[u as usize][0] = true;
        used[v as usize][1] = true;
    }
    let both = |v: usize| [name('L', v as u32), name('R', v as u32)];
    let names = Names::new((0..used.len()).flat_map(|v| {
        both(v).into_iter().zip(used[v]).filter_map(|(name, used)| used.then_some(name))
    }));
    let ids: Vec<_> = (0..used.len())
        .map(|v| both(v).map(|name| names.find(&name).unwrap_or_default()))
        .collect();
    for (u, v) in &mut draft.edges {
        (*u, *v) = (ids[*u as usize][0], ids[*v as usize][1]);
    }
    draft.names = names;
}

pub(crate) fn write(
    table: &mut TableWriter<impl io::Write>,
    graph: &Graph,
    names: &Names,
) -> io::Result<()> {
    let columns = [
        ("source", true),
        ("target", true),
        ("type", graph.is_directed()),
        ("weight", graph.is_weighted()),
    ];
    table.header(columns.iter().filter(|column| column.1).map(|column| column.0))?;
    for (u, v, weight) in graph.edges() {
        table.vertex(names, u).vertex(names, v);
        if graph.is_directed() {
            table.text("Directed");
        }
        if graph.is_weighted() {
            table.number(weight);
        }
        table.end_row()?;
    }
    Ok(())
}

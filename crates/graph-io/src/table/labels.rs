//! Tables that give vertices a label.

use foldhash::HashSet;

use super::grid;
use super::headings::{self, LABEL, VERTEX, WEIGHT};
use super::layout::{Headers, Table, is_numeric, note_comments};
use super::split::Row;
use crate::Names;
use crate::error::{Fault, Parsed, count, fault, show};
use crate::input::Input;
use crate::lines::content_lines;
use crate::numbers::is_number;
use crate::surprises::note_lookalikes;
use crate::vocabulary::Vocabulary;

/// Each vertex's class, the classes' names, and the labels of vertices that were passed over.
type Read = (Vec<Option<u32>>, Names, Names);

pub(crate) fn read(input: &mut Input<'_>, names: &Names) -> Parsed<Read> {
    if let Some(labels) = read_pajek(input, names)? {
        return Ok(labels);
    }
    if let Some(labels) = read_communities(input, names)? {
        return Ok(labels);
    }
    let wanted = if input.options.vertex_weights { WEIGHT } else { LABEL };
    let likely = |first: &Row<'_>, rest: &[Row<'_>]| {
        let last = first.fields.len().saturating_sub(1);
        let unlike_the_labels = !is_number(first.get(last))
            && (is_numeric(rest, last) || rest.iter().all(|row| row.get(last) != first.get(last)));
        match last {
            _ if first.get(0).is_empty() => true,
            0 => {
                unlike_the_labels
                    && (is_numeric(rest, 0) || headings::find(first, wanted).is_some())
            }
            _ => {
                names.find(first.get(0)).is_none() && !is_number(first.get(0)) && unlike_the_labels
            }
        }
    };
    let sure = |row: &Row<'_>| headings::find_pair(row, VERTEX, wanted).is_some();
    let table = Table::with_columns(input, Headers { sure, likely })?;
    if table.sample.is_empty() {
        return Err(table.fault_at_top("the file has no labels"));
    }
    let (vertex_column, label_column) = find_columns(&table, names, input, wanted)?;

    let mut classes = Vocabulary::new(input.text);
    let (mut labelled, mut tokens, mut ignored) = (Vec::new(), Vec::new(), Vec::new());
    let (mut found, mut strangers, mut first_stranger) = (0, 0, None);
    let mut rows = table.rows();
    while rows.advance()? {
        let row = &mut rows.row;
        // A row that ends in its separator has an empty label; one that has no separator is cut short.
        let needed = if row.open_ended { 1 } else { label_column + 1 };
        table.check_width(row, needed, "")?;
        let vertex = match vertex_column {
            Some(column) => names.find(row.get(column)),
            None => names.at_position(found),
        };
        found += 1;
        match vertex {
            None if vertex_column.is_some() && !input.options.ignore_unknown => {
                return Err(fault(row.line, stranger(row.get(vertex_column.unwrap_or(0)))));
            }
            None => {
                strangers += 1;
                ignored.extend(
                    Some(row.get(label_column).to_owned()).filter(|label| !label.is_empty()),
                );
                first_stranger.get_or_insert_with(|| show(row.get(vertex_column.unwrap_or(0))));
            }
            Some(_) if row.get(label_column).is_empty() => {}
            Some(v) => {
                tokens.push(classes.token(row.take(label_column), row.line)?);
                labelled.push((v, row.line));
            }
        }
    }
    if vertex_column.is_none() && (strangers > 0 || found != names.len()) {
        return Err(misfit(found, names));
    }
    if let Some(stranger) = first_stranger {
        if strangers == found {
            return Err(table.fault_at_top(format!(
                "none of the names here, such as {stranger}, is a vertex of the network"
            )));
        }
        input.notes.push(format!(
            "{} not in the network ignored, such as {stranger}",
            count(strangers, "labelled vertex")
        ));
    }
    note_comments(rows.comments, input.notes);

    let classes = classes.resolve(&mut tokens[..], input.options.text_ids, input.notes)?;
    note_lookalikes(&classes, input.notes);
    let mut labels = vec![None; names.len()];
    for (&(v, line), &class) in labelled.iter().zip(&tokens) {
        let earlier = *labels[v as usize].get_or_insert(class);
        if earlier != class {
            return Err(fault(
                line,
                format!(
                    "vertex {} already has the label {}",
                    show(&names.name(v)),
                    show(&classes.name(earlier))
                ),
            ));
        }
    }
    // Gephi's "Label" is a second name.
    let is_sure = input.options.columns.is_some()
        || input.options.vertex_weights
        || table.header.as_ref().is_some_and(|header| {
            headings::find(header, LABEL) == Some(label_column)
                && headings::key(header.get(label_column)) != "label"
        });
    let are_names = classes.integer_count() == 0 || classes == *names && table.width() > 2;
    if !is_sure
        && table.header.is_some()
        && are_names
        && classes.len() == names.len()
        && names.len() > 2
    {
        let reason = format!(
            "{} gives each vertex a label of its own, as names do; choose the vertex and label columns with `label_columns`",
            table.describe(label_column)
        );
        return Err(table.fault_at_top(reason));
    }
    Ok((labels, classes, Names::new(&ignored)))
}

/// Refuses so many `rows` of labels without vertices.
fn misfit(rows: usize, names: &Names) -> Fault {
    let why = match names.at_position(0) {
        Some(_) => format!("has {} for {}", count(rows, "row"), count(names.len(), "vertex")),
        None => {
            "the network's vertices have names or gaps in their numbers, and so no order".into()
        }
    };
    Fault::of_file(format!(
        "a file with one column labels numbered vertices in order, but {why}; put the vertex before each label"
    ))
}

/// The labels in a partition or a vector of Pajek's, if the file is one. It may also have the network.
fn read_pajek(input: &mut Input<'_>, names: &Names) -> Parsed<Option<Read>> {
    let opens = |line: &str, word: &str| {
        line.split_ascii_whitespace().next().is_some_and(|first| first.eq_ignore_ascii_case(word))
    };
    let wanted = if input.options.vertex_weights { "*vector" } else { "*partition" };
    let mut lines = content_lines(input.text);
    if !lines.clone().next().is_some_and(|first| {
        ["*vertices", "*network", "*partition", "*vector"].iter().any(|word| opens(first, word))
    }) {
        return Ok(None);
    }
    let mut sections = lines.clone().filter(|line| opens(line, wanted));
    if let Some(first) = sections.next() {
        lines.find(|line| opens(line, wanted));
        input
            .notes
            .extend(sections.next().map(|_| format!("of several, only {} was read", show(first))));
    }
    let rows =
        lines.skip_while(|line| line.starts_with('*')).take_while(|line| !line.starts_with('*'));
    let mut classes = Vocabulary::new(input.text);
    let label = |line| match is_number(line) {
        true => classes.token(line, line),
        false => Err(fault(
            line,
            format!("a partition of Pajek's has one number in each row, found {}", show(line)),
        )),
    };
    let mut tokens = rows.map(label).collect::<Parsed<Vec<_>>>()?;
    if tokens.len() != names.len() || names.at_position(0).is_none() {
        return Err(misfit(tokens.len(), names));
    }
    let classes = classes.resolve(&mut tokens[..], input.options.text_ids, input.notes)?;
    let mut labels = vec![None; names.len()];
    for (v, class) in (0..).map_while(|position| names.at_position(position)).zip(tokens) {
        labels[v as usize] = Some(class);
    }
    Ok(Some((labels, classes, Names::default())))
}

/// The labels in a file with a community's members in each row, as SNAP has them, if it is one.
fn read_communities(input: &mut Input<'_>, names: &Names) -> Parsed<Option<Read>> {
    let options = input.options;
    let quiet = &mut Input { text: input.text, options, notes: &mut Vec::new() };
    let table = Table::with_lists(quiet, |_, _| false);
    let members = || table.sample.iter().flat_map(Row::filled);
    let known = members().filter(|name| names.find(name).is_some()).count();
    // A table of labels with further columns has rows of one length, and repeats its labels.
    let is_ragged = table.sample.iter().any(|row| row.fields.len() != table.width());
    let are_distinct = members().collect::<HashSet<_>>().len() == members().count();
    let is_list = table.sample.iter().any(|row| row.fields.len() > 2)
        && 10 * known >= 9 * members().count()
        && (is_ragged || are_distinct);
    if !is_list || table.header.is_some() || options.columns.is_some() || options.vertex_weights {
        return Ok(None);
    }
    let (mut labels, mut rows, mut communities, mut strangers) =
        (vec![None; names.len()], table.rows(), 0, 0);
    while rows.advance()? {
        let row = &rows.row;
        for name in row.filled() {
            match names.find(name) {
                None if options.ignore_unknown => strangers += 1,
                None => return Err(fault(row.line, stranger(name))),
                Some(v) if *labels[v as usize].get_or_insert(communities) != communities => {
                    let reason = format!(
                        "each row was read as a community, but they overlap in {}; a vertex can have one label, and `label_columns` reads a table",
                        show(name)
                    );
                    return Err(fault(row.line, reason));
                }
                Some(_) => {}
            }
        }
        communities += 1;
    }
    input.notes.push("each row was read as the members of a community, numbered from 0".into());
    if strangers > 0 {
        input
            .notes
            .push(format!("{} not in the network ignored", count(strangers, "labelled vertex")));
    }
    // Rows of strangers give no class.
    let classes = Names::from_integers(labels.iter().flatten().map(|&row| row.into()).collect());
    labels
        .iter_mut()
        .for_each(|label| *label = label.and_then(|row| classes.find_integer(row.into())));
    Ok(Some((labels, classes, Names::default())))
}

fn stranger(name: &str) -> String {
    format!(
        "{} is not a vertex of the network; if it is only left out for having no edge, pass `ignore_unknown=true`",
        show(name)
    )
}

/// The vertex column, unless rows stand for the vertices in order, and the label column.
fn find_columns(
    table: &Table<'_>,
    names: &Names,
    input: &mut Input<'_>,
    wanted: &[&str],
) -> Parsed<(Option<usize>, usize)> {
    let header = table.header.as_ref();
    let named = header.and_then(|header| headings::find_pair(header, VERTEX, wanted));
    if let Some([vertex, label]) = table.stated_columns(input)?.or(named) {
        return Ok((Some(vertex), label));
    }
    let index = header.is_some_and(|header| header.get(0).is_empty());
    // Seurat and Scanpy have the cells as the rows' names, and their clusters among other columns.
    let has_vertices =
        |column| table.sample.iter().any(|row| names.find(row.get(column)).is_some());
    let only_counts = grid::count(table.sample.iter().map(|row| row.get(0)));
    if let Some(label) =
        header.and_then(|header| headings::find(header, wanted)).filter(|&label| label > 0)
        && has_vertices(0)
        && table.width() > 2
        && !(only_counts && table.width() == 3 && label == 2 && has_vertices(1))
        && (index || !only_counts)
    {
        input.notes.push(format!(
            "{} has the vertices and {} their labels (`label_columns` overrides)",
            table.describe(0),
            table.describe(label)
        ));
        return Ok((Some(0), label));
    }
    match table.width() {
        1 if table.sample.iter().all(|row| row.fields.len() == 1) => {
            input.notes.push("there is one column, so the rows label the vertices in the order of their numbers".into());
            Ok((None, 0))
        }
        1 | 2 => Ok((Some(0), 1)),
        3 if index => Ok((Some(1), 2)),
        _ if input.options.vertex_weights => Err(table.fault_at_top("it is not clear which columns hold the vertex and its weight; head them \"vertex\" and \"weight\"")),
        _ => Err(table.fault_at_top("it is not clear which columns hold the vertex and the label; name them with `label_columns`, or head them \"vertex\" and \"community\"")),
    }
}

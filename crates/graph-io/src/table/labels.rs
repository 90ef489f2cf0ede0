//! Tables that give vertices a label.

use super::headings::{self, LABEL, VERTEX, WEIGHT};
use super::layout::{Headers, Table, is_numeric, note_comments};
use super::split::Row;
use crate::Names;
use crate::error::{Fault, Parsed, count, fault, show};
use crate::numbers::is_number;
use crate::reader::Job;
use crate::surprises::note_lookalikes;
use crate::vocabulary::Vocabulary;

/// Each vertex's class, the classes' names, and the labels of vertices that were passed over.
pub(crate) fn read(job: &mut Job<'_>, names: &Names) -> Parsed<(Vec<Option<u32>>, Names, Names)> {
    let wanted = if job.options.vertex_weights { WEIGHT } else { LABEL };
    let likely = |first: &Row<'_>, rest: &[Row<'_>]| {
        let last = first.fields.len() - 1;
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
    let table = Table::with_columns(job, Headers { sure, likely })?;
    if table.sample.is_empty() {
        return Err(table.fault_at_top("the file has no labels"));
    }
    let (vertex_column, label_column) = find_columns(&table, job, wanted)?;

    let mut classes = Vocabulary::new(job.text);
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
            None => (found < names.len()).then_some(found as u32),
        };
        found += 1;
        match vertex {
            None if vertex_column.is_some() && !job.options.ignore_unknown => {
                let name = show(row.get(vertex_column.unwrap_or(0)));
                let reason = format!(
                    "{name} is not a vertex of the network; if it is only left out for having no edge, pass `ignore_unknown=true`"
                );
                return Err(fault(row.line, reason));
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
    if vertex_column.is_none() && !(names.is_range() && found == names.len()) {
        let reason = format!(
            "a file with one column needs one row for each of consecutively numbered vertices, but has {} for {}; put the vertex before each label",
            count(found, "row"),
            count(names.len(), "vertex")
        );
        return Err(Fault::of_file(reason));
    }
    if let Some(stranger) = first_stranger {
        if strangers == found {
            return Err(table.fault_at_top(format!(
                "none of the names here, such as {stranger}, is a vertex of the network"
            )));
        }
        job.notes.push(format!(
            "{} not in the network ignored, such as {stranger}",
            count(strangers, "labelled vertex")
        ));
    }
    note_comments(rows.comments, job.notes);

    let classes = classes.resolve(&mut tokens[..], job.options.text_ids, job.notes)?;
    note_lookalikes(&classes, job.notes);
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
    Ok((labels, classes, Names::new(&ignored)))
}

/// The vertex column, unless rows stand for the vertices in order, and the label column.
fn find_columns(
    table: &Table<'_>,
    job: &mut Job<'_>,
    wanted: &[&str],
) -> Parsed<(Option<usize>, usize)> {
    let header = table.header.as_ref();
    let named = header.and_then(|header| headings::find_pair(header, VERTEX, wanted));
    if let Some([vertex, label]) = table.stated_columns(job)?.or(named) {
        return Ok((Some(vertex), label));
    }
    let index = header.is_some_and(|header| header.get(0).is_empty());
    match table.width() {
        1 if table.sample.iter().all(|row| row.fields.len() == 1) => {
            job.notes.push("there is one column, so the rows label the vertices in ascending order".into());
            Ok((None, 0))
        }
        1 | 2 => Ok((Some(0), 1)),
        3 if index => Ok((Some(1), 2)),
        _ if job.options.vertex_weights => Err(table.fault_at_top("it is not clear which columns hold the vertex and its weight; head them \"vertex\" and \"weight\"")),
        _ => Err(table.fault_at_top("it is not clear which columns hold the vertex and the label; name them with `label_columns`, or head them \"vertex\" and \"community\"")),
    }
}

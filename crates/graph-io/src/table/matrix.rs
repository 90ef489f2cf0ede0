//! Matrices as tables: of one mode, whose rows and columns are the same vertices, or of two.

use std::borrow::Cow;
use std::io;

use graph_core::Graph;

use super::grid::{self, Grid};
use super::headings;
use super::layout::{Headers, Table};
use super::split::Row;
use crate::draft::{Direction, Draft};
use crate::error::{Parsed, count, fault, show};
use crate::input::Input;
use crate::numbers::{Weights, is_number};
use crate::vocabulary::Vocabulary;
use crate::{Names, TableWriter};

const TWO_MODES: &str = "; `format=two-mode` reads rows and columns as different things";

/// The name of a row or a column, and its line.
type Label<'a> = (Cow<'a, str>, &'a str);

/// A matrix whose entries are at the positions of their rows and columns.
struct Entries<'a> {
    draft: Draft,
    /// Empty where there are no names.
    row_labels: Vec<Label<'a>>,
    column_labels: Vec<Label<'a>>,
    rows: usize,
    columns: usize,
}

pub(crate) fn read(input: &mut Input<'_>, is_two_mode: bool) -> Parsed<Draft> {
    let text = input.text;
    let likely = |first: &Row<'_>, rest: &[Row<'_>]| Grid::of(first, rest, text, None).is_headed;
    let quiet = &mut Input { text, options: input.options, notes: &mut Vec::new() };
    let mut table = Table::with_columns(quiet, Headers { sure: |_: &Row<'_>| false, likely })?;
    let is_labelled = match (&table.header, &table.sample[..]) {
        (Some(header), rest) => Grid::of(header, rest, text, Some(true)).is_labelled,
        (None, [first, rest @ ..]) => Grid::of(first, rest, text, Some(false)).is_labelled,
        (None, []) => return Err(table.fault_at_top("the matrix has no rows")),
    };
    let widest = table.sample.iter().map(|row| row.fields.len()).max().unwrap_or(0);
    if let Some(header) =
        table.header.as_mut().filter(|header| is_labelled && header.fields.len() < widest)
    {
        header.fields.insert(0, "".into());
    }
    let skipped = usize::from(is_labelled);
    let is_one = |(i, row): (usize, &Row<'_>)| {
        row.get(i + skipped)
            .replacen(',', ".", 1)
            .parse()
            .is_ok_and(|cell: f64| (cell - 1.0).abs() < 1e-9)
    };
    let has_fractions = table
        .sample
        .iter()
        .flat_map(|row| row.fields.iter().skip(skipped))
        .any(|cell| is_number(cell) && cell.contains(['.', ',']));
    let diagonal = (!is_two_mode
        && has_fractions
        && table.sample.len() > 2
        && table.sample.iter().enumerate().all(is_one))
    .then_some(
        "the diagonal is all 1, as in a matrix of correlations, and gives each vertex a self-loop",
    );
    let entries = Entries::parse(&table, is_labelled, is_two_mode, input);
    let entries = entries.map_err(|fault| {
        fault.and(&diagonal.map(|note| format!("; also, {note}")).unwrap_or_default())
    })?;
    input.notes.extend(diagonal.map(String::from));
    if is_two_mode { entries.into_two_modes(input) } else { entries.into_one_mode(&table, input) }
}

impl<'a> Entries<'a> {
    fn parse(
        table: &Table<'a>,
        is_labelled: bool,
        is_two_mode: bool,
        input: &mut Input<'_>,
    ) -> Parsed<Self> {
        let (skipped, options) = (usize::from(is_labelled), input.options);
        let column_labels = table.header.iter().flat_map(|header| {
            header.fields.iter().skip(skipped).map(|name| (name.clone(), header.line))
        });
        let (column_labels, columns): (Vec<_>, _) =
            (column_labels.collect(), table.width().saturating_sub(skipped));
        let (mut edges, mut weights, mut row_labels) = (Vec::new(), Vec::new(), Vec::new());
        let (mut numbers, mut rows, mut found) = (Weights::new(options), table.rows(), 0);
        while rows.advance()? {
            let row = &mut rows.row;
            table.check_width(row, if is_labelled || row.open_ended { 1 } else { columns }, "")?;
            for (column, field) in
                row.fields.iter().skip(skipped).enumerate().filter(|(_, field)| !field.is_empty())
            {
                let is_diagonal = || !is_two_mode && column == found;
                let weight = match (field.as_bytes()[0].is_ascii_digit(), options.missing_weight) {
                    (true, _) => numbers.parse_entry(field, row.line)?,
                    (_, Some(missing)) if grid::is_blank(field) && !is_diagonal() => {
                        (missing != 0.0).then(|| numbers.check(missing, row.line)).transpose()?
                    }
                    _ if grid::is_blank(field) && is_diagonal() => None,
                    _ => match grid::truth(field) {
                        Some(truth) => (truth != 0.0).then_some(truth),
                        None => numbers.parse_entry(field, row.line)?,
                    },
                };
                if let Some(weight) = weight {
                    edges.push((found as u32, column as u32));
                    weights.push(weight);
                }
            }
            if is_labelled {
                row_labels.push((row.take(0), row.line));
            }
            found += 1;
        }
        numbers.finish(table.separator == b';', input.notes)?;
        let draft = Draft { edges, weights: Some(weights), ..Draft::default() };
        Ok(Self { draft, row_labels, column_labels, rows: found, columns })
    }

    /// The graph in which the rows and columns at each position are the vertices `rows` and `columns`.
    fn renumbered(mut self, names: Names, rows: &[u32], columns: &[u32]) -> Draft {
        for (u, v) in &mut self.draft.edges {
            (*u, *v) = (rows[*u as usize], columns[*v as usize]);
        }
        Draft { names, ..self.draft }
    }

    /// Refuses a last row or column that adds up the others.
    fn check_no_totals(&self) -> Parsed<()> {
        let entries = || self.draft.edges.iter().zip(self.draft.weights.iter().flatten());
        for (labels, of_columns) in [(&self.row_labels, false), (&self.column_labels, true)] {
            let Some((name, line)) = labels.last() else { continue };
            let signed = |(&(row, column), &weight): (&(u32, u32), &f64)| {
                if (if of_columns { column } else { row }) as usize + 1 == labels.len() {
                    -weight
                } else {
                    weight
                }
            };
            let adds_up = entries().map(signed).sum::<f64>().abs()
                <= 1e-9 * entries().map(|entry| entry.1.abs()).sum::<f64>();
            if adds_up
                && ["total", "totals", "grandtotal", "sum", "all"].contains(&&*headings::key(name))
            {
                return Err(fault(
                    line,
                    format!("{} adds up the others, and is no vertex; remove it", show(name)),
                ));
            }
        }
        Ok(())
    }

    fn into_two_modes(mut self, input: &mut Input<'_>) -> Parsed<Draft> {
        self.check_no_totals()?;
        for (labels, size) in
            [(&mut self.row_labels, self.rows), (&mut self.column_labels, self.columns)]
        {
            labels.extend((labels.len()..size).map(|position| (position.to_string().into(), "")));
        }
        let (names, vertices) = name(self.row_labels.iter().chain(&self.column_labels), input)?;
        let (rows, columns) = vertices.split_at(self.rows);
        check_distinct(rows, &self.row_labels, "row")?;
        check_distinct(columns, &self.column_labels, "column")?;
        let mut modes = vec![[false; 2]; names.len()];
        rows.iter().for_each(|&v| modes[v as usize][0] = true);
        columns.iter().for_each(|&v| modes[v as usize][1] = true);
        Ok(Draft { modes: Some(modes), ..self.renumbered(names, rows, columns) })
    }

    fn into_one_mode(self, table: &Table<'_>, input: &mut Input<'_>) -> Parsed<Draft> {
        self.check_no_totals()?;
        let (of_rows, of_columns) = (&self.row_labels, &self.column_labels);
        let (row_names, headings) =
            (of_rows.iter().map(|label| &*label.0), of_columns.iter().map(|label| &*label.0));
        let all: foldhash::HashSet<_> = headings.clone().collect();
        let are_same = !of_rows.is_empty() && row_names.clone().all(|name| all.contains(name));
        let by_rows = !are_same
            && !of_rows.is_empty()
            && (headings::are_made_up(headings.clone())
                || grid::count(headings.clone())
                || headings
                    .zip(row_names.clone())
                    .all(|(heading, name)| grid::is_mangled(heading, name)));
        let (labels, noun) = if by_rows { (of_rows, "row") } else { (of_columns, "column") };
        let (names, columns) = match labels.is_empty() {
            true => (Names::numbered(0, self.columns), (0..self.columns as u32).collect()),
            false => name(labels.iter(), input)?,
        };
        check_distinct(&columns, labels, noun)?;
        let find = |(name, line): &Label<'_>| {
            names.find(name).ok_or_else(|| {
                fault(
                    line,
                    format!(
                        "the matrix must be square, but row {} has no column{TWO_MODES}",
                        show(name)
                    ),
                )
            })
        };
        let rows = match of_rows.iter().map(find).collect::<Parsed<Vec<_>>>() {
            Ok(rows) if !rows.is_empty() => rows,
            Err(fault) if !grid::count(row_names) => return Err(fault),
            _ => columns.clone(),
        };
        check_distinct(&rows, of_rows, "row")?;
        if self.rows != self.columns {
            let (rows, columns) = (count(self.rows, "row"), count(self.columns, "column"));
            return Err(table.fault_at_top(format!(
                "the matrix must be square, but has {rows} and {columns}{TWO_MODES}"
            )));
        }
        let draft =
            Draft { direction: Direction::AsListed, ..self.renumbered(names, &rows, &columns) };
        let edges = &draft.edges;
        let triangular = edges.iter().all(|(u, v)| u <= v) || edges.iter().all(|(u, v)| u >= v);
        if triangular && input.options.directed.is_none() && edges.iter().any(|(u, v)| u != v) {
            input.notes.push("only one triangle of the matrix is filled, so the graph is directed (`directed=false` overrides)".into());
        }
        Ok(draft)
    }
}

/// The names among `labels`, and the vertex of each.
fn name<'l>(
    labels: impl Iterator<Item = &'l Label<'l>>,
    input: &mut Input<'_>,
) -> Parsed<(Names, Vec<u32>)> {
    let mut vocabulary = Vocabulary::new(input.text);
    let tokens = labels.map(|(name, line)| vocabulary.token(name, line));
    let mut vertices = tokens.collect::<Parsed<Vec<_>>>()?;
    Ok((vocabulary.resolve(&mut vertices[..], input.options.text_ids, input.notes)?, vertices))
}

fn check_distinct(vertices: &[u32], labels: &[Label<'_>], noun: &str) -> Parsed<()> {
    let mut seen = foldhash::HashSet::default();
    match vertices.iter().zip(labels).find(|(v, _)| !seen.insert(**v)) {
        Some((_, (name, line))) => Err(fault(line, format!("{noun} {} stands twice", show(name)))),
        None => Ok(()),
    }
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

//! Whether the first columns of a table are plausible as the ends of edges, where no heading says
//! that they are. All is judged by the first rows.

use foldhash::HashSet;

use super::grid;
use super::headings::{self, LABEL, RELATION, VERTEX};
use super::layout::Table;
use super::split::{Row, is_dictionary};
use crate::error::{Fault, Parsed, fault, show};
use crate::numbers::{is_fraction, is_number, is_timestamp, plain_integer};

/// The kinds of interaction that Cytoscape's manual lists.
pub(super) const INTERACTIONS: [&str; 9] =
    ["pp", "pd", "pr", "rc", "cr", "gl", "pm", "mp", "interacts"];

/// Whole numbers from here on are likelier ids or times than weights.
const LARGE_ID: u64 = 1000;

/// One column of the first rows.
struct Values<'t> {
    all: Vec<&'t str>,
    distinct: HashSet<&'t str>,
}

impl<'t> Values<'t> {
    fn of(table: &'t Table<'_>, column: usize) -> Self {
        let fields = table.sample.iter().map(|row| row.get(column));
        let all: Vec<_> =
            fields.filter(|field| !field.is_empty() && !is_dictionary(field)).collect();
        Self { distinct: all.iter().copied().collect(), all }
    }

    fn len(&self) -> usize {
        self.distinct.len()
    }

    fn each(&self, test: impl Fn(&str) -> bool) -> bool {
        !self.all.is_empty() && self.distinct.iter().all(|value| test(value))
    }

    /// Whether none is a number or a date.
    fn are_words(&self) -> bool {
        self.each(|value| !is_number(value) && !is_date(value))
    }

    fn are_whole(&self) -> bool {
        self.each(|value| value.bytes().all(|b| b.is_ascii_digit()))
    }

    /// Whether each stands twice or more, on average.
    fn are_few(&self) -> bool {
        self.are_words() && 2 * self.len() <= self.all.len()
    }

    /// The share of the distinct values that are among the `others`.
    fn share_in(&self, others: &[&Self]) -> f64 {
        let shared = self
            .distinct
            .iter()
            .filter(|value| others.iter().any(|other| other.distinct.contains(*value)));
        shared.count() as f64 / self.len().max(1) as f64
    }

    fn has_fractions(&self) -> bool {
        self.each(is_number)
            && 2 * self.distinct.iter().filter(|value| is_fraction(value)).count() > self.len()
    }

    /// The smallest value, if all are whole numbers, and else 0.
    fn least(&self) -> u64 {
        self.distinct.iter().map(|value| value.parse().unwrap_or(0)).min().unwrap_or(0)
    }

    fn are_rising(&self) -> bool {
        let number = |value: &str| value.parse::<f64>().ok();
        let numbers =
            self.each(is_number) && self.all.iter().map(|value| number(value)).is_sorted();
        numbers || self.each(is_date)
    }
}

/// Whether a field starts as `2024-05-17` or `17/05/2024` does.
fn is_date(field: &str) -> bool {
    let mut parts =
        field.split(['-', '/', '.', ' ', 'T']).map(|part| part.parse::<u16>().map(|_| part.len()));
    matches!(
        [parts.next(), parts.next(), parts.next()],
        [Some(Ok(4)), Some(Ok(1 | 2)), Some(Ok(1 | 2))]
            | [Some(Ok(1 | 2)), Some(Ok(1 | 2)), Some(Ok(4))]
    )
}

/// The ends of the edges: the column `first` and the next, or the one after that in a table of
/// subject, relation and object.
pub(super) fn settle_ends(table: &Table<'_>, first: usize) -> Parsed<[usize; 2]> {
    let [a, b, c] = [0, 1, 2].map(|i| Values::of(table, first + i));
    let heading = |i: usize| table.header.as_ref().map_or("", |header| header.get(first + i));
    let refuse = |i: usize, what: &str| Err(implausible(table, first + i, what));
    if c.all.is_empty() || headings::is_weight_like(heading(2)) {
        return Ok([first, first + 1]);
    }
    if b.are_words() && b.share_in(&[&a, &c]) == 0.0 && c.all.len() == table.sample.len() {
        let is_relation = RELATION.contains(&&*headings::key(heading(1)))
            || b.each(|value| {
                INTERACTIONS.contains(&value) || value.bytes().all(|b| b"-<>=".contains(&b))
            });
        let recur = c.are_words() && c.share_in(&[&a]) > 0.0;
        if is_relation && (c.are_words() || c.are_whole())
            || recur && b.are_few() && table.header.is_none()
        {
            return Ok([first, first + 2]);
        }
        // Small whole numbers are weights, even if they happen to be ids too.
        let are_ids = a.are_whole()
            && c.are_whole()
            && table.header.is_none()
            && (a.least() >= LARGE_ID && c.least() >= LARGE_ID
                || b.len() <= 2 && c.share_in(&[&a]) >= 0.5 && a.share_in(&[&c]) >= 0.5);
        let is_like_a = are_ids || a.are_words() && c.are_words();
        if recur || is_like_a && c.len() > b.len() && 4 * b.len() <= 3 * b.all.len() {
            return refuse(
                1,
                "has a few repeated words, so it may be a relation and no end of the edges",
            );
        }
    }
    if let Some(i) = [&a, &b]
        .iter()
        .position(|end| end.has_fractions())
        .filter(|_| !(c.has_fractions() || a.has_fractions() && b.has_fractions()))
    {
        return refuse(i, "has fractions, so it may be the weight and no end of the edges");
    }
    let c_is_like_b = match c.are_words() {
        true => c.share_in(&[&b]) > 0.0,
        false => {
            c.are_whole()
                && c.share_in(&[&b]) >= 0.5
                && 2 * c.len() >= b.len()
                && b.len() > 2
                && b.all.iter().zip(&c.all).all(|(b, c)| b != c)
        }
    };
    let a_is_apart = a.share_in(&[&b, &c]) <= 0.25;
    // A few sorted ids rise too.
    let is_long =
        c.are_words() || a.len() >= 5 && (a.least().max(b.least()) >= LARGE_ID || b.len() >= 8);
    let are_times = a.are_rising() && c_is_like_b && is_long
        || a.each(is_timestamp) && !b.all.iter().any(|value| is_timestamp(value))
        || a.each(is_date) && c.are_words();
    if headings::is_time(heading(0)) || a_is_apart && a.len() > 1 && are_times {
        return refuse(0, "seems to have times, so it may be no end of the edges");
    }
    if c_is_like_b
        && grid::count(a.all.iter().copied())
        && a.len() >= 12
        && 2 * a.len() >= 3 * b.len().max(c.len())
    {
        return refuse(0, "may be the source or may only number the rows");
    }
    if a_is_apart && c_is_like_b && (c.are_words() || a.are_few()) {
        return refuse(2, "has the same names as the one before it, and would be dropped");
    }
    if table.header.is_none()
        && (c.are_words() && c.share_in(&[&a, &b]) >= 0.25 || lists_neighbours(table, &a))
    {
        let reason = "column 3 has names of vertices too, and would be dropped; say what the rows are with `format=adjlist` or `format=hyperedges`, or name the source and target with `columns`";
        return Err(table.fault_at_top(reason));
    }
    Ok([first, first + 1])
}

/// Whether each vertex has one row of four different numbers, as in a list of three nearest neighbours.
fn lists_neighbours(table: &Table<'_>, vertices: &Values<'_>) -> bool {
    let are_different = |row: &Row<'_>| row.filled().collect::<HashSet<_>>().len() == 4;
    table.sample.len() >= 5
        && grid::count(vertices.all.iter().copied())
        && (1..4).all(|column| may_be_ids(table, column))
        && table.sample.iter().all(are_different)
}

fn implausible(table: &Table<'_>, column: usize, what: &str) -> Fault {
    let column = table.describe(column);
    table.fault_at_top(format!(
        "{column} {what}; name the source and target with `columns`, or the format with `format`"
    ))
}

/// Refuses `ends` that seem to be two columns of a matrix: they have only marks such as 0 and 1, or
/// numbers under headings that name no vertices, after a column of names.
pub(super) fn check_not_cells(table: &Table<'_>, ends: [usize; 2]) -> Parsed<()> {
    let [first, a, b] = [0, ends[0], ends[1]].map(|column| Values::of(table, column));
    let is_mark = |value: &str| matches!(grid::cell(value), Some(0.0 | 1.0));
    let are_marks =
        table.width() > 2 && table.sample.len() > 3 && a.each(is_mark) && b.each(is_mark);
    let follow_names = table.header.as_ref().is_some_and(|header| {
        ends[0] == 1
            && !headings::has_index(header)
            && headings::twins(header).is_some_and(|twins| !headings::names_vertices(&twins.1))
    });
    let are_counts = follow_names
        && first.are_words()
        && first.len() == table.sample.len()
        && a.each(is_number)
        && b.each(is_number);
    match are_marks || are_counts {
        true => Err(implausible(
            table,
            ends[0],
            "and the next seem to be cells of a matrix, which `format=two-mode` reads if only its first column has names",
        )),
        false => Ok(()),
    }
}

/// Whether the cells of the second end list several vertices each, as in `A,B;C`.
pub(super) fn has_lists(table: &Table<'_>, ends: [usize; 2]) -> bool {
    let [sources, targets] = ends.map(|column| Values::of(table, column));
    let is_vertex =
        |name: &&str| sources.distinct.contains(name) || targets.distinct.contains(name);
    let is_list =
        |cell: &&str| cell.split([';', ',', '|']).map(str::trim).filter(is_vertex).count() > 1;
    targets.distinct.iter().any(is_list)
}

/// Whether the first rows seem to give each vertex a label, and no edges.
pub(super) fn may_be_labels(table: &Table<'_>, ends: [usize; 2]) -> bool {
    let [vertices, labels] = ends.map(|column| Values::of(table, column));
    let says_so = table.header.as_ref().is_some_and(|header| {
        let pair = headings::find_pair(header, VERTEX, LABEL);
        pair.is_some_and(|[_, label]| headings::key(header.get(label)) != "group")
            || header.get(0).is_empty() && table.width() == 2
    });
    let looks_so = table.width() == ends[1] + 1
        && (labels.are_words() || vertices.are_words())
        && (2..=vertices.len() / 2).contains(&labels.len())
        && vertices.len() >= 6
        && labels.share_in(&[&vertices]) == 0.0;
    vertices.len() == table.sample.len() && (says_so || looks_so)
}

/// Refuses a row that is a tuple or a list as Python prints it, whose names would keep the brackets.
pub(super) fn check_brackets(row: &Row<'_>) -> Parsed<()> {
    let is_torn = |field: &str| {
        field.matches(['(', '[', '{']).count() != field.matches([')', ']', '}']).count()
    };
    let opens = row.line.trim_ascii_start().starts_with(['(', '[', '{']) && is_torn(row.get(0));
    if opens
        && row
            .filled()
            .skip(1)
            .any(|field| field.trim_end_matches(',').ends_with([')', ']', '}']) && is_torn(field))
    {
        let reason = format!(
            "{} has a bracket; write the rows without them, or quote the name",
            show(row.get(0))
        );
        return Err(fault(row.line, reason));
    }
    Ok(())
}

/// Whether a column holds whole numbers that may be ids, and no times.
pub(super) fn may_be_ids(table: &Table<'_>, column: usize) -> bool {
    Values::of(table, column).each(|value| plain_integer(value).is_some() && !is_timestamp(value))
}

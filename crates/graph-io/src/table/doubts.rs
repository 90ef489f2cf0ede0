//! Whether the first columns of a table are plausible as the ends of edges, where no heading says
//! that they are. All is judged by the first rows.

use foldhash::HashSet;

use super::headings::{self, LABEL, RELATION, VERTEX};
use super::layout::Table;
use super::split::{Row, is_dictionary};
use crate::error::{Parsed, fault, show};
use crate::numbers::{is_number, is_timestamp, plain_integer};

/// The kinds of interaction that Cytoscape's manual lists.
pub(super) const INTERACTIONS: [&str; 9] =
    ["pp", "pd", "pr", "rc", "cr", "gl", "pm", "mp", "interacts"];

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
    let refuse = |i: usize, what: &str| {
        Err(table.fault_at_top(format!(
            "{} {what}; name the source and target with `columns`, or the format with `format`",
            table.describe(first + i)
        )))
    };
    if c.all.is_empty() || headings::is_weight_like(heading(2)) {
        return Ok([first, first + 1]);
    }
    let is_relation = RELATION.contains(&&*headings::key(heading(1)))
        || b.each(|value| {
            INTERACTIONS.contains(&value) || value.bytes().all(|b| b"-<>=".contains(&b))
        });
    let b_is_apart = b.are_words() && b.share_in(&[&a, &c]) == 0.0;
    // Small whole numbers may be weights that happen to be ids too.
    let c_is_like_a = c.are_words() == a.are_words()
        && (c.are_words() || c.are_whole() && 2 * c.len() >= a.len());
    if b_is_apart && c.all.len() == table.sample.len() {
        let recur = c.are_words() && c.share_in(&[&a]) > 0.0;
        if is_relation && (c.are_words() || c.are_whole())
            || recur && b.are_few() && table.header.is_none()
        {
            return Ok([first, first + 2]);
        }
        if recur || c_is_like_a && c.len() > b.len() && 4 * b.len() <= 3 * b.all.len() {
            return refuse(
                1,
                "has a few repeated words, so it may be a relation and no end of the edges",
            );
        }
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
    let are_times = a.are_rising()
        && (c_is_like_b
            || a.each(is_timestamp) && !b.each(is_timestamp)
            || a.each(is_date) && c.are_words());
    if headings::is_time(heading(0)) || a_is_apart && a.len() > 1 && are_times {
        return refuse(0, "rises or is headed as times do, so it may be no end of the edges");
    }
    if a_is_apart && c_is_like_b && (c.are_words() || a.are_few()) {
        return refuse(2, "has the same names as the one before it, and would be dropped");
    }
    if table.header.is_none() && c.are_words() && c.share_in(&[&a, &b]) >= 0.25 {
        let reason = "column 3 has names of vertices too, and would be dropped; say what the rows are with `format=adjlist` or `format=hyperedges`, or name the source and target with `columns`";
        return Err(table.fault_at_top(reason));
    }
    Ok([first, first + 1])
}

/// Refuses a table that gives each vertex a label.
pub(super) fn check_not_labels(table: &Table<'_>, ends: [usize; 2]) -> Parsed<()> {
    let [vertices, labels] = ends.map(|column| Values::of(table, column));
    let headed =
        table.header.as_ref().and_then(|header| headings::find_pair(header, VERTEX, LABEL));
    let says_so = headed
        .zip(table.header.as_ref())
        .is_some_and(|([_, label], header)| headings::key(header.get(label)) != "group");
    let looks_so = table.width() == ends[1] + 1
        && labels.are_few()
        && labels.len() > 1
        && vertices.len() >= 6
        && labels.share_in(&[&vertices]) == 0.0;
    if vertices.len() == table.sample.len() && (says_so || looks_so && table.is_all_sample()) {
        let reason = "each row seems to give one vertex its label, so these may be no edges; if they are, say so with `format=edges`";
        return Err(table.fault_at_top(reason));
    }
    Ok(())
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

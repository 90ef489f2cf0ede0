//! What the columns of an edge table mean.

use super::headings::{self, WEIGHT};
use super::layout::{Headers, Table, is_numeric};
use super::split::{BLANKS, Row, is_dictionary};
use crate::error::{Parsed, count};
use crate::numbers::{is_number, plain_integer};
use crate::reader::Job;

#[derive(Debug, Clone, PartialEq)]
pub(super) enum WeightSource {
    None,
    Column(usize),
    /// A key of the dictionary in the third column.
    Attribute(String),
}

#[derive(Debug)]
pub(super) struct Plan {
    pub(super) ends: [usize; 2],
    pub(super) weight: WeightSource,
    /// The column that says `Directed` or `Undirected`, as Gephi writes it.
    pub(super) kind: Option<usize>,
}

pub(super) fn lay_out<'a>(job: &mut Job<'a>) -> Parsed<Table<'a>> {
    Table::with_columns(
        job,
        Headers {
            sure: |row: &Row<'_>| headings::edge_ends(row).is_some(),
            likely: is_likely_header,
        },
    )
}

fn is_likely_header(first: &Row<'_>, rest: &[Row<'_>]) -> bool {
    if rest.is_empty() || first.filled().any(is_dictionary) {
        return false;
    }
    let counts_from_zero = headings::is_counting(first.filled(), 0);
    if first.get(0).is_empty()
        && first.fields.len() > 2
        && (counts_from_zero || !first.filled().any(is_number))
    {
        return true;
    }
    if first.filled().any(is_number) {
        // pandas numbers the columns of a table that has no headings.
        return counts_from_zero
            && rest.iter().all(|row| !is_number(row.get(0)) && !is_number(row.get(1)));
    }
    let numbers_below = (is_numeric(rest, 0) && is_numeric(rest, 1))
        || (2..first.fields.len()).any(|column| is_numeric(rest, column));
    let row_names = rest.iter().all(|row| row.fields.len() == first.fields.len() + 1)
        && headings::is_counting(rest.iter().map(|row| row.get(0)), 1);
    let unlike_the_names = |(column, stem): (usize, String)| {
        rest.iter().all(|row| {
            !headings::continues(row.get(column), &stem)
                && !headings::continues(row.get(column + 1), &stem)
        })
    };
    numbers_below || row_names || headings::twins(first).is_some_and(unlike_the_names)
}

impl Plan {
    pub(super) fn new(table: &Table<'_>, job: &mut Job<'_>) -> Parsed<Self> {
        let ends = match table.stated_columns(job)? {
            Some(ends) => ends,
            None => find_ends(table, job)?,
        };
        let says_direction =
            |&column: &usize| table.sample.iter().all(|row| parse_kind(row.get(column)).is_some());
        let kind =
            table.header.as_ref().and_then(|header| headings::find(header, &["type", "direction"]));
        let kind = kind.filter(|column| !ends.contains(column)).filter(says_direction);
        let weight = find_weight(table, ends, job)?;

        let is_index =
            |column| column == 0 && table.header.as_ref().is_none_or(headings::has_index);
        let used = |column| {
            ends.contains(&column)
                || kind == Some(column)
                || weight == WeightSource::Column(column)
                || is_index(column)
        };
        let has_values = |column| {
            table
                .sample
                .iter()
                .any(|row| !row.get(column).is_empty() && !is_dictionary(row.get(column)))
        };
        let ignored: Vec<_> =
            (0..table.width()).filter(|&column| !used(column) && has_values(column)).collect();
        if !ignored.is_empty() && !job.options.unweighted {
            let listed: Vec<_> =
                ignored.iter().take(5).map(|&column| table.describe(column)).collect();
            let more = if ignored.len() > 5 {
                format!(" and {} more", ignored.len() - 5)
            } else {
                String::new()
            };
            let hint = if ignored.iter().any(|&column| table.is_numeric(column)) {
                " (`weight_column` reads one as the weight)"
            } else {
                ""
            };
            job.notes.push(format!("ignored {}{more}{hint}", listed.join(", ")));
        }
        Ok(Self { ends, weight, kind })
    }
}

/// Whether Gephi's word says that the edge is directed.
pub(super) fn parse_kind(word: &str) -> Option<bool> {
    [("directed", true), ("undirected", false), ("mutual", false)]
        .iter()
        .find(|(name, _)| name.eq_ignore_ascii_case(word))
        .map(|entry| entry.1)
}

fn find_ends(table: &Table<'_>, job: &mut Job<'_>) -> Parsed<[usize; 2]> {
    let width = table.width();
    let unclear = |why: String| {
        Err(table.fault_at_top(format!(
            "{why}; name the source and target with `columns`, or the format with `format`"
        )))
    };
    let Some(header) = &table.header else {
        let column = |c: usize| table.sample.iter().map(move |row| row.get(c));
        let counts_rows = table.sample.len() > 2
            && (headings::is_counting(column(0), 0) || headings::is_counting(column(0), 1));
        let names_follow = column(1)
            .chain(column(2))
            .all(|field| !field.is_empty() && !is_number(field) && !is_dictionary(field));
        if counts_rows && names_follow {
            job.notes.push("column 1 only numbers the rows, so columns 2 and 3 are the edges (`columns` overrides)".into());
            return Ok([1, 2]);
        }
        if counts_rows && width > 3 && table.separator != BLANKS {
            return unclear("column 1 may be the source or may only number the rows".into());
        }
        if width > 4 || is_bare_matrix(&table.sample) {
            return unclear(format!(
                "there are {} and no header: this may be an edge table, a matrix or a list of hyperedges",
                count(width, "column")
            ));
        }
        let text_third = width > 2
            && column(2).any(|field| !field.is_empty() && !is_dictionary(field))
            && !column(2).any(is_number);
        if text_third && table.separator == BLANKS && !table.is_numeric(0) {
            return unclear("there are more than two words and no weight: names with spaces need quotes or another separator".into());
        }
        return Ok([0, 1]);
    };
    if let Some(ends) = headings::edge_ends(header) {
        return Ok(ends);
    }
    let first = usize::from(headings::has_index(header));
    let ends = match headings::twins(header) {
        Some((column, _)) => [column, column + 1],
        None if width - first > 3
            || (width > 1
                && headings::find(header, WEIGHT).is_some_and(|column| column < first + 2)) =>
        {
            return unclear(
                "the header does not say which two columns are the source and the target".into(),
            );
        }
        None if width == 2
            && headings::find(header, &["source", "target"]).is_some()
            && headings::find(header, &["type"]).is_some() =>
        {
            return unclear("the header lacks a source or a target column".into());
        }
        None => [first, first + 1],
    };
    if width - first > 2 {
        job.notes.push(format!(
            "{} and {} are the edges (`columns` overrides)",
            table.describe(ends[0]),
            table.describe(ends[1])
        ));
    }
    Ok(ends)
}

/// Whether the rows are a small symmetric matrix with a zero diagonal.
fn is_bare_matrix(rows: &[Row<'_>]) -> bool {
    let n = rows.len();
    let is_zero = |field: &str| field.parse() == Ok(0.0);
    n > 2
        && (0..n).all(|i| {
            rows[i].fields.len() == n
                && is_zero(rows[i].get(i))
                && (0..i).all(|j| rows[i].get(j) == rows[j].get(i))
        })
}

fn find_weight(table: &Table<'_>, ends: [usize; 2], job: &mut Job<'_>) -> Parsed<WeightSource> {
    let options = job.options;
    if options.unweighted {
        return Ok(WeightSource::None);
    }
    if table.sample.first().is_some_and(|row| is_dictionary(row.get(2))) {
        let has = |key: &str| table.sample.iter().any(|row| attribute(row.get(2), key).is_some());
        let key = options
            .weight_column
            .as_deref()
            .or(["weight", "capacity"].into_iter().find(|key| has(key)));
        if let Some(given) = options.weight_column.as_deref().filter(|key| !has(key)) {
            return Err(table.fault_at_top(format!("the edges have no attribute {given:?}")));
        }
        if key.is_none() && table.sample.iter().any(|row| row.get(2) != "{}") {
            job.notes.push(
                "ignored the edges' attributes (`weight_column` reads one as the weight)".into(),
            );
        }
        return Ok(WeightSource::Attribute(key.unwrap_or("weight").into()));
    }
    if let Some(given) = &options.weight_column {
        let column = table.column(given)?;
        if ends.contains(&column) {
            return Err(table.fault_at_top(format!(
                "{} cannot be both an end of the edge and its weight",
                table.describe(column)
            )));
        }
        return Ok(WeightSource::Column(column));
    }
    let values = |column: usize| {
        table.sample.iter().map(move |row| row.get(column)).filter(|field| !field.is_empty())
    };
    let unnamed =
        table.header.as_ref().is_none_or(|header| headings::is_counting(header.filled(), 0));
    let column = match &table.header {
        Some(header) if !unnamed => headings::find(header, WEIGHT)
            .filter(|&column| !ends.contains(&column) && values(column).next().is_some()),
        _ => Some(ends[0].max(ends[1]) + 1).filter(|&column| values(column).any(is_number)),
    };
    let Some(column) = column else { return Ok(WeightSource::None) };
    if unnamed && values(column).all(is_timestamp) {
        job.notes.push(format!("{} looks like a time, not a weight", table.describe(column)));
        return Ok(WeightSource::None);
    }
    if table.header.as_ref().is_none_or(|header| headings::key(header.get(column)) != "weight") {
        job.notes.push(format!(
            "{} was read as the weight (`unweighted=true` ignores it)",
            table.describe(column)
        ));
    }
    Ok(WeightSource::Column(column))
}

/// Whether a field could be a date as `yyyymmdd`, or a Unix time from 1980 to 2100 in seconds or
/// in thousandths of that unit. A round number such as 10^9 is a weight.
fn is_timestamp(field: &str) -> bool {
    let Some(value) = plain_integer(field.split_once('.').map_or(field, |(whole, _)| whole)) else {
        return false;
    };
    let is_date = (1900..2100).contains(&(value / 10_000))
        && (1..=12).contains(&(value / 100 % 100))
        && (1..=31).contains(&(value % 100));
    let is_time = |unit: u64| {
        (315_000_000..4_100_000_000).contains(&(value / unit))
            && !(value / unit).is_multiple_of(100_000_000)
    };
    is_date || [1, 1_000, 1_000_000, 1_000_000_000].into_iter().any(is_time)
}

/// The value of `key` in a Python dictionary such as `{'weight': np.float64(2.5), 'a': 1}`.
pub(super) fn attribute<'t>(dictionary: &'t str, key: &str) -> Option<&'t str> {
    let is_quote = |c| c == '\'' || c == '"';
    let value = dictionary.match_indices(key).find_map(|(at, _)| {
        let before = dictionary[..at].strip_suffix(is_quote)?.trim_ascii_end();
        let after = dictionary[at + key.len()..].strip_prefix(is_quote)?.strip_prefix(':')?;
        let outermost = before.matches('{').count() == before.matches('}').count() + 1;
        (outermost && before.ends_with(['{', ','])).then_some(after)
    })?;
    let value = value.split([',', '}']).next()?.trim_ascii();
    let unwrapped =
        value.strip_prefix("np.").and_then(|call| call.split_once('(')?.1.strip_suffix(')'));
    Some(unwrapped.unwrap_or(value).trim_matches(is_quote))
}

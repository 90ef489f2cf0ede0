//! What the columns of an edge table mean.

use super::doubts;
use super::headings::{self, WEIGHT};
use super::layout::{Headers, Table, is_numeric};
use super::split::{BLANKS, Row, is_dictionary};
use crate::error::{Parsed, count, listed};
use crate::input::Input;
use crate::numbers::{is_missing, is_number, is_timestamp};
use crate::warnings;

#[derive(Debug, Clone, PartialEq)]
pub(super) enum WeightSource {
    None,
    Column(usize),
    /// A key of the dictionary in the third column.
    Attribute(String),
}

#[derive(Debug, Clone)]
pub(super) struct Plan {
    pub(super) ends: [usize; 2],
    pub(super) weight: WeightSource,
    /// The column that says `Directed` or `Undirected`, as Gephi writes it.
    pub(super) kind: Option<usize>,
    /// The fewest fields that a row may have.
    pub(super) needed: usize,
    /// Whether a weight of 0 stands for no edge.
    pub(super) zero_is_absent: bool,
}

pub(super) fn lay_out<'a>(input: &mut Input<'a>) -> Parsed<Table<'a>> {
    Table::with_columns(
        input,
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
    if first.get(0).is_empty() && (counts_from_zero || !first.filled().any(is_number)) {
        return true;
    }
    if first.fields.len() > 2 && headings::are_made_up(first.filled()) && !counts_from_zero {
        let stem = headings::twins(first).map(|twins| twins.1).unwrap_or_default();
        return rest.iter().flat_map(Row::filled).all(|field| !headings::continues(field, &stem));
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
    // Words that name the columns of a knowledge graph stand nowhere below.
    let names_relation = first.fields.len() == 3
        && headings::find(first, headings::RELATION) == Some(1)
        && rest.iter().all(|row| row.get(1) != first.get(1));
    numbers_below
        || row_names
        || names_relation
        || [headings::LABEL, headings::HYPEREDGE]
            .iter()
            .any(|other| headings::find_pair(first, headings::VERTEX, other).is_some())
        || headings::twins(first).is_some_and(unlike_the_names)
}

impl Plan {
    pub(super) fn new(table: &Table<'_>, input: &mut Input<'_>) -> Parsed<Self> {
        let stated = table.stated_columns(input)?;
        let ends = match stated {
            Some(ends) => ends,
            None => find_ends(table, input)?,
        };
        if input.options.format.is_none() && doubts::has_lists(table, ends) {
            return Err(table.fault_at_top(format!(
                "{} lists several vertices in a cell; give each edge a row, or pass `format=edges` if these are names",
                table.describe(ends[1])
            )));
        }
        let says_direction =
            |&column: &usize| table.sample.iter().all(|row| parse_kind(row.get(column)).is_some());
        let kind = table
            .header
            .as_ref()
            .and_then(|header| headings::find(header, &["type", "direction", "typ", "tipo"]));
        let kind = kind.filter(|column| !ends.contains(column)).filter(says_direction);
        let weight = find_weight(table, ends, input)?;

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
        if !input.options.unweighted {
            tell_ignored(table, &ignored, &weight, input);
        }
        // Without headings, rows of several lengths are lists, unless what varies is plainly no id.
        let last = ends[0].max(ends[1]);
        let may_be_lists = stated.is_none()
            && is_unnamed(table)
            && table.declaration().is_none()
            && ignored.last().is_some_and(|&column| {
                column > last
                    && !input.options.unweighted
                    && (!table.is_numeric(column)
                        || (last + 1..=column).all(|column| doubts::may_be_ids(table, column)))
            });
        let needed = if may_be_lists { table.width() } else { last + 1 };
        let zero_is_absent = table.header.as_ref().is_some_and(headings::is_melted);
        Ok(Self { ends, weight, kind, needed, zero_is_absent })
    }
}

/// Whether the columns have no headings that say anything.
fn is_unnamed(table: &Table<'_>) -> bool {
    table.header.as_ref().is_none_or(|header| headings::are_made_up(header.filled()))
}

/// Tells of the `ignored` columns: with a warning, if they could be the weight.
pub(super) fn tell_ignored(
    table: &Table<'_>,
    ignored: &[usize],
    weight: &WeightSource,
    input: &mut Input<'_>,
) {
    let could_be_weight = |&column: &usize| {
        let heading = table.header.as_ref().map_or("", |header| header.get(column));
        let mut values = table
            .sample
            .iter()
            .map(|row| row.get(column))
            .filter(|field| !is_missing(field) && *field != "-");
        let are_measures =
            values.clone().all(is_number) && values.any(|field| !is_timestamp(field));
        let is_likely = match weight {
            WeightSource::None => headings::could_be_weight(heading),
            _ => headings::is_weight_like(heading),
        };
        are_measures && is_likely && input.options.weight_column.is_none()
    };
    let (numbers, others): (Vec<usize>, Vec<usize>) =
        ignored.iter().partition(|column| could_be_weight(column));
    let described = |columns: &[usize]| {
        columns.iter().map(|&column| table.describe(column)).collect::<Vec<_>>()
    };
    if !numbers.is_empty() {
        input.notes.push(warnings::ignored_weights(&described(&numbers)));
    }
    if !others.is_empty() {
        let has_numbers = others.iter().any(|&column| table.is_numeric(column));
        let hint = if has_numbers { " (`weight_column` reads one as the weight)" } else { "" };
        input.notes.push(format!("ignored {}{hint}", listed(&described(&others))));
    }
}

/// Whether Gephi's word, in one of its languages, says that the edge is directed.
pub(super) fn parse_kind(word: &str) -> Option<bool> {
    const DIRECTED: [&str; 7] =
        ["directed", "orienté", "gerichtet", "dirigido", "dirigida", "direcionado", "orientato"];
    let is_directed = |word: &str| {
        DIRECTED.iter().any(|known| {
            known.eq_ignore_ascii_case(word) || !word.is_ascii() && *known == word.to_lowercase()
        })
    };
    let negates = |prefix: &&str| {
        word.split_at_checked(prefix.len())
            .is_some_and(|(head, rest)| head.eq_ignore_ascii_case(prefix) && is_directed(rest))
    };
    let is_undirected = || {
        word.eq_ignore_ascii_case("mutual")
            || ["un", "non ", "non-", "no ", "não "].iter().any(negates)
    };
    if is_directed(word) { Some(true) } else { is_undirected().then_some(false) }
}

fn find_ends(table: &Table<'_>, input: &mut Input<'_>) -> Parsed<[usize; 2]> {
    let width = table.width();
    let unclear = |why: String| {
        Err(table.fault_at_top(format!(
            "{why}; name the source and target with `columns`, or the format with `format`"
        )))
    };
    if let Some(ends) = table.header.as_ref().and_then(headings::edge_ends) {
        return Ok(ends);
    }
    table.sample.iter().try_for_each(doubts::check_brackets)?;
    let column = |c: usize| table.sample.iter().map(move |row| row.get(c));
    let first = usize::from(table.header.as_ref().is_some_and(headings::has_index));
    let ends = match &table.header {
        None => {
            let counts_rows = table.sample.len() > 2
                && (headings::is_counting(column(0), 0) || headings::is_counting(column(0), 1));
            let names_follow = column(1)
                .chain(column(2))
                .all(|field| !field.is_empty() && !is_number(field) && !is_dictionary(field));
            if counts_rows && names_follow {
                input.notes.push("column 1 only numbers the rows, so columns 2 and 3 are the edges (`columns` overrides)".into());
                return Ok([1, 2]);
            }
            if counts_rows && width > 3 && table.separator != BLANKS {
                return unclear("column 1 may be the source or may only number the rows".into());
            }
            if width > 4 {
                return unclear(format!(
                    "there are {} and no header: this may be an edge table, a matrix or a list of hyperedges",
                    count(width, "column")
                ));
            }
            let ends = doubts::settle_ends(table, 0)?;
            let text_third = column(2).any(|field| !field.is_empty() && !is_dictionary(field))
                && !column(2).any(is_number);
            if ends == [0, 1]
                && width > 2
                && text_third
                && table.separator == BLANKS
                && !table.is_numeric(0)
            {
                return unclear("there are more than two words and no weight: names with spaces need quotes or another separator".into());
            }
            ends
        }
        Some(header) => match headings::twins(header) {
            _ if is_unnamed(table) && width - first <= 4 => doubts::settle_ends(table, first)?,
            Some(twins) if headings::is_series(header, &twins) || is_unnamed(table) => {
                return unclear("the headings number more than two columns alike".into());
            }
            Some((column, _)) => [column, column + 1],
            None if width - first > 3
                && headings::find(header, headings::RELATION) != Some(first + 1)
                || width > 1
                    && headings::find(header, WEIGHT).is_some_and(|column| column < first + 2) =>
            {
                return unclear(
                    "the header does not say which two columns are the source and the target"
                        .into(),
                );
            }
            None if width == 2
                && headings::find(header, &["source", "target"]).is_some()
                && headings::find(header, &["type"]).is_some() =>
            {
                return unclear("the header lacks a source or a target column".into());
            }
            None => doubts::settle_ends(table, first)?,
        },
    };
    if input.options.format.is_none() {
        doubts::check_not_cells(table, ends)?;
    }
    if width - first > 2 && (table.header.is_some() || ends != [0, 1]) {
        input.notes.push(format!(
            "{} and {} are the edges (`columns` overrides)",
            table.describe(ends[0]),
            table.describe(ends[1])
        ));
    }
    Ok(ends)
}

fn find_weight(table: &Table<'_>, ends: [usize; 2], input: &mut Input<'_>) -> Parsed<WeightSource> {
    let options = input.options;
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
            let has_number = |row: &Row<'_>| {
                row.get(2).split(':').skip(1).any(|value| {
                    value.trim_start_matches([' ', '-']).starts_with(|c: char| c.is_ascii_digit())
                        || value.starts_with(" np.")
                })
            };
            input.notes.push(match table.sample.iter().any(has_number) {
                true => warnings::ignored_weights(&["the edges' attributes".into()]),
                false => "ignored the edges' attributes".into(),
            });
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
    let unnamed = is_unnamed(table);
    let column = match &table.header {
        Some(header) if !unnamed => headings::weight(header, ends)
            .filter(|&column| !ends.contains(&column) && values(column).next().is_some())
            .filter(|&column| {
                headings::find(header, WEIGHT).is_some() || values(column).any(is_number)
            }),
        _ => Some(ends[0].max(ends[1]) + 1).filter(|&column| values(column).any(is_number)),
    };
    let Some(column) = column else { return Ok(WeightSource::None) };
    if unnamed && values(column).all(is_timestamp) {
        input.notes.push(format!("{} looks like a time, not a weight", table.describe(column)));
        return Ok(WeightSource::None);
    }
    if table.header.as_ref().is_none_or(|header| headings::key(header.get(column)) != "weight") {
        input.notes.push(format!(
            "{} was read as the weight (`unweighted=true` ignores it)",
            table.describe(column)
        ));
    }
    Ok(WeightSource::Column(column))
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

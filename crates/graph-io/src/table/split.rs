//! Splitting text into rows and fields.

use std::borrow::Cow;

use crate::cell::is_formula_like;
use crate::error::{Parsed, fault};
use crate::limits;
use crate::lines::{line_at, trimmed};

/// As a separator: any run of spaces and tabs.
pub(crate) const BLANKS: u8 = b' ';

#[derive(Debug, Clone, Default)]
pub(crate) struct Row<'a> {
    /// The row's first line in the file.
    pub(crate) line: &'a str,
    /// Unquoted and trimmed, without empty fields at the end.
    pub(crate) fields: Vec<Cow<'a, str>>,
    /// Whether a separator followed the last field.
    pub(crate) open_ended: bool,
}

impl<'a> Row<'a> {
    /// The field in `column`, which is empty if the row is shorter.
    pub(crate) fn get(&self, column: usize) -> &str {
        self.fields.get(column).map_or("", |field| field)
    }

    pub(crate) fn take(&mut self, column: usize) -> Cow<'a, str> {
        self.fields.get_mut(column).map(std::mem::take).unwrap_or_default()
    }

    /// The fields that are not empty.
    pub(crate) fn filled(&self) -> impl Iterator<Item = &str> + Clone {
        self.fields.iter().map(|field| &**field).filter(|field| !field.is_empty())
    }
}

/// How a line begins.
#[derive(Debug, Clone, Copy, PartialEq, Eq)]
pub(crate) enum Start {
    Data,
    /// With `# `, `%%` or the like.
    Comment,
    /// With `#` or `%` and no space: a comment, or a name such as a hashtag.
    Marked,
}

pub(crate) fn start_of(line: &str) -> Start {
    match line.trim_ascii_start().as_bytes() {
        [b'#' | b'%']
        | [b'#' | b'%', b' ' | b'\t' | b'#' | b'%', ..]
        | [b'/', b'/', b' ', ..]
        | [b'`', b'`', b'`', ..] => Start::Comment,
        [b'#' | b'%', ..] => Start::Marked,
        _ => Start::Data,
    }
}

/// Fills `row` from the text at `at`, and returns where the next row starts.
pub(crate) fn split<'a>(
    text: &'a str,
    mut at: usize,
    separator: u8,
    row: &mut Row<'a>,
) -> Parsed<usize> {
    let bytes = text.as_bytes();
    let is_separator = |b: u8| b == separator || (separator == BLANKS && b == b'\t');
    let is_padding = |b: u8| b == b' ' || (b == b'\t' && separator != b'\t');
    let skip_padding = |at: usize| at + bytes[at..].iter().take_while(|&&b| is_padding(b)).count();
    row.line = line_at(text, at);
    row.fields.clear();
    let mut line_end = at + row.line.len();
    let mut may_be_dictionary = true;
    loop {
        at = skip_padding(at);
        let rest = &text[at..line_end];
        if rest.starts_with('"') {
            let ends_field = |end: usize| {
                let next = if separator == BLANKS { end } else { skip_padding(end) };
                bytes.get(next).is_none_or(|&b| b == b'\n' || is_separator(b)).then_some(next)
            };
            let closed = |backslash| {
                quoted(text, at, backslash).and_then(|(field, end)| Some((field, ends_field(end)?)))
            };
            let Some((field, end)) = closed(false).or_else(|| closed(true)) else {
                return Err(fault(
                    rest,
                    "a field opens with a quote that is not closed at its end",
                ));
            };
            row.fields.push(if separator == b',' { unguarded(field) } else { field });
            at = end;
            if at > line_end {
                (line_end, may_be_dictionary) = (at + line_at(text, at).len(), true);
            }
        } else if row.fields.len() >= 2 && is_last_dictionary(rest, &mut may_be_dictionary) {
            row.fields.push(rest.trim_ascii_end().into());
            at = line_end;
        } else if separator == BLANKS
            && row.fields.len() >= 2
            && (rest == "#" || rest.starts_with("# "))
        {
            at = line_end;
        } else {
            let length = rest.bytes().position(is_separator).unwrap_or(rest.len());
            row.fields.push(trimmed(&rest[..length]).into());
            at += length;
        }
        if at == line_end {
            break;
        }
        if row.fields.len() >= limits::ROW_FIELDS {
            return Err(fault(
                row.line,
                format!("the row has more than the limit of {} fields", limits::ROW_FIELDS),
            ));
        }
        at += 1;
    }
    row.open_ended = false;
    while row.fields.pop_if(|field| field.is_empty()).is_some() {
        row.open_ended = separator != BLANKS;
    }
    Ok((line_end + 1).min(text.len()))
}

/// Whether a field is the attribute dictionary that networkx writes.
pub(crate) fn is_dictionary(field: &str) -> bool {
    match field.strip_prefix("{}") {
        Some(rest) => rest.trim_ascii_start().is_empty(),
        None => {
            opens_dictionary(field) && field.trim_ascii_end().ends_with('}') && field.contains(':')
        }
    }
}

/// Whether the `rest` of a line is a dictionary. If one field opens none, no later one does, and
/// `possible` saves each of them from reading the line again.
#[inline]
fn is_last_dictionary(rest: &str, possible: &mut bool) -> bool {
    (!opens_dictionary(rest) || std::mem::take(possible)) && is_dictionary(rest)
}

fn opens_dictionary(text: &str) -> bool {
    text.starts_with("{'") || text.starts_with("{\"")
}

/// The content of the quotes that open at `open`, and where they end. A quote within is doubled,
/// or else has a `backslash` before it, as R's `write.table` puts it.
fn quoted(text: &str, open: usize, backslash: bool) -> Option<(Cow<'_, str>, usize)> {
    let bytes = &text.as_bytes()[..text.len().min(open + 2 * limits::NAME_BYTES + 3)];
    let (mut at, mut escaped) = (open + 1, false);
    loop {
        at += memchr::memchr(b'"', &bytes[at..])?;
        match backslash {
            false if bytes.get(at + 1) == Some(&b'"') => at += 2,
            true if bytes[at - 1] == b'\\' => at += 1,
            _ => break,
        }
        escaped = true;
    }
    let content = &text[open + 1..at];
    let escape = if backslash { "\\\"" } else { "\"\"" };
    Some((if escaped { content.replace(escape, "\"").into() } else { content.into() }, at + 1))
}

/// Removes the apostrophe with which our CSV files keep a name from running as a formula.
fn unguarded(field: Cow<'_, str>) -> Cow<'_, str> {
    match field.strip_prefix('\'') {
        Some(rest) if is_formula_like(rest) => rest.to_owned().into(),
        _ => field,
    }
}

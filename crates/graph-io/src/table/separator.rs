//! Finding a table's separator from its first rows.

use std::cmp::Reverse;

use super::split::{BLANKS, Row, Start, split, start_of};
use crate::input::Input;
use crate::lines::line_at;
use crate::numbers::is_number;

/// In order of precedence: a comma may be decimal where semicolons are the separator.
const EXPLICIT: [u8; 4] = [b'\t', b';', b',', b'|'];
pub(super) const SAMPLE_ROWS: usize = 200;
const SAMPLE_BYTES: usize = 256 << 10;
/// How far down a header is looked for.
pub(super) const TITLE_ROWS: usize = 20;

/// A table's first rows under one separator, without blank lines and comments.
#[derive(Debug, Default)]
pub(super) struct Sample<'a> {
    pub(super) separator: u8,
    pub(super) rows: Vec<Row<'a>>,
    /// Lines that could not be split. They stand in `rows` as one field.
    broken: usize,
}

impl<'a> Sample<'a> {
    fn take(input: &Input<'a>, from: usize, separator: u8) -> Self {
        let mut sample =
            Self::take_rows(input.text, from, separator, input.options.comments == Some(false));
        if sample.rows.is_empty() && input.options.comments.is_none() {
            // Every line starts with a mark: they may be rows of hashtags.
            sample = Self::take_rows(input.text, from, separator, true);
            sample.rows.retain(|row| start_of(row.line) != Start::Comment);
        }
        sample
    }

    fn take_rows(text: &'a str, mut at: usize, separator: u8, keep_all: bool) -> Self {
        let mut sample = Self { separator, ..Self::default() };
        let mut bytes = 0;
        while at < text.len()
            && sample.rows.len() < SAMPLE_ROWS
            && (bytes < SAMPLE_BYTES || sample.rows.len() < 2)
        {
            let line = line_at(text, at);
            let mut next = at + line.len() + 1;
            if !line.is_empty() && (keep_all || start_of(line) == Start::Data) {
                let mut row = Row::default();
                match split(text, at, separator, &mut row) {
                    Ok(end) => next = end,
                    Err(_) => {
                        row.fields = vec![line.into()];
                        sample.broken += 1;
                    }
                }
                if !row.fields.is_empty() {
                    bytes += line.len();
                    sample.rows.push(row);
                }
            }
            at = next;
        }
        sample
    }

    /// The commonest number of fields, and how many rows have it. Of equals, the later row's wins.
    pub(super) fn usual_width(&self) -> (usize, usize) {
        let count = |width| self.rows.iter().filter(|row| row.fields.len() == width).count();
        let widths = self.rows.iter().map(|row| (row.fields.len(), count(row.fields.len())));
        widths.max_by_key(|&(_, count)| count).unwrap_or_default()
    }

    fn divided_rows(&self) -> usize {
        self.rows.iter().filter(|row| row.fields.len() > 1 || row.open_ended).count()
    }

    fn is_all_numbers(&self) -> bool {
        self.rows.iter().all(|row| row.filled().all(is_number))
    }
}

/// The separator that the options or Excel's `sep=` line give, and where the table starts.
fn stated(input: &Input<'_>) -> (Option<u8>, usize) {
    let first = line_at(input.text, 0);
    let hint = match first.trim_matches('"').as_bytes() {
        [b's' | b'S', b'e' | b'E', b'p' | b'P', b'=', separator] if *separator != b'"' => {
            Some(*separator)
        }
        _ => None,
    };
    let start = if hint.is_some() { (first.len() + 1).min(input.text.len()) } else { 0 };
    (input.options.separator.map(|c| c as u8).or(hint), start)
}

/// For a table with columns. `is_header` knows the headers that settle the question.
pub(super) fn sample_columns<'a>(
    input: &Input<'a>,
    is_header: impl Fn(&Row<'_>) -> bool,
) -> Sample<'a> {
    let (stated, start) = stated(input);
    if let Some(separator) = stated {
        return Sample::take(input, start, separator);
    }
    let blanks = Sample::take(input, start, BLANKS);
    if let Some(separator) = blanks.rows.first().and_then(|row| before_dictionary(row.line)) {
        return Sample::take(input, start, separator);
    }
    let mut explicit: Vec<_> =
        EXPLICIT.iter().map(|&separator| Sample::take(input, start, separator)).collect();
    if let Some(i) =
        explicit.iter().position(|sample| sample.rows.iter().take(TITLE_ROWS).any(&is_header))
    {
        return explicit.swap_remove(i);
    }
    if blanks.rows.first().is_some_and(&is_header) {
        return blanks;
    }
    explicit.retain(|sample| {
        2 * sample.divided_rows() > sample.rows.len()
            || (sample.divided_rows() > 0 && blanks.usual_width().0 < 2)
    });
    // A wrong separator misses the quotes around a name of many lines, and so finds more rows.
    let evenness = |sample: &Sample<'_>| {
        let (width, rows) = sample.usual_width();
        (width > 1).then_some((rows > 1 && rows == sample.rows.len(), rows))
    };
    let Some(best) = explicit.into_iter().rev().max_by_key(evenness) else { return blanks };
    let blanks_explain_it = match best.separator {
        // Tabs and spaces mixed between numbers.
        b'\t' => blanks.is_all_numbers() && blanks.usual_width().1 == blanks.rows.len(),
        // The only comma is a decimal one, in the third field.
        b',' => blanks.rows.iter().all(|row| {
            row.fields.len() == 3
                && is_number(row.get(2))
                && !row.get(0).contains(',')
                && !row.get(1).contains(',')
        }),
        _ => false,
    };
    if blanks_explain_it { blanks } else { best }
}

/// For rows of any length: the separator that divides most of the rows that anything divides.
pub(super) fn sample_lists<'a>(input: &Input<'a>) -> Sample<'a> {
    let (stated, start) = stated(input);
    let blanks = Sample::take(input, start, stated.unwrap_or(BLANKS));
    if stated.is_some() {
        return blanks;
    }
    let explicit = EXPLICIT.iter().rev().map(|&separator| Sample::take(input, start, separator));
    // A separator that cuts through a quoted name leaves fields with half a pair of quotes.
    let torn = |sample: &Sample<'_>| {
        let fields = sample.rows.iter().flat_map(Row::filled);
        fields.filter(|field| field.matches('"').count() % 2 == 1).count()
    };
    let best = explicit
        .max_by_key(|sample| (sample.divided_rows(), Reverse(torn(sample))))
        .unwrap_or_default();
    let mixed_blanks = best.separator == b'\t' && blanks.is_all_numbers();
    let divides =
        2 * best.divided_rows() >= blanks.divided_rows().max(1) && best.broken <= blanks.broken;
    if divides && !mixed_blanks { best } else { blanks }
}

/// The separator in a line that ends with the attribute dictionary that networkx writes.
fn before_dictionary(line: &str) -> Option<u8> {
    let line = line.trim_ascii_end();
    let open = line
        .match_indices('{')
        .map(|(i, _)| i)
        .take(8)
        .find(|&i| super::split::is_dictionary(&line[i..]))?;
    let before = &line.as_bytes()[..open];
    let explicit = before.iter().rev().find(|&&b| b != b' ').filter(|b| EXPLICIT.contains(b));
    explicit.or(before.last().filter(|&&b| b == BLANKS)).copied()
}

pub(super) fn describe(separator: u8) -> String {
    match separator {
        BLANKS => "spaces".into(),
        b'\t' => "tabs".into(),
        other => format!("{:?}", other as char),
    }
}

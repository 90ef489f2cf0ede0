//! A value in a table, and its text.

use std::io::Write;

use crate::lines::trimmed;
use crate::numbers::Shortest;

/// What workbooks and Parquet files hold, and what [`TableWriter`](crate::TableWriter) takes.
#[derive(Debug, Clone, Copy, PartialEq)]
pub(crate) enum Cell<'a> {
    Empty,
    Integer(u64),
    Number(f64),
    Text(&'a str),
    /// Text that gets quotes even where it needs none.
    Quoted(&'a str),
}

impl Cell<'_> {
    /// Appends the cell to a `row` of text, and then a comma if `csv` and else a tab.
    #[inline]
    pub(crate) fn write(self, csv: bool, row: &mut Vec<u8>) {
        match self {
            Self::Empty => {}
            Self::Integer(value) => row.extend(itoa::Buffer::new().format(value).bytes()),
            // A wide embedding is nearly all zeros.
            Self::Number(value) if value.to_bits() == 0 => row.push(b'0'),
            // Writing to a `Vec` cannot fail.
            Self::Number(value) => _ = write!(row, "{}", Shortest(value)),
            Self::Text(text) if !needs_quotes(text, csv) => row.extend_from_slice(text.as_bytes()),
            Self::Text(text) | Self::Quoted(text) => {
                let guard = if csv && needs_guard(text) { "'" } else { "" };
                let _ = write!(row, "\"{guard}{}\"", text.replace('"', "\"\""));
            }
        }
        row.push(if csv { b',' } else { b'\t' });
    }
}

fn needs_quotes(text: &str, csv: bool) -> bool {
    text.contains(['"', '\n', '\r', '\t'])
        || text.starts_with(['#', '%', '{', '`', '/'])
        || trimmed(text) != text
        || csv && (text.contains([',', ';']) || needs_guard(text))
}

/// A negative number is harmless, and stays as it is.
fn needs_guard(text: &str) -> bool {
    let is_negative_number = || {
        text.strip_prefix('-').is_some_and(|rest| {
            rest.starts_with(|c: char| c.is_ascii_digit()) && rest.parse::<f64>().is_ok()
        })
    };
    is_formula_like(text) && !is_negative_number()
}

/// Whether a spreadsheet would run the field, or would once its leading apostrophes are gone.
pub(crate) fn is_formula_like(field: &str) -> bool {
    field
        .trim_start_matches('\'')
        .trim_start_matches(' ')
        .starts_with(['=', '+', '-', '@', '\t', '\r', '\n'])
}

//! Writing tables in which names stay text.

use std::io::{self, Write};

use super::split::{is_formula_like, trimmed};
use crate::Names;
use crate::numbers::Shortest;

/// Writes a tab-separated or comma-separated table, a row at a time.
///
/// Text is quoted where it holds a separator, a quote, a line break or outer spaces, or could pass
/// for a comment. In CSV, text that a spreadsheet would run as a formula gets an apostrophe in
/// front, which this crate's readers take off again.
///
/// ```
/// let mut csv = Vec::new();
/// let mut table = graph_io::TableWriter::new(&mut csv, true);
/// table.header(["vertex", "score"])?;
/// table.text("=1+1").number(0.5).end_row()?;
/// assert_eq!(csv, b"vertex,score\n\"'=1+1\",0.5\n");
/// # Ok::<(), std::io::Error>(())
/// ```
#[derive(Debug)]
pub struct TableWriter<W> {
    out: W,
    csv: bool,
    row: Vec<u8>,
}

impl<W: Write> TableWriter<W> {
    /// A table with commas if `csv`, and with tabs otherwise. `out` should be buffered.
    pub fn new(out: W, csv: bool) -> Self {
        Self { out, csv, row: Vec::new() }
    }

    /// Writes a whole row of text.
    pub fn header<S: AsRef<str>>(
        &mut self,
        headings: impl IntoIterator<Item = S>,
    ) -> io::Result<()> {
        for heading in headings {
            self.text(heading.as_ref());
        }
        self.end_row()
    }

    /// Adds a field of text.
    pub fn text(&mut self, text: &str) -> &mut Self {
        let special =
            text.contains(['"', '\n', '\r', '\t']) || (self.csv && text.contains([',', ';']));
        if special
            || text.starts_with(['#', '%', '{', '`', '/'])
            || trimmed(text) != text
            || self.needs_guard(text)
        {
            return self.quoted(text);
        }
        self.raw(text)
    }

    /// Adds the name of vertex `v`.
    pub fn vertex(&mut self, names: &Names, v: u32) -> &mut Self {
        match names.integer(v) {
            Some(integer) => self.integer(integer),
            None => self.text(names.text(v)),
        }
    }

    /// Adds an integer.
    pub fn integer(&mut self, value: u64) -> &mut Self {
        self.raw(itoa::Buffer::new().format(value))
    }

    /// Adds a number, in the fewest digits that read back to the same value.
    #[inline]
    pub fn number(&mut self, value: f64) -> &mut Self {
        // A wide embedding is nearly all zeros.
        if value.to_bits() == 0 {
            return self.raw("0");
        }
        // Writing to a `Vec` cannot fail.
        let _ = write!(self.row, "{}", Shortest(value));
        self.raw("")
    }

    /// As [`number`](Self::number), for single precision.
    pub fn number_f32(&mut self, value: f32) -> &mut Self {
        let _ = write!(self.row, "{value}");
        self.raw("")
    }

    /// Writes out the row.
    pub fn end_row(&mut self) -> io::Result<()> {
        self.row.pop();
        self.row.push(b'\n');
        let written = self.out.write_all(&self.row);
        self.row.clear();
        written
    }

    pub(crate) fn quoted(&mut self, text: &str) -> &mut Self {
        let guard = if self.needs_guard(text) { "'" } else { "" };
        self.raw(&format!("\"{guard}{}\"", text.replace('"', "\"\"")))
    }

    /// A negative number is harmless, and stays as it is.
    fn needs_guard(&self, text: &str) -> bool {
        let is_negative_number = || {
            text.strip_prefix('-').is_some_and(|rest| {
                rest.starts_with(|c: char| c.is_ascii_digit()) && rest.parse::<f64>().is_ok()
            })
        };
        self.csv && is_formula_like(text) && !is_negative_number()
    }

    #[inline]
    fn raw(&mut self, field: &str) -> &mut Self {
        self.row.extend_from_slice(field.as_bytes());
        self.row.push(if self.csv { b',' } else { b'\t' });
        self
    }
}

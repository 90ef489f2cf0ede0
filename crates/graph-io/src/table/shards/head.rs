//! The first rows of a file, and the layout that all shards take from them.

use std::path::Path;

use encoding_rs::{Encoding, UTF_8};
use serde::{Deserialize, Serialize};

use crate::container::blocks::{Blocks, Storage, line_ends};
use crate::container::{Holder, Stop, decode, without_packing};
use crate::detect::detect;
use crate::error::{Fault, Parsed, fault};
use crate::input::{Input, Wanted};
use crate::numbers::is_number;
use crate::table::edge_plan::{self, Plan};
use crate::table::layout::{Declaration, Table};
use crate::table::split::Row;
use crate::table::{edges, headings};
use crate::{Error, Format, Reader, format};

/// More than it takes to decide what a table's columns mean.
const HEAD_BYTES: usize = 512 << 10;

/// The start of a file.
#[derive(Debug, Clone, Serialize, Deserialize)]
pub struct Head {
    pub(super) name: String,
    text: String,
    is_parquet: bool,
    /// Whether it starts with a file that has no rows.
    is_top_apart: bool,
    notes: Vec<String>,
    /// The bytes that `text` was decoded from.
    #[serde(skip)]
    bytes: Vec<u8>,
}

impl Head {
    /// Reads it.
    pub fn read(path: &Path, options: &Reader) -> Result<Self, Error> {
        options.check()?;
        let (name, encoding) = (path.display().to_string(), encoding(options)?);
        let (text, notes, bytes) = Default::default();
        let mut head = Self { name, text, is_parquet: false, is_top_apart: false, notes, bytes };
        head.fill(path, encoding).map_err(|stop| stop.into_error(&head.name, &[]))?;
        if head.bytes.len() >= HEAD_BYTES / 2 && head.first_rows(options) == 0 {
            return Err(head.error(Fault::of_file(
                "too many comments or blank lines stand above the rows to read it in parts",
            )));
        }
        Ok(head)
    }

    fn fill(&mut self, path: &Path, encoding: &'static Encoding) -> Result<(), Stop> {
        let refuse = |what| {
            let reason = format!("{what} cannot be read in parts; save it as UTF-8 or Parquet");
            Err(Fault::of_file(reason).into())
        };
        match Storage::of(path)? {
            Storage::Zip => refuse("a zip archive or a workbook"),
            #[cfg(feature = "parquet")]
            Storage::Parquet => {
                let file = open_parquet(path, &mut self.notes)?;
                (self.text, self.is_parquet) = (file.text(crate::container::HEAD_ROWS)?, true);
                Ok(())
            }
            #[cfg(not(feature = "parquet"))]
            Storage::Parquet => {
                Err(crate::foreign::needs_feature("a Parquet file", "parquet").into())
            }
            Storage::Plain | Storage::Packed(_) => {
                self.bytes = Blocks::open(path, 0)?.next(HEAD_BYTES)?;
                decode::check_not_binary(&self.bytes, 0)?;
                if self.bytes.contains(&0) || !encoding.is_ascii_compatible() {
                    return refuse("text in this encoding");
                }
                self.text = decode::decode(self.bytes.clone(), Some(encoding), &mut self.notes)?;
                Ok(())
            }
        }
    }

    /// Whether it has rows enough to lay out a table.
    pub fn is_enough(&self, options: &Reader) -> bool {
        self.first_rows(options) > 1
    }

    /// The head of a table that starts with this file and goes on with the `next`.
    #[must_use]
    pub fn join(mut self, next: Self, options: &Reader) -> Self {
        let rows = self.first_rows(options);
        if rows > 1 {
            return self;
        }
        let has_header =
            |head: &Self| head.table(options, None).is_some_and(|t| t.header.is_some());
        let repeats_top = self.text.lines().next() == next.text.lines().next()
            || has_header(&next) && (rows > 0 || has_header(&self));
        if self.is_blank() || self.is_parquet || next.is_parquet || repeats_top {
            return if self.is_blank() || next.first_rows(options) > rows { next } else { self };
        }
        if !self.text.ends_with(['\n', '\r']) {
            self.text.push('\n');
        }
        self.text += &next.text;
        Self { is_top_apart: rows == 0, ..self }
    }

    fn is_blank(&self) -> bool {
        self.text.trim().is_empty()
    }

    /// How many of the first two rows it has below any header.
    fn first_rows(&self, options: &Reader) -> usize {
        self.table(options, options.header).map_or(2, |table| table.sample.len().min(2))
    }

    /// Its layout, with a `header` or none, or else with what it seems to have.
    fn table(&self, options: &Reader, header: Option<bool>) -> Option<Table<'_>> {
        let mut options = options.clone();
        options.header = if options.header == Some(false) { options.header } else { header };
        let input = &mut Input {
            text: &self.text,
            options: &self.settle(&options),
            notes: &mut Vec::new(),
        };
        Some(edge_plan::lay_out(input).ok()?.detached(&self.text))
    }

    fn settle(&self, options: &Reader) -> Reader {
        if self.is_parquet { Holder::Parquet } else { Holder::Text }.settle(options)
    }

    /// Where the line that follows the first `offset` bytes of the text starts in the file.
    fn line_after(&self, offset: usize) -> u64 {
        let Some(last) = self.text[..offset].lines().count().checked_sub(1) else { return 0 };
        line_ends(&self.bytes).nth(last).unwrap_or(self.bytes.len()) as u64
    }

    pub(super) fn error(&self, fault: Fault) -> Error {
        fault.into_error(&self.name, self.text.as_bytes())
    }
}

/// The encoding cannot be guessed from a part of the text.
pub(super) fn encoding(options: &Reader) -> Result<&'static Encoding, Error> {
    Ok(options.stated_encoding()?.unwrap_or(UTF_8))
}

/// An edge table in any number of files, which are laid out like one of them.
#[derive(Debug)]
pub struct Shards<'a> {
    pub(super) head: &'a Head,
    pub(super) options: &'a Reader,
    pub(super) table: Table<'a>,
    pub(super) plan: Plan,
    pub(super) notes: Vec<String>,
}

impl<'a> Shards<'a> {
    /// Lays out the table that starts with `head`.
    pub fn new(head: &'a Head, options: &'a Reader) -> Result<Self, Error> {
        Self::lay_out(head, options).map_err(|fault| head.error(fault))
    }

    fn lay_out(head: &'a Head, options: &'a Reader) -> Parsed<Self> {
        let mut notes = head.notes.clone();
        if options.sheet.is_some() || options.name_attribute.is_some() {
            return Err(Fault::of_file("`sheet` and `name_attribute` do not apply to this table"));
        }
        let input =
            &mut Input { text: &head.text, options: &head.settle(options), notes: &mut notes };
        let extension = format::extension(without_packing(&head.name).as_ref());
        let format = detect(input, &extension, !head.is_parquet, Wanted::Graph)?;
        if format != Format::Edges {
            return Err(Fault::of_file(format!(
                "this is {format}, but only a table of edges can be read in parts; convert it to one"
            )));
        }
        let table = edge_plan::lay_out(input)?.detached(&head.text);
        table.rows().advance()?;
        if table.sample.is_empty() {
            return Err(Fault::of_file("there are no edges"));
        }
        let plan = Plan::new(&table, input)?;
        if table.declaration() == Some(Declaration::TwoMode) {
            let reason = "the two modes count their ids apart, so it cannot be read in parts; give each vertex a name of its own";
            return Err(Fault::of_file(reason));
        }
        if edges::has_two_modes(&table, &plan, options) {
            let reason = "the headings name two kinds of vertex; if no name is of both kinds, say so by naming the source and target with `columns`";
            return Err(table.fault_at_top(reason));
        }
        Ok(Self { head, options, table, plan, notes })
    }

    /// Where the rows of the file with this `head` start, and its own layout if its separator
    /// differs. It must have the same headings, or none.
    pub(super) fn follow<'b>(&'b self, head: &'b Head) -> Parsed<(u64, Option<Shards<'b>>)> {
        let (table, text) = (&self.table, &*head.text);
        let top = &table.text[..table.first_row];
        if head.is_blank()
            || table.text.starts_with(text)
            || table.body > 0 && text.starts_with(top)
        {
            return Ok((
                head.line_after(if text.starts_with(top) { top.len() } else { text.len() }),
                None,
            ));
        }
        let seeming = head.table(self.options, None);
        let declared = seeming.as_ref().and_then(Table::declaration);
        if declared.is_some() && declared != table.declaration() {
            let reason =
                format!("its comments declare another kind of graph than {}", self.head.name);
            return Err(Fault::of_file(reason));
        }
        let keys = |row: &Row<'_>| row.filled().map(headings::key).collect::<Vec<_>>();
        let (ours, seems_headed) =
            (table.header.as_ref().map(keys), seeming.iter().any(|own| own.header.is_some()));
        let mut layouts = seeming.into_iter().chain(head.table(self.options, Some(true)));
        if let Some(own) =
            layouts.find(|own| ours.is_some() && own.header.as_ref().map(keys) == ours)
        {
            let (body, differs) =
                (head.line_after(own.first_row), own.separator != table.separator);
            let (plan, notes) = (self.plan.clone(), Vec::new());
            return Ok((
                body,
                differs.then_some(Shards { head, table: own, plan, notes, ..*self }),
            ));
        }
        let further = table.over(text);
        let mut rows = further.rows();
        let first = rows.advance().unwrap_or(false).then_some(&rows.row);
        let may_be_header = |row: &Row<'_>| {
            let is_ours = |cell| {
                !is_number(cell) && ours.iter().any(|all| all.contains(&headings::key(cell)))
            };
            let is_told = self.options.header == Some(true) && !self.head.is_top_apart;
            row.filled().any(is_ours)
                || is_told && !self.plan.ends.iter().all(|&end| is_number(row.get(end)))
        };
        if seems_headed
            || head.is_parquet
            || self.head.is_parquet
            || first.is_some_and(may_be_header)
        {
            let reason = format!(
                "it seems to have other headings than {}; give all shards the same, in the same order",
                self.head.name
            );
            return Err(fault(first.map_or(text, |row| row.line), reason));
        }
        Ok((0, None))
    }
}

#[cfg(feature = "parquet")]
pub(super) fn open_parquet(
    path: &Path,
    notes: &mut Vec<String>,
) -> Result<crate::container::parquet::Parquet, Stop> {
    let file = std::fs::File::open(path)?;
    let size = file.metadata()?.len();
    Ok(crate::container::parquet::Parquet::on_disk(file, size, notes)?)
}

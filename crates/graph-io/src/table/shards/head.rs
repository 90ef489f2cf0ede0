//! The first rows of a file, and the layout that all shards take from them.

use std::path::Path;

use encoding_rs::{Encoding, UTF_8};
use serde::{Deserialize, Serialize};

use crate::container::blocks::{Blocks, Storage, line_ends};
use crate::container::{Holder, Stop, decode, without_packing};
use crate::detect::detect;
use crate::error::{Fault, Parsed};
use crate::input::{Input, Wanted};
use crate::table::edge_plan::{self, Plan, WeightSource};
use crate::table::layout::{Declaration, Table};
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
        let mut head = Self { name, text, is_parquet: false, notes, bytes };
        match head.fill(path, encoding) {
            Ok(()) => Ok(head),
            Err(stop) => Err(stop.into_error(&head.name, &[])),
        }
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
                let file = super::collect::open_parquet(path, &mut self.notes)?;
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

    /// How many of the first two rows it has below any header.
    pub fn first_rows(&self, options: &Reader) -> usize {
        let options = &self.settle(options);
        let input = &mut Input { text: &self.text, options, notes: &mut Vec::new() };
        edge_plan::lay_out(input).map_or(2, |table| table.sample.len().min(2))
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

    /// Where the rows of the file with this `head` start, and its own layout if its header differs.
    pub(super) fn follow<'b>(&'b self, head: &'b Head) -> Parsed<(u64, Option<Shards<'b>>)> {
        let (table, text) = (&self.table, &*head.text);
        if text == table.text || table.body > 0 && text.starts_with(&table.text[..table.first_row])
        {
            return Ok((head.line_after(table.first_row), None));
        }
        let input =
            &mut Input { text, options: &head.settle(self.options), notes: &mut Vec::new() };
        let own = edge_plan::lay_out(input).ok();
        let declared = own.as_ref().and_then(Table::declaration);
        if declared.is_some() && declared != table.declaration() {
            let reason =
                format!("its comments declare another kind of graph than {}", self.head.name);
            return Err(Fault::of_file(reason));
        }
        let further = table.over(text);
        let mut rows = further.rows();
        let is_header = |line| table.header.as_ref().is_some_and(|header| header.line == line);
        if rows.advance().unwrap_or(false) && is_header(rows.row.line) {
            return Ok((head.line_after(rows.at.min(text.len())), None));
        }
        let header = own.as_ref().and_then(|own| own.header.as_ref());
        if !(head.is_parquet
            || self.head.is_parquet
            || header.and_then(headings::edge_ends).is_some())
        {
            return Ok((0, None));
        }
        let own = Shards::lay_out(head, self.options)?;
        let has = |plan: &Plan| (plan.weight == WeightSource::None, plan.kind.is_some());
        if has(&own.plan) != has(&self.plan) {
            let reason = format!(
                "it has weights or directions where {} has none, or lacks them",
                self.head.name
            );
            return Err(own.table.fault_at_top(reason));
        }
        Ok((head.line_after(own.table.first_row), Some(own)))
    }
}

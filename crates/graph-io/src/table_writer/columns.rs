//! Collecting rows as typed columns, and writing those as Parquet.

use std::io::{self, Write};
use std::ops::Range;
use std::sync::Arc;

use bytes::Bytes;
use parquet::basic::{Compression, LogicalType, Repetition, Type as Physical};
use parquet::data_type::{ByteArray, ByteArrayType, DoubleType, Int64Type};
use parquet::errors::Result;
use parquet::file::properties::WriterProperties;
use parquet::file::writer::{SerializedColumnWriter, SerializedFileWriter};
use parquet::schema::types::Type;

use crate::cell::Cell;
use crate::numbers::Shortest;

/// The rows in a group, which is what one thread of a reader takes.
const GROUP_ROWS: usize = 1 << 19;

#[derive(Debug, Default)]
pub(super) struct Columns {
    headings: Vec<String>,
    /// Empty until the headings have ended.
    columns: Vec<Column>,
    rows: usize,
    /// The cells in the open row.
    filled: usize,
}

/// The narrowest type that holds the cells so far.
#[derive(Debug, Clone)]
enum Column {
    Integers(Vec<i64>),
    Numbers(Vec<f64>),
    /// All texts, and where each ends.
    Texts(String, Vec<usize>),
}

fn text_of(cell: Cell<'_>) -> std::borrow::Cow<'_, str> {
    match cell {
        Cell::Empty => "".into(),
        Cell::Integer(integer) => integer.to_string().into(),
        Cell::Number(number) => Shortest(number).to_string().into(),
        Cell::Text(text) | Cell::Quoted(text) => text.into(),
    }
}

impl Column {
    fn push(&mut self, cell: Cell<'_>) {
        match (&mut *self, cell) {
            (Self::Integers(all), Cell::Integer(one)) if one <= i64::MAX as u64 => {
                all.push(one as i64)
            }
            (Self::Numbers(all), Cell::Integer(one)) => all.push(one as f64),
            (Self::Numbers(all), Cell::Number(one)) => all.push(one),
            (Self::Texts(all, ends), _) => {
                all.push_str(&text_of(cell));
                ends.push(all.len());
            }
            (Self::Integers(all), Cell::Number(one)) => {
                *self = Self::Numbers(all.iter().map(|&value| value as f64).chain([one]).collect());
            }
            _ => {
                match std::mem::replace(self, Self::Texts(String::new(), Vec::new())) {
                    Self::Integers(all) => {
                        all.iter().for_each(|&v| self.push(Cell::Integer(v as u64)))
                    }
                    Self::Numbers(all) => all.iter().for_each(|&v| self.push(Cell::Number(v))),
                    Self::Texts(..) => {}
                }
                self.push(cell);
            }
        }
    }

    fn field(&self, heading: &str) -> Result<Arc<Type>> {
        let (physical, logical) = match self {
            Self::Integers(_) => (Physical::INT64, None),
            Self::Numbers(_) => (Physical::DOUBLE, None),
            Self::Texts(..) => (Physical::BYTE_ARRAY, Some(LogicalType::String)),
        };
        let field = Type::primitive_type_builder(heading, physical).with_logical_type(logical);
        field.with_repetition(Repetition::REQUIRED).build().map(Arc::new)
    }

    fn write(&self, rows: Range<usize>, to: &mut SerializedColumnWriter<'_>) -> Result<usize> {
        match self {
            Self::Integers(all) => to.typed::<Int64Type>().write_batch(&all[rows], None, None),
            Self::Numbers(all) => to.typed::<DoubleType>().write_batch(&all[rows], None, None),
            Self::Texts(all, ends) => {
                let start = |row: usize| row.checked_sub(1).map_or(0, |above| ends[above]);
                let first = start(rows.start);
                let bytes = Bytes::copy_from_slice(&all.as_bytes()[first..start(rows.end)]);
                let text =
                    |row| ByteArray::from(bytes.slice(start(row) - first..ends[row] - first));
                to.typed::<ByteArrayType>().write_batch(
                    &rows.map(text).collect::<Vec<_>>(),
                    None,
                    None,
                )
            }
        }
    }
}

impl Columns {
    pub(super) fn push(&mut self, cell: Cell<'_>) {
        if self.columns.is_empty() {
            return self.headings.push(text_of(cell).into());
        }
        if let Some(column) = self.columns.get_mut(self.filled) {
            column.push(cell);
        }
        self.filled += 1;
    }

    /// Makes the first column one of text, before it has a cell.
    pub(super) fn first_as_text(&mut self) {
        self.columns
            .iter_mut()
            .take(1)
            .for_each(|first| *first = Column::Texts(String::new(), Vec::new()));
    }

    pub(super) fn end_row(&mut self) -> io::Result<()> {
        if self.columns.is_empty() {
            self.columns = vec![Column::Integers(Vec::new()); self.headings.len()];
            return Ok(());
        }
        if std::mem::take(&mut self.filled) != self.columns.len() {
            let reason = "in Parquet, each row must have one cell for each heading";
            return Err(io::Error::new(io::ErrorKind::InvalidInput, reason));
        }
        self.rows += 1;
        Ok(())
    }

    pub(super) fn write(&self, out: &mut dyn Write) -> io::Result<()> {
        let fields = self.columns.iter().zip(&self.headings).map(|(c, heading)| c.field(heading));
        let fields = fields.collect::<Result<_>>()?;
        let schema = Type::group_type_builder("table").with_fields(fields).build()?;
        let properties = WriterProperties::builder().set_compression(Compression::SNAPPY).build();
        // The crate asks for a sink that can move between threads, so each group passes through memory.
        let mut file = SerializedFileWriter::new(Vec::new(), schema.into(), properties.into())?;
        for start in (0..self.rows).step_by(GROUP_ROWS) {
            let mut group = file.next_row_group()?;
            for column in &self.columns {
                let Some(mut writer) = group.next_column()? else { break };
                column.write(start..self.rows.min(start + GROUP_ROWS), &mut writer)?;
                writer.close()?;
            }
            group.close()?;
            out.write_all(&std::mem::take(file.inner_mut()))?;
        }
        out.write_all(&file.into_inner()?)
    }
}

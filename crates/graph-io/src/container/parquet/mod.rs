//! Parquet files, as columns of cells and as the text of a table.

mod pages;
mod store;

use std::fmt::Write;
use std::fs::File;
use std::sync::Arc;

use parquet::basic::{ConvertedType, Type};
use parquet::column::reader::ColumnReaderImpl;
use parquet::data_type::{
    BoolType, ByteArrayType, DataType, DoubleType, FixedLenByteArrayType, FloatType, Int32Type,
    Int64Type,
};
use parquet::file::metadata::{ParquetMetaData, ParquetMetaDataReader};
use parquet::schema::types::ColumnDescPtr;

use self::pages::{Allowance, Pages};
use self::store::Store;
use super::shield::shielded;
use crate::cell::Cell;
use crate::error::{Fault, Parsed, listed, show};
use crate::{TableWriter, limits};

/// The values that are decoded at a time, which stay in the cache.
const BATCH: usize = 4096;
/// What a cell counts towards the limit on expansion, besides its text.
const CELL_BYTES: usize = 4;
/// What pandas calls an index that has no name. It is stored last, but stands first in a CSV file.
const PANDAS_INDEX: &str = "__index_level_0__";

#[derive(Debug)]
pub(crate) struct Parquet {
    bytes: Arc<Store>,
    metadata: ParquetMetaData,
    /// Each column's heading, and its leaf in the schema unless its cells count as empty.
    columns: Vec<(String, Option<usize>)>,
    allowance: Arc<Allowance>,
}

// The public `Text` holds one. The metadata has a trait object, but is only ever read.
impl std::panic::RefUnwindSafe for Parquet {}

fn damaged(error: impl std::fmt::Display) -> Fault {
    Fault::of_file(format!("the Parquet data is damaged or truncated: {error}"))
}

impl Parquet {
    /// Reads the description of a file that may expand to `limit` bytes.
    pub(super) fn in_memory(bytes: Vec<u8>, limit: usize, notes: &mut Vec<String>) -> Parsed<Self> {
        Self::open(Store::Memory(bytes.into()), limit, notes)
    }

    /// The same for a file of `size` bytes, of which only the pages that are scanned are read.
    pub(crate) fn on_disk(file: File, size: u64, notes: &mut Vec<String>) -> Parsed<Self> {
        Self::open(Store::Disk(file), limits::unpacked(size as usize), notes)
    }

    fn open(bytes: Store, limit: usize, notes: &mut Vec<String>) -> Parsed<Self> {
        let bytes = Arc::new(bytes);
        let metadata = shielded("Parquet", || {
            ParquetMetaDataReader::new().parse_and_finish(&*bytes).map_err(damaged)
        })?;
        let leaves = metadata.file_metadata().schema_descr().columns().iter().enumerate();
        let mut columns: Vec<_> = leaves
            .map(|(leaf, column)| {
                let parts = column.path().parts();
                let is_plain = parts.len() == 1 && column.max_rep_level() == 0;
                let heading = parts.first().cloned().unwrap_or_default();
                (heading, (is_plain && column.physical_type() != Type::INT96).then_some(leaf))
            })
            .collect();
        columns.dedup();
        let unread = columns.iter().filter(|column| column.1.is_none());
        let unread: Vec<_> = unread.map(|column| show(&column.0)).collect();
        if !unread.is_empty() {
            notes
                .push(format!("ignored {}: only plain numbers and text are read", listed(&unread)));
        }
        if let Some(index) = columns.iter().position(|column| column.0 == PANDAS_INDEX) {
            columns[..=index].rotate_right(1);
            columns[0].0.clear();
        }
        let file = Self { bytes, metadata, columns, allowance: Arc::new(Allowance::new(limit)) };
        let rows = file.groups().into_iter().fold(0, usize::saturating_add);
        limits::check_unpacked(rows.saturating_mul(2 * CELL_BYTES), limit, "Parquet")?;
        Ok(file)
    }

    /// The number of rows in each group of rows.
    pub(crate) fn groups(&self) -> Vec<usize> {
        let groups = self.metadata.row_groups().iter();
        groups.map(|group| usize::try_from(group.num_rows()).unwrap_or(usize::MAX)).collect()
    }

    /// The headings and the first `rows` rows, with tabs.
    pub(crate) fn text(&self, mut rows: usize) -> Parsed<String> {
        let mut text = Vec::new();
        let headings = self.columns.iter().map(|column| &column.0);
        TableWriter::new(&mut text, false).header(headings).map_err(damaged)?;
        for (group, size) in self.groups().into_iter().enumerate() {
            let size = size.min(rows);
            rows -= size;
            self.spend(size.saturating_mul(self.columns.len() * CELL_BYTES))?;
            // The text of each column's cells, and where each ends.
            let mut columns = vec![(Vec::new(), vec![0]); self.columns.len()];
            for (column, (fields, ends)) in columns.iter_mut().enumerate() {
                self.scan(group, column, size, |_, cell| {
                    cell.write(false, fields);
                    ends.push(fields.len());
                    Ok(())
                })?;
            }
            for row in 0..size {
                for (fields, ends) in &columns {
                    text.extend_from_slice(&fields[ends[row]..ends[row + 1]]);
                }
                text.pop();
                text.push(b'\n');
            }
        }
        String::from_utf8(text).map_err(damaged)
    }

    /// Visits the first `rows` cells of a column in a group of rows, each with its position.
    pub(crate) fn scan(
        &self,
        group: usize,
        column: usize,
        rows: usize,
        mut visit: impl FnMut(usize, Cell<'_>) -> Parsed<()>,
    ) -> Parsed<()> {
        let Some(leaf) = self.columns.get(column).and_then(|column| column.1).filter(|_| rows > 0)
        else {
            return (0..rows).try_for_each(|row| visit(row, Cell::Empty));
        };
        let scanned = shielded("Parquet", || {
            let chunk = self.metadata.row_group(group).column(leaf);
            if !pages::is_known(chunk.compression()) {
                return Err(Fault::of_file(
                    "of Parquet's kinds of compression, snappy, zstd, gzip and raw LZ4 are read; save it with one of them",
                ));
            }
            let pages = Pages::new(&self.bytes, chunk, rows, Arc::clone(&self.allowance));
            let values =
                Values { column: chunk.column_descr_ptr(), pages: pages.map_err(damaged)?, rows };
            self.convert(values, &mut visit)
        });
        self.spend(0).and(scanned)
    }

    fn convert(
        &self,
        values: Values,
        visit: &mut impl FnMut(usize, Cell<'_>) -> Parsed<()>,
    ) -> Parsed<()> {
        use ConvertedType::{DECIMAL, UINT_32, UINT_64};
        let (physical, meaning) = (values.column.physical_type(), values.column.converted_type());
        let scale = if meaning == DECIMAL { values.column.type_scale() } else { 0 };
        let mut text = String::new();
        match physical {
            Type::BOOLEAN => values.each::<BoolType>(|row, value| {
                visit(
                    row,
                    value.map_or(Cell::Empty, |&yes| {
                        Cell::Text(["False", "True"][usize::from(yes)])
                    }),
                )
            }),
            Type::FLOAT => values.each::<FloatType>(|row, value| {
                visit(row, value.map_or(Cell::Empty, |&value| number(value.into())))
            }),
            Type::DOUBLE => values.each::<DoubleType>(|row, value| {
                visit(row, value.map_or(Cell::Empty, |&v| number(v)))
            }),
            Type::INT32 => values.each::<Int32Type>(|row, value| match value {
                None => visit(row, Cell::Empty),
                Some(&value) if scale == 0 && (value >= 0 || meaning == UINT_32) => {
                    visit(row, Cell::Integer(u64::from(value as u32)))
                }
                Some(&value) => visit(row, scaled(value.into(), scale, &mut text)),
            }),
            Type::INT64 => values.each::<Int64Type>(|row, value| match value {
                None => visit(row, Cell::Empty),
                Some(&value) if scale == 0 && (value >= 0 || meaning == UINT_64) => {
                    visit(row, Cell::Integer(value as u64))
                }
                Some(&value) => visit(row, scaled(value.into(), scale, &mut text)),
            }),
            _ => {
                let is_half =
                    values.column.logical_type_ref() == Some(&parquet::basic::LogicalType::Float16);
                let mut unspent = 0;
                let mut of_bytes = |row, bytes: Option<&[u8]>| {
                    unspent += bytes.map_or(0, <[u8]>::len);
                    if unspent > limits::NAME_BYTES {
                        self.spend(std::mem::take(&mut unspent))?;
                    }
                    match bytes {
                        None => visit(row, Cell::Empty),
                        Some(_) if is_half => Err(damaged("16-bit numbers are not read")),
                        Some(bytes) if meaning == DECIMAL => {
                            visit(row, scaled(big_endian(bytes)?, scale, &mut text))
                        }
                        Some(bytes) => visit(row, Cell::Text(readable(bytes, &mut text))),
                    }
                };
                match physical {
                    Type::BYTE_ARRAY => values
                        .each::<ByteArrayType>(|row, value| of_bytes(row, value.map(|v| v.data()))),
                    _ => values.each::<FixedLenByteArrayType>(|row, value| {
                        of_bytes(row, value.map(|v| v.data()))
                    }),
                }
            }
        }
    }

    fn spend(&self, bytes: usize) -> Parsed<()> {
        self.allowance.spend(bytes);
        limits::check_unpacked(self.allowance.used(), self.allowance.limit, "Parquet")
    }
}

/// The first rows of one column in one group of rows.
struct Values {
    column: ColumnDescPtr,
    pages: Pages,
    rows: usize,
}

impl Values {
    fn each<T: DataType>(
        self,
        mut visit: impl FnMut(usize, Option<&T::T>) -> Parsed<()>,
    ) -> Parsed<()> {
        let mut reader = ColumnReaderImpl::<T>::new(self.column, Box::new(self.pages));
        let (mut values, mut levels, mut row) = (Vec::new(), Vec::new(), 0);
        while row < self.rows {
            values.clear();
            levels.clear();
            let wanted = BATCH.min(self.rows - row);
            let read = reader.read_records(wanted, Some(&mut levels), None, &mut values);
            let (read, ..) = read.map_err(damaged)?;
            if read == 0 {
                return Err(damaged("a column has too few values"));
            }
            let mut present = values.iter();
            for i in 0..read {
                let is_null = values.len() < read && levels.get(i) == Some(&0);
                visit(row + i, if is_null { None } else { present.next() })?;
            }
            row += read;
        }
        Ok(())
    }
}

fn number(value: f64) -> Cell<'static> {
    if value.is_nan() { Cell::Empty } else { Cell::Number(value) }
}

/// `digits` with `scale` of them after the point. A whole number is exact, as text in `buffer`.
fn scaled(digits: i128, scale: i32, buffer: &mut String) -> Cell<'_> {
    buffer.clear();
    if scale == 0 {
        let _ = write!(buffer, "{digits}");
        return Cell::Text(buffer);
    }
    let _ = write!(buffer, "{digits}e{}", -i64::from(scale));
    buffer.parse().map_or(Cell::Empty, Cell::Number)
}

fn big_endian(bytes: &[u8]) -> Parsed<i128> {
    let sign = if bytes.first().is_some_and(|&first| first > 127) { -1 } else { 0 };
    let digits = bytes
        .iter()
        .try_fold(sign, |value: i128, &byte| value.checked_mul(256)?.checked_add(byte.into()));
    digits.ok_or_else(|| Fault::of_file("a decimal number has more than 38 digits"))
}

/// The text, or hexadecimal digits in `buffer` for other bytes, such as a UUID's.
fn readable<'a>(bytes: &'a [u8], buffer: &'a mut String) -> &'a str {
    str::from_utf8(bytes).ok().filter(|text| !text.contains('\0')).unwrap_or_else(|| {
        buffer.clear();
        bytes.iter().for_each(|byte| _ = write!(buffer, "{byte:02x}"));
        buffer
    })
}

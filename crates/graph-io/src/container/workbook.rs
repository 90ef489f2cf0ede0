//! A sheet of an Excel workbook, as the text of a table in which each row keeps its number.

use std::io::Cursor;

use calamine::{DataRef, Reader as _, SheetType, Xlsx};

use super::shield::shielded;
use crate::cell::Cell;
use crate::error::{Fault, Parsed, listed, show};
use crate::{TableWriter, limits};

type Workbook<'a> = Xlsx<Cursor<&'a [u8]>>;

fn damaged(error: impl std::fmt::Display) -> Fault {
    Fault::of_file(format!("the workbook is damaged: {error}"))
}

/// The sheet that is `chosen`, or else the only one with cells, or else one of the `usual` names.
pub(super) fn read(
    bytes: &[u8],
    chosen: Option<&str>,
    usual: &[&str],
    limit: usize,
    notes: &mut Vec<String>,
) -> Parsed<String> {
    shielded("workbook", || {
        let mut workbook = Xlsx::new(Cursor::new(bytes)).map_err(damaged)?;
        let sheet = choose(&mut workbook, chosen, usual, notes)?;
        text(&mut workbook, &sheet, limit, notes)
    })
}

fn choose(
    workbook: &mut Workbook<'_>,
    chosen: Option<&str>,
    usual: &[&str],
    notes: &mut Vec<String>,
) -> Parsed<String> {
    let sheets =
        workbook.sheets_metadata().iter().filter(|sheet| sheet.typ == SheetType::WorkSheet);
    let mut names: Vec<_> = sheets.map(|sheet| sheet.name.clone()).collect();
    let all = |names: &[String]| listed(&names.iter().map(|name| show(name)).collect::<Vec<_>>());
    let named = |names: &[String], wanted: &str| {
        names.iter().find(|name| name.to_lowercase() == wanted.to_lowercase()).cloned()
    };
    if let Some(chosen) = chosen {
        let by_position = || names.get(chosen.parse::<usize>().ok()?.checked_sub(1)?).cloned();
        return named(&names, chosen).or_else(by_position).ok_or_else(|| {
            Fault::of_file(format!("`sheet`: there is no {}, only {}", show(chosen), all(&names)))
        });
    }
    names.retain(|name| !is_empty(workbook, name));
    match (&names[..], usual.iter().find_map(|usual| named(&names, usual))) {
        ([], _) => Err(Fault::of_file("the workbook is empty")),
        ([only], _) => Ok(only.clone()),
        (_, Some(name)) => {
            notes.push(format!("of the sheets {}, only {} was read", all(&names), show(&name)));
            Ok(name)
        }
        _ => Err(Fault::of_file(format!(
            "the workbook has the sheets {}; name the network's with `sheet`, or call the one to read {:?}",
            all(&names),
            usual[0]
        ))),
    }
}

fn is_empty(workbook: &mut Workbook<'_>, sheet: &str) -> bool {
    let Ok(mut cells) = workbook.worksheet_cells_reader(sheet) else { return false };
    loop {
        match cells.next_cell() {
            Ok(Some(cell)) if *cell.get_value() == DataRef::Empty => {}
            other => return matches!(other, Ok(None)),
        }
    }
}

fn text(
    workbook: &mut Workbook<'_>,
    sheet: &str,
    limit: usize,
    notes: &mut Vec<String>,
) -> Parsed<String> {
    let mut reader = workbook.worksheet_cells_reader(sheet).map_err(damaged)?;
    let (mut cells, mut bytes) = (Vec::new(), 0);
    while let Some(cell) = reader.next_cell().map_err(damaged)? {
        if *cell.get_value() != DataRef::Empty {
            // Many cells may share one long text.
            bytes +=
                if let DataRef::SharedString(text) = cell.get_value() { text.len() } else { 0 };
            limits::check_unpacked(bytes, limit, "workbook")?;
            cells.push(cell);
        }
    }
    cells.sort_by_key(calamine::Cell::get_position);
    // A table need not start in the first column.
    let left = cells.iter().map(|cell| cell.get_position().1).min().unwrap_or(0);
    if left > 0 {
        notes.push("columns are counted from the first that is not empty".into());
    }
    let (mut text, mut at) = (Vec::new(), (0, left));
    let mut table = TableWriter::new(&mut text, false);
    for cell in &cells {
        let (row, column) = cell.get_position();
        if (row, column) < at {
            return Err(damaged(format_args!("row {} has a cell twice", u64::from(row) + 1)));
        }
        let skipped = if row > at.0 { column - left } else { column - at.1 };
        bytes += (row - at.0) as usize + skipped as usize;
        limits::check_unpacked(bytes, limit, "workbook")?;
        (at.0..row).try_for_each(|_| table.end_row()).map_err(damaged)?;
        (0..skipped).for_each(|_| _ = table.cell(Cell::Empty));
        add(&mut table, cell.get_value());
        at = (row, column.saturating_add(1));
    }
    table.end_row().map_err(damaged)?;
    String::from_utf8(text).map_err(damaged)
}

fn add(table: &mut TableWriter<&mut Vec<u8>>, value: &DataRef<'_>) {
    match value {
        DataRef::Empty => table.cell(Cell::Empty),
        DataRef::Int(integer) => table.text(&integer.to_string()),
        DataRef::Float(number) => table.number(*number),
        DataRef::Bool(yes) => table.text(if *yes { "TRUE" } else { "FALSE" }),
        // As in a CSV file of the sheet, stray spaces are no part of a name.
        DataRef::SharedString(text) => table.text(text.trim()),
        DataRef::String(text) | DataRef::DateTimeIso(text) | DataRef::DurationIso(text) => {
            table.text(text.trim())
        }
        DataRef::Error(error) => table.text(&error.to_string()),
        DataRef::DateTime(time) => table.text(&match time.to_ymd_hms_milli() {
            (year, month, day, 0, 0, 0, _) => format!("{year}-{month:02}-{day:02}"),
            (year, month, day, hour, minute, second, _) => {
                format!("{year}-{month:02}-{day:02}T{hour:02}:{minute:02}:{second:02}")
            }
        }),
    };
}

//! Tables of results: printed, and saved as CSV.

use std::path::Path;

use anyhow::Result;
use graph_io::{Output, TableWriter};

/// A row of cells, from anything that can be displayed.
macro_rules! row {
    ($($cell:expr),* $(,)?) => { vec![$($cell.to_string()),*] };
}
pub(crate) use row;

pub(crate) struct Table {
    rows: Vec<Vec<String>>,
}

impl Table {
    /// `header` has the columns' names, separated by `|`.
    pub(crate) fn new(header: &str) -> Self {
        Self { rows: vec![header.split('|').map(|name| name.trim().into()).collect()] }
    }

    pub(crate) fn push(&mut self, row: Vec<String>) {
        self.rows.push(row);
    }

    /// Prints the table in Markdown.
    pub(crate) fn print(&self) {
        let width = |column: usize| self.rows.iter().map(|row| row[column].chars().count()).max();
        let widths: Vec<usize> = (0..self.rows[0].len()).filter_map(width).collect();
        let line = |cells: &[String]| {
            let padded = cells.iter().zip(&widths).map(|(cell, width)| format!("| {cell:width$} "));
            println!("{}|", padded.collect::<String>());
        };
        line(&self.rows[0]);
        line(&widths.iter().map(|&width| "-".repeat(width)).collect::<Vec<_>>());
        self.rows[1..].iter().for_each(|row| line(row));
    }

    pub(crate) fn save(&self, path: &Path) -> Result<()> {
        Ok(Output::new(path)?.write(|out| {
            let mut table = TableWriter::new(out, true);
            self.rows.iter().try_for_each(|row| {
                for cell in row {
                    match cell.parse() {
                        Ok(number) => table.number(number),
                        Err(_) => table.text(cell),
                    };
                }
                table.end_row()
            })
        })?)
    }
}

/// `value` with this many decimals.
pub(crate) fn fixed(value: f64, decimals: usize) -> String {
    format!("{value:.decimals$}")
}

/// `value` with about three significant digits.
pub(crate) fn short(value: f64) -> String {
    if value == 0.0 {
        return "0".into();
    }
    fixed(value, (2.0 - value.abs().log10().floor()).clamp(0.0, 5.0) as usize)
}

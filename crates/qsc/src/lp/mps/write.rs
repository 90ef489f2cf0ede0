//! Writes a model as free MPS.

use std::io::{BufWriter, Write};

use crate::Error;
use crate::lp::{Model, Sense};

/// The names, or numbered ones if any would not read back as one field.
fn names(given: &[String], prefix: char, count: usize) -> Vec<String> {
    let fits = |name: &String| !name.contains(char::is_whitespace) && !name.starts_with(['*', '$']);
    if given.len() == count && given.iter().all(fits) {
        return given.to_vec();
    }
    (1..=count).map(|k| format!("{prefix}{k}")).collect()
}

/// The shortest text that reads back as `value`.
fn number(value: f64) -> String {
    if value == 0.0 || (1e-5..1e15).contains(&value.abs()) {
        format!("{value}")
    } else {
        format!("{value:e}")
    }
}

impl Model {
    /// Writes the model as free MPS. Rows or columns are numbered afresh if a name has a blank. A
    /// row with two bounds is written as one bound and a width, which may round the other.
    pub fn write_mps(&self, out: impl Write) -> Result<(), Error> {
        if let Some(row) = self.row_bounds.iter().position(|(lower, upper)| lower > upper) {
            let name = self.row_name(row);
            return Err(Error::InvalidInput(format!(
                "MPS cannot hold the crossed bounds of {name}"
            )));
        }
        let rows = names(&self.row_names, 'R', self.row_count());
        let columns = names(&self.column_names, 'C', self.column_count());
        let mut objective = String::from("COST");
        while rows.contains(&objective) {
            objective.push('_');
        }
        let mut out = BufWriter::new(out);
        let entry = |out: &mut BufWriter<_>, kind: &str, first: &str, second: &str, value: f64| {
            writeln!(out, " {kind:2} {first:8}  {second:8}  {}", number(value))
        };

        writeln!(out, "NAME          MODEL")?;
        if self.sense == Sense::Maximize {
            writeln!(out, "OBJSENSE\n    MAX")?;
        }
        writeln!(out, "ROWS\n N  {objective}")?;
        let limits: Vec<_> = self.row_bounds.iter().map(|&bounds| row_limits(bounds)).collect();
        for (name, (kind, ..)) in rows.iter().zip(&limits) {
            writeln!(out, " {kind}  {name}")?;
        }
        writeln!(out, "COLUMNS")?;
        for (j, name) in columns.iter().enumerate() {
            if self.costs[j] != 0.0 || self.column(j).next().is_none() {
                entry(&mut out, "", name, &objective, self.costs[j])?;
            }
            self.column(j).try_for_each(|(i, a)| entry(&mut out, "", name, &rows[i], a))?;
        }
        writeln!(out, "RHS")?;
        let sides = rows.iter().zip(&limits).map(|(name, limits)| (name, limits.1));
        for (name, rhs) in sides.chain([(&objective, -self.offset)]).filter(|side| side.1 != 0.0) {
            entry(&mut out, "", "RHS", name, rhs)?;
        }
        if limits.iter().any(|limits| limits.2 != 0.0) {
            writeln!(out, "RANGES")?;
        }
        for (name, &(.., width)) in rows.iter().zip(&limits).filter(|row| row.1.2 != 0.0) {
            entry(&mut out, "", "RANGE", name, width)?;
        }
        writeln!(out, "BOUNDS")?;
        for (name, &(lower, upper)) in columns.iter().zip(&self.column_bounds) {
            if lower == upper {
                entry(&mut out, "FX", "BOUND", name, lower)?;
                continue;
            } else if lower.is_infinite() {
                writeln!(out, " {} BOUND     {name}", if upper.is_finite() { "MI" } else { "FR" })?;
            } else if lower != 0.0 || upper < 0.0 {
                entry(&mut out, "LO", "BOUND", name, lower)?;
            }
            if upper.is_finite() {
                entry(&mut out, "UP", "BOUND", name, upper)?;
            }
        }
        writeln!(out, "ENDATA")?;
        Ok(out.flush()?)
    }
}

/// A row's type, right-hand side and range.
fn row_limits((lower, upper): (f64, f64)) -> (char, f64, f64) {
    match (lower.is_finite(), upper.is_finite()) {
        (false, false) => ('N', 0.0, 0.0),
        (true, false) => ('G', lower, 0.0),
        (false, true) => ('L', upper, 0.0),
        _ if lower == upper => ('E', lower, 0.0),
        // The smaller bound in size is the one that rounding would hurt.
        _ if lower.abs() <= upper.abs() => ('G', lower, upper - lower),
        _ => ('L', upper, upper - lower),
    }
}

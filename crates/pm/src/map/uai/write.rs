//! Writing models and solutions.

use std::f64::consts::LN_10;
use std::io::{self, BufWriter, Write};

use crate::Error;
use crate::map::{Factor, Model};

/// Writes a model as a `MARKOV` file with one factor per variable, one per edge and then its larger ones, which
/// reads back to the same values up to rounding. Evidence becomes zero potentials.
pub fn write_model(model: &Model, out: impl Write) -> Result<(), Error> {
    let mut out = BufWriter::new(out);
    let n = model.variable_count();
    // The constant joins the first variable's table, since few programs read an empty scope.
    let constant = n == 0 && model.constant() != 0.0;
    writeln!(out, "MARKOV\n{n}")?;
    for v in model.variables() {
        write!(out, "{}{}", if v == 0 { "" } else { " " }, model.label_count(v))?;
    }
    writeln!(out, "\n{}", n + model.edge_count() + model.factors().len() + usize::from(constant))?;
    model.variables().try_for_each(|v| writeln!(out, "1 {v}"))?;
    model.edges().try_for_each(|(u, link)| writeln!(out, "2 {u} {}", link.to))?;
    for factor in model.factors() {
        write!(out, "{}", factor.variables().len())?;
        factor.variables().iter().try_for_each(|v| write!(out, " {v}"))?;
        writeln!(out)?;
    }
    if constant {
        writeln!(out, "0\n\n1")?;
        write_row(&mut out, [model.constant()])?;
    }
    for v in model.variables() {
        let shift = if v == 0 { model.constant() } else { 0.0 };
        writeln!(out, "\n{}", model.label_count(v))?;
        write_row(&mut out, model.unary(v).iter().map(|value| value + shift))?;
    }
    for (u, link) in model.edges() {
        let (term, rows, columns) =
            (model.term(u, link), model.label_count(u), model.label_count(link.to));
        writeln!(out, "\n{}", rows * columns)?;
        (0..rows).try_for_each(|x| write_row(&mut out, (0..columns).map(|y| term.get(x, y))))?;
    }
    for table in model.factors().iter().map(Factor::log_potentials) {
        writeln!(out, "\n{}", table.len())?;
        write_row(&mut out, table.iter().copied())?;
    }
    Ok(out.flush()?)
}

/// Writes a solution file: `MPE`, and on the next line the number of variables and their labels.
pub fn write_solution(labels: &[u32], out: impl Write) -> Result<(), Error> {
    let mut out = BufWriter::new(out);
    write!(out, "MPE\n{}", labels.len())?;
    labels.iter().try_for_each(|label| write!(out, " {label}"))?;
    writeln!(out)?;
    Ok(out.flush()?)
}

fn write_row(out: &mut impl Write, logs: impl IntoIterator<Item = f64>) -> io::Result<()> {
    for (i, log) in logs.into_iter().enumerate() {
        if i > 0 {
            out.write_all(b" ")?;
        }
        if log.abs() < 10.0 || log == f64::NEG_INFINITY {
            write!(out, "{}", log.exp())?;
        } else {
            // The potential may lie beyond the range of `f64`.
            let exponent = (log / LN_10).floor();
            write!(out, "{}e{exponent}", (log - exponent * LN_10).exp())?;
        }
    }
    writeln!(out)
}

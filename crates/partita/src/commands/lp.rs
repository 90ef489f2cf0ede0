//! `partita lp`.

use std::io;
use std::path::PathBuf;

use anyhow::{Context, Result};
use clap::Args;
use qsc::lp::{Model, Mps, Optimizer, Status};

use crate::args::{Decoding, With, values};
use crate::outputs::{Content, Plan};
use crate::session::Session;

/// A linear program, solved through a smaller one and checked on the original
#[derive(Args)]
#[command(allow_negative_numbers = true)]
#[command(after_help = "Examples:\n  partita lp model.mps -o values.tsv\n  \
                        partita lp model.mps --colors 1000 --bounds")]
pub(crate) struct Lp {
    /// The model, in fixed or free MPS
    model: PathBuf,
    /// Reduce to this many rows and columns together; the answer is then approximate
    #[arg(long, value_name = "N", value_parser = values::count)]
    colors: Option<usize>,
    /// Reduce with this error in the coefficients [default: 0, which loses nothing]
    #[arg(long, value_parser = values::non_negative)]
    q: Option<f64>,
    /// Prove bounds on the true optimum for an approximate answer, which takes two more solves
    #[arg(long, conflicts_with_all = ["write_reduced", "lift"])]
    bounds: bool,
    /// Write the reduced model as MPS for another solver, and do not solve it
    #[arg(long, value_name = "FILE", conflicts_with = "lift")]
    write_reduced: Option<PathBuf>,
    /// Lift another solver's solution of the reduced model; give the same --colors and --q again
    #[arg(long, value_name = "FILE")]
    lift: Option<PathBuf>,
    #[command(flatten)]
    decoding: Decoding,
}

impl Lp {
    pub(crate) fn plan(&self) -> Plan {
        Plan::answer().reads(&self.model).reads(&self.lift).writes(
            "--write-reduced",
            self.write_reduced.as_ref(),
            Content::Mps,
        )
    }

    pub(crate) fn run(self, session: &mut Session) -> Result<()> {
        let text = self.decoding.text(session, &self.model)?;
        let mps = session.read(|| Mps::parse(text.as_str())).context(text.name().to_owned())?;
        drop(text);
        describe(session, &mps);
        let (model, options) = (mps.model(), Optimizer::new().bounds(self.bounds));
        let options = options.with(self.colors, Optimizer::colors).with(self.q, Optimizer::q);
        let values = if self.write_reduced.is_some() || self.lift.is_some() {
            self.with_other_solver(session, model, options)?
        } else {
            solve(session, model, options)?
        };
        session.table(["variable", "value"], values.len(), |table, column| {
            table.text(&model.column_name(column)).number(values[column]);
        })
    }

    fn with_other_solver(
        &self,
        session: &mut Session,
        model: &Model,
        options: Optimizer,
    ) -> Result<Vec<f64>> {
        let reduction = session.solve(|progress| options.progress(progress).reduce(model))?;
        session.fact("reduced_rows", reduction.model().row_count());
        session.fact("reduced_columns", reduction.model().column_count());
        session.fact("max_q", reduction.max_error());
        session.write_further("--write-reduced", |out, _| {
            reduction.model().write_mps(out).map_err(io::Error::other)
        })?;
        let Some(path) = &self.lift else { return Ok(Vec::new()) };
        let text = self.decoding.text(session, path)?;
        let values = reduction
            .lift(&reduction.parse_values(text.as_str()).context(text.name().to_owned())?)?;
        session
            .note("the lifted point's violation was measured, but nothing here proves it optimal");
        session.fact("status", Status::Approximate.to_string());
        session.fact("objective", model.objective(&values)?);
        session.fact("violation", model.violation(&values)?);
        Ok(values)
    }
}

pub(super) fn describe(session: &mut Session, mps: &Mps) {
    mps.warnings().iter().for_each(|warning| session.warn(warning));
    session.fact("rows", mps.model().row_count());
    session.fact("columns", mps.model().column_count());
    session.fact("nonzeros", mps.model().matrix().nnz());
}

fn solve(session: &mut Session, model: &Model, options: Optimizer) -> Result<Vec<f64>> {
    let found = session.solve(|progress| options.progress(progress).run(model))?;
    if found.retry_count() > 0 {
        session.note(format_args!(
            "{} coarser reductions had no optimum, and were refined",
            found.retry_count()
        ));
    }
    session.fact("reduced_rows", found.row_color_count());
    session.fact("reduced_columns", found.column_color_count());
    session.fact("max_q", found.max_error());
    session.fact("status", found.status().to_string());
    session.fact("objective", found.objective());
    session.fact("lower", found.lower_bound());
    session.fact("upper", found.upper_bound());
    session.fact("violation", found.violation());
    session.interrupted(found.interrupted());
    Ok(if found.objective().is_some() { found.values().to_vec() } else { Vec::new() })
}

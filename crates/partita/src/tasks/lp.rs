//! Linear programs.

use std::io;
use std::path::{Path, PathBuf};

use graph_io::Output;
use qsc::lp::{Model, Optimizer, Status};

use crate::error::{Result, Within};
use crate::options::{With, excludes, is_on, task};
use crate::outputs::{Content, Plan};
use crate::session::{Session, Task};
use crate::table::{Column, Table};
use crate::{FileOr, Input, NoteKind};

task! {
    /// A linear program, solved through a smaller one and checked on the original. The table has
    /// `variable` and `value`, and no rows if there is no solution.
    Lp(model: Input) {
        /// Reduces to this many rows and columns together. The answer is then approximate.
        colors: usize,
        /// Reduces with this error in the coefficients. Default: 0, which loses nothing.
        q: f64,
        /// Whether to prove bounds for an approximate answer, by two more solves. Default: no.
        bounds: bool,
        /// Writes the reduced model to this MPS file for another solver, and does not solve it.
        write_reduced: PathBuf | into,
        /// Lifts another solver's solution of the model that the same `colors` and `q` gave.
        lift: FileOr<f64> | into,
    }
}

impl Task for Lp {
    type Input = Input;

    fn plan(&self, input: &Input) -> Result<Plan> {
        let write = ("write_reduced", self.write_reduced.is_some());
        let lift = ("lift", self.lift.is_some());
        excludes(("bounds", is_on(self.bounds)), &[write, lift])?;
        excludes(write, &[lift])?;
        Ok(Plan::new(Content::Table).reads(input.path()).reads(FileOr::path(&self.lift)).writes(
            "write_reduced",
            self.write_reduced.as_deref(),
            Content::Mps,
        ))
    }

    fn work(&self, input: Input, session: &mut Session) -> Result<()> {
        let model = session.program(input)?;
        let options = (Optimizer::new().with(self.bounds, Optimizer::bounds))
            .with(self.colors, Optimizer::colors)
            .with(self.q, Optimizer::q);
        let values = if self.write_reduced.is_some() || self.lift.is_some() {
            self.with_other_solver(session, &model, options)?
        } else {
            solve(session, &model, options)?
        };
        let names = (0..values.len()).map(|column| model.column_name(column).into()).collect();
        let table = Table::with_rows(values.len()).and("variable", Column::Texts(names));
        let table = table.and("value", Column::Numbers(values));
        let file = session.outputs.main.as_ref().and_then(Output::file);
        if self.write_reduced.is_none() || !file.is_some_and(Path::exists) {
            return session.table(table);
        }
        session.warn(NoteKind::Advice, "`output` was left alone: `write_reduced` solves nothing");
        session.report.table = Some(table);
        Ok(())
    }
}

impl Lp {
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
        session.write_further("write_reduced", |out, _| {
            reduction.model().write_mps(out).map_err(io::Error::other)
        })?;
        let Some(lift) = &self.lift else { return Ok(Vec::new()) };
        let reduced = session.list(lift, |text| reduction.parse_values(text))?;
        let values = reduction.lift(&reduced).within("`lift`")?;
        let text = "the lifted point's violation was measured, but nothing here proves it optimal";
        session.note(NoteKind::Approximate, text);
        session.fact("status", Status::Approximate.to_string());
        session.fact("objective", model.objective(&values)?);
        session.fact("violation", model.violation(&values)?);
        Ok(values)
    }
}

fn solve(session: &mut Session, model: &Model, options: Optimizer) -> Result<Vec<f64>> {
    let found = session.solve(|progress| options.progress(progress).run(model))?;
    if found.retry_count() > 0 {
        session.note(
            NoteKind::Advice,
            format_args!(
                "{} coarser reductions had no optimum, and were refined",
                found.retry_count()
            ),
        );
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

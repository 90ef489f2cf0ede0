//! MAP inference, max-flow and linear programs, against exact solvers' optima.

use anyhow::{Context, Result};
use pm::map::uai;
use qsc::lp::{Mps, Optimizer};

use super::Checks;

pub(super) fn map(checks: &mut Checks) -> Result<()> {
    for row in checks.rows("mrf/expected.tsv")? {
        let (file, evidence, optimum) =
            (row.text("file")?, row.text("evidence")?, row.number("log_value")?);
        let mut model = uai::parse_model(checks.text(&format!("mrf/{file}"))?.as_str())?;
        if evidence != "-" {
            let observed =
                uai::parse_evidence(checks.text(&format!("mrf/{evidence}"))?.as_str(), &model)?;
            observed
                .into_iter()
                .try_for_each(|(variable, label)| model.observe(variable, label))?;
        }
        let found = pm::map::solve(&model)?;
        // Where TRW-S itself misses the optimum, 99% of it is asked for.
        let slack =
            if row.number("trws_value")? < optimum - 1e-4 { 0.01 * optimum.abs() } else { 1e-4 };
        checks.near(
            format_args!("{file}, evidence {evidence}, value"),
            found.value(),
            optimum,
            slack,
        );
        checks.at_least(
            format_args!("{file}, evidence {evidence}, bound"),
            found.upper_bound(),
            optimum - 1e-4,
        );
    }
    Ok(())
}

pub(super) fn flow(checks: &mut Checks) -> Result<()> {
    for row in checks.rows("flow/expected.tsv")? {
        let (name, expected) = (row.text("file")?, row.number("max_flow")?);
        let file = graph_io::read_graph(checks.data.join("flow").join(name))?;
        let (source, sink) = file.terminals().context("no source and sink")?;
        let found = qsc::flow::max_flow(file.graph(), source, sink)?;
        checks.near(format_args!("{name}, flow"), found.lower_bound(), expected, 0.0);
        checks.near(format_args!("{name}, cut"), found.upper_bound(), expected, 0.0);
    }
    Ok(())
}

pub(super) fn lp(checks: &mut Checks) -> Result<()> {
    for row in checks.rows("lp/expected.tsv")? {
        let (name, status) = (row.text("file")?, row.text("status")?.to_lowercase());
        let model = Mps::parse(checks.text(&format!("lp/{name}"))?.as_str())?.into_model();
        let found = qsc::lp::solve(&model)?;
        checks.check(
            found.status().to_string() == status,
            format_args!("{name}: {}, expected {status}", found.status()),
        );
        if status != "optimal" {
            continue;
        }
        let optimum = row.number("optimum")?;
        checks.near(
            format_args!("{name}, objective"),
            found.objective().unwrap_or(f64::NAN),
            optimum,
            1e-5 * optimum.abs(),
        );
        checks.at_most(
            format_args!("{name}, violation"),
            found.violation().unwrap_or(f64::NAN),
            1e-6,
        );
        if name.starts_with("qap15") {
            let lossy = Optimizer::new().colors(1000).run(&model)?.objective().unwrap_or(f64::NAN);
            checks.near(format_args!("{name}, 1000 colors"), lossy, optimum, 0.1 * optimum.abs());
        }
    }
    Ok(())
}

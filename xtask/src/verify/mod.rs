//! Checking the libraries against answers from other tools, in a folder of reference data.

mod coloring;
mod communities;
mod embedding;
mod hypergraphs;
mod optimisation;

use std::collections::HashMap;
use std::fmt::Display;
use std::path::PathBuf;

use anyhow::{Context, Result, ensure};
use clap::Args;
use graph_core::{Graph, Partition};
use graph_io::{Names, Reader};

type Area = (&'static str, fn(&mut Checks) -> Result<()>);

const AREAS: [Area; 8] = [
    ("embed", embedding::embedding),
    ("cluster", communities::modularity),
    ("map", optimisation::map),
    ("hypercluster", hypergraphs::hypergraphs),
    ("color", coloring::colors),
    ("centrality", coloring::betweenness),
    ("maxflow", optimisation::flow),
    ("lp", optimisation::lp),
];

/// Check the results against the expected values in a folder of reference data
#[derive(Args)]
pub(crate) struct Verify {
    /// The folder; docs/architecture.md describes its layout
    #[arg(long, value_name = "DIR")]
    data: PathBuf,
    /// Check only these areas, named like the commands
    #[arg(value_parser = AREAS.map(|area| area.0))]
    areas: Vec<String>,
}

impl Verify {
    pub(crate) fn run(self) -> Result<()> {
        let mut checks = Checks { data: self.data, passed: 0, failed: 0 };
        for (name, run) in AREAS {
            if self.areas.is_empty() || self.areas.iter().any(|area| area == name) {
                println!("# {name}");
                run(&mut checks).context(name)?;
            }
        }
        println!("verify: {} passed, {} failed", checks.passed, checks.failed);
        ensure!(checks.failed == 0, "some results are not as expected");
        Ok(())
    }
}

struct Checks {
    data: PathBuf,
    passed: usize,
    failed: usize,
}

/// A row of a table of expected values.
struct Row(HashMap<String, String>);

impl Row {
    fn text(&self, column: &str) -> Result<&str> {
        self.0
            .get(column)
            .map(String::as_str)
            .with_context(|| format!("the column {column} is missing"))
    }

    fn number(&self, column: &str) -> Result<f64> {
        self.text(column)?.parse().with_context(|| format!("the column {column} must hold numbers"))
    }
}

impl Checks {
    fn check(&mut self, holds: bool, what: impl Display) {
        *if holds { &mut self.passed } else { &mut self.failed } += 1;
        println!("{} {what}", if holds { "ok    " } else { "FAILED" });
    }

    fn at_least(&mut self, what: impl Display, found: f64, floor: f64) {
        self.check(found >= floor, format_args!("{what}: {found:.6}, at least {floor:.6}"));
    }

    fn at_most(&mut self, what: impl Display, found: f64, ceiling: f64) {
        self.check(found <= ceiling, format_args!("{what}: {found:.6}, at most {ceiling:.6}"));
    }

    fn near(&mut self, what: impl Display, found: f64, expected: f64, tolerance: f64) {
        self.check(
            (found - expected).abs() <= tolerance,
            format_args!("{what}: {found}, expected {expected}"),
        );
    }

    fn text(&self, file: &str) -> Result<graph_io::Text> {
        Ok(Reader::new().read_text(self.data.join(file))?)
    }

    fn rows(&self, file: &str) -> Result<Vec<Row>> {
        let text = self.text(file)?;
        let mut lines = text.as_str().lines().map(|line| line.split('\t').map(String::from));
        let header = lines.next().with_context(|| format!("{file} is empty"))?;
        Ok(lines.map(|cells| Row(header.clone().zip(cells).collect())).collect())
    }

    /// The edge list `stem`, compressed or not.
    fn graph(&self, stem: &str) -> Result<(Graph, Names)> {
        let plain = self.data.join(format!("{stem}.edges"));
        let path = if plain.exists() { plain } else { plain.with_extension("edges.gz") };
        Ok(graph_io::read_graph(path)?.into_parts())
    }

    fn labels(&self, file: &str, names: &Names) -> Result<Partition> {
        Ok(Reader::new()
            .ignore_unknown(true)
            .read_labels(self.data.join(file), names)?
            .to_partition()?)
    }
}

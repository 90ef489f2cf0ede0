//! The graph families of the Partition-Merge paper, and its charts of them.

use anyhow::Result;
use graph_core::Graph;
use partita_plot::Panel;
use synth::graphs;

pub(super) const SNAP: [&str; 3] =
    ["snap/ego-Facebook.edges", "snap/ca-HepTh.edges", "snap/email-Enron.edges.gz"];

/// A graph of each family, with `side` × `side` vertices.
pub(super) fn families(side: usize) -> Result<Vec<(String, Graph)>> {
    Ok(vec![
        ("grid".into(), graphs::grid(side, side)?),
        ("grid with diagonals".into(), graphs::grid_with_diagonals(side, side)?),
        ("4-regular".into(), graphs::random_regular(side * side, 4, 0)?),
        ("Watts–Strogatz".into(), graphs::watts_strogatz(side, side, 1, 1, 0)?),
        ("Barabási–Albert".into(), graphs::barabasi_albert(side * side, 3, 0)?),
    ])
}

/// Radii from small parts to nearly the whole graph.
pub(super) fn radii(family: &str) -> &'static [u32] {
    if family.starts_with("grid") { &[2, 5, 10, 20] } else { &[1, 2, 3, 5] }
}

/// Plain quality, repaired quality and plain time against the radius, with a line for each family.
pub(super) struct Charts(pub(super) Vec<Panel>);

impl Charts {
    pub(super) fn new(subject: &str, quality: &str) -> Self {
        let chart = |what: &str, y: &str| {
            Panel::new(
                &format!("{subject}: {what}"),
                "radius",
                &format!("share of the {y} when solved whole"),
            )
            .log_x()
        };
        Self(vec![
            chart("plain", quality),
            chart("repaired", quality),
            chart("time, plain", "time").log_y(),
        ])
    }

    pub(super) fn add(self, family: &str, points: &[(u32, [f64; 3])]) -> Self {
        let line = |(i, chart): (usize, Panel)| {
            chart.line(family, points.iter().map(|point| (point.0.into(), point.1[i])))
        };
        Self(self.0.into_iter().enumerate().map(line).collect())
    }
}

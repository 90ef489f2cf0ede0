//! Communities on real graphs.

use anyhow::Result;
use gee::Ensemble;
use graph_core::ari;
use pm::{Clusterer, Cnm, GirvanNewman};

use super::Checks;
use crate::measure::{mean, trials};

pub(super) fn embedding(checks: &mut Checks) -> Result<()> {
    let floors = [
        ("karate", 0.88),
        ("football", 0.88),
        ("polblogs", 0.79),
        ("cora", 0.23),
        ("email-eu-core", 0.41),
    ];
    let mut estimated = Vec::new();
    for (name, floor) in floors {
        let (graph, names) = checks.graph(&format!("graphs/{name}"))?;
        let truth = checks.labels(&format!("graphs/{name}.labels"), &names)?;
        let k = truth.part_count();
        let score = |low: usize, high: usize| {
            trials(10, |seed| {
                Ok(ari(Ensemble::new().k(low..=high).seed(seed).run(&graph)?.partition(), &truth)?)
            })
            .map(mean)
        };
        let (known, free) = (score(k, k)?, score(2, (k + 5).max(10))?);
        checks.at_least(
            format_args!("{name} (ARI {free:.3} with K estimated), K known"),
            known,
            floor,
        );
        estimated.push(free);
    }
    checks.at_least("mean ARI, K estimated", mean(estimated), 0.60);
    Ok(())
}

pub(super) fn modularity(checks: &mut Checks) -> Result<()> {
    // The best known modularity, then igraph's by CNM and by Girvan–Newman.
    for (name, [best, cnm, gn]) in
        [("karate", [0.419790, 0.380671, 0.401298]), ("football", [0.604570, 0.549741, 0.599629])]
    {
        let graph = checks.graph(&format!("graphs/{name}"))?.0;
        checks.near(
            format_args!("{name}, Leiden"),
            Clusterer::new().restarts(20).run(&graph)?.modularity(),
            best,
            1e-6,
        );
        checks.near(
            format_args!("{name}, GN"),
            Clusterer::new().solver(GirvanNewman::new()).run(&graph)?.modularity(),
            gn,
            1e-6,
        );
        // Ties decide CNM's result, so igraph's must be what some way of breaking them gives.
        let by_order = trials(200, |seed| {
            let mut order: Vec<u32> = graph.vertices().collect();
            order.sort_by_key(|&v| graph_core::seed::derive(seed, v.into()));
            Ok(Clusterer::new()
                .solver(Cnm::new())
                .run(&graph.induced_subgraph(&order)?)?
                .modularity())
        })?;
        let nearest =
            by_order.into_iter().min_by(|a, b| (a - cnm).abs().total_cmp(&(b - cnm).abs()));
        checks.near(format_args!("{name}, CNM up to ties"), nearest.unwrap_or(0.0), cnm, 1e-6);
    }
    for row in checks.rows("snap/peers.tsv")? {
        if row.text("method")? == "igraph_leiden_2" {
            let name = row.text("graph")?;
            let graph = checks.graph(&format!("snap/{name}"))?.0;
            let score = |options: Clusterer| {
                trials(5, |seed| Ok(options.clone().seed(seed).run(&graph)?.modularity())).map(mean)
            };
            let whole = score(Clusterer::new())?;
            checks.at_least(format_args!("{name}, Leiden"), whole, row.number("q_mean")? - 0.002);
            checks.at_least(
                format_args!("{name}, share kept by parts of 500"),
                score(Clusterer::new().part_size(500))? / whole,
                0.98,
            );
        }
    }
    Ok(())
}

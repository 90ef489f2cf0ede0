//! Each crate's main call on a mid-sized generated input, for noticing changes in speed.
#![allow(missing_docs)]

use criterion::{Criterion, criterion_group, criterion_main};
use graph_core::Graph;
use graph_io::Source;
use synth::blocks::Planted;

fn graphs(c: &mut Criterion) {
    let (graph, blocks) = Planted::new(20_000, 200_000, 5).generate().unwrap();
    let text: String = graph.edges().map(|(u, v, _)| format!("{u} {v}\n")).collect();
    let edges: Vec<_> = graph.edges().map(|(u, v, _)| (v, u)).collect();
    c.bench_function("core/build", |b| {
        b.iter(|| Graph::from_edges(20_000, edges.clone()).unwrap())
    });
    c.bench_function("core/modularity", |b| {
        b.iter(|| graph_core::modularity(&graph, &blocks).unwrap())
    });
    c.bench_function("io/read", |b| {
        b.iter(|| graph_io::read_graph(Source::bytes("edges", text.clone())).unwrap())
    });
    for method in [gee::Method::Paper, gee::Method::Likelihood] {
        let options = gee::Ensemble::new().method(method).replicates(2);
        c.bench_function(&format!("gee/{method:?}"), |b| b.iter(|| options.run(&graph).unwrap()));
    }
    let options = pm::Clusterer::new;
    for (name, options) in [
        ("leiden", options()),
        ("louvain", options().solver(pm::Louvain::new())),
        ("parts", options().part_size(500)),
    ] {
        c.bench_function(&format!("pm/{name}"), |b| b.iter(|| options.run(&graph).unwrap()));
    }
    for q in [0.0, 8.0] {
        c.bench_function(&format!("qsc/color q={q}"), |b| {
            b.iter(|| qsc::color(&graph, q).unwrap())
        });
    }
    c.bench_function("qsc/betweenness", |b| {
        b.iter(|| qsc::Centrality::new().pivots(64).run(&graph).unwrap())
    });
}

fn problems(c: &mut Criterion) {
    let energy = synth::energies::random(&synth::graphs::grid(100, 100).unwrap(), 1.0, 0).unwrap();
    let model =
        pm::map::Model::from_binary_energy(energy.unary(), energy.edges(), energy.pairwise())
            .unwrap();
    c.bench_function("pm/map", |b| b.iter(|| pm::map::solve(&model).unwrap()));
    let hypergraph = synth::hypergraphs::Planted::new(2000, 10_000, 10).generate().unwrap().0;
    c.bench_function("hmod/one start", |b| {
        b.iter(|| hmod::Clusterer::new().restarts(1).run(&hypergraph).unwrap())
    });
    let image = synth::flow::ImageGrid::new(300, 300).generate().unwrap();
    c.bench_function("qsc/max flow", |b| {
        b.iter(|| qsc::flow::max_flow(image.graph(), image.source(), image.sink()).unwrap())
    });
}

criterion_group! {
    name = methods;
    config = Criterion::default().sample_size(10);
    targets = graphs, problems
}
criterion_main!(methods);

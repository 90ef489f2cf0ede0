//! Short forms of what was read, for tests to compare.
#![allow(dead_code)]

use graph_io::{Error, GraphFile, HypergraphFile};

/// The edges, as in `a-b b-c:2.5` or `a>b`, and then the isolated vertices.
pub(crate) fn shown(file: &GraphFile) -> String {
    let (graph, names) = (file.graph(), file.names());
    let link = if graph.is_directed() { '>' } else { '-' };
    let edges = graph.edges().map(|(u, v, weight)| {
        let weight = if graph.is_weighted() { format!(":{weight}") } else { String::new() };
        format!("{}{link}{}{weight}", names.name(u), names.name(v))
    });
    let isolated = graph.vertices().filter(|&v| graph.edges().all(|(a, b, _)| a != v && b != v));
    edges.chain(isolated.map(|v| names.name(v).into())).collect::<Vec<_>>().join(" ")
}

/// The hyperedges, as in `a,b,c b,d`.
pub(crate) fn hyperedges(file: &HypergraphFile) -> String {
    let members =
        |members: &[u32]| members.iter().map(|&v| file.names().name(v)).collect::<Vec<_>>();
    let all = file.hypergraph().hyperedges().map(|(those, _)| members(those).join(","));
    all.collect::<Vec<_>>().join(" ")
}

/// The message of what must be an error.
pub(crate) fn refusal<T: std::fmt::Debug>(outcome: Result<T, Error>) -> String {
    outcome.unwrap_err().to_string()
}

"""What NetworkX is told of the backend before it is used."""

from typing import Any

_SEED = "A seed gives other communities than it does in NetworkX."
_TIES = "Ties may be broken in another order."
_LENGTHS = "Lengths must be positive, and an attribute of the edges."
_FLOW = "NetworkX's own choices of `flow_func` give one answer, which our solver finds."

# The functions, each with a note for its documentation.
FUNCTIONS = {
    "betweenness_centrality": _LENGTHS,
    "edge_betweenness_centrality": _LENGTHS,
    "girvan_newman": f"`most_valuable_edge` is not supported. {_TIES}",
    "greedy_modularity_communities": f"For undirected graphs. {_TIES}",
    "leiden_communities": _SEED,
    "leiden_partitions": _SEED,
    "louvain_communities": _SEED,
    "louvain_partitions": _SEED,
    "maximum_flow_value": _FLOW,
    "minimum_cut": _FLOW,
    "minimum_cut_value": _FLOW,
    "modularity": "Weights must be an attribute of the edges.",
}


def describe() -> dict[str, Any]:
    """The entry point `networkx.backend_info`."""
    return {
        "backend_name": "partita",
        "project": "partita",
        "package": "partita",
        "short_summary": "Communities, betweenness and maximum flows, in parallel in Rust.",
        "functions": {name: {"additional_docs": note} for name, note in FUNCTIONS.items()},
    }

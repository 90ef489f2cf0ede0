"""The entry point `networkx.backends`: the functions, and which calls they take."""

import inspect
import math
from collections.abc import Iterable
from functools import cache
from numbers import Integral, Real
from typing import Any

import networkx as nx

from .centrality import betweenness_centrality, edge_betweenness_centrality
from .communities import (
    girvan_newman,
    greedy_modularity_communities,
    leiden_communities,
    leiden_partitions,
    louvain_communities,
    louvain_partitions,
    modularity,
)
from .flows import maximum_flow_value, minimum_cut, minimum_cut_value
from .graph import Graph, original
from .info import FUNCTIONS

__all__ = [
    "betweenness_centrality",
    "can_run",
    "convert_from_nx",
    "convert_to_nx",
    "edge_betweenness_centrality",
    "girvan_newman",
    "greedy_modularity_communities",
    "leiden_communities",
    "leiden_partitions",
    "louvain_communities",
    "louvain_partitions",
    "maximum_flow_value",
    "minimum_cut",
    "minimum_cut_value",
    "modularity",
    "on_start_tests",
    "should_run",
]

_THETA = 0.01
# These all find the same value and the same cut.
_FLOW_FUNCTIONS = (
    None,
    nx.flow.boykov_kolmogorov,
    nx.flow.dinitz,
    nx.flow.edmonds_karp,
    nx.flow.preflow_push,
    nx.flow.shortest_augmenting_path,
)
# On fewer edges, NetworkX is done before a call of ours is.
_FEW_EDGES = 100
# Reading the graph costs about as much as NetworkX's searches from this many sources.
_FEW_SOURCES = 2
_ITS_STREAM = "it expects the communities, or their order, of NetworkX's random stream"
_EXPECTED_FAILURES = {
    ("test_modularity_max.py", "test_cutoff_parameter"): "it expects NetworkX's order of ties",
    ("test_louvain.py", "test_directed_partition"): _ITS_STREAM,
    ("test_louvain.py", "test_karate_club_partition"): _ITS_STREAM,
    ("test_louvain.py", "test_none_weight_param"): _ITS_STREAM,
    ("test_louvain.py", "test_undirected_selfloops"): _ITS_STREAM,
}


def convert_from_nx(G: Any, *_: Any, **__: Any) -> Graph:
    """The graph with all its attributes, of which a call reads those that it needs."""
    return Graph(G)


def convert_to_nx(obj: Any, *, name: str | None = None) -> Any:
    """The NetworkX graph behind one of ours. Any other result is returned as it is."""
    return original(obj)


def can_run(name: str, args: tuple[Any, ...], kwargs: dict[str, Any]) -> bool | str:
    """True, or why the arguments are declined. Weights are judged later, by the function."""
    if name not in FUNCTIONS:
        return f"there is no `{name}` in this backend"
    try:
        graph, given = _arguments(name, args, kwargs)
    except TypeError as error:
        return f"the arguments are not supported: {error}"
    for option in ("weight", "capacity", "most_valuable_edge"):
        if callable(given.get(option)):
            return f"`{option}` cannot be a function"
    if given.get("most_valuable_edge") is not None:
        return "`most_valuable_edge` is not supported"
    if not any(given.get("flow_func") is known for known in _FLOW_FUNCTIONS):
        return "`flow_func` is not one of NetworkX's own"
    if given.get("theta", _THETA) != _THETA:
        return "`theta` cannot be changed: our Leiden has no such setting"
    resolution = given.get("resolution", 1)
    if not isinstance(resolution, Real) or not math.isfinite(resolution):
        return "`resolution` must be a finite number"
    if resolution < 0 and name != "modularity":
        return "`resolution` cannot be negative"
    for option in ("cutoff", "best_n"):
        if not isinstance(given.get(option), Integral | None):
            return f"`{option}` must be a whole number"
    if name == "greedy_modularity_communities" and graph.is_directed():
        return "our greedy merging is for undirected graphs"
    return True


def should_run(name: str, args: tuple[Any, ...], kwargs: dict[str, Any]) -> bool | str:
    """True, or why NetworkX would be done sooner by itself."""
    graph, given = _arguments(name, args, kwargs)
    if given.get("k") is not None and given["k"] <= _FEW_SOURCES:
        return "reading the graph takes as long as searching it from so few sources"
    if graph.number_of_edges() < _FEW_EDGES:
        return f"the graph has fewer than {_FEW_EDGES} edges"
    return True


def on_start_tests(items: Iterable[Any]) -> None:
    """Marks those of NetworkX's own tests that another correct answer can fail."""
    import pytest

    for item in items:
        if reason := _EXPECTED_FAILURES.get((item.path.name, item.name)):
            item.add_marker(pytest.mark.xfail(reason=reason, raises=AssertionError, strict=False))


@cache
def _signature(name: str) -> inspect.Signature:
    return inspect.signature(globals()[name])


def _arguments(name: str, args: Any, kwargs: dict[str, Any]) -> tuple[Any, dict[str, Any]]:
    """The graph of a call, and the other arguments by name."""
    given = _signature(name).bind(*args, **kwargs).arguments
    return original(given.pop(next(iter(given)))), given

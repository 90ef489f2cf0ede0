"""NetworkX's betweenness of vertices and of edges."""

from collections.abc import Hashable
from typing import Any

import networkx as nx
import numpy as np

from .._results import Betweenness
from .._run import quietly
from .._types import Array
from .graph import EXACT, Edges, original

# Values within this share of each other differ by rounding alone.
_ROUNDING = 1e-10


def betweenness_centrality(
    G: Any,
    k: int | None = None,
    normalized: bool = True,
    weight: Hashable = None,
    endpoints: bool = False,
    seed: Any = None,
) -> Any:
    """The betweenness of each node, from all sources or from the `k` that NetworkX would draw."""
    graph = original(G)
    if k == 0 or len(graph) < 2:
        theirs = nx.betweenness_centrality
        return theirs(graph, k, normalized, weight, endpoints, seed, backend="networkx")
    edges, sources = _lengths(graph, weight), _draw(graph, None if k == len(graph) else k, seed)
    found = _count(edges, sources, endpoints=bool(endpoints), normalize=bool(normalized))
    scales: Array = np.ones(len(graph))
    if sources is not None and endpoints:
        scales *= len(graph) / len(sources)
    elif sources is not None and len(graph) > 2:
        # No node lies between the ends of its own paths, so a source is seen by one source fewer.
        scales *= len(sources)
        scales[sources] = len(sources) - 1 or np.nan
        scales = (len(graph) - 1) / scales
    return dict(zip(graph, (found.values * scales).tolist(), strict=True))


def edge_betweenness_centrality(
    G: Any, k: int | None = None, normalized: bool = True, weight: Hashable = None, seed: Any = None
) -> Any:
    """The betweenness of each edge. The shortest of parallel edges share theirs."""
    graph = original(G)
    if k == 0 or nx.is_empty(graph):
        theirs = nx.edge_betweenness_centrality
        return theirs(graph, k, normalized, weight, seed, backend="networkx")
    values = _of_edges(_lengths(graph, weight), _draw(graph, k, seed), bool(normalized))
    values *= 1 if k is None else len(graph) / k
    return dict(zip(graph.edges, values.tolist(), strict=True))


def busiest_edge(graph: Any) -> Any:
    """The first edge of the highest betweenness, by hops."""
    values = _of_edges(Edges(graph, None), None, False)
    return list(graph.edges)[np.argmax(values >= values.max() * (1 - _ROUNDING))]


def _draw(graph: Any, k: int | None, seed: Any) -> list[int] | None:
    """The positions of the sampled sources."""
    if k is None:
        return None
    return list(nx.utils.create_py_random_state(seed).sample(list(range(len(graph))), k))


def _lengths(graph: Any, weight: Hashable) -> Edges:
    """The edges. They are declined before anything is drawn, which would use up the seed."""
    edges = Edges(graph, weight)
    total, shortest = edges.total(), edges.weights.min(initial=np.inf)
    if shortest <= 0:
        raise NotImplementedError("the lengths must be positive")
    if total / EXACT >= (1 if edges.is_whole else shortest):
        raise NotImplementedError("a length would be lost in the rounding of a sum")
    if not edges.is_double:
        raise NotImplementedError("the lengths would be added in another precision than float64")
    return edges


def _count(edges: Edges, sources: list[int] | None, /, **options: bool) -> Betweenness:
    if sources is None and (edges.total() >= EXACT or (edges.weights % 1).any()):
        # NetworkX compares rounded sums exactly, so we must add from the same starts as it does.
        sources = list(range(len(edges.nodes)))
    source = edges.source()
    return quietly(
        Betweenness, "centrality", source, exact=True, sources=sources, tolerance=0, **options
    )


def _of_edges(edges: Edges, sources: list[int] | None, normalize: bool) -> Array:
    found, n = _count(edges, sources, edges=True, normalize=normalize), len(edges.nodes)
    rows = np.searchsorted(found.source * n + found.target, edges.sources * n + edges.targets)
    shortest = np.full(len(found.values), np.inf)
    np.minimum.at(shortest, rows, edges.weights)
    is_used = edges.weights == shortest[rows]
    return np.where(is_used, (found.values / np.bincount(rows, is_used))[rows], 0.0)

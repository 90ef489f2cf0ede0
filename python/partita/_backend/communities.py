"""NetworkX's community functions. Where it has nothing to compute, or must raise, it answers."""

import inspect
import operator
from collections.abc import Hashable, Iterable, Iterator
from contextlib import suppress
from functools import partial
from itertools import chain
from typing import Any

import networkx as nx
import numpy as np

from .._hosts import seed_of
from .._results import Communities
from .._run import quietly
from .._types import Array
from .centrality import busiest_edge
from .graph import Edges, original

Partition = list[set[Any]]

# At this multiple of the resolution, a join that gains exactly nothing gains a little.
_JUST_BELOW = 1 - 1e-12


def modularity(
    G: Any, communities: Iterable[Any], weight: Hashable = "weight", resolution: float = 1
) -> float:
    """The modularity of a partition, directed if the graph is."""
    graph = original(G)
    edges, labels = Edges(graph, weight), np.full(len(graph), -1)
    # The weights may be declined, and NetworkX must then find an iterator unused.
    total, parts = edges.total(), list(communities)
    sizes = list(map(len, parts))
    with suppress(KeyError, TypeError):
        labels[edges.locate(chain.from_iterable(parts))] = np.repeat(range(len(parts)), sizes)
    if sum(sizes) != len(graph) or (labels < 0).any() or total == 0:
        return float(nx.community.modularity(graph, parts, weight, resolution, backend="networkx"))
    return _modularity(edges, labels, resolution)


def louvain_partitions(
    G: Any,
    weight: Hashable = "weight",
    resolution: float = 1,
    threshold: float = 1e-7,
    seed: Any = None,
) -> Iterator[Partition]:
    """Louvain's levels, the finest first."""
    edges = Edges(original(G), weight)
    return map(edges.groups, _louvain(edges, resolution, threshold, seed))


def louvain_communities(
    G: Any,
    weight: Hashable = "weight",
    resolution: float = 1,
    threshold: float = 1e-7,
    max_level: int | None = None,
    seed: Any = None,
) -> Partition:
    """The last of Louvain's levels."""
    graph = original(G)
    _check_level(max_level)
    edges = Edges(graph, weight)
    return edges.groups(_louvain(edges, resolution, threshold, seed)[:max_level][-1])


def leiden_partitions(
    G: Any,
    weight: Hashable = "weight",
    resolution: float = 1,
    seed: Any = None,
    *,
    metric: str | None = None,
    theta: float = 0.01,
) -> Iterator[Partition]:
    """Leiden's levels, the finest first. `can_run` admits only the default `theta`."""
    edges = Edges(original(G), weight)
    return map(edges.groups, _leiden(edges, resolution, metric, seed))


def leiden_communities(
    G: Any,
    weight: Hashable = "weight",
    resolution: float = 1,
    max_level: int | None = None,
    seed: Any = None,
    *,
    metric: str | None = None,
    theta: float = 0.01,
) -> Partition:
    """The last of Leiden's levels. `can_run` admits only the default `theta`."""
    graph = original(G)
    _check_level(max_level)
    edges = Edges(graph, weight)
    return edges.groups(_leiden(edges, resolution, metric, seed)[:max_level][-1])


def greedy_modularity_communities(
    G: Any,
    weight: Hashable = None,
    resolution: float = 1,
    cutoff: int = 1,
    best_n: int | None = None,
) -> Any:
    """The communities of Clauset, Newman and Moore, the largest first."""
    graph = original(G)
    most = len(graph) if best_n is None else best_n
    if nx.is_empty(graph) or not 1 <= cutoff <= most <= len(graph) or most == 1:
        theirs = nx.community.greedy_modularity_communities
        return theirs(graph, weight, resolution, cutoff, best_n, backend="networkx")
    # NetworkX breaks ties by comparing the nodes, and we by their positions.
    order = None
    with suppress(TypeError):
        order = sorted(graph)
    edges = Edges(graph, weight, order=order)
    if edges.total() <= 0 or edges.weights.min() <= 0:
        raise NotImplementedError("the weights must be positive")
    solve = partial(quietly, Communities, "cluster", edges.source(), solver="cnm")
    found = solve(resolution=float(resolution))
    # NetworkX also makes the joins that neither gain nor lose.
    found = solve(resolution=float(resolution) * _JUST_BELOW, warm_start=found.labels)
    count = min(max(found.communities, cutoff), most)
    if count != found.communities:
        if resolution != 1:
            raise NotImplementedError("`cutoff` and `best_n` can take effect only at resolution 1")
        found = solve(communities=count)

    # Among those of one size, a community stands where its greatest node does in the graph.
    greatest = np.zeros(found.communities, np.int64)
    np.maximum.at(greatest, found.labels, np.arange(len(graph)))
    places, groups = np.argsort(edges.locate(graph))[greatest], edges.groups(found.labels)
    parts = sorted((groups[i] for i in np.argsort(places)), key=len, reverse=True)
    # Where no edge is left to join by, the largest are put together.
    together = max(len(parts) - most, 0) + 1
    return [frozenset().union(*parts[:together]), *map(frozenset, parts[together:])]


def girvan_newman(G: Any, most_valuable_edge: None = None) -> Any:
    """The components after each split. NetworkX removes the edges, and we choose them."""
    return nx.community.girvan_newman(original(G), busiest_edge, backend="networkx")


def _check_level(max_level: int | None) -> None:
    if max_level is not None and operator.index(max_level) <= 0:
        raise ValueError(f"max_level argument must be a positive integer or None, not {max_level}")


def _modularity(edges: Edges, labels: Array, resolution: float) -> float:
    shares = edges.weights / edges.weights.sum()
    starts, ends = labels[edges.sources], labels[edges.targets]
    leaving, entering = (np.bincount(side, shares, labels.max() + 1) for side in (starts, ends))
    if not edges.directed:
        leaving = entering = (leaving + entering) / 2
    return float(shares[starts == ends].sum() - resolution * (leaving * entering).sum())


def _levels(edges: Edges, seed: Any, **options: Any) -> list[Array]:
    """The solver's levels, the finest first."""
    if not edges.weights.size:
        return [np.arange(len(edges.nodes))]
    if edges.total() <= 0 or edges.weights.min() < 0:
        raise NotImplementedError("the weights must not be negative, or all zero")
    options = {"objective": "directed" if edges.directed else "modularity", **options}
    seed = seed_of(nx.utils.create_py_random_state(seed))
    found = quietly(Communities, "cluster", edges.source(), levels=True, seed=seed, **options)
    return found.levels[::-1]


def _louvain(edges: Edges, resolution: float, threshold: float, seed: Any) -> list[Array]:
    """The levels up to the first that gains no more modularity than `threshold`."""
    *finer, last = _levels(edges, seed, solver="louvain", resolution=float(resolution))
    kept, before = [], _modularity(edges, np.arange(len(last)), resolution) if finer else 0.0
    for labels in finer:
        value = _modularity(edges, labels, resolution)
        # Our finer levels are cut to fit the last, which can leave one without any gain.
        if value <= before:
            continue
        kept.append(labels)
        if value - before <= threshold:
            return kept
        before = value
    return [*kept, last]


def _leiden(edges: Edges, resolution: float, metric: str | None, seed: Any) -> list[Array]:
    if metric is None:
        # Before NetworkX had this argument, the metric was modularity.
        theirs = inspect.signature(nx.community.leiden_partitions).parameters.get("metric")
        metric = theirs.default if theirs else "modularity"
    if metric == "modularity":
        return _levels(edges, seed, resolution=float(resolution))
    if metric != "cpm":
        raise nx.NetworkXError(f'`metric` must be "cpm" or "modularity", found {metric!r}')
    # A pair of vertices has room for two arcs.
    return _levels(
        edges, seed, objective="cpm", resolution=float(resolution) * (1 + edges.directed)
    )

"""Nested communities, in the form that GraphRAG takes from graspologic-native."""

import gc
from collections import defaultdict
from collections.abc import Hashable, Iterable, Mapping
from functools import partial
from itertools import count, repeat
from operator import itemgetter
from typing import Any, NamedTuple

import numpy as np

from ._hosts import iterated, seed_of
from ._results import Communities, warn
from ._run import quietly
from ._source import Source, numbers
from ._types import Array
from ._vertices import Vertices, objects

_RANDOMNESS = 0.001


class HierarchicalCluster(NamedTuple):
    """A vertex's cluster on one level.

    Attributes:
        node: The vertex.
        cluster: A number that no other cluster has, on any level.
        level: 0 for the coarsest.
        parent_cluster: The cluster that this one is a piece of, or None on level 0.
        is_final_cluster: Whether this cluster was not divided further.
    """

    node: Any
    cluster: int
    level: int
    parent_cluster: int | None
    is_final_cluster: bool


def hierarchical_leiden(
    edges: Iterable[tuple[Hashable, Hashable, float]],
    starting_communities: Mapping[Any, int] | None = None,
    resolution: float = 1.0,
    randomness: float = _RANDOMNESS,
    iterations: int = 1,
    use_modularity: bool = True,
    max_cluster_size: int = 1000,
    seed: int | None = None,
    max_local_moving_iterations: int | None = None,
    *,
    threads: int | None = None,
) -> list[HierarchicalCluster]:
    """Communities, of which each large one is clustered again as a graph of its own.

    Args:
        edges: Undirected edges as (source, target, weight). Of a repeated edge the first counts.
        starting_communities: Labels to start from. A vertex without one starts alone.
        resolution: Larger values give smaller communities.
        randomness: Our Leiden has no such setting, so any value but the default gives a warning.
        iterations: The most runs of Leiden, each from the top level of the one before.
        use_modularity: Whether to maximise modularity, or else CPM, which has only one level.
        max_cluster_size: A cluster of at least this many vertices is divided, if that gains.
        seed: The seed of all random choices. Default: 0.
        max_local_moving_iterations: Our Leiden has no such limit, so one gives a warning.
        threads: The number of threads, which never changes the result. Default: all cores.

    Returns:
        A record for each vertex on each level down to its final cluster, by level and cluster.
    """
    for name, value, least in [
        ("iterations", iterations, 1),
        ("max_cluster_size", max_cluster_size, 0),
    ]:
        if value < least:
            raise ValueError(f"`{name}` must be at least {least}, found {value}")
    if randomness != _RANDOMNESS:
        warn("`randomness` has no effect: our Leiden has no such setting")
    if max_local_moving_iterations:
        warn("`max_local_moving_iterations` has no effect: our Leiden has no such limit")
    nodes, source = _graph(edges)
    found = iterated(
        partial(quietly, Communities, "cluster", source),
        iterations,
        objective="modularity" if use_modularity else "cpm",
        resolution=resolution,
        split_above=max(max_cluster_size, 2) if use_modularity else None,
        warm_start=list(map(starting_communities.get, nodes)) if starting_communities else None,
        seed=seed_of(seed),
        threads=threads,
    )
    # Records form no cycles, and looking for some among so many would take as long as the rest.
    collects = gc.isenabled()
    gc.disable()
    try:
        return _records(nodes, found.levels or [found.labels])
    finally:
        if collects:
            gc.enable()


def _graph(edges: Iterable[Any]) -> tuple[Array, Source]:
    """The vertices, and the graph on their positions."""
    rows = list(edges)
    if not rows:
        raise ValueError("there are no edges")
    kinds = set(map(type, rows))
    if not all(issubclass(kind, tuple | list) for kind in kinds) or set(map(len, rows)) != {3}:
        raise TypeError("each edge must be a tuple of a source, a target and a weight")
    places: dict[Hashable, int] = defaultdict(count().__next__)
    u, v = (
        np.fromiter(map(places.__getitem__, map(itemgetter(end), rows)), np.int64, len(rows))
        for end in (0, 1)
    )
    weights = numbers(list(map(itemgetter(2), rows)), "the weights")
    if (wrong := np.flatnonzero(~(np.isfinite(weights) & (weights >= 0)))).size:
        raise ValueError(f"a weight must be finite and not negative, found {rows[wrong[0]]!r}")
    u, v = np.minimum(u, v), np.maximum(u, v)
    _, first = np.unique(u * len(places) + v, return_index=True)
    vertices = Vertices.numbered(len(places))
    kept = None if (weights == 1).all() else weights[first]
    return objects(places), Source.edges(vertices, (u[first], v[first]), kept, False)


def _records(nodes: Array, levels: list[Array]) -> list[HierarchicalCluster]:
    records: list[HierarchicalCluster] = []
    sizes = [np.bincount(labels)[labels] for labels in levels]
    # The vertices whose cluster is still being divided, and the number of that cluster.
    rest, parents, first = np.arange(len(nodes)), np.full(len(nodes), None), 0
    for level, labels in enumerate(levels):
        order = np.argsort(labels[rest], kind="stable")
        rest, parents = rest[order], parents[order]
        distinct, ranks = np.unique(labels[rest], return_inverse=True)
        clusters, first = first + ranks, first + len(distinct)
        is_final = sizes[level][rest] == sizes[min(level + 1, len(levels) - 1)][rest]
        columns = nodes[rest].tolist(), clusters.tolist(), repeat(level), parents.tolist()
        rows = zip(*columns, is_final.tolist(), strict=False)
        records.extend(map(partial(tuple.__new__, HierarchicalCluster), rows))
        rest, parents = rest[~is_final], clusters[~is_final]
    return records

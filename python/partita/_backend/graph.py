"""A NetworkX graph as arrays."""

from collections.abc import Callable, Hashable, Iterable
from operator import methodcaller
from typing import Any

import numpy as np

from .._libraries import networkx_edges
from .._source import Source
from .._types import Array
from .._vertices import Vertices, objects

# Whole numbers up to here are exact as floats.
EXACT = 2**53


class Graph:
    """The backend's kind of graph. It holds the caller's, which each call reads anew."""

    __networkx_backend__ = "partita"

    def __init__(self, original: Any) -> None:
        self.original = original

    def is_directed(self) -> bool:
        """Whether edges have a direction."""
        return bool(self.original.is_directed())

    def is_multigraph(self) -> bool:
        """Whether edges may be parallel."""
        return bool(self.original.is_multigraph())

    def unwrap(self) -> Any:
        """The caller's graph. NetworkX need not cache this wrapper, nor warn that it did."""
        cache = getattr(self.original, "__networkx_cache__", None) or {}
        cache.get("backends", {}).pop(self.__networkx_backend__, None)
        return self.original


def original(graph: Any) -> Any:
    """The NetworkX graph, whether or not it came through the backend's conversion."""
    return graph.unwrap() if isinstance(graph, Graph) else graph


class Edges:
    """A graph's edges between the positions of its nodes, by default in the order of `graph.edges`.

    Attributes:
        nodes: The nodes, by position.
        places: The position of each node.
        sources: The first end of each edge, which is the lower one if it has no direction.
        targets: The other end.
        weights: The attribute `key` of each edge, or else `default`.
        is_whole: Whether all finite weights were given as integers.
        is_double: Whether all others were given as float64.
    """

    def __init__(
        self, graph: Any, key: Hashable, default: float = 1, order: list[Any] | None = None
    ) -> None:
        self.nodes, self.directed = objects(order or graph), bool(graph.is_directed())
        self.places = dict(zip(self.nodes.tolist(), range(len(graph)), strict=True))
        (self.sources, self.targets), data = networkx_edges(graph, self._quick_locate())
        self.weights: Array = np.full(len(data), float(default))
        self.is_whole = self.is_double = True
        # Edges without any attribute are the common case, and far quicker to tell.
        is_bare = key is None or not any(data)
        self._is_plain = is_bare and default == 1 and not graph.is_multigraph()
        if not is_bare or (key is not None and default != 1):
            self._weigh(list(map(methodcaller("get", key, default), data)), key)

    def _quick_locate(self) -> Callable[[Iterable[Hashable]], Array]:
        """`locate` for nodes of the graph. Small whole numbers need no hashing."""
        nodes = self.places
        if set(map(type, nodes)) != {int} or not 0 <= min(nodes) <= max(nodes) < 4 * len(nodes):
            return self.locate
        table = np.zeros(max(nodes) + 1, np.int64)
        table[list(nodes)] = np.arange(len(nodes))
        return lambda found: table[np.fromiter(found, np.int64)]

    def _weigh(self, values: list[Any], key: Hashable) -> None:
        kinds = set(map(type, values))
        whole = {kind for kind in kinds if issubclass(kind, int | np.integer | np.bool_)}
        for kind in kinds - whole:
            if not issubclass(kind, float | np.floating):
                raise NotImplementedError(f"the attribute {key!r} has a {kind.__name__} on an edge")
        self.is_double = all(issubclass(kind, float) for kind in kinds - whole)
        try:
            self.weights = np.array(values, float)
        except OverflowError:
            raise NotImplementedError(f"the attribute {key!r} exceeds any float") from None
        large = np.flatnonzero(np.isfinite(self.weights) & (abs(self.weights) >= EXACT)).tolist()
        if any(type(values[i]) in whole for i in large):
            raise NotImplementedError(f"the attribute {key!r} has integers that floats would round")
        finite = zip(values, np.isfinite(self.weights).tobytes(), strict=True)
        self.is_whole = kinds == whole or all(type(v) in whole for v, counts in finite if counts)

    def total(self) -> float:
        """The sum of the weights. They are declined unless it is finite, with room to spare."""
        with np.errstate(over="ignore", invalid="ignore"):
            if not np.isfinite(4 * abs(self.weights).sum()):
                raise NotImplementedError("the weights, or their sum, are not finite")
        return float(self.weights.sum())

    def locate(self, nodes: Iterable[Hashable]) -> Array:
        """The position of each node."""
        return np.fromiter(map(self.places.__getitem__, nodes), np.int64)

    def source(self) -> Source:
        """The input of a task, whose vertices are the positions."""
        vertices, ends = Vertices.numbered(len(self.nodes)), (self.sources, self.targets)
        weights = None if self._is_plain else self.weights
        return Source.edges(vertices, ends, weights, self.directed)

    def groups(self, labels: Array) -> list[set[Any]]:
        """The nodes with each of the labels 0, 1, 2 and so on."""
        listed = self.nodes[np.argsort(labels, kind="stable")].tolist()
        ends = np.cumsum(np.bincount(labels)).tolist()
        return [set(listed[start:end]) for start, end in zip([0, *ends], ends, strict=False)]

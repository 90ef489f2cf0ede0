"""The graphs of networkx and igraph, and the hypergraphs of XGI and HyperNetX."""

from collections.abc import Callable, Collection, Hashable, Iterable
from dataclasses import replace
from functools import partial
from itertools import chain, compress
from operator import is_not, methodcaller
from typing import Any

import numpy as np

from ._source import Source, comes_from, numbers
from ._types import Array, Wanted
from ._vertices import Vertices


def convert(
    network: Any, weights: object, reading: dict[str, Any], wanted: Wanted
) -> Source | None:
    """The network, if it is one of theirs. The options that this settles leave `reading`."""
    for library, mark, function in _CONVERTERS:
        if comes_from(network, library) and hasattr(network, mark):
            finder = _Weights(weights, reading, wanted)
            return replace(function(network, finder), lacks_capacities=finder.left_capacities)
    return None


class _Weights:
    """Finds the edge attribute that holds the weights."""

    def __init__(self, given: object, reading: dict[str, Any], wanted: Wanted) -> None:
        self.given, self.reading, self.wanted = given, reading, wanted
        self.capacities, self.left_capacities = wanted == "flow", False
        self.asked = reading.pop("weight_column", None)
        if self.asked is not None and (given is not None or reading.get("unweighted")):
            raise ValueError("`weight_column` cannot be used with `weights` or unweighted=True")

    def find(self, values_of: Any) -> object:
        """The weights, where `values_of(key)` lists an attribute, with None for an edge without."""
        if self.given is not None or self.reading.get("unweighted"):
            return self.given
        if self.wanted == "either" and self.asked is None:
            self.left_capacities = any(map(partial(is_not, None), values_of("capacity")))
        usual = ["capacity", "weight"] if self.capacities else ["weight"]
        for key in usual if self.asked is None else [self.asked]:
            values = values_of(key)
            missing = values.count(None)
            if missing == len(values):
                continue
            weights = numbers(values, f"the edges' attribute {key!r}")
            # These libraries take a missing weight for 1, but a missing capacity for no limit.
            if missing and self.capacities and "missing_weight" not in self.reading:
                raise ValueError(
                    f"the attribute {key!r} is missing on some edges; `missing_weight` gives them "
                    "a capacity, where the sum of all others is as good as no limit"
                )
            if missing and missing == np.isnan(weights).sum():
                self.reading.setdefault("missing_weight", 1.0)
            return weights
        if self.asked is not None:
            raise ValueError(f"`weight_column`: no edge has the attribute {self.asked!r}")
        return None

    def count_parallel_edges(self) -> None:
        """In these libraries they are meant, unlike repeated lines. A path takes just one."""
        if self.wanted != "lengths":
            self.reading.setdefault("repeats", "sum")


def _networkx(graph: Any, weights: _Weights) -> Source:
    vertices = Vertices.of(list(graph))
    if weights.given is not None:
        raise ValueError("a networkx graph has no `weights`; `weight_column` names an attribute")
    if graph.is_multigraph():
        weights.count_parallel_edges()
    ends, data = networkx_edges(graph, vertices.locate)
    found = weights.find(lambda key: list(map(methodcaller("get", key), data)))
    return Source.edges(vertices, ends, found, graph.is_directed())


def networkx_edges(
    graph: Any, locate: Callable[[Iterable[Hashable]], Array]
) -> tuple[tuple[Array, Array], list[Any]]:
    """The ends and the attributes of each edge. An undirected one starts at its lower place."""
    nodes, rows = zip(*graph.adjacency(), strict=True) if len(graph) else ((), ())
    sources = np.repeat(locate(nodes), np.fromiter(map(len, rows), np.int64))
    targets = locate(chain.from_iterable(rows))
    listed: Iterable[Any] = chain.from_iterable(map(_values, rows))
    if not graph.is_directed():
        once = sources <= targets
        sources, targets, listed = sources[once], targets[once], compress(listed, once.tobytes())
    data = list(listed)
    if graph.is_multigraph():
        counts = np.fromiter(map(len, data), np.int64)
        sources, targets = np.repeat(sources, counts), np.repeat(targets, counts)
        data = list(chain.from_iterable(map(_values, data)))
    return (sources, targets), data


def _igraph(graph: Any, weights: _Weights) -> Source:
    names = graph.vs["name"] if "name" in graph.vs.attributes() else None
    if names is not None and len(set(names)) == len(names):
        vertices = Vertices.of(names)
    else:
        vertices = Vertices.numbered(graph.vcount())
    if graph.has_multiple():
        weights.count_parallel_edges()
    ends: Array = np.fromiter(chain.from_iterable(graph.get_edgelist()), np.int64)
    ends = ends if vertices.places is None else vertices.places[ends]
    found = weights.find(lambda key: graph.es[key] if key in graph.es.attributes() else [])
    return Source.edges(vertices, (ends[::2], ends[1::2]), found, graph.is_directed())


def _xgi(hypergraph: Any, weights: _Weights) -> Source:
    if hasattr(type(hypergraph.edges), "dimembers"):
        raise TypeError("a directed hypergraph is not supported; convert it to an xgi.Hypergraph")
    found = weights.find(lambda key: [hypergraph.edges[e].get(key) for e in hypergraph.edges])
    return _members(list(hypergraph.nodes), hypergraph.edges.members(), found)


def _hypernetx(hypergraph: Any, weights: _Weights) -> Source:
    members = hypergraph.incidence_dict

    def values_of(key: str) -> list[Any]:
        table = hypergraph.edges.to_dataframe
        values = table[key].loc[list(members)].tolist() if key in table.columns else []
        # Every hyperedge has the weight 1 unless it was given another.
        return [] if key == "weight" and set(values) == {1} else values

    return _members(list(hypergraph.nodes), members.values(), weights.find(values_of))


def _members(nodes: list[Hashable], hyperedges: Collection[Any], weights: object) -> Source:
    vertices, sizes = Vertices.of(nodes), np.fromiter(map(len, hyperedges), np.int64)
    return Source.hyperedges(
        vertices, vertices.locate(chain.from_iterable(hyperedges)), sizes, weights
    )


_values = methodcaller("values")
_CONVERTERS = [
    ("networkx", "adjacency", _networkx),
    ("igraph", "get_edgelist", _igraph),
    ("xgi", "edges", _xgi),
    ("hypernetx", "incidence_dict", _hypernetx),
]

"""NetworkX's values of maximum flows, and its minimum cuts."""

import math
from collections.abc import Hashable
from typing import Any

import networkx as nx

from .._results import Flow
from .._run import quietly
from .._types import Array
from .graph import Edges, original


def minimum_cut(
    flowG: Any, _s: Hashable, _t: Hashable, capacity: Hashable = "capacity", flow_func: Any = None
) -> Any:
    """The capacity of a minimum cut, and its sides, with as much as possible on the source's."""
    edges, value, near_sink = _cut(original(flowG), _s, _t, capacity)
    return value, tuple(edges.groups(near_sink))


def maximum_flow_value(
    flowG: Any, _s: Hashable, _t: Hashable, capacity: Hashable = "capacity", flow_func: Any = None
) -> float:
    """The value of a maximum flow, which is the capacity of a minimum cut."""
    return _cut(original(flowG), _s, _t, capacity)[1]


minimum_cut_value = maximum_flow_value


def _cut(graph: Any, s: Hashable, t: Hashable, capacity: Hashable) -> tuple[Edges, float, Array]:
    """The edges, the cut's capacity, and whether each node is on the sink's side."""
    for end in (s, t):
        if end not in graph:
            raise nx.NetworkXError(f"node {end} not in graph")
    if s == t:
        raise nx.NetworkXError("source and sink are the same node")
    if graph.is_multigraph():
        raise nx.NetworkXError("flows in a MultiGraph or a MultiDiGraph are not supported")
    edges = Edges(graph, capacity, math.inf)
    unlimited = edges.weights == math.inf
    edges.weights[unlimited | ~(edges.weights > 0)] = 0
    edges.weights[unlimited] = 2 * edges.total() or 1
    # Only for its check, now that the unlimited edges weigh something.
    edges.total()
    # We find the smallest side of the source, which in the reversed network is the sink.
    edges.sources, edges.targets = edges.targets, edges.sources
    found = quietly(Flow, "maxflow", edges.source(), source=edges.places[t], sink=edges.places[s])
    near_sink = found.labels == "source"
    heads, tails = near_sink[edges.sources], near_sink[edges.targets]
    crosses = heads & ~tails if edges.directed else heads != tails
    if unlimited[crosses].any():
        raise nx.NetworkXUnbounded("the flow is unbounded: a path has infinite capacity")
    if found.gap > 0:
        raise NotImplementedError("the capacities differ too much in size for an exact answer")
    cut = edges.weights[crosses].tolist()
    return edges, sum(map(int, cut)) if edges.is_whole else math.fsum(cut), near_sink

"""The NetworkX backend, against NetworkX itself."""

import itertools
import json
import math
import os
import random
import subprocess
import sys
from fractions import Fraction
from pathlib import Path

import networkx as nx
import numpy as np
import pytest

from partita._backend import interface

KINDS = [nx.Graph, nx.DiGraph, nx.MultiGraph, nx.MultiDiGraph]
community = nx.community
# The fewest calls of each function that NetworkX's tests must get from us, and not by fallback.
SERVED = {
    "betweenness_centrality": 40,
    "edge_betweenness_centrality": 12,
    "girvan_newman": 4,
    "greedy_modularity_communities": 25,
    "leiden_communities": 12,
    "leiden_partitions": 2,
    "louvain_communities": 20,
    "louvain_partitions": 2,
    "maximum_flow_value": 5,
    "minimum_cut": 50,
    "minimum_cut_value": 5,
    "modularity": 20,
}


def drawn(kind, seed, values, key="weight", most=14):
    """A graph with loops, isolated and unordered nodes, and some edges without the attribute."""
    rng = random.Random(seed)
    nodes = [rng.choice([v, f"v{v}", (v, 0)]) for v in range(rng.randint(2, most))]
    rng.shuffle(nodes)
    graph = nx.empty_graph(nodes, kind)
    for _ in range(rng.randint(1, 3 * len(nodes))):
        data = {key: rng.choice(values)} if rng.random() < 0.9 else {}
        graph.add_edge(*rng.choices(nodes, k=2), **data)
    return graph


def both(function, *args, **kwargs):
    """Our answer and NetworkX's, or the types of their exceptions."""

    def answer(backend):
        try:
            return function(*args, **kwargs, backend=backend)
        except (nx.NetworkXException, ValueError, ZeroDivisionError) as error:
            return type(error)

    return answer("partita"), answer("networkx")


def test_networkx_own_tests_pass_and_reach_us():
    modules = ["community", "centrality.tests.test_betweenness_centrality"]
    modules += ["flow.tests.test_maxflow", "flow.tests.test_maxflow_large_graph"]
    path = os.pathsep.join([str(Path(__file__).parent), *sys.path])
    settings = {"NETWORKX_TEST_BACKEND": "partita", "NETWORKX_FALLBACK_TO_NX": "True"}
    words = ["-m", "pytest", "-q", "-p", "served", "-p", "no:cacheprovider", "--pyargs"]
    done = subprocess.run(
        [sys.executable, *words, *(f"networkx.algorithms.{module}" for module in modules)],
        env={**os.environ, **settings, "PYTHONPATH": path},
        capture_output=True,
        text=True,
    )
    assert done.returncode == 0, done.stdout[-5000:]
    counts = json.loads(Path("served.json").read_text())
    assert len(counts["excused"]) <= 8
    assert SERVED.keys() == nx.utils.backends.backend_info["partita"]["functions"].keys()
    for name, least in SERVED.items():
        assert counts["served"].get(name, 0) >= least, counts


@pytest.mark.parametrize("kind", KINDS)
@pytest.mark.parametrize("lengths", [(1, 2, 3), (0.1, 0.2, 0.3, 0.7)])
def test_betweenness(kind, lengths):
    for seed, normalized, weight in itertools.product(range(12), [False, True], [None, "weight"]):
        graph = drawn(kind, seed, lengths)
        k = [None, 1, None, 2, len(graph), 0, len(graph) + 1][seed % 7]
        for function, more in [
            (nx.betweenness_centrality, {}),
            (nx.betweenness_centrality, {"endpoints": True}),
            (nx.edge_betweenness_centrality, {}),
        ]:
            ours, theirs = both(function, graph, k, normalized, weight, seed=seed, **more)
            if isinstance(theirs, dict):
                assert list(ours) == list(theirs)
                theirs = pytest.approx(theirs, nan_ok=True)
            assert ours == theirs


@pytest.mark.parametrize("kind", KINDS)
@pytest.mark.parametrize("capacities", [(0, 1, 2, 5, -1, math.inf), (0.25, 0.5, 3.0, math.nan)])
def test_flows_and_cuts(kind, capacities):
    for seed in range(60):
        graph = drawn(kind, seed, capacities, "capacity")
        ends = random.Random(seed).choices([*graph, "absent"], k=2)
        for function in (nx.maximum_flow_value, nx.minimum_cut_value, nx.minimum_cut):
            ours, theirs = both(function, graph, *ends)
            assert ours == theirs


def test_whole_capacities_add_up_exactly():
    graph = nx.DiGraph()
    for middle in range(3):
        nx.add_path(graph, ["s", middle, "t"], capacity=2**52 + 1)
    assert nx.maximum_flow_value(graph, "s", "t", backend="partita") == 3 * 2**52 + 3


@pytest.mark.parametrize("kind", KINDS)
def test_modularity(kind):
    for seed in range(20):
        graph = drawn(kind, seed, (1, 2.5, -0.3))
        nodes = list(graph)
        parts = [nodes[::3], set(nodes[1::3]), (), nodes[2::3]]
        for weight, resolution in [("weight", 1), (None, 0.3), ("absent", -2)]:
            ours, theirs = both(community.modularity, graph, parts, weight, resolution)
            assert ours == pytest.approx(theirs)
        for wrong in (parts[1:], [*parts, nodes[:1]], [["absent"], nodes[1:]]):
            with pytest.raises(community.quality.NotAPartition):
                community.modularity(graph, iter(wrong), backend="partita")


@pytest.mark.parametrize("kind", [nx.Graph, nx.MultiGraph])
def test_greedy_merging_without_ties(kind):
    for seed in range(40):
        rng = random.Random(seed)
        graph = nx.empty_graph(rng.sample(range(20), 20), kind)
        graph.add_weighted_edges_from(
            (*rng.choices(range(20), k=2), rng.random()) for _ in range(25)
        )
        limits = {"cutoff": rng.randint(0, 12), "best_n": rng.choice([None, 1, 2, 4, 12, 21])}
        for options in ({"resolution": rng.uniform(0.2, 3)}, limits, {"best_n": 3}):
            ours, theirs = both(community.greedy_modularity_communities, graph, "weight", **options)
            assert ours == theirs


def test_greedy_merging_makes_joins_that_gain_nothing():
    ours, theirs = both(community.greedy_modularity_communities, nx.cycle_graph(4))
    assert ours == theirs == [{0, 1, 2, 3}]


@pytest.mark.parametrize("kind", KINDS)
def test_girvan_newman_yields_every_split(kind):
    ours, theirs = both(community.girvan_newman, kind(nx.karate_club_graph()))
    ours, theirs = list(ours), list(theirs)
    assert ours[:6] == theirs[:6]
    assert list(map(len, ours)) == list(map(len, theirs))


@pytest.mark.parametrize("kind", KINDS)
def test_louvain_is_as_good_and_its_levels_nest(kind):
    gains = []
    for seed in range(10):
        graph = drawn(kind, seed, (1, 2, 7), most=120)
        options = {"resolution": 0.5 + seed / 5, "seed": seed}
        ours, theirs = both(community.louvain_communities, graph, **options)
        a, b = (community.modularity(graph, p, "weight", 0.5 + seed / 5) for p in (ours, theirs))
        gains.append(a - b)
        levels = list(community.louvain_partitions(graph, **options, backend="partita"))
        assert levels[-1] == ours
        for finer, coarser in itertools.pairwise(levels):
            assert all(any(part <= whole for whole in coarser) for part in finer)
    assert sum(gains) / len(gains) > -0.002


def test_threshold_and_max_level_end_the_levels():
    ring = nx.cycle_graph(400)
    levels = list(community.louvain_partitions(ring, seed=1, backend="partita"))
    values = [community.modularity(ring, level) for level in levels]
    assert len(levels) > 2
    for options, level in [
        ({"threshold": 1}, 0),
        ({"threshold": values[1] - values[0] + 1e-9}, 1),
        ({"max_level": 2}, 1),
    ]:
        found = community.louvain_communities(ring, seed=1, **options, backend="partita")
        assert found == levels[level]
    assert community.louvain_communities(ring, seed=2, backend="partita") != levels[-1]


def test_leiden_takes_a_metric():
    cliques, arcs = nx.ring_of_cliques(40, 4), nx.DiGraph([(0, 1)])

    def count(graph, **options):
        return len(interface.leiden_communities(graph, seed=0, **options))

    assert count(cliques, metric="modularity") < count(cliques, metric="cpm", resolution=0.5) == 40
    # One arc of the two that could be is a density of a half.
    assert [count(arcs, metric="cpm", resolution=r) for r in (0.4, 0.6)] == [1, 2]
    assert community.leiden_communities(cliques, metric="cpm", theta=0.01, backend="partita")
    with pytest.raises(nx.NetworkXError, match="metric"):
        count(cliques, metric="surprise")


@pytest.mark.parametrize(
    ("function", "args", "kwargs", "reason"),
    [
        (nx.betweenness_centrality, (), {"weight": lambda *_: 1}, "`weight`"),
        (community.girvan_newman, (max,), {}, "most_valuable_edge"),
        (community.leiden_communities, (), {"theta": 0.5}, "theta"),
        (community.louvain_communities, (), {"resolution": -1}, "negative"),
        (community.louvain_communities, (), {"unknown": 1}, "unknown"),
        (community.greedy_modularity_communities, (), {"cutoff": 1.5}, "whole number"),
        (community.greedy_modularity_communities, (), {}, "undirected"),
        (nx.minimum_cut, (0, 1), {"flow_func": lambda *_: None}, "flow_func"),
        (nx.minimum_cut, (0, 1), {"flow_func": nx.flow.dinitz, "cutoff": 1}, "cutoff"),
    ],
)
def test_arguments_are_declined_with_a_reason(function, args, kwargs, reason):
    graph = nx.path_graph(4, nx.DiGraph if reason == "undirected" else nx.Graph)
    assert reason in interface.can_run(function.__name__, (graph, *args), kwargs)
    with pytest.raises(NotImplementedError):
        function(graph, *args, **kwargs, backend="partita")


@pytest.mark.parametrize(
    ("function", "weight", "options", "reason"),
    [
        (nx.betweenness_centrality, 0, {}, "positive"),
        (nx.betweenness_centrality, 1e-30, {}, "rounding"),
        (nx.edge_betweenness_centrality, Fraction(1, 3), {}, "Fraction"),
        (nx.edge_betweenness_centrality, 2**60 + 1, {}, "round"),
        (community.louvain_partitions, -1, {}, "negative"),
        (community.louvain_communities, math.nan, {}, "finite"),
        (community.leiden_communities, "heavy", {}, "str"),
        (community.greedy_modularity_communities, 0, {}, "positive"),
        (community.greedy_modularity_communities, 1, {"resolution": 2, "cutoff": 4}, "cutoff"),
    ],
)
def test_weights_are_declined_with_a_reason(function, weight, options, reason):
    graph = nx.path_graph(4)
    graph.add_edge(0, 1, weight=weight)
    with pytest.raises(NotImplementedError) as caught:
        function(graph, weight="weight", **options, backend="partita")
    assert reason in str(caught.value.__cause__)


def test_by_priority_only_calls_that_pay_reach_us(monkeypatch):
    monkeypatch.setattr(interface, "convert_from_nx", lambda *_, **__: pytest.fail("converted"))
    large = nx.cycle_graph(200)
    with nx.config.backend_priority(algos=["partita"]):
        assert nx.betweenness_centrality(nx.path_graph(3))[1] == 1
        assert len(nx.betweenness_centrality(large, k=2)) == 200
        with pytest.raises(pytest.fail.Exception, match="converted"):
            nx.betweenness_centrality(large)


@pytest.mark.filterwarnings("error")
def test_a_changed_graph_is_read_anew():
    graph = nx.Graph([(0, 1, {"capacity": 1})])
    for capacity in (2, 3):
        graph[0][1]["capacity"] = capacity
        assert nx.maximum_flow_value(graph, 0, 1, backend="partita") == capacity


def test_importing_networkx_stays_light():
    code = "import sys, networkx; print(*{'numpy', 'partita._native'} & set(sys.modules))"
    assert subprocess.check_output([sys.executable, "-c", code], text=True) == "\n"


def test_a_declined_call_leaves_its_arguments_to_networkx():
    graph = nx.gnm_random_graph(40, 150, seed=1)
    first, halves = graph.edges[next(iter(graph.edges))], [set(range(i, 40, 2)) for i in (0, 1)]
    for weight, call in [
        (0, lambda: nx.betweenness_centrality(graph, 5, seed=1, weight="weight")),
        (0, lambda: nx.edge_betweenness_centrality(graph, 5, seed=1, weight="weight")),
        (np.float32(0.1), lambda: nx.betweenness_centrality(graph, weight="weight")),
        (Fraction(1, 2), lambda: nx.community.modularity(graph, iter(halves))),
    ]:
        first["weight"] = weight
        theirs = call()
        with nx.config.backend_priority(algos=["partita"]):
            assert call() == theirs

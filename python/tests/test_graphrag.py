"""`hierarchical_leiden`, against graspologic-native and the rules of its records."""

from collections import defaultdict

import graspologic_native
import networkx as nx
import pytest

import partita

FIELDS = partita.HierarchicalCluster._fields
SQUARE = [("a", "b", 3.0), ("b", "c", 1.0), ("c", "d", 3.0), ("d", "a", 1.0)]


def listed(graph):
    return [(str(u), str(v), float(w)) for u, v, w in graph.edges(data="weight", default=1)]


def clusters(records):
    """Each cluster's members, level, parent's members and finality, which no numbering changes."""
    members = defaultdict(set)
    for record in records:
        members[record.cluster].add(record.node)
    members = defaultdict(frozenset, {key: frozenset(nodes) for key, nodes in members.items()})
    return {
        (members[r.cluster], r.level, members[r.parent_cluster], r.is_final_cluster)
        for r in records
    }


def top(records):
    return [nodes for nodes, level, *_ in clusters(records) if level == 0]


def nested():
    """Pairs of cliques that part only as graphs of their own, and a large clique."""
    pairs = [nx.barbell_graph(5, 0) for _ in range(3)]
    return listed(nx.disjoint_union_all([*pairs, nx.complete_graph(40), nx.path_graph(2)]))


@pytest.mark.parametrize(
    ("edges", "options"),
    [
        (nested(), {"max_cluster_size": 10}),
        (nested(), {"max_cluster_size": 11, "iterations": 3}),
        (nested(), {"max_cluster_size": 1}),
        (nested(), {"max_cluster_size": 4, "use_modularity": False, "resolution": 0.5}),
        ([*SQUARE, ("c", "b", 9.0), ("d", "a", 9.0)], {}),
        (SQUARE, {"resolution": 0.4}),
        (SQUARE, {"starting_communities": {"a": 0, "b": 0, "stranger": 1}}),
        ([("a", "a", 1.0)], {}),
    ],
)
def test_the_records_are_graspologics(edges, options):
    ours = partita.hierarchical_leiden(edges, seed=0xDEADBEEF, **options)
    theirs = graspologic_native.hierarchical_leiden(edges, seed=0xDEADBEEF, **options)
    assert len(ours) == len(theirs)
    assert clusters(ours) == clusters(theirs)
    for name in FIELDS:
        assert {type(getattr(r, name)) for r in ours} == {type(getattr(r, name)) for r in theirs}


@pytest.mark.parametrize("seed", range(4))
def test_every_vertex_has_one_chain_of_clusters(seed):
    graph = nx.relabel_nodes(nx.powerlaw_cluster_graph(600, 2, 0.5, seed=seed), str)
    records = partita.hierarchical_leiden(listed(graph), max_cluster_size=10, seed=seed)
    chains = defaultdict(list)
    for record in records:
        chains[record.node].append(record)
    assert chains.keys() == set(graph)
    for chain in chains.values():
        assert [r.level for r in chain] == list(range(len(chain)))
        assert [r.parent_cluster for r in chain] == [None, *(r.cluster for r in chain[:-1])]
        assert [r.is_final_cluster for r in chain] == [False] * (len(chain) - 1) + [True]
    assert len(clusters(records)) == len({record.cluster for record in records})
    assert all(is_final or len(nodes) >= 10 for nodes, _, _, is_final in clusters(records))
    assert records[-1].level >= 2

    theirs = graspologic_native.hierarchical_leiden(listed(graph), seed=seed)
    more = partita.hierarchical_leiden(listed(graph), iterations=5, seed=seed, threads=1)
    values = [nx.community.modularity(graph, top(found)) for found in (theirs, records, more)]
    assert values[0] <= values[1] <= values[2] + 1e-12


def test_a_start_decides_between_equal_answers():
    ring = listed(nx.cycle_graph(9))
    for shift in range(3):
        start = {str(v): (v + shift) % 9 // 3 for v in range(9)}
        found = top(partita.hierarchical_leiden(ring, start))
        assert [len({start[node] for node in nodes}) for nodes in found] == [1, 1, 1]


@pytest.mark.parametrize(
    ("edges", "options", "error", "words"),
    [
        ([], {}, ValueError, "no edges"),
        ([("a", "b")], {}, TypeError, "a weight"),
        (["ab1"], {}, TypeError, "a weight"),
        ([("a", "b", -1.0)], {}, ValueError, "'a', 'b', -1.0"),
        ([("a", "b", None)], {}, ValueError, "finite"),
        (SQUARE, {"iterations": 0}, ValueError, "`iterations`"),
        (SQUARE, {"resolution": -1}, ValueError, "resolution"),
        (SQUARE, {"seed": "x"}, TypeError, "seed"),
        (SQUARE, {"randomness": 0.5}, partita.PartitaWarning, "`randomness`"),
        (SQUARE, {"max_local_moving_iterations": 2}, partita.PartitaWarning, "no effect"),
    ],
)
def test_what_cannot_be_done_is_named(edges, options, error, words):
    with pytest.raises(error, match=words):
        partita.hierarchical_leiden(edges, **options)

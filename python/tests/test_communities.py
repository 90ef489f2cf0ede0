"""The objectives, levels and labels of `cluster`, against networkx."""

import networkx as nx
import numpy as np
import pytest
from scipy import sparse

import partita


def test_directed_modularity_is_networkxs():
    graph = nx.planted_partition_graph(4, 25, 0.4, 0.02, seed=1, directed=True)
    found = partita.cluster(graph, objective="directed", resolution=1.2)
    value = nx.community.modularity(graph, found.to_sets(), resolution=1.2)
    assert found.communities == 4
    assert found.quality == pytest.approx(value)
    assert partita.score(graph, found, resolution=1.2).directed_modularity == pytest.approx(value)


def test_vertex_weights_follow_the_callers_order():
    path, options = nx.path_graph("zya"), {"objective": "cpm", "resolution": 0.4}
    for weights in ({"z": 5, "y": 1, "a": 1.5}, np.array([5, 1, 1.5])):
        found = partita.cluster(path, vertex_weights=weights, **options)
        assert sorted(map(sorted, found.to_sets())) == [["a", "y"], ["z"]]
        assert found.quality == pytest.approx(1 - 0.4 * (10 + 2.5 * 1.5 / 2))
        assert partita.score(path, found, vertex_weights=weights, **options).cpm == found.quality


@pytest.mark.parametrize("form", [np.array, sparse.csr_array, nx.Graph, partita.read])
def test_negative_weights_in_memory(form):
    factions = np.kron(2 * np.eye(2) - 1, np.ones((4, 4))) - np.eye(8)
    found = partita.cluster(form(factions), negative="signed")
    assert found.labels.tolist() == [0] * 4 + [1] * 4
    dropped = partita.cluster(form(factions), negative="drop")
    assert (dropped.edge_count, dropped.directed, dropped.modularity) == (12, False, 0.5)
    assert partita.cluster(form(factions), negative="abs").communities == 1
    with pytest.raises(ValueError, match="negative"):
        partita.cluster(form(factions))


def test_levels_are_aligned_with_the_vertices():
    ring = nx.relabel_nodes(nx.ring_of_cliques(40, 5), lambda v: f"v{v}")
    found = partita.cluster(ring, split_above=6)
    assert np.array_equal(found.levels[0], found.labels)
    assert [len(set(level)) for level in found.levels] == found.level_communities
    cliques = [int(name[1:]) // 5 for name in found.vertices]
    assert partita.score(ring, found.levels[-1], truth=cliques).ari == 1
    assert partita.cluster(ring).levels == []


def test_updates_give_back_the_callers_labels():
    graph = nx.barbell_graph(4, 0)
    found = partita.cluster(graph, warm_start={0: ("a", 1), 7: ("b", 2)}, keep_ids=True)
    assert found.labels.tolist() == [("a", 1)] * 4 + [("b", 2)] * 4
    assert partita.cluster(graph, fixed={0: 9, 7: 4}).labels.tolist() == [9] * 4 + [4] * 4


def test_a_random_graph_gets_a_warning():
    with pytest.warns(partita.PartitaWarning, match="chance"):
        found = partita.cluster(nx.gnm_random_graph(300, 1200, seed=1), resolution="auto")
    assert found.evidence < 0
    assert "chance" in [note.kind for note in found.notes]

"""Betweenness with lengths, against igraph."""

import igraph
import networkx as nx
import numpy as np
import pytest
from conftest import read_table, reference

import partita


@pytest.mark.parametrize("directed", [False, True])
@pytest.mark.parametrize("unit", [1, 0.1])
def test_ties_loops_and_parallel_edges(directed, unit):
    for seed in range(25):
        rng = np.random.default_rng(seed)
        count = rng.integers(2, 60)
        ends = rng.integers(count, size=(rng.integers(1, 4 * count), 2))
        graph = igraph.Graph(count, np.vstack([ends, ends[::3]]), directed)
        graph.es["weight"] = unit * rng.integers(1, 5, graph.ecount())
        # To igraph, parallel edges of one length make several paths. Others may stay.
        distinct = {(edge.tuple, edge["weight"]): edge.index for edge in graph.es}
        theirs = graph.subgraph_edges(list(distinct.values()), delete_vertices=False)

        found = partita.centrality(graph, exact=True)
        np.testing.assert_allclose(found.values, theirs.betweenness(weights="weight"), atol=1e-9)
        some = rng.choice(count, 2, replace=False).tolist()
        expected = theirs.betweenness(weights="weight", sources=some)
        assert partita.centrality(graph, sources=some).values == pytest.approx(expected)

        expected = dict.fromkeys(theirs.get_edgelist(), 0)
        for edge, value in zip(theirs.es, theirs.edge_betweenness(weights="weight"), strict=True):
            expected[edge.tuple] += value
        found = partita.centrality(graph, exact=True, edges=True)
        pairs = zip(found.source.tolist(), found.target.tolist(), strict=True)
        assert dict(zip(pairs, found.values, strict=True)) == pytest.approx(expected)


def test_the_table_of_edges_is_the_commands_and_has_the_callers_vertices():
    options = {"edges": True, "normalize": True, "pivots": 9, "standard_error": True}
    _, table = reference("centrality", "lesmis.csv", **options)
    assert list(table) == ["source", "target", "betweenness", "standard_error"]
    for graph in ("lesmis.csv", read_table("lesmis.csv").iloc[::-1]):
        assert partita.centrality(graph, **options).to_frame().equals(table)
    found = partita.centrality(nx.path_graph([(2, 0), (1, 0), (0, 0)]), edges=True)
    assert found.to_frame().to_numpy().tolist() == [[(0, 0), (1, 0), 2], [(1, 0), (2, 0), 2]]

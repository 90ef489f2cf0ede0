"""Inputs that could be misread are read as their library means them, or refused."""

import io
import pickle
from pathlib import Path

import igraph
import networkx as nx
import numpy as np
import pandas as pd
import polars as pl
import pytest

import partita

WEIGHTED = [(0, 1, 1.0), (0, 1, 5.0), (1, 2, 1.0), (0, 2, 3.0)]


def edges(found):
    return {tuple(row) for row in found.to_frame().itertuples(index=False)}


def test_a_matrix_that_came_back_from_a_file():
    graph = nx.Graph([(7, 3, {"weight": 2}), (3, 5, {"weight": 4}), (5, 1, {"weight": 6})])
    text = nx.to_pandas_adjacency(graph).to_csv()
    for table in (
        pd.read_csv(io.StringIO(text), index_col=0),
        pd.read_csv(io.StringIO(text), index_col=0).iloc[::-1],
        pd.read_csv(io.StringIO(text)),
        pl.read_csv(io.StringIO(text)),
    ):
        assert edges(partita.read(table)) == {(3, 7, 2), (3, 5, 4), (1, 5, 6)}
    unnamed = pl.DataFrame(nx.to_numpy_array(graph), schema=list("abcd"))
    found = partita.read(unnamed, format="matrix")
    assert edges(found) == {("a", "b", 2), ("b", "c", 4), ("c", "d", 6)}


def test_an_incidence_matrix_with_names():
    table = pd.DataFrame([[1, 0], [0, 1], [1, 0], [0, 1]], index=list("dcba"), columns=list("xy"))
    for given in (table, table.reset_index(), pl.DataFrame(table.reset_index().to_dict("list"))):
        for how in (None, "incidence"):
            with pytest.raises(ValueError, match="may be a matrix"):
                partita.hypercluster(given, format=how)
        found = partita.hypercluster(given, format="matrix")
        assert found.vertices.tolist() == list("dcba")
        assert found.to_sets() == [{"a", "c"}, {"b", "d"}]


def test_headings_that_are_numbers_are_not_positions():
    table = pd.DataFrame([(0, 1, 5, 6), (1, 2, 7, 8)])
    assert edges(partita.read(table, weight_column=3)) == {(0, 1, 6), (1, 2, 8)}
    found = partita.read(table, columns=(1, 2), weight_column="3")
    assert edges(found) == {(1, 5, 6), (2, 7, 8)}
    with pytest.raises(ValueError, match="cannot be used with `weights`"):
        partita.read(table, weight_column=3, weights=[1, 2])


def test_columns_of_unusual_types():
    times = np.array(["2020-01-01", "2021-01-01"], "datetime64[ns]")
    found = partita.cluster(pd.DataFrame({"source": times[:1], "target": times[1:]}))
    assert list(found.vertices) == list(times)
    weights = pd.array([True, None], "boolean")
    table = pd.DataFrame({"source": [1, 2], "target": [2, 3], "weight": weights})
    assert partita.read(table, missing_weight=4).total_weight == 5
    with pytest.warns(partita.PartitaWarning, match="written alike"):
        partita.cluster(pd.DataFrame({"source": [1, 2], "target": ["2", "3"]}))


def test_parallel_edges_count_as_in_their_library():
    pairs = [(0, 1)] * 5 + [(1, 2), (2, 3), (2, 3), (3, 0), (1, 2)]
    graph, other = nx.MultiGraph(pairs), igraph.Graph(pairs)
    expected = nx.community.modularity(graph, [{0, 1}, {2, 3}])
    for given in (graph, other, partita.read(graph)):
        assert partita.score(given, [0, 0, 1, 1]).modularity == pytest.approx(expected)
        assert partita.maxflow(given, 0, 2).upper == other.maxflow_value(0, 2)
    values = nx.betweenness_centrality(graph, normalized=False)
    assert partita.centrality(graph).values.tolist() == list(values.values())


@pytest.mark.parametrize(
    "again", [lambda read: read, lambda read: pickle.loads(pickle.dumps(read))]
)
def test_what_reading_discarded_is_not_guessed(again):
    with pytest.raises(ValueError, match='read it with repeats="min"'):
        partita.centrality(again(partita.read(WEIGHTED)))
    found = partita.centrality(again(partita.read(WEIGHTED, repeats="min")))
    assert found.values.tolist() == partita.centrality(WEIGHTED).values.tolist() == [0, 1, 0]
    with pytest.raises(ValueError, match="read it with directed=True"):
        partita.maxflow(again(partita.read([(0, 1), (2, 1), (1, 3)])), 0, 2, directed=True)
    graph = nx.DiGraph([(0, 1, {"capacity": 2, "weight": 50})])
    with pytest.raises(ValueError, match="without its capacities"):
        partita.maxflow(again(partita.read(graph)), 0, 1)
    assert partita.maxflow(again(partita.read(graph, weight_column="capacity")), 0, 1).upper == 2


def test_a_default_index_that_could_mean_either():
    graph = nx.path_graph([2, 1, 0, 3])
    with pytest.raises(ValueError, match="vertices or positions"):
        partita.score(graph, pd.Series([0, 0, 1, 1]))


def test_vertices_are_found_by_equality():
    grid = nx.grid_2d_graph(3, 3)
    assert partita.maxflow(grid, (np.int64(0), np.int64(0)), (2, 2)).upper == 2
    assert {(0, 0)} in partita.color(grid, special=(0, 0)).to_sets()
    assert partita.maxflow([(0.0, 1.0, 2.5), (1.0, 2.0, 1.5)], 0, 2).upper == 1.5
    assert partita.maxflow([(0, 1), (1, 2), (0, 2)], 0.0, 2.0).upper == 2


def test_a_file_of_positions_is_announced():
    with pytest.warns(partita.PartitaWarning, match="positions"):
        partita.cluster(nx.Graph([(b"a", b"b")]), output="out.csv")
    assert Path("out.csv").read_text() == "vertex,community\n0,0\n1,0\n"


def test_triples_with_weights_are_edges():
    graph = nx.karate_club_graph()
    assert partita.read(graph.edges(data="weight")).total_weight == graph.size("weight")
    assert partita.read([(0, 1, 2), (1, 2, 3.5)]).total_weight == 5.5
    assert partita.read([("a", "b", 2), ("b", "c", 3)]).total_weight == 5

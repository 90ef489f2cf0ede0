"""Every kind of input gives what the command gives for the file of the same network."""

import copy
import pickle
from pathlib import Path

import hypernetx
import igraph
import networkx as nx
import numpy as np
import pandas as pd
import polars as pl
import pytest
import scipy.sparse as sp
import xgi
from conftest import assert_same, assert_same_facts, assert_same_table, reference

import partita

COUNT = 40


def random_edges(directed, weighted):
    """The rows of a connected graph, in no order, with a loop."""
    rng = np.random.default_rng(1)
    pairs = {(v, (v + 1) % COUNT) for v in range(COUNT)} | {(5, 5)}
    pairs |= {(u, v) for u, v in rng.integers(COUNT, size=(90, 2)).tolist()}
    pairs = sorted(pairs if directed else {(min(pair), max(pair)) for pair in pairs})
    rows = [(*pair, int(rng.integers(2, 9))) if weighted else pair for pair in pairs]
    return [rows[i] for i in rng.permutation(len(rows))]


def dense(rows, directed):
    matrix = np.zeros((COUNT, COUNT))
    for u, v, *weight in rows:
        matrix[u, v] = weight[0] if weight else 1
    return matrix if directed else np.maximum(matrix, matrix.T)


def unsorted_with_repeats(matrix):
    """Each entry as two halves, with the columns falling."""
    rows, columns = (np.repeat(index, 2) for index in np.nonzero(matrix[:, ::-1]))
    offsets = np.searchsorted(rows, np.arange(COUNT + 1))
    return sp.csr_array((matrix[rows, -1 - columns] / 2, COUNT - 1 - columns, offsets))


def networkx_graph(rows, directed, kind=None):
    graph = (kind or (nx.Graph, nx.DiGraph))[directed]()
    (graph.add_weighted_edges_from if len(rows[0]) == 3 else graph.add_edges_from)(rows)
    return graph


def headings(rows):
    return ["source", "target", "weight"][: len(rows[0])]


def forms(rows, directed):
    """Each form, with whether it must be told the direction."""
    yield rows, True
    yield (list(row) for row in rows), True
    yield np.array(rows, dtype=object), True
    yield pd.DataFrame(rows, columns=headings(rows)), True
    yield pd.DataFrame(rows, columns=headings(rows)).iloc[:, ::-1], True
    yield pd.DataFrame(rows), True
    yield pl.DataFrame(rows, schema=headings(rows), orient="row"), True
    yield networkx_graph(rows, directed), False
    yield networkx_graph(rows, directed, (nx.MultiGraph, nx.MultiDiGraph)), False
    yield igraph.Graph.TupleList(rows, directed, weights=len(rows[0]) == 3), False
    if isinstance(rows[0][0], str):
        yield np.array(rows), True
        yield nx.to_pandas_adjacency(networkx_graph(rows, directed)), False
        return
    for dtype in (np.uint8, np.int32, np.int64, np.float32, np.float64, ">i8"):
        yield np.asfortranarray(rows, dtype), True
    matrix = dense(rows, directed)
    yield matrix, False
    yield matrix.tolist(), False
    yield unsorted_with_repeats(matrix), False
    for form in ("csr", "csc", "coo", "bsr", "lil", "dok", "dia"):
        yield sp.csr_array(matrix).asformat(form), False
    yield sp.bsr_matrix(matrix, blocksize=(4, 2)), False
    for dtype in (np.int8, np.uint64, np.float32, np.longdouble, *[bool] * (len(rows[0]) == 2)):
        yield sp.csr_matrix(matrix.astype(dtype)), False


@pytest.mark.parametrize("named", [False, True], ids=["numbered", "named"])
@pytest.mark.parametrize("weighted", [False, True], ids=["plain", "weighted"])
@pytest.mark.parametrize("directed", [False, True], ids=["undirected", "directed"])
@pytest.mark.parametrize("task", ["embed", "cluster", "color", "centrality", "maxflow", "score"])
def test_graphs(task, directed, weighted, named):
    name = "v{}".format if named else int
    rows = [(name(u), name(v), *rest) for u, v, *rest in random_edges(directed, weighted)]
    pd.DataFrame(rows, columns=headings(rows)).to_csv("graph.csv", index=False)
    labels = {name(v): v // 7 for v in range(COUNT)}
    pd.Series(labels, name="label").to_csv("labels.csv", index_label="vertex")
    options = {
        "embed": {"k": range(2, 4), "replicates": 2},
        "color": {"colors": 7, "special": [name(3)]},
        "centrality": {"pivots": 5},
        "maxflow": {"source": name(0), "sink": name(17)},
    }.get(task, {}) | {"seed": 4}
    paths, more = (["labels.csv"], [labels]) if task == "score" else ([], [])
    facts, table = reference(task, "graph.csv", *paths, directed=directed, **options)
    for graph, must_tell in [("graph.csv", True), *forms(rows, directed)]:
        reading = {"directed": True} if must_tell and directed else {}
        is_sequence = isinstance(graph, list | np.ndarray) or hasattr(graph, "__next__")
        if task == "score" and is_sequence:
            reading["format"] = "edges" if must_tell else "matrix"
        graph, again = (graph, None) if hasattr(graph, "__next__") else (graph, copy.copy(graph))
        calls = [(graph, reading)] + ([] if again is None else [(None, {})])
        for given, how in calls:
            if given is None:
                form = {"format": "edges" if must_tell else "matrix"} if is_sequence else {}
                given = pickle.loads(pickle.dumps(partita.read(again, **reading | form)))
            result = getattr(partita, task)(given, *more, **options, **how)
            assert_same_facts(result, facts, but=["weighted"] * (not weighted))
            if task != "score":
                assert_same_table(result.to_frame(), table)


@pytest.mark.parametrize("weighted", [False, True])
@pytest.mark.parametrize("task", ["hypercluster", "score"])
def test_hypergraphs(task, weighted):
    rng = np.random.default_rng(2)
    members = [rng.choice(20, size, replace=False).tolist() for size in rng.integers(2, 6, 45)]
    weights = rng.integers(2, 9, len(members)).tolist() if weighted else None
    table = pd.DataFrame(
        [(v, e, weights[e] if weighted else 1) for e, all in enumerate(members) for v in all],
        columns=["vertex", "hyperedge", "weight"],
    ).iloc[:, : 2 + weighted]
    table.to_csv("hypergraph.csv", index=False)
    Path("labels.txt").write_text("".join(f"{v} {v % 3}\n" for v in range(20)))
    labels = ["labels.txt"] if task == "score" else []
    facts, expected = reference(task, "hypergraph.csv", *labels, objective="linear")

    matrix = sp.coo_array((np.ones(len(table)), (table.vertex, table.hyperedge)))
    attributes = [{"weight": weight} for weight in weights or []] or [{}] * len(members)
    of_xgi = xgi.Hypergraph()
    of_xgi.add_edges_from(zip(members, attributes, strict=True))
    properties = {"edge_properties": dict(enumerate(attributes))} if weighted else {}
    given = {"weights": weights}
    for hypergraph, options in [
        (members, given),
        (list(map(frozenset, members)), given),
        ({f"e{e}": all for e, all in enumerate(members)}, given),
        (pd.Series(members), given),
        (matrix, given),
        (matrix.tocsc(), given),
        (matrix.toarray().astype(bool), {**given, "format": "incidence"}),
        (table, {}),
        (pl.DataFrame(table.to_dict("list")), {}),
        (of_xgi, {}),
        (hypernetx.Hypergraph(dict(enumerate(members)), **properties), {}),
        (pickle.loads(pickle.dumps(partita.read(members, **given))), {}),
    ]:
        result = getattr(partita, task)(hypergraph, *labels, objective="linear", **options)
        assert_same_facts(result, facts)
        if task != "score":
            assert_same_table(result.to_frame(), expected)


def test_a_graph_is_a_hypergraph_of_pairs():
    expected = reference("hypercluster", "karate.edges", format="edges")
    assert_same(partita.hypercluster(nx.read_edgelist("karate.edges")), expected)


def test_results_follow_the_callers_own_vertices():
    class Person:
        pass

    cliques = nx.ring_of_cliques(4, 5)
    cliques.add_node(20)
    order = np.random.default_rng(3).permutation(21).tolist()
    for own in (
        [7 * v for v in range(21)],
        [10 - v for v in range(21)],
        [2**70 + v for v in range(21)],
        [(v % 3, f"{v}") for v in range(21)],
        [1, "1", *range(2, 21)],
        [Person() for _ in range(21)],
    ):
        graph = nx.Graph()
        graph.add_nodes_from(own[v] for v in order)
        graph.add_edges_from((own[u], own[v]) for u, v in cliques.edges)
        found = partita.cluster(graph)
        assert found.vertices.tolist() == list(graph)
        expected = {frozenset(own[start : start + 5]) for start in range(0, 21, 5)}
        assert set(map(frozenset, found.to_sets())) == expected
        assert found.modularity == pytest.approx(nx.community.modularity(graph, found.to_sets()))
        values = nx.betweenness_centrality(graph, normalized=False)
        np.testing.assert_allclose(partita.centrality(graph, exact=True).values, [*values.values()])
        flow = partita.maxflow(graph, own[2], own[12], flows=True)
        assert flow.upper == 2
        assert all(
            map(graph.has_edge, flow.flows["source"].tolist(), flow.flows["target"].tolist())
        )


def test_labels_in_every_form():
    graph = nx.les_miserables_graph()
    found = partita.cluster(graph)
    by_vertex = dict(zip(found.vertices, found.labels, strict=True))
    for labels in (
        found,
        partita.cluster(nx.to_pandas_edgelist(graph)),
        found.labels,
        found.labels.astype(float),
        [f"c{label}" for label in found.labels],
        pl.Series(found.labels),
        by_vertex,
        pd.Series(by_vertex).sort_index(),
        found.to_sets(),
        found.to_frame().iloc[::-1],
        found.to_frame("polars"),
        found.to_frame()["community"],
        igraph.Clustering(found.labels.tolist()),
    ):
        scores = partita.score(graph, labels, truth=found)
        assert (scores.modularity, scores.ari) == (pytest.approx(found.modularity), 1)


def test_known_labels_come_back_as_they_were_given():
    graph = nx.barbell_graph(4, 0)
    for first, second in [(10, 9), ("b", "a"), ((1, 2), True)]:
        found = partita.embed(graph, labels=[first, None, first, None, None, second, None, second])
        assert found.labels[[0, 1, 6, 7]].tolist() == [first, first, second, second]
        assert found.classes[found.embedding[1].argmax()] == first
        assert found.confidence[0] == 1 > found.confidence[1] > 0.5
        assert found.held_out_accuracy == 1
    with pytest.warns(partita.PartitaWarning, match="-1 was taken as a class") as caught:
        partita.embed(graph, labels=[0, -1, -1, -1, -1, -1, -1, 1])
    assert caught[0].filename == __file__


def test_attributes_of_edges():
    graph = nx.DiGraph([(0, 1, {"capacity": 5, "weight": 2}), (1, 2, {"capacity": 7})])
    assert partita.maxflow(graph, 0, 2).upper == 5
    assert partita.read(graph).total_weight == 3
    assert partita.read(graph, weight_column="capacity").total_weight == 12
    assert not partita.read(graph, unweighted=True).weighted
    with pytest.raises(ValueError, match="missing"):
        partita.maxflow(graph, 0, 2, weight_column="weight")


def test_stored_zeros_are_no_edges_and_never_lengths():
    matrix = sp.csr_array(([1.0, 0.0, 1.0, 0.0], [1, 0, 2, 1], [0, 1, 3, 4]))
    found = partita.read(matrix)
    assert found.edge_count == 2
    assert "2 stored zeros" in found.notes[0]
    with pytest.raises(ValueError, match="stored zero"):
        partita.centrality(matrix)


def test_the_callers_data_is_left_alone():
    matrix = unsorted_with_repeats(dense(random_edges(False, True), False))
    arrays = [matrix.data, matrix.indices, matrix.indptr, np.array(random_edges(True, True))]
    before = copy.deepcopy(arrays)
    for array in arrays:
        array.flags.writeable = False
    for graph in (matrix, arrays[3]):
        partita.cluster(graph).vertices[:] = 0
    for array, was in zip([matrix.data, matrix.indices, matrix.indptr], before, strict=False):
        np.testing.assert_array_equal(array, was)
    read = partita.read(matrix)
    partita.cluster(read).vertices[:] = 0
    assert partita.cluster(read).vertices.tolist() == list(range(COUNT))


def test_what_is_generated_is_an_input():
    drawn = partita.generate("planted", vertices=200, edges=3000, mixing=0.1)
    assert partita.score(drawn, partita.cluster(drawn), truth=drawn).ari > 0.95
    assert len(drawn.to_frame("polars")) == drawn.edge_count == 3000
    flow = partita.generate("flow-grid", rows=4, columns=4, output="grid.max")
    assert (
        partita.maxflow(pickle.loads(pickle.dumps(flow))).upper == partita.maxflow("grid.max").upper
    )

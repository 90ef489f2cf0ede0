"""Files that other libraries write are read right, and they read ours right."""

import datetime
import decimal
import json
import lzma
import uuid
from pathlib import Path

import igraph as ig
import networkx as nx
import numpy as np
import openpyxl
import pandas as pd
import polars as pl
import pyarrow as pa
import pyarrow.parquet as pq
import pytest
from conftest import read_table

import partita


def network(directed=False):
    """A random graph with awkward names, and attributes of each type."""
    graph = nx.gnm_random_graph(12, 30, seed=3, directed=directed)
    rng = np.random.default_rng(3)
    for v in graph:
        graph.nodes[v].update(club=f"<{v % 3}> & é", age=2**v, size=v / 8)
    for u, v in graph.edges:
        graph.edges[u, v].update(weight=float(rng.integers(1, 40) / 8), kind=f"k {u}")
    names = ["007", "7", "NA", "a b", "x,y", "Zoë", "节点", "O'Neil", "a;b", "A&B", "q", "r"]
    return nx.relabel_nodes(graph, dict(enumerate(names)))


def edges_of(graph):
    ends = tuple if graph.is_directed() else frozenset
    return {ends((str(u), str(v))): data for u, v, data in graph.edges(data=True)}


def assert_holds(path, graph, **reading):
    """The file has the graph's edges and weights."""
    partita.read(path, **reading).write("found.json", to="node-link")
    found = read_json("found.json")
    assert found.is_directed() == graph.is_directed()
    weights = [{e: d.get("weight", 1) for e, d in edges_of(g).items()} for g in (found, graph)]
    assert weights[0] == weights[1]


def read_json(path):
    return nx.node_link_graph(json.loads(Path(path).read_text("utf-8")), edges="edges")


def write_json(graph, path):
    Path(path).write_text(json.dumps(nx.node_link_data(graph, edges="links")))


OF_NETWORKX = {
    "graphml": (nx.write_graphml, nx.read_graphml),
    "gml": (nx.write_gml, nx.read_gml),
    "gexf": (nx.write_gexf, nx.read_gexf),
    "node-link": (write_json, read_json),
}


@pytest.mark.parametrize("directed", [False, True])
@pytest.mark.parametrize("target", OF_NETWORKX)
@pytest.mark.parametrize("source", OF_NETWORKX)
def test_networkx_gets_its_attributes_back(source, target, directed):
    graph = network(directed)
    OF_NETWORKX[source][0](graph, "theirs")
    assert_holds("theirs", graph)
    found = partita.cluster("theirs")
    partita.read("theirs").write("ours", to=target, labels=found)
    copy = OF_NETWORKX[target][1]("ours")
    assert copy.is_directed() == directed
    labels = dict(zip(map(str, found.vertices), found.labels, strict=True))
    nodes = {str(v): data for v, data in copy.nodes(data=True)}
    for v, data in graph.nodes(data=True):
        assert {**data, "community": labels[v]}.items() <= nodes[v].items()
    edges = edges_of(copy)
    assert len(edges) == len(graph.edges)
    assert all(data.items() <= edges[ends].items() for ends, data in edges_of(graph).items())


@pytest.mark.parametrize("extension", ["graphml", "gml", "gexf"])
def test_networkx_gets_its_parallel_edges_back(extension):
    graph = nx.MultiGraph([("a", "b", {"weight": 1.5}), ("a", "b", {"weight": 2.5})])
    write, read = OF_NETWORKX[extension]
    write(graph, f"theirs.{extension}")
    partita.cluster(f"theirs.{extension}", output=f"ours.{extension}")
    assert sorted(w for *_, w in read(f"ours.{extension}").edges(data="weight")) == [1.5, 2.5]


def test_networkx_lists():
    graph = nx.karate_club_graph()
    plain = nx.Graph(graph.edges)
    nx.write_adjlist(graph, "theirs.txt")
    assert_holds("theirs.txt", plain)
    partita.read(plain).write("ours.adjlist")
    assert edges_of(nx.read_adjlist("ours.adjlist")) == edges_of(plain)
    Path("theirs.cyjs").write_text(json.dumps(nx.cytoscape_data(graph)))
    assert_holds("theirs.cyjs", graph)


@pytest.mark.filterwarnings("ignore::RuntimeWarning")
@pytest.mark.parametrize("extension", ["graphml", "gml", "net"])
def test_igraph(extension):
    graph = nx.les_miserables_graph()
    theirs = ig.Graph.TupleList(graph.edges(data="weight"), weights=True)
    if extension == "net":
        theirs.vs["id"] = theirs.vs["name"]
    else:
        theirs.vs["size"] = theirs.degree()
    theirs.write(f"theirs.{extension}")
    assert_holds(f"theirs.{extension}", graph)
    partita.read(f"theirs.{extension}").write(f"ours.{extension}")
    copy = ig.read(f"ours.{extension}")
    names = copy.vs["name"]
    found = {frozenset(names[v] for v in edge.tuple): edge["weight"] for edge in copy.es}
    assert found == {ends: data["weight"] for ends, data in edges_of(graph).items()}
    if extension != "net":
        assert copy.vs["size"] == copy.degree()


@pytest.mark.parametrize("numbered", [False, True])
@pytest.mark.parametrize(
    "write",
    [
        lambda table: table.to_parquet("edges"),
        lambda table: table.set_axis(table.index[::-1] ** 2).to_parquet("edges"),
        lambda table: table.astype({"source": "category"}).to_parquet("edges", compression="gzip"),
        lambda table: table.to_parquet("edges", compression="lz4", data_page_version="2.0"),
        lambda table: table.to_parquet("edges", compression=None, row_group_size=7),
        lambda table: pl.from_pandas(table).write_parquet("edges"),
        lambda table: pl.from_pandas(table).write_csv("edges"),
        lambda table: table.to_csv("edges", compression="bz2"),
        lambda table: table.to_csv("edges", compression="zip"),
        lambda table: Path("edges").write_bytes(lzma.compress(table.to_csv().encode())),
        lambda table: Path("edges").write_bytes(pa.compress(table.to_csv().encode(), "zstd")),
        lambda table: (table.to_excel("edges.xlsx"), Path("edges.xlsx").rename("edges")),
    ],
)
def test_tables_of_pandas_and_polars(write, numbered):
    graph = nx.convert_node_labels_to_integers(network()) if numbered else network()
    write(nx.to_pandas_edgelist(graph))
    assert_holds("edges", graph)


@pytest.mark.parametrize("write", ["to_csv", "to_excel", "to_parquet"])
def test_matrices_of_pandas(write):
    graph, path = network(directed=True), "matrix.xlsx" if write == "to_excel" else "matrix"
    getattr(nx.to_pandas_adjacency(graph), write)(path)
    assert_holds(path, graph)


def test_types_of_parquet():
    key = uuid.UUID(int=255)
    columns = {
        "source": pa.array([2**64 - 1, 3], pa.uint64()),
        "tags": pa.array([[1, 2], []]),
        "target": pa.array([-5, 3], pa.int8()),
        "key": pa.array([key.bytes] * 2, pa.binary(16)),
        "day": pa.array([datetime.date(2020, 1, 1)] * 2),
        "weight": pa.array([decimal.Decimal("1.25"), None], pa.decimal128(30, 2)),
        "single": pa.array([0.5, float("nan")], pa.float32()),
    }
    pq.write_table(pa.table(columns), "edges")
    graph = nx.Graph([(2**64 - 1, -5, {"weight": 1.25}), (3, 3, {"weight": 7})])
    assert_holds("edges", graph, missing_weight=7)
    graph = nx.Graph([(key.hex, -5, {"weight": 0.5}), (key.hex, 3, {"weight": 7})])
    assert_holds("edges", graph, columns=("key", 3), weight_column="single", missing_weight=7)
    with pytest.raises(ValueError, match="row 2: the weight is missing"):
        partita.read("edges")
    pq.write_table(pa.table(columns), "edges", compression="brotli")
    with pytest.raises(ValueError, match="snappy, zstd, gzip"):
        partita.read("edges")


def test_a_workbook_as_people_keep_it():
    book = openpyxl.Workbook()
    book.active.append(["Notes on the survey"])
    sheet = book.create_sheet("Spring")
    day = datetime.date(2024, 3, 1)
    rows = [["Who knows whom"], [], ["From", "To", "Weight", "Date"], ["Ana ", 7, 1.5, day]]
    for row in [*rows, [], ["007", "Ana", "2", day]]:
        sheet.append(row)
    book.save("survey.xlsx")
    graph = nx.Graph([("Ana", 7, {"weight": 1.5}), ("007", "Ana", {"weight": 2})])
    assert_holds("survey.xlsx", graph, sheet="Spring")
    assert_holds("survey.xlsx", graph, sheet=2)


@pytest.mark.parametrize("task", [partita.embed, partita.cluster, partita.centrality])
@pytest.mark.parametrize("graph", [network(), nx.karate_club_graph()])
def test_they_read_our_parquet(task, graph):
    nx.write_gml(graph, "graph.gml")
    task("graph.gml", output="table.csv")
    task("graph.gml", output="table.parquet")
    expected = read_table("table.csv").to_dict("list")
    assert pd.read_parquet("table.parquet").to_dict("list") == expected
    assert pl.read_parquet("table.parquet").to_dict(as_series=False) == expected


def test_names_from_an_attribute_and_the_warning_of_numbers():
    graph = nx.Graph([(0, 1, {"km": 3})])
    nx.set_node_attributes(graph, {0: "Ana", 1: "Ben"}, "who")
    nx.write_graphml(graph, "graph.graphml")
    with pytest.warns(partita.PartitaWarning, match='"km", which could be the weight'):
        found = partita.cluster("graph.graphml", name_attribute="who")
    assert list(found.vertices) == ["Ana", "Ben"]


def test_a_tilde_is_the_home_folder(tmp_path, monkeypatch):
    monkeypatch.setenv("HOME", str(tmp_path))
    (tmp_path / "in.csv").write_text("a,b\nb,c\nc,a\nd,e\n")
    found = partita.cluster("~/in.csv", output="~/out.tsv", plot=Path("~/out.svg"))
    assert found.labels.tolist() == [0, 0, 0, 1, 1]
    assert "<svg" in (tmp_path / "out.svg").read_text()
    again = partita.cluster(Path("~/in.csv"), fixed="~/out.tsv", resolution=100)
    assert again.labels.tolist() == [0, 0, 0, 1, 1]
    with pytest.raises(FileNotFoundError, match=r"~in\.csv"):
        partita.cluster("~in.csv")
    with pytest.raises(IsADirectoryError):
        partita.cluster("~/in.csv", output="~/folder/")

"""Bad input raises the usual exceptions, with the cause."""

from pathlib import Path

import networkx as nx
import numpy as np
import pandas as pd
import polars as pl
import pytest
import scipy.sparse as sp

import partita

RING = np.array([(v, (v + 1) % 6) for v in range(6)])
MATRIX = nx.to_numpy_array(nx.cycle_graph(6))


def broken(form, attribute, position, value):
    matrix = sp.csr_array(MATRIX).asformat(form)
    getattr(matrix, attribute)[position] = value
    return matrix


@pytest.mark.parametrize(
    ("graph", "error", "words"),
    [
        (None, TypeError, "NoneType is no graph"),
        ({"a": ["b"]}, TypeError, "dict is no graph"),
        (["ab", "cd"], TypeError, "found str"),
        ([], ValueError, "no edges"),
        ([(1, 2), (1, 2, 3)], ValueError, r"lengths \[2, 3\]"),
        ([(1, 2, "heavy")], ValueError, "real numbers"),
        ([(1, 2, {"weight": 1})], TypeError, "give the graph itself"),
        (RING[:3].T, ValueError, "transposed"),
        (([0, 1, 2], [1, 2, 0]), ValueError, "transposed"),
        (pd.DataFrame(MATRIX, columns=list("abcdef")), ValueError, "may be a matrix"),
        (pl.DataFrame(MATRIX * 2.5), ValueError, "may be a matrix"),
        (pd.DataFrame(np.eye(3)), ValueError, "may be a matrix"),
        ([(1, None)], ValueError, "missing"),
        ([(1, 2, -1.0)], ValueError, "negative"),
        ([(1, 2, np.inf)], ValueError, "finite"),
        (np.c_[RING, [1, 1, np.nan, 1, 1, 1]], ValueError, "NaN"),
        (RING + 0.5, ValueError, "whole number"),
        (RING * np.nan, ValueError, "found nan"),
        (RING.T, ValueError, "transpose"),
        (RING[:2], ValueError, 'format="edges" or format="matrix"'),
        (np.ones((3, 3)), ValueError, 'format="edges" or format="matrix"'),
        (np.ones(4), ValueError, "two dimensions"),
        (np.ma.masked_equal(MATRIX, 1), ValueError, "masked"),
        (MATRIX * np.nan, ValueError, "NaN"),
        (MATRIX * 1j, TypeError, "complex"),
        (sp.csr_array(MATRIX * 1j), TypeError, "complex"),
        (sp.csr_array((3, 4)), ValueError, "square"),
        (sp.coo_array((2**40, 2**40)), ValueError, "too many"),
        (broken("csr", "data", 0, np.nan), ValueError, "NaN"),
        (broken("csr", "indices", 0, 6), ValueError, "out of range"),
        (broken("csr", "indices", 0, -1), ValueError, "out of range"),
        (broken("csr", "indptr", 2, 99), ValueError, "indptr"),
        (broken("csr", "indptr", 6, 99), ValueError, "differ in length"),
        (broken("csc", "indices", 0, 10**9), ValueError, "out of range"),
        (broken("bsr", "indptr", 1, -5), ValueError, "indptr"),
        (broken("coo", "row", 0, 10**9), ValueError, "out of range"),
        (pd.DataFrame({"source": [1, 2], "target": [2, None]}), ValueError, "found nan"),
        (pd.DataFrame({"source": ["a", "b"], "target": ["c", None]}), ValueError, "missing"),
        (pd.DataFrame({"source": [1]}), ValueError, "two columns"),
        (nx.Graph([(1, 2, {"weight": np.nan}), (2, 3)]), ValueError, "NaN"),
        ("absent.csv", FileNotFoundError, "absent.csv"),
        (".", OSError, "directory"),
        ("davis.hyperedges", ValueError, "davis.hyperedges"),
    ],
)
def test_bad_graphs(graph, error, words):
    with pytest.raises(error, match=words):
        partita.cluster(graph)


@pytest.mark.parametrize("targets", [["b", "c", None], ["b", "c", ""], [1, 2, np.nan]])
def test_a_missing_id_is_named_by_its_row(targets):
    table = pd.DataFrame({"source": targets[:2] + targets[:1], "target": targets})
    with pytest.raises(ValueError, match=r"a vertex is missing.* in row 2 \(counted from 0\)"):
        partita.cluster(table)


@pytest.mark.parametrize(
    ("task", "options", "error", "words"),
    [
        ("cluster", {"resolutoin": 2}, TypeError, "resolutoin"),
        ("centrality", {"weight": None}, TypeError, "no option `weight`; see"),
        ("cluster", {"k": 3}, TypeError, "no option `k`; see `communities`$"),
        ("cluster", {"random_state": 3}, TypeError, "see `seed`$"),
        ("centrality", {"gamma": 3}, TypeError, "no option `gamma`$"),
        ("embed", {"k": "2..10"}, TypeError, r"such as range\(2, 11\)"),
        ("cluster", {"weights": "weight"}, TypeError, "`weight_column` names"),
        ("cluster", {"resolution": "high"}, TypeError, "`resolution` must be a number"),
        ("cluster", {"resolution": np.nan}, ValueError, "resolution"),
        ("cluster", {"resolution": -1}, ValueError, "resolution"),
        ("cluster", {"restarts": 0}, ValueError, "restarts"),
        ("cluster", {"restarts": 1.5}, TypeError, "whole number"),
        ("cluster", {"part_size": 0}, ValueError, "part.size"),
        ("cluster", {"epsilon": 2}, ValueError, "epsilon"),
        ("cluster", {"seed": -1}, ValueError, "`seed`"),
        ("cluster", {"seed": 10**50}, ValueError, "`seed`"),
        ("cluster", {"solver": "best"}, ValueError, "leiden, louvain"),
        ("cluster", {"threads": 0}, ValueError, "`threads`"),
        ("cluster", {"progress": "yes"}, TypeError, "`progress`"),
        ("cluster", {"weights": [1, 2]}, ValueError, "each of 6 edges"),
        ("cluster", {"header": False}, ValueError, "does not apply"),
        ("cluster", {"warm_start": [0, 1]}, ValueError, "expected 6 labels"),
        ("cluster", {"warm_start": {9: 1}}, ValueError, "not a vertex"),
        ("color", {"warm_start": {0: 1}}, ValueError, "label"),
        ("cluster", {"warm_start": [{0, 1}, {1, 2, 3, 4, 5}]}, ValueError, "two labels"),
        ("cluster", {"plot": "x.png"}, ValueError, "cannot write .png"),
        ("cluster", {"output": "absent/x.csv"}, OSError, "absent"),
        ("embed", {"k": 0}, ValueError, "k"),
        ("embed", {"k": (2, 10)}, ValueError, "without gaps"),
        ("embed", {"k": 7}, ValueError, "6 vertices"),
        ("embed", {"k": 2, "labels": [0, 1] * 3}, ValueError, "cannot be used with `k`"),
        ("color", {"q": -1}, ValueError, "q"),
        ("color", {"special": [9]}, ValueError, "no vertex"),
        ("centrality", {"pivots": 0}, ValueError, "pivots"),
        ("centrality", {"pivots": 2, "exact": True}, ValueError, "cannot be used with"),
        ("centrality", {"sources": [9]}, ValueError, "`sources`.*no vertex"),
        ("centrality", {"sources": [1], "pivots": 2}, ValueError, "cannot be used with"),
        ("centrality", {"edges": True, "endpoints": True}, ValueError, "cannot be used with"),
        ("centrality", {"tolerance": 0.5}, ValueError, "tolerance"),
        ("maxflow", {}, ValueError, "give `source` and `sink`"),
        ("maxflow", {"source": 1, "sink": 1}, ValueError, "must differ"),
        ("hypercluster", {}, ValueError, 'format="hyperedges" or format="incidence"'),
        ("hypercluster", {"format": "incidence"}, ValueError, "only 0 and 1"),
    ],
)
def test_bad_options(task, options, error, words):
    with pytest.raises(error, match=words):
        getattr(partita, task)(RING, **options)


@pytest.mark.parametrize(
    ("call", "words"),
    [
        (lambda: partita.map([[0, np.nan]]), "NaN"),
        (lambda: partita.map([[0, 1]] * 2, [(0, 2)], np.eye(2)), "out of range"),
        (lambda: partita.map([[0, 1]] * 2, [(0, 1)], np.eye(3)), "edge 0"),
        (lambda: partita.map([[0, 1]] * 2, [(0, 1)], [np.eye(2)] * 2), "a table for each edge"),
        (lambda: partita.map([[0, 1]] * 2, [(0, 1)]), "needs `pairwise`"),
        (lambda: partita.map([[0, 1]] * 2, None, np.eye(2)), "needs `edges`"),
        (lambda: partita.read({0: [1], 1: [0]}), "may list neighbours"),
        (lambda: partita.maxflow(nx.Graph([(0, 1, {"capacity": 1}), (1, 2)]), 0, 2), "no limit"),
        (lambda: partita.map([[0, 1]], evidence={0: 2}), "evidence"),
        (lambda: partita.map("triangle.uai", [(0, 1)]), "does not apply"),
        (lambda: partita.map(partita.read(RING)), "not a Markov random field"),
        (lambda: partita.lp([1, np.nan]), "NaN|finite"),
        (lambda: partita.lp([1, 1], [[1, np.nan]], [1]), "`A_ub` cannot have NaN"),
        (lambda: partita.lp([1, 1], [[1, 1]], [np.nan]), "NaN"),
        (lambda: partita.lp([1, 1], [[1, 1, 1]], [1]), r"expected the shape \(1, 2\)"),
        (lambda: partita.lp([1, 1], A_eq=[[1, 1]]), "go together"),
        (lambda: partita.lp([1, 1], bounds=[(0, 1)] * 3), "one pair"),
        (lambda: partita.cluster(partita.read("blend.mps")), "a network is needed"),
        (lambda: partita.generate("grid", degree=3), "has no option `degree`"),
        (lambda: partita.generate("flow-grid", rows=10**5, columns=10**4), "memory"),
    ],
)
def test_bad_models(call, words):
    with pytest.raises(ValueError, match=words):
        call()


def test_an_output_never_replaces_the_input():
    before = Path("lesmis.csv").read_bytes()
    with pytest.raises(ValueError, match="is the input"):
        partita.cluster("lesmis.csv", output="./lesmis.csv")
    Path("triangle.uai").rename("model.txt")
    for name in ("lesmis.csv", "model.txt"):
        with pytest.raises(ValueError, match="is the input"):
            partita.read(partita.read(name), output=name)
    with pytest.raises(ValueError, match="is the input"):
        partita.read("lesmis.csv").write("lesmis.csv")
    assert Path("lesmis.csv").read_bytes() == before

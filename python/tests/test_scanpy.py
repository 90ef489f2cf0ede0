"""`tl.leiden`, inside scanpy's pipeline and beside scanpy's own."""

import anndata
import networkx as nx
import numpy as np
import pandas as pd
import pytest
import scanpy as sc
from sklearn.metrics import adjusted_rand_score

import partita

SIZES = [60, 120, 40, 80]
THEIRS = {"flavor": "igraph", "n_iterations": 2}


@pytest.fixture(scope="module")
def prepared():
    """Four types of cells, each with ten genes of its own."""
    rng, types = np.random.default_rng(0), np.repeat(range(4), SIZES)
    rates = 1 + 9 * (np.arange(80) // 10 == types[:, None])
    cells = anndata.AnnData(rng.poisson(rates).astype(np.float32))
    cells.obs["type"] = pd.Categorical(np.array(list("abcd"))[types])
    sc.pp.normalize_total(cells)
    sc.pp.log1p(cells)
    sc.pp.pca(cells, 10)
    sc.pp.neighbors(cells, 30)
    sc.pp.neighbors(cells, 8, key_added="few")
    return cells


@pytest.fixture
def cells(prepared):
    return prepared.copy()


def labels(cells, *args, **options):
    return partita.tl.leiden(cells, *args, copy=True, **options).obs["leiden"]


def test_the_pipeline(cells):
    assert partita.tl.leiden(cells, 0.5, random_state=3, **THEIRS) is None
    assert cells.obs["leiden"].tolist() == np.repeat(list("2031"), SIZES).tolist()
    sc.tl.rank_genes_groups(cells, "leiden", method="t-test")
    for cluster, kind in zip("2031", range(4), strict=True):
        markers = cells.uns["rank_genes_groups"]["names"][cluster][:10]
        assert {int(gene) // 10 for gene in markers} == {kind}
    cells.write_h5ad("cells.h5ad")
    saved = anndata.read_h5ad("cells.h5ad")
    assert saved.obs.equals(cells.obs)
    graph = nx.from_scipy_sparse_array(cells.obsp["connectivities"].astype(float))
    parts = list(saved.obs.groupby("leiden", observed=True).indices.values())
    modularity = nx.community.modularity(graph, parts, resolution=0.5)
    assert saved.uns["leiden"]["modularity"] == pytest.approx(modularity)
    sc.tl.leiden(cells, 0.5, random_state=3, **THEIRS)
    assert saved.uns["leiden"]["params"] == cells.uns["leiden"]["params"]
    assert adjusted_rand_score(saved.obs["leiden"], cells.obs["leiden"]) == 1


def test_restricting_names_cells_as_scanpy_does(cells):
    options = {"resolution": 0.3, "restrict_to": ("type", ["b", "c"]), "copy": True, **THEIRS}
    ours, theirs = (tools.leiden(cells, **options).obs for tools in (partita.tl, sc.tl))
    pd.testing.assert_frame_equal(ours, theirs)
    assert list(ours["leiden_R"].cat.categories) == ["a", "b-c,0", "b-c,1", "d"]
    assert "leiden_R" not in cells.obs


@pytest.mark.filterwarnings("ignore:chance explains")
def test_the_choice_of_graph(cells):
    few = labels(cells, 3, neighbors_key="few")
    assert few.equals(labels(cells, 3, obsp="few_connectivities"))
    assert few.equals(labels(cells, 3, adjacency=cells.obsp["few_connectivities"]))
    assert not few.equals(labels(cells, 3))
    assert not few.equals(labels(cells, 3, neighbors_key="few", random_state=1))
    ones = (cells.obsp["connectivities"] > 0).astype(float)
    assert labels(cells, 3, use_weights=False).equals(labels(cells, 3, adjacency=ones))
    assert list(few.cat.categories) == list(map(str, range(few.nunique())))
    assert few.nunique() > 10
    assert few.value_counts(sort=False).is_monotonic_decreasing


@pytest.mark.filterwarnings("ignore:chance explains")
def test_direction_and_iterations(cells):
    arcs = (cells.obsp["few_distances"] > 0).astype(float)
    for options, objective in [
        ({}, "directed"),
        ({"directed": False}, "modularity"),
        ({"flavor": "igraph"}, "modularity"),
    ]:
        expected = partita.cluster(arcs, resolution=4, objective=objective).labels
        assert adjusted_rand_score(labels(cells, 4, adjacency=arcs, **options), expected) == 1

    def modularity(runs, seed):
        found = partita.tl.leiden(cells, 6, n_iterations=runs, random_state=seed, copy=True)
        return found.uns["leiden"]["modularity"]

    gains = [modularity(5, seed) - modularity(1, seed) for seed in range(8)]
    assert min(gains) >= 0 < max(gains)


@pytest.mark.filterwarnings("ignore:chance explains")
def test_our_further_options(cells):
    partita.tl.leiden(cells, "auto", key_added="auto", n_iterations=2)
    assert adjusted_rand_score(cells.obs["auto"], cells.obs["type"]) == 1
    assert labels(cells, cells.uns["auto"]["params"]["resolution"]).equals(cells.obs["auto"])
    assert labels(cells, communities=6, n_iterations=3).nunique() == 6
    assert labels(cells, max_comm_size=50).value_counts().max() <= 50
    start = {"initial_membership": cells.obs["type"].cat.codes, "objective_function": "Modularity"}
    assert labels(cells, 0.5, **start).equals(cells.obs["auto"])


@pytest.mark.parametrize(
    ("options", "error", "words"),
    [
        ({"neighbors_key": "absent"}, KeyError, "pp.neighbors"),
        ({"neighbors_key": "few", "obsp": "distances"}, ValueError, "cannot be used with"),
        ({"adjacency": np.ones((4, 4))}, ValueError, "for 300 cells"),
        ({"restrict_to": ("type", ["z"])}, ValueError, "not a category"),
        ({"restrict_to": ("type", [1])}, ValueError, "strings"),
        ({"restrict_to": ("type", [])}, ValueError, "no cells"),
        ({"flavor": "best"}, ValueError, "flavor"),
        ({"n_iterations": 0}, ValueError, "n_iterations"),
        ({"partition_type": dict}, ValueError, "partition_type"),
        ({"resolution": 2, "communities": 3}, ValueError, "cannot be used with"),
        ({"seed": 1}, TypeError, "random_state"),
        ({"beta": 0.1}, TypeError, "beta"),
    ],
)
def test_bad_arguments_change_nothing(cells, options, error, words):
    with pytest.raises(error, match=words):
        partita.tl.leiden(cells, **options)
    assert list(cells.obs) == ["type"]

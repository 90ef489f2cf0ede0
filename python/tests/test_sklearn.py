"""The estimators, under scikit-learn's checks and in its pipelines."""

import pickle

import networkx as nx
import numpy as np
import pytest
from sklearn.base import clone
from sklearn.datasets import make_blobs
from sklearn.linear_model import LogisticRegression
from sklearn.metrics import adjusted_rand_score
from sklearn.model_selection import GridSearchCV
from sklearn.neighbors import KNeighborsTransformer, kneighbors_graph
from sklearn.pipeline import make_pipeline
from sklearn.utils.estimator_checks import parametrize_with_checks

import partita
from partita.sklearn import EncoderEmbedding, Leiden

POINTS, TRUTH = make_blobs(240, 5, centers=4, random_state=1)
LESMIS = nx.to_scipy_sparse_array(nx.les_miserables_graph())
pytestmark = pytest.mark.filterwarnings("ignore:chance explains")


@parametrize_with_checks(
    [Leiden(), EncoderEmbedding(), EncoderEmbedding(2, replicates=1)],
    expected_failed_checks=lambda _: {"check_clustering": "its input is not square"},
)
def test_the_checks_of_scikit_learn(estimator, check):
    check(estimator)


@pytest.mark.parametrize("mode", ["distance", "connectivity"])
def test_leiden_follows_the_neighbours(mode):
    pipeline = make_pipeline(KNeighborsTransformer(n_neighbors=15, mode=mode), Leiden(0.3))
    assert adjusted_rand_score(clone(pipeline).fit_predict(POINTS), TRUTH) == 1
    copy = pickle.loads(pickle.dumps(pipeline.fit(POINTS[::2])))
    assert adjusted_rand_score(copy.predict(POINTS), TRUTH) == 1


def test_distances_are_not_taken_for_weights():
    distances = KNeighborsTransformer(n_neighbors=8).fit_transform(POINTS)
    links = partita.cluster(kneighbors_graph(POINTS, 8))
    assert Leiden().fit(distances).modularity_ == links.modularity
    assert Leiden().fit(distances.tocsc()).modularity_ == links.modularity
    as_weights = partita.cluster(distances).modularity
    assert Leiden(unweighted=False).fit(distances).modularity_ == as_weights != links.modularity
    zeroed = LESMIS.copy()
    zeroed.setdiag(0)
    assert Leiden().fit(zeroed).modularity_ == partita.cluster(LESMIS).modularity


@pytest.mark.parametrize(
    "options",
    [
        {"resolution": "auto"},
        {"communities": 3},
        {"objective": "cpm", "resolution": 0.7, "restarts": 3},
        {"min_size": 5, "max_size": 20, "threads": 1},
        {"unweighted": True},
    ],
)
def test_leiden_is_cluster(options):
    fitted = Leiden(**options, random_state=5).fit(LESMIS.toarray())
    found = partita.cluster(LESMIS, **options, seed=5)
    assert fitted.labels_.tolist() == found.labels.tolist()
    assert (fitted.modularity_, fitted.resolution_) == (found.modularity, found.resolution)


def test_the_score_is_modularity():
    graph = nx.ring_of_cliques(5, 6)
    matrix = nx.to_numpy_array(graph)
    fitted = Leiden(objective="directed").fit(matrix)
    cliques = np.arange(30).reshape(5, 6)
    assert fitted.score(matrix) == pytest.approx(nx.community.modularity(graph, cliques))
    assert fitted.predict(np.zeros((1, 30))).tolist() == [-1]


@pytest.mark.parametrize("scoring", [None, "adjusted_rand_score"])
def test_a_grid_search_on_the_matrix(scoring):
    matrix = kneighbors_graph(POINTS, 20)
    search = GridSearchCV(Leiden(), {"resolution": [20, 0.5]}, scoring=scoring, cv=3)
    assert search.fit(matrix, TRUTH).best_params_ == {"resolution": 0.5}


def test_a_grid_search_through_the_embedding():
    steps = KNeighborsTransformer(n_neighbors=15), EncoderEmbedding(), LogisticRegression()
    search = GridSearchCV(make_pipeline(*steps), {"encoderembedding__k": [2, None]}, cv=2)
    search = pickle.loads(pickle.dumps(search.fit(POINTS, TRUTH)))
    assert (search.best_params_, search.best_score_) == ({"encoderembedding__k": None}, 1)
    assert search.best_estimator_[1].get_feature_names_out()[-1] == "encoderembedding3"


@pytest.mark.parametrize("normalize", [False, True])
def test_the_embedding_is_embeds(normalize):
    options = {"k": range(3, 6), "method": "paper", "replicates": 2, "normalize": normalize}
    fitted = EncoderEmbedding(**options, random_state=2).fit(LESMIS)
    found = partita.embed(LESMIS, **options, seed=2)
    assert (fitted.k_, fitted.labels_.tolist()) == (found.k, found.labels.tolist())
    expected = partita.embed(LESMIS, labels=found.labels, normalize=normalize).embedding
    np.testing.assert_allclose(fitted.transform(LESMIS), expected)

    y = np.arange(77) % 4 - 1
    expected = partita.embed(LESMIS, labels=np.where(y < 0, np.nan, y), normalize=normalize)
    ours = EncoderEmbedding(normalize=normalize).fit_transform(LESMIS, y)
    np.testing.assert_allclose(ours, expected.embedding)


@pytest.mark.parametrize(
    ("call", "words"),
    [
        (lambda: Leiden().fit(abs(POINTS)), "square"),
        (lambda: Leiden(-1).fit(LESMIS), "resolution"),
        (lambda: EncoderEmbedding().fit(LESMIS, [-1] * 77), "no class"),
        (lambda: EncoderEmbedding().fit(LESMIS, np.linspace(0, 1, 77)), "continuous"),
    ],
)
def test_bad_input(call, words):
    with pytest.raises(ValueError, match=words):
        call()

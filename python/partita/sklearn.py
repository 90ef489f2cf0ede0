"""Estimators for scikit-learn 1.6 or later, which take a graph as its adjacency matrix.

`fit` takes a square matrix, dense or sparse, with larger entries for closer vertices. The other
methods take a row for each new vertex, with its edges to the fitted ones. That is what
`KNeighborsTransformer` gives, so they can follow it in a pipeline.

Its default output has distances, which would mean the opposite as weights. Such a matrix is known
by its rows, which are equally long and store the vertex itself at 0, and each neighbour then counts
as 1. Other matrices of distances need `unweighted=True`.
"""

from __future__ import annotations

from collections.abc import Sequence
from typing import Any, Literal

import numpy as np
from scipy import sparse
from sklearn.base import (
    BaseEstimator,
    ClassNamePrefixFeaturesOutMixin,
    ClusterMixin,
    TransformerMixin,
)
from sklearn.preprocessing import normalize as unit_rows
from sklearn.utils import check_random_state
from sklearn.utils.multiclass import check_classification_targets
from sklearn.utils.validation import (
    check_consistent_length,
    check_is_fitted,
    check_non_negative,
    column_or_1d,
    validate_data,
)

from ._communities import cluster, embed
from ._hosts import seed_of
from ._types import Array, GraphObjective

__all__ = ["EncoderEmbedding", "Leiden"]

# Rounding leaves a point's distance to itself below this share of the largest distance.
_NO_DISTANCE = 0.01


class _OnGraph(BaseEstimator):
    """Reads the matrices."""

    unweighted: bool | None
    random_state: Any
    threads: int | None

    def __sklearn_tags__(self) -> Any:
        tags = super().__sklearn_tags__()
        tags.input_tags.pairwise = tags.input_tags.sparse = tags.input_tags.positive_only = True
        return tags

    def _checked(self, X: Any, reset: bool) -> Any:
        X = validate_data(self, X, accept_sparse="csr", dtype=np.float64, reset=reset)
        check_non_negative(X, type(self).__name__)
        return sparse.csr_array(X, copy=True)

    def _graph(self, X: Any) -> tuple[Any, dict[str, Any]]:
        """The graph to fit, without its loops, and the options that every function takes."""
        rows = self._checked(X, reset=True)
        if rows.shape[0] != rows.shape[1]:
            raise ValueError(f"an adjacency matrix must be square, found the shape {rows.shape}")
        self._distances = self.unweighted is not False and _has_distances(rows)
        rows = self._weighted(rows)
        state = self.random_state
        seed = seed_of(check_random_state(None) if state is None else state)
        loops = sparse.diags_array(rows.diagonal())
        return rows - loops, {"seed": seed, "threads": self.threads}

    def _edges(self, X: Any) -> Any:
        """The edges from new vertices to the fitted ones."""
        check_is_fitted(self, "labels_")
        return self._weighted(self._checked(X, reset=False))

    def _weighted(self, rows: Any) -> Any:
        if not self._distances:
            rows.sum_duplicates()
            rows.eliminate_zeros()
        if self._distances or self.unweighted:
            rows.data[:] = 1
        return rows


class Leiden(ClusterMixin, _OnGraph):
    """Communities by Leiden's algorithm, as `partita.cluster` finds them.

    Args:
        resolution: Larger values give smaller communities, and "auto" takes the one that the graph
            supports best. Default: 1.
        communities: Seeks exactly this many, in place of a resolution.
        objective: What to maximise. Except with "directed", X is taken as X + X.T.
        min_size: Joins each community of fewer vertices to its best neighbour.
        max_size: The most vertices in a community.
        restarts: Independent starts, of which the best is kept.
        unweighted: Whether every edge counts as 1. Default: only if the entries are distances.
        random_state: The seed, a generator to draw it from, or None for numpy's global one.
        threads: The number of threads, which never changes the result. Default: all cores.

    Attributes:
        labels_: Each vertex's community, from 0.
        modularity_: Their modularity at `resolution_`. `score` compares resolutions.
        resolution_: The resolution that was given, or chosen.
    """

    def __init__(
        self,
        resolution: float | Literal["auto"] | None = None,
        *,
        communities: int | None = None,
        objective: GraphObjective = "modularity",
        min_size: int | None = None,
        max_size: int | None = None,
        restarts: int = 1,
        unweighted: bool | None = None,
        random_state: Any = 0,
        threads: int | None = None,
    ) -> None:
        self.resolution, self.communities, self.objective = resolution, communities, objective
        self.min_size, self.max_size, self.restarts = min_size, max_size, restarts
        self.unweighted, self.random_state, self.threads = unweighted, random_state, threads

    def fit(self, X: Any, y: Any = None) -> Leiden:
        """Finds the communities of the square matrix `X`. `y` is not used."""
        graph, options = self._graph(X)
        if self.objective == "directed":
            options["directed"] = True
        found = cluster(
            graph,
            resolution=self.resolution,
            communities=self.communities,
            objective=self.objective,
            min_size=self.min_size,
            max_size=self.max_size,
            restarts=self.restarts,
            **options,
        )
        self.labels_, self.modularity_ = found.labels, found.modularity
        self.resolution_ = found.resolution
        self._volumes = np.bincount(found.labels, graph.sum(axis=0))
        return self

    def predict(self, X: Any) -> Array:
        """The community to which each row has the most weight, or -1 for a row without edges."""
        return self._closest(X)[0]

    def score(self, X: Any, y: Any = None) -> float:
        """The modularity of the rows' edges, at resolution 1, for comparing settings.

        It is the share of their weight that goes into the predicted communities, less the share
        that those would get by their degrees alone. `y` is not used.
        """
        labels, links = self._closest(X)
        totals = links.sum(axis=1)
        if not totals.any() or not self._volumes.any():
            return 0.0
        expected = totals @ self._volumes[labels] / self._volumes.sum()
        return float((links.max(axis=1).sum() - expected) / totals.sum())

    def _closest(self, X: Any) -> tuple[Array, Any]:
        links = self._edges(X) @ _members(self.labels_, len(self._volumes))
        links.sort_indices()
        return np.where(links.sum(axis=1) > 0, np.ravel(links.argmax(axis=1)), -1), links


class EncoderEmbedding(ClassNamePrefixFeaturesOutMixin, TransformerMixin, _OnGraph):
    """The graph encoder embedding: a vertex's mean weight to each community or class.

    The columns are the classes of `y`, if there is one and `k` is None. Otherwise they are the
    communities that `partita.embed` finds.

    Args:
        k: The number of communities, or a range to choose from. Default: range(2, 11).
        method: How to start and to choose. Default: "likelihood".
        replicates: Random starts for each K. Default: 10.
        normalize: Whether to scale the rows to unit length.
        unweighted: Whether every edge counts as 1. Default: only if the entries are distances.
        random_state: The seed, a generator to draw it from, or None for numpy's global one.
        threads: The number of threads, which never changes the result. Default: all cores.

    Attributes:
        labels_: Each vertex's column, or -1 if it has no class in `y`, or no edges to search by.
        k_: The number of columns.
        classes_: The class behind each column, or None if they are communities.
    """

    def __init__(
        self,
        k: int | Sequence[int] | None = None,
        *,
        method: Literal["likelihood", "paper"] | None = None,
        replicates: int | None = None,
        normalize: bool = True,
        unweighted: bool | None = None,
        random_state: Any = 0,
        threads: int | None = None,
    ) -> None:
        self.k, self.method, self.replicates, self.normalize = k, method, replicates, normalize
        self.unweighted, self.random_state, self.threads = unweighted, random_state, threads

    def fit(self, X: Any, y: Any = None) -> EncoderEmbedding:
        """Takes the classes of `y`, where -1 marks a vertex without one, or finds communities."""
        graph, options = self._graph(X)
        self.classes_: Array | None = None
        if y is None or self.k is not None:
            if graph.shape[0] == 1:
                raise ValueError("one sample has no communities")
            options.update(k=self.k, method=self.method, replicates=self.replicates)
            found = embed(graph, normalize=self.normalize, **options)
            self.labels_, self.k_ = np.where(found.labels < found.k, found.labels, -1), found.k
            return self
        if self.method is not None or self.replicates is not None:
            raise ValueError("with the classes of `y`, `method` and `replicates` need a `k`")
        y = column_or_1d(y)
        check_consistent_length(graph, y)
        known = np.ones(len(y), bool) if y.dtype.kind in "SU" else y != -1
        if not known.any():
            raise ValueError("`y` has no class but -1, which marks a vertex without one")
        check_classification_targets(y[known])
        self.classes_, columns = np.unique(y[known], return_inverse=True)
        self.labels_, self.k_ = np.full(len(y), -1), len(self.classes_)
        self.labels_[known] = columns
        return self

    def transform(self, X: Any) -> Array:
        """The coordinates of each row, from its edges to the fitted vertices."""
        edges, members = self._edges(X), _members(self.labels_, self.k_)
        means = (edges @ members).toarray() / np.maximum(members.sum(axis=0), 1)
        return np.asarray(unit_rows(means) if self.normalize else means)

    @property
    def _n_features_out(self) -> int:
        return self.k_


def _members(labels: Array, count: int) -> Any:
    """The matrix with a 1 for each vertex that has a label, in that label's column."""
    rows = np.flatnonzero(labels >= 0)
    return sparse.csr_array((np.ones(len(rows)), (rows, labels[rows])), (len(labels), count))


def _has_distances(rows: Any) -> bool:
    """Whether each row stores a distance of about 0 to itself: first, or among a fixed number."""
    lengths = np.diff(rows.indptr)
    if not lengths.all():
        return False
    starts, is_nothing = rows.indptr[:-1], rows.data <= _NO_DISTANCE * rows.data.max()
    falls = np.diff(rows.data) < 0
    falls[starts[1:] - 1] = False
    if not falls.any() and is_nothing[starts].all():
        return True
    # scipy sorts the entries by column whenever it likes. A twin may stand in for the vertex.
    is_own = (rows.indices == np.repeat(np.arange(len(lengths)), lengths)) | (rows.data == 0)
    is_regular = lengths.min() == lengths.max() < len(lengths)
    return bool(is_regular and np.logical_or.reduceat(is_own & is_nothing, starts).all())

"""Communities in graphs and hypergraphs, and hard problems solved on a partition.

Each function is a command of `partita`. A flag is a keyword, and a JSON key is an attribute of
the result:

    >>> import partita
    >>> found = partita.cluster([("ann", "bo"), ("bo", "cy"), ("di", "ed")])
    >>> found.communities, found.labels.tolist()
    (2, [0, 0, 0, 1, 1])

A graph is a path, a scipy sparse matrix, a numpy array of edges or a square one, a list of edges,
a pandas or polars table, a networkx or igraph graph, or what `read` and `generate` return.

Every function also takes these keywords:

    seed: The seed of all random choices.
    threads: The number of threads, which never changes the result. Default: all cores.
    progress: True for a line on standard error, or a function of (stage, done, total).
    output: A file for the table, as the command's -o writes it.
    weights: A weight for each edge or hyperedge of a list, an array or an igraph graph.
    and those of `Reading`, such as directed=True.

Bad input raises ValueError, TypeError or OSError. A solver whose answer fails its checks raises
RuntimeError.

For other libraries' code there are `tl.leiden` (scanpy), `hierarchical_leiden` (GraphRAG), the
estimators in `partita.sklearn`, and NetworkX's `backend="partita"`.
"""

from importlib import import_module
from typing import TYPE_CHECKING

if TYPE_CHECKING:
    from . import sklearn as sklearn
    from . import tl as tl
    from ._communities import cluster, embed, hypercluster, score
    from ._graphrag import HierarchicalCluster, hierarchical_leiden
    from ._inputs import Input, generate, read
    from ._results import (
        Assignment,
        Betweenness,
        Coloring,
        Communities,
        Embedding,
        Flow,
        HyperCommunities,
        Note,
        Optimum,
        PartitaWarning,
        Result,
        Scores,
    )
    from ._solving import centrality, color, lp, map, maxflow
    from ._types import Reading

    __version__: str

__all__ = [
    "Assignment",
    "Betweenness",
    "Coloring",
    "Communities",
    "Embedding",
    "Flow",
    "HierarchicalCluster",
    "HyperCommunities",
    "Input",
    "Note",
    "Optimum",
    "PartitaWarning",
    "Reading",
    "Result",
    "Scores",
    "centrality",
    "cluster",
    "color",
    "embed",
    "generate",
    "hierarchical_leiden",
    "hypercluster",
    "lp",
    "map",
    "maxflow",
    "read",
    "score",
]


def _load(name: str) -> object:
    """Imports on first use, so that the command starts without numpy."""
    if name == "__version__":
        return import_module("._native", __name__).VERSION
    if name in ("sklearn", "tl"):
        return import_module(f".{name}", __name__)
    if name not in __all__:
        raise AttributeError(f"module {__name__!r} has no attribute {name!r}")
    for module in ("_types", "_results", "_inputs", "_communities", "_solving", "_graphrag"):
        members = vars(import_module(f".{module}", __name__))
        globals().update({public: members[public] for public in __all__ if public in members})
    return globals()[name]


if not TYPE_CHECKING:
    __getattr__ = _load


def __dir__() -> list[str]:
    return [*__all__, "__version__", "tl"]

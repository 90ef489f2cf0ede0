"""Times one whole call from Python, for `cargo xtask compare`: calls.py INPUT TOOL.

Every tool starts from the same scipy matrix and ends with an array of labels, so its own conversion
counts. It prints a JSON object with the tool, the labels' modularity, the seconds of the call, and
the megabytes that the call added to the process's peak.
"""

import json
import os
import resource
import subprocess
import sys
import time
from collections.abc import Callable
from importlib import import_module
from importlib.metadata import version
from pathlib import Path
from typing import Any

import numpy as np
from scipy import sparse

THREADS = int(os.environ["OMP_NUM_THREADS"])
# A call is repeated until this many seconds have passed, and its median time is given.
PATIENCE = 0.2


def with_partita(partita: Any, matrix: Any) -> Any:
    """Our Leiden."""
    return partita.cluster(matrix, threads=THREADS).labels


def igraph_graph(matrix: Any) -> tuple[Any, Any]:
    """The graph, and its weights."""
    upper = sparse.triu(matrix).tocoo()
    edges = np.column_stack([upper.row, upper.col])
    return import_module("igraph").Graph(matrix.shape[0], edges), upper.data


def with_igraph(_: Any, matrix: Any) -> Any:
    """Its own Leiden, with its default of two iterations."""
    graph, weights = igraph_graph(matrix)
    return graph.community_leiden("modularity", weights=weights).membership


def with_leidenalg(leidenalg: Any, matrix: Any) -> Any:
    """Leiden by its authors, with its default of two iterations."""
    graph, weights = igraph_graph(matrix)
    kind = leidenalg.ModularityVertexPartition
    return leidenalg.find_partition(graph, kind, weights=weights, seed=0).membership


def with_networkit(networkit: Any, matrix: Any) -> Any:
    """Its parallel Louvain."""
    upper = sparse.triu(matrix).tocoo()
    ends = upper.row.astype(np.uint64), upper.col.astype(np.uint64)
    graph = networkit.GraphFromCoo((upper.data, ends), matrix.shape[0], weighted=True)
    return networkit.community.PLM(graph).run().getPartition().getVector()


def with_libreville(libreville: Any, matrix: Any) -> Any:
    """A parallel Leiden in Rust, with two iterations."""
    return libreville.leiden(matrix, n_iterations=2, threads=THREADS)


# Each tool's distribution, module, method and call.
TOOLS: dict[str, tuple[str, str, str, Callable[[Any, Any], Any]]] = {
    "partita": ("partita", "partita", "cluster", with_partita),
    "igraph": ("igraph", "igraph", "community_leiden", with_igraph),
    "leidenalg": ("leidenalg", "leidenalg", "find_partition", with_leidenalg),
    "networkit": ("networkit", "networkit", "PLM", with_networkit),
    "libreville": ("sc-cluster-libreville", "cluster_libreville", "leiden", with_libreville),
}


def store(edges: str, stored: Path) -> None:
    """Saves the symmetric matrix of a list of edges between integers."""
    table = import_module("pandas").read_csv(edges, sep=r"\s+", header=None)
    count = table[[0, 1]].max(axis=None) + 1
    weights = table[2].to_numpy(float) if 2 in table else np.ones(len(table))
    ends = table[0].to_numpy(np.int32), table[1].to_numpy(np.int32)
    arcs = sparse.csr_matrix((weights, ends), shape=(count, count))
    sparse.save_npz(stored, arcs + arcs.T, compressed=False)


def modularity(matrix: Any, labels: Any) -> float:
    """The definition, so that every tool is scored alike."""
    inside = np.repeat(labels, np.diff(matrix.indptr)) == labels[matrix.indices]
    shares = np.bincount(labels[matrix.indices], matrix.data) / matrix.data.sum()
    return float(matrix.data.sum(where=inside) / matrix.data.sum() - shares @ shares)


def peak() -> float:
    """The most megabytes that the process has had."""
    unit = 1 if sys.platform == "darwin" else 1024
    return resource.getrusage(resource.RUSAGE_SELF).ru_maxrss * unit / 1e6


def main(edges: str, tool: str) -> None:
    """Measures a tool. Another process makes the matrix, so that the peak is the call's."""
    stored = Path(f"{Path(edges).name}.npz")
    if tool == "store":
        return store(edges, stored)
    if not stored.exists():
        subprocess.run([sys.executable, __file__, edges, "store"], check=True)
    distribution, name, method, call = TOOLS[tool]
    module, matrix = import_module(name), sparse.load_npz(stored)
    before = peak()
    times: list[float] = []
    while sum(times) < PATIENCE:
        start = time.perf_counter()
        labels = np.asarray(call(module, matrix))
        times.append(time.perf_counter() - start)
    answer = {
        "tool": f"{distribution} {version(distribution)} {method}",
        "seconds": {"solve": float(np.median(times))},
        "added": peak() - before,
        "result": modularity(matrix, labels),
    }
    print(json.dumps(answer))


if __name__ == "__main__":
    main(*sys.argv[1:])

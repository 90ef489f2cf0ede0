"""Times one call from Python, for `cargo xtask compare`: calls.py INPUT TOOL [SEED [ITERATIONS]].

Every tool starts from the same scipy matrix and ends with an array of labels. It prints a JSON
object with the tool, the labels' modularity, the seconds of converting the matrix ("read"), of
solving and of both ("call"), and the megabytes that the call added to the process's peak. Leiden
runs two iterations unless told otherwise, which is the other tools' default.
"""

import json
import os
import random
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


# A tool's solver for a seed and a number of iterations.
Solver = Callable[[int, int], Any]


def with_partita(partita: Any, matrix: Any) -> Solver:
    """Our Leiden, which decides on its iterations."""
    return lambda seed, _: partita.cluster(matrix, seed=seed, threads=THREADS).labels


def igraph_graph(matrix: Any) -> tuple[Any, Any]:
    """The graph, and its weights unless all are 1."""
    upper = sparse.triu(matrix).tocoo()
    graph = import_module("igraph").Graph(matrix.shape[0], np.column_stack([upper.row, upper.col]))
    return graph, None if np.all(upper.data == 1) else upper.data


def with_igraph(_: Any, matrix: Any) -> Solver:
    """Its own Leiden."""
    graph, weights = igraph_graph(matrix)

    def solve(seed: int, iterations: int) -> Any:
        random.seed(seed)
        return graph.community_leiden("modularity", weights, n_iterations=iterations).membership

    return solve


def with_leidenalg(leidenalg: Any, matrix: Any) -> Solver:
    """Leiden by its authors."""
    graph, weights = igraph_graph(matrix)
    kind = leidenalg.ModularityVertexPartition

    def solve(seed: int, iterations: int) -> Any:
        options = {"weights": weights, "seed": seed, "n_iterations": iterations}
        return leidenalg.find_partition(graph, kind, **options).membership

    return solve


def with_networkit(networkit: Any, matrix: Any) -> Solver:
    """Its parallel Louvain."""
    upper = sparse.triu(matrix).tocoo()
    ends = upper.row.astype(np.uint64), upper.col.astype(np.uint64)
    weighted = not np.all(upper.data == 1)
    graph = networkit.GraphFromCoo((upper.data, ends), matrix.shape[0], weighted=weighted)

    def solve(seed: int, _: int) -> Any:
        networkit.setSeed(seed, True)
        return networkit.community.PLM(graph).run().getPartition().getVector()

    return solve


def with_libreville(libreville: Any, matrix: Any) -> Solver:
    """A parallel Leiden in Rust."""
    return lambda seed, iterations: libreville.leiden(
        matrix, n_iterations=iterations, seed=seed, threads=THREADS
    )


# Each tool's distribution, module, method and conversion.
TOOLS: dict[str, tuple[str, str, str, Callable[[Any, Any], Solver]]] = {
    "partita": ("partita", "partita", "cluster", with_partita),
    "igraph": ("igraph", "igraph", "community_leiden", with_igraph),
    "leidenalg": ("leidenalg", "leidenalg", "find_partition", with_leidenalg),
    "networkit": ("networkit", "networkit", "PLM", with_networkit),
    "libreville": ("sc-cluster-libreville", "cluster_libreville", "leiden", with_libreville),
}


def store(edges: str, stored: Path) -> None:
    """Saves the symmetric matrix of a list of edges between integers."""
    table = import_module("pandas").read_csv(edges, sep=r"\s+", header=None, comment="#")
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


def main(edges: str, tool: str, seed: str = "0", iterations: str = "2") -> None:
    """Measures a tool. Another process makes the matrix, so that the peak is the call's."""
    stored = Path(f"{Path(edges).name}.npz")
    if tool == "store":
        return store(edges, stored)
    if not stored.exists():
        subprocess.run([sys.executable, __file__, edges, "store"], check=True)
    distribution, name, method, convert = TOOLS[tool]
    module, matrix = import_module(name), sparse.load_npz(stored)
    before = peak()
    times: list[tuple[float, float]] = []
    while sum(map(sum, times)) < PATIENCE:
        start = time.perf_counter()
        solver = convert(module, matrix)
        middle = time.perf_counter()
        labels = np.asarray(solver(int(seed), int(iterations)))
        times.append((middle - start, time.perf_counter() - middle))
    read, solve = np.median(times, axis=0)
    answer = {
        "tool": f"{distribution} {version(distribution)} {method}",
        "seconds": {"read": read, "solve": solve, "call": read + solve},
        "added": peak() - before,
        "result": modularity(matrix, labels),
    }
    print(json.dumps(answer))


if __name__ == "__main__":
    main(*sys.argv[1:])

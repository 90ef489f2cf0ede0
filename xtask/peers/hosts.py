"""Times a call of another library or our stand-in, for `cargo xtask compare`: INPUT TOOL TASK.

The clock starts with the input in the library's own form, so our conversion counts. It prints a
JSON object with the tool, the seconds of the call, and its result as the task scores it.
"""

import json
import sys
import time
from collections.abc import Callable
from importlib import import_module
from importlib.metadata import version
from pathlib import Path
from typing import Any

import numpy as np
from calls import modularity, store
from scipy import sparse

# A call, and what scores its answer.
Job = tuple[Callable[[], Any], Callable[[Any], float]]


def ends(matrix: Any) -> list[tuple[int, int]]:
    """Each edge once."""
    upper = sparse.triu(matrix).tocoo()
    return list(zip(upper.row.tolist(), upper.col.tolist(), strict=True))


def louvain(matrix: Any, tool: str) -> Job:
    """NetworkX's Louvain, on its own backend or on ours."""
    nx = import_module("networkx")
    graph = nx.Graph(ends(matrix))
    return (
        lambda: nx.community.louvain_communities(graph, seed=0, backend=tool),
        lambda found: nx.community.modularity(graph, found),
    )


def cells(matrix: Any, tool: str) -> Job:
    """Leiden on an AnnData: ours by default, and scanpy's with the options that it recommends."""
    data = import_module("anndata").AnnData(shape=(matrix.shape[0], 0))
    data.obsp["connectivities"], data.uns["neighbors"] = matrix.astype(np.float32), {}
    options = {"flavor": "igraph", "n_iterations": 2} if tool == "scanpy" else {}
    leiden = import_module(tool).tl.leiden
    return (
        lambda: leiden(data, **options),
        lambda _: modularity(matrix, data.obs["leiden"].cat.codes.to_numpy(int)),
    )


def hierarchy(matrix: Any, tool: str) -> Job:
    """GraphRAG's call. The score is the modularity of the top level."""
    edges = [(str(u), str(v), 1.0) for u, v in ends(matrix)]
    leiden = import_module(tool).hierarchical_leiden

    def score(records: Any) -> float:
        labels = np.zeros(matrix.shape[0], int)
        for record in records:
            if record.level == 0:
                labels[int(record.node)] = record.cluster
        return modularity(matrix, labels)

    return lambda: leiden(edges, max_cluster_size=10, seed=0xDEADBEEF), score


def betweenness(matrix: Any, tool: str, of: str, lengths: str) -> Job:
    """Exact betweenness of "vertices" or "edges", with "whole" lengths to 10 or "real" ones to 1.

    Ours must run first. The score is the largest relative difference from its values.
    """
    graph = import_module("igraph").Graph(sorted(ends(matrix)))
    drawn = 1 - np.random.default_rng(0).random(graph.ecount())
    graph.es["weight"] = np.ceil(10 * drawn) if lengths == "whole" else drawn

    def score(values: Any) -> float:
        if tool == "partita":
            np.save("betweenness.npy", values)
        ours = np.load("betweenness.npy")
        return float((abs(values - ours) / np.maximum(ours, 1)).max())

    if tool == "partita":
        centrality = import_module(tool).centrality
        return lambda: centrality(graph, exact=True, edges=of == "edges").values, score
    theirs = graph.edge_betweenness if of == "edges" else graph.betweenness
    return lambda: theirs(weights="weight"), score


TASKS: dict[str, Callable[..., Job]] = {
    task.__name__: task for task in (louvain, cells, hierarchy, betweenness)
}


def main(edges: str, tool: str, task: str, *options: str) -> None:
    """Measures one call."""
    stored = Path(f"{Path(edges).name}.npz")
    if not stored.exists():
        store(edges, stored)
    call, score = TASKS[task](sparse.load_npz(stored), tool, *options)
    start = time.perf_counter()
    found = call()
    seconds = {"solve": time.perf_counter() - start}
    name = " ".join([tool, version(tool), task, *options])
    print(json.dumps({"tool": name, "seconds": seconds, "result": score(found)}))


if __name__ == "__main__":
    main(*sys.argv[1:])

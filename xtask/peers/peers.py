"""Runs one other tool on one input, for `cargo xtask compare`: peers.py INPUT TASK [ARGUMENT...].

It prints a JSON object with the tool, its result, and its seconds for reading and for solving.
Building a tool's own data structures counts as reading. Each task imports only what it needs.
"""

import gzip
import json
import os
import re
import shutil
import signal
import subprocess
import sys
import time
from contextlib import contextmanager
from importlib.metadata import version

SECONDS = {"read": 0.0, "solve": 0.0}
THREADS = int(os.environ["OMP_NUM_THREADS"])


@contextmanager
def timing(phase):
    start = time.perf_counter()
    try:
        yield
    finally:
        SECONDS[phase] += time.perf_counter() - start


def answer(package, method, result, **more):
    return {"tool": f"{package} {version(package)} {method}", "result": result, **more}


def lines(path):
    with (gzip.open if path.endswith(".gz") else open)(path, "rt") as file:
        return [line.split() for line in file if line.strip()]


def edge_array(path):
    import pandas

    return pandas.read_csv(path, sep=r"\s+", header=None).to_numpy()


def column(path):
    """The vertices and the second column of one of Partita's tables."""
    import pandas

    table = pandas.read_csv(path, sep="\t")
    return table.iloc[:, 0].to_numpy(), table.iloc[:, 1].to_numpy()


def networkit_graph(path):
    import networkit

    with open(path) as file:
        separator = "\t" if "\t" in file.readline() else " "
    with timing("read"):
        return networkit.graphio.EdgeListReader(separator, 0).read(path)


def igraph_graph(path, directed=False):
    import igraph

    with timing("read"):
        return igraph.Graph(edges=edge_array(path).tolist(), directed=directed)


def networkit_read(path):
    return answer("networkit", "EdgeListReader", networkit_graph(path).numberOfEdges())


def networkit_plm(path):
    from networkit import community

    graph = networkit_graph(path)
    with timing("solve"):
        partition = community.PLM(graph).run().getPartition()
    return answer("networkit", "PLM", community.Modularity().getQuality(partition, graph))


def leidenalg_partition(path, kind, value=None):
    """CPM at a resolution, directed modularity, or modularity under a cap, in two iterations."""
    import leidenalg

    graph, optimiser = igraph_graph(path, kind == "directed"), leidenalg.Optimiser()
    optimiser.set_rng_seed(0)
    if kind == "capped":
        # Without the second, the cap is only a wish.
        optimiser.max_comm_size, optimiser.community_constraint_enforcement = int(value), 1e6
    with timing("solve"):
        if kind == "cpm":
            found = leidenalg.CPMVertexPartition(graph, resolution_parameter=float(value))
        else:
            found = leidenalg.ModularityVertexPartition(graph)
        optimiser.optimise_partition(found)
    # Its CPM counts each pair twice.
    return answer("leidenalg", kind, found.quality() / (2 if kind == "cpm" else 1))


def igraph_cnm(path):
    graph = igraph_graph(path)
    with timing("solve"):
        found = graph.community_fastgreedy().as_clustering()
    return answer("igraph", "fast greedy", found.modularity)


def igraph_gn(path):
    graph = igraph_graph(path)
    with timing("solve"):
        found = graph.community_edge_betweenness().as_clustering()
    return answer("igraph", "edge betweenness", found.modularity)


def scipy_encoder(path, truth):
    """Algorithm 1 for K from 2 to 10, with 10 replicates of up to 20 rounds."""
    import numpy as np
    from scipy import sparse
    from sklearn.cluster import KMeans
    from sklearn.metrics import adjusted_rand_score, pairwise_distances_argmin

    with timing("read"):
        edges = edge_array(path)
        n = edges.max() + 1
        half = sparse.csr_matrix((np.ones(len(edges)), edges.T), shape=(n, n))
        adjacency = (half + half.T + 0.5 * sparse.identity(n)).tocsr()

    def encode(labels, k):
        one_hot = np.zeros((n, k))
        one_hot[np.arange(n), labels] = 1 / np.bincount(labels, minlength=k)[labels]
        z = adjacency @ one_hot
        return z / np.linalg.norm(z, axis=1, keepdims=True), one_hot

    def replicate(k):
        labels = random.integers(k, size=n)
        for _ in range(20):
            kmeans = KMeans(k, n_init=1, max_iter=1, random_state=random.integers(2**31))
            labels, previous = kmeans.fit_predict(encode(labels, k)[0]), labels
            if np.count_nonzero(np.bincount(labels * k + previous)) == k:
                break
        z, one_hot = encode(labels, k)
        return np.mean(pairwise_distances_argmin(z, one_hot.T @ z) != labels), -k, labels

    random = np.random.default_rng(0)
    with timing("solve"):
        fits = (replicate(k) for k in range(2, 11) for _ in range(10))
        _, minus_k, labels = min(fits, key=lambda fit: fit[:2])
    vertices, blocks = column(truth)
    ari = adjusted_rand_score(blocks, labels[vertices])
    return answer("scipy", f"with scikit-learn {version('scikit-learn')}", -minus_k, ari=ari)


def toulbar2_trws(path):
    """The time of 100 iterations: the difference between runs of 110 and of 10."""
    if not shutil.which("toulbar2"):
        return {"tool": "toulbar2 is not installed (Debian has a package)", "result": None}

    def run(iterations):
        options = ["-nopre", "-trws=0", f"--trws-n-iters={iterations}", "--trws-n-iters-no-change=-1"]
        start = time.perf_counter()
        done = subprocess.run(["toulbar2", path, *options, "-bt=0"], capture_output=True, text=True)
        return time.perf_counter() - start, re.search(r"version\s*:?\s*([\d.]+)", done.stdout)[1]

    (long, release), (short, _) = run(110), run(10)
    SECONDS["solve"] = long - short
    return {"tool": f"toulbar2 {release} -nopre -trws", "result": 100}


def hypernetx_kumar(path, objective, cap):
    import hypernetx
    from hypernetx.algorithms.clustering import hypergraph_modularity as hmod

    class Capped(BaseException):
        pass

    def stop(*_):
        raise Capped

    with timing("read"):
        hypergraph = hypernetx.Hypergraph(dict(enumerate(lines(path))))
    score = getattr(hmod, objective)
    signal.signal(signal.SIGALRM, stop)
    # The signal repeats, since the library may swallow the exception.
    signal.setitimer(signal.ITIMER_REAL, float(cap), 0.05)
    try:
        with timing("solve"):
            parts = hmod.last_step(hypergraph, hmod.kumar(hypergraph), score)
    except Capped:
        signal.alarm(0)
        return answer("hypernetx", "kumar and last_step, stopped unfinished", None, stopped=True)
    signal.alarm(0)
    return answer("hypernetx", "kumar and last_step", hmod.modularity(hypergraph, parts, score))


def igraph_two_section(path, output):
    """Leiden on the 2-section. Its partition is written to `output`, to be scored by Partita."""
    import igraph
    import numpy as np
    from scipy import sparse

    with timing("read"):
        hyperedges = lines(path)
        sizes = np.array([len(members) for members in hyperedges])
        members = np.array([int(v) for members in hyperedges for v in members])
        incidence = sparse.csr_matrix((np.ones(len(members)), members, np.r_[0, sizes.cumsum()]))
        pairs = sparse.triu(incidence.T @ sparse.diags(1 / (sizes - 1)) @ incidence, 1).tocoo()
        graph = igraph.Graph(n=pairs.shape[0], edges=np.c_[pairs.row, pairs.col])
        weights = pairs.data.tolist()
    with timing("solve"):
        labels = graph.community_leiden("modularity", weights=weights).membership
    with open(output, "w") as file:
        file.writelines(f"{v}\t{labels[v]}\n" for v in np.unique(members))
    return answer("igraph", "Leiden on the 2-section", None)


def betweenness(path, package, ours):
    import numpy as np

    if package == "igraph":
        graph = igraph_graph(path)
        with timing("solve"):
            values = graph.betweenness()
    elif package == "rustworkx":
        import rustworkx

        with timing("read"):
            graph = rustworkx.PyGraph()
            graph.extend_from_edge_list([tuple(edge) for edge in edge_array(path).tolist()])
        with timing("solve"):
            values = rustworkx.betweenness_centrality(graph, normalized=False)
        values = [values[v] for v in range(len(values))]
    else:
        from networkit import centrality

        graph = networkit_graph(path)
        with timing("solve"):
            values = np.array(centrality.Betweenness(graph).run().scores()) / 2
    vertices, expected = column(ours)
    difference = np.max(np.abs(np.array(values)[vertices] - expected) / np.maximum(expected, 1))
    return answer(package, "betweenness", None, difference=difference)


def dimacs(path):
    import numpy as np

    rows = lines(path)
    ends = {row[2]: int(row[1]) for row in rows if row[0] == "n"}
    arcs = np.array([row[1:] for row in rows if row[0] == "a"], dtype=np.int64)
    return ends["s"], ends["t"], arcs


def ortools_flow(path):
    from ortools.graph.python import max_flow

    with timing("read"):
        source, sink, arcs = dimacs(path)
        network = max_flow.SimpleMaxFlow()
        network.add_arcs_with_capacity(*arcs.T)
    with timing("solve"):
        network.solve(source, sink)
    return answer("ortools", "SimpleMaxFlow", network.optimal_flow())


def pymaxflow(path):
    import maxflow

    with timing("read"):
        source, sink, arcs = dimacs(path)
        capacities = {(u, v): capacity for u, v, capacity in arcs.tolist()}
        network = maxflow.Graph[int]()
        network.add_nodes(int(arcs[:, :2].max()) + 1)
        for (u, v), capacity in capacities.items():
            if u == source:
                network.add_tedge(v, capacity, 0)
            elif v == sink:
                network.add_tedge(u, 0, capacity)
            elif u < v or (v, u) not in capacities:
                network.add_edge(u, v, capacity, capacities.get((v, u), 0))
    with timing("solve"):
        value = network.maxflow()
    return answer("PyMaxflow", "Boykov–Kolmogorov", value)


def highs(path, method="ipm"):
    import highspy

    solver = highspy.Highs()
    options = {"output_flag": False, "solver": method, "run_crossover": "off", "threads": THREADS}
    for name, value in options.items():
        solver.setOptionValue(name, value)
    with timing("read"):
        if path.endswith(".gz"):
            with gzip.open(path) as packed, open("unpacked.mps", "wb") as plain:
                shutil.copyfileobj(packed, plain)
            path = "unpacked.mps"
        solver.readModel(path)
    with timing("solve"):
        solver.run()
    how = "interior point, no crossover" if method == "ipm" else "its default method"
    return answer("highspy", how, solver.getObjectiveValue())


if __name__ == "__main__":
    found = globals()[sys.argv[2]](sys.argv[1], *sys.argv[3:])
    print(json.dumps({**found, "seconds": SECONDS}))

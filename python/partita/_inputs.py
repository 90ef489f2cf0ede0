"""Reading an input once, drawing a random one, and writing either."""

from __future__ import annotations

from dataclasses import replace
from typing import TYPE_CHECKING, Any

import numpy as np

from . import _native
from ._results import Result
from ._run import on_network, run, span
from ._source import Source
from ._types import Array, Labels, Network, Path, Progress, Reading

if TYPE_CHECKING:
    from numpy.typing import ArrayLike
    from typing_extensions import Unpack


class Input(Result):
    """A graph, a hypergraph or a model in memory, which any function takes without converting it.

    What the command's `info` prints are attributes too, such as `format`, `components` and
    `max_degree`.

    Attributes:
        vertices: The vertices of a network, in the input's order.
        labels: The blocks that `generate` planted, if any.
    """

    _SHOWN = ("vertex_count", "edge_count", "variables", "rows", "columns", "directed", "weighted")
    vertices: Array | None = None
    labels: Array | None = None
    format: str | None = None
    self_loops: int | None = None
    isolated: int | None = None
    components: int | None = None
    max_degree: int | None = None
    total_weight: float | None = None
    min_weight: float | None = None
    max_weight: float | None = None
    source: str | None = None
    sink: str | None = None
    hyperedges: int | None = None
    incidences: int | None = None
    min_size: int | None = None
    max_size: int | None = None
    variables: int | None = None
    higher_factors: int | None = None
    max_labels: int | None = None
    rows: int | None = None
    columns: int | None = None
    nonzeros: int | None = None
    _source: Source

    def write(
        self,
        output: Path,
        *,
        to: str | None = None,
        labels: Labels = None,
        numbered: Path | None = None,
        **reading: Unpack[Reading],
    ) -> None:
        """Writes a graph or hypergraph, as the command's `convert` does.

        Args:
            output: The file.
            to: Its format. Default: by its name, or else "edges" or "hyperedges".
            labels: Labels to store as the vertex attribute "community", in a format that has any.
            numbered: Names the vertices 0, 1, 2, …, and writes their former names to this table.
            **reading: How to read the labels, or the edges anew; see `Reading`.
        """
        on_network(Result, "convert", "either", locals())

    def _table(self) -> dict[str, Array]:
        """The edges, or a row for each member of each hyperedge."""
        parts, vertices = self._parts(), self._source.vertices
        if vertices is None:
            raise TypeError("only a graph or a hypergraph is a table")
        names, weights = vertices.inward(vertices.given), parts["weights"]
        if parts["kind"] == "edges":
            table = {"source": names[parts["sources"]], "target": names[parts["targets"]]}
        else:
            hyperedges = np.repeat(np.arange(len(parts["sizes"])), parts["sizes"])
            table = {"vertex": names[parts["members"]], "hyperedge": hyperedges}
            weights = None if weights is None else weights[hyperedges]
        return table if weights is None else {**table, "weight": weights}

    def _parts(self) -> dict[str, Any]:
        assert isinstance(self._source.native, _native.Handle)
        return self._source.native.source()

    def _named(self) -> Input:
        if vertices := self._source.vertices:
            self.vertices = vertices.given.copy()
        return self

    def __getstate__(self) -> dict[str, Any]:
        return {**vars(self), "_source": replace(self._source, native=self._parts())}

    def __setstate__(self, state: dict[str, Any]) -> None:
        handle = _native.run("info", state["_source"].native, {}, 0, None)["input"]
        vars(self).update(state, _source=replace(state["_source"], native=handle))


def read(
    source: Network,
    *,
    weights: ArrayLike | None = None,
    seed: int = 0,
    threads: int | None = None,
    progress: Progress = False,
    output: Path | None = None,
    **reading: Unpack[Reading],
) -> Input:
    """Reads or converts an input once, for several calls, and says how it was understood.

    Repeated edges are merged here, and weights and direction are chosen. A function that needs
    another choice refuses the input, and names the option to give here.

    Args:
        source: A graph as for `cluster`, a hypergraph as for `hypercluster`, or the path of a UAI
            or MPS model.
        weights: A weight for each edge of a list, an array or an igraph graph.
        seed: The seed of all random choices.
        threads: The number of threads, which never changes the result. Default: all cores.
        progress: True for a line on standard error, or a function of (stage, done, total).
        output: A file to write the facts to.
        **reading: How to read the input; see `Reading`.
    """
    return on_network(Input, "info", "either", locals())._named()


def generate(
    model: str,
    *,
    vertices: int | None = None,
    edges: int | None = None,
    blocks: int | None = None,
    mixing: float | None = None,
    p_in: float | None = None,
    p_out: float | None = None,
    as_printed: bool | None = None,
    rows: int | None = None,
    columns: int | None = None,
    diagonals: bool | None = None,
    degree: int | None = None,
    radius: int | None = None,
    long_edges: int | None = None,
    sizes: int | range | None = None,
    energy: float | None = None,
    labels_out: Path | None = None,
    header: bool = True,
    seed: int = 0,
    threads: int | None = None,
    progress: Progress = False,
    output: Path | None = None,
) -> Input:
    """A random graph, hypergraph, energy, flow network or linear program.

    Args:
        model: With planted blocks: "sim1", "sim2", "sim3", "sbm", "dcsbm", "planted", "blocks-1m",
            "blocks-10m", "hyper-planted" or "lines". Without: "grid", "grid-1m", "regular",
            "watts-strogatz", "barabasi-albert", "flow-grid" or "qap". An option that the model
            lacks is refused.
        vertices: The number of vertices. Default: 3000 in a simulation, and else 1000.
        edges: The number of edges or hyperedges of a planted model. Default: 10,000.
        blocks: The number of blocks. Default: 4.
        mixing: The share of a planted model's edges that ignore the blocks. Default: 0.3.
        p_in: The chance of an edge within a block. Default: 0.1.
        p_out: The chance of an edge between blocks. Default: 0.01.
        as_printed: Whether a simulation has the probabilities that the paper prints, and not those
            that its experiments ran.
        rows: The rows of a grid. Default: 100, or 2 for "qap".
        columns: The columns of a grid. Default: 100, or 4 for "qap".
        diagonals: Whether a grid joins diagonal neighbours too.
        degree: The edges of each vertex. Default: 4.
        radius: Watts–Strogatz joins the vertices within this many steps. Default: 1.
        long_edges: The long edges that each vertex draws in Watts–Strogatz. Default: 1.
        sizes: The sizes of the hyperedges. Default: range(2, 11).
        energy: Gives a random binary energy on the graph, with this interaction strength.
        labels_out: A file for the planted labels of the vertices that `output` has.
        header: Whether a written table of edges has a header.
        seed: The seed of all random choices.
        threads: The number of threads, which never changes the result. Default: all cores.
        progress: True for a line on standard error, or a function of (stage, done, total).
        output: A file to write the result to.
    """
    options = {**locals(), "sizes": span(sizes, "sizes")}
    return run(Input, "generate", Source(options.pop("model")), options)._named()

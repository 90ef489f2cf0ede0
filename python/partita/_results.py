"""What the functions return."""

from __future__ import annotations

import sys
import warnings
from collections.abc import Hashable
from importlib import import_module
from types import FrameType
from typing import Any, ClassVar, Literal

import numpy as np

from ._native import Picture
from ._types import Array


class PartitaWarning(UserWarning):
    """Something about an input or a result that must not go unseen."""


def warn(message: str) -> None:
    """Warns at the line that called into the package."""
    frame: FrameType | None = sys._getframe()
    level = 1
    while frame and frame.f_globals.get("__package__") == __package__:
        frame, level = frame.f_back, level + 1
    warnings.warn(message, PartitaWarning, stacklevel=level)


class Note(str):
    """A sentence about what was assumed, left out or advised.

    Attributes:
        kind: What it is about: "reading", "symmetrized", "unplaced", "approximate", "chance",
            "advice", "infeasible" or "lost". More kinds may come.
        is_warning: Whether it was also raised as a `PartitaWarning`.
    """

    kind: str
    is_warning: bool


class Result:
    """A task's answer. Each key of the command's JSON is an attribute.

    The keys `vertices` and `edges` are `vertex_count` and `edge_count`. What is unknown, infinite
    or does not apply is None.

    Attributes:
        notes: What was assumed, left out or advised.
        seconds: The time spent on "read" and on "solve".
    """

    notes: list[Note]
    seconds: dict[str, float]
    vertex_count: int | None = None
    edge_count: int | None = None
    directed: bool | None = None
    weighted: bool | None = None

    # The attributes that `repr` shows.
    _SHOWN: ClassVar[tuple[str, ...]] = ()
    _facts: dict[str, Any]
    _columns: dict[str, Array]
    _picture: Picture | str | None

    def to_frame(self, library: Literal["pandas", "polars"] = "pandas") -> Any:
        """The table that the command writes, as a DataFrame, in the order of `vertices`."""
        if library not in ("pandas", "polars"):
            raise ValueError(f'`library` must be "pandas" or "polars", found {library!r}')
        columns: dict[str, Any] = self._table()
        if library == "polars":
            columns = {k: v.tolist() if v.dtype == object else v for k, v in columns.items()}
            return import_module(library).DataFrame(columns, strict=False)
        return import_module(library).DataFrame(columns)

    def _table(self) -> dict[str, Array]:
        return self._columns

    def _repr_svg_(self) -> str | None:
        """The picture that `plot` draws, for Jupyter."""
        if isinstance(self._picture, Picture):
            self._picture = self._picture.svg()
        return self._picture

    def __getstate__(self) -> dict[str, Any]:
        return {**vars(self), "_picture": self._repr_svg_()}

    def __repr__(self) -> str:
        shown = [(name, getattr(self, name, None)) for name in self._SHOWN]
        shown.append(("notes", len(self.notes) or None))
        facts = [
            f"{name}={value:.6g}" if isinstance(value, float) else f"{name}={value!r}"
            for name, value in shown
            if value is not None
        ]
        return f"<{type(self).__name__} {', '.join(facts)}>"


class _Parts(Result):
    vertex_count: int
    edge_count: int
    vertices: Array
    labels: Array
    interrupted: bool = False

    def to_sets(self) -> list[set[Hashable]]:
        """The vertices of each label, as networkx gives communities."""
        sets: dict[Hashable, set[Hashable]] = {}
        for vertex, label in zip(self.vertices.tolist(), self.labels.tolist(), strict=True):
            sets.setdefault(label, set()).add(vertex)
        labels = list(sets) if self.labels.dtype == object else np.unique(self.labels).tolist()
        return [sets[label] for label in labels]


class Embedding(_Parts):
    """The result of `embed`.

    Attributes:
        vertices: The vertices, in the input's order.
        labels: Each vertex's community, or its class where labels were given.
        embedding: A row for each vertex, and a column for each community or class.
        k: The number of communities or classes.
        mri: The share of the vertices that lie nearer to another community's mean than to theirs.
        likelihood: The penalised log-likelihood that chose K. Below 0, chance explains as much.
        model: The kind of block model that has it: "assortative" or "general".
        isolated: The number of vertices without edges, whose label is `k`.
        candidates: The "k", "mri", "likelihood" and "model" of each K that was tried.
        classes: The given label behind each column.
        labelled: The number of vertices whose label was given.
        held_out_accuracy: The share of those that were predicted right while they were hidden.
        confidence: Where labels were given, the estimated probability that each is right.
    """

    _SHOWN = ("vertex_count", "k", "mri")
    embedding: Array
    k: int
    mri: float
    likelihood: float | None = None
    model: str | None = None
    isolated: int | None = None
    candidates: list[dict[str, Any]] | None = None
    classes: list[Any] | None = None
    labelled: int | None = None
    held_out_accuracy: float | None = None
    confidence: Array | None = None

    def _table(self) -> dict[str, Array]:
        coordinates = {f"z{i}": column for i, column in enumerate(self.embedding.T, 1)}
        last = {} if self.confidence is None else {"confidence": self.confidence}
        return {"vertex": self.vertices, "community": self.labels, **coordinates, **last}


class Communities(_Parts):
    """The result of `cluster`.

    Attributes:
        vertices: The vertices, in the input's order.
        labels: Each vertex's community, from 0, unless `fixed` or `keep_ids` gave it a label.
        communities: Their number.
        modularity: Their modularity with direction ignored, at `resolution`, or for CPM at 1.
        quality: The objective's value.
        resolution: The one that was given, or chosen.
        evidence: The nats by which the communities beat chance. Below 0 they do not.
        candidates: The "resolution", "communities", "evidence" and "persistence" of each
            resolution that a search tried.
        generations: The number that the search of `generations` or `time_limit` completed.
        undersized: The number of communities that stay below `min_size`.
        level_communities: The number of communities in each of the `levels`.
        upper_bound: What no partition can exceed, if that was proved.
        parts: The number of parts that Partition-Merge solved apart.
        cut_edges: The number of edges between those parts.
        modularity_before_repair: The modularity of the parts' communities as they were stitched.
        loss_bound: The most that cutting can have lost.
        loss_bound_holds: The condition for that bound.
    """

    _SHOWN = ("vertex_count", "communities", "modularity")
    communities: int
    modularity: float
    quality: float
    resolution: float
    evidence: float
    candidates: list[dict[str, Any]] | None = None
    generations: int | None = None
    undersized: int | None = None
    level_communities: list[int] | None = None
    upper_bound: float | None
    parts: int
    cut_edges: int
    modularity_before_repair: float | None = None
    loss_bound: float | None = None
    loss_bound_holds: str | None = None

    @property
    def levels(self) -> list[Array]:
        """If they were asked for, `labels` and then those of ever finer nested communities."""
        return [column for name, column in self._columns.items() if name.startswith("level")]


class HyperCommunities(_Parts):
    """The result of `hypercluster`.

    Attributes:
        vertices: The vertices, in the input's order.
        labels: Each vertex's community, from 0.
        communities: Their number.
        modularity: `edge_contribution` less `degree_tax`.
        edge_contribution: The share of the hyperedges' weight that the communities score.
        degree_tax: The share that chance would give them.
        hcut: The share of the hyperedges that span several communities.
        optimal: Whether no partition was proved to be better.
        hyperedges: The number of hyperedges.
    """

    _SHOWN = ("vertex_count", "communities", "modularity")
    communities: int
    modularity: float
    edge_contribution: float
    degree_tax: float
    hcut: float
    optimal: bool
    hyperedges: int


class Coloring(_Parts):
    """The result of `color`.

    Attributes:
        vertices: The vertices, in the input's order.
        labels: Each vertex's color, from 0.
        colors: Their number.
        max_q: The most by which two vertices of a color differ in their degree into a color.
        mean_q: The mean of that difference over pairs of colors.
        quotient: If it was asked for, the columns of the table of edges between colors.
    """

    _SHOWN = ("vertex_count", "colors", "max_q")
    colors: int
    max_q: float
    mean_q: float
    quotient: dict[str, Array] | None = None


class Betweenness(Result):
    """The result of `centrality`.

    Attributes:
        vertices: The vertices, in the input's order. A result for edges does not have them.
        source: Only in a result for edges, the first end of each.
        target: The other end.
        values: Each vertex's betweenness, or each edge's.
        standard_error: If it was asked for, that of each value.
        exact: Whether every shortest path was counted.
        pivots: The number of vertices from which paths were searched.
        relative_standard_error: The sum of the standard errors over that of the values.
    """

    _SHOWN = ("vertex_count", "exact", "pivots")
    vertex_count: int
    edge_count: int
    vertices: Array
    source: Array
    target: Array
    values: Array
    standard_error: Array | None = None
    exact: bool
    pivots: int
    relative_standard_error: float | None
    interrupted: bool


class Flow(_Parts):
    """The result of `maxflow`.

    Attributes:
        vertices: The vertices, in the input's order.
        labels: Each vertex's side of the cut, "source" or "sink".
        lower: The value of a flow that exists.
        upper: The capacity of the cut. The maximum flow lies between the two.
        gap: Their difference, as a share of `upper`.
        colors: The number of colors, if a coloring was used.
        flows: If they were asked for, the columns "source", "target" and "flow".
    """

    _SHOWN = ("vertex_count", "lower", "upper")
    lower: float
    upper: float
    gap: float
    colors: int | None
    flows: dict[str, Array] | None = None


class Assignment(Result):
    """The result of `map`.

    Attributes:
        vertices: The variables' numbers. There are none if the model is infeasible.
        labels: Each variable's label, from 0.
        status: "optimal", "feasible" or "infeasible".
        value: The sum of the assignment's log-potentials.
        upper_bound: What no assignment can exceed.
        gap: Their difference.
        variables: The number of variables.
        iterations: The iterations or rounds that were run.
        parts: The number of parts that Partition-Merge solved apart.
        cut_edges: The number of edges between those parts.
        cut_loss: The most that cutting them can have lost.
    """

    _SHOWN = ("variables", "status", "value", "upper_bound")
    vertices: Array
    labels: Array
    status: str
    value: float | None
    upper_bound: float | None
    gap: float | None
    variables: int
    iterations: int
    parts: int
    cut_edges: int
    cut_loss: float | None
    interrupted: bool


class Optimum(Result):
    """The result of `lp`.

    Attributes:
        vertices: The variables' names, or their numbers. There are none without a solution.
        values: Each variable's value.
        status: "optimal", "approximate", "infeasible" or "unbounded".
        objective: The objective's value at the solution.
        lower: A proved lower bound on the optimum.
        upper: A proved upper bound on it.
        violation: By how much the solution breaks the constraints.
        rows: The number of constraints.
        columns: The number of variables.
        nonzeros: The number of coefficients.
        reduced_rows: The constraints of the program that was solved.
        reduced_columns: Its variables.
        max_q: The largest error of a coefficient in it.
    """

    _SHOWN = ("rows", "columns", "status", "objective")
    vertices: Array
    values: Array
    status: str | None = None
    objective: float | None = None
    lower: float | None = None
    upper: float | None = None
    violation: float | None = None
    rows: int
    columns: int
    nonzeros: int
    reduced_rows: int
    reduced_columns: int
    max_q: float
    interrupted: bool = False


class Scores(Result):
    """The result of `score`.

    Attributes:
        communities: The number of labels.
        modularity: Their modularity. A directed graph is taken as undirected.
        directed_modularity: That of a directed graph as it is.
        cpm: The value of the constant Potts model.
        quality: The value of the chosen objective.
        evidence: The nats by which the labels beat chance.
        ari: The adjusted Rand index between the labels and the truth.
        nmi: Their normalised mutual information.
        ami: Their adjusted mutual information.
        strict: In a hypergraph, the modularity where only whole hyperedges score.
        majority: That where a hyperedge scores if over half of it is in one community.
        linear: That where it then scores its share in that community.
        two_section: The modularity of the graph that joins each hyperedge's members in pairs.
        two_section_by_pairs: The same, with each hyperedge's weight shared among its pairs.
        hcut: The share of the hyperedges that span several communities.
        hcut_by_size: That share for each size of hyperedge.
    """

    _SHOWN = ("communities", "modularity", "ari", "nmi")
    communities: int
    modularity: float
    directed_modularity: float | None = None
    cpm: float | None = None
    quality: float | None = None
    evidence: float | None = None
    ari: float | None = None
    nmi: float | None = None
    ami: float | None = None
    hyperedges: int | None = None
    edge_contribution: float | None = None
    degree_tax: float | None = None
    strict: float | None = None
    majority: float | None = None
    linear: float | None = None
    two_section: float | None = None
    two_section_by_pairs: float | None = None
    hcut: float | None = None
    hcut_by_size: dict[str, float] | None = None

    def _table(self) -> dict[str, Array]:
        facts = {k: v for k, v in self._facts.items() if type(v) in (int, float)}
        return {
            "quantity": np.array(list(facts), object),
            "value": np.array([*facts.values()], float),
        }

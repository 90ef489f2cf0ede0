"""Tables of pandas and polars. Their columns mean what they would in a file."""

import re
from typing import Any

import numpy as np

from . import _matrices, _native
from ._source import Source, comes_from, numbers
from ._types import Array
from ._vertices import Vertices, is_missing

# The rows from which the columns are judged.
_SAMPLE = 50
_BINARY = {"0", "1", "0.0", "1.0", "False", "True"}
_NUMBER = re.compile(r"[-+.\de]*")
_MAY_BE_A_MATRIX = (
    'the table may be a matrix, which format="matrix" reads, or a list of edges or incidences, '
    "whose two columns `columns` names"
)


def is_table(value: object) -> bool:
    """Whether it is a DataFrame."""
    is_known = comes_from(value, "pandas") or comes_from(value, "polars")
    return is_known and hasattr(type(value), "columns") and hasattr(type(value), "shape")


def convert(table: Any, weights: object, reading: dict[str, Any], prefer_incidence: bool) -> Source:
    """The network in a table. The options that this settles are taken out of `reading`."""
    is_pandas, headings = hasattr(type(table), "iloc"), list(table.columns)
    own = {key: reading.pop(key, None) for key in ("format", "columns", "weight_column")}
    if own["format"] not in (None, "edges", "incidence", "matrix"):
        raise ValueError('the `format` of a table must be "edges", "incidence" or "matrix"')
    if own["weight_column"] is not None and weights is not None:
        raise ValueError("`weight_column` cannot be used with `weights`")
    if len(table) == 0:
        raise ValueError("the table has no rows")

    def column(position: int) -> Array:
        series = table.iloc[:, position] if is_pandas else table.to_series(position)
        return np.asarray(series.to_numpy())

    is_open = all(value is None for value in own.values())
    if own["format"] == "matrix" or (is_open and len(table) <= len(headings)):
        grid = _Grid(
            [*map(column, range(len(headings)))], headings, table.index if is_pandas else None
        )
        # With numbers for headings, two or three edges look the same.
        if is_open and grid.is_named_alike and len(table) in (2, 3) and "0" in grid.headings:
            raise ValueError(_MAY_BE_A_MATRIX)
        if not is_open or grid.is_named_alike:
            return grid.read(weights, bool(reading.get("unweighted")), prefer_incidence)
    if len(headings) < 2:
        raise ValueError(f"a table of edges needs two columns, found {len(headings)}")

    head = table.head(_SAMPLE)
    sample = head.itertuples(index=False, name=None) if is_pandas else head.rows()
    rows = [["" if is_missing(cell) else str(cell) for cell in row] for row in [headings, *sample]]
    own["weight_column"] = _position(own["weight_column"], headings)
    if isinstance(own["columns"], list | tuple):
        own["columns"] = [_position(name, headings) for name in own["columns"]]
    unweighted = weights is not None or reading.get("unweighted")
    may_be_matrix = (
        own["format"] != "edges" and not own["columns"] and _is_like_matrix(rows, len(table))
    )
    try:
        is_incidence, is_evident, ends, weight, kind, notes = _native.columns(
            rows, {**own, "unweighted": unweighted}, prefer_incidence
        )
    except ValueError:
        if may_be_matrix:
            raise ValueError(_MAY_BE_A_MATRIX) from None
        raise
    if may_be_matrix and not is_evident:
        raise ValueError(_MAY_BE_A_MATRIX)
    if is_incidence and weights is not None:
        raise ValueError("`weights` does not apply to a table of incidences; give it a column")
    first, second = map(column, ends)
    if weight is not None:
        weights = numbers(column(weight), f"the weights in the column {headings[weight]!r}")
    if is_incidence:
        return _incidences(first, second, weights, notes)
    directed = None if kind is None else _direction(column(kind), reading.get("directed"))
    return edges(first, second, weights, directed, notes)


def edges(
    sources: Array,
    targets: Array,
    weights: object,
    directed: bool | None = None,
    notes: list[str] | None = None,
) -> Source:
    """The graph of two columns of ids."""
    # numpy would join unlike columns as texts or as floats.
    kinds = {sources.dtype.kind, targets.dtype.kind}
    exact = len(kinds) == 1 or kinds == {"i", "f"}
    ids = np.concatenate([sources, targets], dtype=None if exact else object)
    vertices, places = Vertices.among(ids, rows=len(sources))
    ends = places[: len(sources)], places[len(sources) :]
    return Source.edges(vertices, ends, weights, directed, notes or [])


def _position(name: Any, headings: list[Any]) -> Any:
    """The position from 1 of the column with this heading. Anything else stays as it is."""
    texts = list(map(str, headings))
    return texts.index(str(name)) + 1 if name is not None and texts.count(str(name)) == 1 else name


def _is_like_matrix(rows: list[list[str]], height: int) -> bool:
    """Whether the first rows are of a square table, or all 0 and 1 but for a column of names."""
    width = len(rows[0])
    cells = {cell for row in rows[1:] for cell in row[width > 2 :]}
    is_square = height > 3 and width - height in (0, 1)
    return cells <= _BINARY or (is_square and all(map(_NUMBER.fullmatch, cells)))


class _Grid:
    """A table as a matrix, whose rows have names in its first column or in its index."""

    def __init__(self, columns: list[Array], headings: list[Any], index: Any) -> None:
        self.headings = list(map(str, headings))
        self.names: list[Any] | None = None if index is None else index.tolist()
        first, rest = columns[0].tolist(), sorted(self.headings[1:])
        if isinstance(first[0], str) or (
            len(first) == len(rest) and sorted(map(str, first)) == rest
        ):
            self.names, columns, headings = first, columns[1:], headings[1:]
            self.headings = self.headings[1:]
        self.columns, self.given = columns, headings
        self.texts = list(map(str, self.names or []))
        self.is_named_alike = bool(self.texts) and sorted(self.texts) == sorted(self.headings)

    def read(self, weights: object, unweighted: bool, is_incidence: bool) -> Source:
        """The graph of a square matrix, or else the hypergraph with a row for each vertex."""
        if not self.columns:
            raise ValueError("the matrix has no columns")
        if len(set(self.texts)) < len(self.texts) or len(set(self.headings)) < len(self.headings):
            raise ValueError("two rows or two columns of the matrix have one name")
        values = np.column_stack(self.columns)
        if not self.is_named_alike and (is_incidence or len(values) != len(self.columns)):
            vertices = None if self.names is None else Vertices.of(self.names)
            return _matrices.incidence(values, weights, unweighted, vertices)
        if weights is not None:
            raise ValueError("`weights` does not apply to a matrix")
        if self.names and self.is_named_alike:
            places = {text: place for place, text in enumerate(self.headings)}
            values = values[:, [places[text] for text in self.texts]]
            return _matrices.adjacency(values, Vertices.of(self.names))
        if self.names not in (None, list(range(len(values)))):
            raise ValueError("the rows and the columns of the matrix have different names")
        return _matrices.adjacency(values, Vertices.of(self.given))


def _incidences(members: Array, groups: Array, weights: Any, notes: list[str]) -> Source:
    vertices, places = Vertices.among(members, rows=len(members))
    hyperedges, groups = Vertices.among(groups, "hyperedge", len(groups))
    count = len(hyperedges.names)
    if weights is not None:
        of_rows, weights = weights, np.empty(count)
        weights[groups] = of_rows
        if not np.array_equal(weights[groups], of_rows, equal_nan=True):
            raise ValueError("the rows of one hyperedge have different weights")
    sizes, (places,) = _matrices.grouped(groups, count, places)
    return Source.hyperedges(vertices, places, sizes, weights, notes)


def _direction(kinds: Array, asked: bool | None) -> bool | None:
    """What a column that says Directed or Undirected, as Gephi's does, declares."""
    words = {str(word).lower() for word in set(kinds.tolist())}
    if asked is None and words not in ({"directed"}, {"undirected"}):
        raise ValueError("the edges are of mixed types; give directed=True or directed=False")
    return words == {"directed"} if asked is None else asked

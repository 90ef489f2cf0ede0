"""Tables of pandas and polars. Their columns mean what they would in a file."""

from typing import Any

import numpy as np

from . import _matrices, _native
from ._source import Source, comes_from, numbers
from ._types import Array
from ._vertices import Vertices, is_missing

# The rows from which the columns are judged.
_SAMPLE = 50


def is_table(value: object) -> bool:
    """Whether it is a DataFrame."""
    is_known = comes_from(value, "pandas") or comes_from(value, "polars")
    return is_known and hasattr(type(value), "columns") and hasattr(type(value), "shape")


def convert(table: Any, weights: object, reading: dict[str, Any], prefer_incidence: bool) -> Source:
    """The network in a table. The options that this settles are taken out of `reading`."""
    is_pandas, headings = hasattr(type(table), "iloc"), list(table.columns)
    own = {key: reading.pop(key, None) for key in ("format", "columns", "weight_column")}
    is_square = is_pandas and len(table) == len(headings) and set(table.index) == set(headings)
    # With numbers for headings, three edges with weights look the same.
    if is_square and len(table) in (2, 3) and not any(own.values()) and 0 in headings:
        raise ValueError('the table may be edges or a matrix; give format="edges" or "matrix"')
    if own["format"] == "matrix" or (is_square and not any(own.values())):
        return _matrix(table, headings, is_square, weights)
    if own["format"] not in (None, "edges", "incidence"):
        raise ValueError('the `format` of a table must be "edges", "incidence" or "matrix"')
    if len(headings) < 2:
        raise ValueError(f"a table of edges needs two columns, found {len(headings)}")
    if len(table) == 0:
        raise ValueError("the table has no rows")

    def column(position: int) -> Array:
        series = table.iloc[:, position] if is_pandas else table.to_series(position)
        return np.asarray(series.to_numpy())

    head = table.head(_SAMPLE)
    sample = head.itertuples(index=False, name=None) if is_pandas else head.rows()
    rows = [["" if is_missing(cell) else str(cell) for cell in row] for row in [headings, *sample]]
    unweighted = weights is not None or reading.get("unweighted")
    is_incidence, ends, weight, kind, notes = _native.columns(
        rows, {**own, "unweighted": unweighted}, prefer_incidence
    )
    first, second = map(column, ends)
    if weight is not None:
        weights = numbers(column(weight), f"the weights in the column {headings[weight]!r}")
    if is_incidence:
        return _incidences(first, second, weights, weight is not None, notes)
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
    vertices, places = Vertices.among(
        np.concatenate([sources, targets], dtype=None if exact else object)
    )
    ends = places[: len(sources)], places[len(sources) :]
    return Source.edges(vertices, ends, weights, directed, notes or [])


def _matrix(table: Any, headings: list[Any], is_labelled: bool, weights: object) -> Source:
    if weights is not None:
        raise ValueError("`weights` does not apply to a matrix")
    if len(set(headings)) < len(headings):
        raise ValueError("two columns of the matrix have one name")
    rows = table.loc[headings] if is_labelled else table
    return _matrices.adjacency(np.asarray(rows.to_numpy()), Vertices.of(headings))


def _incidences(
    members: Array, groups: Array, weights: Any, by_row: bool, notes: list[str]
) -> Source:
    vertices, places = Vertices.among(members)
    hyperedges, groups = Vertices.among(groups, "hyperedge")
    count = len(hyperedges.names)
    if by_row:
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

"""Dense and sparse matrices, as graphs and as hypergraphs.

scipy trusts a matrix's index arrays, and crashes if they were changed to nonsense. So they are
checked here before any of its routines sees them.
"""

from typing import Any

import numpy as np

from ._source import Source, comes_from, indices, numbers
from ._types import Array
from ._vertices import Vertices


def is_sparse(value: object) -> bool:
    """Whether it is one of scipy's sparse matrices or arrays."""
    return comes_from(value, "scipy") and hasattr(value, "tocoo")


def entries(matrix: Any) -> tuple[Array, Array, Array]:
    """The row, the column and the value of each entry that is stored, or else is not zero."""
    if len(matrix.shape) != 2:
        raise ValueError(f"a matrix must have two dimensions, found the shape {matrix.shape}")
    if not is_sparse(matrix):
        values = matrix if matrix.dtype.kind in "biuf" else numbers(matrix, "the entries", 2)
        rows, columns = np.nonzero(values)
        return rows, columns, values[rows, columns]
    if matrix.format in ("csr", "csc", "bsr"):
        height, width = getattr(matrix, "blocksize", (1, 1))
        by_columns = matrix.format == "csc"
        lines, length = matrix.shape[::-1] if by_columns else matrix.shape
        offsets, inner, values = _compressed(matrix, lines // height)
        _check_range(inner, length // width)
        if matrix.format != "bsr":
            outer = np.repeat(np.arange(lines), np.diff(offsets))
            return (inner, outer, values) if by_columns else (outer, inner, values)
    elif matrix.format == "lil" and list(map(len, matrix.rows)) != list(map(len, matrix.data)):
        raise ValueError("the matrix's rows and data differ in length")
    listed = matrix.tocoo()
    rows, columns, values = indices(listed.row), indices(listed.col), listed.data
    if not rows.shape == columns.shape == values.shape:
        raise ValueError("the matrix's rows, columns and data differ in length")
    _check_range(rows, matrix.shape[0])
    _check_range(columns, matrix.shape[1])
    # Blocks are filled up with zeros that nobody stored.
    kept = values != 0 if matrix.format == "bsr" else slice(None)
    return rows[kept], columns[kept], values[kept]


def adjacency(matrix: Any, vertices: Vertices | None = None) -> Source:
    """The graph of a square matrix, whose rows and columns are `vertices` or else numbered."""
    if len(matrix.shape) != 2 or matrix.shape[0] != matrix.shape[1]:
        raise ValueError(f"an adjacency matrix must be square, found the shape {matrix.shape}")
    count = matrix.shape[0]
    vertices = vertices or Vertices.numbered(count)
    if getattr(matrix, "format", None) == "csr":
        offsets, targets, values = _compressed(matrix, count)
    else:
        rows, columns, values = entries(matrix)
        if vertices.places is not None:
            rows, columns = vertices.places[rows], vertices.places[columns]
        sizes, (targets, values) = grouped(rows, count, columns, values)
        offsets = np.concatenate([[0], np.cumsum(sizes)])
    is_pattern = values.dtype == bool and values.all()
    return Source.matrix(vertices, offsets, targets, None if is_pattern else values)


def incidence(
    matrix: Any, weights: object, unweighted: bool, vertices: Vertices | None = None
) -> Source:
    """The hypergraph of a matrix with a row for each vertex and a column for each hyperedge."""
    rows, columns, values = entries(matrix)
    wrong = values[values != values] if unweighted else values[(values != 0) & (values != 1)]
    if wrong.size:
        raise ValueError(
            f"an incidence matrix has only 0 and 1, found {wrong[0]}; `weights` gives the "
            "hyperedges' weights, and unweighted=True takes any other number for 1"
        )
    vertices = vertices or Vertices.numbered(matrix.shape[0])
    rows = rows if vertices.places is None else vertices.places[rows]
    count = len(Vertices.numbered(matrix.shape[1]).names)
    sizes, (members,) = grouped(columns[values != 0], count, rows[values != 0])
    return Source.hyperedges(vertices, members, sizes, weights)


def grouped(groups: Array, count: int, *columns: Array) -> tuple[Array, list[Array]]:
    """The size of each of `count` groups, and the columns sorted by group."""
    is_sorted = (groups[:-1] <= groups[1:]).all()
    order = slice(None) if is_sorted else np.argsort(groups)
    return np.bincount(indices(groups), minlength=count), [column[order] for column in columns]


def _compressed(matrix: Any, lines: int) -> tuple[Array, Array, Array]:
    offsets, inner, values = indices(matrix.indptr), indices(matrix.indices), matrix.data
    if offsets.shape != (lines + 1,) or offsets[0] != 0 or (offsets[:-1] > offsets[1:]).any():
        raise ValueError(f"the matrix's indptr must be {lines + 1} offsets that rise from 0")
    used = offsets[-1]
    if inner.ndim != 1 or len(inner) != len(values) or used > len(inner):
        raise ValueError("the matrix's indptr, indices and data differ in length")
    return offsets, inner[:used], values[:used]


def _check_range(positions: Array, count: int) -> None:
    for index in (positions.min(), positions.max()) if positions.size else ():
        if not 0 <= index < count:
            raise ValueError(f"the matrix's index {index} is out of range for the size {count}")

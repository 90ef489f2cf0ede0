"""Markov random fields and linear programs that are given as arrays."""

import os
from typing import Any

import numpy as np

from . import _matrices
from ._source import Source, indices, is_path, numbers
from ._types import Array
from ._vertices import Vertices


def ready(model: object, **arrays: object) -> Source | None:
    """The source of a file, or of what has been read. None of `arrays` can go with either."""
    source = Source(os.fspath(model)) if is_path(model) else getattr(model, "_source", None)  # type: ignore[call-overload]
    if not isinstance(source, Source):
        return None
    for name, value in arrays.items():
        if value is not None:
            raise ValueError(f"`{name}` does not apply to a file, or to what has been read")
    return source


def field(unary: Any, edges: Any, pairwise: Any, factors: Any) -> Source:
    """The field with these log-potentials."""
    unary, shapes = _tables(unary, "the unary log-potentials", 1)
    _refuse_nan(unary, "the unary log-potentials")
    ends = indices([] if edges is None else edges, "`edges`")
    if ends.size and ends.shape[1:] != (2,):
        raise ValueError(f"`edges` must be pairs of variables, found the shape {ends.shape}")
    ends, counts, shared = ends.reshape(-1, 2), shapes[:, 0], None
    if ends.size and not 0 <= ends.min() <= ends.max() < len(counts):
        raise ValueError(f"`edges` has a variable that is out of range for {len(counts)} variables")
    if pairwise is None or not hasattr(pairwise, "__len__") or len(pairwise) == 0:
        if len(ends):
            raise ValueError("`edges` needs `pairwise`: a table for each edge, or one for all")
        pairwise = np.empty(0)
    elif edges is None:
        raise ValueError("`pairwise` needs `edges`: the pairs of variables that share a term")
    elif np.ndim(pairwise[0]) == 1:
        pairwise = numbers(pairwise, "`pairwise`", 2)
        shared = pairwise.shape
    else:
        pairwise, shapes = _tables(pairwise, "`pairwise`", 2)
        if not np.array_equal(shapes, counts[ends]):
            raise ValueError(
                "`pairwise` must have a table for each edge, with a row for each label of its "
                "first variable and a column for each label of its second"
            )
    parts = {"label_counts": counts, "sources": ends[:, 0], "targets": ends[:, 1]}
    parts = {key: indices(value) for key, value in parts.items()}
    tables = {"unary": unary, "pairwise": pairwise.ravel(), "shared": shared}
    more = [_factor(i, term, counts) for i, term in enumerate(() if factors is None else factors)]
    return Source({"kind": "field", "constant": 0.0, "factors": more, **parts, **tables})


def _factor(number: int, term: Any, counts: Array) -> tuple[Any, Any]:
    """The variables and the entries of a factor, as lists."""
    what, (variables, table) = f"factor {number}", term
    variables = indices(variables, f"the variables of {what}")
    if variables.ndim != 1 or ((variables < 0) | (variables >= len(counts))).any():
        raise ValueError(f"{what} must list variables from 0 to {len(counts) - 1}")
    table, shape = numbers(table, f"the table of {what}", None), tuple(counts[variables].tolist())
    if table.shape != (shape or table.shape):
        raise ValueError(f"the table of {what} must have the shape {shape}, found {table.shape}")
    return variables.tolist(), table.ravel().tolist()


def _tables(tables: Any, what: str, dimensions: int) -> tuple[Array, Array]:
    """All entries of tables whose shapes may differ, and those shapes."""
    if not isinstance(tables, list | tuple):
        array = numbers(tables, what, dimensions + 1)
        return array.ravel(), np.tile(array.shape[1:], (len(array), 1))
    arrays = [numbers(table, f"each table of {what}", dimensions) for table in tables]
    shapes = np.array([array.shape for array in arrays], np.int64).reshape(-1, dimensions)
    return np.concatenate([np.empty(0), *map(np.ravel, arrays)]), shapes


def program(c: Any, upper: tuple[Any, Any], equal: tuple[Any, Any], bounds: Any) -> Source:
    """The program that scipy's `linprog` takes, with the pairs (A_ub, b_ub) and (A_eq, b_eq)."""
    costs = numbers(c, "`c`")
    _refuse_nan(costs, "`c`")
    rows, columns, entries, high = _constraints(*upper, "ub", len(costs))
    more = _constraints(*equal, "eq", len(costs))
    limits = numbers((0, None) if bounds is None else bounds, "`bounds`", None)
    if limits.shape not in ((2,), (1, 2), (len(costs), 2)):
        raise ValueError(
            f"`bounds` must be one pair (low, high), or one for each of {len(costs)} variables; "
            f"found the shape {limits.shape}"
        )
    # As in linprog, both None and NaN stand for no bound.
    limits = np.broadcast_to(np.where(np.isnan(limits), [-np.inf, np.inf], limits), (len(costs), 2))
    parts = {
        "entries": np.concatenate([entries, more[2]]),
        "row_low": np.concatenate([np.full(len(high), -np.inf), more[3]]),
        "row_high": np.concatenate([high, more[3]]),
        "column_low": limits[:, 0],
        "column_high": limits[:, 1],
    }
    parts = {key: numbers(value, "the program's entries") for key, value in parts.items()}
    parts["rows"] = indices(np.concatenate([rows, more[0] + len(high)]))
    parts["columns"] = indices(np.concatenate([columns, more[1]]))
    return Source({"kind": "program", "costs": costs, **parts}, Vertices.numbered(len(costs)))


def _constraints(matrix: Any, sides: Any, kind: str, width: int) -> tuple[Array, ...]:
    if (matrix is None) != (sides is None):
        raise ValueError(f"`A_{kind}` and `b_{kind}` go together")
    sides = (
        np.empty(0)
        if sides is None
        else np.atleast_1d(numbers(sides, f"`b_{kind}`", None).squeeze())
    )
    if not _matrices.is_sparse(matrix):
        matrix = numbers([] if matrix is None else matrix, f"`A_{kind}`", None)
        matrix = matrix if matrix.size or matrix.ndim == 2 else np.empty((0, width))
    if matrix.shape != (*sides.shape, width):
        raise ValueError(
            f"`A_{kind}` must have a row for each entry of `b_{kind}` and a column for each of "
            f"`c`: expected the shape {(*sides.shape, width)}, found {matrix.shape}"
        )
    rows, columns, entries = _matrices.entries(matrix)
    _refuse_nan(entries, f"`A_{kind}`")
    _refuse_nan(sides, f"`b_{kind}`")
    return rows, columns, entries, sides


def _refuse_nan(values: Array, what: str) -> None:
    if (values != values).any():
        raise ValueError(f"{what} cannot have NaN")

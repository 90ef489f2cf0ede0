"""An input in the form that the native module copies: a path, a handle, or a dict of arrays."""

from __future__ import annotations

import os
from collections.abc import Sequence
from dataclasses import dataclass
from typing import Any

import numpy as np

from ._types import Array
from ._vertices import Vertices, is_missing


@dataclass(frozen=True)
class Source:
    """What a task reads, with the caller's vertices if they are known before it does."""

    native: object
    vertices: Vertices | None = None
    # Whether the edges had capacities beside what was taken as their weights.
    lacks_capacities: bool = False

    @classmethod
    def edges(
        cls,
        vertices: Vertices,
        ends: tuple[Array, Array],
        weights: object,
        directed: bool | None,
        notes: Sequence[str] = (),
    ) -> Source:
        """Edges between places. Without `directed` they are a table's, which declares nothing."""
        sources, targets = map(indices, ends)
        parts = {"sources": sources, "targets": targets, "directed": directed, "terminals": None}
        return cls._network("edges", vertices, weights, notes=list(notes), **parts)

    @classmethod
    def matrix(cls, vertices: Vertices, offsets: Array, targets: Array, values: object) -> Source:
        """An adjacency matrix in compressed rows."""
        parts = {"offsets": indices(offsets), "targets": indices(targets)}
        return cls._network("matrix", vertices, values, **parts)

    @classmethod
    def hyperedges(
        cls,
        vertices: Vertices,
        members: Array,
        sizes: Array,
        weights: object,
        notes: Sequence[str] = (),
    ) -> Source:
        """The places of all hyperedges' members, one hyperedge after the other."""
        parts = {"members": indices(members), "sizes": indices(sizes)}
        return cls._network("hyperedges", vertices, weights, notes=list(notes), **parts)

    @classmethod
    def _network(cls, kind: str, vertices: Vertices, weights: object, **parts: object) -> Source:
        weights = None if weights is None else numbers(weights, "the weights")
        return cls({"kind": kind, "names": vertices.names, "weights": weights, **parts}, vertices)


def is_path(value: object) -> bool:
    """Whether it names a file."""
    return isinstance(value, str | os.PathLike)


def comes_from(value: object, library: str) -> bool:
    """Whether its class is the library's, or derives from one. This imports nothing."""
    return any(kind.__module__.partition(".")[0] == library for kind in type(value).__mro__)


def plain(values: Any, what: str) -> Array:
    """The values as an array, which hides none of them behind a mask."""
    if getattr(values, "_mask", None) is not None and np.ma.is_masked(values):
        raise ValueError(f"{what} cannot have masked entries; fill them first")
    try:
        return np.asarray(values)
    except ValueError as error:
        raise ValueError(f"{what} must have rows of one length") from error


def indices(values: object, what: str = "the indices") -> Array:
    """Integers of 32 or 64 bits, one after the other in memory."""
    array = plain(values, what)
    if array.size and array.dtype.kind not in "iu":
        raise TypeError(f"{what} must be integers, found {array.dtype}")
    return np.require(array, np.int32 if array.dtype == np.int32 else np.int64, ("C", "A"))


def numbers(values: object, what: str, dimensions: int | None = 1) -> Array:
    """Floats of 32 or 64 bits, one after the other in memory. None becomes NaN."""
    array = plain(values, what)
    if array.dtype.kind not in "biufOU":
        raise TypeError(f"{what} must be real numbers, found {array.dtype}")
    if dimensions not in (None, array.ndim):
        raise ValueError(f"{what} must be {dimensions}-dimensional, found the shape {array.shape}")
    if array.dtype == object and set(map(type, array.flat)) - {float, int, type(None)}:
        array = np.where(np.frompyfunc(is_missing, 1, 1)(array), np.nan, array)
    try:
        return np.require(
            array, np.float32 if array.dtype == np.float32 else np.float64, ("C", "A")
        )
    except (TypeError, ValueError, OverflowError) as error:
        kind = TypeError if isinstance(error, TypeError) else ValueError
        raise kind(f"{what} must be real numbers: {error}") from None

"""The caller's vertices, and their places in the order of names that every task works in.

Working in that order makes a result the same as the command's, whatever order the caller has.
"""

from __future__ import annotations

from collections.abc import Collection, Hashable, Iterable
from dataclasses import dataclass
from functools import cached_property

import numpy as np

from ._native import Names
from ._results import warn
from ._types import Array

_INTEGERS = (int, np.integer)
_PLAIN = (str, int, float, np.number, np.datetime64)


@dataclass(frozen=True)
class Vertices:
    """Distinct vertices.

    Attributes:
        given: The caller's own objects, in the caller's order.
        names: What tasks call them.
        places: The position of each among the names, unless that is its own position.
        by_position: Whether the names are positions, since the objects have no usable text.
    """

    given: Array
    names: Names
    places: Array | None = None
    by_position: bool = False

    @classmethod
    def numbered(cls, count: int) -> Vertices:
        """The vertices 0, 1, 2 and so on."""
        names = Names(count)
        return cls(np.arange(count), names)

    @classmethod
    def named(cls, names: Names) -> Vertices:
        """The vertices of a file: integers if all are, and else texts."""
        listed = names.listed()
        if isinstance(listed, list):
            return cls(objects(listed), names)
        return cls(listed.view(np.int64) if listed.max(initial=0) < 2**63 else listed, names)

    @classmethod
    def of(cls, items: Collection[Hashable]) -> Vertices:
        """Any distinct objects, in their order."""
        given = as_array(items)
        if given.dtype != object and given.min(initial=0) >= 0:
            names = Names(given.view(np.uint64))
            return cls(given, names, np.argsort(np.argsort(given)))
        if all(map(_is_plain, items)):
            texts = list(map(str, items))
            names = Names(texts)
            if len(names) == len(texts):
                return cls(given, names, names.find(texts))
        return cls(given, Names(len(given)), by_position=True)

    @classmethod
    def among(
        cls, ids: Array | list[Hashable], what: str = "vertex", rows: int = 0
    ) -> tuple[Vertices, Array]:
        """The distinct ids in the order of their names, and each id's position among them.

        With `rows` they are a table's columns, in which an empty text is missing too.
        """
        if isinstance(ids, np.ndarray) and ids.dtype.kind == "f" and not np.isnan(ids).any():
            ids = _whole(ids, what)
        if isinstance(ids, np.ndarray) and ids.dtype.kind in "iu" and ids.min(initial=0) >= 0:
            distinct, positions = _distinct_integers(ids)
            return cls.named(Names(distinct.astype(np.uint64))), positions
        # `tolist` would make integers of times.
        is_listed = not isinstance(ids, np.ndarray) or ids.dtype.kind in "mM"
        items = list(ids) if is_listed else np.asarray(ids).tolist()
        seen = dict.fromkeys(items)
        if any(map(is_missing, seen)) or (rows and "" in seen):
            raise ValueError(f"a {what} is missing: {_first_missing(items, rows)}")
        vertices = cls.of(seen)
        if vertices.by_position and all(map(_is_plain, seen)):
            warn(f"ids that are written alike, as 1 and '1' are, were each taken as a {what}")
        positions = vertices.locate(items)
        return cls(vertices.inward(vertices.given), vertices.names, None, vertices.by_position), (
            positions
        )

    @cached_property
    def _index(self) -> dict[Hashable, int]:
        places = range(len(self.given)) if self.places is None else self.places.tolist()
        return dict(zip(self.given.tolist(), places, strict=True))

    def locate(self, items: Iterable[Hashable]) -> Array:
        """The place of each item."""
        return np.fromiter(map(self._index.__getitem__, items), np.int64)

    def has(self, vertex: object) -> bool:
        """Whether it equals one of the vertices."""
        try:
            return vertex in self._index
        except TypeError:
            return False

    def name(self, vertex: Hashable) -> str:
        """What tasks call the vertex that equals this. A stranger gets no position's name."""
        if self.given.dtype != object:
            is_whole = isinstance(vertex, float | np.floating) and float(vertex).is_integer()
            return f"{vertex:.0f}" if is_whole else str(vertex)
        if not self.has(vertex):
            return f"<{vertex}>" if self.by_position else str(vertex)
        place = self._index[vertex]
        return str(place if self.by_position else self._ordered[place])

    @cached_property
    def _ordered(self) -> Array:
        return self.inward(self.given)

    def inward(self, values: Array) -> Array:
        """The values for the caller's vertices, in the order of the names."""
        if self.places is None:
            return values
        ordered = np.empty_like(values)
        ordered[self.places] = values
        return ordered

    def outward(self, values: Array) -> Array:
        """The reverse of `inward`."""
        return values if self.places is None else values[self.places]


def objects(items: Collection[object]) -> Array:
    """The items in a flat array, even if they are tuples."""
    return np.fromiter(items, object, len(items))


def as_array(items: Collection[Hashable]) -> Array:
    """The items as integers if all are, and else as objects."""
    if all(issubclass(kind, _INTEGERS) and kind is not bool for kind in set(map(type, items))):
        try:
            return np.fromiter(items, np.int64, len(items))
        except OverflowError:
            pass
    return objects(items)


def is_missing(value: object) -> bool:
    """Whether it is None, NaN, or one of pandas's missing values."""
    is_nan = isinstance(value, float | np.floating | np.datetime64) and bool(value != value)
    return value is None or is_nan or type(value).__name__ in ("NAType", "NaTType")


def _first_missing(ids: list[Hashable], rows: int) -> str:
    if not rows:
        return f"found {next(filter(is_missing, ids))}"
    missing = {at % rows: item for at, item in enumerate(ids) if is_missing(item) or item == ""}
    row = min(missing)
    return f"found {str(missing[row]) or 'an empty text'} in row {row} (counted from 0)"


def _is_plain(item: object) -> bool:
    """Whether its text is the same in every run."""
    return isinstance(item, _PLAIN) or (isinstance(item, tuple) and all(map(_is_plain, item)))


def _whole(ids: Array, what: str) -> Array:
    wrong = ids[~(np.abs(ids) <= 2**53) | (ids != np.floor(ids))]
    if wrong.size:
        raise ValueError(f"the id of a {what} must be a whole number or text, found {wrong[0]}")
    return ids.astype(np.int64)


def _distinct_integers(ids: Array) -> tuple[Array, Array]:
    """As `np.unique`, but without sorting where the ids are dense."""
    span = int(ids.max(initial=0)) + 1
    if span > 4 * ids.size:
        return np.unique(ids, return_inverse=True)
    used = np.zeros(span, bool)
    used[ids] = True
    distinct = np.flatnonzero(used)
    return distinct, ids if distinct.size == span else (np.cumsum(used) - 1)[ids]

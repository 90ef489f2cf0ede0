"""Labels of vertices, in the forms that callers have them."""

from collections.abc import Hashable, Mapping, Set
from itertools import chain, repeat
from typing import Any

import numpy as np

from . import _native
from ._results import Result, warn
from ._source import comes_from, is_path, plain
from ._tables import is_table
from ._types import Array
from ._vertices import Vertices, as_array, is_missing, objects


def convert(labels: Any, option: str, vertices: Vertices | None) -> tuple[object, dict[str, Any]]:
    """The labels for a task, and the caller's own label for each class's name."""
    if labels is None or is_path(labels):
        return labels, {}
    keys, values = _listed(labels, option, vertices)
    if values.ndim != 1:
        raise ValueError(f"`{option}` must be one label per vertex, found the shape {values.shape}")
    classes, codes = _classes(values)
    texts = [str(int(c) if isinstance(c, float) and c.is_integer() else c) for c in classes]
    names = _native.Names(texts)
    if len(names) < len(texts):
        raise ValueError(
            f"`{option}` has different labels that are written alike, as 1 and '1' are"
        )
    if "-1" in texts:
        warn(f"`{option}`: -1 was taken as a class; None or NaN marks a vertex without a label")
    codes = np.append(names.find(texts), -1)[codes]
    if keys is not None:
        keys = list(map(vertices.name if vertices else str, keys))
    elif vertices and len(codes) == len(vertices.given):
        codes = vertices.inward(codes)
    return _native.Labels(keys, codes, names), dict(zip(texts, classes, strict=True))


def restore(found: Array, own: dict[str, Any]) -> Array:
    """The caller's own labels for the names of classes."""
    classes, codes = _classes(found)
    return as_array([own.get(str(name), name) for name in classes])[codes]


def _listed(labels: Any, option: str, vertices: Vertices | None) -> tuple[list[Any] | None, Array]:
    """The vertices that have labels, unless those are all in order, and the labels."""
    if isinstance(labels, Result):
        own, values = getattr(labels, "vertices", None), getattr(labels, "labels", None)
        if own is None or values is None:
            raise TypeError(f"`{option}`: this {type(labels).__name__} has no labels")
        return None if vertices and np.array_equal(own, vertices.given) else own.tolist(), values
    if isinstance(labels, Mapping):
        return list(labels), objects(labels.values())
    if is_table(labels):
        headings = list(labels.columns)
        if headings[:1] != ["vertex"] or len(headings) < 2:
            raise ValueError(f'`{option}`: a table must have the column "vertex", and then labels')
        return labels["vertex"].to_list(), np.asarray(labels[headings[1]].to_numpy())
    if comes_from(labels, "pandas") and hasattr(labels, "index"):
        if vertices and _is_by_position(labels.index, option, vertices):
            return None, labels.to_numpy()
        return labels.index.tolist(), labels.to_numpy()
    labels = getattr(labels, "membership", labels)
    if hasattr(type(labels), "__array__"):
        return None, plain(labels, f"`{option}`")
    if isinstance(labels, Set) or not hasattr(labels, "__iter__"):
        raise TypeError(f"`{option}` cannot take a value of type {type(labels).__name__}")
    items = list(labels)
    if items and all(isinstance(item, Set | list) for item in items):
        numbers = chain.from_iterable(repeat(i, len(group)) for i, group in enumerate(items))
        return list(chain.from_iterable(items)), np.fromiter(numbers, np.int64)
    return None, objects(items)


def _is_by_position(index: Any, option: str, vertices: Vertices) -> bool:
    """Whether a Series has pandas's default index, which names no vertices."""
    positions, given = np.arange(len(index)), vertices.given
    is_default = type(index).__name__ == "RangeIndex" and np.array_equal(index, positions)
    if not is_default or len(index) != len(given):
        return False
    if not np.array_equal(given, positions) and set(given.tolist()) == set(range(len(given))):
        raise ValueError(
            f"`{option}`: the index 0, 1, 2, … may mean vertices or positions, which differ here; "
            "give .to_dict() for vertices, or .to_numpy() for positions"
        )
    return True


def _classes(values: Array) -> tuple[list[Hashable], Array]:
    """The distinct labels, and each label's position among them, or -1 if it is missing."""
    if values.dtype.kind in "biu":
        distinct, codes = np.unique(values, return_inverse=True)
        return distinct.tolist(), codes
    items = values.tolist()
    classes = [item for item in dict.fromkeys(items) if not is_missing(item)]
    index = {item: i for i, item in enumerate(classes)}
    return classes, np.fromiter(map(index.get, items, repeat(-1)), np.int64)

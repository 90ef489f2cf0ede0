"""Telling what kind of network the caller has, or asking where a shape leaves a doubt."""

import os
from collections.abc import Collection, Iterable, Mapping
from itertools import chain
from operator import itemgetter
from typing import Any

import numpy as np

from . import _libraries, _matrices, _tables
from ._source import Source, comes_from, is_path, plain
from ._types import Array, Wanted
from ._vertices import Vertices, objects

_FORMATS = ("edges", "matrix", "hyperedges", "incidence")
_TWO_BY_THREE = (
    'two rows of three may be edges with weights, which format="edges" reads, or the sources and '
    "the targets of three edges, which must be transposed"
)


def convert(network: Any, wanted: Wanted, weights: object, reading: dict[str, Any]) -> Source:
    """The source of a network. The options that this settles are taken out of `reading`."""
    if isinstance(network, Source):
        return network
    ready = Source(os.fspath(network)) if is_path(network) else getattr(network, "_source", None)
    if isinstance(ready, Source):
        if weights is not None:
            raise ValueError("`weights` does not apply to a file, or to what has been read")
        if wanted == "flow" and ready.lacks_capacities and not reading.get("unweighted"):
            raise ValueError(
                "this input was read without its capacities; read it with "
                'weight_column="capacity", or name the attribute that is meant'
            )
        return ready
    if _tables.is_table(network):
        return _tables.convert(network, weights, reading, wanted == "hypergraph")
    if source := _libraries.convert(network, weights, reading, wanted):
        return source
    form = reading.pop("format", None)
    if form not in (None, *_FORMATS):
        raise ValueError(f"the `format` of an array or a list must be one of {', '.join(_FORMATS)}")
    if _matrices.is_sparse(network):
        return _shaped(
            network, form or _sparse_form(network.shape, wanted), wanted, weights, reading
        )
    if hasattr(type(network), "__array__") and not _has_rows_of_objects(network):
        array = plain(network, "the array")
        return _shaped(array, form or _dense_form(array, wanted), wanted, weights, reading)
    rows = _rows(network, wanted)
    if form is None and wanted != "hypergraph" and comes_from(network, "networkx"):
        form = "edges"
    elif form is None and wanted == "either" and isinstance(network, Mapping):
        form = _mapped_form(network, rows)
    elif form is None and wanted != "hypergraph" and _may_be_two_columns(network, rows):
        raise ValueError(_TWO_BY_THREE)
    form = form or _listed_form(rows, wanted)
    if form == "hyperedges":
        vertices, members = Vertices.among(list(chain.from_iterable(rows)))
        return Source.hyperedges(vertices, members, np.fromiter(map(len, rows), np.int64), weights)
    if form == "edges":
        widths = sorted(set(map(len, rows)))
        if widths not in ([2], [3]):
            raise ValueError(
                f"edges must all be pairs or all be triples, found the lengths {widths}"
            )
        rows = list(map(tuple, rows))
        if isinstance(rows[0][-1], Mapping):
            raise TypeError(
                "an edge's weight must be a number, found a dict; give the graph itself"
            )
        columns = [objects(list(map(itemgetter(i), rows))) for i in range(widths[0])]
        return _edges(columns, weights)
    return _shaped(plain(rows, "the matrix"), form, wanted, weights, reading)


def _has_rows_of_objects(array: Any) -> bool:
    """Whether it is a flat array or a Series of lists, which is taken as a list of them."""
    return len(getattr(array, "shape", ())) == 1 and np.asarray(array).dtype == object


def _rows(network: Any, wanted: Wanted) -> list[Any]:
    is_view = hasattr(network, "_adjdict")
    if isinstance(network, Mapping) and wanted in ("hypergraph", "either") and not is_view:
        network = network.values()
    elif (isinstance(network, Mapping) and not is_view) or not isinstance(network, Iterable):
        raise TypeError(f"a value of type {type(network).__name__} is no graph or hypergraph")
    rows = list(network)
    for kind in set(map(type, rows)):
        if issubclass(kind, str | bytes) or not issubclass(kind, Collection):
            raise TypeError(f"each edge must be a collection of vertices, found {kind.__name__}")
    if not rows:
        raise ValueError("there are no edges")
    return rows


def _shaped(
    array: Any, form: str, wanted: Wanted, weights: object, reading: dict[str, Any]
) -> Source:
    if form == "incidence" or (form == "matrix" and wanted == "hypergraph"):
        return _matrices.incidence(array, weights, bool(reading.get("unweighted")))
    if form == "matrix":
        if weights is not None:
            raise ValueError("`weights` does not apply to a matrix, whose entries are the weights")
        return _matrices.adjacency(array)
    if _matrices.is_sparse(array):
        raise ValueError('the `format` of a sparse matrix must be "matrix" or "incidence"')
    if array.ndim != 2 or (form == "edges" and array.shape[1] not in (2, 3)):
        raise ValueError(f"an array of the shape {array.shape} cannot hold {form}")
    if form == "edges":
        return _edges(list(array.T), weights)
    vertices, members = Vertices.among(array.ravel())
    return Source.hyperedges(vertices, members, np.full(len(array), array.shape[1]), weights)


def _edges(columns: list[Array], weights: object) -> Source:
    if len(columns) == 3 and weights is not None:
        raise ValueError("`weights` cannot be used with edges whose third column has weights")
    return _tables.edges(columns[0], columns[1], columns[2] if len(columns) == 3 else weights)


def _ask(what: str, *forms: str) -> ValueError:
    choices = " or ".join(f'format="{form}"' for form in forms)
    return ValueError(f"{what} can be read in more than one way; give {choices}")


def _may_be_two_columns(network: Any, rows: list[Any]) -> bool:
    """Whether it looks like (sources, targets), of three edges."""
    is_pair = len(rows) == 2 and set(map(len, rows)) == {3}
    return (
        is_pair
        and not isinstance(rows[0], set | frozenset)
        and (isinstance(network, tuple) or hasattr(rows[0], "__array__"))
    )


def _mapped_form(network: Mapping[Any, Any], rows: list[Any]) -> str:
    if network.keys() >= set(chain.from_iterable(rows)):
        raise ValueError(
            'this dict may list neighbours, which is not supported; format="hyperedges" takes its '
            "values as hyperedges"
        )
    return "hyperedges"


def _sparse_form(shape: tuple[int, ...], wanted: Wanted) -> str:
    return "incidence" if wanted == "either" and len(set(shape)) > 1 else "matrix"


def _dense_form(array: Array, wanted: Wanted) -> str:
    what = f"an array of the shape {array.shape}"
    if array.ndim != 2:
        raise ValueError(f"{what} is neither edges nor a matrix, which have two dimensions")
    height, width = array.shape
    is_numeric = array.dtype.kind in "biuf"
    if wanted == "hypergraph":
        if is_numeric and ((array == 0) | (array == 1)).all():
            return "incidence"
        raise _ask(what, "hyperedges", "incidence")
    if width in (2, 3):
        if height == width and is_numeric:
            raise _ask(what, "edges", "matrix")
        if array.shape == (2, 3) and array.dtype.kind in "iu":
            raise ValueError(_TWO_BY_THREE)
        return "edges"
    if height == width:
        return "matrix"
    if wanted == "either":
        raise _ask(what, "hyperedges", "incidence")
    advice = "; transpose it if each column is an edge" if height in (2, 3) else ""
    raise ValueError(f"{what} is not square, nor has it the 2 or 3 columns of edges{advice}")


def _listed_form(rows: list[Any], wanted: Wanted) -> str:
    widths, kinds = set(map(len, rows)), set(map(type, rows))
    if wanted == "hypergraph":
        return "hyperedges"
    if wanted == "either" and widths != {2}:
        if len(widths) > 1 or kinds <= {set, frozenset}:
            return "hyperedges"
        if widths == {3} and kinds <= {tuple, list}:
            firsts, thirds = (set(map(type, map(itemgetter(i), rows))) for i in (0, 2))
            if thirds - firsts:
                return "edges"
        raise _ask(
            "this list",
            *["edges"] * (widths == {3}),
            *["matrix"] * (widths == {len(rows)}),
            "hyperedges",
        )
    if widths == {len(rows)} and not kinds <= {tuple, set, frozenset}:
        return _dense_form(plain(rows, "the matrix"), wanted)
    if widths == {3} and kinds & {set, frozenset}:
        raise ValueError("a set of three vertices is no edge; `hypercluster` takes hyperedges")
    return "edges"

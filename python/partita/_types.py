"""The types of arguments that several functions share."""

from collections.abc import Callable, Sequence
from os import PathLike
from typing import Any, Literal, TypeAlias, TypedDict

from numpy.typing import NDArray

Array: TypeAlias = NDArray[Any]
Path: TypeAlias = str | PathLike[str]
Observer: TypeAlias = Callable[[str, int, int | None], object]
Progress: TypeAlias = bool | Observer
Objective: TypeAlias = Literal["strict", "majority", "linear", "two-section"] | float
GraphObjective: TypeAlias = Literal["modularity", "directed", "cpm"]
Radius: TypeAlias = int | Literal["average"]
# The network that a task takes. The weights of a flow are capacities.
Wanted: TypeAlias = Literal["graph", "flow", "lengths", "hypergraph", "either"]
# These come from libraries that need not be installed. The package's docstring lists them.
Network: TypeAlias = Any
Labels: TypeAlias = Any


class Reading(TypedDict, total=False):
    """The keywords that say how to read an input. Whatever is not given is detected.

    A column is given by its heading, or by its position from 1. A DataFrame's heading comes first.

    Attributes:
        format: A file's format. For an array or a list whose shape leaves a doubt: "edges",
            "matrix", "hyperedges" or "incidence".
        encoding: The encoding of a file, such as "gbk".
        sheet: The sheet of a workbook, by its name or its position from 1.
        separator: The character between a file's fields.
        header: Whether a file's first row names its columns.
        comments: Whether lines that start with # or % are comments.
        columns: The source and target columns, or the vertex and hyperedge columns.
        weight_column: The column, or the edge attribute, that holds the weights.
        name_attribute: The vertex attribute of a file that holds the names, or "id".
        unweighted: Whether to ignore all weights.
        missing_weight: The weight of an edge that has none.
        negative: What to do with negative weights: "drop" their edges, take their "abs", or in
            `cluster` and `score` keep them "signed". Default: refuse them, where they have no
            meaning.
        decimal: The decimal mark of a file's weights.
        directed: Whether edges have a direction. Default: what the input declares, or else no.
            A matrix is directed unless it is symmetric.
        repeats: The rule for repeated edges. Default: weights add up, and unweighted edges count
            once, except in the multigraphs of networkx and igraph.
        text_ids: Whether 7.0 and 7 in a file stay two names.
        label_columns: The vertex and label columns of label files.
        ignore_unknown: Whether to pass over labels of vertices that the input lacks.
    """

    format: str
    encoding: str
    sheet: str | int
    separator: str
    header: bool
    comments: bool
    columns: Sequence[str | int]
    weight_column: str | int
    name_attribute: str
    unweighted: bool
    missing_weight: float
    negative: Literal["signed", "drop", "abs"]
    decimal: Literal["comma", "point"]
    directed: bool
    repeats: Literal["sum", "max", "min"]
    text_ids: bool
    label_columns: Sequence[str | int]
    ignore_unknown: bool

"""What the functions that stand in for other libraries' have in common."""

import operator
from collections.abc import Callable
from typing import Any

from ._results import Communities

_SEEDS = 2**64


def seed_of(state: Any) -> int:
    """Our seed for an integer, for None, or as a draw from a generator of Python's or numpy's."""
    if state is None:
        return 0
    if hasattr(state, "__index__"):
        return operator.index(state) % _SEEDS
    if not hasattr(state, "random"):
        raise TypeError(f"a seed must be a whole number or a random generator, found {state!r}")
    return int(state.random() * 2**53)


def iterated(solve: Callable[..., Communities], runs: int, **options: Any) -> Communities:
    """Up to `runs` calls of `solve`, each from the result before, for as long as they gain."""
    best = solve(**options)
    keeps_count = options.pop("communities", None) is not None
    for run in range(1, runs):
        seed = (options["seed"] + run) % _SEEDS
        again = {"warm_start": best.labels, "resolution": best.resolution, "seed": seed}
        found = solve(**options | again)
        if found.quality <= best.quality or (keeps_count and found.communities != best.communities):
            break
        best = found
    return best

"""scipy's HiGHS as the solver of reduced linear programs."""

import time

import numpy as np

from ._types import Array


class Highs:
    """Solves each model that it is called with, until `time_limit` seconds are up."""

    def __init__(self, time_limit: float | None) -> None:
        try:
            from scipy.optimize import linprog
            from scipy.sparse import csc_array, vstack
        except ImportError as error:
            raise ImportError('solver="highs" needs scipy: pip install scipy') from error
        self.linprog, self.matrix, self.stack = linprog, csc_array, vstack
        self.time_limit, self.start = time_limit, time.monotonic()

    def __call__(
        self, costs: Array, entries: tuple[Array, ...], rows: Array, columns: Array
    ) -> tuple[list[float], list[float]] | None:
        """The values and the rows' multipliers, or None without an optimum."""
        if not len(costs):
            return None
        low, high = rows.reshape(-1, 2).T
        data, *indices = entries
        parts = (data, *(part.astype(np.int64) for part in indices))
        matrix = self.matrix(parts, shape=(len(low), len(costs))).tocsr()
        equal = np.flatnonzero(low == high)
        above, below = (np.flatnonzero(np.isfinite(side) & (low != high)) for side in (high, low))
        spent = time.monotonic() - self.start
        found = self.linprog(
            costs,
            self.stack([matrix[above], -matrix[below]]),
            np.concatenate([high[above], -low[below]]),
            matrix[equal],
            low[equal],
            columns.reshape(-1, 2),
            options={}
            if self.time_limit is None
            else {"time_limit": max(self.time_limit - spent, 0)},
        )
        if not found.success:
            return None
        duals = np.zeros(len(low))
        duals[equal] = found.eqlin.marginals
        duals[above] += found.ineqlin.marginals[: len(above)]
        duals[below] -= found.ineqlin.marginals[len(above) :]
        return found.x.tolist(), duals.tolist()

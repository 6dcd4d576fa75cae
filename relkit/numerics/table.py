"""A costly increasing function, kept as Chebyshev polynomials on log–log axes.

There a power of t is a straight line, so a few panels reach across many orders of magnitude. The axis is
cut into blocks that double in width away from a typical time, and a block is filled when first needed.
"""

import math
from collections.abc import Sequence

import numpy as np
from numpy.polynomial import chebyshev
from numpy.typing import NDArray

from .arguments import Array
from .errors import AccuracyError
from .quadrature import DEGREE, NODES, TO_COEFFICIENTS, Function

Index = NDArray[np.intp]

TOLERANCE = 2e-11
MAX_PANELS = 5000

_FIRST, _LAST = -600.0, 709.0  # the range of ln t
_SMALL, _LARGE = math.log(1e-200), math.log(1e200)  # values beyond these are not followed closely
_SLOPE = chebyshev.chebder(np.eye(DEGREE + 1))


class Table:
    """The function `f` of t > 0, which changes most near `typical` and may kink at `breaks`.

    Examples
    --------
    >>> table = Table(np.log1p, typical=1.0)
    >>> table(np.array([np.e - 1])).round(9).tolist(), table.slope(np.array([3.0])).round(9).tolist()
    ([1.0], [0.25])
    """

    def __init__(self, f: Function, typical: float, breaks: Sequence[float] = ()) -> None:
        reach = 3.0 ** np.arange(8)
        edges = np.concatenate([math.log(typical) + np.concatenate([-reach, [0], reach]), np.log(breaks)])
        self._f, self._typical, edges = f, typical, np.unique(edges.clip(_FIRST, _LAST))
        # The edges of the panels, and a column of coefficients for each: NaN until it is filled.
        self._panels = edges, np.full((DEGREE + 1, len(edges) - 1), np.nan)

    def __call__(self, t: Array) -> Array:
        logs = self._logs(np.log(np.where(t > 0, t, self._typical)))
        return np.where(logs > _LARGE, np.inf, np.where((logs < _SMALL - 100) | (t == 0), 0, np.exp(logs)))

    def slope(self, t: Array) -> Array:
        """Return the derivative at each t > 0."""
        value = self(t)
        slope = np.where(value > math.exp(_SMALL), np.maximum(self._power(np.log(t)), 0) * value / t, 0)
        return np.where(value < np.inf, slope, np.inf)

    def _logs(self, u: Array) -> Array:
        _, coefficients, panel, x = self._locate(u)
        logs = _clenshaw(coefficients, panel, x)
        if u.min() < _FIRST:  # so near to 0, keep to the same power of t
            early = u < _FIRST
            logs[early] += self._power(np.array([_FIRST])) * (u[early] - _FIRST)
        return logs

    def _power(self, u: Array) -> Array:
        widths, coefficients, panel, x = self._locate(u)
        return _clenshaw(_SLOPE @ coefficients * 2 / widths, panel, x)

    def _locate(self, u: Array) -> tuple[Array, Array, Index, Array]:
        """Return the panels' widths and coefficients, and each u's panel and place in it, from −1 to 1."""
        u = u.clip(_FIRST, _LAST)
        while True:
            edges, coefficients = self._panels
            panel, widths = np.searchsorted(edges[1:-1], u), np.diff(edges)
            wanted = np.isnan(coefficients[0]) & (np.bincount(panel, minlength=len(widths)) > 0)
            if not wanted.any():
                return widths, coefficients, panel, (u - edges[panel]) * (2 / widths)[panel] - 1
            if len(edges) > MAX_PANELS:
                raise AccuracyError("this lifetime is too rough to follow. Name its breaks, or use simulate")
            self._panels = self._fill(edges, coefficients.copy(), np.flatnonzero(wanted))

    def _fill(self, edges: Array, coefficients: Array, panels: Index) -> tuple[Array, Array]:
        """Fit each of the `panels`, or cut it into empty thirds if no polynomial fits."""
        low, width = edges[panels], edges[panels + 1] - edges[panels]
        logs = np.log(self._f(np.exp(low + width * NODES[:, None]).ravel())).reshape(len(NODES), -1)
        logs = logs.clip(_SMALL - 120, _LARGE + 20)
        fits = TO_COEFFICIENTS.T @ (logs - logs[DEGREE // 2])
        fits[0] += logs[DEGREE // 2]
        rounding = 1e-15 * (1 + abs(low)) * (logs[-1] - logs[0]) / width  # from the last digit of ln t
        good = abs(fits[-3:]).max(axis=0) <= TOLERANCE * (1 + abs(logs).min(axis=0) / 4) + np.minimum(
            rounding, 1e-3
        )
        straight = ~good & ((logs[-1] < _SMALL) | (logs[0] > _LARGE) | (width < 1e-9))
        fits[:, straight] = 0
        fits[:2, straight] = (logs[-1] + logs[0])[straight] / 2, (logs[-1] - logs[0])[straight] / 2
        bad = ~(good | straight)
        coefficients[:, panels] = np.where(bad, np.nan, fits)
        places = np.repeat(panels[bad] + 1, 2)
        cuts = (low[bad, None] + width[bad, None] * [1 / 3, 2 / 3]).ravel()
        return np.insert(edges, places, cuts), np.insert(coefficients, places, np.nan, axis=1)


def _clenshaw(coefficients: Array, panel: Index, x: Array) -> Array:
    """Sum the Chebyshev series of each point's panel."""
    twice, last, before = 2 * x, coefficients[-1].take(panel), np.zeros_like(x)
    for row in coefficients[-2:0:-1]:
        last, before = row.take(panel) + twice * last - before, last
    return coefficients[0].take(panel) + x * last - before

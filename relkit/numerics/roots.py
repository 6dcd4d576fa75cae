"""The inverse of an increasing function, for many targets at once."""

import numpy as np

from .arguments import Array
from .errors import AccuracyError
from .moments import GRID
from .quadrature import Function

_POINTS = np.concatenate([[0], GRID])
_CLOSE = 4 * np.finfo(float).eps


def invert(f: Function, targets: Array) -> Array:
    """Return the first t ≥ 0 at which the increasing function `f` reaches each target; inf if it never does.

    A geometric grid brackets each root. Then false position (the Illinois variant) narrows the brackets,
    with a bisection every fourth round so that a kink or a flat stretch cannot stall it.

    Examples
    --------
    >>> invert(np.square, np.array([0, 4, 1e40])).round(9).tolist()[:2]
    [0.0, 2.0]
    """
    points, values = _POINTS, np.maximum.accumulate(f(_POINTS))
    above = np.searchsorted(values, targets)
    if (above == len(points)).any() and values[-1] > values[-8] * (1 + 1e-13):
        points = np.concatenate([points, 4.0 ** np.arange(167, 512)])
    if (above == 1).any():
        points = np.concatenate([[0], 4.0 ** np.arange(-510, -166), points[1:]])
    if len(targets) > 1000:  # so many roots repay a finer grid
        first, last = np.clip([above.min() - 1, above.max()], 1, len(_POINTS) - 1)
        points = np.union1d(points, np.geomspace(_POINTS[first], _POINTS[last], len(targets) // 8))
    if points is not _POINTS:
        values = np.maximum.accumulate(f(points))
        above = np.searchsorted(values, targets)

    roots = np.where(above <= 1, 0.0, np.inf)
    todo = np.flatnonzero((above > 1) & (above < len(points)))
    above, goal = above[todo], targets[todo]
    low, high, under, over = points[above - 1], points[above], values[above - 1] - goal, values[above] - goal
    moved_high = np.zeros(len(todo), bool)
    for turn in range(240):
        if not len(todo):
            return _without_overflows(f, targets, roots)
        share = under / (under - over)
        share = np.where(np.isfinite(over) & (turn % 4 != 3) & (share >= 0), share, 0.5)
        margin = _CLOSE / 2 * high
        t = np.clip(low + share * (high - low), low + margin, high - margin)
        miss = f(t) - goal
        reached = miss >= 0
        damping = np.where((reached == moved_high) & (turn > 0), 0.5, 1)
        low, under = np.where(reached, low, t), np.where(reached, under * damping, miss)
        high, over = np.where(reached, t, high), np.where(reached, miss, over * damping)
        roots[todo] = high
        keep = high - low > 1.5 * _CLOSE * high
        todo, goal, low, high, under, over, moved_high = (
            x[keep] for x in (todo, goal, low, high, under, over, reached)
        )
    raise AccuracyError(f"no root was found near t = {high[0]:.6g}")


def _without_overflows(f: Function, targets: Array, roots: Array) -> Array:
    """A function that only grew too large for a float has not reached infinity."""
    ends = (targets == np.inf) & (roots < np.inf)
    if ends.any():
        roots[ends] = np.where(f(roots[ends] * (1 - 1e-9)) > 1e200, np.inf, roots[ends])
    return roots

"""Where a Markov chain is at time t, with every probability to full relative precision.

The chances of moving during one short step are a sum of positive terms (uniformisation). Squaring that
matrix gives a ladder of steps, each twice the last, and any t is a sum of rungs. Nothing is subtracted,
so it does not matter how unlike the rates are.
"""

import math
from functools import cached_property

import numpy as np

from .arguments import Array


class Chain:
    """A chain that starts in state 0 and moves from i to j at ``rates[i, j]``. The diagonal is 0.

    Examples
    --------
    >>> Chain(np.array([[0, 1.0], [3.0, 0]])).at(np.array([0, np.inf])).round(9).tolist()
    [[1.0, 0.0], [0.75, 0.25]]
    """

    def __init__(self, rates: Array) -> None:
        self.rates = rates
        leaving = rates.sum(axis=1)
        step = math.ldexp(1, -math.frexp(leaving.max())[1])  # under one move is expected in a step
        jump = rates * step + np.diag(1 - leaving * step)
        term = rung = np.eye(len(rates))
        series = [term[0]]
        for k in range(1, min(len(rates), 150) + 20):
            term = term @ jump / k
            rung = rung + term
            series.append(term[0])
        self._series = np.array(series)
        self.steps, self.rungs = [step], [_as_chances(rung)]
        while self.steps[-1] < 1e307:
            self.steps.append(2 * self.steps[-1])
            self.rungs.append(_as_chances(self.rungs[-1] @ self.rungs[-1]))
            if (abs(self.rungs[-1] - self.rungs[-2]) <= 1e-11 * self.rungs[-1]).all():
                break  # it has settled

    def at(self, t: Array) -> Array:
        """Return the chance of each state, in one row for each t."""
        t = np.minimum(t, self.steps[-1])
        rows = self._within_a_step(t)
        for rung, taken in zip(self.rungs, _digits(t, self.steps), strict=True):
            if taken.any():
                rows[taken] = rows[taken] @ rung
        return _as_chances(rows)

    def _within_a_step(self, t: Array) -> Array:
        share = np.fmod(t, self.steps[0]) / self.steps[0]
        return _as_chances(np.vander(share, len(self._series), increasing=True) @ self._series)

    def far_tail(self, t: Array) -> tuple[Array, Array]:
        """Return −ln P(not yet in the last state) and its slope, where that chance is too small for a float.

        The last state must be one that the chain never leaves. This is `at` again, in logarithms.
        """
        steps, rungs, scales = self._log_ladder
        near = np.minimum(t, steps[-1])
        rows, scale = np.log(self._within_a_step(near)[:, :-1]), np.zeros(len(t))
        for rung, rung_scale, taken in zip(rungs, scales, _digits(near, steps), strict=True):
            rows[taken] = _log_product(rows[taken], rung)
            scale[taken] += rung_scale
        total = np.logaddexp.reduce(rows, axis=1)
        slope = _as_chances(np.exp(rows - total[:, None])) @ self.rates[:-1, -1]
        return slope * (t - near) - scale - total, slope  # past the top rung the slope no longer changes

    @cached_property
    def _log_ladder(self) -> tuple[list[float], list[Array], list[float]]:
        count = max(1, sum(rung[0, -1] < 0.5 for rung in self.rungs))
        steps, scales = self.steps[:count], [0.0] * count
        rungs = [np.log(rung[:-1, :-1]) for rung in self.rungs[:count]]
        while scales[-1] > -1e14 and steps[-1] < 1e307:
            square = _log_product(rungs[-1], rungs[-1])
            steps.append(2 * steps[-1])
            rungs.append(square - square[0].max())
            scales.append(2 * scales[-1] + square[0].max())
        return steps, rungs, scales


def _as_chances(rows: Array) -> Array:
    """Make each row add up to 1. Otherwise a rounding error would double with every squaring."""
    return rows / rows.sum(axis=1, keepdims=True)


def _digits(t: Array, steps: list[float]) -> Array:
    """Tell, for each step, which of the times have it among their binary digits."""
    halves = np.minimum(t / np.array(steps)[:, None], 2.0**60) / 2
    return halves - np.floor(halves) >= 0.5  # type: ignore[return-value]


def _log_product(left: Array, right: Array) -> Array:
    """Multiply two matrices that are given by the logarithms of their entries."""
    result = np.empty_like(left)
    block = 1 + 100_000 // right.size
    for i in range(0, len(left), block):
        terms = left[i : i + block, :, None] + right
        top = np.maximum(terms.max(axis=1), -1e300)
        result[i : i + block] = top + np.log(np.exp(terms - top[:, None]).sum(axis=1))
    return result

"""Like units that are repaired when they fail."""

from __future__ import annotations

import math
from dataclasses import dataclass
from functools import cached_property
from typing import Any

import numpy as np
from numpy.typing import ArrayLike

from ..numerics.arguments import Array, non_negative, numeric, parameter, times, whole
from ..numerics.markov import Chain
from .lifetime import _evaluate
from .stages import MAX_STATES, Stages
from .structure import System

MAX_UNITS = 10**6
MAX_TRANSIENT_UNITS = 500


@dataclass(frozen=True, repr=False)
class Repairable(Stages, System):
    """The time until fewer than `k` of `n` repaired units first work. `repairable` makes one.

    The state of the system is the number of units that are down.
    """

    k: int
    n: int
    rate: Any
    repair_rate: Any
    crews: int

    def __repr__(self) -> str:
        given = (f"{name}={getattr(self, name)!r}" for name in ("k", "n", "rate", "repair_rate", "crews"))
        return f"repairable({', '.join(given)})"

    @property
    def _first_down(self) -> int:
        """The first state in which the system is down."""
        return self.n - self.k + 1

    def _flows(self, last: int) -> tuple[Array, Array]:
        """Return the rates from state i to i + 1, and from i + 1 back to i, for each i below `last`."""
        down: Array = np.arange(last, dtype=float)
        failing = (self.n - down) * numeric(self.rate)
        return failing, np.minimum(down + 1, self.crews) * numeric(self.repair_rate)

    def _rates(self) -> Array:
        failing, mending = self._flows(self._first_down)
        mending[-1] = 0  # the first system failure ends the life
        return np.diag(failing, 1) + np.diag(mending, -1)

    def _sample(self, n: int, rng: np.random.Generator) -> Array:
        # A life may hold billions of repairs, so draw the total time spent in each state, from the last
        # back. Each repair made during that time calls for one more failure out of the state before.
        failing, mending = self._flows(self._first_down)
        if not failing[0]:
            return np.full(n, math.inf)
        life, failures = np.zeros(n), np.ones(n)
        for state in reversed(range(self._first_down)):
            stay = rng.standard_gamma(failures) / failing[state]
            life += stay
            if state:
                expected = stay * mending[state - 1]
                many = expected + np.sqrt(np.minimum(expected, 1e300)) * rng.standard_normal(n)
                failures = 1 + np.where(expected < 1e10, rng.poisson(np.minimum(expected, 1e10)), many)
        return life

    def _log_weights(self, last: int) -> Array:
        """Return ln of the long-run chance of each state up to `last`, relative to that of state 0."""
        failing, mending = self._flows(last)  # in the long run the flows each way balance
        return np.concatenate([[0], np.cumsum(np.log(failing) - np.log(mending))])

    @cached_property
    def _steady(self) -> Array:
        rate, repair_rate = numeric(self.rate), numeric(self.repair_rate)
        if not (rate and repair_rate):
            return (np.arange(self.n + 1) == (self.n if rate else 0)).astype(float)
        logs = self._log_weights(self.n)
        weights = np.exp(logs - logs.max())
        return weights / weights.sum()

    @cached_property
    def _endless_chain(self) -> Chain:
        if self.n > MAX_TRANSIENT_UNITS:
            raise ValueError(
                f"n must be at most {MAX_TRANSIENT_UNITS} for the availability at a time t, not {self.n}: "
                "leave t out for the steady state"
            )
        failing, mending = self._flows(self.n)
        return Chain(np.diag(failing, 1) + np.diag(mending, -1))

    def _chance(self, states: slice, t: ArrayLike | None) -> Any:
        if t is None:
            return min(float(self._steady[states].sum()), 1.0)
        return _evaluate(
            lambda t: np.minimum(self._endless_chain.at(t)[:, states].sum(axis=1), 1), times("t", t)
        )

    def availability(self, t: ArrayLike | None = None) -> Any:
        """Return the chance that the system is up at time t, or in the long run if t is left out."""
        return self._chance(slice(self._first_down), t)

    def unavailability(self, t: ArrayLike | None = None) -> Any:
        """Return 1 − `availability`, to full precision however small it is."""
        return self._chance(slice(self._first_down, None), t)

    def mean_up_time(self) -> float:
        """Return the mean time from the end of one outage to the start of the next.

        With any redundancy it is below `mttf`, because the system comes back with only k units working.
        """
        if not numeric(self.rate):
            return math.inf
        if not numeric(self.repair_rate):
            raise ValueError("repair_rate must be above 0 for a mean up time, not 0: use mttf")
        logs = self._log_weights(self._first_down - 1)
        with np.errstate(over="ignore"):
            return float(np.exp(logs - logs[-1]).sum() / (self.k * numeric(self.rate)))


def repairable(k: int, n: int, *, rate: Any, repair_rate: Any, crews: int = 1) -> Repairable:
    """Return a system that needs `k` of `n` like units, each repaired when it fails.

    As a `Lifetime` it is the time from all units working to the first system failure. For its
    `availability`, repairs go on after that, and working units keep failing while the system is down.

    Parameters
    ----------
    k, n : int
        The number of units that must work, and the number there are.
    rate : float
        The constant failure rate of one unit.
    repair_rate : float
        The constant rate at which one crew completes a repair: 1 over the mean time to repair.
    crews : int
        The number of units that can be under repair at once.

    Examples
    --------
    >>> pair = repairable(k=1, n=2, rate=0.001, repair_rate=0.1)
    >>> round(pair.mttf()), round(pair.mean_up_time()), round(pair.availability(), 6)
    (51500, 51000, 0.999804)
    """
    k, n, crews = whole("k", k, 1), whole("n", n, 1), whole("crews", crews, 1)
    if k > n:
        raise ValueError(f"k must be at most n, {n}, not {k}")
    if n > MAX_UNITS or n - k >= MAX_STATES:
        raise ValueError(f"n must be at most {MAX_UNITS:,} and n − k below {MAX_STATES}, not {n=}, {k=}")
    rate, repair_rate = (
        parameter("rate", rate, non_negative),
        parameter("repair_rate", repair_rate, non_negative),
    )
    return Repairable(k, n, rate, repair_rate, crews)

"""Lifetimes that pass through states at constant rates, as repaired and standby systems do."""

from __future__ import annotations

import math
from abc import abstractmethod
from functools import cached_property

import numpy as np

from ..numerics import moments
from ..numerics.arguments import Array
from ..numerics.errors import AccuracyError
from ..numerics.markov import Chain
from ..numerics.roots import invert
from .lifetime import Lifetime, Pair, hazard_from_tails

MAX_STATES = 250


class Stages(Lifetime):
    """The time that a Markov chain takes to get from its first state to its last, which is failure."""

    @abstractmethod
    def _rates(self) -> Array:
        """Return the rate from each state to each other."""

    @cached_property
    def _chain(self) -> Chain:
        return Chain(self._rates())

    def _tails(self, t: Array, phase: Array | None = None) -> Pair:
        states = self._chain.at(t.ravel()).reshape(*t.shape, -1) if t.size else np.empty((*t.shape, 2))
        return np.minimum(states[..., :-1].sum(axis=-1), 1), states[..., -1]

    def _cumulative_hazard(self, t: Array, phase: Array | None = None) -> Array:
        result = hazard_from_tails(*self._tails(t))
        far = result > 600
        if far.any():
            result[far] = self._chain.far_tail(t[far])[0]
        return result

    def _hazard(self, t: Array) -> Array:
        working = self._chain.at(t.ravel())[:, :-1]
        surviving = working.sum(axis=1)
        result, far = working @ self._chain.rates[:-1, -1] / surviving, surviving < 1e-260
        if far.any():
            result[far] = self._chain.far_tail(t.ravel()[far])[1]
        return result.reshape(t.shape)

    def _age_at(self, cumulative_hazard: Array) -> Array:
        if cumulative_hazard.max(initial=0) > 600:
            return super()._age_at(cumulative_hazard)
        return invert(lambda t: hazard_from_tails(*self._tails(t)), cumulative_hazard)  # spares the far tail

    def _moment(self, k: float) -> float:
        chain = self._chain
        stuck = chain.rates[:-1].sum(axis=1) == 0
        if chain.rungs[-1][0, :-1][stuck].any():
            return math.inf
        # Fast repair can put the mean far beyond the integrator's reach, so measure time in medians.
        unit = next(
            (t for t, rung in zip(chain.steps, chain.rungs, strict=True) if rung[0, -1] > 0.5), math.inf
        )
        if unit < 1e280 * min(chain.steps[0], 1):
            result = moments.moment(lambda x: self._reliability(unit * x), k) * np.float64(unit) ** k
            if 0 < result < math.inf:
                return float(result)
        raise AccuracyError(f"moment {k:g} is finite but out of a float's range")

"""The life that is left to a survivor."""

from __future__ import annotations

import math
from dataclasses import dataclass
from functools import cached_property
from typing import Any

import numpy as np

from ..numerics.arguments import Array, SymbolicError, non_negative, numeric, parameter
from .lifetime import Lifetime

_NODES, _WEIGHTS = np.polynomial.legendre.leggauss(6)


@dataclass(frozen=True, eq=False, repr=False)
class Remaining(Lifetime):
    """The time from `age` to failure, given survival to `age`. `Lifetime.after` makes one."""

    life: Lifetime
    age: float

    def __post_init__(self) -> None:
        try:
            reachable = self._used < math.inf
        except SymbolicError:  # only relkit.symbolic can work with this model
            return
        if not reachable:
            raise ValueError(f"age must be one that a unit can reach, but none survives to {self.age:g}")

    def __repr__(self) -> str:
        return f"{self.life!r}.after({self.age!r})"

    def after(self, age: float) -> Lifetime:
        return self.life.after(self.age + parameter("age", age, non_negative))

    @cached_property
    def _used(self) -> float:
        return float(self.life.cumulative_hazard(numeric(self.age)))

    @cached_property
    def _breaks(self) -> tuple[float, ...]:
        return tuple(b - self.age for b in self.life._breaks if b > self.age)

    @cached_property
    def _cycles(self) -> tuple[Any, ...]:
        return tuple(cycle.seen_from(self.age) for cycle in self.life._cycles)

    def _cumulative_hazard(self, t: Array, phase: Array | None = None) -> Array:
        age = numeric(self.age)
        gained = self.life._cumulative_hazard(age + t, None if phase is None else age + phase)
        gained = gained - self._used
        if phase is not None:
            return gained
        # A small difference of two large numbers has lost digits. Integrating the hazard recovers them,
        # and is trusted wherever it agrees with the difference to within that loss.
        close = np.flatnonzero((gained < 1e-2 * self._used) & (t < math.inf))
        if len(close):
            rates = self._hazard((t[close, None] * (1 + _NODES) / 2).ravel()).reshape(len(close), -1)
            direct = t[close] * (rates @ _WEIGHTS) / 2
            noise = 1e-14 * (self._used + self.age * rates.max(axis=1))
            gained[close] = np.where(abs(direct - gained[close]) <= noise, direct, gained[close])
        return np.maximum(gained, 0)

    def _hazard(self, t: Array) -> Array:
        return self.life._hazard(numeric(self.age) + t)

    def _sample(self, n: int, rng: np.random.Generator) -> Array:
        if self._used > 1e4:  # the subtraction below would lose digits
            return super()._sample(n, rng)
        return np.maximum(self.life._age_at(self._used + rng.standard_exponential(n)) - self.age, 0)

"""Spares that wait their turn."""

from __future__ import annotations

import math
from dataclasses import dataclass
from functools import cached_property
from typing import Any

import numpy as np

from ..numerics.arguments import Array, is_symbolic, non_negative, numeric, parameter, probability
from ..numerics.convolution import convolve
from ..numerics.moments import GRID
from ..numerics.roots import invert
from ..numerics.table import Table
from .distributions import Exponential
from .lifetime import Lifetime, Pair
from .stages import Stages
from .structure import System
from .systems import as_parts, listed

MAX_PARTS = 100
MAX_UNLIKE_WARM = 21
MAX_BREAKS = 200


@dataclass(frozen=True, eq=False, repr=False)
class Standby(System):
    """Parts that work one at a time, in order. `standby` makes one."""

    parts: tuple[Lifetime, ...]
    switch: Any = 1.0
    idle_rate: Any = 0.0

    def __repr__(self) -> str:
        switch = f", switch={self.switch!r}" if _differs(self.switch, 1) else ""
        idle = f", idle_rate={self.idle_rate!r}" if _differs(self.idle_rate, 0) else ""
        return f"standby({listed([repr(part) for part in self.parts])}{switch}{idle})"

    @cached_property
    def _law(self) -> Lifetime:
        """The same lifetime, in the form that is best for computing."""
        switch, idle_rate = numeric(self.switch), numeric(self.idle_rate)
        if not switch or len(self.parts) == 1:
            return self.parts[0]
        rates = [numeric(part.rate) for part in self.parts if isinstance(part, Exponential)]
        if len(rates) == len(self.parts):
            return _ExponentialSpares(rates, switch, idle_rate)
        law = self.parts[-1]
        for part in reversed(self.parts[:-1]):
            law = _Relay(part, law, switch)
        return law

    @cached_property
    def _breaks(self) -> tuple[float, ...]:
        return self._law._breaks

    def _tails(self, t: Array, phase: Array | None = None) -> Pair:
        return self._law._tails(t)

    def _reliability(self, t: Array, phase: Array | None = None) -> Array:
        return self._law._reliability(t)

    def _cumulative_hazard(self, t: Array, phase: Array | None = None) -> Array:
        return self._law._cumulative_hazard(t)

    def _hazard(self, t: Array) -> Array:
        return self._law._hazard(t)

    def _age_at(self, cumulative_hazard: Array) -> Array:
        return self._law._age_at(cumulative_hazard)

    def _moment(self, k: float) -> float:
        return self._law._moment(k)

    def _sample(self, n: int, rng: np.random.Generator) -> Array:
        switch, idle_rate = numeric(self.switch), numeric(self.idle_rate)
        life, going = self.parts[0]._sample(n, rng), np.ones(n, bool)
        for spare in self.parts[1:]:
            alive = rng.standard_exponential(n) > idle_rate * life if idle_rate else np.ones(n, bool)
            if switch < 1:
                going &= ~alive | (rng.random(n) < switch)
            life = life + np.where(going & alive, spare._sample(n, rng), 0)
        return life


class _ExponentialSpares(Stages):
    """Standby with constant rates. A state is the part at work and the number of spares still alive."""

    def __init__(self, rates: list[float], switch: float, idle_rate: float) -> None:
        self.rates, self.switch, self.idle_rate = rates, switch, idle_rate

    def _rates(self) -> Array:
        n = len(self.rates)
        # Cold spares come in order, and among like spares the order is of no account.
        in_order = not self.idle_rate or len(set(self.rates[1:])) == 1
        states = [(i, alive) for i in range(n) for alive in reversed(range(n - i))]
        if in_order:
            states = [(i, alive) for i, alive in states if i == 0 or alive == n - 1 - i]
            states = [(i, alive) for i, alive in states if self.idle_rate or alive == n - 1 - i]
        number = {state: row for row, state in enumerate(states)}
        rates = np.zeros((len(states) + 1, len(states) + 1))
        for (i, alive), row in number.items():
            rates[row, -1] = self.rates[i] * (1 - self.switch if alive else 1)
            if not alive:
                continue
            if self.idle_rate:
                rates[row, number[i + 1 if in_order and i else i, alive - 1]] = alive * self.idle_rate
            # The living are equally likely to be any of the later parts. The first of them, j, takes over.
            for j in [n - alive] if in_order else range(i + 1, n - alive + 1):
                chance = 1 if in_order else math.comb(n - 1 - j, alive - 1) / math.comb(n - 1 - i, alive)
                rates[row, number[j, alive - 1]] += self.rates[i] * self.switch * chance
        return rates


class _Relay(Lifetime):
    """The life of `first` and then, if the switch works, that of `rest`."""

    def __init__(self, first: Lifetime, rest: Lifetime, switch: float) -> None:
        self.first, self.rest, self.switch = first, rest, switch
        self.units: dict[int, Lifetime] = {id(first): first} | (
            rest.units if isinstance(rest, _Relay) else {id(rest): rest}
        )
        self.count: int = 1 + (rest.count if isinstance(rest, _Relay) else 1)
        self.typical: float = _typical(first) + (rest.typical if isinstance(rest, _Relay) else _typical(rest))
        self.table = Table(self._convolve, self.typical, self._breaks)

    @cached_property
    def _breaks(self) -> tuple[float, ...]:
        sums = {a + b for a in (0, *self.first._breaks) for b in (0, *self.rest._breaks)} - {0}
        return tuple(sums) if len(sums) <= MAX_BREAKS else ()

    def _convolve(self, t: Array) -> Array:
        def rest(t: Array) -> Array:
            return self.rest._cumulative_hazard(t) - math.log(self.switch)

        return convolve(self.first._cumulative_hazard, rest, t, (self.first._breaks, self.rest._breaks))

    def _cumulative_hazard(self, t: Array, phase: Array | None = None) -> Array:
        result = self.table(t.ravel()).reshape(t.shape) if t.size else t
        if (t == math.inf).any():  # the system lasts for ever if a part that does so gets its turn
            first, rest = (part._reliability(np.array([math.inf]))[0] for part in (self.first, self.rest))
            result[t == math.inf] = -np.log(first + (1 - first) * self.switch * rest)
        return result

    def _until_underflow(self, t: Array) -> Array:
        """Return Λ, or inf where R is sure to round to 0. The far tail is costly and seldom needed."""
        # To reach t, some unit must last its share of t.
        possible = sum(unit._reliability(t / self.count) for unit in self.units.values()) > 0
        result = np.full(t.shape, math.inf)
        result[possible] = self._cumulative_hazard(t[possible])
        return result

    def _tails(self, t: Array, phase: Array | None = None) -> Pair:
        exponent = -self._until_underflow(t)
        return np.exp(exponent), -np.expm1(exponent)

    def _age_at(self, cumulative_hazard: Array) -> Array:
        near = cumulative_hazard.max(initial=0) < 700
        return invert(self._until_underflow if near else self._cumulative_hazard, cumulative_hazard)

    def _hazard(self, t: Array) -> Array:
        result = self.table.slope(np.where(t > 0, t, self.typical).ravel()).reshape(t.shape)
        for end, way in ((0, -1), (math.inf, 1)):
            if (t == end).any():  # see where the rate is heading
                near, nearer = self.table.slope(self.typical * np.array([1e20, 1e40]) ** way)
                steady = math.isclose(near, nearer, rel_tol=1e-6)
                result[t == end] = nearer if steady else math.inf if nearer > near else 0
        return result

    def _moment(self, k: float) -> float:
        if any(unit._moment(k) == math.inf for unit in self.units.values()):
            return math.inf
        return super()._moment(k)


def _typical(life: Lifetime) -> float:
    """Return roughly the time by which half of the failures that will ever happen have done so."""
    failed = life._tails(GRID)[1]
    return float(GRID[np.argmax(failed >= failed[-1] / 2)])


def _differs(value: Any, default: float) -> bool:
    return is_symbolic(value) or float(value) != default


def standby(*parts: Any, switch: Any = 1.0, idle_rate: Any = 0.0) -> Lifetime:
    """Return the system in which one part works at a time, and the next takes over when it fails.

    Parameters
    ----------
    *parts : Lifetime
        The working unit and then its spares, in order of use. None may be periodic.
    switch : float
        The chance that a changeover succeeds. One that fails ends the system.
    idle_rate : float
        The failure rate of each waiting spare: 0 for cold spares. Above 0, all the parts must be
        `Exponential`. A dead spare is skipped, at no risk to the switch.

    Examples
    --------
    >>> import relkit as rk
    >>> pump = rk.Exponential(mttf=1000)
    >>> round(standby(pump, pump).mttf()), round(standby(pump, pump, switch=0.9, idle_rate=0.0002).mttf())
    (2000, 1750)
    """
    units = as_parts("standby", parts)
    switch, idle_rate = (
        parameter("switch", switch, probability),
        parameter("idle_rate", idle_rate, non_negative),
    )
    if len(units) > MAX_PARTS:
        raise ValueError(f"standby takes at most {MAX_PARTS} parts, not {len(units)}")
    warm = _differs(idle_rate, 0)
    for unit in units:
        if unit._cycles:
            raise ValueError(
                f"each part of standby must be free of cycles, and {unit!r} is periodic: the life of a spare "
                "would depend on where in the cycle it starts. Use an Exponential of its mean rate"
            )
        if warm and not isinstance(unit, Exponential):
            raise ValueError(f"with idle_rate={idle_rate}, each part must be an Exponential, not {unit!r}")
    if warm and len(units) > MAX_UNLIKE_WARM and len({vars(unit)["rate"] for unit in units[1:]}) > 1:
        raise ValueError(
            f"standby takes at most {MAX_UNLIKE_WARM} parts if warm spares are unlike, not {len(units)}"
        )
    return Standby(units, switch, idle_rate)

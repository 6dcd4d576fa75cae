"""The right answers, in mpmath at 30 digits or in fractions. No contestant shares code with them."""

import itertools
from collections.abc import Callable, Sequence
from fractions import Fraction
from typing import Any

import mpmath
import numpy as np

mp = mpmath.mp.clone()
mp.dps = 30


def area(curve: Callable[[Any], Any], scale: float) -> float:
    return float(mp.quad(curve, [0, *(scale * 2.0**k for k in range(-3, 8))]))


def at_least(k: int, chances: Sequence[Any]) -> Any:
    """Return the chance that k or more of these independent events happen."""
    exactly = [1]
    for p in chances:
        exactly = [a * (1 - p) + b * p for a, b in zip([*exactly, 0], [0, *exactly], strict=True)]
    return sum(exactly[k:])


def weibull_vote(k: int, parts: Sequence[tuple[float, float]]) -> float:
    """Return the MTTF of k out of these (shape, scale) parts."""
    return area(lambda t: at_least(k, [mp.exp(-((t / b) ** a)) for a, b in parts]), min(b for _, b in parts))


def network(paths: Sequence[str], rates: dict[str, float]) -> float:
    """Return the MTTF of exponential parts, by inclusion and exclusion over the paths."""
    groups = (group for size in range(len(paths)) for group in itertools.combinations(paths, size + 1))
    return float(sum(-((-1) ** len(g)) / sum(Fraction(rates[x]) for x in set("".join(g))) for g in groups))


def three_rayleigh_lives(t: float) -> float:
    """Return the chance that three Weibull lives of shape 2 and scale 1 add up to more than t."""

    def two(s: Any) -> Any:
        return mp.exp(-(s**2)) + mp.sqrt(mp.pi / 2) * s * mp.exp(-(s**2) / 2) * mp.erf(s / mp.sqrt(2))

    return float(mp.exp(-(mp.mpf(t) ** 2)) + mp.quad(lambda x: 2 * x * mp.exp(-(x**2)) * two(t - x), [0, t]))


def cycle(cumulative: Callable[[Any], Any], edges: Sequence[float]) -> float:
    """Return the MTTF of one unit, from its cumulative hazard over the period that `edges` divide."""
    return float(mp.quad(lambda t: mp.exp(-cumulative(t)), edges) / -mp.expm1(-cumulative(mp.mpf(edges[-1]))))


def shifts(high: float, low: float, copies: int = 1) -> float:
    """Return the MTTF of `copies` units in series, each with 8 h at the high rate and 16 h at the low."""
    return cycle(lambda t: copies * (mp.mpf(high) * min(t, 8) + mp.mpf(low) * max(t - 8, 0)), [0, 8, 24])


def weibull_shape(times: np.ndarray, failed: np.ndarray) -> float:
    """Return the most likely shape, by bisection on the likelihood equation in extended precision."""
    logs = np.log(times.astype(np.longdouble) / times.max())
    low, high = np.longdouble(0.1), np.longdouble(20)
    for _ in range(60):
        shape = (low + high) / 2
        weights = np.exp(shape * logs)
        too_large = (weights * logs).sum() / weights.sum() - 1 / shape > logs[failed].mean()
        low, high = (low, shape) if too_large else (shape, high)
    return float(shape)

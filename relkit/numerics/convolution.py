"""The law of a sum of two independent times, each given by its cumulative hazard Λ = −ln P(X > t).

    P(A + B ≤ t) = ∫₀ᵗ F_B(t − x) dF_A(x)        P(A + B > t) = R_A(t) + ∫₀ᵗ R_B(t − x) R_A(x) dΛ_A(x)

Only the smaller of the two is used, so both tails keep their precision. No density appears: an infinite
one does no harm, and a narrow peak shows as a step, which cannot hide between two points. The variable of
integration is s = ln(x/(t − x)), which opens out both ends of the range.
"""

from collections.abc import Callable, Sequence

import numpy as np
from numpy.polynomial import chebyshev

from .arguments import Array
from .errors import AccuracyError
from .quadrature import DEGREE, MAX_PANELS, NODES, TO_COEFFICIENTS, Function

TOLERANCE = 2e-11

_EDGES = np.array([-36.0, -9, -2.5, 0, 2.5, 9, 36])
_LAST = TO_COEFFICIENTS[:, -2:].copy()
_X, _W = np.polynomial.legendre.leggauss(DEGREE)
#: ``g @ _PAIRING @ m`` is ∫ g dm over a panel, for the polynomials through the values g and m.
_PAIRING = (chebyshev.chebval(_X, TO_COEFFICIENTS.T) * _W) @ chebyshev.chebval(
    _X, chebyshev.chebder(TO_COEFFICIENTS.T)
).T

Breaks = tuple[Sequence[float], Sequence[float]]
#: From Λ_A and Λ_B, with a column for each panel: ln of its integral, its error, and a floor for the total.
Rule = Callable[[Array, Array], tuple[Array, Array, Array]]


def convolve(a: Function, b: Function, t: Array, breaks: Breaks = ((), ())) -> Array:
    """Return Λ of A + B at each finite t > 0, from Λ of A and of B and the known kinks of each.

    Examples
    --------
    >>> with np.errstate(all="ignore"):  # two unit exponentials: Λ = t − ln(1 + t)
    ...     convolve(lambda t: t, lambda t: t, np.array([1.0, 999.0])).round(6).tolist()
    [0.306853, 992.092245]
    """
    first = np.log(-np.expm1(-a(t * np.exp(_EDGES[0]))))  # A may end before the first point
    result, whole_b = np.full(len(t), np.inf), b(t)
    early = np.expm1(-a(t / 2)) * np.expm1(-b(t / 2)) < 0.9
    if early.any():
        known = (first + np.log(-np.expm1(-whole_b)))[early]
        result[early] = -np.log1p(-np.exp(np.minimum(_integrate(_failed, a, b, t[early], known, breaks), 0)))
    late = result > 2.5
    if late.any():
        known = np.logaddexp(first - whole_b, -a(t))[late]
        result[late] = -_integrate(_surviving, a, b, t[late], known, breaks)
    return result


def _integrate(rule: Rule, a: Function, b: Function, t: Array, known: Array, breaks: Breaks) -> Array:
    """Return ln(exp(known) + the integral) for each t, splitting every panel whose error is too large."""
    cuts = [sign * np.log(x / (t - x)) for sign, xs in zip((1, -1), breaks, strict=True) for x in xs]
    edges = np.column_stack([np.tile(_EDGES, (len(t), 1)), *cuts])
    edges = np.sort(np.fmin(np.maximum(edges, _EDGES[0]), _EDGES[-1]))
    owner, column = np.nonzero(np.diff(edges))
    low, high = edges[owner, column], edges[owner, column + 1]
    known, floor = np.maximum(known, -1e300), np.full(len(t), -1e300)
    while len(owner) < MAX_PANELS:
        odds, width = np.exp(_between(low, high, NODES)), high - low
        rest = t[owner] / (1 + odds)
        area, error, least = rule(*(f(x.ravel()).reshape(x.shape) for f, x in ((a, rest * odds), (b, rest))))
        total = known.copy()
        np.logaddexp.at(total, owner, np.where(error < area - 1, area, -np.inf))
        np.maximum.at(floor, owner, least)
        total = np.maximum(total, floor)
        # Far out in a tail it is the logarithm that must be right to so many digits.
        slack = TOLERANCE * np.maximum(-total / 4, 1)
        allowed = np.maximum(total + slack + np.log(-np.expm1(-slack)), -550 if rule is _failed else -1e250)
        # Close to where a life must start or end, the last digit of t counts for more than the tolerance.
        rounding = np.minimum(area, total[owner]) + np.log(1e-15 / width)
        bad = ~(error <= np.maximum(allowed[owner], rounding)) & (width > 1e-12)
        np.logaddexp.at(known, owner[~bad], area[~bad])
        if np.isnan(known).any():
            break
        if not bad.any():
            return np.maximum(known, floor)
        thirds = _between(low[bad], high[bad], np.arange(4) / 3)
        low, high, owner = thirds[:-1].ravel(), thirds[1:].ravel(), np.tile(owner[bad], 3)
    raise AccuracyError(
        "the convolution did not settle: a part is too rough. Name its breaks, or use simulate"
    )


def _between(low: Array, high: Array, shares: Array) -> Array:
    """Return points whose ends are exact: beside an infinite density, a gap of one digit holds 1e-8."""
    return np.outer(1 - shares, low) + np.outer(shares, high)


def _misfit(values: Array) -> Array:
    return abs(_LAST.T @ values).max(axis=0)


def _stieltjes(g: Array, m: Array) -> tuple[Array, Array]:
    """Return ln ∫ g dm and ln of its error, for a rising m."""
    m = m - m[0]
    area = np.maximum(np.einsum("ij,ij->j", g, _PAIRING @ m), 0)
    return np.log(area), np.log(_misfit(g) * abs(m[-1]) + _misfit(m) * np.ptp(g, axis=0))


def _failed(a: Array, b: Array) -> tuple[Array, Array, Array]:
    a, b = -np.expm1(-a), -np.expm1(-b)
    return *_stieltjes(b, a), np.log((a * b).max(axis=0))


def _surviving(a: Array, b: Array) -> tuple[Array, Array, Array]:
    a, b = np.minimum(a, 1e300), np.minimum(b, 1e300)
    logs = -a - b
    top = logs.max(axis=0)
    # Both factors are scaled to a greatest value of 1, so that they cannot underflow.
    found = np.array(_stieltjes(np.exp(np.minimum(b[-1] - b, 0)), -np.expm1(np.minimum(a[0] - a, 0))))
    found -= a[0] + b[-1]
    # Where one factor falls steeply and the other rises as steeply, their product is the gentler curve.
    steep = np.flatnonzero(np.minimum(a[-1] - a[0], b[0] - b[-1]) > 4)
    if len(steep):
        product = np.exp(logs[:, steep] - top[steep])
        other = np.array(_stieltjes(product, a[:, steep])) + top[steep]
        other[1] += np.where(_misfit(product) > 0.01, abs(np.diff(logs[:, steep], axis=0)).max(axis=0), 0)
        found[:, steep] = np.where(other[1] < found[1, steep], other, found[:, steep])
    return found[0], found[1], top

"""Adaptive integration over many panels at once.

On each panel the integrand is replaced by the polynomial through 25 Chebyshev points (the rule of
Clenshaw and Curtis). The polynomial's last coefficients show how well it fits, and a panel that fits
badly is split. The points include both ends, so a monotone function cannot hide a step between panels.
"""

from collections.abc import Callable

import numpy as np
from numpy.polynomial import chebyshev

from .arguments import Array
from .errors import AccuracyError

Function = Callable[[Array], Array]

DEGREE = 24
MAX_PANELS = 200_000
MAX_ROUNDS = 60

#: The points, on [0, 1].
NODES = (1 + chebyshev.chebpts2(DEGREE + 1)) / 2
#: ``values @ TO_COEFFICIENTS`` is the Chebyshev series of the polynomial through `values`.
TO_COEFFICIENTS = np.linalg.inv(chebyshev.chebvander(2 * NODES - 1, DEGREE)).T
#: ``values @ WEIGHTS`` is that polynomial's mean over the panel.
WEIGHTS = TO_COEFFICIENTS @ np.array([0 if j % 2 else 1 / (1 - j * j) for j in range(DEGREE + 1)])

_MEAN_AND_LAST = np.column_stack([WEIGHTS, TO_COEFFICIENTS[:, -3:]])
_THIRDS = np.arange(3.0)


def integrate(f: Function, low: Array, high: Array, tolerance: Array | float) -> Array:
    """Return the integral of `f` over each panel from `low` to `high`, each within its `tolerance`.

    Examples
    --------
    >>> integrate(np.sqrt, np.array([0.0, 1.0]), np.array([1.0, 4.0]), 1e-12).round(9).tolist()
    [0.666666667, 4.666666667]
    """
    total = np.zeros(len(low))
    allowed = total + tolerance
    owner = np.arange(len(low))
    width = high - low
    for _ in range(MAX_ROUNDS):
        points = low[:, None] + width[:, None] * NODES
        found = (f(points.ravel()).reshape(points.shape) @ _MEAN_AND_LAST) * width[:, None]
        good = np.abs(found[:, 1:]).max(axis=1) <= allowed[owner]
        total += np.bincount(owner[good], found[good, 0], len(total))
        if good.all():
            return total
        bad = ~good
        if 3 * bad.sum() > MAX_PANELS or np.isnan(found).any():
            break
        # Each third gets 0.6 of the allowance: a lone kink still converges, and the errors add up slowly.
        allowed *= 0.6
        low = (low[bad, None] + width[bad, None] / 3 * _THIRDS).ravel()
        width, owner = np.repeat(width[bad] / 3, 3), np.repeat(owner[bad], 3)
    raise AccuracyError(
        "the integral did not settle: the function is too rough. "
        "Describe a repeating rate with Periodic, name any jumps in breaks, or use simulate"
    )

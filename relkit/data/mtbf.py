"""Confidence bounds on a constant failure rate."""

from __future__ import annotations

import math

from relkit.numerics.arguments import confidence_level, positive, whole


def tails(confidence: float, sides: str) -> tuple[float, float]:
    """Return the chances that an interval may leave below its lower end and above its upper end."""
    miss = 1 - confidence_level(confidence)
    shares = {"both": (miss / 2, miss / 2), "lower": (miss, 0.0), "upper": (0.0, miss)}
    if sides not in shares:
        raise ValueError(f"sides must be 'both', 'lower' or 'upper', not {sides!r}")
    return shares[sides]


def check_ending(ended_by: str) -> None:
    """Refuse an unknown way of ending a test."""
    if ended_by not in ("time", "failure"):
        raise ValueError(f"ended_by must be 'time' or 'failure', not {ended_by!r}")


def mtbf_interval(
    total_time: float, failures: int, confidence: float = 0.9, ended_by: str = "time", sides: str = "both"
) -> tuple[float, float]:
    """Chi-square confidence bounds on the MTBF of units with a constant failure rate.

    Parameters
    ----------
    total_time : float
        The running time of all units together, survivors included.
    failures : int
        The number of failures, r. With none, the upper bound is infinite.
    confidence : float
        The share of such tests in which the interval holds the true MTBF.
    ended_by : {"time", "failure"}
        What stopped the test. The lower bound has 2r + 2 degrees of freedom if it was the clock, and 2r
        if it was the last failure. The upper bound has 2r.
    sides : {"both", "lower", "upper"}
        "lower" gives (low, inf) and "upper" gives (0, high).

    Examples
    --------
    >>> mtbf_interval(total_time=8420, failures=5, confidence=0.9)
    (800.91..., 4273.7...)
    >>> mtbf_interval(total_time=8420, failures=0, confidence=0.9, sides="lower")
    (3656.7..., inf)
    """
    total_time, r = positive("total_time", total_time), whole("failures", failures, 0)
    below, above = tails(confidence, sides)
    check_ending(ended_by)
    if r == 0 and ended_by == "failure":
        raise ValueError("failures is 0, so no failure ended the test; use ended_by='time'")
    return chi_square_bounds(total_time, r, ended_by, below, above)


def chi_square_bounds(
    total_time: float, r: int, ended_by: str, below: float, above: float
) -> tuple[float, float]:
    """Return the bounds on the MTBF that leave these chances below and above them."""
    from scipy.special import gammainccinv, gammaincinv  # half a chi-square with 2r degrees is a gamma(r)

    low = total_time / float(gammainccinv(r + (ended_by == "time"), below))
    high = total_time / float(gammaincinv(r, above)) if r and above else math.inf
    return low, high

"""The record of a life test: how long each unit ran, and whether it failed."""

from __future__ import annotations

from dataclasses import dataclass

import numpy as np
from numpy.typing import ArrayLike, NDArray

from relkit.numerics.arguments import Array


@dataclass(frozen=True, init=False, eq=False, repr=False)
class LifeData:
    """Times to failure, together with the ages of the units that had not failed.

    Parameters
    ----------
    times : array_like
        Each unit's age when it failed or was last seen running, in any one unit of time.
    failed : array_like of bool, optional
        True or 1 for a failure, False or 0 for a survivor. By default every unit failed.
    counts : array_like of int, optional
        The number of units in each row. By default one.

    Examples
    --------
    >>> data = LifeData([150, 420, 700, 800], failed=[1, 1, 1, 0], counts=[1, 1, 1, 60])
    >>> data
    <LifeData: 63 units, 3 failed, 60 survived, total time 49,270>
    >>> data.total_time / data.failures
    16423.33...
    """

    times: Array
    failed: NDArray[np.bool_]
    counts: NDArray[np.int64]

    def __init__(
        self, times: ArrayLike, failed: ArrayLike | None = None, counts: ArrayLike | None = None
    ) -> None:
        t = _column("times", times)
        if not t.size:
            raise ValueError("times is empty; give the time of at least one unit")
        _require("times", t, np.isfinite(t) & (t >= 0), "a finite time, 0 or more")
        flags = np.ones(t.size) if failed is None else _column("failed", failed, t.size)
        _require("failed", flags, (flags == 0) | (flags == 1), "1 for a failure or 0 for a survivor")
        n = np.ones(t.size)
        if counts is not None:
            n = _column("counts", counts, t.size)
            _require("counts", n, (n >= 0) & (n <= 1e12) & (n == np.floor(n)), "a whole number, 0 to 1e12")
            if not n.any():
                raise ValueError("counts are all 0; give at least one unit")
        for name, values in ("times", t), ("failed", flags == 1), ("counts", n.astype(np.int64)):
            values.flags.writeable = False
            object.__setattr__(self, name, values)

    @property
    def units(self) -> int:
        """The number of units."""
        return int(self.counts.sum())

    @property
    def failures(self) -> int:
        """The number of units that failed."""
        return int(self.counts @ self.failed)

    @property
    def survivors(self) -> int:
        """The number of units that had not failed: the right-censored, or suspended, ones."""
        return self.units - self.failures

    @property
    def total_time(self) -> float:
        """The running time of all units together, survivors included."""
        return float(self.counts @ self.times)

    def __eq__(self, other: object) -> bool:
        return isinstance(other, LifeData) and all(
            np.array_equal(getattr(self, name), getattr(other, name))
            for name in ("times", "failed", "counts")
        )

    def __repr__(self) -> str:
        return (
            f"<LifeData: {self.units:,} units, {self.failures:,} failed, "
            f"{self.survivors:,} survived, total time {self.total_time:,.9g}>"
        )


def require_life_data(data: object) -> None:
    """Refuse anything but a `LifeData`."""
    if not isinstance(data, LifeData):
        raise TypeError(
            f"data must be a LifeData, not a {type(data).__name__}; "
            "make one with LifeData(times, failed) or read_life_data(path)"
        )


def _floats(name: str, values: ArrayLike) -> Array:
    try:
        array = np.asarray(values)
        if array.dtype.kind in "biufO":  # not dates or durations, whose unit would be lost
            return array.astype(float)
    except (TypeError, ValueError):
        pass
    raise TypeError(f"{name} must hold plain numbers, not {values!r:.80}")


def _column(name: str, values: ArrayLike, size: int | None = None) -> Array:
    array = _floats(name, values)
    if array.ndim != 1:
        raise ValueError(f"{name} must be a flat list, one entry a row, not {values!r:.80}")
    if size is not None and array.size != size:
        raise ValueError(f"{name} has {array.size} entries but times has {size}; give one for each time")
    return array


def _require(name: str, values: Array, good: NDArray[np.bool_], expected: str) -> None:
    if not good.all():
        i = int(good.argmin())
        raise ValueError(f"{name}[{i}] is {values[i]:g}; it must be {expected}")

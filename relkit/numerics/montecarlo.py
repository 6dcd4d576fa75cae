"""Random draws in chunks, and their mean with its error.

Each chunk has a generator of its own, seeded by the chunk's number. So memory stays small, chunks can be
drawn on any core in any order, and a seed gives the same answer however many cores there are.
"""

import itertools
import math
import os
import statistics
from collections import deque
from collections.abc import Callable, Iterator
from concurrent.futures import Future, ThreadPoolExecutor
from dataclasses import dataclass

import numpy as np

from .arguments import Array, confidence_level, whole

Seed = int | np.random.Generator | np.random.SeedSequence | None
Draw = Callable[[int, np.random.Generator], Array]

CHUNK = 2**15
WORKERS = min(os.cpu_count() or 1, 4)


def generators(rng: Seed) -> Iterator[np.random.Generator]:
    """Return an endless supply of independent generators, all fixed by `rng`."""
    if not (rng is None or isinstance(rng, np.random.Generator | np.random.SeedSequence)):
        checked = whole("rng, if not a numpy Generator,", rng)
        rng = rng if isinstance(rng, int) else checked
    entropy = np.random.default_rng(rng).integers(2**63, size=2).tolist()
    seeds = (np.random.SeedSequence(entropy, spawn_key=(i,)) for i in itertools.count())
    return (np.random.Generator(np.random.SFC64(seed)) for seed in seeds)


def chunks(draw: Draw, n: int, supply: Iterator[np.random.Generator]) -> Iterator[Array]:
    """Yield `n` draws, a chunk at a time, with the next few chunks under way on other cores."""

    def quietly(size: int, rng: np.random.Generator) -> Array:
        with np.errstate(all="ignore"):
            return draw(size, rng)

    if n <= CHUNK:
        yield quietly(n, next(supply))
        return
    pending: deque[Future[Array]] = deque()
    pool = ThreadPoolExecutor(WORKERS)
    try:
        for start in range(0, n, CHUNK):
            pending.append(pool.submit(quietly, min(CHUNK, n - start), next(supply)))
            if len(pending) > 2 * WORKERS:
                yield pending.popleft().result()
        while pending:
            yield pending.popleft().result()
    finally:
        pool.shutdown(wait=False, cancel_futures=True)


@dataclass(frozen=True)
class Estimate:
    """The mean of `n` random draws, as `simulate` returns it.

    Attributes
    ----------
    value : float
        The mean.
    stderr : float
        Its standard error.
    n : int
        The number of draws.

    Examples
    --------
    >>> Estimate(value=100.0, stderr=1.0, n=10_000)
    100.0 ± 2.0 (95% interval, 10,000 runs)
    """

    value: float
    stderr: float
    n: int

    def interval(self, confidence: float = 0.95) -> tuple[float, float]:
        """Return (low, high) by the central limit theorem, which needs many draws and a finite variance."""
        z = statistics.NormalDist().inv_cdf((1 + confidence_level(confidence)) / 2)
        if self.value == math.inf:  # one endless life is proof that the mean is infinite
            return math.inf, math.inf
        return self.value - z * self.stderr, self.value + z * self.stderr

    def __float__(self) -> float:
        return self.value

    def __repr__(self) -> str:
        half = self.interval()[1] - self.value
        if 1e-9 < half < 1e12:
            places = 1 - math.floor(math.log10(half))
            shown = " ± ".join(f"{round(x, places):,.{max(places, 0)}f}" for x in (self.value, half))
        else:
            shown = f"{self.value:.6g} ± {half:.2g}" if self.value < math.inf else "inf"
        return f"{shown} (95% interval, {self.n:,} runs)"


class RunningMean:
    """The mean and spread of all the chunks seen so far, merged without cancellation."""

    def __init__(self) -> None:
        self.n, self.mean, self.squares = 0, 0.0, 0.0

    def add(self, chunk: Array) -> None:
        before, mean = self.n, float(chunk.mean())
        self.n += len(chunk)
        if math.inf in (mean, self.mean):
            self.mean = self.squares = math.inf
            return
        shift = mean - self.mean
        self.mean += shift * len(chunk) / self.n
        self.squares += float(np.square(chunk - mean).sum()) + shift * shift * before * len(chunk) / self.n

    def estimate(self) -> Estimate:
        return Estimate(self.mean, math.sqrt(self.squares / (self.n - 1) / self.n), self.n)

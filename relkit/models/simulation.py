"""The mean life by Monte Carlo."""

import math
import warnings
from typing import Any

from ..numerics.arguments import number, whole
from ..numerics.montecarlo import Estimate, RunningMean, Seed, chunks, generators
from .distributions import as_lifetime

DEFAULT_RUNS = 100_000
PILOT_RUNS = 10_000
PROGRESS_DELAY = 3.0  # seconds before a progress bar appears


def simulate(
    life: Any, n: int | None = None, *, rng: Seed = None, rel_error: float | None = None, max_n: int = 10**8
) -> Estimate:
    """Estimate the mean life by drawing lives at random.

    A system draws a life for each part and combines them as its structure says, so the estimate owes
    nothing to the integral that `mttf` computes. The runs are made in chunks and need little memory.
    A long simulation shows a progress bar and can be interrupted.

    Parameters
    ----------
    life : Lifetime
    n : int, optional
        The number of runs: 100,000 if neither this nor `rel_error` is given.
    rng : int or numpy Generator, optional
        The same seed gives the same answer, on any number of cores.
    rel_error : float, optional
        Run until the 95% interval is within this fraction of the estimate: 0.01 for ±1%.
        At least 10,000 runs are made, so that a lucky start cannot end the simulation.
    max_n : int
        The ceiling on runs under `rel_error`. A `RuntimeWarning` says if it was reached too soon.

    Returns
    -------
    Estimate
        With ``.value``, ``.stderr``, ``.n`` and ``.interval(confidence)``.

    Examples
    --------
    >>> import relkit as rk
    >>> low, high = simulate(rk.Exponential(mttf=100), n=10_000, rng=1).interval(0.999)
    >>> low < 100 < high
    True
    """
    from tqdm import tqdm

    life, max_n = as_lifetime(life, "life"), whole("max_n", max_n, 2)
    if rel_error is None:
        goal = whole("n", DEFAULT_RUNS if n is None else n, 2)
    elif n is not None:
        raise TypeError(f"give n or rel_error, not both ({n=}, {rel_error=}); max_n sets a ceiling on runs")
    else:
        rel_error = number(
            "rel_error", rel_error, "between 0 and 1, such as 0.01 for 1%", lambda x: 0 < x < 1
        )
        goal = min(PILOT_RUNS, max_n)

    supply, runs = generators(rng), RunningMean()
    with tqdm(total=goal, delay=PROGRESS_DELAY, leave=False, unit=" runs", unit_scale=True) as bar:
        while True:
            for chunk in chunks(life._sample, goal - runs.n, supply):
                runs.add(chunk)
                bar.update(len(chunk))
            estimate = runs.estimate()
            if rel_error is None or estimate.value in (0, math.inf):
                return estimate
            reached = estimate.interval(0.95)[1] / estimate.value - 1
            if reached <= rel_error:
                return estimate
            if runs.n >= max_n:
                warnings.warn(
                    f"stopped at the ceiling of max_n={max_n:,} runs with a relative error of {reached:.2g}, "
                    f"short of rel_error={rel_error:g}. Raise max_n, or check that the variance is finite",
                    RuntimeWarning,
                    stacklevel=2,
                )
                return estimate
            # The error falls as 1/√n. Aim a little past what that asks, and never more than tenfold.
            goal = bar.total = min(math.ceil(runs.n * min(1.05 * (reached / rel_error) ** 2, 10)), max_n)

"""Measure how often the intervals hold the truth. Run it to print the tables of docs/data.md."""

import math
import sys

import numpy as np

from relkit.data import LifeData, fit_exponential, fit_weibull, kaplan_meier

# Each plan has a number of units and says when each is taken off test, given their cumulative hazards
# at failure. On that scale a plan is the same for every Weibull law.
PLANS = {
    "3 units, all fail": (3, lambda h, rng: np.inf),
    "10 units, all fail": (10, lambda h, rng: np.inf),
    "20 units, stopped at the 3rd failure": (20, lambda h, rng: np.sort(h)[2]),
    "10 units, stopped by the clock, 5 failures expected": (10, lambda h, rng: -math.log(0.5)),
    "60 units, stopped by the clock, 3 expected": (60, lambda h, rng: -math.log(0.95)),
    "100 units, stopped by the clock, 10 expected": (100, lambda h, rng: -math.log(0.9)),
    "15 units, withdrawn at random, 5 expected": (15, lambda h, rng: rng.exponential(0.5, h.size)),
    "200 units, withdrawn at random, 100 expected": (200, lambda h, rng: rng.exponential(1, h.size)),
}


def samples(plan, shape, runs):
    rng = np.random.default_rng(1)
    units, stop = PLANS[plan]
    for _ in range(runs):
        h = rng.exponential(size=units)
        end = stop(h, rng)
        yield LifeData(1000 * np.minimum(h, end) ** (1 / shape), h <= end)


def shares(intervals, truths):
    """Return the shares of runs in which the truth is below, inside and above each interval."""
    low, high = np.moveaxis(np.array(intervals), -1, 0)
    below, above = (truths < low).mean(axis=0), (truths > high).mean(axis=0)
    return below, 1 - below - above, above


def weibull(plan, runs, shape=1.5):
    """Cover the shape, the scale, the mean and R = 0.9, over the samples that have a fit."""
    t = 1000 * (-math.log(0.9)) ** (1 / shape)
    fits = [
        fit_weibull(data)
        for data in samples(plan, shape, runs)
        if (data.times[data.failed] < data.times.max()).any()
    ]
    found = [[*map(fit.interval, ("shape", "scale", "mttf")), fit.reliability_interval(t)] for fit in fits]
    return shares(found, np.array([shape, 1000, 1000 * math.gamma(1 + 1 / shape), 0.9]))


def exponential(plan, runs):
    fits = [fit_exponential(data) for data in samples(plan, 1, runs) if data.failures]
    return shares([[fit.interval("mttf")] for fit in fits], 1000)


def staircase(plan, runs):
    t = -1000 * math.log(0.9)
    return shares([[kaplan_meier(data).reliability_interval(t)] for data in samples(plan, 1, runs)], 0.9)


if __name__ == "__main__":
    runs = int(sys.argv[1]) if sys.argv[1:] else 4000
    for plan in PLANS:
        results = 100 * np.hstack([measure(plan, runs) for measure in (weibull, exponential, staircase)])
        cells = [f"{inside:.1f} ({below:.0f}, {above:.0f})" for below, inside, above in results.T]
        print("|", " | ".join([plan, *cells]), "|", flush=True)

"""Each piece of work as each library would have it written. Every call builds its model anew."""

import contextlib
import io
import math
from collections.abc import Callable, Iterator
from dataclasses import dataclass
from typing import Any

import autograd.numpy as anp
import numpy as np
import reliability.Fitters
import relife.lifetime_models as relife
import scipy.integrate
import scipy.stats
import surpyval
from repyability import NonRepairableRBD, StandbyModel

import relkit as rk

from . import references

SEVEN = [(0.7 + 0.3 * i, 1000.0 * (i + 2)) for i in range(7)]  # (shape, scale)


@dataclass
class Case:
    name: str
    reference: Any
    ours: Callable[[], Any]
    peers: dict[str, Callable[[], Any]]
    summary: Callable[[Any], Any] = np.asarray  # of a result, untimed, to set beside the reference


def quad(curve: Callable[[float], float]) -> float:
    return scipy.integrate.quad(curve, 0, math.inf)[0]


def vote(name: str, k: int, parts: list[tuple[float, float]]) -> Case:
    def ours() -> float:
        laws = {
            (a, b): rk.Exponential(mttf=b) if a == 1 else rk.Weibull(shape=a, scale=b) for a, b in set(parts)
        }
        return rk.k_of_n(k, *(laws[part] for part in parts)).mttf()

    def diagram() -> float:
        exponential, weibull = surpyval.Exponential.from_params, surpyval.Weibull.from_params
        laws = {(a, b): exponential([1 / b]) if a == 1 else weibull([b, a]) for a, b in set(parts)}
        units = {i: laws[part] for i, part in enumerate(parts)}
        edges = [edge for i in units for edge in (("in", i), (i, "out"))]
        return NonRepairableRBD(edges, units, k={"out": k}).mean()

    def by_hand() -> float:
        return quad(lambda t: references.at_least(k, [math.exp(-((t / b) ** a)) for a, b in parts]))

    peers = {"repyability": diagram, "scipy, R by hand": by_hand}
    return Case(f"MTTF, {name}", references.weibull_vote(k, parts), ours, peers)


def bridge() -> Case:
    paths, rates = ["AD", "BE", "ACE", "BCD"], {name: 0.001 * (i + 1) for i, name in enumerate("ABCDE")}

    def ours() -> float:
        return rk.from_paths(paths, {name: rk.Exponential(rate=rate) for name, rate in rates.items()}).mttf()

    def diagram() -> float:
        units = {name: surpyval.Exponential.from_params([rate]) for name, rate in rates.items()}
        edges = [(a, b) for a, b in ("sA", "sB", "AC", "BC", "AD", "BE", "CD", "CE", "Dt", "Et")]
        return NonRepairableRBD(edges, units).mean()

    return Case("MTTF, bridge", references.network(paths, rates), ours, {"repyability": diagram})


def spares() -> Case:
    t = np.linspace(250, 5000, 20)
    return Case(
        "R at 20 times, 3 cold Weibull spares",
        [references.three_rayleigh_lives(x / 1000) for x in t],
        lambda: rk.standby(*[rk.Weibull(shape=2, scale=1000)] * 3).reliability(t),
        {"repyability": lambda: StandbyModel([surpyval.Weibull.from_params([1000, 2])] * 3).sf(t)},
    )


def daily(
    name: str, reference: float, ours: Callable[[], rk.Lifetime], cumulative: Callable[..., Any]
) -> Case:
    """The peers are handed the cumulative hazard, integrated by hand; relkit is given the rate."""
    family = surpyval.CustomDistribution(
        name, lambda x, c: c * cumulative(x), ["c"], ((0, None),), (0, np.inf)
    )

    def diagram() -> float:
        return NonRepairableRBD([("in", 1), (1, "out")], {1: family.from_params([1.0])}).mean()

    peers = {"repyability": diagram, "scipy, R by hand": lambda: quad(lambda t: math.exp(-cumulative(t)))}
    return Case(f"MTTF, daily {name}", reference, lambda: ours().mttf(), peers)


def cycles() -> Iterator[Case]:
    mp, omega = references.mp, 2 * math.pi / 24
    yield daily(
        "sinusoid",
        references.cycle(lambda t: 1e-5 * t + 8e-6 * mp.sinpi(t / 12) * 12 / mp.pi, [0, 12, 24]),
        lambda: rk.Periodic.sinusoid(mean=1e-5, amplitude=8e-6, period=24),
        lambda t: 1e-5 * t + 8e-6 * anp.sin(omega * t) / omega,
    )
    yield daily(
        "two-level rate",
        references.shifts(2.8e-5, 1e-6),
        lambda: rk.Periodic.steps(rates=[2.8e-5, 1e-6], durations=[8, 16]),
        lambda t: 1e-6 * t + 2.7e-5 * (8 * anp.floor(t / 24) + anp.minimum(t % 24, 8)),
    )


def seven_in_series() -> rk.Lifetime:
    return rk.series(*(rk.Weibull(shape=a, scale=b) for a, b in SEVEN))


def draws(n: int = 10**6) -> Case:
    def with_relife() -> np.ndarray:
        rng = np.random.default_rng(1)
        return np.min([relife.Weibull(a, 1 / b).rvs(n, seed=rng) for a, b in SEVEN], axis=0)

    def with_scipy() -> np.ndarray:
        rng = np.random.default_rng(1)
        return np.min([scipy.stats.weibull_min(a, scale=b).rvs(n, rng) for a, b in SEVEN], axis=0)

    return Case(
        "10⁶ lives, 7 Weibull in series",
        references.weibull_vote(7, SEVEN),
        lambda: seven_in_series().sample(n, rng=1),
        {"relife": with_relife, "scipy": with_scipy},
        np.mean,
    )


def fit(n: int) -> Case:
    """Each returns the shape, after it has put 90% intervals on the shape and the scale."""
    lives = 1000 * np.random.default_rng(1).weibull(1.7, n)
    times, failed = np.minimum(lives, 1000), lives < 1000

    def ours() -> float:
        found = rk.fit_weibull(rk.LifeData(times, failed))
        found.interval("shape"), found.interval("scale")
        return found.model.shape  # type: ignore[attr-defined]

    def with_relife() -> float:
        found = relife.Weibull().fit(times, event=failed).fitting_results
        spread = 1.645 * np.sqrt(np.diag(found.covariance_matrix))
        found.optimal_params - spread, found.optimal_params + spread
        return found.optimal_params[0]

    def with_surpyval() -> float:
        found = surpyval.Weibull.fit(times, c=(~failed).astype(int))
        found.param_cb("alpha", alpha_ci=0.1), found.param_cb("beta", alpha_ci=0.1)
        return found.params[1]

    def with_reliability() -> float:
        with contextlib.redirect_stdout(io.StringIO()):
            return reliability.Fitters.Fit_Weibull_2P(
                times[failed], times[~failed], show_probability_plot=False, print_results=False, CI=0.9
            ).beta

    peers = {"relife": with_relife, "surpyval": with_surpyval, "reliability": with_reliability}
    return Case(f"Weibull fit, n = {n:,}", references.weibull_shape(times, failed), ours, peers)


def cases() -> Iterator[Case]:
    yield vote("2 of 3 Weibull", 2, [(1.5, 1000)] * 3)
    yield vote("10 in parallel", 1, [(1, 1e6)] * 10)
    yield bridge()
    yield vote("50 of 100 unlike", 50, [(1, 1e5 / i) for i in range(1, 101)])
    yield spares()
    yield from cycles()
    yield draws()
    yield fit(100)
    yield fit(100_000)

import math

import numpy as np
import pytest
import scipy.stats

import relkit as rk

NODES, WEIGHTS = np.polynomial.legendre.leggauss(12)
DAY = rk.Periodic.steps([5e-3, 1e-4], [8, 16])
WEEK = rk.Periodic.steps([2e-3, 0], [120, 48])
WAVE = rk.Periodic.sinusoid(mean=2e-3, amplitude=2e-3, period=24, phase=1)
SPEED = rk.Periodic.steps([5, 0.5], [8, 16])


def close(expected, rel=1e-12):
    return pytest.approx(expected, rel=rel, abs=0)


def brute_force(f, end, kinks=()):
    """Integrate hour by hour through every cycle, with ever shorter panels towards 0."""
    edges = np.unique(np.concatenate([np.arange(end), 2.0 ** -np.arange(200), kinks, [end]]))
    edges = edges[edges <= end]
    half = np.diff(edges)[:, None] / 2
    return math.fsum((half * f(edges[:-1, None] + half * (1 + NODES))) @ WEIGHTS)


SYSTEMS = {
    "staggered": lambda: rk.k_of_n(2, DAY, DAY.after(8), DAY.after(13)),
    "day and week": lambda: rk.series(rk.parallel(DAY, WEEK), WAVE),
    "two and three days": lambda: rk.series(*(rk.Periodic.steps([8e-3, 0], [9, d]) for d in (39, 63))),
    "infant mortality": lambda: rk.series(DAY, rk.Weibull(shape=0.5, scale=3000)),
    "narrow peak": lambda: rk.series(WAVE, scipy.stats.norm(1000, 4)),
    "named kinks": lambda: rk.series(DAY, scipy.stats.uniform(700, 801)),
    "unnamed kink": lambda: rk.series(DAY, rk.Hazard(lambda t: np.where(t < 1203, 1e-4, 1e-2))),
    "mixture": lambda: rk.mixture([DAY, rk.Lognormal(median=300, sigma=0.3), WAVE], [0.2, 0.3, 0.5]),
    "after": lambda: rk.parallel(DAY, rk.stressed(rk.Weibull(shape=2, scale=900), SPEED)).after(205),
    "unrelated": lambda: rk.series(DAY, rk.Periodic.sinusoid(mean=1e-3, amplitude=1e-3, period=10 * math.pi)),
}


@pytest.mark.parametrize("name", SYSTEMS)
def test_against_summing_every_cycle(name):
    life = SYSTEMS[name]()
    for k in (0.5, 1, 2):
        expected = brute_force(lambda t, k=k: k * t ** (k - 1) * life.reliability(t), 22_000)
        assert life.moment(k) == close(expected)
    times = [0, 0.5, 24, 100.25, 1499]
    assert life.restricted_mean(times) == close([brute_force(life.reliability, t) for t in times])
    low, high = rk.simulate(life, 10_000, rng=1).interval(0.9999)
    assert low < life.mttf() < high
    assert life.unreliability(life.quantile(0.3)) == close(0.3)


def test_published_two_of_three():
    unit = rk.Periodic.steps([5e-5, 1e-6], [8, 16])
    assert rk.k_of_n(2, unit, unit, unit).mttf() == close(48_069.3846153605)


@pytest.mark.parametrize("cycles", [1e-3, 1, 1e3, 1e9, 1e15, 1e20])
@pytest.mark.parametrize("k", [1, 2])
def test_two_of_three_against_single_units(cycles, k):
    def unit(factor):
        return rk.Periodic.sinusoid(mean=factor / 24 / cycles, amplitude=factor / 30 / cycles, period=24)

    expected = 3 * unit(2).moment(k) - 2 * unit(3).moment(k)  # R = 3r² − 2r³
    assert rk.k_of_n(2, *[unit(1)] * 3).moment(k) == close(expected)


def test_work_does_not_grow_with_the_cycles(monkeypatch):
    def evaluations(cycles):
        system, sizes = rk.k_of_n(2, *[rk.Periodic.steps([0.1 / cycles, 0.01 / cycles], [8, 16])] * 3), []
        reliability = type(system)._reliability
        with monkeypatch.context() as patch:
            patch.setattr(
                type(system), "_reliability", lambda s, t, p: sizes.append(t.size) or reliability(s, t, p)
            )
            system.mttf()
        return sum(sizes)

    assert evaluations(1e9) < 2 * evaluations(1e3)


def test_hourly_steps_in_a_system():
    rates = np.random.default_rng(1).lognormal(-12, 1, 8760)
    unit, double, triple = (rk.Periodic.steps(n * rates, 1) for n in (1, 2, 3))
    assert rk.k_of_n(2, unit, unit, unit).mttf() == close(3 * double.mttf() - 2 * triple.mttf())
    daily = np.tile(np.repeat([5e-5, 1e-6], [8, 16]), 365)
    system = rk.series(unit, rk.Periodic.steps([5e-5, 1e-6], [8, 16]))
    assert system.mttf() == close(rk.Periodic.steps(rates + daily, 1).mttf())


def test_periods_that_are_multiples_only_in_decimals():
    fast, slow = rk.Periodic.steps([2e-9, 0], 0.05), rk.Periodic.steps([3e-9, 0, 0], 0.1)
    both = rk.Periodic.steps(1e-9 * np.array([5, 3, 2, 0, 2, 0]), 0.05)
    assert rk.series(fast, slow).mttf() == close(both.mttf())


def test_unrelated_periods_over_a_long_life():
    system = rk.series(*(rk.Periodic.steps([1e-9, 0], d) for d in (1, math.sqrt(2))))
    with pytest.raises(rk.AccuracyError, match="simulate"):
        system.mttf()
    assert system.restricted_mean(1) == close(-math.expm1(-2e-9) / 2e-9)


def test_heavy_tails():
    steady = rk.Periodic.steps([1, 1], [8, 16])
    assert rk.parallel(DAY, scipy.stats.lomax(0.8)).mttf() == math.inf
    assert rk.parallel(DAY, rk.Exponential(rate=0)).mttf() == math.inf
    life = rk.stressed(scipy.stats.lomax(1.5), steady)
    assert (life.mttf(), life.variance()) == (close(2), math.inf)
    assert rk.stressed(scipy.stats.lomax(1.05), steady).mttf() == close(20, 1e-10)
    assert rk.stressed(scipy.stats.lomax(0.5), steady).restricted_mean([99, 1e40]) == close([18, 2e20])


@pytest.mark.parametrize("deviation", [0.5, 5, 100])
def test_variance_of_a_narrow_peak(deviation):
    life = rk.stressed(scipy.stats.norm(5000, deviation), SPEED)
    mean, fine = life.mttf(), np.arange(2400, 2600, 1 / 16)
    assert mean == close(brute_force(life.reliability, 4000, fine))
    expected = brute_force(lambda t: (t - mean) ** 2 * life.density(t), 4000, fine)
    assert life.variance() == close(expected, 1e-10)

import math
from fractions import Fraction

import mpmath
import numpy as np
import pytest
import scipy.stats
import sympy
from numpy.testing import assert_allclose

import relkit as rk

PAIR = rk.repairable(k=1, n=2, rate=1e-3, repair_rate=0.1)


def exact_mttf(k, n, rate, repair_rate, crews):
    """Add up the mean times from each number of failed units to the next, in fractions."""
    total = step = Fraction(0)
    for down in range(n - k + 1):
        step = (1 + min(down, crews) * Fraction(repair_rate) * step) / ((n - down) * Fraction(rate))
        total += step
    return float(total)


def exact_states(k, n, rate, repair_rate, crews, t, stop):
    """Return the chances of up and of down, from a matrix exponential with 80 digits."""
    with mpmath.workdps(80):
        q = mpmath.zeros(n + 1)
        for down in range(n - k + 1 if stop else n + 1):
            for to, flow in ((down + 1, (n - down) * rate), (down - 1, min(down, crews) * repair_rate)):
                if flow:
                    q[down, to] = flow
                    q[down, down] -= flow
        row = list(mpmath.expm(q * t)[0, :])
        return float(sum(row[: n - k + 1])), float(sum(row[n - k + 1 :]))


def test_pair_and_disk_array():
    assert_allclose([PAIR.mttf(), PAIR.mean_up_time()], [51_500, 51_000], rtol=1e-12)
    for repair_rate, mean in ((0, 135_000), (1 / 24, 187_635_000)):
        assert_allclose(
            rk.repairable(k=4, n=5, rate=1 / 300_000, repair_rate=repair_rate).mttf(), mean, rtol=1e-12
        )


@pytest.mark.parametrize("ratio", [0.01, 1, 1e3, 1e9, 1e15])
@pytest.mark.parametrize(("k", "n", "crews"), [(1, 1, 1), (1, 2, 1), (2, 5, 2), (3, 16, 20)])
def test_mean_however_fast_the_repair(k, n, crews, ratio):
    system = rk.repairable(k=k, n=n, rate=1e-6, repair_rate=1e-6 * ratio, crews=crews)
    assert_allclose(system.mttf(), exact_mttf(k, n, 1e-6, 1e-6 * ratio, crews), rtol=1e-11)


@pytest.mark.parametrize("t", [1e-12, 3e-9, 1.0, 1e17, 1e19])
def test_both_tails_when_repair_is_a_billion_times_faster(t):
    system = rk.repairable(k=2, n=4, rate=1, repair_rate=1e9, crews=2)
    life, service = (exact_states(2, 4, 1, 10**9, 2, t, stop) for stop in (True, False))
    assert_allclose([system.reliability(t), system.unreliability(t)], life, rtol=1e-11)
    assert_allclose([system.availability(t), system.unavailability(t)], service, rtol=1e-11)


def test_one_unit_follows_the_two_state_equation():
    unit, t = rk.repairable(k=1, n=1, rate=0.01, repair_rate=0.4), np.array([[0, 1e-9], [3, math.inf]])
    assert_allclose(unit.unavailability(t), -np.expm1(-0.41 * t) / 41, rtol=1e-13)
    assert_allclose([unit.availability(), unit.mean_up_time()], [40 / 41, 100], rtol=1e-14)


def test_with_a_crew_each_the_units_are_independent():
    system = rk.repairable(k=30, n=40, rate=1e-9, repair_rate=1, crews=40)
    assert_allclose(system.unavailability(), scipy.stats.binom.sf(10, 40, 1e-9 / (1 + 1e-9)), rtol=1e-11)
    assert_allclose(system.unavailability(1e6), system.unavailability(), rtol=1e-11)


def test_without_repair_it_is_k_of_n_far_into_the_tail():
    system, voter = (
        rk.repairable(k=2, n=6, rate=0.5, repair_rate=0),
        rk.k_of_n(2, *[rk.Exponential(rate=0.5)] * 6),
    )
    t = np.array([0, 1e-20, 1, 500, 1e4, 1e30])
    assert_allclose(system.cumulative_hazard(t), voter.cumulative_hazard(t), rtol=1e-11)
    assert_allclose(system.hazard(t), voter.hazard(t), rtol=1e-11)
    assert system.availability() == 0


def test_far_hazard_is_the_slowest_mode():
    total, product = 3e-3 + 0.1, 2e-6
    assert_allclose(
        PAIR.hazard([1e4, 1e9, math.inf]),
        2 * product / (total + math.sqrt(total**2 - 4 * product)),
        rtol=1e-11,
    )


@pytest.mark.parametrize("repair_rate", [0, 2, 1e9])
def test_samples_follow_the_reliability(repair_rate):
    system = rk.repairable(k=2, n=5, rate=1, repair_rate=repair_rate, crews=2)
    assert scipy.stats.kstest(system.sample(20_000, rng=1), system.unreliability).pvalue > 1e-3


def test_it_nests_and_has_every_method():
    assert_allclose(PAIR.unreliability(PAIR.quantile([1e-12, 0.5])), [1e-12, 0.5], rtol=1e-11)
    # E[min(X, Y)] for an exponential Y of rate s is the Laplace transform of R at s.
    s = 1e-5
    transform = (s + 0.103) / (s * s + 0.103 * s + 2e-6)
    assert_allclose(rk.series(PAIR, rk.Exponential(rate=s)).mttf(), transform, rtol=1e-11)
    assert_allclose(PAIR.after(1e9).mttf(), 1 / PAIR.hazard(1e9), rtol=1e-10)
    assert_allclose(PAIR.variance(), 51_500**2 - 1 / 1e-6, rtol=1e-10)


def test_units_that_never_fail():
    system = rk.repairable(k=1, n=2, rate=0, repair_rate=1)
    assert system.mttf() == system.mean_up_time() == system.sample(1)[0] == math.inf
    assert system.availability() == system.availability(5) == system.reliability(math.inf) == 1


def test_a_mean_beyond_a_float_is_an_error():
    with pytest.raises(rk.AccuracyError, match="range"):
        rk.repairable(k=1, n=50, rate=1e-9, repair_rate=1).mttf()


def test_symbols_are_kept():
    lam = sympy.Symbol("lambda", positive=True)
    system = rk.repairable(k=1, n=2, rate=lam, repair_rate=sympy.Rational(1, 3))
    assert repr(system) == "repairable(k=1, n=2, rate=lambda, repair_rate=1/3, crews=1)"
    with pytest.raises(TypeError, match="symbolic"):
        system.availability()


@pytest.mark.parametrize(
    "change",
    [{"k": 3}, {"k": 0}, {"n": 2.5}, {"n": 1000}, {"rate": -1}, {"repair_rate": math.inf}, {"crews": 0}],
)
def test_bad_input(change):
    with pytest.raises(ValueError, match=f"^{next(iter(change))} must"):
        rk.repairable(**{"k": 1, "n": 2, "rate": 1, "repair_rate": 1} | change)


def test_bad_questions():
    with pytest.raises(ValueError, match="t must"):
        PAIR.availability(-1)
    with pytest.raises(ValueError, match="steady state"):
        rk.repairable(k=999, n=1000, rate=1, repair_rate=1).availability(1)
    with pytest.raises(ValueError, match="use mttf"):
        rk.repairable(k=1, n=2, rate=1, repair_rate=0).mean_up_time()

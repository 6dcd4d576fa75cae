"""What every lifetime promises, tried on each kind."""

import math
import subprocess
import sys

import numpy as np
import pytest
import scipy.stats
import sympy as sp

import relkit as rk

unit, worn = rk.Exponential(rate=1e-3), rk.Weibull(shape=2, scale=1000)
KINDS = [
    unit,
    rk.Exponential(mttf=50),
    rk.Weibull(shape=0.5, scale=10),
    rk.Lognormal(median=1000, sigma=0.5),
    rk.from_scipy(scipy.stats.gamma(3, scale=100)),
    rk.series(unit, worn),
    rk.parallel(*[unit] * 5),
    rk.k_of_n(2, unit, worn, rk.parallel(worn, worn)),
    rk.mixture([unit, worn], weights=[0.3, 0.7]),
    rk.parallel(unit, worn).after(700),
]


def close(value, rel=1e-11):
    return pytest.approx(value, rel=rel, abs=0)


@pytest.mark.parametrize("life", KINDS, ids=lambda life: repr(life)[:30])
class TestEveryKind:
    def test_quantile_undoes_unreliability_in_both_tails(self, life):
        p = np.array([1e-20, 1e-6, 0.1, 0.5, 0.999])
        assert life.unreliability(life.quantile(p)) == close(p, 1e-10)
        assert life.quantile([0, 1]).tolist() == [0, math.inf]

    def test_hazard_and_density_are_the_slopes_they_should_be(self, life):
        t = life.quantile([0.01, 0.5, 0.99])
        for slope, curve in ((life.density, life.unreliability), (life.hazard, life.cumulative_hazard)):
            assert slope(t) == close((curve(t * 1.00001) - curve(t * 0.99999)) / (2e-5 * t), 1e-7)

    def test_samples_follow_the_curve(self, life):
        assert scipy.stats.kstest(life.sample(5000, rng=1), life.unreliability).pvalue > 1e-3

    def test_shapes_and_ends(self, life):
        assert type(life.reliability(1)) is float
        assert life.hazard(np.ones((2, 3))).shape == (2, 3)
        assert life.density([]).shape == life.sample(0).shape == (0,)
        assert life.reliability([0, math.inf]).tolist() == [1, 0]
        assert 0 < life.hazard(1e8) < math.inf

    def test_repr_is_the_call_that_makes_it(self, life):
        assert eval(repr(life), {**vars(rk), "scipy": scipy}).mttf() == close(life.mttf())

    def test_it_cannot_be_changed(self, life):
        with pytest.raises(AttributeError):
            life.rate = 1


def test_a_tiny_unreliability_is_not_lost():
    part = rk.Exponential(rate=-math.log1p(-1e-6))
    assert rk.parallel(*[part] * 4).unreliability(1) == close(1e-24)


def test_the_far_tail_of_a_system():
    pair = rk.parallel(unit, unit)
    assert (pair.hazard(1e7), pair.cumulative_hazard(1e7)) == close((1e-3, 1e4 - math.log(2)))


def test_the_far_tail_of_a_scipy_distribution():
    t = 1000
    assert rk.from_scipy(scipy.stats.gamma(3)).hazard(t) == close(t * t / 2 / (1 + t + t * t / 2), 1e-9)


def test_two_infinite_rates_in_parallel_start_at_a_finite_one():
    assert rk.parallel(*[rk.Weibull(shape=0.5, scale=4)] * 2).hazard(0) == close(0.25)


def test_mean_residual_life():
    assert rk.Weibull(shape=2, scale=1e6).after(0).mttf() == close(886_226.925, 1e-9)
    for age in (0.5, 30, 1e5):  # at the last, R is exp(−1e10)
        exact = math.sqrt(math.pi) / 2 * scipy.special.erfcx(age)
        assert rk.Weibull(shape=2, scale=1).after(age).mttf() == close(exact)


def test_systems_nest_to_any_depth():
    life = unit
    for _ in range(3000):
        life = rk.series(life, unit)
    assert life.reliability(1) == close(math.exp(-3.001))
    assert repr(life).count("series") == 3000
    assert life.sample(400, rng=1).mean() == close(1000 / 3001, 0.2)


def test_fifty_of_a_hundred():
    assert rk.k_of_n(50, *[rk.Exponential(rate=i * 1e-5) for i in range(1, 101)]).mttf() == close(
        1611.99330620362
    )


def test_a_part_that_never_fails():
    wire = rk.Exponential(rate=0)
    assert rk.parallel(wire, unit).mttf() == rk.simulate(wire, n=10).value == math.inf
    assert rk.series(wire, unit).mttf() == close(1000)


@pytest.mark.parametrize(
    "call, error, words",
    [
        (lambda: rk.Exponential(rate=-1), ValueError, "rate.*-1"),
        (lambda: rk.Exponential(rate=math.nan), ValueError, "rate.*nan"),
        (lambda: rk.Exponential(rate=math.inf), ValueError, "rate.*inf"),
        (lambda: rk.Exponential(rate="1"), TypeError, "rate"),
        (lambda: rk.Exponential(rate=[1, 2]), TypeError, "rate"),
        (lambda: rk.Exponential(rate=1, mttf=1), TypeError, "one of rate and mttf"),
        (lambda: rk.Exponential(1), TypeError, "positional"),
        (lambda: rk.Weibull(shape=0, scale=1), ValueError, "shape"),
        (lambda: rk.Exponential(rate=sp.Symbol("x")).mttf(), TypeError, "relkit.symbolic"),
        (lambda: rk.series(), ValueError, "at least one part"),
        (lambda: rk.series([unit, unit]), TypeError, "unpack"),
        (lambda: rk.parallel(0.1), TypeError, "Exponential"),
        (lambda: rk.k_of_n(3, unit, unit), ValueError, "k must be at most"),
        (lambda: rk.k_of_n(1.5, unit, unit), ValueError, "whole"),
        (lambda: rk.mixture([unit, worn], weights=[0.5, 0.6]), ValueError, "add up to 1"),
        (lambda: rk.from_scipy(scipy.stats.norm()), ValueError, "negative life"),
        (lambda: rk.from_scipy(scipy.stats.gamma(-1)), ValueError, "valid value"),
        (lambda: rk.from_scipy(scipy.stats.poisson(3)), TypeError, "continuous"),
        (lambda: rk.from_scipy(scipy.stats.uniform()).after(2), ValueError, "none survives"),
        (lambda: unit.reliability([1, -2]), ValueError, "t must.*-2"),
        (lambda: unit.quantile(1.5), ValueError, "p must.*1.5"),
        (lambda: unit.sample(10**12), ValueError, "simulate"),
        (lambda: unit.sample(3, rng=-1), ValueError, "rng"),
    ],
)
def test_bad_input_is_named(call, error, words):
    with pytest.raises(error, match=words):
        call()


def test_importing_relkit_loads_nothing_heavy():
    heavy = {"sympy", "matplotlib", "ipywidgets", "pandas", "scipy"}
    code = f"import relkit, sys; print(*{heavy} & set(sys.modules))"
    assert subprocess.check_output([sys.executable, "-c", code]).strip() == b""

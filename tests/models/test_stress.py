import math

import numpy as np
import pytest
import scipy.stats

import relkit as rk
from relkit.data import datasets

SPEED = rk.Periodic.steps(rates=[5, 0.5], durations=[8, 16])


def close(expected, rel=1e-12):
    return pytest.approx(expected, rel=rel, abs=0)


@pytest.mark.parametrize(
    ("shape", "scale", "mttf"), [(2, 1e4, 4425.13462406), (3, 200, 83.2966480735), (0.5, 1000, 994.457879857)]
)
def test_weibull_on_a_shift(shape, scale, mttf):
    life = rk.stressed(rk.Weibull(shape=shape, scale=scale), SPEED)
    assert life.mttf() == close(mttf, 2e-12)  # the values have 12 digits
    low, high = rk.simulate(life, rng=1).interval(0.999)
    assert low < mttf < high


@pytest.mark.parametrize("scale", [1e6, 1e9, 1e12, 1e15])
def test_long_life_meets_the_first_order_formula(scale):
    life = rk.stressed(rk.Weibull(shape=2, scale=scale), SPEED)
    assert life.mttf() == close((scale * math.gamma(1.5) - 12) / 2)


def test_stressed_constant_rate_is_a_periodic_rate():
    life, same = rk.stressed(rk.Exponential(rate=1e-3), SPEED), rk.Periodic.steps([5e-3, 5e-4], [8, 16])
    t = [0, 3, 9, 1000.5]
    for method in ("reliability", "unreliability", "hazard", "density", "restricted_mean"):
        assert getattr(life, method)(t) == close(getattr(same, method)(t))
    assert life.quantile([0.1, 0.9]) == close(same.quantile([0.1, 0.9]))
    assert (life.variance(), life.after(107).mttf()) == close((same.variance(), same.after(11).mttf()))


def test_after_keeps_the_age_and_the_phase():
    part = rk.Weibull(shape=3, scale=900)
    later = rk.stressed(part.after(4 * 48 + 40), rk.Periodic.steps([0.5, 5], [16, 8]))
    assert rk.stressed(part, SPEED).after(4 * 24 + 8).mttf() == close(later.mttf())


def test_unit_that_rests():
    life = rk.stressed(scipy.stats.uniform(0, 800), rk.Periodic.steps([0, 1], [16, 8]))
    assert life.mttf() == close(400 + 16 * 50.5)  # a rest before each of 1 to 100 shifts
    assert life.quantile([0, 0.01, 1]) == close([0, 24, 2400])
    assert rk.stressed(rk.Weibull(shape=0.5, scale=1), rk.Periodic.steps([0, 1], 1)).hazard(0.5) == 0


def test_stressed_system_is_the_system_of_stressed_parts():
    a, b = rk.Weibull(shape=2, scale=900), rk.Hazard(lambda t: 1e-3 + 1e-6 * t)
    parts = rk.parallel(rk.stressed(a, SPEED), rk.stressed(b, SPEED))
    assert rk.stressed(rk.parallel(a, b), SPEED).mttf() == close(parts.mttf())


def test_arrhenius():
    assert rk.arrhenius(ea_ev=0.5, use_celsius=25, stress_celsius=125) == close(132.6646, 1e-6)
    factors = rk.arrhenius(ea_ev=0.7, use_celsius=25, stress_celsius=[25, 85])
    assert factors == close([1, math.exp(0.7 / 8.617333262e-5 * (1 / 298.15 - 1 / 358.15))], 1e-9)


def test_a_year_at_jfk():
    weather = datasets.load("jfk_2013_hourly_temperature")
    celsius = np.interp(np.arange(8760), weather.hour_of_year, weather.celsius)

    def rate(celsius):
        return rk.arrhenius(ea_ev=0.7, use_celsius=25, stress_celsius=celsius) / 50_000

    life = rk.Periodic.steps(rate(celsius), 1)
    assert life.mean_rate / rate(celsius.mean()) == close(1.4558, 4e-5)
    assert (life.mttf(), life.after(4344).mttf()) == close((114_324.597, 112_905.793), 5e-9)


def test_bad_input():
    with pytest.raises(TypeError, match="acceleration must be a Periodic"):
        rk.stressed(rk.Exponential(rate=1), 2)
    with pytest.raises(ValueError, match="no cycle of its own"):
        rk.stressed(SPEED, SPEED)
    with pytest.raises(ValueError, match=r"stress_celsius.*absolute zero"):
        rk.arrhenius(ea_ev=0.7, use_celsius=25, stress_celsius=np.array([20, -273.15]))
    with pytest.raises(ValueError, match="electronvolts"):
        rk.arrhenius(ea_ev=70_000, use_celsius=25, stress_celsius=85)

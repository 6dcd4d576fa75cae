import tracemalloc

import numpy as np
import pytest

import relkit as rk
from relkit.models import simulation
from relkit.numerics import montecarlo

unit = rk.Exponential(mttf=100)
system = rk.series(rk.Weibull(shape=2, scale=300), rk.parallel(unit, unit))


def test_a_seed_gives_one_answer_on_any_number_of_cores(monkeypatch):
    answers = set()
    for workers in (1, 3):
        monkeypatch.setattr(montecarlo, "WORKERS", workers)
        answers.add(rk.simulate(system, n=200_000, rng=7))
    assert len(answers) == 1
    assert rk.simulate(system, n=200_000, rng=8) not in answers


def test_the_estimate_is_the_mean_of_the_sample():
    lives, estimate = system.sample(100_001, rng=3), rk.simulate(system, n=100_001, rng=3)
    assert (estimate.value, estimate.stderr) == pytest.approx(
        (lives.mean(), lives.std(ddof=1) / 100_001**0.5)
    )


def test_intervals_cover_as_they_claim():
    rng, mean = np.random.default_rng(1), system.mttf()
    intervals = [rk.simulate(system, n=500, rng=rng).interval(0.9) for _ in range(1000)]
    assert np.mean([low < mean < high for low, high in intervals]) == pytest.approx(0.9, abs=0.03)


def test_rel_error_runs_about_as_long_as_it_must():
    estimate = rk.simulate(unit, rel_error=0.01, rng=1)
    assert estimate.interval(0.95)[1] <= 1.01 * estimate.value
    assert estimate.n == pytest.approx(196**2, rel=0.2)


def test_the_ceiling_is_reported():
    with pytest.warns(RuntimeWarning, match="ceiling of max_n=20,000"):
        assert rk.simulate(unit, rel_error=1e-4, max_n=20_000, rng=1).n == 20_000


def test_memory_does_not_grow_with_the_runs():
    rk.simulate(unit, n=10)
    tracemalloc.start()
    rk.simulate(unit, n=10**7, rng=1)
    peak = tracemalloc.get_traced_memory()[1]
    tracemalloc.stop()
    assert peak < 8e6  # a tenth of what the lives would take


def test_a_long_run_shows_progress_and_a_short_one_does_not(monkeypatch, capsys):
    rk.simulate(unit, n=1000)
    assert capsys.readouterr().err == ""
    monkeypatch.setattr(simulation, "PROGRESS_DELAY", 0)
    rk.simulate(unit, n=100_000)
    assert "runs" in capsys.readouterr().err


def test_an_interrupt_stops_an_endless_run(monkeypatch):
    def interrupt(self, chunk):
        raise KeyboardInterrupt

    monkeypatch.setattr(montecarlo.RunningMean, "add", interrupt)
    with pytest.raises(KeyboardInterrupt):
        rk.simulate(unit, n=10**15)


@pytest.mark.parametrize("options", [{"n": 1}, {"n": 2.5}, {"rel_error": 0}, {"n": 10, "rel_error": 0.1}])
def test_bad_options_are_named(options):
    with pytest.raises((ValueError, TypeError), match=list(options)[-1]):
        rk.simulate(unit, **options)

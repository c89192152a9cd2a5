import math
import random

import numpy as np
import pytest
from pytest import approx
from scipy import stats

from sir_teach import SIR, Flow, LimitError, Model, Scenario, Schedule, SolverWarning, sample, solve, sweep, theory
from sir_teach.engine import limits, progress

DECAY = Model("decay", [Flow("X", None, "k * X")])
SEASONAL = Model("seasonal", [Flow(None, "X", "20 * (1 + sin(t))", name="arrival")])


def in_batches(scenario, runs, batch):
    """Small and large batches take different paths through the sampler."""
    return [sample(scenario, batch, seed) for seed in range(runs // batch)]


@pytest.mark.parametrize(("runs", "batch"), [(20_000, 20_000), (2000, 20)])
def test_final_sizes_follow_the_exact_distribution(town, runs, batch):
    sizes = np.concatenate([200 - each["S"][:, -1] for each in in_batches(town.replace(days=300), runs, batch)])
    edges = [1, 2, 3, 5, 21, 175, 180, 185, 190, 195, 201]
    expected = np.add.reduceat(theory.final_size_distribution(3, 200), edges[:-1])
    assert stats.chisquare(np.histogram(sizes, edges)[0], runs * expected).pvalue > 1e-3


@pytest.mark.parametrize("batch", [2000, 20])
def test_gillespie_is_exact_across_brief_switches(batch):
    scenario = Scenario(DECAY, {"k": Schedule({0: 0, 1.5: 700, 1.501: 0, 3: 0.2})}, {"X": 8}, 5)
    left = np.concatenate([runs["X"] for runs in in_batches(scenario, 2000, batch)])
    assert (left[:, 1] == 8).all()
    for day, survival in [(2, math.exp(-0.7)), (3, math.exp(-0.7)), (5, math.exp(-1.1))]:
        assert stats.binomtest(int(left[:, day].sum()), 8 * 2000, survival).pvalue > 1e-3


def test_waits_are_exponential():
    steady = Scenario(Model("arrivals", [Flow(None, "X", 4)]), {}, {"X": 1}, 500)
    waits = np.diff([event.t for event in sample(steady, seed=1).events()])
    assert stats.kstest(waits, stats.expon(scale=0.25).cdf).pvalue > 1e-3


@pytest.mark.parametrize("seed", [1, None])
def test_the_events_of_a_run_are_the_run(town, seed):
    runs = sample(town.replace(I=10), seed=seed)
    events = list(runs.events())
    infections = [event.t for event in events if event.flow == "infection"]
    assert np.histogram(infections, runs.t)[0].tolist() == runs.incidence("infection")[0].tolist()
    assert events[-1].state == {name: runs[name][0, -1] for name in "SIR"}


@pytest.mark.parametrize(("method", "runs"), [("gillespie", 3), ("gillespie", 50), ("tau_leap", 5)])
def test_a_seed_repeats_and_no_global_state_is_touched(town, method, runs):
    before = random.getstate(), np.random.get_state()[1].tolist()  # noqa: NPY002
    first, again, other = (sample(town, runs, seed, method)["I"] for seed in (7, 7, 8))
    assert first.shape == (runs, 161)
    assert (first == again).all()
    assert (first != other).any()
    assert (random.getstate(), np.random.get_state()[1].tolist()) == before  # noqa: NPY002


@pytest.mark.parametrize(("method", "runs"), [("gillespie", 2), ("gillespie", 50), ("tau_leap", 50)])
def test_a_flow_stops_when_its_source_is_empty_even_if_everyone_is_gone(method, runs):
    model = Model("doses", [Flow("S", "V", "5"), Flow("V", None, "V * V / N")])
    result = sample(Scenario(model, {}, {"S": 7}, 60), runs, 1, method)
    assert result["S"].min() == result["N"][:, -1].max() == 0


def test_tau_leaping_follows_the_ode_in_a_large_population(town):
    world = town.replace(S=8e9, I=1e6)
    assert sample(world, 3, 1, "tau_leap")["I"].mean(axis=0) == approx(solve(world)["I"], abs=1e-3 * 8e9)


def test_tau_leaping_keeps_the_chance_of_dying_out(town):
    sizes = 200 - sample(town.replace(days=60), 4000, 1, "tau_leap")["S"][:, -1]
    assert np.mean(sizes <= 20) == approx(0.337, abs=0.025)


def test_tau_leaping_shares_out_competing_exits_and_warns_of_a_long_leap():
    model = Model("fates", [Flow("I", "R", "6 * I"), Flow("I", "D", "3 * I")])
    with pytest.warns(SolverWarning, match="smaller dt"):
        runs = sample(Scenario(model, {}, {"I": 10}, 3), 3000, 1, "tau_leap", dt=1)
    assert runs["I"].min() == 0
    assert stats.binomtest(int(runs["D"][:, -1].sum()), 30_000, 1 / 3).pvalue > 1e-3


def test_a_rate_with_t_is_left_to_tau_leaping():
    scenario = Scenario(SEASONAL, {}, {"X": 1}, 3)
    with pytest.raises(ValueError, match="tau_leap"):
        sample(scenario)
    arrivals = sample(scenario, 4000, 1, "tau_leap").incidence("arrival").sum(axis=1)
    assert [arrivals.mean(), arrivals.var()] == approx([20 * (4 - math.cos(3))] * 2, rel=0.07)
    assert arrivals.mean() == approx(20 * (4 - math.cos(3)), rel=0.005)


@pytest.mark.parametrize(("method", "runs"), [("gillespie", 1), ("gillespie", 50), ("tau_leap", 2)])
@pytest.mark.parametrize(("rate", "cause"), [("X - 8.5", "is negative"), ("1 / (X - 5)**2", "not a finite")])
def test_a_rate_that_goes_wrong_during_a_run_is_named(method, runs, rate, cause):
    with pytest.raises(ValueError, match=cause):
        sample(Scenario(Model("M", [Flow("X", None, rate)]), {}, {"X": 10}, 500), runs, 1, method)


@pytest.mark.parametrize(
    ("job", "cause"),
    [
        (lambda town: sample(town.replace(I=0.5)), "whole people"),
        (lambda town: sample(town, runs=0), "above zero"),
        (lambda town: sample(town, seed=-1), "seed"),
        (lambda town: sample(town, seed=1.5), "seed"),
        (lambda town: sample(town, method="tau"), "tau_leap"),
        (lambda town: sample(town, dt=1), "no step"),
        (lambda town: sample(town, runs=2).events(), "runs=1"),
    ],
)
def test_bad_requests_name_their_cause(town, job, cause):
    with pytest.raises(ValueError, match=cause):
        job(town)


@pytest.mark.parametrize(
    "job",
    [
        lambda town: sample(town.replace(S=8e9)),
        lambda town: sample(town.replace(S=1e6), runs=10_000),
        lambda town: sample(town, runs=10**9),
        lambda town: sample(town, method="tau_leap", dt=1e-9),
        lambda town: sample(Scenario(Model("boom", [Flow(None, "X", "X")]), {}, {"X": 1}, 5000)),
        lambda town: sample(Scenario(Model("boom", [Flow(None, "X", "X * X")]), {}, {"X": 1}, 5)),
        lambda town: sample(Scenario(Model("boom", [Flow(None, "X", "X")]), {}, {"X": 1}, 50), method="tau_leap"),
    ],
)
def test_a_job_past_a_limit_is_refused_before_any_exact_run(town, job, monkeypatch):
    for sampler in ("one_run", "many_runs"):
        monkeypatch.setattr(f"sir_teach.engine.solvers.sample.{sampler}", None)
    with pytest.raises(LimitError, match="limit"):
        job(town)


@pytest.mark.parametrize("runs", [1, 50])
def test_the_limit_also_holds_when_luck_outruns_the_forecast(town, runs, monkeypatch):
    monkeypatch.setattr("sir_teach.engine.solvers.sample._forecast_events", lambda *job: None)
    monkeypatch.setattr(limits, "EVENTS_PER_RUN", 100)
    with pytest.raises(LimitError):
        sample(town.replace(I=20), runs, 1)


LONG_JOBS = [
    lambda town: solve(town.replace(days=2000)),
    lambda town: solve(town, "rk4"),
    lambda town: sweep(town, beta=[0.2, 0.3]),
    lambda town: sample(town.replace(I=20), 2, 1),
    lambda town: sample(town, 50, 1),
    lambda town: sample(town, 2, 1, "tau_leap"),
]


@pytest.mark.parametrize("job", LONG_JOBS)
def test_only_a_long_job_shows_progress(town, job, monkeypatch, capsys):
    monkeypatch.delenv("SIR_TEACH_QUIET")
    monkeypatch.setattr(progress, "QUIET_SECONDS", math.inf)
    job(town)
    assert capsys.readouterr().err == ""
    monkeypatch.setattr(progress, "QUIET_SECONDS", 0)
    job(town)
    assert "% |" in capsys.readouterr().err


@pytest.mark.parametrize("job", LONG_JOBS)
def test_an_interrupt_gets_out_and_does_no_harm(town, job, monkeypatch):
    def interrupt(*args, **options):
        raise KeyboardInterrupt

    expected = job(town)["I"]
    with monkeypatch.context() as patch, pytest.raises(KeyboardInterrupt):
        patch.delenv("SIR_TEACH_QUIET")
        patch.setattr(progress, "QUIET_SECONDS", 0)
        patch.setattr("tqdm.tqdm", interrupt)
        job(town)
    assert (job(town)["I"] == expected).all()


def test_runs_give_peaks_and_a_table():
    runs = sample(Scenario(SIR, {"beta": 0.5, "gamma": 0.1}, {"S": 40, "I": 5}, 30), 4, 1)
    days, heights = runs.peak("I")
    assert [runs.to_frame().loc[(run, day), "I"] for run, day in enumerate(days)] == heights.tolist()
    assert heights.tolist() == runs["I"].max(axis=1).tolist()

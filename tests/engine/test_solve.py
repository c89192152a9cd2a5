import math

import numpy as np
import pytest
from known_answers import one_flow, sir_in_logs
from pytest import approx

from sir_teach import MSEIRS, SEIR, SIR, SIS, Flow, LimitError, Model, Scenario, Schedule, SolverWarning, solve, sweep


@pytest.mark.parametrize(
    "changes",
    [
        {"S": 9, "I": 1},
        {"S": 8e9, "I": 1, "days": 400},
        {"S": 1, "I": 1e-9, "days": 400},
        {"I": 1e-30, "days": 600},
        {"I": 1e-250, "beta": 2, "gamma": 1, "days": 700},
        {"beta": 0.105, "S": 1e6, "days": 3000},
        {"beta": 50, "gamma": 10, "days": 5},
        {"beta": Schedule({0: 0.5, 10: 0, 1500: 0.6}), "S": 1e6, "days": 2000},
        {"beta": Schedule({0: 0.1, 20.4: 5000, 20.401: 0.1})},
        {"beta": Schedule({0: 0.1, 20: 2**42, 20 + 2**-40: 0.1})},
        {"beta": Schedule({0: 9, 1e-200: 0.3, 160: 9, 500: 1})},
    ],
    ids=str,
)
def test_the_adaptive_error_is_under_a_millionth_of_the_population(town, changes):
    scenario = town.replace(**changes)
    run, (susceptible, infectious) = solve(scenario), sir_in_logs(scenario)
    assert run["S"] == approx(susceptible, abs=1e-7 * scenario.population, rel=0)
    assert run["I"] == approx(infectious, rel=1e-5, abs=0)
    assert run.t.tolist() == list(range(scenario.days + 1))


def test_a_tiny_import_into_an_empty_compartment_starts_the_epidemic_on_time():
    model = Model("imports", [*SIR.flows, Flow(None, "I", "arrivals")])
    run = solve(Scenario(model, {"beta": 0.3, "gamma": 0.1, "arrivals": 1e-25}, {"S": 1000}, 200))
    assert run["I"][200] == approx(1e-25 * math.expm1(0.2 * 200) / 0.2, rel=1e-6, abs=0)


def test_a_tiny_seed_passes_through_an_empty_compartment():
    run = solve(Scenario(SEIR, {"beta": 0.4, "sigma": 0.1, "gamma": 0.1}, {"S": 1e9, "I": 1e-40}, 300))
    assert run["I"][300] == approx(0.5e-40 * math.exp(0.1 * 300), rel=1e-6, abs=0)


def test_a_start_with_no_slope_does_not_stall_the_solver():
    model = Model("tide", [Flow(None, "X", "X * (1 + sin(t) / 2) / 10"), Flow("X", "Y", "X / 10")])
    run = solve(Scenario(model, {}, {"X": 10}, 50))
    assert run["X"] == approx(10 * np.exp((1 - np.cos(run.t)) / 20), rel=1e-8)


def test_no_cases_means_no_epidemic(town):
    assert not solve(town.replace(I=0, beta=50))["I"].any()


def test_sis_is_logistic():
    run = solve(Scenario(SIS, {"beta": 0.3, "gamma": 0.1}, {"S": 299, "I": 1}, 100))
    assert run["I"] == approx(200 / (1 + 199 * np.exp(-0.2 * run.t)), rel=1e-8)


def test_births_and_deaths_reach_the_textbook_steady_state():
    params = {"beta": 0.5, "sigma": 0.2, "gamma": 0.1, "mu": 0.01, "delta": 0.05, "omega": 0.02}
    run = solve(Scenario(MSEIRS, params, {"S": 990, "I": 10}, 3000))
    assert run["M"][-1] == approx(1000 * 0.01 / 0.06)
    assert run["S"][-1] == approx(1000 * 0.21 * 0.11 / (0.5 * 0.2))
    assert run.incidence("death") == approx(10)


@pytest.mark.parametrize(
    ("rate", "total"), [("exp(-(t - 700)**2 * 9)", math.sqrt(math.pi) / 3), ("max(0, t - 990)", 50)]
)
def test_a_late_pulse_or_ramp_in_t_is_not_stepped_over(rate, total):
    assert solve(one_flow("X", "Y", rate, 1000))["Y"][-1] == approx(total, abs=1e-6)


def test_the_peak_is_the_true_maximum_between_rows(town):
    for beta, gamma in [(0.3, 0.1), (50, 10), (3000, 1000)]:
        level = 200 * gamma / beta
        day, height = solve(town.replace(beta=beta, gamma=gamma)).peak("I")
        assert height == approx(200 - level + level * math.log(level / 199), rel=1e-8)
        assert beta == 50 or day == approx(30.2065547 * 0.3 / beta)


def test_the_peak_is_found_when_a_curve_dips_soars_and_crashes_between_two_rows():
    slow = Scenario(SEIR, {"beta": 0.4, "sigma": 0.1, "gamma": 0.1}, {"S": 999, "I": 1}, 400)
    day, height = solve(slow).peak("I")
    assert solve(slow.replace(beta=400, sigma=100, gamma=100)).peak("I") == approx((day / 1000, height))


def test_the_peak_can_be_at_an_end_or_at_a_switch(town):
    assert solve(town.replace(beta=0.05)).peak("I") == (0, 1)
    assert solve(town).peak("R")[0] == 160
    assert solve(town.replace(beta=Schedule({0: 0.3, 10.25: 0}))).peak("I")[0] == 10.25


def test_the_peak_is_found_when_a_curve_turns_within_every_day():
    model = Model("tide", [Flow(None, "X", "1 + cos(2 * pi * t)"), Flow("X", None, "1.01")])
    day, _ = solve(Scenario(model, {}, {"X": 10}, 20)).peak("X")
    assert day == approx(math.acos(0.01) / (2 * math.pi))


@pytest.mark.parametrize(("method", "order"), [("euler", 1), ("rk4", 4)])
@pytest.mark.parametrize("beta", [0.2, Schedule({0: 0.2, 10: 0.1, 20.3: 0.25})], ids=["steady", "switching"])
def test_order_of_convergence(thousand, method, order, beta):
    scenario = thousand.replace(beta=beta, days=50)
    truth = sir_in_logs(scenario)[0][-1]
    coarse, fine = (abs(solve(scenario, method, dt)["S"][-1] - truth) for dt in (0.25, 0.125))
    assert math.log2(coarse / fine) == approx(order, abs=0.15)


def test_rk4_takes_t_at_the_right_places():
    assert solve(one_flow(None, "X", "t**3", 4), "rk4", 2)["X"] == approx([100, 104, 164])


def test_steps_end_on_the_last_day(town):
    assert solve(town.replace(days=10), "euler", 4).t.tolist() == [0, 4, 8, 10]
    assert len(solve(town.replace(days=3), "rk4", 0.1).t) == 31
    assert solve(town.replace(days=3), "rk4", 1e12).t.tolist() == [0, 3]


@pytest.mark.parametrize(("method", "after_one_step"), [("euler", -200), ("rk4", 137.5)])
def test_fixed_steps_warn_and_never_clip(method, after_one_step):
    with pytest.warns(SolverWarning, match="went negative.*day 3.*smaller dt"):
        run = solve(one_flow("X", "Y", "X", 6), method, 3)
    assert run["X"][1] == approx(after_one_step)


def test_a_method_that_blows_up_warns_and_still_returns(town):
    with pytest.warns(SolverWarning):
        run = solve(town.replace(beta=50), "rk4", 5)
    assert not np.isfinite(run["I"][-1])


def test_a_flow_out_of_an_empty_compartment_is_pointed_out():
    with pytest.warns(SolverWarning, match=r"X went negative \(-20\) on day 4.*when it is empty"):
        solve(one_flow("X", "Y", "30", 10))


@pytest.mark.parametrize("method", ["adaptive", "euler", "rk4"])
@pytest.mark.parametrize(
    ("rate", "cause"),
    [
        ("-0.1 * X", "is negative"),
        ("X / Y", "not a finite number"),
        ("log(3 - t) + 50", "not a finite number|could not follow"),
        ("(0 - X) ** 0.5", "not a finite number"),
        ("9 ** 9 ** 9", "not a finite number"),
    ],
)
def test_a_rate_that_cannot_be_computed_is_named(method, rate, cause):
    with pytest.raises(ValueError, match=cause):
        solve(one_flow("X", "Y", rate, 10, start=1000), method)


def test_a_flow_that_later_runs_backwards_is_named():
    with pytest.raises(ValueError, match=r"day 4 the rate of it.*negative"):
        solve(one_flow("X", "Y", "sin(t)", 10))


def test_unbounded_growth_is_an_error():
    with pytest.raises(ValueError, match="without limit"):
        solve(one_flow(None, "X", "X * X", 10))


@pytest.mark.parametrize(
    ("job", "cause"),
    [
        (lambda town: solve(town, "rk45"), "Did you mean 'rk4'"),
        (lambda town: solve(town, dt=1), "chooses its own steps"),
        (lambda town: solve(town, "euler", 0), "above zero"),
        (lambda town: solve(town)["X"], "no compartment 'X'"),
        (lambda town: solve(town).incidence("infections"), "Did you mean 'infection'"),
        (lambda town: sweep(town), "something to vary"),
        (lambda town: sweep(town, beta=0.3), "list of values"),
        (lambda town: sweep(town, beta=[]), "empty"),
        (lambda town: sweep(town, bta=[1]), "Did you mean 'beta'"),
        (lambda town: sweep(town, beta=[1, math.nan]), "NaN"),
        (lambda town: sweep(town, S=[5, 0], I=[1, 0]), "population is empty"),
        (lambda town: sweep(town, days=[5, 6]), "share their days"),
    ],
)
def test_bad_requests_name_their_cause(town, job, cause):
    with pytest.raises(ValueError, match=cause):
        job(town)


@pytest.mark.parametrize(
    "job",
    [
        lambda town: solve(town, "euler", 1e-9),
        lambda town: solve(town, "rk4", 5e-324),
        lambda town: solve(one_flow(None, "X", "1 + sin(1e6 * t)", 1000)),
        lambda town: sweep(town, beta=range(10**6), gamma=range(10**6)),
        lambda town: sweep(town, beta=iter(lambda: 0.3, None)),
    ],
)
def test_a_job_past_a_limit_is_refused(town, job):
    with pytest.raises(LimitError, match="limit"):
        job(town)


def test_a_result_cannot_be_changed_through_what_it_gives_out(town):
    run = solve(town)
    for array in (run["I"], run.t, run.incidence("infection")):
        array[:] = -1
    assert min(run["I"].min(), run.t.min(), run.incidence("infection").min()) >= 0


def test_a_run_as_a_table(town):
    run = solve(town)
    table = run.to_frame()
    assert list(table) == ["S", "I", "R"]
    assert table.loc[30, "I"] == run["I"][30]

"""Valid models that floating point, a spelling or a unit could trip up."""

import hashlib
import math

import numpy as np
import pandas as pd
import pytest
from known_answers import deaths, model_of
from pytest import approx

from sir_teach import (
    MSEIR,
    SEIR,
    SIR,
    Flow,
    InputError,
    Model,
    Scenario,
    Schedule,
    equilibrium,
    fit,
    sample,
    solve,
    sweep,
)
from sir_teach.engine.typed import read_number

RATES, START = {"beta": 0.3, "gamma": 0.1}, {"S": 999, "I": 1}
MEASLES = Scenario(
    model_of("> S: mu*N; S > I: beta*S*I/N; I > R: gamma*I" + deaths("S I R")),
    {"beta": 520, "gamma": 52, "mu": 0.02},
    {"S": 12_000, "I": 10, "R": 87_990},
    days=20,
    unit="year",
)


def sir_with(infection, days=200, **params):
    return Scenario(model_of(f"S > I: {infection}; I > R: gamma*I"), RATES | params, START, days)


@pytest.mark.parametrize("susceptible", [999, 200])
def test_logistic_births_stop_at_capacity_under_every_solver(susceptible):
    model = model_of("> S: r*N*(1-N/K); S > I: beta*S*I/N; I > R: gamma*I")
    town = Scenario(model, RATES | {"r": 0.5, "K": 1000}, {"S": susceptible, "I": 1}, 300)
    switching = town.replace(beta=Schedule({day: 0.3 - day / 2000 for day in range(0, 300, 7)}))
    assert sum(equilibrium(town).values()) == approx(1000)
    for scenario in (town, switching):
        results = [
            solve(scenario),
            solve(scenario, "rk4"),
            sweep(scenario, r=[0.2, 0.5, 1]),
            sample(scenario, 2, 1),
            sample(scenario, 30, 1),
        ]
        for result in results:
            assert result["N"][..., -1] == approx(1000)
        assert sample(scenario, 50, 1, "tau_leap")["N"][:, -1] == approx(1000, abs=3)


def test_shares_that_add_up_to_one_leave_a_rate_of_zero():
    scenario = Scenario(model_of("I > R: (1 - p - q) * I; I > D: I"), {"p": 0.9, "q": 0.1}, {"I": 50}, 9)
    assert 1 - 0.9 - 0.1 < 0
    for result in (
        solve(scenario),
        sample(scenario, 1, 1),
        sample(scenario, 30, 1),
        sample(scenario, 2, 1, "tau_leap"),
    ):
        assert result["R"] == approx(0, abs=1e-12)


@pytest.mark.parametrize("switch", ["1/(1+exp(5*(t-30)))", "(1 - exp(5*(t-30))/(1+exp(5*(t-30))))"])
def test_a_smooth_lockdown_does_not_overflow(switch):
    scenario = sir_with(f"beta*{switch}*S*I/N")
    for result in (solve(scenario), solve(scenario, "rk4", 0.1), sweep(scenario, beta=[0.3])):
        assert result["R"][..., -1] == approx(347.53, abs=5e-3)
    assert sample(scenario, 2, 1, "tau_leap")["I"][:, -1].max() == 0


@pytest.mark.parametrize("susceptible", ["N-I-R", "1000-I-R", "N*(1-I/N-R/N)"])
@pytest.mark.parametrize("beta", [5, 50])
def test_the_susceptible_can_be_written_as_everyone_else(susceptible, beta):
    scenario, plain = (
        sir_with(f"beta*({susceptible})*I/N", beta=beta),
        Scenario(SIR, RATES | {"beta": beta}, START, 200),
    )
    assert solve(scenario)["I"] == approx(solve(plain)["I"], rel=1e-6)
    assert solve(scenario).peak("I") == approx(solve(plain).peak("I"))
    assert sweep(scenario, gamma=[0.1])["I"][0] == approx(solve(plain)["I"], rel=1e-5)
    assert equilibrium(scenario)["R"] == approx(1000)


def test_a_model_with_an_inflow_may_start_empty():
    scenario = Scenario(model_of("> S: 10; S > I: S*I/N; I > R: I" + deaths("S I R", "0.1")), {}, {}, 50)
    filling = 100 * -np.expm1(-0.1 * np.arange(51))
    for result in (solve(scenario), solve(scenario, "rk4", 1), sweep(scenario, S=[0, 0])):
        assert result["S"] == approx(np.broadcast_to(filling, result["S"].shape), rel=1e-5)
    for runs, method in [(20, "gillespie"), (200, "gillespie"), (200, "tau_leap")]:
        assert sample(scenario, runs, 1, method)["S"][:, -1].mean() == approx(filling[-1], rel=0.08)
    assert equilibrium(scenario)["S"] == approx(100)
    with pytest.raises(InputError, match="empty"):
        Scenario(MSEIR, dict.fromkeys(MSEIR.parameters, 1), {}, 5)


def test_sqrt_and_ln_are_functions_and_still_serve_as_names():
    model = Model("M", [Flow(None, "sqrt", "sqrt(ln) + ln(sqrt)")])
    assert solve(Scenario(model, {"ln": 9}, {"sqrt": 2}, 1), "euler")["sqrt"][1] == approx(5 + math.log(2))


@pytest.mark.parametrize("typed", ["µ", "μ"])
@pytest.mark.parametrize("written", ["µ", "μ"])
def test_the_keyboard_s_mu_is_the_greek_one(written, typed):
    scenario = Scenario(Model("M", [Flow("X", None, f"{written} * X")]), {typed: 1}, {"X": 5}, 3)
    assert scenario.replace(**{typed: 2}).params[typed] == 2
    assert sweep(scenario, **{typed: [2]})["X"][0, 1] == approx(5 * math.exp(-2))
    assert fit(scenario, {"X": pd.Series(5 * np.exp(-0.5 * np.arange(4)))}, [typed]).params["μ"] == approx(0.5)


@pytest.mark.parametrize("name", ["Clinical", "local", "Isolated_vec", "ghat", "radar_bar", "abnorm", "prime"])
def test_a_name_is_printed_whole(name):
    printed = Model("M", [Flow(name, None, f"2 * {name}")]).equations().data
    assert all(rf"\mathrm{{{part}}}" in printed for part in name.split("_"))


@pytest.mark.parametrize(
    ("build", "advice"),
    [
        (lambda: Flow("S", "I", "beta * S(t) * I(t)"), r"Write S, and not S\(t\)"),
        (lambda: Flow("E", "I", "S(t - 5)"), "with_stages"),
        (lambda: Scenario(SIR, RATES | {"N": 1000}, START, 9), "N takes no value.*initial counts"),
        (lambda: Scenario(SIR, RATES, START | {"N": 1000}, 9), "N takes no value"),
        (lambda: sweep(Scenario(SIR, RATES, START, 9), N=[5]), "N takes no value"),
        (lambda: Scenario(model_of("> I: pi"), {"pi": 5}, {"I": 1}, 9), "pi is 3.14"),
        (lambda: sample(Scenario(SIR, RATES, {"S": 0.999, "I": 0.001}, 9)), "shares of 1.*Multiply"),
        (lambda: Scenario(SIR, RATES, START, 9, unit="yr"), "Did you mean 'year'"),
        (lambda: solve(Scenario(model_of("I > R: -I"), {}, {"I": 1}, 9, "year")), "In year 0 the rate"),
    ],
)
def test_a_slip_gets_advice_that_helps(build, advice):
    with pytest.raises(InputError, match=advice):
        build()


def test_a_unit_travels_with_its_scenario():
    assert MEASLES.replace(beta=400).unit == eval(repr(MEASLES)).unit == "year"
    assert MEASLES.replace(unit="Weeks") != MEASLES


def test_in_detail_a_run_in_years_shows_what_a_run_in_days_does():
    daily = solve(MEASLES.replace(days=7300, unit="day", **{name: v / 365 for name, v in MEASLES.params.items()}))
    for result in (solve(MEASLES), sweep(MEASLES, beta=[520])):
        fine = result.in_detail()
        assert np.interp(daily.t / 365, fine.t, fine["I"].ravel()) == approx(daily["I"], rel=0.01)
    assert daily.in_detail() is daily


@pytest.mark.parametrize(("runs", "method"), [(1, "gillespie"), (30, "gillespie"), (2, "tau_leap")])
def test_in_detail_random_runs_are_the_same_runs(runs, method):
    coarse = sample(MEASLES.replace(S=900, R=0, days=1), runs, 1, method)
    fine = coarse.in_detail()
    assert fine["R"][:, [0, -1]].tolist() == coarse["R"].tolist()
    assert fine["I"].max() > 500 > coarse["I"].max()


def test_a_seed_gives_the_runs_that_it_always_has():
    lockdown = Scenario(SEIR, RATES | {"sigma": 0.2, "beta": Schedule({0: 0.5, 30.5: 0.1})}, {"S": 20_000, "I": 20}, 90)
    vital = Scenario(MSEIR, dict.fromkeys(MSEIR.parameters, 0.1) | {"beta": 1}, {"S": 200, "I": 9}, 50)
    jobs = [(each, runs) for each in (lockdown, vital) for runs in (1, 3, 30)]
    drawn = [sample(each, runs, 7)["I"].tolist() for each, runs in jobs]
    assert hashlib.sha256(repr(drawn).encode()).hexdigest()[:16] == "447165bbec145b8d"


@pytest.mark.parametrize(
    ("text", "value"),
    [("1/7", 1 / 7), ("50%", 0.5), ("0,7 %", 0.007), ("1,000", 1000), ("0,3", 0.3), ("1,000/7", 1000 / 7),
     ("5e-9", 5e-9), ("5 × 10⁻⁹", approx(5e-9)), ("10 000", 10_000), ("1/(70*365)", 1 / 25_550),
     ("100/3%", approx(1 / 3)), *((text, None) for text in ["soon", "0/0", "1,2,3", "%", "", "N", "0*N", "9^9^9"])],
)  # fmt: skip
def test_a_number_is_read_as_it_is_typed(text, value):
    assert read_number(text) == value

import math

import numpy as np
import pytest
from known_answers import one_flow, sir_in_logs
from pytest import approx

from sir_teach import SEIR, SIR, Flow, Model, Scenario, Schedule, solve, sweep, theory
from sir_teach.engine.solvers import stacked


def test_a_sweep_agrees_with_separate_solutions(town):
    betas, gammas, seeds = [0, 0.3, Schedule({0: 0.5, 7.5: 0.2}), 40], [0.1, 30], [1e-20, 0, 5]
    grid = sweep(town, beta=betas, gamma=gammas, I=seeds)
    days, heights = grid.peak("I")
    assert grid["I"].shape == (4, 2, 3, 161)
    for i, j, k in np.ndindex(4, 2, 3):
        run = solve(town.replace(beta=betas[i], gamma=gammas[j], I=seeds[k]))
        assert grid["I"][i, j, k] == approx(run["I"], abs=1e-5)
        assert grid.incidence("infection")[i, j, k] == approx(run.incidence("infection"), abs=1e-5)
        assert (days[i, j, k], heights[i, j, k]) == approx(run.peak("I"))


def test_a_large_sweep_keeps_its_order(town):
    betas, gammas = np.linspace(0.1, 1, 45), np.linspace(0.05, 0.5, 30)
    grid = sweep(town.replace(days=30), gamma=gammas, beta=betas)
    expected = sir_in_logs(town.replace(days=30, beta=betas[40], gamma=gammas[28]))[1]
    assert grid["I"][28, 40] == approx(expected, abs=1e-6 * 200)
    assert grid.to_frame().loc[gammas[28], betas[40], 30]["I"] == grid["I"][28, 40, 30]


@pytest.mark.parametrize(
    "changes",
    [
        {"beta": 2.5},
        {"S": 8e9, "days": 400},
        {"I": 1e-250, "beta": 2, "gamma": 1, "days": 700},
        {"beta": Schedule({0: 0.5, 10: 0, 1500: 0.6}), "S": 1e6, "days": 2000},
        {"beta": Schedule({0: 0.1, 20.4: 5000, 20.401: 0.1})},
        {"beta": Schedule({0: 9, 1e-200: 0.3, 160: 9})},
    ],
    ids=str,
)
def test_one_hard_member_among_idle_ones_is_accurate_without_the_stiff_solver(town, changes, monkeypatch):
    monkeypatch.delattr(stacked, "advance")
    scenario = town.replace(**changes)
    grid, (susceptible, infectious) = sweep(scenario, I=[0] * 99 + [scenario.initial["I"]]), sir_in_logs(scenario)
    assert grid["S"][-1] == approx(susceptible, abs=1e-6 * scenario.population, rel=0)
    assert grid["I"][-1] == approx(infectious, rel=1e-5, abs=0)
    assert not grid["I"][:-1].any()


def test_the_stiff_solver_takes_over_partway_through_a_stage(town):
    scenario = town.replace(beta=Schedule({0: 0.3, 5: 4000}), days=8)
    assert sweep(scenario, gamma=[0.1])["I"][0] == approx(sir_in_logs(scenario)[1], rel=1e-6)


def test_a_tiny_seed_passes_through_an_empty_compartment():
    scenario = Scenario(SEIR, {"beta": 0.4, "sigma": 0.1, "gamma": 0.1}, {"S": 1e9, "I": 1}, 300)
    assert sweep(scenario, I=[1e-40, 1e-80])["I"][:, -1] == approx(
        np.array([0.5e-40, 0.5e-80]) * math.exp(30), rel=1e-5, abs=0
    )


@pytest.mark.parametrize(
    ("rate", "total"), [("k * exp(-(t - 70)**2 * 9)", math.sqrt(math.pi) / 3), ("k * max(0, t - 90)", 50)]
)
def test_a_pulse_or_a_corner_is_neither_missed_nor_taken_for_a_backward_flow(rate, total):
    grid = sweep(one_flow("X", None, rate, 100, start=1000, k=1), k=[0, 1, 2])
    assert grid.incidence("it").sum(axis=1) == approx([0, total, 2 * total], abs=1e-5)
    assert grid.incidence("it").min() == 0


@pytest.mark.parametrize(
    ("rate", "cause"),
    [("k * sin(t)", "day 4.*negative"), ("k - X", "day 0.*negative"), ("k / (X - 100)", "not a finite")],
)
def test_a_rate_that_goes_wrong_in_one_member_is_named(rate, cause):
    with pytest.raises(ValueError, match=cause):
        sweep(one_flow("X", "Y", rate, 10, k=1), k=[0, 1])


def test_the_peaks_of_a_grid_match_the_closed_form_across_batches(town):
    betas, gammas = np.linspace(0.05, 1, 60), np.linspace(0.05, 0.3, 50)
    days, heights = sweep(town.replace(S=180, I=20), beta=betas, gamma=gammas).peak("I")
    r0 = betas[:, np.newaxis] / gammas
    assert heights == approx(200 * theory.peak_fraction(r0, 0.9, 0.1), rel=1e-6)
    assert not days[0.9 * r0 < 1].any()
    assert days[59, 49] == approx(theory.time_to_reach(0.3, 1, 0.3, 0.9, 0.1), rel=1e-6)


def test_a_member_s_peak_can_be_at_a_switch_or_in_a_later_wave(town):
    betas = [Schedule({0: 0.3, 10.25: 0}), Schedule({0: 0.3, 10: 0, 40: 0.5})]
    days, heights = sweep(town, beta=betas).peak("I")
    assert days[0] == 10.25
    assert (days[1], heights[1]) == approx(solve(town.replace(beta=betas[1])).peak("I"))
    assert days[1] > 40


def test_a_sweep_of_a_growing_population_gives_its_total():
    model = Model("births", [*SIR.flows, Flow(None, "S", "b * N")])
    grid = sweep(Scenario(model, {"beta": 0.3, "gamma": 0.1, "b": 0}, {"S": 99, "I": 1}, 50), b=[0.01, 0.02])
    assert grid["N"] == approx(100 * np.exp(np.outer([0.01, 0.02], grid.t)), rel=1e-7)
    assert grid.peak("N")[0].tolist() == [50, 50]

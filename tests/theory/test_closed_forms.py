"""Each closed form against a simulation, and at its edges."""

import math

import numpy as np
import pytest
from pytest import approx
from scipy.special import lambertw

from sir_teach import SEIR, SIR, SIRSV, Scenario, Schedule, equilibrium, solve, theory
from sir_teach.theory.distancing import peak_map


def sir(r0, x0, y0, days=3000):
    return Scenario(SIR, {"beta": r0 / 10, "gamma": 0.1}, {"S": x0, "I": y0, "R": max(0, 1 - x0 - y0)}, days)


@pytest.mark.parametrize("r0", [0.5, 0.99, 1, 1.01, 3, 60])
@pytest.mark.parametrize(("x0", "y0"), [(0.99, 0.01), (0.5, 0.2), (0.1, 0.9)])
def test_the_path_the_peak_the_end_and_the_time_from_any_start(r0, x0, y0):
    run = solve(sir(r0, x0, y0))
    assert theory.phase_curve(run["S"][:200], r0, x0, y0) == approx(run["I"][:200], abs=1e-8)
    assert theory.peak_fraction(r0, x0, y0) == approx(run.peak("I")[1])
    assert theory.survivors(r0, x0, y0) == approx(run["S"][-1], rel=1e-6, abs=0)
    assert theory.time_to_reach(run["S"][[0, 3, 30]], r0 / 10, 0.1, x0, y0) == approx([0, 3, 30])


def test_time_from_a_tiny_seed_and_to_places_never_reached():
    run = solve(sir(3, 1, 1e-30))
    assert theory.time_to_reach(run["S"][350], 0.3, 0.1, 1, 1e-30) == approx(350)
    for arguments in [(0.01, 0.3, 0.1, 0.99), (0.5, 0, 0.1, 0.9, 0.1), (0.5, 0.3, 0.1, 1), (0, 0.3, 0, 0.9)]:
        assert theory.time_to_reach(*arguments) == math.inf
    assert theory.time_to_reach(0.1, 2, 0, 0.9) == approx(math.log(81) / 2)  # logistic, with no recovery


@pytest.mark.parametrize("r0", [1.1, 2, 18, 60])
@pytest.mark.parametrize("immune", [0, 0.05, 0.6])
def test_final_size_with_prior_immunity(r0, immune):
    x0 = 1 - immune
    by_lambert = x0 + lambertw(-r0 * x0 * math.exp(-r0 * x0)).real / r0
    assert theory.final_size(r0, immune) == approx(by_lambert, abs=1e-12)
    assert theory.final_size(r0, immune) == approx(x0 - solve(sir(r0, x0, 1e-12, 20_000))["S"][-1], abs=1e-8)
    assert theory.overshoot(r0, immune) == approx(1 / r0 - (x0 - by_lambert) if r0 * x0 > 1 else 0)


@pytest.mark.parametrize("r0", [0, 1e-300, 0.5, 1 - 1e-12, 1])
def test_nothing_happens_at_or_below_the_threshold(r0):
    forms = (
        theory.final_size,
        theory.peak_fraction,
        theory.herd_immunity_threshold,
        theory.overshoot,
        theory.coverage_needed,
    )
    assert [form(r0) for form in forms] == [0] * 5
    assert theory.survivors(r0) == 1


@pytest.mark.parametrize("excess", [1e-5, 1e-9])
def test_just_above_the_threshold_the_series_hold(excess):
    assert theory.final_size(1 + excess) == approx(2 * excess, rel=1e-4, abs=0)
    assert theory.peak_fraction(1 + excess) == approx(excess**2 / 2, rel=1e-4, abs=0)
    assert theory.overshoot(1 + excess) == approx(excess, rel=1e-4, abs=0)


def test_far_above_the_threshold():
    assert theory.survivors(60) == approx(math.exp(-60), rel=1e-12, abs=0)
    assert theory.final_size([60, 1e6, 1e300]).tolist() == [1, 1, 1]
    assert theory.final_size(60, immune=1) == 0
    assert theory.coverage_needed(4, [1, 0.5, 0]).tolist() == [0.75, 1.5, math.inf]


@pytest.mark.parametrize(
    ("call", "cause"),
    [
        (lambda: theory.final_size(-1), "r0 is -1"),
        (lambda: theory.peak_fraction([2, math.nan]), "NaN"),
        (lambda: theory.final_size("3"), "must be a number"),
        (lambda: theory.final_size(3, immune=25), "fraction"),
        (lambda: theory.survivors(3, 0.9, 0.2), "more than the whole"),
        (lambda: theory.phase_curve(0, 3), "above zero"),
        (lambda: theory.time_to_reach(0.9, 0.3, 0.1, 0.5), "only falls"),
        (lambda: theory.endemic_state(0.3, 0.1, 0), "depends on where it starts"),
        (lambda: theory.with_distancing(sir(3, 0.9, 0.1), 50, 20, 0), "before it starts"),
    ],
)
def test_bad_arguments_name_their_cause(call, cause):
    with pytest.raises(ValueError, match=cause):
        call()


@pytest.mark.parametrize(
    ("beta", "gamma", "omega", "nu"),
    [
        *((beta, 0.1, 0.01, 0) for beta in (0, 0.099, 0.1, 0.101, 0.3, 6)),
        *((0.3, 0.1, 0.01, nu) for nu in (0.0199, 0.02, 0.0201)),
        (0.3, 0.1, 0, 0.01),
        (0.3, 0, 0.01, 0.01),
        (0.3, 0.1, 5, 0),
    ],
)
def test_the_steady_state_and_its_period_agree_with_the_general_method(beta, gamma, omega, nu):
    rates = {"beta": beta, "gamma": gamma, "omega": omega, "nu": nu}
    settled = equilibrium(Scenario(SIRSV, rates, {"S": 0.99, "I": 0.01}, 10))
    assert settled == approx(theory.endemic_state(**rates), abs=1e-7)
    assert settled.period == approx(theory.wave_period(**rates))


def test_the_booster_rate_hits_its_target():
    nu = theory.booster_rate(0.3, 0.1, 0.01, target=0.02)
    run = solve(Scenario(SIRSV, {"beta": 0.3, "gamma": 0.1, "omega": 0.01, "nu": nu}, {"S": 0.9, "I": 0.1}, 5000))
    assert run["I"][-1] == approx(0.02)
    assert theory.booster_rate([0.05, 0.1, 0.3], 0.1, [0.01, 0.01, 0]).tolist() == [0, 0, 0]
    assert theory.booster_rate(0.3, 0.1, 0.01, target=0.5) == 0


@pytest.mark.parametrize(("beta", "sigma"), [(0.4, 0.05), (0.05, 0.5), (0.1, 0.2), (0.1001, 0.2), (6, 0.3), (0, 0.5)])
def test_seir_grows_at_the_stated_rate_from_the_stated_ratio(beta, sigma):
    rates = {"beta": beta, "gamma": 0.1, "sigma": sigma}
    seeded = {"S": 1, "E": 1e-30 * theory.seir_early_ratio(**rates), "I": 1e-30}
    run = solve(Scenario(SEIR, rates, seeded, 20))
    assert np.diff(np.log(run["I"])) == approx(theory.seir_growth_rate(**rates), abs=1e-8)


def test_seir_with_a_rate_of_zero():
    assert (theory.seir_growth_rate(0.4, 0.1, 0), theory.seir_early_ratio(0.4, 0.1, 0)) == (0, math.inf)
    assert theory.seir_peak_fraction([0.4, 0.4, 0.05], [0.1, 0, 0.1], [0, 0.1, 0.1]).tolist() == [0, 1, 0]


def test_distancing_is_laid_over_an_existing_schedule():
    scenario = sir(3, 0.9, 0.1).replace(beta=Schedule({0: 0.3, 10: 0.5, 40: 0.6}))
    beta = theory.with_distancing(scenario, 5, 20, 0.1).params["beta"]
    assert [beta(day) for day in (0, 5, 15, 20, 40)] == [0.3, 0.1, 0.1, 0.5, 0.6]


def test_no_distancing_is_advised_when_it_cannot_lower_the_peak():
    scenario = sir(4, 0.9997, 0.0003, 200)
    assert theory.best_distancing(scenario, 60, 90) == approx((0.4, solve(scenario).peak("I")[1]))
    assert theory.best_distancing(sir(0.9, 0.99, 0.01, 200), 0, 30) == approx((0.09, 0.01))


def test_the_map_agrees_with_separate_runs():
    scenario, starts, betas = sir(4, 0.9997, 0.0003, 300), [0, 12, 22, 40], [0, 0.18, 0.33]
    runs = [[solve(theory.with_distancing(scenario, day, day + 30, beta)) for day in starts] for beta in betas]
    assert peak_map(scenario, starts, 30, betas) == approx(
        np.array([[run.peak("I")[1] for run in row] for row in runs])
    )

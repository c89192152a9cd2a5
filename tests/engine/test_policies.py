"""Triggers and pulses, beside SciPy's events and the published five strategies."""

import math
import pickle

import networkx as nx
import numpy as np
import pytest
from hypothesis import given, settings
from hypothesis import strategies as st
from pytest import approx
from scipy.integrate import solve_ivp

import sir_teach
from sir_teach import (
    SEIR,
    SIR,
    SIRS,
    SIRV,
    Flow,
    InputError,
    LimitError,
    Model,
    Pulse,
    Scenario,
    Schedule,
    SolverWarning,
    Trigger,
    crowd,
    equilibrium,
    sample,
    sample_each,
    solve,
    stratify,
    sweep,
    theory,
    with_stages,
)

COUNTY = Scenario(SEIR, {"beta": 0.5, "sigma": 0.25, "gamma": 0.2}, {"S": 99_990, "I": 10}, 730)
DISTANCING = Trigger("I", above=2000, below=500, on=0.2, off=0.5)
TOWN = Scenario(SIR, {"beta": 0.4, "gamma": 0.1}, {"S": 990, "I": 10}, 120)
CAREFUL = TOWN.replace(beta=Trigger("I", above=100, below=40, on=0.02, off=0.4))
STILL = TOWN.replace(beta=0, gamma=0)


def days_on(schedule):
    return np.diff(schedule.days)[1::2].sum()


@pytest.mark.parametrize(
    ("share", "beta", "switches", "closed", "peak", "infected"),
    [
        (0, 0.5, [], 0, 12_770.0, 89_265.9),
        (0.15, 0.5, [], 0, 8_246.58, 70_598.0),
        (0.3, 0.5, [], 0, 4_372.28, 50_484.2),
        (0.3, DISTANCING, [60.3636, 91.3701], 31.0065, 2_079.66, 44_398.9),
        (0, DISTANCING, [46.4882, 121.448, 142.421, 178.743, 215.702, 240.019], 135.599, 2_403.20, 69_331.7),
    ],
)
def test_the_five_strategies(share, beta, switches, closed, peak, infected):
    run = solve(COUNTY.replace(beta=beta).with_pulses(Pulse(30, "S", "R", share=share)))
    assert run.schedule("beta").days[1:] == approx(switches, rel=4e-6)
    found = days_on(run.schedule("beta")), run.peak("I")[1], 10 + run.incidence("infection").sum()
    assert found == approx((closed, peak, infected), rel=5e-6)


def by_scipy(rates, trigger, pulse_day, share, days):
    """SIRS, with a pulse from S to R. Gives the switches, and the last state with the total of infections."""
    y, t, is_on, switches = np.array([990.0, 10, 0, 0]), 0.0, trigger.starts_on, []
    for end in (pulse_day, days):
        while t < end:

            def slopes(_, y, beta=trigger.on if is_on else trigger.off):
                new, well, waned = beta * y[0] * y[1] / 1000, rates["gamma"] * y[1], rates["omega"] * y[2]
                return waned - new, new - well, well - waned, new

            def event(_, y, level=trigger.below if is_on else trigger.above):
                return y[1] - level

            event.terminal, event.direction = True, -1 if is_on else 1
            found = solve_ivp(slopes, (t, end), y, "DOP853", events=event, rtol=1e-11, atol=1e-11, max_step=1)
            t, y = found.t[-1], found.y[:, -1]
            if found.status == 1:
                is_on, switches = not is_on, [*switches, t]
        if end == pulse_day:
            y = y + share * y[0] * np.array([-1, 0, 1, 0])
    return switches, y


@settings(max_examples=12)
@given(st.floats(20, 150), st.floats(0.1, 0.45), st.floats(0, 0.15), st.floats(0.5, 99), st.floats(0, 1))
def test_a_trigger_and_a_pulse_agree_with_scipy(above, low_share, on, pulse_day, share):
    trigger = Trigger("I", above=above, below=low_share * above, on=on, off=0.5, starts_on=low_share * above < 5)
    rates = {"beta": trigger, "gamma": 0.15, "omega": 0.01}
    run = solve(Scenario(SIRS, rates, {"S": 990, "I": 10}, 150).with_pulses(Pulse(pulse_day, "S", "R", share=share)))
    switches, last = by_scipy(rates, trigger, pulse_day, share, 150)
    assert run.schedule("beta").days[1:] == approx(switches, abs=1e-5)
    assert [*(run[name][-1] for name in run), run.incidence("infection").sum()] == approx(last, abs=1e-4)


@pytest.mark.parametrize(("margin", "is_set_off"), [(-1e-6, True), (1e-6, False)])
def test_a_peak_that_only_grazes_the_level_between_two_rows_is_seen(margin, is_set_off):
    level = 1000 * theory.peak_fraction(4, 0.99, 0.01) * (1 + margin)
    run = solve(TOWN.replace(beta=Trigger("I", above=level, below=1e-9, on=0, off=0.4)))
    assert len(run.schedule("beta").days) == 1 + is_set_off


def test_two_triggers_with_one_level_switch_together_and_rt_follows_them():
    both = CAREFUL.replace(gamma=Trigger("I", above=100, below=40, on=0.2, off=0.1))
    run = solve(both)
    assert run.schedule("beta").days == run.schedule("gamma").days
    assert len(run.schedule("beta").days) > 4
    rates = np.array([[run.schedule(name)(day) for day in run.t] for name in ("beta", "gamma")])
    assert theory.effective_reproduction_number(run) == approx(rates[0] / rates[1] * run["S"] / 1000)


@pytest.mark.parametrize("below", [1e-3, 1e-12, 1e-40])
def test_a_tiny_level_is_crossed_on_the_right_day(below):
    run = solve(TOWN.replace(days=1100, beta=Trigger("I", above=100, below=below, on=0, off=0.4)))
    _, on, off, *_ = run.schedule("beta").days
    assert off - on == approx(10 * math.log(100 / below), rel=1e-7)


def test_with_a_level_of_zero_a_trigger_stays_on_until_nobody_is_left():
    for_good = TOWN.replace(days=900, beta=Trigger("I", above=100, below=0, on=0, off=0.4))
    late = Trigger("R", above=1000 - 1e-3, below=1, on=0.1, off=0.1)
    run = solve(for_good.replace(gamma=late).with_pulses(Pulse(600, "S", "R", share=0.5, every=1)))
    assert (len(run.schedule("beta").days), len(run.schedule("gamma").days)) == (2, 2)
    assert solve(for_good.with_pulses(Pulse(50, "I", "R", share=1))).schedule("beta").days[2] == 50
    assert solve(for_good.replace(days=9000))["S"][-1] == approx(solve(for_good)["S"][-1])  # I is rounded to nothing
    tank = Model("tank", [Flow(None, "X", "tap"), Flow("X", None, "1")])
    rule = Trigger("X", above=10, below=0, on=0, off=3)
    assert solve(Scenario(tank, {"tap": rule}, {"X": 2}, 20)).schedule("tap").days == approx([0, 4, 14, 19])


def test_a_trigger_starts_as_its_count_and_its_maker_say():
    def first(count, **options):
        trigger = Trigger("I", above=100, below=40, on=0, off=0.4, **options)
        return solve(TOWN.replace(I=count, beta=trigger)).schedule("beta")

    assert (first(70)(0), first(150)(0), first(70, starts_on=True)(0)) == (0.4, 0, 0)
    assert first(70, starts_on=True).days[1] == approx(10 * math.log(70 / 40))
    with pytest.warns(SolverWarning, match="switches off at once"):
        assert first(10, starts_on=True)(0) == 0.4


@pytest.mark.parametrize(("method", "dt"), [("euler", 0.002), ("rk4", 0.01)])
def test_short_steps_come_to_the_same_policy(method, dt):
    plan = CAREFUL.replace(days=40).with_pulses(Pulse(20.3, "S", "R", share=0.2), Pulse(40, "R", "S", people=50))
    exact, stepped = solve(plan), solve(plan, method, dt)
    assert stepped.schedule("beta").days == approx(exact.schedule("beta").days, abs=0.06)
    assert stepped["S"][-1] == approx(exact["S"][-1], abs=1.5)


@pytest.mark.parametrize(("runs", "options"), [(20, {}), (60, {}), (60, {"method": "tau_leap"})])
def test_each_random_run_switches_on_its_own(runs, options):
    halt = TOWN.replace(beta=Trigger("I", above=100, below=40, on=0, off=0.4))
    result = sample(halt, runs, seed=1, **options)
    schedules = result.schedule("beta")
    assert len({each.days[1] for each in schedules}) > 12
    assert result["I"].max() <= (112 if options else 100)
    for schedule, new in zip(schedules, result.incidence("infection"), strict=True):
        assert new[math.ceil(schedule.days[1]) : int(schedule.days[2])].sum() == 0
    # With nobody infected, 100 cases fall to 40 in a sum of exponential waits.
    lengths = [each.days[2] - each.days[1] for each in schedules]
    assert np.mean(lengths) == approx(sum(10 / k for k in range(41, 101)), abs=0.8)


def test_a_run_s_events_set_its_trigger_off_at_the_very_level():
    run = sample(CAREFUL, seed=3)
    cases = {event.t: event.state["I"] for event in run.events()}
    assert [cases[day] for day in run.schedule("beta")[0].days[1:5]] == [100, 40, 100, 40]
    assert [change["start"] for change in crowd(CAREFUL, seed=3).controls["seed"].film["towns"][0]["changes"]] == list(
        run.schedule("beta")[0].days[1::2]
    )


def everyway(scenario):
    yield from (solve(scenario, method) for method in ("adaptive", "euler", "rk4"))
    yield sweep(scenario, gamma=[0, 0])
    yield from (sample(scenario, runs, seed=1) for runs in (2, 40))
    yield sample(scenario, 2, seed=1, method="tau_leap")


def test_pulses_come_on_their_days_by_every_route_and_take_only_who_is_there():
    plan = STILL.replace(days=6).with_pulses(Pulse(0, "S", "R", people=300, every=2), Pulse(2.5, "I", "S", people=99))
    for result in everyway(plan):
        assert (result["S"] == [690, 690, 390, 400, 100, 100, 0]).all(), result
        assert (result["N"] == 1000).all()
        assert result.incidence("infection").sum() == 0


def test_a_peak_that_a_pulse_cuts_off_or_makes_is_found():
    plain = solve(TOWN)
    cut = TOWN.with_pulses(Pulse(10.5, "I", "R", share=1))
    before = solve(TOWN, "rk4", 0.05)["I"][210]
    assert solve(cut).peak("I") == approx((10.5, before))
    assert solve(cut).in_detail()["I"].max() == approx(before)
    assert solve(cut).incidence("infection")[:10] == approx(plain.incidence("infection")[:10])
    made = TOWN.replace(beta=0).with_pulses(Pulse(3.25, None, "I", people=50))
    for result in (solve(made), sweep(made, gamma=[0.1])):
        assert np.ravel(result.peak("I")) == approx([3.25, 50 + 10 * math.exp(-0.325)])


@pytest.mark.parametrize("day", [2, 2.5])
def test_a_peak_that_no_row_shows_is_found_by_every_route(day):
    arrive, leave = Pulse(day - 0.25, "S", "I", people=50), Pulse(day, "I", "R", share=1)
    for result in everyway(STILL.replace(days=4).with_pulses(arrive, leave)):
        days, heights = result.peak("I")
        assert result["I"].max() == 10
        assert (np.unique(days).tolist(), np.unique(heights).tolist()) == ([day - 0.25], [60]), result


@pytest.mark.parametrize(("runs", "options"), [(5, {}), (40, {}), (5, {"method": "tau_leap"})])
def test_a_random_run_s_peak_counts_the_cases_that_a_pulse_removes(runs, options):
    result = sample(TOWN.replace(days=9, gamma=0).with_pulses(Pulse(6, "I", "R", share=1)), runs, seed=1, **options)
    days, heights = result.peak("I")
    assert (heights == 10 + result.incidence("infection").sum(axis=1)).all()
    assert (days == 6).all()
    assert heights.dtype == result["I"].dtype


def test_a_pulse_after_the_last_day_is_pointed_out_by_every_route():
    in_years = STILL.replace(days=10, unit="year")
    with pytest.warns(SolverWarning, match="comes in year 730, and the run ends in year 10") as warned:
        results = list(everyway(in_years.with_pulses(Pulse(730, "S", "R", share=0.5))))
    assert len(warned) == len(results)


@pytest.mark.parametrize("runs", [25, 400])
def test_a_share_is_each_person_s_chance(runs):
    moved = sample(STILL.replace(days=2).with_pulses(Pulse(1, "S", "R", share=0.3)), runs, seed=2)["R"][:, -1]
    assert (moved.mean(), moved.std()) == (approx(297, abs=45 / runs**0.5), approx(14.4, abs=35 / runs**0.5))


def test_groups_and_stages_take_a_policy_as_the_plain_model_does():
    rates = {"beta": Trigger("I", above=100, below=40, on=0.02, off=0.4), "gamma": 0.1, "nu": 0}
    pulses = Pulse(5, "S", "V", share=0.2), Pulse(9, "S", "I", people=30), Pulse(30, "I", "R", people=25)
    staged = with_stages(SIRV, "I", 3)
    plain = solve(Scenario(staged, rates, {"S": 990, "I_1": 10}, 90).with_pulses(*pulses))
    start = {"S_a": 99, "S_b": 891}
    for model, first in [
        (stratify(staged, ["a", "b"]), {"I_1_a": 1, "I_1_b": 9}),
        (with_stages(stratify(SIRV, ["a", "b"]), "I", 3), {"I_a_1": 1, "I_b_1": 9}),
    ]:
        split = Scenario(model, rates, start | first, 90).with_pulses(*pulses)
        assert solve(split)["I"] == approx(plain["I"], abs=1e-5)
        assert solve(split)["V_a"] == approx(plain["V"] / 10, abs=1e-5)
        assert (sample(split, 3, seed=1)["N"] == 1000).all()
    without = solve(Scenario(staged, rates | {"beta": 0, "gamma": 0}, {"S": 990}, 10).with_pulses(pulses[1]))
    assert without["I_1"][-1] == 30


@pytest.mark.parametrize(("years", "is_eliminated"), [(2.0, True), (2.16, False)])
def test_pulse_vaccination_eliminates_only_within_the_critical_interval(years, is_eliminated):
    vital = [Flow(None, "S", "mu * N"), *(Flow(box, None, f"mu * {box}") for box in "SIR")]
    model, rates = Model("vital", [*SIR.flows, *vital], ["I"]), {"beta": 17 * 10.02, "gamma": 10, "mu": 0.02}
    town = Scenario(model, rates, {"S": 0.08, "I": 1e-30, "R": 0.92}, 120, "year")
    cases = solve(town.with_pulses(Pulse(0, "S", "R", share=0.5, every=years)))["I"]
    assert (cases[108] < cases[54]) == is_eliminated  # 54 years is a whole number of either interval


def test_a_compartment_that_only_a_pulse_fills_is_made_as_the_error_advises():
    model = Model("vaccine", [*SIR.flows, Flow("S", "V", 0)])
    run = solve(Scenario(model, STILL.params, STILL.initial, 5).with_pulses(Pulse(1, "S", "V", share=0.1)))
    assert run["V"][-1] == approx(99)


def test_a_sweep_with_triggers_is_a_solution_for_each():
    grid = sweep(CAREFUL, gamma=[0.1, 0.15], **{"beta@above": [80, 120, 900]})
    one = solve(CAREFUL.replace(gamma=0.15, beta=Trigger("I", above=120, below=40, on=0.02, off=0.4)))
    assert grid["I"][1, 1] == approx(one["I"])
    assert grid.schedule("beta")[1, 1] == one.schedule("beta")
    assert grid.peak("I")[1][:, :2] == approx(np.array([[80, 120]] * 2))
    assert sweep(TOWN, beta=[0.4, CAREFUL.params["beta"]]).peak("I")[1][1] == approx(100)


def test_a_plan_can_be_written_out_stored_and_settled():
    plan = CAREFUL.with_pulses(Pulse(0, "S", "R", share=0.5, every=730), Pulse(3, None, "I", people=2))
    assert eval(repr(plan), {name: getattr(sir_teach, name) for name in sir_teach.__all__}) == plan
    assert pickle.loads(pickle.dumps(solve(plan))).schedule("beta") == solve(plan).schedule("beta")
    assert plan.replace(days=5).pulses == plan.pulses
    assert plan.replace(pulses=[]) == CAREFUL
    assert solve(TOWN).schedule("gamma") == Schedule({0: 0.1})
    assert equilibrium(TOWN.with_pulses(Pulse(0, "I", "R", share=1)))["S"] == approx(990)


PULSED = TOWN.with_pulses(Pulse(1, "S", "R", share=0.5, every=10))
AGES = Scenario(stratify(SIR, ["a", "b"]), TOWN.params, {"S_a": 9, "S_b": 9}, 9)


@pytest.mark.parametrize(
    ("attempt", "words"),
    [
        (lambda: Trigger("I", above=500, below=2000, on=0, off=1), "Make above the higher"),
        (lambda: Trigger("I", above=5, below=5, on=0, off=1), "without end"),
        (lambda: TOWN.replace(beta=Trigger("H", above=5, below=1, on=0, off=1)), "no compartment"),
        (lambda: TOWN.replace(beta=Trigger("infection", above=5, below=1, on=0, off=1)), "compartment, such as I"),
        (lambda: Trigger("I", 2000, 500, 0.2, 0.5), "too many positional arguments. Name each number"),
        (lambda: Trigger("I", above=2000, on=0.2, off=0.5), "With below=0, it stays on"),
        (lambda: Pulse(1, "S", "R", 0.3), "Name each number.*share=0.3"),
        (lambda: Pulse(1, "S", "R"), "a share or a number"),
        (lambda: Pulse(1, "S", "R", share=30), "more than 1"),
        (lambda: Pulse(1, "S", "R", share=0.1, every=0), "above zero"),
        (lambda: Pulse(1, None, "I", share=0.1), "nothing to take"),
        (lambda: TOWN.with_pulses([Pulse(1, "S", "R", share=0.1)]), "each pulse by itself"),
        (lambda: TOWN.with_pulses(Pulse(1, "N", "R", share=0.1)), "both of its ends"),
        (lambda: AGES.with_pulses(Pulse(1, None, "I", people=1)), "which of I_a and I_b"),
        (lambda: AGES.with_pulses(Pulse(1, "S", "R_a", share=0.5)), "people of S_b into another group"),
        (lambda: TOWN.with_pulses(Pulse(1, "S", "V", share=0.5)), r"add Flow\('S', 'V', 0\)"),
        (lambda: TOWN.replace(beta=Trigger("I+R", above=5, below=1, on=0, off=1)), "give the Model a total"),
        (lambda: sample(TOWN.with_pulses(Pulse(1, "S", "R", people=2.5))), "whole people"),
        (lambda: sample(PULSED).events(), "a pulse moves many"),
        (lambda: crowd(PULSED), "cannot show a pulse"),
        (lambda: sample(CAREFUL, network=nx.path_graph(1000)), "a trigger or a pulse"),
        (lambda: sample_each([PULSED], 2, seed=1), "no triggers or pulses"),
        (lambda: equilibrium(CAREFUL), "no equilibrium"),
        (lambda: equilibrium(PULSED), "no equilibrium"),
        (lambda: theory.with_distancing(CAREFUL, 0.1, 5, 9), "depends on the run"),
    ],
)
def test_what_cannot_work_is_refused_with_the_reason(attempt, words):
    with pytest.raises(InputError, match=words):
        attempt()


def test_switching_or_pulsing_without_end_meets_a_limit():
    with pytest.raises(LimitError, match="Widen the gap"):
        solve(TOWN.replace(beta=Trigger("I", above=100, below=99.9999, on=0, off=0.4)))
    with pytest.raises(LimitError, match="use a flow"):
        solve(TOWN.with_pulses(Pulse(0, "S", "R", share=0.1, every=1e-9)))
    with pytest.raises(LimitError, match="fewer runs or pulses"):
        sample(STILL.replace(days=1).with_pulses(Pulse(0, "S", "R", share=0.1, every=0.001)), 50_000)

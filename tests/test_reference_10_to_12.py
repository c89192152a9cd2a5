"""The figures that lessons 10 to 12 quote, against values worked out independently of the kit."""

import math

import numpy as np
import pytest
from pytest import approx

from sir_teach import SIR, Flow, Model, Scenario, fit, reproduction_number, solve, stratify, theory, widgets
from sir_teach.data import DataWarning, daily_counts, growth_rate, outbreak, removal_ratio

SCHOOL = Scenario(SIR, {"beta": 1, "gamma": 0.5}, {"S": 762, "I": 1}, 14)
IN_BED = {"I": outbreak("boarding_school")["in_bed"]}


@pytest.mark.parametrize(
    ("name", "rows", "last", "credit"),
    [
        ("korea", 81, 247, "Coronaboard"),
        ("us", 61, 1_080_942, "CC BY"),
        ("boarding_school", 14, 4, "1978"),
        ("eyam", 8, 0, "Raggett"),
    ],
)
def test_each_outbreak_loads_with_its_credit(name, rows, last, credit):
    table = outbreak(name)
    assert (len(table), table.iloc[-1, -1], credit in table.attrs["credit"]) == (rows, last, True)


def test_10_growth_in_the_model_and_in_the_data(metropolis):
    run = solve(metropolis, "euler")
    active, total = growth_rate(run["I"]), growth_rate(run["I"] + run["R"])
    assert (active[1], active[30], total[30]) == approx((0.2, 0.2, 0.2), abs=1e-3)
    assert active[84] > 0 > active[85]
    assert total.min() > 0
    us, korea = outbreak("us")["confirmed"], outbreak("korea")
    assert growth_rate(us).min() > 0
    assert daily_counts(us)[-7:].min() > 20_000
    assert str((korea["confirmed"] - korea["released"] - korea["deaths"]).idxmax().date()) == "2020-03-12"


def test_10_korea(set_to):
    korea = outbreak("korea")[:"2020-04-19"]
    ratio = removal_ratio(daily_counts(korea["confirmed"]), daily_counts(korea["released"] + korea["deaths"]))
    assert (ratio["2020-02-29"], korea["confirmed"].iloc[-1]) == (227.25, 10_661)
    assert math.isnan(ratio["2020-02-23"])
    assert ratio["2020-03-12"] > 1 > ratio["2020-03-13":].max()
    widget = widgets.rt_from_cases()
    assert widget.result["mean"]["2020-02-29"] < widget.result["mean"]["2020-02-23"] / 2
    assert widget.result["mean"]["2020-03-25":].max() == approx(1, abs=0.1)
    assert list(set_to(widget, window=1).readout.values())[2:] == ["227", "2020-03-13"]


@pytest.mark.filterwarnings("ignore:The data scatter")
@pytest.mark.parametrize(
    ("loss", "beta", "gamma", "r0", "within"),
    [
        ("least_squares", 1.66923, 0.44345, 3.764, 5e-6),
        ("poisson", 1.68943, 0.47612, 3.548, 1e-5),
        ("negative_binomial", 1.7266, 0.5410, 3.191, 5e-5),
    ],
)
@pytest.mark.parametrize("start", [{}, {"beta": 100, "gamma": 1e-4}, {"beta": 0, "gamma": 50}], ids=str)
def test_11_the_school_from_any_start(loss, beta, gamma, r0, within, start):
    found = fit(SCHOOL.replace(**start), IN_BED, ["beta", "gamma"], loss)
    assert found.params == approx({"beta": beta, "gamma": gamma}, abs=within)
    assert found.params["beta"] / found.params["gamma"] == approx(r0, abs=5e-4)
    assert theory.final_size(r0) > 0.95


def test_11_early_counts_fix_the_difference_and_not_the_ratio(set_to):
    with pytest.warns(DataWarning, match="cannot fix gamma"):
        found = fit(SCHOOL, {"I": IN_BED["I"][:4]}, ["beta", "gamma"], "poisson")
    assert found.intervals["beta"][1] - found.intervals["gamma"][1] == approx(1.2, abs=0.1)
    forecast = widgets.hide_the_future(SCHOOL, IN_BED)
    beta, gamma = forecast.result.T
    assert np.ptp(beta - gamma) < 0.2
    assert np.ptp(beta / gamma) > 20
    assert int(set_to(forecast, known=5).readout["Highest point"].split()[0]) > 298


def test_11_the_button_finds_the_best_fit():
    by_hand = widgets.fit_by_hand(SCHOOL, IN_BED)
    by_hand.buttons["Find the best fit"].click()
    assert dict(by_hand.result.params) == approx({"beta": 1.66923, "gamma": 0.44345}, abs=1e-5)
    assert "No other values do better" in by_hand.reading


def test_11_the_widgets_take_dated_incidence():
    korea = {"infection": daily_counts(outbreak("korea")["confirmed"])["2020-02-19":"2020-03-15"]}
    start = SCHOOL.replace(S=9000, I=30)
    assert widgets.fit_by_hand(start, korea).result.days == 26
    assert len(widgets.hide_the_future(start, korea).result) == 9


def test_11_eyam():
    susceptible, infectious = outbreak("eyam").to_numpy().T
    r0 = 261 * math.log(susceptible[0] / susceptible[-1]) / (susceptible[0] + infectious[0] - susceptible[-1])
    assert r0 == approx(1.640, abs=5e-4)
    assert 261 * theory.survivors(r0, 254 / 261, 7 / 261) == approx(83)


def test_12_seasons_give_a_large_epidemic_every_second_year():
    flows = [
        Flow("S", "I", "beta * (1 + 0.05 * cos(2 * pi * t / 365)) * S * I / N"),
        SIR.flows[1],
        Flow(None, "S", "mu * N"),
    ]
    model = Model("seasonal", [*flows, *(Flow(box, None, f"mu * {box}") for box in "SIR")])
    rates = {"beta": 15 / 7, "gamma": 1 / 7, "mu": 1 / (70 * 365)}
    cases = solve(Scenario(model, rates, {"S": 70_000, "I": 100, "R": 929_900}, 20 * 365))["I"]
    yearly = cases[:-1].reshape(20, 365).max(axis=1)
    assert yearly[-5::2].min() > 2 * yearly[-6::2].max()
    assert cases.min() > 10


def test_12_doses_to_children_halve_rt():
    ages = stratify(SIR, ["child", "adult"], contacts=[[12, 4], [1, 5]])
    town = Scenario(ages, {"beta": 0.04, "gamma": 0.2}, {"S_child": 2000, "S_adult": 8000}, 9)
    assert reproduction_number(town) == approx(0.2 * (17 + math.sqrt(65)) / 2)
    assert reproduction_number(town.replace(S_child=500, R_child=1500)) == approx(0.2 * (4 + math.sqrt(2)))

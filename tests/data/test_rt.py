import numpy as np
import pandas as pd
import pytest
from pytest import approx
from scipy import stats

from sir_teach import SIR, Scenario, Schedule, estimate_rt, solve
from sir_teach.data import DataWarning, daily_counts, growth_rate, removal_ratio, serial_interval


def test_the_posterior_by_hand():
    estimate = estimate_rt([10, 20, 30, 50], [0, 0.25, 0.75], window=2)
    posterior = stats.gamma(1 + 80, scale=1 / (0.2 + (5 + 7.5) + (7.5 + 15)))
    assert list(estimate.index) == [2, 3]
    assert estimate.loc[3].to_dict() == approx(
        {"mean": posterior.mean(), "lower": posterior.ppf(0.025), "upper": posterior.ppf(0.975)}
    )


def test_both_estimators_find_a_known_rt():
    run = solve(
        Scenario(SIR, {"beta": Schedule({0: 0.5, 30: 0.15}), "gamma": 0.25}, {"S": 1e13, "I": 1e3}, 60), "euler"
    )
    truth = np.where(np.arange(60) < 30, 2, 0.6)
    assert removal_ratio(run.incidence("infection"), run.incidence("recovery")).to_numpy() == approx(truth, rel=1e-4)
    renewal = estimate_rt(run.incidence("infection"), stats.geom(0.25).pmf(range(60)))["mean"]
    assert renewal.loc[[25, 29, 36, 59]].tolist() == approx([2, 2, 0.6, 0.6], rel=1e-3)


def test_the_interval_covers_a_known_rt():
    rng, chances, hits = np.random.default_rng(1), serial_interval(4, 2), []
    for _ in range(200):
        cases = [30]
        for day in range(1, 20):
            cases.append(rng.poisson(1.3 * np.convolve(cases, chances)[day]))
        last = estimate_rt(cases, chances).iloc[-1]
        hits.append(last["lower"] < 1.3 < last["upper"])
    assert stats.binomtest(int(sum(hits)), 200, 0.95).pvalue > 0.01


@pytest.mark.parametrize(("mean", "sd"), [(4.02, 3), (2.6, 1.5), (15, 8), (1.5, 4), (7, 0.01)])
def test_a_serial_interval_has_the_mean_and_nearly_the_spread_asked_for(mean, sd):
    chances = serial_interval(mean, sd)
    days = np.arange(len(chances))
    assert (chances[0], chances.sum(), chances @ days) == approx((0, 1, mean), abs=1e-5)
    assert 0 <= chances @ (days - mean) ** 2 - sd**2 + 1e-3 <= 0.251


def test_a_gap_and_a_fall_are_reported_and_mended_by_the_stated_rules():
    totals = pd.Series([10, 20, 50, 45, 60], pd.to_datetime([f"2020-03-0{day}" for day in (1, 2, 3, 4, 7)]))
    with pytest.warns(DataWarning) as caught:
        assert daily_counts(totals).tolist() == [10, 25, 0, 5, 5, 5]
    assert "2020-03-05 and 2020-03-06" in str(caught[0].message)
    assert "falls on 2020-03-04" in str(caught[1].message)
    with pytest.warns(DataWarning):
        assert daily_counts({1: 5, 2: 4, 3: -6, 5: 2}, cumulative=False).to_dict() == {1: 3, 2: 0, 3: 0, 4: 0, 5: 2}


def test_growth_and_smoothing():
    assert growth_rate([0, 10, 20, 10]).tolist() == approx([np.nan, np.nan, 1, -0.5], nan_ok=True)
    assert growth_rate([10, 0, 90], window=2).iloc[-1] == approx(2)
    assert removal_ratio([4, 6, 2], [0, 0, 4], window=2).tolist() == approx([np.nan, np.nan, 2], nan_ok=True)


@pytest.mark.parametrize(
    ("call", "cause"),
    [
        (lambda: estimate_rt([1, 2, -1, 4], [0, 1], 1), "negative on day 2.*daily_counts"),
        (lambda: estimate_rt({0: 1, 1: 2, 3: 4}, [0, 1], 1), "no count for day 2"),
        (lambda: estimate_rt([1, 2, 3], [0, 1]), "at least 8 days"),
        (lambda: estimate_rt([1, 2, 3], 4.02, 1), r"serial_interval\(mean, sd\)"),
        (lambda: estimate_rt([1, 2, 3], [0, 2, 2], 1), "add up to 4"),
        (lambda: estimate_rt("cases", [0, 1]), "one column of numbers"),
        (lambda: daily_counts(pd.Series([1, 2], ["a", "b"])), "dates or day numbers"),
        (lambda: daily_counts({0: 1, 10**12: 2}), "limit"),
        (lambda: serial_interval(1, 2), "over 1 day"),
    ],
)
def test_bad_input_names_its_cause(call, cause):
    with pytest.raises(ValueError, match=cause):
        call()

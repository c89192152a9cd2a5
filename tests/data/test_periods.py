"""Weekly counts, and running totals that are taken for new ones."""

import numpy as np
import pandas as pd
import pytest
from pytest import approx

from sir_teach import InputError, estimate_rt
from sir_teach.data import DataWarning, daily_counts, growth_rate, new_counts, outbreak, period_of, serial_interval
from sir_teach.data.totals import look_like_new_counts, look_like_totals
from sir_teach.widgets import rt_from_cases

COVID = serial_interval(4.02, 3)
WAVE = [5, 9, 16, 28, 45, 62, 70, 64, 50, 36, 24, 15, 9, 5, 3, 2]


def dated(counts, every="D", name="date"):
    return pd.Series(counts, pd.date_range("2031-03-03", periods=len(counts), freq=every, name=name))


def simulated(rt, chances, days=140):
    """The renewal equation, with enough days before the first to forget its start."""
    cases = [1000.0] * len(chances)
    for day in range(-150, days):
        cases.append(rt(max(day, 0)) * np.dot(chances[1:], cases[: -len(chances) : -1]))
    return dated(np.array(cases[-days:]) * 1e4 / min(cases[-days:]))


@pytest.mark.parametrize("as_totals", [False, True])
@pytest.mark.parametrize(
    ("rt", "chances"),
    [(lambda day: 3.7, serial_interval(11.7, 2)), (lambda day: 1 + 0.5 * np.cos(day / 25), COVID)],
    ids=["measles", "waves"],
)
def test_rt_from_weekly_counts_is_right_to_a_few_percent(rt, chances, as_totals):
    daily = simulated(rt, chances)
    weekly = daily.rolling(7).sum().iloc[6::7]
    with pytest.warns(DataWarning, match="by week.*its days"):
        found = estimate_rt(daily_counts(weekly.cumsum()) if as_totals else weekly, chances)["mean"]
    truth = dated([rt(day) for day in range(140)]).rolling(7).mean()
    assert len(found) > 110
    assert found.to_numpy() == approx(truth[found.index].to_numpy(), rel=0.05)


@pytest.mark.parametrize(
    ("name", "first"), [("week ending", "2031-02-25"), ("date", "2031-02-25"), ("week starting", "2031-03-03")]
)
def test_spreading_keeps_each_week_s_total_in_its_own_week(name, first):
    weekly = dated([0, 0, 3, 700, 40, 0, 9], "7D", name)
    with pytest.warns(DataWarning) as said:
        daily = daily_counts(weekly, cumulative=False)
    assert (daily.index[0], daily.min() >= 0) == (pd.Timestamp(first), True)
    assert daily.to_numpy().reshape(-1, 7).sum(axis=1) == approx(weekly.to_numpy())
    assert ("rename_axis" in str(said[0].message)) == (name == "date")


def test_a_missing_week_is_filled_in_and_weekly_totals_are_shared_evenly():
    weekly = pd.Series([70, 140, 280], pd.Index([1, 2, 4], name="week"))
    with pytest.warns(DataWarning, match="missing before week 4"):
        assert daily_counts(weekly, cumulative=False).loc[15:21].sum() == approx(210)
    with pytest.warns(DataWarning, match="shared evenly"):
        assert daily_counts(weekly).tolist() == approx([10] * 21)
    assert new_counts(weekly).to_dict() == {2: 70}
    with pytest.raises(InputError, match="by week, not by day"):
        growth_rate(weekly)


@pytest.mark.parametrize(
    ("counts", "period"),
    [
        (dated(WAVE, "MS"), "month"),
        (dated(WAVE, "ME"), "month"),
        (dated(WAVE, "MS").to_period(), "month"),
        (dated(WAVE, "QS"), "quarter"),
        (pd.Series(WAVE, pd.RangeIndex(2001, 2017, name="year")), "year"),
    ],
)
def test_rt_is_refused_by_name_for_months_and_years(counts, period):
    for attempt in (
        lambda: estimate_rt(counts, COVID),
        lambda: rt_from_cases(counts),
        lambda: daily_counts(counts, cumulative=False),
    ):
        with pytest.raises(InputError, match=f"by {period}"):
            attempt()


def test_new_counts_that_are_resampled_take_their_new_period():
    assert period_of(new_counts(dated(WAVE, "7D").cumsum()).resample("MS").sum()) == "month"


def test_a_series_that_is_all_first_windows_gets_a_caution():
    assert "So short a series" in rt_from_cases(dated([400, 300, 220, 160, 120, 90, 70, 50, 40, 30, 20, 15])).describe()


def test_totals_for_the_year_to_date_carry_on():
    totals = pd.Series([500, 520, 545, 20, 45, 70], pd.date_range("2030-12-14", periods=6, freq="7D"))
    with pytest.warns(DataWarning, match="starts again on 2031-01-04"):
        assert new_counts(totals).tolist() == [20, 25, 20, 25, 25]


def test_monthly_totals_that_were_shared_among_days_are_still_refused():
    with pytest.warns(DataWarning, match="by month"):
        daily = daily_counts(dated(WAVE, "ME").cumsum())
    with pytest.raises(InputError, match="by month"):
        estimate_rt(daily, COVID)


def test_totals_and_new_counts_that_are_mistaken_name_the_argument_to_change():
    with pytest.warns(DataWarning, match="running totals.*cumulative=True"):
        estimate_rt(dated(WAVE).cumsum(), COVID)
    with pytest.warns(DataWarning, match="cumulative=True"):
        daily_counts(dated(WAVE).cumsum(), cumulative=False)
    with pytest.warns(DataWarning) as said:
        daily_counts(dated(WAVE))
    assert "cumulative=False" in str(said[0].message)


def test_simulated_waves_and_real_ones_are_told_from_their_totals():
    rng, days = np.random.default_rng(0), np.arange(60)
    shapes = [size * np.exp(-(((days - peak) / 12) ** 2)) for size in (15, 300, 20_000) for peak in (15, 30, 45)]
    waves = [pd.Series(rng.poisson(shape)) for shape in shapes for _ in range(10)]
    waves += [outbreak("korea")["confirmed"].diff().dropna().rename(None)]
    for wave in waves:
        totals = wave.cumsum()
        totals.iloc[-4] -= 3 + wave.iloc[-4]  # a correction
        assert (look_like_totals(totals), look_like_new_counts(totals)) == (True, False)
        assert (look_like_totals(wave), look_like_new_counts(wave)) == (False, True)
    assert not look_like_totals(pd.Series(np.round(5 * 1.2 ** np.arange(30))))


def test_windows_in_which_rt_is_only_the_prior_are_marked():
    over = dated([2, 3, 2, 4, 3, 3, 2, 3, 4, 2, 3, 2] + [0] * 30)
    with pytest.warns(DataWarning, match="only the prior"):
        estimate = estimate_rt(over, COVID)
    assert estimate.drop(list(estimate.attrs["prior_only"]))["mean"].iloc[5:].max() < 1
    assert "Later windows have too few cases" in rt_from_cases(over).describe()

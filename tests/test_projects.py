"""What a student's project needs: names that mean what people mean, tables of runs, model comparison and figures."""

import math
import re
import warnings
from xml.etree import ElementTree

import numpy as np
import pandas as pd
import pytest
from PIL import Image
from pytest import approx
from scipy import stats
from scipy.stats import qmc

from sir_teach import (
    SEIR,
    SIR,
    Flow,
    InputError,
    Model,
    Pulse,
    Scenario,
    Schedule,
    Trigger,
    explore,
    fit,
    plot,
    sample,
    solve,
    stratify,
    sweep,
    theory,
)
from sir_teach.data import outbreak

TOWN = Scenario(SIR, {"beta": 0.4, "gamma": 0.2}, {"S": 99_980, "I": 20}, 80)
LOCKED = TOWN.replace(beta=Schedule({0: 0.4, 30: 0.1, 60: 0.3}))
CAREFUL = TOWN.replace(beta=Trigger("I", above=2000, below=500, on=0.1, off=0.4))
IN_BED = {"I": outbreak("boarding_school")["in_bed"]}
SCHOOLS = {
    "SIR": Scenario(SIR, {"beta": 1.5, "gamma": 0.5}, {"S": 762, "I": 1}, 14),
    "SEIR": Scenario(SEIR, {"beta": 2, "gamma": 0.5, "sigma": 2}, {"S": 762, "I": 1}, 14),
}
MALARIA = Model(
    "malaria",
    [
        Flow("S", "I", "beta * S * Iv / N"),
        Flow("I", "S", "gamma * I"),
        Flow(None, "Sv", "g * m * N"),
        Flow("Sv", "Iv", "0.1 * Sv * I / N"),
        *(Flow(box, None, f"g * {box}") for box in ("Sv", "Iv")),
    ],
    infected=["I", "Iv"],
    uncounted=["Sv", "Iv"],
)


@pytest.mark.parametrize(
    ("scenario", "values", "expected"),
    [
        (TOWN, {"R0": 3, "infectious_days": 10}, {"beta": 0.3, "gamma": 0.1}),
        (TOWN, {"beta@30": 0.1}, {"beta": Schedule({0: 0.4, 30: 0.1})}),
        (LOCKED, {"R0": 4}, {"beta": Schedule({0: 0.8, 30: 0.2, 60: 0.6})}),
        (LOCKED, {"R0": 4, "beta@30": 0.15}, {"beta": Schedule({0: 0.8, 30: 0.15, 60: 0.6})}),
        (LOCKED, {"beta@30": 0.15, "beta": 0.5}, {"beta": Schedule({0: 0.5, 30: 0.15, 60: 0.3})}),
        (CAREFUL, {"R0": 4, "beta@on": 0.05}, {"beta": Trigger("I", above=2000, below=500, on=0.05, off=0.8)}),
    ],
)
def test_sweep_and_explore_read_a_name_alike(scenario, values, expected, set_to):
    right = solve(scenario.replace(**expected))["I"]
    grid = sweep(scenario, **{name: [value] for name, value in values.items()})
    table = sweep(scenario, pd.DataFrame([values, values]))
    explorer = set_to(explore(scenario, list(values)), **values)
    for found in (grid["I"].ravel(), table["I"][1], explorer.result["I"]):
        assert found == approx(right, rel=1e-5, abs=1e-3)


@pytest.mark.parametrize(
    ("scenario", "names", "words"),
    [
        (TOWN, ["R0", "beta"], "both set beta"),
        (LOCKED, ["R0", "beta@0"], "both set beta"),
        (TOWN, ["gamma@9", "infectious_days"], "both set gamma"),
        (TOWN, ["beta@30", "beta@30.0"], "both set beta"),
        (TOWN, ["beta@soon"], "comes the day"),
        (TOWN, ["R0@30"], "use beta@30"),
        (CAREFUL, ["beta@30"], "beta@above"),
        (TOWN, ["latent_days"], "infectious_days"),
    ],
)
def test_a_name_that_is_unclear_is_refused_by_all_three(scenario, names, words):
    for attempt in (
        lambda: sweep(scenario, **{name: [1] for name in names}),
        lambda: explore(scenario, names),
        lambda: fit(scenario, IN_BED, names),
    ):
        with pytest.raises(InputError, match=words):
            attempt()


@pytest.mark.parametrize(
    ("scenario", "ranges"),
    [
        (SCHOOLS["SEIR"], {"R0": (1, 9), "latent_days": (1, 3), "infectious_days": (1, 4), "I": (1, 5)}),
        (
            Scenario(stratify(SIR, ["a", "b"], [[3, 1], [1, 2]]), TOWN.params, {"S_a": 50, "S_b": 99, "I_a": 1}, 20),
            {"R0": (1, 3), "S_a": (10, 500)},
        ),
        (
            Scenario(MALARIA, {"beta": 0.1, "gamma": 0.05, "g": 0.1, "m": 2}, {"S": 99, "I": 1, "Sv": 200}, 20),
            {"R0": (1, 3), "m": (1, 4)},
        ),
    ],
    ids=["SEIR", "groups", "a vector whose numbers must settle"],
)
def test_each_row_of_a_latin_hypercube_has_the_r0_that_it_asks_for(scenario, ranges):
    rows = qmc.scale(qmc.LatinHypercube(len(ranges), seed=1).random(5), *zip(*ranges.values(), strict=True))
    table = pd.DataFrame(rows, index=list("vwxyz"), columns=[name.upper() for name in ranges])
    runs = sweep(scenario, table)
    assert runs.to_frame().loc["x", "I"].to_numpy() == approx(runs["I"][2])
    for k, r0 in enumerate(table["R0"]):
        with warnings.catch_warnings(action="ignore"):
            assert theory.basic_reproduction_number(runs.as_scheduled(k)) == approx(r0)
        assert runs["I"][k] == approx(solve(runs.as_scheduled(k))["I"], rel=1e-5)


@pytest.mark.parametrize(
    ("table", "words"),
    [
        (np.ones((3, 2)), "a name for each column"),
        (pd.DataFrame({"beta": [0.1, None]}), "Row 1 of the table.*NaN"),
        (pd.DataFrame({"beta": [0.1], "weight": [1]}), r"drop\(columns=\['weight'\]\)"),
        ({"beta": pd.Series({"a": 1, "b": 2}), "I": pd.Series({"a": 1, "c": 2})}, "only partly match"),
        (pd.DataFrame({"beta": []}), "empty"),
        (pd.DataFrame([[1, 2]], columns=["beta", "Beta"]), "twice"),
        (pd.DataFrame({"S": [5, 0], "I": [1, 0]}), "population is empty"),
    ],
)
def test_a_table_that_cannot_be_run_is_refused(table, words):
    with pytest.raises(InputError, match=words):
        sweep(TOWN, table)


def test_the_run_that_stops_a_sweep_is_named_unless_all_would():
    model = Model("fatal", [SIR.flows[0], Flow("I", "R", "(1 - p) * gamma * I"), Flow("I", None, "p * gamma * I")])
    town = Scenario(model, {**TOWN.params, "p": 0.1}, TOWN.initial, 10)
    draws = pd.DataFrame({"p": np.linspace(0, 1, 37)}, index=range(100, 137))
    draws.loc[[123, 130], "p"] = 1.2
    with pytest.raises(InputError, match=r"^Row 123 of the table, with p = 1.2, cannot work.*negative"):
        sweep(town, draws)
    with pytest.raises(InputError, match=r"^The run with beta@above = 300 and gamma = 0.1 cannot work"):
        sweep(CAREFUL, **{"beta@above": [900, 300], "gamma": [0.1, 0.2]})
    with pytest.raises(InputError, match=r"^On day 0"):
        sweep(town.replace(p=2), beta=[0.2, 0.3, 0.4])


def test_a_dictionary_of_series_is_matched_by_label_as_a_table_is():
    runs = sweep(TOWN, table={"R0": pd.Series({"a": 2, "b": 3}), "I": pd.Series({"b": 1, "a": 100})})
    assert runs.to_frame()["I"].xs(0, level="t").to_dict() == {"a": 100, "b": 1}


def test_r0_is_set_through_beta_only_where_beta_s_strain_is_the_fitter():
    infections = [Flow("S", "I", "beta * S * I / N"), Flow("S", "J", "other * S * J / N", "variant")]
    model = Model("strains", [*infections, *(Flow(box, "R", f"gamma * {box}") for box in "IJ")], ["I", "J"])
    town = Scenario(model, {"beta": 0.3, "other": 0.4, "gamma": 0.2}, {"S": 9990, "I": 10, "J": 1}, 14)
    for attempt in (lambda: sweep(town, R0=[3, 2]), lambda: explore(town, ["R0"]), lambda: fit(town, IN_BED, ["R0"])):
        with pytest.raises(InputError, match="R₀ = 2 comes from variant"):
            attempt()
    assert sweep(town, R0=[3]).schedule("beta")[0](0) == approx(0.6)


def test_a_piece_that_starts_after_the_end_is_pointed_out_by_all_three():
    town = SCHOOLS["SIR"].replace(unit="week")
    weekly = {"I": IN_BED["I"].rename_axis("week")}
    for attempt in (
        lambda: sweep(town, **{"beta@42": [1, 2]}),
        lambda: explore(town, ["beta@42"]),
        lambda: fit(town, weekly, ["beta@42"]),
    ):
        with pytest.warns(UserWarning) as warned:
            attempt()
        assert re.search("beta@42 changes nothing: it starts in week 42, .* in week 14", str(warned[0].message))


def test_a_switch_is_known_by_the_name_of_its_slider_and_a_rougher_one_is_pointed_out():
    town = TOWN.replace(beta=Schedule({0: 0.4, 10 + 1 / 3: 0.1}))
    (name,) = (each for each in explore(town, ["beta"]).controls if "@" in each)
    assert sweep(town, {name: [0.2]}).schedule("beta")[0] == Schedule({0: 0.4, 10 + 1 / 3: 0.2})
    for rough in ("beta@10", "beta@10.33"):
        with pytest.warns(UserWarning, match=r"lasts only until.*name beta@10\.3333"):
            sweep(town, {rough: [0.2]})
    with warnings.catch_warnings(action="error"):
        sweep(town, {"beta@9": [0.2], "beta@10.2": [0.2]})


def dated(days_each, label, first):
    """Exact counts from 1 March, of an epidemic whose lockdown starts on 12 April, which is day 42."""
    new = solve(TOWN.replace(beta=Schedule({0: 0.3, 42: 0.1}), days=84)).incidence("infection")
    dates = pd.date_range(first, periods=84 // days_each, freq=f"{days_each}D", name=label)
    return pd.Series(new.reshape(-1, days_each).sum(axis=1), dates)


@pytest.mark.parametrize(
    ("counts", "unit"),
    [
        ((1, "date", "2031-03-01"), "day"),
        ((7, "week ending", "2031-03-07"), "day"),
        ((7, "week starting", "2031-03-01"), "week"),
    ],
)
def test_a_lockdown_is_named_by_its_date_however_the_counts_are_dated(counts, unit):
    days = {"day": 1, "week": 7}[unit]
    guess = TOWN.replace(beta=0.25 * days, gamma=0.2 * days, unit=unit, days=84 // days)
    best = fit(guess, {"infection": dated(*counts)}, ["R0", "beta@2031-04-12"], "poisson")
    assert best.params["beta"].days == (0, 42 / days)
    assert (best.params["R0"], best.params["beta@2031-04-12"]) == approx((1.5, 0.1 * days), rel=1e-4)


@pytest.mark.parametrize(
    ("attempt", "words"),
    [
        (lambda: fit(TOWN, {"infection": dated(7, "date", "2031-03-07")}, ["beta@2031-04-12"]), "starts or ends"),
        (lambda: fit(TOWN, {"infection": dated(1, "date", "2031-03-01")}, ["beta@2031-02-28"]), "before the counts"),
        (lambda: fit(TOWN, {"infection": dated(1, "date", "2031-03-01")}, ["beta@12/04/2031"]), "year first"),
        (lambda: fit(TOWN, {"I": pd.Series([3, 5, 9], [1, 2, 3])}, ["beta@2031-04-12"]), "have no dates"),
        (lambda: sweep(TOWN, **{"beta@2031-04-12": [1]}), "Only a fit to dated counts"),
    ],
)
def test_a_date_with_no_sure_place_is_refused(attempt, words):
    with pytest.raises(InputError, match=words):
        attempt()


def test_a_lockdown_is_fitted_with_its_interval():
    truth = TOWN.replace(beta=Schedule({0: 0.5, 30: 0.12})).with_pulses(Pulse(40.5, "S", "R", share=0.2))
    seen = pd.Series(np.random.default_rng(2).poisson(solve(truth).incidence("infection")), range(1, 81))
    named = fit(truth.replace(beta=0.3), {"infection": seen}, ["R0", "beta@30"], "poisson")
    for name, value in {"R0": 2.5, "beta@30": 0.12}.items():
        low, high = named.intervals[name]
        assert (low < value < high, high / low < 1.1) == (True, True)
    plain = fit(truth, {"infection": seen}, ["beta", "beta@30"], "poisson")
    assert named.intervals["R0"] == approx(np.array(plain.intervals["beta"]) / 0.2, rel=1e-3)
    assert named.scenario.params["beta"].values == approx((0.2 * named.params["R0"], named.params["beta@30"]))


def test_a_duration_has_the_interval_of_its_rate_turned_over():
    by_rate, by_days = (fit(SCHOOLS["SIR"], IN_BED, free) for free in (["beta", "gamma"], ["R0", "infectious_days"]))
    assert by_days.params["R0"] == approx(3.764, abs=5e-4)
    assert by_days.intervals["infectious_days"] == approx(1 / np.array(by_rate.intervals["gamma"])[::-1], rel=1e-3)


@pytest.mark.thorough
def test_the_strength_of_a_triggered_measure_is_fitted():
    seen = pd.Series(np.random.default_rng(2).poisson(solve(CAREFUL).incidence("infection")), range(1, 81))
    start = TOWN.replace(beta=Trigger("I", above=2000, below=500, on=0.15, off=0.4))
    low, high = fit(start, {"infection": seen}, ["beta@on"], "poisson").intervals["beta@on"]
    assert 0.095 < low < high < 0.105


@pytest.mark.parametrize(
    ("loss", "model", "r0", "k", "log_likelihood", "aic"),
    [
        ("poisson", "SIR", 3.548, None, -76.2891, 156.578),
        ("poisson", "SEIR", 7.769, None, -61.7693, 129.539),
        ("negative_binomial", "SIR", 3.191, 11.974, -60.8350, 127.670),
        ("negative_binomial", "SEIR", 6.833, 34.876, -56.4145, 120.829),
    ],
)
def test_the_school_s_models_have_their_published_aic(loss, model, r0, k, log_likelihood, aic):
    with warnings.catch_warnings(action="ignore"):
        best = fit(SCHOOLS[model], IN_BED, list(SCHOOLS[model].params), loss)
    assert (best.log_likelihood, best.aic) == approx((log_likelihood, aic), abs=1e-3)
    assert best.params["beta"] / best.params["gamma"] == approx(r0, rel=2e-3)
    assert best.dispersion == (k and approx(k, rel=2e-3))


def test_least_squares_has_the_likelihood_of_normal_noise():
    best = fit(SCHOOLS["SIR"], IN_BED, ["beta", "gamma"])
    misses = best.tables["I"]["residual"]
    assert best.log_likelihood == approx(stats.norm.logpdf(misses, 0, math.sqrt(np.mean(misses**2))).sum())
    assert best.aic == approx(6 - 2 * best.log_likelihood)


@pytest.mark.parametrize(("loss", "words"), [("poisson", "whole numbers"), ("least_squares", "no noise")])
def test_a_likelihood_that_means_nothing_says_so(loss, words):
    best = fit(TOWN, {"infection": solve(TOWN).to_frame(flows=True)["infection"]}, ["beta"], loss)
    assert best.params["beta"] == approx(0.4)
    for name in ("aic", "log_likelihood"):
        with pytest.raises(InputError, match=words):
            getattr(best, name)


def test_a_table_s_flows_are_those_since_the_row_before():
    table = sample(TOWN.replace(S=200), 3, seed=1).to_frame(flows=True)
    assert table["infection"].dropna().tolist() == (-table["S"].groupby("run").diff().dropna()).tolist()


LABELS = ["$5 <b>& $6", "_quiet"]


def comparison(name="infection", **options):
    return plot(dict(zip(LABELS, map(solve, (TOWN, CAREFUL)), strict=True)), name, **options)


@pytest.mark.parametrize("log", [False, True])
def test_a_comparison_s_figure_has_the_true_numbers_and_shades_the_measure(log):
    (axes,), run = comparison(log=log).figure.axes, solve(CAREFUL)
    assert (axes.get_yscale(), axes.get_ylabel()) == ("log" if log else "linear", "infection (people per day)")
    assert axes.lines[0].get_ydata() == approx(solve(TOWN).incidence("infection"))
    (shaded,) = axes.patches
    assert sorted({*shaded.get_xy()[:, 0]})[:3] == approx(run.schedule("beta").days[1:4])


@pytest.mark.parametrize(
    ("keys", "labels"), [(np.linspace(1, 2, 4), ["1", "1.33", "1.67", "2"]), ([0.10001, 0.1], ["0.10001", "0.1"])]
)
def test_numbers_as_labels_have_just_the_digits_that_tell_them_apart(keys, labels):
    (axes,) = plot(dict.fromkeys(keys, solve(TOWN)), "I").figure.axes
    assert [text.get_text() for text in (axes.get_legend() or axes.figure.legends[0]).get_texts()] == labels


def test_a_plot_is_saved_as_vectors_with_its_labels_as_text(tmp_path):
    picture = comparison("I", title="$x$")
    picture.figure.axes[0].text(5, 5, "added later")
    svg = picture.save(tmp_path / "cases.svg").read_text("utf-8")
    words = [each.text for each in ElementTree.fromstring(svg).iter("{http://www.w3.org/2000/svg}text")]
    assert {*LABELS, "$x$", "added later"} <= set(words)
    assert "<image" not in svg
    assert re.fullmatch(rb"%PDF(?!.*/Subtype /Image).*", picture.save(tmp_path / "cases.PDF").read_bytes(), re.DOTALL)
    assert Image.open(picture.save(str(tmp_path / "cases.png"))).size == (1890, 1080)


@pytest.mark.parametrize("inches", [(6.3, 3.6), (4.5, 3), (3.2, 4)])
def test_the_words_of_a_saved_figure_fit_it_at_any_size(inches, tmp_path):
    runs = {"Lockdown on 10 April": solve(LOCKED), "Distancing whenever the hospital's wards fill up": solve(CAREFUL)}
    counts = dated(7, "week ending", "2031-03-07").set_axis(pd.date_range("2031-01-01", periods=12, freq="5W"))
    pictures = plot(runs, ["I", "infection"]), plot(counts.index, {"cases": counts})
    for k, picture in enumerate(pictures):
        picture.figure.set_size_inches(*inches)
        picture.save(tmp_path / f"{k}.png")
        picture.figure.draw_without_rendering()
        box = picture.figure.legends[0].get_window_extent()
        assert 0 <= box.x0 < box.x1 <= picture.figure.bbox.width
    assert set(runs) <= {text.get_text().replace("\n", " ") for text in pictures[0].figure.legends[0].get_texts()}
    dates = pictures[1].figure.axes[0].get_xticklabels()
    assert {label.get_rotation() > 0 for label in dates} == {inches[0] < 4}


def test_a_fit_s_plot_takes_the_labels_of_its_axes():
    figure = plot(fit(SCHOOLS["SIR"], IN_BED, ["beta", "gamma"]), xlabel="Tag", ylabel="Im Bett").figure
    assert [(axes.get_xlabel(), axes.get_ylabel()) for axes in figure.axes] == [
        ("Tag", "Im Bett"),
        ("Tag", "Data minus fit"),
    ]


def test_a_plot_of_some_of_the_runs_says_so():
    assert "(30 of 200 runs)" in plot(sample(TOWN.replace(S=100), 200, seed=1), "I").alt


@pytest.mark.parametrize(
    "plan",
    [
        TOWN.with_pulses(Pulse(25.5, "I", "R", share=0.9, every=4)),
        TOWN.replace(beta=Schedule({0: 0.5, 15.5: 0})),
        TOWN.replace(beta=Trigger("I", above=2000, below=1, on=0, off=0.5)),
    ],
    ids=["pulse", "schedule", "trigger"],
)
def test_a_sweep_s_plot_reaches_a_peak_that_is_between_two_rows(plan):
    runs = sweep(plan, gamma=[0.2])
    (line,), height = plot(runs, "I").figure.axes[0].lines, solve(plan).peak("I")[1]
    assert runs["I"].max() < 0.98 * height
    assert line.get_ydata().max() == approx(height, rel=0.01)


def test_a_log_axis_is_not_stretched_by_the_first_instants_of_a_rise():
    rates = {**CAREFUL.params, "sigma": 0.3}
    run = solve(Scenario(SEIR, rates, TOWN.initial, 200).with_pulses(Pulse(50, "I", "R", share=0.5)))
    assert run.in_detail().t[1] < 1e-3
    for name in ("onset", "E"):
        assert plot(run, name, log=True).figure.axes[0].get_ylim()[0] >= 0.01


def test_of_waves_that_a_trigger_cuts_off_at_one_level_the_first_is_the_peak():
    for gamma in (0.17, 0.2, 0.23):
        run = solve(plan := CAREFUL.replace(gamma=gamma, days=300))
        first, *others = run.schedule("beta").days[1::2]
        assert len(others) > 2
        assert run.peak("I") == approx((first, 2000))
        assert sweep(plan, gamma=[gamma]).peak("I")[0] == approx([first])


def test_saving_replaces_only_what_it_wrote_itself(tmp_path):
    for name in ("I", "S"):
        plot(solve(TOWN), name).save(file := tmp_path / "mine.svg")
    file.write_text("touched up by hand")
    with pytest.raises(InputError, match="overwrite=True"):
        comparison().save(file)
    assert file.read_text() == "touched up by hand"
    assert "_quiet" in comparison().save(file, overwrite=True).read_text("utf-8")
    for name, words in (("cases.jpg", "ends in .svg"), ("no/such.svg", "its folder")):
        with pytest.raises(InputError, match=words):
            comparison().save(tmp_path / name)


def test_explore_moves_a_trigger_counts_pulsed_cases_and_offers_python_that_runs(set_to):
    plan = CAREFUL.with_pulses(Pulse(5, "S", "I", people=100))
    explorer = set_to(explore(plan), **{"beta@above": 3000})
    assert explorer.readout["Peak of I"] == "3,000"
    assert explorer.readout["Infections by day 80"].startswith(f"{100_000 - explorer.result['S'][-1]:,.0f} ")
    exec(explorer._view.code, names := {})
    assert names["result"]["I"] == approx(explorer.result["I"])
    assert "Make above the higher" in set_to(explorer, **{"beta@below": 4000}).message
    assert "The plot shows the last setting that worked" in explorer.describe()


def test_r0_means_the_same_whether_or_not_a_trigger_starts_on():
    swept = sweep(CAREFUL, I=[3000], R0=[3]).peak("I")[1].item()
    begun = CAREFUL.replace(I=3000)
    assert sweep(begun, R0=[3]).peak("I")[1].item() == approx(swept)
    assert sweep(begun, R0=[3]).schedule("beta").item().values[:2] == approx((0.15, 0.6))


@pytest.mark.parametrize(("scenario", "words"), [(LOCKED, "beta@0"), (CAREFUL, "beta@off")])
def test_a_sweep_that_would_drop_a_policy_says_so(scenario, words):
    with pytest.warns(UserWarning, match=words):
        sweep(scenario, beta=[0.3])


def test_levels_that_are_shares_of_a_town_of_people_get_a_warning():
    with pytest.warns(UserWarning, match="counts, and not shares"):
        solve(TOWN.replace(beta=Trigger("I", above=0.05, below=0.01, on=0.1, off=0.5)))


def test_a_share_that_is_given_as_people_gets_a_warning():
    with pytest.warns(UserWarning, match=r"write share=0\.3"):
        solve(TOWN.with_pulses(Pulse(10, "S", "R", people=0.3)))


@pytest.mark.parametrize(
    ("slip", "words"),
    [
        (lambda: TOWN.replace(R0=2), "follows from the rates"),
        (lambda: TOWN.replace(beta={0: 0.3, 20: 0.1}), "write Schedule"),
        (lambda: sweep(TOWN, pulses=[[]]), "solve a scenario for each"),
        (lambda: solve(TOWN).peak("infection"), "is a flow"),
        (lambda: plot({"a": TOWN}, "I"), "solve each"),
    ],
)
def test_a_project_s_usual_slips_are_told_their_cure(slip, words):
    with pytest.raises(InputError, match=words):
        slip()

import base64
import io
import re

import ipywidgets as ipw
import numpy as np
import pandas as pd
import pytest
from pytest import approx

from sir_teach import SEIR, Flow, Model, Scenario, Schedule, explore, plot, sample, solve, sweep
from sir_teach.widgets import guess_the_peak, one_event_at_a_time, waves
from sir_teach.widgets.controls import menu_slider, percent_slider, slider
from sir_teach.widgets.framing import fit_frame
from sir_teach.widgets.layers import Axis, Line, Plot
from sir_teach.widgets.numbers import number, percent
from sir_teach.widgets.panel import Panel, View


def html_of(widget):
    own = widget.value if isinstance(widget, ipw.HTML) else ""
    return own + "".join(html_of(child) for child in getattr(widget, "children", ()))


def test_a_slider_solves_again_and_updates_the_marks_in_place(town):
    explorer = explore(town)
    marks = list(explorer.charts[0].figure.marks)
    explorer.controls["beta"].value = 0.4
    expected = solve(town.replace(beta=0.4))["I"]
    assert explorer.result["I"] == approx(expected)
    assert explorer.charts[0].figure.marks == marks
    assert marks[1].y == approx(expected)
    assert town.params["beta"] == 0.3


def test_r0_and_durations_set_the_rates_together():
    scenario = Scenario(SEIR, {"beta": 0.3, "sigma": 0.2, "gamma": 0.1}, {"S": 50, "I": 1, "R": 49}, 99)
    explorer = explore(scenario, ["R0", "infectious_days", "latent_days"])
    assert vars(explorer.values) == {"R0": 3, "infectious_days": 10, "latent_days": 5, "log": False}
    for name, value in {"R0": 2, "infectious_days": 4, "latent_days": 2}.items():
        explorer.controls[name].value = value
    assert dict(explorer.result.scenario.params) == approx({"beta": 0.5, "sigma": 0.5, "gamma": 0.25})


def test_a_schedule_keeps_its_shape(town):
    scheduled = town.replace(beta=Schedule({0: 0.3, 20: 0.1}))
    by_piece, by_r0 = explore(scheduled), explore(scheduled, ["R0"])
    by_piece.controls["beta@20"].value = 0.2
    by_r0.controls["R0"].value = 6
    assert by_piece.result.scenario.params["beta"].values == (0.3, 0.2)
    assert by_r0.result.scenario.params["beta"].values == approx((0.6, 0.2))


@pytest.mark.parametrize(
    ("options", "cause"),
    [
        ({"controls": ["r0"]}, "Did you mean 'R0'"),
        ({"controls": ["R0", "beta"]}, "both set beta"),
        ({"controls": {"beta": (0.5, 1)}}, "not in its range"),
        ({"controls": {"beta": 1}}, "two ends"),
        ({"show": ["X"]}, "no compartment 'X'"),
    ],
)
def test_bad_options_name_their_cause(town, options, cause):
    with pytest.raises(ValueError, match=cause):
        explore(town, **options)


def test_explore_changes_no_number_that_it_was_given():
    given = Scenario(SEIR, {"beta": 1 / 3, "sigma": 0.3, "gamma": 1 / 7}, {"S": 998.5, "I": 1}, 50)
    for controls in (None, ["R0", "infectious_days", "latent_days", "S", "I", "days"]):
        assert explore(given, controls).result.scenario == given


@pytest.mark.parametrize(
    ("make", "text", "value", "remark"),
    [
        (lambda: slider("x", 0.1, 0, 1), "1/7", 1 / 7, ""),
        (lambda: slider("x", 0.1, 0, 1), "2", 0.1, "from 0 to 1. It is still 0.1"),
        (lambda: slider("x", 0.1, 0, 1, stretches=True), "2", 2, ""),
        (lambda: slider("x", 1, 0, 9, 1), "2,5", 1, "whole number"),
        (lambda: percent_slider("x", 0.1), "5", 0.05, ""),
        (lambda: percent_slider("x", 0.1), "2/3", 2 / 3, ""),
        (lambda: percent_slider("x", 0.1), "0.5", 0.005, "For 50%, type the % sign"),
        (lambda: menu_slider("x", 4, [1, 4000]), "1,000", 1000, ""),
        (lambda: menu_slider("x", 4, [1, 8], strict=True), "3", 4, "Type 1, 4 or 8"),
    ],
)
def test_a_typed_value_is_taken_exactly_or_refused_with_the_reason(make, text, value, remark):
    control = make()
    said = control.enter(text)
    assert (control.value, bool(said), remark in said) == (value, bool(remark), True)
    assert control.min <= control.value <= control.max


def test_a_setting_that_cannot_work_keeps_the_last_good_plot(town):
    explorer = explore(town.replace(I=0), ["S"])
    good = explorer.result
    explorer.controls["S"].value = 0
    assert "population is empty" in html_of(explorer)
    assert explorer.result is good
    explorer.controls["S"].value = 5
    assert explorer.message == ""


def test_a_solver_s_warning_appears_inside_the_widget(town):
    explorer = explore(town, method="euler", dt=5)
    explorer.controls["beta"].value = 1
    assert "went negative" in explorer.message


def test_an_unexpected_error_is_shown_and_raised():
    def view(values):
        return View(1 / values.x, [], {}, "Fine.")

    panel = Panel("Faulty", {"x": slider("x", 1, 0, 1, 1)}, view, {"Break": lambda values: {"x": 0}})
    with pytest.raises(ZeroDivisionError):
        panel.controls["x"].value = 0
    assert "ZeroDivisionError" in panel.message
    with pytest.raises(ZeroDivisionError):
        panel.buttons["Break"].click()


def test_axes_hold_still_until_a_curve_outgrows_them(town):
    explorer = explore(town, show="I")

    def top_at(beta):
        explorer.controls["beta"].value = beta
        return explorer.charts[0].frame.y.high

    first = top_at(0.3)
    assert top_at(0.2) == first < top_at(0.9) == top_at(0.25)
    explorer.buttons["Reset"].click()
    assert top_at(0.3) == first


def test_a_pinned_curve_stays_until_reset(town):
    explorer = explore(town)
    explorer.buttons["Pin"].click()
    explorer.controls["beta"].value = 0.6
    assert explorer.charts[0].figure.marks[-1].y == approx(solve(town)["I"])
    explorer.buttons["Reset"].click()
    assert len(explorer.charts[0].figure.marks) == 3


def test_saving_offers_the_current_numbers(town):
    explorer = explore(town)
    explorer.controls["beta"].value = 0.5
    explorer.buttons["Save"].click()
    files = {kind: base64.b64decode(data) for kind, data in re.findall(r'data:(.*?);base64,(.*?)"', html_of(explorer))}
    assert files["image/png"].startswith(b"\x89PNG")
    assert pd.read_csv(io.BytesIO(files["text/csv"]))["I"].to_numpy() == approx(explorer.result["I"])
    explorer.controls["beta"].value = 0.4
    assert "base64" not in html_of(explorer)


def test_the_picture_names_a_setting_that_is_first_in_its_menu(monkeypatch):
    monkeypatch.setattr("sir_teach.widgets.panel.draw_picture", lambda *parts: parts[-1])
    assert "Population N (people): 200;" in waves().picture()


def test_a_user_s_text_stays_text():
    hostile = "<img src=x onerror=alert(1)> $\\broken{$"
    scenario = Scenario(Model(hostile, [Flow("X", None, "k * X", name=hostile)]), {"k": 1}, {"X": 5}, 9)
    for widget in (explore(scenario), one_event_at_a_time(scenario, "X")):
        widget.buttons["Save"].click()
        assert "<img" not in html_of(widget)
        assert "&lt;img" in html_of(widget)


def test_a_drag_sets_the_sliders_and_the_reveal_gives_the_miss(town):
    widget = guess_the_peak(town)
    assert widget.result is None
    handle = widget.charts[0].figure.marks[-1]
    with handle.hold_trait_notifications():
        handle.x, handle.y = [40.2], [-30]
    assert (widget.values.day, widget.values.height) == (40, 0)
    widget.buttons["Reveal"].click()
    assert "10 days late, and 60 people too low" in widget.reading


def test_stepping_shows_the_events_of_the_seeded_run(town):
    widget = one_event_at_a_time(town, seed=2)
    widget.buttons["Ten more"].click()
    widget.buttons["Next event"].click()
    assert widget.result == list(sample(town, seed=2).events())[:11]


def test_a_long_curve_is_thinned_without_losing_a_spike():
    values = np.zeros(100_001)
    values[54_321] = 7
    (line,) = fit_frame(Plot(Axis("x"), Axis("y"), [Line(np.arange(len(values)), values)])).layers
    assert len(line.y) <= 2002
    assert (line.x[line.y.argmax()], line.y.max(), line.x[-1]) == (54_321, 7, 100_000)


def test_plot_takes_every_kind_of_result_and_plain_numbers(town):
    assert plot(solve(town)).alt.endswith("Susceptible, Infectious, Recovered")
    assert plot(sample(town, 40, 1), "I", log=True).alt.endswith("Infectious (30 of 40 runs)")
    assert plot(sweep(town, beta=[0.2, 0.3]), "I").alt.endswith("beta = 0.2, beta = 0.3")
    assert plot([0, 1], {"mine": [0, np.nan]}, dots={"data": [0, 0]}).alt.endswith("mine, data")
    with pytest.raises(ValueError, match="3 values, but x has 2"):
        plot([0, 1], {"I": [1, 2, 3]})
    with pytest.raises(ValueError, match="by name"):
        plot([0, 1], [1, 2])


def test_numbers_read_as_a_person_would_write_them():
    values = [31235.46, 60.43, 0.002434, 6.54e-7, 0, -0.0, -3, 100]
    assert list(map(number, values)) == ["31,235", "60.4", "0.00243", "6.54 × 10⁻⁷", "0", "0", "−3", "100"]
    assert list(map(percent, [0.94667, 0.5, 0.99999, 1e-6, 0])) == ["94.7%", "50%", "over 99.9%", "under 0.01%", "0%"]

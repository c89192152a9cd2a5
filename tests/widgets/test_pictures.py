"""Still pictures hold all their words, however long those are."""

import pytest
from pictures import cut_edges

from sir_teach import plot
from sir_teach.widgets.framing import fit_frame
from sir_teach.widgets.layers import Axis, Line, Plot
from sir_teach.widgets.picture import draw_picture

LONG = "People who were admitted to hospital with a confirmed infection, for every 100,000 who live in the region"


@pytest.mark.parametrize(
    "options",
    [
        {"x": [0, 1000]},
        {"x": [0, 500_000]},
        {"title": LONG},
        {"xlabel": LONG},
        {"ylabel": LONG},
        {"ylabel": LONG * 50},
        {"curves": {LONG: [1, 2], "Short": [2, 1]}},
        {"curves": {f"Admissions in the health district number {k}": [k, 1] for k in range(30)}},
    ],
    ids=lambda options: next(iter(options)),
)
def test_a_plot_is_not_cut_off(options):
    assert cut_edges(plot(**{"x": [0, 1], "curves": {"Cases": [1, 2]}} | options).data) == []


def test_a_readout_is_not_cut_off():
    frame = fit_frame(Plot(Axis("Day"), Axis("People"), [Line([0, 1], [1, 2], "Cases")]))
    readout = {f"{LONG} {k}": "12,345,678 people on day 1,234" for k in range(5)}
    assert cut_edges(draw_picture("Title", [frame], readout)) == []

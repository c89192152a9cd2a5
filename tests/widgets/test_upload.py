import datetime

import ipywidgets as ipw
import pytest

from sir_teach.widgets import upload_cases

ROWS = [
    f"{country},{part},0{day}/03/2020,{size * day**2},{day % 2}"
    for country, part, size in [("A", "", 20), ("Bé", "x", 1), ("Bé", "y", 2)]
    for day in range(1, 10)
]
FILE = "\n".join(["country,part,date,total,deaths", *ROWS])


@pytest.fixture
def widget():
    return upload_cases()


def send(widget, content):
    details = {"name": "f.csv", "type": "", "size": len(content), "last_modified": datetime.datetime.now(datetime.UTC)}
    widget.controls["file"].value = [{**details, "content": memoryview(content)}]


def test_it_asks_for_each_thing_that_the_file_leaves_open(widget, set_to):
    send(widget, FILE.encode())
    assert widget.controls["column"].options == (("total", "total"), ("deaths", "deaths"))
    set_to(widget, **{"column": "total", "date_order": "dmy", "where country": "A"})
    assert widget.controls["kind"].value == "running totals"
    assert widget.result.tolist()[:2] == [60, 100]
    assert "ends on 2020-03-09" in widget.describe()
    assert set_to(widget, **{"where country": "Bé"}).panel is None
    assert set_to(widget, **{"where part": "(add up all the rows)"}).result.tolist()[:2] == [9, 15]
    assert set_to(widget, column="deaths").controls["where country"].value == "Bé"
    assert "total falls" in set_to(widget, kind="running totals").message


def test_a_bad_file_gets_a_sentence_and_takes_the_old_plot_away(widget):
    send(widget, "día,n\n1,50\n2,30\n3,90\n4,20\n".encode("cp1252"))
    assert (widget.result.tolist(), "cp1252" in widget.message) == ([50, 30, 90, 20], True)
    send(widget, b"day,n\n1,5\n2,<b>\n3,9\n")
    assert "'<b>' is not a number" in widget.message
    assert "<b>" not in widget.children[-2].value
    assert (widget.result, widget.panel, list(widget.controls)) == (None, None, ["file"])
    assert widget.picture().startswith(b"\x89PNG")


def test_a_plot_that_is_replaced_is_freed(widget, set_to):
    send(widget, b"day,n\n1,50\n2,60\n3,90\n4,120\n")
    open_widgets = len(ipw.Widget.get_manager_state()["state"])
    for kind in ("new cases each day", "running totals") * 2:
        set_to(widget, kind=kind)
    assert len(ipw.Widget.get_manager_state()["state"]) == open_widgets
    assert widget.panel.comm is not None

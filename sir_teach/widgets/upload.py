"""A student's own file, from an upload button to R_t."""

import warnings
from collections.abc import Sequence
from typing import Any

import ipywidgets as ipw
import pandas as pd

from ..data.reading.cases import CaseFile, SeveralRows
from ..data.reading.table import Ambiguous, read_table
from ..data.series import DataWarning, daily_counts
from ..engine.errors import InputError
from .card import STILL, Card, discard, note, row
from .panel import Panel
from .picture import draw_picture
from .rt import rt_of_own_cases

_INVITATION = "Upload a CSV, TSV or xlsx file of case counts. It stays in this notebook's memory."
_QUESTIONS = {
    "sheet": "Sheet",
    "date": "Column of days",
    "date_order": "Order of the dates",
    "column": "Column of counts",
    "decimal": "Decimal mark",
    "kind": "The counts are",
}
_WORDS = {
    "dmy": "day, month, year",
    "mdy": "month, day, year",
    "ymd": "year, month, day",
    ".": "a point (1,234.5)",
    ",": "a comma (1.234,5)",
    "": "(empty)",
}
_KINDS = ("running totals", "new cases each day")
_ADD_UP = "(add up all the rows)"
_MOST_CHOICES = 5000


def upload_cases() -> "Upload":
    """An upload button, a picker for whatever the file leaves open, and then its R_t."""
    return Upload()


class Upload(Card):
    """Its result is the daily cases, and `panel` is their R_t widget."""

    def __init__(self) -> None:
        super().__init__("Your own data")
        self.panel: Panel | None = None
        self.message = _INVITATION
        self._content = b""
        self._files: dict[tuple[Any, Any], CaseFile] = {}
        self._guessed = ""
        self.controls["file"] = ipw.FileUpload(description="Upload", accept=".csv,.tsv,.txt,.xlsx")
        self.controls["file"].observe(self._uploaded, "value")
        self._pickers, self._note, self._below = (
            row([], "sir-controls"),
            ipw.HTML(note(_INVITATION, "plain")),
            ipw.VBox(),
        )
        self._arrange(self.controls["file"], self._pickers, self._note, self._below)

    def picture(self) -> bytes:
        return self.panel.picture() if self.panel else draw_picture(self.title, [], {}, self.message, STILL)

    def describe(self) -> str:
        return f"{self.title}\n{self.panel.describe() if self.panel else self.message}"

    def _uploaded(self, change: Any) -> None:
        if change.new:
            self._content, self._files = bytes(change.new[0]["content"]), {}
            self._forget_after("file")
            self._refresh()

    def _refresh(self) -> None:
        tone = "warning"
        try:
            with self._busy(), warnings.catch_warnings(record=True, action="always", category=DataWarning) as caught:
                daily = self._daily_cases()
                panel = None if daily is None else rt_of_own_cases(daily)
            notes = [str(each.message) for each in caught if each.category is DataWarning]
            if daily is None:
                tone, notes = "plain", [f"Choose: {list(self.controls.values())[-1].description}."]
            if self._guessed:
                notes.append(f"The file does not give its encoding, so its names were read as {self._guessed}.")
            self.message = " ".join(notes)
        except InputError as error:
            daily, panel, self.message = None, None, str(error)
        except Exception as error:
            self._note.value = note(f"Something went wrong inside this widget. {type(error).__name__}: {error}")
            raise
        # An earlier plot would pass for this file's, so it goes.
        replaced, self.result, self.panel = self.panel, daily, panel
        self._below.children = [panel] if panel else []
        self._pickers.children = [control for name, control in self.controls.items() if name != "file"]
        self._note.value = note(self.message, tone)
        if replaced is not None:
            discard(replaced)

    def _daily_cases(self) -> pd.Series | None:
        """Read as far as the choices so far allow. None if a picker is waiting."""
        chosen = {name: control.value for name, control in self.controls.items() if name != "file"}
        if None in chosen.values():
            return None
        where = {name.removeprefix("where "): value for name, value in chosen.items() if name.startswith("where ")}
        combine = "sum" if _ADD_UP in where.values() else None
        where = {header: value for header, value in where.items() if value != _ADD_UP}
        try:
            file = self._file(chosen.get("sheet"), chosen.get("date"))
            options = {name: chosen.get(name) for name in ("date_order", "decimal")}
            counts = file.series(chosen.get("column"), where, combine=combine, **options)
        except Ambiguous as error:
            if error.argument in chosen:
                raise
            self._ask(error.argument, _QUESTIONS[error.argument], error.choices)
            return None
        except SeveralRows as error:
            if not error.columns:
                raise InputError("Some days have several rows, and nothing tells them apart. Use read_cases.") from None
            header = error.columns[0]
            self._ask(
                f"where {header}",
                "Place" if not where else "Part of that place",
                [*file.places(header, where), _ADD_UP],
            )
            return None
        if "kind" not in chosen:
            # The picker shows this reading of the data, and the student can overrule it.
            rising = (counts.diff().dropna() >= 0).mean() > 0.95
            self._ask("kind", _QUESTIONS["kind"], _KINDS, _KINDS[not rising])
        return daily_counts(counts, cumulative=self.controls["kind"].value == _KINDS[0])

    def _file(self, sheet: str | None, date: str | None) -> CaseFile:
        if (sheet, date) not in self._files:
            self._guessed = ""
            table = read_table(self._content, sheet=sheet)
            self._guessed, self._files = table.guessed_encoding, {(sheet, date): CaseFile(table, date)}
        return self._files[sheet, date]

    def _ask(self, name: str, label: str, choices: Sequence[str], value: str | None = None) -> None:
        if len(choices) > _MOST_CHOICES:
            raise InputError(f"{label} has over {_MOST_CHOICES:,} choices. Use read_cases, and name the one you want.")

        def picked(change: Any) -> None:
            self._forget_after(name)
            self._refresh()

        options = [(_WORDS.get(choice, choice), choice) for choice in choices]
        self.controls[name] = ipw.Dropdown(description=label, options=options, value=value)
        self.controls[name].observe(picked, "value")

    def _forget_after(self, name: str) -> None:
        """Drop the pickers whose choices depend on this one."""
        names = list(self.controls)
        for later in names[names.index(name) + 1 :]:
            both_places = name.startswith("where ") and later.startswith("where ")
            if name in ("file", "sheet", "date") or both_places or later == "kind":
                del self.controls[later]

"""The notebook that the marker sees: the instructor's sheet, with a student's work set into it."""

import re
from collections.abc import Mapping
from copy import deepcopy
from typing import Any

from .notebooks import Notebook, is_marked, is_test, new_cell, role, with_id
from .work import Work

_SAFE_OUTPUT = ("text/plain", "text/markdown", "image/png", "image/jpeg")
_INVISIBLE = "\u200b"
_ADDED_CODE, _ADDED_TEXT = "# The student added this cell.\n", "**The student added:**\n\n"


def marked_copy(
    work: Work, student: str, shown: Mapping[int, list[Any]], verdicts: Mapping[int, list[Any]]
) -> Notebook:
    """`shown` has the outputs of the student's cells by their place, and `verdicts` those of the tests by theirs."""
    notebook, cells = deepcopy(work.template.blank), []
    for k, (cell, original) in enumerate(zip(notebook.cells, work.template.source.cells, strict=True)):
        twins = [place for place, each in enumerate(work.cells) if each.twin == k]
        written = [place for place, each in enumerate(work.cells) if each.under == k and each.is_written]
        answers = [place for place in written if place in twins and role(cell).get("solution")]
        if answers:
            written.remove(answers[0])
            source = work.cells[answers[0]].source
            cell.source = source if cell.cell_type == "code" else _as_text(source)
        elif is_test(cell) or role(cell).get("task"):  # with its hidden tests, or its mark scheme
            cell.source = with_id(original.source, student)
        else:
            cell.source = with_id(cell.source, student)
        if is_test(cell):
            cell.outputs = verdicts[k]
        elif cell.cell_type == "code" and twins:
            cell.outputs = _safe(shown.get((answers or twins)[0], []))
        cells.append(cell)
        cells += [_added(work.cells[place].kind, work.cells[place].source, shown.get(place, [])) for place in written]
        if is_marked(cell) and role(cell).get("solution"):
            cells.append(_notes(original))
    notebook.cells, notebook.nbformat_minor = cells, 5
    for place, cell in enumerate(cells):
        cell["id"] = f"cell-{place}"
    return notebook


def kind_of(cell: Any) -> str:
    """Whether a cell is "added" by the student, or is the marker's "notes". The sheet's own are neither."""
    return str(cell.metadata.get("sir_teach", ""))


def as_typed(text: str) -> str:
    """A student's text, without what the marking page needs in it."""
    return text.replace(_INVISIBLE, "").replace(_ADDED_CODE, "").replace(_ADDED_TEXT, "")


def _added(kind: str, source: str, outputs: list[Any]) -> Any:
    if kind == "code":
        return new_cell(kind, _ADDED_CODE + source, metadata={"sir_teach": "added"}, outputs=_safe(outputs))
    return new_cell(kind, _ADDED_TEXT + _as_text(source), metadata={"sir_teach": "added"})


def _notes(solution: Any) -> Any:
    text = re.sub(r"(?m)^.*(BEGIN|END) SOLUTION.*\n?", "", solution.source)
    text = f"```python\n{text}\n```" if solution.cell_type == "code" else text
    quoted = "\n".join(f"> {line}" for line in ["**For the marker only.**", "", *text.splitlines()])
    return new_cell("markdown", quoted, metadata={"sir_teach": "notes"})


def _as_text(markdown: str) -> str:
    """The marking page shows Markdown's HTML as it is. A zero-width space stops a tag, or a script in a link."""
    return re.sub(r"(?i)(<(?=[a-z/!?])|\]\((?!https?:|attachment:)|\]:)", rf"\1{_INVISIBLE}", markdown)


def _safe(outputs: list[Any]) -> list[Any]:
    for output in outputs:
        if "data" in output:
            output.data = {
                kind: _as_text(value) if kind == "text/markdown" else value
                for kind, value in output.data.items()
                if kind in _SAFE_OUTPUT and isinstance(value, str)
            }
    return outputs

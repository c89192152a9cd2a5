"""A student's feedback and the class summary, as pages. All that a student wrote stays text."""

import re
from collections import Counter
from collections.abc import Iterable, Sequence
from html import escape

from .read_marks import Mark

_STYLE = (
    "body{font:15px/1.5 sans-serif;max-width:72em;margin:2em auto;padding:0 1em}"
    "table{border-collapse:collapse;table-layout:fixed;width:100%}code{font:13px/1.4 monospace}"
    "th,td{border:1px solid #bbb;padding:.4em .7em;text-align:left;vertical-align:top;white-space:pre-wrap;"
    "overflow-wrap:anywhere}"
)
_CODE = re.compile(r"(?s)```\w*\n(.*?)\n```|`([^`\n]+)`")
# What makes sense only in the notebook: a written question's heading, how to type in it, and a plot.
_FOR_THE_NOTEBOOK = re.compile(r"(?m)\A\d+\. Explain in words$|^Double-click the next cell.*|<img [^>]*>")


def feedback_page(title: str, opening: str, marks: Sequence[Mark]) -> bytes:
    """Each question, with the student's answer and what was said of it."""
    rows = [
        [
            _question(mark.question, mark.text),
            f"{'?' if mark.to_mark else f'{mark.score:g}'}/{mark.out_of:g}",
            f"<code>{escape(mark.answer[:5000].removesuffix('# Work here.').strip())}</code>",
            escape(mark.message.strip()),
        ]
        for mark in marks
    ]
    return _page(title, opening, {"Question": 34, "Score": 7, "Your answer": 34, "Feedback": 25}, rows)


def summary_page(sheet: str, tally: str, marks: Iterable[Mark]) -> bytes:
    """How the class did on each question."""
    by_question: dict[str, list[Mark]] = {}
    for mark in marks:
        by_question.setdefault(mark.question, []).append(mark)
    rows = []
    for question, given in sorted(by_question.items(), key=lambda item: _ease(item[1])):
        mistakes = Counter(m.message.splitlines()[0].removeprefix("Not yet. ") for m in given if m.usual_mistake)
        untried, waiting = sum(m.message.startswith("Not tried") for m in given), sum(m.to_mark for m in given)
        full = f"{sum(m.score >= m.out_of for m in given)} of {len(given) - waiting}"
        common = escape("\n".join(f"{times} × {text}" for text, times in mistakes.most_common()))
        text = next((mark.text for mark in given if mark.text), "")
        rows.append([_question(question, text), full, str(untried), str(waiting), common])
    opening = f"{tally} The hardest question is first. Each is shown with one student's numbers."
    columns = {"Question": 37, "Full marks": 10, "Not tried": 9, "To mark": 9, "Usual mistakes": 35}
    return _page(f"Sheet {sheet}: the class", opening, columns, rows)


def _ease(marks: list[Mark]) -> tuple[bool, float]:
    """A question that is still being marked goes last."""
    return any(mark.to_mark for mark in marks), sum(mark.score >= mark.out_of for mark in marks) / len(marks)


def _question(name: str, markdown: str) -> str:
    text = escape(re.sub(r"\n\n(?=\([a-z]\) )", "\n", _FOR_THE_NOTEBOOK.sub("", markdown).strip()))
    return f"<b>{escape(name)}</b>\n" + _CODE.sub(lambda code: f"<code>{code[1] or code[2] or ''}</code>", text)


def _page(title: str, opening: str, columns: dict[str, int], rows: Sequence[Sequence[str]]) -> bytes:
    """`columns` has each one's share of the width, and the cells of `rows` are HTML."""
    headers = "".join(f'<th style="width:{share}%">{name}</th>' for name, share in columns.items())
    lines = "".join(f"<tr>{''.join(f'<td>{cell}</td>' for cell in row)}</tr>\n" for row in rows)
    table = f"<table><tr>{headers}</tr>\n{lines}</table>" if rows else ""
    head = f'<!doctype html><html lang="en"><meta charset="utf-8"><title>{escape(title)}</title><style>{_STYLE}</style>'
    return f"{head}<h1>{escape(title)}</h1><p>{escape(opening)}</p>{table}</html>".encode(errors="replace")

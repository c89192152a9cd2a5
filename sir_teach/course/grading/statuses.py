"""What the instructor and the student are told about a submission."""

from datetime import datetime, timedelta
from typing import Any, NamedTuple

from ...engine.errors import listing, quoted
from .attempts import Standing
from .roster import People


class Remark(NamedTuple):
    """A word for the status, a sentence for the note, or both."""

    status: str
    note: str
    private: bool = False
    """Whether the note is for the instructor alone, as one that names another student is."""


# With one of these, the score may not be what the student earned.
TO_CHECK = (
    "disputed",
    "other numbers",
    "passed over",
    "may be right",
    "failed",
    "crashed",
    "timed out",
    "corrupt",
    "wrong notebook",
    "not a notebook",
    "maybe late",
)


def status_of(remarks: list[Remark]) -> str:
    """The words of a row's status."""
    return ", ".join(dict.fromkeys(remark.status for remark in remarks if remark.status)) or "graded"


def remarks_on(entry: dict[str, Any], student: str) -> list[Remark]:
    """Everything that is unusual about a student's submission."""
    result = entry["results"].get(student, {})
    if "digest" not in result:
        in_format_1 = result.get("status", "missing"), result.get("note", "Nothing was handed in.")
        status, note = result.get("unusable", in_format_1)
        return [Remark(status, note, private=status == "disputed")]
    remarks = [Remark("disputed", result[key], True) for key in ("doubt", "other_doubts") if result.get(key)]
    if "status" in result and "scores" not in result:  # graded in format 1
        remarks.append(Remark(result["status"].removeprefix("graded"), result["note"]))
    else:
        remarks += _on_the_run(People({student: ""}, entry["identifiers"]), result)
    return remarks + _on_the_files(result, entry["notebook"]) + lateness(entry, student)


def lateness(entry: dict[str, Any], student: str) -> list[Remark]:
    """Whether a student's work came late, by its time if that is known, or else by the course system's word."""
    result, listed = entry["results"][student], entry["handed_in"].get(student, {})
    time, due = result.get("time") or listed.get("time"), entry["extensions"].get(student, entry["due"])
    if time and due:
        came, deadline = datetime.fromisoformat(time), datetime.fromisoformat(due)
        unsure_of_zone = bool(came.tzinfo) != bool(deadline.tzinfo)
        if unsure_of_zone:
            came, deadline = came.replace(tzinfo=None), deadline.replace(tzinfo=None)
        if (minutes := (came - deadline) // timedelta(minutes=1)) <= 0:
            return []
        note = f"It came {minutes // 60} h {minutes % 60} min after {due[:16].replace('T', ' ')}."
        if datetime.fromisoformat(time).tzinfo and unsure_of_zone and minutes < 24 * 60:
            advice = 'Give the due date its time zone, as in --due "2026-10-12 23:59-05:00".'
            return [Remark("maybe late", f"{note[:-1]}, by the clock of {time[-6:]}. {advice}", private=True)]
    elif result.get("late") or listed.get("late"):
        note = "The course system marks it late."
        if student in entry["extensions"]:
            return [Remark("maybe late", f"{note} It gives no time to set against the extension, so nothing is lost.")]
    elif due and result.get("moment", [""])[0] != "sequence":  # Canvas marks all its late files
        return [Remark("maybe late" if entry["late_penalty"] else "", "The download does not say when it came.", True)]
    else:
        return []
    if entry["late_penalty"]:
        note += f" It loses {entry['late_penalty']:g}% of its score."
    return [Remark("late", note)]


def _on_the_run(owner: People, result: dict[str, Any]) -> list[Remark]:
    remarks = []
    for asked, version in result.get("asked_for", [])[:1]:
        asked = asked or result.get("printed_id", "")
        if result.get("standing") != Standing.BLANK and (version != 1 or not owner.known_as(asked)):
            whose = f"the id {quoted(asked)}" if asked else "no id"
            whose = whose if version == 1 else f"version {version}"
            note = f"It was done with {whose}, and is graded on the student's own numbers."
            remarks.append(Remark("other numbers", note))
    faults, doubts = result.get("faults", []), result.get("doubts", {})
    if doubts.get("seen_right") and not remarks:
        note = f"Its saved checks say that {listing(doubts['seen_right'])} is right, but the tests do not."
        remarks.append(Remark("may be right", note))
    if doubts.get("setup"):
        remarks.append(Remark("may be right", "Its setup cell did not run here, so it had no numbers to work with."))
    if doubts.get("modules"):
        note = f"It imports {listing(doubts['modules'])}, which the grader does not have."
        remarks.append(Remark("may be right", note))
    if doubts.get("unanswered") and "is not a notebook" in result.get("not_graded", ""):
        note = f"It has no answer to {listing(doubts['unanswered'])}, which may be in the other file handed in."
        remarks.append(Remark("may be right", note))
    if "crashed" in faults:
        remarks.append(Remark("crashed", "A cell stopped the kernel, and was left out."))
    if "timed out" in faults:
        remarks.append(Remark("timed out", f"A cell ran for over {result['seconds']} seconds, and was left out."))
    if "failed" in faults:
        remarks.append(Remark("failed", f"It could not be run ({result.get('cause')}). Grade again to retry.", True))
        remarks.append(Remark("", "This work could not be run, and has not been graded."))
    if result.get("standing") == Standing.BLANK:
        remarks.append(Remark("blank", "It has no answers."))
    return remarks


def _on_the_files(result: dict[str, Any], usual_name: str) -> list[Remark]:
    remarks, path = [], result.get("path")
    if path and result["others"]:
        note = f"Graded {path}, and not {listing(result['others'])}."
        remarks.append(Remark("doubled", note, private=bool(result["doubt"] or result["other_doubts"])))
    if result.get("rivals"):
        note = f"{listing(result['rivals'])} is later or has more answers. To count it instead, use --student."
        remarks.append(Remark("passed over", note, private=True))
    if path and not path.endswith(usual_name):
        remarks.append(Remark("renamed", f"Found as {path}."))
    if path and result["resubmitted"]:
        note = "It replaces an earlier submission. Marks given by hand were kept, so check them."
        remarks.append(Remark("resubmitted", note))
    if result.get("unusable"):
        status, why = result["unusable"]
        remarks.append(Remark(status, f"{why} The score is for their other work."))
    return remarks + [Remark("", result[key]) for key in ("not_graded", "passed_over") if result.get(key)]

"""Put each submission through nbgrader. The record is saved after every student, so a run can be resumed."""

import logging
import warnings
from collections import defaultdict
from pathlib import Path
from typing import Any

from nbgrader.converters import Autograde
from nbgrader.converters.base import NbGraderException
from nbgrader.preprocessors import LimitOutput, SaveAutoGrades

from ...engine.errors import InputError, listing
from .assign import sheet_name
from .classroom import Classroom, QuietLog, replace_file
from .execution import RunSafely
from .notebooks import Notebook, as_bytes, is_blank, read_notebook, version_to_grade
from .reports import write_reports
from .submissions import NOTEBOOK_BYTES, Submission, find_submissions


def grade(sheet: str, submissions: Path | None, folder: Path, seconds: int) -> str:
    """Grade what is new or changed, then write the reports. With no submissions, only write the reports."""
    room, name = Classroom(folder), sheet_name(sheet)
    entry = room.sheet(name)
    if submissions is not None:
        source = read_notebook(room.source(name).read_bytes())
        by_student = _sort_out(room, name, source, submissions)
        for place, student in enumerate(entry["students"], 1):
            if student in by_student:
                entry["results"][student] = _grade_one(room, name, source, student, by_student[student], seconds)
                room.save()
            status = entry["results"].get(student, {"status": "missing"})["status"]
            print(f"[{place}/{len(entry['students'])}] {student}: {status}", flush=True)
    return write_reports(room, name)


def _sort_out(room: Classroom, name: str, source: Notebook, place: Path) -> dict[str, list[Submission]]:
    """Each student's files, the best candidate last. Each copy of the sheet is archived before any is run."""
    logging.getLogger("traitlets").setLevel(logging.CRITICAL)  # nbformat logs each flaw of a damaged notebook
    entry, ranked = room.sheet(name), defaultdict(list)
    if room.grading.is_relative_to(place.resolve()):
        raise InputError("The submissions must be in a folder of their own, which does not hold the course.")
    if not (found := find_submissions(place)):
        raise InputError(f"There are no notebooks in {place}.")
    for file in found:
        student, by_path = file.owner(entry["students"], Path(entry["notebook"]).stem)
        answers = file.answers_to(source)
        if student is None:
            if answers or file.notebook is None:
                entry["unmatched"][file.digest] = str(file.path)
            continue
        entry["unmatched"].pop(file.digest, None)
        if answers:
            replace_file(room.grading / "archive" / name / student / f"{file.digest}.ipynb", file.content)
        rank = answers, answers and not is_blank(source, file.notebook), by_path, file.modified, str(file.path)
        ranked[student].append((rank, file))
    room.save()
    return {student: [file for _, file in sorted(files, key=lambda pair: pair[0])] for student, files in ranked.items()}


def _grade_one(
    room: Classroom, name: str, source: Notebook, student: str, files: list[Submission], seconds: int
) -> dict[str, Any]:
    entry, chosen = room.sheet(name), files[-1]
    before = entry["results"].get(student, {})
    blank = chosen.answers_to(source) and is_blank(source, chosen.notebook)
    if not chosen.answers_to(source) or (blank and "digest" in before and before["digest"] != chosen.digest):
        status = "blank" if blank else "wrong notebook" if all(file.notebook for file in files) else "corrupt"
        note = {
            "blank": "has no answers",
            "wrong notebook": "has none of this sheet's answer cells",
            "corrupt": f"is not a readable notebook of up to {NOTEBOOK_BYTES // 10**6} MB",
        }[status]
        kept = " The earlier submission still counts." if "digest" in before else ""
        return before | {"status": before["status"] if kept else status, "note": f"{chosen.path} {note}.{kept}"}

    graded_before = (room.grading / "autograded" / student / name / entry["notebook"]).exists()
    # A notebook that ran out of time gets another go if the limit has changed.
    settled = "timed out" not in before.get("faults", []) or before.get("seconds") == seconds
    unchanged = before.get("digest") == chosen.digest and graded_before and settled
    faults = before["faults"] if unchanged else _autograde(room, name, source, student, chosen, seconds)
    resubmitted = before.get("resubmitted", False) or before.get("digest", chosen.digest) != chosen.digest
    others = [str(file.path) for file in files[:-1] if file.answers_to(source)]
    remarks = {
        "crashed": "A cell stopped the kernel, and was left out." * ("crashed" in faults),
        "timed out": f"A cell ran for over {seconds} seconds, and was left out." * ("timed out" in faults),
        "failed": "nbgrader could not process it. Grade again, or mark it by hand." * ("failed" in faults),
        "blank": "It has no answers." * blank,
        "doubled": f"Graded {chosen.path}, and not {listing(others)}." * bool(others),
        "renamed": f"Found as {chosen.path}." * (chosen.path.name != entry["notebook"]),
        "resubmitted": "It replaces an earlier submission. Marks given by hand were kept, so check them." * resubmitted,
    }
    remarks = {status: note for status, note in remarks.items() if note}
    return {
        "status": ", ".join(remarks) or "graded",
        "note": " ".join(remarks.values()),
        "digest": chosen.digest,
        "faults": faults,
        "seconds": seconds,
        "resubmitted": resubmitted,
    }


def _autograde(room: Classroom, name: str, source: Notebook, student: str, file: Submission, seconds: int) -> list[str]:
    target = room.grading / "submitted" / student / name / room.sheet(name)["notebook"]
    replace_file(target, as_bytes(version_to_grade(source, file.notebook, student)))
    runner = RunSafely(seconds)
    runner.log = log = QuietLog()
    # The notebook was rebuilt from the instructor's own, so nbgrader has nothing to restore in it.
    steps = {"sanitize_preprocessors": [], "autograde_preprocessors": [runner, LimitOutput, SaveAutoGrades]}
    try:
        with warnings.catch_warnings(action="ignore"):  # nbgrader's use of SQLAlchemy 2 warns on every student
            Autograde(coursedir=room.directory(name, student), force=True, log=log, **steps).start()
    except NbGraderException:
        print(f"nbgrader failed on {file.path}: {log.cause}")
        return ["failed"]
    return sorted(set(runner.faults))

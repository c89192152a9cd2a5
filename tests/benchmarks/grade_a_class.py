"""Grade whole classes with the sir-teach that is on PATH: python tests/benchmarks/grade_a_class.py [part ...]"""

import os
import shutil
import subprocess
import sys
import tempfile
import time
from pathlib import Path

from timing import row, table

sys.path.append(str(Path(__file__).parents[1] / "course"))
from made_up import FILE, SOURCE, SYSTEMS, content, round_trip, worked


def measured(*words, cwd=None):
    """The seconds that a command takes, and the megabytes of its largest process."""
    started = time.monotonic()
    process = subprocess.Popen(list(map(str, words)), cwd=cwd, stdout=subprocess.DEVNULL, stderr=subprocess.DEVNULL)
    _, status, usage = os.wait4(process.pid, 0)
    assert status == 0, words
    return time.monotonic() - started, usage.ru_maxrss / 1000


def a_class(home, size):
    """Assign sheet 03, and lay out a worked copy from each student as nbgrader expects it."""
    students = [f"s{k}" for k in range(size)]
    home.mkdir()
    (home / "roster.csv").write_text("id,name\n" + "".join(f"{each},Student {each}\n" for each in students))
    measured("sir-teach", "assign", "03", "--course", home / "course", "--roster", home / "roster.csv")
    for student in students:
        (folder := home / "peer/submitted" / student / "03").mkdir(parents=True)
        (folder / FILE).write_bytes(content(worked(home / "course", student)))
    return "sir-teach", "grade", "03", home / "peer/submitted", "--course", home / "course"


def speed(home):
    table("Class of 30", "`sir-teach grade`", "`nbgrader autograde`", "Ours is")
    for turn in range(2):
        grade, peer = a_class(home / "class", 30), home / "class/peer"
        (peer / "source/03").mkdir(parents=True)
        (peer / "source/03" / FILE).write_bytes(content(SOURCE))
        measured("nbgrader", "generate_assignment", "03", cwd=peer)
        (ours, _), (theirs, _) = measured(*grade), measured("nbgrader", "autograde", "03", cwd=peer)
        row(f"Turn {turn + 1}", f"{ours:.0f} s", f"{theirs:.0f} s", f"{theirs / ours:.2f}× faster")
        shutil.rmtree(home / "class")


def scaling(home):
    table("Students", "Time", "For each", "Largest process")
    for size in (30, 300):
        seconds, megabytes = measured(*a_class(home / str(size), size))
        row(str(size), f"{seconds:.0f} s", f"{seconds / size:.2f} s", f"{megabytes:.0f} MB")


def mishaps(home):
    def command(*words):
        return subprocess.run(["sir-teach", *map(str, words)], stdout=subprocess.DEVNULL, check=False).returncode

    table("Class of 120", "Rows with a wrong score or status")
    for system in SYSTEMS:
        (home / system).mkdir()
        row(system, str(round_trip(home / system, system, 120, command) or "none"))


if __name__ == "__main__":
    parts = {part.__name__: part for part in (speed, scaling, mishaps)}
    for name in sys.argv[1:] or parts:
        with tempfile.TemporaryDirectory() as folder:
            parts[name](Path(folder))

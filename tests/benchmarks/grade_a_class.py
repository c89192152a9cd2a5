"""Time the grading of 30 worked copies of sheet 03: python tests/benchmarks/grade_a_class.py"""

import shutil
import tempfile
import time
from pathlib import Path

from sir_teach.course.cli import main
from sir_teach.course.folder import material

if __name__ == "__main__":
    with tempfile.TemporaryDirectory() as folder:
        home, students = Path(folder), [f"s{k}" for k in range(30)]
        (home / "roster.csv").write_text("id,name\n" + "".join(f"{each},Student {each}\n" for each in students))
        main(["assign", "03", "--course", f"{home}/course", "--roster", f"{home}/roster.csv"])
        for student in students:
            (home / "inbox" / student).mkdir(parents=True)
            shutil.copy(material() / "exercises/solutions/03_gillespie.ipynb", home / "inbox" / student)
        started = time.monotonic()
        main(["grade", "03", f"{home}/inbox", "--course", f"{home}/course"])
        print(f"{time.monotonic() - started:.0f} seconds")

"""Write the student sheets from their solutions: python tools/make_exercises.py"""

from pathlib import Path

from sir_teach.course.grading.notebooks import as_bytes, read_notebook, student_version

EXERCISES = Path(__file__).parents[1] / "exercises"

if __name__ == "__main__":
    for source in sorted(EXERCISES.glob("solutions/*.ipynb")):
        (EXERCISES / source.name).write_bytes(as_bytes(student_version(read_notebook(source.read_bytes()))))

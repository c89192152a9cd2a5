import ast
import re
import subprocess
import sys
from pathlib import Path

import pytest

ROOT = Path(__file__).parents[1]
LAYERS = ["engine", "theory", "data", "widgets", "practice", "course"]


def test_a_package_imports_only_from_those_above_it():
    for path in (ROOT / "sir_teach").glob("*/**/*.py"):
        parts = path.relative_to(ROOT / "sir_teach").parts
        for node in ast.walk(ast.parse(path.read_bytes())):
            if isinstance(node, ast.ImportFrom) and node.level == len(parts):
                assert LAYERS.index((node.module or node.names[0].name).split(".")[0]) < LAYERS.index(parts[0]), path


def test_solving_loads_no_heavy_library():
    script = """
import sys
from sir_teach import SIR, Scenario, reproduction_number, sample, solve, sweep
town = Scenario(SIR, {"beta": 0.3, "gamma": 0.1}, {"S": 199, "I": 1}, days=160)
solve(town).peak("I"), sample(town), sweep(town, beta=[1]), reproduction_number(town)
print(*sys.modules)
"""
    loaded = set(
        subprocess.run([sys.executable, "-c", script], capture_output=True, text=True, check=True).stdout.split()
    )
    assert not loaded & {"ipywidgets", "bqplot", "matplotlib", "pandas", "sympy", "IPython"}


@pytest.mark.parametrize("page", [ROOT / "README.md", *ROOT.glob("docs/*.md")], ids=lambda page: page.name)
def test_the_examples_in_the_docs_run_and_print_what_they_claim(page, capsys, tmp_path, monkeypatch):
    monkeypatch.chdir(tmp_path)
    code = "\n".join(re.findall(r"```python\n(.*?)```", page.read_text(encoding="utf-8"), re.DOTALL))
    exec(code, {})
    assert capsys.readouterr().out.splitlines() == re.findall(r"# prints (.*)", code)

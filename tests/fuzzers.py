"""Seeded makers of bad input. For a longer run than the tests make: python tests/fuzzers.py [CASES]"""

import io
import random
import sys
import warnings
from contextlib import suppress

import numpy as np
import openpyxl

from sir_teach import Flow, InputError, Model, Scenario, read_cases, reproduction_number, sample, solve, sweep
from sir_teach.engine.errors import KitWarning

ATOMS = ["S", "I", "N", "t", "pi", "beta", "β", "x_1", "0", "1", "2", "0.5", "1e308", "1e-320", "9" * 30, "1_0"]
LITTER = [
    *"()[]{},.:;'\"\\#@$%^&|~<>=!?*/+- \n\t\0²−×ℕ\ud800",
    "lambda",
    "if",
    "None",
    "True",
    "1j",
    "__",
    "days",
    "0x",
]
TABLES = [
    "date,cases\n2020-03-11,1234\n2020-03-12,980\n2020-03-13,\n2020-03-14,5\n",
    'Ort;Datum;Fälle\nKöln;13.3.2020;"1.234,5"\nKöln;14.3.2020;2\nBonn;13.3.2020;7\n',
    "Province,Country,1/22/20,1/23/20,1/24/20\nHubei,China,1,2,3\n,Côte,0,0,4\n",
    "Report\n\nday\tn\n1\t2.5\n2\t3\n3\t1e3\nTotal\t9\n",
    "when,n\n3 March 2020,1\n4 Mar 2020,2\n2020-03-05T00:00:00Z,4\n20200306,8\n",
]
PIECES = [
    *'\n\r,";\t|/.-:e09 ',
    "",
    "9" * 25,
    "1e999",
    "0001",
    "9999",
    "31",
    "NaN",
    "٣",
    "²",
    "\ufeff",
    "\0",
    "sep=",
    "May",
]


def arithmetic(rng, depth):
    if depth == 0 or rng.random() < 0.2:
        return rng.choice(ATOMS)
    a, b = arithmetic(rng, depth - 1), arithmetic(rng, depth - 1)
    function, pair = rng.choice(["exp", "log", "sin", "cos", "-"]), rng.choice(["min", "max"])
    return rng.choice(
        [f"{a} {rng.choice('+-*/')} {b}", f"({a}) ** {b}", f"{a} * ({b})", f"{function}({a})", f"{pair}({a}, {b})"]
    )


def damaged(rng, text, pieces):
    for _ in range(rng.randint(1, 4)):
        at = rng.randint(0, len(text))
        text = text[:at] + rng.choice(pieces) + text[at + rng.choice([0, 0, 1, 2, 9]) :]
    return text


def try_a_rate(seed):
    """Whether the rate was accepted. Anything but a clear error is raised."""
    rng = random.Random(seed)
    rate = arithmetic(rng, 3) if seed % 2 else damaged(rng, arithmetic(rng, 2), LITTER + ATOMS)
    try:
        model = Model("fuzzed", [Flow("S", "I", rate), Flow("I", "R", "gamma * I")], infected=["I"])
        town = Scenario(model, dict.fromkeys(model.parameters, 0.3), {"S": 9, "I": 1}, days=3)
    except InputError:
        return False
    for use in (
        lambda: solve(town).peak("I"),
        lambda: solve(town, "rk4"),
        lambda: sweep(town, gamma=[0.1, 0.2]).peak("I"),
        lambda: sample(town, seed=1),
        lambda: sample(town, runs=30, seed=1),
        lambda: sample(town, seed=1, method="tau_leap", dt=1),
        lambda: reproduction_number(town),
        model.equations,
    ):
        with suppress(InputError), warnings.catch_warnings(action="ignore", category=KitWarning):
            use()
    return True


def as_workbook(rng, text):
    book, file = openpyxl.Workbook(), io.BytesIO()
    for line in text.splitlines():
        book.active.append(["".join(filter(str.isprintable, cell)) for cell in line.split(",")])
    book.save(file)
    content = bytearray(file.getvalue())
    if rng.random() < 0.5:
        content[rng.randrange(len(content))] ^= 0xFF
    return bytes(content)


def try_a_table(seed):
    """Whether the file was accepted, in which case its counts are sound."""
    rng = random.Random(seed)
    text = damaged(rng, rng.choice(TABLES), PIECES)
    content = text.encode(rng.choice(["utf-8"] * 4 + ["utf-8-sig", "utf-16", "utf-16-le", "cp1252"]), "replace")
    if seed % 20 == 0:
        content = as_workbook(rng, text)
    elif seed % 5 == 0:
        at = rng.randint(0, len(content))
        content = content[:at] + rng.randbytes(rng.randint(0, 6)) + content[at + rng.choice([0, 1, 99]) :]
    try:
        with warnings.catch_warnings(action="ignore", category=KitWarning):
            counts = read_cases(content, combine="sum", date_order=rng.choice([None, None, "dmy", "mdy"]))
    except InputError:
        return False
    assert counts.index.is_monotonic_increasing
    assert counts.index.is_unique
    assert np.isfinite(counts).all()
    return True


if __name__ == "__main__":
    warnings.simplefilter("error", RuntimeWarning)
    for attempt in (try_a_rate, try_a_table):
        cases = int((sys.argv[1:] or [10_000])[0])
        print(f"{attempt.__name__}: {sum(map(attempt, range(cases))):,} of {cases:,} accepted, the rest refused")

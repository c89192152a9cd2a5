"""Reading a large table beside pandas, and a fit beside release 38e1e9c."""

import importlib
import io
import subprocess
import sys
import tarfile
import tempfile
import tracemalloc
import warnings
from functools import partial
from pathlib import Path

import numpy as np
import pandas as pd
from timing import against, race, row, table

import sir_teach

RELEASE = "38e1e9c"


def long_table(places, columns):
    rng, dates = np.random.default_rng(1), pd.date_range("2020-01-01", periods=1000).strftime("%Y-%m-%d")
    frame = pd.DataFrame({"place": np.repeat([f"Place {k}" for k in range(places)], 1000), "date": [*dates] * places})
    frame["cases"] = rng.poisson(30, (places, 1000)).cumsum(axis=1).ravel()
    return frame.join(pd.DataFrame(rng.gamma(2, 50, (len(frame), columns)).round(2)).add_prefix("rate_"))


def wide_table():
    dates = pd.date_range("2020-01-01", periods=1000).strftime("%m/%d/%y")
    frame = pd.DataFrame(np.random.default_rng(1).poisson(30, (1800, 1000)).cumsum(axis=1), columns=dates)
    return frame.rename(index="Place {}".format).rename_axis("place").reset_index()


def peak_memory(job):
    tracemalloc.start()
    job()
    peak = tracemalloc.get_traced_memory()[1]
    tracemalloc.stop()
    return peak


def reading(folder):
    one = {"column": "cases", "where": {"place": "Place 7"}}
    narrow = long_table(380, 0)
    jobs = {
        "3 columns, one place": (narrow, one),
        "3 columns, all places added up": (narrow, {"combine": "sum"}),
        "43 columns, one place": (long_table(35, 40), one),
        "Dates across, one place": (wide_table(), {"where": one["where"]}),
    }
    table("Table", "Size", "`read_cases`", "`read_csv`", "Ours is", "Peak memory")
    for name, (frame, options) in jobs.items():
        frame.to_csv(path := folder / "table.csv", index=False)
        ours, theirs = partial(sir_teach.read_cases, path, **options), partial(pd.read_csv, path)
        memory = f"{peak_memory(ours) / peak_memory(theirs):.1f}×"
        row(name, f"{path.stat().st_size / 1e6:.1f} MB", *against(*race(ours, theirs, rounds=5)), memory)


def released(folder):
    """The package as it was, under another name."""
    archive = subprocess.run(["git", "archive", RELEASE, "sir_teach"], capture_output=True, check=True).stdout
    with tarfile.open(fileobj=io.BytesIO(archive)) as files:
        files.extractall(folder, filter="data")
    (folder / "sir_teach").rename(folder / "released")
    sys.path.append(str(folder))
    return importlib.import_module("released")


def seir_fit(kit, loss):
    truth = kit.Scenario(kit.SEIR, {"beta": 0.6, "sigma": 0.25, "gamma": 0.2}, {"S": 20_000, "E": 10, "I": 5}, 100)
    run, rng, days = kit.solve(truth), np.random.default_rng(2), range(1, 101)
    seen = {
        "onset": pd.Series(rng.poisson(run.incidence("onset")), days),
        "I": pd.Series(rng.poisson(run["I"][1:]), days),
    }
    guess = truth.replace(beta=0.4, sigma=0.5, gamma=0.1, S=30_000, I=2)
    return partial(kit.fit, guess, seen, ["beta", "sigma", "gamma", "S", "I"], loss)


def fitting(folder):
    before = released(folder)
    table("SEIR fit of five numbers", "Ours", RELEASE, "Ours is", "β (ours; theirs)")
    for loss in ("least_squares", "poisson", "negative_binomial"):
        jobs = [seir_fit(kit, loss) for kit in (sir_teach, before)]
        with warnings.catch_warnings(action="ignore"):
            ends = ["{:.4f} to {:.4f}".format(*job().intervals["beta"]) for job in jobs]
            row(f"`{loss}`", *against(*race(*jobs, rounds=3)), "; ".join(ends))


def report():
    for part in (reading, fitting):
        with tempfile.TemporaryDirectory() as folder:
            part(Path(folder))

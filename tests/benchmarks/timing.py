"""Time rivals in turn, so that a change in the machine's load falls on them alike."""

import statistics
import time


def race(*jobs, rounds):
    """The median seconds of each job, after one call of each to warm it up."""
    seconds = [[] for _ in jobs]
    for _ in range(rounds + 1):
        for job, taken in zip(jobs, seconds, strict=True):
            started = time.perf_counter()
            job()
            taken.append(time.perf_counter() - started)
    return [statistics.median(taken[1:]) for taken in seconds]


def milliseconds(seconds):
    return f"{1000 * seconds:,.{2 if seconds < 0.01 else 0}f} ms"


def table(*headers):
    print(f"\n| {' | '.join(headers)} |\n|{'---|' * len(headers)}")


def row(*cells):
    print(f"| {' | '.join(cells)} |", flush=True)


def against(ours, theirs):
    """The cells that compare two times."""
    ratio = theirs / ours
    return (
        milliseconds(ours),
        milliseconds(theirs),
        f"{ratio:.1f}× faster" if ratio >= 1 else f"{1 / ratio:.1f}× the time",
    )

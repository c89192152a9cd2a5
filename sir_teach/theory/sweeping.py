"""Solve a scenario for every combination of some values, or for each row of a table."""

import math
from collections.abc import Iterable, Mapping, Sized
from itertools import islice
from typing import Any

import numpy as np

from ..engine import limits
from ..engine.errors import InputError, LimitError, quoted, warn
from ..engine.labels import by_label, in_order_of, labels_of
from ..engine.results import Sweep
from ..engine.scenario import Scenario, require_scenario
from ..engine.schedule import Parameter, Schedule
from ..engine.solvers.sweep import Members, solve_members
from ..engine.solvers.switches import warn_of_odd_pulses
from ..engine.trigger import Trigger
from .named import DERIVED, Columns, Meaning, changes_for, idle_pieces, meanings_of
from .sweep_errors import error_of_one_run

ROW = "row"


def sweep(scenario: Scenario, table: Any = None, /, **axes: Iterable[Parameter]) -> Sweep:
    """Solve over a grid: sweep(town, beta=betas, gamma=gammas)["I"] has the shape (betas, gammas, days).

    Or solve once for each row of a pandas table: sweep(town, table)["I"] has the shape (rows, days).
    An axis or a column is named for a parameter, for a compartment's initial count, or as in `explore`: R0, beta@30.
    """
    require_scenario(scenario, "sweep")
    if table is None and "table" not in (*scenario.params, *scenario.initial):
        table = axes.pop("table", None)
    if table is not None and axes:
        raise InputError("Give sweep a table or some axes, and not both. Add a column to the table for each.")
    given = axes if table is None else _columns_of(scenario, table)
    if not given:
        raise InputError("sweep needs something to vary, as in sweep(town, beta=[0.2, 0.3, 0.4]).")
    if "days" in given:
        raise InputError("The runs of a sweep share their days. Sweep the longest, and read off earlier days.")
    if table is not None:
        _require_known_columns(scenario, given)
    meanings = meanings_of(scenario, given, "parameter or compartment")
    numbers_each = (scenario.days + 1) * (len(scenario.model.compartments) + len(scenario.model.flows))
    listed = {name: _listed(name, values, numbers_each) for name, values in given.items()}
    shape = [len(values) for values in listed.values()]
    limits.require_output(math.prod(shape) if axes else shape[0], numbers_each, "Use fewer values or fewer days.")
    if table is None:
        labels = {
            meanings[name].of if meanings[name].kind == "whole" else name: _plain(listed[name]) for name in listed
        }
        places = np.unravel_index(np.arange(math.prod(shape)), shape)
        columns = {
            name: [values[k] for k in place.tolist()]
            for name, values, place in zip(listed, labels.values(), places, strict=True)
        }
    elif len(set(shape)) > 1:
        raise InputError(f"The columns of a table have one length, but these have {shape}.")
    else:
        columns = {name: _plain(values) for name, values in listed.items()}
        labels = {ROW: _row_labels(table) or list(range(shape[0]))}
    try:
        members = _members(scenario, meanings, columns, labels)
        result = solve_members(members)
    except LimitError:
        raise
    except InputError as error:

        def attempt(some: Columns) -> None:
            solve_members(_members(scenario, meanings, some, {ROW: next(iter(some.values()))}))

        raise error_of_one_run(attempt, columns, None if table is None else labels[ROW]) or error from None
    _warn_of_doubts(scenario, meanings, members.changes)
    return result


def _warn_of_doubts(scenario: Scenario, meanings: Mapping[str, Meaning], changes: Mapping[str, Any]) -> None:
    for name in (each.of for each in meanings.values() if each.kind == "whole"):
        if isinstance(own := scenario.params.get(name), Schedule | Trigger) and isinstance(changes[name][0], float):
            kind, first = ("schedule", 0) if isinstance(own, Schedule) else ("trigger", "off")
            warn(f"Each value of {name} replaces its whole {kind}. To vary only its start, sweep {name}@{first}.")
    warn_of_odd_pulses(scenario)
    for doubt in idle_pieces(scenario, meanings):
        warn(doubt)


def _members(
    scenario: Scenario, meanings: Mapping[str, Meaning], columns: Columns, labels: Mapping[str, Any]
) -> Members:
    changes = changes_for(scenario, meanings, columns)
    _require_people(scenario, changes)
    return Members(scenario, changes, labels)


def _require_known_columns(scenario: Scenario, columns: Iterable[Any]) -> None:
    for name in columns:
        try:
            meanings_of(scenario, [name], "parameter or compartment")
        except InputError as error:
            raise InputError(
                f"Each column of the table sets a number, and {quoted(name)} cannot. If it is not meant to, leave it "
                f"out, with table.drop(columns=[{quoted(name)}]). {error}"
            ) from None


def _columns_of(scenario: Scenario, table: Any) -> Mapping[str, Any]:
    if not hasattr(table, "columns") and not isinstance(table, Mapping):
        raise InputError(
            f"sweep needs a table with a name for each column, but was given {quoted(table)}. "
            'Make one, as in pd.DataFrame(rows, columns=["beta", "gamma"]).'
        )
    columns: Mapping[str, Any] = by_label(table, [*scenario.params, *scenario.initial, *DERIVED])
    if hasattr(table, "columns") or not (labels := _row_labels(table)):
        return columns
    return {name: in_order_of(labels, values, str(name)) for name, values in columns.items()}


def _row_labels(table: Any) -> list[Any] | None:
    """A table's index. For a dictionary, it is that of the first Series, if there is one."""
    if hasattr(table, "columns"):
        return list(table.index)
    return next((labels for values in table.values() if (labels := labels_of(values))), None)


def _listed(name: str, values: Any, numbers_each: int) -> Any:
    if isinstance(values, str | Mapping) or not np.iterable(values):
        raise InputError(f"sweep needs a list of values for {name}, but was given {quoted(values)}.")
    # One past what the limit allows is enough to refuse an endless generator.
    listed = values if isinstance(values, Sized) else list(islice(values, limits.OUTPUT_NUMBERS // numbers_each + 1))
    if len(listed) == 0:
        raise InputError(f"The list of values for {name} is empty. Give sweep at least one.")
    return listed


def _plain(values: Any) -> list[Any]:
    # Nearly every large table is of floats already.
    if hasattr(values, "tolist") and getattr(values, "dtype", None) == np.float64 and values.ndim == 1:
        return list(values.tolist())
    return [
        float(each) if isinstance(each, int | np.number) and not isinstance(each, bool) else each for each in values
    ]


def _require_people(scenario: Scenario, changes: Columns) -> None:
    """The smallest and the largest member show up a population that is empty or too large."""
    if counts := {name: np.array(values) for name, values in changes.items() if name in scenario.initial}:
        totals = np.sum(list(counts.values()), axis=0)
        tiniest = [np.where(values > 0, values, np.inf).argmin() for values in counts.values()]
        for member in (totals.argmin(), totals.argmax(), *tiniest):
            scenario.replace(**{name: values[member] for name, values in counts.items()})

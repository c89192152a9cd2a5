"""Find the run that stopped a sweep, so that its error can name it."""

import warnings
from collections.abc import Callable
from typing import Any

from ..engine.errors import InputError, listing, quoted
from .named import Columns


def error_of_one_run(attempt: Callable[[Columns], None], columns: Columns, rows: list[Any] | None) -> InputError | None:
    """The error of the first run that cannot work, found by halving. None if no one run is to blame.

    `rows` has the label of each run, if they came from a table.
    """

    def error_in(runs: range) -> InputError | None:
        try:
            with warnings.catch_warnings(action="ignore"):
                attempt({name: values[runs.start : runs.stop] for name, values in columns.items()})
        except InputError as error:
            return error
        return None

    everyone = suspects = range(len(next(iter(columns.values()))))
    while (middle := len(suspects) // 2) > 0:
        suspects = suspects[:middle] if error_in(suspects[:middle]) else suspects[middle:]
    run, error = suspects[0], error_in(suspects)
    is_common_to_all = run == 0 and str(error_in(everyone[-1:])) == str(error)
    if error is None or is_common_to_all:
        return None
    values = listing(f"{name} = {_shown(own[run])}" for name, own in columns.items())
    where = f"The run with {values}" if rows is None else f"Row {quoted(rows[run])} of the table, with {values},"
    return type(error)(f"{where} cannot work. {error}")


def _shown(value: Any) -> str:
    return f"{value:.4g}" if isinstance(value, float) else quoted(value)

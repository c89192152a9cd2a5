"""Run a student's notebook for nbgrader, surviving a crash or an endless loop."""

import subprocess
import time
from copy import deepcopy
from typing import Any

from nbclient import NotebookClient
from nbclient.exceptions import CellTimeoutError, DeadKernelError
from nbformat import from_dict
from nbgrader.preprocessors import NbGraderPreprocessor

from .notebooks import Notebook, role

ATTEMPTS = 3
_CELLS_WORTH_OF_TIME = 10
_OUTPUTS_PER_CELL, _CHARACTERS_PER_OUTPUT = 50, 500_000


class _Client(NotebookClient):
    def output(self, outs: Any, msg: Any, display_id: Any, cell_index: int) -> Any:
        """Drop the flood from a loop that prints, but never an error, which decides a mark."""
        flood = len(outs) > _OUTPUTS_PER_CELL or len(str(msg["content"])) > _CHARACTERS_PER_OUTPUT
        return None if flood and msg["msg_type"] != "error" else super().output(outs, msg, display_id, cell_index)


class RunSafely(NbGraderPreprocessor):
    """Runs again without a cell that hung or killed the kernel, so that the other answers still count.

    nbgrader gives full marks to a test that shows no error, so every test that did not finish is given one.
    """

    def __init__(self, seconds: int) -> None:
        super().__init__()
        self.seconds = seconds
        self.faults: list[str] = []

    def preprocess(self, nb: Notebook, resources: Any) -> tuple[Notebook, Any]:
        skipped: set[int] = set()
        for _ in range(ATTEMPTS):
            ran, finished, culprit = self._attempt(nb, resources, skipped)
            if culprit is None:
                break
            skipped.add(culprit)
        for index, cell in enumerate(ran.cells):
            cell.source = nb.cells[index].source
            if cell.cell_type != "code":
                continue
            if role(cell).get("grade"):
                # A warning would also cost the marks, and a stray result could set them.
                cell.outputs = [
                    out for out in cell.outputs if out.get("name") != "stderr" and out.output_type != "execute_result"
                ]
            if index in skipped or (index not in finished and role(cell).get("grade")):
                reason = "This did not finish: it crashed, ran out of time or was never reached."
                cell.outputs = [
                    from_dict({"output_type": "error", "ename": "Stopped", "evalue": reason, "traceback": [reason]})
                ]  # type: ignore[no-untyped-call]
        return ran, resources

    def _attempt(self, nb: Notebook, resources: Any, skipped: set[int]) -> tuple[Notebook, set[int], int | None]:
        copy, deadline = deepcopy(nb), time.monotonic() + _CELLS_WORTH_OF_TIME * self.seconds
        for index in skipped:
            copy.cells[index].source = ""
        finished: set[int] = set()
        started = [0]

        def note_end(cell_index: int, execute_reply: Any, **_: Any) -> None:
            content = execute_reply["content"]
            if any(payload.get("source") == "ask_exit" for payload in content.get("payload", [])):
                raise DeadKernelError("The cell asked the kernel to exit.")
            has_error = any(out.output_type == "error" for out in copy.cells[cell_index].outputs)
            if content["status"] == "ok" or has_error:
                finished.add(cell_index)

        client = _Client(
            copy,
            resources=resources,
            log=self.log,
            allow_errors=True,
            record_timing=False,
            store_widget_state=False,
            shutdown_kernel="immediate",
            timeout_func=lambda cell: max(1, min(self.seconds, int(deadline - time.monotonic()))),
            on_cell_execute=lambda cell_index, **_: started.append(cell_index),
            on_cell_executed=note_end,
        )
        try:
            client.execute(stdout=subprocess.DEVNULL, stderr=subprocess.DEVNULL)
        except (CellTimeoutError, DeadKernelError) as error:
            self.faults.append("timed out" if isinstance(error, CellTimeoutError) else "crashed")
            return copy, finished, started[-1]
        return copy, finished, None

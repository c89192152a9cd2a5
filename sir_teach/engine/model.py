"""A model is a list of flows, written once."""

import keyword
import unicodedata
from collections.abc import Iterable
from dataclasses import dataclass
from functools import cached_property
from typing import TYPE_CHECKING, Any

import numpy as np
from numpy.typing import NDArray

from .errors import InputError, amount, quoted, unknown
from .rate import BUILT_IN_NAMES, FUNCTIONS, names_in, parse_rate

if TYPE_CHECKING:
    from IPython.display import Image, Latex

Array = NDArray[Any]

# Scenario.replace(days=...) and sweep() could not tell these from a model's own names.
_RESERVED = (*BUILT_IN_NAMES, *FUNCTIONS, "days")


@dataclass(frozen=True, init=False)
class Flow:
    """People move from `source` to `target`, at `rate` people per day.

    A source of None is a birth or an import, and a target of None is a death.
    """

    source: str | None
    target: str | None
    rate: str
    name: str

    def __init__(self, source: str | None, target: str | None, rate: str | float, name: str | None = None) -> None:
        for compartment in (source, target):
            if compartment is not None:
                _check_compartment_name(compartment)
        if source == target:
            raise InputError(f"A flow from {source} to {target} moves nobody. Give it two different ends.")
        if not isinstance(rate, str):
            rate = repr(amount(rate, 'A rate that is not text, such as "gamma * I",'))
        parse_rate(rate)
        if name is None:
            name = f"{source or 'outside'}_to_{target or 'outside'}"
        if not isinstance(name, str) or not name.strip():
            raise InputError(f'The name of a flow is text, such as "infection", but it is {quoted(name)}.')
        vars(self).update(source=source, target=target, rate=rate, name=name)

    @cached_property
    def uses(self) -> tuple[str, ...]:
        """The names in the rate."""
        return tuple(dict.fromkeys(names_in(self.rate)))


@dataclass(frozen=True, init=False, repr=False)
class Model:
    """A named list of flows. `infected` names the compartments that carry the infection."""

    name: str
    flows: tuple[Flow, ...]
    infected: tuple[str, ...]

    def __init__(self, name: str, flows: Iterable[Flow], infected: Iterable[str] | None = None) -> None:
        if not isinstance(name, str):
            raise InputError(f'A model starts with its name, as in Model("SIR", [...]), not {quoted(name)}.')
        listed = tuple(flows) if isinstance(flows, Iterable) else ()
        if not listed or not all(isinstance(flow, Flow) for flow in listed):
            raise InputError(
                f'{name} needs a list of one or more flows, such as [Flow("I", "R", "gamma * I")], '
                f"but it was given {quoted(flows)}."
            )
        if infected is None:
            infected = ()
        carriers = [infected] if isinstance(infected, str) or not isinstance(infected, Iterable) else infected
        vars(self).update(name=name, flows=listed)
        indices = dict.fromkeys(self.index(compartment) for compartment in carriers)
        vars(self).update(infected=tuple(self.compartments[index] for index in indices))
        if "days" in self.parameters:
            raise InputError("'days' is the length of a scenario, so give the parameter another name.")

    @cached_property
    def compartments(self) -> tuple[str, ...]:
        """The ends of the flows, in the order in which they first appear."""
        ends = (end for flow in self.flows for end in (flow.source, flow.target))
        return tuple(dict.fromkeys(end for end in ends if end is not None))

    @cached_property
    def parameters(self) -> tuple[str, ...]:
        """Every other name in the rates."""
        taken = {*self.compartments, *BUILT_IN_NAMES}
        return tuple(dict.fromkeys(name for flow in self.flows for name in flow.uses if name not in taken))

    @cached_property
    def has_corners(self) -> bool:
        """Whether a rate contains min or max."""
        return any({"min", "max"} & set(names_in(flow.rate, functions=True)) for flow in self.flows)

    @cached_property
    def uses_time(self) -> bool:
        """Whether a rate contains t."""
        return any("t" in flow.uses for flow in self.flows)

    @property
    def changes(self) -> Array:
        """What one person taking each flow (rows) does to each compartment (columns): -1, 0 or 1."""
        return np.array(
            [[(flow.target == end) - (flow.source == end) for end in self.compartments] for flow in self.flows]
        )

    def index(self, compartment: str) -> int:
        """The position of a compartment in `compartments`."""
        if not isinstance(compartment, str) or compartment not in self.compartments:
            raise unknown(self.name, "compartment", compartment, self.compartments)
        return self.compartments.index(compartment)

    def diagram(self) -> "Image":
        """A picture with a box for each compartment and an arrow for each flow."""
        from .diagram import draw_diagram

        return draw_diagram(self)

    def equations(self) -> "Latex":
        """The differential equations, typeset."""
        from IPython.display import Latex

        from .symbolic import latex_equations

        return Latex(latex_equations(self))

    def _ipython_display_(self) -> None:
        from IPython.display import display

        display(self.diagram(), self.equations())

    def __repr__(self) -> str:
        flows = "".join(
            f"    Flow({flow.source!r}, {flow.target!r}, {flow.rate!r}, name={flow.name!r}),\n" for flow in self.flows
        )
        return f"Model({self.name!r}, [\n{flows}], infected={list(self.infected)!r})"


def _check_compartment_name(name: object) -> None:
    # Python folds look-alike letters together when it reads a rate, so such a name would never match.
    readable = isinstance(name, str) and name.isidentifier() and unicodedata.is_normalized("NFKC", name)
    if not readable or str(name).startswith("_") or keyword.iskeyword(str(name)):
        raise InputError(f'{quoted(name)} cannot name a compartment. Use one word in quotes, such as "S" or "I_young".')
    if name in _RESERVED:
        raise InputError(f"{name!r} already has a meaning in a model, so give the compartment another name.")

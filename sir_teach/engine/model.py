"""A model is a list of flows, written once."""

from collections.abc import Iterable
from dataclasses import dataclass
from functools import cached_property
from typing import TYPE_CHECKING, Any

import numpy as np
from numpy.typing import NDArray

from .errors import InputError, quoted, unknown
from .flow import Flow
from .rate import BUILT_IN_NAMES, names_in

if TYPE_CHECKING:
    from IPython.display import Image, Latex

Array = NDArray[Any]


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
        from .drawing.diagram import draw_diagram

        return draw_diagram(self.flows, self.compartments)

    def equations(self) -> "Latex":
        """The differential equations, typeset."""
        from IPython.display import Latex

        from .drawing.equations import latex_equations

        return Latex(latex_equations(self.flows, self.compartments))

    def _ipython_display_(self) -> None:
        from IPython.display import display

        display(self.diagram(), self.equations())

    def __repr__(self) -> str:
        flows = "".join(
            f"    Flow({flow.source!r}, {flow.target!r}, {flow.rate!r}, name={flow.name!r}),\n" for flow in self.flows
        )
        return f"Model({self.name!r}, [\n{flows}], infected={list(self.infected)!r})"

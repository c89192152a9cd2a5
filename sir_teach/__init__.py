"""A Jupyter kit for learning epidemic modelling. A model is a list of flows, written once."""

from importlib import import_module
from typing import TYPE_CHECKING, Any

if TYPE_CHECKING:
    from . import data, theory
    from .data import estimate_rt, fit, read_cases
    from .engine.catalog import MSEIR, MSEIRS, SEIR, SEIRS, SIR, SIRD, SIRS, SIRSV, SIRV, SIS
    from .engine.errors import InputError, LimitError, SolverWarning
    from .engine.flow import Flow
    from .engine.groups import stratify
    from .engine.model import Model
    from .engine.scenario import Scenario
    from .engine.schedule import Schedule
    from .engine.solvers.sample import sample
    from .engine.solvers.solve import solve
    from .engine.solvers.sweep import sweep
    from .engine.stages import with_stages
    from .theory import equilibrium, reproduction_number
    from .widgets.explorer import explore
    from .widgets.plot import plot

# Each name is loaded on first use. A script that only solves a model then loads no plotting library,
# and `sir-teach doctor` still starts when one of the dependencies is broken.
_HOMES = {
    "engine.catalog": "MSEIR MSEIRS SEIR SEIRS SIR SIRD SIRS SIRSV SIRV SIS",
    "engine.errors": "InputError LimitError SolverWarning",
    "engine.flow": "Flow",
    "engine.groups": "stratify",
    "engine.stages": "with_stages",
    "engine.model": "Model",
    "engine.solvers.sample": "sample",
    "engine.scenario": "Scenario",
    "engine.schedule": "Schedule",
    "engine.solvers.solve": "solve",
    "engine.solvers.sweep": "sweep",
    "theory": "theory equilibrium reproduction_number",
    "data": "data estimate_rt fit read_cases",
    "widgets": "explore plot",
}
_HOME_OF = {name: home for home, names in _HOMES.items() for name in names.split()}
__all__ = sorted(_HOME_OF)


def __getattr__(name: str) -> Any:
    if name not in _HOME_OF:
        raise AttributeError(f"module {__name__!r} has no attribute {name!r}")
    home = import_module(f".{_HOME_OF[name]}", __name__)
    globals()[name] = value = home if name == _HOME_OF[name] else getattr(home, name)
    return value


def __dir__() -> list[str]:
    return __all__

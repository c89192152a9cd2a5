"""Gillespie's loop for one run, written out for each model.

With a local variable for each compartment and no calls, it is several times quicker than a loop over lists.
For SIR its heart is:

    for wait, pick in draws:
        r0 = p0 * y0 * y1 / n0; r1 = p1 * y1
        a0 = r0; a1 = a0 + r1
        t += wait / a1
        if pick * a1 < a0: y0 -= 1.0; y1 += 1.0
        else: y1 -= 1.0; y2 += 1.0
"""

from collections.abc import Callable
from functools import lru_cache

from ..model import Model
from .source import Source

_LOOP = """
def made(draws, t, end, y, note_time, note_flow, mend, {parameters}):
  {unpack}
  for wait, pick in draws:
    try:
      {rates}
      {thresholds}
      sound = {none_negative} and {total} < inf
    except ARITHMETIC_ERRORS:
      sound = False
    if not sound:
      {names}, = mend(t, ({states},))
      {thresholds}
    if {total} == 0.0 or (t := t + wait / {total}) >= end:
      return end, ({states},)
    pick *= {total}
{choice}
    note_time(t)
  return t, ({states},)
"""


@lru_cache(maxsize=64)
def event_loop(model: Model) -> Callable[..., tuple[float, tuple[float, ...]]]:
    """A function that takes events until its draws or its time run out, and gives the time and state reached."""
    source, flows = Source(model, "floats"), range(len(model.flows))

    def moves(flow: int) -> str:
        changes = dict(zip(source.states.values(), model.changes[flow].tolist(), strict=True))
        changes |= {variable: sum(changes[part] for part in parts) for variable, parts in source.sums.items()}
        return "; ".join(f"{variable} += {change:.1f}" for variable, change in changes.items() if change)

    def choice(among: range, indent: str) -> str:
        if len(among) == 1:
            return f"{indent}{moves(among[0])}; note_flow({among[0]})"
        first, second = among[: len(among) // 2], among[len(among) // 2 :]
        deeper = indent + "  "
        return f"{indent}if pick < a{first[-1]}:\n{choice(first, deeper)}\n{indent}else:\n{choice(second, deeper)}"

    loop: Callable[..., tuple[float, tuple[float, ...]]] = source.function(
        _LOOP.format(
            parameters=", ".join(source.parameters),
            unpack=source.unpack,
            states=", ".join(source.states.values()),
            names=", ".join(f"r{j}" for j in flows),
            rates="; ".join(f"r{j} = {chance}" for j, chance in enumerate(source.chances)),
            thresholds="; ".join(f"a{j} = a{j - 1} + r{j}" if j else "a0 = r0" for j in flows),
            none_negative=" and ".join(f"r{j} >= 0.0" for j in flows),
            total=f"a{flows[-1]}",
            choice=choice(flows, "    "),
        )
    )
    return loop

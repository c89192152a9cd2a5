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

from collections.abc import Callable, Generator
from functools import lru_cache

from ..algebra import for_each_one
from ..model import Model
from ..rate import parse_rate
from .source import Source

Batch = tuple[float, tuple[int, ...]]
Loop = Callable[..., Generator[Batch, None, tuple[float, ...]]]

_LOOP = """
def made(draws, t, end, y, per_day, mend, {parameters}):
  {unpack}
  {tallies_at_zero} = 0
  first = edge = t
  for wait, pick in draws:
    try:
      {rates}
      {thresholds}
      if not ({none_negative} and {total} < 1e999):
        raise ARITHMETIC_ERRORS[0]
      t += wait / {total}
    except ARITHMETIC_ERRORS:
      {names}, = mend(t, ({states},))
      {thresholds}
      t = t + wait / {total} if {total} else end
    if t >= edge:
      yield first, ({tallies},)
      if t >= end:
        return {states},
      {tallies_at_zero} = 0
      first, edge = t, min(end, (t * per_day // 1 + 1) / per_day) if per_day else t
    pick *= {total}
{choice}
"""


@lru_cache(maxsize=64)
def event_loop(model: Model) -> Loop:
    """A generator that takes the events of one stage, and returns the state at its end.

    For each row that has events it yields the time of the first, and how many took each flow. With a `per_day`
    of 0, each event is a row.
    """
    source, flows = Source(model, "floats"), range(len(model.flows))

    def moves(flow: int) -> str:
        changes = dict(zip(source.states.values(), model.changes[flow].tolist(), strict=True))
        changes |= {variable: sum(changes[part] for part in parts) for variable, parts in source.sums.items()}
        return "; ".join(f"{variable} += {change:.1f}" for variable, change in changes.items() if change)

    def choice(among: range, indent: str) -> str:
        if len(among) == 1:
            return f"{indent}{moves(among[0])}; k{among[0]} += 1"
        first, second = among[: len(among) // 2], among[len(among) // 2 :]
        deeper = indent + "  "
        return f"{indent}if pick < a{first[-1]}:\n{choice(first, deeper)}\n{indent}else:\n{choice(second, deeper)}"

    # A rate with its source as a factor is zero by itself when that is empty.
    chances = [
        rate if flow.source and for_each_one(parse_rate(flow.rate), flow.source) else chance
        for flow, rate, chance in zip(model.flows, source.rates, source.chances, strict=True)
    ]
    loop: Loop = source.function(
        _LOOP.format(
            parameters=", ".join(source.parameters),
            unpack=source.unpack,
            states=", ".join(source.states.values()),
            names=", ".join(f"r{j}" for j in flows),
            tallies=", ".join(f"k{j}" for j in flows),
            tallies_at_zero=" = ".join(f"k{j}" for j in flows),
            rates="; ".join(f"r{j} = {chance}" for j, chance in enumerate(chances)),
            thresholds="; ".join(f"a{j} = a{j - 1} + r{j}" if j else "a0 = r0" for j in flows),
            none_negative=" and ".join(f"r{j} >= 0.0" for j in flows),
            total=f"a{flows[-1]}",
            choice=choice(flows, "    "),
        )
    )
    return loop

"""Each compartment's colour and name, the same in every diagram and chart.

The compartments' colours are from Okabe and Ito's palette for colour-blind readers.
"""

import re
from collections.abc import Sequence
from itertools import cycle
from typing import NamedTuple

BLUE, ORANGE, VERMILION, GREEN = "#0072b2", "#e69f00", "#d55e00", "#009e73"
PINK, SKY, GREY = "#cc79a7", "#56b4e9", "#888888"
# For a curve that is no compartment's. Both show on a light page and on a dark one.
PURPLE, BROWN = "#9560d8", "#96773c"


class Look(NamedTuple):
    """How a compartment is shown. The dash tells curves apart without colour."""

    label: str
    color: str
    dash: str


LOOKS = {
    "S": Look("Susceptible", BLUE, "dashed"),
    "E": Look("Exposed", ORANGE, "dotted"),
    "I": Look("Infectious", VERMILION, "solid"),
    "R": Look("Recovered", GREEN, "dash_dotted"),
    "V": Look("Vaccinated", PINK, "dotted"),
    "D": Look("Dead", GREY, "dotted"),
    "M": Look("Protected from birth", SKY, "dash_dotted"),
}
_DASHES = ("solid", "dashed", "dotted", "dash_dotted")
_COLORS = (PURPLE, BROWN, GREY, SKY, PINK, ORANGE, BLUE, GREEN, VERMILION)


def looks(names: Sequence[str]) -> dict[str, Look]:
    """A look for each name. "S_young" and "S (model)" take the colour of S, and other names a free one."""
    families = {name: LOOKS.get(re.split(r"[_\d\s,]", name)[0]) for name in names}
    used = {look.color for look in families.values() if look}
    spare = zip(cycle([color for color in _COLORS if color not in used] or _COLORS), cycle(_DASHES[bool(used) :]))
    chosen = {name: LOOKS[name] for name in names if name in LOOKS}
    for name, family in families.items():
        if name not in chosen:
            color, dash = (family.color, family.dash) if family else next(spare)
            taken = {look.dash for look in chosen.values() if look.color == color}
            chosen[name] = Look(name, color, next((d for d in (dash, *_DASHES) if d not in taken), dash))
    return {name: chosen[name] for name in names}


def shades(look: Look, labels: Sequence[str]) -> list[Look]:
    """Looks for several runs of one compartment: its colour from light to dark, with the dashes in turn."""
    channels = bytes.fromhex(look.color.removeprefix("#"))

    def shade(place: int) -> str:
        light = 0.35 - 0.95 * place / (len(labels) - 1) if labels[1:] else 0.0
        return "#" + bytes(round(c + light * (255 - c if light > 0 else c)) for c in channels).hex()

    dashes = cycle(dict.fromkeys([look.dash, *_DASHES]))
    return [Look(label, shade(place), next(dashes)) for place, label in enumerate(labels)]

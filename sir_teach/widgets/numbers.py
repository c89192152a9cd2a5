"""Numbers as a reader wants them."""

import math

_RAISED = str.maketrans("-0123456789", "⁻⁰¹²³⁴⁵⁶⁷⁸⁹")


def number(value: float, digits: int = 3) -> str:
    """At least `digits` significant figures, with thousands separated: 31,235, 60.4, 0.00243."""
    if not math.isfinite(value):
        return "undefined" if math.isnan(value) else "infinite"
    size = abs(value)
    if size and not 1e-4 <= size < 1e12:
        mantissa, exponent = f"{value:.{min(digits, 3) - 1}e}".split("e")
        text = f"{float(mantissa):g} × {power_of_ten(int(exponent))}"
    else:
        decimals = max(0, digits - 1 - math.floor(math.log10(size))) if size else 0
        text = f"{value + 0.0:,.{decimals}f}"
        text = text.rstrip("0").rstrip(".") if decimals else text
    return text.replace("-", "−")


def people(count: float, population: float) -> str:
    """A count that may have faded to nothing, where the digits would be the solver's and not the model's.

    A small population may be in shares or densities, where a hundredth is a great deal.
    """
    return "nearly 0" if abs(count) < (1e-8 * population if 0 < population < 100 else 0.01) else number(count)


def percent(share: float) -> str:
    """A share as a percentage, which reads 0% or 100% only if it is that to many places."""
    if not math.isfinite(share):
        return "undefined"
    if 1e-9 < share < 1e-4:
        return "under 0.01%"
    if 1e-9 < 1 - share < 5e-4:
        return "over 99.9%"
    return f"{number(round(100 * share, 2 if abs(share) < 0.01 else 1), 5)}%"


def power_of_ten(exponent: int) -> str:
    """10⁻³ for -3."""
    return "10" + str(exponent).translate(_RAISED)


def round_up(value: float, steps: tuple[float, ...] = (1, 2, 5, 10)) -> float:
    """The next round number at or above a positive value."""
    decade = 10.0 ** math.floor(math.log10(value))
    return float(f"{decade * next(step for step in steps if step * decade >= value * (1 - 1e-9)):.3g}")

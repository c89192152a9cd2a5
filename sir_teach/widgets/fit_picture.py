"""A fit beside its data, with its bands and its residuals."""

import numpy as np
import pandas as pd

from ..data.fitting import Fit
from ..engine.drawing.palette import GREY, PURPLE
from .calendar import positions, time_axis
from .layers import Axis, Band, Layers, Line, Plot, Points, Rule


def plots_of(fit: Fit, name: str, log: bool) -> list[Plot]:
    """One series with the fitted curve, and then what is left over."""
    table = fit.tables[name]
    x = positions(table.index)
    is_named = isinstance(table.index, pd.DatetimeIndex) or table.index.name in ("day", "week", "month", "year")
    across = time_axis(table.index) if is_named else Axis(fit.scenario.unit.capitalize(), None)
    size = 36 if len(table) < 60 else 10
    unit = f"people per {table.attrs['period']}" if table.attrs["is_flow"] else "people"
    counts: Layers = [
        Band(x, [table["lowest_count"], table["highest_count"]], "95% of counts", GREY, opacity=0.2),
        Band(x, [table["lower"], table["upper"]], "95% for the curve", PURPLE, opacity=0.3, fits=False),
        Line(x, table["expected"], "Fit", PURPLE),
        Points(x, table["observed"], "Data", size=size),
    ]
    sticks = np.array([0 * x, table["residual"], np.nan * x]).T.ravel()
    left_over: Layers = [
        Rule(y=0, dash="solid"),
        Line(np.repeat(x, 3), sticks, "", GREY, width=1.5),
        Points(x, table["residual"], "Residuals", size=size),
    ]
    return [
        Plot(across, Axis(f"{name} ({unit})", log=log), counts),
        Plot(across, Axis("Data minus fit", None), left_over),
    ]

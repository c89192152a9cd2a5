"""A map of a quantity over two axes, as coloured regions with a legend."""

from collections.abc import Callable, Sequence
from itertools import pairwise

import numpy as np
from contourpy import contour_generator

from ..engine.model import Array
from .layers import Area

# From Matplotlib's viridis, which also reads in grey. The lowest region is the brightest.
_COLORS = ("#fde725", "#7ad151", "#22a884", "#2a788e", "#414487")


def regions(x: Array, y: Array, z: Array, levels: Sequence[float], say: Callable[[float], str]) -> list[Area]:
    """The five regions into which four levels cut z, whose rows follow y."""
    contours, corner, areas = contour_generator(x, y, z, fill_type="OuterOffset"), [[x[0], y[0]]], []
    labels = [f"Under {say(levels[0])}", *(f"to {say(level)}" for level in levels[1:]), "More"]
    for (low, high), label, color in zip(pairwise([-np.inf, *levels, np.inf]), labels, _COLORS, strict=True):
        shapes = zip(*contours.filled(low, high), strict=True)
        rings = [ring for points, ends in shapes for ring in np.split(points, ends[1:-1])]
        # A trip to each ring and back along the same line joins them into one outline that adds no area.
        outline = np.vstack([corner, *(np.vstack([ring, corner]) for ring in rings)])
        areas.append(Area(outline[:, 0], outline[:, 1], label, color, opacity=0.85))
    return areas

from math import comb

import numpy as np
import pytest
from pytest import approx

from sir_teach.theory import final_size_distribution


def test_three_people_by_hand():
    # With R0 = 3, an event is an infection with chance 2/3 at S = 2, and 1/2 at S = 1.
    assert final_size_distribution(3, 3) == approx([0, 1 / 3, 2 / 3 / 4, 2 / 3 * 3 / 4])


@pytest.mark.parametrize(("r0", "cases"), [(0.5, 1), (2, 3), (0, 2), (4, 8)])
def test_ball_s_identity(r0, cases):
    """Ball (1986): for each count of the susceptible, a weighted sum of the chances is a binomial coefficient."""
    susceptible = 8 - cases
    chances = final_size_distribution(r0, 8, cases)[cases:]
    for most in range(susceptible + 1):
        escape = 1 / (1 + r0 * (susceptible - most) / 8)
        terms = [comb(susceptible - k, most - k) * chances[k] / escape ** (k + cases) for k in range(most + 1)]
        assert np.sum(terms) == approx(comb(susceptible, most))


@pytest.mark.parametrize("arguments", [(-1, 10), (2, 10.5), (2, 10, 11), (2, 10, 0), (2, 10**7)])
def test_bad_arguments(arguments):
    with pytest.raises(ValueError):
        final_size_distribution(*arguments)

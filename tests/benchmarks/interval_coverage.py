"""How often fit's 95% intervals hold the truth: python tests/benchmarks/interval_coverage.py [DATA SETS]"""

import sys
import warnings

import numpy as np
import pandas as pd

from sir_teach import SIR, Scenario, fit, solve

TRUTH = Scenario(SIR, {"beta": 0.6, "gamma": 0.2}, {"S": 4970, "I": 30}, days=30)
NOISES = {
    "least_squares": lambda rng, mean: np.abs(rng.normal(mean, 12)),
    "poisson": lambda rng, mean: rng.poisson(mean),
    "negative_binomial": lambda rng, mean: rng.negative_binomial(10, 10 / (10 + mean)),
}


def covered(loss, data_sets):
    """For each simulated data set, whether the intervals of beta and gamma hold their true values."""
    rng, mean = np.random.default_rng(1), solve(TRUTH)["I"][1:]
    for _ in range(data_sets):
        counts = pd.Series(NOISES[loss](rng, mean), range(1, 31))
        with warnings.catch_warnings(action="ignore"):
            intervals = fit(TRUTH.replace(beta=1, gamma=0.5), {"I": counts}, ["beta", "gamma"], loss).intervals
        yield [low <= TRUTH.params[name] <= high for name, (low, high) in intervals.items()]


if __name__ == "__main__":
    for name in NOISES:
        beta, gamma = np.mean(list(covered(name, int((sys.argv[1:] or [200])[0]))), axis=0)
        print(f"{name}: beta {beta:.1%}, gamma {gamma:.1%}", flush=True)

"""Estrada and Kritzman's simulated picks by their stated method, in NumPy alone.

It shares no code with Outlast. Its output is `simulated-picks.csv`, to which the exhibits are held.
"""

import numpy as np
from numpy.typing import NDArray

Floats = NDArray[np.float64]

YEARS, RATE, GAMMA, PENALTY = 30, 0.04, 0.9999, 10.0
PAIRS = 100_000
STOCKS = range(0, 101, 10)


def years_sustained(returns: Floats) -> Floats:
    """The withdrawals that are paid in full, plus the bequest in withdrawals."""
    wealth, paid = np.ones(returns.shape[1]), np.zeros(returns.shape[1])
    for year in returns:
        paid += wealth >= RATE
        wealth = np.maximum(wealth - RATE, 0.0) * np.maximum(1.0 + year, 0.0)
    return paid + wealth / RATE


def utility(coverage: Floats) -> float:
    surplus = (np.maximum(coverage, 1.0) ** (1.0 - GAMMA) - 1.0) / (1.0 - GAMMA)
    return float(np.mean(surplus - PENALTY * np.maximum(1.0 - coverage, 0.0)))


def main() -> None:
    half = np.random.default_rng(1).standard_normal((2, YEARS, PAIRS))
    shocks = np.concatenate([half, -half], axis=2)
    bonds = 0.02 + 0.03 * shocks[1]
    print("horizon_years,stock_mean_pct,stock_sd_pct,stocks_pct")
    for mean in (3, 4, 5, 6):
        for sd in (15, 20, 25, 30):
            stocks = (mean + sd * shocks[0]) / 100.0
            mixes = [years_sustained(bonds + (stocks - bonds) * (share / 100.0)) for share in STOCKS]
            for horizon in (30, 20, 10, 5):
                scores = [utility((years - (YEARS - horizon)) / horizon) for years in mixes]
                print(horizon, mean, sd, STOCKS[int(np.argmax(scores))], sep=",")


if __name__ == "__main__":
    main()

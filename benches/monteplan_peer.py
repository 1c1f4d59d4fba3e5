"""The baseline's job on monteplan, as nearly as its monthly steps allow.

monteplan needs a year before retirement, so this is one year of growth and 29 of spending.
Usage: monteplan_peer.py PATHS. Prints CPU seconds and the failure rate.
"""

import math
import sys
import time

import monteplan

MEANS = [0.092, 0.028]
SDS = [0.204, 0.104]


def monthly_moments(mean: float, sd: float) -> tuple[float, float]:
    """The inputs whose twelve monthly draws compound to this yearly mean and SD."""
    growth = math.pow(1 + mean, 1 / 12)
    variance = growth**2 * (math.pow(1 + (sd / (1 + mean)) ** 2, 1 / 12) - 1)
    return 12 * (growth - 1), math.sqrt(12 * variance)


def main(paths: int) -> None:
    means, sds = zip(*map(monthly_moments, MEANS, SDS), strict=True)
    plan = monteplan.PlanConfig(
        current_age=64,
        retirement_age=65,
        end_age=94,
        accounts=[monteplan.AccountConfig(account_type="roth", balance=1_000_000)],
        monthly_spending=40_000 / 12,
    )
    market = monteplan.MarketAssumptions(
        assets=[monteplan.AssetClass(name=name, weight=0.5) for name in ("stocks", "bonds")],
        expected_annual_returns=list(means),
        annual_volatilities=list(sds),
        correlation_matrix=[[1, 0.2], [0.2, 1]],
        inflation_mean=0,
        inflation_vol=0,
    )
    policies = monteplan.PolicyBundle(tax_rate=0, rebalancing_months=[1])
    start = time.process_time()
    result = monteplan.simulate(plan, market, policies, monteplan.SimulationConfig(n_paths=paths))
    print(f"{time.process_time() - start:.3f} {1 - result.success_probability:.4f}")


if __name__ == "__main__":
    main(int(sys.argv[1]))

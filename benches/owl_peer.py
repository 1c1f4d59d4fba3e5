"""Owl's best plan for one couple and one fixed future: the one of `xtask/src/bench/accounts.rs`.

Usage: owl_peer.py CONVERTS, which is 1 or 0. Prints CPU seconds, and then the lifetime tax, the
bequest after the heirs' tax and all Social Security, in today's money.
"""

import datetime
import io
import sys
import time

import owlplanner

INFLATION = 0.025
REAL_RETURNS = [0.05, 0.015]


def main(converts: bool) -> None:
    year = datetime.date.today().year
    start = time.process_time()
    # Born on 2 January, each is paid for almost the whole of the year in which they claim.
    plan = owlplanner.Plan(
        ["A", "B"], [f"{year - 62}-01-02", f"{year - 64}-01-02"], [91, 87], "couple", logstreams=[io.StringIO()]
    )
    plan.setAccountBalances(taxable=[300, 0], taxDeferred=[0, 1200], taxFree=[50, 0], startDate="01-01")
    plan.setCostBasis([200, 0])
    plan.setSocialSecurity([1500, 3000], [67, 70])
    plan.setAllocationRatios("individual", generic=[[[60, 0, 40, 0]] * 2] * 2)
    plan.setSpendingProfile("flat", 75)
    plan.setDividendRate(1.5)
    plan.setHeirsTaxRate(24)
    plan.setExpirationYearOBBBA(year + 100)
    stocks, bonds = (100 * ((1 + real) * (1 + INFLATION) - 1) for real in REAL_RETURNS)
    plan.setRates("user", values=[stocks, bonds, bonds, 100 * INFLATION])
    # Owl counts standard premiums with the surcharge, so both tools leave Medicare out.
    options = {"netSpending": 95, "withMedicare": "none"} | ({} if converts else {"maxRothConversion": 0})
    plan.solve("maxBequest", options)
    seconds = time.process_time() - start
    figures = plan.metricsDict()
    tax = sum(figures[f"{part}_today"] for part in ("federal_income_tax", "ltcg_tax", "niit"))
    print(f"{seconds:.3f} {tax:.0f} {figures['final_bequest_today']:.0f} {figures['ss_income_today']:.0f}")


if __name__ == "__main__":
    main(sys.argv[1] == "1")

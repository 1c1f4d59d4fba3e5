"""Times a book of 1,000 households, in one process and on a local Dask cluster."""

import os
import time
from typing import Any

from distributed import Client, LocalCluster

import outlast

HOUSEHOLDS = 1_000


def household(number: int) -> dict[str, Any]:
    """A couple with a pension, who compare 11 mixes."""
    ages = {"female": 60 + number % 10, "male": 60 + number % 13}
    return {
        "wealth": 500_000 + 1_000 * number,
        "people": [{"sex": sex, "born": 2026 - age, "age": age} for sex, age in ages.items()],
        "income": [{"amount": 20_000}],
        "spending": {"amount": 45_000 + 30 * number},
        "returns": {"model": "lognormal"},
        "simulation": {"paths": 100_000},
    }


def timed(name: str, plans: list[dict[str, Any]], client: Client | None = None) -> list[object]:
    wall, processor = time.perf_counter(), time.process_time()
    batch = outlast.run_many(plans, client=client)
    wall, processor = time.perf_counter() - wall, time.process_time() - processor
    size = sum(len(result._json) for result in batch if isinstance(result, outlast.Result))
    print(f"{name}: {wall:.1f} s; this process used {processor:.1f} CPU seconds; results are {size / 1e6:.0f} MB")
    return list(batch)


def main() -> None:
    plans = [household(number) for number in range(HOUSEHOLDS)]
    here = timed("One process", plans)
    with (
        LocalCluster(
            n_workers=os.cpu_count(),
            threads_per_worker=1,
            host="127.0.0.1",
            dashboard_address="127.0.0.1:0",
            scheduler_kwargs={"dashboard": False},
        ) as cluster,
        Client(cluster) as client,
    ):
        # The scheduler runs in this process, so the CPU time shown is the part that workers cannot share.
        there = timed(f"{os.cpu_count()} workers", plans, client)
    if here != there:
        raise SystemExit("the results differ")


if __name__ == "__main__":
    main()

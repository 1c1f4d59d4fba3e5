"""What a household costs the client and the scheduler, which workers cannot share, and the client's memory."""

import csv
import os
import tempfile
import time
from pathlib import Path
from typing import Any

import psutil
from distributed import Client, LocalCluster

import outlast

COUPLE: dict[str, Any] = {
    "people": [{"sex": "female", "born": 1961}, {"sex": "male", "born": 1959}],
    "income": [{"amount": 20_000}],
    "returns": {"model": "lognormal"},
}
SIZES = (1_000, 10_000, 100_000)


def base(paths: int) -> dict[str, Any]:
    return {**COUPLE, "simulation": {"paths": paths}}


def write_book(path: Path, households: int) -> Path:
    with path.open("w", newline="") as file:
        table = csv.writer(file)
        table.writerow(["id", "wealth", "spending.amount", "income[1].amount", "people[1].born", "people[2].born"])
        table.writerows(
            [n, 500_000 + 7 * n, 45_000 + n % 999, 20_000 + n % 97, 1956 + n % 10, 1953 + n % 13]
            for n in range(households)
        )
    return path


def on_the_cluster(client: Client, folder: Path, households: int) -> float:
    """Few paths keep this short. They change nothing for the client, which never sees a result."""
    book, process, most = write_book(folder / "book.csv", households), psutil.Process(), 0

    def watch(_done: int, _total: int | None) -> None:
        nonlocal most
        most = max(most, process.memory_info().rss)

    # The scheduler runs in this process, so this is the processor time of both.
    start = time.process_time()
    outlast.run_book(book, base(64), out=folder / str(households), client=client, progress=watch)
    each = (time.process_time() - start) / households
    print(f"run_book, {households:>7,} households: {each * 1e3:.3f} ms each, {most / 1e6:.0f} MB at most")
    return each


def main() -> None:
    with (
        tempfile.TemporaryDirectory() as name,
        LocalCluster(
            n_workers=os.cpu_count(),
            threads_per_worker=1,
            host="127.0.0.1",
            dashboard_address="127.0.0.1:0",
            scheduler_kwargs={"dashboard": False},
        ) as cluster,
        Client(cluster) as client,
    ):
        folder = Path(name)
        shared = [on_the_cluster(client, folder, households) for households in SIZES][-1]

        plans, start = [{**base(64), "wealth": 500_000 + number} for number in range(10_000)], time.process_time()
        outlast.run_many(plans, client=client)
        print(f"run_many, {len(plans):>7,} plans: {(time.process_time() - start) / len(plans) * 1e3:.3f} ms each")

        start = time.process_time()
        outlast.run_book(write_book(folder / "book.csv", 100), base(100_000), out=folder / "whole")
        work = (time.process_time() - start) / 100
        print(
            f"A household of 100,000 paths and 11 mixes: {work * 1e3:.0f} ms, or {work / shared:,.0f} times the client's part"
        )


if __name__ == "__main__":
    main()

"""Many units sending live rows, while clients read trends."""

import random
import time
from concurrent.futures import ThreadPoolExecutor
from datetime import timedelta
from pathlib import Path

import data
from daemon import Daemon, running
from measure import Figures, percentiles, read_trend, send_row

UNITS = 100
READERS = 20
ROW_EVERY = timedelta(seconds=10)
READ_EVERY_S = 1.0
ROWS = 12
# Each unit starts with hourly history, and then with a day at the live rate that is nearly over: the costliest time.
HISTORY = timedelta(days=120)
TODAY = timedelta(hours=23)


def _feed(daemon: Daemon, index: int, start: float) -> list[tuple[float, float]]:
    times = []
    for row in range(ROWS):
        time.sleep(max(0, start + (row + index / UNITS) * ROW_EVERY.total_seconds() - time.monotonic()))
        at = data.START + HISTORY + TODAY + row * ROW_EVERY
        times.append(send_row(daemon, f"u{index}", f"u{index}-condenser", at))
    return times


def _read(daemon: Daemon, seed: int, until: float) -> list[float]:
    dice, times = random.Random(seed), []
    while time.monotonic() < until:
        time.sleep(dice.uniform(0, 2 * READ_EVERY_S))
        times.append(read_trend(daemon, f"u{dice.randrange(UNITS)}-{dice.choice(data.ASSETS)}"))
    return times


def fleet(binary: Path) -> Figures:
    """100 units with a row every 10 s, and 20 clients that each read a trend a second, for two minutes."""
    hour = timedelta(hours=1)
    past = data.rows(data.START, hour, HISTORY // hour) + data.rows(data.START + HISTORY, ROW_EVERY, TODAY // ROW_EVERY)
    with running(binary, data.fleet(UNITS)) as daemon, ThreadPoolExecutor(UNITS + READERS) as pool:
        for index in range(UNITS):
            daemon.call(f"/units/u{index}/readings", data.HEADER + past)
        daemon.settle()
        start, processor = time.monotonic(), daemon.processor_seconds()
        end = start + ROWS * ROW_EVERY.total_seconds()
        feeds = [pool.submit(_feed, daemon, index, start) for index in range(UNITS)]
        readers = [pool.submit(_read, daemon, seed, end) for seed in range(READERS)]
        backlog = 0
        while time.monotonic() < end:
            backlog = max(backlog, daemon.call("/status")["pending"])
            time.sleep(1)
        cores = (daemon.processor_seconds() - processor) / (time.monotonic() - start)
        rows = [row for feed in feeds for row in feed.result()]
        return (
            percentiles("stored", [stored for stored, _ in rows])
            | percentiles("new_row", [served for _, served in rows])
            | percentiles("trend", [took for reader in readers for took in reader.result()])
            | {"largest_backlog": backlog, "daemon_cores": cores, "peak_memory_mb": daemon.peak_megabytes()}
        )

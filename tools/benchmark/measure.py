"""Timing."""

import time
from collections.abc import Callable
from datetime import datetime, timedelta
from urllib.parse import urlencode

import data
from daemon import Daemon

Figures = dict[str, float]


def seconds(action: Callable[[], object]) -> float:
    start = time.perf_counter()
    action()
    return time.perf_counter() - start


def percentiles(name: str, times: list[float]) -> Figures:
    ordered = sorted(times)
    return {f"{name}_p{rank}_ms": 1000 * ordered[len(ordered) * rank // 100] for rank in (50, 99)}


def read_trend(daemon: Daemon, asset: str) -> float:
    """The time for the daily trend of 2025."""
    return seconds(lambda: daemon.call(f"/assets/{asset}/kpis?kpi=u,cleanliness&bucket=1d&from=2025-01-01"))


def send_row(
    daemon: Daemon, unit: str, asset: str, at: datetime, log: data.Unit = data.SIMULATED
) -> tuple[float, float]:
    """The times until one new row is acknowledged, and until its point is served."""
    sheet = log.header + log.rows(at, timedelta(), 1)
    point = f"/assets/{asset}/kpis?" + urlencode({"kpi": "u", "from": at.replace(second=0).isoformat()})
    since = daemon.call(point)["as_of"]
    start = time.perf_counter()
    daemon.call(f"/units/{unit}/readings", sheet)
    stored = time.perf_counter() - start
    while not daemon.call(f"{point}&updated_since={since}")["points"]:
        time.sleep(0.005 + (time.perf_counter() - start) / 10)
    return stored, time.perf_counter() - start

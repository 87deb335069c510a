"""One unit with years of one-minute data."""

import functools
import re
import subprocess
import tempfile
import time
from collections.abc import Iterable
from datetime import datetime, timedelta
from pathlib import Path
from statistics import median

import data
from daemon import Daemon, running
from measure import Figures, percentiles, read_trend, seconds, send_row

MINUTE = timedelta(minutes=1)
YEAR_MINUTES = 365 * 1440
YEAR_END = data.START + YEAR_MINUTES * MINUTE


@functools.cache
def _year(unit: data.Unit = data.SIMULATED) -> bytes:
    return unit.rows(data.START, MINUTE, YEAR_MINUTES)


def _copy_seconds(unit: data.Unit) -> float:
    """Postgres's own COPY of the year into a plain table, on a new server with fsync on."""
    columns = "".join(f", tag{index} float8" for index in range(len(unit.tags)))
    with tempfile.NamedTemporaryFile() as file:
        file.write(_year(unit))
        file.flush()
        script = f"create table log (time timestamp primary key{columns});\n\\timing\n\\copy log from {file.name} csv\n"
        command = ["pg_virtualenv", "-t", "-o", "fsync=on", "psql", "-X"]
        output = subprocess.run(command, input=script, text=True, capture_output=True, check=True).stdout
    return float(re.findall(r"Time: ([\d.]+) ms", output)[-1]) / 1000


def _new_row_ms(daemon: Daemon, first: datetime, unit: data.Unit = data.SIMULATED) -> float:
    times = (first + index * MINUTE for index in range(15))
    return 1000 * median(send_row(daemon, unit.id, "condenser", time, unit)[1] for time in times)


def _load(daemon: Daemon, unit: data.Unit, sheet: bytes | Iterable[bytes], rows: int) -> Figures:
    readings, log = rows * len(unit.tags), "select pg_current_wal_lsn() - '0/0'"
    logged = daemon.number(log)
    stored = seconds(lambda: daemon.call(f"/units/{unit.id}/readings", sheet))
    return {
        "stored_s": stored,
        "computed_s": stored + seconds(daemon.settle),
        "log_bytes_per_reading": (daemon.number(log) - logged) / readings,
        "year_trend_ms": 1000 * median(read_trend(daemon, "condenser") for _ in range(15)),
        "new_row_ms": _new_row_ms(daemon, data.START + min(rows, YEAR_MINUTES) * MINUTE, unit),
        "peak_memory_mb": daemon.peak_megabytes(),
        "disk_bytes_per_reading": daemon.disk_bytes() / readings,
    }


def _beside_copy(binary: Path, unit: data.Unit) -> Figures:
    figures = {"copy_s": _copy_seconds(unit)}
    with running(binary, unit.plant) as daemon:
        figures |= _load(daemon, unit, unit.header + _year(unit), YEAR_MINUTES)
    return figures | {f"{step}_over_copy": figures[f"{step}_s"] / figures["copy_s"] for step in ("stored", "computed")}


def year(binary: Path) -> Figures:
    """A year of the simulated unit beside COPY."""
    return _beside_copy(binary, data.SIMULATED)


def whole_unit(binary: Path) -> Figures:
    """A year of the simulated whole unit beside COPY."""
    return _beside_copy(binary, data.WHOLE)


def wide_unit(binary: Path) -> Figures:
    """Sixty days of a unit of 40 assets and 403 tags, over the same of one with 5 assets and 31 tags."""

    def load(unit: data.Unit) -> Figures:
        rows = 60 * 1440
        with running(binary, unit.plant) as daemon:
            return _load(daemon, unit, unit.header + unit.rows(data.START, MINUTE, rows), rows)

    usual, wide = load(data.SIMULATED), load(data.widened(8, 13))
    compared = ("stored_s", "computed_s", "new_row_ms", "peak_memory_mb")
    return {name: wide[name] for name in compared} | {f"{name}_ratio": wide[name] / usual[name] for name in compared}


def decade(binary: Path) -> Figures:
    """Ten years in one upload, and then the time until each kind of edit is in force."""
    plant = data.PLANT.replace('"2025-01-', '"2016-01-') + "\n[assets.hp-heater.limits]\nttd = { warn_above = 9 }\n"
    edits = {
        "cleanliness_limit": ("warn_below = 0.90", "warn_below = 0.88"),
        "kpi_limit": ("warn_above = 9", "warn_above = 8"),
        "new_limit": ("warn_above = 8 }", "warn_above = 8 }\ndca = { warn_above = 20 }"),
        "price": ("[units.sim.tags]", '[units.sim.economics]\nfuel_price = "7 USD/GJ"\n[units.sim.tags]'),
        "name": ("Main condenser", "Condenser"),
        "geometry": ("count = 10600", "count = 10500"),
    }
    with running(binary, plant) as daemon:
        figures = _load(daemon, data.SIMULATED, data.years(_year(), 10), 10 * YEAR_MINUTES)
        for name, (old, new) in edits.items():
            start, plant = time.perf_counter(), plant.replace(old, new)
            daemon.reload(plant)
            daemon.settle()
            figures[f"changed_{name}_s"] = time.perf_counter() - start
    return figures


def recompute(binary: Path) -> Figures:
    """A row and a trend twice a second, while a changed plant file has two years computed again."""
    plant = data.PLANT.replace('"2025-01-', '"2024-01-')
    with running(binary, plant) as daemon:
        daemon.call("/units/sim/readings", data.years(_year(), 2))
        daemon.settle()
        daemon.reload(plant.replace("count = 10600", "count = 10500"))
        start = time.perf_counter()
        rows: list[float] = []
        trends: list[float] = []
        while daemon.call("/status")["pending"]:
            rows.append(send_row(daemon, "sim", "condenser", YEAR_END + len(rows) * MINUTE)[1])
            trends.append(read_trend(daemon, "condenser"))
            time.sleep(0.5)
        took = {"recomputed_s": time.perf_counter() - start}
        return took | percentiles("new_row", rows) | percentiles("year_trend", trends)


SCENARIOS = (year, whole_unit, wide_unit, decade, recompute)

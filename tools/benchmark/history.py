"""One unit with years of one-minute data."""

import functools
import re
import subprocess
import tempfile
import time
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
def _year() -> bytes:
    return data.rows(data.START, MINUTE, YEAR_MINUTES)


def _copy_seconds() -> float:
    """Postgres's own COPY of the year into a plain table, on a new server with fsync on."""
    columns = "".join(f", tag{index} float8" for index in range(data.TAGS))
    with tempfile.NamedTemporaryFile() as file:
        file.write(_year())
        file.flush()
        script = f"create table log (time timestamp primary key{columns});\n\\timing\n\\copy log from {file.name} csv\n"
        command = ["pg_virtualenv", "-t", "-o", "fsync=on", "psql", "-X"]
        output = subprocess.run(command, input=script, text=True, capture_output=True, check=True).stdout
    return float(re.findall(r"Time: ([\d.]+) ms", output)[-1]) / 1000


def _new_row_ms(daemon: Daemon, first: datetime) -> float:
    return 1000 * median(send_row(daemon, "sim", "condenser", first + index * MINUTE)[1] for index in range(15))


def _load(binary: Path, years: int) -> Figures:
    sheet = data.years(_year(), years)
    plant = data.PLANT.replace('"2025-01-', f'"{data.START.year - years + 1}-01-')
    with running(binary, plant) as daemon:
        stored = seconds(lambda: daemon.call("/units/sim/readings", sheet))
        return {
            "stored_s": stored,
            "computed_s": stored + seconds(daemon.settle),
            "year_trend_ms": 1000 * median(read_trend(daemon, "condenser") for _ in range(15)),
            "new_row_ms": _new_row_ms(daemon, YEAR_END),
            "peak_memory_mb": daemon.peak_megabytes(),
            "disk_bytes_per_reading": daemon.disk_bytes() / (years * YEAR_MINUTES * data.TAGS),
        }


def year(binary: Path) -> Figures:
    """A year beside COPY, and a new row after a month for comparison."""
    figures = {"copy_s": _copy_seconds()} | _load(binary, 1)
    figures |= {f"{step}_over_copy": figures[f"{step}_s"] / figures["copy_s"] for step in ("stored", "computed")}
    month = 31 * 1440
    with running(binary, data.PLANT) as daemon:
        daemon.call("/units/sim/readings", data.HEADER + data.rows(data.START, MINUTE, month))
        daemon.settle()
        return figures | {"new_row_after_a_month_ms": _new_row_ms(daemon, data.START + month * MINUTE)}


def decade(binary: Path) -> Figures:
    """Ten years in one upload."""
    return _load(binary, 10)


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

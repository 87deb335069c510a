"""Simulated logs and plant files of any size, made from the simulated unit's fouling year."""

import gzip
import random
from collections.abc import Iterator
from datetime import datetime, timedelta
from pathlib import Path

CASE = Path(__file__).resolve().parents[2] / "cases" / "simulated-unit"
START = datetime(2025, 1, 1)
ASSETS = ["superheater", "economizer", "hp-heater", "condenser", "oil-cooler"]
PLANT = (CASE / "plant.toml").read_text(encoding="utf-8")

_lines = gzip.decompress((CASE / "fouling-year" / "log.csv.gz").read_bytes()).splitlines()
HEADER = _lines[0] + b"\n"
TAGS = HEADER.count(b",")
_HOURS = [[float(cell) for cell in line.split(b",")[1:]] for line in _lines[1:]]
_FORMAT = b",%.6g" * TAGS + b"\n"


def rows(first: datetime, step: timedelta, count: int) -> bytes:
    """Rows that repeat their hour's readings with 0.1 % of noise, so that no sensor looks stuck."""
    jitter = random.Random(first.isoformat()).uniform
    made = []
    for time in (first + index * step for index in range(count)):
        hour = _HOURS[(time - START) // timedelta(hours=1) % len(_HOURS)]
        values = tuple(value * jitter(0.999, 1.001) for value in hour)
        made.append(time.isoformat(" ").encode() + _FORMAT % values)
    return b"".join(made)


def years(year: bytes, count: int) -> Iterator[bytes]:
    """The header, then the rows of 2025 repeated for each of the `count` years up to 2025."""
    yield HEADER
    for number in range(START.year - count + 1, START.year + 1):
        yield (b"\n" + year).replace(b"\n2025-", b"\n%d-" % number)[1:]


def fleet(units: int) -> str:
    """A plant of so many simulated units, `u0` upward. Their assets are named like `u0-condenser`."""
    site, unit = PLANT.split("[units.sim]")
    copies = (
        f"[units.sim]{unit}".replace("[units.sim", f"[units.u{index}")
        .replace('unit = "sim"', f'unit = "u{index}"')
        .replace("[assets.", f"[assets.u{index}-")
        for index in range(units)
    )
    return site + "\n".join(copies)

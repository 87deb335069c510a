"""Simulated logs and plant files of any size, made from the simulated years in `cases/`."""

import gzip
import random
import re
from collections.abc import Iterator
from dataclasses import dataclass
from datetime import datetime, timedelta
from pathlib import Path

CASES = Path(__file__).resolve().parents[2] / "cases"
START = datetime(2025, 1, 1)
ASSETS = ["superheater", "economizer", "hp-heater", "condenser", "oil-cooler"]


@dataclass(frozen=True, eq=False)
class Unit:
    """A plant file of one unit, and a year of its hourly readings."""

    id: str
    plant: str
    tags: list[str]
    hours: list[list[float]]

    @staticmethod
    def read(unit: str, case: str, year: str) -> "Unit":
        lines = gzip.decompress((CASES / case / year / "log.csv.gz").read_bytes()).decode().splitlines()
        hours = [[float(cell) for cell in line.split(",")[1:]] for line in lines[1:]]
        return Unit(unit, (CASES / case / "plant.toml").read_text(encoding="utf-8"), lines[0].split(",")[1:], hours)

    @property
    def header(self) -> bytes:
        return ",".join(["Time", *self.tags]).encode() + b"\n"

    def rows(self, first: datetime, step: timedelta, count: int) -> bytes:
        """Rows that repeat their hour's readings with 0.1 % of noise, so that no sensor looks stuck."""
        jitter, form = random.Random(first.isoformat()).uniform, b",%.6g" * len(self.tags) + b"\n"
        made = []
        for time in (first + index * step for index in range(count)):
            hour = self.hours[(time - START) // timedelta(hours=1) % len(self.hours)]
            made.append(time.isoformat(" ").encode() + form % tuple(value * jitter(0.999, 1.001) for value in hour))
        return b"".join(made)


SIMULATED = Unit.read("sim", "simulated-unit", "fouling-year")
WHOLE = Unit.read("whole", "whole-unit", "year-a")
PLANT, HEADER, TAGS, rows = SIMULATED.plant, SIMULATED.header, len(SIMULATED.tags), SIMULATED.rows


def widened(asset_copies: int, tag_copies: int) -> Unit:
    """The simulated unit with its tags and assets repeated. Each copy of an asset reads tags of its own."""
    head, rest = PLANT.split("[units.sim.tags]\n")
    tags, rest = rest.split("[units.sim.fuel]\n")
    fuel, assets = rest.split("[assets.", 1)

    def copy(text: str, index: int) -> str:
        named = re.sub(r'"([A-Z][A-Z -]+)"', rf'"\1 {index}"', text) if index else text
        return re.sub(r"\[assets\.([a-z-]+)", rf"[assets.\1-{index}", named) if index else named

    def copy_tags(index: int) -> str:
        return re.sub(r'^"([^"]+)"', rf'"\1 {index}"', tags, flags=re.MULTILINE) if index else tags

    plant = f"{head}[units.sim.tags]\n{''.join(map(copy_tags, range(tag_copies)))}[units.sim.fuel]\n{fuel}"
    plant += "\n".join(copy(f"[assets.{assets}", index) for index in range(asset_copies))
    names = [f"{tag} {index}" if index else tag for index in range(tag_copies) for tag in SIMULATED.tags]
    return Unit("sim", plant, names, [hour * tag_copies for hour in SIMULATED.hours])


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

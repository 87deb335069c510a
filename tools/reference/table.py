"""Writes one table of reference values."""

from collections.abc import Iterable, Sequence
from pathlib import Path

FOLDER = Path(__file__).parents[2] / "crates/thermo/tests/reference"

Row = Sequence[float | str]


def write(name: str, header: str, rows: Iterable[Row]) -> None:
    """Writes NAME.csv. Values are in SI."""
    lines = [",".join(cell if isinstance(cell, str) else f"{cell:.10g}" for cell in row) for row in rows]
    FOLDER.mkdir(parents=True, exist_ok=True)
    (FOLDER / f"{name}.csv").write_text("\n".join([header, *lines]) + "\n")
    print(f"{name}: {len(lines)} rows")

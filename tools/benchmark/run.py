"""Benchmarks a release build. It prints figures and judges nothing. Needs Linux and Debian's pg_virtualenv."""

import argparse
from pathlib import Path
from statistics import median

import costs
import fleet
import history

SCENARIOS = {each.__name__: each for each in (*history.SCENARIOS, fleet.fleet, *costs.SCENARIOS)}


def main() -> None:
    listed = "\n".join(f"  {name:12} {scenario.__doc__}" for name, scenario in SCENARIOS.items())
    parser = argparse.ArgumentParser(
        description=__doc__, epilog=f"scenarios:\n{listed}", formatter_class=argparse.RawDescriptionHelpFormatter
    )
    parser.add_argument("binary", type=Path)
    parser.add_argument("--only", action="append", choices=SCENARIOS, help="all by default")
    parser.add_argument("--runs", type=int, default=1, help="give the median of so many runs")
    arguments = parser.parse_args()
    for name in arguments.only or SCENARIOS:
        runs = [SCENARIOS[name](arguments.binary.resolve()) for _ in range(arguments.runs)]
        print(name)
        for figure in runs[0]:
            print(f"  {figure:28}{median(run[figure] for run in runs):10.2f}", flush=True)


if __name__ == "__main__":
    main()

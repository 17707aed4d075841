#!/usr/bin/env python3
"""Runs the built benchmarks, or those that are named, and prints each figure beside its target.

Usage: summary.py BUILD_FOLDER [NAME...]. Exits 1 when a target is missed.
"""
from __future__ import annotations

import json
import subprocess
import sys
from dataclasses import dataclass
from pathlib import Path
from typing import Any, Callable, Iterator

Run = dict[str, Any]


@dataclass
class Figure:
    what: str
    value: float
    at_most: float | None = None
    at_least: float | None = None

    def holds(self) -> bool:
        return (self.at_most is None or self.value <= self.at_most) and (self.at_least is None or self.value >= self.at_least)

    def __str__(self) -> str:
        target = f"at most {self.at_most:g}" if self.at_most else f"at least {self.at_least:g}" if self.at_least else ""
        return f"{self.what:<62}{self.value:>9.4g}  {target:<14}{'' if self.holds() else 'MISSED'}".rstrip()


def inspect(run: Run) -> Iterator[Figure]:
    if "faulty_over_clean" in run:
        yield Figure(f"analysis with {run['findings']:.0f} findings over a clean module", run["faulty_over_clean"], 3)
    else:
        yield Figure(f"{run['label']}: analysis, ms", run["real_time"])
        if run["label"] == "weo012864q":  # beside smaller frames, the program itself outweighs them
            yield Figure(f"{run['label']}: peak memory over its frames", run["peak_over_frames"], 3)


def cycle(run: Run) -> Iterator[Figure]:
    for part in () if "failing" in run["label"] else ("wait", "wire", "conversion", "exposure", "light_meter"):
        yield Figure(f"{run['label']}: floor, {part}, ms", run[f"floor.{part}"])
    yield Figure(f"{run['label']}: floor, ms", run["floor"])
    yield Figure(f"{run['label']}: cycle, ms", run["cycle"])
    yield Figure(f"{run['label']}: cycle over floor", run["cycle/floor"], 1.15)
    yield Figure(f"{run['label']}: the same for the slowest module", run["worst"])


def long_lot(run: Run) -> Iterator[Figure]:
    units = int(run["name"].split("/")[1])
    for key, what in (("wall_ms", "time"), ("resident_mib", "memory")):
        yield Figure(f"{what} at unit {units} over unit {units // 10}", run[f"{key}_late_over_early"], 1.1, 0.9)
    yield Figure("database a unit, KiB", run["database_kib_a_unit"])


def records_at_scale(run: Run) -> Iterator[Figure]:
    target = 50 if "serial" in run["name"] else 2000 if "lot_report" in run["name"] else None
    name = run["name"].split("/iterations")[0].removesuffix("/real_time").replace("_", " ")
    yield Figure(f"a million units: {name}, ms", run["real_time"], target)


def console(run: Run) -> Iterator[Figure]:
    size = " x ".join(run["name"].split("/")[1:3])
    if "frames_a_second" in run:
        yield Figure(f"console at {size}: frames a second during a test", run["frames_a_second"], at_least=30)
    else:
        yield Figure(f"console at {size}: idle, per cent of a core", run["cpu_percent"], 1)


READERS: dict[str, Callable[[Run], Iterator[Figure]]] = {
    reader.__name__: reader for reader in (inspect, cycle, console, records_at_scale, long_lot)}


def main(build: Path, names: list[str]) -> int:
    if unknown := set(names) - set(READERS):
        sys.exit(f"no benchmark {', '.join(sorted(unknown))}; there are {', '.join(READERS)}")
    held = True
    for name in names or READERS:
        print(f"== {name}", flush=True)
        command = [build / f"{name}_benchmark", "--benchmark_format=json"]
        for run in json.loads(subprocess.run(command, check=True, stdout=subprocess.PIPE).stdout)["benchmarks"]:
            if run.get("error_occurred"):
                sys.exit(f"{run['name']}: {run['error_message']}")
            for figure in READERS[name](run):
                print(figure, flush=True)
                held = held and figure.holds()
    return 0 if held else 1


if __name__ == "__main__":
    sys.exit(main(Path(sys.argv[1]), sys.argv[2:]))

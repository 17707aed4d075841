#!/usr/bin/python3
"""Prints the tables of docs/vision.md: detection and size error against size, and repeatability over 30 placements.

usage: PYTHONPATH=REFERENCE_RENDERER_FOLDER figures.py PROGRAM [SEED]
"""
from __future__ import annotations

import json
import subprocess
import sys
import tempfile
from collections import defaultdict
from pathlib import Path
from typing import Any, Callable, Iterator

import numpy as np
from scene import MODULES
from score import SIZES, at
from variations import HardCase, draw

Item = dict[str, Any]
MODULE = MODULES["elw1301bap"]
CAPTURES, PLACEMENTS = 24, 30
SPOTS, WIDTHS, BUBBLES, CHIPS = (.03, .05, .08, .11, .2, .4), (.01, .015, .025, .05, .08), (.2, .35, .7), (.1, .2, .5, 1)


def one_of_each_size(case: HardCase) -> None:
    for width in WIDTHS:
        case.line("scratch", 1.8, width)
        case.line("display_line", 1.8, width)
    for diameter in BUBBLES:
        case.ring(diameter)
    for diameter in SPOTS:
        case.spot("surface_spot", diameter)
        case.spot("display_spot", diameter)
    for side, width in zip(case.rng.permutation(4), CHIPS):
        case.notch(1.5, width, int(side))


def the_same_module(case: HardCase) -> None:
    """Only the placement and the noise are the case's own."""
    own, optics, case.rng = case.rng, case.optics, np.random.default_rng(1)
    optics.blur_px, optics.white, optics.vignette, optics.bits = 1, .5, .15, 8
    case.spot("surface_spot", .2)
    case.spot("display_spot", .2)
    case.ring(.5)
    case.line("scratch", 2, .04)
    case.line("display_line", 2, .04)
    case.notch(1.5, .5)
    case.rng = own


def matches(program: str, name: str, build: Callable[[HardCase], None]) -> Iterator[tuple[Item, Item | None]]:
    """Each planted defect, with the one finding of its kind that lies on it."""
    with tempfile.TemporaryDirectory() as folder:
        capture = Path(folder) / name
        draw(capture, MODULE, "fail", build)
        result = subprocess.run([program, "inspect", capture, "--recipe", MODULE.name, "--json"], capture_output=True, check=False)
        findings = json.loads(result.stdout).get("findings", [])
        for defect in json.loads(capture.with_suffix(".json").read_text())["defects"]:
            same = [f for f in findings if f["kind"] == defect["kind"] and at(defect, f, max(MODULE.pitch))]
            yield defect, same[0] if len(same) == 1 else None


def stated(finding: Item, key: str) -> float:
    return finding[key.replace("_mm", "_uncertainty_mm")]


def print_accuracy(program: str, seed: str) -> None:
    groups: dict[tuple[str, float], list[tuple[Item, Item | None]]] = defaultdict(list)
    for number in range(CAPTURES):
        for defect, finding in matches(program, f"sizes{number}-{seed}", one_of_each_size):
            groups[defect["kind"], defect.get("diameter_mm") or defect["width_mm"]].append((defect, finding))
    print("| Kind | Diameter or width, mm | Found | Bias, µm | Scatter, µm | Stated ±, µm | Truth inside |\n|---|---|---|---|---|---|---|")
    lengths: dict[str, list[tuple[float, float]]] = defaultdict(list)
    inside: list[bool] = []

    def cells(pairs: list[tuple[float, float]]) -> str:
        error, doubt = 1000 * np.array(pairs).T
        inside.extend(abs(error) <= doubt)
        return f"{error.mean():+.1f} | {error.std():.1f} | {doubt.mean():.1f} | {(abs(error) <= doubt).sum()} of {len(pairs)} |"
    for (kind, size), pairs in sorted(groups.items()):
        found = [(defect, finding) for defect, finding in pairs if finding]
        key = "diameter_mm" if "diameter_mm" in pairs[0][0] else "width_mm"
        errors = cells([(f[key] - d[key], stated(f, key)) for d, f in found]) if found else "| | | |"
        print(f"| {kind} | {size} | {len(found)} of {len(pairs)} | {errors}")
        lengths[kind] += [(f["length_mm"] - d["length_mm"], stated(f, "length_mm")) for d, f in found if "length_mm" in d]
    for kind, pairs_of_length in lengths.items():
        if pairs_of_length:
            print(f"| {kind} | its length | | {cells(pairs_of_length)}")
    print(f"\nThe truth lay inside the stated interval in {sum(inside)} of {len(inside)} sizes ({100 * np.mean(inside):.1f} %).\n")


def print_repeatability(program: str, seed: str) -> None:
    readings: dict[tuple[str, str, float], list[float]] = defaultdict(list)
    for number in range(PLACEMENTS):
        for defect, finding in matches(program, f"placement{number}-{seed}", the_same_module):
            for key in (key for key in SIZES if finding and key in defect):
                readings[defect["kind"], key, defect[key]].append(finding[key])
    print("| Kind | Size | True, mm | Found | Mean, mm | Standard deviation, µm | Range, µm |\n|---|---|---|---|---|---|---|")
    for (kind, key, truth), values in readings.items():
        print(f"| {kind} | {key[:-3]} | {truth} | {len(values)} of {PLACEMENTS} | {np.mean(values):.3f} | "
              f"{1000 * np.std(values, ddof=1):.1f} | {1000 * np.ptp(values):.1f} |")


if __name__ == "__main__":
    for table in (print_accuracy, print_repeatability):
        table(sys.argv[1], sys.argv[2] if len(sys.argv) > 2 else "1")

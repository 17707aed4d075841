"""Compares `plan` with every row of the reference sampling tables."""
from __future__ import annotations

import csv
import json
import os
import subprocess
import sys
from concurrent.futures import ThreadPoolExecutor
from pathlib import Path
from typing import Iterator

Row = dict[str, str]
Case = tuple[list[str], dict[str, object]]
COLUMNS = ["I", "II", "III", "IV", "V", "VI", "VII", "T"]
SHIFTS = {"normal": 0, "tightened": 1, "reduced": -1}


def table(folder: Path, name: str) -> list[Row]:
    with (folder / name).open() as file:
        return list(csv.DictReader(file))


def ends(row: Row) -> list[str]:
    return [row["lot_min"], row["lot_max"] or "5000000"]


def cases_105e(folder: Path) -> Iterator[Case]:
    letters = table(folder, "mil105e_code_letters.csv")
    for row in letters:
        for size in ends(row):
            yield ["--standard", "105e", "--level", row["level"], "--aql", "1.0", "--lot-size", size], {"code": row["code"]}
    lot_of = {row["code"]: row for row in letters}
    for row in table(folder, "mil105e_single.csv"):
        lot = lot_of[row["code"]]
        call = ["--standard", "105e", "--level", lot["level"], "--aql", row["aql"], "--lot-size", lot["lot_min"],
                "--severity", row["severity"]]
        numbers = {key: int(row[key]) for key in ("n", "ac", "re")}
        yield call, {**numbers, "plan_code": row["plan_code"], "inspect": min(numbers["n"], int(lot["lot_min"]))}


def cases_1916(folder: Path) -> Iterator[Case]:
    sizes = {(row["code"], row["column"]): int(row["n"]) for row in table(folder, "mil1916_attributes.csv")}
    for row in table(folder, "mil1916_code_letters.csv"):
        for severity, size in zip(SHIFTS, [*ends(row), row["lot_min"]]):
            column = COLUMNS.index(row["vl"]) + SHIFTS[severity]
            if column >= 0:
                call = ["--standard", "1916", "--level", row["vl"], "--lot-size", size, "--severity", severity]
                yield call, {"code": row["code"], "n": sizes[row["code"], COLUMNS[column]], "ac": 0, "re": 1}


def agrees(program: str, case: Case) -> bool:
    call, wanted = case
    answer = json.loads(subprocess.run([program, "plan", "--json", *call], capture_output=True, check=False).stdout)
    plan = answer.get("plans", [{}])[0]
    same = all(plan.get(key) == value for key, value in wanted.items())
    if not same:
        print(f"plan {' '.join(call)}: wanted {wanted}, got {answer}")
    return same


def main() -> int:
    folder = Path(sys.argv[2]) / "sampling"
    cases = [*cases_105e(folder), *cases_1916(folder)]
    with ThreadPoolExecutor(os.cpu_count()) as pool:
        right = sum(pool.map(lambda case: agrees(sys.argv[1], case), cases))
    print(f"sampling: {right} of {len(cases)} plans agree")
    return 0 if cases and right == len(cases) else 1


if __name__ == "__main__":
    sys.exit(main())

"""Runs `inspect` on the photographs of lit modules, with and without their corners, and `measure` on those of glass, and compares with their labels."""
from __future__ import annotations

import json
import math
import re
import shutil
import subprocess
import sys
import tempfile
from pathlib import Path
from typing import Any, Iterator

Item = dict[str, Any]
MM_PER_PX = .07
PITCH_MM = .274
WORN_COLS, WORN_ROWS = (48, 75), (60, 63)
WRONG_PICTURE = "sh1106_garbage"
# No label says where the reflections are. They are broad, so no unlabelled finding may be larger than a speck.
SPECK_PX = 20


def run(*command: str) -> Item:
    return json.loads(subprocess.run([*command, "--json"], capture_output=True, check=False).stdout)


def module_misses(program: str, folder: Path, name: str) -> Iterator[str]:
    result = run(program, "inspect", str(folder), "--recipe", "hdr25664" if name.startswith("ssd1322") else "rex012864a")
    counted = [finding for finding in result.get("findings", []) if not finding["ignored"]]
    kinds, worn = [finding["kind"] for finding in counted], name.startswith("worn")
    print(f"{folder.name}: {result.get('verdict')}, counted {kinds}")
    faults = ["mura"] if worn else ["wrong_display"] if name == WRONG_PICTURE else []
    if (result.get("verdict"), kinds) != ("fail" if faults else "review", faults):
        yield "wrong verdict or findings"
    elif worn and not all(low <= counted[0][axis] / PITCH_MM <= high + 1 for axis, (low, high) in
                          (("x_mm", WORN_COLS), ("y_mm", WORN_ROWS))):
        yield "the patch is not where the panel is worn"


def snapshot_misses(program: str, folder: Path) -> Iterator[str]:
    yield from module_misses(program, folder, folder.name)
    with tempfile.TemporaryDirectory() as scratch:
        bare = Path(scratch) / f"{folder.name} without corners"
        bare.mkdir()
        for file in folder.iterdir():
            shutil.copyfile(file, bare / file.name)
        (bare / "capture.toml").write_text(re.sub(r"(?m)^corners.*$", "", (folder / "capture.toml").read_text()))
        if folder.name != WRONG_PICTURE:
            yield from (f"without corners: {miss}" for miss in module_misses(program, bare, folder.name))
        elif subprocess.run([program, "inspect", bare, "--recipe", "rex012864a"], capture_output=True, check=False).returncode != 4:
            yield "without corners: a display that cannot be found is judged"


def inside(finding: Item, box: list[int]) -> bool:
    return box[0] - 4 <= finding["x_mm"] / MM_PER_PX <= box[2] + 4 and box[1] - 4 <= finding["y_mm"] / MM_PER_PX <= box[3] + 4


def size_px(finding: Item) -> float:
    return (finding.get("length_mm") or finding["diameter_mm"]) / MM_PER_PX


def glass_misses(program: str, photo: Path, labels: Item) -> Iterator[str]:
    region = ",".join(map(str, labels["region"]))
    findings = run(program, "measure", str(photo), "--mm-per-px", str(MM_PER_PX), "--region", region)["findings"]
    scratches = labels.get("scratches", [])
    spots = [[x - 4, y - 4, x + 4, y + 4] for x, y in labels.get("spots", [])]
    for box in scratches:
        diagonal = math.hypot(box[2] - box[0], box[3] - box[1])
        # Boxes overlap, and a scratch belongs to the one whose middle it is nearest.
        own = [f for f in findings if f["kind"] == "scratch" and inside(f, box) and box == min(
            scratches, key=lambda b: math.hypot((b[0] + b[2]) / 2 - f["x_mm"] / MM_PER_PX, (b[1] + b[3]) / 2 - f["y_mm"] / MM_PER_PX))]
        if diagonal > 40:
            print(f"{photo.name}: box of {diagonal:.0f} px, scratches of {[round(size_px(f)) for f in own]} px")
            if len(own) != 1 or not .7 < size_px(own[0]) / diagonal < 1.4:
                yield f"the scratch in {box} is not one scratch of its length"
    for box in spots:
        if sum(f["kind"] == "surface_spot" and inside(f, box) for f in findings) != 1:
            yield f"the spot in {box} is not one spot"
    others = [round(size_px(f)) for f in findings if not any(inside(f, box) for box in scratches + spots)]
    print(f"{photo.name}: {len(others)} unlabelled findings, the largest of {max(others, default=0)} px")
    if max(others, default=0) > SPECK_PX:
        yield "a reflection is reported"


def main(program: str, shared: Path) -> int:
    photos = shared / "photos"
    misses = [f"{manifest.parent.name}: {miss}" for manifest in sorted(photos.glob("**/capture.toml"))
              for miss in snapshot_misses(program, manifest.parent)]
    for name, labels in json.loads((photos / "glass" / "labels.json").read_text()).items():
        misses += [f"{name}: {miss}" for miss in glass_misses(program, photos / "glass" / name, labels)]
    print("\n".join(misses) or "The photographs agree with their labels.")
    return 1 if misses else 0


if __name__ == "__main__":
    sys.exit(main(sys.argv[1], Path(sys.argv[2])))

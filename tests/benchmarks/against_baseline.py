"""Times `inspect` and the plain OpenCV baseline by turns on one weo012864q capture, and takes the peak memory."""
from __future__ import annotations

import json
import os
import statistics
import subprocess
import sys
import tempfile
from pathlib import Path

RECIPE = "weo012864q"
ROUNDS = 9
MOST_TIME, MOST_MEMORY = .5, 3


def inspect(program: list[str], capture: Path) -> tuple[float, int]:
    """The analysis time in milliseconds, and the whole process's peak memory in bytes."""
    with subprocess.Popen([*program, "inspect", str(capture), "--recipe", RECIPE, "--json"], stdout=subprocess.PIPE) as child:
        assert child.stdout is not None
        result = json.loads(child.stdout.read())
        usage = os.wait4(child.pid, 0)[2]
    return result["timing_ms"]["analysis"], usage.ru_maxrss * 1024


def main(program: str, shared: Path) -> int:
    reference = shared / "captures"
    with tempfile.TemporaryDirectory() as folder:
        subprocess.run([sys.executable, "-B", reference / "render.py", folder, "--recipe", RECIPE, "--only", "good", "--good", "1"],
                       check=True, stdout=subprocess.DEVNULL)
        capture = next(Path(folder).glob("*/capture.toml")).parent
        frames = sum(frame.stat().st_size for frame in capture.glob("*.pgm"))
        rounds = [(inspect([program], capture), inspect([sys.executable, "-B", str(reference / "baseline.py")], capture))
                  for _ in range(ROUNDS)]
    ours, theirs = (statistics.median(pair[side][0] for pair in rounds) for side in (0, 1))
    peak = max(pair[0][1] for pair in rounds)
    print(f"{RECIPE} analysis, median of {ROUNDS}: {ours:.0f} ms against the baseline's {theirs:.0f} ms: "
          f"{ours / theirs:.2f} (at most {MOST_TIME})")
    print(f"peak memory: {peak / 1e6:.0f} MB for {frames / 1e6:.0f} MB of frames: {peak / frames:.2f} (at most {MOST_MEMORY})")
    return 0 if ours <= MOST_TIME * theirs and peak <= MOST_MEMORY * frames else 1


if __name__ == "__main__":
    sys.exit(main(sys.argv[1], Path(sys.argv[2])))

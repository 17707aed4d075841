"""Times `inspect` and the plain OpenCV baseline by turns on a weo012864q as it is built, and times `teach`."""
from __future__ import annotations

import json
import os
import statistics
import subprocess
import sys
import tempfile
import time
from pathlib import Path
from typing import Any

RECIPE = "weo012864q"
ROUNDS = 9
MOST_TIME, MOST_MEMORY = .25, 3
MOST_TEACHING_SECONDS, MOST_TEACHING_BYTES = 60, 2e9


def run(*command: str | Path) -> tuple[dict[str, Any], int]:
    """What it prints, and the whole process's peak memory in bytes."""
    with subprocess.Popen([*command, "--recipe", RECIPE, "--json"], stdout=subprocess.PIPE) as child:
        assert child.stdout is not None
        result = json.loads(child.stdout.read())
        usage = os.wait4(child.pid, 0)[2]
    return result, usage.ru_maxrss * 1024


def inspect(*command: str | Path) -> tuple[float, int]:
    """The analysis time in milliseconds, and the peak memory."""
    result, peak = run(*command)
    return result["timing_ms"]["analysis"], peak


def main(program: str, shared: Path) -> int:
    reference = shared / "captures"
    with tempfile.TemporaryDirectory() as folder:
        subprocess.run([sys.executable, "-B", reference / "built.py", folder, "--recipe", RECIPE, "--only", "teach", "good",
                        "--good", "1"], check=True, stdout=subprocess.DEVNULL)
        taught, start = Path(folder) / "taught", time.monotonic()
        lesson, teaching_peak = run(program, "teach", *Path(folder).glob("teach/*"), "--out", taught)
        seconds = time.monotonic() - start
        print(f"teaching {RECIPE} from {len(lesson['modules'])} modules: {seconds:.1f} s (at most {MOST_TEACHING_SECONDS}) "
              f"and {teaching_peak / 1e6:.0f} MB (at most {MOST_TEACHING_BYTES / 1e6:.0f})")
        capture = next(Path(folder).glob("*/capture.toml")).parent
        frames = sum(frame.stat().st_size for frame in capture.glob("*.pgm"))
        rounds = [(inspect(program, "inspect", capture, "--taught", taught),
                   inspect(sys.executable, "-B", reference / "baseline.py", "inspect", capture)) for _ in range(ROUNDS)]
    ours, theirs = (statistics.median(pair[side][0] for pair in rounds) for side in (0, 1))
    peak = max(pair[0][1] for pair in rounds)
    print(f"{RECIPE} analysis, taught, median of {ROUNDS}: {ours:.0f} ms against the baseline's {theirs:.0f} ms: "
          f"{ours / theirs:.2f} (at most {MOST_TIME})")
    print(f"peak memory: {peak / 1e6:.0f} MB for {frames / 1e6:.0f} MB of frames: {peak / frames:.2f} (at most {MOST_MEMORY})")
    teaches_in_bounds = seconds <= MOST_TEACHING_SECONDS and teaching_peak <= MOST_TEACHING_BYTES
    return 0 if teaches_in_bounds and ours <= MOST_TIME * theirs and peak <= MOST_MEMORY * frames else 1


if __name__ == "__main__":
    sys.exit(main(sys.argv[1], Path(sys.argv[2])))

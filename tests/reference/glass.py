"""Scores `measure` on the photographs of damaged aircraft glass, against their authors' labels."""
from __future__ import annotations

import shlex
import subprocess
import sys
from pathlib import Path


def main(program: str, shared: Path) -> int:
    photos = shared / "photos"
    return subprocess.run([sys.executable, photos / "score_glass.py", shlex.quote(program), photos / "canopy"],
                          check=False).returncode


if __name__ == "__main__":
    sys.exit(main(sys.argv[1], Path(sys.argv[2])))

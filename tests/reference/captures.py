"""Scores `inspect` on usmp-p005: on the reference renderer's plain and built modules, and on our variations of them."""
from __future__ import annotations

import os
import subprocess
import sys
import tempfile
from pathlib import Path


def main(program: str, shared: Path) -> int:
    reference = shared / "captures"
    environment = dict(os.environ, PYTHONPATH=str(reference), PYTHONDONTWRITEBYTECODE="1")
    failed = 0
    for renderer in (reference / "render.py", reference / "built.py", Path(__file__).parent / "vision" / "variations.py"):
        with tempfile.TemporaryDirectory() as folder:
            print(f"{renderer.name}:", flush=True)
            subprocess.run([sys.executable, renderer, folder, "--recipe", "usmp-p005"], env=environment, check=True,
                           stdout=subprocess.DEVNULL)
            failed |= subprocess.run([sys.executable, reference / "score.py", program, folder], env=environment,
                                     check=False).returncode
    return failed


if __name__ == "__main__":
    sys.exit(main(sys.argv[1], Path(sys.argv[2])))

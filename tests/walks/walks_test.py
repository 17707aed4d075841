"""Runs the walks in docs/ as they are printed, and checks the links of every page. Usage: walks_test.py PANELCHECK

A walk's fenced blocks are taken in order, in one empty folder, with the program on PATH and docs/ in $DOCS:

  console  Each `$ ` line is run by a shell, and must exit with 0, or with N if it ends in `# exits N`. The lines below
           it are all that it prints, but for blank lines and the width of spaces. `…` stands for any text within a
           line, and by itself for any number of lines.
  diff     Edits the file that its `--- FILE` line names. The old lines of each `@@` part must occur there once.
  others   Are saved if they begin with `# Save as FILE`, and are otherwise only for reading.
"""
from __future__ import annotations

import os
import re
import subprocess
import sys
import tempfile
from pathlib import Path
from typing import Iterator

ROOT = Path(__file__).resolve().parents[2]
DOCS = ROOT / "docs"
WALKS = ("try-it.md", "add-your-module.md", "inspect-a-delivery.md")
BLOCK = re.compile(r"^```(\w*)\n(.*?)^```$", re.MULTILINE | re.DOTALL)


class Untrue(Exception):
    """The walk says one thing, and the program does another."""


def tidy_lines(text: str) -> list[str]:
    return [" ".join(line.split()) for line in text.splitlines() if line.strip()]


def check_output(shown: str, printed: str) -> None:
    text = "".join(line + "\n" for line in tidy_lines(printed))
    pattern = ""
    for line in tidy_lines(shown):
        pattern += r"(?:.*\n)*?" if line == "…" else ".*".join(map(re.escape, line.split("…"))) + "\n"
        if not re.match(pattern, text):
            raise Untrue(f"this line is not printed in its place: {line}")
    if not re.fullmatch(pattern, text):
        raise Untrue("it prints more than is shown")


def run_command(command: str, shown: str, folder: Path, program: Path) -> None:
    environment = {"PATH": f"{program.parent}:{os.environ['PATH']}", "DOCS": str(DOCS), "HOME": str(folder), "LANG": "C.UTF-8"}
    result = subprocess.run(["sh", "-c", command], cwd=folder, env=environment, stdin=subprocess.DEVNULL, stdout=subprocess.PIPE,
                            stderr=subprocess.STDOUT, encoding="utf-8", timeout=300, check=False)
    stated = re.search(r"# exits (\d+)$", command)
    try:
        if result.returncode != (int(stated[1]) if stated else 0):
            raise Untrue(f"it exits with {result.returncode}")
        check_output(shown, result.stdout)
    except Untrue as cause:
        raise Untrue(f"{cause}\n$ {command}\n{result.stdout}") from None


def apply_diff(diff: str, folder: Path) -> None:
    header, *parts = re.split(r"^@@.*\n", diff, flags=re.MULTILINE)
    file = folder / header.removeprefix("--- ").strip()
    text = "\n" + file.read_text("utf-8")
    for part in parts:
        old, new = ("\n" + "".join(line[1:] + "\n" for line in part.splitlines() if not line.startswith(other)) for other in "+-")
        if text.count(old) != 1:
            raise Untrue(f"{file.name} has these lines {text.count(old)} times:{old}")
        text = text.replace(old, new)
    file.write_text(text[1:], "utf-8")


def follow(walk: Path, folder: Path, program: Path) -> int:
    """Gives the number of commands that were run."""
    count = 0
    for language, block in BLOCK.findall(walk.read_text("utf-8")):
        if language == "console":
            before, *steps = re.split(r"^\$ ", block, flags=re.MULTILINE)
            if before:
                raise Untrue(f"no command prints this:\n{before}")
            for step in steps:
                command, shown = re.split(r"(?<!\\)\n", step, maxsplit=1)
                run_command(command, shown, folder, program)
            count += len(steps)
        elif language == "diff":
            apply_diff(block, folder)
        elif saved := re.match(r"# Save as (\S+)\n", block):
            (folder / saved[1]).write_text(block, "utf-8")
    if count != len(re.findall(r"^\s*\$ ", walk.read_text("utf-8"), re.MULTILINE)):
        raise Untrue("it has a `$ ` line outside the console blocks")
    if count == 0:
        raise Untrue("it has no commands")
    return count


def prose_of(page: Path) -> str:
    return BLOCK.sub("", page.read_text("utf-8"))


def anchors_of(page: Path) -> set[str]:
    headings = re.findall(r"^#+ (.+)$", prose_of(page), re.MULTILINE)
    return {re.sub(r"[^\w -]", "", heading.lower()).replace(" ", "-") for heading in headings}


def broken_links(page: Path) -> Iterator[str]:
    for link in re.findall(r'(?:\]\(|\b(?:src|href)=")([^)"\s]+)', prose_of(page)):
        if re.match(r"\w+:", link):
            continue
        name, _, anchor = link.partition("#")
        target = page.parent / name if name else page
        if not target.exists() or (anchor and anchor not in anchors_of(target)):
            yield f"{page.relative_to(ROOT)}: the link to {link} leads nowhere"


def main(program: Path) -> int:
    failures = [link for page in [ROOT / "README.md", *sorted(DOCS.rglob("*.md"))] for link in broken_links(page)]
    for name in WALKS:
        with tempfile.TemporaryDirectory() as folder:
            try:
                print(f"docs/{name}: {follow(DOCS / name, Path(folder), program)} commands do as it says")
            except (Untrue, OSError) as cause:
                failures.append(f"docs/{name}: {cause}")
    print("\n".join(failures) or "Every link leads somewhere.")
    return 1 if failures else 0


if __name__ == "__main__":
    sys.exit(main(Path(sys.argv[1]).resolve(strict=True)))

#!/usr/bin/env python3
"""Runs `lvec check` on whole repositories, with no labels: statuses, limits and processor time.

usage: survey.py CLONES OWNER/NAME...      LVEC names the binary (default: target/release/lvec)

A run that needs more than 4 GiB or a minute counts as a crash.
Most published trees are right, so a repository with many `wrong` ones is most likely misread.
"""
import resource
import subprocess
import sys
from collections import defaultdict
from pathlib import Path

import score

COLUMNS = ("valid", "wrong", "open", "unread", "rules", "limits", "crashes", "seconds", "MB")


def newest_commit(clones: Path, repo: str) -> str:
    head = min((clones / repo.replace("/", "+")).rglob("HEAD"), key=lambda path: len(path.parts))
    git = ["git", "-c", "safe.directory=*", f"--git-dir={head.parent}", "rev-parse", "HEAD"]
    return subprocess.run(git, capture_output=True, text=True, check=True).stdout.strip()


def processor_seconds() -> float:
    usage = resource.getrusage(resource.RUSAGE_CHILDREN)
    return usage.ru_utime + usage.ru_stime


def survey(clones: Path, repo: str) -> dict[str, float]:
    folder = score.unpack(clones, repo, newest_commit(clones, repo))
    before = processor_seconds()
    rows = score.check(folder, "--documents", ".")
    counts: dict[str, float] = defaultdict(int, seconds=processor_seconds() - before, crashes=int(rows is None))
    counts["MB"] = sum(path.stat().st_size for path in folder.rglob("*.tex") if path.is_file()) / 1e6
    for row in rows or ():
        for tree in row.get("derivations", ()):
            counts[tree["status"]] += 1
        counts["rules"] += len(row.get("rules", ()))
        counts["limits"] += int(row.get("verdict") == "limit")
    return counts


def show(name: str, counts: dict[str, float]) -> None:
    print(*(f"{counts[column]:8.1f}" if column in COLUMNS[-2:] else f"{counts[column]:8}" for column in COLUMNS), "", name, flush=True)


if __name__ == "__main__":
    if len(sys.argv) < 3:
        sys.exit(__doc__)
    print(*(f"{column:>8}" for column in COLUMNS))
    total: dict[str, float] = defaultdict(int)
    for repo in sys.argv[2:]:
        counts = survey(Path(sys.argv[1]), repo)
        for column in COLUMNS:
            total[column] += counts[column]
        show(repo, counts)
    show("in all", total)

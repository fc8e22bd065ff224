#!/usr/bin/env python3
"""Scores `lvec check` on labelled trees in public LaTeX, and lists those that it misjudges.

usage: score.py LABELS.json CLONES      LVEC names the binary (default: target/release/lvec)

CLONES holds a git clone of each repository, somewhere under a folder named owner+name.
Each file that has a labelled tree is checked as it is, with no flag but --json.
A tree is confirmed if it is valid, or follows from hypotheses.
"""
import json
import os
import resource
import subprocess
import sys
import tempfile
from collections import Counter, defaultdict
from pathlib import Path
from typing import Any

Json = dict[str, Any]
TEXT = {".tex", ".sty", ".cls", ".def", ".ltx", ".cfg", ".tikz", ".pdf_tex", ".bbl", ""}


def unpack(clones: Path, repo: str, commit: str) -> Path:
    """The repository's text files at that commit, written once. A clone may lack large files, so this goes blob by blob."""
    out = Path(tempfile.gettempdir(), "lvec-documents", commit)
    if out.exists():
        return out
    heads = sorted((clones / repo.replace("/", "+")).rglob("HEAD"), key=lambda path: len(path.parts))
    if not heads:
        sys.exit(f"no clone of {repo} in {clones}")
    git = ["git", "-c", "safe.directory=*", f"--git-dir={heads[0].parent}"]
    listing = subprocess.run([*git, "ls-tree", "-rz", commit], capture_output=True, check=True).stdout
    part = out.with_suffix(".part")
    with subprocess.Popen([*git, "cat-file", "--batch"], stdin=subprocess.PIPE, stdout=subprocess.PIPE, stderr=subprocess.DEVNULL) as reader:
        assert reader.stdin and reader.stdout
        for entry in filter(None, listing.split(b"\0")):
            meta, name = entry.split(b"\t", 1)
            mode, _, blob = meta.split()
            path = part / os.fsdecode(name)
            if mode.startswith(b"100") and path.suffix in TEXT:
                reader.stdin.write(blob + b"\n")
                reader.stdin.flush()
                head = reader.stdout.readline().split()
                if len(head) == 3:
                    path.parent.mkdir(parents=True, exist_ok=True)
                    path.write_bytes(reader.stdout.read(int(head[2]) + 1)[:-1])
    return part.rename(out)


def check(folder: Path, *arguments: str) -> list[Json] | None:
    """The rows of `lvec check --json`, run with 4 GiB for a minute. None if it crashed or did not end."""
    def cap() -> None:
        resource.setrlimit(resource.RLIMIT_AS, (4 << 30, 4 << 30))
    binary = Path(os.environ.get("LVEC", "target/release/lvec")).resolve()
    try:
        run = subprocess.run([binary, "check", "--json", *arguments], cwd=folder, check=False, capture_output=True, timeout=60, preexec_fn=cap)
    except subprocess.TimeoutExpired:
        return None
    if run.returncode not in (0, 1, 2, 3):
        return None
    return [json.loads(line) for line in run.stdout.splitlines() if line.startswith(b"{")]


def status_in(tree: Json) -> str:
    status: str = tree.get("status", "rule")
    return "follows" if status == "open" and tree.get("follows") else status


def reported(path: Path) -> list[tuple[int, str]]:
    """The first line and the status of each tree of this file."""
    rows = check(path.parent, path.name) or []
    return [(tree["line"], status_in(tree)) for row in rows for tree in [*row.get("derivations", ()), *row.get("rules", ())]
            if Path(tree.get("file", path.name)).name == path.name]


def status_of(tree: Json, seen: list[tuple[int, str]]) -> str:
    first, last = tree["lines"]
    near = [(not first <= line, abs(line - first), status) for line, status in seen if first - 2 <= line <= last]
    return min(near)[2] if near else "missed"


def results(labels: Path, clones: Path) -> list[tuple[Json, str]]:
    """Each labelled tree, with what lvec made of it."""
    files = defaultdict(list)
    for tree in json.loads(labels.read_text()):
        files[unpack(clones, tree["repo"], tree["commit"]) / tree["path"]].append(tree)
    found = []
    for path, trees in files.items():
        seen = reported(path)
        found += [(tree, status_of(tree, seen)) for tree in trees]
    return found


def shares(found: list[tuple[Json, str]]) -> dict[str, tuple[int, int]]:
    def share(labels: set[str], statuses: set[str]) -> tuple[int, int]:
        these = [status for tree, status in found if tree["label"] in labels]
        return sum(status in statuses for status in these), len(these)
    return {
        "trees found": share({tree["label"] for tree, _ in found}, {"valid", "follows", "wrong", "open", "unread", "rule"}),
        "rules recognised": share({"rule"}, {"rule"}),
        "correct trees confirmed": share({"correct", "mislabel"}, {"valid", "follows"}),
        "correct trees valid": share({"correct", "mislabel"}, {"valid"}),
        "mistakes called wrong": share({"mistake"}, {"wrong"}),
        "false alarms": share({"correct", "rule", "fragment"}, {"wrong"}),
        "alarms that are right": (share({"mistake", "typo", "mislabel"}, {"wrong"})[0], sum(status == "wrong" for _, status in found)),
        "false valid": share({"mistake", "typo"}, {"valid"}),
    }


if __name__ == "__main__":
    if len(sys.argv) != 3:
        sys.exit(__doc__)
    RIGHT = {"correct": {"valid", "follows"}, "mislabel": {"valid", "follows"}, "mistake": {"wrong"}, "typo": {"wrong", "unread"}, "rule": {"rule", "valid"}, "fragment": {"open", "follows", "valid", "rule"}}
    scored = results(Path(sys.argv[1]), Path(sys.argv[2]))
    for tree, status in scored:
        if status not in RIGHT[tree["label"]]:
            print(f"{tree['repo']}/{tree['path']}:{tree['lines'][0]}: {status}, labelled {tree['label']}. {tree.get('why', '')}")
    for label in RIGHT:
        print(f"{label}:", *(f"{count} {status}" for status, count in Counter(s for tree, s in scored if tree["label"] == label).most_common()), sep="  ")
    for name, (count, total) in shares(scored).items():
        print(f"{name}: {count} of {total}")

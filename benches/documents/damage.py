#!/usr/bin/env python3
"""Changes one letter in each public tree that `lvec check` confirms, and counts what becomes of it.

usage: damage.py LABELS.json CLONES [SEED]      LVEC names the binary (default: target/release/lvec)

Such a slip should be `wrong`, not `open`. A few leave the tree right, such as one in the unused half of a disjunction:
those that stay `valid` are listed, for you to read.
"""
import random
import re
import sys
from collections import Counter
from pathlib import Path

import score

# A comment, a command or a word is passed over. So are the letters that name rules.
TOKEN = re.compile(rb"%[^\n]*|\\[A-Za-z@]+|\\.|[A-Za-z]{2,}|(?P<letter>[A-DF-HJKM-QS-Za-df-hjkm-qs-z])")


def damaged(tree: bytes, chance: random.Random) -> tuple[bytes, int] | None:
    """The tree with one of its frequent letters exchanged for another of the same case, and the place."""
    letters = [token for token in TOKEN.finditer(tree) if token["letter"]]
    counts = Counter(token[0] for token in letters)
    frequent = sorted(letter for letter, count in counts.items() if count >= 3)
    choices = [(token, other) for token in letters if token[0] in frequent
               for other in frequent if other != token[0] and other.isupper() == token[0].isupper()]
    if not choices:
        return None
    token, other = chance.choice(choices)
    return tree[:token.start()] + other + tree[token.end():], token.start()


def results(labels: Path, clones: Path, seed: int) -> list[tuple[str, str]]:
    """The place of each slip, with the status that its tree got."""
    found = []
    for tree, status in score.results(labels, clones):
        if (tree["label"], status) != ("correct", "valid"):
            continue
        path = score.unpack(clones, tree["repo"], tree["commit"]) / tree["path"]
        original = path.read_bytes()
        lines = original.splitlines(keepends=True)
        first, last = tree["lines"]
        before, inside, after = (b"".join(part) for part in (lines[:first - 1], lines[first - 1:last], lines[last:]))
        slip = damaged(inside, random.Random(f"{seed} {tree['repo']} {tree['path']} {first}"))
        if slip is None:
            continue
        text, at = slip
        try:
            path.write_bytes(before + text + after)
            status = score.status_of(tree, score.reported(path))
        finally:
            path.write_bytes(original)
        line = first + inside.count(b"\n", 0, at)
        column = at - inside.rfind(b"\n", 0, at)
        found.append((f"{tree['repo']}/{tree['path']}:{line}:{column}: {chr(inside[at])} to {chr(text[at])}", status))
    return found


if __name__ == "__main__":
    if len(sys.argv) not in (3, 4):
        sys.exit(__doc__)
    slips = results(Path(sys.argv[1]), Path(sys.argv[2]), int(sys.argv[3]) if len(sys.argv) == 4 else 0)
    for place, status in slips:
        if status != "wrong":
            print(f"{place}: {status}")
    print(f"{len(slips)} slips:", *(f"{count} {status}" for status, count in Counter(status for _, status in slips).most_common()), sep="  ")

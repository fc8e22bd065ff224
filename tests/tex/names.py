#!/usr/bin/env python3
"""Prints src/tex/expand/names.txt: the names that LaTeX and some packages define, as pdflatex has them.

usage: python3 tests/tex/names.py > src/tex/expand/names.txt
"""
import re
import subprocess
import tempfile
import textwrap
from pathlib import Path

CLASSES = ["article", "report", "book"]
PACKAGE_NAMES = """amsmath amssymb amsfonts amsthm mathtools stmaryrd latexsym mathrsfs bm array booktabs
    graphicx color xcolor inputenc fontenc geometry enumerate multicol url xspace calc
    ifthen etoolbox xparse comment verbatim import subfiles
    bussproofs ebproof proof mathpartir prftree semantic"""
PACKAGES = PACKAGE_NAMES.split()
FORMAT_FILES = ["latex.ltx", "fontmath.ltx", "fonttext.ltx", "expl3-code.tex"]
WORD = re.compile(r"[A-Za-z@]{2,}|[A-Za-z]")


def pdflatex(folder: Path, text: str) -> None:
    (folder / "a.tex").write_text(text)
    command = ["pdflatex", "-recorder", "-draftmode", "-interaction=batchmode", "a.tex"]
    subprocess.run(command, cwd=folder, capture_output=True, check=False)


def candidates(paths: list[Path]) -> set[str]:
    """Each word of some files, and the names that LaTeX makes of a counter, an environment or a switch."""
    words = {word for path in paths for word in WORD.findall(path.read_text(errors="replace"))}
    derived = {prefix + word for word in words for prefix in ["end", "the", "c@"]}
    switches = {word[2:] + value for word in words if word.startswith("if") for value in ["true", "false"]}
    return words | derived | switches


def defined(preamble: str, format_files: list[Path]) -> set[str]:
    with tempfile.TemporaryDirectory() as name:
        folder = Path(name)
        pdflatex(folder, preamble + r"\csname @@end\endcsname")
        read = re.findall(r"^INPUT (/.*\.(?:sty|cls|clo|def|tex|cfg))$", (folder / "a.fls").read_text(), re.MULTILINE)
        names = candidates([*map(Path, set(read)), *format_files])
        (folder / "names.tex").write_text("".join(f"\\1{{{word}}}\n" for word in names))
        probe = r"\def\1#1{\ifcsname#1\endcsname\immediate\write9{#1}\fi}\immediate\openout9=found.txt "
        pdflatex(folder, preamble + probe + r"\input{names}\csname @@end\endcsname")
        return set((folder / "found.txt").read_text().split())


def show(title: str, names: set[str]) -> None:
    print(f"[{title}]")
    for line in textwrap.wrap(" ".join(sorted(names)), 120):
        print(line)


def main() -> None:
    found = subprocess.run(["kpsewhich", *FORMAT_FILES], capture_output=True, text=True, check=True)
    format_files = [Path(line) for line in found.stdout.split()]
    kernel = defined("", format_files)
    show("latex", kernel)
    for name in CLASSES:
        show(name, defined(rf"\documentclass{{{name}}}", format_files) - kernel)
    article = defined(r"\documentclass{article}", format_files)
    for name in PACKAGES:
        show(name, defined(rf"\documentclass{{article}}\usepackage{{{name}}}", format_files) - article)


if __name__ == "__main__":
    main()

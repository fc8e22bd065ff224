"""Holds lvec's reading of random TeX programs against what pdflatex prints.

Usage: python3 tests/tex/oracle.py PATH-TO-LVEC [COUNT [FIRST-SEED]]
Needs pdflatex with bussproofs, etoolbox, ifthen and xparse, and pdftotext.

Each tree ends in `λxN. xN : A → T`, where macros decide the letter T and whether the tree is printed at all.
A program on which the two disagree stays in target/oracle.
"""
import concurrent.futures
import json
import pathlib
import random
import re
import shutil
import subprocess
import sys

OUT = pathlib.Path(__file__).resolve().parents[2] / "target" / "oracle"
WANTED_SHARE = 0.95
NAMES = ["ta", "tb", "tc"]
PREAMBLE = r"""\documentclass{article}
\usepackage{amsmath,bussproofs,etoolbox,ifthen,xparse}
\pagestyle{empty}
\def\ta{A}\def\tb{A}\def\tc{B}
\newif\ifone \newif\iftwo \newtoggle{three} \newbool{four} \newboolean{five}
\newcounter{n} \newcount\m
\newcommand\twice[1]{#1#1}
\newcommand\never[1]{}
\newcommand\second[2]{#2}
\newcommand\optional[2][B]{#1}
\NewDocumentCommand\starred{s m m}{\IfBooleanTF{#1}{#2}{#3}}
\NewDocumentCommand\maybe{o m}{\IfNoValueTF{#1}{#2}{#1}}
\def\upto#1;#2.{#2}
\newenvironment{local}[1]{\def\ta{#1}}{}
\makeatletter
\def\peek{\@ifnextchar+{\second}{\peek@}}\def\peek@#1{A}
\def\ahead{\futurelet\next\ahead@}\def\ahead@{\ifx\next+\expandafter\second\else\expandafter\peek@\fi}
\makeatother
"""


class Program:
    def __init__(self, seed: int) -> None:
        self.random = random.Random(seed)
        self.trees = 0
        self.files: dict[str, str] = {}

    def pick(self, *choices: str) -> str:
        return self.random.choice(choices)

    def letter(self) -> str:
        return self.pick("A", "A", "B")

    def name(self) -> str:
        return self.pick(*NAMES)

    def type(self) -> str:
        name, one, other = self.name(), self.letter(), self.letter()
        return self.pick(
            f"\\{name}", f"\\{name}", f"\\{name}", one, f"\\csname {name}\\endcsname", f"\\csuse{{{name}}}",
            f"\\optional[{one}]{{}}", "\\optional{}", f"\\starred*{{{one}}}{{{other}}}", f"\\starred{{{one}}}{{{other}}}",
            f"\\maybe[{one}]{{{other}}}", f"\\maybe{{{other}}}", f"\\upto {one};\\{name}.", f"\\peek+{one}", f"\\peek {one}",
            f"\\ahead+{one}", f"\\ahead {one}", "\\Alph{n}" if self.random.random() < 0.3 else one,
            self.test(one, other), f"{{\\def\\{name}{{{one}}}}}\\{name}",
        )

    def test(self, yes: str, no: str) -> str:
        name, other, number = self.name(), self.name(), self.random.randrange(4)
        if self.random.random() < 0.015:
            # Only typesetting decides these.
            return self.pick("\\ifdim\\textwidth>300pt", "\\ifodd\\value{page}") + f" {yes}\\else {no}\\fi "
        primitive = self.pick(
            "\\ifone", "\\iftwo", "\\unless\\ifone", "\\iftrue", "\\iffalse", f"\\ifx\\{name}\\{other}",
            "\\ifdefined\\extra", f"\\ifnum\\value{{n}}>{number}", f"\\ifodd\\numexpr\\m+{number}\\relax",
            f"\\if A\\{name}", "\\ifcsname extra\\endcsname", "\\iffive",
        )
        command = self.pick(
            "\\iftoggle{three}", "\\ifbool{four}", "\\ifthenelse{\\boolean{five}}", f"\\ifthenelse{{\\equal{{\\{name}}}{{A}}}}",
            f"\\ifthenelse{{\\value{{n}}<{number} \\OR \\NOT\\boolean{{one}}}}", "\\ifdef{\\extra}", "\\ifcsundef{extra}",
            f"\\ifdefstring{{\\{name}}}{{A}}", f"\\ifnumcomp{{\\m}}{{=}}{{{number}}}", "\\nottoggle{three}",
        )
        return self.pick(
            f"{primitive} {yes}\\else {no}\\fi ", f"{primitive} {yes}\\else {no}\\fi ", f"{command}{{{yes}}}{{{no}}}",
            f"\\ifcase\\m\\space {yes}\\or {no}\\else {yes}\\fi ",
        )

    def assignment(self) -> str:
        name, other, letter = self.name(), self.name(), self.letter()
        truth = self.pick("true", "false")
        return self.pick(
            f"\\def\\{name}{{{letter}}}", f"\\gdef\\{name}{{{letter}}}", f"\\renewcommand\\{name}{{{letter}}}",
            f"\\providecommand\\{name}{{{letter}}}", f"\\edef\\{name}{{\\{other}}}", f"\\xdef\\{name}{{\\{other}}}",
            f"\\let\\{name}\\{other}", f"\\global\\let\\{name}=\\{other}", f"\\csdef{{{name}}}{{{letter}}}",
            f"\\expandafter\\def\\csname {name}\\endcsname{{{letter}}}", f"\\letcs\\{name}{{{other}}}",
            f"\\makeatletter\\@namedef{{{name}}}{{{letter}}}\\makeatother", f"\\one{truth}", f"\\global\\two{truth}",
            f"\\toggle{truth}{{three}}", f"\\setbool{{four}}{{{truth}}}", f"\\setboolean{{five}}{{{truth}}}",
            f"\\setcounter{{n}}{{{self.random.randint(1, 2)}}}", "\\advance\\m by 1\\relax", "\\global\\m=0\\relax",
            "\\def\\extra{}", "\\undef\\extra",
        ) + " "

    def tree(self, ty: str) -> str:
        self.trees += 1
        x = f"x_{{{self.trees}}}"
        return (f"\n\\begin{{prooftree}}\\AxiomC{{${x}:A \\vdash {x}:A$}}"
                f"\\UnaryInfC{{$\\vdash \\lambda {x}.{x} : A \\to {ty}$}}\\end{{prooftree}}\n")

    def settings(self) -> str:
        return "".join(self.assignment() for _ in range(self.random.randint(1, 2)))

    def block(self, depth: int) -> str:
        return "".join(self.item(depth) for _ in range(self.random.randint(1, 3)))

    def item(self, depth: int) -> str:
        kind = self.random.randrange(14 if depth else 6)
        if kind < 3:
            return self.assignment()
        if kind < 6:
            return self.tree(self.type())
        if kind < 9:
            return self.test(self.block(depth - 1), self.block(depth - 1))
        if kind == 9:
            return self.pick("${}$ ", "\\[{}\\]", "\\begin{{tabular}}{{cc}}{}&x\\end{{tabular}} ", "\\mbox{{{}}}").format(self.settings())
        if kind == 10:
            name = f"part{len(self.files)}"
            self.files[f"{name}.tex"] = ""
            ending = self.pick("", "\n\\ifone\\expandafter\\endinput\\fi\n", "\n\\endinput\n")
            self.files[f"{name}.tex"] = self.block(depth - 1) + ending + self.block(0)
            return f"\\input{{{name}}}"
        wrapper = self.pick(
            "{{{}}}", "\\begingroup {}\\endgroup ", "\\begin{{local}}{{B}}{}\\end{{local}}", "\\twice{{{}}}", "\\never{{{}}}",
            "\\second{{}}{{{}}}", "\\begin{{center}}{}\\end{{center}}", "\\AtEndDocument{{{}}}",
        )
        return wrapper.format(self.block(depth - 1))

    def document(self) -> str:
        hook = f"\\AtBeginDocument{{{self.settings()}}}\n{self.settings()}\n"
        body = "".join(self.item(3) for _ in range(8))
        active = f"{{\\catcode`\\!=13 \\def!{{\\{self.name()}}}{self.tree('!')}}}"
        return f"{PREAMBLE}\\setcounter{{n}}{{1}}{hook}\\begin{{document}}\n{body}{active}\\end{{document}}\n"


def printed(folder: pathlib.Path) -> set[tuple[str, str]] | None:
    """The number and the letter of each tree in the PDF, or None if TeX refuses the program."""
    command = ["pdflatex", "-interaction=batchmode", "-halt-on-error", "a.tex"]
    if subprocess.run(command, cwd=folder, capture_output=True, check=False).returncode:
        return None
    text = subprocess.run(["pdftotext", "-raw", "a.pdf", "-"], cwd=folder, capture_output=True, text=True, check=True).stdout
    return set(re.findall(r"λx(\d+)\.x\d+:A→([AB])", re.sub(r"\s", "", text)))


def compare(lvec: str, seed: int) -> tuple[int, int, list[str]] | None:
    """How many trees are printed, how many of them get a verdict, and where lvec contradicts the PDF."""
    folder = OUT / str(seed)
    folder.mkdir(parents=True, exist_ok=True)
    program = Program(seed)
    (folder / "a.tex").write_text(program.document())
    for name, text in program.files.items():
        (folder / name).write_text(text)
    trees = printed(folder)
    if trees is None:
        return None
    run = subprocess.run([lvec, "check", "--json", "a.tex"], cwd=folder, capture_output=True, text=True, check=False)
    report = json.loads(run.stdout)
    judged, faults = set(), []
    unsettled = len(report.get("faults", []))
    for tree in report.get("derivations", []):
        if tree["status"] not in ("valid", "wrong"):
            unsettled += 1
            continue
        shown = re.search(r"λx(\d+)\. x\d+ : A → (\w)$", tree["shows"])
        key = (shown[1], shown[2]) if shown else (tree["shows"], "")
        judged.add(key)
        may_be_hidden = any(note["reason"] == "unknown-branch" for note in tree["notes"])
        if (tree["status"] == "valid") != (key[1] == "A") or not (key in trees or may_be_hidden):
            faults.append(f"{folder}: {tree['status']}, but not so in the PDF: {tree['shows']}")
    if trees - judged and not unsettled:
        faults.append(f"{folder}: printed, and not in the report: {sorted(trees - judged)}")
    if not faults and trees <= judged:
        shutil.rmtree(folder)
    return len(trees), len(trees & judged), faults


def main(lvec: str, count: str = "60", first: str = "0") -> None:
    seeds = range(int(first), int(first) + int(count))
    program = str(pathlib.Path(lvec).resolve())
    shutil.rmtree(OUT, ignore_errors=True)
    with concurrent.futures.ThreadPoolExecutor(2) as pool:
        results = [result for result in pool.map(lambda seed: compare(program, seed), seeds) if result]
    trees = sum(result[0] for result in results)
    judged = sum(result[1] for result in results)
    faults = [fault for result in results for fault in result[2]]
    print(*faults, f"{len(results)} of {count} programs compile; {judged} of {trees} printed trees get a verdict; "
          f"{len(faults)} contradictions", sep="\n")
    if faults or 2 * len(results) < len(seeds) or not trees or judged < WANTED_SHARE * trees:
        sys.exit(1)


if __name__ == "__main__":
    main(*sys.argv[1:])

"""Builds theory/, and has Rocq check what lvec exports. Usage: rocq.py LVEC [CERTIFICATE...]"""

import json
import os
import re
import subprocess
import sys
import tempfile
import time
from concurrent.futures import ThreadPoolExecutor
from pathlib import Path

ROOT = Path(__file__).resolve().parent.parent
THEORY = ROOT / "theory"
CLOSED = "Closed under the global context"
STATEMENTS = {
    "Statements": ["theorem_4_1_1_fails", "theorem_4_1_2_fails", "subject_reduction", "weights_agree", "one_weight"],
    "Goals": ["strong_normalisation", "local_confluence", "confluence", "untyped_confluence_fails"],
    "Corollaries": ["weak_confluence", "algebraic_confluence"],
}


def lvec(*arguments: object, text: str | None = None) -> str:
    command = [sys.argv[1], *map(str, arguments)]
    return subprocess.run(command, input=text, capture_output=True, text=True, check=True).stdout


def rocq(text: str) -> subprocess.CompletedProcess[str]:
    """Only a file that asks for the library can see it."""
    with tempfile.TemporaryDirectory() as folder:
        Path(folder, "Exported.v").write_text(text)
        library = ["-Q", str(THEORY), "Vectorial"] if "From Vectorial" in text else []
        command = ["coqc", *library, "Exported.v"]
        return subprocess.run(command, cwd=folder, capture_output=True, text=True, check=False)


def is_proved(name: str, text: str) -> bool:
    start, result = time.monotonic(), rocq(text)
    answers = [CLOSED] * len(re.findall(r"^Print Assumptions ", text, re.MULTILINE))
    holds = result.returncode == 0 and bool(answers) and result.stdout.splitlines() == answers
    print(f"{name}: {'proved' if holds else 'FAILED'} in {time.monotonic() - start:.1f} s", result.stderr[-600:], flush=True)
    return holds


def doubling(levels: int) -> str:
    """A certificate whose term has 2^levels summands."""
    steps: list[object] = [{"id": "0", "by": {"Ax": {"var": "x", "type": "X"}}}]
    steps += [{"id": str(k + 1), "by": {"SumI": {"left": str(k), "right": str(k)}}} for k in range(levels)]
    steps.append({"id": "last", "by": {"ArrowI": {"of": str(levels), "var": "x", "type": "X"}}})
    terms = [["t0", "x"]] + [[f"t{k + 1}", f"t{k} + t{k}"] for k in range(levels)]
    claims = [{"name": "many", "step": "last", "shows": f"|- λx. t{levels} : X -> 2^{levels} * X"}]
    return json.dumps({"format": 1, "terms": terms, "steps": steps, "claims": claims})


def fragment(path: object, text: str | None = None) -> str:
    return lvec("export", path, "--to", "rocq", "--fragment", text=text)


def own_files() -> dict[str, str]:
    files = {"theory": f"From Vectorial Require {' '.join(STATEMENTS)} Theorems.\n"}
    for module, names in STATEMENTS.items():
        for name in names:
            files["theory"] += f"Definition {name} : {module}.{name} := Theorems.{name}.\nPrint Assumptions {name}.\n"
    files["hadamard, self-contained"] = lvec("export", ROOT / "derivations/hadamard.ron", "--to", "rocq")
    reports = subprocess.run([sys.argv[1], "check", "--json", ROOT / "tests/conformance"], capture_output=True, check=False)
    valid = [it["file"] for it in map(json.loads, reports.stdout.splitlines()) if it["verdict"] == "valid"]
    assert valid
    for path in [*sorted(ROOT.glob("derivations/*")), ROOT / "tests/data/rocq.lvec", *valid]:
        files[os.path.relpath(path, ROOT)] = fragment(path)
    files["doubling"] = fragment("-", doubling(100))
    for term in ["H plus", r"\y. (\x. 1 * x + 0 + y) (0 * y)", "(0 + 2 * (3 * id) + id) (id + id + 0)"]:
        files[f"audit of {term}"] = fragment("-", lvec("audit", "-e", term, "--strong", "-o", "-"))
    return files


def is_refused_once_changed() -> bool:
    text = lvec("export", "-e", "H plus", "--to", "rocq", "--fragment")
    start, theorem = text.split("\nTheorem ")
    wrong = ("Scale (zero K)", "Scale (one K)")
    changed = [f"{start}\nTheorem {theorem.replace(*wrong)}", text.replace(*wrong), text.replace(":= half * root_2.", ":= root_2.")]
    return is_proved("unchanged", text) and all("Error" in rocq(it).stderr for it in changed)


def main() -> None:
    subprocess.run(["make", "-s", f"-j{os.cpu_count()}", "-C", THEORY], check=True, stdout=subprocess.DEVNULL)
    files = {path: fragment(path) for path in sys.argv[2:]} or own_files()
    with ThreadPoolExecutor(min(4, os.cpu_count() or 1)) as pool:
        results = list(pool.map(is_proved, files, files.values()))
    if not all(results):
        sys.exit("Rocq refused a file")
    if not sys.argv[2:] and not is_refused_once_changed():
        sys.exit("Rocq did not refuse a changed coefficient")


if __name__ == "__main__":
    main()

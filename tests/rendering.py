"""Compiles the LaTeX and Typst exports, and clicks through the HTML export in Chromium.

Usage: python3 tests/rendering.py PATH-TO-LVEC
Needs pdflatex with ebproof, chromium, and the Python packages typst and playwright.
The files stay in target/rendering, to be looked at.
"""
import json
import pathlib
import shutil
import subprocess
import sys
import unittest

import typst
from playwright.sync_api import expect, sync_playwright

ROOT = pathlib.Path(__file__).resolve().parent.parent
OUT = ROOT / "target" / "rendering"
LVEC = sys.argv.pop(1)
VALID = ROOT / "tests" / "conformance" / "valid"
AWKWARD = ROOT / "tests" / "data" / "awkward-names.json"
INPUTS = [ROOT / "examples" / "hadamard.lvec", ROOT / "derivations" / "bell.ron", AWKWARD] + [
    VALID / f"{name}.ron" for name in ["audit-chain", "matrix-product", "ordering", "reductions", "scalars", "projections"]
]


def export(source, name, *flags):
    OUT.mkdir(parents=True, exist_ok=True)
    subprocess.run([LVEC, "export", source, "-o", OUT / name, *flags], check=True)
    return OUT / name


class Documents(unittest.TestCase):
    def compile_latex(self, path):
        run = subprocess.run(["pdflatex", "-interaction=nonstopmode", "-halt-on-error", path.name],
                             check=False, cwd=OUT, capture_output=True, text=True, errors="replace")
        self.assertEqual(run.returncode, 0, run.stdout[-2000:])
        log = path.with_suffix(".log").read_text(errors="replace")
        self.assertEqual([line for line in log.splitlines() if line.startswith(("Overfull", "Missing character"))], [])

    def test_latex_has_no_overfull_box(self):
        for source in INPUTS:
            with self.subTest(source.name):
                self.compile_latex(export(source, f"{source.stem}-latex.tex"))

    def test_latex_fragments_go_into_a_plain_article(self):
        inputs = "".join(f"\\input{{{export(source, f'{source.stem}-part.tex', '--fragment').name}}}" for source in INPUTS)
        article = OUT / "article.tex"
        article.write_text("\\documentclass{article}\\usepackage{amsmath,amssymb,graphicx,ebproof}"
                           f"\\begin{{document}}{inputs}\\end{{document}}")
        self.compile_latex(article)

    def test_an_audit_of_26_steps_pastes_into_two_pages_of_an_article(self):
        def audit(*flags):
            return subprocess.run([LVEC, "audit", "-e", "H plus", *flags], check=True, capture_output=True, text=True).stdout

        OUT.mkdir(parents=True, exist_ok=True)
        pasted = OUT / "pasted.tex"
        pasted.write_text("\\documentclass{article}\\usepackage{amsmath,amssymb}"
                          f"\\begin{{document}}\n{audit('--to', 'latex', '--fragment')}\\end{{document}}")
        self.compile_latex(pasted)
        self.assertRegex(pasted.with_suffix(".log").read_text(errors="replace")[-400:], r"\([12] pages?,")
        (OUT / "pasted.typ").write_text(audit("--to", "typst", "--fragment"))
        self.assertEqual(typst.compile_with_warnings(str(OUT / "pasted.typ"))[1], [])

    def test_trees_of_other_systems_compile(self):
        logic = ROOT / "examples" / "logic.tex"
        homework = ROOT / "examples" / "course" / "homework" / "first.tex"
        for source, flags in [(logic, ["--claim", "line6"]), (homework, ["--rules", homework.parent.parent / "lecture.tex"])]:
            self.compile_latex(export(source, f"{source.stem}-other.tex", *flags))
            self.assertEqual(typst.compile_with_warnings(str(export(source, f"{source.stem}-other.typ", *flags)))[1], [])

    def test_typst_compiles_with_no_warning(self):
        for source in INPUTS:
            with self.subTest(source.name):
                path = export(source, f"{source.stem}-typst.typ")
                self.assertNotIn("#import", path.read_text())
                pdf, warnings = typst.compile_with_warnings(str(path))
                self.assertEqual([warning.message for warning in warnings], [])
                path.with_suffix(".pdf").write_bytes(pdf)


class Browser(unittest.TestCase):
    def open(self, source, **options):
        playwright = sync_playwright().start()
        self.addCleanup(playwright.stop)
        browser = playwright.chromium.launch(executable_path=shutil.which("chromium"))
        page, problems = browser.new_page(**options), []
        page.on("pageerror", lambda error: problems.append(str(error)))
        page.on("request", lambda request: request.url.startswith("file:") or problems.append(request.url))
        self.addCleanup(lambda: self.assertEqual(problems, []))
        page.goto(export(source, f"{source.stem}.html").as_uri())
        return page

    def test_premises_unfold_by_click_and_by_key(self):
        page = self.open(VALID / "hadamard.ron")
        expect(page.locator(".claim h2")).to_have_text(["H", "H_true", "H_plus"])
        steps = page.locator(".claim").last.locator("summary:visible")
        expect(steps.nth(1)).to_contain_text("1/√2·Plus + 1/√2·Minus")
        unfolded = steps.count()
        self.assertGreater(unfolded, 5)
        page.screenshot(path=OUT / "hadamard-light.png")
        steps.first.click()
        expect(steps).to_have_count(1)
        page.keyboard.press("Enter")
        expect(steps).to_have_count(unfolded)
        page.keyboard.press("ArrowDown")
        page.keyboard.press("ArrowLeft")
        expect(steps).to_have_count(2)
        page.keyboard.press("/")
        page.keyboard.type("s13")
        expect(page.locator("#results summary")).to_contain_text("⊢ minus : Minus")

    def test_an_audit_is_a_timeline_with_witnesses(self):
        page = self.open(VALID / "audit-chain.ron", color_scheme="dark")
        expect(page.locator(".timeline > li > details > summary .label")).to_have_text(["B", "F1", "F4"])
        expect(page.locator(".timeline > li > details > summary")).to_contain_text(["⟦"] * 3)
        expect(page.locator(".witness")).to_contain_text(["⊒", "⊒"])
        expect(page.locator("body")).to_have_css("background-color", "rgb(22, 24, 28)")
        page.locator(".witness summary").first.click()
        page.screenshot(path=OUT / "audit-dark.png")

    def test_users_text_is_not_markup(self):
        page = self.open(AWKWARD)
        expect(page.locator(".claim h2").first).to_have_text(json.loads(AWKWARD.read_text())["claims"][0]["name"])
        expect(page.locator(".claim").last).to_contain_text("</script><b>")

    def test_only_a_few_of_100000_steps_are_drawn(self):
        steps = [{"id": "s0", "by": {"Ax": {"var": "x", "type": "X"}}}]
        steps += [{"id": f"s{k}", "by": {"ZeroI": {"of": f"s{k - 1}"}}} for k in range(1, 100_001)]
        claims = [{"name": "zero", "step": "s100000", "shows": "x: X |- 0 : 0 * X"}]
        OUT.mkdir(parents=True, exist_ok=True)
        (OUT / "long.json").write_text(json.dumps({"format": 1, "steps": steps, "claims": claims}))
        page = self.open(OUT / "long.json")
        page.fill("#search", "s5432")
        expect(page.locator("#results summary").first).to_contain_text("step s5432")
        self.assertLess(page.locator("*").count(), 500)


unittest.main()

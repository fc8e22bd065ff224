"""Drives the report and the page that checks in a browser, in Chromium.

Usage: python3 tests/pages.py PATH-TO-LVEC
Needs chromium, the Python package playwright, and web/dist/index.html from web/build.
The screenshots stay in target/pages, to be looked at.
"""
import base64
import io
import json
import pathlib
import shutil
import subprocess
import sys
import unittest
import zipfile

from playwright.sync_api import expect, sync_playwright

ROOT = pathlib.Path(__file__).resolve().parent.parent
OUT = ROOT / "target" / "pages"
LVEC = pathlib.Path(sys.argv.pop(1)).resolve()
PAGE = ROOT / "web" / "dist" / "index.html"
EXAMPLES = ROOT / "web" / "examples"
LECTURES = ROOT / "examples" / "lectures"
PHONE = {"width": 360, "height": 740}
MARKUP = "<img src=x onerror=alert(1)>"
GOOD = r"\[ \infer{A \land B \vdash A}{\infer{A \land B \vdash A \land B}{}} \]" + "\n"
BAD = r"\[ \infer{A \lor B \vdash A}{\infer{A \lor B \vdash A \lor B}{}} \]" + "\n"
PREAMBLE = "\\usepackage{proof}\n"
HOSTILE = PREAMBLE + r"\[ \infer[\text{</script>" + MARKUP + r"}]{A \lor B \vdash A}{\infer{A \lor B \vdash A \lor B}{}} \]"

expect.set_options(timeout=60_000)


def saved(name, text):
    path = OUT / name
    path.parent.mkdir(parents=True, exist_ok=True)
    path.write_text(text)
    return path


def statuses(*paths):
    """What the command line says of each tree."""
    run = subprocess.run([LVEC, "check", "--json", *paths], check=False, capture_output=True, text=True)
    return [tree["status"] for line in run.stdout.splitlines() for tree in json.loads(line)["derivations"]]


def zipped(files):
    content = io.BytesIO()
    with zipfile.ZipFile(content, "w", zipfile.ZIP_DEFLATED) as archive:
        for name, data in files.items():
            archive.writestr(name, data)
    return content.getvalue()


class InBrowser(unittest.TestCase):
    @classmethod
    def setUpClass(cls):
        OUT.mkdir(parents=True, exist_ok=True)
        playwright = sync_playwright().start()
        cls.addClassCleanup(playwright.stop)
        cls.browser = playwright.chromium.launch(executable_path=shutil.which("chromium"))

    def visit(self, path, **options):
        """Any script error, alert or request for something outside the file fails the test."""
        page, problems = self.browser.new_page(offline=True, **options), []
        page.on("pageerror", lambda error: problems.append(str(error)))
        page.on("dialog", lambda dialog: (dialog.type == "alert" and problems.append("alert"), dialog.accept()))
        page.on("request", lambda request: request.url.startswith((path.as_uri(), "blob:", "data:")) or problems.append(request.url))
        self.addCleanup(lambda: self.assertEqual(problems, []))
        self.addCleanup(page.close)
        page.goto(path.as_uri())
        return page

    def shown_statuses(self, page):
        return page.locator(".tree").evaluate_all("trees => trees.map(tree => tree.classList[1])")

    def tab_to(self, page, selector):
        for _ in range(40):
            page.keyboard.press("Tab")
            if page.evaluate("selector => document.activeElement.matches(selector)", selector):
                return
        self.fail(f"Tab does not reach {selector}")

    def assert_fits_a_phone_in_both_schemes(self, open_page, name):
        backgrounds = set()
        for scheme in ["light", "dark"]:
            page = open_page(viewport=PHONE, color_scheme=scheme)
            expect(page.locator(".line.failing").first).to_be_visible()
            self.assertLessEqual(page.evaluate("document.documentElement.scrollWidth"), PHONE["width"])
            backgrounds.add(page.evaluate("getComputedStyle(document.body).backgroundColor"))
            page.screenshot(path=OUT / f"{name}-phone-{scheme}.png", full_page=True)
        self.assertEqual(len(backgrounds), 2)


class Report(InBrowser):
    def report(self, *arguments, **options):
        path = OUT / "report.html"
        path.unlink(missing_ok=True)
        subprocess.run([LVEC, "check", *arguments, "--report", path], check=False, capture_output=True)
        return self.visit(path, **options)

    def test_the_failing_step_is_marked_and_any_step_shows_its_rule(self):
        page = self.report(ROOT / "examples" / "notes.tex")
        expect(page.locator("h1")).to_contain_text("1 wrong")
        self.assertEqual(self.shown_statuses(page), statuses(ROOT / "examples" / "notes.tex"))
        wrong = page.locator(".tree.wrong")
        expect(wrong.locator(".line.failing + .beside")).to_have_text("✗ →I")
        expect(wrong.locator(".about")).to_contain_text("This step fails.")
        valid = page.locator(".tree.valid").first
        valid.locator(".line").last.click()
        expect(valid.locator(".about")).to_contain_text("by the rule →I: Γ, x : U ⊢ t : T")
        expect(valid.locator(".about")).to_contain_text("with x = x;  U = A")
        page.screenshot(path=OUT / "report.png")

    def test_the_keyboard_filters_and_walks_a_tree(self):
        page = self.report(saved("two.tex", PREAMBLE + GOOD + BAD))
        self.tab_to(page, ".filters button:nth-child(3)")
        page.keyboard.press("Enter")
        self.assertEqual(self.shown_statuses(page), ["valid"])
        self.tab_to(page, ".line")
        page.keyboard.press("ArrowUp")
        expect(page.locator(":focus")).to_have_text("A ∧ B ⊢ A ∧ B")
        page.keyboard.press("ArrowDown")
        expect(page.locator(".about")).to_contain_text("∧E")

    def test_a_folder_opens_with_its_documents(self):
        course = ROOT / "examples" / "course"
        page = self.report(course / "homework", "--rules", course / "lecture.tex", "--system", "given")
        expect(page.locator(".documents tbody td:nth-child(2)")).to_have_text(["valid", "invalid"])
        page.locator(".documents button").last.click()
        self.assertEqual(self.shown_statuses(page), ["wrong"])

    def test_of_1000_trees_only_those_near_the_screen_are_drawn(self):
        page = self.report(saved("many.tex", PREAMBLE + GOOD * 999 + BAD))
        expect(page.locator("h1")).to_contain_text("999 valid, 1 wrong")
        self.assertLess(page.locator(".picture").count(), 30)
        page.get_by_role("button", name="wrong (1)").click()
        expect(page.locator(".line.failing")).to_have_text("A ∨ B ⊢ A")

    def test_an_authors_text_stays_text(self):
        page = self.report(saved(f"{MARKUP}.tex", HOSTILE), ROOT / "tests" / "data" / "awkward-names.json")
        expect(page.locator(".documents")).to_contain_text(MARKUP)
        expect(page.locator(".beside").last).to_contain_text("script")
        expect(page.locator("img, main script")).to_have_count(0)

    def test_it_fits_a_phone_in_both_schemes(self):
        self.assert_fits_a_phone_in_both_schemes(lambda **options: self.report(ROOT / "examples" / "notes.tex", LECTURES, **options), "report")


class Checker(InBrowser):
    def open(self, **options):
        page = self.visit(PAGE, **options)
        self.wait(page)
        return page

    def wait(self, page):
        expect(page.locator("#report")).to_have_attribute("aria-busy", "false")

    def replace_text(self, page, text):
        page.locator(".cm-content").focus()
        page.keyboard.press("Control+A")
        page.keyboard.insert_text(text)

    def drop(self, page, files):
        transfer = page.evaluate_handle("""files => {
            const transfer = new DataTransfer();
            for (const [name, content] of files) transfer.items.add(new File([Uint8Array.from(atob(content), c => c.charCodeAt(0))], name));
            return transfer;
        }""", [[name, base64.b64encode(content).decode()] for name, content in files.items()])
        page.dispatch_event(".cm-content", "drop", {"dataTransfer": transfer})

    def test_it_is_under_6_megabytes(self):
        self.assertLess(PAGE.stat().st_size, 6_000_000)

    def test_the_examples_give_the_verdicts_of_the_command_line(self):
        page = self.open()
        names = ["mistake.tex", "hadamard.lvec", "deduction.tex", "own-rules.tex"]
        expect(page.locator("#example option")).to_have_count(len(names))
        for index, name in enumerate(names):
            page.select_option("#example", index=index)
            self.wait(page)
            self.assertTrue(self.shown_statuses(page))
            self.assertEqual(self.shown_statuses(page), statuses(EXAMPLES / name))
            page.screenshot(path=OUT / f"page-{name}.png")

    def test_a_project_opens_as_a_zip_and_as_a_folder(self):
        files = {str(path.relative_to(LECTURES)): path.read_bytes() for path in LECTURES.rglob("*") if path.is_file()}
        self.assertGreater(len(files), 1)
        for give in [lambda page: self.drop(page, {"project.zip": zipped(files)}), lambda page: page.set_input_files("#folder", LECTURES)]:
            page = self.open()
            give(page)
            expect(page.locator("#file option")).to_have_count(len(files))
            self.wait(page)
            self.assertEqual(self.shown_statuses(page), statuses(LECTURES))

    def test_a_place_leads_to_its_line_and_an_edit_there_is_checked(self):
        page = self.open()
        self.drop(page, {"main.tex": b"\\documentclass{article}\\usepackage{proof}\\begin{document}\\input{part}\\end{document}",
                         "part.tex": f"% first\n{BAD}".encode()})
        expect(page.locator(".tree.wrong h3")).to_contain_text("part.tex, line 2")
        page.locator(".tree h3 .place").click()
        expect(page.locator(".cm-activeLine")).to_have_text(BAD.strip())
        expect(page.locator(".cm-lintRange-error")).to_be_visible()
        self.replace_text(page, GOOD)
        expect(page.locator("h1")).to_have_text("valid: 1 valid")

    def test_a_limit_is_named_and_the_next_edit_works(self):
        page = self.open()
        endless = PREAMBLE + r"\def\again{x\again}\[ \infer{\again}{\infer{A}{B}} \]"
        deep = "let deep = " + "(" * 200_000 + "true" + ")" * 200_000 + ";"
        for text, limit in [(endless, "--max-work"), (deep, "depth")]:
            self.replace_text(page, text)
            expect(page.locator("#report .fault")).to_contain_text(limit)
            expect(page.locator(".tree.valid")).to_have_count(0)
            self.replace_text(page, PREAMBLE + GOOD)
            expect(page.locator("h1")).to_have_text("valid: 1 valid")

    def test_a_zip_past_the_limit_is_refused_whatever_size_it_states(self):
        honest = zipped({"big.tex": b" " * 101_000_000})
        lying = honest.replace((101_000_000).to_bytes(4, "little"), (10).to_bytes(4, "little"))
        self.assertNotEqual(honest, lying)
        for content, cause in [(honest, "more than 100 MB"), (lying, "not opened"), (zipped({"../a.tex": GOOD}), "not opened"), (b"no zip", "not opened")]:
            page = self.open()
            self.drop(page, {"project.zip": content})
            expect(page.locator("#refusal")).to_contain_text(cause)
            self.assertEqual(self.shown_statuses(page), statuses(EXAMPLES / "mistake.tex"))

    def test_an_authors_text_stays_text(self):
        page = self.open()
        self.drop(page, {f"{MARKUP}.tex": HOSTILE.encode(), "other.tex": (PREAMBLE + GOOD).encode()})
        expect(page.locator(".documents")).to_contain_text(MARKUP)
        expect(page.locator("#file")).to_contain_text(MARKUP)
        expect(page.locator("img[src], main script")).to_have_count(0)

    def test_the_keyboard_is_enough(self):
        page = self.open()
        self.tab_to(page, "#example")
        page.keyboard.press("ArrowDown")
        expect(page.locator(".tree.wrong")).to_have_count(0)
        self.tab_to(page, ".cm-content")
        page.keyboard.press("Control+A")
        page.keyboard.type("let typed = true;")
        expect(page.locator(".tree h3 b")).to_have_text(["typed"])
        self.tab_to(page, ".tree .place")
        page.keyboard.press("Enter")
        expect(page.locator(".cm-content")).to_be_focused()

    def test_it_fits_a_phone_in_both_schemes(self):
        self.assert_fits_a_phone_in_both_schemes(self.open, "page")


unittest.main()

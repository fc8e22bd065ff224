"""Times the page that checks in a browser, from an edit to the new report, and the opening of a large report.

Usage: python3 benches/page.py PATH-TO-LVEC FILE.tex
Needs chromium, the Python package playwright, and web/dist/index.html from web/build.
"""
import pathlib
import shutil
import statistics
import subprocess
import sys
import tempfile
import time

from playwright.sync_api import Page, sync_playwright

PAGE = pathlib.Path(__file__).resolve().parent.parent / "web" / "dist" / "index.html"
EDITS = 30
TREE = r"\[ \infer{A \land B \vdash B \land A}{\infer{A \land B \vdash B}{\infer{A \land B \vdash A \land B}{}} & \infer{A \land B \vdash A}{\infer{A \land B \vdash A \land B}{}}} \]"
# Milliseconds from the next key to the frame after the next report.
STOPWATCH = """() => { window.elapsed = new Promise(resolve => addEventListener("keydown", ({ timeStamp }) => {
    const report = document.getElementById("report");
    const stop = () => report.ariaBusy === "false" && requestAnimationFrame(() => resolve(performance.now() - timeStamp));
    new MutationObserver(stop).observe(report, { attributes: true });
}, { once: true, capture: true })); }"""


def time_edits(page: Page, document: pathlib.Path) -> None:
    page.goto(PAGE.as_uri())
    page.set_input_files("#files", document)
    page.get_by_role("heading", name=document.name).wait_for()
    page.locator(".cm-content").focus()
    page.keyboard.press("Control+End")
    times: list[float] = []
    for _ in range(EDITS):
        page.evaluate(STOPWATCH)
        page.keyboard.press("%")
        times.append(page.evaluate("window.elapsed"))
    print(f"the page: {PAGE.stat().st_size / 1e6:.1f} MB; {document.name}: {page.locator('h1').inner_text()}")
    print(f"edit to report: median {statistics.median(times):.0f} ms, most {max(times):.0f} ms")


def time_report(page: Page, lvec: str) -> None:
    with tempfile.TemporaryDirectory() as folder:
        document = pathlib.Path(folder) / "many.tex"
        report = document.with_suffix(".html")
        document.write_text("\n".join([r"\usepackage{proof}"] + [TREE] * 1000))
        subprocess.run([lvec, "check", document, "--report", report], check=True, capture_output=True)
        start = time.perf_counter()
        page.goto(report.as_uri())
        page.locator(".picture").first.wait_for()
        print(f"a report of 1,000 trees: {report.stat().st_size / 1e6:.1f} MB, opens in {time.perf_counter() - start:.2f} s")


with sync_playwright() as playwright:
    browser = playwright.chromium.launch(executable_path=shutil.which("chromium"))
    time_edits(browser.new_page(), pathlib.Path(sys.argv[2]))
    time_report(browser.new_page(), sys.argv[1])

#!/usr/bin/env python3
"""Holds the public API and the command line against tests/released/api.txt.

usage: python3 tests/api.py [--add]

An item that is gone breaks a promise. One that is new must be added, with --add, since it becomes one.
"""
import html
import re
import subprocess
import sys
from pathlib import Path

ROOT = Path(__file__).resolve().parent.parent
STORED = ROOT / "tests/released/api.txt"
DECLARATION = re.compile(r'<pre class="rust item-decl">(.*?)</pre>', re.DOTALL)
MEMBER = re.compile(r'<h[34] class="code-header">(.*?)</h[34]>|class="structfield[^"]*">.*?<code>(.*?)</code>', re.DOTALL)


def plain(markup):
    text = " ".join(html.unescape(re.sub(r"<[^>]*>", "", markup)).replace("ⓘ", "").split())
    return text.replace("( ", "(").replace(", )", ")")


def library():
    subprocess.run(["cargo", "doc", "--locked", "--no-deps", "--quiet"], cwd=ROOT, check=True)
    for page in sorted((ROOT / "target/doc/lvec").glob("*.*.html")):
        kind, name, _ = page.name.split(".")
        text = page.read_text().split('id="blanket-implementations"')[0]
        declaration = plain(DECLARATION.search(text)[1])
        yield declaration if kind == "fn" else f"{kind} {name}"
        # Which methods a trait of the standard library provides depends on the version of Rust.
        own, _, implemented = re.sub('id="synthetic-implementations"', 'id="trait-implementations"', text).partition('id="trait-implementations"')
        for header, field in MEMBER.findall(own):
            yield f"{name}: {plain(header or field)}"
        for header, _ in MEMBER.findall(implemented):
            if plain(header).startswith("impl") and not re.search("!|Freeze|Unpin|Structural", plain(header)):
                yield f"{name}: {plain(header)}"


def command_line():
    subprocess.run(["cargo", "build", "--locked", "--quiet"], cwd=ROOT, check=True)

    def help_of(*command):
        return subprocess.run([ROOT / "target/debug/lvec", *command, "--help"], capture_output=True, text=True, check=True).stdout
    commands = help_of().split("Commands:")[1].split("\n\n")[0]
    for command in re.findall(r"^  (?!help)(\w+)", commands, re.MULTILINE):
        yield f"lvec {command}"
        for flags in re.findall(r"^ {2,6}((?:-\w, )?--[\w-]+)", help_of(command), re.MULTILINE):
            yield from (f"lvec {command} {flag}" for flag in flags.split(", "))


if __name__ == "__main__":
    stored, found = set(STORED.read_text().splitlines()), {*library(), *command_line()}
    if sys.argv[1:] == ["--add"]:
        stored |= found
        STORED.write_text("".join(f"{item}\n" for item in sorted(stored)))
    for item in sorted(stored ^ found):
        print("gone:" if item in stored else "not listed:", item)
    print(f"{len(stored & found)} items of the API are as promised")
    sys.exit(stored != found)

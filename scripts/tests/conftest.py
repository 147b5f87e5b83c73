import contextlib
import os
import re
import shutil
import subprocess
from pathlib import Path

import pytest
from playwright.sync_api import expect, sync_playwright

ROOT = Path(__file__).resolve().parents[2]
BINARY = Path(os.environ.get("CARGO_TARGET_DIR", ROOT / "target")) / "debug/treering"
LICENSE = "Permission is hereby granted, free of charge"


def treering(*words, status=0):
    done = subprocess.run([BINARY, *map(str, words)], capture_output=True, text=True)
    assert done.returncode == status, done.stderr
    return done.stdout


def make_repository(folder, name, commits):
    """Every repository starts with the same five commits, as forks do."""
    stream = ""
    for n in range(commits):
        owner = "Base" if n < 5 else name
        body = f'        log("é {owner}", {n});\n        return a + {n // 2};\n'
        text = f"class A {{\n    int f(int a) {{\n{body}    }}\n}}\n"
        message = f"=Fix number {n}\n\nSigned-off-by: Tester <tester@example.org>\n"
        time = 1_700_000_000 + 1000 * n + (0 if n < 5 else sum(name.encode()))
        stream += f"commit refs/heads/main\ncommitter Tester <tester@example.org> {time} +0000\n"
        stream += f"data {len(message)}\n{message}M 100644 inline A.java\ndata {len(text.encode())}\n{text}\n"
        stream += f"M 100644 inline LICENSE\ndata {len(LICENSE)}\n{LICENSE}\n"
        if n >= 5:
            # A change that each repository makes once, so that it recurs only among them.
            script = f"print({name}.size() == 0)\n" if n < 7 else f"print({name}.is_empty())\n"
            stream += f"M 100644 inline a.py\ndata {len(script)}\n{script}\n"
    subprocess.run(["git", "init", "-q", "--bare", "-b", "main", folder / name], check=True)
    subprocess.run(["git", "-C", folder / name, "fast-import", "--quiet"], input=stream.encode(), check=True)


@pytest.fixture(scope="session")
def mined(tmp_path_factory):
    """A folder with `list.txt`, which names eight repositories and one that is not there, and `all.db`."""
    folder = tmp_path_factory.mktemp("mined")
    names = [f"repo{n}" for n in range(8)]
    for n, name in enumerate(names):
        make_repository(folder, name, 12 + 3 * n)
    (folder / "list.txt").write_text("\n".join([*names, "missing"]))
    treering("mine", "--list", folder / "list.txt", "--db", folder / "all.db", status=2)
    return folder


@contextlib.contextmanager
def serving(db, *flags):
    with subprocess.Popen([BINARY, "serve", "--port=0", "--db", db, *flags], stdout=subprocess.PIPE, text=True) as run:
        try:
            yield re.search(r"http://[^/]+", run.stdout.readline())[0]
        finally:
            run.terminate()


@pytest.fixture(scope="module")
def browser():
    with sync_playwright() as playwright:
        flags = ["--host-resolver-rules=MAP * ~NOTFOUND, EXCLUDE 127.0.0.1"]
        yield playwright.chromium.launch(executable_path=os.environ.get("CHROME", shutil.which("chromium")), args=flags)


@pytest.fixture
def page(browser):
    page, faults = browser.new_page(), []
    expect.set_options(timeout=30_000)
    page.on("pageerror", lambda error: faults.append(error))
    page.on("console", lambda line: "Content Security" in line.text and faults.append(line.text))
    yield page
    assert not faults and page.evaluate("window.ran") is None
    page.close()

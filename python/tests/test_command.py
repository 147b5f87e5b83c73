"""The wheel's `treering` command."""

import json
import re
import shutil
import subprocess
import sys
import sysconfig
import urllib.request

import treering

COMMAND = shutil.which("treering", path=sysconfig.get_path("scripts"))


def run(*words):
    return subprocess.run([COMMAND, *map(str, words)], capture_output=True, encoding="utf-8")


def test_it_mines_exports_and_serves(repository, tmp_path):
    db = f"--db={tmp_path / 'é.db'}"
    assert "Mined 5 commits" in run("mine", repository, db).stdout
    assert run("export", "method-pairs", db, "--out", tmp_path / "out", "--format=jsonl").returncode == 0
    assert "twice + 2" in (tmp_path / "out/data/train-00000.jsonl").read_text("utf-8")
    with subprocess.Popen([COMMAND, "serve", db, "--port=0"], stdout=subprocess.PIPE, text=True) as server:
        try:
            base = re.search(r"http://127.0.0.1:\d+", server.stdout.readline())[0]
            get = urllib.request.build_opener(urllib.request.ProxyHandler({})).open
            assert b"<script" in get(base).read() and b"exportForm" in get(f"{base}/assets/export.js").read()
            assert "gson" in json.dumps(json.load(get(f"{base}/api/repos")))
        finally:
            server.terminate()


def test_it_has_the_exit_statuses_and_the_version_of_the_program(tmp_path):
    files = [tmp_path / f"{n}.py" for n in range(3)]
    for n, file in enumerate(files):
        file.write_text(f"x = {n}")
    conflict, missing = run("merge", *files), run("sql", "SELECT 1", "--db", tmp_path / "none.db")
    assert (conflict.returncode, missing.returncode, run("nonsense").returncode) == (1, 2, 2)
    assert "<<<<<<<" in conflict.stdout and missing.stderr.startswith("error: there is no database")
    version = subprocess.check_output([sys.executable, "-m", "treering", "--version"], text=True)
    assert version == f"treering {treering.__version__}\n"

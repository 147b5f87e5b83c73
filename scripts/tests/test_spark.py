"""A cluster of two executor processes, one of which is killed, gives the rows of one machine."""

import os
import runpy
import shlex
import subprocess
import sys
from collections import Counter
from pathlib import Path

import duckdb
import pyspark
import pytest
from conftest import BINARY, ROOT, treering
from pyspark.sql import SparkSession

# Stands in for the binary. The first time that it is to mine `repo5`, it kills its executor's JVM.
SABOTEUR = """#!/bin/sh
if [ "$1" = mine ] && echo "$*" | grep -q name=repo5 && mkdir {mark} 2>/dev/null; then
    pid=$PPID
    while ! grep -qa CoarseGrainedExecutorBackend /proc/$pid/cmdline; do
        pid=$(awk '/^PPid/ {{print $2}}' /proc/$pid/status)
        [ "$pid" -gt 1 ] || exit 1
    done
    kill -9 "$pid"
    exit 1
fi
exec {binary} "$@"
"""


HOME = Path(pyspark.__file__).parent
LOOPBACK = {"SPARK_LOCAL_IP": "127.0.0.1", "SPARK_LOCAL_HOSTNAME": "localhost", "PYSPARK_PYTHON": sys.executable}
SETTINGS = ["ui.enabled=false", "driver.host=127.0.0.1", "driver.bindAddress=127.0.0.1", "sql.shuffle.partitions=2"]
CONF = [f"--conf=spark.{setting}" for setting in SETTINGS]
SCRIPT = ROOT / "scripts/spark_export.py"

OWN_RECIPE = """SELECT repo, sha, commit_time AS _commit_time, substr(message, 1, 14) AS _key,
CASE repo WHEN 'repo6' THEN 2 WHEN 'repo7' THEN 0.5 END AS late FROM commits ORDER BY repo, commit_time"""


def rows(files):
    found = duckdb.sql(f"SELECT * FROM '{files}'")
    return found.columns, Counter(found.fetchall())


def test_the_cluster_equals_one_machine(mined, tmp_path):
    binary = tmp_path / "treering"
    binary.write_text(SABOTEUR.format(mark=tmp_path / "killed", binary=BINARY))
    binary.chmod(0o755)
    environment = os.environ | LOOPBACK | {"SPARK_HOME": str(HOME), "SPARK_SCALA_VERSION": "2.13"}
    split = ["--split", "repo", "--seed", "3"]
    flags = ["--binary", binary, "--list", mined / "list.txt", "--out", tmp_path / "spark", *split]
    command = [HOME / "bin/spark-submit", "--master", "local-cluster[2,1,1024]", *CONF, SCRIPT, *flags]
    done = subprocess.run(command, env=environment, cwd=tmp_path, capture_output=True, text=True, timeout=900)
    log = done.stdout + done.stderr
    assert done.returncode == 2 and "Mined 8 of 9 repositories" in log, log[-4000:]
    assert (tmp_path / "killed").exists() and "Lost executor" in log

    treering("export", "method-pairs", "--db", mined / "all.db", "--out", tmp_path / "one", *split)
    one = rows(tmp_path / "one/data/*.parquet")
    assert rows(tmp_path / "spark/data/*/*.parquet") == one
    assert {row[-1] for row in one[1]} == {"train", "validation", "test"}


@pytest.fixture(scope="module")
def session():
    """One for all cases, since starting it takes longer than a case."""
    with pytest.MonkeyPatch.context() as patch:
        for name, value in LOOPBACK.items():
            patch.setenv(name, value)
        patch.setenv("PYSPARK_SUBMIT_ARGS", shlex.join(["--master=local[2]", *CONF, "pyspark-shell"]))
        with SparkSession.builder.getOrCreate() as session:
            yield session


@pytest.mark.parametrize(
    ("recipe", "flags"),
    [
        (OWN_RECIPE, "--validation 20"),
        ("method-pairs", "--per-repo --dedupe none --max-per-commit 1"),
        ("bug-fixes", "--dedupe renaming --no-trivial"),
        ("patterns", "--max-per-commit 1 --seed 5"),
        ("search", "--pattern=log($A,$_) --to=log($A,$N) --lang=java"),
        ("tables", "--authors"),
    ],
    ids=lambda value: value[:12],
)
def test_recipes_and_options_give_the_rows_of_one_machine(mined, tmp_path, session, monkeypatch, recipe, flags):
    words = ["--binary", BINARY, "--list", mined / "list.txt", "--out", tmp_path / "spark", "--recipe", recipe]
    own = flags.split() if recipe == "search" else [f"--export={flags}"]
    monkeypatch.setattr(sys, "argv", ["spark_export.py", *map(str, words), *own])
    with pytest.raises(SystemExit, match="2"):
        runpy.run_path(SCRIPT, run_name="__main__")
    treering("export", recipe, "--db", mined / "all.db", "--out", tmp_path / "one", *flags.split())
    tables = {file.parent.name for file in tmp_path.glob("one/*/*.parquet")}
    assert any(rows(tmp_path / "one" / table / "*.parquet")[1] for table in tables)
    for table in tables:
        assert rows(tmp_path / "spark" / table / "**/*.parquet") == rows(tmp_path / "one" / table / "*.parquet"), table

"""A cluster of two executor processes, one of which is killed, gives the rows of one machine."""

import os
import subprocess
import sys
from pathlib import Path

import duckdb
import pyspark
import pytest
from conftest import BINARY, ROOT, treering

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


def submit(master, flags, folder):
    home = Path(pyspark.__file__).parent
    environment = os.environ | {
        "SPARK_HOME": str(home),
        "SPARK_LOCAL_IP": "127.0.0.1",
        "SPARK_LOCAL_HOSTNAME": "localhost",
        "SPARK_SCALA_VERSION": "2.13",
        "PYSPARK_PYTHON": sys.executable,
    }
    settings = ["ui.enabled=false", "driver.host=127.0.0.1", "driver.bindAddress=127.0.0.1", "sql.shuffle.partitions=4"]
    cluster = ["--master", master, *(f"--conf=spark.{setting}" for setting in settings)]
    command = [home / "bin/spark-submit", *cluster, ROOT / "scripts/spark_export.py", *flags]
    return subprocess.run(command, env=environment, cwd=folder, capture_output=True, text=True, timeout=900)


@pytest.mark.parametrize("split", ["time", "repo"])
def test_the_cluster_equals_one_machine(mined, tmp_path, split):
    binary = tmp_path / "treering"
    binary.write_text(SABOTEUR.format(mark=tmp_path / "killed", binary=BINARY))
    binary.chmod(0o755)
    flags = ["--binary", binary, "--list", mined / "list.txt", "--out", tmp_path / "spark", "--split", split]
    done = submit("local-cluster[2,1,1024]", [*flags, "--seed", "3"], tmp_path)
    log = done.stdout + done.stderr
    assert done.returncode == 2 and "Mined 8 of 9 repositories" in log, log[-4000:]
    assert (tmp_path / "killed").exists() and "Lost executor" in log

    flags = ["--db", mined / "all.db", "--out", tmp_path / "one", "--split", split, "--seed", "3"]
    treering("export", "method-pairs", *flags)
    one = duckdb.sql(f"SELECT * FROM '{tmp_path}/one/data/*.parquet' ORDER BY repo, sha").fetchall()
    many = duckdb.sql(f"SELECT * FROM '{tmp_path}/spark/data/*/*.parquet' ORDER BY repo, sha").fetchall()
    assert many == one
    assert {row[-1] for row in one} == {"train", "validation", "test"}


def test_a_search_is_one_dataset(mined, tmp_path):
    search = ["--pattern", "log($A, $_)", "--to", "log($A, $N)", "--lang", "java"]
    flags = ["--binary", BINARY, "--list", mined / "list.txt", "--out", tmp_path / "spark", "--recipe", "search"]
    done = submit("local[2]", [*flags, *search], tmp_path)
    assert "Mined 8 of 9 repositories" in done.stdout, done.stderr[-4000:]
    treering("export", "search", *search, "--db", mined / "all.db", "--out", tmp_path / "one")
    one = duckdb.sql(f"SELECT * FROM '{tmp_path}/one/data/*.parquet' ORDER BY repo, sha").fetchall()
    many = duckdb.sql(f"SELECT * FROM '{tmp_path}/spark/data/*/*.parquet' ORDER BY repo, sha").fetchall()
    assert many == one and len(one) > 100

"""Times the Python package against PyDriller and `pandas.read_sql`, in one run.

    maturin build --release && pip install target/wheels/*.whl pandas pyarrow pydriller
    python scripts/time_python.py netty --sample 700

treering mines the whole history and lists each commit's changed methods. PyDriller lists them for all commits, or for
a seeded sample, from which its time is scaled. Give it a scratch clone: PyDriller writes to a repository's settings.
"""

import argparse
import contextlib
import importlib
import random
import sqlite3
import statistics
import tempfile
import time
from collections.abc import Callable
from pathlib import Path


def timed(label: str, work: Callable[[], int]) -> float:
    start = time.perf_counter()
    count = work()
    seconds = time.perf_counter() - start
    print(f"{label}: {count:,} in {seconds:.1f} s", flush=True)
    return seconds


def compare_commits(repository: Path, file: Path, sample: int | None) -> None:
    treering, pydriller = map(importlib.import_module, ["treering", "pydriller"])
    shas = []

    def ours() -> int:
        methods = 0
        for commit in treering.mine(repository, file).commits(merges=False):
            shas.append(commit.sha)
            methods += sum(own.kind == "method" for changed in commit.files for own in changed.declarations)
        return methods

    own = timed("treering, changed methods, mining included", ours)
    git, chosen = pydriller.Git(repository), random.Random(0).sample(shas, min(sample or len(shas), len(shas)))
    other = timed(
        f"PyDriller, changed methods of {len(chosen):,} of the {len(shas):,} commits",
        lambda: sum(len(changed.changed_methods) for sha in chosen for changed in git.get_commit(sha).modified_files),
    )
    print(f"Commits: {other * len(shas) / len(chosen) / own:.1f} times as fast")


def compare_edits(file: Path) -> None:
    treering, pandas = map(importlib.import_module, ["treering", "pandas"])
    query = "SELECT * FROM edits"
    ratios = []
    for _ in range(5):
        own = timed("to_pandas, edits", lambda: len(treering.open(file).sql(query).to_pandas()))
        with contextlib.closing(sqlite3.connect(file)) as connection:
            ratios.append(timed("read_sql, edits", lambda: len(pandas.read_sql(query, connection))) / own)
    print(f"Edits: {statistics.median(ratios):.1f} times as fast, from {min(ratios):.1f} to {max(ratios):.1f}")


def main() -> None:
    parser = argparse.ArgumentParser(description=__doc__, formatter_class=argparse.RawDescriptionHelpFormatter)
    parser.add_argument("repository", type=Path)
    parser.add_argument("--sample", type=int, help="how many commits PyDriller reads [default: all]")
    args = parser.parse_args()
    with tempfile.TemporaryDirectory() as scratch:
        compare_commits(args.repository, Path(scratch, "t.db"), args.sample)
        compare_edits(Path(scratch, "t.db"))


if __name__ == "__main__":
    main()

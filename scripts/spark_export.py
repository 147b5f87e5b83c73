"""Mine many repositories on Apache Spark into one deduplicated, split Parquet dataset.

    spark-submit scripts/spark_export.py --list repos.txt --recipe method-pairs --out s3a://bucket/pairs

The driver and the executors need the Python package `treering`, or else `--binary` ships a program.

Each task mines and exports one repository in a scratch folder and returns its rows to Spark. A
task has no other effect, so one that is repeated adds nothing. treering then divides the rows on the
driver, from a few hashes of each, so they are those of `treering mine --list` and `treering export`
on one machine.
"""

import argparse
import contextlib
import importlib.util
import json
import shlex
import shutil
import sqlite3
import subprocess
import sys
import tempfile
from collections import defaultdict
from collections.abc import Iterator
from dataclasses import dataclass
from pathlib import Path
from typing import Any

from pyspark import SparkFiles
from pyspark.sql import DataFrame, SparkSession
from pyspark.sql import functions as f
from pyspark.sql.types import DoubleType, LongType, StringType, StructField, StructType

# Each can hold the values of those before it.
TYPES = {"integer": LongType(), "real": DoubleType(), "text": StringType()}
SPLITS = ["train", "validation", "test"]
# The recipe `patterns` counts commits in all repositories, and a task sees one. So tasks go without this part of it.
RECURRING = " HAVING commits > 1"


@dataclass(frozen=True)
class Task:
    """What every executor needs. `binary` names a shipped file, and `recipe` is SQL."""

    binary: str | None
    recipe: str
    counts_patterns: bool
    mine_flags: list[str]
    export_flags: list[str]

    def command(self, scratch: str) -> list[str]:
        if self.binary is None:
            return [sys.executable, "-m", "treering"]
        # A shipped file may have lost its permission to run.
        binary = Path(shutil.copy(SparkFiles.get(self.binary), scratch))
        binary.chmod(0o700)
        return [str(binary)]

    def run(self, entry: dict[str, str]) -> Iterator[tuple[str, str, str]]:
        """A repository's rows and its `manifest`, or its `failure`: each a kind, its name and JSON."""
        name, repository = entry["name"], entry["repository"]
        with tempfile.TemporaryDirectory() as scratch:
            treering, db, out = self.command(scratch), f"{scratch}/repo.db", Path(scratch, "out")
            pin = [f"--rev={entry['revision']}"] if entry["revision"] else []
            mine = ["mine", f"--db={db}", f"--name={name}", f"--cache={scratch}/clones", "--jobs=1", *pin]
            done = subprocess.run([*treering, *mine, *self.mine_flags, repository], capture_output=True, text=True)
            # Status 2 is the repository's fault. Any other end, such as a kill, is for Spark to retry.
            if done.returncode == 2 and "cannot store more" not in done.stderr:
                reason = done.stderr.strip()
                yield "failure", name, json.dumps({"repo": name, "reason": reason})
                row = {"location": repository, "reason": reason.removeprefix("error: ")}
                yield "rows-failed_repos", name, json.dumps(row)
                return
            done.check_returncode()
            recipe = Path(scratch, "recipe.sql")
            recipe.write_text(self.recipe, "utf-8")
            export = ["export", str(recipe), f"--db={db}", f"--out={out}", "--format=jsonl", "--keys", "--piece"]
            subprocess.run([*treering, *export, *self.export_flags], stdout=sys.stderr, check=True)
            yield from ((kind, name, text) for kind, text in self.results(out, db))

    def results(self, out: Path, db: str) -> Iterator[tuple[str, str]]:
        manifest = json.loads((out / "manifest.json").read_bytes())
        for source in manifest["repositories"]:
            paths = [*source["licenses"], *source["earlier_licenses"]]
            source["license_texts"] = {path: (out / path).read_text("utf-8") for path in paths}
        yield "manifest", json.dumps(manifest)
        for table in manifest["tables"]:
            for shard in table["files"]:
                with (out / shard["path"]).open(encoding="utf-8", newline="\n") as lines:
                    yield from ((f"rows-{table['name']}", line) for line in lines)
        if self.counts_patterns:
            with contextlib.closing(sqlite3.connect(db)) as connection:
                for pattern, sha in connection.execute("SELECT DISTINCT pattern, sha FROM pattern_uses"):
                    yield "use", json.dumps({"pattern": pattern, "sha": sha})


def schemas(manifests: Iterator[dict[str, Any]]) -> dict[str, StructType]:
    """Each table's columns, with the widest type that any repository gave them."""
    found: dict[str, dict[str, set[str]]] = defaultdict(lambda: defaultdict(set))
    for table in (table for manifest in manifests for table in manifest["tables"]):
        for column in table["columns"]:
            is_typed = column["name"] not in table.get("untyped", [])
            found[table["name"]][column["name"]] |= {column["type"]} if is_typed else set()

    def field(name: str, types: set[str]) -> StructField:
        return StructField(name, TYPES[max(types, key=list(TYPES).index, default="text")])

    return {name: StructType([field(*column) for column in columns.items()]) for name, columns in found.items()}


def parsed(mined: DataFrame, kind: str, schema: StructType | str) -> DataFrame:
    """The rows of one kind, with the name of their task in `_piece`."""
    rows = mined.where(f.col("kind") == kind).select("repo", f.from_json("json", schema).alias("row"))
    return rows.select(f.col("repo").alias("_piece"), "row.*")


def recurring(rows: DataFrame, mined: DataFrame) -> DataFrame:
    """The uses of patterns that more than one commit has, in all repositories."""
    uses = parsed(mined, "use", "pattern string, sha string")
    counts = uses.groupBy("pattern").agg(f.count_distinct("sha").alias("pattern_commits")).where("pattern_commits > 1")
    return rows.drop("pattern_commits").join(counts, "pattern").select(*rows.columns)


def divided(rows: DataFrame, divide: list[str]) -> DataFrame:
    """The rows that stay, each with its split."""
    places = []
    with tempfile.TemporaryFile() as facts:
        for piece, row, line in rows.select("_piece", "_row", "_facts").orderBy("_piece", "_row").toLocalIterator():
            places.append((piece, row))
            facts.write(f"{line}\n".encode())
        facts.seek(0)
        division = json.loads(subprocess.run(divide, stdin=facts, stdout=subprocess.PIPE, check=True).stdout)
    for warning in division["warnings"]:
        print(f"warning: {warning}", file=sys.stderr)
    kept = [(*place, SPLITS[fate]) for place, fate in zip(places, division["fates"], strict=True) if fate is not None]
    splits = rows.sparkSession.createDataFrame(kept, "_piece string, _row long, split string")
    return rows.drop("split").join(splits, ["_piece", "_row"]).drop("_piece", "_row", "_key", "_facts")


def arguments() -> argparse.Namespace:
    parser = argparse.ArgumentParser(description=__doc__, formatter_class=argparse.RawDescriptionHelpFormatter)
    parser.add_argument("--binary", type=Path, help="a treering built for the executors' system")
    parser.add_argument("--list", type=Path, required=True, help="as for `treering mine --list`")
    parser.add_argument("--recipe", default="method-pairs", help="a built-in recipe, a .sql file or a query")
    parser.add_argument("--pattern", help="for the recipe `search`, as in `treering export`")
    parser.add_argument("--to", help="the same")
    parser.add_argument("--lang", help="the languages in which those patterns are read")
    parser.add_argument("--out", required=True, help="a new folder on storage that all executors reach")
    parser.add_argument("--split", choices=["time", "repo", "declaration", "both", "none"])
    parser.add_argument("--dedupe", choices=["exact", "renaming", "none"])
    parser.add_argument("--validation", type=int)
    parser.add_argument("--test", type=int)
    parser.add_argument("--seed", type=int)
    parser.add_argument("--mine", default="", help="more flags for `treering mine`, as in --mine='--lang java'")
    parser.add_argument("--export", default="", help="more flags for `treering export`, as in --export=--no-tests")
    args = parser.parse_args()
    if args.binary is None and importlib.util.find_spec("treering") is None:
        parser.error("install the Python package treering, or give --binary")
    # Read in only the languages that one repository has, a pattern could be an error there.
    if bool(args.pattern) != bool(args.lang):
        parser.error("--pattern and --lang go together")
    return args


def ask(command: list[str]) -> str:
    done = subprocess.run(command, stdin=subprocess.DEVNULL, stdout=subprocess.PIPE, encoding="utf-8")
    if done.returncode:
        sys.exit(done.returncode)
    return done.stdout


def make_task(args: argparse.Namespace, treering: list[str]) -> Task:
    search = [f"--{name}={value}" for name in ("pattern", "to", "lang") if (value := getattr(args, name))]
    recipe = ask([*treering, "export", "--print", *search, "--", args.recipe])
    is_patterns = recipe == ask([*treering, "export", "--print", "patterns"])
    own = {name: getattr(args, name) for name in ("split", "dedupe", "validation", "test", "seed")}
    export_flags = [f"--{name}={value}" for name, value in own.items() if value is not None] + shlex.split(args.export)
    mine_flags = shlex.split(args.mine)
    if args.recipe == "bug-origins" and "--origins" not in mine_flags:
        mine_flags.append("--origins")
    if any(flag.startswith("--verdict") for flag in export_flags) and "--semantic" not in mine_flags:
        mine_flags.append("--semantic")
    binary = args.binary.resolve().name if args.binary else None
    return Task(binary, recipe.replace(RECURRING, "") if is_patterns else recipe, is_patterns, mine_flags, export_flags)


def write_tables(mined: DataFrame, task: Task, divide: list[str], out: str) -> None:
    manifests = mined.where(f.col("kind") == "manifest").select("json")
    manifests.coalesce(1).write.text(f"{out}/manifests")
    for name, schema in schemas(json.loads(row[0]) for row in manifests.toLocalIterator()).items():
        rows = parsed(mined, f"rows-{name}", schema)
        if "_facts" in rows.columns:
            rows = divided(recurring(rows, mined) if task.counts_patterns else rows, divide)
            rows.write.partitionBy("split").parquet(f"{out}/{name}", compression="zstd")
        else:
            # Every task has the same row of `matchers`.
            rows = rows.drop("_piece").distinct() if name == "matchers" else rows.drop("_piece")
            rows.write.parquet(f"{out}/{name}", compression="zstd")


def main() -> int:
    args = arguments()
    treering = [str(args.binary.resolve())] if args.binary else [sys.executable, "-m", "treering"]
    entries = json.loads(ask([*treering, "mine", f"--list={args.list.resolve()}", "--dry-run"]))
    task = make_task(args, treering)
    # Dividing reads only the settings, so any recipe will do.
    divide = [*treering, "export", "method-pairs", "--divide", *task.export_flags]
    # A wrong flag shows now, and not after hours of mining.
    ask(divide)

    spark = SparkSession.builder.appName("treering").getOrCreate()
    if args.binary:
        spark.sparkContext.addFile(str(args.binary.resolve()))
    # Writing the rows first means that no later step can make Spark mine a repository again.
    results = spark.sparkContext.parallelize(entries, len(entries)).flatMap(task.run)
    frame = spark.createDataFrame(results, "kind string, repo string, json string")
    frame.write.partitionBy("kind").parquet(f"{args.out}/_mined")
    mined = spark.read.parquet(f"{args.out}/_mined")

    failures = mined.where(f.col("kind") == "failure").select("json")
    failures.coalesce(1).write.text(f"{args.out}/failures")
    write_tables(mined, task, divide, args.out)
    failed = failures.count()
    print(f"Mined {len(entries) - failed} of {len(entries)} repositories into {args.out}.")
    if failed:
        print(f"error: {failed} could not be mined; {args.out}/failures says why", file=sys.stderr)
    return 2 if failed else 0


if __name__ == "__main__":
    sys.exit(main())

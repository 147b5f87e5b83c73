"""Mine many repositories on Apache Spark into one deduplicated, split Parquet dataset.

    spark-submit scripts/spark_export.py --binary target/release/treering \
        --list repos.txt --recipe method-pairs --out s3a://bucket/pairs

Each task mines and exports one repository in a scratch folder and returns its rows to Spark. A
task has no other effect, so one that is repeated adds nothing. The rows are those of
`treering mine --list` and `treering export` on one machine.
"""

import argparse
import hashlib
import json
import shlex
import shutil
import subprocess
import sys
import tempfile
from collections.abc import Iterator
from dataclasses import dataclass
from pathlib import Path

from pyspark import SparkFiles
from pyspark.sql import Column, DataFrame, SparkSession, Window
from pyspark.sql import functions as f
from pyspark.sql.types import DoubleType, LongType, StringType, StructField, StructType

TYPES = {"integer": LongType(), "real": DoubleType(), "text": StringType()}


@dataclass(frozen=True)
class Task:
    """What every executor needs. `binary` names a shipped file, and `recipe` is SQL."""

    binary: str
    recipe: str
    mine_flags: list[str]
    export_flags: list[str]

    def run(self, entry: dict[str, str]) -> Iterator[tuple[str, str, str]]:
        """A repository's `row`s and its `manifest`, or its `failure`: each a kind, its name and JSON."""
        name = entry["name"]
        with tempfile.TemporaryDirectory() as scratch:
            # A shipped file may have lost its permission to run.
            binary = Path(shutil.copy(SparkFiles.get(self.binary), scratch))
            binary.chmod(0o700)
            db, out = f"--db={scratch}/repo.db", Path(scratch, "out")
            pin = [f"--rev={entry['revision']}"] if entry["revision"] else []
            mine = ["mine", db, f"--name={name}", f"--cache={scratch}/clones", "--jobs=1", *pin, *self.mine_flags]
            repository = entry["repository"]
            done = subprocess.run([binary, *mine, repository], capture_output=True, text=True, check=False)
            # Status 2 is the repository's fault. Any other end, such as a kill, is for Spark to retry.
            if done.returncode == 2 and "cannot store more" not in done.stderr:
                yield "failure", name, json.dumps({"repo": name, "reason": done.stderr.strip()})
                return
            done.check_returncode()
            recipe = Path(scratch, "recipe.sql")
            recipe.write_text(self.recipe, "utf-8")
            export = ["export", str(recipe), db, f"--out={out}", "--format=jsonl", "--keys"]
            subprocess.run([binary, *export, "--split=none", *self.export_flags], stdout=sys.stderr, check=True)
            manifest = json.loads((out / "manifest.json").read_bytes())
            for source in manifest["repositories"]:
                source["license_texts"] = {path: (out / path).read_text("utf-8") for path in source["licenses"]}
            yield "manifest", name, json.dumps(manifest)
            for shard in sorted(out.glob("data/*")):
                with shard.open(encoding="utf-8", newline="\n") as lines:
                    yield from (("row", name, line) for line in lines)


def time_split(rows: DataFrame, validation: int, test: int) -> Column:
    """The latest rows are `test`. The rows of one commit stay together."""
    counts = sorted((row[0], row[1]) for row in rows.groupBy("_time").count().collect())
    total, seen, limits = sum(count for _, count in counts), 0, [sys.maxsize, sys.maxsize]
    for time, count in counts:
        seen += count
        for index, percent in enumerate((100 - validation - test, 100 - test)):
            if seen * 100 >= total * percent:
                limits[index] = min(limits[index], time)
    time = f.col("_time")
    return f.when(time > limits[1], "test").when(time > limits[0], "validation").otherwise("train")


def repo_split(rows: DataFrame, validation: int, test: int, seed: int) -> Column:
    """Whole repositories in a seeded order, by the rule of `treering export --split repo`."""
    counts = {row[0]: row[1] for row in rows.groupBy("_first_repo").count().collect()}
    left = sorted(counts, key=lambda repo: hashlib.sha256(f"{seed}:{repo}".encode()).digest())
    split = f.lit("train")
    for name, percent in (("test", test), ("validation", validation)):
        target, taken, chosen = sum(counts.values()) * percent, 0, []
        while taken * 100 < target and len(left) > 1:
            fitting = [repo for repo in left if (taken + counts[repo]) * 200 <= target * 3]
            if not fitting and taken:
                break
            repo = fitting[0] if fitting else min(left, key=counts.__getitem__)
            left.remove(repo)
            chosen.append(repo)
            taken += counts[repo]
        split = f.when(f.col("_first_repo").isin(chosen), name).otherwise(split)
    return split


def deduplicate(mined: DataFrame, columns: list[dict[str, str]]) -> DataFrame:
    """Of equal rows in all repositories, the earliest."""
    schema = StructType([StructField(column["name"], TYPES[column["type"]]) for column in columns])
    rows = mined.where(f.col("kind") == "row").select(
        f.col("repo").alias("_first_repo"), f.from_json("json", schema).alias("row")
    )
    rows = rows.select("_first_repo", "row.*")
    rows = rows.withColumn("_time", f.col("commit_time") if "commit_time" in rows.columns else f.lit(0))
    earliest = Window.partitionBy("_key").orderBy("_time", "_first_repo", "_row")
    return rows.withColumn("_rank", f.row_number().over(earliest)).where(f.col("_rank") == 1)


def arguments() -> argparse.Namespace:
    parser = argparse.ArgumentParser(description=__doc__, formatter_class=argparse.RawDescriptionHelpFormatter)
    parser.add_argument("--binary", type=Path, required=True, help="a treering built for the executors' system")
    parser.add_argument("--list", type=Path, required=True, help="as for `treering mine --list`")
    parser.add_argument("--recipe", default="method-pairs", help="a built-in recipe, or a file that types its columns")
    parser.add_argument("--pattern", help="for the recipe `search`, as in `treering export`")
    parser.add_argument("--to", help="the same")
    parser.add_argument("--lang", help="the languages in which those patterns are read")
    parser.add_argument("--out", required=True, help="a new folder on storage that all executors reach")
    parser.add_argument("--split", choices=["time", "repo"], default="time")
    parser.add_argument("--dedupe", choices=["exact", "renaming"], default="exact")
    parser.add_argument("--validation", type=int, default=10)
    parser.add_argument("--test", type=int, default=10)
    parser.add_argument("--seed", type=int, default=0)
    parser.add_argument("--mine", default="", help="more flags for `treering mine`, as in --mine='--lang java'")
    parser.add_argument("--export", default="", help="filters for `treering export`, as in --export=--no-tests")
    args = parser.parse_args()
    # Read in only the languages that one repository has, a pattern could be an error there.
    if bool(args.pattern) != bool(args.lang):
        parser.error("--pattern and --lang go together")
    return args


def ask(binary: Path, *words: str) -> str:
    done = subprocess.run([binary.resolve(), *words], stdout=subprocess.PIPE, text=True, check=False)
    if done.returncode:
        sys.exit(done.returncode)
    return done.stdout


def main() -> int:
    args = arguments()
    entries = json.loads(ask(args.binary, "mine", f"--list={args.list.resolve()}", "--dry-run"))
    search = [f"--{name}={value}" for name in ("pattern", "to", "lang") if (value := getattr(args, name))]
    recipe = ask(args.binary, "export", "--print", *search, "--", args.recipe)
    if "\n-- table " in recipe:
        sys.exit("error: a recipe of several tables cannot be deduplicated; give a recipe of one query")

    spark = SparkSession.builder.appName("treering").getOrCreate()
    context = spark.sparkContext
    context.addFile(str(args.binary.resolve()))
    export_flags = [f"--dedupe={args.dedupe}", *shlex.split(args.export)]
    task = Task(args.binary.resolve().name, recipe, shlex.split(args.mine), export_flags)
    # Writing the rows first means that no later step can make Spark mine a repository again.
    results = context.parallelize(entries, len(entries)).flatMap(task.run)
    frame = spark.createDataFrame(results, "kind string, repo string, json string")
    frame.write.partitionBy("kind").parquet(f"{args.out}/_mined")
    mined = spark.read.parquet(f"{args.out}/_mined")

    failures = mined.where(f.col("kind") == "failure").select("json")
    manifests = mined.where(f.col("kind") == "manifest").select("json")
    failures.coalesce(1).write.text(f"{args.out}/failures")
    manifests.coalesce(1).write.text(f"{args.out}/manifests")
    if first := manifests.first():
        rows = deduplicate(mined, json.loads(first[0])["tables"][0]["columns"])
        if args.split == "time":
            split = time_split(rows, args.validation, args.test)
        else:
            split = repo_split(rows, args.validation, args.test, args.seed)
        rows = rows.withColumn("split", split).drop("_first_repo", "_time", "_rank", "_key", "_row")
        rows.write.partitionBy("split").parquet(f"{args.out}/data", compression="zstd")
    failed = failures.count()
    print(f"Mined {len(entries) - failed} of {len(entries)} repositories into {args.out}/data.")
    if failed:
        print(f"error: {failed} could not be mined; {args.out}/failures says why", file=sys.stderr)
    return 2 if failed else 0


if __name__ == "__main__":
    sys.exit(main())

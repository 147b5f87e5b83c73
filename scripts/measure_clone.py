"""Holds treering against git in a clone: the length of a commit's text, or the time of a question.

    python3 scripts/measure_clone.py lengths target/release/treering path/to/clone
    python3 scripts/measure_clone.py times target/release/treering path/to/clone --extension java

`times` moves the clone's HEAD back and forth, so give it a scratch clone.
"""

import argparse
import json
import random
import statistics
import subprocess
import time
from pathlib import Path


def output(clone: Path, *command: str) -> str:
    return subprocess.run(command, cwd=clone, capture_output=True, check=True).stdout.decode(errors="replace")


def timed(clone: Path, *command: str) -> float:
    start = time.perf_counter()
    output(clone, *command)
    return time.perf_counter() - start


def lengths(binary: str, clone: Path, count: int) -> None:
    """Compares the latest commits that are no merges."""
    commits = output(clone, "git", "rev-list", "--no-merges", f"-{count}", "HEAD").split()
    pairs = [
        (output(clone, binary, "show", sha).count("\n"), output(clone, "git", "show", sha).count("\n"))
        for sha in commits
    ]
    for sha, (ours, gits) in zip(commits, pairs, strict=True):
        if ours >= 2 * gits:
            print(f"{sha:.10}: {ours} lines, where git has {gits}")
    medians = [statistics.median(side) for side in zip(*pairs, strict=True)]
    ratio = statistics.median(ours / gits for ours, gits in pairs)
    shorter, double = sum(ours < gits for ours, gits in pairs), sum(ours >= 2 * gits for ours, gits in pairs)
    print(f"median {medians[0]} lines against {medians[1]}, median ratio {ratio:.2f}")
    print(f"of {len(pairs)} commits {shorter} are shorter, and {double} have twice as many lines")


def times(binary: str, clone: Path, count: int, extension: str) -> None:
    """Asks about a random method of each of some random files, with the database up to date and one commit behind."""
    methods = (
        f"SELECT path, line, lines FROM declarations_at('HEAD') WHERE kind = 'method' AND path LIKE '%.{extension}'"
    )
    rows = json.loads(output(clone, binary, "sql", methods, "--format", "json"))
    choice = random.Random(1)
    choice.shuffle(rows)
    samples = choice.sample(sorted({row["path"]: row for row in rows}.values(), key=str), count)
    start = output(clone, "git", "rev-parse", "HEAD").strip()
    taken: dict[str, list[tuple[float, float]]] = {}
    for number, row in enumerate(samples):
        path, line = row["path"], row["line"]
        questions = {
            "blame": (["blame", path], ["blame", path]),
            "history": (["history", f"{path}:{line}"], ["log", f"-L{line},+{row['lines']}:{path}"]),
        }
        for name, (ours, gits) in questions.items():
            other = clone / samples[number - 1]["path"]
            other.write_bytes(other.read_bytes() + b"\n")
            output(
                clone, "git", "-c", "user.name=A", "-c", "user.email=a@example.org", "commit", "-qm", "A", str(other)
            )
            behind, current = timed(clone, binary, *ours), timed(clone, binary, *ours)
            git = timed(clone, "git", *gits)
            taken.setdefault(f"{name}, up to date", []).append((current, git))
            taken.setdefault(f"{name}, one commit behind", []).append((behind, git))
    output(clone, "git", "reset", "--quiet", "--hard", start)
    for name, pairs in taken.items():
        ours_ms, gits_ms = (1000 * statistics.median(side) for side in zip(*pairs, strict=True))
        ratio, slower = statistics.median(a / b for a, b in pairs), sum(a > b for a, b in pairs)
        print(
            f"{name}: {ours_ms:.0f} ms against {gits_ms:.0f}, median ratio {ratio:.2f}, slower in {slower} of {len(pairs)}"
        )


def main() -> None:
    parser = argparse.ArgumentParser(description=__doc__, formatter_class=argparse.RawDescriptionHelpFormatter)
    parser.add_argument("what", choices=["lengths", "times"])
    parser.add_argument("binary", type=Path)
    parser.add_argument("clone", type=Path)
    parser.add_argument("--count", type=int, help="commits or files [default: 200 or 30]")
    parser.add_argument("--extension", default="java")
    args = parser.parse_args()
    binary, clone = str(args.binary.resolve()), args.clone.resolve()
    if args.what == "lengths":
        lengths(binary, clone, args.count or 200)
    else:
        times(binary, clone, args.count or 30, args.extension)


if __name__ == "__main__":
    main()

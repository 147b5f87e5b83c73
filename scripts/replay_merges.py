#!/usr/bin/env python3
"""Merge again each file that both sides of a real merge changed, with `git merge-file` and with treering.

A clean result counts as committed if it has the committed lines, whatever their order and spacing.
"""

import argparse
import subprocess
import tempfile
from collections import Counter
from collections.abc import Iterator
from pathlib import Path

EXTENSIONS = {
    "c": "c h", "cpp": "cc cpp cxx h hpp", "go": "go", "java": "java", "javascript": "js jsx mjs cjs", "lua": "lua",
    "python": "py pyi", "rust": "rs", "typescript": "ts tsx mts cts",
    "csharp": "cs", "kotlin": "kt kts", "php": "php", "ruby": "rb",
}  # fmt: skip
OUTCOMES = ["as committed", "in another way", "conflict"]


def git(repo: Path, *words: str) -> bytes:
    return subprocess.run(["git", "-C", repo, *words], capture_output=True, check=False).stdout


def merged_files(repo: Path, patterns: list[str]) -> Iterator[list[bytes]]:
    """Each file's texts in the base, the two sides and the merge."""
    for line in git(repo, "log", "--merges", "--max-parents=2", "--format=%P %H").decode().splitlines():
        ours, theirs, result = line.split()
        bases = git(repo, "merge-base", "--all", ours, theirs).decode().split()
        if len(bases) != 1:
            continue
        listing = ["diff", "-z", "--name-only", "--no-renames", "--diff-filter=M", bases[0]]
        first, second = (
            set(git(repo, *listing, side, "--", *patterns).decode().split("\0")) for side in (ours, theirs)
        )
        for path in sorted(first & second - {""}):
            texts = [git(repo, "cat-file", "blob", f"{commit}:{path}") for commit in (bases[0], ours, theirs, result)]
            if texts[-1]:
                yield texts


def outcome(command: list[str | Path], committed: bytes) -> str:
    def bag(text: bytes) -> list[bytes]:
        return sorted(squeezed for line in text.splitlines() if (squeezed := b"".join(line.split())))

    done = subprocess.run(command, capture_output=True, check=False)
    return OUTCOMES[2 if done.returncode else bag(done.stdout) != bag(committed)]


def main() -> None:
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("binary")
    parser.add_argument("repo", type=Path)
    parser.add_argument("--lang", choices=EXTENSIONS, default="java")
    parser.add_argument("--fine", action="store_true", help="merge with --fine")
    args = parser.parse_args()
    command = [args.binary, "merge", "--lang", args.lang, *["--fine"] * args.fine]
    counts: Counter[tuple[str, str]] = Counter()
    with tempfile.TemporaryDirectory() as scratch:
        base, ours, theirs = files = [Path(scratch, side) for side in ("base", "ours", "theirs")]
        for texts in merged_files(args.repo, [f"*.{extension}" for extension in EXTENSIONS[args.lang].split()]):
            for file, text in zip(files, texts, strict=False):
                file.write_bytes(text)
            by_git = outcome(["git", "merge-file", "-p", ours, base, theirs], texts[-1])
            counts[by_git, outcome([*command, *files], texts[-1])] += 1
    print(f"{'git / treering':16}" + "".join(f"{name:>16}" for name in OUTCOMES))
    for by_git in OUTCOMES:
        print(f"{by_git:16}" + "".join(f"{counts[by_git, ours_says]:16}" for ours_says in OUTCOMES))


if __name__ == "__main__":
    main()

"""Holds `treering search` against ast-grep's matches, or against the time of `git log -S`.

    pip install ast-grep-cli
    python3 scripts/measure_search.py matches target/release/treering gson.db path/to/gson --lang java
    python3 scripts/measure_search.py speed target/release/treering netty.db path/to/netty

The database is that of the clone, which is only read.
"""

import argparse
import json
import os
import statistics
import subprocess
import sys
import tempfile
import time
from pathlib import Path

# fmt: off
PATTERNS = {
    "java": [
        "$A == null", "$A.size() == 0", "$A.equals($B)", "new $T($$$ARGS)", "throw new $E($$$);", "return $A;",
        "assertEquals($A, $B)", "$A instanceof $T", "($T) $V", "$C ? $A : $B", "if ($C) { $$$BODY }",
        "if ($A != null) { return $B; }", "for ($T $V : $ITEMS) { $$$ }", "this.$A = $A", "$A.append($B).append($C)",
        "!$A", "$A.toString()", "try { $$$ } catch ($T $E) { $$$ }", "$A[$I]", "while ($C) $BODY",
    ],
    "python": [
        "$A is None", "isinstance($A, $B)", "len($A)", "raise $E($$$ARGS)", "return $A", "self.$A = $A",
        "$A.get($K, $D)", "not $A", "assert $A == $B", "$A if $C else $B", "$A in $B", "$A[$I]", "lambda $X: $Y",
        "[$A for $X in $XS]", "import $M", "$A % $B", "if $C:\n    $$$BODY", "for $X in $XS:\n    $$$BODY",
        "with $A as $B:\n    $$$BODY", "$F($$$, timeout=$T)",
    ],
    "typescript": [
        "$A === undefined", "$A as any", "typeof $A === $B", "new $T($$$ARGS)", "throw new $E($$$)", "return $A",
        "expect($A).toEqual($B)", "$A instanceof $T", "$C ? $A : $B", "if ($C) { $$$BODY }", "const $A = $B",
        "await $A", "$A.length", "!$A", "$A ?? $B", "z.object($A)", "() => $A", "for (const $X of $XS) { $$$ }",
        "Object.keys($A)", "$A!",
    ],
}
# Java patterns, each with the word that git looks for.
TIMED = [
    ("$A == null", "null"), ("$A.size() == 0", "size"), ("$A.release()", "release"),
    ("new ArrayList<$T>($$$)", "ArrayList"), ("throw new NullPointerException($M);", "NullPointerException"),
    ("synchronized ($A) { $$$ }", "synchronized"), ("$A instanceof $T", "instanceof"),
    ("System.currentTimeMillis()", "currentTimeMillis"), ("assertEquals($A, $B)", "assertEquals"),
    ("try { $$$ } finally { $$$ }", "finally"),
]
# fmt: on
COMMITS = 5
Place = tuple[str, int, int]


def output(*command: str | Path, cwd: Path | None = None) -> str:
    done = subprocess.run(command, cwd=cwd, capture_output=True, encoding="utf-8", check=False)
    # ast-grep ends with 1 if it finds nothing.
    if done.returncode > 1:
        sys.exit(f"{command} failed: {done.stderr}")
    return done.stdout


def theirs(folder: Path, pattern: str, language: str) -> dict[Place, dict[str, str]]:
    """Each match with the text of its single holes."""
    found = {}
    for grammar in [language, "tsx"] if language == "typescript" else [language]:
        flags = [f"--pattern={pattern}", f"--lang={grammar}", "--json=stream", "--no-ignore=hidden", "--no-ignore=vcs"]
        for line in output("ast-grep", "run", *flags, cwd=folder).split("\n")[:-1]:
            match = json.loads(line)
            span, holes = match["range"]["byteOffset"], match.get("metaVariables", {}).get("single", {})
            found[match["file"], span["start"], span["end"]] = {name: hole["text"] for name, hole in holes.items()}
    return found


def matches(args: argparse.Namespace) -> None:
    """Compares at commits that are evenly spread over the main line, and prints each difference."""
    line = output("git", "-C", args.clone, "rev-list", "--first-parent", "HEAD").split()
    both = differing = 0
    for sha in line[:: len(line) // COMMITS][:COMMITS]:
        with tempfile.TemporaryDirectory() as scratch:
            folder, index = Path(scratch), {"GIT_INDEX_FILE": f"{scratch}/.index"}
            git = ["git", "-C", args.clone, f"--work-tree={scratch}", "read-tree", "--reset", "-u", sha]
            subprocess.run(git, env=os.environ | index, check=True)
            for pattern in PATTERNS[args.lang]:
                search = ["search", pattern, f"--at={sha}", f"--lang={args.lang}", f"--db={args.db}", "--format=json"]
                rows = json.loads(output(args.binary, *search))
                ours = {(row["path"], row["start"], row["end"]): row["holes"] for row in rows}
                other = theirs(folder, pattern, args.lang)
                for place in sorted(ours.keys() | other.keys()):
                    if place in ours and place in other and other[place].items() <= ours[place].items():
                        both += 1
                        continue
                    differing += 1
                    who = "only ast-grep" if place not in ours else "other holes" if place in other else "only treering"
                    text = (folder / place[0]).read_bytes()[place[1] : place[2]][:200].decode(errors="replace")
                    print(f"{who}\t{pattern!r}\t{sha:.10} {place[0]} {place[1]}\t{text!r}")
    print(f"{both} matches are the same, and {differing} differ.")


def timed(*command: str | Path) -> tuple[float, int]:
    """The seconds and the peak megabytes of a new process."""
    start = time.perf_counter()
    process = subprocess.Popen(command, stdout=subprocess.DEVNULL)
    _, status, usage = os.wait4(process.pid, 0)
    if status:
        sys.exit(f"{command} failed")
    return time.perf_counter() - start, usage.ru_maxrss >> 10


def speed(args: argparse.Namespace) -> None:
    ratios: dict[str, list[float]] = {"history": [], "timeline": []}
    for pattern, word in TIMED:
        git, _ = timed("git", "-C", args.clone, "log", "--format=%H", f"-S{word}")
        cells = [f"git {git:.2f} s"]
        for form, flags in (("history", []), ("timeline", ["--timeline"])):
            seconds, peak = timed(args.binary, "search", pattern, "--lang=java", f"--db={args.db}", *flags)
            ratios[form].append(seconds / git)
            cells.append(f"{form} {seconds:.2f} s, {peak} MB")
        print(f"{pattern:40}{'; '.join(cells)}")
    for form, found in ratios.items():
        print(f"The median {form} takes {statistics.median(found):.2f} of git's time.")


def main() -> None:
    parser = argparse.ArgumentParser(description=__doc__, formatter_class=argparse.RawDescriptionHelpFormatter)
    parser.add_argument("what", choices=["matches", "speed"])
    for name in ("binary", "db", "clone"):
        parser.add_argument(name, type=Path)
    parser.add_argument("--lang", choices=PATTERNS, default="java")
    args = parser.parse_args()
    args.binary = args.binary.resolve()
    (matches if args.what == "matches" else speed)(args)


if __name__ == "__main__":
    main()

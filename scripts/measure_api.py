#!/usr/bin/env python3
"""Holds `treering api` against two witnesses: griffe for Python, and javap for Java.

    measure_api.py TREERING CLONE griffe PACKAGE
    measure_api.py TREERING CLONE javap SOURCES TAG TAG...

The first takes every pair of consecutive releases. The second compiles SOURCES at each tag, with the jars in CLASSPATH.
Both print each disagreement.
"""

import argparse
import ast
import json
import logging
import re
import subprocess
import tempfile
from itertools import pairwise
from pathlib import Path
from typing import Any

# A declaration's full name, and what happened to it.
Finding = tuple[str, str]
# The findings that stand for one change, and the words for it.
Report = tuple[set[Finding], str]


def run(*command: object) -> str:
    return subprocess.run([str(word) for word in command], check=True, stdout=subprocess.PIPE, text=True).stdout


class History:
    def __init__(self, binary: Path, clone: Path, folder: Path) -> None:
        self.binary, self.clone, self.folder = binary, clone, folder
        run(binary, "mine", clone, "--all", "--quiet", "--db", folder / "api.db")

    def ask(self, *arguments: object) -> list[dict[str, Any]]:
        rows: list[dict[str, Any]] = json.loads(
            run(self.binary, *arguments, "--db", self.folder / "api.db", "--format", "json")
        )
        return rows

    def tree(self, tag: str) -> Path:
        folder = self.folder / "trees" / tag
        if not folder.exists():
            folder.mkdir(parents=True)
            run("git", "-C", self.clone, "archive", "-o", self.folder / "tree.tar", tag)
            run("tar", "-xf", self.folder / "tree.tar", "-C", folder)
        return folder


def tell(pair: str, ours: list[Report], theirs: list[Report], totals: list[int]) -> None:
    """A change may have several names, and is agreed on if the other side has any of them."""
    for at, side, own, others in (0, "the witness", theirs, ours), (2, "treering", ours, theirs):
        known = set[Finding]().union(*(report[0] for report in others))
        alone = sorted(words for findings, words in own if not findings & known)
        print("".join(f"{pair}: only {side}: {words}\n" for words in alone), end="")
        totals[at] += len(own) - len(alone)
        totals[at + 1] += len(own)


def griffe_breaks(trees: list[Path], package: str) -> list[Report]:
    import griffe

    for file in (file for tree in trees for file in tree.glob(f"**/{package}/**/*.py")):
        # griffe passes over a module that Python 3 cannot read, and over a folder with no __init__.py.
        ast.parse(file.read_bytes())
        (file.parent / "__init__.py").touch()
    old, new = (
        griffe.load(package, search_paths=[tree / "src", tree], allow_inspection=False, try_relative_path=False)
        for tree in trees
    )
    found = []
    for breakage in griffe.find_breaking_changes(old, new):
        kind, path = breakage.kind.name, breakage.obj.path
        # Two things that griffe counts are no breaks: any new value, as of `__version__`, and `class A(object)` becoming `class A`.
        is_plain = kind == "CLASS_REMOVED_BASE" and [str(base) for base in breakage.old_value] == ["object"]
        if kind != "ATTRIBUTE_CHANGED_VALUE" and not is_plain:
            words = f"{path} {kind} {str(breakage.old_value)[:40]}"
            found.append(({(path, "parameter" if kind.startswith("PARAMETER") else "other")}, words))
    return found


def against_griffe(history: History, package: str, totals: list[int]) -> None:
    logging.disable(logging.CRITICAL)
    pairs = "SELECT previous, tag FROM repos, releases(repos.repo) WHERE is_release AND previous IS NOT NULL ORDER BY commit_time"
    for old, new in (row.values() for row in history.ask("sql", pairs)):
        try:
            theirs = griffe_breaks([history.tree(old), history.tree(new)], package)
        except Exception as error:
            print(f"{old}..{new}: griffe cannot read it: {str(error)[:80]}")
            continue
        ours = []
        for row in history.ask("api", old, new, "--breaking"):
            kind = "parameter" if row["change"] in ("parameter", "default") else "other"
            names = [row["name"], *row["also"]]
            # griffe names a module that is gone, and not what it had.
            names += [name.rpartition(".")[0] for name in names if row["change"] == "removed"]
            if row["name"].startswith(package + "."):
                ours.append(({(name, kind) for name in names}, f"{row['name']} {row['detail']}"))
        tell(f"{old}..{new}", ours, theirs, totals)


def javap_members(sources: Path) -> dict[str, dict[str, str]]:
    """For each type that clients can name, its head and its members, own and inherited, by name and descriptor."""
    classes = sources.parent / "classes"
    files = [file for file in sources.rglob("*.java") if file.name != "module-info.java"]
    files += (sources.parent / "java-templates").rglob("*.java")
    subprocess.run(["javac", "-nowarn", "-proc:none", "-d", classes, *files], check=True, capture_output=True)
    own: dict[str, dict[str, str]] = {}
    above: dict[str, list[str]] = {}
    for text in run("javap", "-protected", "-v", *classes.rglob("*.class")).split("\nClassfile "):
        head = re.search(r"^([\w ]*?)(?:class|interface) ([\w.$]+)(.*)$", text, re.M)
        assert head
        inner = re.search(
            rf"^  ([a-z ]*)#\d+= #\d+ of #\d+;.*=class {re.escape(head[2].replace('.', '/'))} of", text, re.M
        )
        words = (inner[1] if inner else head[1]).split()
        above[head[2]] = re.findall(r"[\w$]+(?:\.[\w$]+)+", re.sub(r"<.*>", "", head[3]))
        own[head[2]] = {"": " ".join(sorted({"public", "protected", "final"} & set(words)))}
        for line, descriptor, flags in re.findall(r"^  (\S.*);\n    descriptor: (.*)\n    flags: (.*)", text, re.M):
            if "SYNTHETIC" not in flags and not line.startswith("static {}"):
                marks = re.findall(r"ACC_(PUBLIC|PROTECTED|STATIC|FINAL|ABSTRACT)", flags) + line.split(" throws ")[1:]
                own[head[2]][re.split(r"[ .$]", line.split("(")[0])[-1] + " " + descriptor] = " ".join(marks)

    def members(name: str) -> dict[str, str]:
        inherited = {key: marks for base in above.get(name, []) for key, marks in members(base).items()}
        constructors = [re.split(r"[.$]", base)[-1] + " " for base in above]
        return {k: v for k, v in inherited.items() if not k.startswith(tuple(constructors))} | own.get(name, {})

    def dotted(name: str) -> str:
        outer, _, inner = name.rpartition("$")
        return f"{dotted(outer)}.{inner}" if outer in own else name

    def is_named(name: str) -> bool:
        outer = name.rpartition("$")[0]
        return "p" in own[name][""] and (outer not in own or is_named(outer))

    return {dotted(name): members(name) for name in own if is_named(name)}


def javap_changes(old: dict[str, dict[str, str]], new: dict[str, dict[str, str]]) -> set[Finding]:
    found = set()
    for name in old.keys() ^ new.keys():
        if name.rpartition(".")[0] not in old.keys() ^ new.keys():
            found.add((name, "changed"))
    for name in old.keys() & new.keys():
        for key in old[name].keys() | new[name].keys():
            if old[name].get(key) != new[name].get(key):
                found.add((f"{name}.{key.split(' ')[0]}".rstrip("."), "changed"))
    return found


def against_javap(history: History, sources: str, tags: list[str], totals: list[int]) -> None:
    built = {tag: javap_members(history.tree(tag) / sources) for tag in tags}
    for old, new in pairwise(tags):
        rows = history.ask("api", old, new, "--path", sources)
        shown = [row for row in rows if row["change"] not in ("deprecated", "value")]
        ours = [
            ({(name, "changed") for name in [row["name"], *row["also"]]}, f"{row['name']} {row['detail']}")
            for row in shown
        ]
        theirs = [({finding}, finding[0]) for finding in javap_changes(built[old], built[new])]
        tell(f"{old}..{new}", ours, theirs, totals)


def main() -> None:
    parser = argparse.ArgumentParser(description=__doc__, formatter_class=argparse.RawDescriptionHelpFormatter)
    parser.add_argument("binary", type=Path)
    parser.add_argument("clone", type=Path)
    parser.add_argument("witness", choices=["griffe", "javap"])
    parser.add_argument("subject")
    parser.add_argument("tags", nargs="*")
    args = parser.parse_args()
    totals = [0, 0, 0, 0]
    with tempfile.TemporaryDirectory() as folder:
        history = History(args.binary.resolve(), args.clone, Path(folder))
        if args.witness == "griffe":
            against_griffe(history, args.subject, totals)
        else:
            against_javap(history, args.subject, args.tags, totals)
    print("treering has {} of the witness's {} findings, and the witness {} of treering's {}".format(*totals))


if __name__ == "__main__":
    main()

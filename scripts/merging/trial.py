#!/usr/bin/env python3
"""Make two independent edits to a runnable program, merge them, and run what merges clean.

A side asserts each observation that it adds or changes. It fails if, where git would have conflicted, a clean merge
does not compile, or breaks an assertion, or changes what neither side did. It needs node, cc and a JDK, 17 or later.
"""

import argparse
import subprocess
import sys
import tempfile
from collections import Counter
from concurrent.futures import ThreadPoolExecutor
from dataclasses import dataclass
from pathlib import Path
from random import Random

from edits import TOPICS, Side
from running import RUNNERS, Output
from subjects import WRITERS, base


@dataclass
class Case:
    edits: str
    # The base, ours and theirs.
    texts: tuple[str, ...]
    git_is_clean: bool = False
    merged: str | None = None


def make_case(seed: int, extension: str) -> Case:
    """Each side edits one topic that the other does too, and sometimes one that the other does not."""
    random = Random(seed)
    shared, *own = random.sample(TOPICS, 3)
    programs, names = [base()], []
    for number in (1, 2):
        side = Side(base(), random, number)
        chosen = [random.choice(shared)]
        if random.random() < 0.5 and len(own[number - 1]) == 1 and own[number - 1][0] not in shared:
            chosen += own[number - 1]
        for edit in chosen:
            edit(side)
        programs.append(side.program)
        names.append(" and ".join(edit.__name__ for edit in chosen))
    return Case(" against ".join(names), tuple(map(WRITERS[extension], programs)))


def merge(binary: str, case: Case, folder: Path, extension: str) -> None:
    folder.mkdir()
    old, ours, theirs = files = [folder / f"{side}.{extension}" for side in ("base", "ours", "theirs")]
    for file, text in zip(files, case.texts, strict=True):
        file.write_text(text)
    case.git_is_clean = (
        subprocess.run(["git", "merge-file", "-p", ours, old, theirs], capture_output=True, check=False).returncode == 0
    )
    done = subprocess.run([binary, "merge", "--fine", *files], capture_output=True, text=True, check=False)
    if done.returncode > 1:
        sys.exit(f"{case.edits}: {done.stderr}")
    case.merged = None if done.returncode else done.stdout


def keeps_assertions(old: list[str], ours: list[str], theirs: list[str], merged: Output) -> bool:
    for tag in {line.split()[0] for line in old + ours + theirs + (merged or [])}:
        was, *sides, now = (
            [line for line in lines if line.split()[0] == tag] for lines in (old, ours, theirs, merged or [])
        )
        if any(now != wanted for wanted in [side for side in sides if side != was] or [was]):
            return False
    return True


def try_language(binary: str, extension: str, seeds: range, folder: Path) -> Counter[str]:
    """Only distinct cases count."""
    cases = list({case.texts: case for case in (make_case(seed, extension) for seed in seeds)}.values())
    with ThreadPoolExecutor() as pool:
        list(pool.map(lambda at: merge(binary, cases[at], folder / f"case{at}", extension), range(len(cases))))
    clean = [(case, case.merged) for case in cases if case.merged is not None]
    texts = sorted({text for case, merged in clean for text in (*case.texts, merged)})
    outputs = dict(zip(texts, RUNNERS[extension](texts, folder), strict=True))
    counts = Counter(pairs=len(cases), git_conflicts=sum(not case.git_is_clean for case in cases))
    for case, merged in clean:
        old, ours, theirs = (outputs[text] for text in case.texts)
        if old is None or ours is None or theirs is None:
            # Two edits of one side may not go together, as when a C function comes to stand before one that it calls.
            counts.update(not_judged=1, pairs=-1, git_conflicts=-(not case.git_is_clean))
            continue
        is_right = keeps_assertions(old, ours, theirs, outputs[merged])
        counts["wrong_like_git" if case.git_is_clean else "wrong"] += not is_right
        counts["clean_like_git" if case.git_is_clean else "resolved"] += 1
        if not is_right and not case.git_is_clean:
            print(f"WRONG in .{extension}: {case.edits}")
    return counts


def main() -> None:
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("binary")
    parser.add_argument("--seeds", type=int, default=4000, help="for each language")
    parser.add_argument("--first-seed", type=int, default=0)
    args = parser.parse_args()
    total: Counter[str] = Counter()
    for extension in WRITERS:
        with tempfile.TemporaryDirectory() as scratch:
            counts = try_language(
                args.binary, extension, range(args.first_seed, args.first_seed + args.seeds), Path(scratch)
            )
        print(
            f"{extension:5}", ", ".join(f"{name.replace('_', ' ')} {count}" for name, count in sorted(counts.items()))
        )
        total += counts
    print(
        f"Of {total['pairs']} pairs git conflicts on {total['git_conflicts']}; treering resolves {total['resolved']}, {total['wrong']} of them wrongly"
    )
    sys.exit(0 if total["wrong"] == 0 and total["resolved"] > 0 else 1)


if __name__ == "__main__":
    main()

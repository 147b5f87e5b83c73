#!/usr/bin/env python3
"""Hold `treering semantic` against a JVM: mutate seeded methods, run both versions, and compare.

It fails if a pair that behaves in two ways is called textual, or if under 90% of the harmless ones are.
It needs a JDK, 17 or later.
"""

import argparse
import json
import re
import subprocess
import sys
import tempfile
from collections import Counter
from dataclasses import dataclass
from pathlib import Path

from mutations import HARMLESS, RISKY
from programs import PARAMETERS, Generator

PER_CLASS = 100
INPUTS = 60
MEMBERS = 'int f, g; int next(int value) { return step(value); } String touch(int by) { f += by; g ^= f; return f + ":" + g; }'


@dataclass
class Case:
    mutation: str
    bodies: tuple[str, str]


def make_case(seed: int) -> Case:
    generator = Generator(seed)
    mutations = HARMLESS if seed % 5 < 2 else RISKY
    name = generator.random.choice(list(mutations))
    while True:
        try:
            before, after = mutations[name](generator, generator.method())
        except IndexError:
            continue
        if before != after:
            return Case(name, (before, after) if generator.random.random() < 0.5 else (after, before))


def write(folder: Path, cases: list[Case]) -> int:
    """Writes one method to a line, from the second line on. Returns the number of classes on each side."""
    parameters = ", ".join(f"{sort} {name}" for name, sort in PARAMETERS.items())
    for first in range(0, len(cases), PER_CLASS):
        for side, prefix in enumerate(["Old", "New"]):
            some = list(enumerate(cases))[first : first + PER_CLASS]
            methods = "".join(f"long m{at}({parameters}) {case.bodies[side]}\n" for at, case in some)
            name = f"{prefix}{first // PER_CLASS}"
            (folder / f"{name}.java").write_text(f"public class {name} extends World {{ {MEMBERS}\n{methods}}}\n")
    return -(-len(cases) // PER_CLASS)


def compile_cases(folder: Path, count: int, seed: int) -> tuple[list[Case], int]:
    """A mutation can give code that does not compile, and another case then takes its place."""
    seeds = iter(range(seed, sys.maxsize))
    cases = [make_case(next(seeds)) for _ in range(count)]
    for _ in range(20):
        classes = write(folder, cases)
        flags = ["-Xmaxerrs", "100000", "-nowarn", "--should-stop=ifError=FLOW", "-d", folder]
        sources = [Path(__file__).with_name("World.java"), *sorted(folder.glob("*.java"))]
        done = subprocess.run(["javac", *map(str, flags + sources)], capture_output=True, text=True, check=False)
        if done.returncode == 0:
            return cases, classes
        for file, line in sorted(set(re.findall(r"(?:Old|New)(\d+)\.java:(\d+): error", done.stderr))):
            cases[int(file) * PER_CLASS + int(line) - 2] = make_case(next(seeds))
    sys.exit(f"javac keeps failing:\n{done.stderr[:2000]}")


def output(*command: object) -> str:
    return subprocess.run([str(word) for word in command], stdout=subprocess.PIPE, text=True, check=True).stdout


def main() -> None:
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("binary")
    parser.add_argument("--pairs", type=int, default=5000)
    parser.add_argument("--seed", type=int, default=0)
    args = parser.parse_args()
    with tempfile.TemporaryDirectory() as scratch:
        folder = Path(scratch)
        cases, classes = compile_cases(folder, args.pairs, args.seed * 1_000_000)
        differing = set(
            output("java", "-ea", "-XX:-OmitStackTraceInFastThrow", "-cp", folder, "World", classes, INPUTS).split()
        )
        verdicts = {}
        for at in range(classes):
            found = json.loads(
                output(args.binary, "semantic", folder / f"Old{at}.java", folder / f"New{at}.java", "--format", "json")
            )
            verdicts.update({method["name"].split(".")[-1]: method["verdict"] for method in found})

    counts: dict[str, Counter[str]] = {name: Counter() for name in [*HARMLESS, *RISKY]}
    for at, case in enumerate(cases):
        differs, textual = f"m{at}" in differing, verdicts[f"m{at}"] == "textual"
        counts[case.mutation].update(pairs=1, differ=int(differs), textual=int(textual), wrong=int(differs and textual))
        if differs and textual:
            print(f"WRONG, {case.mutation}:\n{case.bodies[0]}\n{case.bodies[1]}\n")
    print(f"{'mutation':24} pairs  differ  textual  wrong")
    for name, count in counts.items():
        print(f"{name:24} {count['pairs']:5} {count['differ']:7} {count['textual']:8} {count['wrong']:6}")
    harmless, everything = (sum((counts[name] for name in names), Counter[str]()) for names in (HARMLESS, counts))
    share = harmless["textual"] / harmless["pairs"]
    print(
        f"{everything['wrong']} of {everything['differ']} pairs that differ are called textual; {share:.1%} of {harmless['pairs']} harmless ones are"
    )
    sys.exit(0 if everything["wrong"] == 0 and share >= 0.9 else 1)


if __name__ == "__main__":
    main()

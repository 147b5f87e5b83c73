"""Compiles and runs many programs of one language. One that fails has no output."""

import contextlib
import json
import re
import subprocess
from concurrent.futures import ThreadPoolExecutor
from pathlib import Path

# The lines that a program printed.
Output = list[str] | None

WORLD_C = """#include <stdio.h>
static void see(const char *tag, int value) { printf("%s %d\\n", tag, value); }
static void pair(const char *a, int x, const char *b, int y) { see(a, x); see(b, y); }
"""
WORLD_JS = """const outputs = JSON.parse(require("fs").readFileSync(0, "utf8")).map((text) => {
  const lines = [], see = (tag, value) => lines.push(`${tag} ${value}`);
  const pair = (a, x, b, y) => (see(a, x), see(b, y)), enumerate = (...names) => names.map((name, at) => [name, at]);
  try { new Function("see", "pair", "enumerate", `"use strict";${text}`)(see, pair, enumerate); return lines; } catch { return null; }
});
console.log(JSON.stringify(outputs));
"""
WORLD_JAVA = """package world;
public class World {
    protected static void see(String tag, int value) { System.out.println(tag + " " + value); }
    protected static void pair(String a, int x, String b, int y) { see(a, x); see(b, y); }
    public static void main(String[] names) throws Exception {
        for (String name : names) {
            System.out.println("#" + name);
            Class.forName(name + ".Main").getMethod("run").invoke(null);
        }
    }
}
"""


def python(texts: list[str], _: Path) -> list[Output]:
    def run(text: str) -> Output:
        lines: list[str] = []

        def see(tag: str, value: int) -> None:
            lines.append(f"{tag} {value}")

        def pair(a: str, x: int, b: str, y: int) -> None:
            see(a, x)
            see(b, y)

        with contextlib.suppress(Exception):
            exec(text, {"see": see, "pair": pair})
            return lines
        return None

    return [run(text) for text in texts]


def javascript(texts: list[str], _: Path) -> list[Output]:
    done = subprocess.run(
        ["node", "-e", WORLD_JS], input=json.dumps(texts), stdout=subprocess.PIPE, text=True, check=True
    )
    return list(json.loads(done.stdout))


def c(texts: list[str], folder: Path) -> list[Output]:
    (folder / "world.h").write_text(WORLD_C)

    def run(at: int) -> Output:
        source, binary = folder / f"{at}.c", folder / str(at)
        source.write_text(texts[at])
        if subprocess.run(
            ["cc", "-Werror=implicit-function-declaration", source, "-o", binary], capture_output=True, check=False
        ).returncode:
            return None
        return subprocess.run([binary], stdout=subprocess.PIPE, text=True, check=True).stdout.splitlines()

    with ThreadPoolExecutor() as pool:
        return list(pool.map(run, range(len(texts))))


def java(texts: list[str], folder: Path) -> list[Output]:
    (folder / "World.java").write_text(WORLD_JAVA)
    sources = {f"p{at}": folder / f"p{at}" / "Main.java" for at in range(len(texts))}
    for (name, source), text in zip(sources.items(), texts, strict=True):
        source.parent.mkdir()
        source.write_text(f"package {name};\n{text}")
    while True:
        command = ["javac", "-Xmaxerrs", "100000", "-d", folder, folder / "World.java", *sources.values()]
        done = subprocess.run(list(map(str, command)), capture_output=True, text=True, check=False)
        failed = set(re.findall(r"(p\d+).Main\.java:\d+: error", done.stderr))
        if not failed:
            break
        sources = {name: source for name, source in sources.items() if name not in failed}
    printed = subprocess.run(
        ["java", "-cp", folder, "world.World", *sources], stdout=subprocess.PIPE, text=True, check=True
    )
    outputs = {lines[0]: lines[1:] for lines in map(str.splitlines, printed.stdout.split("#")[1:])}
    return [outputs.get(f"p{at}") for at in range(len(texts))]


RUNNERS = {"py": python, "js": javascript, "c": c, "java": java}

"""Times one language's whole history in treering, difftastic and PyDriller, in units of `git log -p`.

    python3 -m venv .venv && .venv/bin/pip install pydriller matplotlib
    .venv/bin/python scripts/compare.py target/release/treering java=path/to/slf4j go=path/to/gin --chart docs/speed.svg

difftastic is installed into target/tools unless `difft` is on the PATH. Each tool runs as its users
would run it: treering on all cores, the others on one. Give it scratch clones: PyDriller writes to a
repository's settings.
"""

import argparse
import os
import shutil
import signal
import statistics
import subprocess
import sys
import tempfile
import time
from dataclasses import dataclass
from pathlib import Path

LOG = ["log", "-p", "-M", "--no-merges", "--full-history", "--format=%H", "HEAD"]
EXTENSIONS = {
    "java": "java",
    "python": "py pyi",
    "javascript": "js jsx mjs cjs",
    "typescript": "ts tsx mts cts",
    "go": "go",
    "rust": "rs",
    "c": "c h",
    "cpp": "cc cpp cxx h hh hpp",
    "lua": "lua",
    "kotlin": "kt kts",
    "csharp": "cs",
    "ruby": "rb",
    "php": "php",
}
# PyDriller's nearest match to a syntax-level diff is the list of changed methods.
DRILL = """
import sys, pydriller
for commit in pydriller.Repository(sys.argv[1], only_no_merge=True).traverse_commits():
    for file in commit.modified_files:
        if file.filename.endswith(tuple(sys.argv[2:])):
            print(commit.hash, [method.long_name for method in file.changed_methods])
"""


@dataclass
class Timing:
    seconds: float
    finished: bool = True

    def against(self, yardstick: "Timing") -> str:
        ratio = self.seconds / yardstick.seconds
        return f"{'' if self.finished else 'over '}{ratio:.{1 if ratio < 10 else 0}f}"


def timed(command: list[str | Path], limit: float) -> Timing:
    start = time.perf_counter()
    with tempfile.TemporaryFile() as errors:
        child = subprocess.Popen(command, stdout=subprocess.DEVNULL, stderr=errors, start_new_session=True)
        try:
            child.wait(limit)
        except subprocess.TimeoutExpired:
            return Timing(limit, finished=False)
        finally:
            if child.poll() is None:
                os.killpg(child.pid, signal.SIGKILL)
                child.wait()
        if child.returncode:
            errors.seek(0)
            sys.exit(f"{command[0]} failed: {errors.read().decode(errors='replace')[-2000:]}")
    return Timing(time.perf_counter() - start)


def median(timings: list[Timing]) -> Timing:
    return Timing(statistics.median(each.seconds for each in timings), all(each.finished for each in timings))


def difftastic() -> str:
    root = Path(__file__).resolve().parent.parent / "target" / "tools"
    if found := shutil.which("difft") or shutil.which("difft", path=root / "bin"):
        return found
    subprocess.run(["cargo", "install", "--locked", "--root", root, "difftastic"], check=True)
    return str(root / "bin" / "difft")


def history(argument: str) -> tuple[str, Path]:
    """A language and a repository, from `LANGUAGE=PATH`. A bare path is Java."""
    language, is_named, path = argument.partition("=")
    if is_named and language not in EXTENSIONS:
        raise argparse.ArgumentTypeError(f"{language} is none of {', '.join(EXTENSIONS)}")
    return (language, Path(path).resolve()) if is_named else ("java", Path(argument).resolve())


def measure(binary: Path, language: str, repository: Path, difft: str, limit: float) -> dict[str, Timing]:
    endings = [f".{extension}" for extension in EXTENSIONS[language].split()]
    files = ["--", *(f"*{ending}" for ending in endings)]
    git: list[str | Path] = ["git", "-C", repository]
    logs, mines = [], []
    # The two quick tools take turns, since a machine's speed drifts.
    for _ in range(5):
        logs.append(timed([*git, *LOG, *files], limit))
        with tempfile.TemporaryDirectory() as folder:
            mines.append(timed([binary, "mine", repository, "--lang", language, "--db", Path(folder, "a.db")], limit))
    return {
        "git log -p": median(logs),
        "treering": median(mines),
        "difftastic": timed([*git, "-c", f"diff.external={difft}", *LOG, "--ext-diff", *files], limit),
        "PyDriller": timed([sys.executable, "-c", DRILL, repository, *endings], limit),
    }


def draw(results: dict[str, dict[str, Timing]], path: Path) -> None:
    import matplotlib
    from matplotlib.figure import Figure

    matplotlib.rcParams.update({"svg.fonttype": "none", "svg.hashsalt": "treering", "font.family": "sans-serif"})
    figure = Figure(figsize=(7, 0.6 + 1.2 * len(results)), layout="constrained")
    panels = figure.subplots(len(results), squeeze=False, sharex=True)[:, 0]
    for panel, (name, tools) in zip(panels, results.items(), strict=True):
        yardstick = tools["git log -p"]
        ratios = [timing.seconds / yardstick.seconds for timing in tools.values()]
        bars = panel.barh(list(tools), ratios, color=["#1a7f37" if tool == "treering" else "#8c959f" for tool in tools])
        panel.bar_label(bars, [timing.against(yardstick) for timing in tools.values()], padding=3)
        panel.set_title(name, loc="left", fontsize=10, fontweight="bold")
        panel.invert_yaxis()
        panel.margins(x=0.12)
        panel.spines[["top", "right"]].set_visible(False)
    panels[-1].set_xlabel("Time for the whole history, in units of git log -p")
    figure.savefig(path, metadata={"Date": None} if path.suffix == ".svg" else None)


def main() -> None:
    parser = argparse.ArgumentParser(description=__doc__, formatter_class=argparse.RawDescriptionHelpFormatter)
    parser.add_argument("binary", type=Path)
    parser.add_argument("repositories", type=history, nargs="+", metavar="[LANGUAGE=]REPOSITORY")
    parser.add_argument("--limit", type=float, default=600, help="stop a tool after this many seconds")
    parser.add_argument("--chart", type=Path, help="draw the ratios into this file")
    args = parser.parse_args()
    if subprocess.run([sys.executable, "-c", "import pydriller, matplotlib"], capture_output=True).returncode:
        sys.exit(f"this needs PyDriller and matplotlib: {sys.executable} -m pip install pydriller matplotlib")
    difft = difftastic()
    results = {}
    for language, repository in args.repositories:
        tools = measure(args.binary.resolve(), language, repository, difft, args.limit)
        results[f"{repository.name} ({language})"] = tools
        for tool, timing in tools.items():
            ratio = timing.against(tools["git log -p"])
            print(f"{repository.name:12} {tool:12} {timing.seconds:8.2f} s {ratio:>9}", flush=True)
    if args.chart:
        draw(results, args.chart)


if __name__ == "__main__":
    main()

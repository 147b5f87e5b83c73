"""One line that tells how a long call goes, in a terminal or a notebook."""

import contextlib
import sys
import time
from collections.abc import Callable, Iterator
from typing import TypeAlias

Observer: TypeAlias = Callable[[str, int, int | None], object]
Progress: TypeAlias = bool | Observer

# A call that ends sooner than this shows nothing.
_QUIET_SECONDS = 0.5


class _Line:
    def __init__(self) -> None:
        self._start = time.monotonic()
        self._width = 0

    def __call__(self, stage: str, done: int, total: int | None) -> None:
        if stage != "fetching" and time.monotonic() - self._start < _QUIET_SECONDS:
            return
        count = f"{done:,}" if total is None else f"{done:,} of {total:,}"
        unit = "commits" if stage == "mining" else "rows"
        self._show(f"{stage.capitalize()}: {count} {unit}" if done or total else f"{stage.capitalize()}...")

    def _show(self, text: str) -> None:
        self._width = max(self._width, len(text))
        print(f"\r{text:{self._width}}", end="", file=sys.stderr, flush=True)

    def clear(self) -> None:
        if self._width:
            self._show("")
            print("\r", end="", file=sys.stderr, flush=True)


def _is_watched() -> bool:
    return "ipykernel" in sys.modules or (sys.stderr is not None and sys.stderr.isatty())


@contextlib.contextmanager
def observing(progress: Progress) -> Iterator[Observer]:
    """The function that a long call tells of its steps."""
    if callable(progress):
        yield progress
    elif progress and _is_watched():
        line = _Line()
        try:
            yield line
        finally:
            line.clear()
    else:
        yield lambda *_: None

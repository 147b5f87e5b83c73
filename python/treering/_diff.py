"""Diffs of files, folders, texts and commits."""

import html
import json
from functools import cached_property

from . import _native
from ._arguments import PathArgument, file_path
from ._records import DeclarationChange, Edit, Problem, Refactoring, from_json

# A notebook keeps what it shows, and its server refuses large messages.
_MOST_SHOWN_CHARACTERS = 2_000_000


class Diff:
    """A syntax-level diff. `print` writes it as text, and a notebook shows it side by side."""

    def __init__(self, report: _native.Report) -> None:
        self._report = report

    @cached_property
    def stats(self) -> dict[str, int]:
        """The nodes by `insert`, `delete`, `update` and `move`."""
        return dict(json.loads(self._report.stats()))

    @cached_property
    def edits(self) -> list[Edit]:
        """The edit script. A subtree that is inserted or deleted whole is one entry."""
        return from_json(Edit, self._report.edits())

    @cached_property
    def declarations(self) -> list[DeclarationChange]:
        """What happened to each type, method, constructor and field."""
        return from_json(DeclarationChange, self._report.declarations())

    @cached_property
    def refactorings(self) -> list[Refactoring]:
        """Its refactorings, from those of packages down to those of variables."""
        return from_json(Refactoring, self._report.refactorings())

    @cached_property
    def problems(self) -> list[Problem]:
        """What could not be diffed in full."""
        return from_json(Problem, self._report.problems())

    def to_html(self) -> str:
        """A whole page with the diff side by side. It loads nothing."""
        return self._report.html()

    def __str__(self) -> str:
        return self._report.text()

    def __repr__(self) -> str:
        return f"<treering.Diff: {', '.join(f'{op} {nodes}' for op, nodes in self.stats.items())}>"

    def _repr_html_(self) -> str:
        page = self.to_html()
        if len(page) > _MOST_SHOWN_CHARACTERS:
            return f"<p>{html.escape(repr(self))} is too large to show here. <code>to_html()</code> has its page.</p>"
        # The frame keeps the page's styles and script away from the notebook.
        style = "width: 100%; height: 32em; border: 0; resize: vertical"
        return f'<iframe title="diff" sandbox="allow-scripts" style="{style}" srcdoc="{html.escape(page)}"></iframe>'


def diff(old: PathArgument, new: PathArgument, *, lang: str | None = None, matcher: str = "auto") -> Diff:
    """Diff two files by their content, or two folders with their renames and moves."""
    return Diff(_native.diff_paths(file_path(old), file_path(new), lang, matcher))


def diff_texts(old: str | bytes, new: str | bytes, lang: str, *, matcher: str = "auto") -> Diff:
    """Diff two texts in the language `lang`, such as `java`."""
    old, new = (text.encode() if isinstance(text, str) else text for text in (old, new))
    return Diff(_native.diff_texts(old, new, lang, matcher))

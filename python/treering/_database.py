"""An open database."""

from __future__ import annotations

import itertools
import json
import os
import warnings
from collections.abc import Iterable, Iterator, Mapping
from pathlib import Path
from typing import Any, Literal

from . import _arguments, _native
from ._arguments import Names, PathArgument, Time, as_json, file_path, filters, seconds
from ._commits import Commit, Row, select_commits
from ._diff import Diff
from ._progress import Progress, observing
from ._records import BlamedPart, HistoryEntry, Match, Origin, Use, from_json, from_objects
from ._result import Result

_CHANGES_PATH = """c.sha IN (
    SELECT sha FROM file_changes
    WHERE ? IN (old_path, new_path) OR instr(old_path, ? || '/') = 1 OR instr(new_path, ? || '/') = 1)"""


class Database:
    """A mined history, from `treering.mine` or `treering.open`. Several threads may use it at once.

    A `rev` or `at` is a ref or the start of an id, with any `~n` and `^n`. `repo` chooses where several are stored.
    """

    def __init__(self, path: PathArgument = "treering.db", *, progress: Progress = True) -> None:
        self._path = Path(file_path(path)).absolute()
        self._progress = progress
        self._handle: _native.Database | None = _native.Database(self._path)

    @property
    def path(self) -> Path:
        """The SQLite file."""
        return self._path

    @property
    def _open(self) -> _native.Database:
        if self._handle is None:
            raise _native.Error(f"{self._path} was closed; open it again with treering.open")
        return self._handle

    def close(self) -> None:
        """Let go of the file, as the end of a `with` block does."""
        self._handle = None

    def __enter__(self) -> Database:
        return self

    def __exit__(self, *_: object) -> None:
        self.close()

    def __repr__(self) -> str:
        return f"treering.open({str(self._path)!r})"

    def _query(self, query: str, parameters: Iterable[object]) -> _native.Query:
        _ = self._open
        return _native.Query(self._path, query, _arguments.parameters(parameters))

    def _rows(self, query: str, parameters: list[Any]) -> Iterator[Row]:
        return itertools.chain.from_iterable(self._query(query, parameters).chunks())

    def sql(self, query: str, parameters: Iterable[object] = ()) -> Result:
        """One read-only statement, with a value for each `?`. A date counts as its Unix seconds.

        It has the functions of `treering sql`, such as `source(blob, start, end)`.
        """
        return Result(self._query(query, parameters), self._progress)

    def source(self, blob: str, start: int | None = None, end: int | None = None) -> str | None:
        """A stored file's text by its blob id, or that of its bytes from `start` to `end`. None if it is not stored."""
        return self._open.source(blob, start, end)

    def commits(
        self,
        *,
        repo: str | None = None,
        since: Time = None,
        until: Time = None,
        author: str | None = None,
        path: PathArgument | None = None,
        merges: bool = True,
        reverse: bool = False,
    ) -> Iterator[Commit]:
        """The stored commits, oldest first and each after its parents, or with `reverse` newest first.

        `since` and `until` bound the commit time. `author` is a whole name or address. `path` is a file or folder,
        from the top of the repository, that they change.
        """
        if repo is not None and repo not in (stored := [row[0] for row in self._rows("SELECT repo FROM repos", [])]):
            raise _native.Error(f"there is no repository `{repo}`; the database has {', '.join(stored) or 'none'}")
        conditions = {
            "c.repo = ?": repo,
            "commit_time >= ?": seconds(since),
            "commit_time <= ?": seconds(until, end_of_day=True),
            "? IN (author_name, author_email)": author,
            _CHANGES_PATH: Path(path).as_posix() if path and Path(path).parts else None,
            "is_merge = ?": None if merges else 0,
        }
        return select_commits(self, conditions, reverse=reverse)

    def commit(self, rev: str, *, repo: str | None = None) -> Commit:
        """One stored commit."""
        sha = self._open.show(rev, repo, None).sha()
        return next(select_commits(self, {"c.sha = ?": sha, "c.repo = ?": repo}))

    def diff(self, rev: str, *, repo: str | None = None, matcher: str | None = None) -> Diff:
        """The diff of one stored commit, as `treering show` has it."""
        return Diff(self._open.show(rev, repo, matcher))

    def history(self, target: str, *, at: str | None = None, repo: str | None = None) -> list[HistoryEntry]:
        """The commits that changed a declaration, through renames and moves, newest first.

        `target` is `PATH:LINE`, a name such as `Class.method`, or `PATH:name`, as it is at `at`, by default `HEAD`.
        """
        return from_json(HistoryEntry, self._open.history(target, at, repo))

    def uses(self, target: str, *, at: str | None = None, repo: str | None = None, history: bool = False) -> list[Use]:
        """The uses of a declaration at `at`, by default `HEAD`. `target` is as in `history`.

        With `history`, the commits in which some code began or ceased to use it, newest first.
        What the list may lack comes as a warning.
        """
        found = json.loads((self._open.uses_history if history else self._open.uses)(target, at, repo))
        for note in found["notes"]:
            warnings.warn(note, stacklevel=2)
        return from_objects(Use, found["rows"])

    def blame(
        self, path: PathArgument, *, at: str | None = None, repo: str | None = None, ignore_revs: bool = True
    ) -> list[BlamedPart]:
        """Where each statement and declaration of a file came from, outer ones first. `at` is by default `HEAD`.

        The commits in `.git-blame-ignore-revs` are passed over, unless `ignore_revs` is false.
        """
        return from_json(BlamedPart, self._open.blame(os.fspath(path), at, repo, ignore_revs))

    def origins(self, rev: str, *, repo: str | None = None, ignore_revs: bool = True) -> list[Origin]:
        """The commits that probably brought in what a commit fixes, likeliest first. `ignore_revs` is as in `blame`."""
        return from_json(Origin, self._open.origins(rev, repo, ignore_revs))

    def search(
        self,
        pattern: str,
        *,
        at: str | None = None,
        lang: Names = None,
        repo: str | None = None,
        rev: str | None = None,
        first_parent: bool = False,
        since: Time = None,
        until: Time = None,
        path: Names = None,
        exclude: Names = None,
        tests: bool | None = None,
        no_generated: bool = False,
        holes: Mapping[str, str] | None = None,
        denotes: Mapping[str, str] | None = None,
        inside: str | None = None,
        kind: str | None = None,
        limit: int | None = None,
    ) -> list[Match]:
        """The matches of a pattern that commits added or removed, newest first, or with `at` all at that revision.

        A pattern is code with holes: `$A` for one subtree, and `$$$ARGS` for any number. `holes` gives a hole's name
        a regular expression for its text, and `denotes` a declaration that it must name. The other keywords are the
        flags of `treering search`. What could not be searched, or what `limit` left out, gives a warning.
        """
        settings: dict[str, object] = {
            **filters(lang, path, exclude, tests, no_generated, since, until),
            "repo": repo,
            "rev": rev,
            "first_parent": first_parent,
            "holes": dict(holes or {}),
            "denotes": dict(denotes or {}),
            "inside": inside,
            "kind": kind,
            "limit": limit,
        }
        found = json.loads(self._open.search(pattern, at, as_json(settings)))
        for note in found["notes"] + ["there are more rows than the limit"] * found["truncated"]:
            warnings.warn(note, stacklevel=2)
        if at is not None:
            return from_objects(Match, found["rows"])
        changes = ((commit, change) for commit in found["rows"] for change in ("removed", "added"))
        return from_objects(
            Match, (commit | match | {"change": change} for commit, change in changes for match in commit[change])
        )

    def export(
        self,
        recipe: PathArgument,
        out: PathArgument,
        *,
        pattern: str | None = None,
        to: str | None = None,
        format: Literal["parquet", "jsonl", "csv"] = "parquet",
        split: Literal["time", "repo", "declaration", "both", "none"] = "time",
        per_repo: bool = False,
        validation: int = 10,
        test: int = 10,
        seed: int = 0,
        max_per_commit: int | None = None,
        dedupe: Literal["exact", "renaming", "none"] = "exact",
        context: bool = False,
        repo: Names = None,
        lang: Names = None,
        path: Names = None,
        exclude: Names = None,
        tests: bool | None = None,
        no_generated: bool = False,
        no_bots: bool = False,
        no_trivial: bool = False,
        no_refactorings: bool = False,
        verdict: Literal["textual", "semantic"] | None = None,
        min_size: int | None = None,
        max_size: int | None = None,
        since: Time = None,
        until: Time = None,
        authors: bool = False,
        raw: bool = False,
        keys: bool = False,
        shard_size: int | None = None,
        force: bool = False,
    ) -> dict[str, Any]:
        """Write a deduplicated, split dataset with its card into the new folder `out`, and return its manifest.

        `recipe` is a name such as `method-pairs`, `search` with a `pattern`, a `.sql` file or a query. The keywords
        are the flags of `treering export`; `tests=False` leaves tests out, and `tests=True` all else. Splits that are
        not as asked give a warning. After Ctrl-C no files are left.
        """
        settings: dict[str, object] = {
            "format": format,
            "split": split,
            "per_repo": per_repo,
            "held_out": [validation, test],
            "seed": seed,
            "max_per_commit": max_per_commit,
            "dedupe": dedupe,
            "context": context,
            "repos": _arguments.names(repo),
            **filters(lang, path, exclude, tests, no_generated, since, until),
            "no_bots": no_bots,
            "no_trivial": no_trivial,
            "no_refactorings": no_refactorings,
            "verdict": verdict,
            "min_size": min_size,
            "max_size": max_size,
            "authors": authors,
            "raw_csv": raw,
            "keys": keys,
            "shard_size": shard_size,
        }
        given = as_json(settings)
        with observing(self._progress) as observer:
            written = self._open.export(file_path(recipe), (pattern, to), file_path(out), given, force, observer)
        manifest = dict(json.loads(written))
        for table in manifest["tables"]:
            for warning in table["warnings"]:
                warnings.warn(warning, stacklevel=2)
        return manifest


def open(path: PathArgument = "treering.db", *, progress: Progress = True) -> Database:
    """Open a mined database to read it, which is possible while something mines into it.

    `progress` is for its long calls, as in `treering.mine`.
    """
    return Database(path, progress=progress)

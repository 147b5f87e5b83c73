"""Commits as objects. Their files, declarations and refactorings are read when first asked for, many at a time."""

from __future__ import annotations

import heapq
import json
from collections import defaultdict
from collections.abc import Callable, Iterable, Iterator
from dataclasses import dataclass, fields
from datetime import datetime, timedelta, timezone
from functools import cached_property
from typing import Any, Protocol, TypeAlias, TypeVar

from ._diff import Diff
from ._records import DeclarationChange, Hunk, Refactoring

Row: TypeAlias = tuple[Any, ...]
Key: TypeAlias = tuple[str, str]
Item = TypeVar("Item")
Linked = TypeVar("Linked", bound="_Linked")

# How many commits share one query.
_PAGE_COMMITS = 200


class Store(Protocol):
    """What commits need of their database."""

    def _rows(self, query: str, parameters: list[Any]) -> Iterator[Row]: ...

    def source(self, blob: str, start: int | None = None, end: int | None = None) -> str | None: ...

    def diff(self, rev: str, *, repo: str | None = None) -> Diff: ...


class _Linked:
    """A record that can read more of its commit. The link is no field, so data frames and comparisons skip it."""

    _page: _Page
    _key: Key

    def _link(self: Linked, page: _Page, key: Key) -> Linked:
        vars(self).update(_page=page, _key=key)
        return self

    def _text(self, blob: str | None, start: int | None = None, end: int | None = None) -> str | None:
        return None if blob is None else self._page.store.source(blob, start, end)


@dataclass(frozen=True)
class Declaration(DeclarationChange, _Linked):
    """A stored commit's change to one declaration, with columns of `declaration_changes`."""

    declaration: str
    old_blob: str | None
    old_start: int | None
    old_end: int | None
    old_lines: int | None
    old_complexity: int | None
    old_parameters: int | None
    new_blob: str | None
    new_start: int | None
    new_end: int | None
    new_lines: int | None
    new_complexity: int | None
    new_parameters: int | None

    @property
    def old_text(self) -> str | None:
        """Its exact source before. For an extracted method, that of the one which it came from."""
        return self._text(self.old_blob, self.old_start, self.old_end)

    @property
    def new_text(self) -> str | None:
        """Its exact source after. For an inlined method, that of the one which it went into."""
        return self._text(self.new_blob, self.new_start, self.new_end)


@dataclass(frozen=True)
class File(_Linked):
    """A commit's change to one file, with columns of `file_changes`. `path` is the new one, unless it was deleted."""

    path: str
    status: str
    language: str | None
    old_path: str | None
    new_path: str | None
    old_blob: str | None
    new_blob: str | None
    added_lines: int | None
    deleted_lines: int | None
    is_test: bool
    is_generated: bool

    @property
    def old_text(self) -> str | None:
        """The whole file before. None if it is new, or is not stored as text."""
        return self._text(self.old_blob)

    @property
    def new_text(self) -> str | None:
        """The whole file after. None if it is gone, or is not stored as text."""
        return self._text(self.new_blob)

    @property
    def declarations(self) -> list[Declaration]:
        """The changed declarations that it has after the commit, and those that were removed from it."""
        by_file = self._page.declarations_by_file
        return by_file[self._key, "new", self.new_path] + by_file[self._key, "old", self.old_path]

    @property
    def hunks(self) -> list[Hunk]:
        """Its runs of changed lines."""
        return self._page.hunks[self._key, self.old_path, self.new_path]


@dataclass(frozen=True)
class Commit(_Linked):
    """A stored commit, with columns of `commits`. Times are Unix seconds, and offsets minutes east of UTC."""

    repo: str
    sha: str
    parents: list[str]
    is_merge: bool
    is_bot: bool
    author_name: str
    author_email: str
    author_time: int
    author_offset: int | None
    committer_name: str | None
    committer_email: str | None
    commit_time: int
    commit_offset: int | None
    message: str
    first_tag: str | None

    @property
    def author_date(self) -> datetime:
        """When it was written, in its author's zone."""
        return _date(self.author_time, self.author_offset)

    @property
    def commit_date(self) -> datetime:
        """When it was committed, in its committer's zone."""
        return _date(self.commit_time, self.commit_offset)

    @property
    def files(self) -> list[File]:
        """The files that it changed. Of a merge, those that differ from every parent."""
        return self._page.files[self._key]

    @property
    def declarations(self) -> list[Declaration]:
        """The types, methods, constructors and fields that it changed."""
        return self._page.declarations[self._key]

    @property
    def refactorings(self) -> list[Refactoring]:
        """Its refactorings."""
        return self._page.refactorings[self._key]

    def diff(self) -> Diff:
        """Its syntax-level diff."""
        return self._page.store.diff(self.sha, repo=self.repo)


def _date(seconds: int, offset: int | None) -> datetime:
    # git takes any offset, and Python none of a day or more.
    zone = timezone(timedelta(minutes=offset if offset and abs(offset) < 24 * 60 else 0))
    return (datetime.fromtimestamp(0, timezone.utc) + timedelta(seconds=seconds)).astimezone(zone)


def _columns(kind: type, **expressions: str) -> str:
    return ", ".join(expressions.get(field.name, field.name) for field in fields(kind))


class _Page:
    """What belongs to some commits. Each table is read once for them all."""

    def __init__(self, store: Store, shas: list[str]) -> None:
        self.store = store
        self._shas = shas

    def _select(self, columns: str, table: str, order: str = "") -> Iterator[Row]:
        # Given `sha IN (...)`, SQLite would rather read or index a whole table than look up each commit.
        commits = "(SELECT value AS sha FROM json_each(?))"
        query = f"SELECT repo, sha, {columns} FROM {commits} CROSS JOIN {table} USING (sha) {order}"
        return self.store._rows(query, [json.dumps(self._shas)])

    def _by_commit(self, rows: Iterable[Row], make: Callable[[Key, Row], Item]) -> dict[Key, list[Item]]:
        found = defaultdict(list)
        for row in rows:
            key = row[:2]
            found[key].append(make(key, row[2:]))
        return found

    @cached_property
    def files(self) -> dict[Key, list[File]]:
        def make(key: Key, row: Row) -> File:
            values: Row = (*row[:-2], bool(row[-2]), bool(row[-1]))
            return File(*values)._link(self, key)

        columns = _columns(File, path="coalesce(new_path, old_path) AS path")
        return self._by_commit(self._select(columns, "file_changes", "ORDER BY path"), make)

    @cached_property
    def declarations(self) -> dict[Key, list[Declaration]]:
        changes: dict[Row, list[str]] = defaultdict(list)
        for row in self._select(_columns(Declaration, changes="NULL") + ", change", "declaration_changes"):
            changes[row[:-1]].append(row[-1])
        found = defaultdict(list)
        for row, own in changes.items():
            found[row[:2]].append(Declaration(row[2], sorted(own), *row[4:])._link(self, row[:2]))
        return found

    @cached_property
    def declarations_by_file(self) -> dict[tuple[Key, str, str | None], list[Declaration]]:
        found = defaultdict(list)
        for key, declarations in self.declarations.items():
            for own in declarations:
                is_gone = own.new_path is None or "inlined" in own.changes
                found[(key, "old", own.old_path) if is_gone else (key, "new", own.new_path)].append(own)
        return found

    @cached_property
    def refactorings(self) -> dict[Key, list[Refactoring]]:
        rows = self._select(_columns(Refactoring), "refactorings", "ORDER BY seq")
        return self._by_commit(rows, lambda _, row: Refactoring(*row))

    @cached_property
    def hunks(self) -> dict[tuple[Key, str | None, str | None], list[Hunk]]:
        found = defaultdict(list)
        for row in self._select(f"old_path, new_path, {_columns(Hunk)}", "hunks", "ORDER BY new_line, old_line"):
            found[row[:2], row[2], row[3]].append(Hunk(*row[4:]))
        return found


def _parents_first(commits: list[Commit]) -> list[Commit]:
    """Commits that are in order of time, with each held back until its parents among them have come."""
    places = {(commit.repo, commit.sha): at for at, commit in enumerate(commits)}
    children, waits = defaultdict(list), [0] * len(commits)
    for at, commit in enumerate(commits):
        for parent in commit.parents:
            if (place := places.get((commit.repo, parent))) is not None:
                children[place].append(at)
                waits[at] += 1
    ready, ordered = [at for at, count in enumerate(waits) if count == 0], []
    while ready:
        at = heapq.heappop(ready)
        ordered.append(commits[at])
        for child in children[at]:
            waits[child] -= 1
            if waits[child] == 0:
                heapq.heappush(ready, child)
    return ordered


def _paged(store: Store, waiting: list[Commit]) -> Iterator[Commit]:
    """Hands out `waiting` from its end, and lets go of each page, so that memory does not grow with the history."""
    while waiting:
        commits = [waiting.pop() for _ in range(min(_PAGE_COMMITS, len(waiting)))]
        page = _Page(store, sorted({commit.sha for commit in commits}))
        yield from (commit._link(page, (commit.repo, commit.sha)) for commit in commits)


def select_commits(store: Store, conditions: dict[str, Any], *, reverse: bool = False) -> Iterator[Commit]:
    """The commits `c` that meet each SQL condition whose value, for its `?`, is not None."""
    given = {condition: value for condition, value in conditions.items() if value is not None}
    where = " AND ".join(f"({condition.replace('?', f'?{at}')})" for at, condition in enumerate(given, 1))
    parents = (
        "(SELECT group_concat(parent_sha, ' ' ORDER BY position) FROM commit_parents p "
        "WHERE p.repo = c.repo AND p.sha = c.sha)"
    )
    query = f"SELECT {_columns(Commit, parents=parents)} FROM commits c WHERE {where or 1}"
    rows = store._rows(f"{query} ORDER BY commit_time, repo, sha", list(given.values()))
    commits = [Commit(row[0], row[1], (row[2] or "").split(), bool(row[3]), bool(row[4]), *row[5:]) for row in rows]
    ordered = _parents_first(commits)
    return _paged(store, ordered if reverse else ordered[::-1])

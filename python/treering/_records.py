"""Answers as flat records, named as the columns in SQL are. `pandas.DataFrame` takes a list of them."""

import json
from collections.abc import Iterable
from dataclasses import dataclass, fields
from typing import Any, TypeVar

Record = TypeVar("Record")


def from_json(kind: type[Record], text: str) -> list[Record]:
    return from_objects(kind, json.loads(text))


def from_objects(kind: type[Record], items: Iterable[dict[str, Any]]) -> list[Record]:
    """The library's objects, in which `old` and `new` become prefixes."""
    names = [field.name for field in fields(kind)]  # type: ignore[arg-type]

    def record(item: dict[str, Any]) -> Record:
        for side in ("old", "new"):
            item.update({f"{side}_{name}": value for name, value in (item.get(side) or {}).items()})
        return kind(*map(item.get, names))

    return [record(item) for item in items]


@dataclass(frozen=True, slots=True)
class Edit:
    """An `insert`, `delete`, `update` or `move` of a subtree of `size` nodes. Starts and ends count bytes."""

    op: str
    kind: str
    size: int
    old_path: str | None
    old_start: int | None
    old_end: int | None
    old_line: int | None
    old_label: str | None
    new_path: str | None
    new_start: int | None
    new_end: int | None
    new_line: int | None
    new_label: str | None
    explained_by: str | None = None
    """The type of the refactoring that explains it, or `formatting`."""


@dataclass(frozen=True)
class DeclarationChange:
    """What happened to a type, method, constructor or field: `changes` such as `added`, `renamed` or `body`."""

    kind: str
    changes: list[str]
    old_name: str | None
    old_signature: str | None
    old_path: str | None
    old_line: int | None
    new_name: str | None
    new_signature: str | None
    new_path: str | None
    new_line: int | None


@dataclass(frozen=True, slots=True)
class Refactoring:
    """A refactoring under RefactoringMiner's name, such as `Extract Method`. A `name` is a variable's."""

    type: str
    description: str
    old_class: str | None
    old_member: str | None
    old_name: str | None
    old_path: str | None
    old_line: int | None
    new_class: str | None
    new_member: str | None
    new_name: str | None
    new_path: str | None
    new_line: int | None


@dataclass(frozen=True, slots=True)
class Hunk:
    """A run of changed lines, as in `git diff -U0`."""

    old_line: int
    old_lines: int
    new_line: int
    new_lines: int


@dataclass(frozen=True, slots=True)
class Problem:
    """Something that kept a file or a commit from being diffed in full."""

    path: str | None
    reason: str


@dataclass(frozen=True, slots=True)
class HistoryEntry:
    """One commit in a declaration's life, with its place after that. The newest may have a `note` on the list.

    If it added the declaration again, `restores` is the commit that had removed it.
    """

    repo: str
    sha: str
    commit_time: int
    author_name: str
    subject: str
    changes: list[str]
    declaration: str
    name: str
    signature: str
    path: str
    line: int
    old_name: str | None
    old_path: str | None
    note: str | None
    restores: str | None = None


@dataclass(frozen=True, slots=True)
class BlamedPart:
    """A statement or declaration, with the commits that `introduced` it and last `changed` any code in it.

    `own_changed` counts only its own code, such as a condition. With `boundary` it is older than the stored history.
    """

    line: int
    end_line: int
    kind: str
    introduced: str
    changed: str
    own_changed: str
    boundary: bool
    start: int
    end: int


@dataclass(frozen=True, slots=True)
class Origin:
    """A commit that probably brought in what another fixes. `score` is its share of the evidence, up to 1."""

    sha: str
    score: float
    author_name: str
    commit_time: int
    subject: str
    path: str
    line: int


@dataclass(frozen=True, slots=True)
class Match:
    """Code that matches a pattern, with the code in each named hole.

    In a search of history, `change` is `added` or `removed`, and the three before it describe that commit.
    """

    repo: str
    sha: str | None
    commit_time: int | None
    author_name: str | None
    change: str | None
    language: str
    path: str
    blob: str
    start: int
    end: int
    line: int
    text: str
    holes: dict[str, str]


@dataclass(frozen=True, slots=True)
class Use:
    """A name that denotes a declaration, with the `declaration` around it and its line of code.

    In a history, `change` is `began` or `ceased`, and the four before it describe that commit.
    """

    path: str
    line: int
    column: int
    name: str
    relation: str
    certainty: str
    declaration: str | None
    declaration_name: str | None
    text: str
    sha: str | None
    commit_time: int | None
    author_name: str | None
    subject: str | None
    change: str | None

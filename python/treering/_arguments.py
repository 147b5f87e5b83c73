"""The several ways in which users spell an argument, as the one that the library takes."""

import json
import numbers
import os
from collections.abc import Iterable, Mapping
from datetime import date, datetime, time, timezone
from typing import TypeAlias

from ._native import Error

PathArgument: TypeAlias = str | os.PathLike[str]
Names: TypeAlias = PathArgument | Iterable[PathArgument] | None
Time: TypeAlias = datetime | date | str | int | None


def file_path(given: PathArgument) -> str:
    """No shell has expanded a `~`."""
    return os.path.expanduser(given)


def names(given: Names) -> list[str]:
    """One, several or none, as a list."""
    if given is None:
        return []
    return [os.fspath(name) for name in ([given] if isinstance(given, str | os.PathLike) else given)]


def _parsed(text: str) -> date:
    try:
        return date.fromisoformat(text) if len(text) <= 10 else datetime.fromisoformat(text.replace("Z", "+00:00"))
    except ValueError:
        raise Error(f"{text!r} is no date; give 2024-03-01, 2024-03-01 12:00+01:00 or a datetime") from None


def seconds(given: Time, *, end_of_day: bool = False) -> int | None:
    """Unix seconds. As on the command line, a time with no zone is in UTC, and `until` takes in all of a day."""
    moment = _parsed(given.strip()) if isinstance(given, str) else given
    if not isinstance(moment, date):
        return None if moment is None else int(moment)
    if not isinstance(moment, datetime):
        moment = datetime.combine(moment, time(23, 59, 59) if end_of_day else time.min)
    return int(moment.replace(tzinfo=moment.tzinfo or timezone.utc).timestamp())


def filters(
    lang: Names, path: Names, exclude: Names, tests: bool | None, no_generated: bool, since: Time, until: Time
) -> dict[str, object]:
    """The settings by which both a search and an export choose files and commits."""
    return {
        "languages": [name.lower() for name in names(lang)],
        "paths": names(path),
        "exclude": names(exclude),
        "tests": tests,
        "no_generated": no_generated,
        "since": seconds(since),
        "until": seconds(until, end_of_day=True),
    }


def _parameter(value: object) -> object:
    if value is None or isinstance(value, str | bytes):
        return value
    # These take in NumPy's numbers.
    if isinstance(value, numbers.Integral):
        return int(value)
    if isinstance(value, numbers.Real):
        return float(value)
    if isinstance(value, date):
        return seconds(value)
    raise TypeError(f"a parameter must be None, a number, str, bytes or a date, and not {type(value).__name__}")


def parameters(given: Iterable[object]) -> list[object]:
    """The values for a query's `?`s."""
    if isinstance(given, str | bytes | Mapping):
        raise TypeError("parameters must be a list, with one value for each ?")
    return [_parameter(value) for value in given]


def as_json(settings: dict[str, object]) -> str:
    """Settings for the library, which has a default for each that is None. Numbers may be NumPy's."""
    return json.dumps({name: value for name, value in settings.items() if value is not None}, default=int)

"""Mining."""

import warnings

from . import _native
from ._arguments import Names, PathArgument, Time, file_path, names, seconds
from ._database import Database
from ._progress import Progress, observing


def mine(
    repository: PathArgument = ".",
    db: PathArgument = "treering.db",
    *,
    rev: Names = None,
    all: bool = False,
    first_parent: bool = False,
    since: Time = None,
    until: Time = None,
    path: Names = None,
    exclude: Names = None,
    lang: Names = None,
    matcher: str = "auto",
    semantic: bool = False,
    origins: bool = False,
    bot: Names = None,
    name: str | None = None,
    fresh: bool = False,
    refresh: bool = False,
    wait: bool = False,
    jobs: int = 0,
    max_memory: int | None = None,
    cache: PathArgument | None = None,
    progress: Progress = True,
) -> Database:
    """Diff the history at a path or URL into the file `db`, and open that. Stored commits are skipped.

    The keywords are the flags of `treering mine`. `rev`, `path`, `exclude`, `lang` and `bot` take one value or a
    list, and `max_memory` is in bytes. Ctrl-C keeps what was stored, and the same call goes on from there.

    `progress` shows a line in a terminal or a notebook. It may also be a function, which is given a stage's name,
    how much of it is done, and its total or None. The returned database uses it too.
    """
    if not 0 <= jobs <= 1024:
        raise _native.Error(f"jobs must be from 1 to 1024, or 0 for one on each core, and not {jobs}")
    if max_memory is not None and not 1 << 20 <= max_memory < 1 << 64:
        raise _native.Error(f"max_memory must be at least 1 MiB, in bytes, and not {max_memory}")
    settings: dict[str, object] = {
        "rev": names(rev),
        "all": all,
        "first_parent": first_parent,
        "since": seconds(since),
        "until": seconds(until, end_of_day=True),
        "path": names(path),
        "exclude": names(exclude),
        "lang": names(lang),
        "matcher": matcher,
        "semantic": semantic,
        "origins": origins,
        "bot": names(bot),
        "name": name,
        "fresh": fresh,
        "refresh": refresh,
        "wait": wait,
        "jobs": jobs,
        "max_memory": max_memory,
        "cache": None if cache is None else file_path(cache),
    }
    with observing(progress) as observer:
        notes = _native.mine(file_path(repository), file_path(db), settings, observer)
    for note in notes:
        warnings.warn(note, stacklevel=2)
    return Database(db, progress=progress)

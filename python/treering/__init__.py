"""Mine a whole git history into syntax-level diffs, and query them with SQL.

    import treering

    db = treering.mine("https://github.com/google/gson", db="gson.db")
    frame = db.sql("SELECT * FROM edits WHERE op = ?", ["move"]).to_pandas()
    for commit in db.commits():
        print(commit.sha, [declaration.new_name for declaration in commit.declarations])

Long calls release the GIL and stop on Ctrl-C. What treering cannot do raises `treering.Error`.
"""

from ._commits import Commit, Declaration, File
from ._database import Database, open
from ._diff import Diff, diff, diff_texts
from ._mine import mine
from ._native import VERSION as _VERSION
from ._native import Error
from ._records import BlamedPart, DeclarationChange, Edit, HistoryEntry, Hunk, Match, Origin, Problem, Refactoring, Use
from ._result import Result

__version__ = _VERSION

__all__ = [
    "BlamedPart",
    "Commit",
    "Database",
    "Declaration",
    "DeclarationChange",
    "Diff",
    "Edit",
    "Error",
    "File",
    "HistoryEntry",
    "Hunk",
    "Match",
    "Origin",
    "Problem",
    "Refactoring",
    "Result",
    "Use",
    "diff",
    "diff_texts",
    "mine",
    "open",
]

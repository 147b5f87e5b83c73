"""A query's rows, for Python and for whatever reads Arrow."""

from __future__ import annotations

import importlib.util
import itertools
import warnings
from collections.abc import Iterator
from dataclasses import dataclass
from typing import TYPE_CHECKING, Any

from . import _native
from ._progress import Progress, observing

if TYPE_CHECKING:
    import pandas
    import pyarrow


def _unique(names: list[str]) -> list[str]:
    found: list[str] = []
    for name in names:
        variants = itertools.chain([name], (f"{name}_{number}" for number in itertools.count(2)))
        found.append(next(variant for variant in variants if variant not in found))
    return found


@dataclass
class _Stream:
    capsule: object

    def __arrow_c_stream__(self, requested_schema: object = None) -> object:
        return self.capsule


class Result:
    """The rows of `Database.sql`. The query runs anew each time that they are read.

    Iterating gives tuples. `polars.DataFrame(result)`, `pyarrow.table(result)` and DuckDB read it as an Arrow stream.
    """

    def __init__(self, query: _native.Query, progress: Progress) -> None:
        self._query = query
        self._progress = progress
        self._columns = _unique(query.columns())

    @property
    def columns(self) -> list[str]:
        """The names of the columns. One that repeats gets `_2`, `_3` and so on."""
        return list(self._columns)

    def __repr__(self) -> str:
        return f"<treering.Result with the columns {', '.join(self._columns)}>"

    def __iter__(self) -> Iterator[tuple[Any, ...]]:
        for chunk in self._query.chunks():
            self._warn()
            yield from chunk

    def _warn(self) -> None:
        for note in self._query.notes():
            warnings.warn(note, stacklevel=3)

    def __arrow_c_stream__(self, requested_schema: object = None) -> object:
        """Stream the rows in batches, of which the first decides the types."""
        with observing(False) as observer:
            stream = self._query.stream(self._columns, False, observer)
        self._warn()
        return stream

    def to_arrow(self) -> pyarrow.Table:
        """All rows as a table of pyarrow's. Each column has the narrowest type that holds all its values."""
        import pyarrow

        with observing(self._progress) as observer:
            table = pyarrow.table(_Stream(self._query.stream(self._columns, True, observer)))
        self._warn()
        return table

    def to_pandas(self) -> pandas.DataFrame:
        """All rows as a data frame. That is several times faster where pyarrow is installed."""
        import pandas

        if importlib.util.find_spec("pyarrow") is None:
            return pandas.DataFrame.from_records(list(self), columns=self._columns)
        return self.to_arrow().to_pandas()

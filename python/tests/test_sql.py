"""Queries, as tuples and through Arrow."""

import datetime
import importlib.util

import duckdb
import numpy
import pandas
import polars
import pyarrow
import pytest
from conftest import java

import treering

COUNT = "WITH RECURSIVE c(n) AS (SELECT 1 UNION ALL SELECT n + 1 FROM c LIMIT ?) "


def test_each_reader_gets_the_same_rows_with_their_code(db):
    query = (
        "SELECT new_line, old_path, source(new_blob) AS code FROM declaration_changes WHERE new_name = ? AND change = ?"
    )
    result = db.sql(query, ["Gson.write", "added"])
    rows = [(3, None, java("write"))]
    assert list(result) == polars.DataFrame(result).rows() == duckdb.sql("FROM result").fetchall() == rows
    assert pyarrow.table(result) == result.to_arrow()
    assert result.to_arrow().schema.types == [pyarrow.int64(), pyarrow.large_string(), pyarrow.large_string()]
    assert result.to_pandas()["code"].tolist() == [java("write")]


def test_every_table_reaches_pandas_with_or_without_pyarrow(db, monkeypatch):
    tables = [name for (name,) in db.sql("SELECT name FROM sqlite_schema WHERE type = 'view' AND name NOT GLOB '_*'")]
    results = [db.sql(f"SELECT * FROM {name}") for name in tables]
    frames = [result.to_pandas() for result in results]
    assert len(frames[tables.index("commits")]) == 5
    monkeypatch.setattr(importlib.util, "find_spec", lambda name: None)
    for result, frame in zip(results, frames, strict=True):
        assert result.to_pandas().to_json() == frame.to_json()


def test_parameters_keep_their_types_and_stay_values(db):
    given = [None, True, numpy.int64(-7), 0.5, "'; --\0é", b"\xff", datetime.date(1970, 1, 2)]
    result = db.sql("SELECT ? AS a, ? AS a, ? AS a, ?, ?, ?, ?", given)
    assert list(result) == [(None, 1, -7, 0.5, "'; --\0é", b"\xff", 86400)] == polars.DataFrame(result).rows()
    assert result.columns[:3] == ["a", "a_2", "a_3"]
    for wrong in ("java", {"a": 1}, [[1]]):
        with pytest.raises(TypeError, match="parameter"):
            db.sql("SELECT ?", wrong)


@pytest.mark.parametrize(
    ("values", "column"),
    [
        ("(NULL), (1), (2.5)", [None, 1.0, 2.5]),
        ("(1), (NULL), ('a')", ["1", None, "a"]),
        ("('é'), (x'00')", ["é".encode(), b"\0"]),
    ],
)
def test_a_column_takes_the_type_that_holds_all_its_values(db, values, column):
    assert pyarrow.table(db.sql(f"VALUES {values}"))[0].to_pylist() == column


def test_a_stream_has_batches_and_waits_for_a_late_first_value(db):
    endless = pyarrow.RecordBatchReader.from_stream(db.sql(COUNT + "SELECT n FROM c", [-1]))
    assert [endless.read_next_batch()[0][0].as_py() for _ in range(2)] == [1, 65537]
    late = db.sql(COUNT + "SELECT n, CASE n WHEN 70000 THEN 'late' END AS word FROM c", [131072])
    assert duckdb.sql("SELECT count(*), max(word) FROM late").fetchall() == [(131072, "late")]
    assert sum(1 for _ in late) == 131072


def test_a_late_wider_value_is_an_error_only_in_a_stream(db):
    result = db.sql(COUNT + "SELECT iif(n < 70000, n, 0.5) AS x FROM c", [70000])
    with pytest.raises(pyarrow.ArrowException, match="`x` began as INTEGER and goes on as REAL; CAST"):
        pyarrow.table(result)
    assert result.to_pandas()["x"].iloc[-1] == 0.5


def test_an_empty_result_has_its_columns_and_types(db):
    frame = db.sql("SELECT sha, commit_time FROM commits WHERE 0").to_pandas()
    assert (list(frame), len(frame)) == (["sha", "commit_time"], 0)
    assert pandas.api.types.is_integer_dtype(frame["commit_time"])


@pytest.mark.parametrize(
    ("query", "cause"),
    [
        ("SELECT nope FROM commits", "no such column: nope"),
        ("DROP VIEW edits", "may only read"),
        ("SELECT ?", "number of parameters"),
    ],
)
def test_a_wrong_query_fails_at_once(db, query, cause):
    with pytest.raises(treering.Error, match=cause):
        db.sql(query)


def test_a_query_that_fails_on_the_way_raises(db):
    result = db.sql(COUNT + "SELECT json(iif(n < 1000, n, '{')) FROM c", [2000])
    for read in (list, treering.Result.to_pandas):
        with pytest.raises(treering.Error, match="malformed JSON"):
            read(result)

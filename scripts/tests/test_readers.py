"""Other people's tools read what treering writes."""

import json
import sqlite3
from collections import Counter
from functools import partial

import duckdb
import pandas
import pyarrow
import pyarrow.parquet
import pytest
from conftest import treering
from duckdb_extensions import import_extension


def test_pyarrow_and_duckdb_read_the_same_typed_rows_in_every_format(mined, tmp_path):
    for name in ("parquet", "jsonl", "csv"):
        flags = ["--format", name, "--raw", "--shard-size", "20K"]
        treering("export", "method-pairs", "--db", mined / "all.db", "--out", tmp_path / name, *flags)
    table = pyarrow.parquet.read_table(tmp_path / "parquet/data")
    assert table.schema.field("commit_time").type == pyarrow.int64()
    assert table.schema.field("before").type == pyarrow.string()
    assert table.num_rows == 4 + sum(7 + 3 * n for n in range(8))

    def rows(name):
        return duckdb.sql(f"SELECT * FROM '{tmp_path / name}/data/*.{name}' ORDER BY repo, sha").fetchall()

    assert rows("parquet") == rows("jsonl") == rows("csv")
    for row in table.to_pylist():
        for edit in json.loads(row["edit_script"]):
            assert row["after"][slice(*edit["new"])] == edit["new_label"]


def test_every_table_is_exported_and_pandas_reads_the_database(mined, tmp_path):
    treering("export", "tables", "--db", mined / "all.db", "--out", tmp_path / "tables", "--authors")
    database = sqlite3.connect(mined / "all.db")
    views = [
        name
        for (name,) in database.execute("SELECT name FROM sqlite_schema WHERE type = 'view' AND name NOT GLOB '_*'")
    ]
    assert "edits" in views
    for view in views:
        stored = pandas.read_sql(f"SELECT * FROM {view}", database)
        exported = pyarrow.parquet.read_table(tmp_path / "tables" / view)
        assert (exported.column_names, exported.num_rows) == (list(stored.columns), len(stored)), view


def test_duckdb_reads_every_view_of_the_database(mined):
    import_extension("sqlite_scanner")
    duck, database = duckdb.connect(), sqlite3.connect(mined / "all.db")
    duck.sql(f"ATTACH '{mined / 'all.db'}' AS history (TYPE sqlite, READ_ONLY)")
    for (view,) in database.execute(
        "SELECT name FROM sqlite_schema WHERE type = 'view' AND name NOT GLOB '_*'"
    ).fetchall():
        rows = duck.sql(f"SELECT * FROM history.{view}").fetchall()
        assert Counter(rows) == Counter(database.execute(f"SELECT * FROM {view}")), view


@pytest.fixture
def datasets(tmp_path, monkeypatch):
    """Hugging Face's library, which reads its settings when it is first imported."""
    monkeypatch.setenv("HF_HUB_OFFLINE", "1")
    monkeypatch.setenv("HF_HOME", str(tmp_path / "hub"))
    import datasets

    return datasets


@pytest.mark.parametrize("form", ["parquet", "jsonl", "csv"])
def test_every_table_and_config_loads(mined, tmp_path, datasets, form):
    out = tmp_path / "tables"
    treering("export", "tables", "--db", mined / "all.db", "--out", out, "--format", form)
    counts = {
        table["name"]: table["rows"]["train"] for table in json.loads((out / "manifest.json").read_text())["tables"]
    }
    assert counts["licenses"] == 8 and counts["verdicts"] == 0
    read = {"parquet": pandas.read_parquet, "jsonl": partial(pandas.read_json, lines=True), "csv": pandas.read_csv}[
        form
    ]
    assert {name: sum(len(read(file)) for file in (out / name).iterdir()) for name in counts} == counts
    configs = datasets.get_dataset_config_names(str(out))
    loaded = {name: datasets.load_dataset(str(out), name)["train"].num_rows for name in configs}
    assert loaded == {name: rows for name, rows in counts.items() if rows}


@pytest.mark.parametrize("form", ["parquet", "jsonl", "csv"])
def test_text_comes_back_as_it_was_or_as_the_card_says(mined, tmp_path, datasets, form):
    texts = ["null", "NA", "None", "nan", "true", 'a,"b"\r\n c', " é ", "-1"]
    values = ", ".join(f"(CAST(x'{text.encode().hex()}' AS TEXT), {at or 'NULL'})" for at, text in enumerate(texts))
    query = f"SELECT column1 AS text, '007' AS digits, '2024-03-01' AS day, column2 AS number FROM (VALUES {values})"
    treering("export", query, "--db", mined / "all.db", "--out", tmp_path / "out", "--format", form, "--split", "none")
    rows = datasets.load_dataset(str(tmp_path / "out"))["train"].to_dict()
    assert rows["text"] == [*texts[:-1], "'-1" if form == "csv" else "-1"]
    assert (set(rows["digits"]), rows["number"]) == ({"007"}, [None, *range(1, len(texts))])
    assert set(rows["day"]) == {"2024-03-01"}
    assert ("has a `'` in front" in (tmp_path / "out/README.md").read_text()) == (form == "csv")

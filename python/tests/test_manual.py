"""The manual's page runs, and all that is public has a docstring."""

import inspect
import re
from pathlib import Path

import pytest

import treering


@pytest.mark.filterwarnings("ignore:the splits have")
def test_each_example_runs_and_each_of_the_ten_uses_finds_something(repository, tmp_path, monkeypatch, capsys):
    page = (Path(__file__).parents[1] / "python.md").read_text("utf-8")
    page = page.replace("https://github.com/google/gson", repository.as_posix())
    page = page.replace("GsonBuilder.create", "Gson.toJson")
    own, uses = (re.findall(r"```python\n(.*?)```", part, re.DOTALL) for part in page.split("## From PyDriller"))
    monkeypatch.chdir(tmp_path)
    names = {}
    exec("".join(own), names)
    assert "int toJson" in names["frame"]["code"].str.cat() and len(names["life"]) == 4
    fix, more = names["db"].commit("HEAD").sha, names["db"].commit("HEAD~1").sha
    found = [
        "Ann 2024-03-05",
        f"{fix} ann@",
        more,
        "modified",
        "twice + 2",
        "op='update'",
        "['body']",
        "toJson",
        more,
        "'README', 2, 2",
    ]
    for use, text in zip(uses, found, strict=True):
        capsys.readouterr()
        exec(use, names)
        assert text in capsys.readouterr().out, use


def test_all_that_is_public_has_a_docstring():
    for name in treering.__all__:
        item = getattr(treering, name)
        members = [
            member for name, member in vars(item).items() if name[0] != "_" and not inspect.ismemberdescriptor(member)
        ]
        assert all(own.__doc__ for own in [item, *members]), name

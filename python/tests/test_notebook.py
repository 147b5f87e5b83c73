"""The manual's notebook runs, on two small repositories."""

import subprocess
from pathlib import Path

import nbclient
import nbformat
from conftest import make_repository

PYTHON = "def total(items{}):\n    return sum(items) {}\n"
PYTHON_TEST = "from shop import total\n\n\ndef test_total():\n    assert total([1]) == {}\n"
GO = "package shop\n\nfunc Total(a int{}) int {{\n\treturn a {}\n}}\n"
GO_TEST = 'package shop\n\nimport "testing"\n\nfunc TestTotal(t *testing.T) {{\n\tt.Log(Total({}))\n}}\n'


def library(folder, code, test, parameter):
    (path, source), (test_path, test_source) = code, test
    commits = [
        ("Start", 1, {path: source.format("", "+ 1"), test_path: test_source.format(1)}),
        ("Add a tax", 400, {path: source.format(parameter, "+ 1")}),
        ("Fix the total", 401, {path: source.format(parameter, "- 1"), test_path: test_source.format(2)}),
    ]
    make_repository(folder, commits)
    for tag, commit in (("v1.0", "HEAD~2"), ("v2.0", "HEAD")):
        subprocess.run(["git", "-C", folder, "tag", tag, commit], check=True)
    return folder.as_posix()


def test_each_study_has_its_plot_and_finds_what_is_there(tmp_path):
    text = (Path(__file__).parents[1] / "studies.ipynb").read_text("utf-8")
    python = library(tmp_path / "a", ("shop/__init__.py", PYTHON), ("tests/test_shop.py", PYTHON_TEST), ", tax")
    go = library(tmp_path / "b", ("shop.go", GO), ("shop_test.go", GO_TEST), ", tax int")
    text = text.replace("https://github.com/pallets/flask", python).replace("https://github.com/gin-gonic/gin", go)
    notebook = nbformat.reads(text, 4)
    facts = "changes.breaking.sum(), survival.shape, truck_factor, features.buggy.sum(), *reach.depth, *tasks.tests"
    notebook.cells.append(nbformat.v4.new_code_cell(f"print({facts})"))
    nbclient.execute(notebook, cwd=tmp_path)
    outputs = [output for cell in notebook.cells for output in cell.get("outputs", [])]
    assert sum("image/png" in output.get("data", {}) for output in outputs) == 5
    assert outputs[-1].text == '2 (2, 1) 1 2 1 ["tests/test_shop.py::test_total"] ["shop_test.go::TestTotal"]\n'

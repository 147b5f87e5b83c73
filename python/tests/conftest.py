"""These tests run outside the checkout, on an installed wheel."""

import subprocess

import pytest

import treering

PATH = "gson/src/main/Gson.java"
MARKUP = "</script></iframe><b>é"
BODY = "int twice = a * 2;\n        log(twice, LIMIT);\n        return twice"


def java(name="toJson", step="+ 1", extra=""):
    return f'class Gson {{\n    String s = "é";\n    int {name}(int a) {{\n        {BODY} {step};\n    }}\n{extra}}}\n'


def make_repository(folder, commits):
    """Each commit is a message, a day of March 2024, and files. A file of None is removed."""
    stream = b""
    for message, day, files in commits:
        stream += f"commit refs/heads/main\ncommitter Ann <ann@example.org> {1709208000 + day * 86400} +0530\n".encode()
        stream += b"data %d\n%s\n" % (len(message.encode()), message.encode())
        for path, text in files.items():
            data = (text or "").encode()
            stream += (
                f"D {path}\n".encode()
                if text is None
                else b"M 100644 inline %s\ndata %d\n%s\n" % (path.encode(), len(data), data)
            )
    subprocess.run(["git", "init", "-q", "--bare", "-b", "main", folder], check=True)
    subprocess.run(["git", "-C", folder, "fast-import", "--quiet"], input=stream, check=True)
    return folder


@pytest.fixture(scope="session")
def repository(tmp_path_factory):
    note = f'    String note = "{MARKUP}";\n'
    commits = [
        ("Start", 1, {PATH: java("write"), "README": "one\n", "old.py": "def gone():\n    pass\n"}),
        ("Rename", 2, {PATH: java(), "old.py": None}),
        ("Only notes, by a clock that is behind", 0, {"README": "one\ntwo\n"}),
        ("Add more", 4, {PATH: java(step="+ 2")}),
        ("Fix the sum", 5, {PATH: java(step="- 2", extra=note)}),
    ]
    return make_repository(tmp_path_factory.mktemp("repositories") / "gson", commits)


@pytest.fixture(scope="session")
def db(repository, tmp_path_factory):
    return treering.mine(repository, db=tmp_path_factory.mktemp("databases") / "gson.db")

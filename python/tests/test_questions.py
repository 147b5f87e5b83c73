"""Mining, commits, diffs and the other questions."""

import html.parser
import json
from concurrent.futures import ThreadPoolExecutor

import pandas
import pytest
from conftest import MARKUP, PATH, java, make_repository

import treering


def subjects(commits):
    return [commit.message.split()[0] for commit in commits]


def test_commits_come_after_their_parents_and_can_be_chosen(db):
    assert subjects(db.commits()) == ["Start", "Rename", "Only", "Add", "Fix"]
    assert subjects(db.commits(reverse=True, since="2024-03-02", until="2024-03-04")) == ["Add", "Rename"]
    assert subjects(db.commits(path="README", author="Ann", repo="gson", merges=False)) == ["Only", "Start"]
    assert subjects(db.commits(path="gson/src/")) == ["Start", "Rename", "Add", "Fix"]
    assert not list(db.commits(path="gson/s")) and not list(db.commits(author="Bob"))


def test_a_commit_has_its_files_declarations_and_refactorings(db):
    commit = db.commit("HEAD~3")
    assert commit == list(db.commits())[1] and commit.parents == [db.commit("main~4").sha]
    assert commit.author_date.isoformat() == "2024-03-02T17:30:00+05:30"
    changed, gone = commit.files
    assert (changed.path, changed.old_text, changed.new_text) == (PATH, java("write"), java())
    assert (gone.path, gone.status, gone.new_text, gone.deleted_lines) == ("old.py", "deleted", None, 2)
    assert changed.hunks == [treering.Hunk(3, 1, 3, 1)]
    assert [(own.old_name, own.changes) for own in gone.declarations] == [("gone", ["removed"])]
    [method] = [own for own in changed.declarations if own.kind == "method"]
    assert method.changes == ["renamed"] and method in commit.declarations
    assert method.new_text == java()[java().index("int toJson") :].removesuffix("\n}\n")
    assert [(own.type, own.new_member) for own in commit.refactorings] == [("Rename Method", "toJson")]
    assert commit.diff().refactorings == commit.refactorings
    assert list(pandas.DataFrame(commit.files)["status"]) == ["modified", "deleted"]


def test_history_blame_and_origins_from_several_threads(db):
    start, rename, _, more, fix = (commit.sha for commit in db.commits())
    with ThreadPoolExecutor(4) as pool:
        lives = list(pool.map(db.history, ["Gson.toJson", f"{PATH}:4"] * 4))
    assert {tuple(entry.sha for entry in life) for life in lives} == {(fix, more, rename, start)}
    assert (lives[0][2].old_name, lives[0][2].changes) == ("Gson.write", ["renamed"])
    [last] = [part for part in db.blame(PATH, at=more) if part.kind == "return_statement"]
    assert (last.line, last.introduced, last.changed) == (6, start, more)
    assert db.origins(fix)[0].sha == more


def test_a_search_gives_the_matches_of_history_or_of_one_revision(db):
    fix, more = db.commit("HEAD").sha, db.commit("HEAD~1").sha
    found = db.search("twice + $N", lang="java", holes={"N": "2"})
    assert [(match.sha, match.change, match.holes) for match in found] == [
        (fix, "removed", {"N": "2"}),
        (more, "added", {"N": "2"}),
    ]
    assert [(match.path, match.line, match.text) for match in db.search("log($$$)", at=more)] == [
        (PATH, 5, "log(twice, LIMIT)")
    ]
    with pytest.warns(UserWarning, match="more rows than the limit"):
        assert len(db.search("twice + $N", lang="java", limit=1)) == 1


def test_texts_and_files_are_diffed(tmp_path):
    for name, text in (("a.py", "x = a + b\n"), ("b.py", "x = a - b\n")):
        (tmp_path / name).write_text(text)
    for diff in (
        treering.diff_texts("x = a + b\n", b"x = a - b\n", "Python"),
        treering.diff(tmp_path / "a.py", tmp_path / "b.py"),
    ):
        assert [(edit.op, edit.old_label, edit.new_start) for edit in diff.edits] == [("update", "+", 6)]
        assert (diff.stats["update"], diff.problems) == (1, [])
        assert "x = a" in str(diff) and "\x1b" not in str(diff)


def test_a_notebook_gets_one_frame_in_which_code_is_only_text(db):
    tags, parser, diff = [], html.parser.HTMLParser(), db.diff("HEAD")
    parser.handle_starttag = lambda tag, attributes: tags.append((tag, dict(attributes)))
    parser.feed(diff._repr_html_())
    [(tag, attributes)] = tags
    assert (tag, attributes["sandbox"], attributes["srcdoc"]) == ("iframe", "allow-scripts", diff.to_html())
    assert MARKUP in str(diff) and MARKUP not in diff.to_html()
    assert "Gson.note" in [own.new_name for own in diff.declarations if own.changes == ["added"]]


def test_an_export_loads_and_warns_of_its_splits(db, tmp_path):
    with pytest.warns(UserWarning, match="too few commits"):
        manifest = db.export("method-pairs", tmp_path / "out", lang="Java", since="2024-03-05", max_per_commit=5)
    assert manifest == json.loads((tmp_path / "out/manifest.json").read_bytes())
    assert list(pandas.read_parquet(tmp_path / "out/data")["message"]) == ["Fix the sum"]
    with pytest.raises(treering.Error, match="exists already"):
        db.export("method-pairs", tmp_path / "out")
    db.export("search", tmp_path / "out", pattern="twice + $N", to="twice - $N", lang="java", split="none", force=True)
    assert list(pandas.read_parquet(tmp_path / "out/data")["after"]) == ["twice - 2"]


def test_an_open_database_sees_what_is_mined_later(repository, tmp_path):
    with treering.mine(repository.as_uri(), tmp_path / "t.db", rev="HEAD~3", lang=["java"], cache=tmp_path) as db:
        commits = db.commits()
        assert next(commits).files
        treering.mine(repository.as_uri(), db.path, cache=tmp_path).close()
        assert (len(list(commits)), len(list(db.commits()))) == (1, 5)
    with pytest.raises(treering.Error, match="was closed"):
        db.sql("SELECT 1")


def test_many_commits_keep_their_own_files(tmp_path):
    history = [(f"{n}", 1, {f"{n}.txt": f"{n}\n"}) for n in range(450)]
    with pytest.warns(UserWarning, match="no commit changed nowhere"):
        db = treering.mine(make_repository(tmp_path / "many", history), tmp_path / "t.db", path=["*.txt", "nowhere"])
    assert [file.new_text for commit in db.commits() for file in commit.files] == [f"{n}\n" for n in range(450)]


def test_errors_name_their_cause(db, repository, tmp_path):
    for call, cause in [
        (lambda: treering.open(tmp_path / "none.db"), "there is no database at"),
        (lambda: treering.mine(tmp_path / "none", tmp_path / "t.db"), "does not exist"),
        (lambda: treering.mine(repository, tmp_path / "t.db", lang="cobol"), "no language `cobol`; give one of"),
        (lambda: treering.mine(repository, tmp_path / "t.db", matcher="best"), "best"),
        (lambda: treering.mine(repository, tmp_path / "t.db", jobs=-1), "jobs must be"),
        (lambda: treering.diff(tmp_path / "a.py", tmp_path / "b.py"), "cannot read"),
        (lambda: db.commit("nope"), "nope"),
        (lambda: db.commits(since="last spring"), "is no date"),
        (lambda: db.commits(repo="json"), "the database has gson"),
        (lambda: db.blame("Nope.java"), "there is no file Nope.java"),
        (lambda: db.export("pairs", tmp_path / "out"), "there is no recipe `pairs`"),
        (lambda: db.export("tables", tmp_path / "out", split="chance"), "unknown variant `chance`"),
    ]:
        with pytest.raises(treering.Error, match=cause):
            call()


def test_uses_and_their_history_and_a_warning_for_what_is_not_mined(tmp_path):
    commits = [("a", 1, {"a.py": "def f(): pass\n", "c.py": "x = 1\n"}), ("b", 2, {"b.py": "from a import f\nf()\n"})]
    repository = make_repository(tmp_path / "r", commits)
    db = treering.mine(repository, db=tmp_path / "t.db")
    assert [(use.path, use.line, use.relation) for use in db.uses("f")] == [("b.py", 1, "import"), ("b.py", 2, "call")]
    assert [(use.subject, use.change) for use in db.uses("f", history=True)] == [("b", "began")]
    part = treering.mine(repository, db=tmp_path / "part.db", rev="HEAD~1..HEAD")
    with pytest.warns(UserWarning, match="lacks a.py and 1 more"):
        assert len(list(part.sql("SELECT name FROM references_at('HEAD')"))) == 2

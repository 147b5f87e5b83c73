"""Long calls let other threads run, tell of their progress, and stop on Ctrl-C."""

import signal
import sys
import threading

import pytest
from conftest import java, make_repository

import treering

ENDLESS = "WITH RECURSIVE c(n) AS (SELECT 1 UNION ALL SELECT n + 1 FROM c) "


def press_ctrl_c(*_):
    signal.raise_signal(signal.SIGINT)


def test_mining_stops_with_its_work_kept_and_goes_on(tmp_path):
    history = [(f"{n}", n, {f"{n % 7}/Gson.java": java(f"f{n}", f"+ {n}" * 5)}) for n in range(1500)]
    repository, path, steps = make_repository(tmp_path / "long", history), tmp_path / "t.db", []

    def stop_once_some_are_stored(stage, done, total):
        if stage == "mining" and done:
            steps.append(done)
            press_ctrl_c()

    with pytest.raises(KeyboardInterrupt):
        treering.mine(repository, path, jobs=1, progress=stop_once_some_are_stored)
    [(kept,)] = treering.open(path).sql("SELECT count(*) FROM commits")
    assert kept >= steps[0]
    assert list(treering.mine(repository, path).sql("SELECT count(*) FROM commits")) == [(1500,)]


@pytest.mark.parametrize("read", [list, treering.Result.to_pandas, treering.Result.__arrow_c_stream__])
def test_another_thread_runs_during_an_endless_query_and_can_stop_it(db, repository, read):
    result = db.sql(ENDLESS + "SELECT max(n) FROM c")
    threading.Timer(0.2, press_ctrl_c).start()
    with pytest.raises(KeyboardInterrupt):
        read(result)
    # A query that still ran would keep this from writing.
    assert len(list(treering.mine(repository, db.path).commits())) == 5


def test_a_stopped_export_leaves_no_files(db, tmp_path):
    with pytest.raises(KeyboardInterrupt):
        treering.open(db.path, progress=press_ctrl_c).export(
            ENDLESS + "SELECT n FROM c", tmp_path / "out", split="none"
        )
    assert not list(tmp_path.iterdir())


def test_a_terminal_gets_a_line_of_progress(db, monkeypatch):
    class Terminal:
        text = ""

        def isatty(self):
            return True

        def write(self, text):
            self.text += text

        def flush(self):
            if self.text.endswith("rows"):
                press_ctrl_c()

    monkeypatch.setattr(sys, "stderr", terminal := Terminal())
    with pytest.raises(KeyboardInterrupt):
        db.sql(ENDLESS + "SELECT n FROM c").to_arrow()
    assert terminal.text.startswith("\rReading: ") and terminal.text.endswith(" \r")

"""`multiprocessing` forks, and a forked child has none of its parent's threads."""

import multiprocessing

import pytest

import treering


def count_edits(folder):
    return len(treering.diff(folder / "old", folder / "new").edits)


@pytest.mark.skipif("fork" not in multiprocessing.get_all_start_methods(), reason="this system does not fork")
def test_a_forked_child_diffs_folders(tmp_path):
    for side, value in (("old", 1), ("new", 2)):
        (tmp_path / side).mkdir()
        for name in "abc":
            (tmp_path / side / f"{name}.py").write_text(f"{name} = {value}\n")
    assert count_edits(tmp_path) == 3
    with multiprocessing.get_context("fork").Pool(1) as pool:
        assert pool.apply_async(count_edits, [tmp_path]).get(timeout=120) == 3

"""The drafts of a killed run are cleared by the next, and those of a live run are left alone."""

import subprocess
import sys

import pytest

from salmon_wh import drafts

WRITER = """if True:
    import pathlib, runpy, sys
    with runpy.run_path(sys.argv[1])["replacing"](pathlib.Path(sys.argv[2])) as draft:
        draft.write_text("theirs")
        print(flush=True)
        input()"""


def writing(path):
    """Another run, which has written its draft and waits for a line."""
    command = [sys.executable, "-c", WRITER, drafts.__file__, path]
    run = subprocess.Popen(command, stdin=subprocess.PIPE, stdout=subprocess.PIPE)
    run.stdout.readline()
    return run


def held(folder):
    return {path.name: path.is_file() and path.read_text() for path in folder.iterdir()}


def test_a_killed_runs_draft_is_cleared_and_a_live_runs_is_not(tmp_path):
    (tmp_path / "draft_2024.html").write_text("the user's")
    with writing(tmp_path / "live.html") as live, writing(tmp_path / "killed.html") as killed:
        killed.kill()
        killed.wait()
        assert len(list(tmp_path.glob("*/draft.html"))) == 2
        with drafts.replacing(tmp_path / "next.html") as draft:
            draft.write_text("ours")
        assert len(list(tmp_path.glob("*/draft.html"))) == 1
        live.communicate(b"\n")
    assert held(tmp_path) == {"draft_2024.html": "the user's", "live.html": "theirs", "next.html": "ours"}


def test_one_run_may_have_two_drafts_in_a_folder(tmp_path):
    with drafts.replacing(tmp_path / "a.csv") as first:
        first.write_text("a")
        with drafts.replacing(tmp_path / "b.csv") as second:
            second.write_text("b")
    assert held(tmp_path) == {"a.csv": "a", "b.csv": "b"}


def test_a_failure_leaves_the_old_file_and_no_draft(tmp_path):
    (tmp_path / "a.csv").write_text("old")
    with pytest.raises(KeyboardInterrupt), drafts.replacing(tmp_path / "a.csv") as draft:
        draft.write_text("half")
        raise KeyboardInterrupt
    assert held(tmp_path) == {"a.csv": "old"}
